//! What a list filter works on: nested arrays flattened, nothing for nil, and any other value alone.

use std::rc::Rc;

use super::shared_vec::SharedVec;
use super::{List, Value, descend};
use crate::template::liquid::budget::DISCARD_BATCH;
use crate::template::liquid::{Budget, Result};

/// An array that the template built or that came from JSON.
pub struct Array {
    items: SharedVec<Value>,
    /// Known to hold no array, so that `concat` need not look at its items again.
    is_flat: bool,
}

/// An iterator over a value's flattened items, which reads one at a time and keeps none.
pub struct Items<'a> {
    /// The list being read, and the next index in it.
    place: (List, usize),
    outer_places: Vec<(List, usize)>,
    seen: usize,
    budget: &'a Budget,
}

impl<'a> Items<'a> {
    pub fn new(value: &Value, budget: &'a Budget) -> Result<Self> {
        let list = match value.as_list()? {
            Some(list) => budget.limits.check_items(list.len()).map(|()| list)?,
            None if value.is_nil() => Vec::new().into(),
            None => vec![value.clone()].into(),
        };
        Ok(Self { seen: list.len(), place: (list, 0), outer_places: Vec::new(), budget })
    }

    #[inline]
    pub async fn next(&mut self) -> Result<Option<Value>> {
        loop {
            self.budget.tick(1).await?;
            let (list, index) = &mut self.place;
            if *index == list.len() {
                let Some(outer) = self.outer_places.pop() else { return Ok(None) };
                self.place = outer;
                continue;
            }
            let item = list.item(*index)?;
            *index += 1;
            let Some(inner) = item.as_array()? else {
                self.budget.spend_on_bytes(item.text_length());
                return Ok(Some(item));
            };
            descend(self.outer_places.len())?;
            self.seen = self.seen.saturating_add(inner.len());
            self.budget.limits.check_items(self.seen)?;
            self.outer_places.push(std::mem::replace(&mut self.place, (inner, 0)));
        }
    }

    pub async fn collect(mut self) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        self.budget.grow(&mut items, self.seen)?;
        while let Some(item) = self.next().await? {
            self.budget.push(&mut items, item)?;
        }
        Ok(items)
    }
}

impl Array {
    /// The items of `head`, flattened, and then those of `tail` as they are.
    pub async fn concatenate(head: &Value, tail: &List, budget: &Budget) -> Result<Self> {
        let mut items = SharedVec::default();
        match head {
            Value::Array(head) if head.is_flat => items.join(&head.items, budget)?,
            _ => items = Items::new(head, budget)?.collect().await?.into(),
        }
        budget.limits.check_items(items.len().saturating_add(tail.len()))?;
        if let List::Values(tail) = tail
            && tail.is_flat
        {
            return items.join(&tail.items, budget).map(|()| Self { items, is_flat: true });
        }
        let mut is_flat = true;
        for item in tail.iter() {
            budget.tick(1).await?;
            let item = item?;
            is_flat = is_flat && item.as_array()?.is_none();
            items.append(&[item], budget)?;
        }
        Ok(Self { items, is_flat })
    }
}

impl Value {
    /// Whether the value should be dropped with `discard`.
    #[inline]
    pub(in crate::template::liquid) fn is_slow_to_drop(&self) -> bool {
        matches!(self, Self::Array(array) if Rc::strong_count(array) == 1 && array.len() > DISCARD_BATCH)
    }

    /// Drops the value, with pauses if it is a long array.
    pub(in crate::template::liquid) async fn discard(self, budget: &Budget) -> Result<()> {
        if self.is_slow_to_drop()
            && let Self::Array(array) = self
            && let Some(array) = Rc::into_inner(array)
        {
            Box::pin(budget.discard(array.items.into_unshared())).await?;
        }
        Ok(())
    }
}

impl From<Vec<Value>> for Value {
    fn from(items: Vec<Value>) -> Self {
        Self::Array(Rc::new(items.into()))
    }
}

impl From<Vec<Value>> for Array {
    fn from(items: Vec<Value>) -> Self {
        Self { items: items.into(), is_flat: false }
    }
}

impl std::ops::Deref for Array {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.items
    }
}
