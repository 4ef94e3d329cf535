//! Where a render writes, and the one place where values are escaped.

use std::rc::Rc;

use super::value::{Items, Markup};
use super::{Context, Request, Result, Run, Value};

/// A host that wants the writes one by one gets them in batches of about this many.
const CHUNK_BATCH: usize = 1024;
/// Markup up to this length is escaped without looking for a pause.
const SHORT_MARKUP: usize = 4096;
/// Escaping holds at most this many times the text.
const ESCAPE_GROWTH: usize = 10;

/// The output of a render or of a capture.
pub struct Output {
    run: Rc<Run>,
    sink: Sink,
    /// The bytes written so far, including those that the host has taken.
    size: usize,
}

enum Sink {
    Page(String),
    /// Text and the end of each write in it, for a host that wants the writes one by one.
    Chunks(String, Vec<usize>),
    /// Captured text. Its values are only marked, and are escaped when it is printed.
    Capture(Markup),
}

impl Output {
    pub(super) fn new(context: &Context, in_chunks: bool) -> Self {
        let text = String::with_capacity(256);
        let sink = if in_chunks { Sink::Chunks(text, Vec::new()) } else { Sink::Page(text) };
        Self { run: context.run.clone(), sink, size: 0 }
    }

    pub(super) fn capture(context: &Context) -> Self {
        Self { run: context.run.clone(), sink: Sink::Capture(Markup::default()), size: 0 }
    }

    /// Records `work`. Fails if a limit is exceeded, and otherwise returns whether to call `flush_and_pause`.
    #[inline]
    pub(super) fn should_pause(&self, work: usize) -> Result<bool> {
        let is_full = matches!(&self.sink, Sink::Chunks(_, ends) if ends.len() >= CHUNK_BATCH);
        Ok(self.run.budget.should_pause(work)? || is_full)
    }

    /// Flushes the output, and pauses if the time slice is used up.
    pub(super) async fn flush_and_pause(&mut self) -> Result<()> {
        self.flush().await?;
        self.run.budget.tick(0).await
    }

    #[inline]
    pub(super) async fn tick(&mut self, work: usize) -> Result<()> {
        if self.should_pause(work)? { Box::pin(self.flush_and_pause()).await } else { Ok(()) }
    }

    /// Hands over the writes since the last call, if the host wants them one by one.
    pub(super) async fn flush(&mut self) -> Result<()> {
        let Sink::Chunks(text, ends) = &mut self.sink else { return Ok(()) };
        if !ends.is_empty() {
            let request = Request::Write(std::mem::take(text), std::mem::take(ends));
            self.run.mailbox.send(request).await?;
        }
        Ok(())
    }

    /// Writes the template's own text, which is never escaped.
    #[inline]
    pub(super) fn write_markup(&mut self, text: &str) -> Result<()> {
        self.count(text.len())?;
        let budget = &self.run.budget;
        match &mut self.sink {
            Sink::Page(page) => budget.push_str(page, text),
            Sink::Chunks(..) if text.is_empty() => Ok(()),
            Sink::Chunks(page, ends) => budget.push_str(page, text).map(|()| ends.push(page.len())),
            Sink::Capture(markup) => markup.push(text, false, budget),
        }
    }

    /// Writes a custom tag's text: markup, in which values may already stand escaped.
    pub(super) fn write_rendered(&mut self, text: &str) -> Result<()> {
        if let Sink::Capture(markup) = &mut self.sink
            && self.run.options.escape.is_some()
        {
            markup.push("", true, &self.run.budget)?;
        }
        self.write_markup(text)
    }

    /// Writes the value unless that may take long. Returns whether it did.
    #[inline]
    pub(super) fn try_write_now(&mut self, value: &Value) -> Result<bool> {
        match (value, &mut self.sink) {
            (Value::Array(_) | Value::Object(_), _) => return Ok(false),
            (Value::Str(_) | Value::Markup(_), Sink::Capture(markup)) => {
                markup.push_value(value, self.run.options.escape.is_some(), &self.run.budget)?;
                self.count(value.text_length())?;
            }
            (Value::Str(text), _) => self.write_data(text)?,
            (Value::Int(number), _) => self.write_data(itoa::Buffer::new().format(*number))?,
            (Value::Markup(markup), _) if markup.text().len() > SHORT_MARKUP => return Ok(false),
            (Value::Markup(markup), _) => {
                markup.pieces().try_for_each(|piece| self.write_piece(piece))?
            }
            _ => self.write_data(&value.text()?)?,
        }
        Ok(true)
    }

    pub(super) async fn write_value(&mut self, value: &Value) -> Result<()> {
        if self.try_write_now(value)? { Ok(()) } else { Box::pin(self.write_items(value)).await }
    }

    async fn write_items(&mut self, value: &Value) -> Result<()> {
        let run = self.run.clone();
        let mut items = Items::new(value, &run.budget)?;
        while let Some(item) = items.next().await? {
            let item = item.into_printable(&run.budget).await?;
            if !self.try_write_now(&item)?
                && let Value::Markup(markup) = &item
            {
                for piece in markup.pieces() {
                    self.write_piece(piece)?;
                    self.tick(1).await?;
                }
            }
            self.tick(0).await?;
        }
        Ok(())
    }

    fn write_piece(&mut self, (text, is_data): (&str, bool)) -> Result<()> {
        if is_data { self.write_data(text) } else { self.write_markup(text) }
    }

    #[inline]
    fn write_data(&mut self, text: &str) -> Result<()> {
        let Some(escape) = self.run.options.escape else { return self.write_markup(text) };
        let budget = &self.run.budget;
        if let Sink::Capture(markup) = &mut self.sink {
            markup.push(text, true, budget)?;
            return self.count(text.len());
        }
        budget.limits.check_size(self.size + text.len())?;
        budget.check_headroom(ESCAPE_GROWTH * text.len())?;
        self.write_markup(&escape(text))
    }

    #[inline]
    fn count(&mut self, bytes: usize) -> Result<()> {
        self.size += bytes;
        self.run.options.limits.check_size(self.size)
    }

    pub(super) fn into_text(self) -> String {
        match self.sink {
            Sink::Page(text) | Sink::Chunks(text, _) => text,
            Sink::Capture(markup) => markup.text().to_string(),
        }
    }

    pub(super) fn into_value(self) -> Value {
        match self.sink {
            Sink::Capture(markup) => markup.into_value(self.run.options.escape.is_some()),
            _ => self.into_text().into(),
        }
    }
}
