//! GLSL and assembly programs.

mod assembly;
mod binaries;
mod control_flow;
mod es;
mod feedback;
mod fetch;
mod four_ways;
mod instances;
mod language;
mod leniency;
mod lookups;
mod matrices;
mod objects;
mod pipeline;
mod units;

use rigl::gl;

use crate::harness::Canvas;

/// Passes positions through, with no matrix.
pub const PLAIN_VERTEX: &str = "attribute vec4 position; void main() { gl_Position = position; }";

impl Canvas {
    fn shader(&mut self, kind: u32, source: &str) -> u32 {
        let shader = self.create_shader(kind);
        self.shader_source_text(shader, source);
        self.compile_shader(shader);
        shader
    }

    fn info_log(&mut self, object: u32) -> String {
        let (mut length, mut text) = (0, [0; 512]);
        match self.is_shader(object) {
            0 => self.get_program_info_log(object, 512, &mut length, &mut text),
            _ => self.get_shader_info_log(object, 512, &mut length, &mut text),
        }
        String::from_utf8_lossy(&text[..length as usize]).into_owned()
    }

    /// Builds and uses a program, with `position` at location 0. An empty source leaves its stage
    /// to fixed function.
    #[track_caller]
    pub(crate) fn program(&mut self, vertex: &str, fragment: &str) -> u32 {
        let program = self.create_program();
        for (kind, source) in [(gl::VERTEX_SHADER, vertex), (gl::FRAGMENT_SHADER, fragment)] {
            if !source.is_empty() {
                let shader = self.shader(kind, source);
                assert_eq!(self.info_log(shader), "", "{source}");
                self.attach_shader(program, shader);
            }
        }
        self.bind_attrib_location(program, 0, b"position");
        self.link_program(program);
        assert_eq!(self.info_log(program), "");
        self.use_program(program);
        program
    }

    pub(crate) fn location(&mut self, program: u32, name: &str) -> i32 {
        self.get_uniform_location(program, name.as_bytes())
    }

    /// Covers the canvas from generic array 0, which works in ES too.
    pub(crate) fn cover(&mut self) {
        let corners = self.heap.put(&[-1.0_f32, -1.0, 3.0, -1.0, -1.0, 3.0]);
        self.vertex_attrib_pointer(0, 2, gl::FLOAT, 0, 0, corners);
        self.enable_vertex_attrib_array(0);
        self.draw_arrays(gl::TRIANGLES, 0, 3);
    }

    /// Gives a unit's 2D texture one texel.
    fn solid_texture(&mut self, unit: u32, color: [u8; 4]) {
        self.active_texture(gl::TEXTURE0 + unit);
        self.bind_texture(gl::TEXTURE_2D, unit + 1);
        self.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            gl::RGBA as i32,
            1,
            1,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            &color,
        );
    }
}

fn es_canvas() -> Canvas {
    Canvas::with(rigl::Api::Gles2, Default::default(), |options| options)
}
