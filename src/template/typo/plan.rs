//! The first pass of a render: it looks values up and applies the built-in styles, and leaves other
//! helpers to the host as jobs.

use std::mem;

use super::Error;
use super::paint::{Paint, Scope, closing};
use super::parse::{Item, Kind, Token, parse};

/// Each level of blocks, and each helper of a tag, copies its text once more.
const MAX_BLOCK_DEPTH: usize = 64;
const MAX_CHAIN_LENGTH: usize = 64;

/// Where values and helpers come from: JSON data, or JavaScript.
pub trait Host {
    type Value;
    type Error: From<Error>;

    fn lookup(&self, path: &str) -> Result<Option<Self::Value>, Self::Error>;
    fn write(&self, value: &Self::Value, out: &mut String) -> Result<(), Self::Error>;
    /// Whether the host has a helper of this name. It may replace a built-in one.
    fn has_helper(&self, name: &str) -> Result<bool, Self::Error>;
}

/// A piece of a plan: finished text, or a job.
pub enum Part<V> {
    Text(String),
    Job(Job<V>),
}

/// A tag or a block that the host must finish.
pub struct Job<V> {
    pub byte_offset: usize,
    pub input: Input<V>,
    /// Left to right. A name may belong to no helper.
    pub calls: Vec<Call<V>>,
}

/// What a job's first helper is given.
pub enum Input<V> {
    Tag(Operand<V>),
    Block(Vec<Part<V>>),
}

/// One call of a helper, with the data after its colon.
pub struct Call<V> {
    pub name: String,
    pub data: Option<Operand<V>>,
}

/// A tag's text or a helper's data, after lookup.
pub enum Operand<V> {
    Found(V),
    Literal(String),
}

/// Plans a template. No two `Text` parts are adjacent, and none is empty.
pub fn plan<H: Host>(source: &str, host: &H) -> Result<Vec<Part<H::Value>>, H::Error> {
    let is_helper = |name: &str| -> Result<bool, H::Error> {
        Ok(Paint::builtin(name).is_some() || host.has_helper(name)?)
    };
    let tokens = parse(source, is_helper)?;
    let mut planner = Planner {
        source,
        host,
        level: Level { parts: Vec::new(), text: String::with_capacity(source.len() + 64) },
        outer: Vec::new(),
        paints: Vec::new(),
        bytes_set_aside: 0,
    };
    for token in &tokens {
        match token.kind {
            Kind::Text => planner.level.text.push_str(token.source),
            Kind::Tag => planner.tag(token)?,
            Kind::Open => planner.open_block(token)?,
            Kind::Close => planner.close_block()?,
        }
        let bytes = planner.bytes_set_aside + planner.level.text.len();
        Error::check_size(bytes, source, token.byte_offset)?;
    }
    Ok(planner.level.into_parts())
}

/// The template itself, or the inside of one block: `parts`, then `text`.
struct Level<V> {
    parts: Vec<Part<V>>,
    text: String,
}

impl<V> Level<V> {
    fn into_parts(mut self) -> Vec<Part<V>> {
        if !self.text.is_empty() {
            self.parts.push(Part::Text(self.text));
        }
        self.parts
    }
}

struct Planner<'a, H: Host> {
    source: &'a str,
    host: &'a H,
    level: Level<H::Value>,
    /// The levels around this one, each with the token that left it.
    outer: Vec<(Level<H::Value>, &'a Token<'a>)>,
    /// The current tag's styles, kept here to reuse the allocation.
    paints: Vec<Paint>,
    /// All text so far other than `level.text`.
    bytes_set_aside: usize,
}

impl<'a, H: Host> Planner<'a, H> {
    fn tag(&mut self, token: &Token) -> Result<(), H::Error> {
        let (chain, text) = token.chain_and_text();
        // Splitting an empty chain would give one item with no name.
        let max_items = if chain.is_empty() { 0 } else { usize::MAX };
        let items = || chain.split('|').take(max_items).map(Item::new);
        if chain.bytes().filter(|&byte| byte == b'|').count() >= MAX_CHAIN_LENGTH {
            let message = format!("a tag has more than {MAX_CHAIN_LENGTH} helpers");
            return Err(Error::at(self.source, token.byte_offset, &message).into());
        }
        self.paints.clear();
        for item in items() {
            let Some(paint) = self.builtin(&item.name)? else {
                let input = Input::Tag(self.operand(&text)?);
                let calls = items().map(|item| self.call(item)).collect::<Result<_, _>>()?;
                self.push_job(Job { byte_offset: token.byte_offset, input, calls });
                return Ok(());
            };
            self.paints.push(paint);
        }

        // Only the innermost style can add a reset: the others see text that ends with a code.
        let out = &mut self.level.text;
        for paint in self.paints.iter().rev() {
            paint.open(out);
        }
        let text_start = out.len();
        match self.host.lookup(&text)? {
            Some(value) => self.host.write(&value, out)?,
            None => out.push_str(&text),
        }
        if !self.paints.is_empty() {
            out.push_str(closing(&out[text_start..]));
        }
        Ok(())
    }

    fn open_block(&mut self, token: &'a Token<'a>) -> Result<(), Error> {
        if self.outer.len() == MAX_BLOCK_DEPTH {
            let message = format!("blocks are nested more than {MAX_BLOCK_DEPTH} deep");
            return Err(Error::at(self.source, token.byte_offset, &message));
        }
        self.bytes_set_aside += self.level.text.len();
        let inside = Level { parts: Vec::new(), text: String::new() };
        self.outer.push((mem::replace(&mut self.level, inside), token));
        Ok(())
    }

    fn close_block(&mut self) -> Result<(), H::Error> {
        let (around, opener) = self.outer.pop().expect("the parser pairs every block");
        let inside = mem::replace(&mut self.level, around);
        self.bytes_set_aside -= self.level.text.len();
        let item = opener.block_item();
        match self.builtin(&item.name)? {
            Some(paint) if inside.parts.is_empty() => {
                self.level.text.push_str(&paint.apply(&inside.text, Scope::Block));
            }
            _ => {
                self.bytes_set_aside += inside.text.len();
                let (input, calls) = (Input::Block(inside.into_parts()), vec![self.call(item)?]);
                self.push_job(Job { byte_offset: opener.byte_offset, input, calls });
            }
        }
        Ok(())
    }

    fn push_job(&mut self, job: Job<H::Value>) {
        let Level { parts, text } = &mut self.level;
        if !text.is_empty() {
            self.bytes_set_aside += text.len();
            parts.push(Part::Text(text.clone()));
            text.clear();
        }
        parts.push(Part::Job(job));
    }

    fn builtin(&self, name: &str) -> Result<Option<Paint>, H::Error> {
        Ok(match Paint::builtin(name) {
            Some(paint) if !self.host.has_helper(name)? => Some(paint),
            _ => None,
        })
    }

    fn call(&self, item: Item) -> Result<Call<H::Value>, H::Error> {
        let data = if item.data.is_empty() { None } else { Some(self.operand(&item.data)?) };
        Ok(Call { name: item.name.into_owned(), data })
    }

    fn operand(&self, path: &str) -> Result<Operand<H::Value>, H::Error> {
        Ok(self.host.lookup(path)?.map_or_else(|| Operand::Literal(path.into()), Operand::Found))
    }
}
