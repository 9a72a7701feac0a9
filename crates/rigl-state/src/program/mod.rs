//! Shaders: GLSL programs (2.15, 3.11), assembly programs, and the stages that a draw runs.
//!
//! [`ShaderObjects`] is the namespace that contexts share. [`Programs`] is what one context has
//! chosen from it.

mod active;

mod assembly;
mod binary;
mod build;
mod linked;
mod nv;
mod objects;
mod pipeline;
mod queries;
mod snapshot;
mod tracking;
mod uniforms;

use std::sync::Arc;

use rigl_lang::{StageKind, limits};

use self::build::LinkInputs;
pub use self::{
    active::*, assembly::*, linked::*, nv::*, objects::*, pipeline::*, queries::*, tracking::*,
    uniforms::*,
};
use crate::{
    api::Api,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    implementation::Implementation,
    limits::{
        MAX_MATRIX_STACK_DEPTH, MAX_PROGRAM_MATRICES, MAX_TEXTURE_IMAGE_UNITS, MAX_VERTEX_ATTRIBS,
    },
    names::Names,
    value::Value,
    vendor::AtiShaders,
};

gl_enum!(StageKind "kind of shader" { Vertex = VERTEX_SHADER, Fragment = FRAGMENT_SHADER });

/// The programs that a context has chosen.
#[derive(Default)]
pub struct Programs {
    current: Option<InUse>,
    pub pipelines: Names<Pipeline>,
    pub bound_pipeline: u32,
    pub assembly: Assembly,
    pub ati: AtiShaders,
}

/// The values that assembly programs share. It is also touched when a value that a program holds
/// changes.
#[derive(Default)]
pub struct ProgramValues {
    pub environment: [ProgramParameters; 2],
    pub tracking: Tracking,
}

impl Programs {
    pub fn current_name(&self) -> u32 {
        self.current.as_ref().map_or(0, |program| program.name)
    }

    pub fn has_vertex_shader(&self) -> bool {
        self.current
            .as_ref()
            .is_some_and(|it| it.linked.stages[StageKind::Vertex as usize].is_some())
    }

    /// The program that `glUniform` changes.
    pub fn active(&self) -> Option<&InUse> {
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

impl Programs {
    /// `glUseProgram`.
    pub fn use_program(&mut self, objects: &ShaderObjects, name: u32) -> GlResult {
        self.current = objects.take_into_use(name)?;
        Ok(())
    }

    /// `glGetHandleARB`.
    pub fn handle(&self, pname: u32) -> GlResult<u32> {
        require(pname == gl::PROGRAM_OBJECT_ARB, UNKNOWN_PARAMETER)?;
        Ok(self.current_name())
    }

    /// The state and the limits of shaders and assembly programs.
    pub fn query(&self, api: Api, implementation: &Implementation, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::CURRENT_PROGRAM => self.current_name().into(),

            gl::VERTEX_PROGRAM_BINDING_NV => self.assembly.bound[ProgramTarget::Vertex as usize]
                .name
                .into(),
            gl::PROGRAM_ERROR_POSITION_ARB => self
                .assembly
                .error
                .as_ref()
                .map_or((-1).into(), |error| error.position.into()),
            gl::MAX_PROGRAM_MATRICES_ARB => MAX_PROGRAM_MATRICES.into(),
            gl::MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB => MAX_MATRIX_STACK_DEPTH.into(),
            gl::MAX_VERTEX_ATTRIBS => MAX_VERTEX_ATTRIBS.into(),
            gl::MAX_TEXTURE_IMAGE_UNITS => implementation.fragment_samplers().into(),
            gl::MAX_VERTEX_TEXTURE_IMAGE_UNITS => limits::VERTEX_SAMPLERS.into(),
            gl::MAX_COMBINED_TEXTURE_IMAGE_UNITS => MAX_TEXTURE_IMAGE_UNITS.into(),
            gl::MAX_VERTEX_UNIFORM_COMPONENTS | gl::MAX_FRAGMENT_UNIFORM_COMPONENTS => {
                limits::UNIFORM_COMPONENTS.into()
            }
            gl::MAX_VARYING_FLOATS => implementation.varying_components().into(),
            gl::MAX_VERTEX_UNIFORM_VECTORS | gl::MAX_FRAGMENT_UNIFORM_VECTORS => {
                (limits::UNIFORM_COMPONENTS / 4).into()
            }
            gl::MAX_VARYING_VECTORS => (implementation.varying_components() / 4).into(),
            gl::SHADER_COMPILER => true.into(),
            gl::NUM_SHADER_BINARY_FORMATS => 0.into(),
            gl::SHADER_BINARY_FORMATS => Value::bits([]),
            _ if api != Api::Gles2 => return None,
            gl::PROGRAM_PIPELINE_BINDING_EXT => self.bound_pipeline.into(),
            gl::NUM_PROGRAM_BINARY_FORMATS_OES => 1.into(),
            gl::PROGRAM_BINARY_FORMATS_OES => Value::bits([gl::PROGRAM_BINARY_FORMAT_RIGL]),
            _ => return None,
        })
    }
}
