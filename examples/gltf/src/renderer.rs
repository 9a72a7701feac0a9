//! Draws a model with fixed-function palette calls.

use std::mem::offset_of;

use anyhow::{Result, ensure};
use rigl::{Address, Context, ContextOptions, Device, DeviceOptions, Surface, SurfaceFormat, gl};

use crate::{
    model::{Material, Model, Vertex},
    scene::{AMBIENT, BACKGROUND, Camera, LIGHT_DIRECTION, SIZE},
};

pub struct Renderer<'a> {
    pub gl: Context,
    pub surface: Surface,
    model: &'a Model,
    camera: Camera,
}

/// The buffers of a part's vertices and indices. GL 1.x lets a program choose its own names.
fn buffer_names(part: usize) -> [(u32, u32); 2] {
    [
        (gl::ARRAY_BUFFER, 2 * part as u32 + 1),
        (gl::ELEMENT_ARRAY_BUFFER, 2 * part as u32 + 2),
    ]
}

impl<'a> Renderer<'a> {
    pub fn new(
        model: &'a Model,
        surface: impl FnOnce(&Device, SurfaceFormat) -> Result<Surface, rigl::Error>,
    ) -> Result<Self> {
        let device = Device::new(&DeviceOptions::from_env()?)?;
        let surface = surface(&device, SurfaceFormat::default().alpha(false))?;
        let mut gl = Context::new(&device, ContextOptions::default())?;
        gl.set_surface(Some(&surface))?;
        upload(&mut gl, model);
        set_up(&mut gl);
        Ok(Self {
            gl,
            surface,
            model,
            camera: Camera::framing(model),
        })
    }

    pub fn offscreen(model: &'a Model) -> Result<Self> {
        Self::new(model, |device, format| {
            Surface::offscreen(device, format, SIZE)
        })
    }

    pub fn draw(&mut self, time: f64) -> Result<()> {
        let (gl, size) = (&mut self.gl, self.surface.size());
        let [left, right, bottom, top, near, far] = self.camera.frustum(size);
        gl.viewport(0, 0, size[0] as i32, size[1] as i32);
        gl.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
        gl.matrix_mode(gl::PROJECTION);
        gl.load_identity();
        gl.frustum(left, right, bottom, top, near, far);

        gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
        let pose = self.model.skeleton.pose(time);
        for (index, part) in self.model.parts.iter().enumerate() {
            for (entry, bone) in (0..).zip(part.palette(self.camera.view, &pose)) {
                gl.current_palette_matrix_arb(entry);
                gl.load_matrixd(&bone.to_cols_array());
            }
            buffer_names(index)
                .into_iter()
                .for_each(|(target, name)| gl.bind_buffer(target, name));
            point_at_vertices(gl);
            apply_material(gl, &part.material);
            gl.draw_elements(
                gl::TRIANGLES,
                part.indices.len() as i32,
                gl::UNSIGNED_INT,
                Address::NULL,
            );
        }
        let error = gl.get_error();
        ensure!(error == gl::NO_ERROR, "GL error {error:#06x}");
        Ok(())
    }

    /// A frame as RGBA, from the bottom row.
    pub fn picture(&mut self, time: f64) -> Result<Vec<u8>> {
        self.draw(time)?;
        let [width, height] = self.surface.size().map(|side| side as i32);
        let mut pixels = vec![0; (4 * width * height) as usize];
        self.gl.read_pixels(
            0,
            0,
            width,
            height,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            &mut pixels,
        );
        Ok(pixels)
    }
}

fn upload(gl: &mut Context, model: &Model) {
    for (index, part) in model.parts.iter().enumerate() {
        let contents: [&[u8]; 2] = [
            bytemuck::cast_slice(&part.vertices),
            bytemuck::cast_slice(&part.indices),
        ];
        for ((target, name), bytes) in buffer_names(index).into_iter().zip(contents) {
            gl.bind_buffer(target, name);
            gl.buffer_data(target, bytes.len() as isize, bytes, gl::STATIC_DRAW);
        }
    }
    for (name, image) in (1..).zip(&model.images) {
        let [width, height] = image.size;
        gl.bind_texture(gl::TEXTURE_2D, name);
        gl.tex_parameteri(gl::TEXTURE_2D, gl::GENERATE_MIPMAP, 1);
        gl.tex_parameteri(
            gl::TEXTURE_2D,
            gl::TEXTURE_MIN_FILTER,
            gl::LINEAR_MIPMAP_LINEAR as i32,
        );
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            gl::RGBA as i32,
            width,
            height,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            &image.rgba,
        );
    }
}

fn set_up(gl: &mut Context) {
    let [red, green, blue, alpha] = BACKGROUND;
    gl.clear_color(red, green, blue, alpha);
    gl.lightfv(gl::LIGHT0, gl::POSITION, &LIGHT_DIRECTION);
    gl.light_modelfv(gl::LIGHT_MODEL_AMBIENT, &AMBIENT);
    gl.blend_func(gl::SRC_ALPHA, gl::ONE_MINUS_SRC_ALPHA);
    gl.vertex_blend_arb(4);
    let shading = [
        gl::DEPTH_TEST,
        gl::LIGHTING,
        gl::LIGHT0,
        gl::COLOR_MATERIAL,
        gl::NORMALIZE,
    ];
    shading
        .into_iter()
        .chain([gl::VERTEX_BLEND_ARB, gl::MATRIX_PALETTE_ARB])
        .for_each(|it| gl.enable(it));
    let arrays = [
        gl::VERTEX_ARRAY,
        gl::NORMAL_ARRAY,
        gl::TEXTURE_COORD_ARRAY,
        gl::COLOR_ARRAY,
    ];
    let skinning = [gl::WEIGHT_ARRAY_ARB, gl::MATRIX_INDEX_ARRAY_ARB];
    arrays
        .into_iter()
        .chain(skinning)
        .for_each(|it| gl.enable_client_state(it));
}

fn point_at_vertices(gl: &mut Context) {
    let (stride, at) = (size_of::<Vertex>() as i32, |offset: usize| {
        Address(offset as u64)
    });
    gl.vertex_pointer(3, gl::FLOAT, stride, at(offset_of!(Vertex, position)));
    gl.normal_pointer(gl::FLOAT, stride, at(offset_of!(Vertex, normal)));
    gl.tex_coord_pointer(2, gl::FLOAT, stride, at(offset_of!(Vertex, tex_coord)));
    gl.color_pointer(4, gl::FLOAT, stride, at(offset_of!(Vertex, color)));
    gl.weight_pointer_arb(4, gl::FLOAT, stride, at(offset_of!(Vertex, weights)));
    gl.matrix_index_pointer_arb(4, gl::UNSIGNED_SHORT, stride, at(offset_of!(Vertex, bones)));
}

fn apply_material(gl: &mut Context, material: &Material) {
    for (capability, on) in material.capabilities() {
        if on {
            gl.enable(capability)
        } else {
            gl.disable(capability)
        }
    }
    gl.alpha_func(gl::GEQUAL, material.alpha_cutoff);
    gl.light_modeli(gl::LIGHT_MODEL_TWO_SIDE, material.double_sided.into());
    if let Some(texture) = &material.texture {
        gl.bind_texture(gl::TEXTURE_2D, texture.image as u32 + 1);
        gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_WRAP_S, texture.wrap[0] as i32);
        gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_WRAP_T, texture.wrap[1] as i32);
    }
}

impl Material {
    pub fn capabilities(&self) -> [(u32, bool); 4] {
        [
            (gl::TEXTURE_2D, self.texture.is_some()),
            (gl::CULL_FACE, !self.double_sided),
            (gl::BLEND, self.blended),
            (gl::ALPHA_TEST, self.alpha_cutoff > 0.0),
        ]
    }
}
