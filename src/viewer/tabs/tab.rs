//! One of the viewer's documents: opened when first shown, and kept in step with its files.
//!
//! A document that is followed or watched is polled ten times a second, by its path. Any other
//! holds still until a key comes, and then takes in what has happened to the file that is open.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::loader::{self, LoadResult, Loader};
use super::record_count::{RecordCount, Span};
use crate::document::{Case, Direction, Document};
use crate::format::{FormatHint, FormatId, Parser};
use crate::layout::Wrap;
use crate::open::{Origin, OriginKind};
use crate::panics::lock;
use crate::source::{Change, PathChange, Source, StreamState, Watch};
use crate::viewer::options::Geometry;
use crate::viewer::pane::{Pane, Position, Query};
use crate::viewer::sorter::{Resorted, Sorter};
use crate::viewer::{Header, Message, Size, TickRate, ViewOptions};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// Most documents open within this, and so never show a wait.
const OPEN_WAIT: Duration = Duration::from_millis(4);
/// A larger file that grows is a log, and could grow again before it had been read again.
const MAX_RELOADED_BYTES: u64 = 16 << 20;

/// How a tab keeps up with a file that changes.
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
    Percent(f64),
    Match(String),
    LastMatch(String),
    End,
}

/// What a table on screen stands for, which decides what Enter does in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TableRole {
    Data,
    /// The page of one record of the table beneath.
    Record,
    /// The list of that table's columns.
    Columns,
}

/// The way from an origin to the screen. Until the end of it, the document before stays there.
enum Loading {
    NotStarted,
    Opening(Loader),
    /// Waiting until a stream is read keeps the screen from going blank meanwhile.
    Reading(Arc<Source>),
    Done,
}

/// One document of the viewer: where it comes from, how far it is loaded, and its pane.
pub struct Tab {
    pub origin: Origin,
    /// The title with its colours, if the embedding program has given one.
    header: Option<Header>,
    refresh: Refresh,
    start: Option<Start>,
    /// The patterns that it opens filtered by.
    pub filters: Vec<String>,
    table_role: TableRole,
    /// How the values wrap while it is a table, once that has been chosen for this tab.
    table_wrap: Option<Wrap>,
    loading: Loading,
    sorter: Sorter,
    pane: Option<Pane>,
    record_count: RecordCount,
    /// Whether the pane is an empty one that waits for the first document.
    is_blank: bool,
    /// Whether the pane has yet to get the filters and the follow mode.
    is_pane_new: bool,
    watches: Vec<Watch>,
    polled_at: Option<Instant>,
    /// What the path was last seen to lead to, beside the file that is open.
    path_change: PathChange,
    /// Why the document is not whole or not current, once the user has been told.
    failure: Option<String>,
    message: Option<Message>,
}

impl Tab {
    pub fn new(origin: Origin, refresh: Refresh, start: Option<Start>) -> Tab {
        Tab {
            origin: Origin { reading: origin.reading.on_screen(), ..origin },
            header: None,
            refresh,
            start,
            filters: Vec::new(),
            table_role: TableRole::Data,
            table_wrap: None,
            loading: Loading::NotStarted,
            sorter: Sorter::default(),
            pane: None,
            record_count: RecordCount::default(),
            is_blank: true,
            is_pane_new: false,
            watches: Vec::new(),
            polled_at: None,
            path_change: PathChange::None,
            failure: None,
            message: None,
        }
    }

    /// A tab for a document that this one links to, which `loaded` has opened.
    pub fn linked(&self, origin: Origin, loaded: LoadResult) -> Tab {
        let mut tab = Tab::new(origin, Refresh { follows: false, ..self.refresh }, None);
        if let Err(error) = tab.accept(loaded) {
            tab.fail(&error);
        }
        tab
    }

    /// Gives up all that it holds. It is opened anew when it is next shown.
    pub fn close(&mut self) {
        *self = Tab::new(self.origin.clone(), self.refresh, None);
    }

    /// Opens the document ahead of showing it, so that a failure can be reported without a viewer.
    pub fn open(&mut self) -> Result<Arc<Source>, String> {
        self.accept(loader::load(&self.origin))
    }

    fn accept(&mut self, loaded: LoadResult) -> Result<Arc<Source>, String> {
        self.watches = loaded.watches;
        self.path_change = PathChange::None;
        self.loading = loaded.source.clone().map_or(Loading::Done, Loading::Reading);
        loaded.source
    }

    fn reopen(&mut self) {
        if self.origin.kind == OriginKind::Text {
            if let Err(error) = self.open() {
                self.fail(&error);
            }
            return;
        }
        self.loading = Loading::Opening(Loader::start(&self.origin));
        self.poll_loader(OPEN_WAIT);
    }

    /// What is on screen stays there if the document cannot be opened.
    fn poll_loader(&mut self, timeout: Duration) {
        if let Loading::Opening(loader) = &self.loading
            && let Some(loaded) = loader.wait(timeout)
            && let Err(error) = self.accept(loaded)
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
        self.loading = Loading::Done;
        self.is_blank = false;
        *lock(&self.origin.read_failure) = None;
        if self.failure.take().is_some() {
            self.message = Some(Message::Note("Reloaded".into()));
        }
        true
    }

    /// The first time that the tab is shown, opens its document and makes the pane. That is blank
    /// if the document is slow to open.
    pub(super) fn create_pane(&mut self, options: &ViewOptions, size: Size) {
        if self.pane.is_some() {
            return;
        }
        if matches!(self.loading, Loading::NotStarted) {
            self.reopen();
        }
        let mut source = Arc::new(Source::from_text(""));
        if let Loading::Reading(opened) = &self.loading {
            source = opened.clone();
            self.loading = Loading::Done;
            self.is_blank = false;
        }
        let document = Document::new(source, &self.origin.reading);
        self.pane = Some(Pane::new(document, options, options.geometry(size)));
        self.is_pane_new = true;
    }

    /// Lays the pane out. A new one then gets its filter, its follow mode and its start.
    pub(super) fn update(&mut self, options: &ViewOptions, geometry: Geometry) {
        let Some(pane) = &mut self.pane else { return };
        let mut options = options.clone();
        if pane.is_table() {
            options.wrap = self.table_wrap.or(options.table_wrap).unwrap_or(Wrap::None);
        }
        let options = &options;
        pane.update(options, geometry);
        if std::mem::take(&mut self.is_pane_new) {
            if !self.filters.is_empty()
                && let Err(error) = pane.set_filter(&self.filters)
            {
                self.message = Some(Message::Error(error));
            }
            pane.set_following(self.refresh.follows);
            // The filter may have changed the pinned rows.
            pane.update(options, geometry);
        }
        if self.is_blank
            || self.sorter.shown_order() != self.origin.reading.parser.options.query.sort.as_deref()
        {
            return;
        }
        if self.start.is_some() {
            pane.refresh();
        }
        match self.start.take() {
            Some(Start::Line(line)) => pane.go_to(Position::Line(line.saturating_sub(1))),
            Some(Start::Percent(percent)) => pane.go_to(Position::Percent(percent)),
            Some(Start::LastMatch(text)) => match options.case.pattern(&text) {
                Ok(pattern) => pane.start_search(Query::last(pattern, &text), 1),
                Err(error) => self.message = Some(Message::Error(error)),
            },
            Some(Start::End) => pane.go_to(Position::End),
            Some(Start::Match(text)) => match options.case.pattern(&text) {
                Ok(pattern) => {
                    pane.start_search(Query::incremental(pattern, &text, Direction::Forward), 1);
                    pane.confirm_search();
                }
                Err(error) => self.message = Some(Message::Error(error)),
            },
            None => {}
        }
    }

    /// The pane of a tab that has been shown.
    pub(super) fn pane(&self) -> &Pane {
        self.pane.as_ref().expect("Tabs::update has made the pane")
    }

    pub(super) fn pane_mut(&mut self) -> &mut Pane {
        self.pane.as_mut().expect("Tabs::update has made the pane")
    }

    /// Keeps the count of the records going, as far as the pane's own work leaves time for it.
    pub(super) fn count_records(&mut self, case: Case, pane_rate: TickRate) -> TickRate {
        let Some(pane) = &mut self.pane else { return TickRate::Idle };
        self.record_count.tick(pane, case, pane_rate)
    }

    /// How many records there are and how many are shown, once that is known.
    pub fn record_note(&self, case: Case, has_span: bool) -> Option<String> {
        // The rows of a record's page are its columns.
        if self.table_role != TableRole::Data {
            return None;
        }
        self.record_count.note(self.pane(), case, has_span)
    }

    pub fn record_span(&mut self, case: Case) -> Option<Span> {
        self.record_count.span(self.pane.as_mut()?, case)
    }

    /// Why the conditions may not mean what the user thinks.
    pub fn query_warning(&self, case: Case) -> Option<String> {
        self.record_count.warning(self.pane(), case)
    }

    pub(super) fn take_message(&mut self) -> Option<Message> {
        self.message.take()
    }

    /// The same source as another document, whose parser `change` has adjusted.
    pub(super) fn parse_with(&self, change: impl FnOnce(&mut Parser)) -> Document {
        let mut reading = self.origin.reading.clone();
        change(&mut reading.parser);
        Document::new(self.pane().document().source.clone(), &reading)
    }

    /// Shows a document from [`Tab::parse_with`], and keeps its parser's choices for reloads.
    pub(super) fn show_parse(&mut self, document: Document) {
        self.origin.reading.parser.copy_choices_from(&document.parser);
        self.pane_mut().replace_parse(document);
    }

    /// The document's format, once it is open.
    pub fn format(&self) -> Option<FormatId> {
        let pane = self.pane.as_ref()?;
        (!self.is_blank).then(|| pane.document().parser.format)
    }

    pub(super) fn is_table(&self) -> bool {
        self.pane.as_ref().is_some_and(Pane::is_table)
    }

    pub fn table_role(&self) -> TableRole {
        self.table_role
    }

    pub fn set_table_role(&mut self, role: TableRole) {
        self.table_role = role;
    }

    pub fn set_table_wrap(&mut self, wrap: Wrap) {
        self.table_wrap = Some(wrap);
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
        if self.origin.reading.hint == FormatHint::Content {
            return None;
        }
        lock(&self.origin.paths).first().filter(|path| path.is_file()).cloned()
    }

    /// A stream cannot be read twice, and stays as it is.
    pub fn reload(&mut self) {
        if self.file().is_some() || self.origin.kind == OriginKind::Merged {
            log::debug!("reload, on request");
            self.reopen();
        }
    }

    /// What stands at the top of the frame.
    pub fn header(&self) -> Header {
        self.header.clone().unwrap_or_else(|| Header::plain(&self.origin.title))
    }

    pub fn set_header(&mut self, header: Header) {
        self.origin.title = header.as_str().into();
        self.header = Some(header);
    }

    /// Goes to `start` when it is next on screen, in the text as it is then.
    pub fn set_start(&mut self, start: Start) {
        self.show_loaded();
        self.start = Some(start);
    }

    pub fn replace(&mut self, mut origin: Origin) {
        origin.reading.parser.copy_choices_from(&self.origin.reading.parser);
        self.origin = origin;
        self.reopen();
    }

    /// Takes in what has happened to the open file, as any key should. With `follows_path`, another
    /// file that has taken its place is opened instead.
    pub fn catch_up(&mut self, follows_path: bool) {
        let (Loading::Done, Some(pane)) = (&self.loading, &mut self.pane) else { return };
        let document = pane.document().clone();
        let is_following = pane.navigation().is_following();
        let mut changes = self.watches.iter().map(Watch::change);
        let is_stale = if self.origin.kind == OriginKind::Derived {
            follows_path
                && changes.any(|c| matches!(c, PathChange::Modified | PathChange::Replaced))
        } else {
            self.path_change = changes.next().unwrap_or(PathChange::None);
            // An edit may hide in a file that has grown, and the user asked to see edits.
            let distrusts_growth = self.refresh.watches
                && !is_following
                && document.source.status().arrived <= MAX_RELOADED_BYTES;
            let change = document.source.catch_up();
            follows_path && self.path_change == PathChange::Replaced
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
            PathChange::Replaced => follows_path || document.has_changed(),
            PathChange::None | PathChange::Modified => true,
        };
        if is_stale && is_at_path {
            log::debug!("reload, because the file changed (at its path: {:?})", self.path_change);
            self.reopen();
        }
        if !self.show_loaded() {
            self.pane_mut().refresh();
        }
    }

    /// Says whether anything changed or is about to.
    pub fn tick(&mut self, now: Instant) -> bool {
        let has_changed = self.poll_input(now);
        self.poll_sort() || has_changed
    }

    /// Names the order for the table, or with `None` the file's own. The next tick starts the sort.
    pub(super) fn set_order(&mut self, order: Option<String>) {
        Arc::make_mut(&mut self.origin.reading.parser.options.query).sort = order;
    }

    /// Stops a sort that is running, and says whether there was one.
    pub fn cancel_sort(&mut self) -> bool {
        let is_busy = self.sorter.is_busy();
        if is_busy {
            self.keep_order(Message::Note("Sort stopped".into()));
        }
        is_busy
    }

    pub fn sort_note(&self) -> Option<String> {
        self.sorter.note()
    }

    /// Gives up a new order for the one that is on screen.
    fn keep_order(&mut self, message: Message) {
        let source = self.pane().document().source.clone();
        let order = self.sorter.give_up(&source);
        self.set_order(order);
        self.message = Some(message);
    }

    /// Puts a sort that has finished on screen. Says whether anything changed or is about to.
    fn poll_sort(&mut self) -> bool {
        let (Loading::Done, Some(pane)) = (&self.loading, &mut self.pane) else { return false };
        match self.sorter.tick(&pane.document().source, &self.origin.reading) {
            Ok(Some(Resorted { source, is_new_order })) => {
                pane.replace(Document::new(source, &self.origin.reading));
                if is_new_order && !pane.navigation().is_following() {
                    pane.go_to(Position::Start);
                }
            }
            Ok(None) => return self.sorter.is_busy(),
            Err(error) => self.keep_order(Message::Error(error)),
        }
        true
    }

    /// Looks at the files and the loader. Says whether anything changed or is about to.
    fn poll_input(&mut self, now: Instant) -> bool {
        let Some(pane) = &self.pane else { return false };
        let document = pane.document().clone();
        let path_change = self.path_change;
        let is_polled = pane.navigation().is_following() || self.refresh.watches;
        if self.polled_at.is_none_or(|at| now.saturating_duration_since(at) >= POLL_INTERVAL)
            && (is_polled || document.has_changed())
        {
            self.polled_at = Some(now);
            self.catch_up(is_polled);
        }
        self.poll_loader(Duration::ZERO);
        let is_replaced = self.show_loaded()
            || self.pane.as_ref().is_some_and(|pane| pane.document().version != document.version);
        if is_replaced || !matches!(self.loading, Loading::Done) {
            return true;
        }
        if self.failure.is_none() {
            let input = document.source.unsorted().unwrap_or(&document.source);
            let cause = match (input.status().state, document.read_error()) {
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
    pub fn warning(&self) -> Option<&str> {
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
