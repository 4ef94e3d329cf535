//! Filters on text. Lengths are in characters.

use std::rc::Rc;

use super::{Call, Filter, filter};
use crate::template::liquid::syntax::is_space;
use crate::template::liquid::value::Markup;
use crate::template::liquid::{Result, Value};

pub const FILTERS: &[Filter] = &[
    filter("append", (1, 1), |input, call| concatenate(input, &call.arguments[0])),
    filter("capitalize", (0, 0), capitalize),
    filter("downcase", (0, 0), |input, _| {
        recase(input, str::make_ascii_lowercase, str::to_lowercase)
    }),
    filter("lstrip", (0, 0), |input, _| strip(input, true, false)),
    filter("newline_to_br", (0, 0), |input, _| {
        Ok(replace_newlines(&input.text()?, "<br />\n").into())
    }),
    filter("prepend", (1, 1), |input, call| concatenate(call.arguments[0].clone(), &input)),
    filter("remove", (1, 1), replace),
    filter("remove_first", (1, 1), |input, call| {
        replace_one(&input, call, |text, old| text.find(old))
    }),
    filter("remove_last", (1, 1), |input, call| {
        replace_one(&input, call, |text, old| text.rfind(old))
    }),
    filter("replace", (1, 2), replace),
    filter("replace_first", (1, 2), |input, call| {
        replace_one(&input, call, |text, old| text.find(old))
    }),
    filter("replace_last", (2, 2), |input, call| {
        replace_one(&input, call, |text, old| text.rfind(old))
    }),
    filter("rstrip", (0, 0), |input, _| strip(input, false, true)),
    filter("split", (1, 1), split),
    filter("squish", (0, 0), |input, _| {
        Ok(words(&input.text()?).collect::<Vec<_>>().join(" ").into())
    }),
    filter("strip", (0, 0), |input, _| strip(input, true, true)),
    filter("strip_newlines", (0, 0), |input, _| {
        piecewise(&input, |text| replace_newlines(text, ""))
    }),
    filter("truncate", (0, 2), truncate),
    filter("truncatewords", (0, 2), truncate_words),
    filter("upcase", (0, 0), |input, _| {
        recase(input, str::make_ascii_uppercase, str::to_uppercase)
    }),
];

/// For changes that cannot break markup, so that a capture keeps its own.
fn piecewise(input: &Value, change: fn(&str) -> String) -> Result<Value> {
    match input {
        Value::Markup(markup) => Ok(Value::Markup(Rc::new(markup.map(change)))),
        _ => Ok(change(&input.text()?).into()),
    }
}

/// A text fresh from the data or another filter has no other owner, and can be changed where it is.
fn own_ascii(value: &mut Value) -> Option<&mut String> {
    let Value::Str(text) = value else { return None };
    Rc::get_mut(text).filter(|text| text.is_ascii())
}

fn recase(mut input: Value, in_place: fn(&mut str), change: fn(&str) -> String) -> Result<Value> {
    let Some(text) = own_ascii(&mut input) else { return piecewise(&input, change) };
    in_place(text);
    Ok(input)
}

fn concatenate(head: Value, tail: &Value) -> Result<Value> {
    match (head, tail) {
        (Value::Markup(mut markup), _) => {
            Rc::make_mut(&mut markup).push_value(tail)?;
            Ok(Value::Markup(markup))
        }
        (head, Value::Markup(_)) => {
            let mut markup = Markup::default();
            markup.push_value(&head)?;
            markup.push_value(tail)?;
            Ok(Value::Markup(Rc::new(markup)))
        }
        (Value::Str(mut text), _) => {
            Rc::make_mut(&mut text).push_str(&tail.text()?);
            Ok(Value::Str(text))
        }
        (head, _) => Ok([head.text()?, tail.text()?].concat().into()),
    }
}

fn capitalize(mut input: Value, _: &Call) -> Result<Value> {
    if let Some((first, rest)) = own_ascii(&mut input).and_then(|text| text.split_at_mut_checked(1))
    {
        first.make_ascii_uppercase();
        rest.make_ascii_lowercase();
        return Ok(input);
    }
    let text = input.text()?;
    let mut rest = text.chars();
    let mut out = String::with_capacity(text.len());
    out.extend(rest.next().into_iter().flat_map(char::to_uppercase));
    out.push_str(&rest.as_str().to_lowercase());
    Ok(out.into())
}

fn strip(input: Value, at_start: bool, at_end: bool) -> Result<Value> {
    let text = input.text()?;
    let end = if at_end { text.trim_end_matches(is_space).len() } else { text.len() };
    let start = if at_start { end - text[..end].trim_start_matches(is_space).len() } else { 0 };
    Ok(match &input {
        Value::Markup(markup) => Value::Markup(Rc::new(markup.slice(start..end))),
        _ => text[start..end].into(),
    })
}

fn replace_newlines(text: &str, replacement: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', replacement)
}

fn replace(input: Value, call: &Call) -> Result<Value> {
    let (text, old, new) = (input.text()?, call.text(0)?, call.text(1)?);
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    for (at, _) in text.match_indices(&*old) {
        out.push_str(&text[copied..at]);
        out.push_str(&new);
        call.limits.check_size(out.len())?;
        copied = at + old.len();
    }
    out.push_str(&text[copied..]);
    Ok(out.into())
}

fn replace_one(input: &Value, call: &Call, find: fn(&str, &str) -> Option<usize>) -> Result<Value> {
    let (mut text, old) = (input.text()?.into_owned(), call.text(0)?);
    if let Some(at) = find(&text, &old) {
        text.replace_range(at..at + old.len(), &call.text(1)?);
    }
    Ok(text.into())
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}

/// As in Ruby: a space splits at any run of whitespace, and empty parts at the end are dropped.
fn split(input: Value, call: &Call) -> Result<Value> {
    let (text, separator) = (input.text()?, call.text(0)?);
    let parts = || -> Box<dyn Iterator<Item = &str>> {
        match &*separator {
            " " => Box::new(words(&text)),
            "" => Box::new(text.split_inclusive(|_| true)),
            separator => Box::new(text.split(separator)),
        }
    };
    // Only a text longer than the limit can have more parts.
    if text.len() >= call.limits.loop_turns {
        call.limits.check_items(parts().take(call.limits.loop_turns.saturating_add(1)).count())?;
    }
    let mut items: Vec<Value> = parts().map(Value::from).collect();
    while items.pop_if(|last| last.as_str() == Some("")).is_some() {}
    Ok(items.into())
}

fn truncate(input: Value, call: &Call) -> Result<Value> {
    if input.is_nil() {
        return Ok(input);
    }
    let (text, length, ending) = (input.text()?, call.integer_or(0, 50)?, call.text_or(1, "...")?);
    let offset_of = |count: usize| text.char_indices().nth(count).map(|(at, _)| at);
    let kept = match usize::try_from(length) {
        Ok(length) if offset_of(length).is_none() => {
            return Ok(if input.as_str().is_some() { input.clone() } else { (*text).into() });
        }
        length => length.unwrap_or(0).saturating_sub(ending.chars().count()),
    };
    Ok([&text[..offset_of(kept).unwrap_or(0)], &ending].concat().into())
}

fn truncate_words(input: Value, call: &Call) -> Result<Value> {
    if input.is_nil() {
        return Ok(input);
    }
    let text = input.text()?;
    let count = usize::try_from(call.integer_or(0, 15)?).unwrap_or(0).max(1);
    let mut rest = words(&text);
    let kept: Vec<_> = rest.by_ref().take(count).collect();
    // Ruby counts whitespace after the last word kept as something cut off.
    let is_cut = kept.len() == count && (rest.next().is_some() || text.ends_with(is_space));
    Ok(if is_cut { kept.join(" ") + &call.text_or(1, "...")? } else { text.to_string() }.into())
}
