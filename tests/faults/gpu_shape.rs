//! What a GPU's driver would be asked to do. Its time cannot be measured without one, but the shape
//! of the commands can.

use std::{
    cell::{Cell, RefCell},
    ffi::c_void,
    slice,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
    time::Duration,
};

use rigl_front::{Context, entry::*, gl};
use rigl_vk::{Features, ash::vk};

use crate::{
    interposer::{Driver, on_device, options, replacements},
    scene::{self, STEPS},
};

thread_local! {
    static STAGES: Cell<vk::PipelineStageFlags> = Cell::default();
    static LAYOUTS: RefCell<Vec<vk::ImageLayout>> = RefCell::default();
    static SHADERS_COMPILED_HERE: Cell<usize> = Cell::default();
}
static SHADERS_COMPILED: AtomicUsize = AtomicUsize::new(0);

struct Watching;

impl Driver for Watching {
    replacements! {
        fn vkCmdPipelineBarrier(
            commands: vk::CommandBuffer,
            earlier: vk::PipelineStageFlags,
            later: vk::PipelineStageFlags,
            flags: u32,
            memory_count: u32,
            memory: *const c_void,
            buffer_count: u32,
            buffers: *const c_void,
            image_count: u32,
            images: *const vk::ImageMemoryBarrier<'_>,
        ) {
            STAGES.set(STAGES.get() | earlier | later);
            let barriers = slice::from_raw_parts(images, image_count as usize);
            LAYOUTS.with_borrow_mut(|all| all.extend(barriers.iter().map(|it| it.new_layout)));
            vkCmdPipelineBarrier(
                commands, earlier, later, flags,
                memory_count, memory, buffer_count, buffers, image_count, images,
            )
        }

        fn vkCreateGraphicsPipelines(
            device: vk::Device,
            cache: u64,
            count: u32,
            info: &vk::GraphicsPipelineCreateInfo<'_>,
            allocator: *const c_void,
            pipelines: *mut c_void,
        ) -> vk::Result {
            let outcome = vkCreateGraphicsPipelines(device, cache, count, info, allocator, pipelines);
            SHADERS_COMPILED_HERE.set(SHADERS_COMPILED_HERE.get() + info.stage_count as usize);
            SHADERS_COMPILED.fetch_add(info.stage_count as usize, Ordering::Release);
            outcome
        }
    }
}

fn as_on_a_gpu(test: impl FnOnce(&mut Context)) {
    SHADERS_COMPILED.store(0, Ordering::Release);
    SHADERS_COMPILED_HERE.set(0);
    on_device::<Watching, _>(&options(Features::FOR_CPUS), |gpu| {
        let mut cx = scene::open(gpu.unwrap()).unwrap();
        test(&mut cx);
        assert_eq!(get_error(&mut cx), gl::NO_ERROR);
    });
}

fn wait_until_compiled(shaders: usize) {
    // The bound only keeps a failure from hanging.
    for _ in 0..6000 {
        if SHADERS_COMPILED.load(Ordering::Acquire) >= shaders {
            return;
        }
        thread::sleep(Duration::from_millis(10));
    }
    panic!("no worker has compiled the shaders");
}

#[test]
fn no_barrier_names_all_commands_and_no_image_has_the_general_layout() {
    as_on_a_gpu(|cx| assert!(STEPS.iter().all(|step| step(cx))));
    let too_wide = vk::PipelineStageFlags::ALL_COMMANDS | vk::PipelineStageFlags::ALL_GRAPHICS;
    assert!(!STAGES.get().intersects(too_wide));
    let layouts = LAYOUTS.take();
    assert!(layouts.contains(&vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL));
    assert!(!layouts.contains(&vk::ImageLayout::GENERAL));
}

#[test]
fn a_program_is_compiled_on_a_worker_when_it_is_linked() {
    as_on_a_gpu(|cx| {
        let sources = [
            (
                gl::VERTEX_PROGRAM_ARB,
                "!!ARBvp1.0 MOV result.position, vertex.position; END",
            ),
            (
                gl::FRAGMENT_PROGRAM_ARB,
                "!!ARBfp1.0 MOV result.color, {0, 1, 0, 1}; END",
            ),
        ];
        for (target, text) in sources {
            let format = gl::PROGRAM_FORMAT_ASCII_ARB;
            program_string_arb(
                cx,
                target,
                format,
                text.len() as i32,
                text.as_bytes().into(),
            );
            enable(cx, target);
        }
        wait_until_compiled(2);
        rectf(cx, -1.0, -1.0, 1.0, 1.0);
        assert!(scene::shows(cx, scene::GREEN));
        assert_eq!(SHADERS_COMPILED_HERE.get(), 0);
    });
}

#[test]
fn a_pipeline_that_stays_in_use_is_compiled_whole_on_a_worker() {
    as_on_a_gpu(|cx| {
        color3f(cx, 0.0, 1.0, 0.0);
        let mut frame = || {
            clear(cx, gl::COLOR_BUFFER_BIT);
            rectf(cx, -1.0, -1.0, 1.0, 1.0);
            assert!(scene::shows(cx, scene::GREEN));
        };
        frame();
        let compiled_here = SHADERS_COMPILED_HERE.get();
        (0..300).for_each(|_| frame());
        wait_until_compiled(4);
        (0..3).for_each(|_| frame());
        assert_eq!(SHADERS_COMPILED_HERE.get(), compiled_here);
    });
}
