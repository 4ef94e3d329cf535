//! Values as text: plainly, as Ruby's `inspect` shows them, and as JSON.

use std::borrow::Cow;

use super::{Value, descend};
use crate::template::liquid::{Limits, Result};

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Ruby,
    Json,
}

impl Value {
    /// The text that a string filter works on.
    #[inline]
    pub(in crate::template::liquid) fn text(&self) -> Result<Cow<'_, str>> {
        match self.as_str() {
            Some(text) => Ok(text.into()),
            None => self.converted_text().map(Cow::from),
        }
    }

    fn converted_text(&self) -> Result<String> {
        Ok(match self {
            Self::Nil => String::new(),
            Self::Str(text) => text.to_string(),
            Self::Markup(markup) => markup.text().to_owned(),
            Self::Bool(truth) => truth.to_string(),
            Self::Int(number) => itoa::Buffer::new().format(*number).to_owned(),
            Self::Float(number) => float_text(*number),
            Self::Time(moment) => moment.format("%Y-%m-%d %H:%M:%S %z", &Limits::default())?,
            Self::Range(first, last) => format!("{first}..{last}"),
            Self::Object(object) => object.own_text()?.map_or_else(|| self.inspect(), Ok)?,
            Self::Array(_) => self.inspect()?,
        })
    }

    pub(in crate::template::liquid) fn inspect(&self) -> Result<String> {
        Printer::print(self, Notation::Ruby, &Limits::default())
    }

    pub(in crate::template::liquid) fn json(&self, limits: &Limits) -> Result<String> {
        Printer::print(self, Notation::Json, limits)
    }
}

/// Always with a point, and with an exponent where Ruby uses one.
fn float_text(number: f64) -> String {
    if number.is_infinite() {
        return if number > 0.0 { "Infinity" } else { "-Infinity" }.to_owned();
    }
    let text = if number.abs() >= 1e15 { format!("{number:e}") } else { format!("{number:?}") };
    let Some((digits, exponent)) = text.split_once('e') else { return text };
    let point = if digits.contains('.') { "" } else { ".0" };
    format!("{digits}{point}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
}

struct Printer<'a> {
    out: String,
    notation: Notation,
    limits: &'a Limits,
    /// The objects being printed, outermost first.
    open: Vec<usize>,
}

impl Printer<'_> {
    fn print(value: &Value, notation: Notation, limits: &Limits) -> Result<String> {
        let mut printer = Printer { out: String::new(), notation, limits, open: Vec::new() };
        printer.value(value, 0)?;
        Ok(printer.out)
    }

    fn push(&mut self, text: &str) -> Result<()> {
        self.limits.check_size(self.out.len() + text.len())?;
        self.out.push_str(text);
        Ok(())
    }

    fn quoted(&mut self, text: &str) -> Result<()> {
        self.push(&serde_json::Value::from(text).to_string())
    }

    fn value(&mut self, value: &Value, depth: usize) -> Result<()> {
        let is_json = self.notation == Notation::Json;
        match value {
            Value::Nil => self.push(if is_json { "null" } else { "nil" }),
            Value::Str(_) | Value::Markup(_) => self.quoted(&value.text()?),
            Value::Float(number) if is_json && !number.is_finite() => self.push("null"),
            Value::Float(number) if is_json && number.fract() == 0.0 => {
                self.push(&number.to_string())
            }
            Value::Time(moment) if is_json => {
                self.quoted(&moment.in_utc().format("%FT%T.%LZ", self.limits)?)
            }
            Value::Range(..) if is_json => self.container(value, depth),
            Value::Array(_) => self.container(value, depth),
            Value::Object(object) => {
                if let Some(text) = if is_json { object.own_json()? } else { object.own_text()? } {
                    return self.push(&text);
                }
                let identity = object.identity()?;
                if self.open.contains(&identity) {
                    return self.push(if value.as_array()?.is_some() { "[...]" } else { "{...}" });
                }
                self.open.push(identity);
                self.container(value, depth)?;
                self.open.pop();
                Ok(())
            }
            _ => self.push(&value.text()?),
        }
    }

    fn container(&mut self, value: &Value, depth: usize) -> Result<()> {
        let depth = descend(depth)?;
        let (comma, arrow) =
            if self.notation == Notation::Json { (",", ":") } else { (", ", "=>") };
        let is_list = value.as_list()?.is_some();
        let items = value.to_loop_items()?;
        self.limits.check_items(items.len())?;
        self.push(if is_list { "[" } else { "{" })?;
        for (index, item) in items.iter().enumerate() {
            self.push(if index == 0 { "" } else { comma })?;
            match item? {
                Value::Array(entry) if !is_list => {
                    self.value(&entry[0], depth)?;
                    self.push(arrow)?;
                    self.value(&entry[1], depth)?;
                }
                item => self.value(&item, depth)?,
            }
        }
        self.push(if is_list { "]" } else { "}" })
    }
}
