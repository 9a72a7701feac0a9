//! Shaders: GLSL programs (2.15, 3.11), assembly programs, and the stages that a draw runs.

mod active;
pub(crate) mod assembly;
pub(crate) mod attributes;
mod bound_state;
mod build;
mod linked;
pub(crate) mod objects;
mod pipeline;
pub(crate) mod queries;
mod snapshot;
pub(crate) mod uniforms;

use std::sync::Arc;

use rigl_lang::StageKind;

use crate::{
    decode::gl_enum,
    error::{GlError, GlResult, require},
    limits::{MAX_TEXTURE_IMAGE_UNITS, MAX_VERTEX_ATTRIBS},
    names::Names,
};
pub(crate) use active::ActiveStage;
pub(crate) use bound_state::inverse;
use linked::Linked;
use objects::InUse;
use pipeline::Pipeline;

gl_enum!(StageKind "kind of shader" { Vertex = VERTEX_SHADER, Fragment = FRAGMENT_SHADER });

/// The programs that a context has chosen.
#[derive(Default)]
pub(crate) struct Programs {
    current: Option<InUse>,
    pub pipelines: Names<Pipeline>,
    pub bound_pipeline: u32,
    pub assembly: assembly::Assembly,
}

/// It is also touched when a value that a program holds changes.
#[derive(Default)]
pub(crate) struct Values {
    environment: [assembly::Parameters; 2],
}

impl Programs {
    pub fn current_name(&self) -> u32 {
        self.current.as_ref().map_or(0, |program| program.name)
    }

    /// The program that `glUniform` changes.
    fn active(&self) -> Option<&InUse> {
        self.current
            .as_ref()
            .or_else(|| self.pipelines.get(self.bound_pipeline)?.active.as_ref())
    }

    /// A program that is linked again takes effect at once wherever this context uses it.
    fn replace_executable(&mut self, name: u32, linked: &Arc<Linked>) {
        let replace = |user: &mut Option<InUse>| {
            if let Some(user) = user.as_mut().filter(|user| user.name == name) {
                user.linked = Arc::clone(linked);
            }
        };
        replace(&mut self.current);
        for name in Vec::from_iter(self.pipelines.reserved()) {
            if let Some(pipeline) = self.pipelines.get_mut(name) {
                pipeline
                    .stages
                    .iter_mut()
                    .chain([&mut pipeline.active])
                    .for_each(replace);
            }
        }
    }
}

pub(crate) fn generic_index(index: u32) -> GlResult<usize> {
    require(
        (index as usize) < MAX_VERTEX_ATTRIBS,
        GlError::value("no such generic attribute"),
    )?;
    Ok(index as usize)
}

/// Checks the samplers of each stage's program (2.15.4).
fn check_samplers(programs: [Option<&Arc<Linked>>; 2]) -> GlResult {
    let mut types = [None; MAX_TEXTURE_IMAGE_UNITS];
    for (index, program) in programs.into_iter().enumerate() {
        let Some((program, stage)) = program.and_then(|it| Some((it, it.stages[index].as_ref()?)))
        else {
            continue;
        };
        for (&sampler, unit) in stage
            .interface
            .samplers
            .iter()
            .zip(program.values.lock()[index].units)
        {
            let agrees = *types[usize::from(unit)].get_or_insert(sampler) == sampler;
            require(
                agrees,
                GlError::operation("samplers of different types use one texture unit"),
            )?;
        }
    }
    Ok(())
}

fn validation_log(result: GlResult) -> String {
    result
        .err()
        .map_or(String::new(), |error| format!("error: {}\n", error.reason))
}
