//! Turns raw text into styled text that holds no control character but the line feed.
//! Every format writes through here, which is what keeps a document from driving the terminal.

use super::ansi_in::{Effect, Pen};
use super::overstrike::Overstrike;
use super::visible::push_control_name;
use super::{Attribute, Style, StyledText, cells, scan, stand_in};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tabs {
    /// A tab is this many spaces.
    Spaces(usize),
    /// A tab goes to the next multiple of this many cells.
    Stops(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controls {
    /// Styles, links, carriage returns and backspaces act as on a terminal.
    Obeyed,
    /// All are shown by name, as suits binary data.
    Named,
}

pub struct Writer {
    pub pen: Pen,
    /// A promise that what is written holds no control but the line feed, which spares looking.
    pub is_input_clean: bool,
    pub reads_stand_ins: bool,
    text: StyledText,
    tabs: Tabs,
    controls: Controls,
    /// The cursor never moves back past this offset.
    floor: usize,
    /// An offset in the text and its column, so that a line of many tabs is measured once.
    measured: (usize, usize),
    overstrike: Option<Overstrike>,
    /// The style in which the rest of this line was erased.
    erased_in: Option<Style>,
}

impl Writer {
    pub fn new(capacity: usize, tabs: Tabs, controls: Controls) -> Writer {
        Writer {
            pen: Pen::default(),
            is_input_clean: false,
            reads_stand_ins: false,
            text: StyledText::with_capacity(capacity),
            tabs,
            controls,
            floor: 0,
            measured: (0, 0),
            overstrike: None,
            erased_in: None,
        }
    }

    /// What has been written. The current line is final from here on.
    #[inline]
    pub fn text(&mut self) -> &mut StyledText {
        if self.overstrike.is_some()
            && let Some(line) = self.overstrike.take()
        {
            line.finish(&mut self.text);
        }
        self.floor = self.text.len();
        &mut self.text
    }

    pub fn into_text(mut self) -> StyledText {
        std::mem::take(self.text())
    }

    /// Counts columns from here, as if a line began.
    pub fn restart_columns(&mut self) {
        self.measured = (self.text().len(), 0);
    }

    #[inline]
    pub fn write(&mut self, text: &str) {
        if self.is_input_clean {
            self.text.push(text, self.pen.style)
        } else {
            self.write_any(text)
        }
    }

    fn write_any(&mut self, mut text: &str) {
        while let Some(at) = find_control(text.as_bytes()) {
            self.write_lines(&text[..at]);
            text = &text[at + self.obey(&text[at..])..];
        }
        self.write_lines(text);
    }

    /// The line feed's style is the one that fills the rest of its row.
    #[inline]
    pub fn end_line(&mut self) {
        self.pen.style.link = 0;
        let fill = self.erased_in.take().unwrap_or(self.pen.style);
        self.text().push("\n", fill);
    }

    #[inline]
    fn write_lines(&mut self, mut text: &str) {
        let awaits_line_end =
            self.overstrike.is_some() || self.erased_in.is_some() || self.pen.style.link != 0;
        if awaits_line_end && let Some((last, rest)) = text.split_once('\n') {
            self.put(last, self.pen.style);
            self.end_line();
            text = rest;
        }
        self.put(text, self.pen.style);
    }

    #[inline]
    fn put(&mut self, text: &str, style: Style) {
        match &mut self.overstrike {
            Some(line) => line.write(text, style),
            None => self.text.push(text, style),
        }
    }

    /// Acts on the control character that starts `text`, and says how many bytes it took.
    fn obey(&mut self, text: &str) -> usize {
        match (self.controls, text.as_bytes()) {
            (_, [b'\t', ..]) => self.tab(),
            (_, [stand_in::LEAD_BYTE, ..]) => return self.private_use(text),
            (Controls::Obeyed, [b'\r', b'\n', ..] | [0x07 | 0x0e | 0x0f, ..]) => {}
            (Controls::Obeyed, [b'\r', ..]) => self.overstrike().carriage_return(),
            (Controls::Obeyed, [0x08, ..]) => self.overstrike().backspace(),
            (Controls::Obeyed, bytes @ [0x1b, ..]) => match self.pen.read_sequence(bytes) {
                Some((len, effect)) => {
                    self.apply(effect);
                    return len;
                }
                None => return self.name_control(text),
            },
            _ => return self.name_control(text),
        }
        1
    }

    fn private_use(&mut self, text: &str) -> usize {
        let own = || (text.chars().next().unwrap_or_default(), 4);
        let (c, len) = stand_in::read(text).filter(|_| self.reads_stand_ins).unwrap_or_else(own);
        match c {
            '\t' => self.tab(),
            _ => self.write_lines(c.encode_utf8(&mut [0; 4])),
        }
        len
    }

    fn name_control(&mut self, text: &str) -> usize {
        let control = text.chars().next().unwrap_or_default();
        let mut name = String::new();
        push_control_name(control, &mut name);
        self.put(&name, self.pen.style.with(Attribute::Reverse));
        control.len_utf8()
    }

    fn apply(&mut self, effect: Effect) {
        match effect {
            Effect::None => {}
            Effect::Link(address) => {
                self.pen.style.link =
                    self.text.link_to(&stand_in::reveal(&String::from_utf8_lossy(address)));
            }
            Effect::EraseToEnd | Effect::EraseLine => {
                if effect == Effect::EraseLine {
                    self.overstrike().carriage_return();
                }
                if let Some(line) = &mut self.overstrike {
                    line.erase_to_end();
                }
                self.erased_in = Some(Style::PLAIN.bg(self.pen.style.bg));
            }
        }
    }

    fn overstrike(&mut self) -> &mut Overstrike {
        self.overstrike.get_or_insert_with(|| {
            let start = line_start(self.text.as_str(), self.floor);
            self.measured = (start, 0);
            Overstrike::take_line(&mut self.text, start)
        })
    }

    fn tab(&mut self) {
        let spaces = match self.tabs {
            Tabs::Spaces(spaces) => spaces,
            Tabs::Stops(stop) => stop - self.column() % stop,
        };
        for _ in 0..spaces {
            self.put(" ", self.pen.style);
        }
    }

    fn column(&mut self) -> usize {
        if let Some(line) = &self.overstrike {
            return line.column();
        }
        let (text, (from, column)) = (self.text.as_str(), self.measured);
        let start = line_start(text, from);
        let column = if start == from { column } else { 0 } + cells::width(&text[start..]);
        self.measured = (text.len(), column);
        column
    }
}

/// Where the last line of `text` starts, but no earlier than `floor`.
fn line_start(text: &str, floor: usize) -> usize {
    floor + scan::last_line_start(&text.as_bytes()[floor..])
}

/// The first control character other than a line feed, or what may be a stand-in.
#[inline]
fn find_control(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += scan::find(&bytes[at..], |b| {
            b.is_low_control() | b.is(0x7f) | b.is(0xc2) | b.is(stand_in::LEAD_BYTE)
        })?;
        // 0xC2 leads the C1 controls, and also some Latin-1 signs.
        if bytes[at] != 0xc2 || bytes[at + 1] < 0xa0 {
            return Some(at);
        }
        at += 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::{AnsiOut, Palette};

    /// What a terminal would be sent for `input`, with `~` for ESC.
    fn rewritten(input: &str) -> String {
        let mut writer = Writer::new(0, Tabs::Stops(8), Controls::Obeyed);
        writer.write(&input.replace('~', "\x1b"));
        let text = writer.into_text();
        let mut ansi = AnsiOut::new(String::new(), Palette::Full);
        ansi.write(&text, 0..text.len());
        ansi.out.replace('\x1b', "~")
    }

    #[test]
    fn styles_pass() {
        assert_eq!(rewritten("~[38:2::9:8:7mA~[4:3;58;5;9mB"), "~[38;2;9;8;7mA~[4;58;5;9mB");
        assert_eq!(rewritten("one ~[01;31m~[Ktwo~[m~[K three"), "one ~[1;31mtwo~[0m three");
        assert_eq!(rewritten("~[1mon~(B~[m off"), "~[1mon~[0m off");
        assert_eq!(rewritten("~[38;5;300;1mx~[22;48;2;1;2;3my"), "~[1mx~[0;48;2;1;2;3my");
    }

    #[test]
    fn an_erase_colours_the_rest_of_the_row() {
        assert_eq!(rewritten("~[41m-old~[0K~[0m\nnew"), "~[41m-old\n~[0mnew");
    }

    #[test]
    fn links_pass_and_end_with_the_line() {
        assert_eq!(rewritten("~]8;id=1;http://a/;b\x07x\ny"), "~]8;;http://a/;b~\\x~]8;;~\\\ny");
    }

    #[test]
    fn other_sequences_are_dropped() {
        assert_eq!(rewritten("a~]0;title\x07b~]52;c;eA==~\\c~[2J~[6n~[?25l~Pq#0~\\~cd"), "abcd");
    }

    #[test]
    fn unfinished_sequences_and_stray_controls_are_named() {
        assert_eq!(rewritten("~]0;kept\nnext"), "~[7m^[~[0m]0;kept\nnext");
        assert_eq!(rewritten("\u{9b}2J©\0"), "~[7m<U+009B>~[0m2J©~[7m^@");
    }

    #[test]
    fn overstrikes_make_bold_and_underline() {
        assert_eq!(rewritten("X\x08X_\x08y z"), "~[1mX~[0;4my~[0m z");
        assert_eq!(rewritten("_\x08界\x08界"), "~[1;4m界");
    }

    #[test]
    fn a_carriage_return_writes_over_the_line() {
        assert_eq!(rewritten("up\n3%\r70%\r100%\ndown\r\r\n"), "up\n100%\ndown\n");
        assert_eq!(rewritten("working\r~[Kok\n"), "ok\n");
    }

    #[test]
    fn tabs_stop_by_cells() {
        assert_eq!(rewritten("a\tb\n界~[m\tc\td"), "a       b\n界      c       d");
    }
}
