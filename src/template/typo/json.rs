//! JSON data, read and printed as JavaScript would.

use std::borrow::Cow;

use serde_json::{Number, Value};

/// Follows a dotted path. An array has its indexes and `length`.
pub fn lookup<'a>(data: &'a Value, path: &str) -> Option<Cow<'a, Value>> {
    let mut keys = path.split('.');
    let mut value = data;
    while let Some(key) = keys.next() {
        value = match value {
            Value::Object(fields) => fields.get(key)?,
            Value::Array(items) if key == "length" => {
                return keys.next().is_none().then(|| Cow::Owned(items.len().into()));
            }
            // `01` and `+1` parse as numbers, but name no element.
            Value::Array(_) if key != "0" && key.starts_with(['0', '+']) => return None,
            Value::Array(items) => items.get(key.parse::<usize>().ok()?)?,
            _ => return None,
        };
    }
    Some(Cow::Borrowed(value))
}

/// What `[value].join()` gives: null is nothing, and an array is joined by commas.
pub fn text(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Null => "".into(),
        Value::Bool(flag) => flag.to_string().into(),
        Value::Number(number) => number_text(number).into(),
        Value::String(text) => text.into(),
        Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(",").into(),
        Value::Object(_) => "[object Object]".into(),
    }
}

fn number_text(number: &Number) -> String {
    if !number.is_f64() {
        return number.to_string();
    }
    match number.as_f64() {
        None => number.to_string(),
        Some(0.0) => "0".into(),
        Some(float) if float.abs() >= 1e21 => format!("{float:e}").replace('e', "e+"),
        Some(float) if float.abs() < 1e-6 => format!("{float:e}"),
        Some(float) => float.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn prints_as_javascript_does() {
        let value = json!([1.0, -0.0, 2.5, 1.5e21, 1e-7, null, [true, "x"], {}]);
        assert_eq!(text(&value), "1,0,2.5,1.5e+21,1e-7,,true,x,[object Object]");
    }

    #[test]
    fn walks_objects_and_arrays_only() {
        let data = json!({"list": ["p", "q"], "word": "abc"});
        let found = |path| lookup(&data, path).map(Cow::into_owned);
        assert_eq!(found("list.1"), Some(json!("q")));
        assert_eq!(found("list.length"), Some(json!(2)));
        for path in ["list.2", "list.01", "list.+1", "list.length.x", "word.length", "word.0"] {
            assert_eq!(found(path), None, "{path}");
        }
    }
}
