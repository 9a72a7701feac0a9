//! Each allocation and submission fails in turn, and the device is lost at each chance.

use std::{cell::RefCell, collections::BTreeSet, ops::Range, sync::Arc};

use rigl_front::{entry, gl};
use rigl_hal::{Gpu, GpuError};
use rigl_vk::{Device, DeviceError, Features, ash::vk};

use crate::{
    failing::{Failing, fail, first_failure, heal},
    interposer::{on_device, options},
    scene::{self, STEPS},
};

/// Runs `test` on a new device for each call that it makes, with that call the first to fail.
/// Returns the names of those calls.
fn at_each_call(
    error: vk::Result,
    failing: impl Fn(usize) -> Range<usize>,
    test: impl Fn(Result<Arc<Device>, DeviceError>),
) -> BTreeSet<&'static str> {
    // This adds flushes to the calls.
    let options = options(Features::COHERENT_MEMORY);
    let run = |first| {
        println!("call {first} fails with {error:?}");
        fail(failing(first), error);
        on_device::<Failing, _>(&options, &test);
        first_failure()
    };
    (0..).map_while(run).collect()
}

/// A step is right, or else it raises the error and is right once there is memory again.
fn works_once_there_is_memory(gpu: Result<Arc<Device>, DeviceError>) {
    let Ok(gpu) = gpu.inspect_err(|error| assert_eq!(*error, GpuError::OutOfMemory.into())) else {
        return;
    };
    let mut cx = scene::open(gpu.clone()).unwrap_or_else(|error| {
        assert_eq!(error, GpuError::OutOfMemory);
        heal();
        scene::open(gpu).unwrap()
    });
    for (index, step) in STEPS.iter().enumerate() {
        let mut outcome = (step(&mut cx), entry::get_error(&mut cx));
        if outcome.1 == gl::OUT_OF_MEMORY {
            heal();
            outcome = (step(&mut cx), entry::get_error(&mut cx));
        }
        assert_eq!(
            outcome,
            (true, gl::NO_ERROR),
            "step {index}, after {:?}",
            first_failure()
        );
    }
}

const ALLOCATIONS: [&str; 25] = [
    "vkAllocateCommandBuffers",
    "vkAllocateDescriptorSets",
    "vkAllocateMemory",
    "vkBeginCommandBuffer",
    "vkBindBufferMemory",
    "vkBindImageMemory",
    "vkCreateBuffer",
    "vkCreateCommandPool",
    "vkCreateDescriptorPool",
    "vkCreateDescriptorSetLayout",
    "vkCreateGraphicsPipelines",
    "vkCreateImage",
    "vkCreateImageView",
    "vkCreatePipelineCache",
    "vkCreatePipelineLayout",
    "vkCreateQueryPool",
    "vkCreateSampler",
    "vkCreateSemaphore",
    "vkCreateShaderModule",
    "vkEndCommandBuffer",
    "vkFlushMappedMemoryRanges",
    "vkInvalidateMappedMemoryRanges",
    "vkMapMemory",
    "vkQueueSubmit",
    "vkResetCommandPool",
];

#[test]
fn memory_runs_out_at_each_call_until_the_program_has_been_told() {
    let error = vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;
    let failed = at_each_call(error, |first| first..usize::MAX, works_once_there_is_memory);
    assert_eq!(failed, ALLOCATIONS.into());
}

#[test]
fn each_call_alone_finds_no_memory() {
    let error = vk::Result::ERROR_OUT_OF_HOST_MEMORY;
    let failed = at_each_call(error, |first| first..first + 1, works_once_there_is_memory);
    assert_eq!(failed, ALLOCATIONS.into());
}

thread_local!(static ERRORS: RefCell<Vec<String>> = RefCell::default());

struct ErrorLog;

impl log::Log for ErrorLog {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        ERRORS.with_borrow_mut(|errors| errors.push(record.args().to_string()));
    }

    fn flush(&self) {}
}

#[test]
fn a_lost_device_is_told_of_once_fails_every_later_frame_and_never_hangs() {
    log::set_logger(&ErrorLog).unwrap();
    log::set_max_level(log::LevelFilter::Error);
    let test = |gpu: Result<Arc<Device>, _>| {
        let gpu = gpu.unwrap();
        let mut cx = scene::open(gpu.clone()).unwrap();
        for (index, step) in STEPS.iter().enumerate() {
            let (is_right, error) = (step(&mut cx), entry::get_error(&mut cx));
            assert!(is_right || error != gl::NO_ERROR, "step {index}");
        }
        if first_failure().is_some() {
            assert_eq!(gpu.finish(), Err(GpuError::DeviceLost));
            assert_eq!(
                (STEPS[2](&mut cx), entry::get_error(&mut cx)),
                (false, gl::OUT_OF_MEMORY)
            );
            let errors = ERRORS.take();
            assert!(
                matches!(&errors[..], [it] if it.contains("device was lost")),
                "{errors:?}"
            );
        }
    };
    let failed = at_each_call(
        vk::Result::ERROR_DEVICE_LOST,
        |first| first..usize::MAX,
        test,
    );
    let calls = [
        "vkGetSemaphoreCounterValue",
        "vkQueueSubmit",
        "vkQueueWaitIdle",
        "vkWaitSemaphores",
    ];
    assert_eq!(failed, calls.into());
}
