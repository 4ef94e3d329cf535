//! Where a render writes, and the one place where values are escaped.

use std::rc::Rc;

use super::value::{Markup, descend};
use super::{Escape, Limits, Options, Result, Value};

pub struct Output {
    markup: Markup,
    escape: Option<Escape>,
    /// A capture only notes where its values lie: they are escaped when it is printed.
    is_capture: bool,
    /// The end of each write, for a host that wants them one by one.
    chunk_ends: Option<Vec<usize>>,
    bytes_taken: usize,
    limits: Limits,
}

impl Output {
    pub fn new(options: &Options, in_chunks: bool) -> Self {
        Self {
            markup: Markup::with_capacity(256),
            escape: options.escape,
            is_capture: false,
            chunk_ends: in_chunks.then(Vec::new),
            bytes_taken: 0,
            limits: options.limits,
        }
    }

    pub(super) fn capture(options: &Options) -> Self {
        Self { is_capture: true, ..Self::new(options, false) }
    }

    /// Writes the template's own text, which is never escaped.
    #[inline]
    pub(super) fn write_markup(&mut self, text: &str) -> Result<()> {
        self.make_room(text)?;
        self.markup.push_markup(text);
        if let Some(ends) = self.chunk_ends.as_mut().filter(|_| !text.is_empty()) {
            ends.push(self.markup.text().len());
        }
        Ok(())
    }

    /// Writes a custom tag's text: markup, in which values may already stand escaped.
    pub(super) fn write_rendered(&mut self, text: &str) -> Result<()> {
        if self.is_capture && self.escape.is_some() {
            self.markup.push_data("");
        }
        self.write_markup(text)
    }

    pub(super) fn write_value(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::Str(text) => self.write_data(text),
            Value::Int(number) => self.write_data(itoa::Buffer::new().format(*number)),
            _ => self.write_nested(value, 0, &mut 0),
        }
    }

    fn write_nested(&mut self, value: &Value, depth: usize, items_seen: &mut usize) -> Result<()> {
        if let Value::Markup(markup) = value {
            return markup.pieces().try_for_each(|(text, is_data)| {
                if is_data { self.write_data(text) } else { self.write_markup(text) }
            });
        }
        let Some(list) = value.as_array()? else { return self.write_data(&value.text()?) };
        *items_seen = items_seen.saturating_add(list.len());
        self.limits.check_items(*items_seen)?;
        (0..list.len()).try_for_each(|index| {
            self.write_nested(&list.item(index)?, descend(depth)?, items_seen)
        })
    }

    fn write_data(&mut self, text: &str) -> Result<()> {
        let Some(escape) = self.escape else { return self.write_markup(text) };
        self.make_room(text)?;
        if self.is_capture {
            self.markup.push_data(text);
            return Ok(());
        }
        self.write_markup(&escape(text))
    }

    #[inline]
    fn make_room(&self, text: &str) -> Result<()> {
        self.limits.check_size(self.bytes_taken + self.markup.text().len() + text.len())
    }

    /// The writes since the last call, if the host wants them one by one and there are any.
    pub(super) fn take_chunks(&mut self) -> Option<Vec<String>> {
        let ends = self.chunk_ends.as_mut().filter(|ends| !ends.is_empty())?;
        let text = std::mem::take(&mut self.markup).into_text();
        self.bytes_taken += text.len();
        let mut start = 0;
        Some(
            ends.drain(..)
                .map(|end| text[std::mem::replace(&mut start, end)..end].to_owned())
                .collect(),
        )
    }

    pub(super) fn into_text(self) -> String {
        self.markup.into_text()
    }

    pub(super) fn into_value(self) -> Value {
        if self.escape.is_some() {
            Value::Markup(Rc::new(self.markup))
        } else {
            self.into_text().into()
        }
    }
}
