//! What reaches outside the viewer: the editor, saved files, the browser and the clipboard.

pub mod browser;
pub mod clipboard;
mod editor;
pub mod files;
