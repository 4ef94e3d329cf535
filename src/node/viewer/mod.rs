//! The native half of JavaScript's `Doku`: one document, printed or shown on the terminal.

mod events;
mod output;
mod pipe;
mod running;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use napi::bindgen_prelude::Buffer;
use napi::{Env, Error, Result, Status};
use napi_derive::napi;

use super::catching;
use super::commands::guarded;
use super::options::{GivenOptions, checked};
use crate::app::{self, Failure, Options, Shown};
use crate::document::StreamPrinter;
use crate::open::Origin;
use crate::panics;
use crate::source::{Input, Source};
use crate::terminal::{Session, Stdout, Terminal, stdout_size};
use crate::viewer::{self, Header, Key};
use events::{Callback, Event, Listener};
use pipe::PipeWriter;
use running::{Outcome, Running};

/// The session that a stream turned out to need, if any.
type StreamOutcome = std::result::Result<Option<Box<Session>>, Failure>;

enum State {
    /// Not shown yet, or closed before it was.
    Idle,
    /// The document was printed, and so is what is added to it.
    Printed,
    /// Under `quitIfOneScreen`: this many bytes fitted and were printed. What the host adds is kept
    /// for [`Viewer::settle`].
    Fitting(u64),
    /// Another thread prints the stream, for as long as it fits if `quitIfOneScreen` is set.
    Streaming(Receiver<StreamOutcome>),
    Viewing(Arc<Running>),
    /// The session is over and its files are closed, however long the host keeps its `Doku`.
    Ended(Outcome),
}

/// One document that JavaScript has opened.
#[napi]
pub struct Viewer {
    state: State,
    options: Options,
    origin: Origin,
    header: Option<Header>,
    /// The keys that were bound before the session started, each with its description.
    bound_keys: Vec<(Key, String)>,
    /// What `append` adds to, if the document is a string.
    text: Option<Arc<Source>>,
    /// Prints appended text, and holds back an unfinished line or block.
    printer: Option<Box<StreamPrinter>>,
    /// The way into the document, if it is a stream that has not ended.
    stream: Option<PipeWriter>,
    /// Whether the `line` or `search` option has yet to be applied to the first text.
    is_start_due: bool,
    /// Why a stream could not be printed.
    failure: Option<String>,
}

#[napi]
impl Viewer {
    /// `kind` is `text`, `file` or `stream`, and `content` the text or the paths. Nothing is shown yet.
    #[napi(constructor, catch_unwind)]
    pub fn new(
        kind: String,
        content: Vec<String>,
        header: Option<String>,
        options: GivenOptions,
    ) -> Result<Viewer> {
        catching(|| {
            let options = checked(options)?;
            let header = header.as_deref().map(Header::parse);
            let title = header.as_ref().map(|header| header.as_str().to_owned());
            let mut stream = None;
            let mut text = None;
            let origin = match kind.as_str() {
                "file" => {
                    let open = |path: String| options.origin_of_input(Input::Path(path.into()));
                    let mut origins: Vec<Origin> = content.into_iter().map(open).collect();
                    let origin = if options.merge {
                        options.origin_of_logs(origins)
                    } else {
                        origins.remove(0)
                    };
                    Origin { title: title.unwrap_or(origin.title), ..origin }
                }
                "stream" => {
                    let (reader, writer) = pipe::pipe();
                    stream = Some(writer);
                    let title = title.unwrap_or("stream".into());
                    let stdin = options.origin_of_input(Input::Stdin);
                    Origin {
                        base: options.base.clone(),
                        ..stdin.with_reader(title, reader, options.encoding)
                    }
                }
                _ => {
                    let origin = options.origin_of_text(title.unwrap_or_default(), &content[0]);
                    text = Some(source_of(&origin)?);
                    origin
                }
            };
            Ok(Viewer {
                state: State::Idle,
                is_start_due: text.is_some() && options.start.is_some(),
                options,
                origin,
                header,
                bound_keys: Vec::new(),
                text,
                printer: None,
                stream,
                failure: None,
            })
        })
    }

    /// Prints the document or takes over the terminal. `callback` gets the events of the threads
    /// that this starts, and keeps the process alive while they run.
    #[napi(catch_unwind)]
    pub fn show(&mut self, env: &Env, callback: Callback) -> Result<()> {
        catching(|| {
            running::check_none_is_open()?;
            let terminal = if self.options.print { None } else { Terminal::open() };
            if self.stream.is_some() && (terminal.is_none() || self.options.quit_if_one_screen) {
                self.print_stream(terminal, Listener::new(callback)?);
                return Ok(());
            }
            match terminal {
                Some(terminal) => self.show_on(terminal, self.options.clone(), env, callback),
                None => {
                    self.state = State::Printed;
                    guarded(|| print_and_warn(&self.origin, &self.options)).map(drop)
                }
            }
        })
    }

    /// `idle`, `printed`, `fitting`, `streaming`, `viewing` or `ended`.
    #[napi(getter, catch_unwind)]
    pub fn state(&self) -> Result<&'static str> {
        catching(|| {
            Ok(match self.state {
                State::Idle => "idle",
                State::Printed => "printed",
                State::Fitting(_) => "fitting",
                State::Streaming(_) => "streaming",
                State::Viewing(_) => "viewing",
                State::Ended(_) => "ended",
            })
        })
    }

    /// Does what had to wait for more text: it applies `line` and `search`, and judges
    /// `quitIfOneScreen`. Unless `is_final`, text that fits may still be outgrown.
    #[napi(catch_unwind)]
    pub fn settle(&mut self, env: &Env, is_final: bool, callback: Callback) -> Result<()> {
        catching(|| {
            match &self.state {
                State::Viewing(running) if self.is_start_due && self.text_len() > 0 => {
                    self.is_start_due = false;
                    if let Some(start) = self.options.start.clone() {
                        running.handle().send(move |viewer| viewer.go_to_unless_touched(start));
                    }
                }
                State::Fitting(_) if self.fits_screen()? => self.print_fitting_text(is_final)?,
                State::Fitting(_) => match Terminal::open() {
                    Some(terminal) => {
                        self.finish_printing()?;
                        let options = Options { quit_if_one_screen: false, ..self.options.clone() };
                        self.show_on(terminal, options, env, callback)?;
                    }
                    None => self.print_fitting_text(true)?,
                },
                _ => {}
            }
            Ok(())
        })
    }

    /// After the `printed` event: opens the viewer if the stream has outgrown the screen.
    #[napi(catch_unwind)]
    pub fn after_printing(&mut self, env: &Env, callback: Callback) -> Result<()> {
        catching(|| match self.wait_for_stream() {
            Some(session) => self.start(*session, env, callback),
            None => Ok(()),
        })
    }

    #[napi(catch_unwind)]
    pub fn append(&mut self, text: String) -> Result<()> {
        catching(|| {
            match (&self.state, &self.text) {
                (State::Printed, _) => self.print_appended(text.as_bytes()),
                (State::Viewing(running), _) if running.handle().is_stopping() => Ok(()),
                // The session finds the growth by itself, so no queue builds up in between.
                (State::Viewing(_) | State::Fitting(_), Some(source)) => {
                    source.append(&text).map_err(Error::from_reason)
                }
                _ => Ok(()),
            }
        })
    }

    #[napi(catch_unwind)]
    pub fn set_content(&mut self, text: String) -> Result<()> {
        catching(|| {
            if matches!(self.state, State::Idle | State::Ended(_)) {
                return Ok(());
            }
            if !matches!(self.state, State::Viewing(_)) {
                let was_fitting = matches!(self.state, State::Fitting(_));
                self.close()?;
                if was_fitting {
                    self.state = State::Fitting(0);
                }
            }
            self.stream = None;
            self.origin = self.options.origin_of_text(self.origin.title.clone(), &text);
            self.text = Some(source_of(&self.origin)?);
            match &self.state {
                State::Printed => {
                    guarded(|| print_and_warn(&self.origin, &self.options)).map(drop)?
                }
                State::Viewing(running) => {
                    let origin = self.origin.clone();
                    running.handle().send(move |viewer| viewer.replace(origin));
                }
                _ => {}
            }
            Ok(())
        })
    }

    #[napi(catch_unwind)]
    pub fn set_header(&mut self, text: String) -> Result<()> {
        catching(|| {
            let header = Header::parse(&text);
            self.origin.title = header.as_str().into();
            self.header = Some(header.clone());
            if let Some(running) = self.running() {
                running.handle().send(move |viewer| viewer.set_header(header));
            }
            Ok(())
        })
    }

    /// Gives the name by which `key` events will call the key.
    #[napi(catch_unwind)]
    pub fn bind_key(&mut self, name: String, description: String) -> Result<String> {
        catching(|| {
            // JavaScript turns this status into a TypeError.
            let invalid = |cause| Error::new(Status::InvalidArg, cause);
            let key = Key::parse(&name).map_err(invalid)?;
            if key == Key::Ctrl('c') {
                return Err(invalid("Ctrl+C cannot be bound; see the option exitOnCtrlC".into()));
            }
            match self.running() {
                Some(running) => {
                    running.handle().send(move |viewer| viewer.bind_key(key, description))
                }
                None => self.bound_keys.push((key, description)),
            }
            Ok(key.to_string())
        })
    }

    /// Lets the session handle keys, which until then might miss a `bindKey`.
    #[napi(catch_unwind)]
    pub fn mark_ready(&self) -> Result<()> {
        catching(|| {
            if let Some(running) = self.running() {
                running.handle().mark_host_ready();
            }
            Ok(())
        })
    }

    /// Whether appended text is redrawn on the terminal, so that the host must write through us.
    #[napi(getter)]
    pub fn is_live(&self) -> bool {
        self.printer.as_ref().is_some_and(|printer| printer.is_live())
    }

    /// The source line on top, from 1.
    #[napi(getter, catch_unwind)]
    pub fn line(&self) -> Result<f64> {
        catching(|| match &self.state {
            State::Viewing(running) => Ok(running.handle().line() as f64),
            State::Ended(outcome) => Ok(outcome.line as f64),
            _ => Ok(1.0),
        })
    }

    #[napi(catch_unwind)]
    pub fn set_line(&mut self, line: f64) -> Result<()> {
        catching(|| {
            self.is_start_due = false;
            self.options.start = Some(viewer::Start::Line(line as u64));
            if let Some(running) = self.running() {
                running.handle().set_line(line as u64);
            }
            Ok(())
        })
    }

    /// Says whether the stream is still being read.
    #[napi(catch_unwind)]
    pub fn write_stream(&self, bytes: &[u8]) -> Result<bool> {
        catching(|| Ok(self.stream.as_ref().is_some_and(|stream| stream.write(bytes))))
    }

    #[napi(getter, catch_unwind)]
    pub fn is_stream_full(&self) -> Result<bool> {
        catching(|| Ok(self.stream.as_ref().is_some_and(PipeWriter::is_full)))
    }

    #[napi(catch_unwind)]
    pub fn end_stream(&mut self, error: Option<String>) -> Result<()> {
        catching(|| {
            if let (Some(stream), Some(error)) = (self.stream.take(), error) {
                stream.fail(error);
            }
            Ok(())
        })
    }

    /// Gives the viewer terminal input that the host has read.
    #[napi(catch_unwind)]
    pub fn push_input(&self, bytes: &[u8]) -> Result<()> {
        catching(|| {
            if let Some(running) = self.running() {
                running.handle().push_input(bytes);
            }
            Ok(())
        })
    }

    /// After `close`: what was typed after the viewer's last key.
    #[napi(catch_unwind)]
    pub fn take_input(&mut self) -> Result<Buffer> {
        catching(|| match &mut self.state {
            State::Ended(outcome) => Ok(std::mem::take(&mut outcome.unread).into()),
            _ => Ok(Buffer::default()),
        })
    }

    /// After `close`: `quit` or `interrupt` if the user had ended the viewer.
    #[napi(getter, catch_unwind)]
    pub fn reason(&self) -> Result<Option<&'static str>> {
        catching(|| match &self.state {
            State::Ended(outcome) => Ok(outcome.reason),
            _ => Ok(None),
        })
    }

    /// What went wrong, if that ended the viewer or the printing of a stream.
    #[napi(getter, catch_unwind)]
    pub fn failure(&self) -> Result<Option<String>> {
        catching(|| match &self.state {
            State::Ended(outcome) => Ok(outcome.failure.clone()),
            _ => Ok(self.failure.clone()),
        })
    }

    /// Restores the terminal, or prints what was held back, before it returns.
    #[napi(catch_unwind)]
    pub fn close(&mut self) -> Result<()> {
        catching(|| {
            self.stream = None;
            match &self.state {
                State::Idle | State::Ended(_) => {}
                State::Printed => self.finish_printing()?,
                State::Fitting(_) => self.print_fitting_text(true)?,
                State::Streaming(_) => drop(self.wait_for_stream()),
                State::Viewing(running) => {
                    self.state = State::Ended(running.close());
                    // The text may fill a large temporary file.
                    self.origin = self.options.origin_of_text(String::new(), "");
                    self.text = None;
                }
            }
            Ok(())
        })
    }
}

impl Viewer {
    fn running(&self) -> Option<&Running> {
        match &self.state {
            State::Viewing(running) => Some(running),
            _ => None,
        }
    }

    fn text_len(&self) -> u64 {
        self.text.as_ref().map_or(0, |source| source.status().arrived)
    }

    fn show_on(
        &mut self,
        terminal: Terminal,
        mut options: Options,
        env: &Env,
        callback: Callback,
    ) -> Result<()> {
        if self.text.is_some() && self.text_len() == 0 {
            options.start = None;
        }
        match guarded(|| app::show(terminal, vec![self.origin.clone()], &options, false, None))? {
            Some(Shown::Session(session)) => return self.start(*session, env, callback),
            Some(Shown::Printed(printed)) => printed.print_query_warnings(&self.origin.title),
            None => {}
        }
        self.state =
            if self.text.is_some() { State::Fitting(self.text_len()) } else { State::Printed };
        Ok(())
    }

    fn start(&mut self, session: Session, env: &Env, callback: Callback) -> Result<()> {
        let header = self.header.clone();
        let bound_keys = std::mem::take(&mut self.bound_keys);
        session.handle.send(move |viewer| {
            if let Some(header) = header {
                viewer.set_header(header);
            }
            for (key, description) in bound_keys {
                viewer.bind_key(key, description);
            }
        });
        self.state = State::Viewing(Running::start(env, session, Listener::new(callback)?)?);
        Ok(())
    }

    fn print_stream(&mut self, terminal: Option<Terminal>, listener: Listener) {
        let origin = self.origin.clone();
        let options = self.options.clone();
        let print = move || match terminal {
            None => print_and_warn(&origin, &options).map(|()| None),
            Some(terminal) => {
                match app::show(terminal, vec![origin.clone()], &options, false, None)? {
                    Shown::Session(session) => Ok(Some(session)),
                    Shown::Printed(printed) => {
                        printed.print_query_warnings(&origin.title);
                        Ok(None)
                    }
                }
            }
        };
        let (sender, receiver) = channel();
        let report = move |outcome| {
            let _ = sender.send(outcome);
            listener.send(Event::Printed);
        };
        let fail = report.clone();
        panics::spawn(move || report(print()), move |cause| fail(Err(Failure::Message(cause))));
        self.state = State::Streaming(receiver);
    }

    /// Waits for the thread that prints a stream.
    fn wait_for_stream(&mut self) -> Option<Box<Session>> {
        let State::Streaming(receiver) = &self.state else { return None };
        let outcome = receiver.recv();
        self.state = State::Printed;
        match outcome.ok()? {
            Ok(session) => return session,
            Err(Failure::Message(cause)) => self.failure = Some(cause),
            Err(Failure::ClosedPipe) => {}
        }
        None
    }

    fn fits_screen(&self) -> Result<bool> {
        let (Some(source), Some(size)) = (&self.text, stdout_size()) else { return Ok(true) };
        let fits = guarded(|| Ok(app::fits_screen(&self.origin, source, &self.options, size)))?;
        Ok(fits == Some(true))
    }

    fn print_fitting_text(&mut self, is_final: bool) -> Result<()> {
        const PIECE_BYTES: usize = 1 << 20;
        let (State::Fitting(printed), Some(source)) = (&self.state, self.text.clone()) else {
            return Ok(());
        };
        let offsets = (*printed..self.text_len()).step_by(PIECE_BYTES);
        self.state = if is_final { State::Printed } else { State::Fitting(self.text_len()) };
        for offset in offsets {
            self.print_appended(&source.excerpt(offset, PIECE_BYTES))?;
        }
        if is_final { self.finish_printing() } else { Ok(()) }
    }

    fn print_appended(&mut self, bytes: &[u8]) -> Result<()> {
        let printer = self.printer.get_or_insert_with(|| {
            Box::new(app::stream_printer(self.origin.reading.clone(), &self.options))
        });
        let out = &mut Stdout::default();
        guarded(|| Ok(printer.push(bytes, out).and_then(|()| printer.flush(out))?)).map(drop)
    }

    fn finish_printing(&mut self) -> Result<()> {
        let Some(printer) = self.printer.take() else { return Ok(()) };
        if let Some((_, warnings)) = guarded(|| Ok(printer.finish(&mut Stdout::default())?))? {
            app::print_warnings_about(&self.origin.title, &warnings);
        }
        Ok(())
    }
}

/// Prints a document, and then any warnings about its query.
fn print_and_warn(origin: &Origin, options: &Options) -> std::result::Result<(), Failure> {
    app::print(origin, options)?.print_query_warnings(&origin.title);
    Ok(())
}

fn source_of(text: &Origin) -> Result<Arc<Source>> {
    Ok((text.open)().map_err(Error::from_reason)?.into_source())
}
