//! The typo parser, which splits a template into text, tags and blocks in one pass.

use std::borrow::Cow;
use std::collections::HashMap;

use memchr::{memchr, memchr_iter};

/// A run of text, a tag, or one end of a block.
#[derive(Debug, PartialEq)]
pub struct Token<'a> {
    pub byte_offset: usize,
    /// The token as written, braces included.
    pub source: &'a str,
    pub kind: Kind,
}

/// The kind of a token. Every `Open` has its `Close`, and they nest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Text,
    Tag,
    Open,
    Close,
}

/// One item of a chain: `name` or `name:data`.
pub struct Item<'a> {
    pub name: Cow<'a, str>,
    /// Empty when there is none.
    pub data: Cow<'a, str>,
}

impl<'a> Item<'a> {
    pub fn new(source: &'a str) -> Item<'a> {
        let (name, data) = cut(source, ':');
        Item { name, data }
    }
}

impl<'a> Token<'a> {
    /// A tag's chain of helpers, which may be empty, and its text.
    pub fn chain_and_text(&self) -> (Cow<'a, str>, Cow<'a, str>) {
        let (left, right) = cut(&self.source[2..self.source.len() - 2], ' ');
        if right.is_empty() { (right, left) } else { (left, right) }
    }

    /// The helper that an `Open` or a `Close` names.
    pub fn block_item(&self) -> Item<'a> {
        Item::new(&self.source[2..self.source.len() - 1])
    }
}

/// Cuts at the first `separator` with no backslash before it, and unescapes the others.
fn cut(text: &str, separator: char) -> (Cow<'_, str>, Cow<'_, str>) {
    let bytes = text.as_bytes();
    let is_cut = |&i: &usize| bytes[i] == separator as u8 && (i == 0 || bytes[i - 1] != b'\\');
    let (left, right) = match (0..bytes.len()).find(is_cut) {
        Some(i) => (&text[..i], &text[i + 1..]),
        None => (text, ""),
    };
    if !bytes.contains(&b'\\') {
        return (left.into(), right.into());
    }
    let escaped = format!("\\{separator}");
    let unescape = |side: &str| side.replace(&escaped, &escaped[1..]).into();
    (unescape(left), unescape(right))
}

/// Parses a template. `is_helper` says which names may open a block; any other block stays text.
pub fn parse<E>(
    source: &str,
    is_helper: impl Fn(&str) -> Result<bool, E>,
) -> Result<Vec<Token<'_>>, E> {
    let mut tokens = scan(source);
    pair_blocks(&mut tokens, is_helper)?;
    Ok(tokens)
}

fn scan(source: &str) -> Vec<Token<'_>> {
    let bytes = source.as_bytes();
    let mut tokens = Vec::with_capacity(16);
    let mut push = |start: usize, end: usize, kind| {
        if start < end {
            tokens.push(Token { byte_offset: start, source: &source[start..end], kind });
        }
    };
    let mut text_start = 0;
    // A line with no `}}` left is searched once, however many `{{` it has.
    let mut no_tag_before = 0;
    for start in memchr_iter(b'{', bytes) {
        if start < text_start {
            continue;
        }
        let found = match bytes.get(start + 1) {
            Some(b'{') if start >= no_tag_before => match tag_end(bytes, start + 2) {
                Ok(end) => Some((end, Kind::Tag)),
                Err(line_end) => {
                    no_tag_before = line_end;
                    None
                }
            },
            Some(b'#') => marker_end(bytes, start + 2).map(|end| (end, Kind::Open)),
            Some(b'/') => marker_end(bytes, start + 2).map(|end| (end, Kind::Close)),
            _ => None,
        };
        if let Some((end, kind)) = found {
            push(text_start, start, Kind::Text);
            push(start, end, kind);
            text_start = end;
        }
    }
    push(text_start, bytes.len(), Kind::Text);
    tokens
}

/// JavaScript's line terminators: LF, CR, U+2028 and U+2029.
fn starts_line_end(bytes: &[u8]) -> bool {
    matches!(bytes, [b'\n' | b'\r', ..] | [0xe2, 0x80, 0xa8 | 0xa9, ..])
}

/// The offset after the tag's `}}`, or else where its line ends.
fn tag_end(bytes: &[u8], content_start: usize) -> Result<usize, usize> {
    for i in content_start..bytes.len() {
        match &bytes[i..] {
            [b'}', b'}', ..] if i > content_start => return Ok(i + 2),
            rest if starts_line_end(rest) => return Err(i),
            _ => {}
        }
    }
    Err(bytes.len())
}

/// The offset after the `}` of `{#name}` or `{/name}`.
fn marker_end(bytes: &[u8], content_start: usize) -> Option<usize> {
    let rest = &bytes[content_start..];
    let before_next_brace = &rest[..memchr(b'{', rest).unwrap_or(rest.len())];
    let length = memchr(b'}', before_next_brace)?;
    let is_one_line = !(0..length).any(|i| starts_line_end(&rest[i..]));
    (length > 0 && is_one_line).then_some(content_start + length + 1)
}

/// Gives each `Close` the nearest `Open` of its name, and makes text of all that are left.
fn pair_blocks<E>(
    tokens: &mut [Token],
    is_helper: impl Fn(&str) -> Result<bool, E>,
) -> Result<(), E> {
    let mut unclosed: Vec<(usize, Cow<str>)> = Vec::new();
    // Spares a stray `Close` the search through `unclosed`.
    let mut unclosed_by_name: HashMap<Cow<str>, usize> = HashMap::new();
    for index in 0..tokens.len() {
        let kind = tokens[index].kind;
        if matches!(kind, Kind::Text | Kind::Tag) {
            continue;
        }
        tokens[index].kind = Kind::Text;
        let Item { name, data } = tokens[index].block_item();
        if kind == Kind::Open {
            if is_helper(&name)? {
                *unclosed_by_name.entry(name.clone()).or_default() += 1;
                unclosed.push((index, name));
            }
        } else if data.is_empty() && unclosed_by_name.get(&name).is_some_and(|&count| count > 0) {
            while let Some((open_index, open_name)) = unclosed.pop() {
                let is_partner = open_name == name;
                unclosed_by_name.entry(open_name).and_modify(|count| *count -= 1);
                if is_partner {
                    tokens[open_index].kind = Kind::Open;
                    tokens[index].kind = Kind::Close;
                    break;
                }
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(source: &str) -> Vec<Token<'_>> {
        parse(source, |name| Ok::<_, ()>(name == "a" || name == "b")).unwrap()
    }

    fn of_kind<'a>(source: &'a str, kinds: &[Kind]) -> Vec<&'a str> {
        tokens(source).iter().filter(|t| kinds.contains(&t.kind)).map(|t| t.source).collect()
    }

    fn random_template(rng: &mut fastrand::Rng) -> String {
        let pieces = [
            "{", "}", "{{", "}}", "{#a}", "{/a}", "{#b:1}", "{/b}", "{#c}", "{/c}", "{#", "{/",
            " ", "\\", ":", "|", "\n", "\r", "\u{2028}", "é", "x",
        ];
        (0..rng.usize(..24)).map(|_| pieces[rng.usize(..pieces.len())]).collect()
    }

    #[test]
    fn finds_the_tags_that_a_lazy_pattern_finds() {
        let pattern = regex::Regex::new(r"\{\{[^\n\r\u{2028}\u{2029}]+?\}\}").unwrap();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let source = random_template(&mut rng);
            let wanted: Vec<_> = pattern.find_iter(&source).map(|tag| tag.as_str()).collect();
            assert_eq!(of_kind(&source, &[Kind::Tag]), wanted, "{source:?}");
        }
    }

    #[test]
    fn keeps_all_text_and_balances_blocks() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let source = random_template(&mut rng);
            let (mut joined, mut open) = (String::new(), Vec::new());
            for token in tokens(&source) {
                assert_eq!(token.byte_offset, joined.len());
                joined.push_str(token.source);
                match token.kind {
                    Kind::Open => open.push(token.block_item().name),
                    Kind::Close => assert_eq!(open.pop(), Some(token.block_item().name)),
                    Kind::Text | Kind::Tag => {}
                }
            }
            assert_eq!((&joined, open.len()), (&source, 0));
        }
    }

    #[test]
    fn leaves_unpaired_markers_as_text() {
        let markers = |source| of_kind(source, &[Kind::Open, Kind::Close]).concat();
        assert_eq!(markers("{#a}{#b}{/a}{/b}"), "{#a}{/a}");
        assert_eq!(markers("{#c}{#b:1}{/c}{/b}"), "{#b:1}{/b}");
        assert_eq!(markers("{/a}{#a}{/a:1}"), "");
    }

    #[test]
    fn unescapes_separators() {
        let (chain, text) = tokens(r"{{a\ b:c\:d e\ f g}}")[0].chain_and_text();
        let item = Item::new(&chain);
        assert_eq!([&*item.name, &*item.data, &*text], ["a b", "c:d", "e f g"]);
    }

    #[test]
    fn takes_linear_time_on_markers_that_never_pair() {
        for source in ["{{".repeat(500_000), "{#a}".repeat(200_000) + &"{/b}".repeat(200_000)] {
            assert!(tokens(&source).iter().all(|token| token.kind == Kind::Text));
        }
    }
}
