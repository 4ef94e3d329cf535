//! Variables that a host reads before the render starts.
//!
//! JavaScript reads its own objects many times faster than Rust can. Only paths that every render is sure to
//! evaluate are offered, so no getter runs for a branch that is not taken.

use std::cell::RefCell;
use std::rc::Rc;

use super::syntax::Path;
use super::{Template, Value};

/// The most paths that are read ahead. A template with more spends its time elsewhere.
pub const MAX_READS_AHEAD: usize = 12;

/// How far a host got along a path: the value reached, and the number of names that led to it.
pub type Progress = (Value, usize);

/// The paths still to be evaluated, the next one last.
#[derive(Default)]
pub struct ReadAhead(RefCell<Vec<(Rc<Path>, Progress)>>);

impl Template {
    /// The leading names of each path that may be read ahead, in the order of evaluation.
    pub fn prefetch_paths(&self) -> impl Iterator<Item = impl Iterator<Item = &str>> {
        self.prefetch_paths.iter().map(|path| path.leading_names())
    }
}

impl ReadAhead {
    /// Calls `progress` with the index of each of the page's `prefetch_paths`.
    pub fn new<E>(
        page: &Template,
        progress: impl Fn(usize) -> Result<Progress, E>,
    ) -> Result<Self, E> {
        let mut reads = Vec::with_capacity(page.prefetch_paths.len());
        for (index, path) in page.prefetch_paths.iter().enumerate().rev() {
            reads.push((path.clone(), progress(index)?));
        }
        Ok(Self(RefCell::new(reads)))
    }

    #[inline]
    pub(super) fn take(&self, path: &Path) -> Option<Progress> {
        let (_, progress) = self.0.borrow_mut().pop_if(|(next, _)| std::ptr::eq(&**next, path))?;
        Some(progress).filter(|(_, names)| *names > 0)
    }
}
