//! Rendering on the host's own Vulkan device. The header names no Vulkan type, so that it needs
//! none of Vulkan's headers.

use std::{
    ffi::{c_char, c_void},
    mem::{MaybeUninit, transmute},
    sync::Arc,
};

use parking_lot::{RawMutex, lock_api::RawMutex as _};
use rigl::{
    Device,
    vulkan::{
        Frame, HostAdapter, HostDevice, QueueLock, Requirements,
        ash::vk::{self, Handle},
    },
};

use crate::{
    RiglDevice, RiglOptions, RiglProc, RiglSurface,
    device::or_default,
    error::{Fallible, RiglResult, bad_argument, create, destroy, given, guard, status},
};

/// A physical device of the host's instance.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RiglHostAdapter {
    /// A PFN_vkGetInstanceProcAddr.
    pub get_instance_proc_addr: RiglProc,
    /// A VkInstance with an apiVersion of 1.3 or later, or else that of the option vulkan-version.
    pub instance: *mut c_void,
    /// A VkPhysicalDevice.
    pub physical_device: *mut c_void,
}

fn handle<H: Handle>(pointer: *mut c_void) -> Fallible<H> {
    given((!pointer.is_null()).then(|| H::from_raw(pointer.expose_provenance() as u64)))
}

impl RiglHostAdapter {
    fn to_rust(self) -> Fallible<HostAdapter> {
        let function = given(self.get_instance_proc_addr)?;
        // SAFETY: the header asks for a function of this type.
        let function =
            unsafe { transmute::<unsafe extern "C" fn(), vk::PFN_vkGetInstanceProcAddr>(function) };
        Ok(HostAdapter::new(
            function,
            handle(self.instance)?,
            handle(self.physical_device)?,
        ))
    }
}

/// What to enable on a device that rigl is to use.
pub struct RiglRequirements {
    extensions: Vec<*const c_char>,
    /// It points into `_structures`, which a `Vec` keeps in place without claiming it anew.
    chain: vk::PhysicalDeviceFeatures2<'static>,
    _structures: Vec<Requirements>,
}

/// Asks which extensions and features rigl needs or can use. The options may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_requirements_create(
    adapter: Option<&RiglHostAdapter>,
    options: Option<&RiglOptions>,
) -> Option<Box<RiglRequirements>> {
    create(|| {
        let adapter = given(adapter)?.to_rust()?;
        // SAFETY: the caller passes valid handles.
        let mut structures = vec![unsafe { adapter.requirements(&or_default(options)) }?];
        let extensions = structures[0]
            .extensions
            .iter()
            .map(|name| name.as_ptr())
            .collect();
        let vk::PhysicalDeviceFeatures2 {
            p_next, features, ..
        } = structures[0].chain();
        let chain = vk::PhysicalDeviceFeatures2 {
            p_next,
            features,
            ..Default::default()
        };
        Ok(RiglRequirements {
            extensions,
            chain,
            _structures: structures,
        })
    })
}

/// The names for ppEnabledExtensionNames, and how many there are.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_requirements_extensions(
    requirements: Option<&RiglRequirements>,
    count: Option<&mut MaybeUninit<u32>>,
) -> *const *const c_char {
    let names = guard(|| {
        let names = &given(requirements)?.extensions;
        given(count)?.write(names.len() as u32);
        Ok(names.as_ptr())
    });
    names.unwrap_or_default()
}

/// A VkPhysicalDeviceFeatures2 for the pNext of a VkDeviceCreateInfo. Its chain has the
/// structures of Vulkan 1.2 and 1.3, if the instance and the device have those versions. The host
/// may turn on more, and add its own at the end.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_requirements_features(
    requirements: Option<&mut RiglRequirements>,
) -> *mut c_void {
    guard(|| Ok((&raw mut given(requirements)?.chain).cast())).unwrap_or_default()
}

#[unsafe(no_mangle)]
pub extern "C" fn rigl_requirements_destroy(requirements: Option<Box<RiglRequirements>>) {
    destroy(requirements);
}

/// The host's logical device. It outlives all that is made from it, and rigl destroys none of it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RiglHostDevice {
    pub adapter: RiglHostAdapter,
    /// A VkDevice.
    pub device: *mut c_void,
    /// The VkDeviceCreateInfo that it was made with. rigl uses only what that enables, and does not
    /// keep the pointer.
    pub create_info: *const c_void,
    /// A family that can draw.
    pub queue_family: u32,
    /// A VkQueue.
    pub queue: *mut c_void,
    /// The host's own lock of the queue, which rigl takes on any thread. If both are NULL, the host
    /// takes rigl's with `rigl_device_lock_queue`.
    pub lock_queue: Option<unsafe extern "C" fn(user: *mut c_void)>,
    pub unlock_queue: Option<unsafe extern "C" fn(user: *mut c_void)>,
    pub user: *mut c_void,
}

type Callback = unsafe extern "C" fn(*mut c_void);

enum Lock {
    Own(RawMutex),
    Hosts {
        lock: Callback,
        unlock: Callback,
        user: *mut c_void,
    },
}

// SAFETY: the header says that the callbacks run on any thread.
unsafe impl Send for Lock {}
// SAFETY: as above.
unsafe impl Sync for Lock {}

// SAFETY: it is a mutex, or what the host says is one.
unsafe impl QueueLock for Lock {
    fn lock(&self) {
        match *self {
            Self::Own(ref mutex) => mutex.lock(),
            // SAFETY: the host vouches for its callback.
            Self::Hosts { lock, user, .. } => unsafe { lock(user) },
        }
    }

    unsafe fn unlock(&self) {
        // SAFETY: the caller holds the lock, and the host vouches for its callback.
        unsafe {
            match *self {
                Self::Own(ref mutex) => mutex.unlock(),
                Self::Hosts { unlock, user, .. } => unlock(user),
            }
        }
    }
}

/// Renders on the host's device, which then shows no windows. The options may be NULL.
/// The host uses the queue, as vkDeviceWaitIdle also does, only under its lock.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_device_create_on_host(
    host: Option<&RiglHostDevice>,
    options: Option<&RiglOptions>,
) -> Option<Box<RiglDevice>> {
    create(|| {
        let host = given(host)?;
        let lock = Arc::new(match (host.lock_queue, host.unlock_queue) {
            (None, None) => Lock::Own(RawMutex::INIT),
            (Some(lock), Some(unlock)) => Lock::Hosts {
                lock,
                unlock,
                user: host.user,
            },
            _ => return Err(bad_argument("a lock needs both of its callbacks")),
        });
        // SAFETY: the header asks for a structure of this type.
        let info = given(unsafe { host.create_info.cast::<vk::DeviceCreateInfo<'_>>().as_ref() })?;
        let (adapter, device, queue) = (
            host.adapter.to_rust()?,
            handle(host.device)?,
            handle(host.queue)?,
        );
        let described = HostDevice::new(adapter, device, info, host.queue_family, queue)
            .queue_lock(lock.clone());
        // SAFETY: the header asks the same of the caller.
        let device = unsafe { Device::on_host(&described, &or_default(options)) }?;
        Ok(RiglDevice::new(device, Some(lock)))
    })
}

fn queue_lock(device: Option<&RiglDevice>) -> Fallible<&dyn QueueLock> {
    given(device)?
        .queue_lock
        .as_deref()
        .ok_or_else(|| bad_argument("the device is not a host's"))
}

/// Keeps rigl off the host's queue. The thread makes no other call of rigl's until it unlocks it.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_device_lock_queue(device: Option<&RiglDevice>) -> RiglResult {
    status(|| queue_lock(device).map(QueueLock::lock))
}

/// The thread holds the lock.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_device_unlock_queue(device: Option<&RiglDevice>) -> RiglResult {
    // SAFETY: the caller holds the lock.
    status(|| queue_lock(device).map(|lock| unsafe { lock.unlock() }))
}

/// A copy of a picture, which rigl leaves alone until it is destroyed.
pub struct RiglFrame(#[expect(dead_code, reason = "it keeps the image")] Frame);

/// A frame's image. Row 0 is the top. It is exclusive to the family of rigl's queue, and can be
/// sampled or be the source of a transfer. The host may change its layout.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RiglFrameImage {
    /// A VkImage.
    pub image: u64,
    /// A VkImageView, whose alpha is 1 if the surface has none.
    pub view: u64,
    /// VK_FORMAT_R8G8B8A8_UNORM.
    pub format: i32,
    /// VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL.
    pub layout: i32,
    pub width: u32,
    pub height: u32,
    /// A timeline VkSemaphore, which another queue waits for. Later submissions to rigl's own queue
    /// need no semaphore and no barrier. It is null if the device has no timeline semaphores.
    pub semaphore: u64,
    pub semaphore_value: u64,
}

/// The picture of an exported surface's last swap, or NULL if that has been taken. It never waits.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_surface_take_frame(
    surface: Option<&RiglSurface>,
    image: Option<&mut MaybeUninit<RiglFrameImage>>,
) -> Option<Box<RiglFrame>> {
    create(|| {
        let (image, frame) = (given(image)?, given(surface)?.0.take_frame());
        let frame = frame.ok_or_else(|| bad_argument("the surface has no new frame"))?;
        let ([width, height], (semaphore, semaphore_value)) = (frame.size(), frame.ready());
        image.write(RiglFrameImage {
            image: frame.image().as_raw(),
            view: frame.view().as_raw(),
            format: Frame::FORMAT.as_raw(),
            layout: Frame::LAYOUT.as_raw(),
            width,
            height,
            semaphore: semaphore.as_raw(),
            semaphore_value,
        });
        Ok(RiglFrame(frame))
    })
}

/// Says that each command that uses the image has been submitted to rigl's queue, or has finished
/// on another.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_frame_destroy(frame: Option<Box<RiglFrame>>) {
    destroy(frame);
}
