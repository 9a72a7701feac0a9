//! A program's own shader, as part of a key and as a function that an entry point calls.

mod large_arrays;

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

use arrayvec::ArrayVec;
use naga::{Expression, Statement};
use rigl_lang::{Input, Lowered, Output, Stage, limits};

pub(crate) use self::large_arrays::without_large_zero_initializers;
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
        ((1 << self.stage.interface.samplers.len()) - 1) << self.stage.kind.first_texture_slot()
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = Input> {
        self.stage.interface.inputs.iter().copied()
    }

    /// Adds the shader to the module, and calls it with a value for each of [`Self::inputs`].
    pub(crate) fn call(&self, code: &mut Builder, values: Vec<Value>) -> Results {
        let Lowered {
            function,
            inputs,
            outputs,
        } = self.stage.lower(&mut code.module, &self.samplers);
        for ((_, global), value) in inputs.into_iter().zip(values) {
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
