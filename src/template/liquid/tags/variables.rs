//! `assign`, `capture`, `increment` and `decrement`.

use super::Parsed;
use crate::template::liquid::context::Name;
use crate::template::liquid::syntax::{Expression, Parser, Pipeline};
use crate::template::liquid::template::{Body, Flow, Rendering, Tag};
use crate::template::liquid::{Context, Output, Result, Token, Value};

struct Assign {
    name: Name,
    value: Pipeline,
    extends_itself: bool,
}

pub fn assign(parser: &mut Parser, token: &Token) -> Parsed {
    let mut scanner = parser.scanner(token);
    let name = scanner.target()?;
    scanner.expect("=")?;
    let value = Pipeline::parse(scanner, parser)?;
    Ok(Box::new(Assign { name: name.into(), extends_itself: value.extends(name), value }))
}

impl Tag for Assign {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        Box::pin(async move {
            context.assign(&self.name, self.value.evaluate_with_host(context, out).await?);
            Ok(Flow::Next)
        })
    }

    fn is_plain(&self) -> bool {
        !self.value.calls_host()
    }

    fn render_plain(&self, context: &Context, _: &mut Output) -> Result<()> {
        let Self { name, value, extends_itself } = self;
        let value = if *extends_itself {
            value.evaluate_extending(name, context)
        } else {
            value.evaluate(context)
        };
        value.map(|value| context.assign(name, value))
    }

    fn sure_expression(&self) -> Option<&Expression> {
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
        Box::pin(async move {
            let mut captured = Output::capture(context.options());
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
    fn is_plain(&self) -> bool {
        true
    }

    /// `increment` prints the number before the step and `decrement` the one after: the lower of the two.
    fn render_plain(&self, context: &Context, out: &mut Output) -> Result<()> {
        let old = context.count(&self.name, self.step)?;
        out.write_value(&Value::Int(old.min(old.saturating_add(self.step))))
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
