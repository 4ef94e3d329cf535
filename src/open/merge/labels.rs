//! The short names that merged logs are labelled with.

use std::path::Path;

use crate::format::strip_compression;
use crate::text::visible::one_line;
use crate::text::{Color, Style, StyledText, cells, theme};

/// Parts of a file's name that say only that it is a log.
const EXTENSIONS: [&str; 5] = ["log", "jsonl", "ndjson", "json", "txt"];
/// A longer name loses its middle.
const MAX_CELLS: usize = 32;
/// Red and yellow are left to the levels.
const COLORS: [Color; 4] = [theme::BLUE, theme::MAGENTA, theme::CYAN, theme::GREEN];

/// A log's short name, and that name as it stands beside the log's rows.
#[derive(Clone)]
pub struct Label {
    pub name: String,
    pub text: StyledText,
    /// The same with blanks for the name.
    pub bar: StyledText,
}

/// A label for each of the names, all equally wide.
pub fn labels(titles: &[String]) -> Vec<Label> {
    let names: Vec<String> = short_names(titles).iter().map(|name| fitted(name)).collect();
    let width = names.iter().map(|name| cells::width(name)).max().unwrap_or(0);
    let label = |(name, color): (&String, &Color)| {
        let padding = " ".repeat(width - cells::width(name));
        let styled = |text: &str| StyledText::new(&format!("{text} | "), Style::PLAIN.fg(*color));
        Label {
            name: name.clone(),
            text: styled(&format!("{name}{padding}")),
            bar: styled(&" ".repeat(width)),
        }
    };
    names.iter().zip(COLORS.iter().cycle()).map(label).collect()
}

/// For each path, the first of its [`spellings`] that no other path has.
fn short_names(titles: &[String]) -> Vec<String> {
    let all: Vec<Vec<String>> = titles.iter().map(|title| spellings(title)).collect();
    let shortest = |own: &Vec<String>| {
        let is_unique =
            |name: &&String| all.iter().all(|other| other == own || !other.contains(name));
        own.iter().find(is_unique).or(own.last()).cloned().unwrap_or_default()
    };
    all.iter().map(shortest).collect()
}

/// Ways to write a path, the shortest first: `app.1`, `app.log.1.gz`, `web/app.1` and so on.
fn spellings(title: &str) -> Vec<String> {
    let path = Path::new(title);
    let name = path.file_name().map_or(title.into(), |name| name.to_string_lossy());
    let mut words: Vec<&str> = strip_compression(&name).split('.').collect();
    let is_extension =
        |word: &&str| EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(word));
    if let Some(index) = words.iter().rposition(is_extension)
        && !words[..index].concat().is_empty()
    {
        words.remove(index);
    }
    let stem = words.join(".");
    let mut spellings = vec![stem.clone(), name.to_string()];
    let mut folders = String::new();
    for folder in path.ancestors().skip(1).filter_map(Path::file_name) {
        folders = format!("{}/{folders}", folder.to_string_lossy());
        spellings.extend([format!("{folders}{stem}"), format!("{folders}{name}")]);
    }
    spellings
}

fn fitted(name: &str) -> String {
    let name = one_line(name);
    if cells::width(&name) <= MAX_CELLS {
        return name.into();
    }
    let start = &name[..cells::fit(&name, MAX_CELLS / 2).bytes];
    format!("{start}…{}", cells::fit_end(&name, MAX_CELLS / 2 - 1))
}

#[test]
fn a_name_is_as_short_as_tells_it_from_the_others() {
    let cases: [(&[&str], &[&str]); 5] = [
        (&["/var/log/api.jsonl", "worker.log.2.gz", "syslog"], &["api", "worker.2", "syslog"]),
        (&["app.log", "app.jsonl", ".log"], &["app.log", "app.jsonl", ".log"]),
        (&["x/a/app.log", "x/b/app.log", "db.log"], &["a/app", "b/app", "db"]),
        (&["app.log", "old/app.log"], &["app.log", "old/app"]),
        (&["a.log", "a.log"], &["a", "a"]),
    ];
    for (titles, names) in cases {
        let titles: Vec<String> = titles.iter().map(|&title| title.into()).collect();
        assert_eq!(short_names(&titles), names);
    }
    let labels = labels(&["a\x1b\n.log".into(), "x".repeat(99)]);
    assert!(labels.iter().all(|label| label.text.width() == MAX_CELLS + 3));
    assert!(!labels[0].text.as_str().contains(char::is_control));
}
