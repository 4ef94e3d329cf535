//! What keys do while reading.

use std::time::Instant;

use super::look::{BLOCKS, BORDER_COLORS};
use super::pane::Goal;
use super::prompt::Purpose;
use super::{Key, Message, Mode, Request, Viewer, help};
use crate::document::Direction::{self, Backward, Forward};
use crate::layout::Wrap;
use crate::text::Color;

const LEAP_ROWS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distance {
    Row,
    /// As far as doku.js turned a page, whatever the size of the screen.
    Leap,
    HalfScreen,
    Screen,
}

impl Distance {
    pub fn rows(self, screen: usize) -> usize {
        match self {
            Distance::Row => 1,
            Distance::Leap => LEAP_ROWS,
            Distance::HalfScreen => screen.div_ceil(2),
            Distance::Screen => screen,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Scroll(Direction, Distance),
    Pan(Direction),
    Start,
    End,
    Search(Direction),
    NextMatch,
    PreviousMatch,
    Filter,
    Cancel,
    Outline,
    Heading(Direction),
    SwitchFile(Direction),
    Follow,
    Slide,
    NextWrap,
    LineNumbers,
    Patterns,
    CenterText,
    CenterFrame,
    NextBorderColor,
    NextBlock,
    OneColor,
    IgnoreCase,
    Frame,
    Command,
    Help,
    Repaint,
    Suspend,
    Quit,
    Interrupt,
}

impl Action {
    pub fn description(self) -> &'static str {
        match self {
            Action::Scroll(Forward, Distance::Row) => "one row on",
            Action::Scroll(Backward, Distance::Row) => "one row back",
            Action::Scroll(Forward, Distance::Leap) => "20 rows on",
            Action::Scroll(Backward, Distance::Leap) => "20 rows back",
            Action::Scroll(Forward, Distance::HalfScreen) => "half a screen on",
            Action::Scroll(Backward, Distance::HalfScreen) => "half a screen back",
            Action::Scroll(Forward, Distance::Screen) => "one screen on",
            Action::Scroll(Backward, Distance::Screen) => "one screen back",
            Action::Pan(Forward) => "scroll right, when lines are not wrapped",
            Action::Pan(Backward) => "scroll left",
            Action::Start => "go to the start",
            Action::End => "go to the end",
            Action::Search(Forward) => "search forward as you type",
            Action::Search(Backward) => "search backward as you type",
            Action::NextMatch => "next match",
            Action::PreviousMatch => "previous match",
            Action::Filter => "show only matching lines; empty shows all",
            Action::Cancel => "stop a search or a jump, or leave the help",
            Action::Outline => "pick from an outline of the headings",
            Action::Heading(Forward) => "next heading",
            Action::Heading(Backward) => "previous heading",
            Action::SwitchFile(Forward) => "next file",
            Action::SwitchFile(Backward) => "previous file",
            Action::Follow => "stay at the end as the file grows",
            Action::Slide => "slide: one row on at every interval",
            Action::NextWrap => "wrap by word, by character, or not at all",
            Action::LineNumbers => "source line numbers",
            Action::Patterns => "patterns: draw arrows and rules",
            Action::CenterText => "centre each row's text",
            Action::CenterFrame => "frame left or centred",
            Action::NextBorderColor => "next border colour",
            Action::NextBlock => "next block character",
            Action::OneColor => "top and bottom in the border colour",
            Action::IgnoreCase => "searches ignore case",
            Action::Frame => "the frame; off is best for copying",
            Action::Command => "command line",
            Action::Help => "this page, on and off",
            Action::Repaint => "redraw the screen",
            Action::Suspend => "suspend",
            Action::Quit => "quit",
            Action::Interrupt => "quit, and end the program that opened the viewer",
        }
    }
}

fn flip(flag: &mut bool, name: &str) -> String {
    *flag = !*flag;
    format!("{name} {}", if *flag { "on" } else { "off" })
}

impl Viewer {
    pub fn press(&mut self, key: Key) -> Option<Request> {
        (self.message, self.pane().message) = (None, None);
        self.tab().catch_up(false);
        let action = self.keymap.action(key);
        match (&self.mode, action, key) {
            (_, Some(action @ (Action::Suspend | Action::Repaint)), _) => self.act(action),
            (Mode::Prompt(_), ..) => self.press_in_prompt(key),
            (Mode::Outline(_), ..) => self.press_in_outline(key),
            (_, Some(action), _) => self.act(action),
            (_, _, Key::Char('0'..='9')) => {
                self.open_prompt(Purpose::Row);
                self.press_in_prompt(key)
            }
            _ => {
                self.show(Message::Error(format!("Unknown key: {key}")));
                None
            }
        }
    }

    pub(super) fn act(&mut self, action: Action) -> Option<Request> {
        match action {
            Action::Quit => return Some(Request::Quit),
            Action::Interrupt => return Some(Request::Interrupt),
            Action::Suspend => return Some(Request::Suspend),
            Action::Repaint => return Some(Request::Repaint),
            Action::Scroll(direction, distance) => {
                let rows = distance.rows(self.pane().height());
                self.pane().scroll(direction, rows);
            }
            Action::Pan(_) if self.look.wrap != Wrap::None => {
                self.show(Message::Error("Lines are wrapped; w changes that".into()))
            }
            Action::Pan(direction) => self.pane().pan(direction),
            Action::Start => self.pane().go(Goal::Start),
            Action::End => {
                self.tab().catch_up(true);
                self.pane().go(Goal::End);
            }
            Action::Search(direction) => self.open_prompt(Purpose::Search(direction)),
            Action::Filter => self.open_prompt(Purpose::Filter),
            Action::Command => {
                self.slid_at = None;
                self.open_prompt(Purpose::Command);
            }
            Action::NextMatch => self.pane().repeat_search(false),
            Action::PreviousMatch => self.pane().repeat_search(true),
            Action::Cancel => {
                if !self.pane().cancel() {
                    self.help = None;
                }
            }
            Action::Outline => self.open_outline(),
            Action::Heading(direction) => self.pane().go_to_heading(direction),
            Action::SwitchFile(direction) => self.switch_file(direction),
            Action::Help => self.help = self.help.is_none().then(|| help::tab(self.keymap)),
            setting => {
                let note = self.change(setting);
                self.message = note.map(Message::Note);
            }
        }
        None
    }

    /// Changes a setting, and says what it now is.
    fn change(&mut self, setting: Action) -> Option<String> {
        let look = &mut self.look;
        Some(match setting {
            Action::Follow => {
                let mut is_following = self.pane().is_following();
                let note = flip(&mut is_following, "Follow");
                self.pane().follow(is_following);
                note
            }
            Action::Slide => {
                let mut is_sliding = self.slid_at.is_some();
                let note = flip(&mut is_sliding, "Slide");
                self.slid_at = is_sliding.then(Instant::now);
                note
            }
            Action::NextWrap => {
                look.wrap = Wrap::ALL[(look.wrap as usize + 1) % Wrap::ALL.len()];
                format!("Wrap: {}", look.wrap.name())
            }
            Action::NextBorderColor => {
                look.border = (look.border + 1) % BORDER_COLORS.len();
                format!("Border: {}", Color::NAMES[usize::from(BORDER_COLORS[look.border])])
            }
            Action::NextBlock => {
                look.block = (look.block + 1) % BLOCKS.len();
                return None;
            }
            Action::Frame => {
                look.is_frameless = !look.is_frameless;
                return None;
            }
            Action::LineNumbers => flip(&mut look.line_numbers, "Line numbers"),
            Action::Patterns => flip(&mut look.patterns, "Patterns"),
            Action::CenterText => flip(&mut look.is_text_centered, "Centred text"),
            Action::CenterFrame => flip(&mut look.is_frame_centered, "Centred frame"),
            Action::OneColor => flip(&mut look.has_one_color, "Same colour"),
            Action::IgnoreCase => flip(&mut self.ignores_case, "Ignore case"),
            _ => return None,
        })
    }

    fn switch_file(&mut self, direction: Direction) {
        let count = self.tabs.len();
        if count == 1 {
            return self.show(Message::Error("No other file is open".into()));
        }
        self.help = None;
        let searching = self.pane().bookmark();
        self.current = (self.current + if direction == Forward { 1 } else { count - 1 }) % count;
        self.pane().adopt_search(searching);
    }
}
