//! Rendering on a host's device, and handing frames to it.

use std::{
    ffi::c_void,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
};

use ash::{ext, khr, vk};
use rigl_hal::{DrawState, Rect};
use rigl_vk::{
    Device, DeviceError, Frame, HostAdapter, HostDevice, Options, QueueLock, Requirements,
};

use crate::fixture::*;

type Messages = Mutex<Vec<String>>;

/// The part of a program that owns Vulkan.
struct Host {
    device: ash::Device,
    coherent_memory: u32,
    lock: Arc<CountingLock>,
}

#[derive(Default)]
struct CountingLock {
    is_held: AtomicBool,
    uses: AtomicUsize,
}

// SAFETY: a second holder panics.
unsafe impl QueueLock for CountingLock {
    fn lock(&self) {
        assert!(!self.is_held.swap(true, Ordering::SeqCst));
        self.uses.fetch_add(1, Ordering::SeqCst);
    }

    unsafe fn unlock(&self) {
        assert!(self.is_held.swap(false, Ordering::SeqCst));
    }
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the pointer that it was given.
    unsafe {
        let message = format!("{:?}", (*data).message_as_c_str());
        (*messages.cast::<Messages>()).lock().unwrap().push(message);
    }
    vk::FALSE
}

fn as_host(
    adjust: impl FnOnce(&mut Requirements),
    test: impl FnOnce(&Host, Result<Device, DeviceError>),
) {
    as_host_of_version(None, adjust, test);
}

/// Makes a validated device with what rigl asks for, as `adjust` leaves it. Destroying it
/// afterwards shows up any object that rigl has leaked, and any of the host's that it has
/// destroyed.
fn as_host_of_version(
    max_version: Option<u32>,
    adjust: impl FnOnce(&mut Requirements),
    test: impl FnOnce(&Host, Result<Device, DeviceError>),
) {
    use vk::DebugUtilsMessageSeverityFlagsEXT as Severity;
    let messages = Messages::default();
    let options = Options {
        max_version,
        ..Options::default()
    };
    let application =
        vk::ApplicationInfo::default().api_version(max_version.unwrap_or(vk::API_VERSION_1_3));
    let layers = [c"VK_LAYER_KHRONOS_validation".as_ptr()];
    let extensions = [
        ext::debug_utils::NAME.as_ptr(),
        ext::validation_features::NAME.as_ptr(),
    ];
    let mut checks = vk::ValidationFeaturesEXT::default()
        .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
    let instance_info = vk::InstanceCreateInfo::default()
        .application_info(&application)
        .enabled_layer_names(&layers)
        .enabled_extension_names(&extensions)
        .push_next(&mut checks);
    let messenger_info = vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
        .pfn_user_callback(Some(collect))
        .user_data((&raw const messages).cast_mut().cast());
    // SAFETY: each object outlives what is made from it, and the validation layer checks the rest.
    unsafe {
        let entry = ash::Entry::load().unwrap();
        let instance = entry.create_instance(&instance_info, None).unwrap();
        let debug = ext::debug_utils::Instance::new(&entry, &instance);
        let messenger = debug
            .create_debug_utils_messenger(&messenger_info, None)
            .unwrap();
        let adapter = HostAdapter {
            get_instance_proc_addr: entry.static_fn().get_instance_proc_addr,
            instance: instance.handle(),
            physical_device: instance.enumerate_physical_devices().unwrap()[0],
        };
        let mut wanted = adapter.requirements(&options).unwrap();
        adjust(&mut wanted);
        let names: Vec<_> = wanted.extensions.iter().map(|name| name.as_ptr()).collect();
        let mut features = wanted.chain();
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let mut info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&names)
            .push_next(&mut features);
        if names.is_empty() {
            // The structures of Vulkan 1.3 and 1.2 come first, and those of extensions after them.
            let link = |it: *mut vk::BaseOutStructure<'static>| (*it).p_next;
            (*link(link(link((&raw mut info).cast())))).p_next = std::ptr::null_mut();
        }
        let device = instance
            .create_device(adapter.physical_device, &info, None)
            .unwrap();
        let memory = instance.get_physical_device_memory_properties(adapter.physical_device);
        let is_coherent = |it: &vk::MemoryType| {
            it.property_flags
                .contains(vk::MemoryPropertyFlags::HOST_COHERENT)
        };
        let coherent_memory = memory.memory_types.iter().position(is_coherent).unwrap() as u32;
        let host = Host {
            device,
            coherent_memory,
            lock: Arc::default(),
        };
        let description = HostDevice {
            adapter,
            device: host.device.handle(),
            create_info: &info,
            queue_family: 0,
            queue: host.device.get_device_queue(0, 0),
            queue_lock: Some(host.lock.clone()),
        };
        test(&host, Device::on_host(&description, &options));
        host.device.destroy_device(None);
        debug.destroy_debug_utils_messenger(messenger, None);
        instance.destroy_instance(None);
    }
    assert_eq!(*messages.lock().unwrap(), [""; 0]);
}

impl Host {
    /// Submits a copy of a frame, drops the frame, and calls `meanwhile` before it waits.
    fn read(&self, gpu: &Device, frame: Frame, meanwhile: impl FnOnce()) -> Vec<[u8; 4]> {
        let (device, [width, height]) = (&self.device, frame.size());
        let (count, source) = (
            (width * height) as usize,
            vk::ImageLayout::TRANSFER_SRC_OPTIMAL,
        );
        let color = vk::ImageAspectFlags::COLOR;
        let range = vk::ImageSubresourceRange::default().aspect_mask(color);
        let to_source = vk::ImageMemoryBarrier::default()
            .dst_access_mask(vk::AccessFlags::TRANSFER_READ)
            .old_layout(Frame::LAYOUT)
            .new_layout(source)
            .image(frame.image())
            .subresource_range(range.level_count(1).layer_count(1));
        let copy = vk::BufferImageCopy::default()
            .image_subresource(
                vk::ImageSubresourceLayers::default()
                    .aspect_mask(color)
                    .layer_count(1),
            )
            .image_extent(vk::Extent3D {
                width,
                height,
                depth: 1,
            });
        let to_host = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_access_mask(vk::AccessFlags::HOST_READ);
        let (transfer, host) = (
            vk::PipelineStageFlags::TRANSFER,
            vk::PipelineStageFlags::HOST,
        );
        let buffer_info = vk::BufferCreateInfo::default()
            .size(4 * count as u64)
            .usage(vk::BufferUsageFlags::TRANSFER_DST);
        // SAFETY: the validation layer checks the calls. The memory is read once the copy is done.
        unsafe {
            let buffer = device.create_buffer(&buffer_info, None).unwrap();
            let needs = device.get_buffer_memory_requirements(buffer);
            let info = vk::MemoryAllocateInfo::default().memory_type_index(self.coherent_memory);
            let memory = device
                .allocate_memory(&info.allocation_size(needs.size), None)
                .unwrap();
            device.bind_buffer_memory(buffer, memory, 0).unwrap();
            let pool = device
                .create_command_pool(&Default::default(), None)
                .unwrap();
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool);
            let commands = device
                .allocate_command_buffers(&info.command_buffer_count(1))
                .unwrap();
            let (raw, flags) = (commands[0], vk::DependencyFlags::empty());
            device
                .begin_command_buffer(raw, &Default::default())
                .unwrap();
            device.cmd_pipeline_barrier(raw, transfer, transfer, flags, &[], &[], &[to_source]);
            device.cmd_copy_image_to_buffer(raw, frame.image(), source, buffer, &[copy]);
            device.cmd_pipeline_barrier(raw, transfer, host, flags, &[to_host], &[], &[]);
            device.end_command_buffer(raw).unwrap();

            let (semaphores, values, stages) = ([frame.ready().0], [frame.ready().1], [transfer]);
            let waits = usize::from(semaphores[0] != vk::Semaphore::null());
            let mut timeline =
                vk::TimelineSemaphoreSubmitInfo::default().wait_semaphore_values(&values[..waits]);
            let submit = vk::SubmitInfo::default()
                .wait_semaphores(&semaphores[..waits])
                .wait_dst_stage_mask(&stages[..waits])
                .command_buffers(&commands)
                .push_next(&mut timeline);
            device
                .queue_submit(*gpu.lock_queue(), &[submit], vk::Fence::null())
                .unwrap();
            drop(frame);
            meanwhile();
            device.queue_wait_idle(*gpu.lock_queue()).unwrap();

            let texels = device
                .map_memory(memory, 0, needs.size, Default::default())
                .unwrap();
            let texels = std::slice::from_raw_parts(texels.cast(), count).to_vec();
            device.destroy_command_pool(pool, None);
            device.destroy_buffer(buffer, None);
            device.free_memory(memory, None);
            texels
        }
    }
}

/// Draws a bottom row of `color` on blue, and exports it.
fn floor(f: &Fixture, color: [u8; 4]) -> Frame {
    f.fill(&f.state, BLUE);
    f.fill(
        &DrawState {
            scissor: Rect {
                offset: [0; 2],
                size: [SIDE, 1],
            },
            ..f.state
        },
        color,
    );
    f.gpu.export(f.color, false).unwrap()
}

fn upright(color: [u8; 4]) -> Vec<[u8; 4]> {
    [[BLUE; 4], [BLUE; 4], [BLUE; 4], [color; 4]].concat()
}

#[test]
fn a_frame_is_the_hosts_until_it_is_dropped_and_is_then_used_again() {
    as_host(
        |_| (),
        |host, gpu| {
            let f = Fixture::new(gpu.unwrap());
            let (red, green) = (floor(&f, RED), floor(&f, GREEN));
            assert_eq!(
                host.lock.uses.load(Ordering::SeqCst),
                2,
                "once for each submission"
            );
            let image = red.image();
            let reuse = || assert_eq!(floor(&f, NOTHING).image(), image);
            assert_eq!(host.read(&f.gpu, red, reuse), upright(RED));
            assert_eq!(host.read(&f.gpu, green, || ()), upright(GREEN));
        },
    );
}

#[test]
fn a_host_may_hold_more_frames_than_are_kept_spare() {
    as_host(
        |_| (),
        |host, gpu| {
            let f = Fixture::new(gpu.unwrap());
            let many: Vec<_> = (0..8).map(|_| floor(&f, GREEN)).collect();
            let (frame, gpu) = (floor(&f, RED), Arc::clone(&f.gpu));
            drop((f, many));
            assert_eq!(host.read(&gpu, frame, || ()), upright(RED));
        },
    );
}

#[test]
fn only_what_the_host_has_enabled_is_used() {
    let bare = |wanted: &mut Requirements| {
        wanted.extensions.clear();
        let none = vk::PhysicalDeviceFeatures::default();
        wanted.features = none.robust_buffer_access(true);
        wanted.vulkan_1_2 = Default::default();
        wanted.vulkan_1_3 = Default::default();
    };
    as_host(bare, |host, gpu| {
        let f = Fixture::new(gpu.unwrap());
        f.sample(WHOLE, texture(f.solid_image(RED)), [0.5; 2]);
        assert_eq!(host.read(&f.gpu, floor(&f, GREEN), || ()), upright(GREEN));
    });
}

#[test]
fn a_host_may_have_an_older_vulkan() {
    for version in [vk::API_VERSION_1_1, vk::API_VERSION_1_2] {
        let asks_for_extensions = |wanted: &mut Requirements| {
            assert!(wanted.extensions.contains(&khr::dynamic_rendering::NAME));
        };
        as_host_of_version(Some(version), asks_for_extensions, |host, gpu| {
            let f = Fixture::new(gpu.unwrap());
            assert_eq!(host.read(&f.gpu, floor(&f, GREEN), || ()), upright(GREEN));
        });
    }
}

#[test]
fn the_features_that_a_host_has_left_out_are_named() {
    let forgetful = |wanted: &mut Requirements| wanted.features.robust_buffer_access = vk::FALSE;
    as_host(forgetful, |_, gpu| {
        let missing = "robustBufferAccess".to_owned();
        assert_eq!(gpu.err(), Some(DeviceError::NotEnabled(missing)));
    });
}
