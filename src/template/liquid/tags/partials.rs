//! `include`, whose file shares the caller's variables, and `render`, whose file sees only its arguments.

use std::rc::Rc;

use super::{Loop, Parsed};
use crate::template::liquid::context::Name;
use crate::template::liquid::syntax::{Expression, Pairs, Parser};
use crate::template::liquid::template::{Flow, Rendering, Tag, later, render_all};
use crate::template::liquid::value::List;
use crate::template::liquid::{Context, Error, Output, Result, Token, Value};

/// The arguments of `include` and `render`.
struct Arguments {
    file: Expression,
    /// What follows `with` or `for`.
    subject: Option<Expression>,
    is_loop: bool,
    alias: Option<Name>,
    pairs: Pairs,
    open_blocks: usize,
}

struct Include(Arguments);
struct Render(Arguments);

pub fn partial(parser: &mut Parser, token: &Token) -> Parsed {
    parser.may_run_host_code = true;
    let is_render = parser.name(token) == "render";
    let mut scanner = parser.scanner(token);
    if is_render && !scanner.rest().starts_with(['"', '\'']) {
        return Err(scanner.expected("a file name in quotes"));
    }
    let file = Expression::parse(&mut scanner)?;
    let mut keyword = |word| !scanner.is_at_key() && scanner.eat_word(word);
    let is_loop = keyword("for");
    // In `with n: 2` there is no subject, only a pair.
    let has_subject = (is_loop || keyword("with")) && !scanner.is_at_key();
    let subject = if has_subject { Some(Expression::parse(&mut scanner)?) } else { None };
    let has_alias = !scanner.is_at_key() && scanner.eat_word("as");
    let alias = if has_alias { Some(scanner.target()?.into()) } else { None };
    let pairs = Pairs::parse(&mut scanner)?;
    let arguments = Arguments { file, subject, is_loop, alias, pairs, open_blocks: parser.depth };
    Ok(if is_render { Box::new(Render(arguments)) } else { Box::new(Include(arguments)) })
}

pub fn file_name(file: &Expression, context: &Context) -> Result<String> {
    let name = file.evaluate(context)?;
    match name.as_str() {
        Some(name) => context.budget().reserve(name.len()).map(|()| name.to_owned()),
        None => Err(Error::new(format!("a template's name must be a string, not {}", name.kind()))),
    }
}

impl Arguments {
    /// The variable that holds the subject in the other file.
    fn variable(&self, file: &str) -> Name {
        self.alias.clone().unwrap_or_else(|| file.rsplit('/').next().unwrap_or(file).into())
    }
}

impl Include {
    /// One subject for each time the file is rendered. Without `with` or `for`, the subject is the
    /// variable that has the file's name.
    fn subjects(&self, file: &str, context: &Context) -> Result<Option<List>> {
        let Arguments { subject, pairs, is_loop, .. } = &self.0;
        let subject = match subject {
            Some(subject) => subject.evaluate(context)?,
            None if pairs.0.iter().any(|(key, _)| *key == self.0.variable(file)) => {
                return Ok(None);
            }
            None => match context.find(file)? {
                Some(same_name) => same_name,
                None => return Ok(None),
            },
        };
        let list = if *is_loop { subject.as_list()? } else { subject.as_array()? };
        Ok(Some(list.unwrap_or_else(|| vec![subject].into())))
    }
}

impl Tag for Include {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(async move {
            if context.is_isolated() {
                return Err(Error::new(
                    "include is not allowed in a file loaded by the render tag; use render",
                ));
            }
            let file = file_name(&self.0.file, context)?;
            let inner = context.with_frame(Value::Nil).enter_file(self.0.open_blocks)?;
            let templates = context.run.load(&file, out).await?;
            let subjects = self.subjects(&file, context)?;
            for (key, value) in &self.0.pairs.0 {
                inner.bind(key, value.evaluate(&inner)?);
            }
            let iterations = subjects.as_ref().map_or(1, List::len);
            for iteration in 0..iterations {
                context.run.count_iteration(out).await?;
                if let Some(subjects) = &subjects {
                    inner.bind(&self.0.variable(&file), subjects.item(iteration)?);
                }
                match render_all(&templates, &inner, out).await? {
                    Flow::Next => {}
                    interrupted => return Ok(interrupted),
                }
            }
            Ok(Flow::Next)
        })
    }
}

impl Tag for Render {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(async move {
            let arguments = &self.0;
            let file = file_name(&arguments.file, context)?;
            let templates = context.run.load(&file, out).await?;
            let subject =
                arguments.subject.as_ref().map(|subject| subject.evaluate(context)).transpose()?;
            let items = match &subject {
                Some(subject @ (Value::Array(_) | Value::Range(..) | Value::Object(_)))
                    if arguments.is_loop =>
                {
                    Some(subject.to_loop_items()?)
                }
                _ => None,
            };
            let iterations = items.as_ref().map_or(1, List::len);
            for iteration in 0..iterations {
                context.run.count_iteration(out).await?;
                let inner = context.isolated().enter_file(arguments.open_blocks)?;
                for (key, value) in &arguments.pairs.0 {
                    inner.assign(key, value.evaluate(context)?);
                }
                if let Some(items) = &items {
                    let state = Loop::new(file.as_str().into(), iterations);
                    state.move_to(iteration);
                    inner.assign(&"forloop".into(), Value::Object(Rc::new(state)));
                    inner.assign(&arguments.variable(&file), items.item(iteration)?);
                } else if let Some(subject) = &subject {
                    inner.assign(&arguments.variable(&file), subject.clone());
                }
                render_all(&templates, &inner, out).await?;
                inner.discard().await?;
            }
            Ok(Flow::Next)
        })
    }
}
