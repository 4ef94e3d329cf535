//! Opening documents: files, streams, directories, and the targets of links.
//!
//! This is the layer that knows both sources and formats. A document made from others, such as a
//! folder's page, is an [`Origin`] whose opener builds its source. If that source is too large to
//! write out, the opener gives it a [`Store`](crate::source::Store) that reads from the others.

mod directory;
mod link_check;
mod links;
mod merge;
mod origin;
mod sort;

pub use crate::document::AnchorIndex;
pub use link_check::LinkChecker;
pub use origin::{Origin, OriginKind};
pub use sort::{Keep, SortProgress, sort};
