//! Links: the items that can be selected, the anchors that they lead to, and their addresses.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;

use percent_encoding::percent_decode_str;
use unicode_normalization::UnicodeNormalization;

use super::slugs::{SlugStyle, Slugger};

/// A link, an image or a block of code.
#[derive(Clone, Debug, PartialEq)]
pub struct Selectable {
    /// In the chunk's text. Empty for what cannot be selected.
    pub range: Range<usize>,
    /// Where it is written, counted from the chunk's start.
    pub source_offset: usize,
    pub target: Target,
}

/// What a [`Selectable`] opens or copies.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Link(String),
    Image(String),
    /// Its source.
    Code(String),
}

/// A place that a link's `#fragment` can lead to.
#[derive(Clone, Debug, PartialEq)]
pub struct LinkAnchor {
    /// Counted from the chunk's first.
    pub line: usize,
    pub name: AnchorName,
}

/// The name of a [`LinkAnchor`].
#[derive(Clone, Debug, PartialEq)]
pub enum AnchorName {
    /// A heading's text, from which its name is made.
    Title(String),
    Given(String),
}

/// A document's anchors, and the source line of each, from 0.
pub struct Anchors {
    /// Those that are given, and those that GitHub makes.
    lines: HashMap<String, u64>,
    github: Slugger,
    /// Those that each site generator makes. They count only where none of the above fits.
    sites: [(Slugger, HashMap<String, u64>); 2],
}

impl Default for Anchors {
    fn default() -> Anchors {
        let sites = [SlugStyle::VitePress, SlugStyle::MkDocs];
        Anchors {
            lines: HashMap::new(),
            github: Slugger::new(SlugStyle::GitHub),
            sites: sites.map(|style| (Slugger::new(style), HashMap::new())),
        }
    }
}

impl Anchors {
    /// They must come in order.
    pub fn add(&mut self, name: &AnchorName, line: u64) {
        let name = match name {
            AnchorName::Given(name) => name.to_lowercase(),
            AnchorName::Title(title) => {
                for (slugger, lines) in &mut self.sites {
                    lines.insert(slugger.next(title), line);
                }
                self.github.next(title)
            }
        };
        self.lines.entry(name).or_insert(line);
    }

    pub fn line_of(&self, name: &str) -> Option<u64> {
        let name = name.to_lowercase();
        let name = name.strip_prefix("user-content-").unwrap_or(&name);
        let on_site = || {
            let name: String = name.nfc().collect();
            self.sites.iter().find_map(|(_, lines)| lines.get(&name))
        };
        let line = self.lines.get(name).or_else(on_site).copied();
        line.or(matches!(name, "top" | "readme").then_some(0))
    }
}

/// A link's destination, by kind.
#[derive(Debug, PartialEq)]
pub enum Address {
    /// For a browser or a mail program.
    Web(String),
    /// Of another scheme, which is this.
    Foreign(String),
    /// An empty path is the document itself, and an empty anchor its start.
    Local { path: PathBuf, anchor: String },
}

impl Address {
    pub fn parse(address: &str) -> Address {
        if address.starts_with("//") {
            return Address::Web(format!("https:{address}"));
        }
        match scheme(address).map(str::to_ascii_lowercase) {
            Some(name) if matches!(&*name, "http" | "https" | "mailto") => {
                Address::Web(address.into())
            }
            Some(name) => Address::Foreign(name),
            None => {
                let (path, anchor) = address.split_once('#').unwrap_or((address, ""));
                let path = path.split_once('?').map_or(path, |(path, _)| path);
                let anchor = percent_decode_str(anchor).decode_utf8_lossy().into();
                Address::Local { path: decode_path(path), anchor }
            }
        }
    }

    /// Whether the address has a scheme, and so does not depend on the document that it is in.
    pub fn is_whole(address: &str) -> bool {
        scheme(address).is_some()
    }
}

#[cfg(unix)]
fn decode_path(path: &str) -> PathBuf {
    use std::os::unix::ffi::OsStringExt;
    std::ffi::OsString::from_vec(percent_decode_str(path).collect()).into()
}

#[cfg(not(unix))]
fn decode_path(path: &str) -> PathBuf {
    percent_decode_str(path).decode_utf8_lossy().into_owned().into()
}

fn scheme(address: &str) -> Option<&str> {
    let (name, _) = address.split_once(':')?;
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    is_name.then_some(name)
}
