//! Tells the dump's [`Recorder`] of shaders, draws, errors and frames.

use std::{sync::Arc, time::Duration};

use rigl_render::{Capture, CaptureRefused, CapturedDraw, ColorBuffer, Counts, Listener, Tool};
use rigl_shader::{Shader, ShaderKey};
use rigl_state::{error::GlError, framebuffer::Role, opaque::Opaque, state::State};

use super::{
    mesh::mesh_of,
    names::mode_name,
    skinning::{examine_skinning, stored},
    state::state_in_words,
    textures::{describe_texture, texels_in_a_grid},
};
use crate::{
    DrawContents, Picture, Recorder, ShaderNote, Tally, Target, diagnostics::Findings, frame::Draw,
};

pub struct DumpTool(pub Arc<Recorder>);

impl Tool for DumpTool {
    fn listen(&self) -> Box<dyn Listener> {
        Box::new(DumpListener {
            recorder: Arc::clone(&self.0),
            tally: Tally::default(),
            draw_number: 0,
        })
    }

    fn shader_built(&self, key: ShaderKey<'_>, shader: &Shader, took: Duration) -> Opaque {
        // The capture runs these for its meshes. The program does not draw with them.
        if matches!(key, ShaderKey::Vertex(key) if key.probe) && self.0.capture_wish().is_some() {
            return Opaque::default();
        }
        Opaque::new(self.0.add_shader(key, shader, took))
    }

    fn capture_next_frame(&self) -> Option<Result<u64, CaptureRefused>> {
        Some(self.0.capture_next_frame())
    }

    /// A dump is there to show each state's own shader.
    fn needs_own_shaders(&self) -> bool {
        true
    }

    fn finish(&self) {
        self.0.finish();
    }
}

struct DumpListener {
    recorder: Arc<Recorder>,
    tally: Tally,
    /// That of the draw that is being captured. Other threads may have drawn since it started.
    draw_number: u64,
}

fn shader_notes(notes: [Option<&Opaque>; 2]) -> [Option<&ShaderNote>; 2] {
    notes.map(|note| note?.get())
}

fn target(state: &State, buffers: &[ColorBuffer; 2]) -> Option<Target> {
    let picture = |ColorBuffer { pixels, .. }: &ColorBuffer| {
        let [width, height, _] = pixels.size;
        let from_the_top = pixels.bytes.as_chunks().0.rchunks(width.max(1) as usize);
        Picture {
            size: [width, height],
            pixels: Vec::from_iter(from_the_top).concat(),
        }
    };
    let [before, after] = buffers;
    let object = state.framebuffers.object(Role::Draw);
    // Another thread may have resized the window meanwhile.
    (before.pixels.size == after.pixels.size).then(|| Target {
        image: after.image,
        framebuffer: object.map_or(0, |object| object.name),
        pictures: buffers.each_ref().map(picture),
    })
}

impl Listener for DumpListener {
    fn draw_started(&mut self, notes: [Option<&Opaque>; 2]) -> Option<Capture> {
        self.recorder
            .count_draw(&mut self.tally, shader_notes(notes));
        let wish = self.recorder.capture_wish()?;
        self.draw_number = self.recorder.draw_number();
        Some(wish)
    }

    fn wants_pictures(&self) -> bool {
        let wish = self.recorder.capture_wish();
        wish.is_some_and(|wish| wish.pictures)
    }

    fn draw_captured(&mut self, captured: &CapturedDraw<'_>, notes: [Option<&Opaque>; 2]) {
        let CapturedDraw {
            state,
            vertices,
            has_fragment_program,
            ref pictures,
            ref textures,
        } = *captured;
        let number = self.draw_number;
        let Findings { bones, diagnostics } = vertices
            .map(|vertices| examine_skinning(number, state, vertices))
            .unwrap_or_default();
        let [vertex_shader, fragment_shader] =
            shader_notes(notes).map(|note| self.recorder.shader_name(note?));
        let draw = Draw {
            number,
            call: (*state.call).into(),
            groups: state.debug.open_groups(),
            mode: vertices.map(|vertices| mode_name(vertices.mode)),
            vertices: vertices.map_or(0, |vertices| vertices.order.len(vertices.list)),
            vertex_shader,
            fragment_shader,
            state: state_in_words(state, has_fragment_program),
            modelview: stored(state.matrices.main_modelview()),
            projection: stored(state.matrices.projection.top),
            bones,
            diagnostics,
            textures: textures.iter().map(describe_texture).collect(),
            ..Draw::default()
        };
        let texels = textures
            .iter()
            .map(|texture| texels_in_a_grid(texture.faces.as_ref()?));
        let contents = DrawContents {
            target: pictures.as_ref().and_then(|it| target(state, it)),
            texels: texels.collect(),
            mesh: vertices.and_then(|vertices| mesh_of(state, vertices)),
        };
        self.recorder.capture(draw, contents);
    }

    fn variant_used(&mut self, note: &Opaque) {
        if let Some(note) = note.get() {
            self.recorder.count_batch(note);
        }
    }

    fn error_raised(&mut self, call: &'static str, error: GlError) {
        self.recorder
            .count_error(call, error.code_name(), error.reason);
    }

    fn frame_ended(&mut self, _: &Counts) {
        self.recorder.end_frame();
    }
}
