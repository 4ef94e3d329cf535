//! Tests that span several formats, and their helpers.

mod conditions;
mod data;
mod logs;
mod properties;
mod tables;
mod walk;

use std::path::Path;

use super::*;
use crate::app::{Options, render};

fn options(format: &str, pretty: Option<bool>, conditions: &[&str]) -> Options {
    let conditions = conditions.iter().map(|text| text.parse().unwrap()).collect();
    Options { format: format.parse().ok(), pretty, conditions, ..Options::default() }
}

fn rendered(options: &Options, source: &str) -> Result<String, String> {
    let mut out = Vec::new();
    let origin = options.origin_of_text("t".into(), source);
    render(&origin, options, false, &mut out).map_err(|failure| format!("{failure:?}"))?;
    Ok(String::from_utf8(out).unwrap())
}

fn pretty(format: &str, source: &str) -> String {
    rendered(&options(format, Some(true), &[]), source).unwrap()
}

fn kept(format: &str, condition: &str, source: &str) -> String {
    rendered(&options(format, None, &[condition]), source).unwrap()
}

fn parser_for(format: &str, source: &[u8]) -> Parser {
    let parser = options(format, Some(true), &[]).parser();
    let format =
        FormatHint::Given(format.parse().unwrap()).detect(&parser.options, &mut &source[..]).format;
    parser.for_document(format, &mut &source[..])
}

/// The parts of `format`, lowest first, as the table in its documentation lists them.
fn layers() -> Vec<&'static str> {
    let rows = include_str!("../mod.rs").lines().filter_map(|line| line.strip_prefix("//! | `"));
    rows.filter_map(|row| row.split('`').next()).collect()
}

fn code_under(path: &Path) -> String {
    if let Ok(entries) = std::fs::read_dir(path) {
        return entries.map(|entry| code_under(&entry.unwrap().path())).collect();
    }
    let is_code = path.extension().is_some_and(|extension| extension == "rs");
    if is_code { std::fs::read_to_string(path).unwrap() } else { String::new() }
}

#[test]
fn no_part_imports_from_a_later_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/format");
    let layers = layers();
    let formats = layers.iter().position(|&layer| layer == "formats").unwrap();
    for (index, layer) in layers.iter().enumerate() {
        let mut path = root.join(layer);
        if !path.is_dir() {
            path.set_extension("rs");
        }
        let code = code_under(&path);
        for later in &layers[index + 1..] {
            for prefix in ["format", "super"] {
                let import = format!("{prefix}::{later}::");
                assert!(!code.contains(&import), "{layer} imports {import}");
            }
        }
        // The re-exports would hide which part a name comes from.
        if index < formats {
            let mut imports = code.split("use crate::format::").skip(1);
            assert!(imports.all(|rest| rest.starts_with(char::is_lowercase)), "{layer}");
        }
    }
}
