//! Tells logs from other JSON and other text.

use super::object::JsonObject;
use super::roles::{Headline, Roles};
use super::text::learn::{self, Evidence};
use crate::format::model::chunk;
use crate::format::record::role::LogKeys;
use crate::format::record::time::Calendar;
use crate::format::{FormatState, ParseOptions, Sample};
use crate::text::scan;

/// A logger's record this near the start makes a log, whatever follows.
const BANNER_LINES: usize = 5;

/// Counts of the kinds of line at the start of a document, from which a log is detected.
#[derive(Default)]
pub struct LineCounts {
    /// The lines that are not blank.
    lines: usize,
    pub records: usize,
    /// The records that have a logger's keys.
    logged: usize,
    /// The other records that are all of their lines.
    bare: usize,
    pub starts_with_record: bool,
    /// Whether the second line is a record that is no part of the first.
    follows_a_cut: bool,
    pub has_level: bool,
    is_logged_early: bool,
}

impl LineCounts {
    pub fn new(head: &[u8], keys: &LogKeys) -> LineCounts {
        let text = chunk::decode(head);
        let mut counts = LineCounts::default();
        let mut record = JsonObject::default();
        let calendar = Calendar::default();
        let mut starts_a_value = false;
        for line in scan::lines(&text).filter(|line| !line.trim().is_empty()) {
            if record.read(line) {
                let roles = Roles::new(&record, keys);
                let headline = Headline::new(&record, roles, &calendar);
                let is_logged = headline.has_level() || headline.time.is_some();
                counts.has_level |= headline.has_level();
                counts.records += 1;
                counts.logged += usize::from(is_logged);
                counts.is_logged_early |= is_logged && counts.lines < BANNER_LINES;
                counts.bare += usize::from(!is_logged && record.prefix.is_empty());
                counts.starts_with_record |= counts.lines == 0 && record.prefix.is_empty();
                counts.follows_a_cut |=
                    counts.lines == 1 && !starts_a_value && record.prefix.is_empty();
            }
            starts_a_value = line.trim_end().ends_with('[');
            counts.lines += 1;
        }
        counts
    }

    /// Whether records follow a first line that is not one, as when a file was cut in two there.
    pub fn start_with_a_cut_record(&self) -> bool {
        self.follows_a_cut && self.records * 2 >= self.lines
    }

    /// A banner or a crash may outnumber the records, but a manual that quotes one is no log.
    pub fn suggest_a_log(&self) -> bool {
        self.is_logged_early
            || self.logged > 0 && self.logged * 20 >= self.lines
            || self.bare > 1 && self.bare * 2 >= self.lines
    }
}

/// Whether the document is a text log. `has_json_records` says that it could pass for a JSON log.
pub fn is_text_log(
    sample: &mut dyn Sample,
    options: &ParseOptions,
    has_json_records: bool,
) -> bool {
    let head = super::sample::head(sample);
    if has_json_records {
        let counts = LineCounts::new(head, &options.log_keys);
        // Records with a prefix or a banner are JSON's. Lines that only end in an object are not.
        if counts.logged * 3 > counts.lines || counts.bare * 2 >= counts.lines {
            return false;
        }
        let findings = learn::learn(head);
        sample.keep_learned(FormatState::new(findings.layout));
        return findings.evidence == Evidence::Strong
            && (counts.logged == 0 || findings.is_leveled);
    }
    let least = if options.query.needs_records() { Evidence::Weak } else { Evidence::Strong };
    let findings = learn::learn(head);
    sample.keep_learned(FormatState::new(findings.layout));
    findings.evidence >= least
}
