//! The instructions of NV_vertex_program and NV_vertex_program1_1, in both kinds of program.

use std::{array, fmt};

use fastrand::Rng;
use glam::DVec4;
use rigl::gl::*;

use super::scene::{Fragment, Judge, Trial, floats, pick, saturate, vector};
use crate::harness::{Canvas, assert_color};

const PARAMETERS: usize = 96;
/// Table X.4: each opcode, its number of operands, and whether those are scalars. Version 1.1 adds
/// the last four.
#[rustfmt::skip]
const OPCODES: [(&str, usize, bool); 21] = [
    ("ARL", 1, true), ("MOV", 1, false), ("MUL", 2, false), ("ADD", 2, false), ("MAD", 3, false),
    ("RCP", 1, true), ("RSQ", 1, true), ("DP3", 2, false), ("DP4", 2, false), ("DST", 2, false),
    ("MIN", 2, false), ("MAX", 2, false), ("SLT", 2, false), ("SGE", 2, false), ("EXP", 1, true),
    ("LOG", 1, true), ("LIT", 1, false),
    ("DPH", 2, false), ("RCC", 1, true), ("SUB", 2, false), ("ABS", 1, false),
];
/// Reads the position through the matrix that the last four parameters track.
pub const TRANSFORM: &str = "DP4 o[HPOS].x, c[92], v[OPOS]; DP4 o[HPOS].y, c[93], v[OPOS];
    DP4 o[HPOS].z, c[94], v[OPOS]; DP4 o[HPOS].w, c[95], v[0];";
/// Relative addresses stay below the tracked parameters, but may be negative.
const FREE_PARAMETERS: usize = 92;

impl Canvas {
    pub fn load_program(&mut self, target: u32, name: u32, text: &str) {
        self.load_program_nv(target, name, text.len() as i32, text.as_bytes());
    }

    /// Makes this program 1, and the one in effect.
    pub fn use_nv_program(&mut self, text: &str) {
        self.load_program(VERTEX_PROGRAM_NV, 1, text);
        self.bind_program_nv(VERTEX_PROGRAM_NV, 1);
        self.track_matrix_nv(VERTEX_PROGRAM_NV, 92, MODELVIEW_PROJECTION_NV, IDENTITY_NV);
        self.enable(VERTEX_PROGRAM_NV);
    }

    pub fn parameter(&mut self, index: u32) -> [f32; 4] {
        let mut value = [f32::NAN; 4];
        self.get_program_parameterfv_nv(VERTEX_PROGRAM_NV, index, PROGRAM_PARAMETER_NV, &mut value);
        value
    }
}

#[derive(Clone, Copy)]
enum Register {
    Temporary(usize),
    Attribute(usize),
    Parameter(usize),
    Relative(i32),
}

struct Operand {
    register: Register,
    swizzle: Vec<usize>,
    is_negated: bool,
}

struct Instruction {
    opcode: &'static str,
    temporary: usize,
    mask: Vec<usize>,
    operands: Vec<Operand>,
}

fn letters(components: &[usize]) -> String {
    components
        .iter()
        .map(|&it| ['x', 'y', 'z', 'w'][it])
        .collect()
}

impl fmt::Display for Instruction {
    fn fmt(&self, text: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.opcode {
            "ARL" => write!(text, "ARL A0.x")?,
            opcode => write!(text, "{opcode} R{}.{}", self.temporary, letters(&self.mask))?,
        }
        for operand in &self.operands {
            let register = match operand.register {
                Register::Temporary(index) => format!("R{index}"),
                Register::Attribute(index) => format!("v[{index}]"),
                Register::Parameter(index) => format!("c[{index}]"),
                Register::Relative(offset) => format!("c[A0.x {offset:+}]"),
            };
            let sign = if operand.is_negated { "-" } else { "" };
            write!(text, ", {sign}{register}.{}", letters(&operand.swizzle))?;
        }
        writeln!(text, ";")
    }
}

/// Most instructions read what the one before wrote. The last writes `R0`.
fn random_instructions(
    rng: &mut Rng,
    opcodes: &[(&'static str, usize, bool)],
    attributes: &[usize],
) -> Vec<Instruction> {
    let (count, mut recent) = (rng.usize(2..7), None);
    let instruction = |position| {
        let (opcode, operands, is_scalar) =
            pick(rng, &opcodes[usize::from(position + 1 == count)..]);
        // An instruction reads at most one attribute and one parameter.
        let attribute = Register::Attribute(pick(rng, attributes));
        let parameter = match rng.u8(..3) {
            0 => Register::Relative(rng.i32(-4..60)),
            _ => Register::Parameter(rng.usize(..FREE_PARAMETERS)),
        };
        let operand = |index| Operand {
            register: match (recent, rng.u8(..8)) {
                (Some(recent), 0..6) if index == 0 => Register::Temporary(recent),
                (_, 0) => Register::Temporary(rng.usize(..12)),
                (_, 1..5) => attribute,
                _ => parameter,
            },
            swizzle: (0..if is_scalar || rng.u8(..6) == 0 { 1 } else { 4 })
                .map(|_| rng.usize(..4))
                .collect(),
            is_negated: rng.u8(..4) == 0,
        };
        let operands = (0..operands).map(operand).collect();
        let temporary = if position + 1 == count {
            0
        } else {
            rng.usize(..12)
        };
        let mask = if rng.u8(..4) == 0 {
            rng.usize(1..16)
        } else {
            15
        };
        if opcode != "ARL" {
            recent = Some(temporary);
        }
        Instruction {
            opcode,
            temporary,
            mask: (0..4).filter(|i| mask >> i & 1 != 0).collect(),
            operands,
        }
    };
    (0..count).map(instruction).collect()
}

/// Section 2.14.1.10, and sections 2.14.1.10.18 to 21 of version 1.1.
fn operate(opcode: &str, [t, u, v]: [DVec4; 3], judge: &Judge) -> DVec4 {
    let compare = |less: f64, not_less: f64| {
        array::from_fn(|i| {
            if judge.is_less(t[i], u[i]) {
                less
            } else {
                not_less
            }
        })
        .into()
    };
    let size = || 1.0 / judge.divide(1.0, t.x.abs());
    match opcode {
        "MOV" => t,
        "MUL" => t * u,
        "ADD" => t + u,
        "MAD" => t * u + v,
        "RCP" | "RCC" => DVec4::splat(judge.divide(1.0, t.x)),
        "RSQ" => DVec4::splat(1.0 / size().sqrt()),
        "DP3" => DVec4::splat(t.truncate().dot(u.truncate())),
        "DP4" => DVec4::splat(t.dot(u)),
        "DPH" => DVec4::splat(t.with_w(1.0).dot(u)),
        "DST" => DVec4::new(1.0, t.y * u.y, t.z, u.w),
        "MIN" => t.min(u),
        "MAX" => t.max(u),
        "SLT" => compare(1.0, 0.0),
        "SGE" => compare(0.0, 1.0),
        "EXP" => DVec4::new(judge.floor(t.x).exp2(), t.x - t.x.floor(), t.x.exp2(), 1.0),
        "LOG" => {
            let exponent = judge.floor(size().log2());
            DVec4::new(exponent, size() / exponent.exp2(), size().log2(), 1.0)
        }
        "LIT" => {
            let specular = match judge.is_less(0.0, t.x) {
                true if judge.is_less(0.0, t.y) => t.y.powf(t.w),
                true => 0f64.powf(1.0 / judge.divide(1.0, t.w)),
                false => 0.0,
            };
            DVec4::new(1.0, t.x.max(0.0), specular, 1.0)
        }
        "SUB" => t - u,
        "ABS" => t.abs(),
        _ => unreachable!(),
    }
}

/// Returns `R0`.
fn evaluate(
    instructions: &[Instruction],
    attribute: impl Fn(usize) -> DVec4,
    parameters: &[DVec4],
    judge: &Judge,
) -> DVec4 {
    let (mut temporaries, mut address) = ([DVec4::ZERO; 12], 0);
    for instruction in instructions {
        let read = |operand: &Operand| {
            let value = match operand.register {
                Register::Temporary(index) => temporaries[index],
                Register::Attribute(index) => attribute(index),
                Register::Parameter(index) => parameters[index],
                Register::Relative(offset) => match usize::try_from(offset.saturating_add(address))
                {
                    Ok(index) if index < PARAMETERS => {
                        judge.doubt_if(index >= FREE_PARAMETERS);
                        parameters[index]
                    }
                    _ => DVec4::ZERO,
                },
            };
            let value = DVec4::from_array(array::from_fn(|i| {
                value[operand.swizzle[i % operand.swizzle.len()]]
            }));
            if operand.is_negated { -value } else { value }
        };
        let operands = array::from_fn(|i| instruction.operands.get(i).map_or(DVec4::ZERO, read));
        if instruction.opcode == "ARL" {
            address = judge.floor(operands[0].x) as i32;
            continue;
        }
        let result = operate(instruction.opcode, operands, judge);
        judge.doubt_if(!result.is_finite() || result.abs().max_element() > 100.0);
        for &component in &instruction.mask {
            temporaries[instruction.temporary][component] = result[component];
        }
    }
    temporaries[0]
}

fn random_parameters(rng: &mut Rng, gl: &mut Canvas) -> Vec<DVec4> {
    let values: Vec<_> = (0..PARAMETERS).map(|_| vector(rng, -2.0, 2.0)).collect();
    let given: Vec<_> = values.iter().flat_map(|&it| floats(it)).collect();
    gl.program_parameters4fv_nv(VERTEX_PROGRAM_NV, 0, FREE_PARAMETERS as i32, &given[..]);
    values
}

fn listing(instructions: &[Instruction]) -> String {
    instructions.iter().map(Instruction::to_string).collect()
}

#[test]
fn vertex_programs_follow_their_text() {
    // Table X.2.
    let attribute = |fragment: &Fragment, index| match index {
        3 => fragment.primary,
        4 => fragment.secondary,
        5 => DVec4::new(fragment.fog_coord, 0.0, 0.0, 1.0),
        _ => fragment.coords[index - 8],
    };
    Trial::run(100, |trial| {
        let (version, opcodes) = pick(
            &mut trial.rng,
            &[("1.0", &OPCODES[..17]), ("1.1", &OPCODES[..])],
        );
        let instructions = random_instructions(
            &mut trial.rng,
            opcodes,
            &[3, 4, 5, 8, 9, 10, 11, 12, 13, 14, 15],
        );
        let (option, transform) = match version == "1.1" && !listing(&instructions).contains("[A0")
        {
            true => ("OPTION NV_position_invariant;", ""),
            false => ("", TRANSFORM),
        };
        let text = format!(
            "!!VP{version} {option} {} {transform} MAD o[COL0], R0, c[91].x, c[91].y; END",
            listing(&instructions)
        );
        let mut parameters = trial.set_up(|rng, gl| {
            gl.use_nv_program(&text);
            random_parameters(rng, gl)
        });
        parameters[91] = DVec4::new(0.25, 0.5, 0.0, 0.0);
        trial
            .gl
            .program_parameter4dv_nv(VERTEX_PROGRAM_NV, 91, &parameters[91].to_array());
        trial.compare(|fragment, judge| {
            let result = evaluate(
                &instructions,
                |index| attribute(fragment, index),
                &parameters,
                judge,
            );
            Some(saturate(result * 0.25 + 0.5).into())
        });
    });
}

#[test]
fn vertex_state_programs_follow_their_text() {
    let (mut gl, mut rng, mut compared) = (Canvas::new(), Rng::with_seed(1), 0);
    for _ in 0..400 {
        let instructions = random_instructions(&mut rng, &OPCODES[..17], &[0]);
        let text = format!("!!VSP1.0 {} MOV c[95], R0; END", listing(&instructions));
        gl.load_program(VERTEX_STATE_PROGRAM_NV, 1, &text);
        let (parameters, argument) = (
            random_parameters(&mut rng, &mut gl),
            vector(&mut rng, -2.0, 2.0),
        );
        gl.execute_program_nv(VERTEX_STATE_PROGRAM_NV, 1, &floats(argument));

        let judge = Judge::default();
        let expected = evaluate(&instructions, |_| argument, &parameters, &judge);
        if judge.is_sure() {
            let seen = DVec4::from(gl.parameter(95).map(f64::from));
            assert!(
                seen.abs_diff_eq(expected, 0.01),
                "saw {seen}, but expected {expected} of\n{text}"
            );
            compared += 1;
        }
    }
    assert!(compared > 150, "only {compared} results were beyond doubt");
}

#[test]
fn zero_times_an_infinity_is_zero_and_a_clamped_reciprocal_is_finite() {
    let mut gl = Canvas::new();
    gl.program_parameter4f_nv(VERTEX_PROGRAM_NV, 0, 0.0, 0.5, 2f32.powi(-66), 0.0);
    gl.use_nv_program(&format!(
        "!!VP1.1 {TRANSFORM} RSQ R0, c[0].x; MAD o[COL0].x, R0, c[0].x, c[0].y;
        DP3 R1, c[0].x, R0; ADD o[COL0].y, R1, c[0].y;
        RCC R2, c[0].x; MUL o[COL0].z, R2, c[0].z; END"
    ));
    gl.fill();
    // Alpha was never written.
    assert_color(gl.centre(), [0.5, 0.5, 0.25, 1.0]);
}
