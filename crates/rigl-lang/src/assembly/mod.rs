//! The assembly languages: ARB_vertex_program, ARB_fragment_program with its shadow option, and
//! NV_vertex_program.

mod bindings;
mod cursor;
mod declarations;
mod instructions;
mod lower;
mod nv;
mod opcodes;
mod parameters;
mod parser;
mod state_program;

pub(crate) use lower::lower;
pub use nv::{NV_PARAMETERS, compile_nv, compile_state_program};
pub use state_program::StateProgram;

use crate::{Input, Output, Stage, StageKind};
use opcodes::Opcode;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct AssemblyError {
    /// In bytes. It is the source's length for an error of the program as a whole.
    pub position: usize,
    pub line: usize,
    pub column: usize,
    pub message: String,
}

type Result<T> = std::result::Result<T, AssemblyError>;

/// What `glGetProgramivARB` reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub instructions: u32,
    pub texture_instructions: u32,
    pub texture_indirections: u32,
    pub temporaries: u32,
    pub parameters: u32,
    pub attributes: u32,
    pub address_registers: u32,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub stage: Stage,
    pub usage: Usage,
    /// The texture unit of each of the stage's samplers.
    pub texture_units: Vec<u8>,
}

pub fn compile(kind: StageKind, source: &[u8]) -> Result<Program> {
    let mut program = parser::Parser::new(kind, source)?.program()?;
    program.stage.sources.push(source.into());
    Ok(program)
}

#[derive(Debug, Default)]
pub(crate) struct Executable {
    temporaries: Vec<String>,
    instructions: Vec<Instruction>,
    position_invariant: bool,
    /// Results start as (0, 0, 0, 1), and zero times anything is zero.
    pub is_nv: bool,
}

#[derive(Debug)]
struct Instruction {
    opcode: Opcode,
    saturate: bool,
    /// `ARL` and `KIL` have none.
    destination: Option<Destination>,
    sources: Vec<Source>,
    /// The sampler's number, for a texture instruction.
    sampler: usize,
}

#[derive(Debug)]
struct Destination {
    register: Register,
    lanes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Register {
    Temporary(usize),
    Input(Input),
    Output(Output),
    Literal([f32; 4]),
    /// A row of the uniform block.
    Parameter(u32),
    /// Row `first + clamp(address + offset, 0, length - 1)`.
    Relative {
        first: u32,
        length: u32,
        offset: i32,
    },
}

#[derive(Debug)]
struct Source {
    register: Register,
    selectors: [Selector; 4],
    negated: [bool; 4],
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Selector {
    Lane(u8),
    Zero,
    One,
}
