//! Global variables, and their passage from the stage's inputs and to its outputs.

use naga::{GlobalVariable, Handle};

use super::Lowerer;
use super::values::naga_scalar;
use crate::glsl::link::{Wire, Wiring};
use crate::glsl::types::{Constant, ScalarType, Type};
use crate::ir::Value;

impl<Port: Copy + PartialEq> Wire<Port> {
    /// The port, if the variable is a `vec4` that fills it.
    fn whole_port(&self, ty: &Type) -> Option<Port> {
        match self.lanes[..] {
            [Some((port, 0)), _, _, _] if *ty == Type::vec(4) => Some(port),
            _ => None,
        }
    }
}

impl<'a> Lowerer<'a, '_> {
    fn global_type(&self, index: usize) -> &'a Type {
        &self.executable.globals[index].variable.ty
    }

    /// A variable that fills a port needs no copy: it is the port.
    pub(super) fn share_ports(&mut self, wiring: &Wiring) {
        for wire in &wiring.inputs {
            if let Some(port) = wire.whole_port(self.global_type(wire.global)) {
                self.globals.insert(wire.global, self.ir.input(port));
            }
        }
        for wire in &wiring.outputs {
            if let Some(port) = wire.whole_port(self.global_type(wire.global)) {
                self.globals
                    .entry(wire.global)
                    .or_insert(self.ir.output(port));
            }
        }
    }

    /// A pointer to a global that is no uniform.
    pub(super) fn global(&mut self, index: usize) -> Value {
        if !self.globals.contains_key(&index) {
            let variable = &self.executable.globals[index].variable;
            let global = self.private(&variable.name, &variable.ty, variable.initial_value());
            self.globals.insert(index, global);
        }
        self.ir.global(self.globals[&index])
    }

    /// A pointer to a copy of a constant.
    pub(super) fn table(&mut self, ty: &Type, value: &Constant) -> Value {
        if !self.tables.contains_key(&value.as_ptr()) {
            let global = self.private("table", ty, Some(value));
            self.tables.insert(value.as_ptr(), global);
        }
        self.ir.global(self.tables[&value.as_ptr()])
    }

    fn private(
        &mut self,
        name: &str,
        ty: &Type,
        value: Option<&Constant>,
    ) -> Handle<GlobalVariable> {
        let init = value.map(|value| self.module_constant(ty, value));
        let ty = self.ty(ty);
        self.ir.private(name.to_owned(), ty, init)
    }

    pub(super) fn read_inputs(&mut self, wiring: &Wiring) {
        for wire in &wiring.inputs {
            let ty = self.global_type(wire.global);
            if wire.whole_port(ty).is_some() {
                continue;
            }
            let mut scalars = Vec::new();
            for &lane in &wire.lanes {
                scalars.push(match lane {
                    Some((port, lane)) => {
                        let vector = self.ir.load_global(self.ir.input(port));
                        self.ir.part(vector, lane.into())
                    }
                    None => self.ir.float(0.0),
                });
            }
            let mut value = self.assemble(ty, &scalars);
            if *ty == Type::BOOL {
                value = self.ir.convert(value, naga_scalar(ScalarType::Bool));
            } else if *ty == Type::INT {
                value = self.ir.convert(value, naga_scalar(ScalarType::Int));
            }
            let pointer = self.global(wire.global);
            self.ir.store(pointer, value);
        }
    }

    pub(super) fn write_outputs(&mut self, wiring: &Wiring) {
        for wire in &wiring.outputs {
            let ty = self.global_type(wire.global);
            let own = self.globals.get(&wire.global);
            if wire
                .whole_port(ty)
                .is_some_and(|port| own == Some(&self.ir.output(port)))
            {
                continue;
            }
            let pointer = self.global(wire.global);
            let value = self.ir.load(pointer);
            for (scalar, &lane) in self.flatten(ty, value).into_iter().zip(&wire.lanes) {
                if let Some((port, lane)) = lane {
                    let vector = self.ir.global(self.ir.output(port));
                    self.ir.store_lanes(vector, &[lane], scalar);
                }
            }
        }
    }
}
