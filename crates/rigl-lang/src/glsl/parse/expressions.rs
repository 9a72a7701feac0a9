//! Expressions (GLSL 1.20, chapter 5).

use super::scopes::Symbol;
use super::{At, Parser};
use crate::glsl::preprocess::{Kind, Token, precedence};
use crate::glsl::tree::{ExprId, Op};
use crate::glsl::types::Scalar;
use crate::glsl::{Leniency, Result};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<ExprId> {
        let mut value = self.assignment()?;
        while self.peek().is(",") {
            let (at, next) = (self.next().at, self.assignment()?);
            value = self.check.sequence(value, next).at(at)?;
        }
        Ok(value)
    }

    pub(super) fn assignment(&mut self) -> Result<ExprId> {
        self.nested(|this| {
            let first = this.peek();
            let target = this.conditional()?;
            let operator = this.peek();
            if !operator.text.ends_with('=') || precedence(&operator.text).is_some() {
                return Ok(target);
            }
            this.next();
            let value = this.assignment()?;
            // A constant has been replaced with its value, so there is nothing left to write to.
            let names_variable = matches!(this.scopes.find(&first.text), Some(Symbol::Variable(_)));
            if names_variable && this.check.unit.constant(target).is_some() {
                this.tolerate(
                    Leniency::ReadOnlyWrite,
                    operator.at,
                    format!("`{}` is read-only", first.text),
                )?;
                return this.check.sequence(value, target).at(operator.at);
            }
            this.check
                .assign(&operator.text, target, value)
                .at(operator.at)
        })
    }

    pub(super) fn conditional(&mut self) -> Result<ExprId> {
        let (condition, at) = (self.binary(0)?, self.peek().at);
        if !self.eat("?") {
            return Ok(condition);
        }
        let accept = self.expression()?;
        self.expect(":")?;
        let reject = self.assignment()?;
        self.check.select(condition, accept, reject).at(at)
    }

    fn binary(&mut self, weakest: u8) -> Result<ExprId> {
        let mut left = self.unary()?;
        while let Some(level) = precedence(&self.peek().text).filter(|&level| level > weakest) {
            let (operator, right) = (self.next(), self.binary(level)?);
            left = self
                .check
                .binary(&operator.text, left, right)
                .at(operator.at)?;
        }
        Ok(left)
    }

    pub(super) fn unary(&mut self) -> Result<ExprId> {
        if self.is_at_cast() {
            return self.cast();
        }
        if !matches!(&*self.peek().text, "+" | "-" | "!" | "~" | "++" | "--") {
            return self.postfix();
        }
        let (operator, operand) = (self.next(), self.nested(Self::unary)?);
        self.check.unary(&operator.text, operand).at(operator.at)
    }

    fn postfix(&mut self) -> Result<ExprId> {
        let mut value = self.primary()?;
        while matches!(&*self.peek().text, "[" | "." | "++" | "--") {
            let operator = self.next();
            let checked = if operator.is("[") {
                let index = self.expression()?;
                self.expect("]")?;
                self.check.index(value, index)
            } else if operator.is(".") {
                let name = self.identifier()?;
                if name.is("length") && self.eat("(") {
                    self.expect(")")?;
                    self.check.length(value)
                } else {
                    self.check.field(value, &name.text)
                }
            } else {
                self.check.increment(&operator.text, value, Op::Postfix)
            };
            value = checked.at(operator.at)?;
        }
        Ok(value)
    }

    fn primary(&mut self) -> Result<ExprId> {
        let token = self.peek();
        match token.kind {
            Kind::Number => {
                let value = self.number(token)?;
                self.next();
                Ok(self.check.literal(value))
            }
            _ if self.eat("true") || self.eat("false") => {
                Ok(self.check.literal(Scalar::Bool(token.is("true"))))
            }
            _ if self.eat("(") => {
                let value = self.expression()?;
                self.expect(")").map(|()| value)
            }
            Kind::Word if self.is_type_name(&token.text) => self.constructor(),
            Kind::Word if self.peek_ahead(1).is("(") => {
                let (name, arguments) = (self.identifier()?, self.arguments()?);
                self.call(name, arguments).at(name.at)
            }
            Kind::Word => {
                let name = self.identifier()?;
                let variable = self.find_variable(name)?;
                Ok(self.check.variable(variable))
            }
            _ => Err(self.unexpected("an expression")),
        }
    }

    fn number(&mut self, token: &Token) -> Result<Scalar> {
        let problem = || format!("`{}` is not a valid number", token.text);
        let malformed = || token.at.error(problem());
        if let Some(value) = token.integer() {
            // Values from 2^31 on wrap, which is how the most negative one is written.
            return u32::try_from(value)
                .map(|value| Scalar::Int(value as i32))
                .map_err(|_| malformed());
        }
        let digits = token
            .text
            .strip_suffix(['f', 'F', 'h', 'H'])
            .unwrap_or(&token.text);
        let (suffix, is_float) = (
            &token.text[digits.len()..],
            digits.contains(['.', 'e', 'E']),
        );
        let value = digits
            .parse()
            .ok()
            .filter(|_| is_float || !suffix.is_empty());
        let value = value.ok_or_else(malformed)?;
        // GLSL 1.10 has no `f` either, but all its drivers accept one.
        let is_usual = is_float && suffix.eq_ignore_ascii_case("f") && !self.is_es();
        if !suffix.is_empty() && !is_usual {
            self.tolerate(Leniency::FloatSuffix, token.at, problem())?;
        }
        Ok(Scalar::Float(value))
    }

    fn constructor(&mut self) -> Result<ExprId> {
        let (at, ty) = (self.peek().at, self.type_name()?);
        if self.peek().is("[") {
            self.check
                .need_120("array constructors need GLSL 1.20")
                .at(at)?;
        }
        let (ty, arguments) = (self.array_suffix(ty)?, self.arguments()?);
        self.check.construct(ty, arguments).at(at)
    }

    fn arguments(&mut self) -> Result<Vec<ExprId>> {
        self.parenthesized(Self::assignment)
    }

    /// Items between commas, or `void`, in parentheses.
    pub(super) fn parenthesized<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        if self.peek_ahead(1).is(")") {
            self.eat("void");
        }
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.unexpected("`,` or `)`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}
