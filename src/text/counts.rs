//! Counts as they are shown to the user.

/// `1,204`
pub fn with_commas(count: u64) -> String {
    let mut text = count.to_string();
    for at in (1..=text.len().saturating_sub(3)).rev().step_by(3) {
        text.insert(at, ',');
    }
    text
}

/// `1 record`, `1,204 records`.
pub fn counted(count: u64, unit: &str) -> String {
    format!("{} {unit}{}", with_commas(count), if count == 1 { "" } else { "s" })
}

#[test]
fn digits_are_grouped_by_three() {
    let texts = [0, 999, 1000, 100_000, 1_234_567].map(with_commas);
    assert_eq!(texts, ["0", "999", "1,000", "100,000", "1,234,567"]);
}
