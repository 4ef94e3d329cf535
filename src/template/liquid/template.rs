//! A parsed template, and the walk that renders it.

use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;

use super::syntax::{Pipeline, is_space};
use super::{Context, Output, Result, Source};

pub struct Template {
    pub(super) source: Arc<Source>,
    pub(super) body: Body,
    /// How deeply its blocks nest.
    pub(super) depth: usize,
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

pub(super) trait Tag {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a>;

    /// Whether the tag is sure to print nothing.
    fn is_blank(&self) -> bool {
        false
    }
}

impl Body {
    pub async fn render(&self, context: &Context, out: &mut Output) -> Result<Flow> {
        for node in &self.0 {
            match node {
                Node::Text(text, offset) => {
                    out.write_markup(text).map_err(|error| error.at(*offset))?
                }
                Node::Output(pipeline, offset) => {
                    let value = if pipeline.calls_host() {
                        Box::pin(pipeline.evaluate_with_host(context, out)).await
                    } else {
                        pipeline.evaluate(context)
                    };
                    value
                        .and_then(|value| out.write_value(&value))
                        .map_err(|error| error.at(*offset))?;
                }
                Node::Tag(tag, offset) => {
                    match tag.render(context, out).await.map_err(|error| error.at(*offset))? {
                        Flow::Next => {}
                        interrupted => return Ok(interrupted),
                    }
                }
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
