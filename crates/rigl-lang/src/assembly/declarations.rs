//! The statements that name things.

use super::opcodes::Opcode;
use super::parser::Parser;
use super::{Register, Result};
use crate::state::State;
use crate::{Output, StageKind, limits};

#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Register(Register),
    Parameter(State),
    /// An index into [`Parser::arrays`].
    Array(usize),
    Address,
}

impl<'a> Parser<'a> {
    /// Returns the number of array elements that it declared.
    pub fn declaration(&mut self) -> Result<u32> {
        let at = self.cursor;
        let keyword = self.cursor.next();
        if keyword == "TEMP" || (keyword == "ADDRESS" && self.kind == StageKind::Vertex) {
            return self.variables(keyword).map(|()| 0);
        }
        if !matches!(keyword, "ATTRIB" | "PARAM" | "OUTPUT" | "ALIAS") {
            return Err(at.unexpected("an instruction, a declaration or `END`"));
        }
        let name = self.new_name()?;
        if keyword == "PARAM" && self.cursor.eat("[") {
            let vectors = self.array()?;
            let length = vectors.len() as u32;
            self.symbols.insert(name, Symbol::Array(self.arrays.len()));
            self.arrays.push(vectors);
            return Ok(length);
        }
        self.cursor.expect("=")?;
        let symbol = match keyword {
            "ATTRIB" => Symbol::Register(self.attribute()?),
            "OUTPUT" => Symbol::Register(self.result()?),
            "PARAM" => Symbol::Parameter(self.parameter(false)?[0]),
            _ => self.symbol()?,
        };
        self.symbols.insert(name, symbol);
        Ok(0)
    }

    fn variables(&mut self, keyword: &str) -> Result<()> {
        loop {
            let name = self.new_name()?;
            let temporaries = &mut self.executable.temporaries;
            let symbol = if keyword == "TEMP" {
                temporaries.push(name.to_owned());
                Symbol::Register(Register::Temporary(temporaries.len() - 1))
            } else {
                self.address_registers += 1;
                Symbol::Address
            };
            self.symbols.insert(name, symbol);
            if !self.cursor.eat(",") {
                return Ok(());
            }
        }
    }

    /// What follows `PARAM name[`.
    fn array(&mut self) -> Result<Vec<State>> {
        let at = self.cursor;
        let size = if at.peek() == "]" {
            None
        } else {
            Some(self.cursor.integer(limits::PROGRAM_PARAMETERS + 1)?)
        };
        ["]", "=", "{"]
            .into_iter()
            .try_for_each(|text| self.cursor.expect(text))?;
        let mut vectors = self.parameter(true)?;
        while self.cursor.eat(",") {
            vectors.extend(self.parameter(true)?);
            self.within(
                vectors.len() as u32,
                limits::PROGRAM_PARAMETERS,
                "parameters",
            )?;
        }
        if size.is_some_and(|size| size as usize != vectors.len()) {
            return Err(at.error(format!("the array is given {} vectors", vectors.len())));
        }
        self.cursor.expect("}").map(|()| vectors)
    }

    pub fn parameter(&mut self, several: bool) -> Result<Vec<State>> {
        let vectors = self.cursor.parameter(self.kind, several)?;
        self.parameters.bind(&vectors);
        Ok(vectors)
    }

    pub fn attribute(&mut self) -> Result<Register> {
        self.cursor.expect(self.kind.name())?;
        let input = self.cursor.attribute(self.kind)?;
        self.attributes.insert(input);
        Ok(Register::Input(input))
    }

    pub fn result(&mut self) -> Result<Register> {
        let at = self.cursor;
        self.cursor.expect("result")?;
        match self.cursor.result(self.kind, self.options.draw_buffers)? {
            Output::Position if self.executable.position_invariant => {
                Err(at.error("a position-invariant program cannot write `result.position`"))
            }
            output => Ok(Register::Output(output)),
        }
    }

    pub fn symbol(&mut self) -> Result<Symbol> {
        let symbol = self.symbols.get(self.cursor.peek()).copied();
        let symbol = symbol.ok_or_else(|| self.cursor.unexpected("a declared name"))?;
        self.cursor.next();
        Ok(symbol)
    }

    fn new_name(&mut self) -> Result<&'a str> {
        let name = self.cursor.peek();
        let reserved = match name {
            "ALIAS" | "ATTRIB" | "END" | "OPTION" | "OUTPUT" | "PARAM" | "TEMP" => true,
            "program" | "result" | "state" => true,
            "ADDRESS" | "vertex" => self.kind == StageKind::Vertex,
            "fragment" | "texture" => self.kind == StageKind::Fragment,
            _ => Opcode::named(name, self.kind).is_some(),
        };
        let is_word =
            name.starts_with(|first: char| first.is_ascii_alphabetic() || "_$".contains(first));
        if reserved || !is_word || self.symbols.contains_key(name) {
            return Err(self.cursor.unexpected("a new name"));
        }
        Ok(self.cursor.next())
    }
}
