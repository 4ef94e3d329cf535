//! Builds the tree of a template from its tokens. Each tag parses its own arguments and body.

use std::rc::Rc;
use std::sync::Arc;

use super::lexer::not_closed;
use super::{Expression, Path, Pipeline, Scanner, Source, Token, TokenKind};
use crate::template::liquid::budget::heap_balance;
use crate::template::liquid::template::{Body, Node};
use crate::template::liquid::{Budget, Error, MAX_READS_AHEAD, Options, Result, Template, tags};

/// The most memory that one byte inside a tag can come to.
const BYTES_PER_MARKUP_BYTE: usize = 128;

/// A custom tag or filter, identified by two numbers that the host chose.
#[derive(Clone, Copy)]
pub struct Callback {
    pub owner: usize,
    pub index: usize,
}

/// A source of tokens, and of the host's custom tags and filters, which override the built-in ones.
pub trait TokenSource {
    fn next_token(&mut self) -> Result<Option<Token>>;

    /// Called for the token last supplied, which stands within `depth` blocks. The host may consume more.
    fn custom_tag(&mut self, _depth: usize) -> Result<Option<Callback>> {
        Ok(None)
    }

    fn custom_filter(&mut self, _name: &str) -> Result<Option<Callback>> {
        Ok(None)
    }
}

impl TokenSource for std::vec::IntoIter<Token> {
    fn next_token(&mut self) -> Result<Option<Token>> {
        Ok(self.next())
    }
}

/// The parser's state, which each tag uses to parse its arguments and body.
pub struct Parser<'a> {
    text: &'a str,
    pub options: &'a Options,
    pub feed: &'a mut dyn TokenSource,
    /// Blocks open around the current token, those of custom tags aside.
    pub depth: usize,
    /// Blocks open around the whole parse, when a custom tag asked for it.
    outer_depth: usize,
    deepest: usize,
    /// Set from the first callback or file on: the data may change there, so nothing later is read ahead.
    pub may_run_host_code: bool,
    prefetch_paths: Vec<Rc<Path>>,
    /// A budget with no limits, which only keeps a huge source from exhausting the system's memory.
    budget: Budget,
}

/// Parses all that `feed` holds. `depth` counts the blocks around it.
pub fn parse(
    source: &Arc<Source>,
    options: &Options,
    feed: &mut dyn TokenSource,
    depth: usize,
) -> Result<Template> {
    build(source, options, feed, depth, |parser| parser.nodes(&[]).map(|(body, _)| body))
}

/// Parses one text, output or tag, a block's whole body included.
pub fn parse_one(
    source: &Arc<Source>,
    options: &Options,
    feed: &mut dyn TokenSource,
    depth: usize,
) -> Result<Template> {
    build(source, options, feed, depth, |parser| {
        let mut body = Body::default();
        if let Some(token) = parser.feed.next_token()? {
            parser.node(&token, &mut body)?;
        }
        Ok(body)
    })
}

fn build(
    source: &Arc<Source>,
    options: &Options,
    feed: &mut dyn TokenSource,
    outer_depth: usize,
    read: fn(&mut Parser) -> Result<Body>,
) -> Result<Template> {
    let balance_before = heap_balance();
    let mut parser = Parser {
        text: &source.text,
        options,
        feed,
        depth: 0,
        outer_depth,
        deepest: 0,
        may_run_host_code: false,
        prefetch_paths: Vec::new(),
        budget: Budget::default(),
    };
    let body = read(&mut parser).map_err(|error| error.within(source))?;
    Ok(Template {
        source: source.clone(),
        size: usize::try_from(heap_balance().wrapping_sub(balance_before)).unwrap_or(0),
        body,
        depth: parser.deepest,
        prefetch_paths: parser.prefetch_paths,
    })
}

impl<'a> Parser<'a> {
    pub fn name(&self, token: &Token) -> &'a str {
        if token.kind == TokenKind::LiquidEnd { "%}" } else { &self.text[token.name.clone()] }
    }

    pub fn scanner(&self, token: &Token) -> Scanner<'a> {
        Scanner::new(self.text, token.markup.clone())
    }

    /// The body of the block `opening`, and the tag among `ends` that stopped it.
    pub fn body(&mut self, opening: &Token, ends: &[&str]) -> Result<(Body, Token)> {
        match self.nested(ends)? {
            (body, Some(end)) if ends.contains(&self.name(&end)) => Ok((body, end)),
            _ => Err(not_closed(self.text, opening)),
        }
    }

    /// Everything up to the end of the file.
    pub fn remainder(&mut self) -> Result<Body> {
        self.nested(&[]).map(|(body, _)| body)
    }

    fn nested(&mut self, ends: &[&str]) -> Result<(Body, Option<Token>)> {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        self.options.limits.check_nesting(self.outer_depth + self.depth)?;
        let parsed = self.nodes(ends);
        self.depth -= 1;
        parsed
    }

    fn nodes(&mut self, ends: &[&str]) -> Result<(Body, Option<Token>)> {
        let mut body = Body::default();
        while let Some(token) = self.feed.next_token()? {
            self.make_room(&token, &mut body).map_err(|error| error.at(token.span.start))?;
            if ends.contains(&self.name(&token))
                || (token.kind == TokenKind::LiquidEnd && !ends.is_empty())
            {
                return Ok((body, Some(token)));
            }
            self.node(&token, &mut body)?;
        }
        Ok((body, None))
    }

    fn make_room(&self, token: &Token, body: &mut Body) -> Result<()> {
        let growth = if token.kind == TokenKind::Text { 1 } else { BYTES_PER_MARKUP_BYTE };
        self.budget.check_headroom(token.markup.len().saturating_mul(growth))?;
        self.budget.should_pause(1)?;
        self.budget.grow(&mut body.0, 1)
    }

    fn node(&mut self, token: &Token, body: &mut Body) -> Result<()> {
        let offset = token.span.start;
        let is_unconditional = self.depth == 0
            && !self.may_run_host_code
            && self.prefetch_paths.len() < MAX_READS_AHEAD;
        let node = match token.kind {
            TokenKind::Text => Ok(Some(Node::Text(self.text[token.span.clone()].into(), offset))),
            TokenKind::Output => self.output(token).map(Some),
            TokenKind::Tag => self.tag(token),
            TokenKind::LiquidEnd => {
                Err(Error::new("a block that opens in a liquid tag must close in it"))
            }
        };
        let Some(node) = node.map_err(|error| error.at(offset))? else { return Ok(()) };
        if is_unconditional && let Some(Expression::Path(path)) = node.unconditional_expression() {
            self.prefetch_paths.push(path.clone());
        }
        body.0.push(node);
        Ok(())
    }

    pub fn output(&mut self, token: &Token) -> Result<Node> {
        Ok(Node::Output(Pipeline::parse(self.scanner(token), self)?, token.span.start))
    }

    fn tag(&mut self, token: &Token) -> Result<Option<Node>> {
        self.options.limits.check_nesting(self.outer_depth + self.depth)?;
        match self.feed.custom_tag(self.outer_depth + self.depth)? {
            Some(callback) => {
                self.may_run_host_code = true;
                Ok(Some(tags::custom(callback, self, token)))
            }
            None => tags::parse(self, token),
        }
    }
}
