//! Field names in the syntax that the status line shows for JSON, such as `.items[0]["a b"]`.

/// The keys and indexes of such a path, joined by dots. `None` if `name` has no such syntax.
pub fn dotted(name: &str) -> Option<String> {
    if !name.starts_with('.') && !name.contains('[') {
        return None;
    }
    let mut steps = Vec::new();
    let mut rest = name;
    while !rest.is_empty() {
        rest = rest.strip_prefix('.').unwrap_or(rest);
        let (step, after) = if let Some(quoted) = rest.strip_prefix("[\"") {
            quoted.split_once("\"]")?
        } else if let Some(index) = rest.strip_prefix('[') {
            index.split_once(']')?
        } else {
            rest.split_at(rest.find(['.', '[']).unwrap_or(rest.len()))
        };
        steps.push(step);
        rest = after;
    }
    Some(steps.join("."))
}
