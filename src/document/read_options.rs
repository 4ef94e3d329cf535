//! From the start of a source to its parser, and whether more of the source would change that.

use super::MergeMap;
use crate::format::{Detected, FormatHint, FormatId, FormatState, Parser, Sample};
use crate::source::{DetectedEncoding, Source, SourceStatus};

/// How to read a source, as far as that is known before its first byte.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub hint: FormatHint,
    /// The parser's options. Detection replaces its format.
    pub parser: Parser,
}

impl ReadOptions {
    /// The options for a screen, which shows a rendering unless the source is asked for.
    pub fn on_screen(mut self) -> ReadOptions {
        self.parser.options.pretty.get_or_insert(true);
        self.parser.options.is_on_screen = true;
        self
    }

    /// The options for `source`. If that merges logs, they leave nothing to detect.
    pub fn for_source(mut self, source: &Source) -> ReadOptions {
        if let Some(map) = MergeMap::from_source(source) {
            self.parser = self.parser.for_merge(map);
        }
        self
    }

    pub fn parser(&self, sample: &mut dyn Sample, encoding: DetectedEncoding) -> Parser {
        if self.parser.is_merged() {
            return self.parser.clone();
        }
        let Detected { format, reason } = match encoding {
            DetectedEncoding::Binary => {
                Detected { format: FormatId::BINARY, reason: "it is not text" }
            }
            _ => self.hint.detect(&self.parser.options, sample),
        };
        Parser { reason, ..self.parser.for_document(format, sample) }
    }
}

/// The sample that a document's parser was chosen from, kept while more text could change the choice.
pub struct Detection {
    read_options: ReadOptions,
    /// As they were when the first parser was chosen.
    has_cr_line_ends: Option<bool>,
    is_binary: bool,
    /// The status that was sampled, unless no more of it could change the choice.
    sampled_at: Option<SourceStatus>,
    /// Kept while in doubt, so that growth is read once.
    head: Vec<u8>,
}

impl Detection {
    pub fn new(source: &Source, read_options: ReadOptions) -> Detection {
        Detection {
            read_options: read_options.for_source(source),
            has_cr_line_ends: None,
            is_binary: source.encoding() == DetectedEncoding::Binary,
            sampled_at: None,
            head: Vec::new(),
        }
    }

    pub fn read_options(&self) -> &ReadOptions {
        &self.read_options
    }

    pub fn parser(&mut self, source: &Source) -> Parser {
        let has_cr_line_ends = || source.has_cr_line_ends();
        let source = sampled(source);
        let status = source.status();
        // Half a character at the end may have been replaced.
        self.head.truncate(self.head.len().saturating_sub(4));
        let head = std::mem::take(&mut self.head);
        let mut sample = SourceSample {
            source,
            status: &status,
            head,
            is_provisional: false,
            learned: FormatState::EMPTY,
        };
        let parser = self.read_options.parser(&mut sample, source.encoding());
        let SourceSample { head, is_provisional, .. } = sample;
        // The format may just have changed them. Any later change makes the document outdated.
        self.has_cr_line_ends.get_or_insert_with(has_cr_line_ends);
        self.sampled_at = is_provisional.then_some(status);
        self.head = if is_provisional { head } else { Vec::new() };
        parser
    }

    /// Whether `parser`, which came from this detection, would still be chosen.
    pub fn still_chooses(&mut self, parser: &Parser, source: &Source) -> bool {
        let extent = |status: &SourceStatus| (status.revision, status.state.has_ended());
        let is_new = |before: &SourceStatus| extent(before) != extent(&sampled(source).status());
        self.has_cr_line_ends == Some(source.has_cr_line_ends())
            && self.is_binary == (source.encoding() == DetectedEncoding::Binary)
            && (!self.sampled_at.as_ref().is_some_and(is_new)
                || self.parser(source).parses_like(parser))
    }
}

/// A sorted table has the title, the header and the notation of the table that it is made from.
fn sampled(source: &Source) -> &Source {
    source.unsorted().map_or(source, |unsorted| unsorted)
}

/// A sample read from a source, which records whether more text would have changed it.
struct SourceSample<'a> {
    source: &'a Source,
    status: &'a SourceStatus,
    head: Vec<u8>,
    is_provisional: bool,
    learned: FormatState,
}

impl Sample for SourceSample<'_> {
    fn head(&mut self, len: usize) -> &[u8] {
        let there = self.status.arrived.min(len as u64) as usize;
        self.is_provisional |= there < len;
        if self.head.is_empty() {
            self.head = self.source.excerpt(0, there);
        } else if let Some(missing @ 1..) = there.checked_sub(self.head.len()) {
            self.head.extend(self.source.excerpt(self.head.len() as u64, missing));
        }
        &self.head[..there.min(self.head.len())]
    }

    fn tail(&mut self, len: usize, least_size: usize) -> Option<Vec<u8>> {
        self.is_provisional = true;
        let SourceStatus { arrived, state, .. } = self.status;
        let is_there = state.has_ended() && *arrived > least_size as u64;
        is_there.then(|| match arrived.checked_sub(len as u64) {
            Some(start) => self.source.excerpt(start, len),
            None => self.head(len).to_vec(),
        })
    }

    fn use_cr_line_ends(&mut self) {
        self.source.use_cr_line_ends();
        self.head.clear();
        self.learned = FormatState::EMPTY;
    }

    fn keep_learned(&mut self, learned: FormatState) {
        self.learned = learned;
    }

    fn learned(&self) -> FormatState {
        self.learned.clone()
    }
}
