//! Source code: highlighted lines that hide nothing.

use crate::format::Parser;
use crate::format::model::chunk::Chunk;
use crate::format::model::parsed_chunk::Builder;
use crate::format::registry::{Fidelity, Format, FormatInfo};
use crate::format::shared::lines;
use crate::text::Controls;

pub enum Code {
    Program,
    /// The source of doky or Markdown, in which a template's values are stand-ins.
    Markup,
}

const TRAITS: FormatInfo =
    FormatInfo { names: &["code"], controls: Controls::Source, ..lines::TRAITS };

impl Format for Code {
    fn info(&self) -> &FormatInfo {
        match self {
            Code::Program => &TRAITS,
            Code::Markup => &FormatInfo { names: &["markup"], reads_stand_ins: true, ..TRAITS },
        }
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, false);
        parser.color_as(builder, || parser.format.language);
    }

    fn fidelity(&self, _: &Parser, chunk: &Chunk) -> Fidelity {
        lines::fidelity(chunk, Controls::Source)
    }
}
