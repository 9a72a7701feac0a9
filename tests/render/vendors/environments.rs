//! ATI_texture_env_combine3, NV_texture_env_combine4 and ATI_envmap_bumpmap, and the environments of
//! NV_texture_shader's signed textures.

use std::array;

use fastrand::Rng;
use glam::DVec4;
use rigl::gl::*;

use super::{
    scene::{Fragment, SumAndFog, Trial, UNITS, floats, pick, saturate, vector},
    texture::{DUDV, Format, TARGETS, Texture, UNSIGNED},
};
use crate::harness::Canvas;

pub const OLD_MODES: [u32; 6] = [REPLACE, MODULATE, DECAL, BLEND, ADD, NONE];

/// A texture's base format and its colour.
pub type Texel = (u32, DVec4);

struct Combiner {
    function: u32,
    /// The source and the operand of each.
    arguments: [(u32, u32); 4],
    scale: f64,
}

pub struct Environment {
    mode: u32,
    color: DVec4,
    /// For RGB and for alpha.
    combiners: [Combiner; 2],
}

impl Environment {
    /// Sets the active unit's. It may read the textures of the `others`.
    pub fn random(rng: &mut Rng, gl: &mut Canvas, mode: u32, others: &[usize]) -> Self {
        let functions: &[_] = match mode {
            COMBINE4_NV => &[ADD, ADD_SIGNED],
            _ => &[
                MODULATE_ADD_ATI,
                MODULATE_SIGNED_ADD_ATI,
                MODULATE_SUBTRACT_ATI,
                INTERPOLATE,
            ],
        };
        let operands = [
            SRC_ALPHA,
            ONE_MINUS_SRC_ALPHA,
            SRC_COLOR,
            ONE_MINUS_SRC_COLOR,
        ];
        let names = [
            (
                COMBINE_RGB,
                SRC0_RGB,
                OPERAND0_RGB,
                RGB_SCALE,
                &operands[..],
            ),
            (
                COMBINE_ALPHA,
                SRC0_ALPHA,
                OPERAND0_ALPHA,
                ALPHA_SCALE,
                &operands[..2],
            ),
        ];
        let combiners = names.map(
            |(function_name, sources, first_operand, scale_name, operands)| {
                let arguments = array::from_fn(|i| {
                    let other = rng
                        .choice(others)
                        .map_or(TEXTURE, |&unit| TEXTURE0 + unit as u32);
                    let source = pick(
                        rng,
                        &[
                            TEXTURE,
                            TEXTURE,
                            PREVIOUS,
                            PREVIOUS,
                            CONSTANT,
                            PRIMARY_COLOR,
                            other,
                            ZERO,
                            ONE,
                        ],
                    );
                    let operand = pick(rng, operands);
                    gl.tex_envi(TEXTURE_ENV, sources + i as u32, source as i32);
                    gl.tex_envi(TEXTURE_ENV, first_operand + i as u32, operand as i32);
                    (source, operand)
                });
                let (function, scale) = (
                    pick(rng, functions),
                    pick(rng, &[1.0, 1.0, 1.0, 1.0, 2.0, 4.0]),
                );
                gl.tex_envi(TEXTURE_ENV, function_name, function as i32);
                gl.tex_envf(TEXTURE_ENV, scale_name, scale as f32);
                Combiner {
                    function,
                    arguments,
                    scale,
                }
            },
        );
        let color = vector(rng, 0.0, 1.0);
        gl.tex_envfv(TEXTURE_ENV, TEXTURE_ENV_COLOR, &floats(color));
        gl.tex_envi(TEXTURE_ENV, TEXTURE_ENV_MODE, mode as i32);
        Self {
            mode,
            color,
            combiners,
        }
    }

    /// `others` has the colour of each unit that is enabled.
    pub fn apply(
        &self,
        (base, texel): Texel,
        others: &[Option<DVec4>],
        primary: DVec4,
        previous: DVec4,
    ) -> DVec4 {
        let argument = |(source, operand)| {
            let value = match source {
                ZERO => DVec4::ZERO,
                ONE => DVec4::ONE,
                TEXTURE => texel,
                CONSTANT => self.color,
                PRIMARY_COLOR => primary,
                PREVIOUS => previous,
                unit => others[(unit - TEXTURE0) as usize].unwrap_or(DVec4::ONE),
            }
            .max(DVec4::ZERO);
            match operand {
                SRC_COLOR => value,
                ONE_MINUS_SRC_COLOR => 1.0 - value,
                SRC_ALPHA => DVec4::splat(value.w),
                _ => DVec4::splat(1.0 - value.w),
            }
        };
        let combine = |combiner: &Combiner| {
            let [a, b, c, d] = combiner.arguments.map(argument);
            let result = match combiner.function {
                ADD => a * b + c * d,
                ADD_SIGNED => a * b + c * d - 0.5,
                MODULATE_ADD_ATI => a * c + b,
                MODULATE_SIGNED_ADD_ATI => a * c + b - 0.5,
                MODULATE_SUBTRACT_ATI => a * c - b,
                _ => a * c + b * (1.0 - c),
            };
            saturate(result * combiner.scale)
        };
        let share = texel.max(DVec4::ZERO);
        // Tables 3.18 and 3.19, as NV_texture_shader amends them.
        let color = match (self.mode, base) {
            (COMBINE | COMBINE4_NV, _) => {
                return combine(&self.combiners[0]).with_w(combine(&self.combiners[1]).w);
            }
            (REPLACE, _) => texel,
            (MODULATE, _) => previous * texel,
            (DECAL, RGB | RGBA) => {
                (previous * (1.0 - share.w) + texel * share.w).with_w(previous.w)
            }
            (BLEND, _) => previous * (1.0 - share) + self.color * share,
            (ADD, _) => (previous + texel).clamp(-DVec4::ONE, DVec4::ONE),
            _ => return previous,
        };
        let alpha = match (self.mode, base) {
            (_, LUMINANCE | RGB) => previous.w,
            (BLEND | ADD, ALPHA | LUMINANCE_ALPHA | RGBA) => previous.w * texel.w,
            _ => color.w,
        };
        if base == ALPHA { previous } else { color }.with_w(alpha)
    }
}

/// What an environment makes of a texel, or `None` if it acts as `GL_NONE` (NV_texture_shader).
pub fn as_color(format: Format, texel: DVec4) -> Option<Texel> {
    match format.base {
        DSDT_MAG_INTENSITY_NV => Some((INTENSITY, DVec4::splat(texel.w))),
        base => format.has_colors().then_some((base, texel)),
    }
}

/// Enables a few of the units. `mode` and `format` choose for each.
fn try_units(trial: &mut Trial, mode: fn(&mut Rng) -> u32, format: fn(&mut Rng) -> Format) {
    let (units, after) = trial.set_up(|rng, gl| {
        let mut enabled: Vec<_> = (0..rng.usize(1..4)).map(|_| rng.usize(..UNITS)).collect();
        enabled.sort();
        enabled.dedup();
        let textures = enabled.iter().map(|&unit| {
            let (target, format) = (pick(rng, &TARGETS), format(rng));
            (unit, Texture::random(rng, target, format))
        });
        let textures: Vec<_> = textures.collect();
        let units = textures.iter().map(|(unit, texture)| {
            texture.upload(gl, *unit);
            gl.enable(texture.target);
            let mode = mode(rng);
            // Only COMBINE4 defines what a disabled unit gives.
            let is_readable = |other: &usize| match textures.iter().find(|it| it.0 == *other) {
                Some((_, texture)) => other == unit || texture.format.has_colors(),
                None => mode == COMBINE4_NV,
            };
            let others: Vec<_> = (0..UNITS).filter(is_readable).collect();
            (
                *unit,
                texture.clone(),
                Environment::random(rng, gl, mode, &others),
            )
        });
        (Vec::from_iter(units), SumAndFog::random(rng, gl))
    });
    trial.compare(|fragment, judge| {
        let mut texels = [None; UNITS];
        for (unit, texture, _) in &units {
            let texel = texture.lookup(texture.project(fragment.coords[*unit]), judge);
            texels[*unit] = as_color(texture.format, texel);
        }
        let environments = units
            .iter()
            .map(|(unit, _, environment)| (texels[*unit], environment));
        let others = texels.map(|texel| Some(texel?.1));
        Some(
            after
                .apply(fragment, run_chain(fragment, environments, &others))
                .into(),
        )
    });
}

#[test]
fn combine3_and_combine4_follow_their_texts_in_a_general_shader() {
    Trial::run_generally(60, |trial| {
        let (texture, environment) = trial.set_up(|rng, gl| {
            let texture = Texture::random(rng, TEXTURE_2D, UNSIGNED[0]);
            texture.upload(gl, 0);
            gl.enable(TEXTURE_2D);
            let mode = pick(rng, &[COMBINE, COMBINE4_NV]);
            (texture, Environment::random(rng, gl, mode, &[]))
        });
        trial.compare(|fragment, judge| {
            let texel = texture.lookup(texture.project(fragment.coords[0]), judge);
            Some(
                environment
                    .apply((RGBA, texel), &[], fragment.primary, fragment.primary)
                    .into(),
            )
        });
    });
}

pub fn run_chain<'a>(
    fragment: &Fragment,
    units: impl Iterator<Item = (Option<Texel>, &'a Environment)>,
    others: &[Option<DVec4>],
) -> DVec4 {
    units.fold(fragment.primary, |previous, (texel, environment)| {
        texel.map_or(previous, |it| {
            environment.apply(it, others, fragment.primary, previous)
        })
    })
}

#[test]
fn combine3_follows_its_text() {
    Trial::run(24, |trial| {
        try_units(trial, |_| COMBINE, |rng| pick(rng, &UNSIGNED))
    });
}

#[test]
fn combine4_follows_its_text() {
    Trial::run(24, |trial| {
        try_units(trial, |_| COMBINE4_NV, |rng| pick(rng, &UNSIGNED))
    });
}

#[test]
fn environments_take_signed_textures_as_the_text_says() {
    let mode = |rng: &mut Rng| pick(rng, &[&OLD_MODES[..], &[COMBINE, COMBINE4_NV]].concat());
    let format = |rng: &mut Rng| match rng.bool() {
        true => pick(rng, &super::texture::SIGNED),
        false => Format::random(rng),
    };
    Trial::run(40, |trial| try_units(trial, mode, format));
}

#[test]
fn a_bump_map_perturbs_its_target_as_the_text_says() {
    Trial::run(12, |trial| {
        let bump_unit = trial.rng.usize(..UNITS);
        let target_unit = (bump_unit + trial.rng.usize(1..UNITS)) % UNITS;
        let (bumps, colors, rotation) = trial.set_up(|rng, gl| {
            let colors = Texture::random(rng, TEXTURE_2D, UNSIGNED[0]);
            colors.upload(gl, target_unit);
            gl.enable(TEXTURE_2D);
            let (bumps, rotation) = (
                Texture::random(rng, TEXTURE_2D, DUDV),
                vector(rng, -1.0, 1.0),
            );
            bumps.upload(gl, bump_unit);
            gl.enable(TEXTURE_2D);
            gl.tex_envi(TEXTURE_ENV, TEXTURE_ENV_MODE, COMBINE as i32);
            gl.tex_envi(TEXTURE_ENV, COMBINE_RGB, BUMP_ENVMAP_ATI as i32);
            gl.tex_envi(
                TEXTURE_ENV,
                BUMP_TARGET_ATI,
                (TEXTURE0 + target_unit as u32) as i32,
            );
            gl.tex_bump_parameterfv_ati(BUMP_ROT_MATRIX_ATI, &floats(rotation));
            (bumps, colors, rotation)
        });
        trial.compare(|fragment, judge| {
            let offsets = bumps.lookup(bumps.project(fragment.coords[bump_unit]), judge);
            let mut coord = colors.project(fragment.coords[target_unit]);
            coord.x += offsets.x * rotation[0] + offsets.y * rotation[1];
            coord.y += offsets.x * rotation[2] + offsets.y * rotation[3];
            Some((fragment.primary * colors.lookup(coord, judge)).into())
        });
    });
}
