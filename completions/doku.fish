complete -c doku -l format -d 'doky, text, markdown, json, jsonl, csv, tsv or a language [default: by file name]' -r
complete -c doku -l where -d 'Keep the records or rows that match, such as level>=warn; may be repeated' -r
complete -c doku -l encoding -d 'Such as utf-16le, latin1 or shift_jis [default: detected]' -r
complete -c doku -s x -l tabs -d 'Cells between tab stops in text and code [default: 8]' -r
complete -c doku -l wrap -d 'Where lines break [default: word]' -r -f -a "word\t''
char\t''
none\t''"
complete -c doku -l width -d 'The frame\'s greatest width, or that of printed text [default: 124]' -r
complete -c doku -l pin -d 'Keep the first N lines on top, and through any filter' -r
complete -c doku -l context -d 'Show N lines around each that passes a filter' -r
complete -c doku -l color -d 'When to use colour [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c doku -l keys -d 'Whose keys to use [default: doku]' -r -f -a "doku\t''
less\t''"
complete -c doku -l template -d 'Fill the file as a template first' -r -f -a "liquid\t''
typo\t''
termfx\t''"
complete -c doku -l data -d 'The template\'s data' -r -F
complete -c doku -l var -d 'One more value for the template; may be repeated' -r
complete -c doku -l pretty -d 'Render JSON logs, JSON and CSV even where there is no terminal'
complete -c doku -s f -l follow -d 'Stay at the end as the file grows'
complete -c doku -l watch -d 'Reload when the file changes'
complete -c doku -s S -l chop-long-lines -d 'The same as --wrap none'
complete -c doku -s N -l line-numbers -d 'Show source line numbers'
complete -c doku -l frame -d 'Draw the frame around standard input too'
complete -c doku -s i -l ignore-case -d 'Searches and filters ignore case'
complete -c doku -l patterns -d 'Draw doky\'s arrows and rules'
complete -c doku -l mouse -d 'Have the terminal report the wheel, as tmux needs'
complete -c doku -s X -l keep-screen -d 'Leave the last screen\'s text in the terminal on quitting'
complete -c doku -l print -d 'Print the rendered document and exit'
complete -c doku -s F -l quit-if-one-screen -d 'Print and exit if all fits one screen'
complete -c doku -l check -d 'Report mistakes in doky files, and exit 1 if there are any'
complete -c doku -l check-links -d 'Report links in Markdown files that lead nowhere, and exit 1 if there are any'
complete -c doku -l no-pretty -d 'Show the source, of Markdown and doky too'
complete -c doku -l no-follow
complete -c doku -l no-watch
complete -c doku -l no-chop-long-lines
complete -c doku -l no-line-numbers
complete -c doku -l no-frame -d 'Show the text without the frame'
complete -c doku -l no-ignore-case
complete -c doku -l no-patterns
complete -c doku -l no-mouse
complete -c doku -l no-keep-screen
complete -c doku -l no-print
complete -c doku -l no-quit-if-one-screen
complete -c doku -l no-check
complete -c doku -l no-check-links
complete -c doku -s R
complete -c doku -s r
complete -c doku -s K
complete -c doku -s M
complete -c doku -s m
complete -c doku -s n
complete -c doku -s s
complete -c doku -s h -l help -d 'Print help'
complete -c doku -s V -l version -d 'Print version'
