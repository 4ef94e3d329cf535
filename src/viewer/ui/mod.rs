//! What is drawn around or instead of the text: the frame, the status line, the outline and the help page.

pub mod frame;
pub mod help;
pub mod outline;
pub mod status;
