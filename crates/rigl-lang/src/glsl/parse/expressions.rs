//! Expressions (GLSL 1.20, chapter 5).

use super::{At, Parser, require};
use crate::glsl::preprocess::{Kind, Token, precedence};
use crate::glsl::tree::{ExprId, Op};
use crate::glsl::types::Scalar;
use crate::glsl::{Result, Version};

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
            let target = this.conditional()?;
            let operator = this.peek();
            if !operator.text.ends_with('=') || precedence(&operator.text).is_some() {
                return Ok(target);
            }
            this.next();
            let value = this.assignment()?;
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

    fn unary(&mut self) -> Result<ExprId> {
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

    fn number(&self, token: &Token) -> Result<Scalar> {
        let malformed = || {
            token
                .at
                .error(format!("`{}` is not a valid number", token.text))
        };
        if let Some(value) = token.integer() {
            // Values from 2^31 on wrap, which is how the most negative one is written.
            return u32::try_from(value)
                .map(|value| Scalar::Int(value as i32))
                .map_err(|_| malformed());
        }
        // GLSL 1.10 has no suffix either, but its drivers accept one.
        let digits = token
            .text
            .strip_suffix(['f', 'F'])
            .filter(|_| !self.is_es())
            .unwrap_or(&token.text);
        let value = digits
            .parse()
            .ok()
            .filter(|_| digits.contains(['.', 'e', 'E']));
        value.map(Scalar::Float).ok_or_else(malformed)
    }

    fn constructor(&mut self) -> Result<ExprId> {
        let (at, ty) = (self.peek().at, self.type_name()?);
        let is_array = self.peek().is("[");
        require(
            !is_array || self.version == Version::V120,
            at,
            "array constructors need GLSL 1.20",
        )?;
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
