//! The start of the help page: what a newcomer needs, and the keys for each kind of document.

use crate::document::Direction::{Backward, Forward};
use crate::format::{FormatId, Parser};
use crate::viewer::input::action::Action::{self, *};
use crate::viewer::input::action::Distance::{Row, Screen};
use Keys::{For, Typed};

/// What stands in the key column.
pub enum Keys {
    /// One key for each of these actions that has any.
    For(&'static [Action]),
    Typed(&'static str),
}

/// A heading, and the entries under it.
pub type Topic = (&'static str, &'static [(Keys, &'static str)]);

const HEADINGS: Keys = For(&[Heading(Forward), Heading(Backward)]);

/// Shown in two columns, and so worded to fit 80 cells.
pub const BASICS: [Topic; 4] = [
    (
        "Move",
        &[
            (For(&[Scroll(Forward, Row), Scroll(Backward, Row)]), "one row"),
            (For(&[Scroll(Forward, Screen), Scroll(Backward, Screen)]), "one screen"),
            (For(&[Start, End]), "start, end"),
            (For(&[Pan(Backward), Pan(Forward)]), "left, right"),
        ],
    ),
    (
        "Find",
        &[
            (For(&[Search(Forward), Search(Backward)]), "search forward, backward"),
            (For(&[NextMatch, PreviousMatch]), "next, previous match"),
            (For(&[Filter]), "show only matching lines"),
            (For(&[Outline]), "open the outline"),
        ],
    ),
    (
        "View",
        &[
            (For(&[NextWrap, Chop]), "wrap long lines"),
            (For(&[LineNumbers]), "line numbers"),
            (For(&[Follow, StartFollowing]), "follow, like tail -f"),
            (For(&[SwitchFile(Forward)]), "next file"),
        ],
    ),
    (
        "General",
        &[
            (For(&[Command]), "type a command"),
            (For(&[Cancel]), "cancel"),
            (For(&[Help]), "close this help"),
            (For(&[Quit]), "quit"),
        ],
    ),
];

const MARKDOWN: Topic = (
    "In Markdown",
    &[
        (HEADINGS, "go to the next or previous heading"),
        (
            For(&[Select(Forward), Select(Backward)]),
            "select the next or previous link or code block",
        ),
        (Typed("Enter"), "open the link, or copy the code"),
        (For(&[Back]), "go back after following a link"),
        (For(&[Pretty]), "show the source"),
    ],
);

const LOG: Topic = (
    "In a log",
    &[
        (HEADINGS, "go to the next or previous error"),
        (Typed(":where level>=warn"), "show only the records that match"),
        (Typed(":at 09:30"), "go to a time"),
        (Typed(":count msg"), "count a field's values; :count time draws a histogram"),
        (Typed(":hide pid"), "hide a field"),
        (For(&[Pretty]), "show the source"),
    ],
);

const TABLE: Topic = (
    "In a table",
    &[
        (Typed("Enter"), "show the cursor's record whole"),
        (For(&[Outline]), "list the columns"),
        (Typed(":sort COLUMN [desc]"), "sort by a column"),
        (Typed(":where price>100"), "show only the records that match"),
        (Typed(":count COLUMN"), "count a column's values"),
        (Typed(":hide COLUMN"), "hide a column"),
        (Typed(":copy"), "copy the cursor's record"),
    ],
);

const JSON: Topic = (
    "In JSON",
    &[
        (Typed("Enter"), "fold or unfold the value, or show a string as text"),
        (HEADINGS, "go to the next or previous sibling"),
        (Typed(":depth 1"), "fold everything below a level"),
        (Typed(":path .items[0]"), "go to a path"),
        (Typed(":copy"), "copy the cursor's value"),
        (For(&[Pretty]), "show the source"),
    ],
);

const DOKY: Topic = (
    "In doky",
    &[
        (HEADINGS, "go to the next or previous heading"),
        (For(&[Patterns]), "draw arrows and rules"),
        (For(&[NextBorderColor]), "change the border colour"),
        (For(&[CenterText, CenterFrame]), "centre the text, or the frame"),
    ],
);

const TEXT: Topic = (
    "In text and code",
    &[
        (HEADINGS, "go to the next or previous section, file or commit"),
        (Typed(":line 42"), "go to a line"),
        (For(&[Edit]), "open the file in your editor"),
        (Typed(":copy"), "copy the screen"),
    ],
);

/// The keys for the document that `parser` reads.
pub fn for_document(parser: &Parser) -> Topic {
    if parser.is_table() {
        TABLE
    } else if parser.has_paths() {
        JSON
    } else if parser.has_records() {
        LOG
    } else if parser.format.info().is_reflowed {
        MARKDOWN
    } else if parser.format == FormatId::DOKY {
        DOKY
    } else {
        TEXT
    }
}

#[test]
fn every_command_that_is_named_exists() {
    let entries = [MARKDOWN, LOG, TABLE, JSON, DOKY, TEXT].into_iter().flat_map(|topic| topic.1);
    for (keys, _) in entries {
        if let Typed(typed) = keys
            && let Some(line) = typed.strip_prefix(':')
        {
            assert_eq!(crate::viewer::input::commands::parse(line, true).err(), None);
        }
    }
}
