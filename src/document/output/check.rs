//! Finds the slips in a doky document that the viewer passes over in silence.

use std::ops::ControlFlow;

use crate::document::Document;
use crate::document::chunks::parallel_scan::Sweep;
use crate::format::doky::{BEGIN_TABLE, END_TABLE, nearest_item};
use crate::format::{Chunk, Fault, Passage};
use crate::text::visible::one_line;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    /// From 1, as is the column, which counts characters.
    pub line: u64,
    pub column: usize,
    pub message: String,
}

impl Diagnostic {
    /// The fault or the guess in a passage of data, which has at most one.
    pub fn of_data(passage: &Passage) -> Option<Diagnostic> {
        let problem = passage
            .problems
            .iter()
            .find(|p| matches!(p.fault, Fault::Json(_) | Fault::Guess(_)))?;
        let line = passage.first_line? + problem.line as u64 + 1;
        Some(Diagnostic { line, column: problem.column + 1, message: message(&problem.fault) })
    }
}

pub fn check(document: &Document) -> Result<Vec<Diagnostic>, String> {
    let mut diagnostics = Vec::new();
    // A block still open at a chunk's end is a fault only if the document ends in it.
    let mut last_opened = None;
    let parse = |chunk: &Chunk| {
        let passage = document.parser.parse(chunk);
        let is_left_open = passage.ends_open && chunk.end.is_none();
        Ok((passage.first_line.unwrap_or(0), passage.problems, is_left_open))
    };
    Sweep::of_all(document).run(parse, |(first_line, problems, is_left_open)| {
        for problem in problems {
            let (line, column) = (first_line + problem.line as u64 + 1, problem.column + 1);
            let diagnostic = Diagnostic { line, column, message: message(&problem.fault) };
            match problem.fault {
                Fault::OpenCode | Fault::OpenTable => last_opened = Some(diagnostic),
                _ => diagnostics.push(diagnostic),
            }
        }
        diagnostics.extend(last_opened.take_if(|_| is_left_open));
        ControlFlow::Continue(())
    });
    diagnostics.sort_by_key(|diagnostic| (diagnostic.line, diagnostic.column));
    document.trouble().map_or(Ok(diagnostics), |trouble| Err(trouble.cause().into()))
}

fn message(fault: &Fault) -> String {
    match fault {
        Fault::UnclosedCommand => "unclosed command: a }@, a quote or a comma is missing".into(),
        Fault::Json(cause) => format!("invalid JSON: {cause}"),
        Fault::Guess(guess) => one_line(guess).into(),
        Fault::OpenCode => "unclosed code block: no closing ```".into(),
        Fault::OpenTable => format!("unclosed table: no @{{{END_TABLE}}}@ line"),
        Fault::UnknownItem(name) if name.eq_ignore_ascii_case(BEGIN_TABLE) => {
            format!("{BEGIN_TABLE} must be alone on its line, outside any table")
        }
        Fault::UnknownItem(name) if name.eq_ignore_ascii_case(END_TABLE) => {
            format!("{END_TABLE} must be alone on its line, after a {BEGIN_TABLE}")
        }
        Fault::UnknownItem(name) => {
            let (nearest, is_alike) = nearest_item(name);
            let hint = if is_alike { "" } else { " Text needs double quotes." };
            format!("unknown command \"{}\"; did you mean \"{nearest}\"?{hint}", one_line(name))
        }
    }
}
