//! Removes the operations that no wanted output depends on. Selection needs only the position, so
//! all of a shader's lighting goes.

use super::{
    CpuShader,
    operations::{Op, Register},
};

/// The bits for the ways in which an operation can matter.
const WRITES: u8 = 1;
const LEAVES_LOOP: u8 = 2;
const LEAVES_CALL: u8 = 4;

/// The registers whose values matter.
struct Needed {
    registers: Vec<bool>,
    has_grown: bool,
}

impl Needed {
    fn contains(&self, register: Register) -> bool {
        self.registers[register as usize]
    }

    fn add(&mut self, registers: impl IntoIterator<Item = Register>) {
        for register in registers {
            self.has_grown |= !std::mem::replace(&mut self.registers[register as usize], true);
        }
    }

    fn effects(&self, op: &Op) -> u8 {
        let inner = op.blocks().iter().flatten();
        let inner = inner.fold(0, |effects, op| effects | self.effects(op));
        let writes = |is_needed| if is_needed { WRITES } else { 0 };
        match *op {
            Op::Compute { result, .. }
            | Op::LoadUniform { result, .. }
            | Op::LoadElement { result, .. }
            | Op::Store {
                variable: result, ..
            } => writes(self.contains(result)),
            Op::StoreElement { ref variables, .. } => {
                writes(variables.clone().any(|it| self.contains(it)))
            }
            Op::If { .. } => inner,
            Op::Loop(_) => inner & !LEAVES_LOOP,
            Op::Call(_) => inner & WRITES,
            Op::Break | Op::Continue => LEAVES_LOOP,
            Op::Return => LEAVES_CALL,
        }
    }

    /// Adds what the operations that matter read.
    fn follow(&mut self, block: &[Op]) {
        for op in block.iter().rev() {
            if self.effects(op) == 0 {
                continue;
            }
            op.blocks()
                .iter()
                .rev()
                .for_each(|inner| self.follow(inner));
            match *op {
                Op::Compute { operands, .. } => self.add(operands),
                Op::Store { value, .. } => self.add([value]),
                Op::LoadUniform { offset, .. } => self.add([offset]),
                Op::LoadElement {
                    ref variables,
                    offset,
                    ..
                } => self.add(variables.clone().chain([offset])),
                Op::StoreElement { offset, value, .. } => self.add([offset, value]),
                Op::If { condition, .. } => self.add([condition]),
                Op::Loop(_) | Op::Call(_) | Op::Break | Op::Continue | Op::Return => {}
            }
        }
    }

    fn remove_others(&self, block: &mut Vec<Op>) {
        block.retain(|op| self.effects(op) != 0);
        for inner in block.iter_mut().flat_map(Op::blocks_mut) {
            self.remove_others(inner);
        }
    }
}

impl CpuShader {
    pub(super) fn prune(&mut self) {
        let mut needed = Needed {
            registers: vec![false; self.register_count],
            has_grown: false,
        };
        needed.add(self.outputs.iter().flat_map(|&(_, first)| first..first + 4));
        // A loop's first operation may read what its last has written.
        while std::mem::take(&mut needed.has_grown) {
            needed.follow(&self.code);
        }
        needed.remove_others(&mut self.code);
        self.invariants
            .retain(|&(register, _)| needed.contains(register));
        self.inputs
            .retain(|&(_, first)| (first..first + 4).any(|it| needed.contains(it)));
    }
}
