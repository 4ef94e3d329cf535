//! Where the reader has been: the list of jumps, and the marks.

use std::collections::HashMap;

use crate::viewer::pane::ScrollPos;
use crate::viewer::{Message, Viewer};

const MAX_JUMPS: usize = 10_000;

/// A spot in one of the viewer's tabs.
#[derive(Clone, Copy)]
struct Location {
    tab: usize,
    spot: ScrollPos,
}

/// What took the reader away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JumpKind {
    /// A search, a line number, a mark and the like. Only the last of a series can be undone.
    Jump,
    /// [`Viewer::go_back`] undoes any number of these, and passes over the jumps between them.
    Link,
}

#[derive(Default)]
pub struct Jumps {
    /// Where each leap began, the latest last.
    list: Vec<(Location, JumpKind)>,
    /// The start of a jump that may yet come to nothing, and is listed once the reader has moved.
    unsure: Option<Location>,
    marks: HashMap<char, Location>,
}

impl Jumps {
    pub fn can_go_back(&self) -> bool {
        self.list.iter().any(|(_, jump_kind)| *jump_kind == JumpKind::Link)
    }

    fn push(&mut self, from: Location, jump_kind: JumpKind) {
        self.list.pop_if(|(_, last)| *last == JumpKind::Jump);
        if self.list.len() == MAX_JUMPS {
            self.list.remove(0);
        }
        self.list.push((from, jump_kind));
    }
}

impl Viewer {
    /// `None` on the help page, which has no part in all this.
    fn location(&mut self) -> Option<Location> {
        let here = Location { tab: self.current, spot: self.pane().spot() };
        self.help.is_none().then_some(here)
    }

    /// To be called just before a leap, whether within the document or to another tab.
    pub fn depart(&mut self, jump_kind: JumpKind) {
        let spot = self.pane().spot();
        self.depart_from(spot, jump_kind);
    }

    /// For a leap that has begun already, as a search does while it is typed.
    pub fn depart_from(&mut self, spot: ScrollPos, jump_kind: JumpKind) {
        let Some(here) = self.location() else { return };
        let from = Location { spot, ..here };
        self.jumps.unsure = (jump_kind == JumpKind::Jump).then_some(from);
        if jump_kind == JumpKind::Link {
            self.jumps.push(from, jump_kind);
        }
    }

    /// Lists the last jump if it has led anywhere, and forgets it if it no longer can.
    pub fn settle_jump(&mut self) {
        let Some(from) = self.jumps.unsure else { return };
        let Some(here) = self.location() else { return };
        if here.tab != from.tab || !here.spot.place.is_at(from.spot.place) {
            self.jumps.push(from, JumpKind::Jump);
        } else if self.pane().has_goal() {
            return;
        }
        self.jumps.unsure = None;
    }

    fn return_to(&mut self, Location { tab, spot }: Location) {
        self.show_tab(tab);
        self.pane().go_to_spot(spot);
    }

    /// Returns to where the last link was followed, and says whether there was one.
    pub fn go_back(&mut self) -> bool {
        let list = &mut self.jumps.list;
        let Some(index) = list.iter().rposition(|(_, jump_kind)| *jump_kind == JumpKind::Link)
        else {
            return false;
        };
        let (from, _) = list[index];
        list.truncate(index);
        self.jumps.unsure = None;
        self.return_to(from);
        true
    }

    pub fn set_mark(&mut self, letter: char) {
        let message = match self.location() {
            Some(here) if letter.is_alphabetic() => {
                self.jumps.marks.insert(letter, here);
                Message::Note(format!("Mark {letter} set"))
            }
            Some(_) => Message::Error(format!("A mark is a letter, not {letter}")),
            None => Message::Error("The help takes no marks".into()),
        };
        self.show(message);
    }

    /// `'` stands for where the last leap began. Going there is a jump too, so twice comes back.
    pub fn go_to_mark(&mut self, letter: char) {
        let (wanted, complaint) = match letter {
            '\'' => (self.jumps.list.last().map(|(from, _)| *from), "No jump yet".into()),
            _ => (self.jumps.marks.get(&letter).copied(), format!("No mark {letter}")),
        };
        let Some(wanted) = wanted else { return self.show(Message::Error(complaint)) };
        self.depart(JumpKind::Jump);
        self.return_to(wanted);
    }
}
