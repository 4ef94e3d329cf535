
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'doku' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'doku'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                break
        }
        $element.Value
    }) -join ';'

    $completions = @(switch ($command) {
        'doku' {
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'Read the input as doky, text, markdown, json, jsonl, textlog, csv or tsv, or name a language for syntax highlighting [default: detected]')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Show only the log records or table rows that match, such as ''level>=warn''; can be repeated')
            [CompletionResult]::new('--sort', '--sort', [CompletionResultType]::ParameterName, 'Sort a table by a column, such as amount or ''amount desc''')
            [CompletionResult]::new('--delimiter', '--delimiter', [CompletionResultType]::ParameterName, 'Split a table''s rows at this character; for a tab, write tab [default: detected]')
            [CompletionResult]::new('--header-row', '--header-row', [CompletionResultType]::ParameterName, 'Use line N as a table''s header; 0 means there is none [default: detected]')
            [CompletionResult]::new('--log-keys', '--log-keys', [CompletionResultType]::ParameterName, 'Name the keys of a log''s records, as in time=KEY,level=KEY,msg=KEY [default: detected]')
            [CompletionResult]::new('--hide', '--hide', [CompletionResultType]::ParameterName, 'Hide a JSON log''s field or a table''s column; implies --pretty; can be repeated')
            [CompletionResult]::new('--depth', '--depth', [CompletionResultType]::ParameterName, 'Fold JSON below level N; 1 lists the top-level keys')
            [CompletionResult]::new('--count', '--count', [CompletionResultType]::ParameterName, 'Count the values of a field or column instead of showing the records')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'Read the input in this encoding, such as utf-16le, latin1 or shift_jis [default: detected]')
            [CompletionResult]::new('-x', '-x', [CompletionResultType]::ParameterName, 'Set the tab width for plain text and source code [default: 8]')
            [CompletionResult]::new('--tabs', '--tabs', [CompletionResultType]::ParameterName, 'Set the tab width for plain text and source code [default: 8]')
            [CompletionResult]::new('--wrap', '--wrap', [CompletionResultType]::ParameterName, 'How to wrap long lines [default: word, or char for piped text]')
            [CompletionResult]::new('--width', '--width', [CompletionResultType]::ParameterName, 'Set the frame''s maximum width [default: 124], or the width of printed text')
            [CompletionResult]::new('--pin', '--pin', [CompletionResultType]::ParameterName, 'Keep the first N lines at the top, as a header')
            [CompletionResult]::new('--context', '--context', [CompletionResultType]::ParameterName, 'Show N lines around each line that matches a filter, or N records around each that matches --where')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour [default: auto]')
            [CompletionResult]::new('--theme', '--theme', [CompletionResultType]::ParameterName, 'Which colours to use: auto, dark, light, classic, or one from --list-themes [default: auto]')
            [CompletionResult]::new('--keys', '--keys', [CompletionResultType]::ParameterName, 'Which key bindings to use [default: doku, or less as a pager]')
            [CompletionResult]::new('--template', '--template', [CompletionResultType]::ParameterName, 'Fill in the file as a template, and show the result')
            [CompletionResult]::new('--data', '--data', [CompletionResultType]::ParameterName, 'Read the template''s data from this JSON file')
            [CompletionResult]::new('--var', '--var', [CompletionResultType]::ParameterName, 'Set a template variable; can be repeated')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Show several logs as one, in order of time')
            [CompletionResult]::new('--pretty', '--pretty', [CompletionResultType]::ParameterName, 'Pretty-print JSON logs, JSON and CSV even when writing to a pipe')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Stay at the end as the file grows, like tail -f')
            [CompletionResult]::new('--follow', '--follow', [CompletionResultType]::ParameterName, 'Stay at the end as the file grows, like tail -f')
            [CompletionResult]::new('--watch', '--watch', [CompletionResultType]::ParameterName, 'Reload the file when it changes')
            [CompletionResult]::new('-S', '-S ', [CompletionResultType]::ParameterName, 'Do not wrap long lines; the same as --wrap none')
            [CompletionResult]::new('--chop-long-lines', '--chop-long-lines', [CompletionResultType]::ParameterName, 'Do not wrap long lines; the same as --wrap none')
            [CompletionResult]::new('-N', '-N ', [CompletionResultType]::ParameterName, 'Show line numbers')
            [CompletionResult]::new('--line-numbers', '--line-numbers', [CompletionResultType]::ParameterName, 'Show line numbers')
            [CompletionResult]::new('--frame', '--frame', [CompletionResultType]::ParameterName, 'Draw the frame, even around stdin, logs, JSON and tables')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Ignore case in searches and filters')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Ignore case in searches and filters')
            [CompletionResult]::new('--patterns', '--patterns', [CompletionResultType]::ParameterName, 'Draw text such as --> and ========== as arrows and rules')
            [CompletionResult]::new('--mouse', '--mouse', [CompletionResultType]::ParameterName, 'Turn on mouse reporting, which the wheel needs in tmux')
            [CompletionResult]::new('-X', '-X ', [CompletionResultType]::ParameterName, 'Leave the text on screen after quitting')
            [CompletionResult]::new('--keep-screen', '--keep-screen', [CompletionResultType]::ParameterName, 'Leave the text on screen after quitting')
            [CompletionResult]::new('--print', '--print', [CompletionResultType]::ParameterName, 'Print the document instead of opening the viewer')
            [CompletionResult]::new('-F', '-F ', [CompletionResultType]::ParameterName, 'Print and exit if everything fits on one screen')
            [CompletionResult]::new('--quit-if-one-screen', '--quit-if-one-screen', [CompletionResultType]::ParameterName, 'Print and exit if everything fits on one screen')
            [CompletionResult]::new('--check', '--check', [CompletionResultType]::ParameterName, 'Report mistakes in doky files; exit with status 1 if there are any')
            [CompletionResult]::new('--check-links', '--check-links', [CompletionResultType]::ParameterName, 'Report broken links in Markdown files or directories; exit with status 1 if there are any')
            [CompletionResult]::new('--list-themes', '--list-themes', [CompletionResultType]::ParameterName, 'List the names that --theme takes')
            [CompletionResult]::new('--no-merge', '--no-merge', [CompletionResultType]::ParameterName, 'no-merge')
            [CompletionResult]::new('--no-pretty', '--no-pretty', [CompletionResultType]::ParameterName, 'Show the source instead of rendering it')
            [CompletionResult]::new('--no-follow', '--no-follow', [CompletionResultType]::ParameterName, 'no-follow')
            [CompletionResult]::new('--no-watch', '--no-watch', [CompletionResultType]::ParameterName, 'no-watch')
            [CompletionResult]::new('--no-chop-long-lines', '--no-chop-long-lines', [CompletionResultType]::ParameterName, 'no-chop-long-lines')
            [CompletionResult]::new('--no-line-numbers', '--no-line-numbers', [CompletionResultType]::ParameterName, 'no-line-numbers')
            [CompletionResult]::new('--no-frame', '--no-frame', [CompletionResultType]::ParameterName, 'Hide the frame and use the terminal''s full width')
            [CompletionResult]::new('--no-ignore-case', '--no-ignore-case', [CompletionResultType]::ParameterName, 'no-ignore-case')
            [CompletionResult]::new('--no-patterns', '--no-patterns', [CompletionResultType]::ParameterName, 'no-patterns')
            [CompletionResult]::new('--no-mouse', '--no-mouse', [CompletionResultType]::ParameterName, 'no-mouse')
            [CompletionResult]::new('--no-keep-screen', '--no-keep-screen', [CompletionResultType]::ParameterName, 'no-keep-screen')
            [CompletionResult]::new('--no-print', '--no-print', [CompletionResultType]::ParameterName, 'no-print')
            [CompletionResult]::new('--no-quit-if-one-screen', '--no-quit-if-one-screen', [CompletionResultType]::ParameterName, 'no-quit-if-one-screen')
            [CompletionResult]::new('--no-check', '--no-check', [CompletionResultType]::ParameterName, 'no-check')
            [CompletionResult]::new('--no-check-links', '--no-check-links', [CompletionResultType]::ParameterName, 'no-check-links')
            [CompletionResult]::new('--no-list-themes', '--no-list-themes', [CompletionResultType]::ParameterName, 'no-list-themes')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            break
        }
    })

    $completions.Where{ $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
