//! The help page, made from the tables of keys, commands and doky's names.

mod page;
mod topics;

use crate::format::{FormatId, Parser, doky, patterns};
use crate::open::Origin;
use crate::text::visible::one_line;
use crate::text::{Color, Style};
use crate::viewer::input::action::Action;
use crate::viewer::input::{Input, commands};
use crate::viewer::tabs::Tabs;
use crate::viewer::{Key, Keymap};
use page::{Group, Page};
use topics::{Keys, Topic};

/// The cells that the page's line numbers take.
const GUTTER: usize = 5;
/// Where an action has several keys, the page's start names one of these.
const BEST_KNOWN: [&str; 8] = ["Down", "Up", "Left", "Right", "Space", "b", "g", "G"];
const GROUP_TITLES: [&str; 5] =
    ["Scrolling", "Jumping", "Searching", "Display", "Files and the viewer"];

/// The index in [`GROUP_TITLES`] of an action's group.
fn group_of(action: Action) -> usize {
    use Action::*;
    match action {
        Scroll(..) | Pan(_) | Slide => 0,
        Start | End | Percent | Offset | Mark | GoToMark | Outline | Heading(_) | Select(_)
        | Back => 1,
        Search(_) | NextMatch | PreviousMatch | Highlight | ClearSearch | IgnoreCase
        | IgnoreAllCase | Filter | Cancel => 2,
        Pretty | NextWrap | Chop | LineNumbers | Patterns | CenterText | CenterFrame
        | NextBorderColor => 3,
        _ => 4,
    }
}

/// Each action that a viewer has, with the names of its keys.
struct KeyNames(Vec<(Action, Vec<String>)>);

impl KeyNames {
    fn new(input: &Input, may_touch_files: bool) -> KeyNames {
        let named = |keys: &[Key]| keys.iter().map(Key::to_string).collect::<Vec<_>>();
        let mut listing: Vec<_> =
            input.listing().into_iter().map(|(action, keys)| (action, named(&keys))).collect();
        let chords = input.keymap().chords().iter();
        for (keys, action) in chords.filter(|(keys, _)| !input.is_bound(keys[0])) {
            let name = named(keys).join(if matches!(keys[0], Key::Char(_)) { "" } else { " " });
            match listing.iter_mut().find(|(known, _)| known == action) {
                Some((_, names)) => names.push(name),
                None => listing.push((*action, vec![name])),
            }
        }
        listing.retain(|(action, _)| action.is_offered(may_touch_files));
        KeyNames(listing)
    }

    fn best_known(&self, action: Action) -> Option<&str> {
        let (_, names) = self.0.iter().find(|(known, _)| *known == action)?;
        let best = names.iter().find(|name| BEST_KNOWN.contains(&name.as_str()));
        best.or(names.first()).map(String::as_str)
    }

    /// A topic, without the entries that have no key in this viewer.
    fn group(&self, (title, entries): Topic) -> Group {
        let entry = |(keys, description): &(Keys, &str)| {
            let names: Vec<&str> = match keys {
                Keys::For(actions) => actions.iter().filter_map(|&a| self.best_known(a)).collect(),
                Keys::Typed(text) => vec![text],
            };
            (!names.is_empty()).then(|| (names.join("  "), description.to_string()))
        };
        Group { title, entries: entries.iter().filter_map(entry).collect() }
    }

    fn all_groups(&self, keymap: Keymap) -> [Group; 5] {
        let mut groups = GROUP_TITLES.map(|title| Group { title, entries: Vec::new() });
        for (action, names) in &self.0 {
            groups[group_of(*action)].entries.push((names.join(", "), action.description().into()));
        }
        let counted = match keymap {
            Keymap::Doku => ("number, then Enter", "go to that row as displayed, counting from 0"),
            Keymap::Less => ("number, then a key", "move that many rows or matches"),
        };
        let jumping = &mut groups[group_of(Action::Start)];
        jumping.entries.extend(owned([("number, then g", "go to that line"), counted]));
        groups
    }
}

fn owned<const N: usize>(entries: [(&str, &str); N]) -> Vec<(String, String)> {
    entries.map(|(keys, description)| (keys.into(), description.into())).into()
}

fn command_group(may_touch_files: bool) -> Group {
    let entries = commands::offered(may_touch_files).map(|command| {
        let (argument, description) = command.verb.description();
        let form = |length: usize| {
            command.words.iter().map(|word| word[length]).collect::<Vec<_>>().join(" ")
        };
        let short = if form(1) == form(0) { String::new() } else { format!(" (:{})", form(1)) };
        (format!(":{} {argument}", form(0)).trim_end().into(), format!("{description}{short}"))
    });
    Group { title: "Commands", entries: entries.collect() }
}

fn prompt_group() -> Group {
    let entries = owned([
        ("Left, Right, Home, End", "move the cursor"),
        ("Ctrl+W, Ctrl+U, Ctrl+K", "delete a word, to the start, or to the end"),
        ("Up, Down", "recall earlier entries"),
        ("Esc, Ctrl+C", "cancel, and go back to where you were"),
    ]);
    Group { title: "In a prompt", entries }
}

/// doky's names, each in the style that it gives.
fn doky_names() -> String {
    let mut names = String::new();
    for (name, instruction) in doky::ITEMS {
        let style = match instruction {
            doky::Instruction::Style(style) if name != "c.hidden" => style,
            _ => Style::PLAIN,
        };
        // A name must be legible whatever its colour, so a sample of that stands beside it.
        let has_color = (style.fg, style.bg) != (Color::DEFAULT, Color::DEFAULT);
        if has_color {
            names.extend([name, " "]);
        }
        style.write_change(Style::PLAIN, &mut names);
        names += if has_color { "■" } else { name };
        Style::PLAIN.write_change(style, &mut names);
        names += "  ";
    }
    names
}

/// The help page for the document in `tabs`, laid out for the terminal's present width.
pub fn origin(input: &Input, tabs: &Tabs, may_touch_files: bool) -> Origin {
    let options = tabs.options();
    let gutter = if options.line_numbers { GUTTER } else { 0 };
    let mut page = Page::new(options.geometry(tabs.size()).text_width.saturating_sub(gutter));
    let names = KeyNames::new(input, may_touch_files);

    page.add_note(input.keymap().summary());
    let bound =
        input.bound_keys().iter().map(|(key, text)| (key.to_string(), one_line(text).into()));
    page.add_groups(&[Group { title: "This program's keys", entries: bound.collect() }]);
    page.add_columns(&topics::BASICS.map(|topic| names.group(topic)));
    if let Some(parser) = tabs.document_parser() {
        page.add_groups(&[names.group(topics::for_document(parser))]);
    }

    let mut reference = Vec::from(names.all_groups(input.keymap()));
    reference.extend([command_group(may_touch_files), prompt_group()]);
    page.add_groups(&reference);
    page.add_groups(&[Group { title: "Patterns", entries: owned(patterns::SIGNS) }]);
    page.add_paragraph("Names in doky commands", doky_names().trim_end());
    Origin::from_text(
        "Help".into(),
        page.into_source().trim_end_matches('\n'),
        FormatId::HELP,
        Parser::new(FormatId::HELP),
    )
}
