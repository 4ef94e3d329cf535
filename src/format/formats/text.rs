//! Plain text, shown as a terminal would show it, and binary data.

use super::man_sections::{self, Manual};
use crate::format::model::chunk::Chunk;
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::Builder;
use crate::format::parser::{Format, FormatInfo};
use crate::format::shared::{lines, underlines};
use crate::format::{FormatState, Heading, ParseOptions, ParsedChunk, Parser, Sample};
use crate::text::Controls;

/// Plain text, which may have ANSI colours.
pub struct Text;

impl Format for Text {
    fn info(&self) -> &FormatInfo {
        &FormatInfo { names: &["text"], extensions: &["log", "out", "err"], ..FormatInfo::LINES }
    }

    fn learn(&self, _: &ParseOptions, sample: &mut dyn Sample) -> FormatState {
        if man_sections::is_in(sample) { FormatState::new(Manual) } else { FormatState::EMPTY }
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, parser.options.patterns);
        parser.highlight_as(builder, || parser.format.language());
        if self.has_sections(parser) {
            let starts_mid_line = builder.parsed.starts_mid_line;
            builder.parsed.headings =
                man_sections::headings(builder.writer.text().as_str(), starts_mid_line);
            if parser.options.is_on_screen {
                parser.options.man_styles.apply(builder.writer.text(), &builder.parsed.headings);
            }
        }
    }

    fn fidelity(&self, parser: &Parser, chunk: &Chunk) -> Fidelity {
        if parser.options.patterns {
            Fidelity::Unknown
        } else {
            lines::fidelity(chunk, Controls::Obeyed)
        }
    }

    fn is_plain_text(&self) -> bool {
        true
    }

    fn headings(&self, _: &Parser, parsed: &ParsedChunk) -> Vec<Heading> {
        underlines::headings(parsed)
    }

    fn has_sections(&self, parser: &Parser) -> bool {
        parser.learned.get::<Manual>().is_some()
    }
}

/// Whether the text is a page from man or pydoc.
pub fn is_manual(sample: &mut dyn Sample) -> bool {
    man_sections::is_in(sample)
}

/// Plain text from a file under version control. Its colours pass, but nothing in it is overwritten.
pub struct FileText;

impl Format for FileText {
    fn info(&self) -> &FormatInfo {
        &FormatInfo {
            names: &["file text"],
            controls: Controls::ColoredSource,
            ..FormatInfo::LINES
        }
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, parser.options.patterns);
    }

    fn fidelity(&self, parser: &Parser, chunk: &Chunk) -> Fidelity {
        if parser.options.patterns {
            Fidelity::Unknown
        } else {
            lines::fidelity(chunk, Controls::ColoredSource)
        }
    }

    fn is_plain_text(&self) -> bool {
        true
    }

    fn headings(&self, _: &Parser, parsed: &ParsedChunk) -> Vec<Heading> {
        underlines::headings(parsed)
    }
}

/// Binary data, in which every control character is shown by its name.
pub struct Binary;

impl Format for Binary {
    fn info(&self) -> &FormatInfo {
        &FormatInfo { names: &["binary"], controls: Controls::Named, ..FormatInfo::LINES }
    }

    fn parse(&self, _: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, false);
    }
}
