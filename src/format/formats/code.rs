//! Source code: highlighted lines that hide nothing.

use crate::format::Parser;
use crate::format::model::chunk::Chunk;
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::Builder;
use crate::format::parser::{Format, FormatInfo};
use crate::format::shared::lines;
use crate::text::Controls;

/// The source code format. Its language is in the `FormatId`.
pub enum Code {
    Program,
    /// The source of doky or Markdown, in which a template's values are stand-ins.
    Markup,
}

const INFO: FormatInfo =
    FormatInfo { names: &["code"], controls: Controls::Source, ..FormatInfo::LINES };

impl Format for Code {
    fn info(&self) -> &FormatInfo {
        match self {
            Code::Program => &INFO,
            Code::Markup => &FormatInfo { names: &["markup"], reads_stand_ins: true, ..INFO },
        }
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, false);
        parser.highlight_as(builder, || parser.format.language());
    }

    fn fidelity(&self, _: &Parser, chunk: &Chunk) -> Fidelity {
        lines::fidelity(chunk, Controls::Source)
    }
}
