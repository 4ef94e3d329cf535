//! [`FormatId`], by which the rest of the program names a format.

use std::fmt;

use super::{Format, FormatInfo};
use crate::format::highlight::language::Language;
use crate::format::model::sample::Sample;
use crate::format::model::streaming::Streaming;

/// A handle to a format, with the language that highlights it. The registry hands these out.
#[derive(Clone, Copy)]
pub struct FormatId {
    pub(super) implementation: &'static dyn Format,
    language: Option<Language>,
    /// For the source of a data file: the format that renders it, if the user has named that.
    data_format: Option<&'static dyn Format>,
}

impl FormatId {
    pub(in crate::format) const fn new(implementation: &'static dyn Format) -> FormatId {
        FormatId { implementation, language: None, data_format: None }
    }

    pub(in crate::format) fn with_language(self, language: Option<Language>) -> FormatId {
        FormatId { language, ..self }
    }

    pub(in crate::format) fn with_data_format(self, format: Option<FormatId>) -> FormatId {
        FormatId { data_format: format.map(|format| format.implementation), ..self }
    }

    /// The name that `--format` takes for it.
    pub fn name(self) -> &'static str {
        self.info().names[0]
    }

    pub fn info(self) -> &'static FormatInfo {
        self.implementation.info()
    }

    pub fn streaming(self) -> Option<&'static dyn Streaming> {
        self.implementation.streaming()
    }

    pub(in crate::format) fn language(self) -> Option<Language> {
        self.language
    }

    pub(in crate::format) fn data_format(self) -> Option<FormatId> {
        self.data_format.map(FormatId::new)
    }

    pub(in crate::format) fn recognizes(self, sample: &mut dyn Sample) -> bool {
        self.implementation.recognizes(sample)
    }

    pub fn has_records(self) -> bool {
        self.implementation.has_records()
    }

    pub(in crate::format) fn value_escape(self) -> fn(&str) -> String {
        self.implementation.value_escape()
    }

    pub(super) fn is_plain_text(self) -> bool {
        self.language.is_none() && self.implementation.is_plain_text()
    }
}

impl PartialEq for FormatId {
    fn eq(&self, other: &FormatId) -> bool {
        self.info().names == other.info().names && self.language == other.language
    }
}

impl fmt::Debug for FormatId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.language.map_or(self.name(), Language::name))
    }
}
