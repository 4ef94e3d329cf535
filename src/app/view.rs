//! From documents and options to a session on the terminal.

use std::sync::Arc;

use super::print::print_source;
use super::{Failure, Options};
use crate::document::{Document, Origin, Pages, Position};
use crate::layout::Wrap;
use crate::source::{Flow, Source, describe_error};
use crate::terminal::{Session, Terminal};
use crate::viewer::{Message, Size, Tab, Viewer};

pub enum Shown {
    /// Not yet started.
    Session(Box<Session>),
    /// It fitted one screen, and the options say to print it then.
    Printed,
}

/// Opens the first of `origins`, of which there is at least one. With `waits`, the terminal is
/// left alone until a stream's first byte, so that its producer can ask for a password.
pub fn show(
    terminal: Terminal,
    mut origins: Vec<Origin>,
    options: &Options,
    waits: bool,
    warning: Option<String>,
) -> Result<Shown, Failure> {
    let folder = if let [only] = &origins[..] { only.as_folder() } else { None };
    let is_printable = origins.len() == 1 && folder.is_none();
    folder.into_iter().for_each(|folder| origins[0] = folder);
    let mut start = options.start.clone();
    let to_tab = |origin| Tab::new(origin, options.refresh(), start.take());
    let mut tabs: Vec<Tab> = origins.into_iter().map(to_tab).collect();
    let source = tabs[0].open().map_err(Failure::Message)?;
    if waits {
        let supply = source.wait_past(0);
        if let (0, Flow::Failed(cause), 1) = (supply.arrived, supply.flow, tabs.len()) {
            return Err(Failure::Message(format!("{}: {cause}", tabs[0].origin.title)));
        }
    }
    let no_size = |error| Failure::Message(format!("terminal: {}", describe_error(&error)));
    let size = terminal.size().map_err(no_size)?;
    let may_print = options.quit_if_one_screen && is_printable && !options.follow && !options.watch;
    if may_print && fits_screen(&tabs[0].origin, &source, options, size) {
        return print_source(&tabs[0].origin, source, options).map(|_| Shown::Printed);
    }
    let mut viewer = Viewer::new(tabs, options.look(), options.keys, size);
    warning.into_iter().for_each(|warning| viewer.show(Message::Error(warning)));
    let palette = options.viewer_palette();
    Ok(Shown::Session(Box::new(Session::new(terminal, viewer, size, palette))))
}

/// Waits until the source ends or outgrows the screen.
fn fits_screen(origin: &Origin, source: &Arc<Source>, options: &Options, size: Size) -> bool {
    loop {
        let supply = source.supply();
        let document = Arc::new(Document::new(source.clone(), &origin.reading));
        let mut layout = options
            .printer((&origin.reading.clue, document.parser.format), Some(size.columns), false)
            .layout();
        // The terminal wraps what we do not.
        if layout.wrap == Wrap::None {
            layout.wrap = Wrap::Char;
        }
        let mut pages = Pages::new(document, options.patterns, None, layout);
        // The empty row after a final line feed is where the shell's prompt will go.
        let (_, is_all) = pages.rows_from(Position::default(), size.rows + 1);
        if supply.flow.has_ended() || !is_all {
            return is_all;
        }
        source.wait_past(supply.arrived);
    }
}
