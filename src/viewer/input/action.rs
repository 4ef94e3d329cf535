//! What keys do while reading.

use std::time::Instant;

use super::pending::Pending;
use super::prompt::Purpose;
use crate::document::Direction::{self, Backward, Forward};
use crate::format::FormatId;
use crate::layout::Wrap;
use crate::text::Color;
use crate::viewer::options::{BLOCKS, BORDER_COLORS};
use crate::viewer::pane::Goal;
use crate::viewer::tabs::jumps::JumpKind;
use crate::viewer::ui::help;
use crate::viewer::{Key, Keymap, Message, Mode, Request, Viewer, counted};

const MANY_ROWS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distance {
    Row,
    /// As far as doku.js turned a page, whatever the size of the screen.
    ManyRows,
    HalfScreen,
    Screen,
    /// A screen, whose length a count before the key sets.
    Window,
}

impl Distance {
    pub fn rows(self, screen: usize) -> usize {
        match self {
            Distance::Row => 1,
            Distance::ManyRows => MANY_ROWS,
            Distance::HalfScreen => screen.div_ceil(2),
            Distance::Screen | Distance::Window => screen,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Scroll(Direction, Distance),
    Pan(Direction),
    Start,
    End,
    Percent,
    Offset,
    Mark,
    GoToMark,
    Search(Direction),
    NextMatch,
    PreviousMatch,
    Highlight,
    ClearSearch,
    Filter,
    Cancel,
    Stop,
    Outline,
    Heading(Direction),
    Select(Direction),
    Back,
    SwitchFile(Direction),
    NeighborFile(Direction),
    Facts,
    Edit,
    Write,
    Copy,
    Reload,
    Follow,
    StartFollowing,
    Slide,
    Pretty,
    NextWrap,
    Chop,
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
            Action::Scroll(Forward, Distance::Row) => "scroll down one row",
            Action::Scroll(Backward, Distance::Row) => "scroll up one row",
            Action::Scroll(Forward, Distance::ManyRows) => "scroll down 20 rows",
            Action::Scroll(Backward, Distance::ManyRows) => "scroll up 20 rows",
            Action::Scroll(Forward, Distance::HalfScreen) => "scroll down half a screen",
            Action::Scroll(Backward, Distance::HalfScreen) => "scroll up half a screen",
            Action::Scroll(Forward, Distance::Screen) => "scroll down one screen",
            Action::Scroll(Backward, Distance::Screen) => "scroll up one screen",
            Action::Scroll(Forward, Distance::Window) => {
                "scroll down one screen; a count sets its size"
            }
            Action::Scroll(Backward, Distance::Window) => {
                "scroll up one screen; a count sets its size"
            }
            Action::Pan(Forward) => "scroll right, in a table or with wrapping off",
            Action::Pan(Backward) => "scroll left",
            Action::Start => "go to the start",
            Action::End => "go to the end",
            Action::Percent => "after a number: go to that percentage",
            Action::Offset => "after a number: go to that byte",
            Action::Mark => "then a letter: set a mark",
            Action::GoToMark => "then a letter: go to that mark; twice: jump back",
            Action::Search(Forward) => "search forward as you type",
            Action::Search(Backward) => "search backward as you type",
            Action::NextMatch => "go to the next match",
            Action::PreviousMatch => "go to the previous match",
            Action::Highlight => "toggle the highlighting of matches",
            Action::ClearSearch => "clear the search",
            Action::Filter => "show only matching lines; &! hides them; & clears",
            Action::Stop => "stop following, or cancel a search or a jump",
            Action::Cancel => "cancel a search, jump or selection; close the help",
            Action::Outline => "open the outline of headings",
            Action::Heading(Forward) => "go to the next heading",
            Action::Heading(Backward) => "go to the previous heading",
            Action::Select(Forward) => "select the next link or code; Enter opens or copies",
            Action::Select(Backward) => "select the previous link or code",
            Action::Back => "go back after following a link",
            Action::SwitchFile(Forward) | Action::NeighborFile(Forward) => {
                "switch to the next file"
            }
            Action::SwitchFile(Backward) | Action::NeighborFile(Backward) => {
                "switch to the previous file"
            }
            Action::Facts => "show the file's name, current line and size",
            Action::Edit => "open the file in your editor",
            Action::Write => "save the matching lines to a file",
            Action::Copy => "copy the text on screen to the clipboard",
            Action::Reload => "reload the file",
            Action::Chop => "toggle line wrapping",
            Action::Follow | Action::StartFollowing => "follow the end of the file, like tail -f",
            Action::Slide => "start or stop auto-scroll (slide)",
            Action::Pretty => "switch between the rendered view and the source",
            Action::NextWrap => "switch wrapping: by word, by character, or off",
            Action::LineNumbers => "toggle line numbers",
            Action::Patterns => "toggle patterns: draw arrows and rules",
            Action::CenterText => "toggle centring of the text",
            Action::CenterFrame => "put the frame on the left or in the centre",
            Action::NextBorderColor => "change the border colour",
            Action::NextBlock => "change the frame's character",
            Action::OneColor => "toggle one colour for the whole frame",
            Action::IgnoreCase => "toggle ignoring case in searches",
            Action::Frame => "show or hide the frame",
            Action::Command => "type a command",
            Action::Help => "open or close this help",
            Action::Repaint => "redraw the screen",
            Action::Suspend => "suspend doku",
            Action::Quit => "quit",
            Action::Interrupt => "quit, and stop the program that opened the viewer",
        }
    }
}

fn flip(flag: &mut bool, name: &str) -> String {
    *flag = !*flag;
    format!("{name} {}", if *flag { "on" } else { "off" })
}

impl Viewer {
    pub fn press(&mut self, key: Key) -> Option<Request> {
        (self.message, self.pane().message, self.is_untouched) = (None, None, false);
        self.tab().catch_up(false);
        let answer = self.pending.take().and_then(|pending| self.press_after(pending, key));
        let request = answer.unwrap_or_else(|| self.press_alone(key));
        self.settle_jump();
        request
    }

    fn press_alone(&mut self, key: Key) -> Option<Request> {
        let action = self.action_for(key);
        let is_selecting = key == Key::Enter && self.pane().selected().is_some();
        match (&self.mode, action, key) {
            (_, Some(action @ (Action::Suspend | Action::Repaint)), Key::Ctrl(_)) => {
                self.act(action)
            }
            (Mode::Prompt(_), ..) => self.press_in_prompt(key),
            (Mode::Outline(_), ..) => self.press_in_outline(key),
            _ if is_selecting => self.follow_selection(),
            (_, Some(action), _) => self.act(action),
            (_, _, Key::Char('0'..='9')) => {
                let is_less = self.keymap == Keymap::Less;
                self.open_prompt(if is_less { Purpose::Count } else { Purpose::Row });
                self.press_in_prompt(key)
            }
            _ if self.keymap.starts_chord(key) => {
                self.ask(Pending::Chord(key), &key.to_string());
                None
            }
            _ => {
                self.show(Message::Error(format!("Unknown key: {key}")));
                None
            }
        }
    }

    pub fn offers(&self, action: Action) -> bool {
        self.may_touch_files || !matches!(action, Action::Edit | Action::Write)
    }

    /// In doky, `k` is what doku.js showed an error for.
    pub fn action_for(&mut self, key: Key) -> Option<Action> {
        let is_refused = matches!((self.keymap, key), (Keymap::Doku, Key::Char('k' | 'K')))
            && self.tabs[self.current].format() == Some(FormatId::DOKY);
        let action = match key {
            Key::Left if self.pane().is_table() => Some(Action::Pan(Backward)),
            Key::Right if self.pane().is_table() => Some(Action::Pan(Forward)),
            _ => self.keymap.action(key),
        };
        action.filter(|&action| !is_refused && self.offers(action))
    }

    pub fn act(&mut self, action: Action) -> Option<Request> {
        match action {
            Action::Quit if self.keymap == Keymap::Less && self.help.is_some() => self.help = None,
            Action::Quit => return Some(Request::Quit),
            Action::Interrupt => return Some(Request::Interrupt),
            Action::Suspend => return Some(Request::Suspend),
            Action::Repaint => return Some(Request::Repaint),
            Action::Scroll(direction, distance) => self.scroll(direction, distance),
            Action::Pan(direction) => self.pan(direction),
            Action::Start | Action::Percent | Action::Offset => self.jump(Goal::Start),
            Action::End => {
                self.tab().catch_up(true);
                self.jump(Goal::End);
            }
            Action::Mark => self.ask(Pending::Mark, "Set mark:"),
            Action::GoToMark => self.ask(Pending::GoToMark, "Go to mark:"),
            Action::Search(direction) => self.open_prompt(Purpose::Search(direction)),
            Action::Filter => self.open_prompt(Purpose::Filter),
            Action::Command => {
                self.slid_at = None;
                self.open_prompt(Purpose::Command);
            }
            Action::NextMatch | Action::PreviousMatch | Action::Heading(_) => {
                return self.act_with_count(action, 1);
            }
            Action::Highlight => self.pane().toggle_highlight(),
            Action::ClearSearch => self.pane().clear_search(),
            Action::Cancel if self.stop() || self.pane().drop_selection() => {}
            Action::Cancel if self.help.take().is_some() => {}
            Action::Cancel => {
                self.pending =
                    self.keymap.starts_chord(Key::Esc).then_some(Pending::Chord(Key::Esc))
            }
            Action::Stop if self.stop() => {}
            Action::Stop => self.show(Message::Note("Press q to quit".into())),
            Action::Outline => self.open_outline(),
            Action::Select(direction) => self.pane().select(direction),
            Action::Back => self.walk_back(),
            Action::SwitchFile(direction) => self.switch_file(direction),
            Action::NeighborFile(direction) => self.go_to_neighbor(direction, 1),
            Action::Facts => self.show_facts(),
            Action::Edit => {
                return self.edit().map_err(|error| self.show(Message::Error(error))).ok();
            }
            Action::Write => {
                self.open_prompt(Purpose::Command);
                self.paste("write ");
            }
            Action::Copy => {
                let text = self.pane().visible_text();
                return self.copy(text);
            }
            Action::Reload => {
                self.tab().reload();
                return Some(Request::Repaint);
            }
            Action::StartFollowing => self.pane().follow(true),
            Action::Help => self.help = self.help.is_none().then(|| help::tab(self)),
            setting => {
                let note = self.change(setting);
                self.message = note.map(Message::Note);
            }
        }
        None
    }

    /// Gives up what the reader is waiting for, and says whether there was anything.
    fn stop(&mut self) -> bool {
        self.saving.iter().for_each(|saving| saving.hurry());
        self.walk.cancel() || self.pane().cancel() || self.saving.is_some()
    }

    pub fn ignores_case(&self) -> bool {
        self.look.case == self.keymap.case(true)
    }

    fn show_facts(&mut self) {
        let title = self.tab().origin.title.clone();
        let pane = self.pane();
        let supply = pane.document().source.status();
        let known = |number: Option<u64>| number.map_or("…".into(), |number| number.to_string());
        let count = pane.line_count();
        let line = pane.top_line().map(|line| (line + 1).min(count.unwrap_or(u64::MAX)));
        let (line, count, size) = (known(line), known(count), counted(supply.arrived, "byte"));
        let so_far = if supply.state.has_ended() { "" } else { " so far" };
        self.show(Message::Note(format!("{title} · line {line} of {count} · {size}{so_far}")));
        self.pending = (self.keymap == Keymap::Less).then_some(Pending::Acknowledgement);
    }

    /// Changes a setting, and says what it now is.
    fn change(&mut self, setting: Action) -> Option<String> {
        if matches!(setting, Action::NextWrap | Action::Chop) {
            self.resume_wrap();
        }
        let mut ignores_case = self.ignores_case();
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
            Action::Pretty => self.switch_pretty(),
            Action::NextWrap => {
                look.wrap = Wrap::ALL[(look.wrap as usize + 1) % Wrap::ALL.len()];
                format!("Wrap: {}", look.wrap.name())
            }
            Action::Chop => {
                look.wrap = if look.wrap == Wrap::None { Wrap::default() } else { Wrap::None };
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
                look.frame = Some(look.is_frameless());
                return None;
            }
            Action::LineNumbers => flip(&mut look.line_numbers, "Line numbers"),
            Action::Patterns => flip(&mut look.patterns, "Patterns"),
            Action::CenterText => flip(&mut look.is_text_centered, "Centred text"),
            Action::CenterFrame => flip(&mut look.is_frame_centered, "Centred frame"),
            Action::OneColor => flip(&mut look.has_one_color, "Same colour"),
            Action::IgnoreCase => {
                let note = flip(&mut ignores_case, "Ignore case");
                look.case = self.keymap.case(ignores_case);
                note
            }
            _ => return None,
        })
    }

    fn switch_file(&mut self, direction: Direction) {
        let (file, count) = (self.file_index(), self.file_count());
        if count == 1 {
            return self.show(Message::Error("No other file is open".into()));
        }
        self.depart(JumpKind::Jump);
        self.show_tab((file + if direction == Forward { 1 } else { count - 1 }) % count);
    }

    /// As in less, it does not wrap round.
    pub fn go_to_neighbor(&mut self, direction: Direction, steps: usize) {
        let file = self.file_index();
        let (neighbor, name) = match direction {
            Forward => (Some(file + steps).filter(|&next| next < self.file_count()), "next"),
            Backward => (file.checked_sub(steps), "previous"),
        };
        if direction == Backward {
            self.pending = Some(Pending::PreviousFile(self.current));
        }
        let Some(neighbor) = neighbor else {
            let so_far = if steps > 1 { " that far away" } else { "" };
            return self.show(Message::Error(format!("No {name} file{so_far}")));
        };
        self.depart(JumpKind::Jump);
        self.show_tab(neighbor);
    }

    /// The search goes on there.
    pub fn show_tab(&mut self, index: usize) {
        self.help = None;
        let searching = self.pane().bookmark();
        self.note_visit(index);
        self.current = index;
        self.choose_frame();
        self.pane().adopt_search(searching);
    }
}
