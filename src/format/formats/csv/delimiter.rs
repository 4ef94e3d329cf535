//! Guesses what divides a table into rows and cells: its line ends, its delimiter and its escapes.

use super::sample::{Row, TRIED_ROWS, commonest, rows};
use super::split::Syntax;
use crate::format::record::number::{Decimal, Number};

/// Where two fit equally well, the first is taken: a comma is the likeliest to be part of a value.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// Whether the rows end in CR alone, although there are line feeds in cells or at the end.
pub fn has_cr_line_ends(head: &[u8]) -> bool {
    if memchr::memchr(b'\r', head).is_none() {
        return false;
    }
    let mut returns = 0;
    let mut line_feeds = 0;
    let mut is_quoted = false;
    let mut before = b'\n';
    // The length of the run of CRs just passed. Before a line feed, they are part of it.
    let mut run = 0;
    for &byte in head.trim_ascii_end() {
        match byte {
            b'"' if is_quoted => is_quoted = false,
            b'"' => is_quoted = b"\r\n\"".contains(&before) || DELIMITERS.contains(&before),
            _ if is_quoted => {}
            b'\n' => line_feeds += 1,
            _ => {}
        }
        if byte == b'\r' && !is_quoted {
            run += 1;
        } else {
            returns += usize::from(run > 0 && byte != b'\n');
            run = 0;
        }
        before = byte;
    }
    returns > 2 * line_feeds
}

/// The delimiter that Excel's `sep=;` line declares, and that line's length.
pub fn declared_delimiter(text: &str) -> Option<(u8, usize)> {
    let line = text.split_inclusive('\n').next()?;
    let bare = line.trim_end_matches(['\r', '\n']);
    let bare = bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(bare);
    match bare.as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', sign] if !b"\" ".contains(sign) => {
            Some((*sign, line.len()))
        }
        _ => None,
    }
}

/// Whether a name stands directly over values whose commas are their own: decimal signs, or as in
/// prose. A spreadsheet that separates by semicolons saves a single column so, with no quotes.
fn is_one_column(text: &str) -> bool {
    let is_prose = |line: &str| {
        let is_words = |part: &str| part.starts_with(' ') && Number::parse(part.trim()).is_none();
        !line.contains('"') && line.split(',').skip(1).all(is_words)
    };
    let is_value =
        |line: &&str| Number::parse_lenient(line, Decimal::Comma).is_some() || is_prose(line);
    let lines: Vec<&str> = text.lines().take(TRIED_ROWS).collect();
    let [name, first, ..] = lines[..] else { return false };
    [name, first].iter().all(|line| !line.is_empty() && !line.starts_with('#'))
        && !name.contains(',')
        && lines.iter().all(|line| !line.contains(['\t', ';', '|']))
        && lines.iter().any(|line| line.contains(','))
        && lines.iter().all(is_value)
}

/// The delimiter that splits the most rows, and the most of them alike. If none splits any, it is
/// `usual`.
pub fn guess_delimiter(text: &str, usual: u8) -> u8 {
    if is_one_column(text) {
        return b';';
    }
    let scored = DELIMITERS.into_iter().rev().map(|delimiter| (delimiter, score(text, delimiter)));
    scored
        .filter(|&(_, score)| score > 0)
        .max_by_key(|&(_, score)| score)
        .map_or(usual, |best| best.0)
}

/// How well a delimiter fits the first lines. A record counts once for each of its lines, since
/// another delimiter would take those for as many records.
fn score(text: &str, delimiter: u8) -> usize {
    if memchr::memchr(delimiter, text.as_bytes()).is_none() {
        return 0;
    }
    let records: Vec<Row> = rows(text, 0, guess_syntax(text, delimiter)).take(TRIED_ROWS).collect();
    let by_line = records.iter().flat_map(|row| row.source.lines().map(move |_| row));
    let lines: Vec<&Row> = by_line.take(TRIED_ROWS).collect();
    let split = || lines.iter().filter(|row| row.len > 1);
    // Rows may agree but for a delimiter at the end of some.
    let (_, alike) = commonest(split().map(|row| row.len));
    let (_, alike_trimmed) = commonest(split().map(|row| row.cells.len()).filter(|&len| len > 1));
    let alike = alike.max(alike_trimmed);
    // A bar here and there is part of a value.
    if delimiter == b'|' && 2 * alike < lines.len() {
        return 0;
    }
    split().count() + alike + split().filter(|row| row.quoted_count > 0).count()
}

/// How a table that has this delimiter uses quotes.
pub fn guess_syntax(text: &str, delimiter: u8) -> Syntax {
    let mut syntax = Syntax { delimiter, ..Syntax::default() };
    if delimiter == b'\t' {
        let tabs = rows(text, 0, syntax).take(TRIED_ROWS).map(|row| row.len - 1);
        syntax.tabs_per_line = commonest(tabs.filter(|&count| count > 0)).0;
    }
    if text.contains("\\\"") {
        let escaping = Syntax { prefers_backslashes: true, ..syntax };
        syntax.prefers_backslashes = loose_quotes(text, escaping) < loose_quotes(text, syntax);
    }
    syntax
}

/// How many cells have a quote that does not enclose them.
fn loose_quotes(text: &str, syntax: Syntax) -> usize {
    let splitter = syntax.splitter(text.as_bytes());
    let mut count = 0;
    let mut at = 0;
    while at < text.len() {
        let end = splitter.record(at, |cell| {
            count += usize::from(!cell.is_quoted() && cell.text(text).contains('"'));
        });
        at = end.unwrap_or(text.len());
    }
    count
}
