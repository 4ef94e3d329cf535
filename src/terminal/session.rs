//! The event loop: one viewer on the terminal, from its first frame until it ends.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event};

use super::screen::Screen;
use super::{Terminal, input};
use crate::panics::{self, lock};
use crate::source::describe_error;
use crate::text::Palette;
use crate::viewer::{Pace, Request, Size, Viewer};

/// While work goes on in the background, its progress is drawn this often.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(30);
/// Keys that arrive together share a repaint, but a flood of them must not hold it up.
const MAX_DRAIN: Duration = Duration::from_millis(20);
/// The first frame waits this long for syntax colours, to spare the reader a flash.
const FIRST_COLORS_WAIT: Duration = Duration::from_millis(10);

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    /// By a key, by [`Remote::stop`], or because the terminal was closed.
    Quit,
    Interrupted,
    Failed(String),
}

type Change = Box<dyn FnOnce(&mut Viewer) + Send>;

/// How other threads reach a running session.
pub struct Remote {
    terminal: Terminal,
    is_stopping: Arc<AtomicBool>,
    changes: Mutex<Vec<Change>>,
}

impl Remote {
    /// Restores the terminal before it returns. The session ends soon after.
    pub fn stop(&self) {
        self.is_stopping.store(true, Ordering::Relaxed);
        self.terminal.release();
    }

    /// Ends the session once it is set, for a signal handler, which may do no more than that.
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.is_stopping.clone()
    }

    pub fn send(&self, change: impl FnOnce(&mut Viewer) + Send + 'static) {
        if !self.is_stopping.load(Ordering::Relaxed) {
            lock(&self.changes).push(Box::new(change));
        }
    }
}

pub struct Session {
    pub remote: Arc<Remote>,
    viewer: Viewer,
    screen: Screen,
    size: Size,
    pace: Pace,
    is_stale: bool,
    framed_at: Instant,
    /// When a frame last differed from the one before.
    painted_at: Instant,
}

impl Session {
    /// `size` is the one that `viewer` was made for.
    pub fn new(terminal: Terminal, viewer: Viewer, size: Size, palette: Palette) -> Session {
        Session {
            remote: Arc::new(Remote {
                terminal,
                is_stopping: Arc::default(),
                changes: Mutex::default(),
            }),
            viewer,
            screen: Screen::new(palette),
            size,
            pace: Pace::Changing,
            is_stale: true,
            framed_at: Instant::now(),
            painted_at: Instant::now(),
        }
    }

    /// Takes over the terminal and draws the first frame.
    pub fn start(&mut self) -> Result<(), String> {
        let started = panics::catch(|| {
            self.viewer.prepare();
            let deadline = Instant::now() + FIRST_COLORS_WAIT;
            while self.viewer.frame().awaits_colors && Instant::now() < deadline {
                std::thread::sleep(Duration::from_millis(1));
            }
            self.remote.terminal.enter()?;
            self.paint()
        });
        let cannot_draw = |error| format!("cannot use the terminal: {}", describe_error(&error));
        started.and_then(|drawn| drawn.map_err(cannot_draw)).inspect_err(|_| self.remote.stop())
    }

    /// Runs until the viewer ends. The terminal is restored whatever happens.
    pub fn run(mut self) -> Ending {
        let ending = panics::catch(|| {
            loop {
                match self.turn() {
                    Ok(None) => {}
                    Ok(Some(ending)) => return ending,
                    Err(_) if self.remote.terminal.size().is_err() => return Ending::Quit,
                    Err(error) => {
                        return Ending::Failed(format!("terminal: {}", describe_error(&error)));
                    }
                }
            }
        });
        self.remote.stop();
        ending.unwrap_or_else(Ending::Failed)
    }

    fn is_stopping(&self) -> bool {
        self.remote.is_stopping.load(Ordering::Relaxed)
    }

    fn turn(&mut self) -> io::Result<Option<Ending>> {
        // Resize events get lost once Node listens for the same signal, so the size is asked for.
        let size = self.remote.terminal.size()?;
        if std::mem::replace(&mut self.size, size) != size {
            self.viewer.resize(size);
            self.screen.forget();
            self.is_stale = true;
        }
        for change in std::mem::take(&mut *lock(&self.remote.changes)) {
            change(&mut self.viewer);
            self.is_stale = true;
        }
        let pace = self.viewer.tick(Instant::now());
        self.is_stale |= std::mem::replace(&mut self.pace, pace) != pace
            || pace != Pace::Idle && self.framed_at.elapsed() >= PROGRESS_INTERVAL;
        let until_paint = self.viewer.refresh_time.saturating_sub(self.painted_at.elapsed());
        if self.is_stale && until_paint.is_zero() {
            self.paint()?;
        }

        let patience = self.viewer.patience(self.pace, Instant::now());
        let mut wait = if self.is_stale { patience.min(until_paint) } else { patience };
        let mut deadline = None;
        while !self.is_stopping() && poll(wait)? {
            self.is_stale = true;
            if let Some(ending) = self.handle(event::read()?)? {
                return Ok(Some(ending));
            }
            if Instant::now() > *deadline.get_or_insert(Instant::now() + MAX_DRAIN) {
                break;
            }
            wait = Duration::ZERO;
        }
        Ok(self.is_stopping().then_some(Ending::Quit))
    }

    fn handle(&mut self, event: Event) -> io::Result<Option<Ending>> {
        match event {
            Event::Paste(text) => self.viewer.paste(&text),
            Event::Key(event) => {
                for key in input::keys(event) {
                    // The tests of a debug build need a panic to recover from.
                    debug_assert_ne!(key, crate::viewer::Key::Function(17), "asked to panic");
                    match self.viewer.press(key) {
                        Some(Request::Quit) => return Ok(Some(Ending::Quit)),
                        Some(Request::Interrupt) => return Ok(Some(Ending::Interrupted)),
                        Some(Request::Suspend) => self.suspend()?,
                        Some(Request::Repaint) => self.screen.forget(),
                        None => {}
                    }
                }
            }
            _ => {}
        }
        Ok(None)
    }

    fn paint(&mut self) -> io::Result<()> {
        let frame = self.viewer.frame();
        if frame.awaits_colors {
            self.pace = self.pace.min(Pace::Changing);
        }
        let output = self.screen.update(&frame, self.size.columns);
        (self.is_stale, self.framed_at) = (false, Instant::now());
        if !output.is_empty() {
            self.painted_at = Instant::now();
            self.remote.terminal.write(&output)?;
        }
        Ok(())
    }

    /// Stops the whole job, as Ctrl+Z does outside raw mode, and goes on when the shell resumes it.
    fn suspend(&mut self) -> io::Result<()> {
        self.remote.terminal.leave();
        #[cfg(unix)]
        {
            // SAFETY: `kill` takes no pointers.
            unsafe { libc::kill(0, libc::SIGTSTP) };
            // Another thread may take the signal, so this one can run on for a moment.
            std::thread::sleep(Duration::from_millis(50));
        }
        self.screen.forget();
        self.remote.terminal.enter()
    }
}

/// Waits for an event. crossterm sleeps whole milliseconds and spins through the rest of its time,
/// and reads nothing if given none, so it gets whole milliseconds and a little.
fn poll(wait: Duration) -> io::Result<bool> {
    event::poll(
        Duration::from_millis(wait.as_micros().div_ceil(1000) as u64) + Duration::from_micros(60),
    )
}
