//! A tag that the host renders.

use crate::template::liquid::syntax::{Pairs, Parser};
use crate::template::liquid::template::{Node, Rendering, Tag, later};
use crate::template::liquid::{Callback, Context, Output, Request, Token};

struct Custom {
    callback: Callback,
    pairs: Pairs,
}

pub fn custom(callback: Callback, parser: &Parser, token: &Token) -> Node {
    Node::Tag(
        Box::new(Custom { callback, pairs: Pairs::parse_lenient(parser.scanner(token)) }),
        token.span.start,
    )
}

impl Tag for Custom {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(async move {
            context.run.count_iteration(out).await?;
            let request = Request::Tag(
                self.callback,
                context.clone().deeper()?,
                self.pairs.evaluate(context)?,
            );
            let text = context.run.mailbox.ask(request, out).await?.into_value();
            out.write_rendered(&text.text()?)?;
            Ok(context.run.interruption.take())
        })
    }
}
