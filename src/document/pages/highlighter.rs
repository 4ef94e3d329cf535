//! Syntax colours for the chunks on screen, worked out by another thread.
//!
//! A grammar needs the state that the chunk before left it in. Where that is not at hand, a chunk
//! is first coloured as if the file began there, and again once the chunks before have been read,
//! if they are few enough.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Weak};

use super::json_colors::JsonColors;
use crate::document::Document;
use crate::document::chunks::cached_chunk::CachedChunk;
use crate::document::chunks::colors::{Colors, Stage};
use crate::format::highlight::Highlighter;
use crate::format::{Chunk, ParsedChunk};
use crate::panics::{self, lock};
use crate::text::{StyleSpan, scan};

/// How far back the grammar starts, to be in the right state at a chunk.
const MAX_LEAD_IN_BYTES: u64 = 1 << 20;
const MAX_KEPT_STATES: usize = 256;

/// The handle of the highlighting thread, which starts with the first request, and ends when the
/// handle is dropped.
#[derive(Default)]
pub struct BackgroundHighlighter(Option<Sender<Weak<CachedChunk>>>);

impl BackgroundHighlighter {
    /// The colours known so far that touch `range`, and whether they may yet change.
    pub fn spans(
        &mut self,
        document: &Arc<Document>,
        cached: &Arc<CachedChunk>,
        range: Range<usize>,
    ) -> (Vec<StyleSpan>, bool) {
        let code = &cached.parsed.code;
        let next = code.get(code.partition_point(|code| code.range.end <= range.start));
        if next.is_none_or(|code| code.range.start >= range.end) {
            return (Vec::new(), false);
        }
        let mut colors = lock(&cached.colors);
        if colors.stage() == Stage::Unrequested {
            let requests = self.0.get_or_insert_with(|| {
                let (document, (requests, received)) = (document.clone(), channel());
                // Without the thread, requests cannot be sent, and the code stays plain.
                panics::spawn(move || Worker::new(document).run(&received), drop);
                requests
            });
            let is_sent = requests.send(Arc::downgrade(cached)).is_ok();
            colors.set_stage(if is_sent { Stage::Requested } else { Stage::Done });
        }
        let is_pending = colors.is_pending(range.end);
        (colors.within(range), is_pending)
    }
}

/// The last chunk, coloured up to its last line: the work that its growth does not undo.
struct Unfinished {
    cached: Arc<CachedChunk>,
    reached: usize,
    state: Highlighter,
}

/// The highlighting thread's state.
struct Worker {
    document: Arc<Document>,
    /// The grammar's state at the start of each chunk.
    starts: BTreeMap<u64, Highlighter>,
    unfinished: Option<Unfinished>,
    json: JsonColors,
}

impl Worker {
    fn new(document: Arc<Document>) -> Worker {
        Worker { document, starts: BTreeMap::new(), unfinished: None, json: JsonColors::default() }
    }

    fn run(mut self, requests: &Receiver<Weak<CachedChunk>>) {
        let (mut requested, mut guessed) = (Vec::new(), Vec::new());
        loop {
            if requested.is_empty() && guessed.is_empty() {
                let Ok(request) = requests.recv() else { return };
                requested.push(request);
            }
            requested.extend(requests.try_iter());
            let is_first_pass = !requested.is_empty();
            let Some(cached) = requested.pop().or_else(|| guessed.pop()).and_then(|p| p.upgrade())
            else {
                continue;
            };
            let step = || if is_first_pass { self.color(&cached) } else { self.lead_in(&cached) };
            // Code that breaks its grammar stays plain.
            let stage = panics::catch(step).unwrap_or(Stage::Done);
            lock(&cached.colors).set_stage(stage);
            guessed.extend((stage == Stage::Guessed).then(|| Arc::downgrade(&cached)));
        }
    }

    /// The nearest chunk from which reading on gives the exact state at `chunk`.
    fn exact_start(&self, chunk: u64) -> Option<u64> {
        let known = self.starts.range(..=chunk).rfind(|(_, state)| !state.is_guessing());
        Some(known.map_or(0, |(&start, _)| start))
            .filter(|start| chunk - start <= MAX_LEAD_IN_BYTES)
    }

    /// Reads one chunk on the way to `cached`, or colours it anew once there.
    fn lead_in(&mut self, cached: &Arc<CachedChunk>) -> Stage {
        let Some(start) = self.exact_start(cached.chunk) else { return Stage::Done };
        if start == cached.chunk {
            self.unfinished.take_if(|unfinished| unfinished.cached.chunk == start);
            self.color(cached);
            return Stage::Done;
        }
        let (parser, arrived) = (&self.document.parser, self.document.source.status().arrived);
        let load = |chunk: &Chunk| Ok(Arc::new(CachedChunk::new(chunk, parser.parse(chunk), None)));
        match self.document.with_chunk(start, arrived, load) {
            Ok(before) if before.parsed.is_all_code && !before.is_last() => {
                self.color(&before);
                Stage::Guessed
            }
            _ => Stage::Done,
        }
    }

    fn color(&mut self, cached: &Arc<CachedChunk>) -> Stage {
        let ParsedChunk { code, is_all_code, text, own_len, .. } = &cached.parsed;
        let is_json = *is_all_code && code.iter().any(|code| code.language.name() == "JSON");
        if is_json && (cached.parsed.starts_mid_line || self.exact_start(cached.chunk).is_none()) {
            let spans = self.json.spans(&self.document.source, cached);
            *lock(&cached.colors) = Colors::from_spans(spans, text.len());
            return Stage::Done;
        }
        let (from, mut state) = match self.resume(cached) {
            Some((reached, state)) => (reached, Some(state)),
            None if *is_all_code => (0, self.starts.get(&cached.chunk).cloned()),
            None => (0, None),
        };
        let mut is_exact = true;
        // A chunk that conditions have emptied still hands its state on, or `lead_in` never ends.
        let unpainted = code.iter().enumerate().filter(|(_, c)| from == 0 || c.range.end > from);
        for (index, code_range) in unpainted {
            let mut state = state.take().unwrap_or_else(|| {
                Highlighter::for_viewer(code_range.language, cached.chunk > 0 && *is_all_code)
            });
            is_exact = !state.is_guessing();
            let Range { start, end } = code_range.range;
            let start = start.max(from);
            let lines = &text.as_str().as_bytes()[start..end.saturating_sub(1).max(start)];
            let last_line = start + scan::last_line_start(lines);
            paint(cached, &mut state, start..last_line);
            if cached.is_last() && index + 1 == code.len() {
                let (cached, state) = (cached.clone(), state.clone());
                self.unfinished = Some(Unfinished { cached, reached: last_line, state });
            }
            // The next chunk starts before the overlap that ends this one.
            let own_end = (*own_len).clamp(last_line, end);
            paint(cached, &mut state, last_line..own_end);
            if *is_all_code && let Some(next) = cached.next {
                self.keep(next, state.clone());
            }
            paint(cached, &mut state, own_end..end);
        }
        let can_improve = !is_exact && self.exact_start(cached.chunk).is_some();
        if can_improve { Stage::Guessed } else { Stage::Done }
    }

    /// Gives `cached` the colours that it had before it grew, and says how to go on from them.
    fn resume(&mut self, cached: &Arc<CachedChunk>) -> Option<(usize, Highlighter)> {
        let resumed =
            self.unfinished.take_if(|old| old.cached.chunk == cached.chunk).filter(|old| {
                let (before, now) = (&old.cached.parsed, &cached.parsed);
                let is_same_code =
                    now.code.get(before.code.len() - 1).zip(before.code.last()).is_some_and(
                        |(now, before)| {
                            (now.range.start, now.language) == (before.range.start, before.language)
                                && now.range.end > old.reached
                        },
                    );
                is_same_code && now.text.as_str().starts_with(&before.text.as_str()[..old.reached])
            });
        let spans = resumed.as_ref().map(|old| lock(&old.cached.colors).within(0..old.reached));
        let reached = resumed.as_ref().map_or(0, |old| old.reached);
        lock(&cached.colors).restart(spans.unwrap_or_default(), reached);
        resumed.map(|old| (old.reached, old.state))
    }

    fn keep(&mut self, chunk: u64, state: Highlighter) {
        if self.starts.len() == MAX_KEPT_STATES {
            self.starts.retain(|start, _| start.abs_diff(chunk) <= MAX_LEAD_IN_BYTES);
        }
        if !state.is_guessing() || !self.starts.contains_key(&chunk) {
            self.starts.insert(chunk, state);
        }
    }
}

/// Hands over each line's colours as they come, so that the top of a chunk need not wait.
fn paint(cached: &CachedChunk, highlighter: &mut Highlighter, range: Range<usize>) {
    highlighter.run(cached.parsed.text.as_str(), range, |spans, reached| {
        lock(&cached.colors).append(spans, reached);
    });
}
