//! A driver whose calls on this thread fail as the test plans.
//!
//! Its submissions finish only when they are waited for, so every run makes the same calls.

use std::{cell::Cell, ffi::c_void, ops::Range};

use rigl_vk::ash::vk::{self, Device};

use crate::interposer::{Driver, replacements};

type In = *const c_void;
type Out = *mut c_void;

#[derive(Clone, Copy, Default)]
struct Plan {
    error: vk::Result,
    /// The numbers of the first call that fails, and of the first after that to succeed.
    failing: [usize; 2],
    calls: usize,
    first_failure: Option<&'static str>,
    awaited: u64,
}

thread_local!(static PLAN: Cell<Plan> = Cell::default());

/// Counts the calls that can fail with `error` from now on, and makes these of them do so.
/// The device has not been used yet.
pub fn fail(calls: Range<usize>, error: vk::Result) {
    PLAN.set(Plan {
        error,
        failing: [calls.start, calls.end],
        ..Plan::default()
    });
}

/// Lets all later calls succeed.
pub fn heal() {
    PLAN.set(Plan {
        failing: [0; 2],
        ..PLAN.get()
    });
}

/// The name of the first function that has failed.
pub fn first_failure() -> Option<&'static str> {
    PLAN.get().first_failure
}

fn failure(name: &'static str, can_be_lost: bool, can_be_short: bool) -> Option<vk::Result> {
    let mut plan = PLAN.get();
    if !(if plan.error == vk::Result::ERROR_DEVICE_LOST {
        can_be_lost
    } else {
        can_be_short
    }) {
        return None;
    }
    let fails = (plan.failing[0]..plan.failing[1]).contains(&plan.calls);
    plan.calls += 1;
    plan.first_failure = plan.first_failure.or(fails.then_some(name));
    PLAN.set(plan);
    fails.then_some(plan.error)
}

/// A call that finds the device lost has still been made, so that nothing is left running.
fn or_lost(name: &'static str, outcome: vk::Result) -> vk::Result {
    failure(name, true, false).unwrap_or(outcome)
}

/// The functions before the dashes can run out of memory.
macro_rules! failing {
    (
        $($short:ident($($a:ident: $a_type:ty),*);)*
        --
        $($other:tt)*
    ) => {
        replacements! {
            $(fn $short($($a: $a_type),*) -> vk::Result {
                let name = stringify!($short);
                failure(name, name == "vkQueueSubmit", true).unwrap_or_else(|| $short($($a),*))
            })*
            $($other)*
        }
    };
}

pub struct Failing;

impl Driver for Failing {
    failing! {
        vkAllocateMemory(device: Device, info: In, allocator: In, object: Out);
        vkCreateBuffer(device: Device, info: In, allocator: In, object: Out);
        vkCreateCommandPool(device: Device, info: In, allocator: In, object: Out);
        vkCreateDescriptorPool(device: Device, info: In, allocator: In, object: Out);
        vkCreateDescriptorSetLayout(device: Device, info: In, allocator: In, object: Out);
        vkCreateImage(device: Device, info: In, allocator: In, object: Out);
        vkCreateImageView(device: Device, info: In, allocator: In, object: Out);
        vkCreatePipelineCache(device: Device, info: In, allocator: In, object: Out);
        vkCreatePipelineLayout(device: Device, info: In, allocator: In, object: Out);
        vkCreateQueryPool(device: Device, info: In, allocator: In, object: Out);
        vkCreateSampler(device: Device, info: In, allocator: In, object: Out);
        vkCreateSemaphore(device: Device, info: In, allocator: In, object: Out);
        vkCreateShaderModule(device: Device, info: In, allocator: In, object: Out);
        vkCreateSwapchainKHR(device: Device, info: In, allocator: In, object: Out);
        vkAllocateCommandBuffers(device: Device, info: In, objects: Out);
        vkAllocateDescriptorSets(device: Device, info: In, objects: Out);
        vkCreateGraphicsPipelines(device: Device, cache: u64, count: u32, infos: In, allocator: In, objects: Out);
        vkBindBufferMemory(device: Device, object: u64, memory: u64, offset: u64);
        vkBindImageMemory(device: Device, object: u64, memory: u64, offset: u64);
        vkMapMemory(device: Device, memory: u64, offset: u64, size: u64, flags: u32, data: Out);
        vkFlushMappedMemoryRanges(device: Device, count: u32, ranges: In);
        vkInvalidateMappedMemoryRanges(device: Device, count: u32, ranges: In);
        vkResetCommandPool(device: Device, pool: u64, flags: u32);
        vkBeginCommandBuffer(commands: vk::CommandBuffer, info: In);
        vkEndCommandBuffer(commands: vk::CommandBuffer);
        vkQueueSubmit(queue: vk::Queue, count: u32, submits: In, fence: u64);
        --
        fn vkQueueWaitIdle(queue: vk::Queue) -> vk::Result {
            or_lost("vkQueueWaitIdle", vkQueueWaitIdle(queue))
        }

        fn vkWaitSemaphores(device: Device, info: &vk::SemaphoreWaitInfo<'_>, timeout: u64) -> vk::Result {
            PLAN.set(Plan { awaited: PLAN.get().awaited.max(*info.p_values), ..PLAN.get() });
            or_lost("vkWaitSemaphores", vkWaitSemaphores(device, info, timeout))
        }

        fn vkGetSemaphoreCounterValue(_device: Device, _semaphore: u64, value: &mut u64) -> vk::Result {
            *value = PLAN.get().awaited;
            or_lost("vkGetSemaphoreCounterValue", vk::Result::SUCCESS)
        }
    }
}
