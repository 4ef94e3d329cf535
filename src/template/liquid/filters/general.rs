//! Filters for more than one kind of value.

use super::{Call, Filter, async_filter, filter};
use crate::template::liquid::value::{Items, position};
use crate::template::liquid::{Moment, Result, Value};

pub const FILTERS: &[Filter] = &[
    filter("date", (1, 1), date),
    filter("default", (0, 2), default),
    filter("first", (0, 0), |input, _| Ok(input.first()?.unwrap_or_default())),
    async_filter("json", (0, 0), |input, call| {
        Box::pin(async move { Ok(input.json(call.budget).await?.into()) })
    }),
    filter("last", (0, 0), |input, _| Ok(input.last()?.unwrap_or_default())),
    async_filter("raw", (0, 0), |input, call| Box::pin(raw(input, call))),
    filter("size", (0, 0), |input, _| Ok(input.size()?.unwrap_or(0).into())),
    async_filter("slice", (1, 2), |input, call| Box::pin(slice(input, call))),
];

fn date(input: Value, call: &Call) -> Result<Value> {
    let format = call.text(0)?;
    call.budget.check_headroom(input.text_length())?;
    match Moment::from_value(&input, call.zone)? {
        Some(moment) if !format.is_empty() => Ok(moment.format(&format, call.budget)?.into()),
        _ => Ok(input),
    }
}

fn default(input: Value, call: &Call) -> Result<Value> {
    let allows_false = call.optional(1).is_some_and(|allowed| matches!(allowed, Value::Bool(true)));
    let is_missing = if allows_false { input.is_nil() } else { !input.is_truthy() };
    if is_missing || input.is_empty()? {
        return Ok(call.arguments.first().cloned().unwrap_or_else(|| "".into()));
    }
    Ok(input)
}

/// A capture is left as it is: the values in it stay text.
async fn raw(input: Value, call: &Call<'_>) -> Result<Value> {
    let mark = async |value: Value| -> Result<Value> {
        call.budget.check_headroom(value.text_length())?;
        Ok(match value.into_printable(call.budget).await? {
            value @ (Value::Nil | Value::Markup(_) | Value::Str(_)) => value.into_markup(),
            value => Value::from(value.text()?.into_owned()).into_markup(),
        })
    };
    if !call.escapes {
        return Ok(input);
    }
    if input.as_array()?.is_none() {
        return mark(input).await;
    }
    let (mut items, mut marked) = (Items::new(&input, call.budget)?, Vec::new());
    while let Some(item) = items.next().await? {
        call.budget.push(&mut marked, mark(item).await?)?;
    }
    Ok(marked.into())
}

async fn slice(input: Value, call: &Call<'_>) -> Result<Value> {
    let offset = call.arguments[0].to_integer()?;
    let count =
        call.arguments.get(1).filter(|count| count.is_truthy()).map_or(Ok(1), Value::to_integer)?;
    let count = usize::try_from(count).unwrap_or(0);
    if let Some(list) = input.as_array()? {
        let start = position(offset, list.len()).unwrap_or(usize::MAX);
        let kept = start..start.saturating_add(count).min(list.len());
        call.budget.limits.check_items(kept.len())?;
        let mut items = Vec::new();
        call.budget.grow(&mut items, kept.len())?;
        for index in kept {
            call.budget.tick(1).await?;
            items.push(list.item(index)?);
        }
        return Ok(items.into());
    }
    let input = input.into_printable(call.budget).await?;
    let (text, mut out) = (input.text()?, String::new());
    let length = if offset < 0 { text.chars().count() } else { 0 };
    let rest = after_characters(&text, position(offset, length).unwrap_or(usize::MAX));
    call.push(&mut out, &rest[..rest.len() - after_characters(rest, count).len()])?;
    Ok(out.into())
}

fn after_characters(text: &str, count: usize) -> &str {
    let mut characters = text.chars();
    if count > 0 {
        characters.nth(count - 1);
    }
    characters.as_str()
}
