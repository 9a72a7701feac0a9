//! Runs operations on several vertices at once. Each vertex has a *lane* of every register.

use std::{array, mem, ops::Range};

use super::{
    Invariant, Vector,
    operations::{Function, Op, Register},
};

/// The rounds of all its loops after which a vertex leaves them, so that no shader hangs.
const MAX_ROUNDS: u32 = 1 << 16;

/// A bit for each lane.
type Lanes = u32;

/// The lanes that have left the body of a loop.
#[derive(Default)]
struct Jumps {
    by_break: Lanes,
    by_continue: Lanes,
}

pub struct Machine<'a, const LANES: usize> {
    registers: &'a mut [[u32; LANES]],
    uniforms: &'a [u32],
    /// The lanes that have a vertex.
    filled: Lanes,
    rounds_left: u32,
}

fn truth(holds: bool) -> u32 {
    if holds { !0 } else { 0 }
}

impl<'a, const LANES: usize> Machine<'a, LANES> {
    pub fn new(registers: &'a mut [[u32; LANES]], uniforms: &'a [u32]) -> Self {
        Self {
            registers,
            uniforms,
            filled: 0,
            rounds_left: 0,
        }
    }

    fn uniform(&self, word: u32) -> u32 {
        self.uniforms.get(word as usize).copied().unwrap_or(0)
    }

    pub fn set_invariant(&mut self, register: Register, value: Invariant) {
        let bits = match value {
            Invariant::Bits(bits) => bits,
            Invariant::UniformWord(word) => self.uniform(word),
        };
        self.registers[register as usize] = [bits; LANES];
    }

    /// Sets the four registers from `first` on.
    pub fn set_vectors(&mut self, first: Register, vectors: &[Vector; LANES]) {
        for (component, register) in self.registers[first as usize..][..4].iter_mut().enumerate() {
            *register = array::from_fn(|lane| vectors[lane][component].to_bits());
        }
    }

    pub fn get_vectors(&self, first: Register, vectors: &mut [Vector; LANES]) {
        let registers = &self.registers[first as usize..][..4];
        for (lane, vector) in vectors.iter_mut().enumerate() {
            *vector = array::from_fn(|it| f32::from_bits(registers[it][lane]));
        }
    }

    /// Runs a shader in the first `count` lanes, of which there is at least one.
    pub fn run(&mut self, code: &[Op], count: usize) {
        self.filled = Lanes::MAX >> (Lanes::BITS as usize - count);
        self.rounds_left = MAX_ROUNDS;
        self.run_block(code, self.filled, &mut Jumps::default());
    }

    /// Returns the lanes that reach the block's end.
    fn run_block(&mut self, block: &[Op], mut active: Lanes, jumps: &mut Jumps) -> Lanes {
        for op in block {
            if active == 0 {
                break;
            }
            let lanes = || (0..LANES).filter(move |lane| active >> lane & 1 != 0);
            match *op {
                Op::Compute {
                    result,
                    function,
                    operands,
                } => self.compute(result, function, operands),
                Op::Store { variable, value } if active == self.filled => {
                    self.registers[variable as usize] = self.registers[value as usize];
                }
                Op::Store { variable, value } => {
                    for lane in lanes() {
                        self.registers[variable as usize][lane] =
                            self.registers[value as usize][lane];
                    }
                }
                Op::LoadUniform {
                    result,
                    first,
                    offset,
                } => {
                    let offsets = self.registers[offset as usize];
                    self.registers[result as usize] =
                        offsets.map(|it| self.uniform(first.wrapping_add(it)));
                }
                Op::LoadElement {
                    result,
                    ref variables,
                    offset,
                } => {
                    for lane in lanes() {
                        let element = self.element(variables, offset, lane);
                        self.registers[result as usize][lane] = self.registers[element][lane];
                    }
                }
                Op::StoreElement {
                    ref variables,
                    offset,
                    value,
                } => {
                    for lane in lanes() {
                        let element = self.element(variables, offset, lane);
                        self.registers[element][lane] = self.registers[value as usize][lane];
                    }
                }
                Op::If {
                    condition,
                    branches: [ref accept, ref reject],
                } => {
                    let booleans = self.registers[condition as usize].iter();
                    let holds = booleans.rfold(0, |lanes, boolean| lanes << 1 | boolean & 1);
                    active = self.run_block(accept, active & holds, jumps)
                        | self.run_block(reject, active & !holds, jumps);
                }
                Op::Loop([ref body, ref continuing]) => {
                    active = self.run_loop(body, continuing, active)
                }
                // All lanes come back, whether they have returned or reached the end.
                Op::Call(ref body) => _ = self.run_block(body, active, jumps),
                Op::Break => jumps.by_break |= mem::take(&mut active),
                Op::Continue => jumps.by_continue |= mem::take(&mut active),
                Op::Return => active = 0,
            }
        }
        active
    }

    fn run_loop(&mut self, body: &[Op], continuing: &[Op], mut active: Lanes) -> Lanes {
        let mut jumps = Jumps::default();
        while active != 0 && self.rounds_left > 0 {
            self.rounds_left -= 1;
            active = self.run_block(body, active, &mut jumps) | mem::take(&mut jumps.by_continue);
            active = self.run_block(continuing, active, &mut jumps);
        }
        active | jumps.by_break
    }

    fn element(&self, variables: &Range<Register>, offset: Register, lane: usize) -> usize {
        let offset = self.registers[offset as usize][lane];
        variables
            .start
            .saturating_add(offset)
            .min(variables.end - 1) as usize
    }

    #[inline(always)]
    fn compute(&mut self, result: Register, function: Function, operands: [Register; 3]) {
        let [a, b, c] = operands.map(|it| &self.registers[it as usize]);
        macro_rules! bits {
            (|$a:pat_param, $b:pat_param, $c:pat_param| $value:expr) => {{
                let mut values = [0; LANES];
                for lane in 0..LANES {
                    let ($a, $b, $c) = (a[lane], b[lane], c[lane]);
                    values[lane] = $value;
                }
                self.registers[result as usize] = values;
            }};
        }
        macro_rules! floats {
            (|$a:pat_param, $b:pat_param, $c:pat_param| $value:expr) => {
                bits!(|a, b, c| {
                    let [$a, $b, $c] = [f32::from_bits(a), f32::from_bits(b), f32::from_bits(c)];
                    $value
                })
            };
        }
        match function {
            Function::Copy => bits!(|x, _, _| x),
            Function::Select => bits!(|holds, x, y| x & holds | y & !holds),
            Function::Add => floats!(|x, y, _| (x + y).to_bits()),
            Function::Subtract => floats!(|x, y, _| (x - y).to_bits()),
            Function::Multiply => floats!(|x, y, _| (x * y).to_bits()),
            Function::Divide => floats!(|x, y, _| (x / y).to_bits()),
            Function::MultiplyAdd => floats!(|x, y, z| (x * y + z).to_bits()),
            Function::Min => floats!(|x, y, _| x.min(y).to_bits()),
            Function::Max => floats!(|x, y, _| x.max(y).to_bits()),
            Function::Sqrt => floats!(|x, _, _| x.sqrt().to_bits()),
            Function::Less => floats!(|x, y, _| truth(x < y)),
            Function::LessEqual => floats!(|x, y, _| truth(x <= y)),
            Function::Equal => floats!(|x, y, _| truth(x == y)),
            Function::OfFloat(function) => floats!(|x, _, _| function(x).to_bits()),
            Function::OfFloats(function) => floats!(|x, y, _| function(x, y).to_bits()),
            Function::OfIntegers(function) => bits!(|x, y, _| function(x as i32, y as i32) as u32),
            Function::And => bits!(|x, y, _| x & y),
            Function::Or => bits!(|x, y, _| x | y),
            Function::Xor => bits!(|x, y, _| x ^ y),
            Function::FloatToInteger => floats!(|x, _, _| x as i32 as u32),
            Function::IntegerToFloat => bits!(|x, _, _| (x as i32 as f32).to_bits()),
        }
    }
}
