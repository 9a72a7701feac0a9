//! ATI_fragment_shader.

use std::array;

use fastrand::Rng;
use glam::DVec4;
use rigl::gl::*;

use super::{
    scene::{Fragment, Judge, SumAndFog, Trial, UNITS, floats, pick, saturate, vector},
    texture::{TARGETS, Texture, UNSIGNED},
};
use crate::harness::{Canvas, assert_color};

const REGISTERS: usize = 6;
const DOTS: [u32; 3] = [DOT2_ADD_ATI, DOT3_ATI, DOT4_ATI];
const OTHERS: [u32; 8] = [
    MOV_ATI, ADD_ATI, MUL_ATI, SUB_ATI, MAD_ATI, LERP_ATI, CND_ATI, CND0_ATI,
];
/// Table 3.22. Halving comes up most, or few results would stay between 0 and 1.
const SCALES: [(u32, f64); 10] = [
    (NONE, 1.0),
    (NONE, 1.0),
    (NONE, 1.0),
    (GL_2X_BIT_ATI, 2.0),
    (GL_4X_BIT_ATI, 4.0),
    (GL_8X_BIT_ATI, 8.0),
    (HALF_BIT_ATI, 0.5),
    (HALF_BIT_ATI, 0.5),
    (QUARTER_BIT_ATI, 0.25),
    (EIGHTH_BIT_ATI, 0.125),
];

struct Route {
    samples: bool,
    source: u32,
    swizzle: u32,
}

struct Instruction {
    operation: u32,
    register: u32,
    /// An alpha instruction has none.
    mask: Option<u32>,
    scale: (u32, f64),
    saturates: bool,
    /// The source, the replication and the modifier of each.
    arguments: Vec<[u32; 3]>,
}

struct Pass {
    routes: [Route; REGISTERS],
    pairs: Vec<Vec<Instruction>>,
}

struct Inputs<'a> {
    registers: [DVec4; REGISTERS],
    constants: &'a [DVec4],
    fragment: &'a Fragment,
}

impl Instruction {
    /// `recent` is the register that was written last.
    fn random(
        rng: &mut Rng,
        operation: u32,
        mask: Option<u32>,
        recent: u32,
        is_last_pass: bool,
    ) -> Self {
        let count = match operation {
            MOV_ATI => 1,
            ADD_ATI | MUL_ATI | SUB_ATI | DOT3_ATI | DOT4_ATI => 2,
            _ => 3,
        };
        let argument = |position| {
            let source = match rng.u8(..12) {
                0..4 => recent,
                4 | 5 if position < 2 => CON_0_ATI + rng.u32(..8),
                6 => pick(rng, &[ZERO, ONE]),
                7 | 8 if is_last_pass => pick(rng, &[PRIMARY_COLOR, SECONDARY_INTERPOLATOR_ATI]),
                _ => REG_0_ATI + rng.u32(..REGISTERS as u32),
            };
            let replication = match source {
                SECONDARY_INTERPOLATOR_ATI if mask.is_some() && operation != DOT4_ATI => {
                    pick(rng, &[NONE, GREEN])
                }
                SECONDARY_INTERPOLATOR_ATI => pick(rng, &[RED, GREEN, BLUE]),
                _ => pick(rng, &[NONE, NONE, NONE, NONE, RED, GREEN, BLUE, ALPHA]),
            };
            let bits = [COMP_BIT_ATI, BIAS_BIT_ATI, GL_2X_BIT_ATI, NEGATE_BIT_ATI];
            [
                source,
                replication,
                bits.iter().filter(|_| rng.u8(..6) == 0).sum(),
            ]
        };
        let arguments = (0..count).map(argument).collect();
        Self {
            operation,
            register: REG_0_ATI + pick(rng, &[0, 0, 0, 1, 2, 3, 4, 5]),
            mask,
            scale: pick(rng, &SCALES),
            saturates: rng.u8(..3) == 0,
            arguments,
        }
    }

    fn send(&self, gl: &mut Canvas) {
        let (operation, to) = (self.operation, self.register);
        let modifier = self.scale.0 | if self.saturates { SATURATE_BIT_ATI } else { 0 };
        match (self.mask, self.arguments.as_flattened()) {
            (Some(mask), &[a, b, c]) => {
                gl.color_fragment_op1_ati(operation, to, mask, modifier, a, b, c)
            }
            (Some(mask), &[a, b, c, d, e, f]) => {
                gl.color_fragment_op2_ati(operation, to, mask, modifier, a, b, c, d, e, f)
            }
            (Some(mask), &[a, b, c, d, e, f, g, h, i]) => {
                gl.color_fragment_op3_ati(operation, to, mask, modifier, a, b, c, d, e, f, g, h, i)
            }
            (None, &[a, b, c]) => gl.alpha_fragment_op1_ati(operation, to, modifier, a, b, c),
            (None, &[a, b, c, d, e, f]) => {
                gl.alpha_fragment_op2_ati(operation, to, modifier, a, b, c, d, e, f)
            }
            (None, &[a, b, c, d, e, f, g, h, i]) => {
                gl.alpha_fragment_op3_ati(operation, to, modifier, a, b, c, d, e, f, g, h, i)
            }
            _ => unreachable!(),
        }
    }

    /// Table 3.21, for one component.
    fn evaluate(&self, inputs: &Inputs<'_>, component: usize, judge: &Judge) -> f64 {
        let vectors: Vec<_> = self
            .arguments
            .iter()
            .map(|&it| inputs.argument(it))
            .collect();
        let [a, b, c] = array::from_fn(|i| vectors.get(i).map_or(0.0, |it| it[component]));
        let dot = |count| {
            (0..count)
                .map(|i| vectors[0][i] * vectors[1][i])
                .sum::<f64>()
        };
        match self.operation {
            MOV_ATI => a,
            ADD_ATI => a + b,
            SUB_ATI => a - b,
            MUL_ATI => a * b,
            MAD_ATI => a * b + c,
            LERP_ATI if (0.0..=1.0).contains(&a) => a * b + (1.0 - a) * c,
            CND_ATI if !c.is_nan() => {
                if judge.is_less(0.5, c) {
                    a
                } else {
                    b
                }
            }
            CND0_ATI if !c.is_nan() => {
                if judge.is_less(c, 0.0) {
                    b
                } else {
                    a
                }
            }
            DOT2_ADD_ATI => dot(2) + vectors[2].z,
            DOT3_ATI => dot(3),
            DOT4_ATI => dot(4),
            _ => f64::NAN,
        }
    }
}

impl Inputs<'_> {
    /// Tables 3.23 and 3.24.
    fn argument(&self, [source, replication, modifier]: [u32; 3]) -> DVec4 {
        let mut value = match source {
            ZERO => DVec4::ZERO,
            ONE => DVec4::ONE,
            PRIMARY_COLOR => self.fragment.primary,
            SECONDARY_INTERPOLATOR_ATI => self.fragment.secondary,
            CON_0_ATI.. => self.constants[(source - CON_0_ATI) as usize],
            _ => self.registers[(source - REG_0_ATI) as usize],
        };
        if let Some(index) = [RED, GREEN, BLUE, ALPHA]
            .iter()
            .position(|&it| it == replication)
        {
            value = DVec4::splat(value[index]);
        }
        let has = |bit| modifier & bit != 0;
        value = if has(COMP_BIT_ATI) {
            1.0 - value
        } else {
            value
        };
        value = if has(BIAS_BIT_ATI) {
            value - 0.5
        } else {
            value
        };
        value = if has(GL_2X_BIT_ATI) {
            2.0 * value
        } else {
            value
        };
        if has(NEGATE_BIT_ATI) { -value } else { value }
    }
}

impl Pass {
    /// Even units are read with r, and odd ones with q.
    fn random(rng: &mut Rng, textures: &[Texture], is_first: bool, is_last: bool) -> Self {
        let routes = array::from_fn(|register| {
            let (samples, unit) = (rng.u8(..4) != 0, rng.u32(..UNITS as u32));
            let (source, swizzles) = match unit % 2 {
                _ if !is_first && rng.u8(..3) != 0 => {
                    (REG_0_ATI + unit % 3, [SWIZZLE_STR_ATI, SWIZZLE_STR_DR_ATI])
                }
                0 => (TEXTURE0 + unit, [SWIZZLE_STR_ATI, SWIZZLE_STR_DR_ATI]),
                _ => (TEXTURE0 + unit, [SWIZZLE_STQ_ATI, SWIZZLE_STQ_DQ_ATI]),
            };
            let may_project =
                !samples || !matches!(textures[register].target, TEXTURE_3D | TEXTURE_CUBE_MAP);
            Route {
                samples,
                source,
                swizzle: swizzles[usize::from(may_project && rng.u8(..3) == 0)],
            }
        });
        let (mut pairs, mut recent) = (Vec::<Vec<Instruction>>::new(), REG_0_ATI);
        for _ in 0..pick(rng, &[1, 2, 3, 4, 8]) {
            let operation = pick(rng, &[&OTHERS[..], &DOTS].concat());
            let mask = if rng.bool() { NONE } else { rng.u32(1..8) };
            let mut pair = vec![Instruction::random(
                rng,
                operation,
                Some(mask),
                recent,
                is_last,
            )];
            let repeats = operation == DOT4_ATI || (DOTS.contains(&operation) && rng.bool());
            let operation = if repeats {
                operation
            } else {
                pick(rng, &OTHERS)
            };
            pair.push(Instruction::random(rng, operation, None, recent, is_last));
            // A lone alpha instruction would join a lone colour instruction before it.
            let may_be_alone = !repeats
                && pairs
                    .last()
                    .is_none_or(|it| it[it.len() - 1].mask.is_none());
            match rng.u8(..6) {
                0 => drop(pair.pop()),
                1 if may_be_alone => drop(pair.remove(0)),
                _ => {}
            }
            recent = pair[0].register;
            pairs.push(pair);
        }
        Self { routes, pairs }
    }

    fn send(&self, gl: &mut Canvas) {
        for (register, route) in (REG_0_ATI..).zip(&self.routes) {
            match route.samples {
                true => gl.sample_map_ati(register, route.source, route.swizzle),
                false => gl.pass_tex_coord_ati(register, route.source, route.swizzle),
            }
        }
        self.pairs.iter().flatten().for_each(|it| it.send(gl));
    }

    fn evaluate(&self, inputs: &mut Inputs<'_>, textures: &[Texture], judge: &Judge) {
        inputs.registers = array::from_fn(|register| {
            let Route {
                samples,
                source,
                swizzle,
            } = self.routes[register];
            let given = match source {
                REG_0_ATI.. => inputs.registers[(source - REG_0_ATI) as usize],
                _ => inputs.fragment.coords[(source - TEXTURE0) as usize],
            };
            // Table 3.20. A doubt concerns only this register, so it makes that undefined.
            let own = Judge::default();
            let third = if matches!(swizzle, SWIZZLE_STR_ATI | SWIZZLE_STR_DR_ATI) {
                given.z
            } else {
                given.w
            };
            let coord = match swizzle {
                SWIZZLE_STR_ATI | SWIZZLE_STQ_ATI => given.truncate().with_z(third),
                _ => given.truncate().with_z(1.0) * own.divide(1.0, third),
            };
            let value = if samples {
                textures[register].lookup(coord, &own)
            } else {
                coord.extend(f64::NAN)
            };
            if own.is_sure() { value } else { DVec4::NAN }
        });
        for pair in &self.pairs {
            let mut registers = inputs.registers;
            for instruction in pair {
                let written = match instruction.mask {
                    None => 0b1000,
                    Some(NONE) => 0b111,
                    Some(mask) => mask,
                };
                let computing = if DOTS.contains(&instruction.operation) {
                    &pair[0]
                } else {
                    instruction
                };
                for component in (0..4).filter(|i| written >> i & 1 != 0) {
                    let value = computing.evaluate(inputs, component, judge) * instruction.scale.1;
                    registers[(instruction.register - REG_0_ATI) as usize][component] = match value
                    {
                        _ if instruction.saturates => value.clamp(0.0, 1.0),
                        -8.0..=8.0 => value,
                        _ => f64::NAN,
                    };
                }
            }
            inputs.registers = registers;
        }
    }
}

#[test]
fn ati_shaders_follow_their_text() {
    Trial::run(80, |trial| {
        let Trial { rng, gl, .. } = trial;
        let texture = |unit| {
            let (target, format) = (pick(rng, &TARGETS), pick(rng, &UNSIGNED));
            let texture = Texture::random(rng, target, format);
            texture.upload(gl, unit);
            gl.enable(target);
            texture
        };
        let textures: Vec<_> = (0..REGISTERS).map(texture).collect();
        let count = rng.usize(1..=2);
        let passes: Vec<_> = (0..count)
            .map(|i| Pass::random(rng, &textures, i == 0, i + 1 == count))
            .collect();

        let name = gl.gen_fragment_shaders_ati(1);
        gl.bind_fragment_shader_ati(name);
        gl.begin_fragment_shader_ati();
        passes.iter().for_each(|pass| pass.send(gl));
        let own: [_; 8] = array::from_fn(|_| rng.bool().then(|| vector(rng, 0.0, 1.0)));
        for (constant, value) in (CON_0_ATI..).zip(own) {
            value.inspect(|&it| gl.set_fragment_shader_constant_ati(constant, &floats(it)));
        }
        gl.end_fragment_shader_ati();
        gl.bind_fragment_shader_ati(0);

        let (constants, after) = trial.set_up(|rng, gl| {
            gl.bind_fragment_shader_ati(name);
            gl.enable(FRAGMENT_SHADER_ATI);
            let constants = (CON_0_ATI..).zip(own).map(|(constant, own)| {
                let global = vector(rng, 0.0, 1.0);
                gl.set_fragment_shader_constant_ati(constant, &floats(global));
                own.unwrap_or(global)
            });
            (Vec::from_iter(constants), SumAndFog::random(rng, gl))
        });
        trial.compare(|fragment, judge| {
            let mut inputs = Inputs {
                registers: [DVec4::NAN; REGISTERS],
                constants: &constants,
                fragment,
            };
            passes
                .iter()
                .for_each(|pass| pass.evaluate(&mut inputs, &textures, judge));
            Some(after.apply(fragment, saturate(inputs.registers[0])).into())
        });
    });
}

#[test]
fn the_conditions_fall_on_the_stated_side_of_their_bounds() {
    let mut gl = Canvas::new();
    gl.enable(FRAGMENT_SHADER_ATI);
    gl.begin_fragment_shader_ati();
    // Green is whether 0.5 > 0.5, and alpha whether 0 >= 0.
    gl.color_fragment_op3_ati(
        CND_ATI,
        REG_0_ATI,
        NONE,
        NONE,
        ONE,
        NONE,
        NONE,
        ZERO,
        NONE,
        NONE,
        ONE,
        NONE,
        BIAS_BIT_ATI,
    );
    gl.alpha_fragment_op3_ati(
        CND0_ATI, REG_0_ATI, NONE, ONE, NONE, NONE, ZERO, NONE, NONE, ZERO, NONE, NONE,
    );
    gl.end_fragment_shader_ati();
    gl.fill();
    assert_color(gl.centre(), [0.0, 0.0, 0.0, 1.0]);
}
