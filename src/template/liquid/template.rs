//! A parsed template, and the walk that renders it.

use std::rc::Rc;
use std::sync::Arc;

use super::budget::BoxFuture;
use super::syntax::{Expression, Path, Pipeline, is_space};
use super::{Context, Error, Output, Result, Source};

/// A parsed template.
pub struct Template {
    pub(super) source: Arc<Source>,
    pub(super) body: Body,
    /// How deeply its blocks nest.
    pub(super) depth: usize,
    /// Bytes of memory, its source aside.
    pub(super) size: usize,
    /// The variable paths that every render evaluates, which a host may read ahead.
    pub(super) prefetch_paths: Vec<Rc<Path>>,
}

/// The nodes of a template or of a block.
#[derive(Default)]
pub(super) struct Body(pub Vec<Node>);

/// A text, an `{{ output }}` or a `{% tag %}`, with its offset in the source.
pub(super) enum Node {
    Text(Box<str>, usize),
    Output(Pipeline, usize),
    Tag(Box<dyn Tag>, usize),
}

/// How a stretch of template ended: `break` and `continue` travel up to the nearest loop.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Flow {
    #[default]
    Next,
    Break,
    Continue,
}

/// The result of rendering a node, or a future of it. A node that is done at once needs no future.
pub(super) enum Rendering<'a> {
    Done(Result<Flow>),
    Pending(BoxFuture<'a, Flow>),
}

pub(super) fn later<'a>(rendering: impl Future<Output = Result<Flow>> + 'a) -> Rendering<'a> {
    Rendering::Pending(Box::pin(rendering))
}

/// A parsed tag.
pub(super) trait Tag {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a>;

    /// An expression that it evaluates every time, before its body.
    fn unconditional_expression(&self) -> Option<&Expression> {
        None
    }

    /// Whether the tag is sure to print nothing.
    fn is_blank(&self) -> bool {
        false
    }
}

impl Template {
    /// The bytes of memory that it takes.
    pub fn size(&self) -> usize {
        self.size + self.source.text.len()
    }
}

impl Node {
    #[inline]
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        match self {
            Self::Text(text, _) => Rendering::Done(out.write_markup(text).map(|()| Flow::Next)),
            Self::Output(pipeline, _) => pipeline.print(context, out),
            Self::Tag(tag, _) => tag.render(context, out),
        }
    }

    pub fn unconditional_expression(&self) -> Option<&Expression> {
        match self {
            Self::Text(..) => None,
            Self::Output(pipeline, _) => Some(pipeline.input()),
            Self::Tag(tag, _) => tag.unconditional_expression(),
        }
    }
}

impl Body {
    pub async fn render(&self, context: &Context, out: &mut Output) -> Result<Flow> {
        for node in &self.0 {
            let (Node::Text(_, offset) | Node::Output(_, offset) | Node::Tag(_, offset)) = node;
            let place = |error: Error| error.at(*offset);
            let flow = match node.render(context, out) {
                Rendering::Done(flow) => flow,
                Rendering::Pending(flow) => flow.await,
            };
            let flow = flow.map_err(place)?;
            if out.should_pause(1).map_err(place)? {
                Box::pin(out.flush_and_pause()).await.map_err(place)?;
            }
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    pub fn is_blank(&self) -> bool {
        self.0.iter().all(|node| match node {
            Node::Text(text, _) => text.chars().all(is_space),
            Node::Output(..) => false,
            Node::Tag(tag, _) => tag.is_blank(),
        })
    }
}

/// Drops the white space of a block that prints nothing else, as Shopify does. Returns whether it
/// did.
pub(super) fn strip_if_blank<'a>(bodies: impl IntoIterator<Item = &'a mut Body>) -> bool {
    let bodies: Vec<_> = bodies.into_iter().collect();
    let is_blank = bodies.iter().all(|body| body.is_blank());
    if is_blank {
        for body in bodies {
            body.0.retain(|node| !matches!(node, Node::Text(..)));
        }
    }
    is_blank
}

pub(super) async fn render_all(
    templates: &[Rc<Template>],
    context: &Context,
    out: &mut Output,
) -> Result<Flow> {
    for template in templates {
        context.options().limits.check_nesting(context.depth + template.depth)?;
        match template
            .body
            .render(context, out)
            .await
            .map_err(|error| error.within(&template.source))?
        {
            Flow::Next => {}
            interrupted => return Ok(interrupted),
        }
    }
    Ok(Flow::Next)
}
