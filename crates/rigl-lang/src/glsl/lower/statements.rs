//! Control flow.

use naga::{Block, Statement};

use super::Lowerer;
use crate::glsl::tree::{Stmt, StmtId};

impl Lowerer<'_, '_> {
    pub(super) fn block(&mut self, fill: impl FnOnce(&mut Self)) -> Block {
        let outer = self.ir.open_block();
        fill(self);
        self.ir.close_block(outer)
    }

    /// Returns false if the statement ends in a jump.
    pub(super) fn statement(&mut self, id: StmtId) -> bool {
        let unit = self.unit;
        let statement = match unit[id] {
            Stmt::Expr(expression) => {
                self.execute(expression);
                return true;
            }
            Stmt::Block(ref statements) => return statements.iter().all(|&id| self.statement(id)),
            Stmt::If {
                condition,
                accept,
                reject,
            } => {
                let condition = self.value(condition);
                let [accept, reject] =
                    [accept, reject].map(|id| self.block(|this| _ = this.statement(id)));
                Statement::If {
                    condition,
                    accept,
                    reject,
                }
            }
            Stmt::Loop {
                condition,
                step,
                body,
            } => {
                let body = self.block(|this| {
                    if let Some(condition) = condition {
                        let condition = this.value(condition);
                        let finished = this.ir.not(condition);
                        this.ir.jump_if(finished, Statement::Break);
                    }
                    this.statement(body);
                });
                let continuing =
                    self.block(|this| step.into_iter().for_each(|step| this.execute(step)));
                Statement::Loop {
                    body,
                    continuing,
                    break_if: None,
                }
            }
            Stmt::DoWhile { body, condition } => {
                let body = self.block(|this| _ = this.statement(body));
                let mut break_if = None;
                let continuing = self.block(|this| {
                    let condition = this.value(condition);
                    break_if = Some(this.ir.not(condition));
                });
                Statement::Loop {
                    body,
                    continuing,
                    break_if,
                }
            }
            Stmt::Return(value) => Statement::Return {
                value: value.map(|value| self.value(value)),
            },
            Stmt::Break => Statement::Break,
            Stmt::Continue => Statement::Continue,
            Stmt::Discard => Statement::Kill,
        };
        let continues = !statement.is_terminator();
        self.ir.push(statement);
        continues
    }
}
