//! What control characters may do, which depends on what kind of text holds them.

use super::{Attribute, Style};

/// The policy for control characters and escape sequences in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controls {
    /// Styles, links, carriage returns and backspaces act as on a terminal.
    Obeyed,
    /// As `Source`, but styles and links pass, as a coloured diff needs.
    ColoredSource,
    /// All but a CRLF line end are shown by name, and so are direction overrides.
    Source,
    /// All are shown by name, as suits binary data.
    Named,
}

impl Controls {
    pub fn lets_styles_pass(self) -> bool {
        matches!(self, Controls::Obeyed | Controls::ColoredSource)
    }

    pub fn is_source(self) -> bool {
        matches!(self, Controls::Source | Controls::ColoredSource)
    }

    /// What is left of a style that the text asks for.
    pub fn allowed(self, style: Style) -> Style {
        if self.is_source() { style.without(Attribute::Hidden) } else { style }
    }

    pub fn names_an_override_in(self, bytes: &[u8]) -> bool {
        self.is_source() && find_override(bytes).is_some()
    }
}

/// Finds the first bidirectional override: U+202A to U+202E, or U+2066 to U+2069. These can make
/// code look different from what it does.
pub(super) fn find_override(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(0xe2, bytes)
        .find(|at| matches!(bytes[at + 1..], [0x80, 0xaa..=0xae, ..] | [0x81, 0xa6..=0xa9, ..]))
}
