//! The stages that a draw runs, and the contents of their uniform blocks.

use std::sync::Arc;

use rigl_lang::Stage;

use super::{AssemblyProgram, Linked, ProgramParameters, Programs, SamplerUnits};
use crate::{
    enables::Enables,
    error::{GlError, GlResult, require},
};

const ASSEMBLY_ENABLES: [Enables; 2] = [Enables::VERTEX_PROGRAM_ARB, Enables::FRAGMENT_PROGRAM_ARB];

pub struct ActiveStage {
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
        let stage = linked.stages[index].clone()?;
        let units = linked.values.lock()[index].units;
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

impl Linked {
    /// What a draw with this program would run.
    pub fn active_stages(self: &Arc<Self>) -> [Option<ActiveStage>; 2] {
        [0, 1].map(|index| ActiveStage::of_glsl(self, index))
    }
}

impl Programs {
    /// What a draw would run with both of the bound assembly programs enabled, if both are valid.
    pub fn assembly_stages(&self) -> Option<[Option<ActiveStage>; 2]> {
        let stages = self
            .assembly
            .bound
            .each_ref()
            .map(|it| ActiveStage::of_assembly(it).ok());
        stages.iter().all(Option::is_some).then_some(stages)
    }

    pub fn has_program(&self) -> bool {
        self.current.is_some() || self.bound_pipeline != 0
    }

    /// Vertex, then fragment. A GLSL shader overrides an assembly program, and that fixed function.
    pub fn active_stages(&self, enables: Enables) -> GlResult<[Option<ActiveStage>; 2]> {
        let mut stages = self.glsl_stages()?;
        for (index, stage) in stages.iter_mut().enumerate() {
            if stage.is_none() && enables.contains(ASSEMBLY_ENABLES[index]) {
                *stage = Some(ActiveStage::of_assembly(&self.assembly.bound[index])?);
            }
        }
        // The linker has seen to this only if both stages are of one program.
        if let [Some(vertex), Some(fragment)] = &stages {
            require(
                fragment.stage.interface.samplers.len() as u32 <= vertex.stage.first_texture_slot(),
                GlError::operation("the stages together have too many samplers"),
            )?;
        }
        Ok(stages)
    }

    fn glsl_stages(&self) -> GlResult<[Option<ActiveStage>; 2]> {
        if let Some(current) = &self.current {
            super::check_samplers([Some(&current.linked); 2])?;
            return Ok(current.linked.active_stages());
        }
        let Some(pipeline) = self.pipelines.get(self.bound_pipeline) else {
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
}

impl ActiveStage {
    /// Replaces `words` with the stage's uniform block. `bind_state` is then to write the GL state
    /// that the stage reads, and gets an assembly program's local parameters for that.
    #[inline]
    pub fn fill_uniform_block(
        &self,
        words: &mut Vec<u32>,
        bind_state: impl FnOnce(&ProgramParameters, &mut [u32]),
    ) {
        words.clear();
        match &self.owner {
            Owner::Glsl(linked) => {
                words.extend_from_slice(&linked.values.lock()[self.stage.kind as usize].words);
                bind_state(&ProgramParameters::default(), words);
            }
            Owner::Assembly(program) => {
                words.resize(self.stage.interface.uniform_words, 0);
                bind_state(&program.contents.lock().locals, words);
            }
        }
    }
}
