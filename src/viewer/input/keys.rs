//! The tables of keys. The help page is made from them.

use std::fmt;

use super::action::{Action, Distance};
use crate::document::Case;
use crate::document::Direction::{Backward, Forward};

/// A key press, decoded from the terminal's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Ctrl(char),
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Home,
    End,
    Enter,
    Tab,
    BackTab,
    Backspace,
    Delete,
    Insert,
    Esc,
    Function(u8),
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Key::Char(' ') => out.write_str("Space"),
            Key::Char(c) => write!(out, "{c}"),
            Key::Ctrl(c) => write!(out, "Ctrl+{}", c.to_ascii_uppercase()),
            Key::PageUp => out.write_str("PgUp"),
            Key::PageDown => out.write_str("PgDn"),
            Key::BackTab => out.write_str("Shift+Tab"),
            Key::Function(number) => write!(out, "F{number}"),
            named => write!(out, "{named:?}"),
        }
    }
}

use Key::*;

/// A row of a key table: an action and its keys.
pub struct Binding {
    pub keys: &'static [Key],
    pub action: Action,
}

const fn bind(keys: &'static [Key], action: Action) -> Binding {
    Binding { keys, action }
}

/// Letters here work in either case.
const DOKU: &[Binding] = &[
    bind(&[Char('d'), Down, Enter], Action::Scroll(Forward, Distance::Row)),
    bind(&[Char('a'), Up], Action::Scroll(Backward, Distance::Row)),
    bind(&[PageDown, Right], Action::Scroll(Forward, Distance::ManyRows)),
    bind(&[PageUp, Left], Action::Scroll(Backward, Distance::ManyRows)),
    bind(&[Char(' ')], Action::Scroll(Forward, Distance::Screen)),
    bind(&[Char('s'), Home], Action::Start),
    bind(&[Char('e'), End], Action::End),
    bind(&[Char('>')], Action::Pan(Forward)),
    bind(&[Char('<')], Action::Pan(Backward)),
    bind(&[Char('/')], Action::Search(Forward)),
    bind(&[Char('?')], Action::Search(Backward)),
    bind(&[Char('n')], Action::NextMatch),
    bind(&[Char('b')], Action::PreviousMatch),
    bind(&[Char('&')], Action::Filter),
    bind(&[Esc], Action::Cancel),
    bind(&[Char('o')], Action::Outline),
    bind(&[Char(']')], Action::Heading(Forward)),
    bind(&[Char('[')], Action::Heading(Backward)),
    bind(&[Char('}')], Action::Select(Forward)),
    bind(&[Char('{')], Action::Select(Backward)),
    bind(&[Backspace], Action::Back),
    bind(&[Tab], Action::SwitchFile(Forward)),
    bind(&[BackTab], Action::SwitchFile(Backward)),
    bind(&[Char('f')], Action::Follow),
    bind(&[Char('t')], Action::Slide),
    bind(&[Char('x')], Action::Pretty),
    bind(&[Char('w')], Action::NextWrap),
    bind(&[Char('#')], Action::LineNumbers),
    bind(&[Char('p')], Action::Patterns),
    bind(&[Char('c')], Action::CenterText),
    bind(&[Char('l')], Action::CenterFrame),
    bind(&[Char('r')], Action::NextBorderColor),
    bind(&[Char(':')], Action::Command),
    bind(&[Char('h')], Action::Help),
    bind(&[Ctrl('l')], Action::Repaint),
    bind(&[Ctrl('z')], Action::Suspend),
    bind(&[Char('q')], Action::Quit),
    bind(&[Ctrl('c')], Action::Interrupt),
];

/// The keys that doku.js left free, with their meaning in less.
const FROM_LESS: &[Binding] = &[
    bind(&[Char('j')], Action::Scroll(Forward, Distance::Row)),
    bind(&[Char('k')], Action::Scroll(Backward, Distance::Row)),
    bind(&[Ctrl('f')], Action::Scroll(Forward, Distance::Screen)),
    bind(&[Ctrl('b')], Action::Scroll(Backward, Distance::Screen)),
    bind(&[Ctrl('d')], Action::Scroll(Forward, Distance::HalfScreen)),
    bind(&[Char('u'), Ctrl('u')], Action::Scroll(Backward, Distance::HalfScreen)),
    bind(&[Char('g')], Action::Start),
    bind(&[Char('G')], Action::End),
    bind(&[Char('%')], Action::Percent),
    bind(&[Char('m')], Action::Mark),
    bind(&[Char('\'')], Action::GoToMark),
    bind(&[Char('=')], Action::FileInfo),
    bind(&[Char('v')], Action::Edit),
];

/// These come before all others, and no letter stands for its other case.
const LESS: &[Binding] = &[
    bind(
        &[Char('j'), Char('e'), Char('J'), Ctrl('n'), Ctrl('e')],
        Action::Scroll(Forward, Distance::Row),
    ),
    bind(
        &[Char('k'), Char('y'), Char('K'), Char('Y'), Ctrl('p'), Ctrl('y'), Ctrl('k')],
        Action::Scroll(Backward, Distance::Row),
    ),
    bind(&[Char(' '), Char('f'), Ctrl('v'), PageDown], Action::Scroll(Forward, Distance::Screen)),
    bind(&[Char('b'), PageUp], Action::Scroll(Backward, Distance::Screen)),
    bind(&[Char('z')], Action::Scroll(Forward, Distance::Window)),
    bind(&[Char('w')], Action::Scroll(Backward, Distance::Window)),
    bind(&[Char('d')], Action::Scroll(Forward, Distance::HalfScreen)),
    bind(&[Char('g'), Char('<')], Action::Start),
    bind(&[Char('G'), Char('>')], Action::End),
    bind(&[Char('p')], Action::Percent),
    bind(&[Char('P')], Action::Offset),
    bind(&[Right], Action::Pan(Forward)),
    bind(&[Left], Action::Pan(Backward)),
    bind(&[Char('N')], Action::PreviousMatch),
    bind(&[Char('F')], Action::StartFollowing),
    bind(&[Ctrl('c')], Action::Stop),
    // less marks the bottom row with it, and so comes back to the same screen.
    bind(&[Char('M')], Action::Mark),
    bind(&[Ctrl('g')], Action::FileInfo),
    bind(&[Char('s')], Action::Write),
    bind(&[Char('r'), Ctrl('r')], Action::Repaint),
    bind(&[Char('R')], Action::Reload),
    bind(&[Char('h'), Char('H')], Action::Help),
    bind(&[Char('q'), Char('Q')], Action::Quit),
];

/// Keys of doku's that mean something else in less: a tag, and a shell command.
const LESS_ONLY: [Key; 2] = [Char('t'), Char('#')];

/// Two keys, one after the other.
const LESS_CHORDS: &[([Key; 2], Action)] = &[
    ([Char('-'), Char('S')], Action::Chop),
    ([Char('-'), Char('i')], Action::IgnoreCase),
    ([Char('-'), Char('I')], Action::IgnoreAllCase),
    ([Char('-'), Char('N')], Action::LineNumbers),
    ([Esc, Char('u')], Action::Highlight),
    ([Esc, Char('U')], Action::ClearSearch),
    ([Esc, Char('v')], Action::Scroll(Backward, Distance::Screen)),
    ([Esc, Char(')')], Action::Pan(Forward)),
    ([Esc, Char('(')], Action::Pan(Backward)),
    ([Char(':'), Char('n')], Action::NeighborFile(Forward)),
    ([Char(':'), Char('p')], Action::NeighborFile(Backward)),
    ([Char(':'), Char('q')], Action::Quit),
    ([Char(':'), Char('Q')], Action::Quit),
    ([Char('Z'), Char('Z')], Action::Quit),
    ([Ctrl('x'), Ctrl('x')], Action::GoToMark),
];

fn find(table: &[Binding], key: Key) -> Option<Action> {
    table.iter().find(|binding| binding.keys.contains(&key)).map(|binding| binding.action)
}

/// A set of key bindings: those of doku.js, or those of less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keymap {
    #[default]
    Doku,
    Less,
}

impl Keymap {
    pub const ALL: [Keymap; 2] = [Keymap::Doku, Keymap::Less];

    pub fn name(self) -> &'static str {
        match self {
            Keymap::Doku => "doku",
            Keymap::Less => "less",
        }
    }

    /// The help page's line on which keys are active.
    pub fn summary(self) -> &'static str {
        match self {
            Keymap::Doku => "doku's keys are active; --keys less gives less's",
            Keymap::Less => "less's keys are active; --keys doku gives doku's",
        }
    }

    fn overrides(self) -> &'static [Binding] {
        if self == Keymap::Less { LESS } else { &[] }
    }

    pub fn action(self, key: Key) -> Option<Action> {
        let shared = |key| find(FROM_LESS, key).or_else(|| find(DOKU, key));
        match (self, key) {
            (Keymap::Less, _) if LESS_ONLY.contains(&key) => None,
            (Keymap::Less, _) => find(LESS, key).or_else(|| shared(key)),
            (Keymap::Doku, Char(c)) => shared(key).or_else(|| shared(Char(c.to_ascii_lowercase()))),
            (Keymap::Doku, _) => shared(key),
        }
    }

    pub fn is_from_less(key: Key) -> bool {
        find(FROM_LESS, key).is_some()
    }

    pub fn chords(self) -> &'static [([Key; 2], Action)] {
        if self == Keymap::Less { LESS_CHORDS } else { &[] }
    }

    pub fn chord(self, first: Key, second: Key) -> Option<Action> {
        self.chords().iter().find(|(keys, _)| *keys == [first, second]).map(|(_, action)| *action)
    }

    pub fn starts_chord(self, key: Key) -> bool {
        self.chords().iter().any(|([first, _], _)| *first == key)
    }

    /// less minds case unless told not to, and even then in a pattern that has a capital.
    pub fn case(self, is_ignored: bool) -> Case {
        match (self, is_ignored) {
            (Keymap::Less, false) => Case::Exact,
            (Keymap::Less, true) | (Keymap::Doku, false) => Case::Smart,
            (Keymap::Doku, true) => Case::Ignored,
        }
    }

    /// Each action with the keys in force for it.
    pub fn listing(self) -> Vec<(Action, Vec<Key>)> {
        let mut listing: Vec<(Action, Vec<Key>)> = Vec::new();
        for binding in self.overrides().iter().chain(DOKU).chain(FROM_LESS) {
            let index = listing.iter().position(|(action, _)| *action == binding.action);
            let index = index.unwrap_or_else(|| {
                listing.push((binding.action, Vec::new()));
                listing.len() - 1
            });
            for &key in binding.keys {
                if self.action(key) == Some(binding.action) && !listing[index].1.contains(&key) {
                    listing[index].1.push(key);
                }
            }
        }
        listing.retain(|(_, keys)| !keys.is_empty());
        listing
    }
}
