//! Opening documents: files, streams, directories, and the targets of links.

mod directory;
mod link_check;
mod links;
mod origin;

pub use link_check::LinkChecker;
pub use links::AnchorIndex;
pub use origin::{Origin, OriginKind};
