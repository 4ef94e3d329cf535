//! A value and the filters it passes through: `title | append: "!" | upcase`.

use super::{Callback, Expression, Parser, Scanner};
use crate::template::liquid::filters::{self, Filter};
use crate::template::liquid::template::{Flow, Rendering, later};
use crate::template::liquid::{Context, Error, Output, Request, Result, Value};

/// An expression and its filters.
pub struct Pipeline {
    input: Expression,
    stages: Vec<Stage>,
}

struct Stage {
    callee: Callee,
    arguments: Vec<Expression>,
    offset: usize,
}

enum Callee {
    BuiltIn(&'static Filter),
    Custom(Callback),
    /// A built-in filter with wrong arguments. As in Shopify, it fails only when it is reached.
    BadArguments(String),
}

/// A partly evaluated pipeline: a value, and the filters that it has yet to pass.
pub struct PartialResult<'a>(Value, &'a [Stage]);

type Argument<'a> = (Option<&'a str>, Expression);

impl Pipeline {
    pub fn parse(mut scanner: Scanner, parser: &mut Parser) -> Result<Self> {
        let input = if scanner.is_done() {
            Expression::Literal(Value::Nil)
        } else {
            Expression::parse(&mut scanner)?
        };
        let mut stages = Vec::new();
        while scanner.eat("|") {
            let offset = scanner.offset();
            let name = scanner.identifier().ok_or_else(|| scanner.expected("a filter's name"))?;
            let arguments = parse_arguments(&mut scanner)?;
            if let Some(callback) = parser.feed.custom_filter(name)? {
                parser.may_run_host_code = true;
                let flatten = |(key, value): Argument| {
                    key.map(|key| Expression::Literal(key.into())).into_iter().chain([value])
                };
                let arguments = arguments.into_iter().flat_map(flatten).collect();
                stages.push(Stage { callee: Callee::Custom(callback), arguments, offset });
            } else if let Some(filter) = filters::find(name) {
                stages.push(match arrange(filter, arguments) {
                    Ok(arguments) => Stage { callee: Callee::BuiltIn(filter), arguments, offset },
                    Err(message) => Stage {
                        callee: Callee::BadArguments(message),
                        arguments: Vec::new(),
                        offset,
                    },
                });
            } else if parser.options.strict_filters {
                return Err(Error::new(format!("undefined filter: {name}")).at(offset));
            }
        }
        scanner.finish()?;
        Ok(Self { input, stages })
    }

    pub fn input(&self) -> &Expression {
        &self.input
    }

    /// Evaluates as much as needs neither the host nor a pause, which is usually all.
    #[inline]
    pub fn start(&self, context: &Context) -> Result<PartialResult<'_>> {
        let (mut value, mut rest) = (self.input.evaluate(context)?, &self.stages[..]);
        while let [stage @ Stage { callee: Callee::BuiltIn(filter), .. }, others @ ..] = rest
            && filter.can_apply_now(&value)
            && !context.budget().should_pause(1)?
        {
            value =
                stage.apply_now(filter, value, context).map_err(|error| error.at(stage.offset))?;
            rest = others;
        }
        Ok(PartialResult(value, rest))
    }

    #[inline]
    pub(in crate::template::liquid) fn print<'a>(
        &'a self,
        context: &'a Context,
        out: &'a mut Output,
    ) -> Rendering<'a> {
        match self.start(context) {
            Ok(started) => started.print(context, out),
            Err(error) => Rendering::Done(Err(error)),
        }
    }
}

impl<'a> PartialResult<'a> {
    pub fn from_value(value: Value) -> Self {
        Self(value, &[])
    }

    /// The value, if no filter is left.
    #[inline]
    pub fn into_finished(self) -> std::result::Result<Value, Self> {
        if self.1.is_empty() { Ok(self.0) } else { Err(self) }
    }

    pub async fn finish(self, context: &Context, out: &mut Output) -> Result<Value> {
        let Self(mut value, stages) = self;
        for stage in stages {
            value =
                stage.apply(value, context, out).await.map_err(|error| error.at(stage.offset))?;
        }
        Ok(value)
    }

    #[inline]
    pub(in crate::template::liquid) fn print(
        self,
        context: &'a Context,
        out: &'a mut Output,
    ) -> Rendering<'a> {
        let is_written = if self.1.is_empty() { out.try_write_now(&self.0) } else { Ok(false) };
        if !matches!(is_written, Ok(false)) {
            return Rendering::Done(is_written.map(|_| Flow::Next));
        }
        later(async move {
            let value = self.finish(context, out).await?;
            out.write_value(&value).await?;
            value.discard(context.budget()).await.map(|()| Flow::Next)
        })
    }
}

impl Stage {
    fn apply_now(&self, filter: &Filter, input: Value, context: &Context) -> Result<Value> {
        let keeps_markup = self.keeps_markup(&input);
        let argument =
            |expression: &Expression| expression.evaluate(context).map(Value::unless_scope);
        let apply =
            |arguments: &[Value]| filter.apply_now(input.unless_scope(), arguments, &context.run);
        let result = match &self.arguments[..] {
            [] => apply(&[]),
            [only] => apply(&[argument(only)?]),
            [first, second, ..] => apply(&[argument(first)?, argument(second)?]),
        };
        if keeps_markup { result.map(Value::into_markup) } else { result }
    }

    async fn apply(&self, input: Value, context: &Context, out: &mut Output) -> Result<Value> {
        out.tick(1).await?;
        let arguments = self
            .arguments
            .iter()
            .map(|argument| argument.evaluate(context).map(Value::unless_scope));
        match &self.callee {
            Callee::BuiltIn(filter) => {
                let keeps_markup = self.keeps_markup(&input);
                let mut values = [Value::Nil, Value::Nil];
                for (value, argument) in values.iter_mut().zip(arguments) {
                    *value = argument?;
                }
                let values = &values[..self.arguments.len().min(2)];
                let result = filter.apply(input.unless_scope(), values, &context.run).await?;
                Ok(if keeps_markup { result.into_markup() } else { result })
            }
            Callee::Custom(callback) => {
                let values = [Ok(input.unless_scope())]
                    .into_iter()
                    .chain(arguments)
                    .collect::<Result<_>>()?;
                let request = Request::Filter(*callback, values);
                Ok(context.run.mailbox.ask(request, out).await?.into_value())
            }
            Callee::BadArguments(message) => Err(Error::new(message)),
        }
    }

    /// Markup stays markup only where no data can have been mixed into it.
    #[inline]
    fn keeps_markup(&self, input: &Value) -> bool {
        matches!(input, Value::Markup(markup) if !markup.has_data())
            && self.arguments.iter().all(Expression::is_literal)
    }
}

fn parse_arguments<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<Argument<'a>>> {
    let mut arguments = Vec::new();
    let mut has_more = scanner.eat(":");
    while has_more {
        arguments.push((scanner.key(), Expression::parse(scanner)?));
        has_more = scanner.eat(",");
    }
    Ok(arguments)
}

/// A built-in filter's arguments by position. The only named one, `allow_false` of `default`, comes second.
fn arrange(
    filter: &Filter,
    arguments: Vec<Argument>,
) -> std::result::Result<Vec<Expression>, String> {
    let (mut positional, mut allow_false) = (Vec::new(), None);
    for (key, value) in arguments {
        match key {
            None => positional.push(value),
            Some("allow_false") if filter.name == "default" => allow_false = Some(value),
            Some(key) => return Err(format!("{} has no argument named {key}", filter.name)),
        }
    }
    filter.check_argument_count(positional.len())?;
    if let Some(allow_false) = allow_false {
        positional.resize_with(1, || Expression::Literal("".into()));
        positional.push(allow_false);
    }
    Ok(positional)
}
