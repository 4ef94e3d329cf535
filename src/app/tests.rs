//! Documents and the text they render to.

use super::{Options, check, render};
use crate::layout::Wrap;

fn rendered_with(source: &str, options: &Options, has_color: bool) -> String {
    let mut out = Vec::new();
    render(&options.origin_of_text(String::new(), source), options, has_color, &mut out).unwrap();
    String::from_utf8(out).unwrap().replace('\x1b', "~")
}

fn rendered(format: &str, width: usize, source: &str) -> String {
    let options = Options { format: format.parse().ok(), width: Some(width), ..Options::default() };
    rendered_with(source, &options, false)
}

fn doky(source: &str) -> String {
    rendered("doky", 30, source)
}

fn colored(source: &str) -> String {
    rendered_with(source, &Options::default(), true)
}

fn markdown(source: &str) -> String {
    rendered("markdown", 24, source)
}

fn lines(rows: &[&str]) -> String {
    rows.iter().flat_map(|row| [row, "\n"]).collect()
}

fn table(rows: &str) -> String {
    doky(&format!("@{{begin-table}}@\n{rows}\n@{{end-table}}@")).trim().to_owned() + "\n"
}

#[test]
fn an_unclosed_command_is_text_and_the_rest_renders() {
    assert_eq!(
        doky("a @{ b @{shrug}@\n@{\"x}@\n@{__y}@"),
        "a @{ b ¯\\_(ツ)_/¯\n@{\"x}@\n@{__y}@\n"
    );
}

#[test]
fn unclosed_blocks_end_with_the_document() {
    assert_eq!(doky("```\nkept"), "\nkept\n");
    assert!(
        doky("@{begin-table}@\n| kept |")
            .ends_with("║ kept                       ║\n╚════════════════════════════╝\n")
    );
}

#[test]
fn a_style_goes_on_after_code_and_ends_with_its_cell() {
    assert_eq!(colored("@{c.bright}@a ```b``` c"), "~[1ma ~[0;31;40mb~[1;39;49m c~[0m\n");
    let cells = colored("@{begin-table}@\n|h|h|\n|@{c.fg.red}@a|b|\n@{end-table}@");
    assert!(cells.contains("~[31ma~[0m ") && cells.contains(" ║ b "), "{cells}");
}

#[test]
fn only_a_known_language_alone_after_a_fence_is_taken_for_one() {
    assert_eq!(doky("```js\n1\n```"), "\n1\n\n");
    assert_eq!(doky("```jsss\n1\n```"), "\njsss\n1\n\n");
    assert_eq!(doky("x```js\n1\n```"), "x\njs\n1\n\n");
    assert!(colored("```js\nreturn\n```").contains("~[35;40mreturn"));
}

#[test]
fn tables_align_and_lose_no_cell() {
    assert_eq!(
        table("a | b\n:-: | --:\n1 | x\\|y | 3"),
        lines(&[
            "╔════════╦════════╦════════╗",
            "║   a    ║      b ║        ║",
            "╠════════╬════════╬════════╣",
            "║   1    ║    x|y ║ 3      ║",
            "╚════════╩════════╩════════╝",
        ])
    );
}

#[test]
fn a_long_cell_takes_the_room_that_others_do_not_need() {
    assert_eq!(
        table("| n | note |\n| 1 | the tide turns at noon today |"),
        lines(&[
            "╔════╦═══════════════════════╗",
            "║ n  ║ note                  ║",
            "╠════╬═══════════════════════╣",
            "║ 1  ║ the tide turns at     ║",
            "║    ║ noon today            ║",
            "╚════╩═══════════════════════╝",
        ])
    );
}

#[test]
fn too_many_columns_fold() {
    assert_eq!(
        table("|aaa|bbb|ccc|ddd|eee|fff|"),
        lines(&[
            "╔═════╦═════╦═════╦═════╗",
            "║ aaa ║ bbb ║ ccc ║ ddd ║",
            "║ eee ║ fff ║     ║     ║",
            "╚═════╩═════╩═════╩═════╝"
        ])
    );
}

#[test]
fn saved_forms_of_a_table_render_alike() {
    let clean = "@{begin-table}@\n| a |\n|---|\n| 1 |\n@{end-table}@\n```\nx\n```\n";
    for saved in [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace("@\n", "@  \n").replace("table", "TABLE"),
    ] {
        assert_eq!(doky(&saved), doky(clean), "{saved:?}");
    }
}

#[test]
fn lines_stay_whole_without_a_width() {
    let line = "word ".repeat(50);
    assert_eq!(rendered_with(&line, &Options::default(), false), format!("{line}\n"));
    let wrapped = Options {
        wrap: Some(Wrap::Char),
        line_numbers: true,
        width: Some(11),
        ..Options::default()
    };
    assert_eq!(rendered_with("abcdef\ng", &wrapped, false), "     1 abcd\n       ef\n     2 g\n");
}

#[test]
fn markdown_lists_hang_and_quotes_keep_their_bar() {
    assert_eq!(
        markdown(
            "9. one two three four five six\n   - [x] done\n   - sub\n10. ten\n\n> [!TIP]\n> seven eight nine ten eleven\n>\n> > deep"
        ),
        lines(&[
            " 9. one two three four",
            "    five six",
            "    ☑ done",
            "    ◦ sub",
            "10. ten",
            "",
            "│ Tip",
            "│ seven eight nine ten",
            "│ eleven",
            "│",
            "│ │ deep",
        ])
    );
}

#[test]
fn markdown_headings_tables_and_code() {
    assert_eq!(
        markdown(
            "---\ntitle: x\n---\n## Head\n| a | b |\n|--:|---|\n| 100 | `c` |\n\n```rust\nlet a;\n```\n***"
        ),
        lines(&[
            "  title: x",
            "",
            "Head",
            "────────────────────────",
            "",
            "┌─────┬─────┐",
            "│   a │ b   │",
            "├─────┼─────┤",
            "│ 100 │ `c` │",
            "└─────┴─────┘",
            "",
            "┌─ rust",
            "  let a;",
            "└─",
            "",
            "────────────────────────",
        ])
    );
}

#[test]
fn markdown_links_show_their_address_only_without_colour() {
    let source = "[a](http://b) <http://c> ![alt](i.png) x[^n]\n\n[^n]: note";
    assert_eq!(rendered("markdown", 80, source), "a (http://b) http://c alt x[n]\n\n[n] note\n");
    let options = Options { format: "md".parse().ok(), ..Options::default() };
    assert_eq!(
        rendered_with("see www.b.c.", &options, true),
        "see ~]8;;http://www.b.c~\\~[4;34mwww.b.c~]8;;~\\~[0m.\n"
    );
}

#[test]
fn markdown_html_is_reduced_to_its_text() {
    let source = "<h3 align=\"center\">A &amp; B</h3>\n<p><img src=x alt=\"logo\"><br>\n  by <b>us</b><!-- no --></p>\n\nVec<T> <kbd>q</kbd>";
    assert_eq!(markdown(source), "### A & B\n\nlogo\nby us\n\nVec<T> `q`\n");
}

#[test]
fn markdown_html_keeps_cells_numbers_and_powers_apart() {
    let source =
        "<table><tr><td>a b</td><td></td><td>10<sup>3</sup></td></tr></table>\n<ol><li>c<li>d</ol>";
    assert_eq!(
        markdown(source),
        lines(&[
            "┌─────┬────┬──────┐",
            "│ a b │    │ 10^3 │",
            "└─────┴────┴──────┘",
            "",
            "1. c",
            "2. d"
        ])
    );
}

#[test]
fn line_numbers_stand_beside_cells_rather_than_borders() {
    let options = Options { line_numbers: true, ..Options::default() };
    let printed = rendered_with("@{begin-table}@\n|h|\n|a|\n@{end-table}@", &options, false);
    let starts: Vec<String> =
        printed.lines().map(|row| row.chars().skip(5).take(3).collect()).collect();
    assert_eq!(starts, ["1 ", "  ╔", "2 ║", "  ╠", "3 ║", "  ╚", "4 "]);
}

#[test]
fn check_guesses_what_was_meant() {
    for (written, ending) in [
        ("c.bold", "\"c.bright\"?"),
        ("c.red", "\"c.fg.red\"?"),
        ("c.bg.gren", "\"c.bg.green\"?"),
        ("hello there", "Text needs double quotes."),
    ] {
        let found =
            check(&Options::default().origin_of_text(String::new(), &format!("@{{{written}}}@")));
        assert!(found.as_ref().unwrap()[0].message.ends_with(ending), "{found:?}");
    }
}

#[test]
fn markdown_references_resolve_across_a_long_document() {
    let between = "text\n\n".repeat(60_000);
    for definition in ["[far]: http://a", "  [far]: http://a", "[Far]:\r\n  http://a"] {
        let shown = markdown(&format!("[far]\n\n{between}{definition}\n"));
        assert!(shown.starts_with("far (http://a)\n"), "{definition}");
        let shown = markdown(&format!("{definition}\n\n{between}[far]\n"));
        assert!(shown.ends_with("far (http://a)\n"), "{definition}");
    }
}

#[test]
fn check_names_the_place_and_the_nearest_name() {
    let source = "é @{c.fg.rde}@ @{oops\n@{begin-table}@\n| @{red}@ |\n@{end-table}@\n x```\nopen";
    let found = check(&Options::default().origin_of_text(String::new(), source)).unwrap();
    assert_eq!(
        found.iter().map(|d| format!("{}:{}: {}", d.line, d.column, d.message)).collect::<Vec<_>>(),
        [
            "1:5: unknown command \"c.fg.rde\"; did you mean \"c.fg.red\"?",
            "1:16: unclosed command: a }@, a quote or a comma is missing",
            "3:5: unknown command \"red\"; did you mean \"c.fg.red\"?",
            "5:3: unclosed code block: no closing ```",
        ]
    );
}

#[test]
fn check_follows_a_block_across_chunks() {
    let open = format!("@{{begin-table}}@\n{}", "| a |\n".repeat(50_000));
    let lines = |source: &str| {
        check(&Options::default().origin_of_text(String::new(), source))
            .unwrap()
            .iter()
            .map(|d| d.line)
            .collect::<Vec<_>>()
    };
    assert_eq!(lines(&open), [1]);
    assert_eq!(lines(&format!("{open}@{{end-table}}@\n@{{x}}@")), [50_003]);
}
