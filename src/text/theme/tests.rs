//! Holds every theme to its contrast, at every colour depth.

use super::palettes::Brightness;
use super::settings::{Depth, brightness_from_colorfgbg};
use super::*;
use crate::text::Layer;

const DARK_GROUNDS: [Rgb; 2] = [Rgb::BLACK, Rgb::from_hex(0x1e1e1e)];
const XTERM: [u32; 16] = [
    0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, 0x7f7f7f,
    0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];

fn theme(name: &str, depth: Depth, reported: Option<Rgb>) -> Theme {
    let name = name.parse().unwrap();
    ThemeSettings { name, depth, brightness: Brightness::Unknown }.theme(reported)
}

/// What xterm shows for a colour, read from its escape sequence. `None` for the default.
fn shown(color: Color) -> Option<Rgb> {
    let mut sgr = String::new();
    color.write_sgr(Layer::Underline, &mut sgr);
    match sgr.split(';').map(|n| n.parse().unwrap()).collect::<Vec<u8>>()[..] {
        [58, 5, index @ ..16] => Some(Rgb::from_hex(XTERM[usize::from(index)])),
        [58, 5, index] => Some(Rgb::from_index(index)),
        [58, 2, red, green, blue] => Some(Rgb([red, green, blue])),
        _ => None,
    }
}

/// Every role that letters can have, as it is and dimmed, on each background that doku gives it.
fn text_styles() -> impl Iterator<Item = (Role, Style)> {
    use Role::*;
    let is_text = |role: &Role| !matches!(role, Border | TitleRule | Fence | CodeShade | BarShade);
    ROLES.iter().copied().filter(is_text).flat_map(|role| {
        let text = Style::PLAIN.fg(Color::role(role as u8, Classic::Red));
        [Style::PLAIN, CODE_BLOCK, BAR, DIM].map(|ground| (role, ground.under(text)))
    })
}

#[track_caller]
fn assert_contrast(theme: &Theme, grounds: &[Rgb], least: f32, label: &str) {
    let mut colored = 0;
    for (role, style) in text_styles() {
        let style = theme.resolve(style);
        let Some(text) = shown(style.fg) else { continue };
        assert!(!style.has(Attribute::Dim), "{label}: {role:?} is dimmed");
        colored += 1;
        for &ground in grounds {
            let contrast = text.contrast(shown(style.bg).unwrap_or(ground));
            assert!(contrast >= least, "{label}: {role:?} has {contrast} on {ground:?}: {style:?}");
        }
    }
    assert!(colored > 20, "{label} has hardly any colour");
}

#[test]
fn contrast_is_wcags() {
    assert_eq!(Rgb::BLACK.contrast(Rgb::WHITE).round(), 21.0);
    assert_eq!(format!("{:.2}", Rgb::from_hex(0x767676).contrast(Rgb::WHITE)), "4.54");
}

#[test]
fn dark_and_light_are_legible() {
    for depth in [Depth::Rgb, Depth::Indexed] {
        assert_contrast(&theme("dark", depth, None), &DARK_GROUNDS, 4.5, "dark");
        assert_contrast(&theme("light", depth, None), &[Rgb::WHITE], 4.5, "light");
    }
    // xterm has no red that reaches 4.5:1 on dark grey.
    assert_contrast(&theme("dark", Depth::Basic, None), &DARK_GROUNDS, 4.1, "dark");
    assert_contrast(&theme("dark", Depth::Basic, None), &[Rgb::BLACK], 4.5, "dark");
    assert_contrast(&theme("light", Depth::Basic, None), &[Rgb::WHITE], 4.5, "light");
}

#[test]
fn auto_is_legible_on_the_background_that_is_reported() {
    for hex in [0x000000, 0x1e1e1e, 0x002b36, 0x300a24, 0x3f3f3f, 0xffffff, 0xfdf6e3, 0xd0d0d0] {
        for depth in [Depth::Rgb, Depth::Indexed] {
            let ground = Rgb::from_hex(hex);
            let theme = theme("auto", depth, Some(ground));
            assert!(theme.has_shades());
            assert_contrast(&theme, &[ground], 4.5, &format!("auto on {hex:x}"));
        }
    }
}

#[test]
fn middle_tones_are_fair_on_both() {
    let grounds = [DARK_GROUNDS[0], DARK_GROUNDS[1], Rgb::WHITE];
    for (depth, least) in [(Depth::Rgb, 4.0), (Depth::Indexed, 3.4), (Depth::Basic, 3.4)] {
        let theme = theme("auto", depth, None);
        assert!(!theme.has_shades());
        assert_contrast(&theme, &grounds, least, "auto");
    }
}

#[test]
fn code_themes_are_legible() {
    let mut checked = 0;
    for name in ThemeName::all() {
        let ThemeName::Code(code) = name else { continue };
        let Some(own) = code_themes::CodeTheme::load(code).background else { continue };
        let grounds =
            if own.is_dark() { [own, DARK_GROUNDS[0], DARK_GROUNDS[1]] } else { [Rgb::WHITE; 3] };
        for depth in [Depth::Rgb, Depth::Indexed] {
            assert_contrast(&theme(name.name(), depth, None), &grounds, 4.5, name.name());
        }
        checked += 1;
    }
    assert!(checked > 25);
}

#[test]
fn a_code_theme_has_its_own_colours() {
    let string = |name| theme(name, Depth::Rgb, None).resolve(Style::PLAIN.fg(STRING)).fg;
    assert_eq!(string("dracula"), Color::rgb(0xf1, 0xfa, 0x8c));
    assert_eq!(string("ansi"), Color::GREEN);
}

#[test]
fn dokys_code_is_legible_on_a_light_terminal() {
    let style = Style::PLAIN.fg(KEYWORD).bg(Color::BLACK);
    let resolved = theme("light", Depth::Rgb, None).resolve(style);
    assert_eq!(resolved.bg, Color::BLACK);
    assert!(shown(resolved.fg).unwrap().contrast(Rgb::BLACK) >= 4.5);
}

#[test]
fn no_theme_changes_a_documents_own_style() {
    let own = Style::PLAIN.fg(Color::BLUE).bg(Color::indexed(17)).with(Attribute::Dim);
    for name in ThemeName::all() {
        for style in [own, DIM, Style::PLAIN] {
            assert_eq!(theme(name.name(), Depth::Rgb, None).resolve(style), style);
        }
    }
}

#[test]
fn headings_differ_and_only_errors_are_red() {
    for name in ["dark", "light", "auto"] {
        for depth in [Depth::Rgb, Depth::Indexed] {
            let resolve = |color| theme(name, depth, None).resolve(Style::PLAIN.fg(color));
            let headings = HEADINGS.map(resolve);
            assert!((1..6).all(|level| !headings[..level].contains(&headings[level])));
            for &role in &ROLES[1..] {
                assert_ne!(resolve(Color::role(role as u8, Classic::Red)).fg, resolve(RED).fg);
            }
        }
    }
}

#[test]
fn a_bar_is_shaded_or_else_reversed() {
    let key = BAR.fg(KEY);
    assert_eq!(Theme::Classic.resolve(key), Style::PLAIN.with(Attribute::Reverse));
    let dark = theme("dark", Depth::Indexed, None);
    assert_eq!(dark.resolve(key), Style::PLAIN.fg(Color::indexed(75)).bg(Color::indexed(237)));
}

#[test]
fn names_are_read_loosely() {
    let name = |text: &str| text.parse::<ThemeName>().map(ThemeName::name);
    assert_eq!(name("solarized-dark"), Ok("Solarized (dark)"));
    assert!(ThemeName::all().all(|theme| theme.name().parse() == Ok(theme)));
    assert!(name("").is_err() && name("darkk").unwrap_err().contains("--list-themes"));
}

#[test]
fn the_environment_gives_depth_and_brightness() {
    let depth = |term: &str, colorterm: &str| {
        Depth::detect(|name| match name {
            "TERM" => term.into(),
            "COLORTERM" => colorterm.into(),
            _ => String::new(),
        })
    };
    assert_eq!(depth("xterm-256color", "truecolor"), Depth::Rgb);
    assert_eq!(depth("xterm-kitty", ""), Depth::Rgb);
    assert_eq!(depth("tmux-256color", ""), Depth::Indexed);
    assert_eq!(depth("xterm", ""), Depth::Basic);
    let read = ["15;0", "0;default;15", "0;7", "default;default", "7", ""];
    use Brightness::*;
    assert_eq!(
        read.map(brightness_from_colorfgbg),
        [Dark, Light, Light, Unknown, Unknown, Unknown]
    );
}

#[test]
fn reads_x11_colours() {
    assert_eq!(Rgb::from_x11("rgb:1e1e/1e1e/ffff"), Some(Rgb::from_hex(0x1e1eff)));
    assert_eq!(Rgb::from_x11("rgba:f/80/000/ffff"), Some(Rgb::from_hex(0xff8000)));
    assert!(["?", "rgb:1/2", "rgb://", "rgb:12345/0/0"].iter().all(|t| Rgb::from_x11(t).is_none()));
}
