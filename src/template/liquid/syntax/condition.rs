//! Comparisons, joined by `and` and `or`.

use std::cmp::Ordering;

use super::{Expression, Scanner};
use crate::template::liquid::budget::block_on;
use crate::template::liquid::{Context, Result, Value};

/// The condition of an `if`, `elsif` or `unless`.
pub struct Condition {
    first: Comparison,
    rest: Vec<(Connective, Comparison)>,
}

enum Connective {
    And,
    Or,
}

struct Comparison {
    left: Operand,
    test: Option<(Operator, Operand)>,
}

#[derive(Clone, Copy)]
enum Operator {
    Equal,
    Unequal,
    Order(fn(Ordering) -> bool),
    Contains,
}

const OPERATORS: [(&str, Operator); 7] = [
    ("==", Operator::Equal),
    ("!=", Operator::Unequal),
    ("<>", Operator::Unequal),
    ("<=", Operator::Order(Ordering::is_le)),
    (">=", Operator::Order(Ordering::is_ge)),
    ("<", Operator::Order(Ordering::is_lt)),
    (">", Operator::Order(Ordering::is_gt)),
];

/// One side of a comparison. Beside `==`, the words `empty` and `blank` are predicates that test
/// the other side. Elsewhere they are `""`.
pub struct Operand {
    expression: Expression,
    predicate: Option<fn(&Value) -> Result<bool>>,
}

/// The value of `text` for a custom tag: a lone value, or with `allow_operators` a condition.
/// The outer error is a syntax error, the inner one an evaluation error.
pub fn evaluate(text: &str, allow_operators: bool, context: &Context) -> Result<Result<Value>> {
    let mut scanner = Scanner::new(text, 0..text.len());
    let expression = Expression::parse(&mut scanner)?;
    if allow_operators && !scanner.is_done() {
        let condition = Condition::parse(Scanner::new(text, 0..text.len()))?;
        return Ok(block_on(condition.holds(context)).map(Value::Bool));
    }
    scanner.finish()?;
    Ok(expression.evaluate(context))
}

impl Condition {
    pub fn parse(mut scanner: Scanner) -> Result<Self> {
        let first = Comparison::parse(&mut scanner)?;
        let mut rest = Vec::new();
        loop {
            let connective = if scanner.eat_word("and") {
                Connective::And
            } else if scanner.eat_word("or") {
                Connective::Or
            } else {
                scanner.finish()?;
                return Ok(Self { first, rest });
            };
            rest.push((connective, Comparison::parse(&mut scanner)?));
        }
    }

    pub fn first_expression(&self) -> &Expression {
        &self.first.left.expression
    }

    /// Evaluates the condition. Liquid has no precedence: `a and b or c` is `a and (b or c)`.
    pub async fn holds(&self, context: &Context) -> Result<bool> {
        let mut holds = self.first.holds(context).await?;
        for (connective, next) in &self.rest {
            match (connective, holds) {
                (Connective::And, false) | (Connective::Or, true) => break,
                _ => context.budget().tick(1).await?,
            }
            holds = next.holds(context).await?;
        }
        Ok(holds)
    }
}

impl Comparison {
    fn parse(scanner: &mut Scanner) -> Result<Self> {
        let left = Operand::parse(scanner)?;
        let operator = match OPERATORS.iter().find(|(symbol, _)| scanner.eat(symbol)) {
            Some((_, operator)) => *operator,
            None if scanner.eat_word("contains") => Operator::Contains,
            None => return Ok(Self { left, test: None }),
        };
        Ok(Self { left, test: Some((operator, Operand::parse(scanner)?)) })
    }

    async fn holds(&self, context: &Context) -> Result<bool> {
        let left = &self.left;
        let Some((operator, right)) = &self.test else {
            return Ok(left.evaluate(context)?.is_truthy());
        };
        match operator {
            Operator::Equal => left.equals(right, context).await,
            Operator::Unequal => left.equals(right, context).await.map(|equal| !equal),
            Operator::Contains => {
                left.evaluate(context)?.contains(&right.evaluate(context)?, context.budget()).await
            }
            Operator::Order(wanted) => {
                let (a, b) = (left.evaluate(context)?, right.evaluate(context)?);
                Ok(left.predicate.is_none()
                    && right.predicate.is_none()
                    && a.order(&b)?.is_some_and(wanted))
            }
        }
    }
}

impl Operand {
    pub fn parse(scanner: &mut Scanner) -> Result<Self> {
        let start = *scanner;
        let expression = Expression::parse(scanner)?;
        let predicate: Option<fn(&Value) -> Result<bool>> = match scanner.since(start) {
            "empty" => Some(Value::is_empty),
            "blank" => Some(Value::is_blank),
            _ => None,
        };
        Ok(Self { expression, predicate })
    }

    fn evaluate(&self, context: &Context) -> Result<Value> {
        self.expression.evaluate(context)
    }

    pub async fn equals(&self, other: &Self, context: &Context) -> Result<bool> {
        match (self.predicate, other.predicate) {
            (None, None) => {
                self.evaluate(context)?.equals(&other.evaluate(context)?, context.budget()).await
            }
            (Some(predicate), None) => predicate(&other.evaluate(context)?),
            (None, Some(predicate)) => predicate(&self.evaluate(context)?),
            (Some(_), Some(_)) => Ok(false),
        }
    }
}
