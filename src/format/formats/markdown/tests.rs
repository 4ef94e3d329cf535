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
        \n> [!info] ,\n|a|b|\n|-|-|\n,|,\n# ,\n[^n]: ,![,](u),界,\n<Tab>\n,\n\\[\n,\n\\]\n,\n\n<think>,</think>,\n: ,：**,\n::: code-group\n,\n<table>,<td rowspan=2>,<br>";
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
        ("/// tip | Use `a`\none\n\ntwo\n///\nafter", tip),
        ("/// Note that", "/// Note that"),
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

#[test]
fn math_in_tex_brackets_stays_as_typed() {
    assert_lines(&[
        ("So:\n\\[\nE\n=\n\nmc^2\n\\]\nnext", "So:\n\n  \\[\n  E\n  =\n\n  mc^2\n  \\]\n\nnext"),
        ("$$\na\n\n- b\n$$", "  $$\n  a\n\n  - b\n  $$"),
        ("1. a\n   \\[\n   - b\n   \\]", "1. a\n\n     \\[\n     - b\n     \\]"),
        ("x $$\na\n$$\n\n*b*\n\n$$\nc\n$$", "x $$ a $$\n\nb\n\n  $$\n  c\n  $$"),
        (
            r"\[optional\] \[a=b\] \[ \] file\(s\) \(see this\)",
            "[optional] [a=b] [ ] file(s) (see this)",
        ),
        (r"\\(a\\) **\(x\)** [a](b\(c_d\))", r"\(a\) \(x\) a (b(c_d))"),
    ]);
    for original in [r"\( \int f(x) \, dx \)", r"\(a_1*b_2*c\), \(O(n)\)", r"\[ E = mc^2 \]"] {
        assert_lines(&[(original, original)]);
    }
}

#[test]
fn reasoning_is_dimmed_and_set_apart() {
    let shown = "│ Thinking\n│ One.\n│\n│ Two.\n\n• Answer";
    assert_lines(&[
        ("<think>\nOne.\n\n*Two.*\n</think>\n- **Answer**", shown),
        ("<think>One.\n\nTwo.</think>- **Answer**", shown),
        ("<think>a `</think>` b</think>c", "│ Thinking\n│ a `</think>` b\n\nc"),
        ("<think>\n- cut short", "│ Thinking\n│ • cut short"),
        ("Use <think> and </think>.", "Use <think> and </think>."),
        ("```\n\n<think>a</think>b\n```", "┌─\n\n  <think>a</think>b\n└─"),
    ]);
    let colored = printed("md", None, true, "<think>why</think>so");
    assert!(colored.ends_with("\x1b[2m│ why\x1b[0m\n\nso\n"), "{colored:?}");
}

#[test]
fn emphasis_needs_no_spaces_in_cjk() {
    assert_lines(&[
        ("**注意：**请", "注意：请"),
        ("请**「注意」**这里", "请「注意」这里"),
        ("**f(x)**和**`g`**的*值。*x", "f(x)和`g`的值。x"),
        ("* **주의:**합니다 `**注：**请` 2 * 3", "• 주의:합니다 `**注：**请` 2 * 3"),
        ("**Note:**é", "**Note:**é"),
    ]);
}

fn anchors_of(source: &str) -> Anchors {
    let chunk = Chunk::new(&Checkpoint::FIRST, None, source.as_bytes());
    let mut anchors = Anchors::default();
    for anchor in Parser::new(FormatId::MARKDOWN).parse(&chunk).link_anchors {
        anchors.add(&anchor.name, anchor.line as u64);
    }
    anchors
}

#[test]
fn attributes_give_anchors_and_are_not_shown() {
    for list in ["{ #a .wide }", "{ id=a }", "{: #a }", "{#a}", "\\{#a}", "{/* #a */}"] {
        let source = format!("### *T* {list}\n");
        assert_lines(&[(&source, "### T")]);
        assert_eq!(anchors_of(&source).line_of("a"), Some(0), "{list}");
    }
    assert_eq!(anchors_of("x\n\n[](){ #b } y").line_of("b"), Some(2));
    assert_eq!(anchors_of("# T {#a}").line_of("t-a"), Some(0));
    assert_lines(&[
        ("[a](b){ .button target=\"_blank\" }, ![c](d){ width=3 }", "a (b), c"),
        ("text\n{ .note }\n\nnext", "text\n\nnext"),
        ("### Set {a=1}\n[a](b){c} {#d}", "### Set {a=1}\n\na (b){c} {#d}"),
    ]);
}

#[test]
fn code_and_emphasis_take_attributes_too() {
    for span in ["`a`", "*a*", "**`a`**"] {
        let source = format!("{span}{{ #b }}: c");
        assert_eq!(at(80, &source), at(80, &format!("{span}: c")));
        assert_eq!(anchors_of(&source).line_of("b"), Some(0), "{span}");
    }
    assert_eq!(anchors_of("x\n\n``` { .sh #b }\na\n```").line_of("b"), Some(2));
    assert_lines(&[("*a*{n=1}", "a{n=1}")]);
}

#[test]
fn a_callout_title_may_have_tags_and_attributes() {
    assert_lines(&[
        ("=== \"A <small>b</small>\"\n\n    *c*", "│ A b\n│ c"),
        ("!!! tip \"A<!-- b -->\"\n\n    *c*", "│ Tip: A\n│ c"),
        ("::: tip <b>A</b>\nc\n:::\nd", "│ Tip: A\n│ c\n\nd"),
        (":::tip[A]{.wide}\nc\n:::", "│ Tip: A\n│ c"),
        ("<!--\n::: tip a -->\n\nb", "b"),
    ]);
}

#[test]
fn a_definition_may_start_with_a_callout() {
    let shown = at(80, "a\n\n:   !!! tip\n\n        *b*");
    let rows: Vec<_> = shown.lines().map(str::trim).filter(|row| !row.is_empty()).collect();
    assert_eq!(rows, ["a", "│ Tip", "│ b"]);
}

#[test]
fn anchors_may_be_named_as_the_site_generators_do() {
    let anchors = anchors_of(
        "# build.target\n# 2. Café & tea\n# build.target\n# :tada: New <Badge x=\"y\" />\n# 安装\n# `--force`",
    );
    let vitepress = ["build-target", "_2-cafe-tea", "build-target-1", "new", "安装", "force"];
    let mkdocs = ["buildtarget", "2-cafe-tea", "buildtarget_1", "new", "_1", "-force"];
    for names in [vitepress, mkdocs] {
        assert_eq!(names.map(|name| anchors.line_of(name)), [0, 1, 2, 3, 4, 5].map(Some));
    }
    assert_eq!(anchors.line_of("build_target"), None);
}

#[test]
fn tabs_stand_under_their_titles() {
    let shown = "│ Linux\n│ ┌─ sh\n│   a\n│ └─\n\n│ macOS\n│ ┌─ sh\n│   b\n│ └─\n\nafter";
    assert_lines(&[
        (
            "=== \"Linux\"\n\n    ```sh\n    a\n    ```\n===+ \"*macOS*\"\n    ```sh\n    b\n    ```\nafter",
            shown,
        ),
        ("::: code-group\n```sh [Linux]\na\n```\n\n```sh [macOS]\nb\n```\n:::\nafter", shown),
        ("=== \"A\"\n    === \"B\"\n        - **c**", "│ A\n│ │ B\n│ │ • c"),
    ]);
}

#[test]
fn definitions_keys_and_email_addresses() {
    assert_lines(&[
        ("Berth\n: A *place*\n: Another\n\nafter", "Berth\n    A place\n    Another\n\nafter"),
        ("`a`\n\n:   one\n\n    two", "`a`\n\n    one\n\n    two"),
        ("++ctrl+c++, ++page-up++ or ++\"Any\"++", "`Ctrl+C`, `Page Up` or `Any`"),
        ("C++ and i++ + ++j, ++inserted++", "C++ and i++ + ++j, ++inserted++"),
    ]);
    let source = "Ask a.b+c@d.example. Not git@e.org:f, g@1.2 or h@2x.png";
    let chunk = Chunk::new(&Checkpoint::FIRST, None, source.as_bytes());
    let stops = Parser::new(FormatId::MARKDOWN).parse(&chunk).selectables;
    let targets: Vec<_> = stops.into_iter().map(|stop| stop.target).collect();
    assert_eq!(targets, [Target::Link("mailto:a.b+c@d.example".into())]);
}

#[test]
fn icons_and_components_are_dimmed() {
    let marked =
        |source| printed("md", None, true, source).replace("\x1b[2m", "⟨").replace("\x1b[0m", "⟩");
    assert_eq!(marked("a :material-check:{ .lg } b"), "a ⟨:material-check:⟩ b\n");
    assert_eq!(
        marked("a <Badge text=\"b\" /> <Tip>c</Tip> Vec<Path>"),
        "a ⟨<Badge text=\"b\" />⟩ ⟨<Tip>⟩c⟨</Tip>⟩ Vec<Path>\n"
    );
    assert_eq!(marked("<div><my-icon /></div>"), "⟨<my-icon />⟩\n");
    assert_lines(&[("<Tabs>\n**a**\n</Tabs>", "  <Tabs>\n\na\n\n  </Tabs>")]);
}

#[test]
fn a_callout_ends_whatever_stands_before_its_colons() {
    for (before, indent) in [
        ("<img src=a alt=b>", ""),
        ("<details>\nb\n</details>", ""),
        ("- b", "  "),
        ("1. a\n   - b", "     "),
        ("- <div>b</div>", "  "),
        ("> b", ""),
        ("a|b\n-|-", ""),
    ] {
        let source = format!("<p>a</p>\n::: tip T\n{before}\n{indent}:::\n**after**");
        let shown = at(40, &source);
        assert!(shown.starts_with("a\n\n│ Tip: T\n") && shown.ends_with("\n\nafter\n"), "{shown}");
        assert!(!shown.contains(":::"), "{shown}");
    }
    assert_lines(&[("- ```\n  <p>\n  :::\n  ```", "• ┌─\n    <p>\n    :::\n  └─")]);
}

#[test]
fn wrapped_code_continues_at_its_own_indent() {
    assert_rows(16, "```\n    call(one, two)\n```", &["┌─", "      call(one,", "↳     two)", "└─"]);
}

#[test]
fn a_terminal_link_is_ascii() {
    let shown = printed("md", None, true, "[a](https://b/ü%20c)");
    assert!(shown.contains("\x1b]8;;https://b/%C3%BC%20c\x1b"), "{shown:?}");
}
