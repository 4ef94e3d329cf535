//! Slugs: the anchor names that GitHub and the site generators make from headings.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex::Regex;
use unicode_normalization::UnicodeNormalization;

/// One program's way of naming headings.
#[derive(Clone, Copy)]
pub enum SlugStyle {
    /// Docusaurus and mdBook name headings as GitHub does.
    GitHub,
    VitePress,
    MkDocs,
}

/// A maker of one document's slugs, which numbers those that repeat.
pub struct Slugger {
    style: SlugStyle,
    /// For each slug, how many later titles have come to the same.
    repeats: HashMap<String, usize>,
}

impl Slugger {
    pub fn new(style: SlugStyle) -> Slugger {
        Slugger { style, repeats: HashMap::new() }
    }

    /// The slug of the document's next heading.
    pub fn next(&mut self, title: &str) -> String {
        let title = title.trim().to_lowercase();
        let (slug, separator) = match self.style {
            SlugStyle::GitHub => (github(&title), '-'),
            SlugStyle::VitePress => (vitepress(&without_shortcodes(&title)), '-'),
            SlugStyle::MkDocs => (mkdocs(&without_shortcodes(&title)), '_'),
        };
        let mut name = slug.clone();
        // MkDocs numbers even the first of the headings that have no ASCII in them.
        while self.repeats.contains_key(&name) || name.is_empty() && separator == '_' {
            let count = self.repeats.entry(slug.clone()).or_default();
            *count += 1;
            name = format!("{slug}{separator}{count}");
        }
        self.repeats.insert(name.clone(), 0);
        name
    }
}

fn github(title: &str) -> String {
    static DROPPED: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"[^\p{Alphabetic}\p{M}\p{Nd}\p{Pc} -]").expect("the pattern is valid")
    });
    DROPPED.replace_all(title, "").replace(' ', "-")
}

/// Punctuation separates words, accents go, and a leading digit gets an underscore.
fn vitepress(title: &str) -> String {
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    let plain: String = title.nfkd().filter(|c| !is_accent(c)).nfc().collect();
    let slug = hyphenate(&plain, |c| c.is_ascii_punctuation() || "“”‘’".contains(c));
    if slug.starts_with(|c: char| c.is_ascii_digit()) { format!("_{slug}") } else { slug }
}

/// Only ASCII letters, digits and underscores stay.
fn mkdocs(title: &str) -> String {
    let is_kept = |c: &char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | ' ');
    let kept: String = title.nfkd().filter(is_kept).collect();
    let kept = kept.trim();
    let words = hyphenate(kept, |c| c == '-');
    // An option's name, such as `--force`, keeps one hyphen.
    let edge = |has_hyphen: bool| if has_hyphen { "-" } else { "" };
    format!("{}{words}{}", edge(kept.starts_with('-')), edge(kept.ends_with('-')))
}

fn hyphenate(text: &str, is_separator: impl Fn(char) -> bool) -> String {
    let words = text.split(|c: char| c.is_whitespace() || is_separator(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-")
}

/// The generators turn `:tada:` into a picture before they name the heading.
fn without_shortcodes(title: &str) -> String {
    let is_shortcode = |word: &&str| word.len() > 2 && word.starts_with(':') && word.ends_with(':');
    title.split(' ').filter(|word| !is_shortcode(word)).collect::<Vec<_>>().join(" ")
}
