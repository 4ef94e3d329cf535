//! Autolinks, shortcodes and key names, which are found in plain text.

use std::ops::Range;

use super::attributes::Attributes;
use super::renderer::{DIM, Renderer};

const MAX_SHORTCODE_BYTES: usize = 64;
const MAX_KEYS_BYTES: usize = 64;
/// How the names of MkDocs Material's icons start.
const ICON_SETS: [&str; 5] = ["material-", "fontawesome-", "octicons-", "simple-", "lucide-"];
/// The words that start a key's name. Any other word between `++` is not taken for a key.
const KEY_WORDS: &str = "alt arrow backslash backspace backtick bracket caps cmd comma command \
    control ctrl del delete down end enter equal esc escape fn grave home ins insert left meta minus \
    num opt option page period pg plus print question return right semicolon shift slash space \
    spacebar super tab tilde up win windows";

/// Writes `text`, with its bare addresses, shortcodes and keys. `original` is its Markdown source:
/// what is escaped there is left alone.
pub fn write(text: &str, original: &str, out: &mut Renderer) {
    if out.is_in_code() {
        return out.text(text);
    }
    let may_link = !out.is_in_link();
    let may_have_url = may_link && find_address(original).is_some();
    let may_have_email = may_link && original.contains('@') && !original.contains("\\@");
    let may_have_keys = original.contains("++");
    let may_have_emoji = original.contains(':') && !original.contains("\\:");
    let words = |text: &str, out: &mut Renderer| {
        if may_have_emoji { write_with_emoji(text, out) } else { out.text(text) }
    };
    let keys = |text: &str, out: &mut Renderer| {
        split(text, may_have_keys, find_keys, write_keys, words, out)
    };
    let emails = |text: &str, out: &mut Renderer| {
        let link = |address: &str, out: &mut Renderer| write_link("mailto:", address, out);
        split(text, may_have_email, find_email, link, keys, out)
    };
    let link = |address: &str, out: &mut Renderer| {
        write_link(if address.starts_with("www.") { "http://" } else { "" }, address, out)
    };
    split(text, may_have_url, find_address, link, emails, out);
}

/// Writes each piece of `text` that `find` finds with `write_found`, and the rest with `write_rest`.
fn split(
    mut text: &str,
    may_have_any: bool,
    find: impl Fn(&str) -> Option<Range<usize>>,
    write_found: impl Fn(&str, &mut Renderer),
    write_rest: impl Fn(&str, &mut Renderer),
    out: &mut Renderer,
) {
    while may_have_any && let Some(found) = find(text) {
        write_rest(&text[..found.start], out);
        write_found(&text[found.clone()], out);
        text = &text[found.end..];
    }
    write_rest(text, out);
}

fn write_link(scheme: &str, address: &str, out: &mut Renderer) {
    out.open_link(&format!("{scheme}{address}"));
    out.text(address);
    out.close_link();
}

pub fn write_with_emoji(mut text: &str, out: &mut Renderer) {
    while let Some((code, emoji)) = find_shortcode(text) {
        out.text(&text[..code.start]);
        let (original, rest) = (&text[code.clone()], &text[code.end..]);
        match emoji {
            Some(emoji) => out.substituted_text(emoji, original),
            None => {
                out.styled_text(original, DIM);
                out.substituted_text("", original);
            }
        }
        text = &rest[Attributes::parse(rest).map_or(0, |attributes| attributes.len)..];
    }
    out.text(text);
}

/// The first shortcode in `text`, and its emoji unless it names an icon. It must be a word of its
/// own, unlike in `10:100:45` or `std::x::y`.
fn find_shortcode(text: &str) -> Option<(Range<usize>, Option<&'static str>)> {
    memchr::memchr_iter(b':', text.as_bytes()).find_map(|start| {
        let rest = &text[start + 1..];
        let len = rest.bytes().take(MAX_SHORTCODE_BYTES).position(|byte| byte == b':')?;
        let is_joined = text[..start].ends_with(|c: char| c.is_ascii_alphanumeric() || c == ':')
            || rest[len + 1..].starts_with(|c: char| c.is_ascii_alphanumeric());
        if is_joined {
            return None;
        }
        let name = &rest[..len];
        let emoji = super::emoji::by_shortcode(name);
        let is_icon = ICON_SETS.iter().any(|set| name.starts_with(set)) && is_name(name);
        (emoji.is_some() || is_icon).then_some((start..start + len + 2, emoji))
    })
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}

/// The first keys in `text`, as in `++ctrl+c++`.
fn find_keys(text: &str) -> Option<Range<usize>> {
    let is_joined = |c: char| c.is_ascii_alphanumeric() || c == '+';
    let is_quoted = |key: &str| key.len() > 2 && key.starts_with('"') && key.ends_with('"');
    text.match_indices("++").find_map(|(start, _)| {
        let rest = &text[start + 2..];
        let len = rest.as_bytes().windows(2).take(MAX_KEYS_BYTES).position(|pair| pair == b"++")?;
        let keys = &rest[..len];
        let first = keys.split(['+', '-']).next()?.to_ascii_lowercase();
        let is_known = first.len() == 1
            || is_quoted(&first)
            || first.strip_prefix('f').is_some_and(|number| number.parse::<u8>().is_ok())
            || KEY_WORDS.split(' ').any(|word| word == first);
        let is_apart =
            !text[..start].ends_with(is_joined) && !rest[len + 2..].starts_with(is_joined);
        let are_keys = keys.split('+').all(|key| is_name(key) || is_quoted(key));
        (is_known && is_apart && are_keys).then_some(start..start + len + 4)
    })
}

/// Writes `++ctrl+page-up++` as `Ctrl+Page Up`, in the style of `<kbd>`.
fn write_keys(keys: &str, out: &mut Renderer) {
    let capitalize = |word: &str| match word.split_at_checked(1) {
        Some((initial, rest)) => initial.to_ascii_uppercase() + rest,
        None => String::new(),
    };
    let label = |key: &str| match key.strip_prefix('"') {
        Some(quoted) => quoted.trim_end_matches('"').to_owned(),
        None => key.split('-').map(capitalize).collect::<Vec<_>>().join(" "),
    };
    out.code(&keys.trim_matches('+').split('+').map(label).collect::<Vec<_>>().join("+"));
}

/// The first e-mail address in `text`. `git@host.org:path`, `react@18.2` and `icon@2x.png` are none.
fn find_email(text: &str) -> Option<Range<usize>> {
    let is_in_domain = |c: char| c.is_ascii_alphanumeric() || ".-".contains(c);
    memchr::memchr_iter(b'@', text.as_bytes()).find_map(|at| {
        let before = text[..at].trim_end_matches(|c| is_in_domain(c) || "_+".contains(c));
        let rest = &text[at + 1..];
        let domain = rest[..rest.find(|c| !is_in_domain(c)).unwrap_or(rest.len())]
            .trim_end_matches(['.', '-']);
        let (host, top) = domain.rsplit_once('.')?;
        let is_scale = host.strip_suffix('x').is_some_and(|n| n.parse::<f32>().is_ok());
        let after = &rest[domain.len()..];
        let has_path = after
            .strip_prefix([':', '/'])
            .is_some_and(|path| path.starts_with(|c: char| !c.is_whitespace()));
        let is_email = before.len() < at
            && !before.ends_with(['/', '@'])
            && !host.is_empty()
            && top.len() >= 2
            && top.bytes().all(|byte| byte.is_ascii_alphabetic())
            && !is_scale
            && !has_path;
        is_email.then_some(before.len()..at + 1 + domain.len())
    })
}

/// The first bare web address in `text`, without the punctuation of the sentence around it.
fn find_address(text: &str) -> Option<Range<usize>> {
    let start = memchr::memchr2_iter(b'h', b'w', text.as_bytes()).find(|&at| {
        let mut starts = ["https://", "http://", "www."].iter();
        let host = starts.find_map(|start| text[at..].strip_prefix(start));
        host.is_some_and(|host| host.starts_with(|c: char| c.is_alphanumeric() || c == '['))
            && !text[..at].ends_with(char::is_alphanumeric)
    })?;
    let word =
        text[start..].split(|c: char| c.is_whitespace() || c.is_control() || c == '<').next()?;
    let mut unopened = word.matches(')').count().saturating_sub(word.matches('(').count());
    let is_punctuation = |c| match c {
        ')' if unopened > 0 => {
            unopened -= 1;
            true
        }
        _ => ".,:;!?'\"".contains(c),
    };
    Some(start..start + word.trim_end_matches(is_punctuation).len())
}
