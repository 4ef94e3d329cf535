//! What is drawn around or instead of the text: the frame, the status line, the hints, the outline
//! and the help page.

mod border;
pub mod count_page;
pub mod frame;
pub mod header;
pub mod help;
mod hints;
pub mod members;
pub mod notes;
pub mod outline;
pub mod picker;
mod position;
pub mod status;

use super::input::Input;
use super::tabs::Tabs;
use picker::Picker;
use status::StatusLine;

/// The parts of the viewer that a frame shows, borrowed while it is drawn.
pub struct Scene<'a> {
    pub tabs: &'a mut Tabs,
    pub picker: Option<Picker<'a>>,
    pub input: &'a Input,
    pub status: &'a StatusLine,
    pub is_opening_link: bool,
    pub is_saving: bool,
    pub can_go_back: bool,
}
