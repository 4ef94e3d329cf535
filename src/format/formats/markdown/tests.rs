//! Markdown and the text that it prints as.

use crate::app::{Options, render};
use crate::document::properties::for_seeds;
use crate::format::{Address, AnchorName, Anchors, Checkpoint, Chunk, FormatId, Parser, Target};

fn printed(format: &str, width: Option<usize>, has_color: bool, source: &str) -> String {
    let options = Options { format: format.parse().ok(), width, ..Options::default() };
    let mut out = Vec::new();
    render(&options.origin_of_text(String::new(), source), &options, has_color, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn at(width: usize, source: &str) -> String {
    printed("markdown", Some(width), false, source)
}

#[track_caller]
fn assert_rows(width: usize, source: &str, rows: &[&str]) {
    assert_eq!(at(width, source).lines().collect::<Vec<_>>(), rows, "{source}");
}

#[track_caller]
fn assert_lines(cases: &[(&str, &str)]) {
    for (source, shown) in cases {
        assert_eq!(at(80, source).trim_end(), *shown, "{source}");
    }
}

#[test]
fn what_only_looks_like_markup_stays_as_typed() {
    for original in [
        "Use a <script> tag before it starts.",
        "Put it in <style>a</style> tags.",
        "AsRef<Path>, Option<S>, Vec<u8>, Box<B>, copy <source> here",
        "The <p> and <table> and <a> elements, and </em>.",
        "$2*3*4$ and $a_1 + b_1$ and $\\{x\\} \\| y$ and $$ a *b* c $$",
        "$5 and $6",
        "at 10:30:45, 1:100:2 and std::x::y",
        "!!! Do not do this",
        "::: src/main.rs:1",
        ":::",
    ] {
        assert_lines(&[(original, original)]);
    }
    assert_lines(&[
        ("<p>Option<S> and copy <source> here</p>", "Option<S> and copy <source> here"),
        ("$5 for *one* and **$6**", "$5 for one and $6"),
        ("<B>a</B> <span class=x>b", "a b"),
        ("<script>\nrun()\n</script>\n\nafter", "after"),
        ("<!-- never closed\n\n# kept", "  <!-- never closed\n\n  # kept"),
    ]);
}

#[test]
fn a_closing_tag_makes_markup_of_its_own_partner_only() {
    assert_lines(&[
        ("Parser<A> is here<a name=x></a>.", "Parser<A> is here."),
        ("Vec<S> and <s>old</s> end", "Vec<S> and ~~old~~ end"),
        ("Use <b> to open and `</b>` to close", "Use <b> to open and `</b>` to close"),
        ("Use a <code> tag like <code>x</code>.", "Use a <code> tag like `x`."),
        ("<p>Vec<I> or <i>more</i></p>", "Vec<I> or more"),
        ("a <img src=b alt=c></img> d", "a c d"),
        (" <script>\nwrite('<script>')\n</script>\n\nafter", "after"),
    ]);
}

#[test]
fn the_name_of_a_block_may_be_a_word() {
    for original in [
        "End it with </div> always, or </p>.",
        "cp <table><column> here",
        "<header> is the first argument.",
        "<summary> of the change",
        "<path>",
    ] {
        assert_lines(&[(original, original)]);
    }
    assert_lines(&[
        ("<details><summary>Pin<P> type</summary>", "▾ Pin<P> type"),
        ("a Pin<P><br> b", "a Pin<P>\nb"),
        ("- <source>\n  the file", "• <source> the file"),
        ("<div> a\n\nb </div>", "a\n\nb"),
        ("<section>\n\na</section> b", "a\nb"),
    ]);
}

#[test]
fn math_may_follow_any_sign_but_leaves_addresses_alone() {
    let original = "x=$a*b*c$,$d*e*f$/$g*h*i$ {$j*k*l$}";
    assert_lines(&[
        (original, original),
        ("[a](b/$c.d$) [e](f-$g.h$)", "a (b/$c.d$) e (f-$g.h$)"),
        ("<https://a/$b.c$>", "https://a/$b.c$"),
    ]);
}

#[test]
fn a_bare_address_has_a_host_and_only_its_own_brackets() {
    let source = "(see http://a/b_(c)). It starts with http:// or www. (http://d)";
    let chunk = Chunk::new(&Checkpoint::FIRST, None, source.as_bytes());
    let stops = Parser::new(FormatId::MARKDOWN).parse(&chunk).selectables;
    let targets: Vec<_> = stops.into_iter().map(|stop| stop.target).collect();
    assert_eq!(targets, ["http://a/b_(c)", "http://d"].map(|to| Target::Link(to.into())));
}

#[test]
fn a_math_block_keeps_its_lines() {
    assert_lines(&[
        ("$$\na\n- b\n=\n    c\n$$\n\nnext", "  $$\n  a\n  - b\n  =\n      c\n  $$\n\nnext"),
        ("> $$\n> - b\n> $$", "│   $$\n│   - b\n│   $$"),
        ("$$\n\n- b", "$$\n\n• b"),
    ]);
}

#[test]
fn masks_never_show_in_code() {
    let code = ":::tip A\n!!! note \"é\"\n> [!info] B\n$$\n- é\n$$\n$a*b$\n:::";
    let indented: String = code.lines().map(|line| format!("  {line}\n")).collect();
    assert_eq!(at(80, &format!("```\n{code}\n```")), format!("┌─\n{indented}└─\n"));
    assert_eq!(at(80, &indented.replace("\n  ", "\n    ").replacen("  ", "    ", 1)), indented);
    assert_lines(&[
        ("`echo $a.b$ c`", "`echo $a.b$ c`"),
        ("```tex $a_b$\n```", "┌─ tex $a_b$\n└─"),
    ]);
}

#[test]
fn html_tables_are_tables() {
    assert_rows(
        40,
        "<table><caption>Tides</caption>\n<tr><th></th><th>high</th><th>low</th></tr>\n\
         <tr><td rowspan=2>Mon<td colspan=2>none\n<tr><td>\n\n- *a*\n- b\n\n</td><td>\n c </td></table>",
        &[
            "Tides",
            "┌─────┬──────┬─────┐",
            "│     │ high │ low │",
            "├─────┼──────┼─────┤",
            "│ Mon │ none │     │",
            "│     │ • a  │ c   │",
            "│     │ • b  │     │",
            "└─────┴──────┴─────┘",
        ],
    );
}

#[test]
fn cells_that_have_no_column_join_the_last() {
    let shown = at(40, "| a | b |\n|-|-|\n| 1 | `x|y` |\n| 2 | 3 | 4 |\n| 5 |");
    let rows: Vec<_> = shown.lines().skip(3).take(3).collect();
    assert_eq!(rows, ["│ 1  │ `x|y` │", "│ 2  │ 3 | 4 │", "│ 5  │       │"]);
}

#[test]
fn no_word_is_lost_among_marks_and_tags_in_any_order() {
    let marks = "\n,\n\n, ,\n> ,\n- ,\n    ,*,~~,`,\n```\n,$,\n$$\n,\n:::tip ,\n:::\n,\n!!! note \",\"\n,\
        \n> [!info] ,\n|a|b|\n|-|-|\n,|,\n# ,\n[^n]: ,![,](u),界,\n<Tab>\n,\n<table>,<td rowspan=2>,<br>";
    let names = ["table", "tr", "td", "ul", "li", "pre", "code", "s", "sub", "h2", "blockquote"];
    let tags = names.iter().flat_map(|name| [format!("<{name}>"), format!("</{name}>")]);
    let parts: Vec<String> = marks.split(',').map(String::from).chain(tags).collect();
    for_seeds(600, |rng| {
        let (mut source, mut words) = (String::new(), Vec::new());
        for letter in 'a'..='z' {
            source += &parts[rng.usize(..parts.len())];
            if rng.u8(..3) == 0 {
                words.push(format!("W{letter}"));
                source += &words[words.len() - 1];
            }
        }
        let shown = printed(["md", "mdx"][rng.usize(..2)], Some(300), false, &source);
        assert_eq!(words.iter().find(|word| !shown.contains(*word)), None, "{source:?}");
    });
}

#[test]
fn lists_nest_hang_and_align() {
    assert_rows(
        18,
        "<ol start=9><li>one two three four<ul><li>five six seven</ul><li>ten</ol>",
        &[" 9. one two three", "    four", "    ◦ five six", "      seven", "10. ten"],
    );
    assert_rows(18, "9. a\n10. b", &[" 9. a", "10. b"]);
}

#[test]
fn table_words_stay_whole_while_there_is_room() {
    let prose = "how long a boat may wait outside the lock before it is sent away ".repeat(4);
    let source =
        format!("| Option | Type | Meaning |\n|-|-|-|\n| harbourTimeoutMs | number | {prose} |");
    for width in 20..100 {
        let shown = at(width, &source);
        assert!(shown.contains("harbourTimeoutMs") && shown.contains("outside"), "{shown}");
        assert_eq!(shown.starts_with('┌'), width >= 42, "{shown}");
    }
}

#[test]
fn a_table_with_no_room_becomes_records() {
    let source = "| Boat | Berth | Length | Leaves |\n|-|-|-|-|\n| Tern | 4 | | at noon or later |";
    let rule = |width| "─".repeat(width);
    assert_rows(
        24,
        source,
        &[
            &rule(24),
            "Boat   │ Tern",
            "Berth  │ 4",
            "Length │",
            "Leaves │ at noon or",
            "       │ later",
            &rule(24),
        ],
    );
    assert_rows(
        18,
        source,
        &[
            &rule(18),
            "Boat",
            "  Tern",
            "Berth",
            "  4",
            "Length",
            "Leaves",
            "  at noon or later",
            &rule(18),
        ],
    );
}

#[test]
fn code_is_set_apart_and_its_continuations_are_marked() {
    assert_rows(
        16,
        "```sh\ncurl --silent --fail\nls\n```\n```\nb\n```",
        &["┌─ sh", "  curl --silent", "↳ --fail", "  ls", "└─", "", "┌─", "  b", "└─"],
    );
    let address = format!("http://a/{}", "b".repeat(200));
    assert!(printed("md", None, false, &format!("```\n{address}\n```")).contains(&address));
}

#[test]
fn code_hides_nothing() {
    assert_lines(&[
        ("```\nrm a\x08b \x1b[8mc\u{202e}\r#\n```", "┌─\n  rm a^Hb ^[[8mc<U+202E>^M#\n└─"),
        ("`a\x1b[8m` <code>b\x08</code>", "`a^[[8m` `b^H`"),
        ("<pre>\na\x08\n</pre>", "  a^H"),
    ]);
    assert!(printed("md", None, true, "`rm`\x08\x08ls").contains("rm"));
}

#[test]
fn an_image_without_words_is_a_placeholder() {
    let data = format!("data:image/png;base64,{}", "iVBOR+/w".repeat(75_000));
    assert_lines(&[
        ("![](img/plan.png?raw=1)", "[image: plan.png]"),
        ("a![ ](plan.png)", "a [image: plan.png]"),
        ("### <img src=\"logo.svg\" alt=\"\">", "### [image: logo.svg]"),
        (&format!("a ![]({data}) b[^n]\n\n[^n]: c"), "a [image] b[n]\n\n[n] c"),
        (&format!("![][i]\n\n[i]: <{data}>\n\nb"), "[image]\n\nb"),
        (&format!("<img src=\"{data}\"> [f]({data})"), "[image] f (data:image/png…)"),
    ]);
}

#[test]
fn meaning_survives_without_colour() {
    let source = "### Head\n~~old~~ `new` 101<sub>2</sub> x<sub>i+1</sub> 2<sup>n</sup>";
    assert_lines(&[(source, "### Head\n\n~~old~~ `new` 101₂ x_(i+1) 2^n")]);
    let colored = printed("md", None, true, source);
    assert!(!colored.contains(['#', '~', '`']) && colored.contains("101₂"), "{colored}");
}

#[test]
fn emoji_have_names() {
    assert_lines(&[(
        ":heavy_check_mark: :+1::tada: `:tada:` :no_such_thing:",
        "✔️ 👍🎉 `:tada:` :no_such_thing:",
    )]);
}

#[test]
fn callouts_of_every_form() {
    let tip = "│ Tip: Use `a`\n│ one\n│\n│ two\n\nafter";
    assert_lines(&[
        (":::tip Use `a`\none\n\ntwo\n:::\nafter", tip),
        (":::tip[Use `a`]\n\none\n\ntwo\n\n:::\n\nafter", tip),
        ("::: {.callout-tip title=\"Use `a`\"}\none\n\ntwo\n:::\n\nafter", tip),
        ("!!! tip \"Use `a`\"\n    one\n\n    two\n\nafter", tip),
        ("> [!tip]- Use `a`\n> one\n>\n> two\n\nafter", tip),
        ("!!!tip\n    a\n\n!!!wow", "│ Tip\n│ a\n\n!!!wow"),
        ("!!! note\n    a\n??? bug\n    - b", "│ Note\n│ a\n\n│ Bug\n│ • b"),
        ("- :::note\n- a\n\n  :::note\n  b\n- c", "• :::note\n\n• a\n\n  │ Note\n  │ b\n\n• c"),
    ]);
}

#[test]
fn front_matter_may_open_with_a_comment() {
    assert_lines(&[("---\n# made by hand\ntitle: a\n---\nb", "  # made by hand\n  title: a\n\nb")]);
    assert!(at(9, "---\n# Title\n\nSee this: a\n\n---\n").contains("Title\n━"));
}

#[test]
fn dialects() {
    let mdx = "import A from './a'\n\n{/* no */}\n\n### T {#t}\n<Tabs>\n    <Tab label=\"x\">\n        **b**\n    </Tab>\n</Tabs>";
    assert_eq!(
        printed("mdx", None, false, mdx),
        "  import A from './a'\n\n### T\n\n  <Tabs>\n\n  <Tab label=\"x\">\nb\n"
    );
    assert!(printed("qmd", None, true, "```{r one}\nif (a) b\n```").contains("mif"));
}

#[test]
fn a_relative_link_is_no_terminal_link() {
    let shown = printed("md", None, true, "[a](b.md) [c](#d) [e](https://f)");
    assert_eq!(shown.matches("\x1b]8;;").count(), 2, "{shown:?}");
    assert!(shown.contains("\x1b]8;;https://f"));
}

#[test]
fn nesting_past_the_margins_loses_no_marker() {
    let shown = at(10_000, &format!("{}end", "[^a]: > ".repeat(500)));
    assert_eq!((shown.matches("[a]").count(), shown.matches("end").count()), (500, 1));
    assert!(shown.len() < 20_000, "{}", shown.len());
}

#[test]
fn a_finished_block_is_cut_before_a_line_that_is_not() {
    let parser = Parser::new(FormatId::MARKDOWN);
    let cut = |text: &str| parser.cut(&Checkpoint::FIRST, text.as_bytes(), 1).map(|end| end.offset);
    assert_eq!([cut("one\n\ntw"), cut("one\n\n"), cut("- a\n\ntw")], [Some(5); 3]);
    for next in ["# a\ntw", "```\ntw", "- a\n- b", "> a\n"] {
        assert_eq!(cut(&format!("one\n{next}")), Some(4), "{next}");
    }
    for open in [
        "one\n# a",
        "$$\n- a\n",
        "one\ntw",
        "1. a\n\n2",
        "- a\n\n",
        "```\n\ntw",
        ":::tip\n\ntw",
        "<ul>\n\ntw",
    ] {
        assert_eq!(cut(open), None, "{open}");
    }
}

#[test]
fn anchors_are_named_as_on_github() {
    let source =
        "# A `b_c`, d!\n# Ü é\n# A b_c d\n# :tada: [Go](x) ![i](y)\n<a name=Old></a>\n\n[^N]: n";
    let chunk = Chunk::new(&Checkpoint::FIRST, None, source.as_bytes());
    let passage = Parser::new(FormatId::MARKDOWN).parse(&chunk);
    let mut anchors = Anchors::default();
    passage.link_anchors.iter().for_each(|anchor| anchors.add(&anchor.name, anchor.line as u64));
    anchors.add(&AnchorName::Title("a-b_c-d-1".into()), 9);
    let names = ["a-b_c-d", "ü-é", "a-b_c-d-1", "tada-go", "old", "fn-n", "a-b_c-d-1-1"];
    assert_eq!(names.map(|name| anchors.line_of(name)), [0, 1, 2, 3, 4, 6, 9].map(Some));
    assert_eq!(anchors.line_of("a"), None);
    let targets: Vec<_> = passage.selectables.into_iter().map(|stop| stop.target).collect();
    assert_eq!(targets, [Target::Link("x".into()), Target::Image("y".into())]);
}

#[test]
fn addresses() {
    let local = Address::Local { path: "../a b.md".into(), anchor: "ü".into() };
    assert_eq!(Address::parse("../a%20b.md?plain=1#%C3%BC"), local);
    assert_eq!(Address::parse("HTTP://a"), Address::Web("HTTP://a".into()));
    assert_eq!(Address::parse("JavaScript:a()"), Address::Foreign("javascript".into()));
}
