//! CSV and TSV: a row of cells for each record, with every value as it was typed.

mod delimiter;
mod dialect;
mod header;
mod recognize;
mod sample;
mod schema;
mod split;
mod table;
mod walk;

use std::ops::Range;

use crate::format::formats::records::{self, MAX_RECORD_BYTES};
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut, OVERLAP_BYTES};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::{Builder, Diagnostic, DiagnosticKind, Kind, Margin};
use crate::format::model::sample::SAMPLE_BYTES;
use crate::format::parser::{Chunking, Format, FormatInfo, Highlighting};
use crate::format::record::query::Matcher;
use crate::format::record::walk::Walk;
use crate::format::record::{Field, Record, Schema};
use crate::format::shared::lines::is_clean;
use crate::format::{Columns, FormatState, ParseOptions, Parser, Sample};
use crate::text::{Attribute, Controls, Style, Tabs, Writer, cells, scan, theme};
use dialect::Dialect;
pub use recognize::plain_delimiter;
use schema::TableRecord;
use split::Cell;
pub use table::{SortOrder, Table};

/// A row with more is shown as source.
const MAX_COLUMNS: usize = 2000;
const CHUNK_BYTES: usize = 64 << 10;
/// A guess is looked for in this many lines of each chunk, since it slows a condition down.
const GUESS_LINES: usize = 50;
const HEADER: Style =
    Style::PLAIN.fg(theme::HEADER).with(Attribute::Bold).with(Attribute::Underline);

/// The CSV or the TSV format. They differ only in the delimiter that they expect.
pub struct Csv {
    info: FormatInfo,
    delimiter: u8,
}

const fn named(names: &'static [&'static str], delimiter: u8) -> Csv {
    let chunking = Chunking::Sequential(CHUNK_BYTES);
    let info = FormatInfo {
        names,
        extensions: names,
        chunking,
        controls: Controls::Source,
        ..FormatInfo::LINES
    };
    Csv { info, delimiter }
}

pub static CSV: Csv = named(&["csv"], b',');
pub static TSV: Csv = named(&["tsv"], b'\t');

fn width_of(cell: &str) -> usize {
    cell.lines().map(cells::width).max().unwrap_or(0)
}

/// The width of a cell on one row, where a sign stands for each line feed.
fn joined_width(cell: &str) -> usize {
    cell.split('\n').map(|line| cells::width(line) + 1).sum::<usize>() - 1
}

/// The width of a cell of the source, once its control characters are shown by name.
fn shown_width(cell: &str) -> usize {
    measure_shown(cell, width_of)
}

fn measure_shown(cell: &str, measure: fn(&str) -> usize) -> usize {
    if is_clean(cell.as_bytes(), Controls::Source) {
        return measure(cell);
    }
    let mut writer = Writer::new(cell.len(), Tabs::Stops(1), Controls::Source);
    writer.write(cell);
    measure(writer.into_text().as_str())
}

impl Format for Csv {
    fn info(&self) -> &FormatInfo {
        &self.info
    }

    fn learn(&self, options: &ParseOptions, sample: &mut dyn Sample) -> FormatState {
        if delimiter::has_cr_line_ends(sample.head(SAMPLE_BYTES)) {
            sample.use_cr_line_ends();
        }
        let head = sample.head(SAMPLE_BYTES);
        // Half a row would mislead.
        let whole_lines = scan::last_line_start(head);
        let is_cut = head.len() == SAMPLE_BYTES && whole_lines > 0;
        let head = if is_cut { &head[..whole_lines] } else { head };
        FormatState::new(Dialect::detect(head, self.delimiter, options.table))
    }

    fn cut(
        &self,
        parser: &Parser,
        at: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        let dialect: &Dialect = parser.learned.get()?;
        let splitter = dialect.syntax.open_splitter(bytes);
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
        records::parse(parser, chunk, builder, |builder, bytes, line| {
            // Each part is decoded alone, since the header's offset counts bytes of the source.
            let offset = |at: usize| {
                if chunk.start.is_mid_line {
                    0
                } else {
                    ((at as u64).saturating_sub(chunk.start.offset) as usize).min(bytes.len())
                }
            };
            let title = offset(dialect.declaration_len);
            let header = offset(dialect.header.start);
            rows.line = line + chunk::count_lines(&bytes[..title]);
            if title > 0 && !parser.is_pretty() {
                records::write_source(builder, &chunk::decode(&bytes[..title]), line);
            }
            rows.write(builder, &chunk::decode(&bytes[title..header]), Part::Title);
            let part = if dialect.is_header_in(chunk) { Part::Header } else { Part::Body };
            rows.write(builder, &chunk::decode(&bytes[header..]), part);
        });
        builder.parsed.columns = rows.columns;
    }

    fn fidelity(&self, _: &Parser, chunk: &Chunk) -> Fidelity {
        records::fidelity(chunk, |_| false)
    }

    fn has_records(&self) -> bool {
        true
    }

    fn walk_records(&self, parser: &Parser, chunk: &Chunk, walk: Walk) {
        if let Some(dialect) = parser.learned.get() {
            walk::walk(parser, dialect, chunk, walk);
        }
    }

    fn field(&self, parser: &Parser, name: &str) -> Result<Field<()>, String> {
        let no_header = Dialect::default();
        let dialect = parser.learned.get().unwrap_or(&no_header);
        Ok(dialect.field(name)?.without_key())
    }

    fn validate(&self, parser: &Parser) -> Result<(), String> {
        match parser.learned.get::<Dialect>() {
            Some(Dialect { header_error: Some(error), .. }) => Err(error.clone()),
            Some(dialect) => {
                let query = &parser.options.query;
                query.validate(dialect)?;
                query
                    .sort
                    .iter()
                    .try_for_each(|order| Table::new(dialect).sort_order(order).map(drop))
            }
            None => Ok(()),
        }
    }

    fn header_lines(&self, parser: &Parser) -> Option<Range<usize>> {
        if !parser.is_pretty() {
            return None;
        }
        Some(parser.learned.get::<Dialect>()?.header_lines.clone())
    }
}

/// The part of a table that a record is in.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Title,
    Header,
    Body,
}

/// Writes the records of one chunk.
struct RowWriter<'a> {
    parser: &'a Parser,
    dialect: &'a Dialect,
    matcher: Matcher<'a, usize>,
    hidden: Vec<usize>,
    sorted_by: Option<usize>,
    columns: Columns,
    line: usize,
}

impl<'a> RowWriter<'a> {
    fn new(parser: &'a Parser, dialect: &'a Dialect) -> RowWriter<'a> {
        let query = &parser.options.query;
        let matcher = query.matcher(dialect);
        let hidden: Vec<usize> =
            query.hidden.iter().filter_map(|name| dialect.column(name)).collect();
        let shown = || (0..dialect.widths.len()).filter(|column| !hidden.contains(column));
        let sampled: Vec<usize> = shown().map(|column| dialect.widths[column]).collect();
        let aligns = shown().map(|column| dialect.aligns[column]).collect();
        // Only the viewer can draw the lines of a value on one row. Printing has its own highlighting.
        let joins_lines =
            parser.options.is_on_screen && parser.options.highlighting == Highlighting::Viewed;
        let widths = if joins_lines { &dialect.joined_widths } else { &dialect.widths };
        let needs = shown().map(|column| widths[column]).collect();
        let columns = Columns { needs, sampled, aligns, joins_lines };
        let order =
            query.sort.as_ref().and_then(|order| Table::new(dialect).sort_order(order).ok());
        let sorted_by = order.and_then(|order| dialect.column(&order.column));
        RowWriter { parser, dialect, matcher, hidden, sorted_by, columns, line: 0 }
    }

    /// `text` starts with a record of `part`.
    fn write(&mut self, builder: &mut Builder, text: &str, mut part: Part) {
        let options = &self.parser.options;
        // Sorting has dropped the empty rows, so there is no need to split the rest.
        let is_verbatim =
            self.sorted_by.is_some() && options.query.conditions.is_empty() && !options.is_pretty();
        let splitter = self.dialect.syntax.splitter(text.as_bytes());
        let mut start = 0;
        let mut cells = Vec::new();
        while start < text.len() {
            if is_verbatim && part == Part::Body && self.line >= GUESS_LINES {
                return records::write_source(builder, &text[start..], self.line);
            }
            cells.clear();
            let end = splitter.record(start, |cell| cells.push(cell)).unwrap_or(text.len());
            cells.truncate(
                cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1),
            );
            let source = &text[start..end];
            let has_line_feeds = splitter.line_end(start).is_some_and(|line_end| line_end < end);
            let record = TableRecord { text, cells: &cells, names: &self.dialect.names };
            let is_too_long = source.len() > MAX_RECORD_BYTES;
            if part == Part::Body
                && self.line < GUESS_LINES
                && builder.parsed.diagnostics.is_empty()
            {
                builder.parsed.diagnostics.extend(self.guess_warning(&record));
            }
            let is_dropped = cells.is_empty()
                || part == Part::Body && !is_too_long && !self.matcher.matches(&record)
                || part == Part::Title && !self.parser.is_pretty();
            if is_dropped {
                // Only its lines are counted.
            } else if !self.parser.is_pretty() || is_too_long || cells.len() > MAX_COLUMNS {
                records::write_source(builder, source, self.line);
            } else if part == Part::Title {
                let padding = [char::from(self.dialect.syntax.delimiter), ' ', '\r', '\n'];
                cells.retain(|cell| !cell.is_empty());
                let title = match cells[..] {
                    [only] => only.text(text),
                    _ => source.trim_end_matches(padding).into(),
                };
                records::write_source(builder, &title, self.line);
            } else {
                self.write_cells(builder, text, &cells, part, has_line_feeds);
            }
            self.line += if has_line_feeds { chunk::count_lines(source.as_bytes()) } else { 1 };
            start = end;
            if part == Part::Header {
                part = Part::Body;
            }
        }
    }

    /// A warning, if a condition or the sort reads a value that has two readings and the table does not say which.
    fn guess_warning(&self, record: &TableRecord) -> Option<Diagnostic> {
        let mut columns = self.matcher.parsed_fields().chain(&self.sorted_by);
        let guess =
            columns.find_map(|column| self.dialect.describe_guess(&record.value(column)?))?;
        Some(Diagnostic { line: self.line, column: 0, kind: DiagnosticKind::Guess(guess) })
    }

    fn write_cells(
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
        let measure =
            if has_line_feeds && self.columns.joins_lines { joined_width } else { width_of };
        let needs = &mut self.columns.needs;
        for (column, (_, cell)) in shown.enumerate() {
            let start = builder.offset();
            let mut value = cell.text(text);
            // A tab would leave its column.
            if !builder.writer.is_input_clean && scan::find_any(value.as_bytes(), b"\t").is_some() {
                value = value.replace('\t', " ").into();
            }
            records::write_text(builder, &value, style);
            let written = builder.end_cell(start);
            if column == needs.len() {
                needs.push(0);
            }
            // No text has more cells than bytes, so most need no measuring.
            if written.len() > needs[column] {
                needs[column] = needs[column].max(measure(written));
            }
        }
        let cells = first..builder.parsed.cell_ends.len();
        builder.end_block(Kind::Cells { cells, has_line_feeds }, self.line, Margin::default());
    }
}
