//! The writer of styled text as ANSI, with as few escape sequences as possible.

use std::ops::Range;

use super::theme::Theme;
use super::{Color, Style, StyledText};

/// How much of a style is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    Full,
    /// No colours, but bold, underline and reverse, which the viewer needs for highlights.
    Attributes,
    /// No escape sequences at all.
    Bare,
}

/// A buffer of ANSI output, which remembers the terminal's current style.
pub struct AnsiOut {
    pub out: String,
    theme: Theme,
    palette: Palette,
    current: Style,
    changes: ChangeCache,
}

/// The sequences of recent changes of style. Rows of a log or a table make the same few in turn.
#[derive(Default)]
struct ChangeCache {
    /// How many changes have been written in full.
    misses: usize,
    changes: Vec<Change>,
    /// The index after that of the last one used.
    next: usize,
}

/// One change of style, with its escape sequence.
struct Change {
    from: Style,
    wanted: Style,
    /// `wanted` in the theme's colours.
    to: Style,
    sequence: String,
}

impl ChangeCache {
    /// A single row, or text in many colours, is not worth the cache.
    const WORTHWHILE_MISSES: Range<usize> = 32..56;

    #[inline(always)]
    fn find(&mut self, from: Style, wanted: Style) -> Option<&Change> {
        let (before, after) = self.changes.split_at(self.next);
        let is_it = |change: &Change| change.wanted == wanted && change.from == from;
        let index = after
            .iter()
            .position(is_it)
            .map(|at| self.next + at)
            .or_else(|| before.iter().position(is_it))?;
        self.next = index + 1;
        Some(&self.changes[index])
    }

    fn add(&mut self, from: Style, wanted: Style, to: Style, sequence: &str) {
        self.misses += 1;
        if self.misses >= 2 * ChangeCache::WORTHWHILE_MISSES.end {
            self.changes.clear();
            self.next = 0;
        } else if ChangeCache::WORTHWHILE_MISSES.contains(&self.misses) && from.link | to.link == 0
        {
            self.changes.push(Change { from, wanted, to, sequence: sequence.into() });
        }
    }
}

impl AnsiOut {
    pub fn new(out: String, palette: Palette) -> AnsiOut {
        AnsiOut {
            out,
            theme: Theme::Classic,
            palette,
            current: Style::PLAIN,
            changes: ChangeCache::default(),
        }
    }

    pub fn with_theme(self, theme: &Theme) -> AnsiOut {
        AnsiOut { theme: theme.clone(), ..self }
    }

    /// Switches to `style`. `address` is the URL of its link, if it has one.
    #[inline(always)]
    pub fn set_style(&mut self, style: Style, address: Option<&str>) {
        if self.palette != Palette::Bare && style != self.current {
            self.change_style(style, address);
        }
    }

    #[inline]
    fn change_style(&mut self, style: Style, address: Option<&str>) {
        if let Some(change) = self.changes.find(self.current, style) {
            self.out.push_str(&change.sequence);
            self.current = change.to;
            return;
        }
        let (from, start) = (self.current, self.out.len());
        self.write_change(style, address);
        self.changes.add(from, style, self.current, &self.out[start..]);
    }

    fn write_change(&mut self, style: Style, address: Option<&str>) {
        let style = match self.palette {
            Palette::Full | Palette::Bare => self.theme.resolve(style),
            Palette::Attributes => {
                let style = Theme::Pipe.resolve(style);
                style.fg(Color::DEFAULT).bg(Color::DEFAULT).underlined_in(Color::DEFAULT)
            }
        };
        if style.link != self.current.link {
            self.out.extend(["\x1b]8;;", address.unwrap_or(""), "\x1b\\"]);
        }
        style.write_change(self.current, &mut self.out);
        self.current = style;
    }

    #[inline(always)]
    pub fn write(&mut self, text: &StyledText, range: Range<usize>) {
        if self.palette == Palette::Bare {
            return self.out.push_str(&text.as_str()[range]);
        }
        self.write_runs(text, range);
    }

    fn write_runs(&mut self, text: &StyledText, range: Range<usize>) {
        for (run, style) in text.runs(range) {
            self.set_style(style, text.address(style.link));
            self.out.push_str(run);
        }
    }

    /// Ends any style and link, so that what follows stands by itself.
    #[inline]
    pub fn reset(&mut self) {
        self.set_style(Style::PLAIN, None);
    }
}

#[test]
fn a_cached_change_is_the_one_that_would_be_written() {
    let styles = [Style::PLAIN, Style::PLAIN.fg(super::theme::GREEN), Style::PLAIN.bg(Color::RED)];
    let [mut cached, mut plain] = [(); 2].map(|()| AnsiOut::new(String::new(), Palette::Full));
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let style = rng.choice(styles).unwrap().linked(u16::from(rng.u8(..20) == 0));
        cached.change_style(style, Some("a"));
        plain.write_change(style, Some("a"));
    }
    assert!(!cached.changes.changes.is_empty());
    assert_eq!(cached.out, plain.out);
}
