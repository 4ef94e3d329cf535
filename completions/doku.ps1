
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
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'doky, text, markdown, json, jsonl, csv, tsv or a language [default: by file name]')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Keep the records or rows that match, such as level>=warn; may be repeated')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'Such as utf-16le, latin1 or shift_jis [default: detected]')
            [CompletionResult]::new('-x', '-x', [CompletionResultType]::ParameterName, 'Cells between tab stops in text and code [default: 8]')
            [CompletionResult]::new('--tabs', '--tabs', [CompletionResultType]::ParameterName, 'Cells between tab stops in text and code [default: 8]')
            [CompletionResult]::new('--wrap', '--wrap', [CompletionResultType]::ParameterName, 'Where lines break [default: word]')
            [CompletionResult]::new('--width', '--width', [CompletionResultType]::ParameterName, 'The frame''s greatest width, or that of printed text [default: 124]')
            [CompletionResult]::new('--pin', '--pin', [CompletionResultType]::ParameterName, 'Keep the first N lines on top, and through any filter')
            [CompletionResult]::new('--context', '--context', [CompletionResultType]::ParameterName, 'Show N lines around each that passes a filter')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour [default: auto]')
            [CompletionResult]::new('--keys', '--keys', [CompletionResultType]::ParameterName, 'Whose keys to use [default: doku]')
            [CompletionResult]::new('--template', '--template', [CompletionResultType]::ParameterName, 'Fill the file as a template first')
            [CompletionResult]::new('--data', '--data', [CompletionResultType]::ParameterName, 'The template''s data')
            [CompletionResult]::new('--var', '--var', [CompletionResultType]::ParameterName, 'One more value for the template; may be repeated')
            [CompletionResult]::new('--pretty', '--pretty', [CompletionResultType]::ParameterName, 'Render JSON logs, JSON and CSV even where there is no terminal')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Stay at the end as the file grows')
            [CompletionResult]::new('--follow', '--follow', [CompletionResultType]::ParameterName, 'Stay at the end as the file grows')
            [CompletionResult]::new('--watch', '--watch', [CompletionResultType]::ParameterName, 'Reload when the file changes')
            [CompletionResult]::new('-S', '-S ', [CompletionResultType]::ParameterName, 'The same as --wrap none')
            [CompletionResult]::new('--chop-long-lines', '--chop-long-lines', [CompletionResultType]::ParameterName, 'The same as --wrap none')
            [CompletionResult]::new('-N', '-N ', [CompletionResultType]::ParameterName, 'Show source line numbers')
            [CompletionResult]::new('--line-numbers', '--line-numbers', [CompletionResultType]::ParameterName, 'Show source line numbers')
            [CompletionResult]::new('--frame', '--frame', [CompletionResultType]::ParameterName, 'Draw the frame around standard input too')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Searches and filters ignore case')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Searches and filters ignore case')
            [CompletionResult]::new('--patterns', '--patterns', [CompletionResultType]::ParameterName, 'Draw doky''s arrows and rules')
            [CompletionResult]::new('--mouse', '--mouse', [CompletionResultType]::ParameterName, 'Have the terminal report the wheel, as tmux needs')
            [CompletionResult]::new('-X', '-X ', [CompletionResultType]::ParameterName, 'Leave the last screen''s text in the terminal on quitting')
            [CompletionResult]::new('--keep-screen', '--keep-screen', [CompletionResultType]::ParameterName, 'Leave the last screen''s text in the terminal on quitting')
            [CompletionResult]::new('--print', '--print', [CompletionResultType]::ParameterName, 'Print the rendered document and exit')
            [CompletionResult]::new('-F', '-F ', [CompletionResultType]::ParameterName, 'Print and exit if all fits one screen')
            [CompletionResult]::new('--quit-if-one-screen', '--quit-if-one-screen', [CompletionResultType]::ParameterName, 'Print and exit if all fits one screen')
            [CompletionResult]::new('--check', '--check', [CompletionResultType]::ParameterName, 'Report mistakes in doky files, and exit 1 if there are any')
            [CompletionResult]::new('--check-links', '--check-links', [CompletionResultType]::ParameterName, 'Report links in Markdown files that lead nowhere, and exit 1 if there are any')
            [CompletionResult]::new('--no-pretty', '--no-pretty', [CompletionResultType]::ParameterName, 'Show the source, of Markdown and doky too')
            [CompletionResult]::new('--no-follow', '--no-follow', [CompletionResultType]::ParameterName, 'no-follow')
            [CompletionResult]::new('--no-watch', '--no-watch', [CompletionResultType]::ParameterName, 'no-watch')
            [CompletionResult]::new('--no-chop-long-lines', '--no-chop-long-lines', [CompletionResultType]::ParameterName, 'no-chop-long-lines')
            [CompletionResult]::new('--no-line-numbers', '--no-line-numbers', [CompletionResultType]::ParameterName, 'no-line-numbers')
            [CompletionResult]::new('--no-frame', '--no-frame', [CompletionResultType]::ParameterName, 'Show the text without the frame')
            [CompletionResult]::new('--no-ignore-case', '--no-ignore-case', [CompletionResultType]::ParameterName, 'no-ignore-case')
            [CompletionResult]::new('--no-patterns', '--no-patterns', [CompletionResultType]::ParameterName, 'no-patterns')
            [CompletionResult]::new('--no-mouse', '--no-mouse', [CompletionResultType]::ParameterName, 'no-mouse')
            [CompletionResult]::new('--no-keep-screen', '--no-keep-screen', [CompletionResultType]::ParameterName, 'no-keep-screen')
            [CompletionResult]::new('--no-print', '--no-print', [CompletionResultType]::ParameterName, 'no-print')
            [CompletionResult]::new('--no-quit-if-one-screen', '--no-quit-if-one-screen', [CompletionResultType]::ParameterName, 'no-quit-if-one-screen')
            [CompletionResult]::new('--no-check', '--no-check', [CompletionResultType]::ParameterName, 'no-check')
            [CompletionResult]::new('--no-check-links', '--no-check-links', [CompletionResultType]::ParameterName, 'no-check-links')
            [CompletionResult]::new('-R', '-R ', [CompletionResultType]::ParameterName, 'R')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'r')
            [CompletionResult]::new('-K', '-K ', [CompletionResultType]::ParameterName, 'K')
            [CompletionResult]::new('-M', '-M ', [CompletionResultType]::ParameterName, 'M')
            [CompletionResult]::new('-m', '-m', [CompletionResultType]::ParameterName, 'm')
            [CompletionResult]::new('-n', '-n', [CompletionResultType]::ParameterName, 'n')
            [CompletionResult]::new('-s', '-s', [CompletionResultType]::ParameterName, 's')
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
