//! `cycle` and `ifchanged`, which depend on their earlier uses.

use super::Parsed;
use crate::template::liquid::syntax::{Expression, Parser};
use crate::template::liquid::template::{Body, Flow, Rendering, Tag};
use crate::template::liquid::{Context, Output, Result, Token};

/// Cycles of one group share a position.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Group {
    Named(String),
    Literals(Vec<String>),
    /// An unnamed cycle over variables stands alone; this is its address.
    Alone(usize),
}

struct Cycle {
    name: Option<Expression>,
    values: Vec<Expression>,
}

pub fn cycle(parser: &mut Parser, token: &Token) -> Parsed {
    let mut scanner = parser.scanner(token);
    let mut first = Expression::parse(&mut scanner)?;
    let mut name = None;
    if scanner.eat(":") {
        name = Some(std::mem::replace(&mut first, Expression::parse(&mut scanner)?));
    }
    let mut values = vec![first];
    while scanner.eat(",") && !scanner.is_done() {
        values.push(Expression::parse(&mut scanner)?);
    }
    scanner.finish()?;
    Ok(Box::new(Cycle { name, values }))
}

impl Cycle {
    fn group(&self, context: &Context) -> Result<Group> {
        let describe = |expression: &Expression| expression.evaluate(context)?.inspect();
        Ok(match &self.name {
            Some(name) => Group::Named(describe(name)?),
            None if self.values.iter().all(Expression::is_literal) => {
                Group::Literals(self.values.iter().map(describe).collect::<Result<_>>()?)
            }
            None => Group::Alone(std::ptr::from_ref(self).addr()),
        })
    }
}

impl Tag for Cycle {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        Box::pin(async move {
            let group = self.group(context)?;
            let position = {
                let mut memory = context.memory();
                let stored = memory.cycle_positions.entry(group).or_default();
                std::mem::replace(
                    stored,
                    if *stored + 1 < self.values.len() { *stored + 1 } else { 0 },
                )
            };
            if let Some(value) = self.values.get(position) {
                out.write_value(&value.evaluate(context)?)?;
            }
            Ok(Flow::Next)
        })
    }
}

struct IfChanged {
    body: Body,
    is_blank: bool,
}

pub fn if_changed(parser: &mut Parser, token: &Token) -> Parsed {
    let (body, _) = parser.body(token, &["endifchanged"])?;
    Ok(Box::new(IfChanged { is_blank: body.is_blank(), body }))
}

impl Tag for IfChanged {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        Box::pin(async move {
            let mut captured = Output::capture(context.options());
            let flow = self.body.render(context, &mut captured).await?;
            let value = captured.into_value();
            let text = value.as_str().map(str::to_owned);
            if context.memory().last_change != text {
                context.memory().last_change = text;
                out.write_value(&value)?;
            }
            Ok(flow)
        })
    }

    fn is_blank(&self) -> bool {
        self.is_blank
    }
}
