//! Reads the programs of NV_vertex_program and NV_vertex_program1_1. They have ARB's instructions,
//! and fixed registers in place of declarations.

use super::opcodes::Opcode;
use super::parser::Parser;
use super::{Destination, Instruction, Program, Register, Result, Source, StateProgram};
use crate::state::State;
use crate::{Input, Output, StageKind};

/// The registers `c[0]` to `c[95]`.
pub const NV_PARAMETERS: usize = 96;
pub(super) const NV_TEMPORARIES: usize = 12;
const INSTRUCTIONS: u32 = 128;
/// What a position-invariant program loses to the transform.
const TRANSFORM_INSTRUCTIONS: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    V10,
    V11,
    State,
}

#[rustfmt::skip]
const OPCODES: [(&str, Opcode); 21] = {
    use Opcode::*;
    [
        ("ARL", Arl), ("MOV", Mov), ("MUL", Mul), ("ADD", Add), ("MAD", Mad), ("RCP", Rcp),
        ("RSQ", Rsq), ("DP3", Dp3), ("DP4", Dp4), ("DST", Dst), ("MIN", Min), ("MAX", Max),
        ("SLT", Slt), ("SGE", Sge), ("EXP", Exp), ("LOG", Log), ("LIT", Lit),
        ("DPH", Dph), ("RCC", Rcc), ("SUB", Sub), ("ABS", Abs),
    ]
};
/// How many of those version 1.0 has.
const FIRST_OPCODES: usize = 17;

/// Table X.3, up to the texture coordinates.
const ATTRIBUTES: [(&str, Input); 6] = [
    ("OPOS", Input::Position),
    ("WGHT", Input::VertexWeight),
    ("NRML", Input::Normal),
    ("COL0", Input::Color),
    ("COL1", Input::SecondaryColor),
    ("FOGC", Input::FogCoord),
];

/// Table X.1, up to the texture coordinates.
const RESULTS: [(&str, Output); 7] = [
    ("HPOS", Output::Position),
    ("COL0", Output::FrontColor),
    ("COL1", Output::FrontSecondaryColor),
    ("BFC0", Output::BackColor),
    ("BFC1", Output::BackSecondaryColor),
    ("FOGC", Output::FogCoord),
    ("PSIZ", Output::PointSize),
];

pub fn compile_nv(source: &[u8]) -> Result<Program> {
    let (header, dialect) = match source.starts_with(b"!!VP1.1") {
        true => ("!!VP1.1", Dialect::V11),
        false => ("!!VP1.0", Dialect::V10),
    };
    let mut parser = Parser::with_header(StageKind::Vertex, header, source)?;
    parser.nv_instructions(dialect)?;
    let executable = &mut parser.executable;
    let position = Some(Register::Output(Output::Position));
    let mut written = executable.instructions.iter().map(Instruction::written);
    if !executable.position_invariant && !written.any(|it| it == position) {
        return Err(parser
            .cursor
            .program_error("the program does not write `o[HPOS]`"));
    }
    executable.is_nv = true;
    executable.temporaries = (0..NV_TEMPORARIES).map(|it| format!("R{it}")).collect();
    let usage = parser.usage()?;
    let mut program = parser.finish(usage);
    program.stage.sources.push(source.into());
    Ok(program)
}

pub fn compile_state_program(source: &[u8]) -> Result<StateProgram> {
    let mut parser = Parser::with_header(StageKind::Vertex, "!!VSP1.0", source)?;
    parser.nv_instructions(Dialect::State)?;
    let program = StateProgram {
        instructions: parser.executable.instructions,
    };
    if program.written_parameters().next().is_none() {
        return Err(parser
            .cursor
            .program_error("the program writes no parameter"));
    }
    Ok(program)
}

/// The unit of a name such as `TEX3`.
fn tex_coord_unit(name: &str) -> Option<u8> {
    match name.strip_prefix("TEX")?.as_bytes() {
        [unit @ b'0'..=b'7'] => Some(unit - b'0'),
        _ => None,
    }
}

fn named<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|it| it.0 == name).map(|it| it.1)
}

impl Parser<'_> {
    fn nv_instructions(&mut self, dialect: Dialect) -> Result<()> {
        while dialect == Dialect::V11 && self.cursor.eat("OPTION") {
            self.cursor.expect("NV_position_invariant")?;
            self.cursor.expect(";")?;
            self.executable.position_invariant = true;
        }
        let most = match self.executable.position_invariant {
            true => INSTRUCTIONS - TRANSFORM_INSTRUCTIONS,
            false => INSTRUCTIONS,
        };
        while self.executable.instructions.is_empty() || !self.cursor.eat("END") {
            self.nv_instruction(dialect)?;
            self.cursor.expect(";")?;
            self.within(
                self.executable.instructions.len() as u32,
                most,
                "instructions",
            )?;
        }
        // Programs count a string's terminator in its length.
        match self.cursor.peek() {
            "" | "\0" => Ok(()),
            _ => Err(self.cursor.unexpected("nothing after `END`")),
        }
    }

    fn nv_instruction(&mut self, dialect: Dialect) -> Result<()> {
        let known = if dialect == Dialect::V11 {
            OPCODES.len()
        } else {
            FIRST_OPCODES
        };
        let opcode = named(&OPCODES[..known], self.cursor.peek());
        let opcode = opcode.ok_or_else(|| self.cursor.unexpected("an instruction"))?;
        self.cursor.next();
        let destination = match opcode {
            Opcode::Arl => self.nv_address().map(|()| None)?,
            _ => Some(self.nv_destination(dialect)?),
        };
        let mut sources: Vec<Source> = Vec::new();
        for _ in 0..opcode.source_count() {
            self.cursor.expect(",")?;
            let negated = match dialect {
                Dialect::V11 => self.cursor.sign(),
                _ => self.cursor.eat("-"),
            };
            let at = self.cursor;
            let register = self.nv_source(dialect)?;
            let bank = |register| match register {
                Register::Input(_) => Some("attribute"),
                Register::Parameter(_) | Register::Relative { .. } => Some("parameter"),
                _ => None,
            };
            let is_second =
                |it: &Source| bank(it.register) == bank(register) && it.register != register;
            if let Some(bank) = bank(register).filter(|_| sources.iter().any(is_second)) {
                return Err(at.error(format!("an instruction reads only one {bank} register")));
            }
            sources.push(self.swizzled(opcode, register, negated)?);
        }
        if dialect != Dialect::State {
            sources
                .iter_mut()
                .for_each(|it| it.register = self.in_uniform_block(it.register));
        }
        self.executable.instructions.push(Instruction {
            opcode,
            saturate: false,
            destination,
            sources,
            sampler: 0,
        });
        Ok(())
    }

    /// Gives a parameter register its rows. Reading outside the registers gives zeros, so a
    /// relative address is clamped to a row of zeros at either end.
    fn in_uniform_block(&mut self, register: Register) -> Register {
        match register {
            Register::Parameter(index) => self.parameters.single(State::Environment(index as u16)),
            Register::Relative { offset, .. } => {
                let zeros = [State::Literal([0; 4])];
                let registers = (0..NV_PARAMETERS as u16).map(State::Environment);
                let rows: Vec<_> = zeros.into_iter().chain(registers).chain(zeros).collect();
                self.parameters.bind(&rows);
                Register::Relative {
                    first: self
                        .parameters
                        .array(0, &rows)
                        .expect("it is the only array"),
                    length: rows.len() as u32,
                    offset: offset + 1,
                }
            }
            other => other,
        }
    }

    fn nv_address(&mut self) -> Result<()> {
        self.cursor.expect("A0")?;
        self.address_registers = 1;
        self.cursor.member(&[("x", ())])
    }

    /// Takes the next token if `read` makes something of it.
    fn nv_name<T>(&mut self, what: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        let value = read(self.cursor.peek()).ok_or_else(|| self.cursor.unexpected(what))?;
        self.cursor.next();
        Ok(value)
    }

    fn nv_temporary(&mut self) -> Result<Register> {
        let number = |name: &str| (0..NV_TEMPORARIES).find(|it| name == format!("R{it}"));
        self.nv_name("a register", number).map(Register::Temporary)
    }

    fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.cursor.expect("[")?;
        let value = inside(self)?;
        self.cursor.expect("]").map(|()| value)
    }

    fn nv_destination(&mut self, dialect: Dialect) -> Result<Destination> {
        let register = if dialect == Dialect::State && self.cursor.eat("c") {
            Register::Parameter(self.cursor.index(NV_PARAMETERS as u32)?.into())
        } else if dialect != Dialect::State && self.cursor.eat("o") {
            let results = &RESULTS[usize::from(self.executable.position_invariant)..];
            let result =
                |name: &str| named(results, name).or(tex_coord_unit(name).map(Output::TexCoord));
            Register::Output(self.bracketed(|parser| parser.nv_name("a result", result))?)
        } else {
            self.nv_temporary()?
        };
        self.masked(register)
    }

    /// Parameters still have the numbers of their registers.
    fn nv_source(&mut self, dialect: Dialect) -> Result<Register> {
        if self.cursor.eat("c") {
            self.bracketed(Self::nv_parameter)
        } else if self.cursor.eat("v") {
            let input = self.bracketed(|parser| match dialect {
                Dialect::State => parser.cursor.expect("0").map(|()| Input::Position),
                _ => parser.nv_attribute(),
            })?;
            self.attributes.insert(input);
            Ok(Register::Input(input))
        } else {
            self.nv_temporary()
        }
    }

    fn nv_parameter(&mut self) -> Result<Register> {
        if self.cursor.at_number() {
            return self
                .cursor
                .integer(NV_PARAMETERS as u32)
                .map(Register::Parameter);
        }
        self.nv_address()?;
        let offset = match self.cursor.peek() {
            _ if self.executable.position_invariant => 0,
            "+" | "-" => match self.cursor.sign() {
                true => -(self.cursor.integer(65)? as i32),
                false => self.cursor.integer(64)? as i32,
            },
            _ => 0,
        };
        Ok(Register::Relative {
            first: 0,
            length: NV_PARAMETERS as u32,
            offset,
        })
    }

    /// A numbered attribute is the conventional one that it aliases (table X.2).
    fn nv_attribute(&mut self) -> Result<Input> {
        if !self.cursor.at_number() {
            let attribute =
                |name: &str| named(&ATTRIBUTES, name).or(tex_coord_unit(name).map(Input::TexCoord));
            return self.nv_name("an attribute", attribute);
        }
        Ok(match self.cursor.integer(16)? as u8 {
            index @ 0..6 => ATTRIBUTES[usize::from(index)].1,
            index @ 6..8 => Input::Generic(index),
            index => Input::TexCoord(index - 8),
        })
    }
}
