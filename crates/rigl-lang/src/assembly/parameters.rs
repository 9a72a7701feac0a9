//! Gives a program's parameters their rows in the uniform block (ARB_vertex_program, 2.14.3.2).

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Instruction, Register};
use crate::state::{State, StateBinding};

/// While a program is read, a [`Register::Parameter`] holds an index into `singles`.
#[derive(Default)]
pub(super) struct Parameters {
    /// The arrays that are addressed relatively come first, each in one piece.
    rows: Vec<State>,
    row_of: FxHashMap<State, u32>,
    /// The first row of each such array, by the array's number.
    arrays: FxHashMap<usize, u32>,
    singles: Vec<State>,
    /// Every vector that the program names, used or not.
    bound: FxHashSet<State>,
}

impl Parameters {
    pub fn bind(&mut self, vectors: &[State]) {
        self.bound.extend(vectors);
    }

    /// What counts against `MAX_PROGRAM_PARAMETERS_ARB`.
    pub fn count(&self) -> u32 {
        (self.rows.len() + self.bound.len() - self.row_of.len()) as u32
    }

    pub fn single(&mut self, vector: State) -> Register {
        self.bound.insert(vector);
        if let State::Literal(bits) = vector {
            return Register::Literal(bits.map(f32::from_bits));
        }
        self.singles.push(vector);
        Register::Parameter(self.singles.len() as u32 - 1)
    }

    /// The first row of an array, or `None` if it repeats state that such an array has bound.
    pub fn array(&mut self, number: usize, vectors: &[State]) -> Option<u32> {
        if let Some(&first) = self.arrays.get(&number) {
            return Some(first);
        }
        let first = self.rows.len() as u32;
        for &vector in vectors {
            let repeated = self.row_of.insert(vector, self.rows.len() as u32).is_some();
            if repeated && !matches!(vector, State::Literal(_)) {
                return None;
            }
            self.rows.push(vector);
        }
        self.arrays.insert(number, first);
        Some(first)
    }

    /// Places the single parameters, sharing the arrays' rows where it can.
    pub fn finish(mut self, instructions: &mut [Instruction]) -> Vec<StateBinding> {
        for source in instructions
            .iter_mut()
            .flat_map(|instruction| &mut instruction.sources)
        {
            if let Register::Parameter(index) = &mut source.register {
                let vector = self.singles[*index as usize];
                *index = *self.row_of.entry(vector).or_insert_with(|| {
                    self.rows.push(vector);
                    self.rows.len() as u32 - 1
                });
            }
        }
        let binding = |(row, state)| StateBinding {
            state,
            components: 0..4,
            offset: 4 * row,
        };
        self.rows.into_iter().enumerate().map(binding).collect()
    }
}
