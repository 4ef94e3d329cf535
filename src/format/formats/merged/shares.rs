//! A chunk of a merged document, taken apart into what each log has given to it.

use std::io;
use std::ops::Range;

use super::Run;
use crate::format::Parser;
use crate::format::model::chunk::{Checkpoint, Chunk};

/// The part of one run that lies in a chunk.
pub struct Piece {
    pub log: usize,
    /// Where it is in the chunk's bytes.
    pub range: Range<usize>,
    /// The checkpoint at its start, as its own log would have it.
    pub start: Checkpoint,
}

impl Piece {
    /// `run` lies within the chunk that starts at `chunk_start`.
    pub fn new(run: &Run, chunk_start: &Checkpoint) -> Piece {
        let from = (run.start - chunk_start.offset) as usize;
        let like = if from == 0 { chunk_start } else { &Checkpoint::FIRST };
        Piece {
            log: run.log,
            range: from..from + run.len as usize,
            start: Checkpoint { offset: run.offset, line: None, ..like.clone() },
        }
    }

    /// A chunk of its log that starts with it, and whose `bytes` reach to `end` of `merged`.
    pub fn chunk<'a>(&'a self, merged: &Chunk<'a>, bytes: &'a [u8], end: usize) -> Chunk<'a> {
        let cut = merged.end.filter(|cut| cut.is_mid_line && end == merged.bytes.len());
        Chunk::new(&self.start, cut, bytes)
    }
}

/// The pieces of a chunk, in order.
pub fn pieces(parser: &Parser, chunk: &Chunk) -> io::Result<Vec<Piece>> {
    let range = chunk.start.offset..chunk.start.offset + chunk.bytes.len() as u64;
    let runs = parser.interleaving().runs(range.clone())?;
    Ok(runs.iter().map(|run| Piece::new(&run.within(&range), chunk.start)).collect())
}

/// All that one log has given to a chunk. It is consecutive in that log.
struct Share {
    first_piece: usize,
    /// Where its last piece ends in the chunk's bytes.
    end: usize,
    bytes: Vec<u8>,
}

/// A chunk's pieces, and their bytes gathered by log.
pub struct Shares<'a> {
    chunk: &'a Chunk<'a>,
    pieces: Vec<Piece>,
    /// By the log's index.
    shares: Vec<Option<Share>>,
}

impl<'a> Shares<'a> {
    pub fn new(parser: &Parser, chunk: &'a Chunk<'a>) -> io::Result<Shares<'a>> {
        let pieces = pieces(parser, chunk)?;
        let mut lens = vec![0; pieces.iter().map(|piece| piece.log + 1).max().unwrap_or(0)];
        for piece in &pieces {
            lens[piece.log] += piece.range.len();
        }
        let mut shares: Vec<Option<Share>> = lens.iter().map(|_| None).collect();
        for (first_piece, piece) in pieces.iter().enumerate() {
            let new = || Share { first_piece, end: 0, bytes: Vec::with_capacity(lens[piece.log]) };
            let share = shares[piece.log].get_or_insert_with(new);
            share.bytes.extend_from_slice(&chunk.bytes[piece.range.clone()]);
            share.end = piece.range.end;
        }
        Ok(Shares { chunk, pieces, shares })
    }

    /// Each piece's log and bytes, in order.
    pub fn pieces(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.pieces.iter().map(|piece| (piece.log, &self.chunk.bytes[piece.range.clone()]))
    }

    /// A function from offsets in a log's share, which must not decrease, to those in the chunk.
    pub fn offsets(&self, log: usize) -> impl FnMut(usize) -> usize {
        let mut pieces = self.pieces.iter().filter(move |piece| piece.log == log).peekable();
        let mut passed = 0;
        move |offset| {
            while let Some(piece) = pieces.next_if(|piece| passed + piece.range.len() <= offset) {
                passed += piece.range.len();
            }
            pieces
                .peek()
                .map_or(self.chunk.bytes.len(), |piece| piece.range.start + offset - passed)
        }
    }

    /// For each log in turn, its share as a chunk of its own.
    pub fn chunks(&self) -> impl Iterator<Item = Option<Chunk<'_>>> {
        self.shares.iter().map(|share| {
            let Share { first_piece, end, bytes } = share.as_ref()?;
            Some(self.pieces[*first_piece].chunk(self.chunk, bytes, *end))
        })
    }
}
