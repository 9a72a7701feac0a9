//! Tells the dump's [`Recorder`] of shaders, draws, errors and frames.

use std::{sync::Arc, time::Duration};

use rigl_render::{Capture, CapturedDraw, Counts, Listener, Tool};
use rigl_shader::{Shader, ShaderKey};
use rigl_state::{error::GlError, opaque::Opaque, pixel::Pixels};

use super::{
    skinning::{examine_skinning, stored},
    state::{mode_name, state_in_words},
};
use crate::{Picture, Recorder, ShaderNote, Tally, diagnostics::Findings, frame::Draw};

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
        Opaque::new(self.0.add_shader(key, shader, took))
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

impl Listener for DumpListener {
    fn draw_started(&mut self, notes: [Option<&Opaque>; 2]) -> Capture {
        self.recorder
            .count_draw(&mut self.tally, shader_notes(notes));
        if !self.recorder.is_capturing() {
            return Capture::Nothing;
        }
        self.draw_number = self.recorder.draw_number();
        if self.recorder.wants_pictures() {
            Capture::Pictures
        } else {
            Capture::Description
        }
    }

    fn draw_captured(&mut self, captured: &CapturedDraw<'_>, notes: [Option<&Opaque>; 2]) {
        let CapturedDraw {
            state,
            vertices,
            has_fragment_program,
            ref pictures,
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
            ..Draw::default()
        };
        let picture = |pixels: &Pixels| Picture {
            size: [pixels.size[0], pixels.size[1]],
            rgba: pixels.bytes.clone(),
        };
        self.recorder.capture(
            draw,
            pictures
                .each_ref()
                .map(|pixels| pixels.as_ref().map(picture)),
        );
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
