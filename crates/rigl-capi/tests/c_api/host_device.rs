//! A host's own Vulkan device. The emulator example's test looks at the pixels of such frames.

use std::{
    ffi::c_void,
    mem::{MaybeUninit, transmute},
    ptr,
    sync::atomic::{AtomicU32, Ordering},
};

use rigl::vulkan::ash::{
    self,
    vk::{self, Handle},
};

use crate::*;

/// Odd while the lock is held.
static STEPS: AtomicU32 = AtomicU32::new(0);

extern "C" fn lock(_: *mut c_void) {
    let is_free = |steps: u32| steps.is_multiple_of(2).then_some(steps + 1);
    while STEPS
        .fetch_update(Ordering::SeqCst, Ordering::SeqCst, is_free)
        .is_err()
    {
        std::thread::yield_now();
    }
}

extern "C" fn unlock(_: *mut c_void) {
    STEPS.fetch_add(1, Ordering::SeqCst);
}

fn pointer(handle: impl Handle) -> *mut c_void {
    ptr::with_exposed_provenance_mut(handle.as_raw() as usize)
}

#[test]
fn a_frame_is_drawn_on_the_hosts_queue_under_the_hosts_lock() {
    let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
    // SAFETY: each object outlives what is made from it.
    unsafe {
        let entry = ash::Entry::load().unwrap();
        let info = vk::InstanceCreateInfo::default().application_info(&application);
        let instance = entry.create_instance(&info, None).unwrap();
        let physical = instance.enumerate_physical_devices().unwrap()[0];
        let adapter = RiglHostAdapter {
            get_instance_proc_addr: transmute::<vk::PFN_vkGetInstanceProcAddr, RiglProc>(
                entry.static_fn().get_instance_proc_addr,
            ),
            instance: pointer(instance.handle()),
            physical_device: pointer(physical),
        };
        let (mut wanted, mut count) = (
            made(rigl_requirements_create(Some(&adapter), None)),
            MaybeUninit::uninit(),
        );
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let mut info = vk::DeviceCreateInfo::default().queue_create_infos(&queues);
        info.pp_enabled_extension_names =
            rigl_requirements_extensions(Some(&wanted), Some(&mut count));
        info.enabled_extension_count = count.assume_init();
        info.p_next = rigl_requirements_features(Some(&mut wanted));
        let vulkan = instance.create_device(physical, &info, None).unwrap();
        let host = RiglHostDevice {
            adapter,
            device: pointer(vulkan.handle()),
            create_info: (&raw const info).cast(),
            queue_family: 0,
            queue: pointer(vulkan.get_device_queue(0, 0)),
            lock_queue: Some(lock),
            unlock_queue: Some(unlock),
            user: ptr::null_mut(),
        };
        let device = made(rigl_device_create_on_host(
            Some(&host),
            Some(&options(&[(c"scale", c"3")])),
        ));
        rigl_requirements_destroy(Some(wanted));

        let (surface, mut image) = (
            made(rigl_surface_create_exported(Some(&device), None, 4, 2)),
            MaybeUninit::uninit(),
        );
        let context = half_white(&device, &surface);
        succeeds(rigl_context_swap_buffers(Some(&context)));
        let frame = made(rigl_surface_take_frame(Some(&surface), Some(&mut image)));
        assert!(
            rigl_surface_take_frame(Some(&surface), Some(&mut MaybeUninit::uninit())).is_none()
        );
        let image = image.assume_init();
        assert_eq!(
            (image.width, image.height, image.layout),
            (12, 6, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL.as_raw())
        );
        let (semaphores, values) = (
            [vk::Semaphore::from_raw(image.semaphore)],
            [image.semaphore_value],
        );
        vulkan
            .wait_semaphores(
                &vk::SemaphoreWaitInfo::default()
                    .semaphores(&semaphores)
                    .values(&values),
                u64::MAX,
            )
            .unwrap();
        assert!(STEPS.load(Ordering::SeqCst) > 0, "rigl has taken the lock");
        succeeds(rigl_device_lock_queue(Some(&device)));
        assert_eq!(STEPS.load(Ordering::SeqCst) % 2, 1);
        succeeds(rigl_device_unlock_queue(Some(&device)));

        rigl_device_destroy(Some(device));
        rigl_surface_destroy(Some(surface));
        rigl_context_destroy(Some(context));
        rigl_frame_destroy(Some(frame));
        vulkan.destroy_device(None);
        instance.destroy_instance(None);
    }
}
