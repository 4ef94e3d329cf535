//! The code themes that two-face carries, as colours for doku's roles.

use syntect::highlighting::{self, Highlighter};
use syntect::parsing::Scope;
use two_face::theme::EmbeddedThemeName;

use super::palettes::Swatch;
use super::{ROLES, Rgb, Role};
use crate::text::Color;

/// What a code theme gives a role.
#[derive(Clone, Copy)]
pub enum CodeColor {
    Rgb(Rgb),
    /// One of the terminal's own colours, as all those of the `ansi` theme are.
    Terminal(Color),
}

impl CodeColor {
    /// bat's convention: an alpha of 0 makes red a palette index, and 1 means the default colour.
    fn new(color: highlighting::Color) -> CodeColor {
        match color.a {
            0 if color.r < 8 => CodeColor::Terminal(Color::basic(color.r)),
            0 => CodeColor::Terminal(Color::indexed(color.r)),
            1 => CodeColor::Terminal(Color::DEFAULT),
            _ => CodeColor::Rgb(Rgb([color.r, color.g, color.b])),
        }
    }
}

/// The parts of a code theme that doku uses.
pub struct CodeTheme {
    /// The background that it was made for, unless it uses the terminal's colours.
    pub background: Option<Rgb>,
    /// For each role. `None` leaves it to doku's own palette.
    colors: Vec<Option<CodeColor>>,
}

impl CodeTheme {
    pub fn load(name: EmbeddedThemeName) -> CodeTheme {
        let themes = two_face::theme::extra();
        let theme = themes.get(name);
        let highlighter = Highlighter::new(theme);
        let color_for_scope = |name: &&str| {
            let stack = ["source", name].map(|name| Scope::new(name).unwrap_or_default());
            let color = highlighter.style_for_stack(&stack).foreground;
            (Some(color) != theme.settings.foreground).then(|| CodeColor::new(color))
        };
        let color_for_role = |&role: &Role| {
            let scopes = scopes(role);
            let plain = CodeColor::Terminal(Color::DEFAULT);
            (!scopes.is_empty()).then(|| scopes.iter().find_map(color_for_scope).unwrap_or(plain))
        };
        let background = match theme.settings.background.map(CodeColor::new) {
            Some(CodeColor::Rgb(background)) => Some(background),
            _ => None,
        };
        CodeTheme { background, colors: ROLES.iter().map(color_for_role).collect() }
    }

    /// The colour of `role`. doku's `own` fills in for what the theme lacks, such as eight colours.
    pub fn swatch(&self, role: Role, own: Swatch) -> Swatch {
        match self.colors[role as usize] {
            Some(CodeColor::Rgb(rgb)) => Swatch { rgb, index: None, ..own },
            _ => own,
        }
    }

    /// The colour of `role`, if it is one of the terminal's.
    pub fn terminal_color(&self, role: Role) -> Option<Color> {
        match self.colors[role as usize] {
            Some(CodeColor::Terminal(color)) => Some(color),
            _ => None,
        }
    }
}

/// The scopes that a role takes its colour from, the best first. Colours that have a meaning, such
/// as red, have none.
fn scopes(role: Role) -> &'static [&'static str] {
    use Role::*;
    match role {
        Keyword | Heading1 | TitleRule => &["keyword.control", "storage"],
        Storage => &["storage.type", "keyword"],
        Function | Heading2 | Header => &["entity.name.function", "support.function", "keyword"],
        Key => &["support.type.property-name.json", "entity.name.tag", "entity.name.function"],
        Tag => &["entity.name.tag", "keyword"],
        String | Heading3 => &["string.quoted"],
        Escape => &["constant.character.escape", "constant"],
        Constant | Heading4 => &["constant.numeric", "constant.language"],
        Type => &["entity.name.class", "entity.name.type", "support.type"],
        Attribute => &["entity.other.attribute-name", "entity.name"],
        InlineCode => &["markup.raw.inline", "support.type", "string.quoted"],
        Comment => &["comment.line"],
        _ => &[],
    }
}
