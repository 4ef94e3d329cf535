//! Live printing: on a terminal, the unfinished end of a stream is shown, and redrawn as it grows.
//!
//! The text since the last chunk is parsed anew for each update. Rows that no longer fit on the
//! screen are printed for good, and their source is dropped, so an update's work is about a screenful.

mod carry;
mod frame;
mod screen;

pub use screen::{Screen, ScreenState};

use crate::document::Printer;
use crate::format::{Checkpoint, Chunk, FormatState, ParsedChunk, Parser, Streaming};
use crate::text::scan;
use carry::Carry;
use frame::{Frame, Progress, Row};
use screen::LiveRows;

/// How much the unfinished text grows between two attempts to drop its start.
const DROP_STEP_BYTES: usize = 1 << 10;
/// How many places are tried for a row that starts within a paragraph.
const MAX_PLACES: usize = 4;

/// The parser and the printer of the text.
#[derive(Clone, Copy)]
pub struct Pipeline<'a> {
    pub parser: &'a Parser,
    pub printer: &'a Printer,
    pub format: &'a dyn Streaming,
}

/// The end of a stream on a terminal.
#[derive(Default)]
pub struct LiveTail {
    screen: Option<ScreenState>,
    shown: LiveRows,
    /// The last rendering, less its finished rows, and how much of its text is stable.
    frame: Option<(Frame, usize)>,
    progress: Progress,
    carry: Carry,
    /// The rows that the next update prints for good.
    finished: Vec<Row>,
    /// The length of the text at which its start is next dropped.
    drop_at: usize,
}

impl LiveTail {
    /// Starts an update. Returns whether the terminal may have another width than before.
    pub fn begin(&mut self, screen: ScreenState) -> bool {
        let Some(old) = self.screen.replace(screen) else { return true };
        let is_resized = (old.columns, old.rows) != (screen.columns, screen.rows);
        if screen.has_other_output {
            self.keep_all_rows();
        } else if is_resized && let Some((frame, stable_len)) = &mut self.frame {
            // Terminals differ in what they do to rows, so as few as possible are touched again.
            let is_whole = frame.rows.len() == self.shown.count();
            let kept = if is_whole { frame.splits(*stable_len).last().unwrap_or(0) } else { 0 };
            if kept > 0 {
                self.progress = frame.split_off(kept).1;
            }
            self.shown.resize(kept, old, screen);
        }
        old.columns != screen.columns
    }

    /// Leaves what is shown above someone else's output. Later text goes on below that.
    fn keep_all_rows(&mut self) {
        // Rows that had no room are still to be printed, and those below them must follow again.
        if let Some((frame, stable_len)) = self.frame.take()
            && !frame.rows.is_empty()
            && frame.rows.len() == self.shown.count()
            && let Some(progress) = frame.progress_of_all(stable_len)
        {
            self.progress = progress;
        }
        self.shown.abandon();
    }

    /// Whether every row since the last chunk can still be redrawn.
    pub fn is_all_live(&self) -> bool {
        self.progress.is_at_start()
    }

    /// Takes in the next whole chunk.
    pub fn add_chunk(&mut self, pipeline: Pipeline, chunk: &Chunk) {
        let parsed = parse(pipeline, chunk, &mut self.carry);
        let frame = Frame::new(pipeline.printer, parsed, &self.progress);
        self.progress = self.progress.past(frame.parsed.blocks.len());
        self.carry.pass(&frame.parsed);
        self.finished.extend(frame.rows);
        self.drop_at = 0;
    }

    /// Ends an update with no unfinished text shown, and returns the output.
    pub fn draw_finished(&mut self, screen: ScreenState) -> String {
        self.frame = None;
        self.shown.draw(&std::mem::take(&mut self.finished), &[], screen)
    }

    /// Ends an update with `text`, which follows `start`, and returns the output.
    pub fn draw(
        &mut self,
        pipeline: Pipeline,
        start: &Checkpoint,
        text: &str,
        screen: ScreenState,
    ) -> String {
        let preview = pipeline.format.preview(start, text);
        let parsed =
            parse(pipeline, &Chunk::new(start, None, preview.text.as_bytes()), &mut self.carry);
        let mut frame = Frame::new(pipeline.printer, parsed, &self.progress);
        let stable = Chunk::new(start, None, &text.as_bytes()[..preview.stable_len]);
        let stable_len = frame.stable_len(&pipeline.parser.parse(&stable));
        let overflow = screen.overflow(&frame.rows);
        let split = frame.splits(stable_len).find(|&rows| rows >= overflow);
        if overflow > 0
            && let Some(count) = split.or_else(|| frame.splits(stable_len).last())
        {
            let (rows, progress) = frame.split_off(count);
            self.finished.extend(rows);
            self.progress = progress;
        }
        // Of unfinished rows that are more than the screen holds, the last are shown.
        let live = &frame.rows[screen.overflow(&frame.rows)..];
        let has_rows = !live.is_empty() || !self.finished.is_empty();
        let mut output = if has_rows { self.shown.start_row(screen) } else { String::new() };
        output += &self.shown.draw(&std::mem::take(&mut self.finished), live, screen);
        self.frame = Some((frame, stable_len));
        output
    }

    /// After [`LiveTail::draw`]: a shorter text and its start, if one is known to give the same rows.
    pub fn shorten(
        &mut self,
        pipeline: Pipeline,
        start: &Checkpoint,
        text: &str,
    ) -> Option<(Checkpoint, String)> {
        if self.is_all_live() || text.len() < self.drop_at {
            return None;
        }
        // Attempts that fail get rarer, so that their cost stays in proportion.
        self.drop_at = text.len() + DROP_STEP_BYTES.max(text.len() / 4);
        let (frame, stable_len) = self.frame.as_ref()?;
        let (line, rest) = frame.first_row()?;
        let line_start = scan::lines(text).take(line).map(str::len).sum();
        let mut offsets = rest.map_or(Vec::new(), |rest| likely_starts(text, rest));
        offsets.retain(|&offset| offset > line_start);
        offsets.push(line_start);
        for offset in offsets {
            let short = pipeline.format.reopen(start, text, line_start, offset) + &text[offset..];
            if short.len() >= text.len() {
                continue;
            }
            let lines = scan::lines(text).count().saturating_sub(scan::lines(&short).count());
            let start = Checkpoint {
                offset: start.offset + (text.len() - short.len()) as u64,
                line: start.line.map(|line| line + lines as u64),
                open: FormatState::EMPTY,
                ..start.clone()
            };
            let preview = pipeline.format.preview(&start, &short).text;
            let chunk = Chunk::new(&start, None, preview.as_bytes());
            let mut carry = self.carry.shortened(&frame.parsed, &pipeline.parser.parse(&chunk));
            let parsed = parse(pipeline, &chunk, &mut carry);
            let Some(progress) = frame.same_progress_in(&parsed) else { continue };
            let stable_len =
                (stable_len + parsed.text.len()).saturating_sub(frame.parsed.text.len());
            let short_frame = Frame::new(pipeline.printer, parsed, &progress);
            if short_frame.rows == frame.rows {
                self.frame = Some((short_frame, stable_len));
                self.progress = progress;
                self.carry = carry;
                self.drop_at = short.len() + DROP_STEP_BYTES;
                return Some((start, short));
            }
        }
        None
    }
}

/// The offsets at which the end of `source` may start that is shown as `rest`. They are found by
/// counting its first word from the end. The source may have more of that word, as in a URL.
fn likely_starts(source: &str, rest: &str) -> Vec<usize> {
    let letters = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
    let word = &rest[..letters.max(rest.chars().next().map_or(0, char::len_utf8))];
    let places = source.rmatch_indices(word).skip(rest.matches(word).count().saturating_sub(1));
    let with_marks = |(at, _)| source[..at].trim_end_matches(['*', '_', '~', '`', '[']).len();
    places.take(MAX_PLACES).map(with_marks).collect()
}

fn parse(pipeline: Pipeline, chunk: &Chunk, carry: &mut Carry) -> ParsedChunk {
    let mut parsed = pipeline.parser.parse(chunk);
    if pipeline.printer.highlights(chunk) && !parsed.code.is_empty() {
        carry.highlight(&mut parsed);
    }
    carry.widen(&mut parsed);
    parsed
}
