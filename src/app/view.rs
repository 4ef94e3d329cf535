//! From documents and options to a session on the terminal.

use std::io::{self, Write};
use std::sync::Arc;

use super::one_screen::{Fit, print_while_it_fits};
use super::{Failure, Options, Printed};
use crate::document::{Document, Pages};
use crate::format::CELL_BYTES;
use crate::layout::{Layout, Wrap};
use crate::open::Origin;
use crate::source::{StreamState, describe_error};
use crate::terminal::{Session, Stdout, Terminal};
use crate::text::{AnsiOut, Palette, StyledText, theme};
use crate::viewer::{Message, QuitAtEnd, Tab, Viewer};

/// What became of the documents that were to be shown.
pub enum Shown {
    /// Not yet started.
    Session(Box<Session>),
    /// It fitted one screen, and the options say to print it then.
    Printed(Printed),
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
    let is_printable = origins.len() == 1 && folder.is_none() && options.counted.is_none();
    if let Some(folder) = folder {
        origins[0] = folder;
    }
    // The viewer counts on a page of its own, over the records.
    for origin in &mut origins {
        Arc::make_mut(&mut origin.reading.parser.options.query).counted = None;
    }
    let mut start = options.start.clone();
    let to_tab = |origin| {
        let start = if options.starts_every_file { start.clone() } else { start.take() };
        Tab::new(origin, options.refresh(), start)
    };
    let mut tabs: Vec<Tab> = origins.into_iter().map(to_tab).collect();
    tabs.iter_mut().for_each(|tab| tab.filters = options.filters.clone());
    let source = tabs[0].open().map_err(Failure::Message)?;
    if waits {
        let status = source.wait_past(0);
        if let (0, StreamState::Failed(cause), 1) = (status.arrived, status.state, tabs.len()) {
            return Err(Failure::Message(format!("{}: {cause}", tabs[0].origin.title)));
        }
    }
    // What may yet grow may yet fit, and the status row tells of it meanwhile.
    let is_whole = source.status().state.has_ended() && !options.follow && !options.watch;
    if (!options.conditions.is_empty() || options.sort.is_some())
        && is_whole
        && tabs.len() == 1
        && let Err(cause) = Document::new(source.clone(), &tabs[0].origin.reading).validate()
    {
        return Err(Failure::Message(format!("{}: {cause}", tabs[0].origin.title)));
    }
    let no_size = |error| Failure::Message(format!("terminal: {}", describe_error(&error)));
    let size = terminal.size().map_err(no_size)?;
    let prefers_printing = options.quit_if_one_screen
        || options.prints_short_input
        || options.pager.quit_at_end == QuitAtEnd::AtOnce;
    let may_print = prefers_printing && is_printable && !options.follow && !options.watch;
    let fit =
        may_print.then(|| print_while_it_fits(&tabs[0].origin, source.clone(), options, size));
    let printed_lines = match fit.transpose()? {
        Some(Fit::Printed(printed)) => {
            if options.notes_rendering {
                note_rendering(&Arc::new(Document::new(source, &tabs[0].origin.reading)), options)?;
            }
            return Ok(Shown::Printed(printed));
        }
        Some(Fit::Overflowed(lines)) => lines,
        None => 0,
    };
    let mut viewer = Viewer::new(tabs, options.look(), options.keys, size);
    viewer.may_touch_files = options.may_touch_files;
    viewer.may_leave_document = !options.is_confined;
    viewer.keep_history_in(options.history.clone());
    if let Some(field) = &options.counted {
        viewer.open_count(field);
    }
    warning.into_iter().for_each(|warning| viewer.show(Message::Error(warning)));
    let palette = options.viewer_palette();
    let mut session = Session::new(terminal, viewer, size, palette, options.themes());
    session.has_mouse = options.mouse;
    session.keeps_screen = options.keep_screen.then_some(printed_lines);
    Ok(Shown::Session(Box::new(session)))
}

/// Says that printed data is not the input as it is, since there was no chance to press `x`.
fn note_rendering(document: &Arc<Document>, options: &Options) -> io::Result<()> {
    let parser = &document.parser;
    let kind = if !parser.is_rendering() {
        return Ok(());
    } else if parser.is_table() {
        "a table"
    } else if parser.has_records() {
        "a log"
    } else if options.is_file_content && parser.format.is_data() && !is_verbatim(document) {
        "JSON"
    } else {
        return Ok(());
    };
    let note = format!("doku rendered this as {kind}; --no-pretty shows the source");
    let palette = if options.color.is_on(true) { Palette::Full } else { Palette::Bare };
    let mut ansi = AnsiOut::new(String::new(), palette).with_theme(&options.themes().theme(None));
    ansi.write(&StyledText::new(&note, theme::MUTED), 0..note.len());
    ansi.reset();
    Stdout::default().write_all((ansi.out + "\n").as_bytes())
}

/// Whether a document of one chunk is displayed as it is written.
fn is_verbatim(document: &Arc<Document>) -> bool {
    let layout = Layout { width: 1, wrap: Wrap::None };
    let page = Pages::new(document.clone(), false, None, layout).page(0);
    let source = document.source.excerpt(0, CELL_BYTES);
    page.cached.parsed.text.as_str().as_bytes().trim_ascii() == source.trim_ascii()
}
