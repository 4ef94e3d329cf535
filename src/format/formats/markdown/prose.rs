//! Autolinks and emoji shortcodes, which are found in plain text.

use std::ops::Range;

use super::renderer::Renderer;

const MAX_EMOJI_NAME_BYTES: usize = 48;

/// Writes `text`, linking bare URLs and replacing shortcodes. `original` is its Markdown source: what
/// is escaped there is left alone.
pub fn write(mut text: &str, original: &str, out: &mut Renderer) {
    if out.is_in_code() {
        return out.text(text);
    }
    let may_have_emoji = original.contains(':') && !original.contains("\\:");
    let may_link = !out.is_in_link() && find_address(original).is_some();
    let words = |text: &str, out: &mut Renderer| {
        if may_have_emoji { write_with_emoji(text, out) } else { out.text(text) }
    };
    while may_link && let Some(found) = find_address(text) {
        let address = &text[found.clone()];
        let scheme = if address.starts_with("www.") { "http://" } else { "" };
        words(&text[..found.start], out);
        out.open_link(&format!("{scheme}{address}"));
        out.text(address);
        out.close_link();
        text = &text[found.end..];
    }
    words(text, out);
}

pub fn write_with_emoji(mut text: &str, out: &mut Renderer) {
    while let Some((name, emoji)) = find_emoji(text) {
        out.text(&text[..name.start]);
        out.substituted_text(emoji, &text[name.clone()]);
        text = &text[name.end..];
    }
    out.text(text);
}

/// The first shortcode in `text`. It must be a word of its own, unlike in `10:100:45` or
/// `std::x::y`.
fn find_emoji(text: &str) -> Option<(Range<usize>, &'static str)> {
    memchr::memchr_iter(b':', text.as_bytes()).find_map(|start| {
        let rest = &text[start + 1..];
        let len = rest.bytes().take(MAX_EMOJI_NAME_BYTES).position(|byte| byte == b':')?;
        let is_joined = text[..start].ends_with(|c: char| c.is_ascii_alphanumeric() || c == ':')
            || rest[len + 1..].starts_with(|c: char| c.is_ascii_alphanumeric());
        if is_joined {
            return None;
        }
        let emoji = emojis::get_by_shortcode(&rest[..len])?;
        Some((start..start + len + 2, emoji.as_str()))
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
