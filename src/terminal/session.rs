//! The event loop: one viewer on the terminal, from its first frame until it ends.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::device::TerminalStatus;
use super::input::{Decoder, Event};
use super::screen::Screen;
use super::{Producer, Stdout, Terminal, editor, scheduling, sequences, system};
use crate::panics::{self, lock};
use crate::source::describe_error;
use crate::text::Palette;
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
const ROWS_PER_NOTCH: usize = 3;

/// Why a session ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    /// By a key, by [`SessionHandle::stop`], or because the terminal was closed.
    Quit,
    Interrupted,
    Failed(String),
}

type Change = Box<dyn FnOnce(&mut Viewer) + Send>;

/// How other threads reach a running session.
pub struct SessionHandle {
    terminal: Terminal,
    is_stopping: AtomicBool,
    changes: Mutex<Vec<Change>>,
}

impl SessionHandle {
    /// Restores the terminal before it returns. The session ends soon after.
    pub fn stop(&self) {
        self.ask_to_stop();
        self.terminal.release();
    }

    /// The session ends, and restores the terminal, on its next turn.
    pub fn ask_to_stop(&self) {
        self.is_stopping.store(true, Ordering::Relaxed);
    }

    /// For the command, as the last thing it does after viewing standard input.
    pub fn outlast_pipeline(&self) {
        self.terminal.outlast_pipeline();
    }

    pub fn is_stopping(&self) -> bool {
        self.is_stopping.load(Ordering::Relaxed)
    }

    pub fn send(&self, change: impl FnOnce(&mut Viewer) + Send + 'static) {
        if !self.is_stopping() {
            lock(&self.changes).push(Box::new(change));
        }
    }
}

/// One viewer on the terminal, with what it takes to read its keys and draw its frames.
pub struct Session {
    pub handle: Arc<SessionHandle>,
    /// Whether the terminal is asked to report the wheel.
    pub has_mouse: bool,
    /// If the last screen's text is to be left on the terminal, how many of the document's lines
    /// are there already.
    pub keeps_screen: Option<u64>,
    viewer: Viewer,
    decoder: Decoder,
    screen: Screen,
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
    pub fn new(terminal: Terminal, viewer: Viewer, size: Size, palette: Palette) -> Session {
        Session {
            handle: Arc::new(SessionHandle {
                terminal,
                is_stopping: AtomicBool::new(false),
                changes: Mutex::default(),
            }),
            has_mouse: false,
            keeps_screen: None,
            viewer,
            decoder: Decoder::default(),
            screen: Screen::new(palette),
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

    /// Takes over the terminal and draws the first frame.
    pub fn start(&mut self) -> Result<(), String> {
        let started = panics::catch(|| {
            self.viewer.prepare();
            let deadline = Instant::now() + FIRST_COLORS_WAIT;
            while Instant::now() < deadline && self.viewer.frame().awaits_colors {
                std::thread::sleep(Duration::from_millis(1));
            }
            sequences::want_mouse(self.has_mouse);
            self.handle.terminal.enter()?;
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
                    Err(_) if self.handle.terminal.size().is_err() => return Ending::Quit,
                    Err(error) => {
                        return Ending::Failed(format!("terminal: {}", describe_error(&error)));
                    }
                }
            }
        });
        self.handle.stop();
        if let (Ok(Ending::Quit | Ending::Interrupted), Some(lines)) = (&ending, self.keeps_screen)
        {
            let text = panics::catch(|| self.screen.printed(&self.viewer.parting_frame(lines)));
            // The terminal may have been closed.
            let _ = Stdout::default().write_all(text.unwrap_or_default().as_bytes());
        }
        ending.unwrap_or_else(Ending::Failed)
    }

    fn turn(&mut self) -> io::Result<Option<Ending>> {
        // Node takes SIGWINCH for itself whenever the host listens, so the size is asked for.
        let size = self.handle.terminal.size()?;
        if self.handle.is_stopping() {
            return Ok(Some(Ending::Quit));
        }
        match self.handle.terminal.acquire()? {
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
        for change in std::mem::take(&mut *lock(&self.handle.changes)) {
            change(&mut self.viewer);
            self.needs_paint = true;
        }
        let tick_rate = self.viewer.tick(Instant::now());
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
            && let Some(event) = self.next_event(wait)?
        {
            self.needs_paint = true;
            self.redraw_after_producer();
            match self.dispatch(event) {
                Some(Request::Quit) => return Ok(Some(Ending::Quit)),
                Some(Request::Interrupt) => return Ok(Some(Ending::Interrupted)),
                Some(Request::Suspend) => {
                    self.suspend();
                    break;
                }
                Some(Request::Edit(words)) => {
                    self.handle.terminal.leave();
                    self.viewer.after_edit(editor::run(&words));
                    break;
                }
                Some(Request::Copy(text)) => self.handle.terminal.write(&sequences::copy(&text))?,
                Some(Request::Repaint) => self.screen.reset(),
                None => {}
            }
            if Instant::now() > *deadline.get_or_insert(Instant::now() + MAX_DRAIN) {
                break;
            }
            wait = Duration::ZERO;
        }
        Ok(None)
    }

    /// Waits no longer than `wait`, whatever arrives.
    fn next_event(&mut self, wait: Duration) -> io::Result<Option<Event>> {
        if let Some(event) = self.decoder.next_event() {
            return Ok(Some(event));
        }
        let until =
            |deadline: Instant| deadline.saturating_duration_since(Instant::now()).min(wait);
        let bytes = self.handle.terminal.read(self.decoder.deadline().map_or(wait, until))?;
        self.decoder.feed(&bytes, Instant::now());
        Ok(self.decoder.next_event())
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
        let output = self.screen.update(&frame, self.size.columns);
        self.needs_paint = false;
        self.framed_at = Instant::now();
        if !output.is_empty() {
            self.painted_at = Instant::now();
            self.handle.terminal.write(&output)?;
        }
        Ok(())
    }

    /// The first turn in the foreground takes the terminal again.
    fn suspend(&mut self) {
        self.handle.terminal.leave();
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
            return self.handle.terminal.await_foreground().err().map(|_| Ending::Quit);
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
