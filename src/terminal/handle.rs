//! The handle by which other threads reach a running session.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Terminal;
use crate::panics::lock;
use crate::viewer::{Start, Viewer};

type Change = Box<dyn FnOnce(&mut Viewer) + Send>;

/// What a session shares with other threads: its terminal, and what they have sent to it.
pub struct SessionHandle {
    terminal: Terminal,
    is_stopping: AtomicBool,
    is_host_ready: AtomicBool,
    changes: Mutex<Changes>,
    /// Terminal input that the viewer has not acted on.
    unread: Mutex<Vec<u8>>,
}

/// One lock covers both, so that a line that was just set is not overwritten by an older one.
struct Changes {
    queue: Vec<Change>,
    line: u64,
}

impl SessionHandle {
    pub(super) fn new(terminal: Terminal) -> SessionHandle {
        SessionHandle {
            terminal,
            is_stopping: AtomicBool::new(false),
            is_host_ready: AtomicBool::new(false),
            changes: Mutex::new(Changes { queue: Vec::new(), line: 1 }),
            unread: Mutex::default(),
        }
    }

    pub(super) fn terminal(&self) -> &Terminal {
        &self.terminal
    }

    /// Restores the terminal before it returns. The session ends soon after.
    pub fn stop(&self) {
        self.ask_to_stop();
        self.terminal.release();
    }

    /// The session ends, and restores the terminal, on its next turn.
    pub fn ask_to_stop(&self) {
        self.is_stopping.store(true, Ordering::Relaxed);
    }

    pub fn is_stopping(&self) -> bool {
        self.is_stopping.load(Ordering::Relaxed)
    }

    /// Says that the embedding program has bound its keys and added its first text.
    pub fn mark_host_ready(&self) {
        self.is_host_ready.store(true, Ordering::Release);
    }

    pub(super) fn is_host_ready(&self) -> bool {
        self.is_host_ready.load(Ordering::Acquire)
    }

    /// For the command, as the last thing it does after viewing standard input.
    pub fn outlast_pipeline(&self) {
        self.terminal.outlast_pipeline();
    }

    /// The session makes the change before it handles another key.
    pub fn send(&self, change: impl FnOnce(&mut Viewer) + Send + 'static) {
        if !self.is_stopping() {
            lock(&self.changes).queue.push(Box::new(change));
        }
    }

    pub(super) fn take_changes(&self) -> Vec<Change> {
        std::mem::take(&mut lock(&self.changes).queue)
    }

    /// The source line on top, from 1, as last seen or set.
    pub fn line(&self) -> u64 {
        lock(&self.changes).line
    }

    pub fn set_line(&self, line: u64) {
        if !self.is_stopping() {
            let mut changes = lock(&self.changes);
            changes.queue.push(Box::new(move |viewer| viewer.go_to(Start::Line(line))));
            changes.line = line;
        }
    }

    pub(super) fn report_line(&self, line: u64) {
        let mut changes = lock(&self.changes);
        if changes.queue.is_empty() {
            changes.line = line;
        }
    }

    /// Gives the session input that someone else has read from the terminal.
    pub fn push_input(&self, bytes: &[u8]) {
        lock(&self.unread).extend(bytes);
    }

    /// Once the session has ended, this is what was typed after its last key.
    pub fn take_input(&self) -> Vec<u8> {
        std::mem::take(&mut lock(&self.unread))
    }
}
