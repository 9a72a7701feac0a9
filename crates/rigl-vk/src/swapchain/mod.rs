//! Shows images in a window.

mod chain;
mod surface;

use std::sync::Arc;

use ash::vk;
use raw_window_handle::{RawDisplayHandle, RawWindowHandle};
use rigl_hal::{Gpu, GpuResult, ImageId, Presenter};

use self::{
    chain::{Chain, Frame},
    surface::Surface,
};
use crate::{Device, frame::UPSIDE_DOWN, stream::Stream, usage::Usage};

/// A window's swapchain, which is made again whenever the window outgrows it.
pub struct Swapchain {
    chain: Option<Chain>,
    surface: Surface,
    device: Arc<Device>,
    requested_size: [u32; 2],
    vsync: bool,
}

impl Swapchain {
    /// `size` is as for [`Swapchain::request_size`]. Presentation waits for the vertical blank.
    ///
    /// # Safety
    /// The handles are valid, and the display outlives the swapchain. So does a Wayland window.
    /// An X11 window may be destroyed first, which gives [`rigl_hal::GpuError::SurfaceLost`].
    pub unsafe fn new(
        device: &Arc<Device>,
        display: RawDisplayHandle,
        window: RawWindowHandle,
        size: [u32; 2],
    ) -> GpuResult<Self> {
        // SAFETY: the caller makes the same promise.
        let surface = unsafe { Surface::new(&device.logical, display, window) }?;
        let device = Arc::clone(device);
        Ok(Self {
            chain: None,
            surface,
            device,
            requested_size: size,
            vsync: true,
        })
    }

    /// Sets the size of a window that takes its size from its contents, as on Wayland.
    pub fn request_size(&mut self, size: [u32; 2]) {
        self.requested_size = size;
    }

    fn size_within(&self, capabilities: &vk::SurfaceCapabilitiesKHR) -> [u32; 2] {
        let [current, min, max] = [
            capabilities.current_extent,
            capabilities.min_image_extent,
            capabilities.max_image_extent,
        ]
        .map(|extent| [extent.width, extent.height]);
        if current != [u32::MAX; 2] {
            return current;
        }
        [0, 1].map(|axis| self.requested_size[axis].max(min[axis]).min(max[axis]))
    }

    /// Replaces a stale chain. There is none while the window has no area.
    fn renew_chain(&mut self) -> GpuResult {
        self.chain.take_if(|chain| chain.is_stale);
        if self.chain.is_none() {
            let capabilities = self.surface.capabilities()?;
            let size = self.size_within(&capabilities);
            if !size.contains(&0) {
                // A driver may present on a thread that it starts here.
                let create = || Chain::new(&self.surface, &capabilities, size, self.vsync);
                self.chain = Some(rigl_threads::without_signals(create)?);
            }
        }
        Ok(())
    }
}

impl Presenter for Swapchain {
    fn size(&mut self) -> GpuResult<[u32; 2]> {
        let size = self.size_within(&self.surface.capabilities()?);
        if let Some(chain) = &mut self.chain {
            chain.is_stale |= chain.size != size;
        }
        Ok(size)
    }

    fn present(&mut self, image: ImageId) -> GpuResult {
        // The frame is drawn while this waits for an image, which it does without the lock.
        self.device.flush()?;
        // A chain may find that it is out of date only when it is asked for an image.
        for _ in 0..2 {
            self.renew_chain()?;
            let Some(chain) = &mut self.chain else { break };
            if let Some(frame) = chain.acquire().map_err(|error| self.device.note(error))? {
                let copied = self
                    .device
                    .stream()
                    .and_then(|mut it| it.copy_to_frame(image, &frame));
                // Only a new chain gets back an image that was acquired and never presented.
                copied.inspect_err(|_| chain.is_stale = true)?;
                return chain
                    .present(&frame)
                    .map_err(|error| self.device.note(error));
            }
            if !chain.is_stale {
                break;
            }
        }
        Ok(())
    }

    fn set_vsync(&mut self, vsync: bool) {
        if let Some(chain) = &mut self.chain {
            chain.is_stale |= vsync != self.vsync;
        }
        self.vsync = vsync;
    }
}

impl Stream {
    fn copy_to_frame(&mut self, image: ImageId, frame: &Frame) -> GpuResult {
        let target = &frame.target;
        let size = [target.extent.width, target.extent.height, 1];
        let (source, filter) = self.prepare_to_show(image, size)?;
        let range = vk::ImageSubresourceRange::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .level_count(1);
        let barriers = &mut self.open.commands.barriers;
        barriers.add_image(target.image, range, Usage::Acquired, Usage::TransferTarget);
        self.blit(&source, target, UPSIDE_DOWN, filter);
        let barriers = &mut self.open.commands.barriers;
        barriers.add_image(target.image, range, Usage::TransferTarget, Usage::Presented);
        self.submit(Some(frame.sync))
    }
}
