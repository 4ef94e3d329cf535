//! Tags that change how their inside is read: `raw`, the comments and `liquid`.

use super::Parsed;
use crate::template::liquid::syntax::{Parser, is_space};
use crate::template::liquid::template::{Body, Rendering, Tag, later};
use crate::template::liquid::{Context, Error, Output, Result, Token};

struct Section {
    body: Body,
    is_blank: bool,
}

impl Tag for Section {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(self.body.render(context, out))
    }

    fn is_blank(&self) -> bool {
        self.is_blank
    }
}

/// Parses `raw`, whose content the lexer has made one text token.
pub fn raw(parser: &mut Parser, token: &Token) -> Parsed {
    parser.scanner(token).finish()?;
    let (body, _) = parser.body(token, &["endraw"])?;
    Ok(Box::new(Section { is_blank: body.0.is_empty(), body }))
}

/// Parses `liquid`, each of whose lines the lexer has made a tag token.
pub fn liquid(parser: &mut Parser, token: &Token) -> Parsed {
    let (body, _) = parser.body(token, &["%}"])?;
    Ok(Box::new(Section { is_blank: body.is_blank(), body }))
}

pub fn comment(parser: &mut Parser, token: &Token) -> Result<()> {
    let scanner = parser.scanner(token);
    match parser.name(token) {
        "comment" => parser.body(token, &["endcomment"]).map(drop),
        "doc" => scanner.finish().and_then(|()| parser.body(token, &["enddoc"]).map(drop)),
        _ => {
            let mut later_lines =
                scanner.rest().lines().skip(1).map(|line| line.trim_start_matches(is_space));
            if later_lines.any(|line| !line.is_empty() && !line.starts_with('#')) {
                return Err(Error::new("each line of an inline comment must start with #"));
            }
            Ok(())
        }
    }
}
