//! Program pipelines, which take each stage from a program of its own
//! (EXT_separate_shader_objects for ES).

use rigl_lang::StageKind;

use super::{InUse, Programs, ShaderObjects, length_with_nul};
use crate::{
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    memory::{AddressSpace, Output},
    names::Label,
    value::Value,
};

const NO_SUCH_PIPELINE: GlError = GlError::operation("no pipeline has this name");

const STAGE_BITS: [u32; 2] = [gl::VERTEX_SHADER_BIT_EXT, gl::FRAGMENT_SHADER_BIT_EXT];

#[derive(Default)]
pub struct Pipeline {
    pub stages: [Option<InUse>; 2],
    /// The program that `glUniform` changes.
    pub active: Option<InUse>,
    pub label: Label,
    pub validated: bool,
    pub log: String,
}

impl Pipeline {
    fn parameter(&self, pname: u32) -> GlResult<Value> {
        let program = match pname {
            gl::VALIDATE_STATUS => return Ok(self.validated.into()),
            gl::INFO_LOG_LENGTH => return Ok(length_with_nul(&self.log)),
            gl::ACTIVE_PROGRAM_EXT => &self.active,
            gl::VERTEX_SHADER => &self.stages[0],
            gl::FRAGMENT_SHADER => &self.stages[1],
            _ => return Err(UNKNOWN_PARAMETER),
        };
        Ok(program.as_ref().map_or(0, |program| program.name).into())
    }

    pub fn validate(&self) -> GlResult {
        let [Some(vertex), Some(fragment)] = &self.stages else {
            return Err(GlError::operation("the pipeline lacks a stage"));
        };
        for (kind, program) in StageKind::ALL.into_iter().zip([vertex, fragment]) {
            let has = |kind: StageKind| program.linked.stages[kind as usize].is_some();
            require(
                program.linked.separable && has(kind),
                GlError::operation("a program was linked again, and no longer serves its stage"),
            )?;
            let is_whole = vertex.name == fragment.name || !StageKind::ALL.into_iter().all(has);
            require(
                is_whole,
                GlError::operation("the pipeline uses only part of a program"),
            )?;
        }
        super::check_samplers([Some(&vertex.linked), Some(&fragment.linked)])
    }
}

impl Programs {
    /// A generated name gets its object when it is first used.
    fn pipeline(&mut self, name: u32) -> GlResult<&mut Pipeline> {
        let pipelines = &mut self.pipelines;
        require(pipelines.is_reserved(name), NO_SUCH_PIPELINE)?;
        Ok(pipelines.get_or_insert_with(name, Pipeline::default))
    }

    pub fn is_program_pipeline(&self, name: u32) -> bool {
        self.pipelines.get(name).is_some()
    }

    pub fn bind_program_pipeline(&mut self, name: u32) -> GlResult {
        if name != 0 {
            self.pipeline(name)?;
        }
        self.bound_pipeline = name;
        Ok(())
    }

    pub fn delete_program_pipelines(&mut self, names: Vec<u32>) -> GlResult {
        if names.contains(&self.bound_pipeline) {
            self.bound_pipeline = 0;
        }
        names
            .into_iter()
            .for_each(|name| drop(self.pipelines.remove(name)));
        Ok(())
    }

    pub fn use_program_stages(
        &mut self,
        objects: &ShaderObjects,
        pipeline: u32,
        bits: u32,
        program: u32,
    ) -> GlResult {
        let known = bits == gl::ALL_SHADER_BITS_EXT || bits & !(STAGE_BITS[0] | STAGE_BITS[1]) == 0;
        require(known, GlError::value("no such stage"))?;
        let uses = [
            objects.take_into_use(program)?,
            objects.take_into_use(program)?,
        ];
        let separable = uses[0]
            .as_ref()
            .is_none_or(|program| program.linked.separable);
        require(
            separable,
            GlError::operation("the program was not linked as separable"),
        )?;
        let pipeline = self.pipeline(pipeline)?;
        for (stage, program) in uses
            .into_iter()
            .enumerate()
            .filter(|it| bits & STAGE_BITS[it.0] != 0)
        {
            pipeline.stages[stage] =
                program.filter(|program| program.linked.stages[stage].is_some());
        }
        Ok(())
    }

    pub fn active_shader_program(
        &mut self,
        objects: &ShaderObjects,
        pipeline: u32,
        program: u32,
    ) -> GlResult {
        let program = objects.take_into_use(program)?;
        self.pipeline(pipeline)?.active = program;
        Ok(())
    }

    pub fn validate_program_pipeline(&mut self, name: u32) -> GlResult {
        let pipeline = self.pipeline(name)?;
        let result = pipeline.validate();
        pipeline.validated = result.is_ok();
        pipeline.log = super::validation_log(result);
        Ok(())
    }

    /// The name gets its object only if the query succeeds.
    fn query_pipeline(&mut self, name: u32, query: impl FnOnce(&Pipeline) -> GlResult) -> GlResult {
        let pipelines = &self.pipelines;
        require(pipelines.is_reserved(name), NO_SUCH_PIPELINE)?;
        query(pipelines.get(name).unwrap_or(&Pipeline::default()))?;
        self.pipeline(name).map(drop)
    }

    pub fn get_pipeline_log(
        &mut self,
        memory: &AddressSpace,
        name: u32,
        capacity: i32,
        length: Output<'_, i32>,
        log: Output<'_, u8>,
    ) -> GlResult {
        let is_reserved = self.pipelines.is_reserved(name);
        require(is_reserved, GlError::value(NO_SUCH_PIPELINE.reason))?;
        self.query_pipeline(name, |it| {
            memory.write_string(it.log.as_bytes(), capacity, length, log)
        })
    }

    pub fn get_program_pipeline(
        &mut self,
        memory: &AddressSpace,
        name: u32,
        pname: u32,
        params: Output<'_, i32>,
    ) -> GlResult {
        self.query_pipeline(name, |it| memory.write_value(params, it.parameter(pname)?))
    }
}
