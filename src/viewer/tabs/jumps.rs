//! Where the reader has been: the list of jumps, and the marks.

use std::collections::HashMap;

use crate::viewer::pane::Spot;
use crate::viewer::{Message, Viewer};

const MAX_JUMPS: usize = 10_000;

/// A spot in one of the viewer's tabs.
#[derive(Clone, Copy)]
struct Whereabouts {
    tab: usize,
    spot: Spot,
}

/// What took the reader away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Leap {
    /// A search, a line number, a mark and the like. Only the last of a series can be undone.
    Jump,
    /// [`Viewer::go_back`] undoes any number of these, and passes over the jumps between them.
    Link,
}

#[derive(Default)]
pub struct Jumps {
    /// Where each leap began, the latest last.
    list: Vec<(Whereabouts, Leap)>,
    /// The start of a jump that may yet come to nothing, and is listed once the reader has moved.
    unsure: Option<Whereabouts>,
    marks: HashMap<char, Whereabouts>,
}

impl Jumps {
    pub fn can_go_back(&self) -> bool {
        self.list.iter().any(|(_, leap)| *leap == Leap::Link)
    }

    fn push(&mut self, from: Whereabouts, leap: Leap) {
        self.list.pop_if(|(_, last)| *last == Leap::Jump);
        if self.list.len() == MAX_JUMPS {
            self.list.remove(0);
        }
        self.list.push((from, leap));
    }
}

impl Viewer {
    /// `None` on the help page, which has no part in all this.
    fn whereabouts(&mut self) -> Option<Whereabouts> {
        let here = Whereabouts { tab: self.current, spot: self.pane().spot() };
        self.help.is_none().then_some(here)
    }

    /// To be called just before a leap, whether within the document or to another tab.
    pub fn depart(&mut self, leap: Leap) {
        let spot = self.pane().spot();
        self.depart_from(spot, leap);
    }

    /// For a leap that has begun already, as a search does while it is typed.
    pub fn depart_from(&mut self, spot: Spot, leap: Leap) {
        let Some(here) = self.whereabouts() else { return };
        let from = Whereabouts { spot, ..here };
        self.jumps.unsure = (leap == Leap::Jump).then_some(from);
        if leap == Leap::Link {
            self.jumps.push(from, leap);
        }
    }

    /// Lists the last jump if it has led anywhere, and forgets it if it no longer can.
    pub fn settle_jump(&mut self) {
        let Some(from) = self.jumps.unsure else { return };
        let Some(here) = self.whereabouts() else { return };
        if here.tab != from.tab || !here.spot.place.is_at(from.spot.place) {
            self.jumps.push(from, Leap::Jump);
        } else if self.pane().has_goal() {
            return;
        }
        self.jumps.unsure = None;
    }

    fn return_to(&mut self, Whereabouts { tab, spot }: Whereabouts) {
        self.show_tab(tab);
        self.pane().go_to_spot(spot);
    }

    /// Returns to where the last link was followed, and says whether there was one.
    pub fn go_back(&mut self) -> bool {
        let list = &mut self.jumps.list;
        let Some(index) = list.iter().rposition(|(_, leap)| *leap == Leap::Link) else {
            return false;
        };
        let (from, _) = list[index];
        list.truncate(index);
        self.jumps.unsure = None;
        self.return_to(from);
        true
    }

    pub fn set_mark(&mut self, letter: char) {
        let message = match self.whereabouts() {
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
        self.depart(Leap::Jump);
        self.return_to(wanted);
    }
}
