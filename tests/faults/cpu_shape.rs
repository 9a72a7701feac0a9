//! What a driver that renders on the CPU is asked to do differently.

use std::cell::Cell;

use rigl_front::{entry::*, gl};
use rigl_hal::Gpu;
use rigl_vk::{Features, ash::vk};

use crate::{
    interposer::{Driver, on_device, options, replacements},
    scene,
};

thread_local! {
    static TIMESTAMPS: Cell<usize> = Cell::default();
}

struct Watching;

impl Driver for Watching {
    replacements! {
        fn vkCmdWriteTimestamp(
            commands: vk::CommandBuffer,
            stage: vk::PipelineStageFlags,
            pool: vk::QueryPool,
            query: u32,
        ) {
            TIMESTAMPS.set(TIMESTAMPS.get() + 1);
            vkCmdWriteTimestamp(commands, stage, pool, query)
        }
    }
}

/// Draws many triangles at once, each of which covers one pixel. Returns how many samples passed.
fn count_triangles(cx: &mut rigl_front::Context, triangles: usize) -> usize {
    let positions = [[-1.0_f32, -1.0], [-0.7, -1.0], [-1.0, -0.7]].repeat(triangles);
    scene::buffer_positions(cx, &positions);

    let mut samples = 0;
    begin_query(cx, gl::SAMPLES_PASSED, 1);
    draw_arrays(cx, gl::TRIANGLES, 0, positions.len() as i32);
    end_query(cx, gl::SAMPLES_PASSED);
    get_query_objectiv(cx, 1, gl::QUERY_RESULT, (&mut samples).into());
    samples as usize
}

#[test]
fn only_lavapipe_is_cued_within_a_long_draw_and_no_triangle_is_lost_or_repeated() {
    const TRIANGLES: usize = 20_001;
    for disabled in [Features::empty(), Features::RASTERIZER_CUES] {
        let options = options(disabled);
        let is_allowed = !options
            .disabled
            .intersects(Features::RASTERIZER_CUES | Features::TIMESTAMPS);
        on_device::<Watching, _>(&options, |gpu| {
            let gpu = gpu.unwrap();
            let is_lavapipe = gpu.capabilities().device_name.starts_with("llvmpipe");
            let mut cx = scene::open(gpu).unwrap();
            assert_eq!(count_triangles(&mut cx, TRIANGLES), TRIANGLES);
            assert_eq!(TIMESTAMPS.take() > 0, is_lavapipe && is_allowed);
        });
    }
}
