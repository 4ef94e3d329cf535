//! doku's own palettes, and which of their colours each role has.

use super::{Rgb, Role};
use crate::text::Color;

/// Whether the terminal's background is dark or light, as far as is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brightness {
    Dark,
    Light,
    Unknown,
}

impl Brightness {
    pub fn from_background(background: Rgb) -> Brightness {
        if background.is_dark() { Brightness::Dark } else { Brightness::Light }
    }
}

/// One colour of a palette, for each colour depth.
#[derive(Clone, Copy)]
pub struct Swatch {
    pub rgb: Rgb,
    /// Its entry in the 256-colour palette. `None` stands for the nearest.
    pub index: Option<u8>,
    /// Its stand-in among the terminal's own colours, judged by xterm's.
    pub basic: Color,
}

const fn swatch(hex: u32, index: u8, basic: Color) -> Swatch {
    Swatch { rgb: Rgb::from_hex(hex), index: Some(index), basic }
}

/// The colours that are legible on one kind of background.
struct Swatches {
    red: Swatch,
    orange: Swatch,
    yellow: Swatch,
    green: Swatch,
    cyan: Swatch,
    blue: Swatch,
    purple: Swatch,
    gray: Swatch,
}

const BRIGHT_RED: Color = Color::basic(9);
const BRIGHT_BLUE: Color = Color::basic(12);
const BRIGHT_MAGENTA: Color = Color::basic(13);

const DARK: Swatches = Swatches {
    red: swatch(0xff7b86, 210, BRIGHT_RED),
    orange: swatch(0xf2b277, 215, Color::YELLOW),
    yellow: swatch(0xe8d06f, 221, Color::YELLOW),
    green: swatch(0x9ad68a, 114, Color::GREEN),
    cyan: swatch(0x62d3cf, 80, Color::CYAN),
    blue: swatch(0x7ab7ff, 75, Color::CYAN),
    purple: swatch(0xcfa3fa, 183, BRIGHT_MAGENTA),
    gray: swatch(0x9aa1ad, 248, Color::DEFAULT),
};

const LIGHT: Swatches = Swatches {
    red: swatch(0xc4182a, 124, Color::RED),
    orange: swatch(0x8f5200, 94, Color::MAGENTA),
    yellow: swatch(0x7d6200, 94, Color::MAGENTA),
    green: swatch(0x17722e, 22, Color::DEFAULT),
    cyan: swatch(0x006f7b, 23, Color::BLUE),
    blue: swatch(0x0a58cc, 26, Color::BLUE),
    purple: swatch(0x8133c9, 91, Color::MAGENTA),
    gray: swatch(0x5e6570, 241, Color::DEFAULT),
};

/// No colour has a contrast of 4.5:1 on both white and dark grey. These come as near as any can.
const MIDDLE: Swatches = Swatches {
    red: swatch(0xe1444c, 167, BRIGHT_RED),
    orange: swatch(0xbb6810, 130, Color::MAGENTA),
    yellow: swatch(0x9d7808, 100, Color::MAGENTA),
    green: swatch(0x308f38, 28, Color::DEFAULT),
    cyan: swatch(0x108b94, 30, BRIGHT_BLUE),
    blue: swatch(0x2f7de1, 32, BRIGHT_BLUE),
    purple: swatch(0xa45dd7, 134, Color::MAGENTA),
    gray: swatch(0x797e88, 244, Color::DEFAULT),
};

/// The colour of text in `role`. `None` for a role that has the terminal's own, or is a shade.
pub fn swatch_for(role: Role, brightness: Brightness) -> Option<Swatch> {
    use Role::*;
    let swatches = match brightness {
        Brightness::Dark => &DARK,
        Brightness::Light => &LIGHT,
        Brightness::Unknown => &MIDDLE,
    };
    Some(match role {
        Red => swatches.red,
        Constant | Heading4 => swatches.orange,
        Yellow => swatches.yellow,
        Green | String | Heading3 => swatches.green,
        Cyan | Escape | Type | Attribute | InlineCode => swatches.cyan,
        Blue | Key | Function | Tag | Heading2 | Header => swatches.blue,
        Magenta | Keyword | Storage | Heading1 | TitleRule => swatches.purple,
        Muted | Comment | Border | Fence | Heading6 => swatches.gray,
        Heading5 | CodeShade | BarShade => return None,
    })
}
