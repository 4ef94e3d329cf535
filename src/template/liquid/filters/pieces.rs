//! A text filter over a long text, piece by piece, so that the render can pause and its limits hold on the way.

use super::{Call, DirectFn, GROWTH};
use crate::template::liquid::value::Markup;
use crate::template::liquid::{Result, Value};

pub const PIECE_BYTES: usize = 64 << 10;

/// A test of whether a string can be split at an offset without changing a filter's result.
pub type SplitRule = fn(&[u8], usize) -> bool;

pub const ANYWHERE: SplitRule = |_, _| true;
pub const OUTSIDE_LINE_ENDS: SplitRule = |text, at| text[at - 1..=at] != *b"\r\n";
pub const OUTSIDE_ENTITIES: SplitRule =
    |text, at| !text[at].is_ascii_alphanumeric() && !b"#;".contains(&text[at]);
/// Neither inside `%C3`, nor between it and the `%A9` that completes its character.
pub const OUTSIDE_URL_ESCAPES: SplitRule = |text, at| match text[at..] {
    [b'%', digit, ..] => !b"89abAB".contains(&digit),
    _ => !text[at].is_ascii_hexdigit(),
};
pub const BETWEEN_TRIPLES: SplitRule = |_, at| at.is_multiple_of(3);
/// The small form of a Greek sigma depends on the letters around it.
pub const AWAY_FROM_SIGMA: SplitRule = |text, at| {
    text[at].is_ascii_whitespace() || text[at - 1..=at].iter().all(u8::is_ascii_alphanumeric)
};

pub async fn apply(
    step: DirectFn,
    can_split: Option<SplitRule>,
    input: Value,
    call: &Call<'_>,
) -> Result<Value> {
    let input = input.into_printable(call.budget).await?;
    let can_split = match can_split {
        Some(can_split) if input.text_length() > PIECE_BYTES => can_split,
        _ => {
            call.budget.check_headroom(GROWTH * input.text_length())?;
            return call.run_direct(step, input);
        }
    };
    let Value::Markup(markup) = &input else {
        let (text, mut out) = (input.text()?, String::new());
        for piece in pieces(&text, can_split) {
            call.budget.tick(1).await?;
            call.push(&mut out, &filter_piece(step, piece.into(), call)?.text()?)?;
        }
        return Ok(out.into());
    };
    // Each piece's result shows whether this filter keeps markup and data apart.
    let (mut out, mut start, mut keeps_parts) = (Markup::default(), 0, false);
    for piece in pieces(markup.text(), can_split) {
        call.budget.tick(1).await?;
        let part = markup.slice(start..start + piece.len(), call.budget)?;
        start += piece.len();
        let result = filter_piece(step, part.into_value(true), call)?;
        keeps_parts = matches!(result, Value::Markup(_));
        call.budget.limits.check_size(out.text().len() + result.text_length())?;
        out.push_value(&result, false, call.budget)?;
    }
    Ok(out.into_value(keeps_parts))
}

/// A piece is long if the text has nowhere to be cut, and escaping may make it six times longer.
fn filter_piece(step: DirectFn, piece: Value, call: &Call) -> Result<Value> {
    call.budget.check_headroom(4 * GROWTH * piece.text_length())?;
    call.run_direct(step, piece)
}

fn pieces(mut rest: &str, can_split: SplitRule) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = (PIECE_BYTES..rest.len())
            .find(|at| rest.is_char_boundary(*at) && can_split(rest.as_bytes(), *at));
        let (piece, after) = rest.split_at(end.unwrap_or(rest.len()));
        rest = after;
        Some(piece).filter(|piece| !piece.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::template::liquid::Budget;
    use crate::template::liquid::budget::block_on;
    use crate::template::liquid::filters::{Implementation, all};
    use crate::template::liquid::time::SystemZone;

    fn parts(value: &Value) -> Vec<(&str, bool)> {
        match value {
            Value::Markup(markup) => markup.pieces().collect(),
            _ => vec![(value.as_str().unwrap(), true)],
        }
    }

    #[test]
    fn a_text_in_pieces_gives_what_it_gives_whole() {
        let words = [
            "&", "amp;", "&lt;", "#", "39;", "<", "\r", "\n", " ", "Σ", "Α", "a", "B", ".", "ß",
            "%C3%A9", "%41", "%z", "+", "日",
        ];
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::default());
        let call = Call { arguments: &[], budget: &budget, zone: &SystemZone, escapes: true };
        for filter in all() {
            let Implementation::OnText(step, Some(can_split)) = filter.implementation else {
                continue;
            };
            let run = |text: &str| step(text.into(), &call).unwrap().text().unwrap().into_owned();
            for _ in 0..500 {
                let text: String = (0..6).map(|_| rng.choice(words).unwrap()).collect();
                for (at, _) in
                    text.char_indices().skip(1).filter(|(at, _)| can_split(text.as_bytes(), *at))
                {
                    assert_eq!(
                        run(&text[..at]) + &run(&text[at..]),
                        run(&text),
                        "{} {text:?} {at}",
                        filter.name
                    );
                }
            }
            let mut markup = Markup::default();
            while markup.text().len() < PIECE_BYTES * 3 / 2 {
                markup.push(rng.choice(words).unwrap(), rng.u8(..8) > 0, &budget).unwrap();
            }
            for input in [Value::Str(Rc::new(markup.text().clone())), markup.into_value(true)] {
                let pieced = block_on(apply(step, Some(can_split), input.clone(), &call)).unwrap();
                assert!(parts(&pieced) == parts(&step(input, &call).unwrap()), "{}", filter.name);
            }
        }
    }
}
