//! Reading a key from its name, for the keys that a host program binds.

use super::keys::Key;

const NAMED_KEYS: [Key; 16] = [
    Key::Char(' '),
    Key::Up,
    Key::Down,
    Key::Left,
    Key::Right,
    Key::PageUp,
    Key::PageDown,
    Key::Home,
    Key::End,
    Key::Enter,
    Key::Tab,
    Key::BackTab,
    Key::Backspace,
    Key::Delete,
    Key::Insert,
    Key::Esc,
];

impl Key {
    /// Takes one character, or the name that the help page shows, in any case.
    pub fn parse(name: &str) -> Result<Key, String> {
        let mut characters = name.chars();
        if let (Some(only), None) = (characters.next(), characters.next())
            && !only.is_control()
        {
            return Ok(Key::Char(only));
        }
        let functions = (1..=12).map(Key::Function);
        let mut keys = NAMED_KEYS.into_iter().chain(functions).chain(('a'..='z').map(Key::Ctrl));
        match keys.find(|key| key.to_string().eq_ignore_ascii_case(name)) {
            Some(Key::Ctrl('h' | 'i' | 'j' | 'm')) => Err(format!(
                "a terminal sends {name} as Backspace, Tab or Enter; bind that instead"
            )),
            Some(key) => Ok(key),
            None => {
                let names = NAMED_KEYS.map(|key| key.to_string()).join(", ");
                Err(format!(
                    "unknown key {name:?}; use one character, Ctrl+A to Ctrl+Z, F1 to F12, {names}"
                ))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_ignore_case_and_characters_do_not() {
        assert_eq!(Key::parse("X"), Ok(Key::Char('X')));
        assert_eq!(Key::parse("ctrl+R"), Ok(Key::Ctrl('r')));
        assert_eq!(Key::parse("f5"), Ok(Key::Function(5)));
        for key in NAMED_KEYS {
            assert_eq!(Key::parse(&key.to_string()), Ok(key));
        }
        for name in ["", "xy", "\n", "Ctrl+I", "F13", "Alt+x"] {
            assert!(Key::parse(name).is_err(), "{name:?}");
        }
    }
}
