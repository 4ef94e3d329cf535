//! Filters for more than one kind of value.

use super::{Call, Filter, filter};
use crate::template::liquid::value::position;
use crate::template::liquid::{Moment, Result, Value};

pub const FILTERS: &[Filter] = &[
    filter("date", (1, 1), date),
    filter("default", (0, 2), default),
    filter("first", (0, 0), |input, _| Ok(input.first()?.unwrap_or_default())),
    filter("json", (0, 0), |input, call| Ok(input.json(call.limits)?.into())),
    filter("last", (0, 0), |input, _| Ok(input.last()?.unwrap_or_default())),
    filter("raw", (0, 0), raw),
    filter("size", (0, 0), |input, _| Ok(input.size()?.unwrap_or(0).into())),
    filter("slice", (1, 2), slice),
];

fn date(input: Value, call: &Call) -> Result<Value> {
    let format = call.text(0)?;
    match Moment::of(&input, call.zone)? {
        Some(moment) if !format.is_empty() => Ok(moment.format(&format, call.limits)?.into()),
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
fn raw(input: Value, call: &Call) -> Result<Value> {
    let mark = |value: Value| match value {
        Value::Nil | Value::Markup(_) => Ok(value),
        Value::Str(_) => Ok(value.into_markup()),
        _ => Ok(Value::from(value.text()?.into_owned()).into_markup()),
    };
    match input.as_array()? {
        _ if !call.escapes => Ok(input),
        Some(_) => Ok(input
            .flatten(call.limits)?
            .into_iter()
            .map(mark)
            .collect::<Result<Vec<_>>>()?
            .into()),
        None => mark(input),
    }
}

fn slice(input: Value, call: &Call) -> Result<Value> {
    let offset = call.arguments[0].to_integer()?;
    let count =
        call.arguments.get(1).filter(|count| count.is_truthy()).map_or(Ok(1), Value::to_integer)?;
    let count = usize::try_from(count).unwrap_or(0);
    if let Some(list) = input.as_array()? {
        let start = position(offset, list.len()).unwrap_or(usize::MAX);
        let kept = start..start.saturating_add(count).min(list.len());
        call.limits.check_items(kept.len())?;
        return Ok(kept.map(|index| list.item(index)).collect::<Result<Vec<_>>>()?.into());
    }
    let text = input.text()?;
    let length = if offset < 0 { text.chars().count() } else { 0 };
    let start = position(offset, length).unwrap_or(usize::MAX);
    Ok(text.chars().skip(start).take(count).collect::<String>().into())
}
