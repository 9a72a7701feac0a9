//! Shaders that are compiled ahead, and pipelines that are linked from them.

use std::thread;

use rigl_hal::*;
use rigl_vk::Features;

use crate::fixture::*;

#[test]
fn a_shader_that_is_compiled_ahead_becomes_ready_and_draws() {
    on_device(Features::FOR_CPUS, |f| {
        assert!(
            f.gpu.capabilities().compiles_ahead,
            "the device has no pipeline libraries"
        );
        for shader in [f.state.vertex_shader, f.state.fragment_shader] {
            while !f.gpu.compile_ahead(shader) {
                thread::yield_now();
            }
        }
        f.fill(&f.state, GREEN);
        assert_eq!(f.pixels(), [GREEN; 16]);
    });
}

#[test]
fn a_shader_can_be_used_or_destroyed_while_it_waits_for_a_worker() {
    on_device(Features::FOR_CPUS, |f| {
        for color in [RED, GREEN, BLUE] {
            let [used, unused] = [(); 2].map(|()| solid_shader(&f.gpu));
            f.gpu.compile_ahead(unused);
            f.gpu.compile_ahead(used);
            f.gpu.destroy(unused.into());
            f.fill(
                &DrawState {
                    fragment_shader: used,
                    ..f.state
                },
                color,
            );
            f.gpu.destroy(used.into());
            assert_eq!(f.pixels(), [color; 16]);
        }
    });
}
