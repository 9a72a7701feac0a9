//! The guest's program. It has only 32-bit words, its own memory and the names of functions.

use std::f32::consts::TAU;

use anyhow::{Result, ensure};
use khronos_egl as egl;
use rigl::gl;

use super::machine::Machine;

pub const SCREEN: [u32; 2] = [320, 240];
/// Its `EGLNativeWindowType`.
pub const WINDOW: u32 = 0;
const BONES: usize = 6;
const BONE_LENGTH: f32 = 0.5;
const DEGREES_AT_EACH_JOINT: f32 = -28.0;
const RINGS: usize = 37;
const SIDES: usize = 17;
/// Position, normal, texture coordinates, two weights, and two bones in one word.
const VERTEX_WORDS: usize = 11;
/// Red, green and blue from 0 to 15, in the two halves of an ETC1 block of one colour.
const ORANGE: [u8; 8] = [0xFF, 0x88, 0x22, 0, 0, 0, 0, 0];
const TEAL: [u8; 8] = [0x11, 0xAA, 0xBB, 0, 0, 0, 0, 0];

fn fixed(value: f32) -> u32 {
    (value * 65536.0).round() as i32 as u32
}

/// A straight cone along y. Each vertex blends the two bones whose middles are nearest.
fn vertex(ring: usize, side: usize) -> [u32; VERTEX_WORDS] {
    let (along, around) = (
        ring as f32 / (RINGS - 1) as f32,
        side as f32 / (SIDES - 1) as f32,
    );
    let (radius, (z, x)) = (0.34 * (1.0 - along * along), (around * TAU).sin_cos());
    let place = (along * BONES as f32 - 0.5).clamp(0.0, BONES as f32 - 1.0);
    let (y, first) = (
        along * BONES as f32 * BONE_LENGTH,
        (place as u8).min(BONES as u8 - 2),
    );
    let weight = place - f32::from(first);
    let numbers = [
        radius * x,
        y,
        radius * z,
        x,
        0.0,
        z,
        3.0 * around,
        5.0 * along,
        1.0 - weight,
        weight,
    ];
    let bones = u32::from_ne_bytes([first, first + 1, 0, 0]);
    std::array::from_fn(|word| numbers.get(word).map_or(bones, |&number| fixed(number)))
}

fn set_up_arrays(machine: &mut Machine) -> Result<()> {
    let vertices: Vec<_> = (0..RINGS * SIDES)
        .map(|i| vertex(i / SIDES, i % SIDES))
        .collect();
    let (start, stride) = (machine.load(&vertices)?, 4 * VERTEX_WORDS as u32);
    machine.call("glVertexPointer", &[3, gl::FIXED, stride, start])?;
    machine.call("glNormalPointer", &[gl::FIXED, stride, start + 12])?;
    machine.call("glTexCoordPointer", &[2, gl::FIXED, stride, start + 24])?;
    machine.call("glWeightPointerOES", &[2, gl::FIXED, stride, start + 32])?;
    machine.call(
        "glMatrixIndexPointerOES",
        &[2, gl::UNSIGNED_BYTE, stride, start + 40],
    )?;
    for array in [
        gl::VERTEX_ARRAY,
        gl::NORMAL_ARRAY,
        gl::TEXTURE_COORD_ARRAY,
        gl::WEIGHT_ARRAY_OES,
        gl::MATRIX_INDEX_ARRAY_OES,
    ] {
        machine.call("glEnableClientState", &[array])?;
    }
    Ok(())
}

fn set_up_looks(machine: &mut Machine) -> Result<()> {
    let blocks = machine.load(&[ORANGE, TEAL, TEAL, ORANGE])?;
    machine.call(
        "glCompressedTexImage2D",
        &[gl::TEXTURE_2D, 0, gl::ETC1_RGB8_OES, 8, 8, 0, 32, blocks],
    )?;
    for filter in [gl::TEXTURE_MIN_FILTER, gl::TEXTURE_MAG_FILTER] {
        machine.call("glTexParameterx", &[gl::TEXTURE_2D, filter, gl::NEAREST])?;
    }
    let (direction, white) = (
        machine.load(&[-0.4, 0.6, 1.0, 0.0].map(fixed))?,
        machine.load(&[fixed(1.0); 4])?,
    );
    machine.call("glLightxv", &[gl::LIGHT0, gl::POSITION, direction])?;
    machine.call(
        "glMaterialxv",
        &[gl::FRONT_AND_BACK, gl::AMBIENT_AND_DIFFUSE, white],
    )?;
    for capability in [
        gl::TEXTURE_2D,
        gl::LIGHTING,
        gl::LIGHT0,
        gl::NORMALIZE,
        gl::DEPTH_TEST,
        gl::MATRIX_PALETTE_OES,
    ] {
        machine.call("glEnable", &[capability])?;
    }
    machine.call("glMatrixMode", &[gl::PROJECTION])?;
    machine.call("glOrthox", &[-1.6, 1.6, -1.2, 1.2, -2.0, 2.0].map(fixed))?;
    machine.call("glMatrixMode", &[gl::MODELVIEW]).map(drop)
}

/// Each bone turns about its joint, and carries those after it along.
fn pose(machine: &mut Machine, degrees: f32) -> Result<()> {
    machine.call("glLoadIdentity", &[])?;
    machine.call("glTranslatex", &[-1.0, -1.0, 0.0].map(fixed))?;
    for bone in 0..BONES {
        if bone > 0 {
            let joint = bone as f32 * BONE_LENGTH;
            machine.call("glTranslatex", &[0.0, joint, 0.0].map(fixed))?;
            machine.call("glRotatex", &[degrees, 0.0, 0.0, 1.0].map(fixed))?;
            machine.call("glTranslatex", &[0.0, -joint, 0.0].map(fixed))?;
        }
        machine.call("glCurrentPaletteMatrixOES", &[bone as u32])?;
        machine.call("glLoadPaletteFromModelViewMatrixOES", &[])?;
    }
    Ok(())
}

/// Returns the display and the window's surface.
fn set_up_egl(machine: &mut Machine) -> Result<[u32; 2]> {
    let display = machine.call("eglGetDisplay", &[0])?;
    machine.call("eglInitialize", &[display, 0, 0])?;
    let wanted = machine.load(&[
        egl::RED_SIZE,
        8,
        egl::ALPHA_SIZE,
        8,
        egl::DEPTH_SIZE,
        16,
        egl::NONE,
    ])?;
    let results = machine.load(&[0_u32; 2])?;
    machine.call(
        "eglChooseConfig",
        &[display, wanted, results, 1, results + 4],
    )?;
    let config = machine.word_at(results)?;
    let surface = machine.call("eglCreateWindowSurface", &[display, config, WINDOW, 0])?;
    let context = machine.call("eglCreateContext", &[display, config, 0, 0])?;
    let is_current = machine.call("eglMakeCurrent", &[display, surface, surface, context])?;
    ensure!(is_current == egl::TRUE, "the guest has no context");
    Ok([display, surface])
}

/// The guest's registers.
#[derive(Clone, Copy)]
pub struct Game {
    display_and_surface: [u32; 2],
    index_count: u32,
    indices: u32,
    frames: u32,
}

impl Game {
    pub fn start(machine: &mut Machine) -> Result<Self> {
        let display_and_surface = set_up_egl(machine)?;
        set_up_arrays(machine)?;
        set_up_looks(machine)?;
        machine.call("glClearColorx", &[0.0, 0.0, 0.2, 1.0].map(fixed))?;
        let corners = (0..(RINGS - 1) * SIDES).filter(|corner| corner % SIDES < SIDES - 1);
        let quad =
            |corner: usize| [0, SIDES, 1, 1, SIDES, SIDES + 1].map(|step| (corner + step) as u16);
        let indices: Vec<u16> = corners.flat_map(quad).collect();
        Ok(Self {
            display_and_surface,
            index_count: indices.len() as u32,
            indices: machine.load(&indices)?,
            frames: 0,
        })
    }

    pub fn frame(&mut self, machine: &mut Machine) -> Result<()> {
        pose(
            machine,
            DEGREES_AT_EACH_JOINT * (self.frames as f32 / 40.0).cos(),
        )?;
        self.frames += 1;
        machine.call("glClear", &[gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT])?;
        let draw = [
            gl::TRIANGLES,
            self.index_count,
            gl::UNSIGNED_SHORT,
            self.indices,
        ];
        machine.call("glDrawElements", &draw)?;
        // The pattern creeps on, and only GL knows how far it has come.
        machine.call("glMatrixMode", &[gl::TEXTURE])?;
        machine.call("glTranslatex", &[0.0, -0.02, 0.0].map(fixed))?;
        machine.call("glMatrixMode", &[gl::MODELVIEW])?;
        let error = machine.call("glGetError", &[])?;
        ensure!(
            error == gl::NO_ERROR,
            "the guest has raised the GL error {error:#x}"
        );
        machine
            .call("eglSwapBuffers", &self.display_and_surface)
            .map(drop)
    }
}
