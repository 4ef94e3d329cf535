//! The viewer as a state machine: keys and time go in, frames come out. It touches no terminal.
//!
//! [`Viewer`] holds parts that each own their state. This file has its entry points, `dispatch`
//! has what each key and command does, and `host` what an embedding program can ask.

mod count_actions;
mod cursor_actions;
mod dispatch;
mod external;
mod host;
mod input;
mod json_actions;
mod options;
mod pager_actions;
mod pager_options;
mod pane;
mod slide;
mod sorter;
mod table_actions;
mod tabs;
#[cfg(test)]
mod tests;
mod ui;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use input::keys::{Key, Keymap};
pub use options::{MAX_FRAME_WIDTH, Size, ViewOptions};
pub use pager_options::{Extent, OnInterrupt, PagerOptions, QuitAtEnd};
pub use tabs::tab::{Refresh, Start, Tab};
pub use ui::frame::Frame;
pub use ui::header::Header;

use crate::document::Direction;
use external::save::Saver;
use input::scrolling::Scrolling;
use input::{Input, KeyContext};
use pane::screen_text;
use slide::Slide;
use tabs::Tabs;
use tabs::jumps::Jumps;
use tabs::links::LinkNavigator;
use ui::Scene;
use ui::count_page::CountPage;
use ui::outline::Outline;
use ui::picker::Picker;
use ui::status::StatusLine;

/// A document up to this size is counted before its first frame.
const PREPARED_BYTES: u64 = 128 << 10;

/// What the viewer asks of whoever runs it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    /// Quit by Ctrl+C.
    Interrupt,
    Suspend,
    Repaint,
    /// Put this text on the clipboard.
    Copy(String),
    /// Give the terminal to this program and its arguments, then call [`Viewer::after_edit`].
    Edit(Vec<OsString>),
    /// Tell the embedding program that the user pressed this key, which it has bound.
    BoundKey(Key),
}

/// Text for the status line, shown until the next key.
#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Note(String),
    Error(String),
}

/// How soon the viewer wants another [`Viewer::tick`], the most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TickRate {
    /// The user is waiting for a result.
    Awaited,
    /// The frame may change at any moment.
    Changing,
    Idle,
}

/// The interactive viewer. Each entry point that needs the pane starts with [`Tabs::update`].
pub struct Viewer {
    tabs: Tabs,
    input: Input,
    /// The list of headings, while it is shown in place of the text.
    outline: Option<Outline>,
    /// The page of `:count`, likewise.
    count_page: Option<CountPage>,
    status: StatusLine,
    scrolling: Scrolling,
    slide: Slide,
    jumps: Jumps,
    links: LinkNavigator,
    saver: Saver,
    /// Whether the editor is to open once the current line has a number.
    awaits_editor: bool,
    /// Whether links to other files and to the web are followed.
    pub may_leave_document: bool,
    /// Whether the editor and `:write` are offered.
    pub may_touch_files: bool,
    /// The least time between repaints.
    pub refresh_time: Duration,
}

impl Viewer {
    /// `tabs` must not be empty.
    pub fn new(tabs: Vec<Tab>, options: ViewOptions, keymap: Keymap, size: Size) -> Viewer {
        Viewer {
            tabs: Tabs::new(tabs, options, size),
            input: Input::new(keymap),
            outline: None,
            count_page: None,
            status: StatusLine::default(),
            scrolling: Scrolling::default(),
            slide: Slide::default(),
            jumps: Jumps::default(),
            links: LinkNavigator::new(),
            saver: Saver::default(),
            awaits_editor: false,
            may_leave_document: true,
            may_touch_files: false,
            refresh_time: Duration::ZERO,
        }
    }

    pub fn show(&mut self, message: Message) {
        self.status.show(message);
    }

    /// Recalls searches from `file`, and adds new ones to it.
    pub fn keep_history_in(&mut self, file: Option<PathBuf>) {
        self.input.keep_history_in(file);
    }

    pub fn resize(&mut self, size: Size) {
        self.tabs.resize(size);
        if self.tabs.shows_help() {
            let help = ui::help::origin(&self.input, &self.tabs, self.may_touch_files);
            self.tabs.tab_mut().replace(help);
        }
    }

    /// Gets the first frame ready. A large document is not counted until that is drawn.
    pub fn prepare(&mut self) {
        self.tabs.update();
        if self.tabs.pane().document().source.status().arrived <= PREPARED_BYTES {
            self.tick(Instant::now());
        }
    }

    /// Handles one key.
    pub fn press(&mut self, key: Key) -> Option<Request> {
        self.tabs.update();
        self.status.on_key();
        self.awaits_editor = false;
        self.tabs.pane_mut().take_message();
        self.tabs.catch_up(false);
        let context = KeyContext {
            is_doky: self.tabs.is_doky(),
            is_table: self.tabs.pane().is_table(),
            has_selection: self.tabs.pane_mut().selected().is_some()
                || self.tabs.pane_mut().cursor_row().is_some(),
            is_waiting: self.tabs.pane().navigation().is_waiting(),
            is_outline_open: self.outline.is_some() || self.count_page.is_some(),
            may_touch_files: self.may_touch_files,
        };
        let intent = self.input.press(key, context)?;
        let request = self.dispatch(intent).unwrap_or_else(|error| {
            self.status.show(Message::Error(error));
            None
        });
        self.tabs.update();
        self.jumps.record_if_moved(&self.tabs);
        request
    }

    /// Puts pasted text into the prompt, if one is open. It is never taken for keys.
    pub fn paste(&mut self, text: &str) {
        self.input.paste(text);
    }

    /// Takes the result of a [`Request::Edit`].
    pub fn after_edit(&mut self, result: Result<(), String>) {
        self.tabs.tab_mut().reload();
        if let Err(error) = result {
            self.status.show(Message::Error(error));
        }
    }

    /// Does all that waits for no key, and says how soon it wants to be called again.
    pub fn tick(&mut self, now: Instant) -> TickRate {
        self.tabs.update();
        self.input.search_typed_text(&mut self.tabs);
        // The user may have turned to something else while a link was looked up.
        if self.input.prompt().is_some() || self.outline.is_some() {
            self.links.cancel();
        }
        let mut rate = self.saver.tick(&mut self.status);
        rate = rate.min(self.links.tick(&mut self.tabs, &mut self.jumps, &mut self.status));
        let rows = self.slide.advance(now);
        if rows > 0 {
            self.tabs.pane_mut().scroll(Direction::Forward, rows);
            rate = rate.min(TickRate::Changing);
        }
        rate = rate
            .min(self.tabs.tick(now, self.outline.as_ref().is_some_and(Outline::lists_headings)));
        self.jumps.record_if_moved(&self.tabs);
        if let Some(message) = self.tabs.pane_mut().take_outdated_message() {
            self.status.withdraw(&message);
        }
        if let Some(message) = self.tabs.take_message() {
            self.status.show(message);
            rate = rate.min(TickRate::Changing);
        }
        rate.min(self.tick_outline()).min(self.tick_count_page())
    }

    /// Closes the outline if it turns out to have no headings.
    fn tick_outline(&mut self) -> TickRate {
        let Some(outline) = &mut self.outline else { return TickRate::Idle };
        let rate = outline.tick(self.tabs.pane_mut());
        if outline.is_empty(self.tabs.pane()) {
            self.outline = None;
            let noun = self.tabs.pane().document().parser.heading_noun();
            self.status.show(Message::Error(format!("No {noun}s")));
        }
        rate
    }

    /// How long to wait for a key after a [`Viewer::tick`] that returned `rate`.
    pub fn patience(&self, rate: TickRate, now: Instant) -> Duration {
        let wait = Duration::from_millis(match rate {
            // Each tick of a growing document costs a layout, and nobody reads that fast.
            _ if self.tabs.pane().is_streaming() => 25,
            TickRate::Awaited => 2,
            TickRate::Changing => 8,
            TickRate::Idle => 50,
        });
        self.slide.time_to_next_row(now).map_or(wait, |slide| slide.min(wait))
    }

    /// Draws the screen.
    pub fn frame(&mut self) -> Frame {
        self.tabs.update();
        self.input.search_typed_text(&mut self.tabs);
        self.status.set_warning(self.query_warning());
        ui::frame::draw(&mut Scene {
            tabs: &mut self.tabs,
            picker: self
                .outline
                .as_mut()
                .map(Picker::Outline)
                .or(self.count_page.as_mut().map(Picker::Count)),
            input: &self.input,
            status: &self.status,
            is_opening_link: self.links.is_busy(),
            is_saving: self.saver.is_busy(),
            can_go_back: self.jumps.can_go_back(),
        })
    }

    /// What is left on the terminal when the screen is kept: the document's rows, except those of
    /// its first `printed_lines`, which are there already.
    pub fn parting_frame(&mut self, printed_lines: u64) -> Frame {
        self.outline = None;
        self.count_page = None;
        self.input.close_prompt();
        self.tabs.close_overlays();
        self.tabs.pane_mut().clear_search();
        self.tabs.pane_mut().hide_cursor_row();
        let mut frame = self.frame();
        frame.keep_text_only();
        if frame.text_rows.start == 0 {
            let lines = screen_text::source_lines(self.tabs.pane_mut().viewport_mut());
            let printed = lines.iter().take_while(|line| line.is_some_and(|l| l < printed_lines));
            frame.drop_first_rows(printed.count());
        }
        frame
    }
}

/// The number, or `…` while it is not known.
fn number_or_ellipsis(number: Option<u64>) -> String {
    number.map_or("…".into(), |number| number.to_string())
}
