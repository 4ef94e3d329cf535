//! The actions that keys and commands are bound to, and their descriptions on the help page.

use crate::document::Direction::{self, Backward, Forward};

const MANY_ROWS: usize = 20;

/// How far a key scrolls.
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

/// Something that a key can do. `Viewer::act` carries it out.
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
    FileInfo,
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
    IgnoreAllCase,
    Frame,
    Command,
    Help,
    Repaint,
    Suspend,
    Quit,
    Interrupt,
}

impl Action {
    /// Whether a viewer has this action. Some need the permission to touch the user's files.
    pub fn is_offered(self, may_touch_files: bool) -> bool {
        may_touch_files || !matches!(self, Action::Edit | Action::Write)
    }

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
            Action::Outline => "list the headings, errors or columns",
            Action::Heading(Forward) => "go to the next heading or error",
            Action::Heading(Backward) => "go to the previous heading or error",
            Action::Select(Forward) => "select the next link or code; Enter opens or copies",
            Action::Select(Backward) => "select the previous link or code",
            Action::Back => "go back after following a link",
            Action::SwitchFile(Forward) | Action::NeighborFile(Forward) => {
                "switch to the next file"
            }
            Action::SwitchFile(Backward) | Action::NeighborFile(Backward) => {
                "switch to the previous file"
            }
            Action::FileInfo => "show the file's name, current line and size",
            Action::Edit => "open the file in your editor",
            Action::Write => "save the matching lines to a file",
            Action::Copy => "copy the screen, or the cursor's record or value",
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
            Action::IgnoreAllCase => "toggle ignoring case, even of capitals",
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
