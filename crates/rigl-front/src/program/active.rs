//! The stages that a draw runs, and the contents of their uniform blocks.

use std::sync::Arc;

use rigl_lang::Stage;

use super::{
    assembly::{AssemblyProgram, Parameters},
    linked::{Linked, SamplerUnits},
};
use crate::{
    Context,
    error::{GlError, GlResult},
    state::enables::Enables,
};

const ASSEMBLY_ENABLES: [Enables; 2] = [Enables::VERTEX_PROGRAM_ARB, Enables::FRAGMENT_PROGRAM_ARB];

pub(crate) struct ActiveStage {
    pub stage: Arc<Stage>,
    pub units: SamplerUnits,
    owner: Owner,
}

/// What holds the values of a stage's uniforms.
enum Owner {
    Glsl(Arc<Linked>),
    Assembly(Arc<AssemblyProgram>),
}

impl ActiveStage {
    fn of_glsl(linked: &Arc<Linked>, index: usize) -> Option<Self> {
        let (stage, units) = (
            linked.stages[index].clone()?,
            linked.values.lock()[index].units,
        );
        Some(Self {
            stage,
            units,
            owner: Owner::Glsl(Arc::clone(linked)),
        })
    }

    fn of_assembly(program: &Arc<AssemblyProgram>) -> GlResult<Self> {
        let contents = program.contents.lock();
        let stage = contents
            .stage
            .clone()
            .ok_or(GlError::operation("an enabled program is not valid"))?;
        Ok(Self {
            stage,
            units: contents.units,
            owner: Owner::Assembly(Arc::clone(program)),
        })
    }
}

impl Context {
    pub(crate) fn has_program(&self) -> bool {
        self.state.programs.current.is_some() || self.state.programs.bound_pipeline != 0
    }

    /// Vertex, then fragment. A GLSL shader overrides an assembly program, and that fixed function.
    pub(crate) fn active_stages(&self) -> GlResult<[Option<ActiveStage>; 2]> {
        let mut stages = self.glsl_stages()?;
        for (index, stage) in stages.iter_mut().enumerate() {
            if stage.is_none() && self.enabled(ASSEMBLY_ENABLES[index]) {
                *stage = Some(ActiveStage::of_assembly(
                    &self.state.programs.assembly.bound[index],
                )?);
            }
        }
        Ok(stages)
    }

    fn glsl_stages(&self) -> GlResult<[Option<ActiveStage>; 2]> {
        let programs = &self.state.programs;
        if let Some(current) = &programs.current {
            super::check_samplers([Some(&current.linked); 2])?;
            return Ok([0, 1].map(|index| ActiveStage::of_glsl(&current.linked, index)));
        }
        let Some(pipeline) = programs.pipelines.get(programs.bound_pipeline) else {
            return Ok([None, None]);
        };
        pipeline.validate()?;
        let mut stages = [0, 1]
            .map(|index| ActiveStage::of_glsl(&pipeline.stages[index].as_ref()?.linked, index));
        if let [
            Some(ActiveStage {
                stage,
                owner: Owner::Glsl(linked),
                ..
            }),
            Some(fragment),
        ] = &mut stages
        {
            *stage = linked.connect(stage, &fragment.stage);
        }
        Ok(stages)
    }

    /// Replaces `words` with a stage's uniform block.
    pub(crate) fn fill_uniform_block(&self, active: &ActiveStage, words: &mut Vec<u32>) {
        let (kind, interface) = (active.stage.kind, &active.stage.interface);
        let environment = &self.state.program_values.environment[kind as usize];
        words.clear();
        match &active.owner {
            Owner::Glsl(linked) => {
                words.extend_from_slice(&linked.values.lock()[kind as usize].words);
                self.write_bound_state(
                    &interface.state,
                    [environment, &Parameters::default()],
                    words,
                );
            }
            Owner::Assembly(program) => {
                words.resize(interface.uniform_words, 0);
                self.write_bound_state(
                    &interface.state,
                    [environment, &program.contents.lock().locals],
                    words,
                );
            }
        }
    }
}
