//! Reads the lines of a JSON log as records.

use super::container;
use super::object::JsonObject;
use super::schema::{Context, LogRecord, WrappedText};
use super::text::layout::Layout;
use super::text::record::TextRecord;
use crate::format::Parser;
use crate::format::record::role::FieldRole;

/// A reader of one line after another. Its memory is reused.
pub struct Reader<'a> {
    object: JsonObject<'a>,
    context: &'a Context<'a>,
    /// The layout of the text log that the records wrap, if they do.
    layout: Option<&'a Layout>,
}

impl<'a> Reader<'a> {
    pub fn new(parser: &'a Parser, context: &'a Context<'a>) -> Reader<'a> {
        Reader { object: JsonObject::default(), context, layout: parser.learned.get() }
    }

    /// Whether the line wraps more of the record above it, such as a line of its stack trace.
    #[inline]
    pub fn continues(&self, line: &str) -> bool {
        self.layout.is_some_and(|layout| container::continues(layout, line.as_bytes()))
    }

    /// Gives `visit` the record on `line`. `None` if there is none.
    #[inline]
    pub fn read<T>(&mut self, line: &'a str, visit: impl FnOnce(&LogRecord) -> T) -> Option<T> {
        if !self.object.read(line) {
            return None;
        }
        let outer = LogRecord::new(&self.object, self.context);
        let Some(printed) = container::printed(outer.object, outer.roles) else {
            return Some(visit(&outer));
        };
        if printed.raw.starts_with('{') && outer.roles.field(FieldRole::Level).is_none() {
            let json = printed.decoded();
            let mut inner = JsonObject::default();
            if inner.read(&json) {
                let record = LogRecord::new(&inner, self.context);
                return Some(visit(&LogRecord { wrapper: Some(&outer), ..record }));
            }
        }
        let text = container::plain(printed);
        let unknown = Layout::UNKNOWN;
        let start = self.layout.unwrap_or(&unknown).start(text.as_bytes());
        let text = start.map(|start| TextRecord { text: &text, start, context: self.context });
        let text = text.as_ref().map(|text| text as &dyn WrappedText);
        Some(visit(&LogRecord { text, ..outer }))
    }
}
