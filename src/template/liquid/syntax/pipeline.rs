//! A value and the filters it passes through: `title | append: "!" | upcase`.

use super::{Callback, Expression, Parser, Scanner};
use crate::template::liquid::context::Name;
use crate::template::liquid::filters::{self, Filter};
use crate::template::liquid::{Context, Error, Output, Request, Result, Value};

pub struct Pipeline {
    input: Expression,
    stages: Vec<Stage>,
    calls_host: bool,
}

struct Stage {
    action: Action,
    arguments: Vec<Expression>,
    offset: usize,
}

enum Action {
    BuiltIn(&'static Filter),
    Custom(Callback),
    /// As in Shopify, wrong arguments fail only when the filter is reached.
    Misused(String),
}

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
                stages.push(Stage { action: Action::Custom(callback), arguments, offset });
            } else if let Some(filter) = filters::find(name) {
                stages.push(match arrange(filter, arguments) {
                    Ok(arguments) => Stage { action: Action::BuiltIn(filter), arguments, offset },
                    Err(message) => {
                        Stage { action: Action::Misused(message), arguments: Vec::new(), offset }
                    }
                });
            } else if parser.options.strict_filters {
                return Err(Error::new(format!("undefined filter: {name}")).at(offset));
            }
        }
        scanner.finish()?;
        let calls_host = stages.iter().any(|stage| matches!(stage.action, Action::Custom(_)));
        Ok(Self { input, stages, calls_host })
    }

    pub fn input(&self) -> &Expression {
        &self.input
    }

    /// Whether it needs `evaluate_with_host`; plain `evaluate` is cheaper.
    pub fn calls_host(&self) -> bool {
        self.calls_host
    }

    pub fn evaluate(&self, context: &Context) -> Result<Value> {
        let mut value = self.input.evaluate(context)?;
        for stage in &self.stages {
            value = stage.apply(value, context).map_err(|error| error.at(stage.offset))?;
        }
        Ok(value)
    }

    pub async fn evaluate_with_host(&self, context: &Context, out: &mut Output) -> Result<Value> {
        let mut value = self.input.evaluate(context)?;
        for stage in &self.stages {
            let result = if let Action::Custom(callback) = stage.action {
                let arguments = stage.arguments.iter().map(|argument| argument.evaluate(context));
                let request = Request::Filter(
                    callback,
                    [Ok(value)].into_iter().chain(arguments).collect::<Result<_>>()?,
                );
                context.run.mailbox.ask(request, out).await.map(|reply| reply.into_value())
            } else {
                stage.apply(value, context)
            };
            value = result.map_err(|error| error.at(stage.offset))?;
        }
        Ok(value)
    }

    /// Whether this is `name | append: a | append: b`, the way Liquid builds a text in a loop.
    pub fn extends(&self, name: &str) -> bool {
        let appends = |stage: &Stage| matches!(stage.action, Action::BuiltIn(filter) if filter.name == "append");
        self.input.is_variable(name) && self.stages.iter().all(appends)
    }

    /// Evaluates a pipeline that `extends` the variable. Emptying the variable first leaves its text with one
    /// owner, so it grows in place and the loop stays linear.
    pub fn evaluate_extending(&self, name: &Name, context: &Context) -> Result<Value> {
        let mut value = self.input.evaluate(context)?;
        let endings = self.stages.iter().map(|stage| stage.arguments[0].evaluate(context));
        let endings = endings.collect::<Result<Vec<_>>>()?;
        context.assign(name, Value::Nil);
        for (stage, ending) in self.stages.iter().zip(endings) {
            value =
                stage.call(value, &[ending], context).map_err(|error| error.at(stage.offset))?;
        }
        Ok(value)
    }
}

impl Stage {
    fn apply(&self, input: Value, context: &Context) -> Result<Value> {
        match &self.arguments[..] {
            [] => self.call(input, &[], context),
            [only] => self.call(input, &[only.evaluate(context)?], context),
            [first, second, ..] => {
                self.call(input, &[first.evaluate(context)?, second.evaluate(context)?], context)
            }
        }
    }

    fn call(&self, input: Value, arguments: &[Value], context: &Context) -> Result<Value> {
        match &self.action {
            Action::BuiltIn(filter) => {
                // Markup stays markup only where no data can have been mixed into it.
                let is_markup = matches!(&input, Value::Markup(markup) if !markup.has_data())
                    && self.arguments.iter().all(Expression::is_literal);
                let result = filter.apply(input, arguments, &context.run)?;
                Ok(if is_markup { result.into_markup() } else { result })
            }
            Action::Custom(_) => Err(Error::new("a custom filter needs a host")),
            Action::Misused(message) => Err(Error::new(message)),
        }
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
