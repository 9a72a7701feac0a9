//! Runs a program's vertex shader on the CPU, for the commands that give its results back.
//!
//! A CAD program picks among thousands of small draws, and cannot wait for the device after each.
//! So the shader's naga IR is flattened into operations on scalars (`compile`), of which only those
//! stay that the wanted outputs depend on (`prune`). Each operation then runs on many vertices at
//! once, as a GPU's does, which spreads the cost of interpreting it (`run`).

mod compile;
mod math;
mod operations;
mod prune;
mod run;
mod value;

use self::{
    compile::Compiler,
    operations::{Op, Register},
    run::Machine,
};
use crate::{Input, Output, Stage, with_deep_stack};

/// An input or an output.
pub type Vector = [f32; 4];

/// How many vertices run together, in a draw of a few and in any other.
const FEW_LANES: usize = 4;
const MANY_LANES: usize = 32;

/// Where a register gets a value that is the same for all vertices.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Invariant {
    Bits(u32),
    UniformWord(u32),
}

/// Some outputs of a vertex shader, as code for the CPU.
pub struct CpuShader {
    code: Vec<Op>,
    register_count: usize,
    invariants: Vec<(Register, Invariant)>,
    /// Each has the first of its four registers.
    inputs: Vec<(Input, Register)>,
    outputs: Vec<(Output, Register)>,
}

/// The vertices that a shader runs on.
pub trait Vertices {
    /// Gives an input of the vertices from `first` on.
    fn read(&mut self, input: Input, first: usize, values: &mut [Vector]);

    /// Takes an output of the vertices from `first` on.
    fn write(&mut self, output: Output, first: usize, values: &[Vector]);
}

impl CpuShader {
    /// `None` if the shader samples textures or is huge. Then only the device can run it.
    pub fn new(stage: &Stage, wanted: &[Output]) -> Option<Self> {
        let compile = || {
            let mut module = naga::Module::default();
            let lowered = stage.lower(&mut module, &[]);
            let mut shader = Compiler::compile(&module, &lowered)?;
            shader.outputs.retain(|(output, _)| wanted.contains(output));
            shader.prune();
            Some(shader)
        };
        with_deep_stack(compile).ok().flatten()
    }

    /// `uniforms` is the stage's block. `registers` is only kept for its capacity.
    pub fn run(
        &self,
        uniforms: &[u32],
        count: usize,
        vertices: &mut impl Vertices,
        registers: &mut Vec<u32>,
    ) {
        if count <= 2 * FEW_LANES {
            self.run_in_lanes::<FEW_LANES>(uniforms, count, vertices, registers)
        } else {
            self.run_in_lanes::<MANY_LANES>(uniforms, count, vertices, registers)
        }
    }

    fn run_in_lanes<const LANES: usize>(
        &self,
        uniforms: &[u32],
        count: usize,
        vertices: &mut impl Vertices,
        words: &mut Vec<u32>,
    ) {
        words.resize(words.len().max(self.register_count * LANES), 0);
        let mut machine = Machine::<LANES>::new(words.as_chunks_mut().0, uniforms);
        for &(register, invariant) in &self.invariants {
            machine.set_invariant(register, invariant);
        }
        let mut values = [[0.0; 4]; LANES];
        for first in (0..count).step_by(LANES) {
            let lanes = LANES.min(count - first);
            for &(input, register) in &self.inputs {
                vertices.read(input, first, &mut values[..lanes]);
                machine.set_vectors(register, &values);
            }
            machine.run(&self.code, lanes);
            for &(output, register) in &self.outputs {
                machine.get_vectors(register, &mut values);
                vertices.write(output, first, &values[..lanes]);
            }
        }
    }
}
