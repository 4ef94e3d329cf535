//! Code, and other text that is shown verbatim. Control characters in it are made visible.

use super::{ContainerKind, DIM, Renderer, Span};
use crate::format::{CodeRange, Language, Target};
use crate::text::{Style, stand_in, theme};

/// The fences around a code block.
pub struct Fence<'a> {
    /// The info string, which follows the opening fence.
    pub info: &'a str,
    /// Whether it was opened in the chunk before.
    pub is_resumed: bool,
    /// An offset in its last line, unless it goes on in the next chunk.
    pub end: Option<usize>,
}

/// The renderer's state for code.
#[derive(Default)]
pub struct State {
    /// How many spans of code are open.
    pub spans: usize,
    is_in_listing: bool,
    /// Where the text of the open `<pre>` starts.
    preformatted_start: usize,
    skips_line_feed: bool,
}

impl State {
    pub fn is_in_listing(&self) -> bool {
        self.is_in_listing
    }

    /// Drops a line feed right after `<pre>`, which is not part of its text.
    pub fn without_first_line_feed<'t>(&mut self, text: &'t str) -> &'t str {
        let skips = !text.is_empty() && std::mem::take(&mut self.skips_line_feed);
        if skips { text.strip_prefix('\n').unwrap_or(text) } else { text }
    }
}

impl Renderer<'_> {
    pub fn is_in_code(&self) -> bool {
        self.code.spans > 0 || self.code.is_in_listing
    }

    pub fn code(&mut self, text: &str) {
        self.open_span(Span::Code);
        self.text(text);
        self.close_span(Span::Code);
    }

    /// Writes a code block. `start` is the offset of `code` in the source.
    pub fn code_block(&mut self, code: &str, start: usize, fence: Option<Fence>) {
        let kind = self.containers.last().map(|container| container.kind);
        match fence {
            Some(fence) if kind == Some(ContainerKind::CodeGroup) => {
                let (info, title) = split_tab_title(fence.info);
                self.open_quote();
                self.write_title(title);
                self.code_block(code, start, Some(Fence { info: &info, ..fence }));
                self.close_container();
            }
            fence => self.plain_code_block(code, start, fence),
        }
    }

    fn plain_code_block(&mut self, code: &str, start: usize, fence: Option<Fence>) {
        self.gap();
        if let Some(fence) = fence.as_ref().filter(|fence| !fence.is_resumed) {
            self.fence_border("┌─ ", fence.info.trim());
        }
        self.set_position(start);
        let code = code.trim_end_matches(['\n', '\r']);
        if !code.is_empty() {
            let range = self.listing(code, Style::PLAIN);
            let language = fence.as_ref().and_then(|fence| language_of(fence.info));
            let colored = language.map(|language| CodeRange { range: range.clone(), language });
            self.builder.parsed.code.extend(colored);
            self.add_selectable(range, Target::Code(stand_in::reveal(code).into()));
        }
        if let Some(end) = fence.and_then(|fence| fence.end) {
            self.set_position(end);
            self.fence_border("└─ ", "");
        }
        self.gap();
    }

    /// Writes dimmed lines that describe the document, such as front matter.
    pub fn metadata_block(&mut self, text: &str) {
        self.gap();
        self.listing(text.trim_end_matches(['\n', '\r']), DIM);
        self.gap();
    }

    pub fn verbatim_line(&mut self, line: &str, style: Style, follows_gap: bool) {
        if follows_gap {
            self.gap();
        }
        self.listing(line, style);
    }

    fn fence_border(&mut self, symbol: &str, label: &str) {
        let has_symbol = !self.is_in_table();
        if has_symbol {
            self.open_marked(symbol.into(), theme::FENCE, ContainerKind::Other);
        }
        self.code.spans += 1;
        self.styled_text(label, self.shaded(DIM));
        self.code.spans -= 1;
        if has_symbol { self.close_container() } else { self.end_line() }
    }

    /// `style` on the background of a code block, which a table's cell has no room for.
    fn shaded(&self, style: Style) -> Style {
        if self.is_in_table() { style } else { style.under(theme::CODE_BLOCK) }
    }

    fn listing(&mut self, text: &str, style: Style) -> std::ops::Range<usize> {
        let start = self.open_listing();
        self.styled_text(text, self.shaded(style));
        self.close_listing(start)
    }

    fn open_listing(&mut self) -> usize {
        self.end_line();
        self.flush_pending();
        self.code.is_in_listing = true;
        self.builder.offset()
    }

    fn close_listing(&mut self, start: usize) -> std::ops::Range<usize> {
        self.end_line();
        self.code.is_in_listing = false;
        start..self.builder.offset()
    }

    pub fn open_preformatted(&mut self) {
        self.gap();
        self.code.preformatted_start = self.open_listing();
        self.code.skips_line_feed = true;
    }

    pub fn close_preformatted(&mut self) {
        self.code.skips_line_feed = false;
        let range = self.close_listing(self.code.preformatted_start);
        let code = self.builder.writer.text().as_str()[range.clone()].trim_end().to_owned();
        self.add_selectable(range, Target::Code(code));
        self.gap();
    }
}

/// Takes the title out of an info string such as `sh [npm]`. Without one, the language is the title.
fn split_tab_title(info: &str) -> (String, &str) {
    let parts =
        info.split_once('[').and_then(|(start, rest)| Some((start, rest.rsplit_once(']')?)));
    match parts {
        Some((start, (title, end))) => (format!("{}{end}", start.trim_end()), title),
        None => (info.into(), info.split([' ', '{', ':']).next().unwrap_or(info)),
    }
}

/// The language in an info string such as `js title="a"`, `rust,ignore` or `{r setup}`.
fn language_of(info: &str) -> Option<Language> {
    let info = info.trim_start_matches(['{', '.', ' ']);
    Language::named(info.split([' ', ',', '{', '}', ':']).next()?)
}
