//! Reads instructions and their operands.

use super::declarations::Symbol;
use super::opcodes::Opcode;
use super::parser::Parser;
use super::{Destination, Instruction, Register, Result, Selector, Source};
use crate::{SamplerType, StageKind, TextureTarget, limits};

impl Parser<'_> {
    pub fn instruction(&mut self, opcode: Opcode, saturate: bool) -> Result<()> {
        self.cursor.next();
        let destination = match opcode {
            Opcode::Kil => None,
            Opcode::Arl => self.address().map(|()| None)?,
            _ => Some(self.destination()?),
        };
        let mut sources = Vec::new();
        for _ in 0..opcode.source_count() {
            if opcode != Opcode::Kil {
                self.cursor.expect(",")?;
            }
            sources.push(if opcode == Opcode::Swz {
                self.extended_swizzle()?
            } else {
                self.source(opcode)?
            });
        }
        let sampler = if opcode.samples() { self.sampler()? } else { 0 };
        self.executable.instructions.push(Instruction {
            opcode,
            saturate,
            destination,
            sources,
            sampler,
        });
        Ok(())
    }

    /// `name.x`.
    fn address(&mut self) -> Result<()> {
        let at = self.cursor;
        match self.symbol()? {
            Symbol::Address => self.cursor.member(&[("x", ())]),
            _ => Err(at.unexpected("an address register")),
        }
    }

    fn component_sets(&self) -> &'static [&'static str] {
        if self.kind == StageKind::Fragment {
            &["xyzw", "rgba"]
        } else {
            &["xyzw"]
        }
    }

    /// The components after a dot, which must satisfy `valid`.
    fn components(&mut self, what: &str, valid: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>> {
        self.cursor.expect(".")?;
        let word = self.cursor.peek();
        let lanes = |set: &&str| {
            word.chars()
                .map(|letter| Some(set.find(letter)? as u8))
                .collect()
        };
        let lanes: Option<Vec<u8>> = self.component_sets().iter().find_map(lanes);
        let lanes = lanes
            .filter(|lanes| valid(lanes))
            .ok_or_else(|| self.cursor.unexpected(what))?;
        self.cursor.next();
        Ok(lanes)
    }

    fn destination(&mut self) -> Result<Destination> {
        let at = self.cursor;
        let symbol = if at.peek() == "result" {
            Symbol::Register(self.result()?)
        } else {
            self.symbol()?
        };
        let Symbol::Register(register @ (Register::Temporary(_) | Register::Output(_))) = symbol
        else {
            return Err(at.unexpected("a temporary or a result"));
        };
        self.masked(register)
    }

    pub fn masked(&mut self, register: Register) -> Result<Destination> {
        let ascending = |lanes: &[u8]| !lanes.is_empty() && lanes.is_sorted_by(|a, b| a < b);
        let lanes = if self.cursor.peek() == "." {
            self.components("a write mask", ascending)?
        } else {
            vec![0, 1, 2, 3]
        };
        Ok(Destination { register, lanes })
    }

    fn source(&mut self, opcode: Opcode) -> Result<Source> {
        let (negated, register) = (self.cursor.sign(), self.source_register()?);
        self.swizzled(opcode, register, negated)
    }

    pub fn swizzled(
        &mut self,
        opcode: Opcode,
        register: Register,
        negated: bool,
    ) -> Result<Source> {
        let lanes = if opcode.takes_scalars() {
            self.components("one component", |lanes| lanes.len() == 1)?
        } else if self.cursor.peek() == "." {
            self.components("a swizzle", |lanes| matches!(lanes.len(), 1 | 4))?
        } else {
            vec![0, 1, 2, 3]
        };
        let selectors = std::array::from_fn(|index| Selector::Lane(lanes[index % lanes.len()]));
        Ok(Source {
            register,
            selectors,
            negated: [negated; 4],
        })
    }

    fn extended_swizzle(&mut self) -> Result<Source> {
        let register = self.source_register()?;
        let mut source = Source {
            register,
            selectors: [Selector::Zero; 4],
            negated: [false; 4],
        };
        let mut sets = self.component_sets().to_vec();
        for index in 0..4 {
            self.cursor.expect(",")?;
            source.negated[index] = self.cursor.sign();
            source.selectors[index] = match self.cursor.peek() {
                "0" => Selector::Zero,
                "1" => Selector::One,
                letter => {
                    sets.retain(|set| letter.len() == 1 && set.contains(letter));
                    let lane = sets.first().and_then(|set| set.find(letter));
                    Selector::Lane(
                        lane.ok_or_else(|| self.cursor.unexpected("0, 1 or a component"))? as u8,
                    )
                }
            };
            self.cursor.next();
        }
        Ok(source)
    }

    fn source_register(&mut self) -> Result<Register> {
        let at = self.cursor;
        let symbol = match at.peek() {
            word if word == self.kind.name() => return self.attribute(),
            word if matches!(word, "state" | "program" | "{") || at.at_number() => {
                Symbol::Parameter(self.parameter(false)?[0])
            }
            _ => self.symbol()?,
        };
        match symbol {
            Symbol::Register(Register::Output(_)) | Symbol::Address => {
                Err(at.unexpected("a register that can be read"))
            }
            Symbol::Register(register) => Ok(register),
            Symbol::Parameter(vector) => Ok(self.parameters.single(vector)),
            Symbol::Array(array) => {
                self.cursor.expect("[")?;
                let element = self.element(array)?;
                self.cursor.expect("]").map(|()| element)
            }
        }
    }

    fn element(&mut self, array: usize) -> Result<Register> {
        let length = self.arrays[array].len() as u32;
        if self.cursor.at_number() {
            let index = self.cursor.integer(length)?;
            return Ok(self.parameters.single(self.arrays[array][index as usize]));
        }
        self.address()?;
        // The specification stops at 64, but drivers take any offset and programs rely on that.
        let offset = match self.cursor.peek() {
            "+" | "-" => {
                let sign = if self.cursor.sign() { -1 } else { 1 };
                sign * self.cursor.integer(limits::PROGRAM_PARAMETERS + 1)? as i32
            }
            _ => 0,
        };
        let repeated = || {
            self.cursor
                .error("state is bound twice in relatively addressed arrays")
        };
        let first = self
            .parameters
            .array(array, &self.arrays[array])
            .ok_or_else(repeated)?;
        Ok(Register::Relative {
            first,
            length,
            offset,
        })
    }

    /// `, texture[n], 2D`.
    fn sampler(&mut self) -> Result<usize> {
        self.cursor.expect(",")?;
        self.cursor.expect("texture")?;
        let unit = self.cursor.optional_index(limits::SAMPLERS)?;
        self.cursor.expect(",")?;
        let at = self.cursor;
        let word = self.cursor.next();
        let plain = word.strip_prefix("SHADOW").filter(|_| self.options.shadow);
        let target = match (plain.unwrap_or(word), plain) {
            ("1D", _) => TextureTarget::D1,
            ("2D", _) => TextureTarget::D2,
            ("RECT", _) => TextureTarget::Rectangle,
            ("3D", None) => TextureTarget::D3,
            ("CUBE", None) => TextureTarget::Cube,
            _ => return Err(at.unexpected("a texture target")),
        };
        let ty = SamplerType {
            target,
            shadow: plain.is_some(),
        };
        let index = self
            .texture_units
            .iter()
            .position(|&known| known == unit)
            .unwrap_or_else(|| {
                self.texture_units.push(unit);
                self.interface.samplers.push(ty);
                self.texture_units.len() - 1
            });
        if self.interface.samplers[index] != ty {
            return Err(at.error(format!("texture unit {unit} is used with two targets")));
        }
        Ok(index)
    }
}
