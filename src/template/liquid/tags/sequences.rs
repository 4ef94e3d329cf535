//! `cycle` and `ifchanged`, which depend on their earlier uses.

use super::Parsed;
use crate::template::liquid::context::Name;
use crate::template::liquid::syntax::{Expression, Parser, PartialResult};
use crate::template::liquid::template::{Body, Rendering, Tag, later};
use crate::template::liquid::{Context, Output, Result, Token, Value};

/// The identity of a `cycle`. Cycles of one group share a position.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Group {
    Named(String),
    Literals(Name),
    /// An unnamed cycle over variables, which shares with none. It is identified by its address.
    Alone(usize),
}

struct Cycle {
    name: Option<Expression>,
    /// For an unnamed cycle of literals, their spelling.
    literals: Option<Name>,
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
    let spell = |value: &Expression| {
        if let Expression::Literal(value) = value { value.inspect().ok() } else { None }
    };
    let literals =
        values.iter().map(spell).collect::<Option<Vec<_>>>().map(|texts| texts.join(",").into());
    Ok(Box::new(Cycle { name, literals, values }))
}

impl Cycle {
    fn group(&self, context: &Context) -> Result<Group> {
        Ok(match (&self.name, &self.literals) {
            (Some(name), _) => {
                let name = name.evaluate(context)?.inspect()?;
                context.budget().spend_on_bytes(name.len());
                Group::Named(name)
            }
            (None, Some(literals)) => Group::Literals(literals.clone()),
            (None, None) => Group::Alone(std::ptr::from_ref(self).addr()),
        })
    }

    fn next_value(&self, context: &Context) -> Result<Value> {
        let group = self.group(context)?;
        let position = {
            let mut memory = context.tag_state();
            let stored = memory.cycle_positions.entry(group).or_default();
            std::mem::replace(stored, if *stored + 1 < self.values.len() { *stored + 1 } else { 0 })
        };
        self.values.get(position).map_or(Ok(Value::Nil), |value| value.evaluate(context))
    }
}

impl Tag for Cycle {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        match self.next_value(context) {
            Ok(value) => PartialResult::from_value(value).print(context, out),
            Err(error) => Rendering::Done(Err(error)),
        }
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
        later(async move {
            let mut captured = Output::capture(context);
            let flow = self.body.render(context, &mut captured).await?;
            let value = captured.into_value();
            if context.tag_state().last_change.as_str() != value.as_str() {
                context.tag_state().last_change = value.clone();
                out.write_value(&value).await?;
            }
            Ok(flow)
        })
    }

    fn is_blank(&self) -> bool {
        self.is_blank
    }
}
