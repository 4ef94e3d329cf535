//! The open documents, and moving among them by links and jumps.

pub mod jumps;
pub mod links;
mod loader;
pub mod record_count;
pub mod records;
pub mod tab;

use std::collections::VecDeque;
use std::time::Instant;

use super::options::{Framing, Geometry, Size, ViewOptions};
use super::pane::Pane;
use super::{Message, TickRate};
use crate::document::Direction;
use crate::format::{FormatId, Parser};
use crate::layout::Wrap;
use crate::open::Origin;
use crate::panics::lock;
use loader::LoadResult;
use tab::{Refresh, Tab};

/// Older linked tabs give up their file and their memory, and are reloaded if the user comes back.
const MAX_OPEN_LINKED: usize = 16;

/// All open documents, which of them is on screen, and the options and size they are shown with.
///
/// [`Tabs::update`] is the one step that brings the pane on screen up to date. The methods that
/// change what is on screen end with it; after a change of options or size, the caller runs it.
pub struct Tabs {
    /// The files that were given, then those that links have led to.
    tabs: Vec<Tab>,
    /// How many of the tabs were given.
    file_count: usize,
    current: usize,
    /// The given file that the user is in, or has left by a link.
    current_file: usize,
    /// The linked tabs that hold a document, the one last shown first.
    open_linked: VecDeque<usize>,
    /// Generated pages, such as the help, that cover the current tab until they are closed. The last
    /// is on screen.
    overlays: Vec<Tab>,
    /// Whether the last overlay is the help.
    shows_help: bool,
    options: ViewOptions,
    size: Size,
}

impl Tabs {
    pub fn new(tabs: Vec<Tab>, options: ViewOptions, size: Size) -> Tabs {
        Tabs {
            file_count: tabs.len(),
            tabs,
            current: 0,
            current_file: 0,
            open_linked: VecDeque::new(),
            overlays: Vec::new(),
            shows_help: false,
            options,
            size,
        }
    }

    /// The tab on screen, which is the overlay while there is one.
    pub fn tab(&self) -> &Tab {
        self.overlays.last().unwrap_or(&self.tabs[self.current])
    }

    pub fn tab_mut(&mut self) -> &mut Tab {
        self.overlays.last_mut().unwrap_or(&mut self.tabs[self.current])
    }

    /// The pane on screen, as the last [`Tabs::update`] left it.
    pub fn pane(&self) -> &Pane {
        self.tab().pane()
    }

    pub fn pane_mut(&mut self) -> &mut Pane {
        self.tab_mut().pane_mut()
    }

    /// The index of the current tab, whether or not an overlay covers it.
    pub fn current(&self) -> usize {
        self.current
    }

    /// Whether the current tab is doky, whether or not an overlay covers it.
    pub fn is_doky(&self) -> bool {
        self.tabs[self.current].format() == Some(FormatId::DOKY)
    }

    /// The parser of the current tab once it is open, whether or not an overlay covers it.
    pub fn document_parser(&self) -> Option<&Parser> {
        let tab = &self.tabs[self.current];
        tab.format().map(|_| &tab.pane().document().parser)
    }

    pub fn file_count(&self) -> usize {
        self.file_count
    }

    /// The index of the given file that the user is in, or has left by a link.
    pub fn current_file(&self) -> usize {
        self.current_file
    }

    pub fn current_file_mut(&mut self) -> &mut Tab {
        &mut self.tabs[self.current_file]
    }

    /// The given file after or before the current one, wrapping round.
    pub fn next_file(&self, direction: Direction) -> Result<usize, String> {
        if self.file_count == 1 {
            return Err("No other file is open".into());
        }
        let step = if direction == Direction::Forward { 1 } else { self.file_count - 1 };
        Ok((self.current_file + step) % self.file_count)
    }

    /// The given file that is `steps` away. As in less, it does not wrap round.
    pub fn neighbor_file(&self, direction: Direction, steps: usize) -> Result<usize, String> {
        let (index, name) = match direction {
            Direction::Forward => (self.current_file.checked_add(steps), "next"),
            Direction::Backward => (self.current_file.checked_sub(steps), "previous"),
        };
        match index {
            Some(index) if index < self.file_count => Ok(index),
            _ => Err(format!("No {name} file{}", if steps > 1 { " that far away" } else { "" })),
        }
    }

    pub fn has_overlay(&self) -> bool {
        !self.overlays.is_empty()
    }

    pub fn shows_help(&self) -> bool {
        self.shows_help
    }

    pub fn options(&self) -> &ViewOptions {
        &self.options
    }

    pub fn options_mut(&mut self) -> &mut ViewOptions {
        &mut self.options
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn geometry(&self) -> Geometry {
        Geometry::new(&self.options, self.size, self.framing(), self.is_quiet())
    }

    /// doky and plain text files, and what covers them, look as in doku.js in every theme.
    fn is_quiet(&self) -> bool {
        let tab = &self.tabs[self.current];
        let is_plain_file = tab.format() == Some(FormatId::TEXT) && !tab.is_piped();
        self.options.has_quiet_look && !self.is_doky() && !is_plain_file
    }

    /// The default for what is on screen. An overlay on piped text has no frame either.
    fn framing(&self) -> Framing {
        let is_data = self.tab().format().is_some() && {
            let parser = &self.pane().document().parser;
            parser.has_records() || parser.has_paths()
        };
        if self.tabs[self.current].is_piped() || self.tab().is_table() || is_data && self.is_quiet()
        {
            Framing::FullWidth
        } else {
            Framing::Framed
        }
    }

    /// Piped text breaks at the terminal's edge, as the program that wrote it expects.
    fn usual_wrap(&self) -> Wrap {
        let is_verbatim = self.tab().is_piped() && !self.pane().document().parser.is_rendering();
        if is_verbatim && !self.options.pager.wraps_words { Wrap::Char } else { Wrap::Word }
    }

    pub fn toggle_frame(&mut self) {
        self.options.frame = Some(!self.options.wants_frame(self.framing()));
    }

    pub fn resize(&mut self, size: Size) {
        self.size = size;
    }

    /// Opens the document on screen if it is not yet open, and lays its pane out for the present
    /// options and size.
    pub fn update(&mut self) {
        let tab = self.overlays.last_mut().unwrap_or(&mut self.tabs[self.current]);
        tab.create_pane(&self.options, self.size);
        // The document decides on the frame, which it can only once it is open.
        let geometry = self.geometry();
        self.options.set_usual_wrap(self.usual_wrap());
        let tab = self.overlays.last_mut().unwrap_or(&mut self.tabs[self.current]);
        tab.update(&self.options, geometry);
    }

    /// Takes in what has happened to the file on screen; see [`Tab::catch_up`].
    pub fn catch_up(&mut self, follows_path: bool) {
        self.tab_mut().catch_up(follows_path);
        self.update();
    }

    /// Ticks the tab on screen and its pane.
    pub fn tick(&mut self, now: Instant, needs_all_headings: bool) -> TickRate {
        let rate = if self.tab_mut().tick(now) { TickRate::Changing } else { TickRate::Idle };
        self.update();
        let rate = rate.min(self.pane_mut().tick(needs_all_headings));
        self.update();
        let case = self.options.case;
        rate.min(self.tab_mut().count_records(case, rate))
    }

    /// What the pane or the tab on screen has to tell the user.
    pub fn take_message(&mut self) -> Option<Message> {
        self.pane_mut().take_message().or_else(|| self.tab_mut().take_message())
    }

    /// Covers the screen with `tab` until Esc is pressed.
    pub fn open_overlay(&mut self, tab: Tab) {
        self.overlays.push(tab);
        self.shows_help = false;
        self.update();
    }

    pub fn open_help(&mut self, help: Origin) {
        self.open_overlay(Tab::new(help, Refresh::default(), None));
        self.shows_help = true;
    }

    /// Covers the screen with `text`, which may have ANSI colours. Data in it must be defused.
    pub fn open_page(&mut self, title: &str, text: &str) {
        let origin =
            Origin::from_text(title.into(), text, FormatId::TEXT, Parser::new(FormatId::TEXT));
        self.open_overlay(Tab::new(origin, Refresh::default(), None));
    }

    /// Closes the overlay that is on screen.
    pub fn close_overlay(&mut self) {
        self.overlays.pop();
        self.shows_help = false;
        self.update();
    }

    pub fn close_overlays(&mut self) {
        self.overlays.truncate(1);
        self.close_overlay();
    }

    /// Shows the tab at `index`. The search goes on there.
    pub fn show(&mut self, index: usize) {
        self.close_overlays();
        let query = self.pane().search().query().cloned();
        self.current = index;
        if index < self.file_count {
            self.current_file = index;
        } else {
            self.open_linked.retain(|&open| open != index);
            self.open_linked.push_front(index);
        }
        if self.open_linked.len() > MAX_OPEN_LINKED
            && let Some(oldest) = self.open_linked.pop_back()
        {
            self.tabs[oldest].close();
        }
        self.update();
        if let Some(query) = query {
            self.pane_mut().adopt_query(query);
        }
    }

    /// Shows a file that a link has led to. It has one tab however often it is linked to.
    fn show_linked(&mut self, origin: Origin, loaded: LoadResult) {
        let paths = lock(&origin.paths).clone();
        let tab = self.tabs[self.current].linked(origin, loaded);
        let mut linked = self.file_count..self.tabs.len();
        if let Some(index) = linked.find(|&index| *lock(&self.tabs[index].origin.paths) == paths) {
            self.tabs[index] = tab;
            self.show(index);
        } else {
            self.tabs.push(tab);
            self.show(self.tabs.len() - 1);
        }
    }
}

#[cfg(test)]
impl Tabs {
    /// Adds a given file. No link may have been followed yet.
    pub fn add_file(&mut self, tab: Tab) {
        self.tabs.push(tab);
        self.file_count += 1;
    }

    pub fn tab_count(&self) -> usize {
        self.tabs.len()
    }
}
