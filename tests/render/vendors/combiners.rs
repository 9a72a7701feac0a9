//! NV_register_combiners and NV_register_combiners2.

use std::{array, collections::BTreeMap};

use fastrand::Rng;
use glam::DVec4;
use rigl::gl::*;

use super::{
    scene::{Fragment, Judge, SumAndFog, Trial, UNITS, floats, pick, saturate, vector},
    texture::{Format, TARGETS, Texture, UNSIGNED},
};
use crate::harness::Canvas;

const PORTIONS: [u32; 2] = [RGB, ALPHA];
const CONSTANTS: [u32; 2] = [CONSTANT_COLOR0_NV, CONSTANT_COLOR1_NV];

/// The register, the mapping and the component usage.
type Input = [u32; 3];
type Registers = BTreeMap<u32, DVec4>;

struct Portion {
    inputs: [Input; 4],
    outputs: [u32; 3],
    scale: u32,
    bias: u32,
    dots: [bool; 2],
    mux: bool,
}

struct Combiners {
    /// Each with the constant colours that it reads.
    stages: Vec<([Portion; 2], [DVec4; 2])>,
    last: [Input; 7],
    colors: [DVec4; 2],
    clamps: bool,
}

/// The registers whose RGB, and whose alpha, has a value. The most recently written come last.
struct Defined([Vec<u32>; 2]);

impl Defined {
    fn input(&self, rng: &mut Rng, portion: u32, mappings: &[u32]) -> Input {
        let usage = match portion {
            RGB => pick(rng, &[RGB, RGB, RGB, ALPHA]),
            _ => pick(rng, &[ALPHA, ALPHA, BLUE]),
        };
        let registers = &self.0[usize::from(usage == ALPHA)];
        let first = if rng.bool() { 0 } else { registers.len() - 3 };
        [pick(rng, &registers[first..]), pick(rng, mappings), usage]
    }
}

impl Portion {
    fn random(rng: &mut Rng, portion: u32, defined: &Defined) -> Self {
        let mappings = Vec::from_iter(UNSIGNED_IDENTITY_NV..=SIGNED_NEGATE_NV);
        let texture = TEXTURE0 + rng.u32(..UNITS as u32);
        let mut outputs = [
            PRIMARY_COLOR_NV,
            SECONDARY_COLOR_NV,
            SPARE0_NV,
            SPARE1_NV,
            texture,
            DISCARD_NV,
            DISCARD_NV,
        ];
        rng.shuffle(&mut outputs);
        let scale = pick(
            rng,
            &[
                NONE,
                NONE,
                SCALE_BY_TWO_NV,
                SCALE_BY_FOUR_NV,
                SCALE_BY_ONE_HALF_NV,
            ],
        );
        let has_bias = matches!(scale, NONE | SCALE_BY_TWO_NV) && rng.u8(..4) == 0;
        Self {
            inputs: array::from_fn(|_| defined.input(rng, portion, &mappings)),
            outputs: array::from_fn(|i| outputs[i]),
            scale,
            bias: if has_bias {
                BIAS_BY_NEGATIVE_ONE_HALF_NV
            } else {
                NONE
            },
            dots: array::from_fn(|_| portion == RGB && rng.u8(..3) == 0),
            mux: rng.u8(..4) == 0,
        }
    }

    fn send(&self, gl: &mut Canvas, stage: u32, portion: u32) {
        for (variable, [input, mapping, usage]) in (VARIABLE_A_NV..).zip(self.inputs) {
            gl.combiner_input_nv(stage, portion, variable, input, mapping, usage);
        }
        let ([ab, cd, sum], [ab_dot, cd_dot]) = (self.outputs, self.dots.map(u8::from));
        gl.combiner_output_nv(
            stage,
            portion,
            ab,
            cd,
            sum,
            self.scale,
            self.bias,
            ab_dot,
            cd_dot,
            self.mux.into(),
        );
    }

    /// Section 3.8.12.2.
    fn evaluate(&self, registers: &Registers, judge: &Judge) -> [DVec4; 3] {
        let [a, b, c, d] = self.inputs.map(|input| variable(registers, input));
        let product = |x: DVec4, y: DVec4, is_dot| match is_dot {
            true => DVec4::splat(x.x * y.x + x.y * y.y + x.z * y.z),
            false => x * y,
        };
        let third = match self.mux {
            true if judge.is_less(registers[&SPARE0_NV].w, 0.5) => a * b,
            true => c * d,
            false => a * b + c * d,
        };
        let bias = if self.bias == NONE { 0.0 } else { -0.5 };
        let scale = match self.scale {
            SCALE_BY_TWO_NV => 2.0,
            SCALE_BY_FOUR_NV => 4.0,
            SCALE_BY_ONE_HALF_NV => 0.5,
            _ => 1.0,
        };
        [
            product(a, b, self.dots[0]),
            product(c, d, self.dots[1]),
            third,
        ]
        .map(|result| result.map(|it| ((it + bias) * scale).clamp(-1.0, 1.0)))
    }
}

/// Table NV_register_combiners.4.
fn variable(registers: &Registers, [register, mapping, usage]: Input) -> DVec4 {
    let value = match (registers[&register], usage) {
        (value, ALPHA) => DVec4::splat(value.w),
        (value, BLUE) => DVec4::splat(value.z),
        (value, _) => value,
    };
    value.map(|e| match mapping {
        UNSIGNED_IDENTITY_NV => e.max(0.0),
        UNSIGNED_INVERT_NV => 1.0 - e.clamp(0.0, 1.0),
        EXPAND_NORMAL_NV => 2.0 * e.max(0.0) - 1.0,
        EXPAND_NEGATE_NV => -2.0 * e.max(0.0) + 1.0,
        HALF_BIAS_NORMAL_NV => e.max(0.0) - 0.5,
        HALF_BIAS_NEGATE_NV => -e.max(0.0) + 0.5,
        SIGNED_IDENTITY_NV => e,
        _ => -e,
    })
}

impl Combiners {
    /// It reads nothing that is undefined. Unit 0 is among the enabled `units`.
    fn random(rng: &mut Rng, gl: &mut Canvas, units: &[usize]) -> Self {
        let mut initial = vec![
            ZERO,
            CONSTANT_COLOR0_NV,
            CONSTANT_COLOR1_NV,
            PRIMARY_COLOR_NV,
            SECONDARY_COLOR_NV,
        ];
        initial.extend(units.iter().map(|&unit| TEXTURE0 + unit as u32));
        let mut defined = Defined([FOG, SPARE0_NV].map(|it| [&[it], &initial[..]].concat()));
        let (per_stage, clamps) = (rng.bool(), rng.bool());
        let colors = CONSTANTS.map(|name| {
            let color = vector(rng, -0.1, 1.1);
            gl.combiner_parameterfv_nv(name, &floats(color));
            saturate(color)
        });

        let mut stages = Vec::new();
        for stage in (COMBINER0_NV..).take(pick(rng, &[1, 2, 2, 3, 4, 8])) {
            let portions = PORTIONS.map(|portion| Portion::random(rng, portion, &defined));
            for (index, portion) in portions.iter().enumerate() {
                portion.send(gl, stage, PORTIONS[index]);
                defined.0[index].extend(portion.outputs.iter().filter(|&&it| it != DISCARD_NV));
            }
            let own = CONSTANTS.map(|name| {
                let color = vector(rng, -0.1, 1.1);
                gl.combiner_stage_parameterfv_nv(stage, name, &floats(color));
                saturate(color)
            });
            stages.push((portions, if per_stage { own } else { colors }));
        }

        defined.0[1].insert(0, FOG);
        let has_spare0 = defined.0[0].contains(&SPARE0_NV);
        let last = array::from_fn(|index| {
            let portion = if index == 6 { ALPHA } else { RGB };
            let mut input =
                defined.input(rng, portion, &[UNSIGNED_IDENTITY_NV, UNSIGNED_INVERT_NV]);
            match (index, rng.u8(..5)) {
                (0..4, 0 | 1) if index == 3 || rng.bool() => input = [E_TIMES_F_NV, input[1], RGB],
                (1..4, 2) if has_spare0 => input = [SPARE0_PLUS_SECONDARY_COLOR_NV, input[1], RGB],
                // A large D would leave nothing but white.
                (3, 3) => input = [ZERO, UNSIGNED_IDENTITY_NV, RGB],
                _ => {}
            }
            gl.final_combiner_input_nv(VARIABLE_A_NV + index as u32, input[0], input[1], input[2]);
            input
        });
        gl.combiner_parameteri_nv(NUM_GENERAL_COMBINERS_NV, stages.len() as i32);
        gl.combiner_parameteri_nv(COLOR_SUM_CLAMP_NV, clamps.into());
        gl.enable(REGISTER_COMBINERS_NV);
        if per_stage {
            gl.enable(PER_STAGE_CONSTANTS_NV);
        }
        Self {
            stages,
            last,
            colors,
            clamps,
        }
    }

    fn evaluate(&self, mut registers: Registers, judge: &Judge) -> DVec4 {
        for ([rgb, alpha], colors) in &self.stages {
            registers.extend(CONSTANTS.into_iter().zip(*colors));
            let results = [rgb, alpha].map(|portion| portion.evaluate(&registers, judge));
            for (name, result) in rgb.outputs.into_iter().zip(results[0]) {
                let register = registers.entry(name).or_default();
                *register = result.with_w(register.w);
            }
            for (name, result) in alpha.outputs.into_iter().zip(results[1]) {
                registers.entry(name).or_default().w = result.w;
            }
        }
        // Section 3.8.12.3.
        registers.extend(CONSTANTS.into_iter().zip(self.colors));
        let [e, f] = [4, 5].map(|index| variable(&registers, self.last[index]));
        let [spare0, secondary] =
            [SPARE0_NV, SECONDARY_COLOR_NV].map(|it| registers[&it].max(DVec4::ZERO));
        let sum = if self.clamps {
            saturate(spare0 + secondary)
        } else {
            spare0 + secondary
        };
        registers.extend([(E_TIMES_F_NV, e * f), (SPARE0_PLUS_SECONDARY_COLOR_NV, sum)]);
        let [a, b, c, d, _, _, g] = self.last.map(|input| variable(&registers, input));
        (a * b + (1.0 - a) * c + d).with_w(g.w)
    }
}

/// Table NV_register_combiners.2.
pub fn texture_register(format: Format, texel: DVec4) -> DVec4 {
    match format.base {
        DSDT_MAG_INTENSITY_NV => DVec4::ZERO.with_w(texel.w),
        _ if format.has_colors() => texel,
        _ => DVec4::ZERO,
    }
}

/// Table NV_register_combiners.1, but for the textures and the constants.
fn initial_registers(fragment: &Fragment, fog: &SumAndFog) -> Registers {
    Registers::from([
        (ZERO, DVec4::ZERO),
        (FOG, fog.fog_color.with_w(fog.fog_factor(fragment))),
        (PRIMARY_COLOR_NV, fragment.primary),
        (SECONDARY_COLOR_NV, fragment.secondary),
    ])
}

/// `choose` gives the target and the format of each unit that is to be enabled.
fn try_combiners(trial: &mut Trial, choose: fn(&mut Rng, usize) -> Option<(u32, Format)>) {
    let (textures, fog, combiners) = trial.set_up(|rng, gl| {
        let (units, kinds): (Vec<_>, Vec<_>) = (0..UNITS)
            .filter_map(|unit| Some((unit, choose(rng, unit)?)))
            .unzip();
        let textures = units.iter().zip(kinds).map(|(&unit, (target, format))| {
            let texture = Texture::random(rng, target, format);
            texture.upload(gl, unit);
            gl.enable(target);
            (unit, texture)
        });
        (
            Vec::from_iter(textures),
            SumAndFog::random(rng, gl),
            Combiners::random(rng, gl, &units),
        )
    });
    trial.compare(|fragment, judge| {
        let mut registers = initial_registers(fragment, &fog);
        for (unit, texture) in &textures {
            let texel = texture.lookup(texture.project(fragment.coords[*unit]), judge);
            registers.insert(
                TEXTURE0 + *unit as u32,
                texture_register(texture.format, texel),
            );
        }
        registers.insert(SPARE0_NV, DVec4::ZERO.with_w(registers[&TEXTURE0].w));
        Some(combiners.evaluate(registers, judge).into())
    });
}

#[test]
fn register_combiners_follow_their_text() {
    let choose = |rng: &mut Rng, unit| {
        (unit == 0 || rng.u8(..4) == 0).then(|| (pick(rng, &TARGETS), Format::random(rng)))
    };
    Trial::run(60, |trial| try_combiners(trial, choose));
}

#[test]
fn register_combiners_follow_their_text_in_a_general_shader() {
    let choose = |_: &mut Rng, unit| matches!(unit, 0 | 5).then_some((TEXTURE_2D, UNSIGNED[0]));
    Trial::run_generally(120, |trial| try_combiners(trial, choose));
}

#[test]
fn the_initial_combiners_add_the_secondary_color_and_fog() {
    Trial::run(6, |trial| {
        trial.gl.enable(REGISTER_COMBINERS_NV);
        let fog = trial.set_up(SumAndFog::random);
        trial.compare(|fragment, _| {
            let (sum, factor) = (
                saturate(fragment.primary + fragment.secondary),
                fog.fog_factor(fragment),
            );
            Some(
                (sum * factor + fog.fog_color * (1.0 - factor))
                    .with_w(fragment.primary.w)
                    .into(),
            )
        });
    });
}
