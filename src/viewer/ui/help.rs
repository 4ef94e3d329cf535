//! The help page: a doky document made from the tables of keys, commands and doky's names.

use std::fmt::Write;

use crate::format::{FormatId, Parser, doky, escape, patterns};
use crate::open::Origin;
use crate::text::visible::one_line;
use crate::viewer::input::action::Action;
use crate::viewer::input::{Input, commands};
use crate::viewer::{Key, Keymap, Refresh, Tab};

/// A longer list of keys goes on in the next row.
const KEYS_WIDTH: usize = 20;

/// Actions are listed by this, so that those of a kind stand together.
fn rank(action: Action) -> u8 {
    use Action::*;
    match action {
        Scroll(..) => 0,
        Pan(_) => 1,
        Start | End | Percent | Offset | Mark | GoToMark | Outline | Heading(_) => 2,
        Search(_) => 3,
        NextMatch => 4,
        PreviousMatch | Highlight | ClearSearch | IgnoreCase | Filter | Cancel | Stop => 5,
        Command | Help | Repaint | Suspend | Quit | Interrupt => 7,
        _ => 6,
    }
}

/// The names as rows of the page, with the description beside the first.
fn key_rows(names: Vec<String>, description: &str) -> Vec<(String, &str)> {
    let mut rows: Vec<(String, &str)> = Vec::new();
    for name in names {
        match rows.last_mut() {
            Some((row, _)) if row.len() + name.len() + 2 <= KEYS_WIDTH => {
                *row += &format!(", {name}")
            }
            Some(_) => rows.push((format!("  {name}"), "")),
            None => rows.push((name, description)),
        }
    }
    rows
}

/// The help page, for [`crate::viewer::tabs::Tabs::open_help`].
pub fn tab(input: &Input, may_touch_files: bool) -> Tab {
    let parser = Parser::new(FormatId::DOKY);
    Tab::new(
        Origin::from_text("Help".into(), &page(input, may_touch_files), FormatId::DOKY, parser),
        Refresh::default(),
        None,
    )
}

fn page(input: &Input, may_touch_files: bool) -> String {
    let keymap = input.keymap();
    let named = |keys: Vec<Key>| keys.iter().map(Key::to_string).collect::<Vec<_>>();
    let mut listing: Vec<_> =
        input.listing().into_iter().map(|(action, keys)| (action, named(keys))).collect();
    for (keys, action) in keymap.chords().iter().filter(|(keys, _)| !input.is_bound(keys[0])) {
        let name = named(keys.into()).join(if matches!(keys[0], Key::Char(_)) { "" } else { " " });
        match listing.iter_mut().find(|(known, _)| known == action) {
            Some((_, names)) => names.push(name),
            None => listing.push((*action, vec![name])),
        }
    }
    listing.sort_by_key(|(action, _)| rank(*action));
    let offered = listing.into_iter().filter(|(action, _)| action.is_offered(may_touch_files));
    let mut keys: Vec<(String, &str)> =
        offered.flat_map(|(action, names)| key_rows(names, action.description())).collect();
    keys.push(("number, then g".into(), "go to that line"));
    keys.push(match keymap {
        Keymap::Doku => {
            ("number, then Enter".into(), "go to that row as displayed, counting from 0")
        }
        Keymap::Less => ("number, then a key".into(), "move that many rows or matches"),
    });
    let commands = commands::offered(may_touch_files).map(|command| {
        let (argument, description) = command.verb.description();
        let form = |length: usize| {
            command.words.iter().map(|word| word[length]).collect::<Vec<_>>().join(" ")
        };
        let short = if form(1) == form(0) { String::new() } else { format!(", :{}", form(1)) };
        (format!(":{}{short} {argument}", form(0)), description)
    });
    let prompts = [
        ("Left, Right, Home, End", "move the cursor"),
        ("Ctrl+W, Ctrl+U, Ctrl+K", "delete a word, to the start, or to the end"),
        ("Up, Down", "recall earlier entries"),
        ("Esc, Ctrl+C", "cancel, and go back to where you were"),
    ];

    let mut page = format!("{}\n\n", keymap.summary());
    if !input.bound_keys().is_empty() {
        let describe = |text| escape::quote_for_doky(&one_line(text)).to_string();
        let bound: Vec<_> =
            input.bound_keys().iter().map(|(key, text)| (key, describe(text))).collect();
        let entries = bound.iter().map(|(key, text)| (key.to_string(), text.as_str()));
        section(&mut page, "This program's keys", entries.collect());
    }
    section(&mut page, "Keys", keys);
    section(&mut page, "Commands", commands.collect());
    section(&mut page, "In a prompt", prompts.map(|(keys, effect)| (keys.into(), effect)).into());
    section(&mut page, "Patterns", patterns::SIGNS.map(|(from, to)| (from.into(), to)).into());
    page.push_str("@{c.header}@ Names in doky commands @{c.reset}@\n\n");
    for (name, instruction) in doky::ITEMS {
        let is_shown = matches!(instruction, doky::Instruction::Style(_)) && name != "c.hidden";
        let _ = write!(page, "@{{{}, \"{name}\", c.reset}}@ ", if is_shown { name } else { "" });
    }
    page
}

fn section(page: &mut String, title: &str, entries: Vec<(String, &str)>) {
    let width = entries.iter().map(|(name, _)| name.trim_end().len()).max().unwrap_or(0);
    let _ = writeln!(page, "@{{c.header}}@ {title} @{{c.reset}}@\n");
    for (name, description) in entries {
        let name = escape::quote_for_doky(&format!("{:width$}", name.trim_end()));
        let _ = writeln!(page, "@{{c.bright}}@{name}@{{c.reset}}@  {description}");
    }
    page.push('\n');
}
