//! Following links. A linked file gets a tab after those of the given files, and the list of jumps
//! leads back.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use super::jumps::JumpKind;
use super::loading::Attempt;
use crate::document::Document;
use crate::format::{Address, Target};
use crate::open::{AnchorIndex, Origin};
use crate::panics::{self, lock};
use crate::source::Source;
use crate::viewer::external::browser;
use crate::viewer::pane::Goal;
use crate::viewer::{Message, Mode, Request, TickRate, Viewer, counted};

/// Most links are found within this, so that keys typed ahead act on the page that they lead to.
const PATIENCE: Duration = Duration::from_millis(100);
/// Others give up their file and their memory, and are read anew if the reader comes back.
const MAX_OPEN_TABS: usize = 16;

/// Where a link leads: a source line, from 0, of this document or of another.
struct Destination {
    other: Option<(Origin, Attempt)>,
    line: u64,
}

/// A link that is being looked up beside the viewer, since its anchor may be far into a large file.
struct Lookup {
    from_tab: usize,
    outcome: Receiver<Result<Destination, String>>,
    is_cancelled: Arc<AtomicBool>,
}

impl Drop for Lookup {
    fn drop(&mut self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

pub struct LinkNavigator {
    /// How many of the tabs, the last ones, were reached by links.
    linked: usize,
    /// The given tab that the reader last left by a link.
    home: usize,
    /// Linked tabs, the one last shown first.
    open: VecDeque<usize>,
    lookup: Option<Lookup>,
    browser_failures: (Sender<String>, Receiver<String>),
}

impl LinkNavigator {
    pub fn new() -> LinkNavigator {
        LinkNavigator {
            linked: 0,
            home: 0,
            open: VecDeque::new(),
            lookup: None,
            browser_failures: channel(),
        }
    }

    /// Says whether a link was being looked up.
    pub fn cancel(&mut self) -> bool {
        self.lookup.take().is_some()
    }
}

impl Viewer {
    /// How many files were given.
    pub fn file_count(&self) -> usize {
        self.tabs.len() - self.walk.linked
    }

    /// Which of the given files the reader is in, or has walked from.
    pub fn file_index(&self) -> usize {
        if self.current < self.file_count() { self.current } else { self.walk.home }
    }

    /// For the status row.
    pub fn walk_note(&mut self) -> Option<String> {
        if self.walk.lookup.is_some() {
            return Some("Opening… Esc stops".into());
        }
        Some(match self.pane().selected()? {
            Target::Link(address) | Target::Image(address) => address,
            Target::Code(code) => {
                format!("Enter copies {}", counted(code.lines().count() as u64, "line"))
            }
        })
    }

    pub fn follow_selection(&mut self) -> Option<Request> {
        let address = match self.pane().selected()? {
            Target::Code(code) => return self.copy(code),
            Target::Link(address) | Target::Image(address) => Address::parse(&address),
        };
        match address {
            Address::Local { path, anchor } if self.may_leave_document || path == Path::new("") => {
                self.look_up(&path, anchor)
            }
            Address::Web(address) if self.may_leave_document => self.browse(address),
            Address::Foreign(scheme) => {
                self.show(Message::Error(format!("{scheme}: addresses are not opened")))
            }
            _ => self.show(Message::Error("LESSSECURE forbids that".into())),
        }
        None
    }

    pub fn walk_back(&mut self) {
        self.walk.cancel();
        if !self.go_back() {
            self.show(Message::Error("No link has been followed".into()));
        }
    }

    fn browse(&mut self, address: String) {
        if address.contains(char::is_control) {
            return self.show(Message::Error("The address has a control character".into()));
        }
        self.show(Message::Note(format!("Opening {address}")));
        let failures = self.walk.browser_failures.0.clone();
        // Nobody listens once the viewer has ended.
        std::thread::spawn(move || drop(browser::open(&address).map_err(|e| failures.send(e))));
    }

    fn look_up(&mut self, path: &Path, anchor: String) {
        let (origin, source) = (self.tab().origin.clone(), self.pane().document().source.clone());
        let (path, (sender, outcome)) = (path.to_owned(), channel());
        let is_cancelled = Arc::<AtomicBool>::default();
        let lookup = Lookup { from_tab: self.current, outcome, is_cancelled: is_cancelled.clone() };
        self.walk.lookup = Some(lookup);
        std::thread::spawn(move || {
            let find = || destination(&origin, source, &path, &anchor, &is_cancelled);
            drop(sender.send(panics::catch(find).and_then(|found| found)));
        });
        self.take_lookup(PATIENCE);
    }

    pub fn tick_walk(&mut self) -> TickRate {
        let failure = self.walk.browser_failures.1.try_recv().ok();
        let is_busy = failure.is_some() || self.walk.lookup.is_some();
        failure.into_iter().for_each(|failure| self.show(Message::Error(failure)));
        self.take_lookup(Duration::ZERO);
        if is_busy { TickRate::Changing } else { TickRate::Idle }
    }

    fn take_lookup(&mut self, patience: Duration) {
        // The reader may have turned to something else meanwhile.
        let is_reading = matches!(self.mode, Mode::Reading) && self.help.is_none();
        self.walk.lookup.take_if(|lookup| !is_reading || lookup.from_tab != self.current);
        let lookup = self.walk.lookup.as_ref();
        let Some(outcome) = lookup.and_then(|l| l.outcome.recv_timeout(patience).ok()) else {
            return;
        };
        self.walk.lookup = None;
        match outcome {
            Ok(Destination { other, line }) => {
                self.depart(JumpKind::Link);
                other.into_iter().for_each(|(origin, attempt)| self.show_linked(origin, attempt));
                self.pane().go(if line == 0 { Goal::Start } else { Goal::Line(line) });
            }
            Err(fault) => self.show(Message::Error(fault)),
        }
    }

    /// A file has one tab however often it is linked to. Places in it outlive its being read anew.
    fn show_linked(&mut self, origin: Origin, attempt: Attempt) {
        let paths = lock(&origin.paths).clone();
        let tab = self.tabs[self.current].linked(origin, attempt);
        let mut linked = self.file_count()..self.tabs.len();
        let known = linked.find(|&index| *lock(&self.tabs[index].origin.paths) == paths);
        match known {
            Some(index) => self.tabs[index] = tab,
            None => {
                self.tabs.push(tab);
                self.walk.linked += 1;
            }
        }
        self.show_tab(known.unwrap_or(self.tabs.len() - 1));
    }

    /// To be called before the tab at `index` is shown.
    pub fn note_visit(&mut self, index: usize) {
        self.walk.home = self.file_index();
        if index >= self.file_count() {
            self.walk.open.retain(|&open| open != index);
            self.walk.open.push_front(index);
        }
        if self.walk.open.len() > MAX_OPEN_TABS
            && let Some(oldest) = self.walk.open.pop_back()
        {
            self.tabs[oldest].close();
        }
    }
}

/// `source` is that of `origin`, which holds the link.
fn destination(
    origin: &Origin,
    source: Arc<Source>,
    path: &Path,
    anchor: &str,
    is_cancelled: &AtomicBool,
) -> Result<Destination, String> {
    let line_in = |origin: &Origin, source| {
        let document = Document::new(source, &origin.reading.for_links());
        AnchorIndex::build(&document, Some(anchor), is_cancelled)?.line_of(anchor)
    };
    if path == Path::new("") {
        let line = line_in(origin, source).map_err(|fault| format!("{}: {fault}", origin.title))?;
        return Ok(Destination { other: None, line });
    }
    let linked = origin.linked(path, !anchor.is_empty())?;
    let attempt = Attempt::at(&linked);
    let (source, mut line) = (attempt.source.clone()?, 0);
    if !anchor.is_empty() {
        // An archive or another encoding comes as a stream.
        source.want(u64::MAX);
        source.wait_past(u64::MAX);
        line = line_in(&linked, source).map_err(|fault| format!("{}: {fault}", path.display()))?;
    }
    Ok(Destination { other: Some((linked, attempt)), line })
}
