//! What a format must provide, and the table of all formats.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::data::Shape;
use super::formats::markdown::Markdown;
use super::formats::{code, diff, doky, text};
use super::model::chunk::{Checkpoint, Chunk, Cut};
use super::model::parsed_chunk::Builder;
use super::{FormatState, Heading, Language, ParsedChunk, Parser, Sample};
use crate::text::visible::defuse;
use crate::text::{Controls, Tabs};

/// The formats that have a name. Any other name is a language's.
pub(super) static FORMATS: [&dyn Format; 6] =
    [&doky::Doky, &text::Text, &Markdown::GitHub, &Markdown::Mdx, &Markdown::Quarto, &diff::Diff];

/// What holds for every document of a format.
pub struct FormatInfo {
    /// What `--format` takes. The first is the one that people are told.
    pub names: &'static [&'static str],
    /// In lower case.
    pub extensions: &'static [&'static str],
    pub chunking: Chunking,
    /// Whether lines are joined into paragraphs, which need a width even where no terminal has one.
    pub is_reflowed: bool,
    pub controls: Controls,
    /// `None` leaves it to the options.
    pub tabs: Option<Tabs>,
    pub reads_stand_ins: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Chunking {
    /// Cut by [`super::shared::lines::cut`], which can start anywhere. A chunk's text and rows must not
    /// depend on its checkpoint's line or style, since those may be guesses.
    Seekable,
    /// Each cut needs the one before, and is about this many bytes after it.
    Sequential(usize),
}

/// How near a chunk's bytes are to its displayed text, which lets a search pass over it unparsed.
/// In each, a byte that is no UTF-8 may be displayed as U+FFFD.
#[derive(Clone, Copy)]
pub enum Fidelity {
    Verbatim,
    /// Verbatim but for tabs, CRLF line ends and escape sequences.
    Styled,
    /// Every run of letters and digits that is displayed also stands in the bytes, unless the
    /// function says of it, in either case, that it may be or overlap text of the format's own.
    Reworded(fn(&str) -> bool),
    Unknown,
}

/// A format. It has no state: what it needs to know is in the parser and in the checkpoints.
pub trait Format: Sync {
    fn info(&self) -> &FormatInfo;

    /// Whether input that has no name is in this format.
    fn recognizes(&self, _: &mut dyn Sample) -> bool {
        false
    }

    /// What all chunks need to know of the document. It becomes [`Parser::learned`].
    fn learn(&self, _: &mut dyn Sample) -> FormatState {
        FormatState::EMPTY
    }

    /// Finds the end of the chunk that starts `bytes`, at `target` bytes or soon after, and brings
    /// the style and the open block of `state` there. `None` while the answer depends on bytes yet
    /// to come. Of the parser, only the format and what it has learned may decide the answer.
    /// The default suits a seekable format.
    fn cut(
        &self,
        parser: &Parser,
        state: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        super::shared::lines::cut(parser, state, bytes, target)
    }

    /// A line that the chunk's end cuts is left without its line feed.
    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder);

    /// It must be much faster than parsing.
    fn fidelity(&self, _: &Parser, _: &Chunk) -> Fidelity {
        Fidelity::Unknown
    }

    /// In order.
    fn headings(&self, passage: &ParsedChunk) -> Vec<Heading> {
        passage.headings.clone()
    }

    /// What the heading that starts `text` is called in the outline and the status row.
    fn title(&self, text: &str) -> String {
        text.lines().next().unwrap_or_default().trim().into()
    }

    /// Whether the status row names the heading that the reader is under.
    fn has_sections(&self, _: &Parser) -> bool {
        false
    }

    /// Why the parser's selection of records and fields does not fit the document.
    fn objection(&self, parser: &Parser) -> Option<String> {
        let condition = &parser.options.query.conditions.first()?.source;
        let advice = "it needs a JSON object on each line, or --format csv or tsv";
        Some(format!("no records for {condition:?} to choose from; {advice}"))
    }

    /// The source lines, from 0, that head a table's columns. `None` if the document is no table.
    fn header_lines(&self, _: &Parser) -> Option<Range<usize>> {
        None
    }

    /// Where in the document's structure an offset in the chunk's bytes lies.
    fn path_at(&self, _: &Chunk, _: usize) -> Option<String> {
        None
    }

    /// Makes a template's value safe to put anywhere in a document.
    fn value_escape(&self) -> fn(&str) -> String {
        |text| defuse(text).into_owned()
    }
}

/// A syntax, and the language whose colours it is shown in.
#[derive(Clone, Copy)]
pub struct FormatId {
    pub(super) syntax: &'static dyn Format,
    pub(super) language: Option<Language>,
    /// What data its source was said to be.
    pub(super) shape: Option<Shape>,
}

impl FormatId {
    pub const DOKY: FormatId = FormatId::of(&doky::Doky);
    pub const TEXT: FormatId = FormatId::of(&text::Text);
    pub const MARKDOWN: FormatId = FormatId::of(&Markdown::GitHub);
    pub const BINARY: FormatId = FormatId::of(&text::Binary);

    /// Every format in the registry.
    pub fn all() -> impl Iterator<Item = FormatId> {
        FORMATS.into_iter().chain(Shape::ALL.map(Shape::syntax)).map(FormatId::of)
    }

    pub(super) const fn of(syntax: &'static dyn Format) -> FormatId {
        FormatId { syntax, language: None, shape: None }
    }

    pub fn of_language(language: Language) -> FormatId {
        let syntax: &dyn Format = match language.name() {
            "Diff" => &diff::Diff,
            // These are what programs print, not what people write.
            "Plain Text" | "log" | "syslog" | "Manpage" | "Command Help" => &text::Text,
            _ => &code::Code::Program,
        };
        FormatId { language: Some(language), ..FormatId::of(syntax) }
    }

    /// The name that `--format` takes for it.
    pub fn name(self) -> &'static str {
        self.info().names[0]
    }

    pub fn info(self) -> &'static FormatInfo {
        self.syntax.info()
    }
}

impl PartialEq for FormatId {
    fn eq(&self, other: &FormatId) -> bool {
        self.info().names == other.info().names && self.language == other.language
    }
}

impl fmt::Debug for FormatId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.language.map_or(self.info().names[0], Language::name))
    }
}

impl FromStr for FormatId {
    type Err = String;

    fn from_str(name: &str) -> Result<FormatId, String> {
        let lower = name.to_ascii_lowercase();
        let named = FORMATS.into_iter().find(|syntax| syntax.info().names.contains(&&*lower));
        let format = (named.map(FormatId::of).or_else(|| Shape::named(&lower)))
            .or_else(|| Language::named(name).map(FormatId::of_language));
        format.ok_or_else(|| {
            let names = FormatId::all().map(FormatId::name).collect::<Vec<_>>().join(", ");
            format!("unknown format {name:?}: use {names} or a language name")
        })
    }
}
