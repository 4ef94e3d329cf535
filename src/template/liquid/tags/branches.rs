//! `if`, `unless` and `case`.

use super::Parsed;
use crate::template::liquid::syntax::{Condition, Expression, Operand, Parser, Scanner};
use crate::template::liquid::template::{Body, Flow, Rendering, Tag, later, strip_if_blank};
use crate::template::liquid::{Context, Output, Result, Token};

struct Conditional {
    branches: Vec<Branch>,
    is_blank: bool,
}

struct Branch {
    /// The condition, or `None` for `else`.
    condition: Option<Condition>,
    is_negated: bool,
    offset: usize,
    body: Body,
}

pub fn conditional(parser: &mut Parser, opening: &Token) -> Parsed {
    let closing = if parser.name(opening) == "if" { "endif" } else { "endunless" };
    let mut branches = Vec::new();
    let mut head = opening.clone();
    while parser.name(&head) != closing {
        let name = parser.name(&head);
        let condition =
            if name == "else" { None } else { Some(Condition::parse(parser.scanner(&head))?) };
        let (body, next) = parser.body(opening, &["elsif", "else", closing])?;
        branches.push(Branch {
            condition,
            is_negated: name == "unless",
            offset: head.span.start,
            body,
        });
        head = next;
    }
    let is_blank = strip_if_blank(branches.iter_mut().map(|branch| &mut branch.body));
    Ok(Box::new(Conditional { branches, is_blank }))
}

impl Tag for Conditional {
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(async move {
            for Branch { condition, is_negated, offset, body } in &self.branches {
                let holds = match condition {
                    Some(condition) => {
                        condition.holds(context).await.map_err(|error| error.at(*offset))?
                    }
                    None => true,
                };
                if holds != *is_negated {
                    return body.render(context, out).await;
                }
                context.budget().tick(1).await?;
            }
            Ok(Flow::Next)
        })
    }

    fn unconditional_expression(&self) -> Option<&Expression> {
        Some(self.branches.first()?.condition.as_ref()?.first_expression())
    }

    fn is_blank(&self) -> bool {
        self.is_blank
    }
}

struct Case {
    subject: Operand,
    /// The values of each `when`; `else` has none.
    arms: Vec<(Vec<Operand>, Body)>,
    is_blank: bool,
}

pub fn case(parser: &mut Parser, opening: &Token) -> Parsed {
    const ENDS: [&str; 3] = ["when", "else", "endcase"];
    let mut scanner = parser.scanner(opening);
    let subject = Operand::parse(&mut scanner)?;
    scanner.finish()?;
    let (mut unprinted, mut head) = parser.body(opening, &ENDS)?;
    let mut arms = Vec::new();
    while parser.name(&head) != "endcase" {
        let values = if parser.name(&head) == "when" {
            when_values(parser.scanner(&head))?
        } else {
            Vec::new()
        };
        let (body, next) = parser.body(opening, &ENDS)?;
        arms.push((values, body));
        head = next;
    }
    let is_blank = strip_if_blank(arms.iter_mut().map(|(_, body)| body).chain([&mut unprinted]));
    Ok(Box::new(Case { subject, arms, is_blank }))
}

/// Parses the values of a `when`. As in Shopify, whatever follows them is ignored.
fn when_values(mut scanner: Scanner) -> Result<Vec<Operand>> {
    let mut values = vec![Operand::parse(&mut scanner)?];
    while scanner.eat(",") || scanner.eat_word("or") {
        values.push(Operand::parse(&mut scanner)?);
    }
    Ok(values)
}

impl Tag for Case {
    /// Every value that matches renders its arm, and an `else` renders if none before it has.
    fn render<'a>(&'a self, context: &'a Context, out: &'a mut Output) -> Rendering<'a> {
        later(async move {
            let mut has_matched = false;
            for (values, body) in &self.arms {
                let mut times = usize::from(values.is_empty() && !has_matched);
                for value in values {
                    times += usize::from(self.subject.equals(value, context).await?);
                    context.budget().tick(1).await?;
                    has_matched |= times > 0;
                }
                for time in 0..times {
                    if time > 0 {
                        context.run.count_iteration(out).await?;
                    }
                    match body.render(context, out).await? {
                        Flow::Next => {}
                        interrupted => return Ok(interrupted),
                    }
                }
            }
            Ok(Flow::Next)
        })
    }

    fn is_blank(&self) -> bool {
        self.is_blank
    }
}
