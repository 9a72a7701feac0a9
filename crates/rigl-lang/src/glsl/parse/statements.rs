//! Statements (GLSL 1.20, chapter 6). Code that can never run is checked, then dropped.

use super::{At, Parser, require};
use crate::StageKind;
use crate::glsl::tree::{ExprId, Stmt, StmtId};
use crate::glsl::types::Type;
use crate::glsl::{Leniency, Result};

impl Parser<'_> {
    /// Braces and what is between them, in the current scope.
    pub(super) fn block(&mut self) -> Result<StmtId> {
        self.expect("{")?;
        let (mut statements, mut reachable) = (Vec::new(), true);
        while !self.eat("}") {
            let statement = self.statement()?;
            if reachable {
                statements.push(statement);
                reachable = !self.is_jump(statement);
            }
        }
        Ok(self.check.unit.add_statement(Stmt::Block(statements)))
    }

    fn is_jump(&self, id: StmtId) -> bool {
        match &self.check.unit[id] {
            Stmt::Block(statements) => statements.last().is_some_and(|&last| self.is_jump(last)),
            Stmt::Return(_) | Stmt::Break | Stmt::Continue | Stmt::Discard => true,
            _ => false,
        }
    }

    fn statement(&mut self) -> Result<StmtId> {
        self.nested(|this| {
            let statement = match &*this.peek().text {
                "{" => return this.scoped(Self::block),
                "if" => this.selection()?,
                "for" | "while" => this.scoped(Self::for_or_while)?,
                "do" => this.do_while()?,
                "return" | "break" | "continue" | "discard" => this.jump()?,
                _ => this.simple_statement()?,
            };
            Ok(this.check.unit.add_statement(statement))
        })
    }

    fn simple_statement(&mut self) -> Result<Stmt> {
        if self.starts_declaration() {
            let assignments = self.declaration()?.into_iter();
            return Ok(Stmt::Block(
                assignments
                    .map(|id| self.check.unit.add_statement(Stmt::Expr(id)))
                    .collect(),
            ));
        }
        Ok(self
            .optional(";", Self::statement_expression)?
            .map_or(Stmt::Block(Vec::new()), Stmt::Expr))
    }

    fn statement_expression(&mut self) -> Result<ExprId> {
        let (at, id) = (self.peek().at, self.expression()?);
        require(
            !self.check.ty(id).is_unsized(),
            at,
            "an array without a size can only be indexed",
        )?;
        Ok(id)
    }

    /// `rule` unless `end` comes at once, then `end`.
    fn optional(
        &mut self,
        end: &str,
        rule: fn(&mut Self) -> Result<ExprId>,
    ) -> Result<Option<ExprId>> {
        let value = if self.peek().is(end) {
            None
        } else {
            Some(rule(self)?)
        };
        self.expect(end).map(|()| value)
    }

    fn boolean(&mut self) -> Result<ExprId> {
        let (at, value) = (self.peek().at, self.expression()?);
        self.check.convert(value, &Type::BOOL).at(at)
    }

    fn selection(&mut self) -> Result<Stmt> {
        self.next();
        self.expect("(")?;
        let condition = self.boolean()?;
        self.expect(")")?;
        let accept = self.scoped(Self::statement)?;
        let reject = match self.eat("else") {
            true => self.scoped(Self::statement)?,
            false => self.check.unit.add_statement(Stmt::Block(Vec::new())),
        };
        Ok(match self.check.unit.constant(condition) {
            Some(value) => Stmt::Block(vec![if value[0].is_true() { accept } else { reject }]),
            None => Stmt::If {
                condition,
                accept,
                reject,
            },
        })
    }

    /// A loop's condition may declare a variable.
    fn loop_condition(&mut self) -> Result<ExprId> {
        if !self.starts_declaration() {
            return self.boolean();
        }
        let (at, specifier) = (self.peek().at, self.specifier()?);
        let (_, assignment) = self.declarator(Default::default(), &specifier)?;
        let assignment = assignment.ok_or_else(|| self.unexpected("`=`"))?;
        self.check.convert(assignment, &Type::BOOL).at(at)
    }

    fn loop_body(&mut self, rule: fn(&mut Self) -> Result<StmtId>) -> Result<StmtId> {
        self.loops += 1;
        let body = rule(self);
        self.loops -= 1;
        body
    }

    fn for_or_while(&mut self) -> Result<Stmt> {
        let is_for = self.next().is("for");
        self.expect("(")?;
        let (first, condition, step) = if is_for {
            let first = self.simple_statement()?;
            let condition = self.optional(";", Self::loop_condition)?;
            (
                first,
                condition,
                self.optional(")", Self::statement_expression)?,
            )
        } else {
            let condition = self.loop_condition()?;
            self.expect(")")?;
            (Stmt::Block(Vec::new()), Some(condition), None)
        };
        // The body shares the scope of the header.
        let body = self.loop_body(|this| {
            if this.peek().is("{") {
                this.block()
            } else {
                this.statement()
            }
        })?;
        let parts = [
            first,
            Stmt::Loop {
                condition,
                step,
                body,
            },
        ];
        Ok(Stmt::Block(
            parts.map(|part| self.check.unit.add_statement(part)).into(),
        ))
    }

    fn do_while(&mut self) -> Result<Stmt> {
        self.next();
        let body = self.loop_body(|this| this.scoped(Self::statement))?;
        self.expect("while")?;
        self.expect("(")?;
        let condition = self.boolean()?;
        self.expect(")")?;
        self.expect(";").map(|()| Stmt::DoWhile { body, condition })
    }

    fn jump(&mut self) -> Result<Stmt> {
        let keyword = self.next();
        let (statement, allowed, place) = match &*keyword.text {
            "break" => (Stmt::Break, self.loops > 0, "a loop"),
            "continue" => (Stmt::Continue, self.loops > 0, "a loop"),
            "discard" => (
                Stmt::Discard,
                self.kind == StageKind::Fragment,
                "a fragment shader",
            ),
            _ => return self.return_value(),
        };
        require(
            allowed,
            keyword.at,
            &format!("`{}` belongs in {place}", keyword.text),
        )?;
        self.expect(";").map(|()| statement)
    }

    fn return_value(&mut self) -> Result<Stmt> {
        let (at, value) = (self.peek().at, self.optional(";", Self::expression)?);
        let expected = self.result.clone().unwrap_or(Type::Void);
        let found = value.map_or(Type::Void, |value| self.check.ty(value).clone());
        let problem = || format!("the function returns `{expected}`, not a value of `{found}`");
        self.check.charge(found.size().into()).at(at)?;
        let Some(value) = value else {
            return if expected == Type::Void {
                Ok(Stmt::Return(None))
            } else {
                Err(at.error(problem()))
            };
        };
        if (&expected, &found) == (&Type::Void, &Type::Void) {
            self.tolerate(Leniency::ReturnValue, at, problem())?;
            let parts = [Stmt::Expr(value), Stmt::Return(None)];
            return Ok(Stmt::Block(
                parts.map(|part| self.check.unit.add_statement(part)).into(),
            ));
        }
        // Not even GLSL 1.20 converts a returned value.
        if found != expected && self.check.converts(&found, &expected) {
            self.tolerate(Leniency::IntToFloat, at, problem())?;
        }
        let value = self
            .check
            .convert(value, &expected)
            .map_err(|_| at.error(problem()))?;
        Ok(Stmt::Return(Some(value)))
    }
}
