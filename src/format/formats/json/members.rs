//! The values in one chunk, for moving about a document's structure without building a tree.

use std::ops::{ControlFlow, Range};

use super::State;
use super::escapes::unescape;
use super::walk::{Token, Visitor, Walker};
use crate::format::model::chunk::{self, Checkpoint, Chunk};
use crate::format::model::folds::{Container, Size};
use crate::format::parser::Parser;

/// A value, and its place in the container that holds it.
#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// The offset of the value in the source.
    pub start: u64,
    first_byte: u8,
    /// `None` for a value at the top of the document.
    pub parent: Option<Container>,
    pub index: u64,
    /// As it is written, without its quotes. Empty unless the parent is an object.
    key: Vec<u8>,
}

impl Member {
    fn new(walker: &Walker, bytes: &[u8], start: u64, first_byte: u8, index: u64) -> Member {
        Member {
            start,
            first_byte,
            parent: walker.innermost(),
            index,
            key: walker.key(bytes).into(),
        }
    }

    pub fn as_container(&self) -> Option<Container> {
        let level = self.parent.map_or(0, |parent| parent.level + 1);
        let container = Container { start: self.start, level, is_object: self.first_byte == b'{' };
        (matches!(self.first_byte, b'[' | b'{') && level < super::MAX_DEPTH).then_some(container)
    }

    pub fn is_string(&self) -> bool {
        self.first_byte == b'"'
    }

    /// Its key, unescaped, if it is in an object.
    pub fn key(&self) -> Option<String> {
        self.parent?.is_object.then(|| unescape(&chunk::decode(&self.key)))
    }
}

/// Walks the chunk's own bytes in the pieces in which it is cut, and returns the walker at its end.
fn walk_chunk<'a, V: Visitor>(
    parser: &Parser,
    chunk: &'a Chunk,
    visitor: &mut V,
    start_piece: impl Fn(&mut V, &'a [u8]) -> ControlFlow<()>,
) -> Walker {
    let mut walker = State::at(parser, chunk.start).walker;
    let [head, middle, _] = chunk.pieces();
    let is_cut = chunk.end.is_some_and(|end| end.overlap > 0);
    for (piece, is_closed) in [(head, false), (middle, !is_cut)] {
        if start_piece(visitor, piece).is_break() {
            break;
        }
        walker.walk(piece, is_closed, visitor);
    }
    walker
}

/// What one chunk holds of a container.
pub struct Members {
    /// The members that start in the chunk.
    pub found: Vec<Member>,
    /// The container's size at the chunk's end.
    pub size: Size,
}

/// Collects the members of one container.
struct MemberLister<'a> {
    piece: &'a [u8],
    parent: Option<Container>,
    found: Vec<Member>,
    closed_count: Option<u64>,
}

impl Visitor for MemberLister<'_> {
    #[inline(always)]
    fn value(&mut self, walker: &Walker, at: usize, first_byte: u8) {
        if walker.innermost() == self.parent {
            let start = walker.offset_of(at);
            self.found.push(Member::new(walker, self.piece, start, first_byte, walker.index()));
        }
    }

    #[inline(always)]
    fn close(&mut self, _: &Walker, _: usize, container: Container, count: u64) {
        if Some(container) == self.parent {
            self.closed_count = Some(count);
        }
    }
}

/// The members of `parent` in a chunk that holds some of it. `None` stands for the document's top.
pub fn members_in(parser: &Parser, chunk: &Chunk, parent: Option<Container>) -> Members {
    let mut lister = MemberLister { piece: &[], parent, found: Vec::new(), closed_count: None };
    let walker = walk_chunk(parser, chunk, &mut lister, |lister, piece| {
        lister.piece = piece;
        ControlFlow::Continue(())
    });
    let count = lister.closed_count.or(walker.count_in(parent)).unwrap_or(0);
    Members { found: lister.found, size: Size { count, is_closed: lister.closed_count.is_some() } }
}

/// How many members of `parent` start before a checkpoint. `None` unless it is open there.
pub fn count_before(parser: &Parser, at: &Checkpoint, parent: Option<Container>) -> Option<u64> {
    State::at(parser, at).walker.count_in(parent)
}

/// A member, with the containers around it, the outermost first.
pub struct Located {
    pub member: Member,
    pub ancestors: Vec<Container>,
}

/// Finds the first value or closing bracket that ends after an offset.
struct MemberFinder<'a> {
    piece: &'a [u8],
    /// Where the piece starts in the source.
    piece_start: u64,
    offset: u64,
    /// The member that the latest token starts, continues or closes.
    latest: Option<Located>,
    is_found: bool,
}

impl MemberFinder<'_> {
    fn note(&mut self, walker: &Walker, start: u64, first_byte: u8, index: u64) {
        let member = Member::new(walker, self.piece, start, first_byte, index);
        let mut ancestors = self.latest.take().map_or_else(Vec::new, |latest| latest.ancestors);
        ancestors.clear();
        ancestors.extend(walker.containers());
        self.latest = Some(Located { member, ancestors });
    }
}

impl Visitor for MemberFinder<'_> {
    fn value(&mut self, walker: &Walker, at: usize, first_byte: u8) {
        self.note(walker, walker.offset_of(at), first_byte, walker.index());
    }

    fn close(&mut self, walker: &Walker, _: usize, container: Container, _: u64) {
        let bracket = if container.is_object { b'{' } else { b'[' };
        self.note(walker, container.start, bracket, walker.last_index());
    }

    fn token(&mut self, token: Token, range: Range<usize>, _: bool) -> ControlFlow<()> {
        let is_value = matches!(
            token,
            Token::Open
                | Token::Close
                | Token::String
                | Token::Number
                | Token::Literal
                | Token::Junk
        );
        self.is_found = is_value && self.piece_start + range.end as u64 > self.offset;
        if self.is_found { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The value at `offset` in the source, or the next in the chunk. At a closing bracket it is the
/// container that ends there.
pub fn member_at(parser: &Parser, chunk: &Chunk, offset: u64) -> Option<Located> {
    let piece_start = chunk.start.offset;
    let mut finder =
        MemberFinder { piece: &[], piece_start, offset, latest: None, is_found: false };
    let walker = State::at(parser, chunk.start).walker;
    if let Some((start, first_byte)) = walker.unfinished_value() {
        finder.note(&walker, start, first_byte, walker.last_index());
    }
    walk_chunk(parser, chunk, &mut finder, |finder, piece| {
        finder.piece_start += finder.piece.len() as u64;
        finder.piece = piece;
        if finder.is_found { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if finder.is_found { finder.latest } else { None }
}

/// Stops at the end of the first value.
#[derive(Default)]
struct EndFinder {
    open: usize,
    end: Option<usize>,
}

impl Visitor for EndFinder {
    fn token(&mut self, token: Token, range: Range<usize>, _: bool) -> ControlFlow<()> {
        match token {
            Token::Open => self.open += 1,
            Token::Close => self.open -= 1,
            _ => {}
        }
        if self.open > 0 {
            return ControlFlow::Continue(());
        }
        self.end = Some(range.end);
        ControlFlow::Break(())
    }
}

/// The length of the value that starts `bytes`. `None` if it may go on after them.
pub fn value_len(bytes: &[u8]) -> Option<usize> {
    let end = if matches!(bytes.first()?, b'[' | b'{' | b'"') {
        let mut finder = EndFinder::default();
        Walker::default().walk(bytes, false, &mut finder);
        finder.end?
    } else {
        super::word_len(bytes)
    };
    (end < bytes.len()).then_some(end)
}

/// The text of the string whose source is `token`. It may lack its closing quote.
pub fn string_text(token: &str) -> String {
    let inner = token.strip_prefix('"').unwrap_or(token);
    let Some(unquoted) = inner.strip_suffix('"') else { return unescape(inner) };
    let backslashes = unquoted.len() - unquoted.trim_end_matches('\\').len();
    unescape(if backslashes.is_multiple_of(2) { unquoted } else { inner })
}
