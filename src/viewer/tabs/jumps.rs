//! Where the user has been: the jump list and the marks.

use std::collections::HashMap;

use super::Tabs;
use crate::viewer::pane::ScrollPos;

const MAX_JUMPS: usize = 10_000;

/// A scroll position in one of the viewer's tabs.
#[derive(Clone, Copy)]
struct Location {
    tab: usize,
    scroll_pos: ScrollPos,
}

impl Location {
    /// Where the user is. `None` on an overlay, which has no jumps or marks.
    fn current(tabs: &Tabs) -> Option<Location> {
        let scroll_pos = tabs.pane().viewport().scroll_pos();
        (!tabs.has_overlay()).then_some(Location { tab: tabs.current(), scroll_pos })
    }

    fn show(self, tabs: &mut Tabs) {
        tabs.show(self.tab);
        tabs.pane_mut().go_to_scroll_pos(self.scroll_pos);
    }
}

/// What took the user away from a location.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JumpKind {
    /// A search, a line number, a mark and the like. Only the last of a series can be undone.
    Jump,
    /// [`Jumps::go_back`] undoes any number of these, and passes over the jumps between them.
    Link,
}

/// The jump list and the marks, across all tabs.
#[derive(Default)]
pub struct Jumps {
    /// Where each jump began, the latest last.
    list: Vec<(Location, JumpKind)>,
    /// The start of a jump that may yet fail. It is listed once the view has moved.
    pending: Option<Location>,
    marks: HashMap<char, Location>,
}

impl Jumps {
    pub fn can_go_back(&self) -> bool {
        self.list.iter().any(|(_, kind)| *kind == JumpKind::Link)
    }

    fn push(&mut self, from: Location, kind: JumpKind) {
        self.list.pop_if(|(_, last)| *last == JumpKind::Jump);
        if self.list.len() == MAX_JUMPS {
            self.list.remove(0);
        }
        self.list.push((from, kind));
    }

    /// Notes where the user is, just before a jump within the document or to another tab.
    pub fn start(&mut self, tabs: &Tabs, kind: JumpKind) {
        self.start_from(tabs, tabs.pane().viewport().scroll_pos(), kind);
    }

    /// Notes the start of a jump that has begun already, as a search does while it is typed.
    pub fn start_from(&mut self, tabs: &Tabs, scroll_pos: ScrollPos, kind: JumpKind) {
        let Some(here) = Location::current(tabs) else { return };
        let from = Location { scroll_pos, ..here };
        match kind {
            JumpKind::Jump => self.pending = Some(from),
            JumpKind::Link => {
                self.pending = None;
                self.push(from, kind);
            }
        }
    }

    /// Lists the last jump if it has led anywhere, and forgets it if it no longer can.
    pub fn record_if_moved(&mut self, tabs: &Tabs) {
        let Some(from) = self.pending else { return };
        let Some(here) = Location::current(tabs) else { return };
        if here.tab != from.tab || !here.scroll_pos.is_at(from.scroll_pos) {
            self.push(from, JumpKind::Jump);
        } else if tabs.pane().navigation().goal().is_some() {
            return;
        }
        self.pending = None;
    }

    /// Returns to where the last link was followed.
    pub fn go_back(&mut self, tabs: &mut Tabs) -> Result<(), String> {
        let index = self.list.iter().rposition(|(_, kind)| *kind == JumpKind::Link);
        let index = index.ok_or("No link has been followed")?;
        let (from, _) = self.list[index];
        self.list.truncate(index);
        self.pending = None;
        from.show(tabs);
        Ok(())
    }

    pub fn set_mark(&mut self, tabs: &Tabs, letter: char) -> Result<(), String> {
        let here = Location::current(tabs).ok_or("This page takes no marks")?;
        if !letter.is_alphabetic() {
            return Err(format!("A mark is a letter, not {letter}"));
        }
        self.marks.insert(letter, here);
        Ok(())
    }

    /// `'` stands for where the last jump began. Going there is a jump too, so twice comes back.
    pub fn go_to_mark(&mut self, tabs: &mut Tabs, letter: char) -> Result<(), String> {
        let location = match letter {
            '\'' => self.list.last().ok_or("No jump yet")?.0,
            _ => *self.marks.get(&letter).ok_or_else(|| format!("No mark {letter}"))?,
        };
        self.start(tabs, JumpKind::Jump);
        location.show(tabs);
        Ok(())
    }
}
