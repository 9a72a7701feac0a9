//! Assembly programs and their parameters (ARB_vertex_program, ARB_fragment_program).

use std::sync::Arc;

use glam::Vec4;
use parking_lot::Mutex;
use rigl_lang::{
    Stage, StageKind, assembly,
    assembly::{AssemblyError, StateProgram, Usage},
    limits,
};
use rigl_shader::{Attribute, Attributes};

use super::{NvTarget, ProgramValues, SamplerUnits};
use crate::{
    decode::size,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    memory::{AddressSpace, Input},
    names::Names,
    number::{Number, coordinates},
    tracked::Tracked,
    value::Value,
};

gl_enum!(pub enum ProgramTarget "program target" {
    Vertex = VERTEX_PROGRAM_ARB,
    Fragment = FRAGMENT_PROGRAM_ARB,
});

impl ProgramTarget {
    fn kind(self) -> StageKind {
        StageKind::ALL[self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Bank {
    Environment,
    Local,
}

/// ProgramParameters past the highest that has been set take no room.
#[derive(Default)]
pub struct ProgramParameters(pub Vec<Vec4>);

impl ProgramParameters {
    #[inline]
    pub fn get(&self, index: usize) -> Vec4 {
        self.0.get(index).copied().unwrap_or_default()
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: Vec4) {
        if index >= self.0.len() {
            self.0.resize(index + 1, Vec4::ZERO);
        }
        self.0[index] = value;
    }
}

#[derive(Clone, Copy)]
pub enum Language {
    Arb(ProgramTarget),
    Nv(NvTarget),
}

impl Language {
    /// That of a source which has been accepted for a program of this target.
    pub fn of_source(target: ProgramTarget, source: &[u8]) -> Self {
        match target {
            ProgramTarget::Vertex if source.starts_with(b"!!VP") => Self::Nv(NvTarget::Vertex),
            ProgramTarget::Vertex if source.starts_with(b"!!VSP") => Self::Nv(NvTarget::State),
            _ => Self::Arb(target),
        }
    }
}

#[derive(Default)]
pub struct AssemblyContents {
    pub source: Arc<[u8]>,
    /// `None` until a valid program has been loaded.
    pub stage: Option<Arc<Stage>>,
    /// What a vertex state program has in place of a stage.
    pub state_program: Option<StateProgram>,
    pub units: SamplerUnits,
    /// Those that a vertex program reads and that have an alias.
    pub aliasable_attributes: Attributes,
    usage: Usage,
    pub locals: ProgramParameters,
}

impl AssemblyContents {
    /// A source that is not valid changes nothing.
    pub fn compile(&mut self, language: Language, source: Arc<[u8]>) -> Result<(), AssemblyError> {
        let program = match language {
            Language::Arb(target) => assembly::compile(target.kind(), &source)?,
            Language::Nv(NvTarget::Vertex) => assembly::compile_nv(&source)?,
            Language::Nv(NvTarget::State) => {
                self.state_program = Some(assembly::compile_state_program(&source)?);
                self.source = source;
                return Ok(());
            }
        };
        self.state_program = None;
        self.units[..program.texture_units.len()].copy_from_slice(&program.texture_units);
        self.source = source;
        self.usage = program.usage;
        let attributes = program
            .stage
            .interface
            .inputs
            .iter()
            .map(|&input| Attribute::of_input(input));
        self.aliasable_attributes = attributes.filter(|it| it.alias().is_some()).collect();
        self.stage = Some(Arc::new(program.stage));
        Ok(())
    }
}

pub struct AssemblyProgram {
    pub name: u32,
    pub target: ProgramTarget,
    pub contents: Mutex<AssemblyContents>,
}

impl AssemblyProgram {
    pub(super) fn new(name: u32, target: ProgramTarget) -> Arc<Self> {
        Arc::new(Self {
            name,
            target,
            contents: Mutex::default(),
        })
    }
}

pub struct Assembly {
    /// By target.
    pub bound: [Arc<AssemblyProgram>; 2],
    /// Program 0 of each target.
    pub defaults: [Arc<AssemblyProgram>; 2],
    /// Of the last source that was given.
    pub error: Option<AssemblyError>,
}

impl Default for Assembly {
    fn default() -> Self {
        let defaults =
            [ProgramTarget::Vertex, ProgramTarget::Fragment].map(|it| AssemblyProgram::new(0, it));
        Self {
            bound: defaults.clone(),
            defaults,
            error: None,
        }
    }
}

fn parameter_index(index: u32) -> GlResult<usize> {
    require(
        index < limits::PROGRAM_PARAMETERS,
        GlError::value("no such program parameter"),
    )?;
    Ok(index as usize)
}

/// The named assembly programs of a share group.
pub type AssemblyPrograms = Mutex<Names<Arc<AssemblyProgram>>>;

impl Assembly {
    fn bound_program(&self, target: ProgramTarget) -> &Arc<AssemblyProgram> {
        &self.bound[target as usize]
    }

    pub fn bind_program(
        &mut self,
        shared: &AssemblyPrograms,
        target: ProgramTarget,
        name: u32,
    ) -> GlResult {
        let program = match name {
            0 => Arc::clone(&self.defaults[target as usize]),
            _ => {
                let mut programs = shared.lock();
                Arc::clone(programs.get_or_insert_with(name, || AssemblyProgram::new(name, target)))
            }
        };
        require(
            program.target == target && program.contents.lock().state_program.is_none(),
            GlError::operation("the program has another target"),
        )?;
        self.bound[target as usize] = program;
        Ok(())
    }

    pub fn delete_programs(&mut self, shared: &AssemblyPrograms, names: Vec<u32>) -> GlResult {
        for name in names {
            let removed = shared.lock().remove(name);
            if let Some(program) =
                removed.filter(|it| Arc::ptr_eq(it, self.bound_program(it.target)))
            {
                self.bind_program(shared, program.target, 0)?;
            }
        }
        Ok(())
    }

    pub fn program_string(&mut self, target: ProgramTarget, source: Arc<[u8]>) -> GlResult {
        let result = self
            .bound_program(target)
            .contents
            .lock()
            .compile(Language::Arb(target), source);
        self.note_result("glProgramStringARB", result)
    }

    pub(super) fn note_result(
        &mut self,
        call: &str,
        result: Result<(), AssemblyError>,
    ) -> GlResult {
        self.error = result.as_ref().err().cloned();
        result.map_err(|error| {
            log::warn!("{call}: {error}");
            GlError::operation("the program is not valid")
        })
    }

    #[inline]
    pub fn set_parameter(
        &self,
        values: &mut Tracked<ProgramValues>,
        bank: Bank,
        target: ProgramTarget,
        index: u32,
        value: Vec4,
    ) -> GlResult {
        let index = parameter_index(index)?;
        match bank {
            Bank::Environment => values.environment[target as usize].set(index, value),
            Bank::Local => self
                .bound_program(target)
                .contents
                .lock()
                .locals
                .set(index, value),
        }
        values.touch();
        Ok(())
    }

    /// EXT_gpu_program_parameters.
    pub fn set_parameters(
        &self,
        values: &mut Tracked<ProgramValues>,
        bank: Bank,
        target: ProgramTarget,
        first: u32,
        given: &[Vec4],
    ) -> GlResult {
        let end = first.saturating_add(given.len() as u32);
        parameter_index(end.saturating_sub(1))?;
        (first..end)
            .zip(given)
            .try_for_each(|(index, &value)| self.set_parameter(values, bank, target, index, value))
    }

    pub fn get_parameter(
        &self,
        values: &ProgramValues,
        bank: Bank,
        target: ProgramTarget,
        index: u32,
    ) -> GlResult<Value> {
        let index = parameter_index(index)?;
        Ok(Value::from(match bank {
            Bank::Environment => values.environment[target as usize].get(index),
            Bank::Local => self.bound_program(target).contents.lock().locals.get(index),
        }))
    }

    pub fn get_program_string(&self, target: ProgramTarget, pname: u32) -> GlResult<Arc<[u8]>> {
        require(pname == gl::PROGRAM_STRING_ARB, UNKNOWN_PARAMETER)?;
        Ok(Arc::clone(
            &self.bound_program(target).contents.lock().source,
        ))
    }

    /// There are no native limits other than the ordinary ones.
    pub fn get_program(&self, target: ProgramTarget, pname: u32) -> GlResult<Value> {
        let program = self.bound_program(target);
        let contents = program.contents.lock();
        Ok(Value::from(match pname {
            gl::PROGRAM_BINDING_ARB => program.name,
            gl::PROGRAM_LENGTH_ARB => contents.source.len() as u32,
            gl::PROGRAM_FORMAT_ARB => gl::PROGRAM_FORMAT_ASCII_ARB,
            gl::PROGRAM_UNDER_NATIVE_LIMITS_ARB => 1,
            gl::MAX_PROGRAM_ENV_PARAMETERS_ARB | gl::MAX_PROGRAM_LOCAL_PARAMETERS_ARB => {
                limits::PROGRAM_PARAMETERS
            }
            _ => resource(target, contents.usage, pname).ok_or(UNKNOWN_PARAMETER)?,
        }))
    }
}

pub fn read_program_string(
    memory: &AddressSpace,
    format: u32,
    length: i32,
    text: Input<'_, u8>,
) -> GlResult<Arc<[u8]>> {
    require(
        format == gl::PROGRAM_FORMAT_ASCII_ARB,
        GlError::enumerant("no such program format"),
    )?;
    Ok(memory.read_vec(text, length)?.into())
}

pub fn read_parameters<T: Number>(
    memory: &AddressSpace,
    values: Input<'_, T>,
    count: i32,
) -> GlResult<Arc<[Vec4]>> {
    let count = size(count)?;
    parameter_index(count.saturating_sub(1) as u32)?;
    let values = values.read(memory, 4 * count)?;
    Ok(values
        .as_chunks::<4>()
        .0
        .iter()
        .map(|&it| coordinates(it))
        .collect())
}

/// How much of a resource a program uses, or may use.
fn resource(target: ProgramTarget, usage: Usage, pname: u32) -> Option<u32> {
    use gl::*;
    let is_fragment = target == ProgramTarget::Fragment;
    Some(match pname {
        PROGRAM_INSTRUCTIONS_ARB | PROGRAM_NATIVE_INSTRUCTIONS_ARB => usage.instructions,
        PROGRAM_TEMPORARIES_ARB | PROGRAM_NATIVE_TEMPORARIES_ARB => usage.temporaries,
        PROGRAM_PARAMETERS_ARB | PROGRAM_NATIVE_PARAMETERS_ARB => usage.parameters,
        PROGRAM_ATTRIBS_ARB | PROGRAM_NATIVE_ATTRIBS_ARB => usage.attributes,
        PROGRAM_ADDRESS_REGISTERS_ARB | PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => {
            usage.address_registers
        }
        MAX_PROGRAM_INSTRUCTIONS_ARB | MAX_PROGRAM_NATIVE_INSTRUCTIONS_ARB => {
            limits::PROGRAM_INSTRUCTIONS
        }
        MAX_PROGRAM_TEMPORARIES_ARB | MAX_PROGRAM_NATIVE_TEMPORARIES_ARB => {
            limits::PROGRAM_TEMPORARIES
        }
        MAX_PROGRAM_PARAMETERS_ARB | MAX_PROGRAM_NATIVE_PARAMETERS_ARB => {
            limits::PROGRAM_PARAMETERS
        }
        MAX_PROGRAM_ATTRIBS_ARB | MAX_PROGRAM_NATIVE_ATTRIBS_ARB => limits::VERTEX_ATTRIBS,
        MAX_PROGRAM_ADDRESS_REGISTERS_ARB | MAX_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => {
            if is_fragment {
                0
            } else {
                limits::PROGRAM_ADDRESS_REGISTERS
            }
        }
        _ if !is_fragment => return None,
        PROGRAM_ALU_INSTRUCTIONS_ARB | PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB => {
            usage.instructions - usage.texture_instructions
        }
        PROGRAM_TEX_INSTRUCTIONS_ARB | PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB => {
            usage.texture_instructions
        }
        PROGRAM_TEX_INDIRECTIONS_ARB | PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB => {
            usage.texture_indirections
        }
        MAX_PROGRAM_ALU_INSTRUCTIONS_ARB
        | MAX_PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB
        | MAX_PROGRAM_TEX_INSTRUCTIONS_ARB
        | MAX_PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB
        | MAX_PROGRAM_TEX_INDIRECTIONS_ARB
        | MAX_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB => limits::PROGRAM_INSTRUCTIONS,
        _ => return None,
    })
}
