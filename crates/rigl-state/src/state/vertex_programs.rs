//! The parts of NV_vertex_program that span several groups.

use std::array;

use glam::Vec4;
use rigl_lang::assembly::NV_PARAMETERS;
use rigl_shader::Attributes;

use super::State;
use crate::{
    decode::decode,
    enables::Enables,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    memory::Address,
    program::{Bank, NvTarget, ProgramTarget, TrackTransform, TrackedMatrix, loaded_program},
    value::Value,
    vertex::{Arrays, generic_attribute},
};

const VERTEX: usize = ProgramTarget::Vertex as usize;
const NO_SUCH_PARAMETER: GlError = GlError::value("there are 96 parameter registers");
const TRACKED: GlError = GlError::operation("the parameter tracks a matrix");

impl State {
    /// Brings the stored parameters up to date with the matrices that they track.
    fn catch_up_with_tracked_matrices(&mut self) {
        if !self.program_values.tracking.is_unused() {
            let values = &mut *self.program_values;
            values
                .tracking
                .apply(&self.matrices, &mut values.environment[VERTEX]);
        }
    }

    /// `glTrackMatrixNV`. Registers that stop tracking keep their last values.
    pub fn track_matrix(
        &mut self,
        address: u32,
        matrix: u32,
        transform: TrackTransform,
    ) -> GlResult {
        let matrix = match matrix {
            gl::TEXTURE => TrackedMatrix::Texture(self.coordinate_unit()? as u8),
            _ => decode(matrix)?,
        };
        self.catch_up_with_tracked_matrices();
        self.program_values.tracking.set(address, matrix, transform)
    }

    /// `glProgramParameterNV` and `glProgramParametersNV`.
    pub fn set_nv_parameters(&mut self, first: u32, values: &[Vec4]) -> GlResult {
        let registers = first as usize..(first as usize).saturating_add(values.len());
        require(registers.end <= NV_PARAMETERS, NO_SUCH_PARAMETER)?;
        let tracking = &self.program_values.tracking;
        require(!registers.clone().any(|it| tracking.holds(it)), TRACKED)?;
        for (register, &value) in registers.zip(values) {
            self.program_values.environment[VERTEX].set(register, value);
        }
        Ok(())
    }

    /// A parameter of the environment, which may track a matrix.
    pub fn environment_parameter(&mut self, target: ProgramTarget, index: u32) -> GlResult<Value> {
        self.catch_up_with_tracked_matrices();
        let assembly = &self.programs.assembly;
        assembly.get_parameter(&self.program_values, Bank::Environment, target, index)
    }

    /// `glGetProgramParameterNV`.
    pub fn nv_parameter(&mut self, index: u32, pname: u32) -> GlResult<Value> {
        require(pname == gl::PROGRAM_PARAMETER_NV, UNKNOWN_PARAMETER)?;
        require((index as usize) < NV_PARAMETERS, NO_SUCH_PARAMETER)?;
        self.environment_parameter(ProgramTarget::Vertex, index)
    }

    /// `glExecuteProgramNV`.
    pub fn execute_program(&mut self, target: NvTarget, name: u32, argument: Vec4) -> GlResult {
        let program = loaded_program(&self.shared.assembly_programs, name)?;
        let contents = program.contents.lock();
        let code = contents
            .state_program
            .as_ref()
            .filter(|_| target == NvTarget::State);
        let code = code.ok_or(GlError::operation(
            "only a vertex state program can be executed",
        ))?;
        let tracking = &self.program_values.tracking;
        require(
            !code.written_parameters().any(|it| tracking.holds(it)),
            TRACKED,
        )?;

        self.catch_up_with_tracked_matrices();
        let environment = &mut self.program_values.environment[VERTEX];
        let mut registers = array::from_fn(|index| environment.get(index).into());
        code.run(argument.into(), &mut registers);
        for index in code.written_parameters() {
            environment.set(index, registers[index].into());
        }
        Ok(())
    }

    /// Whether vertices go through an assembly program of either language.
    #[inline]
    pub fn runs_vertex_program(&self) -> bool {
        self.enabled(Enables::VERTEX_PROGRAM_ARB) && !self.programs.has_vertex_shader()
    }

    /// A bit for each plane that clips. An NV program has none (its section 2.14.1.5).
    #[inline]
    pub fn clip_planes(&self) -> u8 {
        match self.enables.clip_planes() {
            1.. if self.runs_vertex_program() && self.programs.assembly.has_nv_program() => 0,
            planes => planes,
        }
    }

    /// `glVertexAttribPointerNV`.
    pub fn nv_attribute_pointer(
        &mut self,
        index: u32,
        size: i32,
        kind: u32,
        stride: i32,
        pointer: Address,
    ) -> GlResult {
        let attribute = generic_attribute(index)?;
        let is_color = kind == gl::UNSIGNED_BYTE;
        require(
            (1..=4).contains(&size),
            GlError::value("an attribute has 1 to 4 components"),
        )?;
        require(
            is_color || matches!(kind, gl::SHORT | gl::FLOAT | gl::DOUBLE),
            GlError::enumerant("no such type for this array"),
        )?;
        require(
            !is_color || size == 4,
            GlError::operation("bytes come in fours"),
        )?;
        self.specify_array(attribute, size, kind, is_color, stride, pointer)
    }

    /// `glGetVertexAttribNV`.
    pub fn get_nv_attribute(&self, index: u32, pname: u32) -> GlResult<Value> {
        let generic = generic_attribute(index)?;
        match pname {
            gl::CURRENT_ATTRIB_NV => {
                require(
                    index != 0,
                    GlError::value("attribute 0 has no current value"),
                )?;
                Ok(self.current[generic.nv_alias().unwrap_or(generic)].into())
            }
            gl::ATTRIB_ARRAY_SIZE_NV | gl::ATTRIB_ARRAY_STRIDE_NV | gl::ATTRIB_ARRAY_TYPE_NV => {
                (self.vertex_arrays).get_vertex_attrib(self.api, &self.current, index, pname)
            }
            _ => Err(UNKNOWN_PARAMETER),
        }
    }

    /// The arrays that a draw reads, if they are not just those `given`. An array that was enabled
    /// by its NV name serves only a vertex program, and stands in for the conventional array that
    /// it aliases (2.14.3). For an NV program every generic array does.
    pub fn with_nv_arrays(&self, given: &Arrays) -> Option<Arrays> {
        let mut generics = given.nv_enabled;
        let enabled = given.enabled.iter().filter(|it| it.is_generic());
        // The program is asked last, since that takes its lock.
        if enabled.clone().next().is_some() && self.programs.assembly.has_nv_program() {
            generics = Attributes::from_iter(generics.iter().chain(enabled));
        }
        if generics.is_empty() || !self.runs_vertex_program() {
            return None;
        }
        let mut arrays = given.clone();
        for generic in generics.iter() {
            arrays.enabled.insert(generic);
            if let Some(alias) = generic.nv_alias() {
                arrays[alias] = given[generic].clone();
                arrays.enabled.insert(alias);
            }
        }
        Some(arrays)
    }
}
