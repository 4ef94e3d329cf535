//! Seeded property tests of the engine.

use fastrand::Rng;

use super::render_with;
use crate::template::liquid::{Limits, Options, filters};

const FRAGMENTS: &str = "{{ }} {% %} {%- -%} {{- -}} { } % - \n \r \t é 日 ' \" | : , . .. ( ) [ ] = == < # 0 -1 1.5 name numbers \
    if elsif else endif case when endcase for in endfor tablerow endtablerow break assign capture endcapture cycle \
    raw endraw comment endcomment doc enddoc liquid echo include render layout block endblock 'frame' with as and limit";

const VALUES: &str = "nil true 0 -1 3 9223372036854775807 -9223372036854775808 99999999999999999999999999999999999999999 \
    0.5 -0.000000000000000000000000000000000000000001 '' 'é日' 'name' '%é%-:9' '1e9' name numbers nested hash people \
    huge self 170141183460469231731687303715884105727 -170141183460469231731687303715884105728 (1..3) (3..1) (1..9223372036854775807) marked";

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

fn some_options(rng: &mut Rng) -> Options {
    Options {
        trim_left: rng.bool(),
        trim_right: rng.bool(),
        greedy: rng.bool(),
        escape: rng.bool().then_some(str::to_owned),
        limits: Limits { loop_turns: 1000, output_size: 10_000, ..Limits::default() },
        ..Options::default()
    }
}

/// Gives whether it rendered.
fn renders_or_names_a_place(source: &str, options: Options) -> bool {
    let Err(error) = render_with(source, options) else { return true };
    assert!(
        error.place().is_some() && error.to_string().lines().count() == 3,
        "{source:?}: {error}"
    );
    false
}

#[test]
fn no_source_panics_the_parser() {
    let mut rng = Rng::with_seed(1);
    let mut rendered = 0;
    for _ in 0..20_000 {
        let mut source = String::new();
        for _ in 0..rng.usize(1..4) {
            let (open, close) = rng
                .choice([("{% ", " %}"), ("{{ ", " }}"), ("{% liquid ", "%}"), ("", "")])
                .unwrap();
            let words: Vec<_> = (0..rng.usize(..5)).map(|_| pick(&mut rng, FRAGMENTS)).collect();
            source.extend([open, &words.join(if rng.bool() { " " } else { "" }), close]);
        }
        rendered += usize::from(renders_or_names_a_place(&source, some_options(&mut rng)));
    }
    assert!((1000..19_000).contains(&rendered), "{rendered} rendered: the sources are too alike");
}

#[test]
fn no_input_panics_a_filter() {
    let mut rng = Rng::with_seed(2);
    for filter in filters::all() {
        let mut rendered = 0;
        for _ in 0..400 {
            let arguments: Vec<_> = (0..rng.usize(..3)).map(|_| pick(&mut rng, VALUES)).collect();
            let colon = if arguments.is_empty() { "" } else { ":" };
            let source = format!(
                "{{% capture marked %}} é{{{{ name }}}} {{% endcapture %}}{{{{ {} | {}{colon} {} }}}}",
                pick(&mut rng, VALUES),
                filter.name,
                arguments.join(", ")
            );
            rendered += usize::from(renders_or_names_a_place(&source, some_options(&mut rng)));
        }
        assert!(rendered > 0, "{} never rendered", filter.name);
    }
}

#[test]
fn no_text_panics_the_date_reader() {
    let parts = "0 1 12 31 2016 99999 20160314 4294967295 - / . : + T Z am pm mar fri est , ( é";
    let mut rng = Rng::with_seed(3);
    for _ in 0..10_000 {
        let text: String = (0..rng.usize(1..10))
            .flat_map(|_| [pick(&mut rng, parts), pick(&mut rng, " \t")])
            .collect();
        assert!(renders_or_names_a_place(
            &format!("{{{{ '{text}' | date: '%c %s %z' }}}}"),
            Options::default()
        ));
    }
}

#[test]
fn text_and_raw_come_back_unchanged() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..5000 {
        let text: String = (0..rng.usize(..8))
            .map(|_| pick(&mut rng, FRAGMENTS))
            .filter(|word| *word != "endraw")
            .collect();
        let has_tags = text.contains("{{") || text.contains("{%");
        let source =
            if has_tags { format!("{{% raw %}}{text}{{% endraw %}}") } else { text.clone() };
        assert_eq!(
            render_with(&source, Options::default()).map_err(|error| error.to_string()),
            Ok(text)
        );
    }
}
