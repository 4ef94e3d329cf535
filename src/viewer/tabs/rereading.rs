//! The reader's choices that change how a document is read: rendered or not, and which of its
//! records and fields.

use std::sync::Arc;

use crate::document::Document;
use crate::format::{Parser, RecordQuery};
use crate::viewer::Viewer;

impl Viewer {
    /// Gives what to tell the reader.
    pub fn switch_pretty(&mut self) -> String {
        let before = self.pane().document().parser.clone();
        let is_pretty = !before.is_pretty();
        let document = self.document_with(|parser| parser.options.pretty = Some(is_pretty));
        if document.parser.format == before.format && before.options.query.conditions.is_empty() {
            return "This document has only its source to show".into();
        }
        self.adopt(document);
        if is_pretty { "Pretty" } else { "Source" }.into()
    }

    /// Narrows the records by one more condition, or with none shows all.
    pub fn select_where(&mut self, condition: &str) -> Result<(), String> {
        let condition = (!condition.trim().is_empty()).then(|| condition.parse()).transpose()?;
        self.select(|selection| match condition {
            Some(condition) => selection.conditions.push(condition),
            None => selection.conditions.clear(),
        })
    }

    /// Hides more fields, or with none shows all.
    pub fn hide(&mut self, names: &str) -> Result<(), String> {
        let names = shlex::split(names).ok_or("A quote is not closed")?;
        if !names.is_empty() && !self.pane().document().parser.has_fields() {
            return Err("Only a pretty JSON log, CSV or TSV has fields to hide".into());
        }
        self.select(|selection| match names.is_empty() {
            true => selection.hidden.clear(),
            false => selection.hidden.extend(names),
        })
    }

    fn select(&mut self, change: impl FnOnce(&mut RecordQuery)) -> Result<(), String> {
        let document =
            self.document_with(|parser| change(Arc::make_mut(&mut parser.options.query)));
        let objection = document.parser.validate().err();
        // What was wrong before is no reason to refuse this.
        let is_new = objection != self.pane().document().parser.validate().err();
        objection.filter(|_| is_new).map_or(Ok(()), Err)?;
        self.adopt(document);
        Ok(())
    }

    fn document_with(&mut self, change: impl FnOnce(&mut Parser)) -> Document {
        let mut reading = self.tab().origin.reading.clone();
        change(&mut reading.parser);
        Document::new(self.pane().document().source.clone(), &reading)
    }

    fn adopt(&mut self, document: Document) {
        self.tab().origin.reading.parser.copy_choices_from(&document.parser);
        self.pane().reread(document);
    }
}
