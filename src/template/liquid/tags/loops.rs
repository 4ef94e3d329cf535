//! `for` and `tablerow`, with `break` and `continue`.

use std::cell::Cell;
use std::rc::Rc;

use super::Parsed;
use crate::template::liquid::context::Name;
use crate::template::liquid::syntax::{Expression, Parser};
use crate::template::liquid::template::{Body, Flow, Rendering, Tag, later, strip_if_blank};
use crate::template::liquid::value::List;
use crate::template::liquid::{Context, Object, Output, Result, Shape, Token, Value};

/// The `forloop` and `tablerowloop` variables.
pub struct Loop {
    name: Name,
    length: usize,
    index: Cell<usize>,
    parent: Option<Rc<Loop>>,
    /// The number of columns, for `tablerow` only.
    columns: Option<usize>,
}

impl Loop {
    pub fn new(name: Name, length: usize) -> Self {
        Self { name, length, index: Cell::new(0), parent: None, columns: None }
    }

    /// Sets the index. As in Shopify, it also advances past the last iteration.
    pub fn move_to(&self, index: usize) {
        self.index.set(index);
    }
}

impl Object for Loop {
    fn shape(&self) -> Result<Shape> {
        Ok(Shape::Instance)
    }

    fn field(&self, name: &str) -> Result<Option<Value>> {
        let index = self.index.get();
        Ok(Some(match (name, self.columns) {
            ("index", _) => (index + 1).into(),
            ("index0", _) => index.into(),
            ("rindex", _) => (self.length - index).into(),
            ("rindex0", _) => {
                (self.length - index).checked_sub(1).map_or(Value::Int(-1), Value::from)
            }
            ("first", _) => Value::Bool(index == 0),
            ("last", _) => Value::Bool(index + 1 == self.length),
            ("length", _) => self.length.into(),
            ("name", None) => (*self.name).into(),
            ("parentloop", None) => {
                self.parent.clone().map_or(Value::Nil, |parent| Value::Object(parent))
            }
            ("row", Some(columns)) => (index / columns + 1).into(),
            ("col", Some(columns)) => (index % columns + 1).into(),
            ("col0", Some(columns)) => (index % columns).into(),
            ("col_first", Some(columns)) => Value::Bool(index.is_multiple_of(columns)),
            ("col_last", Some(columns)) => Value::Bool(index % columns + 1 == columns),
            _ => return Ok(None),
        }))
    }

    fn keys(&self) -> Result<Vec<String>> {
        let shared = ["index", "index0", "rindex", "rindex0", "first", "last", "length"];
        let own: &[&str] = if self.columns.is_some() {
            &["row", "col", "col0", "col_first", "col_last"]
        } else {
            &["name"]
        };
        Ok(shared.iter().chain(own).map(|key| (*key).to_owned()).collect())
    }
}

/// The arguments of `for` and `tablerow`, as in `item in collection limit: 2`. If an attribute is
/// given twice, the last wins.
struct Header {
    variable: Name,
    /// `forloop` or `tablerowloop`.
    loop_variable: Name,
    collection: Expression,
    /// `item-collection`, by which `offset: continue` finds an earlier loop.
    name: Name,
    limit: Option<Expression>,
    offset: Option<Expression>,
    columns: Option<Expression>,
    /// Whether the last `offset` is `continue`. If so, `offset` is ignored.
    continues: bool,
    is_reversed: bool,
}

impl Header {
    fn parse(parser: &Parser, token: &Token) -> Result<Self> {
        let tag = parser.name(token);
        let mut scanner = parser.scanner(token);
        let variable = scanner.identifier().ok_or_else(|| scanner.expected("a variable name"))?;
        if !scanner.eat_word("in") {
            return Err(scanner.expected("\"in\""));
        }
        let start = scanner;
        let mut header = Self {
            variable: variable.into(),
            loop_variable: format!("{tag}loop").into(),
            collection: Expression::parse(&mut scanner)?,
            name: format!("{variable}-{}", scanner.since(start)).into(),
            limit: None,
            offset: None,
            columns: None,
            continues: false,
            is_reversed: false,
        };
        loop {
            scanner.eat(",");
            let before = scanner;
            match (scanner.key(), tag) {
                (Some("offset"), "for") if scanner.eat_word("continue") => header.continues = true,
                (Some("offset"), _) => {
                    header.offset = Some(Expression::parse(&mut scanner)?);
                    header.continues = false;
                }
                (Some("limit"), _) => header.limit = Some(Expression::parse(&mut scanner)?),
                (Some("cols"), "tablerow") => {
                    header.columns = Some(Expression::parse(&mut scanner)?)
                }
                // Shopify accepts it, to no effect.
                (Some("range"), "tablerow") => {
                    Expression::parse(&mut scanner)?;
                }
                (None, "for") if scanner.eat_word("reversed") => header.is_reversed = true,
                _ => return before.finish().map(|()| header),
            }
        }
    }
}

/// The items that remain after a loop's `offset` and `limit`.
struct LoopSlice {
    list: List,
    start: usize,
    length: usize,
}

impl LoopSlice {
    fn new(collection: &Value, offset: i64, limit: Option<i64>, context: &Context) -> Result<Self> {
        let list = collection.to_loop_items()?;
        context.budget().spend(list.len());
        let clamp = |index: i64| usize::try_from(index).unwrap_or(0).min(list.len());
        let (start, end) = match collection.as_str() {
            Some(_) => (0, list.len()),
            None => (
                clamp(offset),
                limit.map_or(list.len(), |limit| clamp(offset.saturating_add(limit))),
            ),
        };
        let length = end.saturating_sub(start);
        Ok(Self { list, start, length })
    }
}

struct For {
    header: Header,
    body: Body,
    otherwise: Body,
    is_blank: bool,
}

pub fn for_loop(parser: &mut Parser, token: &Token) -> Parsed {
    let header = Header::parse(parser, token)?;
    let (mut body, end) = parser.body(token, &["else", "endfor"])?;
    let mut otherwise = if parser.name(&end) == "else" {
        parser.body(token, &["endfor"])?.0
    } else {
        Body::default()
    };
    let is_blank = strip_if_blank([&mut body, &mut otherwise]);
    Ok(Box::new(For { header, body, otherwise, is_blank }))
}

impl For {
    fn slice(&self, context: &Context) -> Result<LoopSlice> {
        let header = &self.header;
        let integer = |argument: &Option<Expression>| match argument
            .as_ref()
            .map(|it| it.evaluate(context))
        {
            None | Some(Ok(Value::Nil | Value::Scope(_))) => Ok(None),
            Some(value) => value?.to_integer().map(Some),
        };
        let offset = if header.continues {
            context.tag_state().loop_ends.get(&header.name).copied()
        } else {
            integer(&header.offset)?
        };
        let offset = offset.unwrap_or(0);
        let slice = LoopSlice::new(
            &header.collection.evaluate(context)?,
            offset,
            integer(&header.limit)?,
            context,
        )?;
        context
            .tag_state()
            .loop_ends
            .insert(header.name.clone(), offset.saturating_add_unsigned(slice.length as u64));
        Ok(slice)
    }
}

impl Tag for For {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(async move {
            let LoopSlice { list, start, length } = self.slice(context)?;
            if length == 0 {
                return self.otherwise.render(context, out).await;
            }
            let state = Rc::new(Loop {
                parent: context.for_loop.clone(),
                ..Loop::new(self.header.name.clone(), length)
            });
            let mut inner = context.with_frame(Value::Nil);
            inner.for_loop = Some(state.clone());
            inner.bind(&self.header.variable, Value::Nil);
            inner.bind(&self.header.loop_variable, Value::Object(state.clone()));
            for iteration in 0..length {
                context.run.count_iteration(out).await?;
                let index =
                    if self.header.is_reversed { length - 1 - iteration } else { iteration };
                inner.bind(&self.header.variable, list.item(start + index)?);
                let flow = self.body.render(&inner, out).await?;
                state.move_to(iteration + 1);
                if flow == Flow::Break {
                    break;
                }
            }
            Ok(Flow::Next)
        })
    }

    fn unconditional_expression(&self) -> Option<&Expression> {
        Some(&self.header.collection)
    }

    fn is_blank(&self) -> bool {
        self.is_blank
    }
}

struct TableRow {
    header: Header,
    body: Body,
}

pub fn table_row(parser: &mut Parser, token: &Token) -> Parsed {
    let header = Header::parse(parser, token)?;
    Ok(Box::new(TableRow { header, body: parser.body(token, &["endtablerow"])?.0 }))
}

impl TableRow {
    /// The items and the number of columns, unless there is no collection at all.
    fn plan(&self, context: &Context) -> Result<Option<(LoopSlice, usize)>> {
        let header = &self.header;
        let integer = |argument: &Option<Expression>| {
            argument
                .as_ref()
                .map(|argument| argument.evaluate(context)?.to_integer_loosely())
                .transpose()
        };
        let collection = header.collection.evaluate(context)?;
        if !collection.is_truthy() || matches!(collection, Value::Scope(_)) {
            return Ok(None);
        }
        let slice = LoopSlice::new(
            &collection,
            integer(&header.offset)?.unwrap_or(0),
            integer(&header.limit)?,
            context,
        )?;
        let columns = integer(&header.columns)?
            .map_or(slice.length, |count| usize::try_from(count).unwrap_or(0));
        Ok(Some((slice, if columns == 0 { usize::MAX } else { columns })))
    }
}

impl Tag for TableRow {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(async move {
            let Some((LoopSlice { list, start, length }, columns)) = self.plan(context)? else {
                return Ok(Flow::Next);
            };
            let state = Rc::new(Loop {
                columns: Some(columns),
                ..Loop::new(self.header.name.clone(), length)
            });
            let inner = context.with_frame(Value::Nil);
            inner.bind(&self.header.loop_variable, Value::Object(state.clone()));
            out.write_markup("<tr class=\"row1\">\n")?;
            for iteration in 0..length {
                context.run.count_iteration(out).await?;
                state.move_to(iteration);
                inner.bind(&self.header.variable, list.item(start + iteration)?);
                if iteration > 0 && iteration % columns == 0 {
                    out.write_markup(&format!(
                        "</tr>\n<tr class=\"row{}\">",
                        iteration / columns + 1
                    ))?;
                }
                out.write_markup(&format!("<td class=\"col{}\">", iteration % columns + 1))?;
                let flow = self.body.render(&inner, out).await?;
                out.write_markup("</td>")?;
                if flow == Flow::Break {
                    break;
                }
            }
            out.write_markup("</tr>\n")?;
            Ok(Flow::Next)
        })
    }
}

struct Interrupt(Flow);

pub fn interrupt(parser: &mut Parser, token: &Token) -> Parsed {
    Ok(Box::new(Interrupt(if parser.name(token) == "break" {
        Flow::Break
    } else {
        Flow::Continue
    })))
}

impl Tag for Interrupt {
    fn render<'a>(&'a self, _: &'a Context, _: &'a mut Output) -> Rendering<'a> {
        Rendering::Done(Ok(self.0))
    }
}
