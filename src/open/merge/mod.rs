//! `--merge`: several logs opened as one document. [`MergeMap`](crate::document::MergeMap) decides
//! the order of their records; this module opens them, and follows them as they change.

mod feed;
mod inputs;
mod labels;
mod reader;
mod store;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Origin, OriginKind};
use crate::document::ReadOptions;
use crate::format::{FormatHint, FormatId, Parser};
use crate::source::Source;
use inputs::Inputs;
use store::MergedLogs;

/// How long a screen waits for a silent stream before it shows the other logs' later records.
const PATIENCE: Duration = Duration::from_millis(if cfg!(test) { 20 } else { 1000 });

impl Origin {
    /// The logs of `origins` in order of time. With `is_live` a silent stream holds up the others
    /// only briefly. Otherwise they wait for it, and the order is sure.
    pub fn from_logs(origins: Vec<Origin>, parser: Parser, is_live: bool) -> Origin {
        let titles: Vec<&str> = origins.iter().map(|origin| origin.title.as_str()).collect();
        let title = titles.join(" + ");
        let reading = ReadOptions { hint: FormatHint::Given(FormatId::TEXT), parser };
        let inputs = Arc::new(Mutex::new(Inputs::new(origins)));
        let patience = if is_live { PATIENCE } else { Duration::MAX };
        let open = move || MergedLogs::open(inputs.clone(), patience).map(Source::new);
        Origin { kind: OriginKind::Merged, ..Origin::derived(title, reading, Vec::new(), open) }
    }
}
