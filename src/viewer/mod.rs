//! The viewer as a state machine: keys and time go in, frames come out. It touches no terminal.

mod external;
mod input;
mod options;
mod pane;
mod tabs;
#[cfg(test)]
mod tests;
mod ui;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use input::keys::{Key, Keymap};
pub use options::{MAX_FRAME_WIDTH, Size, ViewOptions};
pub use tabs::tab::{Refresh, Start, Tab};
pub use ui::frame::Frame;

use crate::document::Direction;
use crate::open::Origin;
use external::files::Saving;
use input::counts::ScrollAmounts;
use input::history::Histories;
use input::pending::Pending;
use input::prompt::Prompt;
use pane::Pane;
use tabs::jumps::Jumps;
use tabs::links::LinkNavigator;
use ui::outline::Outline;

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
}

#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Note(String),
    Error(String),
}

enum Mode {
    Reading,
    Prompt(Box<Prompt>),
    Outline(Outline),
}

/// How soon the viewer wants another [`Viewer::tick`], the most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TickRate {
    /// The reader is waiting for a result.
    Awaited,
    /// The frame may change at any moment.
    Changing,
    Idle,
}

pub struct Viewer {
    tabs: Vec<Tab>,
    current: usize,
    help: Option<Tab>,
    look: ViewOptions,
    size: Size,
    keymap: Keymap,
    mode: Mode,
    /// Shown until the next key.
    message: Option<Message>,
    histories: Histories,
    pending: Option<Pending>,
    steps: ScrollAmounts,
    jumps: Jumps,
    walk: LinkNavigator,
    /// Whether links to other files and to the web are followed.
    pub may_leave_document: bool,
    /// Whether the editor and `:write` are offered.
    pub may_touch_files: bool,
    saving: Option<Saving>,
    /// Whether no key has been pressed yet.
    is_untouched: bool,
    slide_interval: Duration,
    /// When the slide last moved, while it is on.
    slid_at: Option<Instant>,
    /// The least time between repaints.
    pub refresh_time: Duration,
}

impl Viewer {
    /// `tabs` is not empty.
    pub fn new(tabs: Vec<Tab>, look: ViewOptions, keymap: Keymap, size: Size) -> Viewer {
        Viewer {
            walk: LinkNavigator::new(),
            may_leave_document: true,
            tabs,
            current: 0,
            help: None,
            look,
            size,
            keymap,
            mode: Mode::Reading,
            message: None,
            histories: Histories::default(),
            pending: None,
            steps: ScrollAmounts::default(),
            jumps: Jumps::default(),
            may_touch_files: false,
            saving: None,
            is_untouched: true,
            slide_interval: Duration::from_secs(1),
            slid_at: None,
            refresh_time: Duration::ZERO,
        }
    }

    pub fn show(&mut self, message: Message) {
        self.message = Some(message);
    }

    /// Recalls searches from `file`, and adds new ones to it.
    pub fn keep_history_in(&mut self, file: Option<PathBuf>) {
        self.histories.file = file;
    }

    pub fn resize(&mut self, size: Size) {
        self.size = size;
    }

    /// Adds to a document that was given as text.
    pub fn append(&mut self, text: &str) {
        let given = self.file_index();
        self.tabs[given].append(text);
    }

    /// Shows another document at the same place.
    pub fn replace(&mut self, origin: Origin) {
        let given = self.file_index();
        self.tabs[given].replace(origin);
    }

    /// The tab on screen, which is the help page while that is open.
    fn tab(&mut self) -> &mut Tab {
        self.help.as_mut().unwrap_or(&mut self.tabs[self.current])
    }

    /// The pane on screen, laid out for the present look and size.
    fn pane(&mut self) -> &mut Pane {
        let tab = self.help.as_mut().unwrap_or(&mut self.tabs[self.current]);
        tab.pane(&self.look, self.size)
    }

    /// Lets the document decide on the frame, which it can once it is open.
    fn choose_frame(&mut self) {
        self.look.is_piped = self.tabs[self.current].is_piped();
        self.look.is_table = self.pane().is_table();
        self.look.is_piped = self.tabs[self.current].is_piped();
    }

    /// Readies the first frame. A large document is not counted until that is drawn.
    pub fn prepare(&mut self) {
        self.choose_frame();
        if self.pane().document().source.status().arrived <= PREPARED_BYTES {
            self.tick(Instant::now());
        }
    }

    /// Moves on all that does not wait for a key.
    pub fn tick(&mut self, now: Instant) -> TickRate {
        self.search_typed_text();
        let mut tick_rate = self.tick_saving().min(self.tick_walk());
        if let Some(slid_at) = &mut self.slid_at {
            let steps = (now - *slid_at).div_duration_f64(self.slide_interval).min(1000.0) as u32;
            *slid_at = if steps < 1000 { *slid_at + self.slide_interval * steps } else { now };
            if steps > 0 {
                self.pane().scroll(Direction::Forward, steps as usize);
                tick_rate = TickRate::Changing;
            }
        }
        if self.tab().tick(now) {
            tick_rate = TickRate::Changing;
        }
        let is_outlining = matches!(self.mode, Mode::Outline(_));
        tick_rate = tick_rate.min(self.pane().tick(is_outlining));
        self.settle_jump();
        let news = self.pane().message.take().or_else(|| self.tab().message.take());
        if let Some(news) = news {
            self.show(news);
            tick_rate = tick_rate.min(TickRate::Changing);
        }
        tick_rate.min(self.tick_outline())
    }

    /// How long the viewer may be left alone if no key comes.
    pub fn patience(&mut self, tick_rate: TickRate, now: Instant) -> Duration {
        let wait = Duration::from_millis(match tick_rate {
            // Each look at a growing document costs a layout, and nobody reads that fast.
            _ if self.pane().is_streaming() => 25,
            TickRate::Awaited => 2,
            TickRate::Changing => 8,
            TickRate::Idle => 50,
        });
        let slide =
            self.slid_at.map(|at| (at + self.slide_interval).saturating_duration_since(now));
        slide.map_or(wait, |slide| slide.min(wait))
    }
}

/// `1 line`, `2 lines`.
fn counted(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}
