//! `layout` and `block`. The page renders first and keeps its blocks, which then replace the layout's.

use rustc_hash::FxHashMap;

use super::Parsed;
use super::partials::file_name;
use super::variables::lone_name;
use crate::template::liquid::context::Name;
use crate::template::liquid::syntax::{Expression, Pairs, Parser};
use crate::template::liquid::template::{Body, Flow, Rendering, Tag, later, render_all};
use crate::template::liquid::{Context, Error, Output, Token, Value};

/// The rendered `block`s of the current page, which replace those of its layout.
#[derive(Default)]
pub struct Blocks {
    /// The first rendering of each name, and the address of the tag that made it.
    kept: FxHashMap<Name, (Value, usize)>,
    in_order: Vec<Name>,
}

impl Blocks {
    fn keep_first(&mut self, name: &Name, text: &Value, tag: usize) {
        if !self.kept.contains_key(name) {
            self.kept.insert(name.clone(), (text.clone(), tag));
            self.in_order.push(name.clone());
        }
    }

    fn forget_after(&mut self, count: usize) {
        for name in self.in_order.split_off(count.min(self.in_order.len())) {
            self.kept.remove(&name);
        }
    }
}

struct Layout {
    file: Expression,
    pairs: Pairs,
    page: Body,
}

pub fn layout(parser: &mut Parser, token: &Token) -> Parsed {
    if parser.depth > 0 {
        return Err(Error::new(
            "layout takes the rest of the file, so it cannot follow another or be inside a block",
        ));
    }
    let mut scanner = parser.scanner(token);
    let file = Expression::parse(&mut scanner)?;
    let pairs = Pairs::parse(&mut scanner)?;
    Ok(Box::new(Layout { file, pairs, page: parser.remainder()? }))
}

impl Tag for Layout {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(async move {
            let file = file_name(&self.file, context)?;
            let pairs = self.pairs.evaluate(context)?;
            let inner = context.with_frame(Value::Nil).enter_file(0)?;
            context.run.count_iteration(out).await?;
            let blocks_before = context.tag_state().blocks.in_order.len();
            self.page.render(context, &mut Output::capture(context)).await?;
            let templates = context.run.load(&file, out).await?;
            for (key, value) in pairs {
                inner.bind(&key, value);
            }
            let flow = render_all(&templates, &inner, out).await?;
            // An included file may have a layout of its own, and the next one may use the same names.
            context.tag_state().blocks.forget_after(blocks_before);
            Ok(flow)
        })
    }
}

struct Block {
    name: Name,
    body: Body,
}

pub fn block(parser: &mut Parser, token: &Token) -> Parsed {
    let name = if token.markup.is_empty() { "anonymous".into() } else { lone_name(parser, token)? };
    Ok(Box::new(Block { name, body: parser.body(token, &["endblock"])?.0 }))
}

impl Tag for Block {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(async move {
            let address = std::ptr::from_ref(self).addr();
            // A block in a loop does not replace itself.
            let kept = context
                .tag_state()
                .blocks
                .kept
                .get(&self.name)
                .filter(|(_, tag)| *tag != address)
                .cloned();
            if let Some((text, _)) = kept {
                return out.write_value(&text).await.map(|()| Flow::Next);
            }
            let mut captured = Output::capture(context);
            let flow = self.body.render(context, &mut captured).await?;
            let text = captured.into_value();
            context.tag_state().blocks.keep_first(&self.name, &text, address);
            out.write_value(&text).await.map(|()| flow)
        })
    }
}
