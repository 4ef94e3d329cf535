//! The event loop: one viewer on the terminal, from its first frame until it ends.

use std::ffi::OsString;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::device::TerminalStatus;
use super::input::{Decoder, Event};
use super::queries::Reply;
use super::screen::Screen;
use super::{
    Producer, SessionHandle, Stdout, Terminal, editor, queries, scheduling, sequences, system,
};
use crate::panics;
use crate::source::describe_error;
use crate::text::Palette;
use crate::text::theme::ThemeSettings;
use crate::viewer::{Key, Request, Size, TickRate, Viewer};

/// While work goes on in the background, its progress is drawn this often.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(30);
/// Keys that arrive together share a repaint, but a flood of them must not hold it up.
const MAX_DRAIN: Duration = Duration::from_millis(20);
/// The first frame waits this long for syntax colours, to spare the reader a flash. The
/// executable does not wait: that would take longer than all the rest of its start.
const FIRST_COLORS_WAIT: Duration = if option_env!("CARGO_BIN_NAME").is_some() {
    Duration::ZERO
} else {
    Duration::from_millis(10)
};
/// While a producer runs, a frame that is drawn anyway is drawn whole this often.
const REDRAW_INTERVAL: Duration = Duration::from_secs(1);
/// In the background, the terminal is asked for this often.
const BACKGROUND_INTERVAL: Duration = Duration::from_millis(50);
/// A job that is woken to be killed needs time to die before it is stopped again.
const BACKGROUND_TURNS: u32 = 6;
/// Replies that the host has read and passed on are looked for this often.
const REPLY_INTERVAL: Duration = Duration::from_millis(5);
/// After the user has quit, an embedding program waits this long for the last line's number.
const LAST_LINE_WAIT: Duration = Duration::from_millis(500);
/// The first keys wait this long for an embedding program to bind its own, in case it is busy.
const HOST_WAIT: Duration = Duration::from_millis(250);
const ROWS_PER_NOTCH: usize = 3;

/// Why a session ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    /// By a key, by [`SessionHandle::stop`], or because the terminal was closed.
    Quit,
    Interrupted,
    Failed(String),
}

/// What a session tells the program that embeds it.
pub enum SessionEvent {
    /// The bytes of a key or a paste that the viewer has acted on.
    Typed(Vec<u8>),
    /// The reader pressed a key that the program has bound.
    BoundKey(Key),
}

/// One viewer on the terminal, with what it takes to read its keys and draw its frames.
pub struct Session {
    pub handle: Arc<SessionHandle>,
    /// Whether the terminal is asked to report the wheel.
    pub has_mouse: bool,
    /// If the last screen's text is to be left on the terminal, how many of the document's lines
    /// are there already.
    pub keeps_screen: Option<u64>,
    /// `None` unless a program embeds the viewer.
    listener: Option<Box<dyn Fn(SessionEvent) + Send>>,
    /// When keys are handled even if that program is not ready.
    host_deadline: Option<Instant>,
    keeps_typeahead: bool,
    viewer: Viewer,
    decoder: Decoder,
    screen: Screen,
    themes: ThemeSettings,
    /// Whether the theme depends on the terminal's background, which has not been asked for yet.
    needs_background: bool,
    has_had_key: bool,
    /// `Producer::None` once it is seen to have ended.
    producer: Producer,
    size: Size,
    tick_rate: TickRate,
    needs_paint: bool,
    framed_at: Instant,
    /// When a frame last differed from the one before.
    painted_at: Instant,
    /// When every row was last written.
    redrawn_at: Instant,
    turns_in_background: u32,
    has_run_through_stop: bool,
}

impl Session {
    /// `size` is the one that `viewer` was made for.
    pub fn new(
        terminal: Terminal,
        viewer: Viewer,
        size: Size,
        palette: Palette,
        themes: ThemeSettings,
    ) -> Session {
        Session {
            handle: Arc::new(SessionHandle::new(terminal)),
            listener: None,
            host_deadline: None,
            has_mouse: false,
            keeps_screen: None,
            keeps_typeahead: false,
            viewer,
            decoder: Decoder::default(),
            screen: Screen::new(palette, themes.theme(None)),
            themes,
            needs_background: palette == Palette::Full && themes.needs_background(),
            has_had_key: false,
            producer: Producer::None,
            size,
            tick_rate: TickRate::Changing,
            needs_paint: true,
            framed_at: Instant::now(),
            painted_at: Instant::now(),
            redrawn_at: Instant::now(),
            turns_in_background: 0,
            has_run_through_stop: false,
        }
    }

    /// Nothing tells when `producer` writes to the terminal. So while it runs, each key has the
    /// whole screen written, and not only what has changed.
    pub fn share_with(&mut self, producer: Producer) {
        self.producer = if producer.may_be_running() { producer } else { Producer::None };
        self.screen.is_shared = self.producer != Producer::None;
    }

    /// For the command, which has no host to hand unread keys to: they must stay in the terminal.
    pub fn keep_typeahead(&mut self) {
        self.keeps_typeahead = true;
        #[cfg(unix)]
        system::map_enter();
    }

    /// `listener` is called on the session's thread.
    pub fn listen(&mut self, listener: impl Fn(SessionEvent) + Send + 'static) {
        self.listener = Some(Box::new(listener));
        self.host_deadline = Some(Instant::now() + HOST_WAIT);
    }

    fn notify(&self, event: SessionEvent) {
        if let Some(listener) = &self.listener {
            listener(event);
        }
    }

    /// Takes over the terminal and draws the first frame.
    pub fn start(&mut self) -> Result<(), String> {
        let started = panics::catch(|| {
            self.apply_changes();
            self.viewer.prepare();
            let deadline = Instant::now() + FIRST_COLORS_WAIT;
            while Instant::now() < deadline && self.viewer.frame().awaits_colors {
                std::thread::sleep(Duration::from_millis(1));
            }
            sequences::want_mouse(self.has_mouse);
            queries::reset();
            let terminal = self.handle.terminal();
            terminal.enter()?;
            let has_typeahead = self.keeps_typeahead && terminal.has_typeahead();
            // A producer might read the replies, and may have set modes that it will reset itself.
            if self.producer == Producer::None && terminal.has_keyboard() && !has_typeahead {
                terminal.write(&queries::start(std::mem::take(&mut self.needs_background)))?;
            } else {
                log::debug!(
                    "terminal: modes not queried, because keys are waiting or another process may read it"
                );
            }
            self.paint()
        });
        let cannot_draw = |error| format!("cannot use the terminal: {}", describe_error(&error));
        started.and_then(|drawn| drawn.map_err(cannot_draw)).inspect_err(|_| self.handle.stop())
    }

    /// Runs until the viewer ends. The terminal is restored whatever happens.
    pub fn run(mut self) -> Ending {
        scheduling::request_short_time_slices();
        let ending = panics::catch(|| {
            loop {
                match self.turn() {
                    Ok(None) => {}
                    Ok(Some(ending)) => return ending,
                    Err(_) if self.handle.terminal().size().is_err() => return Ending::Quit,
                    Err(error) => {
                        return Ending::Failed(format!("terminal: {}", describe_error(&error)));
                    }
                }
            }
        });
        let was_stopped = self.handle.is_stopping();
        let _ = panics::catch(|| self.finish());
        self.handle.stop();
        if let (Ok(Ending::Quit | Ending::Interrupted), Some(lines)) = (&ending, self.keeps_screen)
        {
            let text = panics::catch(|| self.screen.printed(&self.viewer.parting_frame(lines)));
            // The terminal may have been closed.
            let _ = Stdout::default().write_all(text.unwrap_or_default().as_bytes());
        }
        if self.listener.is_some() && !was_stopped {
            let _ = panics::catch(|| self.await_last_line());
        }
        ending.unwrap_or_else(Ending::Failed)
    }

    /// The end of a large document is shown before its lines are counted.
    fn await_last_line(&mut self) {
        let started = Instant::now();
        while self.viewer.awaits_top_line() && started.elapsed() < LAST_LINE_WAIT {
            self.viewer.tick(Instant::now());
            std::thread::sleep(Duration::from_millis(1));
        }
        self.report_line();
    }

    /// Reads the replies that are still due, and leaves the last line and the unread keys in the handle.
    fn finish(&mut self) {
        while let Some(wait) = queries::remaining_wait() {
            if self.read(wait.min(REPLY_INTERVAL)).is_err() {
                break;
            }
        }
        self.decoder.feed(&self.handle.take_input(), Instant::now());
        while let Some((_, typed)) = self.decoder.next_event() {
            self.handle.push_input(&typed);
        }
        self.apply_changes();
        self.report_line();
    }

    fn apply_changes(&mut self) {
        for change in self.handle.take_changes() {
            change(&mut self.viewer);
            self.needs_paint = true;
        }
    }

    fn report_line(&mut self) {
        if let Some(line) = self.viewer.top_line() {
            self.handle.report_line(line + 1);
        }
    }

    fn turn(&mut self) -> io::Result<Option<Ending>> {
        // Node takes SIGWINCH for itself whenever the host listens, so the size is asked for.
        let size = self.handle.terminal().size()?;
        if self.handle.is_stopping() {
            return Ok(Some(Ending::Quit));
        }
        match self.handle.terminal().acquire()? {
            TerminalStatus::Unchanged => {}
            // A producer's last words, such as a stack trace, stay until the next key.
            TerminalStatus::ModesReset if self.producer != Producer::None => {}
            TerminalStatus::Entered | TerminalStatus::ModesReset => self.redraw(),
            TerminalStatus::Background => return Ok(self.wait_in_background()),
        }
        if std::mem::replace(&mut self.size, size) != size {
            self.viewer.resize(size);
            self.screen.reset();
            self.needs_paint = true;
        }
        self.apply_changes();
        let tick_rate = self.viewer.tick(Instant::now());
        match self.viewer.take_request() {
            Some(Request::Quit) => return Ok(Some(Ending::Quit)),
            Some(Request::Edit(words)) => {
                self.edit(&words);
                return Ok(None);
            }
            _ => {}
        }
        self.needs_paint |= std::mem::replace(&mut self.tick_rate, tick_rate) != tick_rate
            || tick_rate != TickRate::Idle && self.framed_at.elapsed() >= PROGRESS_INTERVAL;
        let until_paint = self.viewer.refresh_time.saturating_sub(self.painted_at.elapsed());
        if self.needs_paint && until_paint.is_zero() {
            if self.redrawn_at.elapsed() >= REDRAW_INTERVAL && self.producer.may_be_running() {
                self.redraw();
            }
            self.paint()?;
        }

        let patience = self.viewer.patience(self.tick_rate, Instant::now());
        let mut wait = if self.needs_paint { patience.min(until_paint) } else { patience };
        let mut deadline = None;
        while !self.handle.is_stopping()
            && let Some((event, typed)) = self.next_event(wait)?
        {
            self.needs_paint = true;
            self.redraw_after_producer();
            self.apply_changes();
            self.has_had_key = true;
            let request = self.dispatch(event);
            if !typed.is_empty() {
                self.notify(SessionEvent::Typed(typed));
            }
            match request {
                Some(Request::Quit) => return Ok(Some(Ending::Quit)),
                Some(Request::Interrupt) => return Ok(Some(Ending::Interrupted)),
                Some(Request::Suspend) => {
                    self.suspend();
                    return Ok(None);
                }
                Some(Request::Edit(words)) => {
                    self.edit(&words);
                    return Ok(None);
                }
                Some(Request::Copy(text)) => {
                    self.handle.terminal().write(&sequences::copy(&text))?
                }
                Some(Request::BoundKey(key)) => {
                    self.report_line();
                    self.notify(SessionEvent::BoundKey(key));
                }
                Some(Request::Repaint) => self.screen.reset(),
                None => {}
            }
            if Instant::now() > *deadline.get_or_insert(Instant::now() + MAX_DRAIN) {
                break;
            }
            wait = Duration::ZERO;
        }
        self.ask_for_background()?;
        Ok(None)
    }

    /// Asks late what could not be asked at the start. A producer, such as ssh, might read the reply,
    /// so this waits until it has ended, or until a key has shown that input comes here.
    fn ask_for_background(&mut self) -> io::Result<()> {
        let terminal = self.handle.terminal();
        if self.needs_background
            && !self.handle.is_stopping()
            && (self.has_had_key || !self.producer.may_be_running())
            && terminal.has_keyboard()
        {
            self.needs_background = false;
            terminal.write(&queries::start_background())?;
        }
        Ok(())
    }

    /// Waits no longer than `wait`, whatever arrives.
    fn next_event(&mut self, wait: Duration) -> io::Result<Option<(Event, Vec<u8>)>> {
        if !self.handle.is_host_ready() && self.host_deadline.is_some_and(|at| Instant::now() < at)
        {
            std::thread::sleep(wait.min(Duration::from_millis(1)));
            return Ok(None);
        }
        if let Some(event) = self.decoder.next_event() {
            return Ok(Some(event));
        }
        let until =
            |deadline: Instant| deadline.saturating_duration_since(Instant::now()).min(wait);
        self.read(self.decoder.deadline().map_or(wait, until))?;
        Ok(self.decoder.next_event())
    }

    fn read(&mut self, wait: Duration) -> io::Result<()> {
        let mut bytes = self.handle.take_input();
        if bytes.is_empty() {
            let read = self.handle.terminal().read(wait)?;
            // What the host has read during the wait was typed first.
            bytes = self.handle.take_input();
            bytes.extend(read);
        }
        self.decoder.feed(&bytes, Instant::now());
        while let Some(reply) = self.decoder.next_reply() {
            log::debug!("terminal: reply {reply:?}");
            queries::record(reply);
            if let Reply::Background(color) = reply {
                self.screen.set_theme(self.themes.theme(Some(color)));
                self.needs_paint = true;
            }
        }
        Ok(())
    }

    fn dispatch(&mut self, event: Event) -> Option<Request> {
        match event {
            Event::Key(key) => {
                // The tests of a debug build need a panic to recover from.
                debug_assert_ne!(key, Key::Function(20), "asked to panic");
                self.viewer.press(key)
            }
            Event::Wheel(arrow) => (0..ROWS_PER_NOTCH).find_map(|_| self.viewer.press(arrow)),
            Event::Paste(text) => {
                self.viewer.paste(&text);
                None
            }
        }
    }

    fn redraw(&mut self) {
        self.screen.invalidate();
        self.needs_paint = true;
        self.redrawn_at = Instant::now();
    }

    /// The redraw that finds the producer ended is the last.
    fn redraw_after_producer(&mut self) {
        if self.producer != Producer::None {
            self.redraw();
            self.share_with(self.producer);
        }
    }

    fn paint(&mut self) -> io::Result<()> {
        let frame = self.viewer.frame();
        if frame.awaits_colors {
            self.tick_rate = self.tick_rate.min(TickRate::Changing);
        }
        self.report_line();
        let output = self.screen.update(&frame, self.size.columns);
        self.needs_paint = false;
        self.framed_at = Instant::now();
        if !output.is_empty() {
            self.painted_at = Instant::now();
            self.handle.terminal().write(&output)?;
        }
        Ok(())
    }

    /// The next turn takes the terminal again.
    fn edit(&mut self, words: &[OsString]) {
        self.handle.terminal().leave();
        self.viewer.after_edit(editor::run(words));
    }

    /// The first turn in the foreground takes the terminal again.
    fn suspend(&mut self) {
        self.handle.terminal().leave();
        system::suspend_job();
        self.turns_in_background = 0;
        self.has_run_through_stop = false;
        // Another thread may take the signal, so this one can run on for a moment.
        std::thread::sleep(BACKGROUND_INTERVAL);
    }

    /// A job that has lost its shell, as when the `npm` that ran it is killed, cannot be stopped or
    /// fetched, and ends. Waiting for the terminal tells that, but it comes second: it stops a job
    /// again the moment it is woken.
    fn wait_in_background(&mut self) -> Option<Ending> {
        self.turns_in_background = (self.turns_in_background + 1) % BACKGROUND_TURNS;
        let is_due = self.turns_in_background == 0;
        if is_due && std::mem::take(&mut self.has_run_through_stop) {
            return self.handle.terminal().await_foreground().err().map(|_| Ending::Quit);
        }
        let start = Instant::now();
        if is_due {
            system::stop_job_for_output();
        }
        std::thread::sleep(BACKGROUND_INTERVAL);
        self.has_run_through_stop |= is_due && start.elapsed() < 2 * BACKGROUND_INTERVAL;
        None
    }
}
