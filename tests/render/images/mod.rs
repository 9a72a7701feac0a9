//! Textures, pixel rectangles and framebuffers.

mod block_formats;
mod encoded;
mod es;
mod floats;
mod framebuffers;
mod imaging;
mod immutable;
mod pixels;
mod random;
mod samplers;
mod sampling;
mod saved;
mod srgb;
mod textures;
mod whole_buffer;
mod window;

use bytemuck::{cast_slice, cast_slice_mut};
use rigl::{Address, gl};

use crate::harness::{CLEAR, Canvas, Rgba, SIZE};

impl Canvas {
    /// Makes, binds and enables a texture with the nearest filters.
    fn plain_texture(&mut self, target: u32) -> u32 {
        let mut name = 0;
        self.gen_textures(1, &mut name);
        self.bind_texture(target, name);
        self.enable(target);
        self.filters(target, gl::NEAREST, gl::NEAREST);
        name
    }

    fn filters(&mut self, target: u32, minify: u32, magnify: u32) {
        self.tex_parameteri(target, gl::TEXTURE_MIN_FILTER, minify as i32);
        self.tex_parameteri(target, gl::TEXTURE_MAG_FILTER, magnify as i32);
    }

    /// Specifies a flat image. With no texels it has no data.
    fn flat_image(
        &mut self,
        target: u32,
        level: i32,
        format: u32,
        [w, h]: [i32; 2],
        texels: &[Rgba],
    ) {
        let data: rigl::Input<'_, u8> = if texels.is_empty() {
            Address::NULL.into()
        } else {
            cast_slice::<_, u8>(texels).into()
        };
        self.tex_image_2d(
            target,
            level,
            format as i32,
            w,
            h,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            data,
        );
    }

    fn solid_level(&mut self, level: i32, side: i32, color: Rgba) {
        let texels = vec![color; (side * side) as usize];
        self.flat_image(gl::TEXTURE_2D, level, gl::RGBA8, [side; 2], &texels);
    }

    fn level_parameter(&mut self, target: u32, level: i32, pname: u32) -> i32 {
        let mut value = -1;
        self.get_tex_level_parameteriv(target, level, pname, &mut value);
        value
    }

    fn texels(&mut self, target: u32, level: i32) -> Vec<Rgba> {
        let sides = [gl::TEXTURE_WIDTH, gl::TEXTURE_HEIGHT, gl::TEXTURE_DEPTH];
        let count: i32 = sides
            .map(|side| self.level_parameter(target, level, side))
            .iter()
            .product();
        let mut texels = vec![CLEAR; count as usize];
        let bytes: &mut [u8] = cast_slice_mut(&mut texels);
        self.get_tex_image(target, level, gl::RGBA, gl::UNSIGNED_BYTE, bytes);
        texels
    }

    /// What a white fragment becomes with these texture coordinates.
    fn sample_at(&mut self, coordinates: [f32; 3]) -> Rgba {
        self.tex_coord3fv(&coordinates);
        self.fill();
        self.centre()
    }

    fn clear_to(&mut self, color: Rgba) {
        let [red, green, blue, alpha] = color.map(|channel| f32::from(channel) / 255.0);
        self.clear_color(red, green, blue, alpha);
        self.clear(gl::COLOR_BUFFER_BIT);
    }

    fn draw_colors(&mut self, [x, y]: [i32; 2], width: i32, pixels: &[Rgba]) {
        self.window_pos2i(x, y);
        let height = pixels.len() as i32 / width;
        self.draw_pixels(
            width,
            height,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            cast_slice::<_, u8>(pixels),
        );
    }

    fn color_row(&mut self, x: std::ops::Range<i32>, y: i32) -> Vec<Rgba> {
        x.map(|x| self.pixel(x, y)).collect()
    }

    /// The 24 bits of depth and the stencil value of a pixel.
    fn depth_and_stencil(&mut self, x: i32, y: i32) -> (u32, u8) {
        let mut bytes = [0; 4];
        self.read_pixels(
            x,
            y,
            1,
            1,
            gl::DEPTH_STENCIL,
            gl::UNSIGNED_INT_24_8,
            &mut bytes,
        );
        let word = u32::from_ne_bytes(bytes);
        (word >> 8, word as u8)
    }

    /// Makes and binds a framebuffer object of the canvas's size, whose colours have this format.
    fn draw_to_format(&mut self, format: u32) {
        let (mut framebuffer, mut renderbuffer) = (0, 0);
        self.gen_framebuffers(1, &mut framebuffer);
        self.bind_framebuffer(gl::FRAMEBUFFER, framebuffer);
        self.gen_renderbuffers(1, &mut renderbuffer);
        self.bind_renderbuffer(gl::RENDERBUFFER, renderbuffer);
        self.renderbuffer_storage(gl::RENDERBUFFER, format, SIZE, SIZE);
        self.framebuffer_renderbuffer(
            gl::FRAMEBUFFER,
            gl::COLOR_ATTACHMENT0,
            gl::RENDERBUFFER,
            renderbuffer,
        );
        assert_eq!(
            self.check_framebuffer_status(gl::FRAMEBUFFER),
            gl::FRAMEBUFFER_COMPLETE
        );
    }

    /// Specifies a 2D image of one row.
    fn float_row(&mut self, format: u32, texels: &[[f32; 4]]) {
        let width = texels.len() as i32;
        self.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            format as i32,
            width,
            1,
            0,
            gl::RGBA,
            gl::FLOAT,
            cast_slice::<_, u8>(texels),
        );
    }

    fn float_texels<const N: usize>(&mut self) -> [[f32; 4]; N] {
        let mut texels = [[f32::NAN; 4]; N];
        self.get_tex_image(
            gl::TEXTURE_2D,
            0,
            gl::RGBA,
            gl::FLOAT,
            cast_slice_mut::<_, u8>(&mut texels),
        );
        texels
    }

    fn float_pixel(&mut self) -> [f32; 4] {
        let mut pixel = [f32::NAN; 4];
        self.read_pixels(
            0,
            0,
            1,
            1,
            gl::RGBA,
            gl::FLOAT,
            cast_slice_mut::<_, u8>(&mut pixel),
        );
        pixel
    }

    fn query_integer(&mut self, pname: u32) -> i32 {
        let mut value = -1;
        self.get_integerv(pname, &mut value);
        value
    }
}
