//! What reaches outside the viewer: the editor, saved files, the browser and the clipboard.
//!
//! Only the command offers the editor and `:write`, since a program that shows a document has not
//! offered its user's disk.

pub mod browser;
pub mod clipboard;
pub mod editor;
pub mod save;
