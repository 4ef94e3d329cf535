//! Turns raw text into styled text that holds no control character but the line feed.
//! Every format writes through here, which is what keeps a document from driving the terminal.

use super::ansi_in::{Effect, Pen};
use super::controls::{Controls, find_override};
use super::overstrike::Overstrike;
use super::visible::push_control_name;
use super::{Attribute, Style, StyledText, cells, scan, stand_in};

/// How tabs are expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tabs {
    /// A tab is this many spaces.
    Spaces(usize),
    /// A tab goes to the next multiple of this many cells.
    Stops(usize),
    /// Tabs and form feeds stay, for text that another program will read. It cannot be laid out
    /// to a width.
    Kept,
}

/// A builder of styled text from raw text. It handles escape sequences, tabs and other controls.
pub struct Writer {
    pub pen: Pen,
    /// A promise that what is written holds no control but the line feed, which spares looking.
    /// It must come from a look at those very bytes, never from what they once were.
    pub is_input_clean: bool,
    pub reads_stand_ins: bool,
    pub controls: Controls,
    text: StyledText,
    tabs: Tabs,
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

    /// What has been written, all of it, as a terminal would show it.
    ///
    /// This is no mere getter: what it returns is final. A later carriage return or backspace goes
    /// back only to here, so offsets into the text stay valid. Asking in the middle of a line that
    /// is being redrawn therefore keeps both states of it. Whatever is pushed to the result
    /// directly is not looked at, and must be a format's own symbols or text from another writer.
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

    /// Goes on with a line that [`Writer::take_line`] gave, at its end.
    pub fn resume_line(&mut self, line: &StyledText) {
        self.text().append(line, 0..line.len());
    }

    /// Removes the unfinished line and gives it, unless it has more than `max_bytes`.
    pub fn take_line(&mut self, max_bytes: usize) -> Option<StyledText> {
        let text = self.text();
        let start = line_start(text.as_str(), 0);
        if text.len() - start > max_bytes {
            return None;
        }
        let mut line = StyledText::default();
        line.append(text, start..text.len());
        text.truncate(start);
        self.floor = start;
        self.measured = (start, 0);
        Some(line)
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
        while self.controls.is_source()
            && let Some(at) = find_override(text.as_bytes())
        {
            self.write_controls(&text[..at]);
            text = &text[at + self.name_control(&text[at..])..];
        }
        self.write_controls(text);
    }

    fn write_controls(&mut self, mut text: &str) {
        while let Some(at) = find_control(text.as_bytes()) {
            self.write_lines(&text[..at]);
            text = &text[at + self.handle_control(&text[at..])..];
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
    fn handle_control(&mut self, text: &str) -> usize {
        match (self.controls, text.as_bytes()) {
            (_, [b'\t', ..]) => self.tab(),
            (_, [0x0c, ..]) if self.tabs == Tabs::Kept => self.put("\x0c", self.pen.style),
            (Controls::Source | Controls::ColoredSource, [b'\r', b'\n', ..]) => {}
            (Controls::ColoredSource, [0x1b, ..]) => return self.color_source(text),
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

    /// Obeys a sequence that only colours or links, and names any other.
    fn color_source(&mut self, text: &str) -> usize {
        let sequence = self.pen.read_sequence(text.as_bytes());
        self.pen.style = self.controls.allowed(self.pen.style);
        match sequence {
            Some((len, effect @ (Effect::Restyle | Effect::Link(_) | Effect::EraseToEnd))) => {
                self.apply(effect);
                len
            }
            _ => self.name_control(text),
        }
    }

    fn private_use(&mut self, text: &str) -> usize {
        let decoded = if self.reads_stand_ins { stand_in::read(text) } else { None };
        let (c, len) = decoded.unwrap_or_else(|| (text.chars().next().unwrap_or_default(), 4));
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
            Effect::None | Effect::Restyle => {}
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
            Tabs::Kept => return self.put("\t", self.pen.style),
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

/// The first control character other than a line feed, or what may be a placeholder.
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
        rewritten_as(Controls::Obeyed, input)
    }

    fn rewritten_as(controls: Controls, input: &str) -> String {
        let mut writer = Writer::new(0, Tabs::Stops(8), controls);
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
        assert_eq!(rewritten("_\x08a_\x08__\x08b"), "~[4ma_b");
        assert_eq!(rewritten("a\x08a_\x08_b\x08b"), "~[1ma_b");
    }

    #[test]
    fn a_carriage_return_writes_over_the_line() {
        assert_eq!(rewritten("up\n3%\r70%\r100%\ndown\r\r\n"), "up\n100%\ndown\n");
        assert_eq!(rewritten("working\r~[Kok\n"), "ok\n");
    }

    #[test]
    fn source_code_hides_nothing() {
        let named =
            |input| rewritten_as(Controls::Source, input).replace("~[7m", "").replace("~[0m", "");
        assert_eq!(named("go()\r# remark\r\n"), "go()^M# remark\n");
        assert_eq!(named("red='~[31m' a\x08b\x07"), "red='^[[31m' a^Hb^G");
        assert_eq!(named("a\u{202e}b\u{2066}—"), "a<U+202E>b<U+2066>—");
    }

    #[test]
    fn a_diff_keeps_its_colours_and_hides_nothing() {
        let diff = |input| rewritten_as(Controls::ColoredSource, input);
        assert_eq!(diff("~[32m+a~[m\r\n~[8mb"), "~[32m+a~[0m\nb");
        assert_eq!(diff("a\rb~[2Kc\u{202e}"), "a~[7m^M~[0mb~[7m^[~[0m[2Kc~[7m<U+202E>");
    }

    #[test]
    fn tabs_stop_by_cells() {
        assert_eq!(rewritten("a\tb\n界~[m\tc\td"), "a       b\n界      c       d");
    }
}
