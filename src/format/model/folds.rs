//! Folds: which arrays and objects of a JSON document are shown as one row.
//!
//! A fold changes no text. It marks a range that layout leaves out, so a search finds what is
//! inside it, and positions in the text outlast any change of the folds.

use std::collections::BTreeSet;
use std::ops::Range;

/// An array or an object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Container {
    /// The offset of its opening bracket in the source.
    pub start: u64,
    /// How many others it is in.
    pub level: usize,
    pub is_object: bool,
}

impl Container {
    /// `5,000 items` or `1 key`.
    pub fn describe_count(self, count: u64) -> String {
        let digits = count.to_string();
        let mut text = String::new();
        for (index, digit) in digits.char_indices() {
            if index > 0 && (digits.len() - index).is_multiple_of(3) {
                text.push(',');
            }
            text.push(digit);
        }
        text += if self.is_object { " key" } else { " item" };
        if count != 1 {
            text.push('s');
        }
        text
    }

    /// What follows its opening bracket while it is folded, as in `[…] 5,000 items`.
    pub fn label(self, size: Size) -> String {
        let count = self.describe_count(size.count);
        match (size.is_closed, self.is_object) {
            (true, true) => format!("…}} {count}"),
            (true, false) => format!("…] {count}"),
            (false, _) => format!("… {count} so far"),
        }
    }
}

/// How many members a [`Container`] has, as far as it has been read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub count: u64,
    /// Whether its closing bracket has been read.
    pub is_closed: bool,
}

/// The user's choice of what is folded.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Folds {
    /// The level from which containers are folded.
    depth: Option<usize>,
    /// The starts of the containers that are exceptions to that.
    toggled: BTreeSet<u64>,
}

impl Folds {
    pub fn from_depth(depth: Option<usize>) -> Folds {
        Folds { depth, toggled: BTreeSet::new() }
    }

    pub fn depth(&self) -> Option<usize> {
        self.depth
    }

    pub fn is_empty(&self) -> bool {
        self.depth.is_none() && self.toggled.is_empty()
    }

    pub fn is_folded(&self, container: Container) -> bool {
        let is_deep = self.depth.is_some_and(|depth| container.level >= depth);
        is_deep != self.toggled.contains(&container.start)
    }

    pub fn set_folded(&mut self, container: Container, is_folded: bool) {
        if self.is_folded(container) != is_folded && !self.toggled.remove(&container.start) {
            self.toggled.insert(container.start);
        }
    }
}

/// A folded container, as far as it lies in one chunk.
#[derive(Clone, Debug)]
pub struct Fold {
    pub container: Container,
    /// The text that is left out: from after the opening bracket to after the closing one and its
    /// comma. It ends at `usize::MAX` if the fold goes on in the next chunk.
    pub hidden: Range<usize>,
    /// Whether its opening bracket is in an earlier chunk.
    pub is_continued: bool,
    /// Known only in the chunk in which it ends.
    pub end: Option<FoldEnd>,
}

/// Where a [`Fold`] ends, and how large it has turned out to be.
#[derive(Clone, Copy, Debug)]
pub struct FoldEnd {
    /// The offset in the source after its closing bracket.
    pub offset: u64,
    pub size: Size,
}
