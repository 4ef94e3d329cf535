//! Several logs as one document. Its bytes are theirs, interleaved, and say nothing of where they
//! came from: an [`Interleaving`] does. Each log is read by its own parser.

mod shares;
mod zip;

use std::fmt;
use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use crate::format::model::chunk::{Checkpoint, Chunk, Cut};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::Builder;
use crate::format::model::state::FormatState;
use crate::format::parser::{Format, FormatId, FormatInfo, ParseOptions, Parser};
use crate::format::record::Field;
use crate::format::record::walk::{Entry, EntryKind, Walk};
use crate::format::shared::lines;
use crate::text::{Style, StyledText};
use shares::{Piece, Shares};

/// Consecutive bytes of a merged document that are consecutive in one log. It holds whole records.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    /// The log's index.
    pub log: usize,
    /// Where it starts in the merged document.
    pub start: u64,
    /// Where it starts in the log.
    pub offset: u64,
    pub len: u64,
}

impl Run {
    pub fn end(&self) -> u64 {
        self.start + self.len
    }

    /// The part of it that lies in `range` of the merged document.
    pub fn within(&self, range: &Range<u64>) -> Run {
        let start = self.start.max(range.start);
        let len = self.end().min(range.end) - start;
        Run { log: self.log, start, offset: self.offset + (start - self.start), len }
    }
}

/// How one of the merged logs is shown.
pub struct LogStyle {
    /// What stands left of its rows.
    pub label: StyledText,
    /// The same with blanks for the name.
    pub bar: StyledText,
    /// Of its options only `merged_log` counts. The others are the merged document's.
    pub parser: Parser,
}

/// Where the bytes of a merged document come from.
pub trait Interleaving: Send + Sync {
    /// The runs that overlap `range`, in order.
    fn runs(&self, range: Range<u64>) -> io::Result<Vec<Run>>;

    /// The logs by their indexes. More may be added as the document grows.
    fn styles(&self) -> Vec<Arc<LogStyle>>;
}

/// What the parser of a merged document has learned.
struct Learned(Arc<dyn Interleaving>);

impl PartialEq for Learned {
    fn eq(&self, other: &Learned) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Learned {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an interleaving")
    }
}

impl Parser {
    /// Returns a parser with the same options for a merged document.
    pub fn for_merge(&self, interleaving: Arc<dyn Interleaving>) -> Parser {
        Parser {
            format: FormatId::new(&Merged),
            learned: FormatState::new(Learned(interleaving)),
            reason: "logs are merged",
            ..self.clone()
        }
    }

    pub fn is_merged(&self) -> bool {
        self.learned.get::<Learned>().is_some()
    }

    fn interleaving(&self) -> &dyn Interleaving {
        &*self.learned.get::<Learned>().expect("Parser::for_merge has made this parser").0
    }

    /// The parser of one of the merged logs, with this one's options.
    fn for_log(&self, style: &LogStyle) -> Parser {
        let Parser { format, learned, options, reason } = &style.parser;
        let merged_log = options.merged_log.clone();
        let options = ParseOptions { merged_log, ..self.options.clone() };
        Parser { format: *format, learned: learned.clone(), options, reason }
    }

    fn log_parsers(&self) -> Vec<Parser> {
        self.interleaving().styles().iter().map(|style| self.for_log(style)).collect()
    }
}

/// The format of merged logs. No name or content leads to it, only [`Parser::for_merge`].
struct Merged;

impl Format for Merged {
    fn info(&self) -> &FormatInfo {
        &FormatInfo { names: &["merged"], ..FormatInfo::LINES }
    }

    /// Cuts where the log that reaches the cell would, or else at the end of its run.
    fn cut(
        &self,
        parser: &Parser,
        state: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        bytes.get(target - 1)?;
        let before_cell = state.offset + target as u64 - 1;
        let run = parser.interleaving().runs(before_cell..before_cell + 1).ok()?.pop()?;
        let own = run.within(&(state.offset..state.offset + bytes.len() as u64));
        let piece = Piece::new(&own, state);
        let log_parser = parser.for_log(&parser.interleaving().styles()[run.log]);
        let Range { start, end } = piece.range;
        let cut = log_parser.cut(&piece.start, &bytes[start..end], target - start);
        let run_end = run.offset + run.len;
        let cut = cut.filter(|cut| cut.offset < run_end);
        // One log's colours must not run on into another's.
        state.style = Style::PLAIN;
        state.open = cut.as_ref().map_or(FormatState::EMPTY, |cut| cut.open.clone());
        match cut {
            Some(cut) => {
                let len = start + (cut.offset - own.offset) as usize;
                Some(Cut { len, overlap: cut.overlap as usize })
            }
            None => (own.end() == run.end()).then_some(Cut { len: end, overlap: 0 }),
        }
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        match Shares::new(parser, chunk) {
            Ok(shares) => zip::parse(parser, &shares, builder),
            // A file has changed since these bytes were read, and the next read will say so.
            Err(_) => lines::parse(chunk, builder, false),
        }
    }

    /// Each format judges all of the bytes, and the lowest answer holds.
    fn fidelity(&self, parser: &Parser, chunk: &Chunk) -> Fidelity {
        let mut parsers = parser.log_parsers();
        let mut lowest = Fidelity::Verbatim;
        while let Some(log_parser) = parsers.pop() {
            parsers.retain(|other| !other.parses_like(&log_parser));
            lowest = match (lowest, log_parser.fidelity(chunk)) {
                (Fidelity::Unknown, _) | (_, Fidelity::Unknown) => return Fidelity::Unknown,
                (Fidelity::Reworded(first), Fidelity::Reworded(second))
                    if !std::ptr::fn_addr_eq(first, second) =>
                {
                    return Fidelity::Unknown;
                }
                (Fidelity::Reworded(_), _) | (_, Fidelity::Verbatim) => lowest,
                (_, fidelity) => fidelity,
            };
        }
        lowest
    }

    fn is_plain_text(&self) -> bool {
        true
    }

    fn has_records(&self) -> bool {
        true
    }

    fn walk_records(&self, parser: &Parser, chunk: &Chunk, walk: Walk) {
        let Ok(pieces) = shares::pieces(parser, chunk) else { return };
        let parsers = parser.log_parsers();
        let own_len = chunk.bytes.len() - chunk.end.map_or(0, |end| end.overlap as usize);
        let mut flow = ControlFlow::Continue(());
        for piece in pieces {
            let Range { start, end } = piece.range;
            if parsers[piece.log].has_records() {
                let part = piece.chunk(chunk, &chunk.bytes[start..end], end);
                parsers[piece.log].walk_records(&part, walk.names, |entry| {
                    flow = (walk.visit)(&entry.moved_to(start + entry.range.start));
                    flow
                });
            } else {
                flow = (walk.visit)(&Entry::new(EntryKind::Text, start..end.min(own_len)));
            }
            if flow.is_break() {
                return;
            }
        }
    }

    /// Each log's share is walked in one go, since a walk costs more to start than a record does.
    fn walk_records_unordered(&self, parser: &Parser, chunk: &Chunk, walk: Walk) {
        let Ok(shares) = Shares::new(parser, chunk) else { return };
        let mut flow = ControlFlow::Continue(());
        for (log, (share, log_parser)) in shares.chunks().zip(parser.log_parsers()).enumerate() {
            if let Some(share) = share
                && flow.is_continue()
            {
                let mut offset_in_chunk = shares.offsets(log);
                log_parser.walk_records(&share, walk.names, |entry| {
                    flow = (walk.visit)(&entry.moved_to(offset_in_chunk(entry.range.start)));
                    flow
                });
            }
        }
    }

    fn field(&self, parser: &Parser, name: &str) -> Result<Field<()>, String> {
        let fields = parser.log_parsers().into_iter().map(|log_parser| log_parser.field(name));
        fields.reduce(Result::or).unwrap_or_else(|| Err("no logs are open".into()))
    }

    /// A query needs to suit only one of the logs. Any query suits those that are still empty.
    fn validate(&self, parser: &Parser) -> Result<(), String> {
        let mut parsers = parser.log_parsers();
        if parsers.iter().any(Parser::has_records) {
            parsers.retain(Parser::has_records);
        }
        parsers.iter().map(Parser::validate).reduce(Result::or).unwrap_or(Ok(()))
    }
}
