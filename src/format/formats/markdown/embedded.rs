//! Images embedded as `data:` URLs. Each is shown as one word, so its data does not count towards a
//! chunk's length, and a line that holds one is never split.

use std::borrow::Cow;

const MARK: &[u8] = b";base64,";
const MIN_BYTES: usize = 1 << 10;
/// The most data that is left out of one chunk.
const MAX_BYTES: usize = 16 << 20;

/// Bytes with their embedded data left out.
pub struct ElidedBytes<'a> {
    pub bytes: Cow<'a, [u8]>,
    /// Each offset in those bytes at which some are left out, and how many.
    omissions: Vec<(usize, usize)>,
}

impl ElidedBytes<'_> {
    /// Takes at most `len` bytes from the start of `source`, not counting embedded data.
    pub fn new(source: &[u8], len: usize) -> ElidedBytes<'_> {
        let (mut kept, mut omissions) = (Vec::new(), Vec::new());
        let (mut copied, mut searched, mut omitted) = (0, 0, 0);
        let end = |omitted: usize| source.len().min(len + omitted);
        while let Some(at) =
            (source.get(searched..end(omitted))).and_then(|rest| memchr::memmem::find(rest, MARK))
        {
            let start = searched + at + MARK.len();
            let is_digit = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+/=".contains(byte);
            let data =
                source[start..].iter().take(MAX_BYTES - omitted).take_while(is_digit).count();
            searched = start + data;
            if data >= MIN_BYTES {
                kept.extend(&source[copied..start]);
                omissions.push((kept.len(), data));
                copied = searched;
                omitted += data;
            }
        }
        let rest = &source[copied..end(omitted)];
        let bytes = if omissions.is_empty() { rest.into() } else { [&kept, rest].concat().into() };
        ElidedBytes { bytes, omissions }
    }

    pub fn offset_in_source(&self, offset: usize) -> usize {
        let before = self.omissions.iter().take_while(|&&(at, _)| at < offset);
        offset + before.map(|(_, len)| len).sum::<usize>()
    }
}

/// Replaces the first embedded data in `text`, and all that follows it, with an ellipsis.
pub fn elide_data(text: &str) -> Cow<'_, str> {
    match memchr::memmem::find(text.as_bytes(), MARK) {
        Some(at) => format!("{}…", &text[..at]).into(),
        None => text.into(),
    }
}
