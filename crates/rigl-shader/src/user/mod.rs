//! A program's own shader, as part of a key and as a function that an entry point calls.

mod control_flow;
pub(crate) mod spirv;

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

use arrayvec::ArrayVec;
use naga::{Expression, Statement};
use rigl_lang::{Input, Lowered, Output, Stage, limits};

pub use self::control_flow::MAX_ITERATIONS;
use crate::{
    Sampling,
    builder::{Builder, Value},
};

#[derive(Clone, Debug)]
pub struct UserShader {
    /// Compared by identity.
    pub stage: Arc<Stage>,
    /// One for each of the stage's samplers.
    pub samplers: ArrayVec<Sampling, { limits::SAMPLERS as usize }>,
}

impl PartialEq for UserShader {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.stage, &other.stage) && self.samplers == other.samplers
    }
}

impl Eq for UserShader {}

impl Hash for UserShader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.stage), &self.samplers).hash(state);
    }
}

/// What a user's shader wrote.
#[derive(Default)]
pub(crate) struct Results(Vec<(Output, Value)>);

impl Results {
    pub fn get(&self, output: Output) -> Option<Value> {
        self.0
            .iter()
            .find(|result| result.0 == output)
            .map(|result| result.1)
    }
}

impl UserShader {
    pub(crate) fn texture_slots(&self) -> u32 {
        ((1 << self.stage.interface.samplers.len()) - 1) << self.stage.first_texture_slot()
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = Input> {
        self.stage.interface.inputs.iter().copied()
    }

    /// Adds the shader to the module, and calls it with a value for each of [`Self::inputs`].
    pub(crate) fn call(&self, code: &mut Builder, values: Vec<Value>) -> Results {
        let first_function = code.module.functions.len();
        let Lowered {
            function,
            inputs,
            outputs,
            indices,
        } = match code.header {
            Some(_) => self.stage.lower_indexed(&mut code.module, &self.samplers),
            None => self.stage.lower(&mut code.module, &self.samplers),
        };
        control_flow::secure(code, first_function);
        let mut given: Vec<_> = inputs.into_iter().map(|it| it.1).zip(values).collect();
        if let Some(indices) = indices {
            let kind = self.stage.kind;
            let first_row = code.first_row_of(kind.uniform_binding() as usize);
            given.extend(first_row.map(|row| (indices.first_row, row)));
            for (slot, global) in (self.stage.first_texture_slot()..).zip(indices.textures) {
                given.extend(code.texture_entry(slot).map(|entry| (global, entry)));
            }
        }
        for (global, value) in given {
            let pointer = code.expression(Expression::GlobalVariable(global));
            code.statement(Statement::Store { pointer, value });
        }
        code.call_function(function, &[]);
        let load = |(output, global)| {
            let pointer = code.expression(Expression::GlobalVariable(global));
            (output, code.expression(Expression::Load { pointer }))
        };
        Results(outputs.into_iter().map(load).collect())
    }
}
