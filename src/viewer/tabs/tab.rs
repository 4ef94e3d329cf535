//! One of the viewer's documents: opened when first shown, and kept in step with its files.
//!
//! A document that is followed or watched is looked at ten times a second, by its path. Any other
//! holds still until a key comes, and then takes in what has happened to the file that is open.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::loading::{Attempt, Opening};
use crate::document::{Direction, Document};
use crate::format::{FormatHint, FormatId};
use crate::open::{Origin, OriginKind};
use crate::panics::lock;
use crate::source::{Change, PathChange, Source, StreamState, Watch};
use crate::viewer::pane::{Goal, Pane};
use crate::viewer::{Message, Size, ViewOptions};

const LOOK_INTERVAL: Duration = Duration::from_millis(100);
/// Most documents open within this, and so never show a wait.
const OPENING_PATIENCE: Duration = Duration::from_millis(4);
/// A larger file that grows is a log, and could grow again before it had been read again.
const MAX_RELOADED_BYTES: u64 = 16 << 20;

#[derive(Clone, Copy, Debug, Default)]
pub struct Refresh {
    /// Stay at the end as the file grows.
    pub follows: bool,
    /// Reload on any change, at the same place.
    pub watches: bool,
}

/// Where a document opens.
#[derive(Clone, Debug, PartialEq)]
pub enum Start {
    /// From 1.
    Line(u64),
    Match(String),
    End,
}

/// The way from an origin to the screen. Until the end of it, the document before stays there.
enum Loading {
    NotBegun,
    Opening(Opening),
    /// Waiting until a stream is read keeps the screen from going blank meanwhile.
    Reading(Arc<Source>),
    Done,
}

pub struct Tab {
    pub origin: Origin,
    refresh: Refresh,
    start: Option<Start>,
    /// The patterns that it opens filtered by.
    pub filters: Vec<String>,
    loading: Loading,
    pane: Option<Pane>,
    /// Whether the pane is an empty one that waits for the first document.
    is_blank: bool,
    watches: Vec<Watch>,
    looked_at: Option<Instant>,
    /// What the path was last seen to lead to, beside the file that is open.
    path_change: PathChange,
    /// Why the document is not whole or not current, once the reader has been told.
    failure: Option<String>,
    pub message: Option<Message>,
}

impl Tab {
    pub fn new(origin: Origin, refresh: Refresh, start: Option<Start>) -> Tab {
        Tab {
            origin: Origin { reading: origin.reading.on_screen(), ..origin },
            refresh,
            start,
            filters: Vec::new(),
            loading: Loading::NotBegun,
            pane: None,
            is_blank: true,
            watches: Vec::new(),
            looked_at: None,
            path_change: PathChange::None,
            failure: None,
            message: None,
        }
    }

    /// A tab for a document that this one links to, which `attempt` has opened.
    pub fn linked(&self, origin: Origin, attempt: Attempt) -> Tab {
        let mut tab = Tab::new(origin, Refresh { follows: false, ..self.refresh }, None);
        tab.take(attempt).map_or_else(|error| tab.fail(&error), drop);
        tab
    }

    /// Gives up all that it holds. It is opened anew when it is next shown.
    pub fn close(&mut self) {
        *self = Tab::new(self.origin.clone(), self.refresh, None);
    }

    /// Opens the document ahead of showing it, so that a failure can be reported without a viewer.
    pub fn open(&mut self) -> Result<Arc<Source>, String> {
        self.take(Attempt::at(&self.origin))
    }

    fn take(&mut self, attempt: Attempt) -> Result<Arc<Source>, String> {
        (self.watches, self.path_change) = (attempt.watches, PathChange::None);
        self.loading = attempt.source.clone().map_or(Loading::Done, Loading::Reading);
        attempt.source
    }

    fn reopen(&mut self) {
        if self.origin.kind == OriginKind::Text {
            return self.open().map_or_else(|error| self.fail(&error), drop);
        }
        self.loading = Loading::Opening(Opening::start(&self.origin));
        self.take_opened(OPENING_PATIENCE);
    }

    /// What is on screen stays there if the document cannot be opened.
    fn take_opened(&mut self, patience: Duration) {
        if let Loading::Opening(opening) = &self.loading
            && let Some(attempt) = opening.outcome(patience)
            && let Err(error) = self.take(attempt)
        {
            self.fail(&error);
        }
    }

    /// Puts a source that is ready on screen, and says whether there was one.
    fn show_loaded(&mut self) -> bool {
        let Some(pane) = &mut self.pane else { return false };
        let source = match &self.loading {
            Loading::Reading(source)
                if self.is_blank || source.status().state != StreamState::Arriving =>
            {
                source.clone()
            }
            Loading::Done if pane.document().is_outdated() => pane.document().source.clone(),
            _ => return false,
        };
        pane.replace(Document::new(source, &self.origin.reading));
        (self.loading, self.is_blank) = (Loading::Done, false);
        *lock(&self.origin.read_failure) = None;
        if self.failure.take().is_some() {
            self.message = Some(Message::Note("Reloaded".into()));
        }
        true
    }

    pub fn pane(&mut self, look: &ViewOptions, size: Size) -> &mut Pane {
        if matches!(self.loading, Loading::NotBegun) {
            self.reopen();
        }
        let pane = self.pane.get_or_insert_with(|| {
            let source = match std::mem::replace(&mut self.loading, Loading::Done) {
                Loading::Reading(source) => {
                    self.is_blank = false;
                    source
                }
                loading => {
                    self.loading = loading;
                    Arc::new(Source::from_text(""))
                }
            };
            let mut pane = Pane::new(Document::new(source, &self.origin.reading), look, size);
            pane.adapt(look, size);
            if !self.filters.is_empty() {
                pane.message = pane.set_filter(&self.filters).err().map(Message::Error);
            }
            pane.follow(self.refresh.follows);
            pane
        });
        pane.adapt(look, size);
        match self.start.take_if(|_| !self.is_blank) {
            Some(Start::Line(line)) => pane.go(Goal::Line(line.saturating_sub(1))),
            Some(Start::End) => pane.go(Goal::End),
            Some(Start::Match(text)) => match look.case.pattern(&text) {
                Ok(pattern) => {
                    pane.search_as_typed(pattern, &text, Direction::Forward, 1);
                    pane.confirm_search();
                }
                Err(error) => self.message = Some(Message::Error(error)),
            },
            None => {}
        }
        pane
    }

    /// `None` until it is open.
    pub fn format(&self) -> Option<FormatId> {
        self.pane.as_ref().filter(|_| !self.is_blank).map(|pane| pane.document().parser.format)
    }

    /// Whether it is standard input, and no doky.
    pub fn is_piped(&self) -> bool {
        let Origin { kind, paths, reading, .. } = &self.origin;
        let is_stdin = reading.hint == FormatHint::Content
            || *kind == OriginKind::Input && lock(paths).is_empty();
        is_stdin
            && reading.hint != FormatHint::Given(FormatId::DOKY)
            && self.format() != Some(FormatId::DOKY)
    }

    /// The regular file that it is, or is made from.
    pub fn file(&self) -> Option<PathBuf> {
        let is_named = self.origin.reading.hint != FormatHint::Content;
        lock(&self.origin.paths).first().filter(|path| is_named && path.is_file()).cloned()
    }

    /// A stream cannot be read twice, and stays as it is.
    pub fn reload(&mut self) {
        if self.file().is_some() {
            self.reopen();
        }
    }

    pub fn append(&mut self, text: &str) {
        match (&self.loading, &self.pane) {
            (Loading::Reading(source), _) => source.append(text),
            (_, Some(pane)) => pane.document().source.append(text),
            _ => {}
        }
    }

    pub fn replace(&mut self, mut origin: Origin) {
        origin.reading.parser.copy_choices_from(&self.origin.reading.parser);
        self.origin = origin;
        self.reopen();
    }

    /// Takes in what has happened to the open file, as any key should. With `goes_by_path`, another
    /// file that has taken its place is opened instead.
    pub fn catch_up(&mut self, goes_by_path: bool) {
        let (Loading::Done, Some(pane)) = (&self.loading, &mut self.pane) else { return };
        let (document, is_following) = (pane.document().clone(), pane.is_following());
        let mut changes = self.watches.iter().map(Watch::change);
        let is_stale = if self.origin.kind == OriginKind::Derived {
            goes_by_path
                && changes.any(|c| matches!(c, PathChange::Modified | PathChange::Replaced))
        } else {
            self.path_change = changes.next().unwrap_or(PathChange::None);
            // An edit may hide in a file that has grown, and the reader asked to see edits.
            let distrusts_growth = self.refresh.watches
                && !is_following
                && document.source.status().arrived <= MAX_RELOADED_BYTES;
            let change = document.source.catch_up();
            goes_by_path && self.path_change == PathChange::Replaced
                || document.has_changed()
                || change == Change::Rewritten
                || change == Change::Grown && distrusts_growth
        };
        if is_following {
            document.source.await_next_writer();
        }
        // A file with no path left, or with another at its path, cannot be opened anew unasked.
        let is_at_path = match self.path_change {
            PathChange::Missing => false,
            PathChange::Replaced => goes_by_path || document.has_changed(),
            PathChange::None | PathChange::Modified => true,
        };
        if is_stale && is_at_path {
            self.reopen();
        }
        if !self.show_loaded() {
            self.pane.iter_mut().for_each(Pane::refresh);
        }
    }

    /// Says whether anything changed or is about to.
    pub fn tick(&mut self, now: Instant) -> bool {
        let Some(pane) = &self.pane else { return false };
        let (document, path_change) = (pane.document().clone(), self.path_change);
        let is_tended = pane.is_following() || self.refresh.watches;
        if self.looked_at.is_none_or(|at| now.saturating_duration_since(at) >= LOOK_INTERVAL)
            && (is_tended || document.has_changed())
        {
            self.looked_at = Some(now);
            self.catch_up(is_tended);
        }
        self.take_opened(Duration::ZERO);
        let is_replaced = self.show_loaded()
            || self.pane.as_ref().is_some_and(|pane| pane.document().version != document.version);
        if is_replaced || !matches!(self.loading, Loading::Done) {
            return true;
        }
        if self.failure.is_none() {
            let cause = match (document.source.status().state, document.read_error()) {
                (StreamState::Failed(cause), _) => cause,
                _ if document.has_changed() && self.path_change != PathChange::Missing => {
                    return true;
                }
                (_, Some(read_error)) => read_error.cause().into(),
                _ => return path_change != self.path_change,
            };
            self.fail(&format!("{}: {cause}", self.origin.title));
            *lock(&self.origin.read_failure) = self.failure.clone();
        }
        false
    }

    fn fail(&mut self, error: &str) {
        self.failure = error.lines().next().map(String::from);
        self.message = self.failure.clone().map(Message::Error);
    }

    /// Why what is on screen is not, or not all of, what the path leads to.
    pub fn caveat(&self) -> Option<&str> {
        match (&self.loading, self.path_change) {
            (Loading::Opening(_), _)
                if self.is_blank || self.origin.kind == OriginKind::Derived =>
            {
                Some("Opening…")
            }
            _ if self.failure.is_some() => self.failure.as_deref(),
            (Loading::Done, PathChange::Missing) => Some("the file was deleted or moved"),
            (Loading::Done, PathChange::Replaced) => Some("the file was replaced; End reloads"),
            _ => None,
        }
    }
}
