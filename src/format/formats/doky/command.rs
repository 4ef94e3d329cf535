//! Commands: the comma-separated items between `@{` and `}@`, and the table of item names.

use std::ops::Range;

use crate::text::{Attribute, Color, Style, scan};

/// What a named item does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instruction {
    Reset,
    Style(Style),
    Header,
    Shrug,
    StartDate,
    Newline,
}

impl Instruction {
    /// The style after this instruction. `base` is the style that a reset returns to.
    #[inline]
    pub fn restyle(self, style: Style, base: Style) -> Style {
        match self {
            Instruction::Reset => base,
            Instruction::Style(change) => style.under(change),
            Instruction::Header => style.fg(Color::BLACK).bg(Color::BLUE),
            Instruction::Shrug | Instruction::StartDate | Instruction::Newline => style,
        }
    }
}

const fn attribute(attribute: Attribute) -> Instruction {
    Instruction::Style(Style::PLAIN.with(attribute))
}

const fn fg(color: Color) -> Instruction {
    Instruction::Style(Style::PLAIN.fg(color))
}

const fn bg(color: Color) -> Instruction {
    Instruction::Style(Style::PLAIN.bg(color))
}

/// Every item name, with its instruction.
pub const ITEMS: [(&str, Instruction); 28] = [
    ("c.reset", Instruction::Reset),
    ("c.bright", attribute(Attribute::Bold)),
    ("c.dim", attribute(Attribute::Dim)),
    ("c.underscore", attribute(Attribute::Underline)),
    ("c.blink", attribute(Attribute::Blink)),
    ("c.reverse", attribute(Attribute::Reverse)),
    ("c.hidden", attribute(Attribute::Hidden)),
    ("c.header", Instruction::Header),
    ("c.warning", Instruction::Style(Style::PLAIN.fg(Color::YELLOW).bg(Color::BLACK))),
    ("c.fg.black", fg(Color::BLACK)),
    ("c.fg.red", fg(Color::RED)),
    ("c.fg.green", fg(Color::GREEN)),
    ("c.fg.yellow", fg(Color::YELLOW)),
    ("c.fg.blue", fg(Color::BLUE)),
    ("c.fg.magenta", fg(Color::MAGENTA)),
    ("c.fg.cyan", fg(Color::CYAN)),
    ("c.fg.white", fg(Color::WHITE)),
    ("c.bg.black", bg(Color::BLACK)),
    ("c.bg.red", bg(Color::RED)),
    ("c.bg.green", bg(Color::GREEN)),
    ("c.bg.yellow", bg(Color::YELLOW)),
    ("c.bg.blue", bg(Color::BLUE)),
    ("c.bg.magenta", bg(Color::MAGENTA)),
    ("c.bg.cyan", bg(Color::CYAN)),
    ("c.bg.white", bg(Color::WHITE)),
    ("shrug", Instruction::Shrug),
    ("startdate", Instruction::StartDate),
    ("newline", Instruction::Newline),
];

pub const BEGIN_TABLE: &str = "begin-table";
pub const END_TABLE: &str = "end-table";

/// A name of up to 16 bytes as one number, so that a lookup is a hash and a comparison.
const fn key(name: &[u8]) -> u128 {
    let (mut padded, mut at) = ([0; 16], 0);
    while at < name.len() {
        padded[at] = name[at].to_ascii_lowercase();
        at += 1;
    }
    u128::from_le_bytes(padded)
}

const SLOT_COUNT: usize = 128;

const fn slot_of(key: u128) -> usize {
    (((key as u64) ^ (key >> 61) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 57) as usize
}

/// An open-addressed table of the items. A key of 0 marks an empty slot.
static SLOTS: [(u128, Instruction); SLOT_COUNT] = {
    let (mut slots, mut index) = ([(0, Instruction::Reset); SLOT_COUNT], 0);
    while index < ITEMS.len() {
        let key = key(ITEMS[index].0.as_bytes());
        let mut slot = slot_of(key);
        while slots[slot].0 != 0 {
            slot = (slot + 1) % SLOT_COUNT;
        }
        slots[slot] = (key, ITEMS[index].1);
        index += 1;
    }
    slots
};

#[inline]
fn instruction_with(wanted: u128) -> Option<Instruction> {
    let slots = (slot_of(wanted)..).map(|slot| &SLOTS[slot % SLOT_COUNT]);
    slots
        .take_while(|(key, _)| *key != 0)
        .find(|(key, _)| *key == wanted)
        .map(|(_, instruction)| *instruction)
}

/// The instruction named by the first `len` of `bytes`, in either case.
#[inline]
fn instruction_named(bytes: &[u8], len: usize) -> Option<Instruction> {
    if !(1..16).contains(&len) || bytes[len - 1] == 0 {
        return None;
    }
    let as_written =
        bytes.first_chunk().map(|padded| u128::from_le_bytes(*padded) & ((1 << (8 * len)) - 1));
    as_written.and_then(instruction_with).or_else(|| instruction_with(key(&bytes[..len])))
}

/// What other tools call some of the styles.
const SYNONYMS: [(&str, &str); 4] =
    [("bold", "bright"), ("underline", "underscore"), ("inverse", "reverse"), ("faint", "dim")];

/// The known name that `name` is most likely a typo of, and whether the two are really similar.
pub fn nearest_item(name: &str) -> (&'static str, bool) {
    let name: String = name.chars().take(40).flat_map(char::to_lowercase).collect();
    let name = SYNONYMS.iter().fold(name, |name, (theirs, ours)| name.replace(theirs, ours));
    let last_word = |name: &str| name.rsplit('.').next().unwrap_or_default().to_owned();
    // With the right last word, a wrong or missing prefix counts for little.
    let similarity = |known: &str| {
        let similarity = strsim::normalized_damerau_levenshtein;
        similarity(&name, known) + 2.0 * similarity(&last_word(&name), &last_word(known))
    };
    let names = ITEMS.iter().map(|(known, _)| *known).chain([BEGIN_TABLE, END_TABLE]);
    let nearest =
        names.min_by(|a, b| similarity(b).total_cmp(&similarity(a))).unwrap_or(ITEMS[0].0);
    (nearest, similarity(nearest) >= 1.5)
}

/// One item of a command. Its range is in the bytes that the command was parsed from.
#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Known(Instruction),
    Text(Range<usize>),
    Unknown(Range<usize>),
}

/// Parses the command whose `@{` is at `start` into `items`, and returns the offset after its `}@`.
/// Returns `None` if the command does not close on its line.
pub fn read(bytes: &[u8], start: usize, items: &mut Vec<Item>) -> Option<usize> {
    items.clear();
    let mut at = start + 2;
    loop {
        at = skip_blanks(bytes, at);
        let end = match bytes[at..] {
            [b'"', ..] => read_string(bytes, at, b"\"", items),
            [b'_', b'_', ..] => read_string(bytes, at, b"__", items),
            _ => None,
        };
        let end = end.or_else(|| read_name(bytes, at, items))?;
        if bytes[end] == b'}' {
            return Some(end + 2);
        }
        at = end + 1;
    }
}

fn skip_blanks(bytes: &[u8], at: usize) -> usize {
    at + bytes[at..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

fn ends_item(bytes: &[u8]) -> bool {
    matches!(bytes, [b',', ..] | [b'}', b'@', ..])
}

/// Parses a quoted item. It ends at the first quote that also ends the item, so it may hold others.
#[inline]
fn read_string(bytes: &[u8], start: usize, quote: &[u8], items: &mut Vec<Item>) -> Option<usize> {
    let from = start + quote.len();
    let mut at = from;
    loop {
        at += scan::find_any(&bytes[at..], &[quote[0], b'\n'])?;
        if bytes[at] == b'\n' {
            return None;
        }
        if bytes.get(at + quote.len() - 1) == Some(&quote[0]) {
            let end = skip_blanks(bytes, at + quote.len());
            if ends_item(&bytes[end..]) {
                items.push(Item::Text(from..at));
                return Some(end);
            }
        }
        at += 1;
    }
}

fn read_name(bytes: &[u8], start: usize, items: &mut Vec<Item>) -> Option<usize> {
    let mut end = start;
    loop {
        end += scan::find_any(&bytes[end..], b",}\n\"@")?;
        match bytes[end..] {
            [b',', ..] | [b'}', b'@', ..] => break,
            // A quote here was never closed. Showing the command as text loses none of it.
            [b'\n' | b'"', ..] | [b'@', b'{', ..] => return None,
            _ => end += 1,
        }
    }
    let name = bytes[start..end].trim_ascii_end();
    match instruction_named(&bytes[start..], name.len()) {
        Some(instruction) => items.push(Item::Known(instruction)),
        None if name.starts_with(b"__") => return None,
        None if name.is_empty() => {}
        None => items.push(Item::Unknown(start..start + name.len())),
    }
    Some(end)
}
