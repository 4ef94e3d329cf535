//! A report drawn at one width: for each row its count, its label, a bar and its times or levels.

use super::report::{Report, Row};
use super::timeline::{Bucket, date_time};
use super::values::TimeSpan;
use crate::text::counts::with_commas;
use crate::text::visible::one_line;
use crate::text::zone::offset_seconds;
use crate::text::{Attribute, Style, StyledText, cells, theme};

const GAP: &str = "  ";
const MIN_BAR: usize = 8;
const MAX_BAR: usize = 40;
/// A time is left out if it would leave a label fewer cells than this.
const MIN_LABEL: usize = 24;
/// The labels' column is as wide as the widest of this many.
const MEASURED_VALUES: usize = 1000;
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
const HEADING: Style =
    Style::PLAIN.with(Attribute::Bold).with(Attribute::Underline).fg(theme::HEADER);
const EMPTY_LABEL: &str = "(empty)";
const MISSING_LABEL: &str = "(none)";

/// The widths of the columns of a histogram, or of the values.
#[derive(Clone, Copy)]
struct Columns {
    count: usize,
    label: usize,
    bar: usize,
    /// The width and the number of the columns after the bar.
    extra: usize,
    extras: usize,
    /// The count that fills a bar.
    greatest: u64,
}

impl Columns {
    /// Shares out `width`, given what the labels and the extra columns would like.
    fn new(width: usize, greatest: u64, label: usize, extra: usize, mut extras: usize) -> Columns {
        let count = with_commas(greatest).len().max("count".len());
        let room =
            |extras| width.saturating_sub(count + 2 * GAP.len() + extras * (extra + GAP.len()));
        while extras > 0 && room(extras) < label.min(MIN_LABEL) + MIN_BAR {
            extras -= 1;
        }
        let label = label.min(room(extras).saturating_sub(MIN_BAR).max(room(extras) / 2)).max(1);
        let bar = room(extras).saturating_sub(label).min(MAX_BAR);
        Columns { count, label, bar, extra, extras, greatest: greatest.max(1) }
    }

    fn row(
        &self,
        count: &str,
        label: &str,
        style: Style,
        bar: StyledText,
        extras: &[String],
    ) -> StyledText {
        let mut row = StyledText::default();
        let is_heading = style == HEADING;
        let figure_style = if is_heading { HEADING } else { Style::PLAIN };
        let pad = |row: &mut StyledText, cells: usize| row.push_repeated(" ", cells, Style::PLAIN);
        pad(&mut row, self.count.saturating_sub(count.len()));
        row.push(count, figure_style);
        row.push(GAP, Style::PLAIN);
        let label = shortened(label, self.label);
        row.push(&label, style);
        let extras = &extras[..extras.len().min(self.extras)];
        if !bar.is_empty() || !extras.is_empty() {
            pad(&mut row, self.label.saturating_sub(cells::width(&label)) + GAP.len());
            row.append(&bar, 0..bar.len());
        }
        let mut spare = self.bar.saturating_sub(bar.width());
        for extra in extras {
            pad(
                &mut row,
                std::mem::take(&mut spare) + GAP.len() + self.extra.saturating_sub(extra.len()),
            );
            row.push(extra, figure_style);
        }
        row
    }

    fn heading(&self, label: &str, extras: [&str; 2]) -> StyledText {
        self.row("count", label, HEADING, StyledText::default(), &extras.map(String::from))
    }

    /// The share of `parts` that `count` takes, rounded up so that any count shows.
    fn share(&self, count: u64, parts: usize) -> usize {
        (u128::from(count) * parts as u128).div_ceil(self.greatest.into()) as usize
    }

    fn bar(&self, count: u64) -> StyledText {
        let eighths = self.share(count, 8 * self.bar);
        let text = "█".repeat(eighths / 8) + EIGHTHS[eighths % 8];
        StyledText::new(&text, Style::PLAIN.fg(theme::CYAN))
    }

    /// Errors, warnings and the rest, in shades that can be told apart without colour.
    fn bar_by_level(&self, bucket: Bucket) -> StyledText {
        let errors = self.share(bucket.errors, self.bar);
        let warnings = self.share(bucket.warnings, self.bar).min(self.bar - errors);
        let others = self.share(bucket.count, self.bar).saturating_sub(errors + warnings);
        let mut bar = StyledText::default();
        bar.push_repeated("█", errors, Style::PLAIN.fg(theme::RED));
        bar.push_repeated("▓", warnings, Style::PLAIN.fg(theme::YELLOW));
        bar.push_repeated("░", others, Style::PLAIN.fg(theme::GREEN));
        bar
    }
}

/// `text` on one line, with an ellipsis for what does not fit `room` cells.
fn shortened(text: &str, room: usize) -> String {
    let text = one_line(text);
    if cells::fit(&text, room).bytes == text.len() {
        return text.into();
    }
    format!("{}…", &text[..cells::fit(&text, room - 1).bytes])
}

fn local_time(seconds: i64) -> String {
    date_time(seconds + i64::from(offset_seconds(seconds))).to_string()
}

/// Which part of `2026-03-14 09:26:53` tells the times of `span` apart.
fn telling_part(span: TimeSpan) -> std::ops::Range<usize> {
    let [first, last] = [span.first, span.last].map(local_time);
    let agree_in = |part: &str| first.get(..part.len()) == last.get(..part.len());
    let start = ["2026-03-14 ", "2026-"].into_iter().find(|part| agree_in(part)).unwrap_or("");
    if span.has_clock { start.len().."2026-03-14 09:26:53".len() } else { 0.."2026-03-14".len() }
}

/// Draws the rows of a report.
pub struct Chart<'a> {
    report: &'a Report,
    histogram: Columns,
    values: Columns,
    time_part: std::ops::Range<usize>,
    has_levels: bool,
}

impl Report {
    pub fn chart(&self, width: usize) -> Chart<'_> {
        let name = cells::width(&one_line(&self.name));
        let has_levels = self.timeline.as_ref().is_some_and(|timeline| timeline.has_levels);
        let times = self.timeline.iter().flat_map(|timeline| &timeline.bars);
        let bars = (times.map(|(label, bucket)| (bucket.count, label.len())))
            .chain(self.ranges.iter().map(|bin| (bin.count, bin.label().len())));
        let (greatest, label) = bars.fold((0, name), |(a, b), (c, d)| (a.max(c), b.max(d)));
        let extra = with_commas(greatest).len().max("warnings".len());
        let histogram = Columns::new(width, greatest, label, extra, if has_levels { 2 } else { 0 });

        let labels = self.values.iter().take(MEASURED_VALUES).map(|(key, value)| {
            cells::fit(&one_line(value.pattern.as_ref().unwrap_or(key)), width).cells
        });
        let label = labels.fold(name.max(EMPTY_LABEL.len()), usize::max);
        let greatest = self.values.first().map_or(0, |(_, value)| value.count).max(self.missing);
        let time_part = self.times.map_or(0..0, telling_part);
        let extras = if time_part.is_empty() { 0 } else { 2 };
        let values = Columns::new(width, greatest, label, time_part.len(), extras);
        Chart { report: self, histogram, values, time_part, has_levels }
    }
}

impl Chart<'_> {
    /// The lines above the rows. They say the part of the date that the rows leave out.
    pub fn summary(&self) -> Vec<StyledText> {
        let mut lines = self.report.summary.clone();
        if let Some(span) = self.report.times
            && self.time_part.start > 0
        {
            let date = &local_time(span.first)[..self.time_part.start - 1];
            lines[0] += &format!(", {} {date}", if date.contains('-') { "on" } else { "in" });
        }
        let bold = Style::PLAIN.with(Attribute::Bold);
        lines.iter().map(|line| StyledText::new(line, bold)).collect()
    }

    pub fn row(&self, index: usize) -> Option<StyledText> {
        let Chart { report, histogram, values, .. } = self;
        let counted = |columns: &Columns, count, label: &str, style, extras: &[String]| {
            columns.row(&with_commas(count), label, style, columns.bar(count), extras)
        };
        Some(match report.row(index)? {
            Row::Blank => StyledText::default(),
            Row::TimeHeading | Row::RangeHeading => {
                histogram.heading(&report.name, ["errors", "warnings"])
            }
            Row::Time(label, bucket) if self.has_levels => {
                let [count, levels @ ..] =
                    [bucket.count, bucket.errors, bucket.warnings].map(with_commas);
                histogram.row(&count, label, Style::PLAIN, histogram.bar_by_level(bucket), &levels)
            }
            Row::Time(label, bucket) => counted(histogram, bucket.count, label, Style::PLAIN, &[]),
            Row::Range(bin) => counted(histogram, bin.count, &bin.label(), Style::PLAIN, &[]),
            Row::ValueHeading => values.heading(&report.name, ["first", "last"]),
            Row::Value(key, value) => {
                let seconds = value.times.iter().flat_map(|span| [span.first, span.last]);
                let shown = |at| local_time(at).get(self.time_part.clone()).map(String::from);
                let times: Vec<String> = seconds.filter_map(shown).collect();
                match value.pattern.as_deref().unwrap_or(key) {
                    "" => counted(values, value.count, EMPTY_LABEL, theme::MUTED, &times),
                    label => counted(values, value.count, label, Style::PLAIN, &times),
                }
            }
            Row::Missing => counted(values, report.missing, MISSING_LABEL, theme::MUTED, &[]),
        })
    }
}
