//! One Vulkan swapchain, which serves a window until its size or present mode changes.

use std::sync::Arc;

use ash::{khr, prelude::VkResult, vk};
use rigl_hal::GpuResult;

use super::surface::Surface;
use crate::{
    error::OrGpuError, handle::Handle, image::Located, logical::Logical, stream::MAX_IN_FLIGHT,
    submission::PresentSync,
};

/// A hidden window may never get an image. Its frames are dropped after this long.
const ACQUIRE_TIMEOUT_NANOSECONDS: u64 = 1_000_000_000;

/// An image that has been acquired.
pub(super) struct Frame {
    index: u32,
    pub target: Located,
    pub sync: PresentSync,
}

pub(super) struct Chain {
    device: Arc<Logical>,
    functions: khr::swapchain::Device,
    raw: vk::SwapchainKHR,
    pub size: [u32; 2],
    /// The chain no longer suits its window.
    pub is_stale: bool,
    /// If a new chain is already suboptimal, as on a rotated screen, another would be no better.
    has_been_optimal: bool,
    /// Each has the semaphore that its presentation waits for, which is free again only once the
    /// image has been acquired again.
    images: Vec<(vk::Image, Handle<vk::Semaphore>)>,
    /// Used in turn. There are more than submissions in flight, so the next is always free.
    acquired: Vec<Handle<vk::Semaphore>>,
}

impl Chain {
    /// The surface has no other chain, and `size` is one that its capabilities allow.
    pub fn new(
        surface: &Surface,
        capabilities: &vk::SurfaceCapabilitiesKHR,
        size: [u32; 2],
        vsync: bool,
    ) -> GpuResult<Self> {
        let (device, format) = (&surface.device, surface.format()?);
        let most = Some(capabilities.max_image_count).filter(|&count| count != 0);
        // The lowest bit, which is opaque where the window system has that.
        let alpha = 1
            << capabilities
                .supported_composite_alpha
                .as_raw()
                .trailing_zeros();
        let identity = Some(vk::SurfaceTransformFlagsKHR::IDENTITY)
            .filter(|&identity| capabilities.supported_transforms.contains(identity));
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(
                capabilities
                    .min_image_count
                    .max(3)
                    .min(most.unwrap_or(u32::MAX)),
            )
            .image_format(format.format)
            .image_color_space(format.color_space)
            .image_extent(vk::Extent2D {
                width: size[0],
                height: size[1],
            })
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::TRANSFER_DST)
            .pre_transform(identity.unwrap_or(capabilities.current_transform))
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha))
            .present_mode(surface.present_mode(vsync)?)
            .clipped(true);
        let functions = khr::swapchain::Device::new(&device.instance.raw, &device.raw);
        // SAFETY: each parameter is one that the surface offers.
        let raw = unsafe { functions.create_swapchain(&info, None) }.or_gpu_error()?;
        let (images, acquired) = (Vec::new(), Vec::new());
        let mut chain = Self {
            device: Arc::clone(device),
            functions,
            raw,
            size,
            is_stale: false,
            has_been_optimal: false,
            images,
            acquired,
        };

        let semaphore = || {
            // SAFETY: a plain semaphore has no preconditions.
            Handle::new(device, unsafe {
                device.raw.create_semaphore(&Default::default(), None)
            })
        };
        // SAFETY: the swapchain is alive.
        for image in unsafe { chain.functions.get_swapchain_images(raw) }.or_gpu_error()? {
            chain.images.push((image, semaphore()?));
        }
        chain.acquired = (0..=MAX_IN_FLIGHT)
            .map(|_| semaphore())
            .collect::<GpuResult<_>>()?;
        Ok(chain)
    }

    /// `None` if there is no image to be had now.
    pub fn acquire(&mut self) -> GpuResult<Option<Frame>> {
        let (acquired, fence) = (self.acquired[0].raw(), vk::Fence::null());
        // SAFETY: the submission that last waited for the semaphore has finished.
        let outcome = unsafe {
            self.functions.acquire_next_image(
                self.raw,
                ACQUIRE_TIMEOUT_NANOSECONDS,
                acquired,
                fence,
            )
        };
        let Some(index) = self.judge(outcome)? else {
            return Ok(None);
        };
        self.acquired.rotate_left(1);
        let (image, rendered) = &self.images[index as usize];
        let target = Located {
            image: *image,
            layers: vk::ImageSubresourceLayers::default()
                .aspect_mask(vk::ImageAspectFlags::COLOR)
                .layer_count(1),
            offset: vk::Offset3D::default(),
            extent: vk::Extent3D {
                width: self.size[0],
                height: self.size[1],
                depth: 1,
            },
        };
        Ok(Some(Frame {
            index,
            target,
            sync: PresentSync {
                acquired,
                rendered: rendered.raw(),
            },
        }))
    }

    /// The submission that signals the frame's semaphore has been started.
    pub fn present(&mut self, frame: &Frame) -> GpuResult {
        let (waits, chains, indices) = ([frame.sync.rendered], [self.raw], [frame.index]);
        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(&waits)
            .swapchains(&chains)
            .image_indices(&indices);
        // SAFETY: the queue is locked for the call, and the image is acquired.
        let outcome = unsafe {
            self.functions
                .queue_present(*self.device.queue.lock(), &info)
        };
        self.has_been_optimal |= outcome == Ok(false);
        self.judge(outcome.map(|suboptimal| ((), suboptimal)))
            .map(drop)
    }

    fn judge<T>(&mut self, outcome: VkResult<(T, bool)>) -> GpuResult<Option<T>> {
        if matches!(outcome, Err(vk::Result::TIMEOUT | vk::Result::NOT_READY)) {
            return Ok(None);
        }
        self.is_stale |= outcome
            .as_ref()
            .map_or(true, |&(_, suboptimal)| suboptimal && self.has_been_optimal);
        match outcome {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => Ok(None),
            other => other.map(|(value, _)| Some(value)).or_gpu_error(),
        }
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        // This fails only on a lost device, which uses nothing any more.
        _ = self.device.wait_idle();
        // SAFETY: the queue has finished with the images and the semaphores.
        unsafe { self.functions.destroy_swapchain(self.raw, None) }
    }
}
