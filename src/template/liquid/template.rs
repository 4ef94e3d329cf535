//! A parsed template, and the walk that renders it.

use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;

use super::syntax::{Expression, Path, Pipeline, is_space};
use super::{Context, Error, Output, Result, Source};

pub struct Template {
    pub(super) source: Arc<Source>,
    pub(super) body: Body,
    /// How deeply its blocks nest.
    pub(super) depth: usize,
    pub(super) is_plain: bool,
    pub(super) sure_reads: Vec<Rc<Path>>,
}

#[derive(Default)]
pub(super) struct Body(pub Vec<Node>);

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

pub(super) type Rendering<'a> = Pin<Box<dyn Future<Output = Result<Flow>> + 'a>>;

/// A tag has two ways to render. `render_plain` is the cheaper, and is used where `is_plain` allows it.
pub(super) trait Tag {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        Box::pin(std::future::ready(self.render_plain(context, out).map(|()| Flow::Next)))
    }

    /// Whether it never waits for the host and never interrupts a loop.
    fn is_plain(&self) -> bool {
        false
    }

    fn render_plain(&self, _: &Context, _: &mut Output) -> Result<()> {
        Err(Error::new("this tag cannot be rendered without a host"))
    }

    /// An expression that it evaluates every time, before its body.
    fn sure_expression(&self) -> Option<&Expression> {
        None
    }

    /// Whether the tag is sure to print nothing.
    fn is_blank(&self) -> bool {
        false
    }
}

impl Template {
    /// The text, without the cost of a [`Task`](super::Task), if the template can never need the host.
    #[inline]
    pub fn render_at_once(&self, context: &Context) -> Option<Result<String>> {
        self.is_plain.then(|| {
            let mut out = Output::new(context.options(), false);
            self.body
                .render_plain(context, &mut out)
                .map_err(|error| error.within(&self.source))?;
            Ok(out.into_text())
        })
    }
}

impl Node {
    pub fn sure_expression(&self) -> Option<&Expression> {
        match self {
            Self::Text(..) => None,
            Self::Output(pipeline, _) => Some(pipeline.input()),
            Self::Tag(tag, _) => tag.sure_expression(),
        }
    }
}

impl Body {
    pub async fn render(&self, context: &Context, out: &mut Output) -> Result<Flow> {
        let mut rest = &self.0[..];
        loop {
            rest = render_plain(rest, context, out)?;
            let flow = match rest.split_off_first() {
                Some(Node::Tag(tag, offset)) => {
                    tag.render(context, out).await.map_err(|error| error.at(*offset))?
                }
                Some(Node::Output(pipeline, offset)) => {
                    let value = Box::pin(pipeline.evaluate_with_host(context, out)).await;
                    value
                        .and_then(|value| out.write_value(&value))
                        .map_err(|error| error.at(*offset))?;
                    Flow::Next
                }
                _ => return Ok(Flow::Next),
            };
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
    }

    /// Whether it can be rendered without a future, because nothing in it waits or interrupts.
    pub fn is_plain(&self) -> bool {
        self.0.iter().all(|node| match node {
            Node::Text(..) => true,
            Node::Output(pipeline, _) => !pipeline.calls_host(),
            Node::Tag(tag, _) => tag.is_plain(),
        })
    }

    /// For a body that `is_plain`.
    pub fn render_plain(&self, context: &Context, out: &mut Output) -> Result<()> {
        render_plain(&self.0, context, out).map(drop)
    }

    pub fn is_blank(&self) -> bool {
        self.0.iter().all(|node| match node {
            Node::Text(text, _) => text.chars().all(is_space),
            Node::Output(..) => false,
            Node::Tag(tag, _) => tag.is_blank(),
        })
    }
}

/// Renders up to the first node that is not plain, and gives what is left.
fn render_plain<'a>(nodes: &'a [Node], context: &Context, out: &mut Output) -> Result<&'a [Node]> {
    for (index, node) in nodes.iter().enumerate() {
        let (done, offset) = match node {
            Node::Text(text, offset) => (out.write_markup(text), offset),
            Node::Output(pipeline, offset) if !pipeline.calls_host() => {
                (pipeline.evaluate(context).and_then(|value| out.write_value(&value)), offset)
            }
            Node::Tag(tag, offset) if tag.is_plain() => (tag.render_plain(context, out), offset),
            _ => return Ok(&nodes[index..]),
        };
        done.map_err(|error| error.at(*offset))?;
    }
    Ok(&[])
}

/// Shopify drops the whitespace of a block that holds nothing else to print. Tells whether it did.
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
