//! Which values of a field count as the same.

use std::borrow::Cow;
use std::ops::Range;

use super::role::FieldRole;
use super::{Field, Notation, Record, ValueType};

/// What stands for a number or an id in a message's pattern.
const WILDCARD: &str = "*";
/// A word of this many hexadecimal digits is an id, even if all of them are letters.
const MIN_HEX_ID_LEN: usize = 6;

/// How the values of a field are put into groups.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grouping {
    Exact,
    /// By the name that a log's level is shown under, so that `30` and `info` are one.
    Level,
    /// By what is left of a message without its numbers and ids.
    Message,
}

impl Grouping {
    pub fn for_field<K>(name: &str, field: &Field<K>) -> Grouping {
        if field.value_type == ValueType::Level && field.notation == Notation::Plain {
            Grouping::Level
        } else if FieldRole::from_alias(&name.to_lowercase()) == Some(FieldRole::Message) {
            Grouping::Message
        } else {
            Grouping::Exact
        }
    }

    /// What all the records of this one's group have in common.
    pub(super) fn key<'a, R: Record>(
        self,
        record: &'a R,
        field: &Field<R::Key>,
    ) -> Option<Cow<'a, str>> {
        match self {
            Grouping::Exact => record.value(&field.key),
            Grouping::Level => {
                let name = record.level(field).and_then(|level| level.name);
                name.map(Cow::Borrowed).or_else(|| record.value(&field.key))
            }
            Grouping::Message => {
                let message = record.value(&field.key)?;
                Some(pattern(Grouping::first_line(&message), |_| false).into())
            }
        }
    }

    /// The part of a message by which it is grouped. A stack trace may follow it.
    pub fn first_line(message: &str) -> &str {
        message.trim_start_matches(['\r', '\n']).lines().next().unwrap_or_default()
    }

    /// The pattern of two messages of one group: it keeps the numbers and ids in which they agree.
    pub fn common_pattern(one: &str, other: &str) -> String {
        let mut others = variables(other);
        pattern(one, |own| others.next().is_some_and(|range| other[range] == *own))
    }
}

/// `message` with a wildcard for each of its numbers and ids, but for those that `keeps` picks.
fn pattern(message: &str, mut keeps: impl FnMut(&str) -> bool) -> String {
    let mut pattern = String::with_capacity(message.len());
    let mut copied = 0;
    for range in variables(message) {
        if !keeps(&message[range.clone()]) {
            pattern.push_str(&message[copied..range.start]);
            pattern.push_str(WILDCARD);
            copied = range.end;
        }
    }
    pattern + &message[copied..]
}

/// The numbers, ids and wildcards in a message.
fn variables(message: &str) -> impl Iterator<Item = Range<usize>> {
    let bytes = message.as_bytes();
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_*".contains(byte);
    let word_at = move |start: usize| {
        let rest = bytes.get(start..).unwrap_or_default();
        &rest[..rest.iter().take_while(|byte| is_in_word(byte)).count()]
    };
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = at + bytes[at..].iter().position(is_in_word)?;
            let word = word_at(start);
            at = start + word.len();
            if !is_variable(word) {
                continue;
            }
            // `1.5`, `10.0.0.7:80` and `1,000` are one number each.
            while matches!(bytes.get(at), Some(b'.' | b',' | b':')) && is_variable(word_at(at + 1))
            {
                at += 1 + word_at(at + 1).len();
            }
            return Some(start..at);
        }
    })
}

fn is_variable(word: &[u8]) -> bool {
    word.iter().any(|byte| byte.is_ascii_digit() || *byte == b'*')
        || word.len() >= MIN_HEX_ID_LEN && word.iter().all(u8::is_ascii_hexdigit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_ids_become_wildcards() {
        for (message, expected) in [
            ("took 1.5s, then 20ms.", "took *, then *."),
            ("job 9b1deb4d-abcd-4bad-9bdd-2b0d7b3dcb6d is late", "job * is late"),
            ("from 10.0.0.7:8080 at /users/42/boats", "from * at /users/*/boats"),
            ("commit deadbeef by Søren, id=-3", "commit * by Søren, id=*"),
            ("no numbers, a well-known face", "no numbers, a well-known face"),
        ] {
            assert_eq!(pattern(message, |_| false), expected);
        }
    }

    #[test]
    fn what_messages_agree_in_is_kept() {
        let common = Grouping::common_pattern("S3 gave 503 in 12ms", "S3 gave 503 in 7ms");
        assert_eq!(common, "S3 gave 503 in *");
        assert_eq!(Grouping::common_pattern(&common, "S3 gave 500 in 7ms"), "S3 gave * in *");
    }
}
