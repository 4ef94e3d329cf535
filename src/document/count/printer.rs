//! A count that is printed in place of the records.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::sync::Mutex;

use super::audit::Audit;
use super::report::Report;
use super::{Counter, Detail, Tally};
use crate::document::chunks::parallel_scan::ParallelScan;
use crate::document::{Document, Filter, PrintError};
use crate::format::{Chunk, Parser};
use crate::panics::lock;
use crate::text::theme::Theme;
use crate::text::{AnsiOut, Palette};

const MAX_BARS: usize = 60;

/// How a count is printed.
#[derive(Clone)]
pub enum CountStyle {
    /// `COUNT<tab>VALUE`
    Lines,
    /// As in the viewer.
    Chart { width: usize, palette: Palette, theme: Theme },
}

/// Adds up whole documents or the chunks of a stream, and prints the result.
pub struct CountPrinter {
    style: CountStyle,
    filter: Option<Filter>,
    /// That of the last chunk or document.
    counter: Option<Counter>,
    total: Tally,
    audit: Audit,
}

impl CountPrinter {
    pub fn new(style: CountStyle, filter: Option<Filter>) -> CountPrinter {
        CountPrinter {
            style,
            filter,
            counter: None,
            total: Tally::default(),
            audit: Audit::default(),
        }
    }

    fn counter_for(&self, parser: &Parser) -> Result<Counter, String> {
        let detail =
            if matches!(self.style, CountStyle::Lines) { Detail::Counts } else { Detail::Chart };
        Counter::new(parser, self.filter.as_ref(), detail)
    }

    /// Counts all that the document's source holds now.
    pub fn add_document(&mut self, document: &Document) -> Result<(), String> {
        if document.source.status().arrived == 0 {
            return Ok(());
        }
        document.validate()?;
        let counter = self.counter_for(&document.parser)?;
        // Each thread counts many chunks onto one tally, since adding tallies up is serial.
        let tallies = Mutex::new(Vec::new());
        let count = |chunk: &Chunk| {
            self.audit.observe(&document.parser, chunk);
            let earlier = lock(&tallies).pop().unwrap_or_default();
            let tally = counter.count_onto(earlier, chunk);
            if tally.is_large() {
                return Ok(tally);
            }
            lock(&tallies).push(tally);
            Ok(Tally::default())
        };
        ParallelScan::whole(document).run(count, |part| {
            counter.add(&mut self.total, part);
            let is_refused = counter.check_limit(&self.total).is_err();
            if is_refused { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        for tally in lock(&tallies).drain(..) {
            counter.add(&mut self.total, tally);
        }
        self.counter = Some(counter);
        document.read_error().map_or(Ok(()), |error| Err(error.cause().into()))
    }

    /// Counts the next chunk of a stream, whose parser has been validated.
    pub fn add_chunk(&mut self, parser: &Parser, chunk: &Chunk) {
        if let Ok(counter) = self.counter_for(parser) {
            self.audit.observe(parser, chunk);
            counter.add(&mut self.total, counter.count(chunk));
            self.counter = Some(counter);
        }
    }

    /// Checks that the count so far is within its limit.
    pub fn validate(&self) -> Result<(), String> {
        self.counter.as_ref().map_or(Ok(()), |counter| counter.check_limit(&self.total))
    }

    /// Prints the result, and returns the warnings about it.
    pub fn finish(self, out: &mut dyn Write) -> Result<Vec<String>, PrintError> {
        let Some(counter) = self.counter else { return Ok(Vec::new()) };
        let warnings = counter.warnings(&self.audit, &self.total);
        if let Some(report) = counter.report(self.total, MAX_BARS) {
            let report = report.map_err(PrintError::Read)?;
            let out = &mut BufWriter::with_capacity(64 << 10, out);
            let written = match self.style {
                CountStyle::Lines => report.write_counts(out),
                CountStyle::Chart { width, palette, ref theme } => {
                    let ansi = AnsiOut::new(String::new(), palette).with_theme(theme);
                    write_chart(&report, width, ansi, out)
                }
            };
            written.and_then(|()| out.flush()).map_err(PrintError::Write)?;
        }
        Ok(warnings)
    }
}

fn write_chart(
    report: &Report,
    width: usize,
    mut ansi: AnsiOut,
    out: &mut dyn Write,
) -> io::Result<()> {
    let chart = report.chart(width);
    for row in chart.summary().into_iter().chain((0..).map_while(|index| chart.row(index))) {
        ansi.write(&row, 0..row.len());
        ansi.reset();
        writeln!(out, "{}", ansi.out)?;
        ansi.out.clear();
    }
    Ok(())
}
