//! The colours that doku chooses itself: for syntax, Markdown and data.
//!
//! On xterm's default palette, blue cannot be read on black, nor green, yellow and cyan on white.
//! So on a terminal each of those is a middle tone of the 256, with a contrast of at least 3:1 on
//! both. In a pipe each is the basic colour of its name, which scripts may rely on. A document's
//! own colours, doky's names and the frame are plain [`Color`]s, and are never replaced.

use super::Color;

pub const RED: Color = Color::RED;
pub const GREEN: Color = Color::themed(2, 28);
pub const YELLOW: Color = Color::themed(3, 136);
pub const BLUE: Color = Color::themed(4, 33);
pub const MAGENTA: Color = Color::MAGENTA;
pub const CYAN: Color = Color::themed(6, 30);
