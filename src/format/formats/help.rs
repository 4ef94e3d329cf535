//! The format of the viewer's help page: text whose headings and keys have the theme's colours.

use crate::format::model::chunk::{self, Chunk};
use crate::format::model::parsed_chunk::{Builder, Kind, Margin};
use crate::format::parser::{Format, FormatInfo};
use crate::format::{FormatId, Heading, Parser};
use crate::text::{Attribute, Style, theme};

/// Ends a piece of a line. Each piece starts with a letter that names its [`Span`].
const SEPARATOR: char = '\x1f';

/// What a piece of the help page is.
#[derive(Clone, Copy)]
pub enum Span {
    /// It may have ANSI colours.
    Text,
    Heading,
    Key,
    Note,
}

impl Span {
    const ALL: [Span; 4] = [Span::Text, Span::Heading, Span::Key, Span::Note];

    fn letter(self) -> char {
        char::from(b'a' + self as u8)
    }

    /// The source of `text`, which has no line feed, in this span.
    pub fn mark(self, text: &str) -> String {
        format!("{}{text}{SEPARATOR}", self.letter())
    }

    fn style(self) -> Style {
        match self {
            Span::Text => Style::PLAIN,
            Span::Heading => Style::PLAIN.fg(theme::HEADINGS[0]).with(Attribute::Bold),
            Span::Key => Style::PLAIN.fg(theme::KEY).with(Attribute::Bold),
            Span::Note => theme::MUTED,
        }
    }
}

/// Lines that are made with [`Span::mark`]. No file is ever read in it.
struct Help;

impl FormatId {
    pub const HELP: FormatId = FormatId::new(&Help);
}

impl Format for Help {
    fn info(&self) -> &FormatInfo {
        &FormatInfo { names: &["help"], ..FormatInfo::LINES }
    }

    fn parse(&self, _: &Parser, chunk: &Chunk, builder: &mut Builder) {
        for line in chunk::decode(chunk.bytes).lines() {
            for (index, piece) in line.split_terminator(SEPARATOR).enumerate() {
                let marked = |span: Span| Some((span, piece.strip_prefix(span.letter())?));
                let (span, text) =
                    Span::ALL.into_iter().find_map(marked).unwrap_or((Span::Text, piece));
                if matches!((index, span), (0, Span::Heading)) {
                    let start = builder.offset();
                    builder.parsed.headings.push(Heading { start, level: 1 });
                }
                builder.writer.pen.style = span.style();
                builder.writer.write(text);
            }
            builder.writer.pen.style = Style::PLAIN;
            builder.writer.end_line();
        }
        builder.parsed.own_len = builder.offset();
        builder.end_block(Kind::Lines, 0, Margin::default());
    }

    /// Two headings may stand side by side.
    fn title(&self, text: &str) -> String {
        let line = text.lines().next().unwrap_or_default();
        let titles: Vec<_> = line.split("  ").map(str::trim).filter(|t| !t.is_empty()).collect();
        titles.join(", ")
    }
}
