//! The choice of a theme: by its name, and by what the terminal is known to show.

use std::str::FromStr;

use two_face::theme::{EmbeddedLazyThemeSet, EmbeddedThemeName};

use super::code_themes::CodeTheme;
use super::palettes::Brightness;
use super::resolve::Surface;
use super::{Rgb, Theme};

/// A value of `--theme`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ThemeName {
    #[default]
    Auto,
    Dark,
    Light,
    Classic,
    Code(EmbeddedThemeName),
}

impl ThemeName {
    /// doku's own themes, and then the code themes.
    pub fn all() -> impl Iterator<Item = ThemeName> {
        let own = [ThemeName::Auto, ThemeName::Dark, ThemeName::Light, ThemeName::Classic];
        let code = EmbeddedLazyThemeSet::theme_names().iter().copied().map(ThemeName::Code);
        own.into_iter().chain(code)
    }

    pub fn name(self) -> &'static str {
        match self {
            ThemeName::Auto => "auto",
            ThemeName::Dark => "dark",
            ThemeName::Light => "light",
            ThemeName::Classic => "classic",
            ThemeName::Code(name) => name.as_name(),
        }
    }
}

impl FromStr for ThemeName {
    type Err = String;

    /// Only letters and digits count, in either case, so `solarized-dark` is `Solarized (dark)`.
    fn from_str(text: &str) -> Result<ThemeName, String> {
        let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let wanted = letters(text);
        ThemeName::all().find(|theme| letters(theme.name()) == wanted).ok_or_else(|| {
            format!(
                "theme must be auto, dark, light, classic or a name from doku --list-themes, not {text:?}"
            )
        })
    }
}

/// How many colours a terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Basic,
    Indexed,
    Rgb,
}

impl Depth {
    /// `variable` gives the value of an environment variable, which is empty if it is not set.
    pub fn detect(variable: impl Fn(&str) -> String) -> Depth {
        const WITH_RGB: [&str; 6] = ["direct", "kitty", "ghostty", "alacritty", "wezterm", "foot"];
        let term = variable("TERM");
        if matches!(&*variable("COLORTERM"), "truecolor" | "24bit")
            || WITH_RGB.iter().any(|name| term.contains(name))
            || term.is_empty() && !variable("WT_SESSION").is_empty()
        {
            Depth::Rgb
        } else if term.contains("256") || term.is_empty() {
            Depth::Indexed
        } else {
            Depth::Basic
        }
    }
}

/// Reads `COLORFGBG`, whose last field is the background's number among the terminal's 16 colours.
pub(super) fn brightness_from_colorfgbg(value: &str) -> Brightness {
    match value.rsplit_once(';').and_then(|(_, background)| background.parse().ok()) {
        Some(0..=6 | 8u8) => Brightness::Dark,
        Some(7 | 9..=15) => Brightness::Light,
        _ => Brightness::Unknown,
    }
}

/// All that decides the theme of one viewer or one print, but for the terminal's own answer.
#[derive(Clone, Copy, Debug)]
pub struct ThemeSettings {
    pub(super) name: ThemeName,
    pub(super) depth: Depth,
    /// What the environment says of the background.
    pub(super) brightness: Brightness,
}

impl ThemeSettings {
    pub fn from_environment(name: ThemeName) -> ThemeSettings {
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        let brightness = match brightness_from_colorfgbg(&variable("COLORFGBG")) {
            // The Linux console is black, and cannot be asked.
            Brightness::Unknown if variable("TERM") == "linux" => Brightness::Dark,
            brightness => brightness,
        };
        ThemeSettings { name, depth: Depth::detect(variable), brightness }
    }

    /// Whether the terminal should be asked for its background colour.
    pub fn needs_background(&self) -> bool {
        self.name == ThemeName::Auto && self.brightness == Brightness::Unknown
    }

    /// The theme for a terminal, which may have said that its background is `reported`.
    pub fn theme(&self, reported: Option<Rgb>) -> Theme {
        let surface = |brightness, background| Surface::new(brightness, background, self.depth);
        let on = |background| surface(Brightness::from_background(background), Some(background));
        match self.name {
            ThemeName::Classic => Theme::Classic,
            ThemeName::Dark => Theme::new(surface(Brightness::Dark, None), None),
            ThemeName::Light => Theme::new(surface(Brightness::Light, None), None),
            ThemeName::Auto => {
                Theme::new(reported.map_or_else(|| surface(self.brightness, None), on), None)
            }
            ThemeName::Code(name) => {
                let code = CodeTheme::load(name);
                let surface = code.background.map_or_else(|| surface(self.brightness, None), on);
                Theme::new(surface, Some(&code))
            }
        }
    }

    /// The theme for a pipe or a string. Scripts may rely on its colours, unless they name others.
    pub fn theme_for_pipe(&self) -> Theme {
        match self.name {
            ThemeName::Auto | ThemeName::Classic => Theme::Pipe,
            // `TERM` says little of a pipe, and eight colours would show nothing of a code theme.
            ThemeName::Code(_) if self.depth == Depth::Basic => {
                ThemeSettings { depth: Depth::Indexed, ..*self }.theme(None)
            }
            _ => self.theme(None),
        }
    }
}
