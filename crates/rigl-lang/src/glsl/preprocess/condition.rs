//! Evaluates the integer expressions of `#if`, `#elif` and `#line`.

use super::lexer::{Kind, Token};
use crate::glsl::{Leniency, Location, Result, Tolerance};
use crate::limits;

pub struct Evaluator<'a> {
    pub rest: &'a [Token],
    pub at: Location,
    /// ES makes it an error to evaluate a name that is no macro. Elsewhere it is 0.
    pub refuses_names: bool,
    pub tolerance: &'a mut Tolerance,
}

/// How tightly a binary operator binds, in directives and in shaders alike.
pub fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "||" => 1,
        "^^" => 2,
        "&&" => 3,
        "|" => 4,
        "^" => 5,
        "&" => 6,
        "==" | "!=" => 7,
        "<" | ">" | "<=" | ">=" => 8,
        "<<" | ">>" => 9,
        "+" | "-" => 10,
        "*" | "/" | "%" => 11,
        _ => return None,
    })
}

/// `None` for a division by zero.
fn apply(operator: &str, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        "||" => (left != 0 || right != 0).into(),
        "^^" => ((left != 0) != (right != 0)).into(),
        "&&" => (left != 0 && right != 0).into(),
        "|" => left | right,
        "^" => left ^ right,
        "&" => left & right,
        "==" => (left == right).into(),
        "!=" => (left != right).into(),
        "<" => (left < right).into(),
        ">" => (left > right).into(),
        "<=" => (left <= right).into(),
        ">=" => (left >= right).into(),
        "<<" => left.wrapping_shl(right as u32),
        ">>" => left.wrapping_shr(right as u32),
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "/" => left.checked_div(right)?,
        _ => left.checked_rem(right)?,
    })
}

impl<'a> Evaluator<'a> {
    pub fn expression(&mut self) -> Result<i64> {
        self.binary(0, true, 0)
    }

    fn next(&mut self) -> Result<&'a Token> {
        self.rest
            .split_off_first()
            .ok_or_else(|| self.at.error("the expression is incomplete"))
    }

    /// `live` is false in an operand that a short circuit skips.
    fn binary(&mut self, weakest: u8, live: bool, depth: u32) -> Result<i64> {
        let mut left = self.unary(live, depth)?;
        while let Some(level) = self.rest.first().and_then(|token| precedence(&token.text))
            && level > weakest
        {
            let operator = self.next()?;
            let skipped = if left == 0 {
                operator.is("&&")
            } else {
                operator.is("||")
            };
            let right = self.binary(level, live && !skipped, depth)?;
            left = match apply(&operator.text, left, right) {
                None if live => return Err(operator.at.error("division by zero in a directive")),
                value => value.unwrap_or(0),
            };
        }
        Ok(left)
    }

    fn unary(&mut self, live: bool, depth: u32) -> Result<i64> {
        let token = self.next()?;
        if depth == limits::NESTING {
            return Err(super::too_deep(token.at));
        }
        let error = |problem| Err(token.at.error(format!("`{}` {problem}", token.text)));
        match &*token.text {
            "+" => self.unary(live, depth + 1),
            "-" => Ok(self.unary(live, depth + 1)?.wrapping_neg()),
            "~" => Ok(!self.unary(live, depth + 1)?),
            "!" => Ok((self.unary(live, depth + 1)? == 0).into()),
            "(" => {
                let value = self.binary(0, live, depth + 1)?;
                if self.next()?.is(")") {
                    Ok(value)
                } else {
                    error("is never closed")
                }
            }
            _ if token.kind == Kind::Word && live && self.refuses_names => {
                let problem = format!("`{}` is not defined", token.text);
                self.tolerance
                    .allow_at(Leniency::UndefinedMacro, token.at, problem)?;
                Ok(0)
            }
            _ if token.kind == Kind::Word => Ok(0),
            _ => token
                .integer()
                .map_or_else(|| error("is not an integer"), |it| Ok(it as i64)),
        }
    }
}
