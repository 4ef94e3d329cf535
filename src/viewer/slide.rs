//! The slide: automatic scrolling, one row at every interval.

use std::time::{Duration, Instant};

/// The most rows that one tick catches up on.
const MAX_ROWS: u32 = 1000;

/// Whether the slide is on, and when it moves next.
pub struct Slide {
    interval: Duration,
    /// When it last moved, while it is on.
    moved_at: Option<Instant>,
    /// Whether it was on when the command line last opened.
    was_on_before_command: bool,
}

impl Default for Slide {
    fn default() -> Slide {
        Slide { interval: Duration::from_secs(1), moved_at: None, was_on_before_command: false }
    }
}

impl Slide {
    pub fn is_on(&self) -> bool {
        self.moved_at.is_some()
    }

    pub fn set_on(&mut self, is_on: bool) {
        self.moved_at = is_on.then(Instant::now);
    }

    pub fn set_interval(&mut self, interval: Duration) {
        self.interval = interval;
    }

    /// Opening the command line stops the slide, as in doku.js.
    pub fn stop_for_command(&mut self) {
        self.was_on_before_command = self.moved_at.take().is_some();
    }

    /// The state that `:toggle slide` reverses.
    pub fn was_on_before_command(&self) -> bool {
        self.was_on_before_command
    }

    /// Moves its clock on to `now`, and returns how many rows are due.
    pub fn advance(&mut self, now: Instant) -> usize {
        let Some(moved_at) = &mut self.moved_at else { return 0 };
        let rows = ((now - *moved_at).div_duration_f64(self.interval) as u32).min(MAX_ROWS);
        *moved_at = if rows < MAX_ROWS { *moved_at + self.interval * rows } else { now };
        rows as usize
    }

    pub fn time_to_next_row(&self, now: Instant) -> Option<Duration> {
        Some((self.moved_at? + self.interval).saturating_duration_since(now))
    }
}
