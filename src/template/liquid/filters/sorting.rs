//! A stable sort that can pause: short runs are sorted at once, and then merged.

use std::cmp::Ordering;
use std::mem::take;

use crate::template::liquid::{Budget, Error, Result, Value};

/// Runs are so short that this many bytes of keys, or this many keys, are in one.
const RUN_BYTES: usize = 1 << 20;
const RUN_KEYS: usize = 4096;

type Keyed = (Value, Value);

fn order((a, _): &Keyed, (b, _): &Keyed) -> Ordering {
    a.natural_order(b).unwrap_or(Ordering::Equal)
}

/// The items of the `(key, item)` pairs, in the order of their keys.
pub async fn sort_by_key(mut pairs: Vec<Keyed>, budget: &Budget) -> Result<Vec<Value>> {
    let longest_key = check_order(&pairs, budget).await?;
    let mut run = (RUN_BYTES / longest_key.max(1)).clamp(1, RUN_KEYS);
    for pairs in pairs.chunks_mut(run) {
        pairs.sort_by(order);
        budget.spend_on_bytes(longest_key);
        budget.tick(pairs.len()).await?;
    }
    let mut merged = Vec::new();
    while run < pairs.len() {
        budget.grow(&mut merged, pairs.len())?;
        for both in pairs.chunks_mut(2 * run) {
            let (left, right) = both.split_at_mut(run.min(both.len()));
            merge(left, right, &mut merged, budget).await?;
        }
        std::mem::swap(&mut pairs, &mut merged);
        budget.discard(merged.drain(..)).await?;
        run *= 2;
    }
    drop(merged);
    let mut items = Vec::new();
    budget.grow(&mut items, pairs.len())?;
    let keys = pairs.into_iter().map(|(key, item)| {
        items.push(item);
        key
    });
    budget.discard(keys).await.map(|()| items)
}

/// Checking first leaves the sort with a total order, which it relies on. Gives the length of the longest key.
async fn check_order(pairs: &[Keyed], budget: &Budget) -> Result<usize> {
    let Some(((first, _), rest)) = pairs.split_first() else { return Ok(0) };
    let mut longest = first.text_length();
    for (key, _) in rest {
        budget.spend_on_bytes(key.text_length());
        budget.tick(1).await?;
        if first.natural_order(key).is_none() && !first.equals(key, budget).await? {
            return Err(Error::new(format!("cannot order {} and {}", first.kind(), key.kind())));
        }
        longest = longest.max(key.text_length());
    }
    Ok(longest)
}

async fn merge(
    mut left: &mut [Keyed],
    mut right: &mut [Keyed],
    merged: &mut Vec<Keyed>,
    budget: &Budget,
) -> Result<()> {
    loop {
        let side = match (left.first(), right.first()) {
            (Some(a), Some(b)) if order(a, b).is_le() => &mut left,
            (_, Some(_)) => &mut right,
            (_, None) => &mut left,
        };
        let Some(next) = side.split_off_first_mut() else { return Ok(()) };
        budget.spend_on_bytes(next.0.text_length());
        merged.push(take(next));
        budget.tick(1).await?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::template::liquid::budget::block_on;

    #[test]
    fn merging_gives_the_order_of_a_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in [0, 1, RUN_KEYS, RUN_KEYS + 1, 5 * RUN_KEYS - 7] {
            let keys: Vec<_> = (0..length).map(|_| rng.usize(..100)).collect();
            let pairs = keys.iter().enumerate().map(|(index, key)| ((*key).into(), index.into()));
            let sorted = block_on(sort_by_key(pairs.collect(), &Budget::default())).unwrap();
            let mut expected: Vec<_> = (0..length).collect();
            expected.sort_by_key(|index| keys[*index]);
            assert!(sorted.iter().map(|item| item.to_integer().unwrap() as usize).eq(expected));
        }
    }
}
