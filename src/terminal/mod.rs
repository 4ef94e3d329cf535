//! The terminal: taking it over and giving it back, keys in, changed rows out.

mod device;
mod input;
mod screen;
mod session;
mod stdout;

pub use device::{Terminal, stdout_size};
pub use session::{Ending, Remote, Session};
pub use stdout::Stdout;
