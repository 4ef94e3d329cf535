//! Colours as red, green and blue: their contrast, and the nearest of the 256-colour palette.

/// The least contrast of text with its background, as WCAG 2 asks.
pub const MIN_CONTRAST: f32 = 4.5;

/// An sRGB colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    pub const BLACK: Rgb = Rgb::from_hex(0x000000);
    pub const WHITE: Rgb = Rgb::from_hex(0xffffff);

    pub const fn from_hex(hex: u32) -> Rgb {
        let [_, red, green, blue] = hex.to_be_bytes();
        Rgb([red, green, blue])
    }

    /// An entry of the 256-colour palette, from 16 on. Each terminal has its own first 16.
    pub fn from_index(index: u8) -> Rgb {
        const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
        if index >= 232 {
            return Rgb([8 + 10 * (index - 232); 3]);
        }
        Rgb([36, 6, 1].map(|weight| LEVELS[usize::from((index - 16) / weight % 6)]))
    }

    /// Reads X11's `rgb:RRRR/GGGG/BBBB`, in which a value has one to four digits.
    pub fn from_x11(text: &str) -> Option<Rgb> {
        let mut values = text.strip_prefix("rgb:").or(text.strip_prefix("rgba:"))?.split('/');
        let mut next = || {
            let digits = values.next().filter(|digits| (1..=4).contains(&digits.len()))?;
            let most = (1 << (4 * digits.len())) - 1;
            Some((u32::from_str_radix(digits, 16).ok()? * 255 / most) as u8)
        };
        Some(Rgb([next()?, next()?, next()?]))
    }

    fn luminance(self) -> f32 {
        let [red, green, blue] = self.0.map(|value| {
            let value = f32::from(value) / 255.0;
            if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
        });
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }

    /// WCAG 2's ratio, from 1 to 21.
    pub fn contrast(self, other: Rgb) -> f32 {
        let ratio = (self.luminance() + 0.05) / (other.luminance() + 0.05);
        ratio.max(1.0 / ratio)
    }

    pub fn is_dark(self) -> bool {
        self.contrast(Rgb::WHITE) > self.contrast(Rgb::BLACK)
    }

    /// The colour that is `percent` of the way to `other`.
    pub fn mixed(self, other: Rgb, percent: u16) -> Rgb {
        let mix = |a: u8, b: u8| (u16::from(a) * (100 - percent) + u16::from(b) * percent) / 100;
        Rgb([0, 1, 2].map(|at| mix(self.0[at], other.0[at]) as u8))
    }

    /// The nearest entry of the 256-colour palette that `is_allowed`.
    pub fn nearest_index(self, is_allowed: impl Fn(Rgb) -> bool) -> Option<u8> {
        let mut nearest = None;
        let mut least = i32::MAX;
        for index in 16..=255 {
            let entry = Rgb::from_index(index);
            let [red, green, blue] =
                [0, 1, 2].map(|at| i32::from(self.0[at]) - i32::from(entry.0[at]));
            // A change of hue shows more than a change of lightness.
            let distance = (red + 2 * green + blue).pow(2) / 8
                + (red - green).pow(2)
                + (green - blue).pow(2)
                + (blue - red).pow(2);
            if distance < least && is_allowed(entry) {
                least = distance;
                nearest = Some(index);
            }
        }
        nearest
    }
}
