//! One line of JSON as a flat list of fields, which borrow its text.

use std::borrow::Cow;
use std::sync::LazyLock;

use crate::format::formats::json::{MAX_DEPTH, is_scalar, word_len};
use crate::text::scan;

/// What stands before a record, such as a container's name, is no longer than this.
const MAX_PREFIX_BYTES: usize = 256;

/// The keys of an array's elements. A longer array is always one value.
static INDEXES: LazyLock<[String; 100]> =
    LazyLock::new(|| std::array::from_fn(|index| index.to_string()));

/// A key or a value, as the line has it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Text<'a> {
    /// As written, but for a string's quotes.
    pub raw: &'a str,
    pub is_escaped: bool,
}

/// What a member's value is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MemberKind {
    String,
    /// One that has fields, or an array that is taken apart. They follow it in the list.
    Object,
    Other,
}

/// A key with its value, at any depth of an object.
#[derive(Clone, Copy, Debug)]
pub struct Member<'a> {
    pub key: Text<'a>,
    pub value: Text<'a>,
    pub kind: MemberKind,
    pub parent: Option<usize>,
    /// The index after its last descendant.
    pub end: usize,
}

/// The JSON object on one line. It is refilled for each line, so that its memory is reused.
#[derive(Default)]
pub struct JsonObject<'a> {
    /// The text before the object, such as a container's name.
    pub prefix: &'a str,
    pub fields: Vec<Member<'a>>,
    line: &'a str,
    at: usize,
}

impl<'a> Text<'a> {
    /// Escapes of controls stay as they are written, but for line ends and tabs.
    #[inline]
    pub fn decoded(self) -> Cow<'a, str> {
        if !self.is_escaped {
            return self.raw.into();
        }
        let mut text = String::with_capacity(self.raw.len());
        self.decode_into(&mut text);
        text.into()
    }

    pub fn decode_into(self, text: &mut String) {
        let mut rest = self.raw;
        while let Some(at) = scan::find_any(rest.as_bytes(), b"\\") {
            text.push_str(&rest[..at]);
            rest = &rest[at..];
            let (letter, len) = match rest.as_bytes()[1..] {
                [b'n', ..] => ('\n', 2),
                [b'r', b'\\', b'n', ..] => ('\n', 4),
                [b't', ..] => ('\t', 2),
                [sign @ (b'"' | b'\\' | b'/'), ..] => (sign.into(), 2),
                _ => unicode_escape(rest).unwrap_or(('\\', 1)),
            };
            text.push(letter);
            rest = &rest[len..];
        }
        text.push_str(rest);
    }
}

/// Whether a value takes rows of its own.
pub fn has_lines(value: &str) -> bool {
    value.trim_end_matches('\n').contains('\n')
}

/// The length of the number, `true`, `false` or `null` that starts `bytes`.
#[inline(always)]
pub fn scalar_len(bytes: &[u8]) -> Option<usize> {
    let count_digits =
        |from: usize| bytes[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let whole = count_digits(0);
    if whole == 1 || whole > 1 && bytes[0] != b'0' {
        let mut len = whole;
        if let [b'.', b'0'..=b'9', ..] = bytes[len..] {
            len += 1 + count_digits(len + 1);
        }
        if let [b',' | b'}', ..] = bytes[len..] {
            return Some(len);
        }
    }
    let word = &bytes[..word_len(bytes)];
    // Python writes these three.
    (is_scalar(word) || matches!(word, b"NaN" | b"Infinity" | b"-Infinity")).then_some(word.len())
}

fn unicode_escape(text: &str) -> Option<(char, usize)> {
    let unit = |at: usize| {
        let digits = text.get(at..at + 6)?.strip_prefix("\\u").filter(|d| !d.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let letter = char::decode_utf16([unit(0)?].into_iter().chain(unit(6))).next()?.ok()?;
    (!letter.is_control() || "\n\t".contains(letter)).then_some((letter, 6 * letter.len_utf16()))
}

impl<'a> JsonObject<'a> {
    /// Reads `line`, and returns whether it is an object, with nothing after it and at most a prefix before it.
    /// If it is cut off, the fields before the cut are there.
    pub fn read(&mut self, line: &'a str) -> bool {
        let bytes = line.as_bytes();
        let start = memchr::memchr(b'{', &bytes[..bytes.len().min(MAX_PREFIX_BYTES)]);
        self.fields.clear();
        let Some(start) = start else { return false };
        self.prefix = &line[..start];
        self.line = line;
        self.at = start;
        self.object(None, 1).is_some() && self.peek().is_none() && !self.fields.is_empty()
    }

    /// The members of an object, or with `None` those at the top, with their indexes.
    #[inline]
    pub fn children(&self, parent: Option<usize>) -> impl Iterator<Item = (usize, &Member<'a>)> {
        let fields = &self.fields[..parent.map_or(self.fields.len(), |at| self.fields[at].end)];
        let mut next = parent.map_or(0, |at| at + 1);
        std::iter::from_fn(move || {
            let field = fields.get(next)?;
            Some((std::mem::replace(&mut next, field.end), field))
        })
    }

    /// Whether the keys that lead to a field, joined by dots, are `path`.
    pub fn is_named(&self, index: usize, path: &str) -> bool {
        let field = &self.fields[index];
        match (path.strip_suffix(&*field.key.decoded()), field.parent) {
            (Some(rest), None) => rest.is_empty(),
            (Some(rest), Some(parent)) => {
                rest.strip_suffix('.').is_some_and(|rest| self.is_named(parent, rest))
            }
            (None, _) => false,
        }
    }

    /// Of repeated keys the last counts, as it does for JSON's other readers.
    pub fn find(&self, path: &str) -> Option<usize> {
        (0..self.fields.len()).rfind(|&index| self.is_named(index, path))
    }

    /// The next byte that is no blank.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.line.as_bytes().get(self.at)? {
                b' ' | b'\t' | b'\r' | b'\n' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    fn take(&mut self, sign: u8) -> bool {
        let is_next = self.peek() == Some(sign);
        self.at += usize::from(is_next);
        is_next
    }

    fn object(&mut self, parent: Option<usize>, depth: usize) -> Option<()> {
        self.at += 1;
        if self.take(b'}') {
            return Some(());
        }
        loop {
            self.peek().filter(|&byte| byte == b'"')?;
            let key = self.string()?;
            if !self.take(b':') {
                return None;
            }
            self.field(key, parent, depth)?;
            if !self.take(b',') {
                return self.take(b'}').then_some(());
            }
        }
    }

    #[inline(always)]
    fn field(&mut self, key: Text<'a>, parent: Option<usize>, depth: usize) -> Option<()> {
        let index = self.fields.len();
        let mut field =
            Member { key, value: key, kind: MemberKind::String, parent, end: index + 1 };
        if self.peek()? == b'"' {
            field.value = self.string()?;
            self.fields.push(field);
        } else {
            let start = self.at;
            self.fields.push(field);
            self.value(Some(index), depth)?;
            let raw = &self.line[start..self.at];
            let end = self.fields.len();
            let kind = if end > index + 1 { MemberKind::Object } else { MemberKind::Other };
            self.fields[index] =
                Member { value: Text { raw, is_escaped: false }, kind, end, ..field };
        }
        Some(())
    }

    /// An array is one value, shown as it is written, unless that would flatten a stack trace.
    fn array(&mut self, parent: Option<usize>, depth: usize) -> Option<()> {
        self.at += 1;
        let first = self.fields.len();
        let mut keys = INDEXES.iter();
        let mut has_more = self.peek()? != b']';
        let mut is_short = true;
        while has_more {
            match keys.next() {
                Some(raw) => self.field(Text { raw, is_escaped: false }, parent, depth)?,
                None => {
                    self.value(None, depth)?;
                    is_short = false;
                }
            }
            has_more = self.take(b',');
        }
        let is_tall = |field: &Member| field.value.is_escaped && has_lines(&field.value.decoded());
        if !is_short || !self.fields[first..].iter().any(is_tall) {
            self.fields.truncate(first);
        }
        self.take(b']').then_some(())
    }

    #[inline(always)]
    fn value(&mut self, parent: Option<usize>, depth: usize) -> Option<()> {
        match self.peek()? {
            b'{' | b'[' if depth >= MAX_DEPTH => None,
            b'{' => self.object(parent, depth + 1),
            b'[' => self.array(parent, depth + 1),
            b'"' => self.string().map(drop),
            _ => {
                self.at += scalar_len(&self.line.as_bytes()[self.at..])?;
                Some(())
            }
        }
    }

    #[inline(always)]
    fn string(&mut self) -> Option<Text<'a>> {
        let bytes = self.line.as_bytes();
        let start = self.at + 1;
        let mut at = start;
        let mut is_escaped = false;
        loop {
            at += scan::find_any(bytes.get(at..)?, b"\"\\")?;
            if bytes[at] == b'"' {
                self.at = at + 1;
                return Some(Text { raw: &self.line[start..at], is_escaped });
            }
            at += 2;
            is_escaped = true;
        }
    }
}
