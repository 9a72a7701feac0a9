//! Random textures, and their nearest texels (OpenGL 2.1, sections 3.8.6 to 3.8.8).

use fastrand::Rng;
use glam::{DVec3, DVec4};
use rigl::gl::{self, *};

use super::scene::{Judge, floats, pick};
use crate::harness::Canvas;

const SIDE: usize = 4;
pub const TARGETS: [u32; 5] = [
    TEXTURE_1D,
    TEXTURE_2D,
    TEXTURE_3D,
    TEXTURE_RECTANGLE_ARB,
    TEXTURE_CUBE_MAP,
];

#[derive(Clone, Copy, PartialEq)]
pub struct Format {
    pub internal: u32,
    pub base: u32,
    /// How many of the four components are signed, from the first.
    pub signed: usize,
}

const fn format(internal: u32, base: u32, signed: usize) -> Format {
    Format {
        internal,
        base,
        signed,
    }
}

pub const UNSIGNED: [Format; 8] = [
    format(RGBA8, RGBA, 0),
    format(RGBA8, RGBA, 0),
    format(RGBA8, RGBA, 0),
    format(RGB8, RGB, 0),
    format(ALPHA8, ALPHA, 0),
    format(LUMINANCE8, LUMINANCE, 0),
    format(LUMINANCE8_ALPHA8, LUMINANCE_ALPHA, 0),
    format(INTENSITY8, INTENSITY, 0),
];

/// Table 3.16 of NV_texture_shader.
pub const SIGNED: [Format; 7] = [
    format(SIGNED_RGBA8_NV, RGBA, 4),
    format(SIGNED_RGB8_UNSIGNED_ALPHA8_NV, RGBA, 3),
    format(SIGNED_RGB8_NV, RGB, 4),
    format(SIGNED_LUMINANCE8_NV, LUMINANCE, 4),
    format(SIGNED_LUMINANCE8_ALPHA8_NV, LUMINANCE_ALPHA, 4),
    format(SIGNED_ALPHA8_NV, ALPHA, 4),
    format(SIGNED_INTENSITY8_NV, INTENSITY, 4),
];

pub const NO_COLORS: [Format; 5] = [
    format(HILO16_NV, HILO_NV, 0),
    format(SIGNED_HILO16_NV, HILO_NV, 4),
    format(DSDT8_NV, DSDT_NV, 2),
    format(DSDT8_MAG8_NV, DSDT_MAG_NV, 2),
    format(DSDT8_MAG8_INTENSITY8_NV, DSDT_MAG_INTENSITY_NV, 2),
];

pub const DUDV: Format = format(DU8DV8_ATI, DUDV_ATI, 2);

impl Format {
    pub fn random(rng: &mut Rng) -> Self {
        match rng.u8(..6) {
            0 => pick(rng, &SIGNED),
            1 => pick(rng, &NO_COLORS),
            _ => pick(rng, &UNSIGNED),
        }
    }

    /// The format of the pixels that define such a texture, and their number of components.
    pub fn pixels(self) -> (u32, usize) {
        match self.base {
            HILO_NV | DSDT_NV | DUDV_ATI => (self.base, 2),
            DSDT_MAG_NV => (self.base, 3),
            DSDT_MAG_INTENSITY_NV => (DSDT_MAG_VIB_NV, 4),
            _ => (RGBA, 4),
        }
    }

    pub fn has_colors(self) -> bool {
        self.pixels().0 == RGBA
    }
}

#[derive(Clone)]
pub struct Texture {
    pub target: u32,
    pub format: Format,
    /// Enough for any target: s runs fastest, then t, then r or the face.
    texels: Vec<DVec4>,
}

impl Texture {
    pub fn random(rng: &mut Rng, target: u32, format: Format) -> Self {
        let mut component = |i: usize| match i < format.signed {
            true => f64::from(rng.i8(-127..)) / 127.0,
            false => f64::from(rng.u8(..)) / 255.0,
        };
        let texels = (0..6 * SIDE * SIDE).map(|_| [0, 1, 2, 3].map(&mut component).into());
        Self {
            target,
            format,
            texels: texels.collect(),
        }
    }

    /// Gives it to a unit, which it leaves active.
    pub fn upload(&self, gl: &mut Canvas, unit: usize) {
        let Self { target, format, .. } = *self;
        gl.active_texture(TEXTURE0 + unit as u32);
        gl.bind_texture(target, target + ((unit as u32) << 16));
        for filter in [TEXTURE_MIN_FILTER, TEXTURE_MAG_FILTER] {
            gl.tex_parameteri(target, filter, NEAREST as i32);
        }
        let ((layout, count), internal, side) =
            (format.pixels(), format.internal as i32, SIDE as i32);
        let values = self
            .texels
            .iter()
            .flat_map(|&it| floats(it).into_iter().take(count));
        let bytes: Vec<u8> = values.flat_map(f32::to_ne_bytes).collect();
        match target {
            TEXTURE_1D => gl.tex_image_1d(target, 0, internal, side, 0, layout, FLOAT, &bytes[..]),
            TEXTURE_3D => gl.tex_image_3d(
                target,
                0,
                internal,
                side,
                side,
                side,
                0,
                layout,
                FLOAT,
                &bytes[..],
            ),
            TEXTURE_CUBE_MAP => {
                for (face, bytes) in
                    (gl::TEXTURE_CUBE_MAP_POSITIVE_X..).zip(bytes.chunks(bytes.len() / 6))
                {
                    gl.tex_image_2d(face, 0, internal, side, side, 0, layout, FLOAT, bytes);
                }
            }
            _ => gl.tex_image_2d(
                target,
                0,
                internal,
                side,
                side,
                0,
                layout,
                FLOAT,
                &bytes[..],
            ),
        }
    }

    /// What conventional texturing makes of a unit's coordinates.
    pub fn project(&self, coord: DVec4) -> DVec3 {
        coord.truncate()
            / if self.target == TEXTURE_CUBE_MAP {
                1.0
            } else {
                coord.w
            }
    }

    /// The texel as table 3.20 spreads it. Components that are no colours stay as they are.
    pub fn lookup(&self, coord: DVec3, judge: &Judge) -> DVec4 {
        if coord.is_nan() {
            return DVec4::NAN;
        }
        let side = SIDE as f64;
        let repeated = |value: f64| judge.floor(value * side).rem_euclid(side);
        let clamped = |value: f64| judge.floor(value).clamp(0.0, side - 1.0);
        let [i, j, k] = match self.target {
            TEXTURE_1D => [repeated(coord.x), 0.0, 0.0],
            TEXTURE_2D => [repeated(coord.x), repeated(coord.y), 0.0],
            TEXTURE_3D => coord.to_array().map(repeated),
            TEXTURE_RECTANGLE_ARB => [clamped(coord.x), clamped(coord.y), 0.0],
            _ => {
                // Table 3.19. Near an edge of the cube, s or t is near 0 or 1 and so in doubt.
                let DVec3 { x, y, z } = coord;
                let faces = [
                    [x, -z, -y],
                    [-x, z, -y],
                    [y, x, z],
                    [-y, x, -z],
                    [z, x, -y],
                    [-z, -x, -y],
                ];
                let by_major_axis = |a: &usize, b: &usize| faces[*a][0].total_cmp(&faces[*b][0]);
                let face = (0..6).max_by(by_major_axis).unwrap();
                let [major, s, t] = faces[face];
                let [i, j] = [s, t].map(|it| clamped((judge.divide(it, major) + 1.0) / 2.0 * side));
                [i, j, face as f64]
            }
        };
        let texel = self.texels[((k * side + j) * side + i) as usize];
        match self.format.base {
            ALPHA => DVec4::ZERO.with_w(texel.w),
            LUMINANCE => DVec4::splat(texel.x).with_w(1.0),
            LUMINANCE_ALPHA => DVec4::splat(texel.x).with_w(texel.w),
            INTENSITY => DVec4::splat(texel.x),
            RGB => texel.with_w(1.0),
            _ => texel,
        }
    }
}
