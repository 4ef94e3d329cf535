//! One rendering of the text that is not yet printed for good, and the places where it can be split.

use crate::document::Printer;
use crate::format::{Block, Kind, ParsedChunk};
use crate::layout::{Part, Rows, lay_out};
use crate::text::{cells, scan};

/// A printed row.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// With its colours, and without a line feed.
    pub text: String,
    pub width: usize,
}

/// How much of a chunk has been printed for good. Unlike a count of rows, it holds at any width.
#[derive(Clone, Default)]
pub struct Progress {
    /// The number of whole blocks.
    blocks: usize,
    /// The text that has been printed of the next block.
    text: String,
    /// The number of borders after that block that have been printed, though it may still grow.
    borders: usize,
}

impl Progress {
    pub fn is_at_start(&self) -> bool {
        self.blocks == 0 && self.text.is_empty()
    }

    /// The progress in the chunk that follows one of `blocks` blocks.
    pub fn past(&self, blocks: usize) -> Progress {
        match self.blocks.checked_sub(blocks) {
            Some(blocks) => Progress { blocks, ..self.clone() },
            None => Progress::default(),
        }
    }
}

/// A parsed chunk, and those of its rows that are still to be printed.
pub struct Frame {
    pub parsed: ParsedChunk,
    pub rows: Vec<Row>,
    /// Each row's offset in the text.
    starts: Vec<usize>,
}

impl Frame {
    pub fn new(printer: &Printer, mut parsed: ParsedChunk, progress: &Progress) -> Frame {
        let rest = remaining_blocks(&parsed, progress);
        let all = std::mem::replace(&mut parsed.blocks, rest);
        let (text, _) = printer.render(&parsed, 0, String::new());
        let mut laid_out = Rows::default();
        lay_out(&parsed, &printer.layout(), 0, &mut laid_out);
        parsed.blocks = all;
        let width_of = |part: &Part| match part {
            Part::Text(range) => cells::width(&parsed.text.as_str()[range.clone()]),
            Part::Margin(range) => cells::width(&parsed.margins.as_str()[range.clone()]),
            Part::Repeat(symbol, times, _) => cells::width(symbol) * times,
            Part::Pad(..) => 0,
        };
        let rows = text.split_terminator('\n').enumerate().map(|(index, text)| Row {
            text: text.into(),
            width: laid_out.parts(index).iter().map(width_of).sum(),
        });
        let rows = rows.collect();
        let starts = (0..).map_while(|index| laid_out.info(index)).map(|info| info.start).collect();
        Frame { parsed, rows, starts }
    }

    /// The length of the text that this has in common with `stable`, less what could still grow.
    pub fn stable_len(&self, stable: &ParsedChunk) -> usize {
        let end = last_open_block(stable).map_or(0, |index| stable.blocks[index].range.end - 1);
        common_len(self.parsed.text.as_str(), stable.text.as_str()).min(end)
    }

    /// Each number of rows that no later text will change and that the rest can be laid out without.
    pub fn splits(&self, stable_len: usize) -> impl Iterator<Item = usize> {
        (1..self.rows.len()).filter(move |&row| {
            let start = self.starts[row];
            if start > stable_len || start == self.starts[row - 1] {
                return false;
            }
            let block = &self.parsed.blocks[self.block_at(start)];
            match block.kind {
                _ if start == block.range.start => true,
                Kind::Listing { .. } => self.parsed.text.as_str()[..start].ends_with('\n'),
                // The word after a row's end decides where that is.
                Kind::Lines => {
                    self.starts.get(row + 1).map_or(block.range.end, |&next| next) <= stable_len
                }
                _ => false,
            }
        })
    }

    /// Takes the first `count` rows out, and returns them with the progress that they make.
    pub fn split_off(&mut self, count: usize) -> (Vec<Row>, Progress) {
        self.starts.drain(..count);
        let rows = self.rows.drain(..count).collect();
        (rows, progress_at(&self.parsed, self.block_at(self.starts[0]), self.starts[0]))
    }

    /// The progress that all rows make, though the last of them may be unfinished. There is none
    /// if they end in a line that only the preview has, such as the closing delimiter of math.
    pub fn progress_of_all(&self, stable_len: usize) -> Option<Progress> {
        let index = last_open_block(&self.parsed)?;
        let block = &self.parsed.blocks[index];
        if matches!(block.kind, Kind::Listing { .. }) && stable_len < block.range.start {
            return None;
        }
        let progress = progress_at(&self.parsed, index, self.parsed.blocks[index].range.end);
        Some(Progress { borders: self.parsed.blocks.len() - index - 1, ..progress })
    }

    /// The source line of the first row, and the text from there on if that is within a paragraph.
    pub fn first_row(&self) -> Option<(usize, Option<&str>)> {
        let start = *self.starts.first()?;
        let (block, text) = (&self.parsed.blocks[self.block_at(start)], self.parsed.text.as_str());
        if start > block.range.start && matches!(block.kind, Kind::Lines) {
            return Some((block.line, Some(&text[start..])));
        }
        let lines = scan::line_feeds(&text.as_bytes()[block.range.start..start]).count();
        Some((block.line + lines, None))
    }

    /// The progress in `other` that leaves as much of its text as this has still to print.
    pub fn same_progress_in(&self, other: &ParsedChunk) -> Option<Progress> {
        let start = *self.starts.first()?;
        let index =
            other.blocks.len().checked_sub(self.parsed.blocks.len() - self.block_at(start))?;
        let offset = other.text.len().checked_sub(self.parsed.text.len() - start)?;
        let is_in_block =
            other.text.as_str().get(other.blocks[index].range.start..offset).is_some();
        is_in_block.then(|| progress_at(other, index, offset))
    }

    /// The first block that holds `offset` or starts at it.
    fn block_at(&self, offset: usize) -> usize {
        let is_before = |block: &Block| block.range.end <= offset && block.range.start < offset;
        self.parsed.blocks.partition_point(is_before).min(self.parsed.blocks.len() - 1)
    }
}

fn progress_at(parsed: &ParsedChunk, index: usize, offset: usize) -> Progress {
    let text = parsed.text.as_str()[parsed.blocks[index].range.start..offset].into();
    Progress { blocks: index, text, borders: 0 }
}

/// Whether the block has no text, as the end of a table or of a code block.
fn is_border(parsed: &ParsedChunk, block: &Block) -> bool {
    matches!(&parsed.text.as_str()[block.range.clone()], "" | "\n")
}

fn last_open_block(parsed: &ParsedChunk) -> Option<usize> {
    parsed.blocks.iter().rposition(|block| !is_border(parsed, block))
}

fn remaining_blocks(parsed: &ParsedChunk, progress: &Progress) -> Vec<Block> {
    let mut blocks = parsed.blocks.get(progress.blocks..).unwrap_or_default().to_vec();
    let Some(first) = blocks.first_mut() else { return blocks };
    if progress.text.is_empty() {
        return blocks;
    }
    let text = &parsed.text.as_str()[first.range.clone()];
    // Should printed text have changed after all, it is repeated from there on rather than lost.
    let mut len = common_len(text, &progress.text);
    if len == text.len() {
        let rest = blocks[1..].iter().take(progress.borders);
        let borders = rest.take_while(|block| is_border(parsed, block)).count();
        return blocks.split_off(1 + borders);
    }
    match first.kind {
        Kind::Lines => len = text.len() - text[len..].trim_start_matches(' ').len(),
        Kind::Listing { .. } => {}
        _ => return blocks,
    }
    first.range.start += len;
    first.margin.first = first.margin.rest.clone();
    blocks
}

fn common_len(a: &str, b: &str) -> usize {
    a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
}
