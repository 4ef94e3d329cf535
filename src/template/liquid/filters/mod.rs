//! The built-in filters, one table for each family.

mod encoding;
mod general;
mod lists;
mod math;
mod pieces;
mod sorting;
mod strings;

use std::borrow::Cow;

use super::budget::{BoxFuture, block_on};
use super::{Budget, Result, Run, Value, Zone};
use pieces::{PIECE_BYTES, SplitRule};

/// While it works, a text filter that is not cut into pieces holds at most this many times its input.
const GROWTH: usize = 3;

/// A built-in filter.
pub(super) struct Filter {
    pub name: &'static str,
    /// The least and the most arguments it takes; never more than two.
    arity: (usize, usize),
    implementation: Implementation,
}

type DirectFn = fn(Value, &Call) -> Result<Value>;
type AsyncFilterFn = for<'a> fn(Value, &'a Call<'a>) -> BoxFuture<'a, Value>;

/// How a filter runs.
enum Implementation {
    /// In one call, which makes at most one pass over a string.
    Direct(DirectFn),
    /// In one call on its input as a string. With a `SplitRule`, a long string is filtered piece by
    /// piece.
    OnText(DirectFn, Option<SplitRule>),
    /// As a future, which pauses by itself.
    Async(AsyncFilterFn),
}

const fn filter(name: &'static str, arity: (usize, usize), step: DirectFn) -> Filter {
    Filter { name, arity, implementation: Implementation::Direct(step) }
}

const fn on_text(name: &'static str, arity: (usize, usize), step: DirectFn) -> Filter {
    Filter { name, arity, implementation: Implementation::OnText(step, None) }
}

const fn in_pieces(name: &'static str, can_split: SplitRule, step: DirectFn) -> Filter {
    Filter { name, arity: (0, 0), implementation: Implementation::OnText(step, Some(can_split)) }
}

const fn async_filter(name: &'static str, arity: (usize, usize), steps: AsyncFilterFn) -> Filter {
    Filter { name, arity, implementation: Implementation::Async(steps) }
}

pub(super) fn find(name: &str) -> Option<&'static Filter> {
    all().find(|filter| filter.name == name)
}

pub(super) fn all() -> impl Iterator<Item = &'static Filter> {
    [strings::FILTERS, math::FILTERS, lists::FILTERS, general::FILTERS, encoding::FILTERS]
        .into_iter()
        .flatten()
}

impl Filter {
    pub fn check_argument_count(&self, given: usize) -> std::result::Result<(), String> {
        let wanted = match self.arity {
            (least, most) if (least..=most).contains(&given) => return Ok(()),
            (0, 0) => "no arguments".to_owned(),
            (1, 1) => "1 argument".to_owned(),
            (least, most) if least == most => format!("{most} arguments"),
            (least, most) => format!("{least} to {most} arguments"),
        };
        Err(format!("{} takes {wanted}, not {given}", self.name))
    }

    /// Whether `apply_now` will do for this input.
    #[inline]
    pub fn can_apply_now(&self, input: &Value) -> bool {
        match self.implementation {
            Implementation::Direct(_) => !input.is_slow_to_drop(),
            Implementation::OnText(_, can_split) => {
                !input.is_container() && (can_split.is_none() || input.text_length() <= PIECE_BYTES)
            }
            Implementation::Async(_) => false,
        }
    }

    pub fn apply_now(&self, input: Value, arguments: &[Value], run: &Run) -> Result<Value> {
        let (Implementation::Direct(step) | Implementation::OnText(step, _)) = self.implementation
        else {
            return block_on(Box::pin(self.apply(input, arguments, run)));
        };
        if let Implementation::OnText(..) = self.implementation {
            run.budget.check_headroom(GROWTH * input.text_length())?;
        }
        let call = Call::new(arguments, run);
        self.checked(call.run_direct(step, input), &call)
    }

    pub async fn apply(&self, input: Value, arguments: &[Value], run: &Run) -> Result<Value> {
        let call = Call::new(arguments, run);
        let spent = input.is_slow_to_drop().then(|| input.clone());
        let result = match self.implementation {
            Implementation::Direct(step) => call.run_direct(step, input),
            Implementation::OnText(step, can_split) => {
                Box::pin(pieces::apply(step, can_split, input, &call)).await
            }
            Implementation::Async(steps) => steps(input, &call).await,
        };
        let result = self.checked(result, &call)?;
        spent.unwrap_or_default().discard(call.budget).await.map(|()| result)
    }

    #[inline]
    fn checked(&self, result: Result<Value>, call: &Call) -> Result<Value> {
        let result = result.map_err(|error| error.about(self.name))?;
        call.budget.spend_on_bytes(result.text_length());
        call.budget.limits.check_size(result.text_length())?;
        Ok(result)
    }
}

/// All that a filter is given besides its input.
struct Call<'a> {
    arguments: &'a [Value],
    budget: &'a Budget,
    zone: &'a dyn Zone,
    escapes: bool,
}

impl<'a> Call<'a> {
    fn new(arguments: &'a [Value], run: &'a Run) -> Self {
        Self {
            arguments,
            budget: &run.budget,
            zone: &*run.zone,
            escapes: run.options.escape.is_some(),
        }
    }

    #[inline]
    fn run_direct(&self, step: DirectFn, input: Value) -> Result<Value> {
        self.budget.spend_on_bytes(input.text_length());
        step(input, self)
    }

    /// Adds to a text that is a filter's result.
    fn push(&self, out: &mut String, text: &str) -> Result<()> {
        self.budget.limits.check_size(out.len() + text.len())?;
        self.budget.push_str(out, text)
    }

    /// The argument at `index`, unless it is missing or nil.
    fn optional(&self, index: usize) -> Option<&Value> {
        self.arguments.get(index).filter(|value| !value.is_nil())
    }

    fn text(&self, index: usize) -> Result<Cow<'_, str>> {
        self.text_or(index, "")
    }

    fn text_or(&self, index: usize, default: &'static str) -> Result<Cow<'_, str>> {
        self.arguments.get(index).map_or(Ok(default.into()), Value::text)
    }

    fn integer_or(&self, index: usize, default: i64) -> Result<i64> {
        self.arguments.get(index).map_or(Ok(default), Value::to_integer)
    }
}
