//! A theme, which turns the roles in a style into colours that can be read.

use std::sync::Arc;

use super::code_themes::CodeTheme;
use super::palettes::{Brightness, Swatch, swatch_for};
use super::rgb::MIN_CONTRAST;
use super::settings::Depth;
use super::{BAR_SHADE, FENCE_COLOR, ROLES, Rgb, Role};
use crate::text::{Attribute, Color, Style};

/// The lightest background that is taken for granted on a dark terminal.
const USUAL_DARK: Rgb = Rgb::from_hex(0x1e1e1e);

/// The colours of one viewer or one print. A clone is cheap.
#[derive(Clone, Debug)]
pub enum Theme {
    /// The terminal's eight colours.
    Pipe,
    /// The same, with middle tones for those that xterm shows badly on black or on white.
    Classic,
    Styled(Arc<RoleStyles>),
}

/// The style of each role.
#[derive(Debug)]
pub struct RoleStyles {
    usual: Vec<Style>,
    /// For doky's code, whose background is black on any terminal.
    on_black: Vec<Style>,
}

impl Theme {
    pub(super) fn new(surface: Surface, code: Option<&CodeTheme>) -> Theme {
        let styles = |surface: Surface| ROLES.iter().map(|&r| surface.style(r, code)).collect();
        let on_black = styles(Surface::new(Brightness::Dark, None, surface.depth));
        Theme::Styled(Arc::new(RoleStyles { usual: styles(surface), on_black }))
    }

    /// Whether code blocks and bars have a background. That takes knowing the terminal's.
    pub fn has_shades(&self) -> bool {
        matches!(self, Theme::Styled(styles) if styles.has_shades())
    }

    /// `style`, with colours for its roles.
    #[inline]
    pub fn resolve(&self, mut style: Style) -> Style {
        if style.bg == BAR_SHADE {
            style = self.in_bar(style);
        }
        match self {
            Theme::Pipe => style.fg(style.fg.classic(false)).bg(style.bg.classic(false)),
            Theme::Classic => style.fg(style.fg.classic(true)).bg(style.bg.classic(true)),
            Theme::Styled(styles) => styles.resolve(style),
        }
    }

    /// See [`super::BAR`].
    #[cold]
    fn in_bar(&self, style: Style) -> Style {
        if !self.has_shades() {
            style.fg(Color::DEFAULT).without(Attribute::Dim)
        } else if style.has(Attribute::Reverse) {
            style.without(Attribute::Reverse)
        } else {
            style.with(Attribute::Reverse)
        }
    }
}

impl RoleStyles {
    fn has_shades(&self) -> bool {
        self.usual[Role::CodeShade as usize].fg != Color::DEFAULT
    }

    fn resolve(&self, style: Style) -> Style {
        let mut resolved = style;
        if let Some(mut role) = style.fg.role_index() {
            // Text that is dimmed as a whole, as context lines are, loses its colours.
            if style.has(Attribute::Dim) && !is_dim(ROLES[role]) {
                role = Role::Muted as usize;
            }
            let styles = if style.bg == Color::BLACK { &self.on_black } else { &self.usual };
            resolved = style.fg(Color::DEFAULT).without(Attribute::Dim).under(styles[role]);
            if style.fg == FENCE_COLOR && self.has_shades() {
                resolved.fg = self.usual[Role::CodeShade as usize].fg;
            }
        }
        if style.bg != Color::DEFAULT {
            resolved.bg = style.bg.role_index().map_or(style.bg, |role| self.usual[role].fg);
        }
        resolved
    }
}

/// Whether text in `role` has [`Attribute::Dim`], which is all that it has in the classic theme.
fn is_dim(role: Role) -> bool {
    matches!(role, Role::Muted | Role::Comment | Role::Border | Role::TitleRule | Role::Fence)
}

/// What text is drawn on: the terminal's background, as far as it is known, and its colour depth.
#[derive(Clone, Copy)]
pub(super) struct Surface {
    brightness: Brightness,
    depth: Depth,
    background: Rgb,
    /// White on a dark background, and black on a light one.
    opposite: Rgb,
    /// Of all that text may stand on, what is nearest to the text's own colour.
    hardest: Rgb,
}

impl Surface {
    pub fn new(brightness: Brightness, background: Option<Rgb>, depth: Depth) -> Surface {
        let is_light = brightness == Brightness::Light;
        let usual = if is_light { Rgb::WHITE } else { USUAL_DARK };
        let opposite = if is_light { Rgb::BLACK } else { Rgb::WHITE };
        let background = background.unwrap_or(usual);
        let mut surface = Surface { brightness, depth, background, opposite, hardest: usual };
        let bar = surface.shade(Role::BarShade).1;
        if bar.contrast(opposite) < usual.contrast(opposite) {
            surface.hardest = bar;
        }
        surface
    }

    /// A colour near the background, and how the terminal shows it.
    fn shade(&self, role: Role) -> (Color, Rgb) {
        let is_light = self.brightness == Brightness::Light;
        // Steps are harder to see near black.
        let boost = if !is_light && self.background.contrast(Rgb::BLACK) < 1.1 { 4 } else { 0 };
        let percent = match role {
            Role::CodeShade => 5,
            Role::BarShade if is_light => 10,
            Role::BarShade => 12,
            _ => 25,
        };
        let rgb = self.background.mixed(self.opposite, percent + boost);
        if self.depth == Depth::Rgb {
            return (Color::from(rgb), rgb);
        }
        // Only the greys of the 256 are fine enough.
        let level = rgb.0.into_iter().map(u16::from).sum::<u16>() / 3;
        let index = 232 + (level.saturating_sub(3) / 10).min(23) as u8;
        (Color::indexed(index), Rgb::from_index(index))
    }

    fn has_shades(&self) -> bool {
        self.brightness != Brightness::Unknown && self.depth != Depth::Basic
    }

    fn is_legible(&self, color: Rgb) -> bool {
        self.brightness == Brightness::Unknown
            || color.contrast(self.hardest) >= MIN_CONTRAST
                && color.contrast(self.opposite) < self.hardest.contrast(self.opposite)
    }

    /// The swatch's colour, made lighter or darker if it could not be read.
    fn color(&self, swatch: Swatch) -> Color {
        let lifted = || {
            let mut steps = (0..100).step_by(4).map(|step| swatch.rgb.mixed(self.opposite, step));
            steps.find(|&rgb| self.is_legible(rgb)).unwrap_or(self.opposite)
        };
        match (self.depth, swatch.index) {
            (Depth::Basic, _) => swatch.basic,
            (Depth::Rgb, _) => Color::from(lifted()),
            (Depth::Indexed, Some(index)) if self.is_legible(Rgb::from_index(index)) => {
                Color::indexed(index)
            }
            (Depth::Indexed, _) => {
                let index = lifted().nearest_index(|rgb| self.is_legible(rgb));
                index.map_or(Color::DEFAULT, Color::indexed)
            }
        }
    }

    /// The style of `role`. A shade's colour is given as the foreground.
    fn style(&self, role: Role, code: Option<&CodeTheme>) -> Style {
        let color = match (role, swatch_for(role, self.brightness)) {
            (Role::CodeShade | Role::BarShade | Role::Border, _) if self.has_shades() => {
                self.shade(role).0
            }
            (_, None) => Color::DEFAULT,
            (_, Some(own)) => match code {
                Some(code) => {
                    code.terminal_color(role).unwrap_or_else(|| self.color(code.swatch(role, own)))
                }
                None => self.color(own),
            },
        };
        let style = Style::PLAIN.fg(color);
        match role {
            Role::InlineCode if self.has_shades() => style.bg(self.shade(Role::CodeShade).0),
            Role::Heading6 if color == Color::DEFAULT => {
                style.with(Attribute::Italic).with(Attribute::Dim)
            }
            Role::Heading5 | Role::Heading6 => style.with(Attribute::Italic),
            _ if is_dim(role) && color == Color::DEFAULT => style.with(Attribute::Dim),
            _ => style,
        }
    }
}

impl From<Rgb> for Color {
    fn from(Rgb([red, green, blue]): Rgb) -> Color {
        Color::rgb(red, green, blue)
    }
}
