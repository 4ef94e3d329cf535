//! `assign`, `capture`, `increment` and `decrement`.

use super::Parsed;
use crate::template::liquid::context::Name;
use crate::template::liquid::syntax::{Expression, Parser, PartialResult, Pipeline};
use crate::template::liquid::template::{Body, Flow, Rendering, Tag, later};
use crate::template::liquid::{Context, Output, Result, Token, Value};

struct Assign {
    name: Name,
    value: Pipeline,
}

pub fn assign(parser: &mut Parser, token: &Token) -> Parsed {
    let mut scanner = parser.scanner(token);
    let name = scanner.target()?;
    scanner.expect("=")?;
    let value = Pipeline::parse(scanner, parser)?;
    Ok(Box::new(Assign { name: name.into(), value }))
}

impl Tag for Assign {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        let end = async |old: Value| old.discard(context.budget()).await.map(|()| Flow::Next);
        match self.value.start(context).map(PartialResult::into_finished) {
            Ok(Ok(value)) => match context.replace(&self.name, value) {
                old if old.is_slow_to_drop() => later(async move { end(old).await }),
                _ => Rendering::Done(Ok(Flow::Next)),
            },
            Ok(Err(rest)) => later(async move {
                end(context.replace(&self.name, rest.finish(context, out).await?)).await
            }),
            Err(error) => Rendering::Done(Err(error)),
        }
    }

    fn unconditional_expression(&self) -> Option<&Expression> {
        Some(self.value.input())
    }

    fn is_blank(&self) -> bool {
        true
    }
}

struct Capture {
    name: Name,
    body: Body,
}

pub fn capture(parser: &mut Parser, token: &Token) -> Parsed {
    let name = lone_name(parser, token)?;
    Ok(Box::new(Capture { name, body: parser.body(token, &["endcapture"])?.0 }))
}

impl Tag for Capture {
    fn render<'a>(&'a self, context: &'a Context, _: &'a mut Output) -> Rendering<'a> {
        later(async move {
            let mut captured = Output::capture(context);
            let flow = self.body.render(context, &mut captured).await?;
            context.assign(&self.name, captured.into_value());
            Ok(flow)
        })
    }

    fn is_blank(&self) -> bool {
        true
    }
}

struct Counter {
    name: Name,
    step: i64,
}

pub fn counter(parser: &mut Parser, token: &Token) -> Parsed {
    let step = if parser.name(token) == "increment" { 1 } else { -1 };
    Ok(Box::new(Counter { name: lone_name(parser, token)?, step }))
}

impl Tag for Counter {
    /// `increment` prints the number before the step and `decrement` the one after: the lower of the two.
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        let written = context
            .count(&self.name, self.step)
            .and_then(|old| out.try_write_now(&Value::Int(old.min(old.saturating_add(self.step)))));
        Rendering::Done(written.map(|_| Flow::Next))
    }
}

/// A tag's only argument: a name, which may be quoted.
pub fn lone_name(parser: &Parser, token: &Token) -> Result<Name> {
    let mut scanner = parser.scanner(token);
    let name = match scanner.string()? {
        Some(name) => name,
        None => scanner.target()?,
    };
    scanner.finish().map(|()| name.into())
}
