//! Filters on lists. Nested arrays are flattened first, and a lone value is a list of one.

use std::rc::Rc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::sorting::sort_by_key;
use super::{Call, Filter, async_filter};
use crate::template::liquid::error::shorten;
use crate::template::liquid::value::{
    Array, Fingerprints, Items, Markup, Number, Operation, position,
};
use crate::template::liquid::{Error, Query, Result, Scan, Value};

pub const FILTERS: &[Filter] = &[
    async_filter("compact", (0, 1), |input, call| Box::pin(compact(input, call))),
    async_filter("concat", (1, 1), |input, call| Box::pin(concat(input, call))),
    async_filter("find", (1, 2), |input, call| {
        Box::pin(search(input, call, |found| found.map_or(Value::Nil, |(_, item)| item)))
    }),
    async_filter("find_index", (1, 2), |input, call| {
        Box::pin(search(input, call, |found| found.map_or(Value::Nil, |(at, _)| at.into())))
    }),
    async_filter("has", (1, 2), |input, call| {
        Box::pin(search(input, call, |found| Value::Bool(found.is_some())))
    }),
    async_filter("join", (0, 1), |input, call| Box::pin(join(input, call))),
    async_filter("map", (1, 1), |input, call| Box::pin(map(input, call))),
    async_filter("reject", (1, 2), |input, call| Box::pin(select(input, call, false))),
    async_filter("reverse", (0, 0), |input, call| Box::pin(reverse(input, call))),
    async_filter("sort", (0, 1), |input, call| Box::pin(sort(input, call, false))),
    async_filter("sort_natural", (0, 1), |input, call| Box::pin(sort(input, call, true))),
    async_filter("sum", (0, 1), |input, call| Box::pin(sum(input, call))),
    async_filter("uniq", (0, 1), |input, call| Box::pin(uniq(input, call))),
    async_filter("where", (1, 2), |input, call| Box::pin(select(input, call, true))),
];

/// Ruby's `item[key]`: a text gives the key if it contains it, and an integer one of its bits.
/// An item that cannot be indexed gives `None`, upon which most filters give nil.
#[inline]
fn property(item: &Value, key: &Value, call: &Call) -> Result<Option<Value>> {
    Ok(Some(match (item, item.as_str(), key) {
        (Value::Object(_), _, _) => {
            let value = item.index(key)?.unwrap_or_default();
            call.budget.spend_on_bytes(key.text_length() + value.text_length());
            value
        }
        (_, Some(text), Value::Int(index)) => {
            let character =
                position(*index, text.chars().count()).and_then(|index| text.chars().nth(index));
            character.map_or(Value::Nil, |character| character.to_string().into())
        }
        (_, Some(text), _) => {
            let part = key.text()?;
            call.budget.spend_on_bytes(part.len());
            call.budget.check_headroom(part.len())?;
            if text.contains(&*part) { (*part).into() } else { Value::Nil }
        }
        (Value::Int(bits), _, Value::Int(index)) => {
            Value::Int(if *index < 0 { 0 } else { (bits >> index.min(&63)) & 1 })
        }
        (Value::Int(_), _, _) => {
            return Err(Error::new(format!(
                "cannot select the property {} of a number",
                shorten(&key.inspect()?)
            )));
        }
        _ => return Ok(None),
    }))
}

/// What an item is judged by: the property that the first argument names, or else itself.
fn key_of(item: &Value, call: &Call) -> Result<Option<Value>> {
    call.optional(0).map_or_else(|| Ok(Some(item.clone())), |name| property(item, name, call))
}

/// The answer to a query about the first argument, if the list's host gives it.
async fn scan(input: &Value, query: Query<'_>, call: &Call<'_>) -> Result<Option<Value>> {
    /// A row may have a slow getter, so the batches grow only while they take less than this.
    const BATCH_TIME: Duration = Duration::from_micros(500);
    let (Value::Object(rows), Some(field)) = (input, call.arguments[0].as_str()) else {
        return Ok(None);
    };
    let Some(length) = input.as_array()?.map(|list| list.len()) else { return Ok(None) };
    call.budget.limits.check_items(length)?;
    let mut done = 0;
    let mut so_far = Value::Nil;
    let mut batch = 16;
    while done < length {
        let (start, end) = (Instant::now(), length.min(done + batch));
        match rows.scan(field, query, done..end, so_far)? {
            Scan::Declined => return Ok(None),
            Scan::Done(answer) => return Ok(Some(answer)),
            Scan::Partial(answer) => {
                done = end;
                so_far = answer;
            }
        }
        batch = if start.elapsed() < BATCH_TIME { batch * 4 } else { batch.div_ceil(2) };
        call.budget.tick(batch).await?;
    }
    Ok((length > 0).then_some(so_far))
}

/// Whether the item's property equals the second argument or, without one, is truthy.
#[inline]
async fn matches(item: &Value, call: &Call<'_>) -> Result<Option<bool>> {
    let Some(value) = property(item, &call.arguments[0], call)? else { return Ok(None) };
    let Some(wanted) = call.optional(1) else { return Ok(Some(value.is_truthy())) };
    value.equals(wanted, call.budget).await.map(Some)
}

async fn select(input: Value, call: &Call<'_>, wanted: bool) -> Result<Value> {
    let query = if wanted { Query::Matching } else { Query::Others };
    if let Some(kept) = scan(&input, query(call.optional(1)), call).await? {
        return Ok(kept);
    }
    let (mut items, mut kept) = (Items::new(&input, call.budget)?, Vec::new());
    while let Some(item) = items.next().await? {
        match matches(&item, call).await? {
            None => return Ok(Value::Nil),
            Some(outcome) if outcome == wanted => call.budget.push(&mut kept, item)?,
            Some(_) => {}
        }
    }
    Ok(kept.into())
}

async fn search(
    input: Value,
    call: &Call<'_>,
    answer: fn(Option<(usize, Value)>) -> Value,
) -> Result<Value> {
    if let Some(found) = scan(&input, Query::First(call.optional(1)), call).await? {
        let Value::Int(index) = found else { return Ok(answer(None)) };
        return Ok(answer(input.index(&found)?.map(|item| (index as usize, item))));
    }
    let (mut items, mut index) = (Items::new(&input, call.budget)?, 0);
    while let Some(item) = items.next().await? {
        match matches(&item, call).await? {
            None => return Ok(Value::Nil),
            Some(true) => return Ok(answer(Some((index, item)))),
            Some(false) => index += 1,
        }
    }
    Ok(answer(None))
}

async fn compact(input: Value, call: &Call<'_>) -> Result<Value> {
    let (mut items, mut kept) = (Items::new(&input, call.budget)?, Vec::new());
    while let Some(item) = items.next().await? {
        match key_of(&item, call)? {
            None => return Ok(Value::Nil),
            Some(Value::Nil) => {}
            Some(_) => call.budget.push(&mut kept, item)?,
        }
    }
    Ok(kept.into())
}

async fn concat(input: Value, call: &Call<'_>) -> Result<Value> {
    let argument = &call.arguments[0];
    let more = argument
        .as_array()?
        .ok_or_else(|| Error::new(format!("expected an array, found {}", argument.kind())))?;
    Ok(Value::Array(Rc::new(Array::concatenate(&input, &more, call.budget).await?)))
}

async fn join(input: Value, call: &Call<'_>) -> Result<Value> {
    let separator = call.arguments.first().cloned().unwrap_or_else(|| " ".into());
    let mut has_markup = matches!(separator, Value::Markup(_));
    let (mut items, mut joined) = (Items::new(&input, call.budget)?, Markup::default());
    let mut before = None;
    while let Some(item) = items.next().await? {
        has_markup |= matches!(item, Value::Markup(_));
        let item = item.into_printable(call.budget).await?;
        for part in before.replace(&separator).into_iter().chain([&item]) {
            joined.push_value(part, call.escapes, call.budget)?;
            call.budget.spend_on_bytes(part.text_length());
        }
        call.budget.limits.check_size(joined.text().len())?;
    }
    Ok(joined.into_value(has_markup))
}

async fn map(input: Value, call: &Call<'_>) -> Result<Value> {
    if let Some(values) = scan(&input, Query::Values, call).await? {
        return Ok(values);
    }
    let (mut items, mut values) = (Items::new(&input, call.budget)?, Vec::new());
    while let Some(item) = items.next().await? {
        call.budget
            .push(&mut values, property(&item, &call.arguments[0], call)?.unwrap_or_default())?;
    }
    Ok(values.into())
}

async fn reverse(input: Value, call: &Call<'_>) -> Result<Value> {
    let mut items = Items::new(&input, call.budget)?.collect().await?;
    items.reverse();
    Ok(items.into())
}

/// Stable, with nil last.
async fn sort(input: Value, call: &Call<'_>, ignores_case: bool) -> Result<Value> {
    let budget = call.budget;
    let mut items = Items::new(&input, budget)?;
    let mut present = Vec::new();
    let mut missing = Vec::new();
    while let Some(item) = items.next().await? {
        match key_of(&item, call)? {
            None => return Ok(Value::Nil),
            Some(Value::Nil) => budget.push(&mut missing, item)?,
            Some(key) if ignores_case => {
                let key = key.into_printable(budget).await?;
                budget.reserve(key.text_length())?;
                budget.push(&mut present, (key.text()?.to_ascii_lowercase().into(), item))?;
            }
            Some(key) => budget.push(&mut present, (key, item))?,
        }
    }
    let mut sorted = sort_by_key(present, budget).await?;
    budget.grow(&mut sorted, missing.len())?;
    sorted.append(&mut missing);
    Ok(sorted.into())
}

async fn sum(input: Value, call: &Call<'_>) -> Result<Value> {
    let terms = if call.optional(0).is_some() { map(input, call).await? } else { input };
    let (mut terms, mut total) = (Items::new(&terms, call.budget)?, Number::Int(0));
    while let Some(term) = terms.next().await? {
        total = total.apply(Operation::Add, term.to_number())?;
    }
    Ok(total.into())
}

async fn uniq(input: Value, call: &Call<'_>) -> Result<Value> {
    let budget = call.budget;
    let (mut items, mut kept) = (Items::new(&input, budget)?, Vec::new());
    // By fingerprint, and by the order of arrival among those that share one.
    let mut seen: FxHashMap<(u64, usize), Value> = FxHashMap::default();
    let mut fingerprints = Fingerprints::new(budget);
    'items: while let Some(item) = items.next().await? {
        let Some(key) = key_of(&item, call)? else { return Ok(Value::Nil) };
        let mut slot = (fingerprints.fingerprint(&key).await?, 0);
        while let Some(earlier) = seen.get(&slot) {
            budget.tick(1).await?;
            if earlier.equals(&key, budget).await? {
                continue 'items;
            }
            slot.1 += 1;
        }
        // NaN equals nothing, so remembering it would only lengthen the search.
        if !matches!(key, Value::Float(float) if float.is_nan()) {
            budget.reserve_entry(&seen)?;
            seen.insert(slot, key);
        }
        budget.push(&mut kept, item)?;
    }
    budget.discard(seen.into_values()).await.map(|()| kept.into())
}
