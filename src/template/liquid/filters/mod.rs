//! The built-in filters, one table for each family.

mod encoding;
mod general;
mod lists;
mod math;
mod strings;

use std::borrow::Cow;

use super::{Limits, Result, Run, Value, Zone};

pub(super) struct Filter {
    pub name: &'static str,
    /// The least and the most arguments it takes; never more than two.
    arity: (usize, usize),
    run: fn(Value, &Call) -> Result<Value>,
}

const fn filter(
    name: &'static str,
    arity: (usize, usize),
    run: fn(Value, &Call) -> Result<Value>,
) -> Filter {
    Filter { name, arity, run }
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

    pub fn apply(&self, input: Value, arguments: &[Value], run: &Run) -> Result<Value> {
        let call = Call {
            arguments,
            limits: &run.options.limits,
            zone: &*run.zone,
            escapes: run.options.escape.is_some(),
        };
        let result = (self.run)(input, &call).map_err(|error| error.about(self.name))?;
        call.limits.check_size(result.as_str().map_or(0, str::len))?;
        Ok(result)
    }
}

/// All that a filter is given besides its input.
struct Call<'a> {
    arguments: &'a [Value],
    limits: &'a Limits,
    zone: &'a dyn Zone,
    escapes: bool,
}

impl Call<'_> {
    /// Nil is as good as no argument.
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
