//! Attribute lists after a heading, a span or a paragraph: `{ #name .class key=value }`.

const MAX_BYTES: usize = 1 << 10;

/// An attribute list. Only its `id` matters on a terminal.
pub struct Attributes<'a> {
    /// Its length in the source, with the braces.
    pub len: usize,
    pub id: Option<&'a str>,
    /// Whether it could be nothing else. `{a=1}` could be part of a sentence.
    pub is_unmistakable: bool,
}

impl<'a> Attributes<'a> {
    /// Parses the list that starts `text`.
    pub fn parse(text: &'a str) -> Option<Attributes<'a>> {
        let rest = text.strip_prefix('{')?;
        let inside = &rest[..rest.bytes().take(MAX_BYTES).position(|byte| byte == b'}')?];
        let mut attributes = Attributes {
            len: inside.len() + 2,
            id: None,
            is_unmistakable: inside.starts_with(':'),
        };
        // MDX reads braces as code, so Docusaurus also takes an id in a comment.
        let comment = inside.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/"));
        let mut rest = comment.unwrap_or(inside.trim_start_matches(':')).trim_matches(' ');
        if rest.is_empty() || rest.contains('\n') {
            return None;
        }
        while !rest.is_empty() {
            rest = attributes.read_one(rest)?.trim_start_matches(' ');
        }
        Some(attributes)
    }

    /// Finds the list that ends `line`, and its offset.
    pub fn ending(line: &'a str) -> Option<(usize, Attributes<'a>)> {
        let start = line.strip_suffix('}')?.rfind('{')?;
        let attributes = Attributes::parse(&line[start..])?;
        let is_last = start + attributes.len == line.len();
        (is_last && attributes.is_unmistakable).then_some((start, attributes))
    }

    /// Reads the attribute that starts `text`, and returns what follows it.
    fn read_one(&mut self, text: &'a str) -> Option<&'a str> {
        let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
        if let Some(id) = word.strip_prefix('#').filter(|id| !id.is_empty()) {
            self.id = Some(id);
            self.is_unmistakable = true;
            return Some(rest);
        }
        if word.strip_prefix('.').is_some_and(|class| class.starts_with(char::is_alphabetic)) {
            self.is_unmistakable = true;
            return Some(rest);
        }
        let (key, after) = text.split_once('=')?;
        if key.is_empty() || !key.chars().all(|c| c.is_ascii_alphanumeric() || "-_:".contains(c)) {
            return None;
        }
        let (value, rest) = match after.chars().next()? {
            quote @ ('"' | '\'') => after[1..].split_once(quote)?,
            _ => after.split_once(' ').unwrap_or((after, "")),
        };
        if key == "id" {
            self.id = Some(value);
        }
        self.is_unmistakable |= matches!(key, "id" | "class" | "style") || key.starts_with("data-");
        Some(rest)
    }
}
