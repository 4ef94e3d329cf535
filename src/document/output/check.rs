//! Finds the mistakes in a doky document that the viewer passes over in silence.

use std::ops::ControlFlow;

use crate::document::Document;
use crate::document::chunks::parallel_scan::ParallelScan;
use crate::format::doky::{BEGIN_TABLE, END_TABLE, nearest_item};
use crate::format::{Chunk, DiagnosticKind, ParsedChunk};
use crate::source::Source;
use crate::text::visible::one_line;

/// A message about one place in a document.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// From 1, as is the column, which counts characters.
    pub line: u64,
    pub column: usize,
    pub message: String,
}

impl Finding {
    /// The fault or the guess in a chunk of data, which has at most one.
    pub fn from_data(parsed: &ParsedChunk) -> Option<Finding> {
        let diagnostic = parsed
            .diagnostics
            .iter()
            .find(|p| matches!(p.kind, DiagnosticKind::Json(_) | DiagnosticKind::Guess(_)))?;
        let line = parsed.first_line? + diagnostic.line as u64 + 1;
        Some(Finding { line, column: diagnostic.column + 1, message: message(&diagnostic.kind) })
    }

    /// The same finding, with the line that it has in the input of `source`, which may be sorted.
    pub fn in_input(self, source: &Source) -> Finding {
        Finding { line: source.input_line(self.line - 1) + 1, ..self }
    }
}

/// All findings of a document, in order.
pub fn check(document: &Document) -> Result<Vec<Finding>, String> {
    let mut findings = Vec::new();
    // A block still open at a chunk's end is a fault only if the document ends in it.
    let mut last_opened = None;
    let parse = |chunk: &Chunk| {
        let parsed = document.parser.parse(chunk);
        let is_left_open = parsed.ends_open && chunk.end.is_none();
        Ok((parsed.first_line.unwrap_or(0), parsed.diagnostics, is_left_open))
    };
    ParallelScan::whole(document).run(parse, |(first_line, problems, is_left_open)| {
        for diagnostic in problems {
            let (line, column) = (first_line + diagnostic.line as u64 + 1, diagnostic.column + 1);
            let finding = Finding { line, column, message: message(&diagnostic.kind) };
            match diagnostic.kind {
                DiagnosticKind::OpenCode | DiagnosticKind::OpenTable => last_opened = Some(finding),
                _ => findings.push(finding),
            }
        }
        findings.extend(last_opened.take_if(|_| is_left_open));
        ControlFlow::Continue(())
    });
    findings.sort_by_key(|finding| (finding.line, finding.column));
    document.read_error().map_or(Ok(findings), |read_error| Err(read_error.cause().into()))
}

fn message(kind: &DiagnosticKind) -> String {
    match kind {
        DiagnosticKind::UnclosedCommand => {
            "unclosed command: a }@, a quote or a comma is missing".into()
        }
        DiagnosticKind::Json(cause) => format!("invalid JSON: {cause}"),
        DiagnosticKind::Guess(guess) => one_line(guess).into(),
        DiagnosticKind::OpenCode => "unclosed code block: no closing ```".into(),
        DiagnosticKind::OpenTable => format!("unclosed table: no @{{{END_TABLE}}}@ line"),
        DiagnosticKind::UnknownItem(name) if name.eq_ignore_ascii_case(BEGIN_TABLE) => {
            format!("{BEGIN_TABLE} must be alone on its line, outside any table")
        }
        DiagnosticKind::UnknownItem(name) if name.eq_ignore_ascii_case(END_TABLE) => {
            format!("{END_TABLE} must be alone on its line, after a {BEGIN_TABLE}")
        }
        DiagnosticKind::UnknownItem(name) => {
            let (nearest, is_alike) = nearest_item(name);
            let hint = if is_alike { "" } else { " Text needs double quotes." };
            format!("unknown command \"{}\"; did you mean \"{nearest}\"?{hint}", one_line(name))
        }
    }
}
