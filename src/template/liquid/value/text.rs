//! A template's text, which is cheap to extend at either end.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::ops::Deref;

use super::shared_vec::SharedVec;
use crate::template::liquid::{Budget, Result};

/// A string that shares its buffer with its shorter versions.
#[derive(Clone, Default)]
pub struct Text {
    /// Always whole UTF-8.
    bytes: SharedVec<u8>,
    /// The length in characters. Once asked for, it is kept up to date, so that a loop can cheaply
    /// check the size of a growing string.
    characters: Cell<Option<NonZeroUsize>>,
}

impl Text {
    pub fn character_count(&self) -> usize {
        let count = self.characters.get().map_or_else(|| self.chars().count(), usize::from);
        self.characters.set(NonZeroUsize::new(count));
        count
    }

    pub fn push(&mut self, tail: &str, budget: &Budget) -> Result<()> {
        self.bytes.append(tail.as_bytes(), budget)?;
        self.characters.update(|known| Some(known?.saturating_add(tail.chars().count())));
        Ok(())
    }

    pub fn join(&mut self, tail: &Self, budget: &Budget) -> Result<()> {
        let longer = if tail.len() > self.len() { tail } else { &*self };
        let count =
            longer.characters.get().map(|_| self.character_count() + tail.character_count());
        self.bytes.join(&tail.bytes, budget)?;
        self.characters.set(count.and_then(NonZeroUsize::new));
        Ok(())
    }

    /// The text to change where it is, if it is ASCII and no other text can see it.
    pub fn as_own_ascii(&mut self) -> Option<&mut str> {
        // SAFETY: ASCII is UTF-8, and a `str` can only be changed into UTF-8.
        self.bytes
            .as_own()
            .filter(|bytes| bytes.is_ascii())
            .map(|bytes| unsafe { str::from_utf8_unchecked_mut(bytes) })
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        // SAFETY: the bytes are put together from whole texts only.
        unsafe { str::from_utf8_unchecked(&self.bytes) }
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self { bytes: text.into_bytes().into(), characters: Cell::new(None) }
    }
}
