//! Following a path through a JSON document, a few chunks at a time so that keys keep working.

use crate::document::{Pages, RowLookup};
use crate::format::Container;
use crate::format::json::{Member, Path, Segment};

/// How many chunks one step may read.
const CHUNKS_PER_STEP: usize = 32;

/// How a [`PathSearch`] stands.
pub enum PathOutcome {
    Pending,
    Found,
    /// Why the path leads no further than it has got.
    Missing(String),
}

/// The result of looking for a segment in one chunk.
enum Lookup {
    Found(Member),
    /// It may be in a later chunk, which can be read now.
    Later,
    /// The index or the source has yet to get there.
    Pending,
    Missing,
}

/// A path, and how far it has been followed.
pub struct PathSearch {
    path: Path,
    /// The value that the first `followed` segments lead to.
    reached: Member,
    followed: usize,
    /// How many of that value's keys have been compared with the next segment.
    compared: u64,
}

impl PathSearch {
    /// `top` is the value that the path starts from.
    pub fn new(top: Member, path: Path) -> PathSearch {
        PathSearch { path, reached: top, followed: 0, compared: 0 }
    }

    pub fn reached(&self) -> &Member {
        &self.reached
    }

    /// Goes on along the path. `has_more` says whether waiting would bring more text.
    pub fn advance(&mut self, pages: &mut Pages, has_more: bool) -> PathOutcome {
        for _ in 0..CHUNKS_PER_STEP {
            let Some(segment) = self.path.segment(self.followed).cloned() else {
                return PathOutcome::Found;
            };
            let Some(parent) = self.reached.as_container() else {
                return self.missing("is not an array or an object".into());
            };
            let lookup = match &segment {
                Segment::Key(key) if parent.is_object => self.find_key(pages, parent, key),
                Segment::Index(index) if !parent.is_object => {
                    find_index(pages, parent, *index, has_more)
                }
                Segment::Key(_) => return self.missing("is an array, not an object".into()),
                Segment::Index(_) => return self.missing("is an object, not an array".into()),
            };
            match lookup {
                Lookup::Found(member) => {
                    self.reached = member;
                    self.followed += 1;
                    self.compared = 0;
                }
                Lookup::Later => {}
                Lookup::Pending => break,
                Lookup::Missing => {
                    let size = pages.size_of(Some(parent));
                    if has_more && !size.is_closed {
                        break;
                    }
                    let cause = match segment {
                        Segment::Key(key) => format!("has no key {key:?}"),
                        Segment::Index(_) => format!("has {}", parent.describe_count(size.count)),
                    };
                    return self.missing(cause + if size.is_closed { "" } else { " so far" });
                }
            }
        }
        PathOutcome::Pending
    }

    fn missing(&self, cause: String) -> PathOutcome {
        PathOutcome::Missing(format!("{} {cause}", self.path.before(self.followed)))
    }

    fn find_key(&mut self, pages: &mut Pages, parent: Container, key: &str) -> Lookup {
        let members = match pages.members_from(Some(parent), self.compared) {
            RowLookup::Found(members) => members,
            RowLookup::Unknown => return Lookup::Pending,
            RowLookup::PastEnd => return Lookup::Missing,
        };
        for member in members {
            self.compared = member.index + 1;
            if member.key().is_some_and(|own| own == key) {
                return Lookup::Found(member);
            }
        }
        Lookup::Later
    }
}

fn find_index(pages: &mut Pages, parent: Container, index: i64, has_more: bool) -> Lookup {
    let mut from_start = u64::try_from(index).ok();
    if index < 0 {
        let size = pages.size_of(Some(parent));
        if !size.is_closed && (has_more || pages.last_chunk().is_none()) {
            return Lookup::Pending;
        }
        from_start = size.count.checked_add_signed(index);
    }
    let Some(index) = from_start else { return Lookup::Missing };
    match pages.members_from(Some(parent), index) {
        RowLookup::Found(mut members) => Lookup::Found(members.swap_remove(0)),
        RowLookup::Unknown => Lookup::Pending,
        RowLookup::PastEnd => Lookup::Missing,
    }
}
