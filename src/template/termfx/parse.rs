//! The termfx parser, which splits a template into text, variables and calls.

/// The strings that open and close a tag.
#[derive(Clone, Copy)]
pub struct Delimiters<'a> {
    open: &'a str,
    close: &'a str,
}

impl<'a> Delimiters<'a> {
    pub const DEFAULT: Delimiters<'static> = Delimiters { open: "<<", close: ">>" };

    /// Returns `None` if either delimiter is empty.
    pub fn new(open: &'a str, close: &'a str) -> Option<Delimiters<'a>> {
        (!open.is_empty() && !close.is_empty()).then_some(Delimiters { open, close })
    }
}

/// A run of text or one tag.
#[derive(Debug, PartialEq)]
pub enum Piece<'a> {
    /// Text, which is never empty.
    Text(&'a str),
    /// A name, without its `$`.
    Variable(&'a str),
    Call {
        name: &'a str,
        arguments: Vec<&'a str>,
    },
}

/// Parses a template. Each piece comes with the byte offset of its text or its opening delimiter.
pub fn parse<'a>(source: &'a str, delimiters: Delimiters) -> Vec<(usize, Piece<'a>)> {
    let Delimiters { open, close } = delimiters;
    let mut pieces = Vec::new();
    let (mut text_start, mut position) = (0, 0);
    while let Some(first_open) = source[position..].find(open).map(|i| position + i) {
        let Some(distance) = source[first_open + open.len()..].find(close) else { break };
        let content_end = first_open + open.len() + distance;
        // Of several opening delimiters the last is the partner; the others are text.
        let start = first_open + source[first_open..content_end].rfind(open).unwrap_or(0);
        let content = &source[start + open.len()..content_end];
        let piece = classify(content);
        // Only a call's arguments may span lines. Otherwise these are two lone delimiters.
        let must_be_one_line = if let Piece::Call { name, .. } = piece { name } else { content };
        if must_be_one_line.contains('\n') {
            position = content_end;
            continue;
        }
        pieces.extend([(text_start, Piece::Text(&source[text_start..start])), (start, piece)]);
        position = content_end + close.len();
        text_start = position;
    }
    pieces.push((text_start, Piece::Text(&source[text_start..])));
    pieces.retain(|(_, piece)| *piece != Piece::Text(""));
    pieces
}

fn classify(content: &str) -> Piece<'_> {
    if let Some(name) = content.strip_prefix('$') {
        return Piece::Variable(name);
    }
    match content.strip_suffix(')').and_then(|call| call.split_once('(')) {
        Some((name, list)) => Piece::Call { name, arguments: split_arguments(list) },
        None => Piece::Text(content),
    }
}

/// Cuts at each comma that is not inside a pair of parentheses, and drops one space after it.
fn split_arguments(list: &str) -> Vec<&str> {
    if list.is_empty() {
        return Vec::new();
    }
    let mut commas = Vec::new();
    let mut commas_before_open = Vec::new();
    for (i, byte) in list.bytes().enumerate() {
        match byte {
            b',' => commas.push(i),
            b'(' => commas_before_open.push(commas.len()),
            b')' => commas.truncate(commas_before_open.pop().unwrap_or(commas.len())),
            _ => {}
        }
    }
    commas.push(list.len());
    let after_commas = commas.windows(2).map(|pair| {
        let argument = &list[pair[0] + 1..pair[1]];
        argument.strip_prefix(char::is_whitespace).unwrap_or(argument)
    });
    [&list[..commas[0]]].into_iter().chain(after_commas).collect()
}

/// What is printed for a tag that names nothing registered.
pub fn unknown_tag(piece: &Piece) -> String {
    match piece {
        Piece::Text(text) => text.to_string(),
        Piece::Variable(name) => format!("[#Unknown tag \"${name}\"#]"),
        Piece::Call { name, .. } => format!("[#Unknown tag \"{name}()\"#]"),
    }
}

pub fn bare_lf_to_crlf(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', "\r\n")
}

#[cfg(test)]
mod tests {
    use super::Piece::{Call, Text, Variable};
    use super::*;

    fn pieces<'a>(source: &'a str, open: &str, close: &str) -> Vec<Piece<'a>> {
        let delimiters = Delimiters::new(open, close).unwrap();
        parse(source, delimiters).into_iter().map(|(_, piece)| piece).collect()
    }

    #[test]
    fn lone_delimiters_are_text() {
        for source in ["a << b", "a >> b", "<<$v", ">>$v<<", "out << a;\nin >> b"] {
            assert_eq!(pieces(source, "<<", ">>"), [Text(source)]);
        }
        assert_eq!(pieces("a << <<<$v>>>", "<<", ">>"), [Text("a << <"), Variable("v"), Text(">")]);
        assert_eq!(pieces("5%\n%$v%", "%", "%"), [Text("5%\n"), Variable("v")]);
    }

    #[test]
    fn arguments_may_span_lines() {
        assert_eq!(
            pieces("<<f(a,\nb)>>", "<<", ">>"),
            [Call { name: "f", arguments: vec!["a", "b"] }]
        );
    }

    #[test]
    fn arguments_keep_their_parentheses() {
        assert_eq!(split_arguments(""), [""; 0]);
        assert_eq!(split_arguments("g(x, (y, z)), b"), ["g(x, (y, z))", "b"]);
        assert_eq!(split_arguments(":), :(,  c,"), [":)", ":(", " c", ""]);
    }

    #[test]
    fn only_bare_line_feeds_gain_a_carriage_return() {
        assert_eq!(bare_lf_to_crlf("a\nb\r\nc\r\r\n\r"), "a\r\nb\r\nc\r\r\n\r");
    }

    #[test]
    fn loses_nothing_but_paired_delimiters() {
        let alphabet = ["<", ">", "<<", ">>", "é", "$", "f(", "(", ")", ",", "x\n", "x"];
        let mut rng = fastrand::Rng::with_seed(6);
        for (open, close) in [("<<", ">>"), ("é", "é"), ("<", "<<"), ("<<", "<")] {
            for _ in 0..10_000 {
                let source: String =
                    (0..rng.usize(..16)).map(|_| alphabet[rng.usize(..12)]).collect();
                let mut rebuilt = String::new();
                for (offset, piece) in parse(&source, Delimiters { open, close }) {
                    // Empty tags give no piece.
                    rebuilt += &format!("{open}{close}")
                        .repeat((offset - rebuilt.len()) / (open.len() + close.len()));
                    assert_eq!(rebuilt, source[..offset]);
                    rebuilt += &match piece {
                        Text(text) if text.as_ptr() == source[offset..].as_ptr() => text.into(),
                        Text(word) => format!("{open}{word}{close}"),
                        Variable(name) => format!("{open}${name}{close}"),
                        Call { name, arguments } => {
                            format!("{open}{name}({}){close}", arguments.join(","))
                        }
                    };
                }
                let rest = source.strip_prefix(&rebuilt).unwrap();
                assert_eq!(rest.replace(&format!("{open}{close}"), ""), "", "{source:?}");
            }
        }
    }
}
