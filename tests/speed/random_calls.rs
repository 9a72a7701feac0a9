//! Seeded sequences of valid calls.

use std::array;

use fastrand::Rng;
use rigl_front::{Address, gl};

use crate::rig::{FLOATS, Gl, HEAP};

const BUFFER: u32 = 1;
const LISTS: u32 = 4;
const TEXTURES: u32 = 3;
/// Position, normal, colour and texture coordinates, as floats.
const STRIDE: i32 = 12 * 4;
const VERTICES: i32 = 330;

pub struct Calls {
    pub gl: Gl,
    random: Rng,
}

impl Calls {
    pub fn new(gl: Gl, seed: u64) -> Self {
        let mut calls = Self {
            gl,
            random: Rng::with_seed(seed),
        };
        let gl = &mut calls.gl;
        (1..=TEXTURES).for_each(|name| gl.make_texture(name, name.into()));
        gl.enable(gl::TEXTURE_2D);
        gl.bind_buffer(gl::ARRAY_BUFFER, BUFFER);
        let bytes: &[u8] = bytemuck::cast_slice(&FLOATS);
        gl.buffer_data(
            gl::ARRAY_BUFFER,
            bytes.len() as isize,
            bytes,
            gl::STATIC_DRAW,
        );
        gl.blend_func(gl::SRC_ALPHA, gl::ONE_MINUS_SRC_ALPHA);
        gl.enable_client_state(gl::VERTEX_ARRAY);
        (1..=LISTS).for_each(|name| calls.compile_list(name));
        calls
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn color(&mut self) -> [f32; 4] {
        array::from_fn(|_| self.random.f32())
    }

    fn vector<const N: usize>(&mut self) -> [f32; N] {
        array::from_fn(|_| self.random.f32() * 2.0 - 1.0)
    }

    fn switch(&mut self, capability: u32, odds: f32) {
        let on = self.random.f32() < odds;
        self.gl.set_enabled(capability, on);
    }

    fn polygon_mode(&mut self) -> u32 {
        use gl::*;
        self.pick(&[
            TRIANGLES,
            TRIANGLE_STRIP,
            TRIANGLE_FAN,
            QUADS,
            QUAD_STRIP,
            POLYGON,
        ])
    }

    fn compile_list(&mut self, name: u32) {
        self.gl.new_list(name, gl::COMPILE);
        // A mesh takes eight vertices, so the first list never makes one and the second just does.
        let sizes: &[usize] = match name {
            1 => &[3, 4],
            2 => &[4, 4],
            3 => &[8, 5, 6],
            _ => &[6; 40],
        };
        let varies = self.random.bool();
        sizes.iter().for_each(|&size| self.primitive(size, varies));
        self.gl.end_list();
    }

    pub fn immediate(&mut self) {
        let (size, varies) = (self.random.usize(4..9), self.random.bool());
        self.primitive(size, varies);
    }

    /// The colours change at each vertex if it `varies`.
    fn primitive(&mut self, size: usize, varies: bool) {
        let mode = self.polygon_mode();
        self.gl.begin(mode);
        for _ in 0..size {
            let (color, vectors) = (self.color(), [(); 3].map(|()| self.vector::<3>()));
            if varies {
                self.gl.color4fv(&color);
                self.gl.secondary_color3fv(&color[1..]);
            }
            self.gl.vertex_by_shortcuts(&vectors);
        }
        self.gl.end();
    }

    fn arrays(&mut self) {
        let (buffer, base) = self.pick(&[(0, HEAP), (BUFFER, Address::NULL)]);
        let at = |floats: u64| Address(base.0 + 4 * floats);
        self.gl.bind_buffer(gl::ARRAY_BUFFER, buffer);
        self.gl.vertex_pointer(3, gl::FLOAT, STRIDE, at(0));
        self.gl.normal_pointer(gl::FLOAT, STRIDE, at(3));
        let color_type = self.pick(&[gl::FLOAT, gl::UNSIGNED_BYTE, gl::SHORT]);
        self.gl.color_pointer(4, color_type, STRIDE, at(6));
        self.gl.tex_coord_pointer(2, gl::FLOAT, STRIDE, at(10));
        for array in [gl::NORMAL_ARRAY, gl::COLOR_ARRAY, gl::TEXTURE_COORD_ARRAY] {
            self.switch(array, 0.7);
        }
        let (mode, count) = (self.polygon_mode(), self.pick(&[4, 6, 6, 12, 12, 300]));
        if self.random.bool() {
            return self
                .gl
                .draw_arrays(mode, self.random.i32(0..VERTICES - count), count);
        }
        let indices: Vec<_> = (0..count)
            .map(|_| self.random.u16(..VERTICES as u16))
            .collect();
        let bytes: &[u8] = bytemuck::cast_slice(&indices);
        self.gl
            .draw_elements(mode, count, gl::UNSIGNED_SHORT, bytes);
    }

    /// A small shape somewhere, by any means.
    pub fn draw(&mut self) {
        let ([x, y, z], angle) = (self.vector(), self.random.f32() * 360.0);
        self.gl.push_matrix();
        self.gl.translatef(x, y, z * 0.5);
        self.gl.rotatef(angle, y, z, x);
        self.gl.scalef(0.2, 0.3, 0.25);
        match self.random.u8(..3) {
            0 => self.immediate(),
            1 => self.arrays(),
            _ => self.gl.call_list(self.random.u32(1..=LISTS)),
        }
        self.gl.pop_matrix();
    }

    /// A change that needs no new shader.
    pub fn change_values(&mut self) {
        let (color, texture) = (self.color(), self.random.u32(1..=TEXTURES));
        match self.random.u8(..16) {
            0..3 => self.gl.color4fv(&color),
            3..6 => self.gl.materialfv(gl::FRONT_AND_BACK, gl::DIFFUSE, &color),
            6..10 => self.gl.bind_texture(gl::TEXTURE_2D, texture),
            10 => self.gl.lightfv(gl::LIGHT0, gl::DIFFUSE, &color),
            11 => self.switch(gl::CULL_FACE, 0.5),
            12 => self.gl.clear(gl::DEPTH_BUFFER_BIT),
            13 if self.random.u8(..16) == 0 => {
                self.gl.delete_textures(1, &[texture]);
                self.gl.make_texture(texture, self.random.u64(..));
            }
            14 if self.random.u8(..8) == 0 => {
                let bytes: &[u8] = bytemuck::cast_slice(&color);
                self.gl.bind_buffer(gl::ARRAY_BUFFER, BUFFER);
                self.gl.buffer_sub_data(
                    gl::ARRAY_BUFFER,
                    16 * self.random.isize(0..900),
                    16,
                    bytes,
                );
            }
            15 if self.random.u8(..8) == 0 => self.compile_list(texture),
            _ => {}
        }
    }

    pub fn change_outputs(&mut self) {
        self.switch(gl::BLEND, 0.5);
        self.switch(gl::DEPTH_TEST, 0.5);
    }

    /// A new fixed-function state, which one general shader can serve.
    pub fn change_modes(&mut self) {
        for capability in [
            gl::COLOR_MATERIAL,
            gl::NORMALIZE,
            gl::FOG,
            gl::COLOR_SUM,
            gl::ALPHA_TEST,
        ] {
            self.switch(capability, 0.5);
        }
        self.change_lighting();
        self.change_texturing();
        let (fog, color) = (self.pick(&[gl::LINEAR, gl::EXP, gl::EXP2]), self.color());
        let source = self.pick(&[gl::FOG_COORD, gl::FRAGMENT_DEPTH]);
        let distance = self.pick(&[gl::EYE_RADIAL_NV, gl::EYE_PLANE, gl::EYE_PLANE_ABSOLUTE_NV]);
        self.gl.fogi(gl::FOG_DISTANCE_MODE_NV, distance as i32);
        self.gl.fogi(gl::FOG_MODE, fog as i32);
        self.gl.fogi(gl::FOG_COORD_SRC, source as i32);
        self.gl.fogfv(gl::FOG_COLOR, &color);
        self.gl.fog_coordf(color[0]);
        self.gl
            .alpha_func(self.random.u32(gl::NEVER..=gl::ALWAYS), color[3]);
    }

    fn change_lighting(&mut self) {
        use gl::*;
        self.switch(LIGHTING, 0.75);
        for light in LIGHT0..=LIGHT7 {
            self.switch(light, 0.25);
            let ([x, y, z], w, color) = (self.vector(), self.pick(&[0.0, 1.0]), self.color());
            let cutoff = self.pick(&[180.0, 80.0]);
            self.gl.lightfv(light, POSITION, &[x, y, z + 1.0, w]);
            self.gl.lightf(light, SPOT_CUTOFF, cutoff);
            [DIFFUSE, SPECULAR]
                .into_iter()
                .for_each(|it| self.gl.lightfv(light, it, &color));
        }
        let property = self.pick(&[EMISSION, AMBIENT, DIFFUSE, SPECULAR, AMBIENT_AND_DIFFUSE]);
        self.gl.color_material(FRONT_AND_BACK, property);
        let (shine, control) = (
            self.pick(&[0.0, 0.6]),
            self.pick(&[SINGLE_COLOR, SEPARATE_SPECULAR_COLOR]),
        );
        self.gl.materialfv(FRONT_AND_BACK, SPECULAR, &[shine; 4]);
        self.gl.materialf(FRONT_AND_BACK, SHININESS, 3.0);
        self.gl
            .light_modeli(LIGHT_MODEL_COLOR_CONTROL, control as i32);
        self.gl
            .light_modeli(LIGHT_MODEL_LOCAL_VIEWER, self.random.i32(0..2));
    }

    fn change_texturing(&mut self) {
        use gl::*;
        for (coordinate, capability) in [(S, TEXTURE_GEN_S), (T, TEXTURE_GEN_T)] {
            let mode = self.pick(&[
                OBJECT_LINEAR,
                EYE_LINEAR,
                SPHERE_MAP,
                NORMAL_MAP,
                REFLECTION_MAP,
            ]);
            self.gl.tex_geni(coordinate, TEXTURE_GEN_MODE, mode as i32);
            self.switch(capability, 0.4);
        }
        let (angle, color) = (self.pick(&[0.0, 30.0]), self.color());
        self.gl.matrix_mode(TEXTURE);
        self.gl.load_identity();
        self.gl.rotatef(angle, 0.0, 0.0, 1.0);
        self.gl.matrix_mode(MODELVIEW);
        self.gl.tex_envfv(TEXTURE_ENV, TEXTURE_ENV_COLOR, &color);
        let mut set = |pname, choices: &[u32]| {
            let value = self.pick(choices);
            self.gl.tex_envi(TEXTURE_ENV, pname, value as i32);
        };
        set(
            TEXTURE_ENV_MODE,
            &[
                REPLACE, MODULATE, DECAL, BLEND, ADD, COMBINE, COMBINE, COMBINE,
            ],
        );
        let functions = [
            REPLACE,
            MODULATE,
            ADD,
            ADD_SIGNED,
            INTERPOLATE,
            SUBTRACT,
            DOT3_RGB,
            DOT3_RGBA,
        ];
        set(COMBINE_RGB, &functions);
        set(COMBINE_ALPHA, &functions[..6]);
        set(RGB_SCALE, &[1, 1, 2, 4]);
        set(ALPHA_SCALE, &[1, 1, 2]);
        let operands = [
            SRC_ALPHA,
            ONE_MINUS_SRC_ALPHA,
            SRC_COLOR,
            ONE_MINUS_SRC_COLOR,
        ];
        for argument in 0..3 {
            set(
                SRC0_RGB + argument,
                &[TEXTURE, CONSTANT, PRIMARY_COLOR, PREVIOUS],
            );
            set(
                SRC0_ALPHA + argument,
                &[TEXTURE, CONSTANT, PRIMARY_COLOR, PREVIOUS],
            );
            set(OPERAND0_RGB + argument, &operands);
            set(OPERAND0_ALPHA + argument, &operands[..2]);
        }
    }
}
