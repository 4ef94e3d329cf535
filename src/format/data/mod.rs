//! Data: JSON logs, JSON and CSV, and the choice of their records and fields.
//!
//! A document is first given the format of its source, which is all that it has unless a rendering
//! or a selection is asked for. [`shown_as`] then puts one of these in that format's place.

#[cfg(test)]
mod tests;

pub use super::formats::csv::Columns;
pub use super::record::condition::Condition;

use super::detect::format_extension;
use super::formats::code::Code;
use super::formats::{csv, json, log};
use super::registry::Format;
use super::{FormatHint, FormatId, Language, Parser, Sample};

/// How much of a document its kind, its dialect and its columns are judged by.
pub const SAMPLE_BYTES: usize = 64 << 10;

/// Which records are shown, and which of their fields.
#[derive(Clone, Debug, Default)]
pub struct RecordQuery {
    /// All must hold.
    pub conditions: Vec<Condition>,
    pub hidden: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Json,
    Log,
    Csv,
    Tsv,
}

impl Shape {
    pub const ALL: [Shape; 4] = [Shape::Json, Shape::Log, Shape::Csv, Shape::Tsv];

    pub(super) fn syntax(self) -> &'static dyn Format {
        match self {
            Shape::Json => &json::Json,
            Shape::Log => &log::Log,
            Shape::Csv => &csv::CSV,
            Shape::Tsv => &csv::TSV,
        }
    }

    fn language(self) -> Option<Language> {
        Language::named(if self == Shape::Log { "json" } else { self.syntax().info().names[0] })
    }

    /// The format of source text that `--format` says to have this shape.
    pub(super) fn named(name: &str) -> Option<FormatId> {
        let shape = Shape::ALL.into_iter().find(|s| s.syntax().info().names.contains(&name))?;
        let source = shape.language().map_or(FormatId::TEXT, FormatId::of_language);
        Some(FormatId { shape: Some(shape), ..source })
    }

    pub(super) fn shown_by(format: FormatId) -> Option<Shape> {
        Shape::ALL.into_iter().find(|shape| shape.syntax().info().names == format.info().names)
    }

    pub(super) fn of_file(name: &str) -> Option<Shape> {
        let extension = format_extension(name)?;
        Shape::ALL.into_iter().find(|s| s.syntax().info().extensions.contains(&&*extension))
    }

    /// By a file's extension, or by `--format`.
    fn as_told(hint: &FormatHint, parser: &Parser, sample: &mut dyn Sample) -> Option<Shape> {
        let name = match hint {
            FormatHint::Given(format) => return format.shape,
            FormatHint::Name(name) => name,
            FormatHint::Content => return None,
        };
        match Shape::of_file(name)? {
            // Many programs write a record a line, and call the file `.json`.
            Shape::Json => Shape::of_content(parser, sample).or(Some(Shape::Json)),
            shape => Some(shape),
        }
    }

    fn of_source(
        hint: &FormatHint,
        source: FormatId,
        parser: &Parser,
        sample: &mut dyn Sample,
    ) -> Option<Shape> {
        let may_be_any = match hint {
            _ if source.language.is_some_and(|known| known.name() == "JSON") => {
                return Some(Shape::Json);
            }
            FormatHint::Given(_) => false,
            FormatHint::Name(name) if format_extension(name).is_some_and(|last| last == "txt") => {
                false
            }
            FormatHint::Name(_) | FormatHint::Content => source == FormatId::TEXT,
        };
        may_be_any.then(|| Shape::of_content(parser, sample))?
    }

    fn of_content(parser: &Parser, sample: &mut dyn Sample) -> Option<Shape> {
        let head = sample.head(SAMPLE_BYTES);
        let is_selected = !parser.options.query.conditions.is_empty();
        let census = log::LineCounts::of(head);
        match json::opening(head) {
            // An answer from a web service may well have a time and a message, but no level.
            json::Opening::OneValue
                if census.starts_with_record && (is_selected || census.has_level) =>
            {
                Some(Shape::Log)
            }
            json::Opening::OneValue => Some(Shape::Json),
            json::Opening::Likely if !census.starts_with_record => Some(Shape::Json),
            _ if census.is_of_a_log() || is_selected && census.records > 0 => Some(Shape::Log),
            json::Opening::Likely => Some(Shape::Json),
            json::Opening::Other => None,
        }
    }
}

/// The format that a document is shown in.
pub fn shown_as(hint: &FormatHint, parser: &Parser, sample: &mut dyn Sample) -> FormatId {
    let is_selected = !parser.options.query.conditions.is_empty();
    let is_chosen = matches!(hint, FormatHint::Given(format) if Shape::shown_by(*format).is_some());
    if is_chosen || parser.options.pretty.is_none() && !is_selected {
        return hint.format(sample);
    }
    let told = Shape::as_told(hint, parser, sample);
    // The source's format would load the grammars, which a rendering has no use for.
    if let Some(shape) = told.filter(|_| parser.is_pretty()) {
        return FormatId::of(shape.syntax());
    }
    let source = hint.format(sample);
    let is_prose = source == FormatId::DOKY || source.info().is_reflowed;
    match told.or_else(|| Shape::of_source(hint, source, parser, sample)) {
        Some(shape) if parser.is_pretty() => FormatId::of(shape.syntax()),
        Some(shape) if is_selected && shape != Shape::Json => {
            FormatId { language: source.language, ..FormatId::of(shape.syntax()) }
        }
        Some(shape) => {
            FormatId { language: source.language.or_else(|| shape.language()), ..source }
        }
        None if is_prose && parser.options.pretty == Some(false) => {
            let language = source.info().is_reflowed.then(|| Language::named("markdown")).flatten();
            FormatId { language, ..FormatId::of(&Code::Markup) }
        }
        None => source,
    }
}
