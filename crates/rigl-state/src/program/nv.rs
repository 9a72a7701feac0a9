//! NV_vertex_program's commands on programs. It shares their names with ARB_vertex_program, but
//! loads and queries a program by its name, and not through the binding.

use std::sync::Arc;

use super::{
    Assembly, AssemblyContents, AssemblyProgram, AssemblyPrograms, Language, ProgramTarget,
};
use crate::{
    decode::GlEnum,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    value::Value,
};

gl_enum!(pub enum NvTarget "program target" {
    Vertex = VERTEX_PROGRAM_ARB, State = VERTEX_STATE_PROGRAM_NV,
});

/// Most commands take only this target.
pub fn vertex_target(target: u32) -> GlResult<ProgramTarget> {
    require(target == gl::VERTEX_PROGRAM_ARB, NvTarget::UNKNOWN)?;
    Ok(ProgramTarget::Vertex)
}

impl AssemblyContents {
    /// To NV_vertex_program, a program exists only once it has been loaded.
    fn nv_target(&self) -> Option<NvTarget> {
        let vertex = self.stage.as_ref().map(|_| NvTarget::Vertex);
        vertex.or(self.state_program.as_ref().map(|_| NvTarget::State))
    }
}

pub fn loaded_program(shared: &AssemblyPrograms, name: u32) -> GlResult<Arc<AssemblyProgram>> {
    let program = shared.lock().get(name).cloned();
    program
        .filter(|it| it.contents.lock().nv_target().is_some())
        .ok_or(GlError::operation(
            "no program has been loaded under this name",
        ))
}

/// `glAreProgramsResidentNV`. All programs are.
pub fn are_programs_resident(shared: &AssemblyPrograms, names: &[u32]) -> GlResult<u8> {
    for &name in names {
        loaded_program(shared, name).map_err(|error| GlError::value(error.reason))?;
    }
    Ok(true.into())
}

impl AssemblyProgram {
    /// `glGetProgramivNV`.
    pub fn nv_parameter(&self, pname: u32) -> GlResult<Value> {
        let contents = self.contents.lock();
        Ok(match pname {
            gl::PROGRAM_TARGET_NV if contents.state_program.is_some() => NvTarget::State.into(),
            gl::PROGRAM_TARGET_NV => self.target.into(),
            gl::PROGRAM_LENGTH_ARB => contents.source.len().into(),
            gl::PROGRAM_RESIDENT_NV => true.into(),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    pub fn source(&self, pname: u32) -> GlResult<Arc<[u8]>> {
        require(pname == gl::PROGRAM_STRING_ARB, UNKNOWN_PARAMETER)?;
        Ok(Arc::clone(&self.contents.lock().source))
    }
}

impl Assembly {
    /// `glLoadProgramNV`.
    pub fn load_program(
        &mut self,
        shared: &AssemblyPrograms,
        target: NvTarget,
        name: u32,
        source: Arc<[u8]>,
    ) -> GlResult {
        require(name != 0, GlError::value("program 0 cannot be loaded"))?;
        let known = shared.lock().get(name).cloned();
        let program = known.unwrap_or_else(|| AssemblyProgram::new(name, ProgramTarget::Vertex));
        let mut contents = program.contents.lock();
        require(
            program.target == ProgramTarget::Vertex
                && contents.nv_target().is_none_or(|it| it == target),
            GlError::operation("the program has another target"),
        )?;
        let result = contents.compile(Language::Nv(target), source);
        drop(contents);
        self.note_result("glLoadProgramNV", result)?;
        shared.lock().insert(name, program);
        Ok(())
    }

    /// Whether the bound vertex program is in NV_vertex_program's language.
    pub fn has_nv_program(&self) -> bool {
        let contents = self.bound[ProgramTarget::Vertex as usize].contents.lock();
        contents.stage.as_ref().is_some_and(|it| it.is_nv_program())
    }
}
