//! The Windows console's key records as the bytes that a terminal would send. It calls nothing of
//! Windows, so that it is tested everywhere.

const PROCESSED_INPUT: u32 = 0x1;
const LINE_INPUT: u32 = 0x2;
const ECHO_INPUT: u32 = 0x4;
const VIRTUAL_TERMINAL_INPUT: u32 = 0x200;

const ALT_PRESSED: u32 = 0x1 | 0x2;
const SHIFT_PRESSED: u32 = 0x10;
const TAB_KEY: u16 = 0x09;
const ALT_KEY: u16 = 0x12;

/// The input modes to try in turn. In the first the console sends sequences, and so can mark a paste.
pub fn raw_modes(found: u32) -> [u32; 2] {
    let raw = found & !(PROCESSED_INPUT | LINE_INPUT | ECHO_INPUT);
    [raw | VIRTUAL_TERMINAL_INPUT, raw & !VIRTUAL_TERMINAL_INPUT]
}

#[derive(Clone, Copy)]
pub struct KeyRecord {
    pub is_down: bool,
    pub repeats: u16,
    pub virtual_key: u16,
    /// The UTF-16 unit that the key types, or 0.
    pub unit: u16,
    pub modifiers: u32,
}

#[derive(Default)]
pub struct Translator {
    high_surrogate: Option<u16>,
}

impl Translator {
    pub fn push(&mut self, record: KeyRecord, out: &mut Vec<u8>) {
        // A character entered as Alt and digits comes with the release of Alt.
        if !record.is_down && record.virtual_key != ALT_KEY {
            return;
        }
        let mut buffer = [0; 4];
        let text = match record.unit {
            // With Num Lock off, those digits come as the keypad's arrows.
            0 if record.modifiers & ALT_PRESSED != 0 => "",
            0 => sequence_for(record.virtual_key),
            _ if record.virtual_key == TAB_KEY && record.modifiers & SHIFT_PRESSED != 0 => "\x1b[Z",
            unit => self.character(unit).map_or("", |c| c.encode_utf8(&mut buffer)),
        };
        out.extend(text.repeat(record.repeats.max(1).into()).bytes());
    }

    fn character(&mut self, unit: u16) -> Option<char> {
        let high = self.high_surrogate.take();
        if (0xd800..0xdc00).contains(&unit) {
            self.high_surrogate = Some(unit);
        }
        char::decode_utf16(high.into_iter().chain([unit])).find_map(Result::ok)
    }
}

/// For a console that sends no sequences itself.
fn sequence_for(virtual_key: u16) -> &'static str {
    match virtual_key {
        0x21 => "\x1b[5~",
        0x22 => "\x1b[6~",
        0x23 => "\x1b[F",
        0x24 => "\x1b[H",
        0x25 => "\x1b[D",
        0x26 => "\x1b[A",
        0x27 => "\x1b[C",
        0x28 => "\x1b[B",
        0x2d => "\x1b[2~",
        0x2e => "\x1b[3~",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each record is whether the key is down, its virtual key, its unit and its modifiers.
    fn typed(records: impl IntoIterator<Item = (bool, u16, u16, u32)>) -> String {
        let (mut translator, mut out) = (Translator::default(), Vec::new());
        for (is_down, virtual_key, unit, modifiers) in records {
            translator
                .push(KeyRecord { is_down, repeats: 1, virtual_key, unit, modifiers }, &mut out);
        }
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn a_key_counts_once_and_alt_gr_types_its_character() {
        let keys = [(0x51, 'q' as u16, 0), (0x38, '[' as u16, 0x9), (0x28, 0, 0), (0x09, 9, 0x10)];
        let records = keys
            .into_iter()
            .flat_map(|(key, unit, held)| [true, false].map(|is| (is, key, unit, held)));
        assert_eq!(typed(records), "q[\x1b[B\x1b[Z");
    }

    #[test]
    fn alt_and_digits_type_a_character_as_alt_is_released() {
        for digit in [0x62, 0x28] {
            let digits = [(true, ALT_KEY, 0, 0x2), (true, digit, 0, 0x2), (false, digit, 0, 0x2)];
            assert_eq!(typed(digits.into_iter().chain([(false, ALT_KEY, 0xe9, 0)])), "é");
        }
    }

    #[test]
    fn a_marked_paste_passes_with_its_surrogate_pairs() {
        let paste = "\x1b[200~q😀\x1b[201~";
        let records =
            paste.encode_utf16().flat_map(|unit| [(true, 0, unit, 0), (false, 0, unit, 0)]);
        assert_eq!(typed(records), paste);
        assert_eq!(typed([(true, 0, 0xd83d, 0), (true, 0, 0x61, 0), (true, 0, 0xde00, 0)]), "a");
    }

    #[test]
    fn raw_modes_keep_what_else_the_host_has_set() {
        assert_eq!(raw_modes(0x1f7), [0x3f0, 0x1f0]);
    }
}
