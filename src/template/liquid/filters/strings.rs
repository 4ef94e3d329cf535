//! Filters on text. Lengths are in characters.

use std::rc::Rc;

use super::pieces::{ANYWHERE, AWAY_FROM_SIGMA, OUTSIDE_LINE_ENDS};
use super::{Call, Filter, async_filter, in_pieces, on_text};
use crate::template::liquid::syntax::is_space;
use crate::template::liquid::value::Markup;
use crate::template::liquid::{Result, Value};

pub const FILTERS: &[Filter] = &[
    on_text("append", (1, 1), |input, call| concatenate(input, &call.arguments[0], call)),
    on_text("capitalize", (0, 0), capitalize),
    in_pieces("downcase", AWAY_FROM_SIGMA, |input, call| {
        recase(input, call, str::make_ascii_lowercase, str::to_lowercase)
    }),
    on_text("lstrip", (0, 0), |input, call| strip(input, call, true, false)),
    in_pieces("newline_to_br", OUTSIDE_LINE_ENDS, |input, _| {
        Ok(replace_newlines(&input.text()?, "<br />\n").into())
    }),
    on_text("prepend", (1, 1), |input, call| concatenate(call.arguments[0].clone(), &input, call)),
    async_filter("remove", (1, 1), |input, call| Box::pin(replace(input, call))),
    on_text("remove_first", (1, 1), |input, call| {
        replace_one(&input, call, |text, old| text.find(old))
    }),
    on_text("remove_last", (1, 1), |input, call| {
        replace_one(&input, call, |text, old| text.rfind(old))
    }),
    async_filter("replace", (1, 2), |input, call| Box::pin(replace(input, call))),
    on_text("replace_first", (1, 2), |input, call| {
        replace_one(&input, call, |text, old| text.find(old))
    }),
    on_text("replace_last", (2, 2), |input, call| {
        replace_one(&input, call, |text, old| text.rfind(old))
    }),
    on_text("rstrip", (0, 0), |input, call| strip(input, call, false, true)),
    async_filter("split", (1, 1), |input, call| Box::pin(split(input, call))),
    async_filter("squish", (0, 0), |input, call| Box::pin(squish(input, call))),
    on_text("strip", (0, 0), |input, call| strip(input, call, true, true)),
    in_pieces("strip_newlines", OUTSIDE_LINE_ENDS, |input, call| {
        piecewise(&input, call, |text| replace_newlines(text, ""))
    }),
    on_text("truncate", (0, 2), truncate),
    async_filter("truncatewords", (0, 2), |input, call| Box::pin(truncate_words(input, call))),
    in_pieces("upcase", ANYWHERE, |input, call| {
        recase(input, call, str::make_ascii_uppercase, str::to_uppercase)
    }),
];

/// For changes that cannot break markup, so that a capture keeps its own.
fn piecewise(input: &Value, call: &Call, change: fn(&str) -> String) -> Result<Value> {
    match input {
        Value::Markup(markup) => Ok(markup.map(change, call.budget)?.into_value(true)),
        _ => Ok(change(&input.text()?).into()),
    }
}

/// A text fresh from the data or another filter has no other owner, and can be changed where it is.
fn own_ascii(value: &mut Value) -> Option<&mut str> {
    let Value::Str(text) = value else { return None };
    Rc::get_mut(text)?.as_own_ascii()
}

fn recase(
    mut input: Value,
    call: &Call,
    in_place: fn(&mut str),
    change: fn(&str) -> String,
) -> Result<Value> {
    let Some(text) = own_ascii(&mut input) else { return piecewise(&input, call, change) };
    in_place(text);
    Ok(input)
}

fn concatenate(mut head: Value, tail: &Value, call: &Call) -> Result<Value> {
    call.budget.limits.check_size(head.text_length() + tail.text_length())?;
    if let (Value::Str(text), Value::Str(tail)) = (&mut head, tail)
        && let Some(text) = Rc::get_mut(text)
    {
        return text.join(tail, call.budget).map(|()| head);
    }
    let has_markup = matches!(head, Value::Markup(_)) || matches!(tail, Value::Markup(_));
    let mut joined = Markup::default();
    joined.push_value(&head, has_markup, call.budget)?;
    joined.push_value(tail, has_markup, call.budget)?;
    Ok(joined.into_value(has_markup))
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

fn strip(input: Value, call: &Call, at_start: bool, at_end: bool) -> Result<Value> {
    let text = input.text()?;
    let end = if at_end { text.trim_end_matches(is_space).len() } else { text.len() };
    let start = if at_start { end - text[..end].trim_start_matches(is_space).len() } else { 0 };
    Ok(match &input {
        Value::Str(_) | Value::Markup(_) if end - start == text.len() => input.clone(),
        Value::Markup(markup) => markup.slice(start..end, call.budget)?.into_value(true),
        _ => text[start..end].into(),
    })
}

fn replace_newlines(text: &str, replacement: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', replacement)
}

async fn replace(input: Value, call: &Call<'_>) -> Result<Value> {
    let input = input.into_printable(call.budget).await?;
    let (text, old, new) = (input.text()?, call.text(0)?, call.text(1)?);
    let mut out = String::new();
    call.budget.grow_text(&mut out, text.len())?;
    let mut copied = 0;
    for (at, _) in text.match_indices(&*old) {
        call.budget.tick(1).await?;
        call.push(&mut out, &text[copied..at])?;
        call.push(&mut out, &new)?;
        copied = at + old.len();
    }
    call.push(&mut out, &text[copied..])?;
    Ok(out.into())
}

fn replace_one(input: &Value, call: &Call, find: fn(&str, &str) -> Option<usize>) -> Result<Value> {
    let (text, old) = (input.text()?, call.text(0)?);
    let Some(at) = find(&text, &old) else { return Ok((*text).into()) };
    let parts = [&text[..at], &call.text(1)?, &text[at + old.len()..]];
    call.budget.reserve(parts.iter().map(|part| part.len()).sum())?;
    Ok(parts.concat().into())
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}

/// The words with one space between them, and how many they are.
async fn join_words(words: impl Iterator<Item = &str>, call: &Call<'_>) -> Result<(String, usize)> {
    let (mut out, mut count) = (String::new(), 0);
    for word in words {
        call.budget.tick(1).await?;
        call.budget.push_str(&mut out, if count == 0 { "" } else { " " })?;
        call.budget.push_str(&mut out, word)?;
        count += 1;
    }
    Ok((out, count))
}

async fn squish(input: Value, call: &Call<'_>) -> Result<Value> {
    let input = input.into_printable(call.budget).await?;
    Ok(join_words(words(&input.text()?), call).await?.0.into())
}

/// As in Ruby: a space splits at any run of whitespace, and empty parts at the end are dropped.
async fn split(input: Value, call: &Call<'_>) -> Result<Value> {
    let input = input.into_printable(call.budget).await?;
    let (text, separator) = (input.text()?, call.text(0)?);
    let parts: Box<dyn Iterator<Item = &str>> = match &*separator {
        " " => Box::new(words(&text)),
        "" => Box::new(text.split_inclusive(|_| true)),
        separator => Box::new(text.split(separator)),
    };
    let mut items = Vec::new();
    for part in parts {
        call.budget.tick(1).await?;
        call.budget.limits.check_items(items.len() + 1)?;
        call.budget.reserve(part.len())?;
        call.budget.push(&mut items, Value::from(part))?;
    }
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
    call.budget.reserve(ending.len())?;
    Ok([&text[..offset_of(kept).unwrap_or(0)], &ending].concat().into())
}

async fn truncate_words(input: Value, call: &Call<'_>) -> Result<Value> {
    if input.is_nil() {
        return Ok(input);
    }
    let input = input.into_printable(call.budget).await?;
    let text = input.text()?;
    let count = usize::try_from(call.integer_or(0, 15)?).unwrap_or(0).max(1);
    let mut rest = words(&text);
    let (mut out, kept) = join_words(rest.by_ref().take(count), call).await?;
    // Ruby counts whitespace after the last word kept as something cut off.
    if kept == count && (rest.next().is_some() || text.ends_with(is_space)) {
        call.push(&mut out, &call.text_or(1, "...")?)?;
    } else {
        out.clear();
        call.push(&mut out, &text)?;
    }
    Ok(out.into())
}
