//! GitHub's emoji shortcodes, from a list that `build.rs` writes.
//!
//! The `emojis` crate is not linked, because the loader would have to relocate the pointers in its
//! tables at every start.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// Each line has a shortcode, a space and its emoji.
const LIST: &str = include_str!(concat!(env!("OUT_DIR"), "/shortcodes.txt"));

static BY_SHORTCODE: LazyLock<FxHashMap<&str, &str>> =
    LazyLock::new(|| LIST.lines().filter_map(|line| line.split_once(' ')).collect());

pub fn by_shortcode(name: &str) -> Option<&'static str> {
    BY_SHORTCODE.get(name).copied()
}

#[test]
fn an_emoji_is_found_by_each_of_its_names() {
    let found = ["+1", "thumbsup", "wales", "no_such"].map(by_shortcode);
    assert_eq!(
        found.map(|emoji| emoji?.chars().next()),
        [Some('👍'), Some('👍'), Some('🏴'), None]
    );
}
