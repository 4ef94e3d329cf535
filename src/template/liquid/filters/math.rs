//! Filters on numbers.

use std::cmp::Ordering;

use super::{Call, Filter, filter};
use crate::template::liquid::value::{Number, Operation};
use crate::template::liquid::{Result, Value};

pub const FILTERS: &[Filter] = &[
    filter("abs", (0, 0), abs),
    filter("at_least", (1, 1), |input, call| Ok(bound(&input, call, Ordering::Less))),
    filter("at_most", (1, 1), |input, call| Ok(bound(&input, call, Ordering::Greater))),
    filter("ceil", (0, 0), |input, _| Ok(input.to_number().whole(f64::ceil)?.into())),
    filter("divided_by", (1, 1), |input, call| compute(&input, Operation::Divide, call)),
    filter("floor", (0, 0), |input, _| Ok(input.to_number().whole(f64::floor)?.into())),
    filter("minus", (1, 1), |input, call| compute(&input, Operation::Subtract, call)),
    filter("modulo", (1, 1), |input, call| compute(&input, Operation::Modulo, call)),
    filter("plus", (1, 1), |input, call| compute(&input, Operation::Add, call)),
    filter("round", (0, 1), round),
    filter("times", (1, 1), |input, call| compute(&input, Operation::Multiply, call)),
];

fn compute(input: &Value, operation: Operation, call: &Call) -> Result<Value> {
    Ok(input.to_number().apply(operation, call.arguments[0].to_number())?.into())
}

fn abs(input: Value, _: &Call) -> Result<Value> {
    Ok(match input.to_number() {
        Number::Int(integer) if integer != i128::MIN => Number::Int(integer.abs()).into(),
        number => Value::Float(number.to_float().abs()),
    })
}

/// The argument, where the input lies `beyond` it.
fn bound(input: &Value, call: &Call, beyond: Ordering) -> Value {
    let (input, bound) =
        (Value::from(input.to_number()), Value::from(call.arguments[0].to_number()));
    if input.natural_order(&bound) == Some(beyond) { bound } else { input }
}

fn round(input: Value, call: &Call) -> Result<Value> {
    let places = call.optional(0).map_or(0, |places| places.to_number().to_float() as i64);
    Ok(input.to_number().round(places)?.into())
}
