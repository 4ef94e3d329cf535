//! The one table of formats, and looking a format up in it by name, extension or language.

use std::str::FromStr;

use super::formats::markdown::Markdown;
use super::formats::{code, csv, diff, doky, json, log, text};
use super::highlight::language::Language;
use super::parser::{Format, FormatId, Parser};

/// When a file with one of a format's extensions is rendered in that format.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rendering {
    /// By default.
    Always,
    /// In the viewer, with `--pretty`, or when `--format` names it. Otherwise it is source.
    OnRequest,
    /// In the viewer, with `--pretty`, or for `--where`. Otherwise it is source in this language,
    /// even when `--format` names it.
    Data { language: Option<&'static str> },
}

/// Every format that `--format` can name. Content detection tries them in this order.
static REGISTRY: [(&dyn Format, Rendering); 11] = [
    (&doky::Doky, Rendering::Always),
    (&text::Text, Rendering::Always),
    (&Markdown::GitHub, Rendering::Always),
    (&Markdown::Mdx, Rendering::OnRequest),
    (&Markdown::Quarto, Rendering::OnRequest),
    (&diff::Diff, Rendering::Always),
    (&json::Json, Rendering::Data { language: Some("json") }),
    (&log::JsonLog, Rendering::Data { language: Some("json") }),
    (&log::TextLog, Rendering::Data { language: None }),
    (&csv::CSV, Rendering::Data { language: Some("csv") }),
    (&csv::TSV, Rendering::Data { language: Some("tsv") }),
];

impl FormatId {
    pub const DOKY: FormatId = FormatId::new(&doky::Doky);
    pub const TEXT: FormatId = FormatId::new(&text::Text);
    pub(super) const FILE_TEXT: FormatId = FormatId::new(&text::FileText);
    pub const MARKDOWN: FormatId = FormatId::new(&Markdown::GitHub);
    pub const BINARY: FormatId = FormatId::new(&text::Binary);
    pub(super) const DIFF: FormatId = FormatId::new(&diff::Diff);
    pub(super) const JSON: FormatId = FormatId::new(&json::Json);
    pub(super) const JSON_LOG: FormatId = FormatId::new(&log::JsonLog);
    pub(super) const CSV: FormatId = FormatId::new(&csv::CSV);
    pub(super) const TSV: FormatId = FormatId::new(&csv::TSV);
    pub(super) const TEXT_LOG: FormatId = FormatId::new(&log::TextLog);
    pub(super) const MARKUP_SOURCE: FormatId = FormatId::new(&code::Code::Markup);

    /// Every format in the registry.
    pub fn all() -> impl Iterator<Item = FormatId> {
        REGISTRY.iter().map(|&(format, _)| FormatId::new(format))
    }

    /// The format that shows source code in `language`.
    pub fn from_language(language: Language) -> FormatId {
        let format = match language.name() {
            "Diff" => FormatId::DIFF,
            // These are what programs print, not what people write.
            "Plain Text" | "log" | "syslog" | "Manpage" | "Command Help" => FormatId::TEXT,
            _ => FormatId::new(&code::Code::Program),
        };
        format.with_language(Some(language))
    }

    /// The format that claims a file extension, in either case.
    pub(super) fn from_extension(extension: &str) -> Option<FormatId> {
        let is_it = |known: &&str| known.eq_ignore_ascii_case(extension);
        FormatId::all().find(|format| format.info().extensions.iter().any(is_it))
    }

    pub(super) fn rendering(self) -> Rendering {
        let entry = REGISTRY.iter().find(|(format, _)| format.info().names == self.info().names);
        entry.map_or(Rendering::Always, |&(_, rendering)| rendering)
    }

    pub fn is_data(self) -> bool {
        matches!(self.rendering(), Rendering::Data { .. })
    }

    /// The language that highlights the source of a data format.
    pub(super) fn source_language(self) -> Option<Language> {
        match self.rendering() {
            Rendering::Data { language } => Language::named(language?),
            Rendering::Always | Rendering::OnRequest => None,
        }
    }
}

impl Parser {
    /// Whether it lays the document out anew, as opposed to showing each line as it is.
    pub fn is_rendering(&self) -> bool {
        let is_reformatted = self.format.is_data() && self.format != FormatId::TEXT_LOG;
        self.format.info().is_reflowed || is_reformatted && self.is_pretty()
    }
}

/// Parses the value of `--format`: a format's name, or else a language's.
impl FromStr for FormatId {
    type Err = String;

    fn from_str(name: &str) -> Result<FormatId, String> {
        let lower = name.to_ascii_lowercase();
        if let Some(format) = FormatId::all().find(|format| format.info().names.contains(&&*lower))
        {
            if !format.is_data() {
                return Ok(format);
            }
            let source = format.source_language().map_or(FormatId::TEXT, FormatId::from_language);
            return Ok(source.with_data_format(Some(format)));
        }
        Language::named(name).map(FormatId::from_language).ok_or_else(|| {
            let names = FormatId::all().map(FormatId::name).collect::<Vec<_>>().join(", ");
            format!("unknown format {name:?}: use {names} or a language name")
        })
    }
}
