//! The terminal: taking it over and giving it back, keys in, changed rows out.

mod device;
mod editor;
mod handle;
mod held_output;
mod inline;
mod input;
mod producer;
mod queries;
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
pub use handle::SessionHandle;
pub use held_output::hold_output;
pub use inline::InlineScreen;
pub use producer::Producer;
pub use session::{Ending, Session, SessionEvent};
pub use stdout::Stdout;
pub use system::DeferredInterrupt;
