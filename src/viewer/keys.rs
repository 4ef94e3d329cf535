//! The tables of keys. The help page is made from them.

use std::fmt;

use super::action::{Action, Distance};
use crate::document::Direction::{Backward, Forward};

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
    bind(&[PageDown, Right], Action::Scroll(Forward, Distance::Leap)),
    bind(&[PageUp, Left], Action::Scroll(Backward, Distance::Leap)),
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
    bind(&[Tab], Action::SwitchFile(Forward)),
    bind(&[BackTab], Action::SwitchFile(Backward)),
    bind(&[Char('f')], Action::Follow),
    bind(&[Char('t')], Action::Slide),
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

/// These come before doku's own, and case matters.
const LESS: &[Binding] = &[
    bind(&[Char('j'), Ctrl('n'), Ctrl('e')], Action::Scroll(Forward, Distance::Row)),
    bind(&[Char('k'), Ctrl('p'), Ctrl('y')], Action::Scroll(Backward, Distance::Row)),
    bind(&[Char('f'), Ctrl('f'), PageDown], Action::Scroll(Forward, Distance::Screen)),
    bind(&[Char('b'), Ctrl('b'), PageUp], Action::Scroll(Backward, Distance::Screen)),
    bind(&[Char('d'), Ctrl('d')], Action::Scroll(Forward, Distance::HalfScreen)),
    bind(&[Char('u'), Ctrl('u')], Action::Scroll(Backward, Distance::HalfScreen)),
    bind(&[Char('g')], Action::Start),
    bind(&[Char('G')], Action::End),
    bind(&[Right], Action::Pan(Forward)),
    bind(&[Left], Action::Pan(Backward)),
    bind(&[Char('N')], Action::PreviousMatch),
    bind(&[Char('F')], Action::Follow),
];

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

    fn overrides(self) -> &'static [Binding] {
        if self == Keymap::Less { LESS } else { &[] }
    }

    pub fn action(self, key: Key) -> Option<Action> {
        let find =
            |table: &[Binding], key| table.iter().find(|b| b.keys.contains(&key)).map(|b| b.action);
        let lower = if let Char(c) = key { Char(c.to_ascii_lowercase()) } else { key };
        find(self.overrides(), key).or_else(|| find(DOKU, lower))
    }

    /// Each action with the keys in force for it.
    pub fn listing(self) -> Vec<(Action, Vec<Key>)> {
        let mut listing: Vec<(Action, Vec<Key>)> = Vec::new();
        for binding in self.overrides().iter().chain(DOKU) {
            let keys = binding.keys.iter().filter(|&&key| self.action(key) == Some(binding.action));
            match listing.iter_mut().find(|(action, _)| *action == binding.action) {
                Some((_, known)) => known.extend(keys),
                None => listing.push((binding.action, keys.copied().collect())),
            }
        }
        listing.retain(|(_, keys)| !keys.is_empty());
        listing
    }
}
