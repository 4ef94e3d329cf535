//! Parsing for JavaScript. A custom tag consumes tokens from a JavaScript array, so a source that may hold one
//! has its tokens sent over, and the parser draws them back from that array.

use std::sync::Arc;

use super::data::check_heap_room;
use super::js::{Call, Handle, Js};
use crate::template::liquid::{
    self, Callback, Error, Options, Result, Source, Token, TokenKind, TokenSource,
};

/// What a token takes in JavaScript, its texts aside.
const TOKEN_BYTES: usize = 400;

struct Lexed {
    source: Arc<Source>,
    options: Options,
    tokens: Vec<Token>,
}

/// Runs `then` on the tokens of `(options, text, name)`.
fn with_tokens(call: &Call, then: impl FnOnce(Lexed) -> Result<Handle>) -> Result<Handle> {
    let Call { js, arguments: [options, text, name, ..] } = *call;
    let options = *js.unwrap::<Options>(options)?;
    let source = Arc::new(Source { name: js.to_string(name)?, text: js.to_string(text)? });
    match liquid::tokenize(&source, &options) {
        Ok(tokens) => then(Lexed { source, options, tokens }),
        Err(error) => js.throw_as("TokenizationError", &error),
    }
}

pub fn parse(call: &Call) -> Result<Handle> {
    let Call { js, arguments: [_, _, _, hooks, ..] } = *call;
    let hooks = if js.is_undefined(hooks)? { None } else { Some(hooks) };
    with_tokens(call, |Lexed { source, options, tokens }| {
        let mut feed = OwnTokens { js, hooks, tokens: tokens.into_iter() };
        match liquid::parse(&source, &options, &mut feed, 0) {
            Ok(template) => js.wrap(template),
            Err(error) => js.throw_as("ParseError", &error),
        }
    })
}

pub fn tokenize(call: &Call) -> Result<Handle> {
    let js = call.js;
    with_tokens(call, |lexed| {
        let text = &lexed.source.text;
        if let Err(error) = check_heap_room(js, lexed.tokens.len() * TOKEN_BYTES + 3 * text.len()) {
            return js.throw_as("TokenizationError", &error);
        }
        let (mut line, mut counted) = (1, 0);
        let rows = js.array(lexed.tokens.iter().map(|token| {
            let start = token.span.start.max(counted);
            line += bytecount::count(
                &text.as_bytes()[std::mem::replace(&mut counted, start)..start],
                b'\n',
            );
            let (kind, name) = match token.kind {
                TokenKind::Text => ("html", ""),
                TokenKind::Output => ("output", ""),
                TokenKind::Tag => ("tag", &text[token.name.clone()]),
                TokenKind::LiquidEnd => ("tag", "endliquid"),
            };
            let parts =
                [token.markup.clone(), token.name.start..token.markup.end, token.span.clone()];
            let texts = [kind, name].into_iter().chain(parts.map(|part| &text[part]));
            js.array(texts.map(|text| js.string(text)).chain([js.index(line)]))
        }))?;
        js.array([js.wrap(lexed), Ok(rows)])
    })
}

pub fn parse_tokens(
    &Call { js, arguments: [lexed, hooks, depth, only_one, ..] }: &Call,
) -> Result<Handle> {
    let lexed = js.unwrap::<Lexed>(lexed)?;
    let parse = if js.to_bool(only_one)? { liquid::parse_one } else { liquid::parse };
    let mut feed = SharedTokens { js, hooks, tokens: &lexed.tokens };
    match parse(&lexed.source, &lexed.options, &mut feed, js.to_index(depth)?) {
        Ok(template) => js.wrap(template),
        Err(error) => js.throw_as("ParseError", &error),
    }
}

fn ask_for_callback(
    js: Js,
    hooks: Handle,
    hook: &str,
    argument: Handle,
) -> Result<Option<Callback>> {
    let answer = js.call_method(hooks, hook, &[argument])?;
    if js.is_undefined(answer)? {
        return Ok(None);
    }
    let number = |index| js.to_index(js.element(answer, index)?);
    Ok(Some(Callback { owner: number(0)?, index: number(1)? }))
}

struct OwnTokens {
    js: Js,
    hooks: Option<Handle>,
    tokens: std::vec::IntoIter<Token>,
}

impl TokenSource for OwnTokens {
    fn next_token(&mut self) -> Result<Option<Token>> {
        Ok(self.tokens.next())
    }

    fn custom_filter(&mut self, name: &str) -> Result<Option<Callback>> {
        self.hooks.map_or(Ok(None), |hooks| {
            ask_for_callback(self.js, hooks, "filter", self.js.string(name)?)
        })
    }
}

struct SharedTokens<'a> {
    js: Js,
    hooks: Handle,
    tokens: &'a [Token],
}

impl TokenSource for SharedTokens<'_> {
    fn next_token(&mut self) -> Result<Option<Token>> {
        let index = self.js.call_method(self.hooks, "next", &[])?;
        if self.js.is_undefined(index)? {
            return Ok(None);
        }
        let token =
            self.tokens.get(self.js.to_index(index)?).ok_or_else(|| Error::new("no such token"))?;
        Ok(Some(token.clone()))
    }

    fn custom_tag(&mut self, depth: usize) -> Result<Option<Callback>> {
        ask_for_callback(self.js, self.hooks, "tag", self.js.index(depth)?)
    }

    fn custom_filter(&mut self, name: &str) -> Result<Option<Callback>> {
        ask_for_callback(self.js, self.hooks, "filter", self.js.string(name)?)
    }
}
