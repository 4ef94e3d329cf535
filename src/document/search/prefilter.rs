//! Rules out chunks that cannot match a pattern, without parsing them.

use std::sync::OnceLock;

use memchr::memmem::{self, Finder};
use regex::Regex;

use super::caseless_word::CaselessWords;
use super::escaped_word::EscapedWords;
use super::literals::RequiredLiterals;
use crate::format::{Chunk, Fidelity, Parser};
use crate::text::offsets::{self, Probe};
use crate::text::sequence_len;

/// The only letters outside ASCII that match one within it when case is ignored.
const LOOKALIKES: [(char, &str); 2] = [('k', "\u{212a}"), ('s', "\u{17f}")];
/// Makes both cases of an ASCII letter alike, and some other bytes too, which does no harm.
const FOLD: u8 = 0x20;

/// A quick test of a chunk's raw bytes. It may pass a chunk with no match, but never rules out one
/// that has a match.
pub struct Prefilter {
    pattern: Regex,
    literals: RequiredLiterals,
    /// What is or-ed into every byte before it is compared.
    fold: u8,
    /// For each [`Fidelity`], what a chunk with a match must hold one of.
    verbatim: Option<Vec<Finder<'static>>>,
    styled: Option<Vec<Vec<u8>>>,
    lookalikes: Vec<Finder<'static>>,
    caseless: Option<CaselessWords>,
    /// Made when a chunk first needs it.
    escaped: OnceLock<Option<EscapedWords>>,
}

impl Prefilter {
    pub fn new(pattern: &Regex) -> Prefilter {
        let literals = RequiredLiterals::new(pattern);
        let fold = if literals.ignores_case { FOLD } else { 0 };
        let has =
            |letter: char| literals.texts.iter().any(|text| text.to_lowercase().contains(letter));
        let lookalikes = LOOKALIKES.iter().filter(|(letter, _)| fold != 0 && has(*letter));
        // An escape that is not obeyed is displayed as `^[`, and a tab may be kept or not.
        let styled = literals.pieces(|c| !matches!(c, '^' | '[' | '\t'), |_| true);
        Prefilter {
            pattern: pattern.clone(),
            verbatim: literals.pieces(|_| true, |_| true).map(|pieces| finders(&pieces)),
            styled: styled
                .map(|pieces| pieces.iter().map(|piece| piece.as_bytes().into()).collect()),
            lookalikes: lookalikes.map(|(_, other)| Finder::new(other)).collect(),
            caseless: CaselessWords::new(&literals),
            escaped: OnceLock::new(),
            literals,
            fold,
        }
    }

    /// Whether the chunk surely has no match.
    pub fn rules_out(&self, parser: &Parser, chunk: &Chunk) -> bool {
        let (bytes, fidelity) = (chunk.bytes, parser.fidelity(chunk));
        if let Fidelity::Reworded(is_made_up) = fidelity
            && !self.literals.texts.iter().all(|text| text.is_ascii())
            && memmem::find(bytes, br"\u").is_some()
        {
            let escaped = self.escaped.get_or_init(|| EscapedWords::new(&self.literals));
            return escaped.as_ref().is_some_and(|escaped| {
                !escaped.words().iter().any(|word| is_made_up(word)) && !escaped.may_be_in(bytes)
            });
        }
        let lacks_literals = match (fidelity, &self.verbatim, &self.styled) {
            (Fidelity::Verbatim, Some(literals), _) => self.lacks(literals, bytes),
            (Fidelity::Verbatim, None, _) if chunk.lead.is_empty() => {
                let text = simdutf8::basic::from_utf8(bytes);
                return text.is_ok_and(|text| !self.pattern.is_match(text));
            }
            (Fidelity::Styled, _, Some(literals)) => {
                !literals.iter().any(|literal| contains_styled(bytes, literal, self.fold))
            }
            (Fidelity::Reworded(is_made_up), ..) => {
                let words = self.literals.pieces(char::is_alphanumeric, |word| !is_made_up(word));
                words.is_some_and(|words| self.lacks(&finders(&words), bytes))
            }
            _ => false,
        };
        lacks_literals && self.lookalikes.iter().all(|other| other.find(bytes).is_none())
            || self.lacks_caseless_words(fidelity, bytes)
    }

    fn lacks_caseless_words(&self, fidelity: Fidelity, bytes: &[u8]) -> bool {
        let are_in_bytes = |caseless: &&CaselessWords| match fidelity {
            Fidelity::Verbatim | Fidelity::Styled => true,
            Fidelity::Reworded(is_made_up) => !caseless.words().iter().any(|word| is_made_up(word)),
            Fidelity::Unknown => false,
        };
        self.caseless
            .as_ref()
            .filter(are_in_bytes)
            .is_some_and(|caseless| !caseless.may_be_in(bytes))
    }

    fn lacks(&self, literals: &[Finder], bytes: &[u8]) -> bool {
        literals.iter().all(|literal| match self.fold {
            0 => literal.find(bytes).is_none(),
            _ => !contains_folded(bytes, literal.needle()),
        })
    }
}

fn finders(literals: &[&str]) -> Vec<Finder<'static>> {
    literals.iter().map(|literal| Finder::new(literal).into_owned()).collect()
}

fn contains_folded(bytes: &[u8], literal: &[u8]) -> bool {
    let probe = |shift: usize| Probe { shift, wanted: literal[shift], mask: FOLD };
    let starts = |at: usize| {
        bytes[at..].get(..literal.len()).is_some_and(|b| b.eq_ignore_ascii_case(literal))
    };
    offsets::any::<false>(bytes, [0, literal.len() / 2, literal.len() - 1].map(probe), starts)
}

/// Whether `literal` stands in `bytes` with nothing but escape sequences and blanks in its way.
fn contains_styled(bytes: &[u8], literal: &[u8], fold: u8) -> bool {
    // Where the literal starts, each of its first bytes follows until an escape does. A blank may be
    // a tab, so from there on, as past the literal's end, any byte passes.
    let word = literal.split(|&byte| byte == b' ').next().unwrap_or(literal);
    let probe = |shift: usize| match word.get(shift) {
        Some(&wanted) => Probe { shift, wanted, mask: fold },
        None => Probe { shift, wanted: 0, mask: u8::MAX },
    };
    let starts = |at: usize| starts_styled(&bytes[at..], literal, fold);
    offsets::any::<true>(bytes, [0, 1, 2].map(probe), starts)
}

fn starts_styled(mut bytes: &[u8], literal: &[u8], fold: u8) -> bool {
    literal.iter().filter(|&&wanted| wanted != b' ').all(|wanted| {
        loop {
            let len = match bytes {
                [b' ' | b'\t', ..] => Some(1),
                [0x1b, ..] => sequence_len(bytes),
                _ => None,
            };
            let Some(len) = len else { break };
            bytes = &bytes[len..];
        }
        bytes.split_off_first().is_some_and(|byte| byte | fold == wanted | fold)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::properties::for_seeds;
    use crate::document::{literal_pattern, smart_pattern};
    use crate::format::{Checkpoint, FormatId};
    use crate::text::Tabs;

    const LETTERS: &[&str] = &[
        "a", "A", "b", "m", "3", "k", "\u{212a}", "S", "\u{17f}", "é", "É", "界", " ", " ", "[",
        "^", "\u{fffd}",
    ];
    const OPERATORS: &[&str] =
        &[".", "|", "*", "+", "?", "\\w", "[ab]", "(?i)", "(?-i)", "$", "\\b"];
    const MILD: &[&str] =
        &["\t", "\r\n", "\n", "\x1b[31m", "\x1b[m", "\x1b[2K", "\x1b]8;;a\x1b\\", "\x1b"];
    const WILD: &[&str] = &["\r", "\x08", "\x07", "\x01", "\x0c", "@{\"a\"}@", "\u{202e}"];

    #[test]
    fn rules_out_only_what_has_no_match() {
        let ruled_out = [(); 2].map(|()| std::cell::Cell::new(0));
        let formats =
            [FormatId::TEXT, FormatId::DOKY, "rs".parse().unwrap(), "diff".parse().unwrap()];
        for_seeds(1500, |rng| {
            let mut compose = |lists: &[&[&str]], len| {
                let pick = |_| rng.choice(lists).and_then(|list| rng.choice(*list)).copied();
                (0..len).filter_map(pick).collect::<String>()
            };
            let lists = [LETTERS, LETTERS, MILD, LETTERS, MILD, LETTERS, LETTERS, WILD];
            let texts = [1, 3, 8].map(|kinds| compose(&lists[..kinds], 24));
            let made_up = compose(&[LETTERS, LETTERS, OPERATORS], 3);
            let mut parser = Parser::new(formats[rng.usize(..formats.len())]);
            parser.options.tabs = if rng.bool() { Tabs::Kept } else { parser.options.tabs };
            let text = texts[rng.usize(..3)].as_bytes();
            // Only a long chunk is looked at in blocks.
            let filler = "..\n".repeat(if rng.bool() { 100 } else { 0 });
            let bytes =
                [text, if rng.u8(..4) == 0 { b"\xff" } else { b"" }, text, filler.as_bytes()]
                    .concat();
            let chunk = Chunk::new(&Checkpoint::FIRST, None, &bytes);
            let parsed = parser.parse(&chunk);
            let shown = parsed.text.as_str();
            // Half the patterns are taken from the text, so that they are sure to be there.
            let taken: String = shown.chars().skip(rng.usize(..40)).take(rng.usize(1..7)).collect();
            let pattern = if rng.bool() {
                literal_pattern(&taken, rng.bool())
            } else {
                smart_pattern(&made_up, rng.bool())
            };
            let pattern = pattern.unwrap();
            if Prefilter::new(&pattern).rules_out(&parser, &chunk) {
                assert!(
                    !shown.lines().any(|line| pattern.is_match(line)),
                    "{pattern} in {shown:?}"
                );
                let count = &ruled_out[usize::from(bytes.contains(&0x1b))];
                count.set(count.get() + 1);
            }
        });
        assert!(ruled_out.iter().all(|count| count.get() > 50), "{ruled_out:?}");
    }

    #[test]
    fn letters_outside_ascii_are_found_in_either_case() {
        let prefilter = Prefilter::new(&smart_pattern("игла", false).unwrap());
        let rules_out = |text: &str| {
            let chunk = Chunk::new(&Checkpoint::FIRST, None, text.as_bytes());
            prefilter.rules_out(&Parser::new(FormatId::TEXT), &chunk)
        };
        assert!(rules_out("\x1b[1mигра\x1b[m\n"));
        assert!(!rules_out("ИГ\x1b[1m\x1b[31mла\n"));
    }

    #[test]
    fn letters_outside_ascii_are_found_as_escapes() {
        let parser = Parser::new(FormatId::all().find(|format| format.name() == "jsonl").unwrap());
        let rules_out = |pattern: &str, text: &str| {
            let chunk = Chunk::new(&Checkpoint::FIRST, None, text.as_bytes());
            Prefilter::new(&smart_pattern(pattern, false).unwrap()).rules_out(&parser, &chunk)
        };
        for text in [r"\u0438\u0433\u043b\u0430", r"\u0418г\u043Bа", r"\\u0438\\u0433ла"] {
            assert!(!rules_out("игла", text), "{text}");
        }
        assert!(!rules_out("Malmö", r"Malm\u00f6"));
        assert!(!rules_out("𠮷野", r"\ud842\udfb7\u91ce"));
        assert!(rules_out("игла", r"\u0438\u0433\u0440\u0430"));
        assert!(rules_out("Malmö", r"Malm\u00e9"));
    }

    #[test]
    fn a_literal_is_found_wherever_it_stands_in_a_large_chunk() {
        let prefilter = Prefilter::new(&smart_pattern("needle", false).unwrap());
        for at in (240..270).chain([0, 990]) {
            for needle in ["NEEDLE", "nee\x1b[1mdle"] {
                let text = format!("{}{needle}{}", "x".repeat(at), "x".repeat(990 - at));
                let chunk = Chunk::new(&Checkpoint::FIRST, None, text.as_bytes());
                assert!(!prefilter.rules_out(&Parser::new(FormatId::TEXT), &chunk), "{at}");
            }
        }
    }
}
