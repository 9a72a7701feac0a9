//! NV_texture_shader and NV_texture_shader2.

use std::collections::BTreeSet;

use fastrand::Rng;
use glam::{DVec3, DVec4};
use rigl::gl::*;

use super::{
    combiners::texture_register,
    environments::{Environment, OLD_MODES, as_color, run_chain},
    scene::{Fragment, Judge, Outcome, Trial, UNITS, between, floats, pick, saturate, vector},
    texture::{Format, NO_COLORS, TARGETS, Texture},
};
use crate::harness::Canvas;

const DOT: u32 = DOT_PRODUCT_NV;
const DIFFUSE: u32 = DOT_PRODUCT_DIFFUSE_CUBE_MAP_NV;
const REFLECT: u32 = DOT_PRODUCT_REFLECT_CUBE_MAP_NV;
const CONST_REFLECT: u32 = DOT_PRODUCT_CONST_EYE_REFLECT_CUBE_MAP_NV;
const DEPTH_REPLACE: u32 = DOT_PRODUCT_DEPTH_REPLACE_NV;
const DEPTH_RANGE: [f64; 2] = [0.1, 0.9];

/// Runs of stages that belong together.
const CHAINS: [&[u32]; 18] = [
    &[NONE],
    &[PASS_THROUGH_NV],
    &[CULL_FRAGMENT_NV],
    &[OFFSET_TEXTURE_2D_NV],
    &[OFFSET_TEXTURE_2D_SCALE_NV],
    &[OFFSET_TEXTURE_RECTANGLE_NV],
    &[OFFSET_TEXTURE_RECTANGLE_SCALE_NV],
    &[DEPENDENT_AR_TEXTURE_2D_NV],
    &[DEPENDENT_GB_TEXTURE_2D_NV],
    &[DOT, DOT_PRODUCT_TEXTURE_2D_NV],
    &[DOT, DOT_PRODUCT_TEXTURE_RECTANGLE_NV],
    &[DOT, DEPTH_REPLACE],
    &[DOT, DOT, DOT_PRODUCT_TEXTURE_3D_NV],
    &[DOT, DOT, DOT_PRODUCT_TEXTURE_CUBE_MAP_NV],
    &[DOT, DOT, REFLECT],
    &[DOT, DOT, CONST_REFLECT],
    &[DOT, DIFFUSE, REFLECT],
    &[DOT, DIFFUSE, CONST_REFLECT],
];

/// Table 3.C.
fn target_of(operation: u32) -> Option<u32> {
    Some(match operation {
        NONE | PASS_THROUGH_NV | CULL_FRAGMENT_NV | DOT | DEPTH_REPLACE => return None,
        _ if TARGETS.contains(&operation) => operation,
        OFFSET_TEXTURE_RECTANGLE_NV
        | OFFSET_TEXTURE_RECTANGLE_SCALE_NV
        | DOT_PRODUCT_TEXTURE_RECTANGLE_NV => TEXTURE_RECTANGLE_ARB,
        DOT_PRODUCT_TEXTURE_3D_NV => TEXTURE_3D,
        DOT_PRODUCT_TEXTURE_CUBE_MAP_NV | DIFFUSE | REFLECT | CONST_REFLECT => TEXTURE_CUBE_MAP,
        _ => TEXTURE_2D,
    })
}

fn is_unsigned_rgba(format: Format) -> bool {
    format.has_colors() && format.signed == 0
}

struct Stage {
    operation: u32,
    /// `None` for an operation that has a target means that its texture is incomplete.
    texture: Option<Texture>,
    input: usize,
    expands: bool,
    cull_modes: [u32; 4],
    matrix: DVec4,
    scale: f64,
    bias: f64,
    eye: DVec4,
}

struct Shader(Vec<Stage>);

impl Shader {
    /// Its first unit has offsets, and its second a vector. Most stages take the one that suits.
    fn random(rng: &mut Rng, chain: &[u32]) -> Self {
        let mut operations = vec![pick(rng, &TARGETS), pick(rng, &TARGETS)];
        operations.extend(chain);
        while operations.len() < UNITS {
            let chain = pick(rng, &CHAINS);
            operations.extend(if operations.len() + chain.len() <= UNITS {
                chain
            } else {
                &[NONE]
            });
        }
        if rng.u8(..4) == 0 {
            operations[rng.usize(2..UNITS)] = pick(rng, &TARGETS);
        }
        let stage = |(unit, operation): (usize, u32)| {
            let format = match (unit, rng.u8(..4)) {
                (0, _) => pick(rng, &NO_COLORS[2..]),
                (1, 0) => pick(rng, &NO_COLORS[..2]),
                _ => Format::random(rng),
            };
            let offsets = [
                OFFSET_TEXTURE_2D_NV,
                OFFSET_TEXTURE_2D_SCALE_NV,
                OFFSET_TEXTURE_RECTANGLE_NV,
                OFFSET_TEXTURE_RECTANGLE_SCALE_NV,
            ];
            let target = target_of(operation).filter(|_| rng.u8(..24) != 0);
            Stage {
                operation,
                texture: target.map(|target| Texture::random(rng, target, format)),
                input: match rng.u8(..8) {
                    _ if unit < 2 => 0,
                    0 => rng.usize(..unit),
                    _ => usize::from(!offsets.contains(&operation)),
                },
                expands: rng.bool(),
                cull_modes: [(); 4].map(|()| pick(rng, &[GEQUAL, GEQUAL, LESS])),
                matrix: vector(rng, -1.0, 1.0),
                scale: between(rng, 0.0, 1.5),
                bias: between(rng, -0.2, 0.5),
                eye: vector(rng, -1.0, 1.0),
            }
        };
        Self(operations.into_iter().enumerate().map(stage).collect())
    }

    fn send(&self, gl: &mut Canvas) {
        for (unit, stage) in self.0.iter().enumerate() {
            gl.active_texture(TEXTURE0 + unit as u32);
            stage
                .texture
                .iter()
                .for_each(|texture| texture.upload(gl, unit));
            let mut set = |name, value: u32| gl.tex_envi(TEXTURE_SHADER_NV, name, value as i32);
            set(SHADER_OPERATION_NV, stage.operation);
            let mapping = if stage.expands {
                EXPAND_NORMAL_NV
            } else {
                UNSIGNED_IDENTITY_NV
            };
            set(RGBA_UNSIGNED_DOT_PRODUCT_MAPPING_NV, mapping);
            if unit > 0 {
                set(PREVIOUS_TEXTURE_INPUT_NV, TEXTURE0 + stage.input as u32);
            }
            gl.tex_enviv(
                TEXTURE_SHADER_NV,
                CULL_MODES_NV,
                &stage.cull_modes.map(|it| it as i32),
            );
            gl.tex_envfv(
                TEXTURE_SHADER_NV,
                OFFSET_TEXTURE_MATRIX_NV,
                &floats(stage.matrix),
            );
            gl.tex_envf(
                TEXTURE_SHADER_NV,
                OFFSET_TEXTURE_SCALE_NV,
                stage.scale as f32,
            );
            gl.tex_envf(TEXTURE_SHADER_NV, OFFSET_TEXTURE_BIAS_NV, stage.bias as f32);
            gl.tex_envfv(TEXTURE_SHADER_NV, CONST_EYE_NV, &floats(stage.eye));
        }
        gl.depth_range(DEPTH_RANGE[0], DEPTH_RANGE[1]);
        gl.enable(TEXTURE_SHADER_NV);
    }

    /// The format of a stage's result, if another stage can take that (table 3.D).
    fn result_format(&self, unit: usize) -> Option<Format> {
        let stage = &self.0[unit];
        match stage.operation {
            _ if !self.is_consistent(unit) => None,
            PASS_THROUGH_NV => Some(super::texture::UNSIGNED[0]),
            _ => Some(stage.texture.as_ref()?.format),
        }
    }

    /// Table 3.B, and the column of table 3.A for the previous texture input.
    fn has_texture_and_input(&self, unit: usize) -> bool {
        let Stage {
            operation,
            texture,
            input,
            ..
        } = &self.0[unit];
        let input_is = |suits: fn(Format) -> bool| self.result_format(*input).is_some_and(suits);
        texture.is_some() == target_of(*operation).is_some()
            && match *operation {
                NONE | PASS_THROUGH_NV | CULL_FRAGMENT_NV => true,
                _ if TARGETS.contains(operation) => true,
                OFFSET_TEXTURE_2D_NV | OFFSET_TEXTURE_RECTANGLE_NV => {
                    input_is(|it| matches!(it.base, DSDT_NV | DSDT_MAG_NV | DSDT_MAG_INTENSITY_NV))
                }
                OFFSET_TEXTURE_2D_SCALE_NV | OFFSET_TEXTURE_RECTANGLE_SCALE_NV => {
                    input_is(|it| matches!(it.base, DSDT_MAG_NV | DSDT_MAG_INTENSITY_NV))
                        && texture
                            .as_ref()
                            .is_some_and(|it| is_unsigned_rgba(it.format))
                }
                DEPENDENT_AR_TEXTURE_2D_NV | DEPENDENT_GB_TEXTURE_2D_NV => {
                    input_is(is_unsigned_rgba)
                }
                REFLECT | CONST_REFLECT if input + 2 >= unit => false,
                _ => input_is(|it| it.base == HILO_NV || (it.has_colors() && it.signed != 3)),
            }
    }

    /// The other columns of table 3.A.
    fn is_consistent(&self, unit: usize) -> bool {
        let is = |unit: usize, operation| {
            self.0[unit].operation == operation && self.has_texture_and_input(unit)
        };
        self.has_texture_and_input(unit)
            && match self.0[unit].operation {
                DOT_PRODUCT_TEXTURE_2D_NV | DOT_PRODUCT_TEXTURE_RECTANGLE_NV => is(unit - 1, DOT),
                DOT_PRODUCT_TEXTURE_3D_NV | DOT_PRODUCT_TEXTURE_CUBE_MAP_NV => {
                    is(unit - 2, DOT) && is(unit - 1, DOT)
                }
                REFLECT | CONST_REFLECT => {
                    is(unit - 2, DOT) && (is(unit - 1, DOT) || is(unit - 1, DIFFUSE))
                }
                DIFFUSE => {
                    is(unit - 1, DOT) && (is(unit + 1, REFLECT) || is(unit + 1, CONST_REFLECT))
                }
                DEPTH_REPLACE => {
                    is(unit - 1, DOT) && !(0..unit).any(|it| self.operation(it) == DEPTH_REPLACE)
                }
                _ => true,
            }
    }

    /// What a stage acts as.
    fn operation(&self, unit: usize) -> u32 {
        if self.is_consistent(unit) {
            self.0[unit].operation
        } else {
            NONE
        }
    }

    /// Section 3.8.13.1.14.
    fn dot(&self, unit: usize, results: &[DVec4], fragment: &Fragment) -> f64 {
        let stage = &self.0[unit];
        let (format, given) = (
            self.result_format(stage.input).unwrap(),
            results[stage.input].truncate(),
        );
        let vector = match (format.base, format.signed) {
            (HILO_NV, 0) => given.with_z(1.0),
            (HILO_NV, _) => given.with_z(
                (1.0 - given.x * given.x - given.y * given.y)
                    .max(0.0)
                    .sqrt(),
            ),
            (_, 0) if stage.expands => 2.0 * given - 1.0,
            _ => given,
        };
        fragment.coords[unit].truncate().dot(vector)
    }

    /// Each unit's RGBA result and the depth, or `None` if the fragment is discarded.
    fn evaluate(&self, fragment: &Fragment, judge: &Judge) -> Option<(Vec<DVec4>, f64)> {
        let (mut results, mut colors, mut depth) =
            (vec![DVec4::ZERO; UNITS], vec![DVec4::ZERO; UNITS], 0.5);
        for (unit, stage) in self.0.iter().enumerate() {
            let (coord, input) = (fragment.coords[unit], results[stage.input]);
            let dots = |first: usize| {
                DVec3::from([0, 1, 2].map(|i| self.dot(first + i, &results, fragment)))
            };
            let pair = || [unit - 1, unit].map(|it| self.dot(it, &results, fragment));
            let reflected = |eye: DVec3| {
                let normal = dots(unit - 2);
                2.0 * judge.divide(normal.dot(eye), normal.dot(normal)) * normal - eye
            };
            let operation = self.operation(unit);
            let place = match operation {
                NONE | DOT => continue,
                PASS_THROUGH_NV => {
                    (results[unit], colors[unit]) = (saturate(coord), saturate(coord));
                    continue;
                }
                CULL_FRAGMENT_NV => {
                    let passes =
                        |i: usize| judge.is_less(coord[i], 0.0) == (stage.cull_modes[i] == LESS);
                    (0..4).all(passes).then_some(())?;
                    continue;
                }
                DEPTH_REPLACE => {
                    depth = judge.divide(pair()[0], pair()[1]);
                    (judge.is_less(DEPTH_RANGE[0], depth) && judge.is_less(depth, DEPTH_RANGE[1]))
                        .then_some(())?;
                    continue;
                }
                _ if TARGETS.contains(&operation) => stage.texture.as_ref().unwrap().project(coord),
                DEPENDENT_AR_TEXTURE_2D_NV => DVec3::new(input.w, input.x, 0.0),
                DEPENDENT_GB_TEXTURE_2D_NV => DVec3::new(input.y, input.z, 0.0),
                DOT_PRODUCT_TEXTURE_2D_NV | DOT_PRODUCT_TEXTURE_RECTANGLE_NV => {
                    DVec3::new(pair()[0], pair()[1], 0.0)
                }
                DOT_PRODUCT_TEXTURE_3D_NV | DOT_PRODUCT_TEXTURE_CUBE_MAP_NV => dots(unit - 2),
                DIFFUSE => dots(unit - 1),
                REFLECT => reflected([2, 1, 0].map(|back| fragment.coords[unit - back].w).into()),
                CONST_REFLECT => reflected(stage.eye.truncate()),
                _ => {
                    let [a1, a2, a3, a4] = stage.matrix.to_array();
                    DVec3::new(
                        coord.x + a1 * input.x + a3 * input.y,
                        coord.y + a2 * input.x + a4 * input.y,
                        0.0,
                    )
                }
            };
            let texture = stage.texture.as_ref().unwrap();
            let texel = match (texture.lookup(place, judge), texture.format.base) {
                // Table 3.E.
                (texel, ALPHA) => DVec4::ONE.with_w(texel.w),
                (texel, _) => texel,
            };
            (results[unit], colors[unit]) = (texel, texel);
            if matches!(
                operation,
                OFFSET_TEXTURE_2D_SCALE_NV | OFFSET_TEXTURE_RECTANGLE_SCALE_NV
            ) {
                colors[unit] =
                    (texel * (stage.bias + stage.scale * input.z).clamp(0.0, 1.0)).with_w(texel.w);
            }
        }
        Some((colors, depth))
    }
}

/// Has combiner `i` add texture `i` times a constant of its own, so that constants choose a unit.
fn show_through_combiners(gl: &mut Canvas) {
    for (unit, stage) in (COMBINER0_NV..).take(UNITS).enumerate() {
        for portion in [RGB, ALPHA] {
            let so_far = if unit == 0 { ZERO } else { SPARE1_NV };
            let inputs = [
                TEXTURE0 + unit as u32,
                CONSTANT_COLOR0_NV,
                so_far,
                CONSTANT_COLOR1_NV,
            ];
            for (variable, input) in (VARIABLE_A_NV..).zip(inputs) {
                gl.combiner_input_nv(stage, portion, variable, input, SIGNED_IDENTITY_NV, portion);
            }
            gl.combiner_output_nv(
                stage, portion, DISCARD_NV, DISCARD_NV, SPARE1_NV, NONE, NONE, 0, 0, 0,
            );
        }
        gl.combiner_stage_parameterfv_nv(stage, CONSTANT_COLOR1_NV, &[1.0; 4]);
    }
    gl.final_combiner_input_nv(VARIABLE_B_NV, SPARE1_NV, UNSIGNED_IDENTITY_NV, RGB);
    gl.final_combiner_input_nv(VARIABLE_G_NV, SPARE1_NV, UNSIGNED_IDENTITY_NV, ALPHA);
    gl.combiner_parameteri_nv(NUM_GENERAL_COMBINERS_NV, UNITS as i32);
    gl.enable(REGISTER_COMBINERS_NV);
    gl.enable(PER_STAGE_CONSTANTS_NV);
}

#[test]
fn texture_shaders_follow_their_text() {
    let (mut chains, mut shown) = (CHAINS.iter().cycle(), BTreeSet::new());
    Trial::run(4 * CHAINS.len() as u64, |trial| {
        let shader = Shader::random(&mut trial.rng, chains.next().unwrap());
        trial.set_up(|_, gl| shader.send(gl));
        show_through_combiners(&mut trial.gl);
        for unit in 0..UNITS {
            let mut is_consistent = -1;
            trial.gl.active_texture(TEXTURE0 + unit as u32);
            trial
                .gl
                .get_tex_enviv(TEXTURE_SHADER_NV, SHADER_CONSISTENT_NV, &mut is_consistent);
            assert_eq!(
                is_consistent,
                i32::from(shader.is_consistent(unit)),
                "unit {unit}"
            );
            shown.insert(shader.operation(unit));
        }
        // Of the units with no colour, one is enough to see.
        let has_color = |&unit: &usize| shader.result_format(unit).is_some_and(Format::has_colors);
        for unit in (0..UNITS)
            .filter(has_color)
            .chain([trial.rng.usize(..UNITS)])
        {
            for (other, stage) in (COMBINER0_NV..).take(UNITS).enumerate() {
                let weight = [f32::from(other == unit); 4];
                trial
                    .gl
                    .combiner_stage_parameterfv_nv(stage, CONSTANT_COLOR0_NV, &weight);
            }
            trial.compare(|fragment, judge| {
                let (colors, depth) = shader.evaluate(fragment, judge)?;
                let color = shader
                    .result_format(unit)
                    .map_or(DVec4::ZERO, |it| texture_register(it, colors[unit]));
                Some(Outcome { color, depth })
            });
        }
    });
    assert_eq!(shown.len(), 23, "each operation has been consistent");
}

#[test]
fn a_texture_shader_feeds_the_environments() {
    Trial::run(16, |trial| {
        let chain = pick(&mut trial.rng, &CHAINS);
        let shader = Shader::random(&mut trial.rng, chain);
        let environments = trial.set_up(|rng, gl| {
            shader.send(gl);
            let environment = |unit| {
                gl.active_texture(TEXTURE0 + unit as u32);
                let mode = pick(rng, &OLD_MODES);
                Environment::random(rng, gl, mode, &[unit])
            };
            Vec::from_iter((0..UNITS).map(environment))
        });
        trial.compare(|fragment, judge| {
            let (colors, depth) = shader.evaluate(fragment, judge)?;
            let texels = (0..UNITS).map(|unit| as_color(shader.result_format(unit)?, colors[unit]));
            let color = run_chain(fragment, texels.zip(&environments), &[]);
            Some(Outcome { color, depth })
        });
    });
}
