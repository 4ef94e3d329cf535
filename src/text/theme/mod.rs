//! The colours that doku chooses itself: for syntax, Markdown, data and the viewer.
//!
//! Text is styled with a *role*, such as [`KEYWORD`], and a [`Theme`] turns roles into colours only
//! as text is written out. So a viewer can change its theme without parsing again. A document's own
//! colours, doky's names and doku.js's frame are plain [`Color`]s, and are never replaced.

mod code_themes;
mod palettes;
mod resolve;
mod rgb;
mod settings;
#[cfg(test)]
mod tests;

pub use resolve::Theme;
pub use rgb::Rgb;
pub use settings::{ThemeName, ThemeSettings};

use super::{Attribute, Color, Style};

/// A role's colour in the classic theme: one of the terminal's eight, or none. The value is the
/// colour's number.
#[derive(Clone, Copy)]
pub(super) enum Classic {
    Plain,
    Red,
    Green,
    Yellow,
    Blue,
    Magenta,
    Cyan,
}

/// Defines [`Role`], and for each role the constant that text is styled with.
macro_rules! roles {
    ($($(#[$doc:meta])* $visibility:vis $name:ident: $role:ident, $classic:ident;)*) => {
        /// What a colour is for.
        #[derive(Clone, Copy, Debug, PartialEq)]
        enum Role { $($role),* }

        const ROLES: &[Role] = &[$(Role::$role),*];

        $(
            $(#[$doc])*
            $visibility const $name: Color = Color::role(Role::$role as u8, Classic::$classic);
        )*
    };
}

roles! {
    /// Errors, and a diff's deleted lines.
    pub RED: Red, Red;
    pub GREEN: Green, Green;
    pub YELLOW: Yellow, Yellow;
    pub BLUE: Blue, Blue;
    pub MAGENTA: Magenta, Magenta;
    pub CYAN: Cyan, Cyan;

    HEADING_1: Heading1, Magenta;
    HEADING_2: Heading2, Blue;
    HEADING_3: Heading3, Cyan;
    HEADING_4: Heading4, Plain;
    HEADING_5: Heading5, Plain;
    HEADING_6: Heading6, Plain;
    pub INLINE_CODE: InlineCode, Red;
    /// The names of a table's columns.
    pub HEADER: Header, Plain;

    pub KEY: Key, Blue;
    pub STRING: String, Green;
    pub ESCAPE: Escape, Cyan;
    /// Numbers, and literals such as `true`.
    pub CONSTANT: Constant, Red;
    pub KEYWORD: Keyword, Magenta;
    pub STORAGE: Storage, Magenta;
    pub FUNCTION: Function, Blue;
    pub TAG: Tag, Blue;
    pub TYPE: Type, Cyan;
    pub ATTRIBUTE: Attribute, Cyan;

    COMMENT_COLOR: Comment, Plain;
    MUTED_COLOR: Muted, Plain;
    BORDER_COLOR: Border, Plain;
    TITLE_RULE_COLOR: TitleRule, Plain;
    FENCE_COLOR: Fence, Plain;
    /// The background of a code block. A row is shaded from where it starts to the right edge.
    pub CODE_SHADE: CodeShade, Plain;
    BAR_SHADE: BarShade, Plain;
}

/// The colour of each level of heading.
pub const HEADINGS: [Color; 6] = [HEADING_1, HEADING_2, HEADING_3, HEADING_4, HEADING_5, HEADING_6];

const DIM: Style = Style::PLAIN.with(Attribute::Dim);

/// Text of less importance. A terminal's own dim text is often too faint to read.
pub const MUTED: Style = DIM.fg(MUTED_COLOR);
pub const COMMENT: Style = DIM.with(Attribute::Italic).fg(COMMENT_COLOR);
/// Lines and rules. It is too faint for letters.
pub const BORDER: Style = DIM.fg(BORDER_COLOR);
/// The rule under a first-level heading.
pub const TITLE_RULE: Style = DIM.fg(TITLE_RULE_COLOR);
pub const CODE_BLOCK: Style = Style::PLAIN.bg(CODE_SHADE);
/// The marks above and below a code block, which vanish where it is shaded.
pub const FENCE: Style = DIM.fg(FENCE_COLOR).bg(CODE_SHADE);
/// A row that is set apart, such as the cursor's. Where the theme has shades it is shaded and keeps
/// its colours; elsewhere it is in reverse video. Text in it that is not reversed stands out.
pub const BAR: Style = Style::PLAIN.bg(BAR_SHADE).with(Attribute::Reverse);
