//! Text: lines as a terminal would show them. And binary data, of which it would show too little.

use super::man_sections::{self, Manual};
use crate::format::model::chunk::Chunk;
use crate::format::model::parsed_chunk::Builder;
use crate::format::registry::{Likeness, Syntax, Traits};
use crate::format::shared::{lines, underlines};
use crate::format::{Heading, Opaque, Parser, Passage, Sample};
use crate::text::Controls;

pub struct Text;

impl Syntax for Text {
    fn traits(&self) -> &Traits {
        &Traits { names: &["text"], extensions: &["log", "out", "err"], ..lines::TRAITS }
    }

    fn learn(&self, sample: &mut dyn Sample) -> Opaque {
        if man_sections::is_in(sample) { Opaque::of(Manual) } else { Opaque::EMPTY }
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, parser.patterns);
        parser.color_as(builder, || parser.format.language);
        if self.has_sections(parser) {
            let starts_mid_line = builder.passage.starts_mid_line;
            builder.passage.headings =
                man_sections::headings(builder.writer.text().as_str(), starts_mid_line);
        }
    }

    fn likeness(&self, parser: &Parser, chunk: &Chunk) -> Likeness {
        if parser.patterns { Likeness::Unknown } else { lines::likeness(chunk, Controls::Obeyed) }
    }

    fn headings(&self, passage: &Passage) -> Vec<Heading> {
        underlines::headings(passage)
    }

    fn has_sections(&self, parser: &Parser) -> bool {
        parser.learned.get::<Manual>().is_some()
    }
}

pub struct Binary;

impl Syntax for Binary {
    fn traits(&self) -> &Traits {
        &Traits { names: &["binary"], controls: Controls::Named, ..lines::TRAITS }
    }

    fn parse(&self, _: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, false);
    }
}
