//! Values inside an array, which a [`JsonObject`] keeps in one piece.

use super::object::{JsonObject, MemberKind, Text};

/// The value at a path that leads through an array, such as `items.0.name`.
pub fn find<'a>(object: &JsonObject<'a>, path: &str) -> Option<Text<'a>> {
    path.match_indices('.').find_map(|(at, _)| {
        let rest = &path[at + 1..];
        if !rest.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let member = &object.fields[object.find(&path[..at])?];
        if member.kind != MemberKind::Other {
            return None;
        }
        find_in_array(member.value.raw, rest)
    })
}

fn find_in_array<'a>(array: &'a str, path: &str) -> Option<Text<'a>> {
    let (index, rest) = path.split_once('.').unwrap_or((path, ""));
    let element = nth_element(array, index.parse().ok()?)?;
    if rest.is_empty() {
        let string = element.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        let is_escaped = string.is_some_and(|text| text.contains('\\'));
        return Some(Text { raw: string.unwrap_or(element), is_escaped });
    }
    if !element.starts_with('{') {
        return find_in_array(element, rest);
    }
    let mut object = JsonObject::default();
    if !object.read(element) {
        return None;
    }
    object.find(rest).map(|index| object.fields[index].value).or_else(|| find(&object, rest))
}

/// The source of an element. `None` if `array`, which is valid JSON, is no array or is too short.
fn nth_element(array: &str, mut index: usize) -> Option<&str> {
    let inside = array.strip_prefix('[')?.strip_suffix(']')?;
    let mut start = 0;
    let mut depth = 0;
    let mut is_in_string = false;
    let mut bytes = inside.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'"' => is_in_string = !is_in_string,
            _ if is_in_string => {}
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            b',' if depth == 0 && index == 0 => return Some(inside[start..at].trim()),
            b',' if depth == 0 => {
                index -= 1;
                start = at + 1;
            }
            _ => {}
        }
    }
    let last = inside[start..].trim();
    (index == 0 && !last.is_empty()).then_some(last)
}
