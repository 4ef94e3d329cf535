//! Prints text as it arrives, keeping only what cannot be printed yet.

use std::io::{self, Write};

use super::{Printer, Reading};
use crate::format::{Checkpoint, Chunk, Parser};
use crate::source::{Coding, LineEnds};

pub struct Feed {
    /// Chosen once the format is known.
    choose_printer: Box<dyn Fn(&Parser) -> Printer + Send>,
    reading: Reading,
    chosen: Option<(Parser, Printer)>,
    pending: Vec<u8>,
    line_ends: LineEnds,
    at: Checkpoint,
    skip: usize,
    pub coding: Coding,
}

impl Feed {
    pub fn new(
        reading: Reading,
        choose_printer: impl Fn(&Parser) -> Printer + Send + 'static,
    ) -> Feed {
        Feed {
            choose_printer: Box::new(choose_printer),
            reading,
            chosen: None,
            pending: Vec::new(),
            line_ends: LineEnds::default(),
            at: Checkpoint::default(),
            skip: 0,
            coding: Coding::default(),
        }
    }

    /// Takes in more text, and prints whole chunks of it.
    pub fn push(&mut self, bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
        self.line_ends.observe(bytes);
        self.pending.extend(bytes);
        self.print(out, |usual, _| vec![usual])
    }

    /// Prints all that no later text can change, for when the source has gone quiet.
    pub fn settle(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.print(out, |_, len| {
            std::iter::successors(Some(len), |len| Some(len / 2))
                .take_while(|&len| len > 0)
                .collect()
        })
    }

    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.line_ends.close();
        self.push(&[], out)?;
        let Some((parser, printer)) = &self.chosen else { return Ok(()) };
        let passage =
            printer.parse(parser, &Chunk { start: &self.at, end: None, bytes: &self.pending });
        out.write_all(printer.render(&passage, self.skip, String::new()).0.as_bytes())
    }

    /// `targets` gives the chunk lengths to try, from the usual one and the bytes there are.
    fn print(
        &mut self,
        out: &mut dyn Write,
        targets: impl Fn(usize, usize) -> Vec<usize>,
    ) -> io::Result<()> {
        if !self.line_ends.is_decided() {
            return Ok(());
        }
        if self.coding != Coding::Binary {
            self.line_ends.normalize(&mut self.pending);
        }
        let (parser, printer) = self.chosen.get_or_insert_with(|| {
            let parser = self.reading.parser(&self.pending, self.coding);
            let printer = (self.choose_printer)(&parser);
            (printer.adapted(&parser), printer)
        });
        let mut rest = &self.pending[..];
        while let Some(end) = (targets(parser.chunk_target(&self.at), rest.len()).into_iter())
            .find_map(|target| parser.cut(&self.at, rest, target))
        {
            let len = (end.offset - self.at.offset) as usize;
            let bytes = &rest[..len + end.overlap as usize];
            let passage = printer.parse(parser, &Chunk { start: &self.at, end: Some(&end), bytes });
            let text;
            (text, self.skip) = printer.render(&passage, self.skip, String::new());
            out.write_all(text.as_bytes())?;
            (self.at, rest) = (end, &rest[len..]);
        }
        self.pending.drain(..self.pending.len() - rest.len());
        Ok(())
    }
}
