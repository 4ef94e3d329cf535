//! Literals, ranges and variable paths.

use std::rc::Rc;

use indexmap::IndexMap;

use super::Scanner;
use crate::template::liquid::context::Name;
use crate::template::liquid::value::Number;
use crate::template::liquid::{Context, Error, Result, Value};

/// The deepest nesting of brackets, as in `a[b[c]]`.
const MAX_BRACKET_DEPTH: usize = 50;

/// A literal, a variable path or a range.
pub enum Expression {
    Literal(Value),
    Path(Rc<Path>),
    Range(Box<[Expression; 2]>),
}

/// A variable and the fields or indexes after it, such as `a.b[0]`.
pub struct Path {
    /// The steps, of which the first names the variable.
    steps: Vec<Step>,
    text: Box<str>,
    offset: usize,
}

enum Step {
    Dotted(Box<str>),
    Bracketed(Expression),
}

/// The `key: value` arguments of a tag.
#[derive(Default)]
pub struct Pairs(pub Vec<(Name, Expression)>);

impl Expression {
    pub fn parse(scanner: &mut Scanner) -> Result<Self> {
        Self::parse_within(scanner, 0)
    }

    fn parse_within(scanner: &mut Scanner, brackets: usize) -> Result<Self> {
        if brackets > MAX_BRACKET_DEPTH {
            return Err(
                scanner.error(format!("brackets are nested more than {MAX_BRACKET_DEPTH} deep"))
            );
        }
        if let Some(text) = scanner.string()? {
            return Ok(Self::Literal(text.into()));
        }
        if let Some(digits) = scanner.number() {
            return Ok(Self::Literal(Number::parse(digits).into()));
        }
        if scanner.eat("(") {
            let first = Self::parse_within(scanner, brackets + 1)?;
            scanner.expect("..")?;
            let last = Self::parse_within(scanner, brackets + 1)?;
            scanner.expect(")")?;
            return Ok(Self::Range(Box::new([first, last])));
        }
        let path = Path::parse(scanner, brackets)?;
        Ok(match &*path.text {
            "nil" | "null" => Self::Literal(Value::Nil),
            "true" => Self::Literal(Value::Bool(true)),
            "false" => Self::Literal(Value::Bool(false)),
            "empty" | "blank" => Self::Literal("".into()),
            _ => Self::Path(Rc::new(path)),
        })
    }

    #[inline]
    pub fn evaluate(&self, context: &Context) -> Result<Value> {
        match self {
            Self::Literal(value) => Ok(value.clone()),
            // Whatever uses a text may go through all of it.
            Self::Path(path) => path
                .evaluate(context)
                .inspect(|value| context.budget().spend_on_bytes(value.text_length())),
            Self::Range(ends) => evaluate_range(ends, context),
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Self::Literal(_))
    }
}

fn evaluate_range([first, last]: &[Expression; 2], context: &Context) -> Result<Value> {
    Ok(Value::Range(
        first.evaluate(context)?.to_integer_loosely()?,
        last.evaluate(context)?.to_integer_loosely()?,
    ))
}

impl Path {
    fn parse(scanner: &mut Scanner, brackets: usize) -> Result<Self> {
        let start = *scanner;
        let bracketed = |scanner: &mut Scanner| {
            let key = Expression::parse_within(scanner, brackets + 1)?;
            scanner.expect("]").map(|()| Step::Bracketed(key))
        };
        let dotted = |scanner: &mut Scanner, wanted| match scanner.identifier() {
            Some(name) => Ok(Step::Dotted(name.into())),
            None => Err(scanner.expected(wanted)),
        };
        let root = if scanner.eat("[") { bracketed(scanner)? } else { dotted(scanner, "a value")? };
        let mut steps = vec![root];
        loop {
            if scanner.eat("[") {
                steps.push(bracketed(scanner)?);
            } else if !scanner.rest().starts_with("..") && scanner.eat(".") {
                steps.push(dotted(scanner, "a name after the dot")?);
            } else {
                return Ok(Self {
                    steps,
                    text: scanner.since(start).into(),
                    offset: start.offset(),
                });
            }
        }
    }

    /// The names before the first bracket.
    pub fn leading_names(&self) -> impl Iterator<Item = &str> {
        self.steps
            .iter()
            .map_while(|step| if let Step::Dotted(name) = step { Some(&**name) } else { None })
    }

    fn evaluate(&self, context: &Context) -> Result<Value> {
        let (start, steps_done) = match context.read_ahead().take(self) {
            Some((value, names))
                if !self.leading_names().take(1).any(|name| context.may_hide(name)) =>
            {
                if names == self.steps.len() {
                    return Ok(value);
                }
                (Ok(Some(value)), names)
            }
            _ => (self.find_variable(context), 1),
        };
        match start.and_then(|start| follow(start, &self.steps[steps_done..], context)) {
            Ok(Some(value)) => Ok(value),
            Ok(None) if !context.options().strict_variables => Ok(Value::Nil),
            Ok(None) => Err(Error::new(format!("Failed to lookup: {}", self.text)).at(self.offset)),
            Err(error) => Err(error.at(self.offset)),
        }
    }

    fn find_variable(&self, context: &Context) -> Result<Option<Value>> {
        match &self.steps[0] {
            Step::Dotted(name) => context.resolve(name),
            Step::Bracketed(name) => {
                name.evaluate(context)?.as_str().map_or(Ok(None), |name| context.resolve(name))
            }
        }
    }
}

#[inline]
fn follow(mut found: Option<Value>, steps: &[Step], context: &Context) -> Result<Option<Value>> {
    for step in steps {
        let Some(value) = &found else { break };
        found = match step {
            Step::Dotted(name) => value.member(name)?,
            Step::Bracketed(key) => value.index(&key.evaluate(context)?)?,
        };
    }
    Ok(found)
}

impl Pairs {
    /// Reads to the end of the tag. Commas are optional. As in Shopify, a repeated key keeps its
    /// first place and its last value, and its earlier values are never evaluated.
    pub fn parse(scanner: &mut Scanner) -> Result<Self> {
        let mut pairs = IndexMap::new();
        loop {
            scanner.eat(",");
            let Some(key) = scanner.key() else { break };
            pairs.insert(Name::from(key), Expression::parse(scanner)?);
        }
        scanner.finish()?;
        Ok(Self(pairs.into_iter().collect()))
    }

    /// Picks the pairs out of a custom tag's arguments, whose syntax is otherwise its own.
    pub fn parse_lenient(mut scanner: Scanner) -> Self {
        let mut pairs = Vec::new();
        while !scanner.is_done() {
            if let Some(key) = scanner.key() {
                pairs.extend(Expression::parse(&mut scanner).ok().map(|value| (key.into(), value)));
            } else if scanner.identifier().is_none() && !matches!(scanner.string(), Ok(Some(_))) {
                scanner.skip_character();
            }
        }
        Self(pairs)
    }

    pub fn evaluate(&self, context: &Context) -> Result<Vec<(Name, Value)>> {
        self.0.iter().map(|(key, value)| Ok((key.clone(), value.evaluate(context)?))).collect()
    }
}
