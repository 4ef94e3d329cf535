//! Random answers such as chat models give. Each has words that come only once: `w1`, `w2`...

use fastrand::Rng;

/// A writer of one answer.
pub struct Answer<'a> {
    rng: &'a mut Rng,
    words: usize,
}

impl Answer<'_> {
    pub fn generate(rng: &mut Rng) -> String {
        let mut answer = Answer { rng, words: 0 };
        let mut text = String::new();
        if answer.rng.u8(..4) == 0 {
            text = format!("<think>\n{}</think>\n", answer.blocks(1));
        }
        text + &answer.blocks(0)
    }

    fn word(&mut self) -> String {
        self.words += 1;
        format!("w{}", self.words)
    }

    /// Mostly a few, and at times enough to fill the screen.
    fn count(&mut self, many: usize) -> usize {
        if self.rng.u8(..4) == 0 { self.rng.usize(1..=many) } else { self.rng.usize(1..=3) }
    }

    fn sentence(&mut self, many: usize) -> String {
        let forms = [
            "@",
            "@",
            "@",
            "@",
            "@,",
            "@.",
            "**@ @**",
            "*@*",
            "_@_",
            "~~@~~",
            "`@ * @`",
            "``@ ` @``",
            "[@ @](https://a.example/b)",
            "**[@](c)**",
            "$@^2$",
            "\\( @ \\, @ \\)",
            "**@：**界",
            "界@",
            ":tada: @",
            "@ * @",
            "a_b @",
            "<kbd>@</kbd>",
        ];
        let mut text = self.word();
        for _ in 0..self.count(many) {
            text.push(' ');
            for c in self.rng.choice(forms).unwrap().chars() {
                text += &if c == '@' { self.word() } else { c.to_string() };
            }
        }
        text
    }

    fn blocks(&mut self, depth: usize) -> String {
        let blocks: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.block(depth)).collect();
        blocks.join("\n")
    }

    fn block(&mut self, depth: usize) -> String {
        match self.rng.u8(..if depth < 2 { 10 } else { 6 }) {
            0 => format!("{}\n{}\n", self.sentence(60), self.sentence(3)),
            1 => format!("{}\n", self.sentence(3)),
            2 => format!("{} {}\n", "#".repeat(self.rng.usize(1..4)), self.sentence(3)),
            3 => self.code(),
            4 => self.table(),
            5 => format!("\\[\n{}\n=\n\n- {}\n\\]\n", self.word(), self.word()),
            6 => format!("> {}\n", self.blocks(depth + 1).trim_end().replace('\n', "\n> ")),
            7 => format!(":::tip\n{}:::\n", self.blocks(depth + 1)),
            _ => self.list(depth),
        }
    }

    fn code(&mut self) -> String {
        let lines = ["let @ = 1;", "", "/* @", "@ */", "    call(@, 'a long argument', 2)", "- @"];
        let lines: Vec<_> = (0..self.count(30))
            .map(|_| self.rng.choice(lines).unwrap().replace('@', &self.word()))
            .collect();
        format!("```{}\n{}\n```\n", self.rng.choice(["", "c"]).unwrap(), lines.join("\n"))
    }

    /// A table whose header is its widest row.
    fn table(&mut self) -> String {
        let mut text = "| first | other |\n|---|--:|\n".to_owned();
        for _ in 0..self.count(20) {
            text += &format!("| {} | *{}* |\n", self.word(), self.word());
        }
        text
    }

    fn list(&mut self, depth: usize) -> String {
        let kind = self.rng.u8(..4);
        let mut text = String::new();
        for number in 1..=self.count(14) {
            let marker = match kind {
                0 => format!("{number}. "),
                1 => "1. ".into(),
                _ => "- ".into(),
            };
            let mut item = self.sentence(6);
            if self.rng.u8(..5) == 0 {
                item = format!("{item}\n\n{}", self.block(depth + 1).trim_end());
            }
            let task = if kind == 3 { "[x] " } else { "" };
            let item = item.replace('\n', &format!("\n{}", " ".repeat(marker.len())));
            text +=
                &format!("{marker}{task}{item}\n{}", if self.rng.u8(..4) == 0 { "\n" } else { "" });
        }
        text
    }
}
