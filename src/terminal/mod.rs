//! The terminal: taking it over and giving it back, keys in, changed rows out.

mod device;
mod editor;
mod input;
mod producer;
mod row;
mod scheduling;
mod screen;
mod sequences;
mod session;
mod stdout;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub use device::{Terminal, stdout_size};
pub use producer::Producer;
pub use session::{Ending, Session, SessionHandle};
pub use stdout::Stdout;
