//! Text logs: shown as they are written, with records that a layout finds in them.
//!
//! Unless a condition picks among them, parsing is that of plain text. Colours and the places of
//! errors are found later, in the text of the few chunks that need them.

pub mod cut;
pub mod layout;
pub mod learn;
mod level_place;
mod pairs;
pub mod record;
mod request;

use std::ops::ControlFlow;

use super::schema::{Context, LogSchema};
use super::skip::RequiredText;
use crate::format::formats::records;
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::Builder;
use crate::format::parser::{Format, FormatInfo};
use crate::format::record::query::Matcher;
use crate::format::record::role::FieldRole;
use crate::format::record::walk::{EntryKind, VisitTime, Walk};
use crate::format::record::{Field, Schema};
use crate::format::shared::lines;
use crate::format::{FormatState, Heading, ParseOptions, ParsedChunk, Parser, Sample};
use crate::text::{Controls, Style, StyleSpan, scan, theme};
use cut::OpenRecord;
use layout::{HEAD_BYTES, Layout, Start, without_escapes};
use record::TextRecord;

const TIME_STYLE: Style = Style::PLAIN.fg(theme::BLUE);

/// The format of logs that are lines of text.
pub struct TextLog;

impl Format for TextLog {
    fn info(&self) -> &FormatInfo {
        &FormatInfo { names: &["textlog"], ..FormatInfo::LINES }
    }

    fn learn(&self, _: &ParseOptions, sample: &mut dyn Sample) -> FormatState {
        let learned = sample.learned();
        if learned.get::<Layout>().is_some() {
            return learned;
        }
        FormatState::new(learn::learn(super::sample::head(sample)).layout)
    }

    fn cut(
        &self,
        parser: &Parser,
        state: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        cut::cut(parser, state, bytes, target, |line| layout(parser).starts_record(line))
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        if parser.options.query.conditions.is_empty() {
            return lines::parse(chunk, builder, parser.options.patterns);
        }
        let context = Context::new(&parser.options);
        let matcher = parser.options.query.matcher(&LogSchema);
        let required = RequiredText::new(&matcher, &parser.options);
        if required.is_some_and(|text| text.rules_out(chunk))
            && layout(parser).starts_record(first_line(chunk))
        {
            return;
        }
        records::parse(parser, chunk, builder, |builder, bytes, mut line| {
            let text = chunk::decode(bytes);
            let reader = Reader::new(parser, &context, &text);
            let (mut at, mut counted) = (0, 0);
            for (source, start) in reader.split(&text) {
                let is_shown = match start {
                    Some(start) => reader.with_record(source, start, |it| matcher.matches(it)),
                    None => shows_rest(parser, chunk, source, &reader, &matcher, builder),
                };
                if is_shown {
                    line += chunk::count_lines(&text.as_bytes()[counted..at]);
                    counted = at;
                    records::write_source(builder, source, line);
                }
                at += source.len();
            }
        });
    }

    fn fidelity(&self, parser: &Parser, chunk: &Chunk) -> Fidelity {
        let has_conditions = !parser.options.query.conditions.is_empty();
        if parser.options.patterns {
            Fidelity::Unknown
        } else if chunk.start.open.get::<OpenRecord>().is_some() && !has_conditions {
            lines::fidelity_of_bytes(chunk.bytes, Controls::Obeyed)
        } else {
            lines::fidelity(chunk, Controls::Obeyed)
        }
    }

    fn is_plain_text(&self) -> bool {
        true
    }

    fn headings(&self, parser: &Parser, parsed: &ParsedChunk) -> Vec<Heading> {
        let mut errors = Vec::new();
        for_each_displayed(parser, parsed, |start, record| {
            if record.find_level().is_some_and(|(level, _)| level.is_error()) {
                errors.push(Heading { start, level: 1 });
            }
        });
        errors
    }

    fn colors(&self, parser: &Parser, parsed: &ParsedChunk) -> Vec<StyleSpan> {
        let mut spans: Vec<StyleSpan> = Vec::new();
        for_each_displayed(parser, parsed, |start, record| {
            let time = record.time_range().map(|range| (range, TIME_STYLE));
            let level = record.find_level().map(|(level, range)| (range, level.style()));
            let mut parts = [time, level];
            parts.sort_by_key(|part| part.as_ref().map(|(range, _)| range.start));
            for (range, style) in parts.into_iter().flatten() {
                let range = start + range.start..start + range.end;
                // A log's own colours stay.
                let is_plain = parsed.text.runs(range.clone()).all(|run| run.1 == Style::PLAIN);
                if is_plain && spans.last().is_none_or(|last| last.range.end <= range.start) {
                    spans.push(StyleSpan { range, style });
                }
            }
        });
        spans
    }

    fn has_records(&self) -> bool {
        true
    }

    /// A text log is shown as it is written.
    fn hides_fields(&self) -> bool {
        false
    }

    fn walk_records(&self, parser: &Parser, chunk: &Chunk, walk: Walk) {
        let context = Context::new(&parser.options);
        records::walk(parser, &LogSchema, chunk, walk, |walker, bytes| {
            let text = chunk::decode(bytes);
            let reader = Reader::new(parser, &context, &text);
            for (source, start) in reader.split(&text) {
                match start {
                    Some(start) => {
                        reader.with_record(source, start, |it| walker.record(source, it))?
                    }
                    None if is_before_records(chunk) => walker.lines(EntryKind::Text, source)?,
                    None => walker.lines(EntryKind::Continued, source)?,
                }
            }
            ControlFlow::Continue(())
        });
    }

    fn walk_times(&self, parser: &Parser, text: &str, visit: &mut VisitTime) -> bool {
        let context = Context::new(&parser.options);
        let reader = Reader::new(parser, &context, text);
        if reader.has_escapes || context.keys.get(FieldRole::Time).is_some() {
            return false;
        }
        let mut offset = 0;
        for line in scan::lines(text) {
            let time = match reader.layout.usual_time(line.as_bytes()) {
                Some(time) => time.resolve(&context.calendar),
                None => reader
                    .start(line)
                    .and_then(|start| reader.with_record(line, start, |record| record.own_time())),
            };
            if time.is_some_and(|time| visit(offset, time).is_break()) {
                break;
            }
            offset += line.len();
        }
        true
    }

    fn field(&self, _: &Parser, name: &str) -> Result<Field<()>, String> {
        Ok(LogSchema.field(name)?.without_key())
    }

    fn validate(&self, parser: &Parser) -> Result<(), String> {
        parser.options.query.validate(&LogSchema)
    }
}

fn layout(parser: &Parser) -> &Layout {
    static UNKNOWN: Layout = Layout::UNKNOWN;
    parser.learned.get().unwrap_or(&UNKNOWN)
}

fn first_line<'a>(chunk: &Chunk<'a>) -> &'a [u8] {
    chunk.bytes.split(|&byte| byte == b'\n').next().unwrap_or_default()
}

fn is_before_records(chunk: &Chunk) -> bool {
    let open = chunk.start.open.get();
    chunk.start.offset == 0 || open.is_some_and(|OpenRecord(text)| text.is_empty())
}

/// Whether the lines before a chunk's first record are shown. They are the `rest` of an earlier
/// record. If only they make that match, its start is written here.
fn shows_rest(
    parser: &Parser,
    chunk: &Chunk,
    rest: &str,
    reader: &Reader,
    matcher: &Matcher<<LogSchema as Schema>::Key>,
    builder: &mut Builder,
) -> bool {
    let Some(before) = OpenRecord::at_start(parser, chunk) else { return chunk.start.offset > 0 };
    let matches = |text: &str| {
        let reader = Reader::new(parser, reader.context, text);
        let first = reader.split(text).next();
        first.is_some_and(|(source, start)| {
            start.is_some_and(|start| reader.with_record(source, start, |it| matcher.matches(it)))
        })
    };
    if matches(before) {
        return true;
    }
    let is_shown = before.ends_with('\n') && matches(&[before, rest].concat());
    if is_shown {
        builder.writer.is_input_clean = false;
        records::write_source(builder, before, 0);
    }
    is_shown
}

/// Gives `visit` each record of a chunk's displayed text, and its offset there.
fn for_each_displayed(
    parser: &Parser,
    parsed: &ParsedChunk,
    mut visit: impl FnMut(usize, &TextRecord),
) {
    let text = parsed.text.as_str();
    let mut at = 0;
    if parsed.starts_mid_line {
        at = text.find('\n').map_or(text.len(), |end| end + 1);
    }
    let context = Context::new(&parser.options);
    let reader = Reader::new(parser, &context, text);
    for (source, start) in reader.split(&text[at..]) {
        if let Some(start) = start {
            reader.with_record(source, start, |record| visit(at, record));
        }
        at += source.len();
    }
}

/// A reader of the records in some whole lines.
struct Reader<'a> {
    layout: &'a Layout,
    context: &'a Context<'a>,
    has_escapes: bool,
}

impl<'a> Reader<'a> {
    fn new(parser: &'a Parser, context: &'a Context<'a>, text: &str) -> Reader<'a> {
        let has_escapes = memchr::memchr(0x1b, text.as_bytes()).is_some();
        Reader { layout: layout(parser), context, has_escapes }
    }

    #[inline]
    fn start(&self, line: &str) -> Option<Start> {
        let head = &line.as_bytes()[..line.len().min(HEAD_BYTES)];
        if self.has_escapes {
            self.layout.start(&without_escapes(head))
        } else {
            self.layout.start(head)
        }
    }

    /// The source of each record, with its start. Lines before the first have none.
    #[inline]
    fn split<'t>(&self, text: &'t str) -> impl Iterator<Item = (&'t str, Option<Start>)> {
        let mut lines = scan::lines(text);
        let mut next = lines.next().map(|line| (line.len(), self.start(line)));
        let mut rest = text;
        std::iter::from_fn(move || {
            let (mut len, start) = next.take()?;
            for line in lines.by_ref() {
                if let Some(start) = self.start(line) {
                    next = Some((line.len(), Some(start)));
                    break;
                }
                len += line.len();
            }
            let (source, later) = rest.split_at(len);
            rest = later;
            Some((source, start))
        })
    }

    #[inline]
    fn with_record<T>(&self, source: &str, start: Start, read: impl FnOnce(&TextRecord) -> T) -> T {
        if !self.has_escapes {
            return read(&TextRecord { text: source, start, context: self.context });
        }
        let plain = without_escapes(source.as_bytes());
        read(&TextRecord { text: &chunk::decode(&plain), start, context: self.context })
    }
}
