//! A sequence that grows at either end without being copied, even while its shorter versions are still in use.
//!
//! Liquid builds a text or a list by making it anew from the old one in each turn of a loop. Long sequences are
//! therefore views of a buffer with room at its ends, and the first view to grow at an end takes that room.

use std::cell::{Cell, UnsafeCell};
use std::mem::MaybeUninit;
use std::ops::{Deref, Range};
use std::rc::Rc;

use crate::template::liquid::{Budget, Result};

/// A sequence of fewer bytes is cheaper to copy than to share.
const SHARED_BYTES: usize = 512;

/// A sequence that owns its items if it is short, and is otherwise a view of a shared buffer.
#[derive(Clone)]
pub struct SharedVec<T>(Storage<T>);

#[derive(Clone)]
enum Storage<T> {
    Own(Vec<T>),
    Shared(Rc<Buffer<T>>, Range<usize>),
}

/// The slots from `front` to `back` are filled, and every view lies within them. A filled slot never changes and the
/// slots never move, which is what lets one view be read while another grows.
struct Buffer<T> {
    slots: Box<[UnsafeCell<MaybeUninit<T>>]>,
    front: Cell<usize>,
    back: Cell<usize>,
}

impl<T: Clone> Buffer<T> {
    /// Empty, with `front` slots before its start.
    fn new(capacity: usize, front: usize) -> Self {
        // SAFETY: a slot is valid without a value.
        let slots = unsafe { Box::new_uninit_slice(capacity).assume_init() };
        Self { slots, front: Cell::new(front), back: Cell::new(front) }
    }

    fn push_back(&self, items: &[T]) {
        self.fill(self.back.get(), items);
        self.back.set(self.back.get() + items.len());
    }

    fn push_front(&self, items: &[T]) {
        self.fill(self.front.get() - items.len(), items);
        self.front.set(self.front.get() - items.len());
    }

    fn pop(&mut self) -> Option<T> {
        let last = (self.front.get()..self.back.get()).next_back()?;
        self.back.set(last);
        // SAFETY: the slot was filled, and no longer counts as such.
        Some(unsafe { self.slots[last].get_mut().assume_init_read() })
    }

    fn fill(&self, start: usize, items: &[T]) {
        let first = UnsafeCell::raw_get(self.slots[start..start + items.len()].as_ptr());
        // SAFETY: both callers name slots that are not filled, to which nothing else refers.
        let vacant = unsafe { std::slice::from_raw_parts_mut(first, items.len()) };
        for (slot, item) in vacant.iter_mut().zip(items) {
            slot.write(item.clone());
        }
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        let filled = &mut self.slots[self.front.get()..self.back.get()];
        // SAFETY: these slots are filled, and no view is left.
        unsafe { std::ptr::drop_in_place(std::ptr::from_mut(filled) as *mut [T]) };
    }
}

impl<T> Deref for SharedVec<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Storage::Own(items) => items,
            Storage::Shared(buffer, view) => {
                let slots = &buffer.slots[view.clone()];
                // SAFETY: a view's slots are filled and do not change.
                unsafe { std::slice::from_raw_parts(slots.as_ptr().cast(), slots.len()) }
            }
        }
    }
}

impl<T: Clone> SharedVec<T> {
    /// The items, if no other sequence can see them.
    pub fn as_own(&mut self) -> Option<&mut Vec<T>> {
        if let Storage::Own(items) = &mut self.0 { Some(items) } else { None }
    }

    /// Takes the items out one by one, if no other sequence can see them.
    pub fn into_unshared(mut self) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || match &mut self.0 {
            Storage::Own(items) => items.pop(),
            Storage::Shared(buffer, _) => Rc::get_mut(buffer)?.pop(),
        })
    }

    pub fn append(&mut self, tail: &[T], budget: &Budget) -> Result<()> {
        let length = self.len() + tail.len();
        match &mut self.0 {
            _ if tail.is_empty() => {}
            Storage::Own(items) if length * size_of::<T>() < SHARED_BYTES => {
                items.extend_from_slice(tail)
            }
            Storage::Shared(buffer, view)
                if view.end == buffer.back.get() && tail.len() <= buffer.slots.len() - view.end =>
            {
                buffer.push_back(tail);
                view.end += tail.len();
            }
            _ => {
                let room = (self.room().0.min(length / 2), length / 2);
                *self = Self::with_room(self, tail, room, budget)?;
            }
        }
        Ok(())
    }

    fn prepend(&mut self, head: &[T], budget: &Budget) -> Result<()> {
        let length = head.len() + self.len();
        match &mut self.0 {
            _ if head.is_empty() => {}
            Storage::Shared(buffer, view)
                if view.start == buffer.front.get() && head.len() <= view.start =>
            {
                buffer.push_front(head);
                view.start -= head.len();
            }
            _ => {
                let room = (length / 2, self.room().1.min(length / 2));
                *self = Self::with_room(head, self, room, budget)?;
            }
        }
        Ok(())
    }

    /// As `append`, but it is the longer of the two that stays where it is.
    pub fn join(&mut self, tail: &Self, budget: &Budget) -> Result<()> {
        if tail.len() <= self.len() || matches!(tail.0, Storage::Own(_)) {
            return self.append(tail, budget);
        }
        let mut joined = tail.clone();
        joined.prepend(self, budget)?;
        *self = joined;
        Ok(())
    }

    /// The slots before and after it. Moving for the sake of one end keeps the other's, so that both can grow by turns.
    fn room(&self) -> (usize, usize) {
        match &self.0 {
            Storage::Own(_) => (0, 0),
            Storage::Shared(buffer, view) => (view.start, buffer.slots.len() - view.end),
        }
    }

    fn with_room(
        head: &[T],
        tail: &[T],
        (before, after): (usize, usize),
        budget: &Budget,
    ) -> Result<Self> {
        let end = before + head.len() + tail.len();
        budget.reserve((end + after) * size_of::<T>())?;
        let buffer = Buffer::new(end + after, before);
        buffer.push_back(head);
        buffer.push_back(tail);
        Ok(Self(Storage::Shared(Rc::new(buffer), before..end)))
    }
}

impl<T> From<Vec<T>> for SharedVec<T> {
    fn from(items: Vec<T>) -> Self {
        Self(Storage::Own(items))
    }
}

impl<T> Default for SharedVec<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_version_keeps_its_items_and_all_are_freed() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::default());
        let numbers: Vec<_> = (0..50).map(Rc::new).collect();
        for _ in 0..100 {
            let mut versions = vec![(SharedVec::default(), Vec::new())];
            for _ in 0..40 {
                let fresh = numbers[rng.usize(..50)..].to_vec();
                let fresh = (SharedVec::from(fresh.clone()), fresh);
                let recent = versions.len().saturating_sub(3)..versions.len();
                let mut pick =
                    || if rng.bool() { &fresh } else { &versions[rng.usize(recent.clone())] };
                let ((mut shared, mut plain), (tail, plain_tail)) = (pick().clone(), pick());
                shared.join(tail, &budget).unwrap();
                plain.extend_from_slice(plain_tail);
                if plain.len() < 2000 {
                    versions.push((shared, plain));
                }
            }
            assert!(versions.iter().all(|(shared, plain)| shared[..] == plain[..]));
            versions
                .into_iter()
                .for_each(|(shared, _)| shared.into_unshared().take(30).for_each(drop));
        }
        assert!(numbers.iter().all(|number| Rc::strong_count(number) == 1));
    }
}
