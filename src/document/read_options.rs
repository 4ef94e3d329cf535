//! From the start of a source to its parser, and whether more of the source would change that.

use crate::format::{FormatHint, FormatId, Parser, Sample};
use crate::source::{DetectedEncoding, Source, SourceStatus};

/// How to read a source, as far as that is known before its first byte.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub hint: FormatHint,
    /// Its format is replaced.
    pub parser: Parser,
}

impl ReadOptions {
    /// For people to look at, who get a rendering unless they ask for the source.
    pub fn on_screen(mut self) -> ReadOptions {
        self.parser.pretty.get_or_insert(true);
        self
    }

    pub fn parser(&self, sample: &mut dyn Sample, encoding: DetectedEncoding) -> Parser {
        let format = match encoding {
            DetectedEncoding::Binary => FormatId::BINARY,
            _ => self.hint.shown_format(&self.parser, sample),
        };
        self.parser.fitted(format, sample)
    }
}

/// What a document's parser was chosen by.
pub struct Detection {
    read_options: ReadOptions,
    has_cr_line_ends: bool,
    is_binary: bool,
    /// The supply that was sampled, unless no more of it could change the choice.
    doubted_at: Option<SourceStatus>,
    /// Kept while in doubt, so that growth is read once.
    head: Vec<u8>,
}

impl Detection {
    pub fn new(source: &Source, read_options: ReadOptions) -> Detection {
        Detection {
            read_options,
            has_cr_line_ends: source.has_cr_line_ends(),
            is_binary: source.encoding() == DetectedEncoding::Binary,
            doubted_at: None,
            head: Vec::new(),
        }
    }

    pub fn parser(&mut self, source: &Source) -> Parser {
        let status = source.status();
        // Half a character at the end may have been replaced.
        self.head.truncate(self.head.len().saturating_sub(4));
        let head = std::mem::take(&mut self.head);
        let mut sample = SourceSample { source, status: &status, head, is_in_doubt: false };
        let parser = self.read_options.parser(&mut sample, source.encoding());
        let SourceSample { head, is_in_doubt, .. } = sample;
        self.doubted_at = is_in_doubt.then_some(status);
        self.head = if is_in_doubt { head } else { Vec::new() };
        parser
    }

    /// Whether `parser`, which came from this basis, would still be chosen.
    pub fn bears(&mut self, parser: &Parser, source: &Source) -> bool {
        let extent = |status: &SourceStatus| (status.revision, status.state.has_ended());
        let is_new = |sampled: &SourceStatus| extent(sampled) != extent(&source.status());
        self.has_cr_line_ends == source.has_cr_line_ends()
            && self.is_binary == (source.encoding() == DetectedEncoding::Binary)
            && (!self.doubted_at.as_ref().is_some_and(is_new)
                || self.parser(source).reads_like(parser))
    }
}

struct SourceSample<'a> {
    source: &'a Source,
    status: &'a SourceStatus,
    head: Vec<u8>,
    is_in_doubt: bool,
}

impl Sample for SourceSample<'_> {
    fn head(&mut self, len: usize) -> &[u8] {
        let there = self.status.arrived.min(len as u64) as usize;
        self.is_in_doubt |= there < len;
        if self.head.is_empty() {
            self.head = self.source.excerpt(0, there);
        } else if let Some(missing @ 1..) = there.checked_sub(self.head.len()) {
            self.head.extend(self.source.excerpt(self.head.len() as u64, missing));
        }
        &self.head[..there.min(self.head.len())]
    }

    fn tail(&mut self, len: usize, least_size: usize) -> Option<Vec<u8>> {
        self.is_in_doubt = true;
        let SourceStatus { arrived, state, .. } = self.status;
        let is_there = state.has_ended() && *arrived > least_size as u64;
        is_there.then(|| match arrived.checked_sub(len as u64) {
            Some(start) => self.source.excerpt(start, len),
            None => self.head(len).to_vec(),
        })
    }
}
