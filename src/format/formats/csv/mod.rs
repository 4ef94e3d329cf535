//! CSV and TSV: a row of cells for each record, with every value as it was typed.

mod dialect;
mod split;

use std::ops::Range;

use crate::format::data::{Condition, SAMPLE_BYTES};
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut, OVERLAP_BYTES};
use crate::format::model::parsed_chunk::{Builder, Diagnostic, DiagnosticKind, Kind, Margin};
use crate::format::record::condition::ValueType;
use crate::format::record::cut::{self, MAX_RECORD_BYTES};
use crate::format::registry::{Chunking, Fidelity, Format, FormatInfo};
use crate::format::shared::lines;
use crate::format::{Align, FormatState, Parser, Sample};
use crate::text::{Attribute, Controls, Style, cells, scan};
use dialect::Dialect;
use split::{Cell, Splitter};

/// A row with more is shown as source.
const MAX_COLUMNS: usize = 2000;
const CHUNK_BYTES: usize = 64 << 10;
/// A guess is looked for in this many lines of each chunk, since it slows a condition down.
const GUESS_LINES: usize = 50;
const MAX_LISTED_NAMES: usize = 20;
const HEADER: Style = Style::PLAIN.with(Attribute::Bold).with(Attribute::Underline);

/// The columns that a passage shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns {
    /// The cells that each takes in the document's start. They are alike in all passages.
    pub sampled: Vec<usize>,
    /// The same, widened for this passage's own rows.
    pub needs: Vec<usize>,
    pub aligns: Vec<Align>,
}

pub struct Csv {
    traits: FormatInfo,
    delimiter: u8,
}

const fn named(names: &'static [&'static str], delimiter: u8) -> Csv {
    let chunking = Chunking::Sequential(CHUNK_BYTES);
    let traits = FormatInfo {
        names,
        extensions: names,
        chunking,
        controls: Controls::Source,
        ..lines::TRAITS
    };
    Csv { traits, delimiter }
}

pub static CSV: Csv = named(&["csv"], b',');
pub static TSV: Csv = named(&["tsv"], b'\t');

fn width_of(cell: &str) -> usize {
    cell.lines().map(cells::width).max().unwrap_or(0)
}

impl Format for Csv {
    fn info(&self) -> &FormatInfo {
        &self.traits
    }

    fn learn(&self, sample: &mut dyn Sample) -> FormatState {
        let head = sample.head(SAMPLE_BYTES);
        // Half a row would mislead.
        let len =
            Some(scan::last_line_start(head)).filter(|&len| len > 0 && head.len() == SAMPLE_BYTES);
        FormatState::new(Dialect::of(&head[..len.unwrap_or(head.len())], self.delimiter))
    }

    fn cut(
        &self,
        parser: &Parser,
        at: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        let dialect: &Dialect = parser.learned.get()?;
        let splitter = Splitter { bytes, delimiter: dialect.delimiter, is_closed: false };
        // The rest of a line that was too long is no record, and ends its chunk.
        if at.is_mid_line {
            return chunk::cut_at_line(bytes, 1);
        }
        let by_line = chunk::cut_at_line(bytes, target)?;
        if by_line.overlap > 0 || splitter.surely_ends_record(by_line.len) {
            return Some(by_line);
        }
        let len = match splitter.record_around(0, by_line.len) {
            (_, Some(end)) => end,
            (start @ 1.., None) => start,
            // Its last line is too long to wait for.
            (0, None) if bytes.len() > 2 * MAX_RECORD_BYTES + OVERLAP_BYTES => by_line.len,
            (0, None) => return None,
        };
        Some(Cut { len, overlap: 0 })
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        let Some(dialect) = parser.learned.get() else { return };
        let mut rows = RowWriter::new(parser, dialect);
        cut::parse(parser, chunk, builder, |builder, bytes, line| {
            // Each part is decoded alone, since the header's offset counts bytes of the source.
            let offset = |at: usize| match chunk.start.is_mid_line {
                true => 0,
                false => ((at as u64).saturating_sub(chunk.start.offset) as usize).min(bytes.len()),
            };
            let (title, header) = (offset(dialect.declaration_len), offset(dialect.header));
            let has_header =
                chunk.start.offset <= dialect.header as u64 && !chunk.start.is_mid_line;
            rows.line = line + chunk::count_lines(&bytes[..title]);
            if title > 0 && !parser.is_pretty() {
                cut::put_source(builder, &chunk::decode(&bytes[..title]), line);
            }
            rows.write(builder, &chunk::decode(&bytes[title..header]), Part::Title);
            let part = if has_header { Part::Header } else { Part::Body };
            rows.write(builder, &chunk::decode(&bytes[header..]), part);
        });
        builder.parsed.columns = rows.columns;
    }

    fn fidelity(&self, _: &Parser, chunk: &Chunk) -> Fidelity {
        cut::fidelity(chunk, |_| false)
    }

    fn objection(&self, parser: &Parser) -> Option<String> {
        let dialect: &Dialect = parser.learned.get()?;
        let selection = &parser.options.query;
        let mut names = selection.conditions.iter().map(|c| &c.field).chain(&selection.hidden);
        let unknown = names.find(|name| dialect.column(name).is_none())?;
        let known = &dialect.names[..dialect.names.len().min(MAX_LISTED_NAMES)];
        let more = if known.len() < dialect.names.len() { ", …" } else { "" };
        Some(match known {
            [] => format!("no column {unknown:?}; there is no header"),
            _ => format!("no column {unknown:?}; the columns are {}{more}", known.join(", ")),
        })
    }

    fn header_lines(&self, parser: &Parser) -> Option<Range<usize>> {
        Some(parser.learned.get::<Dialect>().filter(|_| parser.is_pretty())?.header_lines.clone())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Title,
    Header,
    Body,
}

struct RowWriter<'a> {
    parser: &'a Parser,
    dialect: &'a Dialect,
    /// Each with its column, unless there is none of that name.
    conditions: Vec<(&'a Condition, Option<usize>)>,
    hidden: Vec<usize>,
    columns: Columns,
    line: usize,
}

impl<'a> RowWriter<'a> {
    fn new(parser: &'a Parser, dialect: &'a Dialect) -> RowWriter<'a> {
        let selection = &parser.options.query;
        let conditions =
            selection.conditions.iter().map(|c| (c, dialect.column(&c.field))).collect();
        let hidden: Vec<usize> =
            selection.hidden.iter().filter_map(|name| dialect.column(name)).collect();
        let shown = || (0..dialect.widths.len()).filter(|column| !hidden.contains(column));
        let sampled: Vec<usize> = shown().map(|column| dialect.widths[column]).collect();
        let aligns = shown().map(|column| dialect.aligns[column]).collect();
        let columns = Columns { needs: sampled.clone(), sampled, aligns };
        RowWriter { parser, dialect, conditions, hidden, columns, line: 0 }
    }

    /// `text` starts with a record of `part`.
    fn write(&mut self, builder: &mut Builder, text: &str, mut part: Part) {
        let splitter =
            Splitter { bytes: text.as_bytes(), delimiter: self.dialect.delimiter, is_closed: true };
        let (mut start, mut cells) = (0, Vec::new());
        while start < text.len() {
            cells.clear();
            let end = splitter.record(start, |cell| cells.push(cell)).unwrap_or(text.len());
            cells.truncate(
                cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1),
            );
            let source = &text[start..end];
            let has_line_feeds = splitter.line_end(start).is_some_and(|line_end| line_end < end);
            let is_too_long = source.len() > MAX_RECORD_BYTES;
            if part == Part::Body
                && self.line < GUESS_LINES
                && builder.parsed.diagnostics.is_empty()
            {
                builder.parsed.diagnostics.extend(self.guess_in(text, &cells));
            }
            let is_dropped = cells.is_empty()
                || part == Part::Body && !is_too_long && !self.passes(text, &cells)
                || part == Part::Title && !self.parser.is_pretty();
            if is_dropped {
            } else if !self.parser.is_pretty() || is_too_long || cells.len() > MAX_COLUMNS {
                cut::put_source(builder, source, self.line);
            } else if part == Part::Title {
                let padding = [char::from(self.dialect.delimiter), ' ', '\r', '\n'];
                let title = match cells[..] {
                    [only] => only.text(text),
                    _ => source.trim_end_matches(padding).into(),
                };
                cut::put_source(builder, &title, self.line);
            } else {
                self.row(builder, text, &cells, part, has_line_feeds);
            }
            self.line += if has_line_feeds { chunk::count_lines(source.as_bytes()) } else { 1 };
            start = end;
            part = if part == Part::Header { Part::Body } else { part };
        }
    }

    fn guess_in(&self, text: &str, cells: &[Cell]) -> Option<Diagnostic> {
        let mut reading = self.conditions.iter().filter(|(condition, _)| condition.reads_values());
        let guess = reading.find_map(|&(_, column)| {
            self.dialect.guess_at(cells.get(column?)?.text(text).trim())
        })?;
        Some(Diagnostic { line: self.line, column: 0, kind: DiagnosticKind::Guess(guess) })
    }

    fn passes(&self, text: &str, cells: &[Cell]) -> bool {
        self.conditions.iter().all(|&(condition, column)| {
            let Some(column) = column else { return false };
            let value = cells.get(column).map(|cell| cell.text(text)).unwrap_or_default();
            let is_level = condition.names_a_level()
                && ["level", "severity"]
                    .iter()
                    .any(|name| condition.field.eq_ignore_ascii_case(name));
            let Dialect { decimal, date_order, .. } = *self.dialect;
            let sort =
                if is_level { ValueType::Level } else { ValueType::Cell(decimal, date_order) };
            condition.holds(Some(value.trim()), sort)
        })
    }

    fn row(
        &mut self,
        builder: &mut Builder,
        text: &str,
        cells: &[Cell],
        part: Part,
        has_line_feeds: bool,
    ) {
        let style = if part == Part::Header { HEADER } else { Style::PLAIN };
        let first = builder.parsed.cell_ends.len();
        let shown = cells.iter().enumerate().filter(|(column, _)| !self.hidden.contains(column));
        let needs = &mut self.columns.needs;
        for (column, (_, cell)) in shown.enumerate() {
            let start = builder.offset();
            let mut value = cell.text(text);
            // A tab would leave its column.
            if !builder.writer.is_input_clean && scan::find_any(value.as_bytes(), b"\t").is_some() {
                value = value.replace('\t', " ").into();
            }
            cut::put(builder, &value, style);
            let written = builder.end_cell(start);
            if column == needs.len() {
                needs.push(0);
            }
            // No text has more cells than bytes, so most need no measuring.
            if written.len() > needs[column] {
                needs[column] = needs[column].max(width_of(written));
            }
        }
        let cells = first..builder.parsed.cell_ends.len();
        builder.end_block(Kind::Cells { cells, has_line_feeds }, self.line, Margin::default());
    }
}
