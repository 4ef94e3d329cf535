//! What the command line and the Node API share: their options, and showing or printing by them.

mod one_screen;
mod options;
mod print;
mod settings;
mod streaming;
#[cfg(test)]
mod tests;
mod view;

pub use one_screen::fits_screen;
pub use options::{ColorChoice, Options};
pub use print::{
    Failure, Printed, check, print, print_error, print_total, print_warnings_about, render,
    stream_printer,
};
pub use settings::{SETTINGS, Scope, Setting, Takes};
pub use view::{Shown, show};
