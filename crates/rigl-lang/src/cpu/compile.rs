//! Flattens naga IR into operations on scalars. Calls are replaced by their functions' bodies.
//!
//! Throughout, `None` means that the shader has something that only the device can run.

use std::{collections::HashMap, mem};

use naga::{
    AddressSpace, Arena, Expression, GlobalVariable, Handle, Literal, LocalVariable, Module,
    Statement, Type, TypeInner,
};

use super::{
    CpuShader, Invariant,
    operations::{Function, Op, Register},
    value::{Kind, Pointer, Shape, Value},
};
use crate::Lowered;

/// Bounds the time and the memory: inlining can double a shader with each level of calls.
const MAX_SIZE: u32 = 1 << 17;
/// Running recurses into blocks, on the program's own stack.
const MAX_DEPTH: usize = 32;

pub(super) struct Compiler<'a> {
    module: &'a Module,
    /// The block that is being filled.
    block: Vec<Op>,
    depth: usize,
    register_count: u32,
    /// The registers, stores and statements so far.
    size: u32,
    invariants: HashMap<Invariant, Register>,
    globals: HashMap<Handle<GlobalVariable>, Pointer>,
    /// Registers that are known to hold the values of variables' registers, which saves loading.
    known: HashMap<Register, Register>,
}

/// One call of a function.
struct Frame<'a> {
    expressions: &'a Arena<Expression>,
    values: HashMap<Handle<Expression>, Value>,
    arguments: Vec<Value>,
    locals: HashMap<Handle<LocalVariable>, Pointer>,
    result: Option<Pointer>,
}

impl<'a> Frame<'a> {
    fn new(expressions: &'a Arena<Expression>, arguments: Vec<Value>) -> Self {
        Self {
            expressions,
            values: HashMap::new(),
            arguments,
            locals: HashMap::new(),
            result: None,
        }
    }
}

impl<'a> Compiler<'a> {
    pub fn compile(module: &'a Module, lowered: &Lowered) -> Option<CpuShader> {
        let mut compiler = Self {
            module,
            block: Vec::new(),
            depth: 0,
            register_count: 0,
            size: 0,
            invariants: HashMap::new(),
            globals: HashMap::new(),
            known: HashMap::new(),
        };
        let mut constants = Frame::new(&module.global_expressions, Vec::new());
        for (handle, global) in module.global_variables.iter() {
            let pointer = match global.space {
                AddressSpace::Uniform => Pointer {
                    shape: Shape::of(module, global.ty)?,
                    variable: None,
                    offset: 0,
                    computed_offset: None,
                },
                _ if lowered.inputs.iter().any(|input| input.1 == handle) => {
                    compiler.variable(global.ty)?
                }
                _ => compiler.initialized_variable(&mut constants, global.ty, global.init)?,
            };
            compiler.globals.insert(handle, pointer);
        }
        compiler.call(lowered.function, Vec::new())?;

        let first_register = |global| Some(compiler.globals.get(global)?.variable.as_ref()?.start);
        let inputs = lowered
            .inputs
            .iter()
            .map(|(input, it)| Some((*input, first_register(it)?)));
        let outputs = lowered
            .outputs
            .iter()
            .map(|(output, it)| Some((*output, first_register(it)?)));
        Some(CpuShader {
            inputs: inputs.collect::<Option<_>>()?,
            outputs: outputs.collect::<Option<_>>()?,
            invariants: compiler
                .invariants
                .iter()
                .map(|(&value, &it)| (it, value))
                .collect(),
            register_count: compiler.register_count as usize,
            code: compiler.block,
        })
    }

    fn new_register(&mut self) -> Register {
        self.size += 1;
        self.register_count += 1;
        self.register_count - 1
    }

    /// Counts something that takes this much room, before it is made.
    fn grow(&mut self, size: u32) -> Option<()> {
        self.size = self.size.checked_add(size).filter(|&it| it <= MAX_SIZE)?;
        Some(())
    }

    fn invariant(&mut self, value: Invariant) -> Register {
        if let Some(&register) = self.invariants.get(&value) {
            return register;
        }
        let register = self.new_register();
        self.invariants.insert(value, register);
        register
    }

    pub fn constant(&mut self, bits: u32, kind: Kind) -> Value {
        Value::Scalar(self.invariant(Invariant::Bits(bits)), kind)
    }

    pub fn compute(&mut self, function: Function, operands: &[Register]) -> Register {
        let result = self.new_register();
        let operands = [0, 1, 2].map(|index| operands[index.min(operands.len() - 1)]);
        self.block.push(Op::Compute {
            result,
            function,
            operands,
        });
        result
    }

    fn variable(&mut self, ty: Handle<Type>) -> Option<Pointer> {
        let shape = Shape::of(self.module, ty)?;
        self.grow(shape.scalars())?;
        let first = self.register_count;
        self.register_count += shape.scalars();
        Some(Pointer {
            shape,
            variable: Some(first..self.register_count),
            offset: 0,
            computed_offset: None,
        })
    }

    fn initialized_variable(
        &mut self,
        frame: &mut Frame<'a>,
        ty: Handle<Type>,
        initializer: Option<Handle<Expression>>,
    ) -> Option<Pointer> {
        let pointer = self.variable(ty)?;
        let value = match initializer {
            Some(initializer) => self.value(frame, initializer)?,
            None => self.zero(ty)?,
        };
        self.store(&pointer, &value)?;
        Some(pointer)
    }

    fn zero(&mut self, ty: Handle<Type>) -> Option<Value> {
        let shape = Shape::of(self.module, ty)?;
        self.grow(shape.scalars())?;
        Some(shape.build(&mut || self.invariant(Invariant::Bits(0))))
    }

    fn load(&mut self, pointer: &Pointer) -> Option<Value> {
        self.grow(pointer.shape.scalars())?;
        let mut offset = pointer.offset;
        Some(pointer.shape.build(&mut || {
            offset += 1;
            self.load_scalar(pointer, offset - 1)
        }))
    }

    fn load_scalar(&mut self, pointer: &Pointer, first: u32) -> Register {
        match (&pointer.variable, pointer.computed_offset) {
            (None, None) => self.invariant(Invariant::UniformWord(first)),
            (Some(whole), None) => {
                let variable = whole.start + first;
                let known = self.known.get(&variable).copied();
                let value = known.unwrap_or_else(|| self.compute(Function::Copy, &[variable]));
                self.known.insert(variable, value);
                value
            }
            (whole, Some(offset)) => {
                let result = self.new_register();
                self.block.push(match whole {
                    Some(whole) => Op::LoadElement {
                        result,
                        variables: whole.start + first..whole.end,
                        offset,
                    },
                    None => Op::LoadUniform {
                        result,
                        first,
                        offset,
                    },
                });
                result
            }
        }
    }

    fn store(&mut self, pointer: &Pointer, value: &Value) -> Option<()> {
        self.grow(pointer.shape.scalars())?;
        let whole = pointer.variable.as_ref()?;
        for (variable, value) in (whole.start + pointer.offset..).zip(value.registers()) {
            if let Some(offset) = pointer.computed_offset {
                let variables = variable..whole.end;
                self.block.push(Op::StoreElement {
                    variables,
                    offset,
                    value,
                });
                self.known.clear();
            } else {
                self.block.push(Op::Store { variable, value });
                self.known.insert(variable, value);
            }
        }
        Some(())
    }

    /// Returns the function's result, which is empty if it has none.
    fn call(&mut self, function: Handle<naga::Function>, arguments: Vec<Value>) -> Option<Value> {
        let function = &self.module.functions[function];
        let mut frame = Frame::new(&function.expressions, arguments);
        for (handle, local) in function.local_variables.iter() {
            let pointer = self.initialized_variable(&mut frame, local.ty, local.init)?;
            frame.locals.insert(handle, pointer);
        }
        if let Some(result) = &function.result {
            frame.result = Some(self.initialized_variable(&mut frame, result.ty, None)?);
        }
        let body = self.nested(|this| this.statements(&mut frame, &function.body))?;
        self.block.push(Op::Call(body));
        frame
            .result
            .map_or(Some(Value::from_iter([])), |result| self.load(&result))
    }

    /// Fills a block of its own, which may run for only some vertices.
    fn nested(&mut self, fill: impl FnOnce(&mut Self) -> Option<()>) -> Option<Vec<Op>> {
        self.depth = Some(self.depth + 1).filter(|&it| it <= MAX_DEPTH)?;
        let outer = mem::take(&mut self.block);
        fill(self)?;
        self.depth -= 1;
        self.known.clear();
        Some(mem::replace(&mut self.block, outer))
    }

    fn statements(&mut self, frame: &mut Frame<'a>, block: &naga::Block) -> Option<()> {
        block
            .iter()
            .try_for_each(|statement| self.statement(frame, statement))
    }

    fn statement(&mut self, frame: &mut Frame<'a>, statement: &Statement) -> Option<()> {
        self.grow(1)?;
        let op = match *statement {
            Statement::Emit(ref range) => {
                return range
                    .clone()
                    .try_for_each(|it| self.value(frame, it).map(drop));
            }
            Statement::Block(ref block) => return self.statements(frame, block),
            Statement::Store { pointer, value } => {
                let [pointer, value] = [self.value(frame, pointer)?, self.value(frame, value)?];
                return self.store(pointer.pointer()?, &value);
            }
            Statement::Call {
                function,
                ref arguments,
                result,
            } => {
                let arguments = self.values(frame, arguments.iter().copied())?;
                let value = self.call(function, arguments)?;
                frame.values.extend(result.map(|result| (result, value)));
                return Some(());
            }
            Statement::If {
                condition,
                ref accept,
                ref reject,
            } => Op::If {
                condition: self.value(frame, condition)?.register()?,
                branches: [
                    self.nested(|this| this.statements(frame, accept))?,
                    self.nested(|this| this.statements(frame, reject))?,
                ],
            },
            Statement::Loop {
                ref body,
                ref continuing,
                break_if,
            } => {
                // A later round finds other values than the first.
                self.known.clear();
                let body = self.nested(|this| this.statements(frame, body))?;
                let mut continuing = self.nested(|this| this.statements(frame, continuing))?;
                if let Some(condition) = break_if {
                    continuing.push(Op::If {
                        condition: self.value(frame, condition)?.register()?,
                        branches: [vec![Op::Break], Vec::new()],
                    });
                }
                Op::Loop([body, continuing])
            }
            Statement::Return { value } => {
                if let Some(value) = value {
                    let value = self.value(frame, value)?;
                    self.store(frame.result.as_ref()?, &value)?;
                }
                Op::Return
            }
            Statement::Break => Op::Break,
            Statement::Continue => Op::Continue,
            _ => return None,
        };
        self.block.push(op);
        Some(())
    }

    fn values(
        &mut self,
        frame: &mut Frame<'a>,
        handles: impl IntoIterator<Item = Handle<Expression>>,
    ) -> Option<Vec<Value>> {
        handles
            .into_iter()
            .map(|it| self.value(frame, it))
            .collect()
    }

    fn value(&mut self, frame: &mut Frame<'a>, handle: Handle<Expression>) -> Option<Value> {
        if let Some(value) = frame.values.get(&handle) {
            return Some(value.clone());
        }
        self.grow(1)?;
        let value = self.expression(frame, &frame.expressions[handle])?;
        frame.values.insert(handle, value.clone());
        Some(value)
    }

    fn expression(&mut self, frame: &mut Frame<'a>, expression: &Expression) -> Option<Value> {
        Some(match *expression {
            Expression::Literal(literal) => match literal {
                Literal::F32(value) => self.constant(value.to_bits(), Kind::Float),
                Literal::I32(value) => self.constant(value as u32, Kind::Integer),
                Literal::U32(value) => self.constant(value, Kind::Integer),
                Literal::Bool(value) => self.constant(if value { !0 } else { 0 }, Kind::Boolean),
                _ => return None,
            },
            Expression::ZeroValue(ty) => self.zero(ty)?,
            Expression::Compose { ty, ref components } => {
                let parts = self.values(frame, components.iter().copied())?;
                match self.module.types[ty].inner {
                    TypeInner::Vector { .. } => {
                        parts.iter().flat_map(Value::parts).cloned().collect()
                    }
                    _ => parts.into_iter().collect(),
                }
            }
            Expression::Splat { size, value } => {
                std::iter::repeat_n(self.value(frame, value)?, size as usize).collect()
            }
            Expression::Swizzle {
                size,
                vector,
                pattern,
            } => {
                let vector = self.value(frame, vector)?;
                let picks = pattern[..size as usize].iter();
                picks
                    .map(|&it| vector.parts().get(it as usize).cloned())
                    .collect::<Option<_>>()?
            }
            Expression::AccessIndex { base, index } => match self.value(frame, base)? {
                Value::Pointer(whole) => {
                    let (shape, before) = whole.shape.part(index)?;
                    Value::Pointer(Pointer {
                        shape,
                        offset: whole.offset + before,
                        ..whole
                    })
                }
                whole => whole.parts().get(index as usize)?.clone(),
            },
            Expression::Access { base, index } => {
                let [base, index] = [self.value(frame, base)?, self.value(frame, index)?];
                self.element(base, &index)?
            }
            Expression::FunctionArgument(index) => frame.arguments.get(index as usize)?.clone(),
            Expression::GlobalVariable(it) => Value::Pointer(self.globals.get(&it)?.clone()),
            Expression::LocalVariable(it) => Value::Pointer(frame.locals.get(&it)?.clone()),
            Expression::Load { pointer } => {
                let pointer = self.value(frame, pointer)?;
                self.load(pointer.pointer()?)?
            }
            Expression::Unary { op, expr } => {
                let operand = self.value(frame, expr)?;
                self.unary(op, &operand)?
            }
            Expression::Binary { op, left, right } => {
                let [left, right] = [self.value(frame, left)?, self.value(frame, right)?];
                self.binary(op, &left, &right)?
            }
            Expression::Select {
                condition,
                accept,
                reject,
            } => {
                let operands = self.values(frame, [condition, accept, reject])?;
                self.select(&operands[0], &operands[1], &operands[2])
            }
            Expression::Relational { fun, argument } => {
                let booleans = self.value(frame, argument)?;
                self.relational(fun, &booleans)?
            }
            Expression::Math {
                fun,
                arg,
                arg1,
                arg2,
                ..
            } => {
                let arguments =
                    self.values(frame, [Some(arg), arg1, arg2].into_iter().flatten())?;
                self.math(fun, &arguments)?
            }
            Expression::As { expr, target } => {
                let value = self.value(frame, expr)?;
                self.convert(&value, target.into())?
            }
            Expression::Bitcast { expr, ty } => {
                let kind = self.module.types[ty].inner.scalar()?.into();
                self.value(frame, expr)?.with_kind(kind)
            }
            _ => return None,
        })
    }

    /// The part of a value, or of what a pointer points to, at an index that is computed.
    fn element(&mut self, whole: Value, index: &Value) -> Option<Value> {
        use naga::BinaryOperator::{Add, Equal, Multiply};
        let Value::Pointer(whole) = whole else {
            let (first, others) = whole.parts().split_first()?;
            return (1..)
                .zip(others)
                .try_fold(first.clone(), |picked, (number, part)| {
                    let number = self.constant(number, Kind::Integer);
                    let is_this = self.binary(Equal, index, &number)?;
                    Some(self.select(&is_this, part, &picked))
                });
        };
        let (shape, stride) = whole.shape.part(1)?;
        let stride = self.constant(stride, Kind::Integer);
        let mut offset = self.binary(Multiply, index, &stride)?;
        if let Some(earlier) = whole.computed_offset {
            offset = self.binary(Add, &offset, &Value::Scalar(earlier, Kind::Integer))?;
        }
        Some(Value::Pointer(Pointer {
            shape,
            computed_offset: offset.register(),
            ..whole
        }))
    }
}
