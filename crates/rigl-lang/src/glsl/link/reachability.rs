//! Finds the code that can run, and so the variables that are active (GL 2.1, 2.15.3).

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Executable, FunctionRef, Result, fail};
use crate::glsl::builtin_functions::BuiltinFunction;
use crate::glsl::tree::{ExprId, FunctionId, Op, Stmt, StmtId, Unit};
use crate::glsl::types::Type;
use crate::limits;

/// The size of some code with every call inlined, as a driver will do.
#[derive(Clone, Copy, Default)]
struct Extent {
    operations: u64,
    call_depth: usize,
}

struct Walker<'a> {
    executable: &'a Executable,
    visited: FxHashMap<FunctionRef, Extent>,
    uses_ftransform: bool,
    order: Vec<FunctionRef>,
    touched: FxHashSet<(usize, Range<u32>)>,
}

pub(super) fn analyze(executable: &mut Executable, main: FunctionRef) -> Result<()> {
    let mut walker = Walker {
        executable,
        visited: FxHashMap::default(),
        uses_ftransform: false,
        order: Vec::new(),
        touched: FxHashSet::default(),
    };
    for (index, unit) in executable.units.iter().enumerate() {
        walker.code(index, Vec::new(), unit.initializers.clone(), 0)?;
    }
    walker.function(main, 0)?;
    let Walker {
        order,
        touched,
        uses_ftransform,
        ..
    } = walker;
    for (global, range) in touched {
        executable.globals[global].touched.push(range);
    }
    (executable.order, executable.uses_ftransform) = (order, uses_ftransform);
    Ok(())
}

impl Walker<'_> {
    fn function(&mut self, function: FunctionRef, depth: usize) -> Result<Extent> {
        if let Some(&extent) = self.visited.get(&function) {
            return Ok(extent);
        }
        let extent = self.code(
            function.unit,
            vec![self.executable.body(function).body],
            Vec::new(),
            depth,
        )?;
        self.visited.insert(function, extent);
        self.order.push(function);
        Ok(extent)
    }

    fn call(&mut self, unit: usize, id: FunctionId, depth: usize) -> Result<Extent> {
        let declared = FunctionRef { unit, id };
        let name = &self.executable.function(declared).name;
        let Some(callee) = self.executable.resolve(declared).filter(|_| name != "main") else {
            let problem = if name == "main" {
                "cannot be called"
            } else {
                "is never defined"
            };
            return fail(format!("`{name}` {problem}"));
        };
        if depth < limits::CALL_DEPTH {
            let extent = self.function(callee, depth + 1)?;
            if extent.call_depth < limits::CALL_DEPTH {
                return Ok(extent);
            }
        }
        fail(format!(
            "calls nest past the limit of {} levels",
            limits::CALL_DEPTH
        ))
    }

    fn code(
        &mut self,
        index: usize,
        statements: Vec<StmtId>,
        mut expressions: Vec<ExprId>,
        depth: usize,
    ) -> Result<Extent> {
        let unit = &*self.executable.units[index];
        collect_expressions(unit, statements, &mut expressions);
        let mut extent = Extent::default();
        while let Some(id) = expressions.pop() {
            extent.operations += unit.cost(id);
            if let Some(touch) = self.fixed_part(index, id) {
                self.touched.insert(touch);
                continue;
            }
            expressions.extend(&unit[id].operands);
            self.uses_ftransform |= matches!(unit[id].op, Op::Builtin(BuiltinFunction::Ftransform));
            if let Op::Call(function) = unit[id].op {
                let callee = self.call(index, function, depth)?;
                extent.operations += callee.operations;
                extent.call_depth = extent.call_depth.max(callee.call_depth + 1);
            }
        }
        if extent.operations > limits::OPERATIONS {
            let limit = limits::OPERATIONS;
            return fail(format!(
                "with calls inlined, the shader is past the limit of {limit} operations"
            ));
        }
        Ok(extent)
    }

    /// The global and its components, if an expression is a global or a fixed part of one.
    fn fixed_part(&self, index: usize, id: ExprId) -> Option<(usize, Range<u32>)> {
        let unit = &self.executable.units[index];
        let expr = &unit[id];
        match expr.op {
            Op::Variable(variable) => {
                let global = self.executable.global_index(index, variable)?;
                Some((
                    global,
                    0..self.executable.globals[global].variable.ty.components(),
                ))
            }
            Op::Part(part) => {
                let (global, whole) = self.fixed_part(index, expr.operands[0])?;
                let start = whole.start
                    + unit[expr.operands[0]]
                        .ty
                        .before_part(part, Type::components);
                Some((global, start..start + expr.ty.components()))
            }
            _ => None,
        }
    }
}

fn collect_expressions(unit: &Unit, mut statements: Vec<StmtId>, expressions: &mut Vec<ExprId>) {
    while let Some(id) = statements.pop() {
        let (inner, used): (&[StmtId], _) = match &unit[id] {
            Stmt::Block(inner) => (inner, [None, None]),
            &Stmt::Expr(value) | &Stmt::Return(Some(value)) => (&[], [Some(value), None]),
            &Stmt::If {
                condition,
                accept,
                reject,
            } => (&[accept, reject], [Some(condition), None]),
            &Stmt::Loop {
                condition,
                step,
                body,
            } => (&[body], [condition, step]),
            &Stmt::DoWhile { body, condition } => (&[body], [Some(condition), None]),
            Stmt::Return(None) | Stmt::Break | Stmt::Continue | Stmt::Discard => continue,
        };
        statements.extend(inner);
        expressions.extend(used.into_iter().flatten());
    }
}
