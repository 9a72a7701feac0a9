//! Shows frames in a window through a Vulkan swapchain.

use std::{num::NonZeroU32, ptr::NonNull, sync::Arc};

use raw_window_handle::{XcbDisplayHandle, XcbWindowHandle};
use rigl_hal::{GpuError, GpuResult, ImageId, Presenter};
use rigl_vk::Swapchain;

use super::Server;

pub struct WindowSwapchain {
    /// Dropped before its connection.
    swapchain: Swapchain,
    pub connection: Arc<Server>,
    size: [u32; 2],
    /// In a row, up to the last.
    frames_without_memory: u32,
}

impl WindowSwapchain {
    /// # Safety
    /// If the connection is the program's, this is dropped before the program closes it.
    pub unsafe fn new(
        device: &Arc<rigl_vk::Device>,
        connection: &Arc<Server>,
        window: u32,
        size: [u32; 2],
    ) -> GpuResult<Self> {
        let raw = connection.request(|x| Ok(NonNull::new(x.get_raw_xcb_connection())));
        let display = XcbDisplayHandle::new(raw.ok_or(GpuError::SurfaceLost)?, 0);
        let window = XcbWindowHandle::new(NonZeroU32::new(window).ok_or(GpuError::SurfaceLost)?);
        // SAFETY: the caller vouches for the program's connection, and this keeps any other open.
        let swapchain = unsafe { Swapchain::new(device, display.into(), window.into(), size) }?;
        Ok(Self {
            swapchain,
            connection: Arc::clone(connection),
            size,
            frames_without_memory: 0,
        })
    }

    /// Comes with each answer of the server's about the window's size.
    pub fn follow_size(&mut self, size: [u32; 2]) {
        if std::mem::replace(&mut self.size, size) != size {
            // This makes it look too. The next frame meets any failure again.
            _ = self.swapchain.size();
        }
    }

    pub fn present(&mut self, image: ImageId, vsync: bool) -> GpuResult {
        self.swapchain.set_vsync(vsync);
        let outcome = self.swapchain.present(image);
        self.frames_without_memory = match outcome {
            Err(GpuError::OutOfMemory) => self.frames_without_memory + 1,
            _ => 0,
        };
        outcome
    }

    /// Whether frames should go another way after this error of [`Self::present`].
    pub fn is_broken_by(&self, error: &GpuError) -> bool {
        match error {
            // Memory may come back. But drivers also report it so if a server refuses their images.
            GpuError::OutOfMemory => self.frames_without_memory > 1,
            GpuError::SurfaceLost | GpuError::Failed(_) => true,
            GpuError::DeviceLost => false,
        }
    }
}
