//! Filters for HTML, URLs and Base64.

use base64::Engine;
use base64::engine::GeneralPurpose;
use base64::engine::general_purpose::{STANDARD, URL_SAFE};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::pieces::{ANYWHERE, BETWEEN_TRIPLES, OUTSIDE_ENTITIES, OUTSIDE_URL_ESCAPES};
use super::{Call, Filter, async_filter, in_pieces, on_text};
use crate::template::liquid::{Budget, Error, Result, Value};

pub const FILTERS: &[Filter] = &[
    on_text("base64_decode", (0, 0), |input, _| decode_base64(&input.text()?)),
    in_pieces("base64_encode", BETWEEN_TRIPLES, |input, _| encode_base64(&input, &STANDARD)),
    on_text("base64_url_safe_decode", (0, 0), |input, _| {
        decode_base64(&to_standard_base64(&input.text()?))
    }),
    in_pieces("base64_url_safe_encode", BETWEEN_TRIPLES, |input, _| {
        encode_base64(&input, &URL_SAFE)
    }),
    in_pieces("escape", ANYWHERE, |input, _| {
        unless_nil(&input, |text| Ok(escape_html(text, false)))
    }),
    in_pieces("escape_once", OUTSIDE_ENTITIES, |input, _| {
        Ok(escape_html(&input.text()?, true).into())
    }),
    in_pieces("h", ANYWHERE, |input, _| unless_nil(&input, |text| Ok(escape_html(text, false)))),
    async_filter("strip_html", (0, 0), |input, call| Box::pin(strip_html(input, call))),
    in_pieces("unescape", OUTSIDE_ENTITIES, |input, _| Ok(unescape_html(&input.text()?).into())),
    in_pieces("url_decode", OUTSIDE_URL_ESCAPES, |input, _| unless_nil(&input, decode_url)),
    in_pieces("url_encode", ANYWHERE, |input, _| unless_nil(&input, |text| Ok(encode_url(text)))),
];

/// `&amp;` is last so that `unescape` undoes one level only.
const ENTITIES: [(&str, &str); 6] = [
    ("<", "&lt;"),
    (">", "&gt;"),
    ("\"", "&quot;"),
    ("\"", "&#34;"),
    ("'", "&#39;"),
    ("&", "&amp;"),
];

/// The space is spared here because it becomes `+`.
const URL_ENCODED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b' ').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

fn unless_nil(input: &Value, change: fn(&str) -> Result<String>) -> Result<Value> {
    if input.is_nil() { Ok(Value::Nil) } else { change(&input.text()?).map(Value::from) }
}

fn escape_html(text: &str, spares_entities: bool) -> String {
    let mut out = String::with_capacity(text.len() + 16);
    let mut copied = 0;
    for (at, special) in text.match_indices(['<', '>', '"', '\'', '&']) {
        if !(spares_entities && starts_with_entity(&text[at..])) {
            out.push_str(&text[copied..at]);
            out.extend(
                ENTITIES.iter().find(|(plain, _)| *plain == special).map(|(_, entity)| *entity),
            );
            copied = at + 1;
        }
    }
    out + &text[copied..]
}

fn starts_with_entity(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('&') else { return false };
    let (name, after) = match rest.strip_prefix('#') {
        Some(number) => (number, number.trim_start_matches(|c: char| c.is_ascii_digit())),
        None => (rest, rest.trim_start_matches(|c: char| c.is_ascii_alphabetic())),
    };
    after.len() < name.len() && after.starts_with(';')
}

fn unescape_html(text: &str) -> String {
    ENTITIES.iter().fold(text.to_owned(), |text, (plain, entity)| text.replace(entity, plain))
}

async fn strip_html(input: Value, call: &Call<'_>) -> Result<Value> {
    let input = input.into_printable(call.budget).await?;
    let blocks = vec![("<script", "</script>"), ("<!--", "-->"), ("<style", "</style>")];
    let text = remove_spans(&input.text()?, blocks, call.budget).await?;
    remove_spans(&text, vec![("<", ">")], call.budget).await.map(Value::from)
}

/// Removes each stretch from an opener, which starts with `<`, to its closer.
async fn remove_spans(
    text: &str,
    mut delimiters: Vec<(&str, &str)>,
    budget: &Budget,
) -> Result<String> {
    budget.reserve(text.len())?;
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find('<') {
        budget.tick(1).await?;
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        if let Some(index) = delimiters.iter().position(|(opener, _)| rest.starts_with(opener)) {
            let (opener, closer) = delimiters[index];
            if let Some((_, after)) = rest[opener.len()..].split_once(closer) {
                rest = after;
                continue;
            }
            // It closes nowhere further on; searching again for each opener would take quadratic time.
            delimiters.remove(index);
        }
        out.push('<');
        rest = &rest[1..];
    }
    Ok(out + rest)
}

fn encode_url(text: &str) -> String {
    utf8_percent_encode(text, URL_ENCODED).to_string().replace(' ', "+")
}

fn decode_url(text: &str) -> Result<String> {
    into_text(percent_decode_str(&text.replace('+', " ")).collect())
}

fn encode_base64(input: &Value, alphabet: &GeneralPurpose) -> Result<Value> {
    Ok(alphabet.encode(input.text()?.as_bytes()).into())
}

fn decode_base64(text: &str) -> Result<Value> {
    let bytes = STANDARD.decode(text).map_err(|_| Error::new("the input is not valid Base64"))?;
    into_text(bytes).map(Value::from)
}

/// The URL-safe form may leave its padding out.
fn to_standard_base64(text: &str) -> String {
    let padding = if text.ends_with('=') { 0 } else { text.len().next_multiple_of(4) - text.len() };
    text.replace('-', "+").replace('_', "/") + &"=".repeat(padding)
}

fn into_text(bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes).map_err(|_| Error::new("the decoded bytes are not UTF-8 text"))
}
