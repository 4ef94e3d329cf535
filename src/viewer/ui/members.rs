//! The members of a JSON array or object, as the outline lists them.

use crate::document::{Pages, RowLookup};
use crate::format::Container;
use crate::format::json::{self, Member};
use crate::text::visible::one_line;
use crate::viewer::pane::Pane;

/// How much of a value's source its row shows, at most.
const PREVIEW_BYTES: usize = 1 << 10;

/// The members of one container, and the one that the user was on.
pub struct MemberList {
    parent: Option<Container>,
    current: u64,
}

impl MemberList {
    /// The siblings of the value at the cursor. A document's only value has none, and gives its members.
    pub fn around_cursor(pane: &mut Pane) -> Result<MemberList, String> {
        let member = pane.value()?.member;
        let pages = pane.viewport_mut().pages_mut();
        if member.parent.is_none()
            && pages.size_of(None).count == 1
            && let Some(own) = member.as_container()
            && pages.size_of(Some(own)).count > 0
        {
            return Ok(MemberList { parent: Some(own), current: 0 });
        }
        Ok(MemberList { parent: member.parent, current: member.index })
    }

    pub(super) fn current(&self) -> u64 {
        self.current
    }

    /// How many there are, once the document has been read to the last.
    pub(super) fn total(&self, pages: &mut Pages) -> Option<u64> {
        let is_read = pages.last_chunk().is_some();
        let size = pages.size_of(self.parent);
        (size.is_closed || is_read).then_some(size.count)
    }

    pub(super) fn nth(&self, pages: &mut Pages, index: u64) -> Option<Member> {
        match pages.members_from(self.parent, index) {
            RowLookup::Found(members) => members.into_iter().next(),
            _ => None,
        }
    }

    /// A member's key or index, and the start of its source on one line.
    pub(super) fn title(&self, pages: &mut Pages, index: u64) -> Option<String> {
        let member = self.nth(pages, index)?;
        let name = member.key().unwrap_or_else(|| format!("[{}]", member.index));
        let bytes = pages.document.source.excerpt(member.start, PREVIEW_BYTES);
        let source =
            String::from_utf8_lossy(&bytes[..json::value_len(&bytes).unwrap_or(bytes.len())]);
        let preview = source.lines().map(str::trim).collect::<Vec<_>>().join(" ");
        Some(one_line(&format!("{name}: {preview}")).into())
    }
}
