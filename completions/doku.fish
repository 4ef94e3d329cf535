complete -c doku -l format -d 'Read the input as doky, text, markdown, json, jsonl, textlog, csv or tsv, or name a language for syntax highlighting [default: detected]' -r
complete -c doku -l where -d 'Show only the log records or table rows that match, such as \'level>=warn\'; can be repeated' -r
complete -c doku -l sort -d 'Sort a table by a column, such as amount or \'amount desc\'' -r
complete -c doku -l delimiter -d 'Split a table\'s rows at this character; for a tab, write tab [default: detected]' -r
complete -c doku -l header-row -d 'Use line N as a table\'s header; 0 means there is none [default: detected]' -r
complete -c doku -l log-keys -d 'Name the keys of a log\'s records, as in time=KEY,level=KEY,msg=KEY [default: detected]' -r
complete -c doku -l hide -d 'Hide a JSON log\'s field or a table\'s column; implies --pretty; can be repeated' -r
complete -c doku -l depth -d 'Fold JSON below level N; 1 lists the top-level keys' -r
complete -c doku -l count -d 'Count the values of a field or column instead of showing the records' -r
complete -c doku -l encoding -d 'Read the input in this encoding, such as utf-16le, latin1 or shift_jis [default: detected]' -r
complete -c doku -s x -l tabs -d 'Set the tab width for plain text and source code [default: 8]' -r
complete -c doku -l wrap -d 'How to wrap long lines [default: word, or char for piped text]' -r -f -a "word\t''
char\t''
none\t''"
complete -c doku -l width -d 'Set the frame\'s maximum width [default: 124], or the width of printed text' -r
complete -c doku -l pin -d 'Keep the first N lines at the top, as a header' -r
complete -c doku -l context -d 'Show N lines around each line that matches a filter, or N records around each that matches --where' -r
complete -c doku -l color -d 'When to use colour [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c doku -l theme -d 'Which colours to use: auto, dark, light, classic, or one from --list-themes [default: auto]' -r
complete -c doku -l keys -d 'Which key bindings to use [default: doku, or less as a pager]' -r -f -a "doku\t''
less\t''"
complete -c doku -l template -d 'Fill in the file as a template, and show the result' -r -f -a "liquid\t''
typo\t''
termfx\t''"
complete -c doku -l data -d 'Read the template\'s data from this JSON file' -r -F
complete -c doku -l var -d 'Set a template variable; can be repeated' -r
complete -c doku -l merge -d 'Show several logs as one, in order of time'
complete -c doku -l pretty -d 'Pretty-print JSON logs, JSON and CSV even when writing to a pipe'
complete -c doku -s f -l follow -d 'Stay at the end as the file grows, like tail -f'
complete -c doku -l watch -d 'Reload the file when it changes'
complete -c doku -s S -l chop-long-lines -d 'Do not wrap long lines; the same as --wrap none'
complete -c doku -s N -l line-numbers -d 'Show line numbers'
complete -c doku -l frame -d 'Draw the frame, even around stdin, logs, JSON and tables'
complete -c doku -s i -l ignore-case -d 'Ignore case in searches and filters'
complete -c doku -l patterns -d 'Draw text such as --> and ========== as arrows and rules'
complete -c doku -l mouse -d 'Turn on mouse reporting, which the wheel needs in tmux'
complete -c doku -s X -l keep-screen -d 'Leave the text on screen after quitting'
complete -c doku -l print -d 'Print the document instead of opening the viewer'
complete -c doku -s F -l quit-if-one-screen -d 'Print and exit if everything fits on one screen'
complete -c doku -l check -d 'Report mistakes in doky files; exit with status 1 if there are any'
complete -c doku -l check-links -d 'Report broken links in Markdown files or directories; exit with status 1 if there are any'
complete -c doku -l list-themes -d 'List the names that --theme takes'
complete -c doku -l no-merge
complete -c doku -l no-pretty -d 'Show the source instead of rendering it'
complete -c doku -l no-follow
complete -c doku -l no-watch
complete -c doku -l no-chop-long-lines
complete -c doku -l no-line-numbers
complete -c doku -l no-frame -d 'Hide the frame and use the terminal\'s full width'
complete -c doku -l no-ignore-case
complete -c doku -l no-patterns
complete -c doku -l no-mouse
complete -c doku -l no-keep-screen
complete -c doku -l no-print
complete -c doku -l no-quit-if-one-screen
complete -c doku -l no-check
complete -c doku -l no-check-links
complete -c doku -l no-list-themes
complete -c doku -s h -l help -d 'Print help'
complete -c doku -s V -l version -d 'Print version'
