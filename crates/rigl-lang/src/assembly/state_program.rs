//! Runs NV_vertex_program's vertex state programs (its section 2.14.4).
//!
//! One runs once, and changes parameters that the program can ask for, so the CPU does it.

use std::array::from_fn;

use super::nv::{NV_PARAMETERS, NV_TEMPORARIES};
use super::{Instruction, Opcode, Register, Selector, Source};

type Vector = [f32; 4];

#[derive(Debug)]
pub struct StateProgram {
    pub(super) instructions: Vec<Instruction>,
}

impl StateProgram {
    pub fn written_parameters(&self) -> impl Iterator<Item = usize> {
        self.instructions
            .iter()
            .filter_map(|it| match it.written()? {
                Register::Parameter(index) => Some(index as usize),
                _ => None,
            })
    }

    /// `argument` is `v[0]`.
    pub fn run(&self, argument: Vector, parameters: &mut [Vector; NV_PARAMETERS]) {
        let mut temporaries = [[0.0; 4]; NV_TEMPORARIES];
        let mut address = 0i32;
        for instruction in &self.instructions {
            let read = |source: &Source| {
                let vector = match source.register {
                    Register::Temporary(index) => temporaries[index],
                    Register::Parameter(index) => parameters[index as usize],
                    Register::Relative { offset, .. } => {
                        usize::try_from(address.saturating_add(offset))
                            .ok()
                            .and_then(|index| parameters.get(index).copied())
                            .unwrap_or_default()
                    }
                    _ => argument,
                };
                swizzle(source, vector)
            };
            let operands = from_fn(|i| instruction.sources.get(i).map(read).unwrap_or_default());
            let Some(destination) = &instruction.destination else {
                address = operands[0][0].floor() as i32;
                continue;
            };
            let result = operate(instruction.opcode, operands);
            let register = match destination.register {
                Register::Temporary(index) => &mut temporaries[index],
                Register::Parameter(index) => &mut parameters[index as usize],
                _ => unreachable!("the parser lets only temporaries and parameters be written"),
            };
            for lane in destination.lanes.iter().map(|&lane| usize::from(lane)) {
                register[lane] = result[lane];
            }
        }
    }
}

fn swizzle(source: &Source, vector: Vector) -> Vector {
    from_fn(|i| {
        let value = match source.selectors[i] {
            Selector::Lane(lane) => vector[usize::from(lane)],
            Selector::Zero => 0.0,
            Selector::One => 1.0,
        };
        if source.negated[i] { -value } else { value }
    })
}

/// Zero times anything is zero (2.14.1.11).
fn multiply(a: f32, b: f32) -> f32 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

fn operate(opcode: Opcode, [a, b, c]: [Vector; 3]) -> Vector {
    let x = a[0];
    let products: Vector = from_fn(|i| multiply(a[i], b[i]));
    match opcode {
        Opcode::Mul => products,
        Opcode::Add => from_fn(|i| a[i] + b[i]),
        Opcode::Mad => from_fn(|i| products[i] + c[i]),
        Opcode::Rcp => [x.recip(); 4],
        Opcode::Rsq => [x.abs().sqrt().recip(); 4],
        Opcode::Dp3 => [products[..3].iter().sum(); 4],
        Opcode::Dp4 => [products.iter().sum(); 4],
        Opcode::Dst => [1.0, products[1], a[2], b[3]],
        Opcode::Min => from_fn(|i| a[i].min(b[i])),
        Opcode::Max => from_fn(|i| a[i].max(b[i])),
        // In this order -0 is less than 0, as the extension has it.
        Opcode::Slt => from_fn(|i| a[i].total_cmp(&b[i]).is_lt().into()),
        Opcode::Sge => from_fn(|i| a[i].total_cmp(&b[i]).is_ge().into()),
        Opcode::Exp => match x.exp2() {
            power @ (0.0 | f32::INFINITY) => [power, 0.0, power, 1.0],
            power => [x.floor().exp2(), x - x.floor(), power, 1.0],
        },
        Opcode::Log => match x.abs().log2() {
            logarithm if logarithm.is_infinite() => [logarithm, 1.0, logarithm, 1.0],
            logarithm => {
                let exponent = logarithm.floor();
                [exponent, x.abs() / exponent.exp2(), logarithm, 1.0]
            }
        },
        Opcode::Lit => {
            let specular = a[1].max(0.0).powf(a[3].clamp(-128.0, 128.0));
            [1.0, x.max(0.0), if x > 0.0 { specular } else { 0.0 }, 1.0]
        }
        _ => a,
    }
}
