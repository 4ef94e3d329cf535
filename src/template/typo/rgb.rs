//! Any colour as the nearest of xterm's 256.

use std::sync::LazyLock;

use lab::Lab;

use super::paint::Paint;
use crate::text::Layer;

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// CIEDE2000 divides a difference in lightness by at most this, and its other terms only add.
const MAX_LIGHTNESS_WEIGHT: f32 = 1.75;

/// One colour of the palette.
pub struct Entry {
    pub index: u8,
    pub rgb: Rgb,
    lab: Lab,
}

/// The 247 distinct colours, each under its lowest index.
pub static PALETTE: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    (0..=255)
        .filter(|&index| (0..index).all(|lower| xterm_color(lower) != xterm_color(index)))
        .map(|index| (index, xterm_color(index)))
        .map(|(index, rgb)| Entry { index, rgb, lab: Lab::from_rgb(&rgb) })
        .collect()
});

fn xterm_color(index: u8) -> Rgb {
    let primaries = |level: u8| [0, 1, 2].map(|bit| (index >> bit & 1) * level);
    match index {
        7 => [192; 3],
        8 => [128; 3],
        0..=6 => primaries(128),
        9..=15 => primaries(255),
        16..=231 => [36, 6, 1].map(|stride| match (index - 16) / stride % 6 {
            0 => 0,
            step => 55 + 40 * step,
        }),
        232.. => [8 + 10 * (index - 232); 3],
    }
}

/// The index of the nearest colour by CIEDE2000.
pub fn nearest(rgb: Rgb) -> u8 {
    let lab = Lab::from_rgb(&rgb);
    let distance = |entry: &Entry| empfindung::cie00::diff(lab, entry.lab);
    // The formula is slow. Straight distance gives a good first guess, which rules most others out.
    let straight = |entry: &Entry| lab.squared_distance(&entry.lab).to_bits();
    let guess = PALETTE.iter().min_by_key(|entry| straight(entry)).unwrap_or(&PALETTE[0]);
    let mut best = (distance(guess), guess.index);
    for entry in PALETTE.iter() {
        if (lab.l - entry.lab.l).abs() < best.0 * MAX_LIGHTNESS_WEIGHT {
            let candidate = (distance(entry), entry.index);
            if candidate < best {
                best = candidate;
            }
        }
    }
    best.1
}

/// A fixed-size cache of the results of [`nearest`].
pub struct RecentColors(Vec<Option<(Rgb, u8)>>);

impl Default for RecentColors {
    fn default() -> RecentColors {
        RecentColors(vec![None; 4093])
    }
}

impl RecentColors {
    pub fn nearest(&mut self, rgb: Rgb) -> u8 {
        let slot = u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]]) as usize % self.0.len();
        match self.0[slot] {
            Some((known, index)) if known == rgb => index,
            _ => self.0[slot].insert((rgb, nearest(rgb))).1,
        }
    }

    /// What `rgb` or `bg.rgb` applies, if `hex` is a colour.
    pub fn paint(&mut self, hex: &str, layer: Layer) -> Option<Paint> {
        Some(Paint::Palette(layer, self.nearest(parse_hex(hex)?)))
    }
}

/// Reads `#rgb` or `#rrggbb`; the `#` is optional.
pub fn parse_hex(hex: &str) -> Option<Rgb> {
    let digits = hex.strip_prefix('#').unwrap_or(hex).chars().take(7);
    let digits: Vec<u8> = digits.map(|c| Some(c.to_digit(16)? as u8)).collect::<Option<_>>()?;
    match digits.len() {
        3 => Some([0, 1, 2].map(|i| digits[i] * 17)),
        6 => Some([0, 2, 4].map(|i| digits[i] * 16 + digits[i + 1])),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn palette_colours_are_their_own_nearest() {
        assert_eq!(PALETTE.len(), 247);
        for entry in PALETTE.iter() {
            assert_eq!(nearest(entry.rgb), entry.index);
        }
        assert_eq!(nearest([0xf2, 0x6d, 0x7d]), 204);
    }

    #[test]
    fn shortcuts_agree_with_a_full_search() {
        let mut rng = fastrand::Rng::with_seed(4);
        let mut recent = RecentColors::default();
        for _ in 0..3000 {
            let rgb = [rng.u8(..), rng.u8(..), rng.u8(..)];
            let lab = Lab::from_rgb(&rgb);
            let distances = PALETTE.iter().map(|e| (empfindung::cie00::diff(lab, e.lab), e.index));
            let wanted = distances.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1;
            assert_eq!([recent.nearest(rgb), recent.nearest(rgb)], [wanted; 2], "{rgb:?}");
        }
    }

    #[test]
    fn reads_three_or_six_hex_digits() {
        assert_eq!(parse_hex("#aB0"), Some([0xaa, 0xbb, 0]));
        assert_eq!(parse_hex("12eF90"), Some([0x12, 0xef, 0x90]));
        for bad in ["", "#12", "#zzz", "##123", "+12", "1234567", "ééé"] {
            assert_eq!(parse_hex(bad), None, "{bad}");
        }
    }
}
