//! Text in large letters, from FIGlet fonts.

use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use figlet_rs::{FIGlet, HeaderLine};

use super::image::open_regular_file;
use crate::text::visible::{defuse, one_line};

const MAX_TEXT_CHARS: usize = 2000;
const MAX_FONT_BYTES: usize = 4 << 20;
const MAX_LETTER_ROWS: i32 = 100;
const MAX_LETTER_COLUMNS: usize = 200;
/// Drawing a line takes time that grows with the square of its length.
const MAX_LINE_COLUMNS: usize = 500;
const MAX_LINE_CHARS: usize = 500;

type Loader = fn() -> Result<FIGlet, String>;

/// The first is the default. Their licence is in lib/typo/FONTS-LICENSE.
const BUNDLED: [(&str, Loader); 4] = [
    ("standard", FIGlet::standard),
    ("small", FIGlet::small),
    ("big", FIGlet::big),
    ("slant", FIGlet::slant),
];

/// Draws `text`, wrapped to `columns`, with no newline after the last row.
/// `style` is the name of a bundled font, the path of a font file, or empty for the default.
pub fn draw(text: &str, style: &str, columns: usize) -> Result<String, String> {
    static LOADED: [OnceLock<Result<FIGlet, String>>; BUNDLED.len()] =
        [const { OnceLock::new() }; BUNDLED.len()];

    if text.chars().nth(MAX_TEXT_CHARS).is_some() {
        return Err(format!("ascii draws at most {MAX_TEXT_CHARS} characters"));
    }
    match BUNDLED.iter().position(|(name, _)| *name == style || style.is_empty()) {
        Some(i) => draw_with(LOADED[i].get_or_init(BUNDLED[i].1).as_ref()?, text, columns),
        None => draw_with(&load(style)?, text, columns),
    }
}

fn load(path: &str) -> Result<FIGlet, String> {
    let mut bytes = Vec::new();
    let read = open_regular_file(Path::new(path))
        .and_then(|file| file.take(MAX_FONT_BYTES as u64 + 1).read_to_end(&mut bytes));
    match read {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let names = BUNDLED.map(|(name, _)| name).join(", ");
            Err(format!("is neither a file nor one of {names}"))
        }
        Err(error) => Err(format!("cannot be read: {error}")),
        Ok(length) if length > MAX_FONT_BYTES => {
            Err(format!("is over the limit of {} MiB", MAX_FONT_BYTES >> 20))
        }
        Ok(_) => parse_font(bytes).map_err(|cause| format!("is not a usable FIGlet font: {cause}")),
    }
    .map_err(|cause| format!("Font \"{path}\" {cause}"))
}

fn parse_font(bytes: Vec<u8>) -> Result<FIGlet, String> {
    // Older fonts are in Latin-1.
    let content = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect());
    let content = content.trim_start_matches('\u{feff}').trim_end();
    // The header's sixth character stands for a hard space, and the crate needs it to be ASCII.
    let content = match content.chars().nth(5) {
        Some(hardblank) if !hardblank.is_ascii() => &content.replace(hardblank, "\x7f"),
        _ => content,
    };

    // The crate trusts the header, and panics on some bad ones.
    let header = content.lines().next().unwrap_or_default();
    if !(header.starts_with("flf2") || header.starts_with("tlf2")) || !header.is_ascii() {
        return Err("it does not start with a FIGlet header".into());
    }
    let HeaderLine { height, comment_lines, .. } = HeaderLine::try_from(header)?;
    if !(1..=MAX_LETTER_ROWS).contains(&height) {
        return Err(format!("its letters must be 1 to {MAX_LETTER_ROWS} rows high"));
    }
    if !(0..MAX_FONT_BYTES as i32).contains(&comment_lines) {
        return Err("its count of comment lines is wrong".into());
    }
    let font = FIGlet::from_content(content)?;
    let mut rows = font.fonts.values().flat_map(|letter| &letter.characters);
    if rows.any(|row| row.chars().count() > MAX_LETTER_COLUMNS) {
        return Err(format!("its letters must be at most {MAX_LETTER_COLUMNS} columns wide"));
    }
    Ok(font)
}

fn draw_with(font: &FIGlet, text: &str, columns: usize) -> Result<String, String> {
    let mut rows = Vec::new();
    for line in text.replace('\t', " ").lines() {
        let line: Vec<char> = line.chars().collect();
        // The crate would leave such a letter out.
        if let Some(missing) = line.iter().find(|&&c| !font.fonts.contains_key(&c.into())) {
            let hint = if *missing == '\x1b' { "; apply styles after ascii" } else { "" };
            let shown = missing.to_string();
            return Err(format!("the font has no letter for \"{}\"{hint}", one_line(&shown)));
        }
        let mut rest = &line[..];
        loop {
            let (first, after) = rest.split_at(wrap_point(font, rest, columns));
            rows.extend(draw_line(font, first));
            rest = &after[after.iter().take_while(|&&c| c == ' ').count()..];
            if rest.is_empty() {
                break;
            }
        }
    }
    Ok(defuse(&rows.join("\n")).into_owned())
}

fn draw_line(font: &FIGlet, line: &[char]) -> Vec<String> {
    match font.convert(&String::from_iter(line)) {
        Some(figure) => figure.to_string().lines().map(String::from).collect(),
        None => vec![String::new(); font.header_line.height as usize],
    }
}

/// How many characters go on the first line: whole words if possible, and at least one.
fn wrap_point(font: &FIGlet, line: &[char], columns: usize) -> usize {
    let columns = columns.min(MAX_LINE_COLUMNS);
    let fits = |count: usize| {
        count <= line.len().min(MAX_LINE_CHARS)
            && draw_line(font, &line[..count]).iter().all(|row| row.chars().count() <= columns)
    };
    // Letters overlap, so only drawing tells a line's width. The step doubles, then halves.
    let (mut count, mut step) = (line.len().min(1), 1);
    while fits(count + step) {
        count += step;
        step *= 2;
    }
    while step > 1 {
        step /= 2;
        if fits(count + step) {
            count += step;
        }
    }
    if count == line.len() {
        return count;
    }
    (1..=count).rfind(|&i| line[i] == ' ').unwrap_or(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One row high, and each letter is itself in brackets.
    fn bracket_font() -> Vec<u8> {
        let letters: String = (' '..='~').map(|c| format!("[{c}]@\n")).collect();
        format!("flf2a$ 1 1 5 -1 0\n{letters}").into_bytes()
    }

    #[test]
    fn draws_as_figlet_does() {
        let rows = [" _   _ _ ", "| | | (_)", "| |_| | |", "|  _  | |", "|_| |_|_|", "         "];
        assert_eq!(draw("Hi", "", 80).unwrap(), rows.join("\n"));
    }

    #[test]
    fn wraps_at_spaces_and_then_anywhere() {
        let font = parse_font(bracket_font()).unwrap();
        let drawn =
            |text, columns| draw_with(&font, text, columns).unwrap().replace(['[', ']'], "");
        assert_eq!(drawn("ab cd efg", 15), "ab cd\nefg");
        assert_eq!(drawn("ab cdefghi", 15), "ab\ncdefg\nhi");
        assert_eq!(drawn("ab\n\nc", 0), "a\nb\n\nc");
        assert_eq!(drawn("", 80), "");
    }

    #[test]
    fn reads_a_latin_1_font() {
        let font = parse_font(b"flf2a\x81 1 1 5 -1 0\n\x81@\n\xa1\x81@\n".to_vec()).unwrap();
        assert_eq!(draw_with(&font, "! !", 80).unwrap(), "¡  ¡ ");
    }

    #[test]
    fn refuses_what_it_cannot_draw() {
        assert_eq!(draw("a世", "", 80).unwrap_err(), "the font has no letter for \"世\"");
        assert!(draw(&"a".repeat(2001), "", 80).unwrap_err().contains("at most 2000"));
        assert!(draw("a", "gothic", 80).unwrap_err().contains("standard, small, big, slant"));
    }

    #[test]
    fn refuses_bad_headers() {
        for header in [
            "",
            "hello",
            "flf2a$é 1 1 5 0 0",
            "flf2a$ 0 1 5 0 0",
            "flf2a$ -1 1 5 0 0",
            "flf2a$ 1 1 5 0 -2",
        ] {
            assert!(parse_font(format!("{header}\nx@\n").into_bytes()).is_err(), "{header}");
        }
    }

    #[test]
    fn a_damaged_font_draws_plain_text_or_fails() {
        let mut rng = fastrand::Rng::with_seed(5);
        let damage = b"-0129 \n@\x1b\xff";
        for _ in 0..2000 {
            let mut bytes = bracket_font();
            for _ in 0..3 {
                bytes[rng.usize(..50)] = damage[rng.usize(..damage.len())];
            }
            if let Ok(text) = parse_font(bytes).and_then(|font| draw_with(&font, "! \"#$ a", 9)) {
                assert!(!text.contains('\x1b'));
            }
        }
    }
}
