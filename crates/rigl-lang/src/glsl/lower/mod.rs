//! Turns a linked stage into naga functions.
//!
//! A sampler is lowered as an integer, its number within the stage. So it can be a member, an
//! element or an argument like any other value.

mod builtins;
mod expressions;
mod globals;
mod places;
mod statements;
mod values;

use naga::{Function, FunctionArgument, FunctionResult, GlobalVariable, Handle, Statement};
use rustc_hash::FxHashMap;

use super::link::{Executable, FunctionRef, Wiring};
use super::tree::{Direction, Unit, VariableId};
use super::types::{Scalar, Struct, Type};
use crate::ir::{Builder, Value};

struct Lowerer<'a, 'm> {
    ir: &'a mut Builder<'m>,
    executable: &'a Executable,
    /// The unit that holds the code being lowered, and its index.
    unit: &'a Unit,
    unit_index: usize,
    /// By index in the executable. They are declared on first use.
    globals: FxHashMap<usize, Handle<GlobalVariable>>,
    /// Constants that are indexed at run time, by the address of their scalars.
    tables: FxHashMap<*const Scalar, Handle<GlobalVariable>>,
    structs: FxHashMap<*const Struct, Handle<naga::Type>>,
    functions: FxHashMap<FunctionRef, Handle<Function>>,
    /// Pointers to the variables of the current function.
    locals: FxHashMap<VariableId, Value>,
}

pub(crate) fn lower(
    ir: &mut Builder,
    executable: &Executable,
    wiring: &Wiring,
) -> Handle<Function> {
    let mut lowerer = Lowerer {
        ir,
        executable,
        unit: &executable.units[0],
        unit_index: 0,
        globals: FxHashMap::default(),
        tables: FxHashMap::default(),
        structs: FxHashMap::default(),
        functions: FxHashMap::default(),
        locals: FxHashMap::default(),
    };
    lowerer.share_ports(wiring);
    let functions: Vec<_> = executable
        .order
        .iter()
        .map(|&function| lowerer.function(function))
        .collect();
    lowerer.stage(wiring, *functions.last().expect("`main` is last"))
}

impl Lowerer<'_, '_> {
    fn enter_unit(&mut self, index: usize) {
        (self.unit, self.unit_index) = (&self.executable.units[index], index);
    }

    fn function(&mut self, reference: FunctionRef) -> Handle<Function> {
        self.enter_unit(reference.unit);
        let (function, definition) = (
            self.executable.function(reference),
            self.executable.body(reference),
        );
        for (index, (parameter, &id)) in function
            .parameters
            .iter()
            .zip(&definition.parameters)
            .enumerate()
        {
            let mut ty = self.ty(&parameter.ty);
            let argument = self
                .ir
                .add(naga::Expression::FunctionArgument(index as u32));
            if parameter.direction == Direction::In {
                let copy = self.local(id);
                self.ir.store(copy, argument);
            } else {
                ty = self.ir.ty(naga::TypeInner::Pointer {
                    base: ty,
                    space: naga::AddressSpace::Function,
                });
                self.locals.insert(id, argument);
            }
            let name = Some(self.unit[id].name.clone());
            self.ir.function.arguments.push(FunctionArgument {
                name,
                ty,
                binding: None,
            });
        }
        let result = (function.result != Type::Void).then(|| self.ty(&function.result));
        self.ir.function.result = result.map(|ty| FunctionResult { ty, binding: None });
        if self.statement(definition.body) {
            // Running off the end gives an undefined value.
            let value = result.map(|ty| self.ir.add(naga::Expression::ZeroValue(ty)));
            self.ir.push(Statement::Return { value });
        }
        self.locals.clear();
        // The entry point is `main`.
        let handle = self.ir.finish_function(if function.name == "main" {
            "user_main"
        } else {
            &function.name
        });
        self.functions.insert(reference, handle);
        handle
    }

    /// The function that takes the inputs, runs the initialisers and `main`, and gives the outputs.
    fn stage(&mut self, wiring: &Wiring, main: Handle<Function>) -> Handle<Function> {
        self.read_inputs(wiring);
        for index in 0..self.executable.units.len() {
            self.enter_unit(index);
            self.unit
                .initializers
                .iter()
                .for_each(|&assignment| self.execute(assignment));
        }
        self.ir.push(Statement::Call {
            function: main,
            arguments: Vec::new(),
            result: None,
        });
        self.write_outputs(wiring);
        self.ir.finish_function("user_shader")
    }

    fn local(&mut self, id: VariableId) -> Value {
        if let Some(&pointer) = self.locals.get(&id) {
            return pointer;
        }
        let mut variable = self.unit[id].clone();
        variable.resolve_implicit_length();
        let pointer = self.temporary(&variable.name, &variable.ty);
        self.locals.insert(id, pointer);
        pointer
    }

    fn temporary(&mut self, name: &str, ty: &Type) -> Value {
        let ty = self.ty(ty);
        self.ir.local(name, ty)
    }
}
