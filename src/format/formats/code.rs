//! Source code: highlighted lines that hide nothing.

use crate::format::Parser;
use crate::format::model::chunk::Chunk;
use crate::format::model::parsed_chunk::Builder;
use crate::format::registry::{Likeness, Syntax, Traits};
use crate::format::shared::lines;
use crate::text::Controls;

pub enum Code {
    Program,
    /// The source of doky or Markdown, in which a template's values are stand-ins.
    Markup,
}

const TRAITS: Traits = Traits { names: &["code"], controls: Controls::Source, ..lines::TRAITS };

impl Syntax for Code {
    fn traits(&self) -> &Traits {
        match self {
            Code::Program => &TRAITS,
            Code::Markup => &Traits { names: &["markup"], reads_stand_ins: true, ..TRAITS },
        }
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, false);
        parser.color_as(builder, || parser.format.language);
    }

    fn likeness(&self, _: &Parser, chunk: &Chunk) -> Likeness {
        lines::likeness(chunk, Controls::Source)
    }
}
