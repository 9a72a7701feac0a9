//! A program as a whole: its header, options and limits.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::declarations::Symbol;
use super::opcodes::Opcode;
use super::parameters::Parameters;
use super::{Executable, Instruction, Program, Register, Result, Usage};
use crate::stage::Code;
use crate::state::State;
use crate::{FogMode, Input, Interface, Output, Stage, StageKind, limits};

#[derive(Default)]
pub(super) struct Options {
    precision_hint: Option<String>,
    pub draw_buffers: bool,
    pub shadow: bool,
}

pub(super) struct Parser<'a> {
    pub kind: StageKind,
    pub cursor: Cursor<'a>,
    pub options: Options,
    pub symbols: FxHashMap<&'a str, Symbol>,
    pub arrays: Vec<Vec<State>>,
    pub parameters: Parameters,
    /// Every attribute that the program names, used or not.
    pub attributes: BTreeSet<Input>,
    pub address_registers: u32,
    pub texture_units: Vec<u8>,
    pub interface: Interface,
    pub executable: Executable,
}

impl<'a> Parser<'a> {
    pub fn new(kind: StageKind, source: &'a [u8]) -> Result<Self> {
        let header = match kind {
            StageKind::Vertex => "!!ARBvp1.0",
            StageKind::Fragment => "!!ARBfp1.0",
        };
        Self::with_header(kind, header, source)
    }

    pub fn with_header(kind: StageKind, header: &str, source: &'a [u8]) -> Result<Self> {
        let error = |message| Err(Cursor::new(source, 0).error_at(0, message));
        if !source.starts_with(header.as_bytes()) {
            return error(format!("the program must begin with `{header}`"));
        }
        if source.len() > limits::SOURCE_BYTES {
            return error(format!(
                "the program is past the limit of {} bytes",
                limits::SOURCE_BYTES
            ));
        }
        Ok(Self {
            kind,
            cursor: Cursor::new(source, header.len()),
            options: Options::default(),
            symbols: FxHashMap::default(),
            arrays: Vec::new(),
            parameters: Parameters::default(),
            attributes: BTreeSet::new(),
            address_registers: 0,
            texture_units: Vec::new(),
            interface: Interface::default(),
            executable: Executable::default(),
        })
    }

    pub fn program(mut self) -> Result<Program> {
        while self.cursor.eat("OPTION") {
            self.option()?;
        }
        let mut declared_vectors = 0;
        while !self.cursor.eat("END") {
            match Opcode::named(self.cursor.peek(), self.kind) {
                Some((opcode, saturate)) => self.instruction(opcode, saturate)?,
                None => declared_vectors += self.declaration()?,
            }
            self.cursor.expect(";")?;
            self.within(
                declared_vectors,
                limits::OPERATIONS as u32,
                "array elements",
            )?;
            self.within(
                self.parameters.count(),
                limits::PROGRAM_PARAMETERS,
                "parameters",
            )?;
        }
        self.check_aliasing()?;
        let usage = self.usage()?;
        Ok(self.finish(usage))
    }

    fn option(&mut self) -> Result<()> {
        let name = self.cursor.peek();
        let mut fog = |mode| *self.interface.fog.get_or_insert(mode) == mode;
        let compatible = match (name, self.kind) {
            ("ARB_fog_linear", StageKind::Fragment) => fog(FogMode::Linear),
            ("ARB_fog_exp", StageKind::Fragment) => fog(FogMode::Exp),
            ("ARB_fog_exp2", StageKind::Fragment) => fog(FogMode::Exp2),
            ("ARB_precision_hint_fastest" | "ARB_precision_hint_nicest", StageKind::Fragment) => {
                self.options.precision_hint.get_or_insert(name.into()) == name
            }
            _ => {
                *match (name, self.kind) {
                    ("ARB_position_invariant", StageKind::Vertex) => {
                        &mut self.executable.position_invariant
                    }
                    ("ARB_draw_buffers" | "ATI_draw_buffers", StageKind::Fragment) => {
                        &mut self.options.draw_buffers
                    }
                    ("ARB_fragment_program_shadow", StageKind::Fragment) => {
                        &mut self.options.shadow
                    }
                    _ => return Err(self.cursor.unexpected("a supported option")),
                } = true;
                true
            }
        };
        if !compatible {
            return Err(self
                .cursor
                .error(format!("`{name}` conflicts with an earlier option")));
        }
        self.cursor.next();
        self.cursor.expect(";")
    }

    pub fn within(&self, used: u32, limit: u32, what: &str) -> Result<u32> {
        if used > limit {
            return Err(self
                .cursor
                .program_error(format!("the program is past the limit of {limit} {what}")));
        }
        Ok(used)
    }

    /// Table X.2.1 of ARB_vertex_program.
    fn check_aliasing(&self) -> Result<()> {
        for attribute in &self.attributes {
            let generic = match attribute {
                Input::Position => 0,
                Input::Weights => 1,
                Input::Normal => 2,
                Input::Color => 3,
                Input::SecondaryColor => 4,
                Input::FogCoord => 5,
                Input::TexCoord(unit) => 8 + unit,
                _ => continue,
            };
            if self.attributes.contains(&Input::Generic(generic)) {
                let message =
                    format!("`vertex.attrib[{generic}]` is bound with its conventional twin");
                return Err(self.cursor.program_error(message));
            }
        }
        Ok(())
    }

    pub fn usage(&self) -> Result<Usage> {
        let Executable {
            instructions,
            temporaries,
            ..
        } = &self.executable;
        Ok(Usage {
            instructions: self.within(
                instructions.len() as u32,
                limits::PROGRAM_INSTRUCTIONS,
                "instructions",
            )?,
            texture_instructions: instructions.iter().filter(|it| it.is_texture()).count() as u32,
            texture_indirections: texture_indirections(instructions),
            temporaries: self.within(
                temporaries.len() as u32,
                limits::PROGRAM_TEMPORARIES,
                "temporaries",
            )?,
            parameters: self.parameters.count(),
            attributes: self.within(
                self.attributes.len() as u32,
                limits::VERTEX_ATTRIBS,
                "attributes",
            )?,
            address_registers: self.within(
                self.address_registers,
                limits::PROGRAM_ADDRESS_REGISTERS,
                "address registers",
            )?,
        })
    }

    pub fn finish(self, usage: Usage) -> Program {
        let Self {
            kind,
            mut interface,
            mut executable,
            parameters,
            texture_units,
            ..
        } = self;
        let (mut inputs, mut outputs) = (BTreeSet::new(), BTreeSet::new());
        for instruction in &executable.instructions {
            for register in instruction.read().chain(instruction.written()) {
                match register {
                    Register::Input(input) => _ = inputs.insert(input),
                    Register::Output(output) => _ = outputs.insert(output),
                    _ => {}
                }
            }
        }
        if executable.position_invariant {
            inputs.insert(Input::FixedPosition);
            outputs.insert(Output::Position);
        }
        (interface.inputs, interface.outputs) = (Vec::from_iter(inputs), Vec::from_iter(outputs));
        interface.state = parameters.finish(&mut executable.instructions);
        interface.uniform_words = 4 * interface.state.len();
        let stage = Stage {
            kind,
            interface,
            sources: Vec::new(),
            uniforms: Arc::default(),
            code: Code::Assembly(Arc::new(executable)),
        };
        Program {
            stage,
            usage,
            texture_units,
        }
    }
}

impl Instruction {
    fn is_texture(&self) -> bool {
        self.opcode.samples() || self.opcode == Opcode::Kil
    }

    fn read(&self) -> impl Iterator<Item = Register> {
        self.sources.iter().map(|source| source.register)
    }

    pub fn written(&self) -> Option<Register> {
        self.destination
            .as_ref()
            .map(|destination| destination.register)
    }
}

/// Counts the nodes of the chain of dependent texture reads (ARB_fragment_program, 3.11.6).
fn texture_indirections(instructions: &[Instruction]) -> u32 {
    let temporary = |register| {
        if let Register::Temporary(index) = register {
            Some(index)
        } else {
            None
        }
    };
    let (mut nodes, mut written, mut used_by_arithmetic) = (1, BTreeSet::new(), BTreeSet::new());
    for instruction in instructions {
        let mut sources = instruction.read().filter_map(temporary);
        let destination = instruction.written().and_then(temporary);
        if !instruction.is_texture() {
            used_by_arithmetic.extend(sources.chain(destination));
        } else if sources.any(|it| written.contains(&it))
            || destination.is_some_and(|it| used_by_arithmetic.contains(&it))
        {
            nodes += 1;
            written.clear();
            used_by_arithmetic.clear();
        }
        written.extend(destination);
    }
    nodes
}
