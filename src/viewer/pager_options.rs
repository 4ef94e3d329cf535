//! The options of less that change how the viewer moves and when it quits.

/// A number of rows or columns, as less's `-j`, `-z` and `-#` take it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    /// A negative number counts back from the screen's size.
    Cells(i32),
    /// A part of the screen, below 1.
    Fraction(f64),
}

impl Extent {
    pub fn parse(text: &str) -> Option<Extent> {
        if text.starts_with('.') || text.starts_with("0.") {
            let fraction = text.parse().ok()?;
            (fraction < 1.0).then_some(Extent::Fraction(fraction))
        } else {
            text.parse().ok().map(Extent::Cells)
        }
    }

    /// The number of cells on a screen that has `whole` of them. `None` if that leaves none.
    pub fn cells(self, whole: usize) -> Option<usize> {
        let cells = match self {
            Extent::Cells(cells @ 0..) => cells as usize,
            Extent::Cells(cells) => whole.saturating_add_signed(cells as isize),
            Extent::Fraction(fraction) => (whole as f64 * fraction).round() as usize,
        };
        (cells > 0).then_some(cells)
    }
}

/// What Ctrl+C does with less's keys.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum OnInterrupt {
    /// It only stops what the user is waiting for.
    #[default]
    Stay,
    /// With nothing else to stop, it quits and stops a program that is still writing the input.
    QuitIfProducing,
    /// `-K`
    Quit,
}

/// Whether the end of the last file ends the viewer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum QuitAtEnd {
    #[default]
    Never,
    /// `-e`: on an attempt to scroll past it.
    OnScroll,
    /// `-E`: as soon as it is on screen.
    AtOnce,
}

/// The options of less that doku has no flag of its own for.
#[derive(Clone, Copy, Debug, Default)]
pub struct PagerOptions {
    pub on_interrupt: OnInterrupt,
    pub quit_at_end: QuitAtEnd,
    /// `-I`: ignoring case holds even for a pattern that has capitals.
    pub ignores_capitals: bool,
    /// `--wordwrap`: piped text is wrapped by word, as files are.
    pub wraps_words: bool,
    /// `-j`: the row of the screen, from 1, that a match or a line is put on.
    pub jump_target: Option<Extent>,
    /// `-z`: how far Space scrolls.
    pub window: Option<Extent>,
    /// `-#`: how far Left and Right scroll.
    pub shift: Option<Extent>,
    /// `--header`: how many cells at the start of each line do not scroll sideways.
    pub header_columns: usize,
}

impl PagerOptions {
    /// How many of the `height` rows that scroll lie above the target of a jump.
    pub fn rows_above_target(&self, height: usize) -> usize {
        // less counts the status line as a row of the screen.
        let row = self.jump_target.and_then(|target| target.cells(height + 1));
        row.unwrap_or(1).min(height).saturating_sub(1)
    }
}
