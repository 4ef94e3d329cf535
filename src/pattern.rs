//! Turns what the user typed into a regular expression, for search, `&` filters and `--where`.
//!
//! Text that is not a valid regular expression is searched for literally.

use std::convert::Infallible;
use std::ops::Range;

use regex::{Regex, RegexBuilder};
use regex_syntax::ast::{
    self, AssertionKind, Ast, ClassAsciiKind, ClassSetItem, ClassUnicode, ClassUnicodeKind,
};

/// Starts the source of every pattern from this module that ignores case.
pub const IGNORE_CASE: &str = "(?i)";

/// The names of the Unicode classes that pick letters by their case, in lower case and without
/// separators.
const CASED_CLASSES: [&str; 10] = [
    "lu",
    "ll",
    "lt",
    "upper",
    "lower",
    "uppercase",
    "lowercase",
    "uppercaseletter",
    "lowercaseletter",
    "titlecaseletter",
];

/// Whether a pattern is case-sensitive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Case {
    Exact,
    /// Case-sensitive only if the pattern looks for a capital letter. The capitals in `\S` and
    /// `\p{L}` are syntax, and do not count.
    #[default]
    Smart,
    Ignored,
}

impl Case {
    /// Compiles a pattern for displayed text, whose lines end in LF. Each line is matched by itself, so
    /// `\A` and `\z` mean the same as `^` and `$`.
    pub fn pattern(self, text: &str) -> Result<Regex, String> {
        self.compile(text, false)
    }

    /// Compiles a pattern for a field's value, whose lines may also end in CRLF.
    pub fn value_pattern(self, text: &str) -> Result<Regex, String> {
        self.compile(text, true)
    }

    fn compile(self, text: &str, is_for_value: bool) -> Result<Regex, String> {
        let compile = |source: &str| {
            let ignores_case = match self {
                Case::Exact => false,
                Case::Smart => !asks_for_case(source),
                Case::Ignored => true,
            };
            let flags = if ignores_case { IGNORE_CASE } else { "" };
            let source = if is_for_value { source.into() } else { with_line_anchors(source) };
            let source = format!("{flags}{source}");
            RegexBuilder::new(&source).multi_line(true).crlf(is_for_value).build()
        };
        compile(text)
            .or_else(|_| compile(&regex::escape(text)))
            .map_err(|_| "The search text is too long".into())
    }
}

/// Compiles a pattern that matches just `text`.
pub fn literal_pattern(text: &str, ignores_case: bool) -> Result<Regex, String> {
    let case = if ignores_case { Case::Ignored } else { Case::Exact };
    case.pattern(&regex::escape(text))
}

/// Compiles a pattern with smart case, unless `ignores_case` overrides that.
#[cfg(test)]
pub fn smart_pattern(text: &str, ignores_case: bool) -> Result<Regex, String> {
    let case = if ignores_case { Case::Ignored } else { Case::Smart };
    case.pattern(text)
}

/// Rewrites the anchors for the start and end of the text as those of a line. Many lines are
/// searched in one pass, and otherwise such an anchor would match wherever a chunk happens to end.
fn with_line_anchors(source: &str) -> String {
    let mut rewritten = source.to_owned();
    let hir = regex_syntax::ParserBuilder::new().multi_line(true).build().parse(source);
    if hir.is_ok_and(|hir| hir.properties().look_set().contains_anchor_haystack())
        && let Ok(parsed) = ast::parse::Parser::new().parse(source)
    {
        let Ok(anchors) = ast::visit(&parsed, AnchorFinder { found: Vec::new() });
        for (range, replacement) in anchors.into_iter().rev() {
            rewritten.replace_range(range, replacement);
        }
    }
    rewritten
}

/// Walks a parsed pattern for [`with_line_anchors`].
struct AnchorFinder {
    /// Where each anchor is in the source, and what replaces it.
    found: Vec<(Range<usize>, &'static str)>,
}

impl ast::Visitor for AnchorFinder {
    type Output = Vec<(Range<usize>, &'static str)>;
    type Err = Infallible;

    fn finish(self) -> Result<Self::Output, Infallible> {
        Ok(self.found)
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), Infallible> {
        let Ast::Assertion(assertion) = node else { return Ok(()) };
        let replacement = match assertion.kind {
            AssertionKind::StartText | AssertionKind::StartLine => "(?m:^)",
            AssertionKind::EndText | AssertionKind::EndLine => "(?m:$)",
            _ => return Ok(()),
        };
        self.found.push((assertion.span.start.offset..assertion.span.end.offset, replacement));
        Ok(())
    }
}

/// Whether a regular expression has a literal capital, or a class such as `\p{Lu}` that would mean
/// nothing if case were ignored.
fn asks_for_case(source: &str) -> bool {
    let Ok(parsed) = ast::parse::Parser::new().parse(source) else { return false };
    let Ok(found) = ast::visit(&parsed, CaseFinder { found: false });
    found
}

/// Walks a parsed pattern for [`asks_for_case`].
struct CaseFinder {
    found: bool,
}

impl ast::Visitor for CaseFinder {
    type Output = bool;
    type Err = Infallible;

    fn finish(self) -> Result<bool, Infallible> {
        Ok(self.found)
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), Infallible> {
        self.found |= match node {
            Ast::Literal(literal) => literal.c.is_uppercase(),
            Ast::ClassUnicode(class) => is_cased(class),
            _ => false,
        };
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        self.found |= match item {
            ClassSetItem::Literal(literal) => literal.c.is_uppercase(),
            ClassSetItem::Range(range) => {
                range.start.c.is_uppercase() || range.end.c.is_uppercase()
            }
            ClassSetItem::Ascii(class) => {
                matches!(class.kind, ClassAsciiKind::Upper | ClassAsciiKind::Lower)
            }
            ClassSetItem::Unicode(class) => is_cased(class),
            _ => false,
        };
        Ok(())
    }
}

fn is_cased(class: &ClassUnicode) -> bool {
    let name = match &class.kind {
        ClassUnicodeKind::OneLetter(_) => return false,
        ClassUnicodeKind::Named(name) => name,
        ClassUnicodeKind::NamedValue { value, .. } => value,
    };
    CASED_CLASSES.contains(&name.to_lowercase().replace([' ', '_', '-'], "").as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smart_case_counts_only_the_capitals_that_are_looked_for() {
        for (pattern, text, is_found) in [
            ("disk", "DISK", true),
            ("Disk", "disk", false),
            ("É", "é", false),
            (r"\p{L}+ full", "Disk FULL", true),
            (r"\pL+\W\S+ull", "Disk FULL", true),
            (r"(?P<Name>disk)", "DISK", true),
            (r"\xE9", "É", true),
            (r"\\D", r"\d", false),
            ("[A-Z]isk", "disk", false),
            ("[xD]isk", "disk", false),
            (r"\p{Lu}", "disk", false),
            (r"[\p{gc=Lowercase_Letter}]", "DISK", false),
            ("[[:upper:]]", "disk", false),
            // These are not valid, and so are literal text.
            ("disk(", "DISK(", true),
            (r"\Disk(", r"\disk(", false),
            (r"\p{Nope}", r"\p{nope}", false),
        ] {
            for regex in [Case::Smart.pattern(pattern), Case::Smart.value_pattern(pattern)] {
                assert_eq!(regex.unwrap().is_match(text), is_found, "{pattern} in {text}");
            }
        }
    }

    #[test]
    fn text_anchors_are_line_anchors_except_in_a_value() {
        for pattern in [r"\Aé\z", "(?-m)^é$", r"x|(\A)+é\z"] {
            assert_eq!(Case::Smart.pattern(pattern).unwrap().find_iter("a\né\néa\né\n").count(), 2);
            assert!(!Case::Smart.value_pattern(pattern).unwrap().is_match("a\né\n"));
        }
    }

    #[test]
    fn the_other_cases_do_not_depend_on_the_pattern() {
        assert!(Case::Ignored.pattern("DISK").unwrap().is_match("disk"));
        assert!(!Case::Exact.pattern("disk").unwrap().is_match("DISK"));
    }
}
