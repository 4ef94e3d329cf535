//! Values as text: plainly, as Ruby's `inspect` shows them, and as JSON.

use std::borrow::Cow;

use super::{Value, descend};
use crate::template::liquid::budget::{BoxFuture, block_on};
use crate::template::liquid::{Budget, Limits, Result};

const QUOTE_BATCH_BYTES: usize = 64 << 10;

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
            Self::Nil | Self::Scope(_) => String::new(),
            Self::Str(text) => text.to_string(),
            Self::Markup(markup) => markup.text().to_string(),
            Self::Bool(truth) => truth.to_string(),
            Self::Int(number) => itoa::Buffer::new().format(*number).to_owned(),
            Self::Wide(number) => number.to_string(),
            Self::Float(number) => float_text(*number),
            Self::Time(moment) => moment.format("%Y-%m-%d %H:%M:%S %z", &Budget::default())?,
            Self::Range(first, last) => format!("{first}..{last}"),
            Self::Array(_) | Self::Object(_) => block_on(self.printed(&Budget::default()))?,
        })
    }

    /// The `text` of an array or an object, which may be long in the making.
    pub(in crate::template::liquid) async fn printed(&self, budget: &Budget) -> Result<String> {
        Printer::print(self, Notation::Ruby, &Limits::default(), budget).await
    }

    /// The same value, unless it is an array or an object: then its text.
    pub(in crate::template::liquid) async fn into_printable(self, budget: &Budget) -> Result<Self> {
        if self.is_container() {
            Box::pin(self.printed(budget)).await.map(Self::from)
        } else {
            Ok(self)
        }
    }

    pub(in crate::template::liquid) fn inspect(&self) -> Result<String> {
        block_on(self.printed(&Budget::default()))
    }

    pub(in crate::template::liquid) async fn json(&self, budget: &Budget) -> Result<String> {
        Printer::print(self, Notation::Json, &budget.limits, budget).await
    }
}

/// Always with a point, and as in Ruby with an exponent from 1e16 up and below 0.0001.
fn float_text(number: f64) -> String {
    if number.is_infinite() {
        return if number > 0.0 { "Infinity" } else { "-Infinity" }.to_owned();
    }
    let text = format!("{number:?}");
    let Some((digits, exponent)) = text.split_once('e') else { return text };
    let point = if digits.contains('.') { "" } else { ".0" };
    format!("{digits}{point}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
}

struct Printer<'a> {
    out: String,
    notation: Notation,
    limits: &'a Limits,
    budget: &'a Budget,
    /// The objects being printed, outermost first.
    open: Vec<usize>,
}

impl Printer<'_> {
    async fn print(
        value: &Value,
        notation: Notation,
        limits: &Limits,
        budget: &Budget,
    ) -> Result<String> {
        let mut printer =
            Printer { out: String::new(), notation, limits, budget, open: Vec::new() };
        printer.value(value, 0).await?;
        Ok(printer.out)
    }

    fn push(&mut self, text: &str) -> Result<()> {
        self.limits.check_size(self.out.len() + text.len())?;
        self.budget.push_str(&mut self.out, text)
    }

    async fn quoted(&mut self, mut text: &str) -> Result<()> {
        self.push("\"")?;
        while !text.is_empty() {
            self.budget.tick(0).await?;
            let end = (QUOTE_BATCH_BYTES..text.len()).find(|at| text.is_char_boundary(*at));
            let (piece, rest) = text.split_at(end.unwrap_or(text.len()));
            let quoted = serde_json::Value::from(piece).to_string();
            self.push(&quoted[1..quoted.len() - 1])?;
            text = rest;
        }
        self.push("\"")
    }

    async fn value(&mut self, value: &Value, depth: usize) -> Result<()> {
        let is_json = self.notation == Notation::Json;
        match value {
            Value::Nil | Value::Scope(_) => self.push(if is_json { "null" } else { "nil" }),
            Value::Str(_) | Value::Markup(_) => self.quoted(&value.text()?).await,
            Value::Float(number) if is_json && !number.is_finite() => self.push("null"),
            Value::Float(number) if is_json && number.fract() == 0.0 => {
                self.push(&number.to_string())
            }
            Value::Time(moment) if is_json => {
                self.quoted(&moment.in_utc().format("%FT%T.%LZ", self.budget)?).await
            }
            Value::Range(..) if is_json => self.container(value, depth).await,
            Value::Array(_) => self.container(value, depth).await,
            Value::Object(object) => {
                if let Some(text) = if is_json { object.own_json()? } else { object.own_text()? } {
                    return self.push(&text);
                }
                let identity = object.identity()?;
                if self.open.contains(&identity) {
                    return self.push(if value.as_array()?.is_some() { "[...]" } else { "{...}" });
                }
                self.open.push(identity);
                self.container(value, depth).await?;
                self.open.pop();
                Ok(())
            }
            _ => self.push(&value.text()?),
        }
    }

    fn container<'a>(&'a mut self, value: &'a Value, depth: usize) -> BoxFuture<'a, ()> {
        Box::pin(async move {
            let depth = descend(depth)?;
            let (comma, arrow) =
                if self.notation == Notation::Json { (",", ":") } else { (", ", "=>") };
            let is_list = value.as_list()?.is_some();
            let items = value.to_loop_items()?;
            self.limits.check_items(items.len())?;
            self.push(if is_list { "[" } else { "{" })?;
            for (index, item) in items.iter().enumerate() {
                self.budget.tick(1).await?;
                self.push(if index == 0 { "" } else { comma })?;
                match item? {
                    Value::Array(entry) if !is_list => {
                        self.value(&entry[0], depth).await?;
                        self.push(arrow)?;
                        self.value(&entry[1], depth).await?;
                    }
                    item => self.value(&item, depth).await?,
                }
            }
            self.push(if is_list { "]" } else { "}" })
        })
    }
}
