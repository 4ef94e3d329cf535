//! One of the viewer's documents: opened when first shown, and kept in step with its files.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::pane::{Goal, Pane};
use super::{Look, Message, Size};
use crate::document::{Direction, Document, Origin, smart_pattern};
use crate::panics::lock;
use crate::source::{Change, Source, Watch};

const LOOK_INTERVAL: Duration = Duration::from_millis(100);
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

pub struct Tab {
    pub origin: Origin,
    refresh: Refresh,
    start: Option<Start>,
    /// A source that is opened and not yet shown.
    incoming: Option<Arc<Source>>,
    pane: Option<Pane>,
    watches: Vec<Watch>,
    looked_at: Option<Instant>,
    /// Why the document is not whole or not current, once the reader has been told.
    failure: Option<String>,
    pub message: Option<Message>,
}

impl Tab {
    pub fn new(origin: Origin, refresh: Refresh, start: Option<Start>) -> Tab {
        Tab {
            origin,
            refresh,
            start,
            incoming: None,
            pane: None,
            watches: Vec::new(),
            looked_at: None,
            failure: None,
            message: None,
        }
    }

    /// Opens the document ahead of showing it, so that a failure can be reported without a viewer.
    pub fn open(&mut self) -> Result<Arc<Source>, String> {
        self.watches.clear();
        self.watch_new_paths();
        let opened = (self.origin.open)();
        self.watch_new_paths();
        let source = opened?.into_source();
        self.incoming = Some(source.clone());
        Ok(source)
    }

    fn watch_new_paths(&mut self) {
        let paths = lock(&self.origin.paths);
        self.watches.extend(paths[self.watches.len()..].iter().map(|path| Watch::new(path)));
    }

    /// What is on screen stays there if the document cannot be opened.
    fn reopen(&mut self) {
        if let Err(error) = self.open() {
            self.fail(&error);
        }
    }

    pub(super) fn pane(&mut self, look: &Look, size: Size) -> &mut Pane {
        if self.pane.is_none() && self.incoming.is_none() {
            self.reopen();
        }
        let is_new = self.pane.is_none();
        let pane = self.pane.get_or_insert_with(|| {
            let source = self.incoming.take().unwrap_or_else(|| Arc::new(Source::from_text("")));
            Pane::new(Document::new(source, &self.origin.reading), look, size)
        });
        pane.adapt(look, size);
        if is_new && self.refresh.follows {
            pane.follow(true);
        }
        match self.start.take() {
            Some(Start::Line(line)) => pane.go(Goal::Line(line.saturating_sub(1))),
            Some(Start::End) => pane.go(Goal::End),
            Some(Start::Match(text)) => match smart_pattern(&text, false) {
                Ok(pattern) => {
                    pane.search_as_typed(pattern, &text, Direction::Forward);
                    pane.confirm_search();
                }
                Err(error) => self.message = Some(Message::Error(error)),
            },
            None => {}
        }
        pane
    }

    pub(super) fn append(&mut self, text: &str) {
        let shown = self.pane.as_ref().map(|pane| &pane.document().source);
        if let Some(source) = self.incoming.as_ref().or(shown) {
            source.append(text);
        }
    }

    pub(super) fn replace(&mut self, origin: Origin) {
        self.origin = origin;
        self.reopen();
    }

    /// Catches up with the file, as a jump to its end should.
    pub(super) fn catch_up(&mut self) {
        if self.origin.is_file_text && self.incoming.is_none() {
            self.take_changes(true);
            self.show_incoming();
        }
    }

    /// With `trusts_growth`, a file that is longer is taken to be unchanged up to its old end.
    fn take_changes(&mut self, trusts_growth: bool) {
        let change = self.watches.iter().map(Watch::change).find(|&change| change != Change::None);
        let (Some(change), Some(pane)) = (change, &mut self.pane) else { return };
        let may_extend = change == Change::Grown && trusts_growth && self.origin.is_file_text;
        match may_extend && self.watches[0].take_growth(&pane.document().source) {
            true => pane.take_in_growth(),
            false => self.reopen(),
        }
    }

    /// Says whether the pane has a new document.
    fn show_incoming(&mut self) -> bool {
        let Some(pane) = &mut self.pane else { return false };
        // Waiting until a reload is read keeps the screen from going blank meanwhile.
        let is_ready = |source: &mut Arc<Source>| !source.is_flowing() || source.is_held();
        let outdated = || pane.document().is_outdated().then(|| pane.document().source.clone());
        let Some(source) = self.incoming.take_if(is_ready).or_else(outdated) else { return false };
        pane.replace(Document::new(source, &self.origin.reading));
        if self.failure.take().is_some() {
            self.message = Some(Message::Note("Reloaded".into()));
        }
        true
    }

    /// Says whether anything changed.
    pub(super) fn tick(&mut self, now: Instant) -> bool {
        let Some(pane) = &self.pane else { return false };
        let (document, is_following) = (pane.document().clone(), pane.is_following());
        let is_due =
            self.looked_at.is_none_or(|at| now - at >= LOOK_INTERVAL) && self.incoming.is_none();
        if is_due && (is_following || self.refresh.watches || document.failure().is_some()) {
            self.looked_at = Some(now);
            self.take_changes(is_following || document.source.size() > MAX_RELOADED_BYTES);
        }
        if self.show_incoming() {
            return true;
        }
        if self.failure.is_none()
            && let Some(cause) = document.failure().or_else(|| document.source.failure())
        {
            self.fail(&format!("{}: {cause}", self.origin.title));
        }
        self.incoming.is_some()
    }

    fn fail(&mut self, error: &str) {
        self.failure = error.lines().next().map(String::from);
        self.message = self.failure.clone().map(Message::Error);
    }

    pub(super) fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }
}
