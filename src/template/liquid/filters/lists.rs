//! Filters on lists. Nested arrays are flattened first, and a lone value is a list of one.

use std::cmp::Ordering;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Call, Filter, filter};
use crate::template::liquid::value::{Fingerprints, Markup, Number, Operation, position};
use crate::template::liquid::{Error, Result, Value};

pub const FILTERS: &[Filter] = &[
    filter("compact", (0, 1), compact),
    filter("concat", (1, 1), concat),
    filter("find", (1, 2), |input, call| {
        search(&input, call, |found| found.map_or(Value::Nil, |(_, item)| item))
    }),
    filter("find_index", (1, 2), |input, call| {
        search(&input, call, |found| found.map_or(Value::Nil, |(at, _)| at.into()))
    }),
    filter("has", (1, 2), |input, call| search(&input, call, |found| Value::Bool(found.is_some()))),
    filter("join", (0, 1), join),
    filter("map", (1, 1), map),
    filter("reject", (1, 2), |input, call| select(&input, call, false)),
    filter("reverse", (0, 0), |input, call| {
        Ok(input.flatten(call.limits)?.into_iter().rev().collect::<Vec<_>>().into())
    }),
    filter("sort", (0, 1), |input, call| sort(&input, call, Ok)),
    filter("sort_natural", (0, 1), |input, call| sort(&input, call, fold_case)),
    filter("sum", (0, 1), sum),
    filter("uniq", (0, 1), uniq),
    filter("where", (1, 2), |input, call| select(&input, call, true)),
];

/// Ruby's `item[key]`: a text gives the key if it contains it, and an integer one of its bits.
/// An item that cannot be indexed gives `None`, upon which most filters give nil.
fn property(item: &Value, key: &Value) -> Result<Option<Value>> {
    Ok(Some(match (item, item.as_str(), key) {
        (Value::Object(_), _, _) => item.index(key)?.unwrap_or_default(),
        (_, Some(text), Value::Int(index)) => {
            let character =
                position(*index, text.chars().count()).and_then(|index| text.chars().nth(index));
            character.map_or(Value::Nil, |character| character.to_string().into())
        }
        (_, Some(text), _) => {
            let part = key.text()?;
            if text.contains(&*part) { (*part).into() } else { Value::Nil }
        }
        (Value::Int(bits), _, Value::Int(index)) => {
            Value::Int(if *index < 0 { 0 } else { (bits >> index.min(&63)) & 1 })
        }
        (Value::Int(_), _, _) => {
            return Err(Error::new(format!(
                "cannot select the property {} of a number",
                key.inspect()?
            )));
        }
        _ => return Ok(None),
    }))
}

/// Each item with what it is judged by: the property that the first argument names, or else itself.
fn keyed(input: &Value, call: &Call) -> Result<Option<Vec<(Value, Value)>>> {
    let pair = |item: Value| match call.optional(0) {
        Some(name) => Ok(property(&item, name)?.map(|key| (key, item))),
        None => Ok(Some((item.clone(), item))),
    };
    input.flatten(call.limits)?.into_iter().map(pair).collect()
}

/// Whether the item's property equals the second argument or, without one, is truthy.
fn matches(item: &Value, call: &Call) -> Result<Option<bool>> {
    let Some(value) = property(item, &call.arguments[0])? else { return Ok(None) };
    call.optional(1).map_or(Ok(value.is_truthy()), |wanted| value.equals(wanted)).map(Some)
}

fn select(input: &Value, call: &Call, wanted: bool) -> Result<Value> {
    let mut kept = Vec::new();
    for item in input.flatten(call.limits)? {
        match matches(&item, call)? {
            None => return Ok(Value::Nil),
            Some(outcome) => kept.extend((outcome == wanted).then_some(item)),
        }
    }
    Ok(kept.into())
}

fn search(
    input: &Value,
    call: &Call,
    answer: fn(Option<(usize, Value)>) -> Value,
) -> Result<Value> {
    for (index, item) in input.flatten(call.limits)?.into_iter().enumerate() {
        match matches(&item, call)? {
            None => return Ok(Value::Nil),
            Some(true) => return Ok(answer(Some((index, item)))),
            Some(false) => {}
        }
    }
    Ok(answer(None))
}

fn compact(input: Value, call: &Call) -> Result<Value> {
    let Some(pairs) = keyed(&input, call)? else { return Ok(Value::Nil) };
    Ok(pairs
        .into_iter()
        .filter(|(key, _)| !key.is_nil())
        .map(|(_, item)| item)
        .collect::<Vec<_>>()
        .into())
}

fn concat(input: Value, call: &Call) -> Result<Value> {
    let argument = &call.arguments[0];
    let more = argument
        .as_array()?
        .ok_or_else(|| Error::new(format!("expected an array, found {}", argument.kind())))?;
    let mut items = input.flatten(call.limits)?;
    call.limits.check_items(items.len().saturating_add(more.len()))?;
    for item in more.iter() {
        items.push(item?);
    }
    Ok(items.into())
}

fn join(input: Value, call: &Call) -> Result<Value> {
    let separator = call.arguments.first().cloned().unwrap_or_else(|| " ".into());
    let items = input.flatten(call.limits)?;
    let mut joined = Markup::default();
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            joined.push_value(&separator)?;
        }
        joined.push_value(item)?;
        call.limits.check_size(joined.text().len())?;
    }
    let has_markup = items.iter().chain([&separator]).any(|part| matches!(part, Value::Markup(_)));
    Ok(if has_markup { Value::Markup(Rc::new(joined)) } else { joined.into_text().into() })
}

fn map(input: Value, call: &Call) -> Result<Value> {
    let items = input.flatten(call.limits)?;
    let values =
        items.iter().map(|item| Ok(property(item, &call.arguments[0])?.unwrap_or_default()));
    Ok(values.collect::<Result<Vec<_>>>()?.into())
}

fn fold_case(key: Value) -> Result<Value> {
    Ok(if key.is_nil() { key } else { key.text()?.to_ascii_lowercase().into() })
}

/// Stable, with nil last.
fn sort(input: &Value, call: &Call, prepare: fn(Value) -> Result<Value>) -> Result<Value> {
    let Some(pairs) = keyed(input, call)? else { return Ok(Value::Nil) };
    let (mut present, mut missing) = (Vec::with_capacity(pairs.len()), Vec::new());
    for (key, item) in pairs {
        if key.is_nil() { missing.push(item) } else { present.push((prepare(key)?, item)) }
    }
    // Checking first leaves the sort with a total order, which it relies on.
    for ((first, _), (key, _)) in present.iter().take(1).cycle().zip(present.iter().skip(1)) {
        if first.natural_order(key).is_none() && !first.equals(key)? {
            return Err(Error::new(format!("cannot order {} and {}", first.kind(), key.kind())));
        }
    }
    present.sort_by(|(a, _), (b, _)| a.natural_order(b).unwrap_or(Ordering::Equal));
    Ok(present.into_iter().map(|(_, item)| item).chain(missing).collect::<Vec<_>>().into())
}

fn sum(input: Value, call: &Call) -> Result<Value> {
    let terms = if call.optional(0).is_some() { map(input, call)? } else { input };
    let add = |total: Number, term: &Value| total.apply(Operation::Add, term.to_number());
    Ok(terms.flatten(call.limits)?.iter().try_fold(Number::Int(0), add)?.into())
}

fn uniq(input: Value, call: &Call) -> Result<Value> {
    let Some(pairs) = keyed(&input, call)? else { return Ok(Value::Nil) };
    let mut seen: FxHashMap<u64, Vec<Value>> = FxHashMap::default();
    let mut fingerprints = Fingerprints::default();
    let mut kept = Vec::new();
    'items: for (key, item) in pairs {
        let alike = seen.entry(fingerprints.of(&key)?).or_default();
        for earlier in alike.iter() {
            if earlier.equals(&key)? {
                continue 'items;
            }
        }
        // NaN equals nothing, so remembering it would only lengthen the search.
        if !matches!(key, Value::Float(float) if float.is_nan()) {
            alike.push(key);
        }
        kept.push(item);
    }
    Ok(kept.into())
}
