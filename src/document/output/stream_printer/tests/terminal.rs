//! A model of a scrolling terminal that wraps its rows anew when it is resized.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard};

use crate::document::{Screen, ScreenState};
use crate::text::cells;

/// A character and the escape sequences that style it. The second half of a wide one is empty.
type Cell = (String, String);

#[derive(Clone, Default)]
struct Row {
    cells: Vec<Cell>,
    is_wrapped: bool,
}

/// The scrollback and the screen.
#[derive(Default)]
pub struct Grid {
    rows: Vec<Row>,
    /// The first row of the screen.
    top: usize,
    row: usize,
    column: usize,
    width: usize,
    height: usize,
    style: String,
    has_other_output: bool,
    /// All that has been written.
    pub output: String,
}

impl Grid {
    pub fn write(&mut self, text: &str) {
        self.output.push_str(text);
        vte::Parser::new().advance(self, text.as_bytes());
    }

    pub fn write_as_host(&mut self, text: &str) {
        self.write(text);
        self.has_other_output = true;
    }

    pub fn resize(&mut self, width: usize, height: usize) {
        let old = std::mem::replace(&mut self.rows, vec![Row::default()]);
        let cursor = self.row;
        self.width = width;
        self.height = height;
        self.top = 0;
        self.row = 0;
        self.column = 0;
        for row in &old[..cursor] {
            for (text, style) in row.cells.iter().filter(|cell| !cell.0.is_empty()) {
                self.put(text, style.clone());
            }
            if !row.is_wrapped {
                self.next_row();
            }
        }
    }

    /// The rows above the cursor, with their styles if `is_styled`. Nothing may be left below it.
    pub fn rows(&self, is_styled: bool) -> Vec<String> {
        assert!(self.rows[self.row..].iter().all(|row| row.cells.is_empty()));
        let text = |row: &Row| {
            let mut text = String::new();
            let mut current = "";
            for (symbol, style) in &row.cells {
                if is_styled && style != std::mem::replace(&mut current, style) {
                    text += &format!("⟨{style}⟩");
                }
                text += symbol;
            }
            text.trim_end().to_owned()
        };
        self.rows[..self.row].iter().map(text).collect()
    }

    fn next_row(&mut self) {
        self.row += 1;
        self.column = 0;
        self.rows.resize(self.rows.len().max(self.row + 1), Row::default());
        self.top = self.top.max((self.row + 1).saturating_sub(self.height));
    }

    fn put(&mut self, text: &str, style: String) {
        let width = cells::width(text);
        if self.column + width > self.width {
            self.rows[self.row].is_wrapped = true;
            self.next_row();
        }
        let cells = &mut self.rows[self.row].cells;
        cells.resize(cells.len().max(self.column + width), (" ".into(), String::new()));
        for (index, cell) in cells[self.column..][..width].iter_mut().enumerate() {
            *cell = (if index == 0 { text.into() } else { String::new() }, style.clone());
        }
        self.column += width;
    }
}

impl vte::Perform for Grid {
    fn print(&mut self, c: char) {
        self.put(&c.to_string(), self.style.clone());
    }

    fn execute(&mut self, byte: u8) {
        match byte {
            b'\n' => self.next_row(),
            b'\r' => self.column = 0,
            _ => panic!("control character {byte}"),
        }
    }

    fn csi_dispatch(&mut self, params: &vte::Params, private: &[u8], _: bool, action: char) {
        assert!(private.is_empty(), "a mode was set");
        let params: Vec<u16> = params.iter().map(|param| param[0]).collect();
        match action {
            'm' if params == [0] => self.style.clear(),
            'm' => self.style += &format!("{params:?}"),
            'K' => {
                self.rows[self.row].cells.truncate(self.column.min(self.width - 1));
                self.rows[self.row].is_wrapped = false;
            }
            'A' => {
                assert!(self.row >= self.top + usize::from(params[0]), "above the screen");
                self.row -= usize::from(params[0]);
            }
            _ => panic!("sequence {action}"),
        }
    }
}

/// A handle to a [`Grid`].
#[derive(Clone)]
pub struct Terminal(Arc<Mutex<Grid>>);

impl Terminal {
    pub fn new(width: usize, height: usize) -> Terminal {
        let grid = Grid { rows: vec![Row::default()], width, height, ..Grid::default() };
        Terminal(Arc::new(Mutex::new(grid)))
    }

    pub fn grid(&self) -> MutexGuard<'_, Grid> {
        self.0.lock().unwrap()
    }

    pub fn width(&self) -> usize {
        self.grid().width
    }
}

impl Screen for Terminal {
    fn update(&mut self, draw: &mut dyn FnMut(ScreenState) -> String) -> io::Result<()> {
        let has_other_output = std::mem::take(&mut self.grid().has_other_output);
        let rows = self.grid().height;
        let text =
            draw(ScreenState { columns: self.width(), rows, rewraps: true, has_other_output });
        self.grid().write(&text);
        Ok(())
    }
}
