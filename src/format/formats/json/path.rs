//! Paths such as `.items[41].name`, as jq and the status line write them.

use super::escapes::unescape;

/// One step of a [`Path`].
#[derive(Clone, Debug, PartialEq)]
pub enum Segment {
    Key(String),
    /// From 0, or back from the end if it is negative.
    Index(i64),
}

/// The way from the top of a document to a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    text: String,
    /// Each segment, and where in the text it starts.
    segments: Vec<(Segment, usize)>,
}

/// The string that starts `text` after its opening quote, and what follows its closing quote.
fn read_string(text: &str) -> Option<(Segment, &str)> {
    let mut is_escaped = false;
    for (at, character) in text.char_indices() {
        if character == '"' && !is_escaped {
            return Some((Segment::Key(unescape(&text[..at])), &text[at + 1..]));
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    None
}

/// The segment that starts `text`, and what follows it.
fn read_segment(text: &str) -> Option<(Segment, &str)> {
    let text = text.strip_prefix('.').unwrap_or(text);
    if let Some(string) = text.strip_prefix("[\"") {
        let (key, rest) = read_string(string)?;
        Some((key, rest.strip_prefix(']')?))
    } else if let Some(number) = text.strip_prefix('[') {
        let (index, rest) = number.split_once(']')?;
        Some((Segment::Index(index.trim().parse().ok()?), rest))
    } else if let Some(string) = text.strip_prefix('"') {
        read_string(string)
    } else {
        let (key, rest) = text.split_at(text.find(['.', '[']).unwrap_or(text.len()));
        (!key.is_empty()).then(|| (Segment::Key(key.into()), rest))
    }
}

impl Path {
    pub fn parse(text: &str) -> Result<Path, String> {
        let text = text.trim();
        if text.is_empty() {
            return Err("Expected a path, such as .items[0].name".into());
        }
        let mut segments = Vec::new();
        let mut rest = if text == "." { "" } else { text };
        while !rest.is_empty() {
            let Some((segment, after)) = read_segment(rest) else {
                return Err(format!("Expected .key, [\"key\"] or [number], not {rest}"));
            };
            segments.push((segment, text.len() - rest.len()));
            rest = after;
        }
        Ok(Path { text: text.into(), segments })
    }

    pub fn segment(&self, index: usize) -> Option<&Segment> {
        self.segments.get(index).map(|(segment, _)| segment)
    }

    /// The path as it was typed, up to the segment at `index`.
    pub fn before(&self, index: usize) -> &str {
        match self.segments.get(index) {
            Some((_, 0)) => ".",
            Some((_, start)) => &self.text[..*start],
            None => &self.text,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn segments(text: &str) -> Vec<Segment> {
        Path::parse(text).unwrap().segments.into_iter().map(|(segment, _)| segment).collect()
    }

    #[test]
    fn reads_the_forms_that_jq_does() {
        let key = |key: &str| Segment::Key(key.into());
        assert_eq!(segments("."), []);
        assert_eq!(segments("a[41].b-c"), [key("a"), Segment::Index(41), key("b-c")]);
        assert_eq!(
            segments(r#".[-1]["a.\"]"]."\u00f6""#),
            [Segment::Index(-1), key("a.\"]"), key("ö")]
        );
        for bad in ["", "..", ".a[", ".a[]", ".a[x]", ".[\"a", ".a."] {
            assert!(Path::parse(bad).is_err(), "{bad}");
        }
    }
}
