//! The outline of a diff or a log from git, Mercurial or delta: its commits, and their files.
//!
//! It is read from the displayed text, so colours make no difference. The lines of a hunk start with
//! a sign and those of a message with spaces, and so neither is taken for a heading.

use crate::format::shared::underlines::DELTA_RULE;
use crate::format::{Heading, ParsedChunk};
use crate::text::scan;
use crate::text::visible::one_line;

const MIN_HASH_DIGITS: usize = 7;
/// How many lines may lie between a commit's first and its subject.
const MAX_HEADER_LINES: usize = 16;

pub fn starts_with_hash(text: &str) -> bool {
    let word = text.split(' ').next().unwrap_or_default();
    word.len() >= MIN_HASH_DIGITS && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// What `--graph` draws before a line, and the rest.
fn split_graph(line: &str) -> (&str, &str) {
    let is_drawn = line.starts_with(['*', '|']);
    let rest = line.trim_start_matches(|c| is_drawn && "*|/\\_ ".contains(c));
    line.split_at(line.len() - rest.len())
}

/// The line from its hash on, if it starts a commit.
fn commit(line: &str) -> Option<&str> {
    let (graph, line) = split_graph(line);
    let mail = line.strip_prefix("From ").filter(|rest| rest.ends_with("Mon Sep 17 00:00:00 2001"));
    let hash = line.strip_prefix("commit ").or(mail).unwrap_or(line);
    ((graph.is_empty() || graph.contains('*')) && starts_with_hash(hash)).then_some(hash)
}

/// A line of Mercurial's without its graph or indent. `None` if that is only the sign of a hunk's line.
fn after_mercurial_graph(line: &str) -> Option<&str> {
    let word_start = line.find(|c| !"@o*x_%|:/\\ ".contains(c))?;
    let (graph, rest) = line.split_at(word_start);
    (graph.is_empty() || graph.len() >= 3 && graph.ends_with("  ")).then_some(rest)
}

/// The revision and hash of the Mercurial commit that a line starts, such as `7:9a68bda0b401`.
pub fn changeset(line: &str) -> Option<&str> {
    let id = after_mercurial_graph(line)?.strip_prefix("changeset:")?.trim();
    let (revision, hash) = id.split_once(':')?;
    (!line.starts_with(' ') && revision.parse::<u64>().is_ok() && starts_with_hash(hash))
        .then_some(id)
}

/// The file in Mercurial's `diff -r OLD -r NEW FILE`, whose name may have spaces.
fn mercurial_file(line: &str) -> Option<&str> {
    let mut rest = after_mercurial_graph(line)?.strip_prefix("diff ")?;
    let mut path = None;
    while let Some(from_hash) = rest.strip_prefix("-r ").filter(|text| starts_with_hash(text)) {
        rest = from_hash.split_once(' ')?.1;
        path = Some(rest);
    }
    path
}

/// Whether a line is the rule under a file's name in delta's output. A hunk's box ends in a corner.
pub fn is_delta_rule(line: &str) -> bool {
    line.starts_with(DELTA_RULE) && line.trim_end().chars().all(|c| c == '─')
}

/// The file that delta names on the first line of `text`, with its note such as `added:`.
fn delta_file(text: &str) -> Option<&str> {
    let (name, rest) = text.split_once('\n')?;
    let is_named = rest.starts_with(DELTA_RULE) && !name.trim().is_empty() && !is_delta_rule(name);
    (is_named && is_delta_rule(rest.lines().next()?)).then(|| name.trim_start_matches("Δ ").trim())
}

/// The file that a line starts the changes of.
fn file(line: &str) -> Option<&str> {
    if let Some(path) = mercurial_file(line) {
        return Some(path);
    }
    // Below a commit that has no parent, its column of the graph is blank.
    let root = line.strip_prefix("  ").filter(|rest| rest.starts_with("diff --git "));
    let (graph, line) = split_graph(root.unwrap_or(line));
    if !graph.is_empty() && !graph.ends_with("| ") && !graph.ends_with("|   ") {
        return None;
    }
    let Some(paths) = line.strip_prefix("diff --git ") else {
        let compared = line.strip_prefix("diff -").and_then(|rest| rest.rsplit(' ').next());
        return compared.or(line.strip_prefix("Index: "));
    };
    // A path may have spaces, but unless the file was renamed both are the same.
    let halves = paths.split_at_checked(paths.len() / 2).map(|(old, new)| (old, new.trim_start()));
    let (old, new) = halves.unwrap_or_default();
    let unprefixed = |path: &'_ str| path.find('/').map_or(0, |slash| slash + 1);
    if old == new && !new.is_empty() {
        return Some(new);
    }
    if old[unprefixed(old)..] == new[unprefixed(new)..] && !new.is_empty() {
        let path = &new[unprefixed(new)..];
        return Some(path.strip_suffix('"').unwrap_or(path));
    }
    if let Some((_, new)) = paths.rsplit_once(" \"b/") {
        return Some(new.strip_suffix('"').unwrap_or(new));
    }
    Some(paths.rsplit_once(" b/").map_or(paths, |(_, new)| new))
}

/// A path that git has put in quotes, where it writes the bytes outside ASCII in octal.
fn unescaped(path: &str) -> Option<String> {
    let mut rest = path;
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (byte, len) = match escape.bytes().next()? {
            byte @ (b'"' | b'\\') => (byte, 1),
            _ => (u8::from_str_radix(escape.get(..3)?, 8).ok()?, 3),
        };
        bytes.push(byte);
        rest = &escape[len..];
    }
    bytes.extend(rest.bytes());
    Some(one_line(str::from_utf8(&bytes).ok()?).into())
}

/// The file of a unified diff that has no line before its `---`.
fn bare_file(text: &str) -> Option<&str> {
    let mut lines = text.strip_prefix("--- ")?.lines().skip(1);
    let name = lines.next()?.strip_prefix("+++ ")?;
    // A tab, which is spaces by now, comes before the time.
    let is_time = |at: &usize| name[at + 1..].split('-').next().is_some_and(is_year);
    let end = name.match_indices(' ').map(|(at, _)| at).find(is_time).unwrap_or(name.len());
    lines.next()?.starts_with("@@").then_some(name[..end].trim_end())
}

fn is_year(word: &str) -> bool {
    word.len() == 4 && word.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn headings(parsed: &ParsedChunk) -> Vec<Heading> {
    let text = parsed.text.as_str();
    let mut headings = Vec::new();
    let mut start = 0;
    // Whether the file whose `---` may come has been named already, as the chunk before may have.
    let mut is_named = parsed.first_line != Some(0);
    for whole in scan::lines(text) {
        let line = whole.trim_end();
        let level = if start == 0 && parsed.starts_mid_line {
            None
        } else if commit(line).is_some() || changeset(line).is_some() {
            Some(1)
        } else if file(line).is_some()
            || delta_file(&text[start..]).is_some()
            || !is_named && bare_file(&text[start..]).is_some()
        {
            Some(2)
        } else {
            None
        };
        is_named = level == Some(2) || is_named && !line.starts_with(['@', ' ', '+']);
        headings.extend(level.map(|level| Heading { start, level }));
        start += whole.len();
    }
    headings
}

/// A commit's short hash and subject, or a file's path. `text` starts with the heading.
pub fn title(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default().trim_end();
    if let Some(id) = changeset(line) {
        return format!("{id} {}", changeset_subject(text).unwrap_or_default()).trim_end().into();
    }
    let Some(from_hash) = commit(line) else {
        let path =
            file(line).or_else(|| bare_file(text)).or_else(|| delta_file(text)).unwrap_or(line);
        return line.ends_with('"').then(|| unescaped(path)).flatten().unwrap_or(path.into());
    };
    if starts_with_hash(split_graph(line).1) {
        return from_hash.into();
    }
    let header = || text.lines().take(MAX_HEADER_LINES).map(|line| split_graph(line).1.trim());
    let subject = header().find_map(|line| line.strip_prefix("Subject: ")).or_else(|| {
        header().skip_while(|line| !line.is_empty()).nth(1).filter(|line| commit(line).is_none())
    });
    format!("{} {}", &from_hash[..MIN_HASH_DIGITS], subject.unwrap_or_default()).trim_end().into()
}

/// The summary of the Mercurial commit that starts `text`, or the first line of its description.
fn changeset_subject(text: &str) -> Option<&str> {
    let header =
        text.lines().skip(1).take(MAX_HEADER_LINES).take_while(|line| changeset(line).is_none());
    let mut lines = header.map(|line| line.trim_start_matches(['|', ':', '/', '\\', ' ']));
    let field = lines.find(|line| line.starts_with("summary:") || *line == "description:")?;
    field.strip_prefix("summary:").or_else(|| lines.next()).map(str::trim)
}
