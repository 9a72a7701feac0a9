//! What a context draws to: a window, an offscreen image, or images for the host.

use std::sync::Arc;

use parking_lot::Mutex;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use rigl_front::{Drawable, DrawableConfig};
use rigl_hal::{GpuResult, ImageId, Presenter};
use rigl_vk::{Frame, Swapchain};

use crate::{Device, Error};

/// The buffers of a [`Surface`]. The default has 8-bit RGBA, 24 bits of depth and 8 of stencil.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct SurfaceFormat(DrawableConfig);

impl Default for SurfaceFormat {
    fn default() -> Self {
        Self(DrawableConfig {
            alpha: true,
            depth_bits: 24,
            stencil_bits: 8,
            ..Default::default()
        })
    }
}

impl SurfaceFormat {
    /// Whether colour has an alpha channel.
    pub fn alpha(self, alpha: bool) -> Self {
        Self(DrawableConfig { alpha, ..self.0 })
    }

    /// The bits of depth (0, 16 or 24) and of stencil (0 or 8). Others are rounded to those.
    pub fn depth_stencil(self, depth_bits: u8, stencil_bits: u8) -> Self {
        Self(DrawableConfig {
            depth_bits,
            stencil_bits,
            ..self.0
        })
    }

    /// Whether there is an accumulation buffer.
    pub fn accumulation(self, accumulation: bool) -> Self {
        Self(DrawableConfig {
            accumulation,
            ..self.0
        })
    }

    /// The samples in each pixel. The device's nearest count is used.
    pub fn samples(self, samples: u32) -> Self {
        Self(DrawableConfig { samples, ..self.0 })
    }

    fn double_buffered(self) -> DrawableConfig {
        DrawableConfig {
            double_buffered: true,
            ..self.0
        }
    }
}

/// The pixels of a frame, with all the detail of its scale.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The width and the height.
    pub size: [u32; 2],
    /// Four bytes for each pixel, from the top row.
    pub rgba: Vec<u8>,
}

/// A double-buffered default framebuffer. Clones are the same surface.
#[derive(Clone)]
pub struct Surface {
    pub(crate) device: Device,
    pub(crate) drawable: Arc<Drawable>,
    requested_size: Arc<Mutex<[u32; 2]>>,
    newest_frame: Arc<Mutex<Option<Frame>>>,
}

struct Exporter {
    device: Arc<rigl_vk::Device>,
    size: [u32; 2],
    is_opaque: bool,
    newest_frame: Arc<Mutex<Option<Frame>>>,
}

impl Presenter for Exporter {
    fn size(&mut self) -> GpuResult<[u32; 2]> {
        Ok(self.size)
    }

    fn present(&mut self, image: ImageId) -> GpuResult {
        // A frame that the host has not taken gives its image to the next.
        drop(self.newest_frame.lock().take());
        let frame = self.device.export(image, self.is_opaque)?;
        *self.newest_frame.lock() = Some(frame);
        Ok(())
    }

    fn set_vsync(&mut self, _: bool) {}
}

/// The swapchain is declared first, so that it is dropped before its window.
struct WindowPresenter<Window> {
    swapchain: Swapchain,
    requested_size: Arc<Mutex<[u32; 2]>>,
    _window: Arc<Window>,
}

impl<Window: Send + Sync> Presenter for WindowPresenter<Window> {
    fn size(&mut self) -> GpuResult<[u32; 2]> {
        self.swapchain.request_size(*self.requested_size.lock());
        self.swapchain.size()
    }

    fn present(&mut self, image: ImageId) -> GpuResult {
        self.swapchain.present(image)
    }

    fn set_vsync(&mut self, vsync: bool) {
        self.swapchain.set_vsync(vsync);
    }
}

impl Surface {
    /// A surface that is shown nowhere. Read it with `glReadPixels`.
    pub fn offscreen(
        device: &Device,
        format: SurfaceFormat,
        size: [u32; 2],
    ) -> Result<Self, Error> {
        let drawable = Drawable::offscreen(&device.front, format.double_buffered(), size);
        Self::new(device, drawable)
    }

    /// A surface whose frames the host takes as Vulkan images, with [`take_frame`](Self::take_frame).
    pub fn exported(device: &Device, format: SurfaceFormat, size: [u32; 2]) -> Result<Self, Error> {
        let (config, newest_frame) = (format.double_buffered(), Arc::default());
        let exporter = Exporter {
            device: Arc::clone(&device.vulkan),
            size,
            is_opaque: !config.alpha,
            newest_frame: Arc::clone(&newest_frame),
        };
        let drawable = Drawable::stretched(&device.front, config, size, Box::new(exporter));
        Ok(Self {
            newest_frame,
            ..Self::new(device, drawable)?
        })
    }

    fn new(device: &Device, drawable: GpuResult<Arc<Drawable>>) -> Result<Self, Error> {
        let (device, drawable) = (device.clone(), drawable.map_err(Error::from_gpu)?);
        Ok(Self {
            device,
            drawable,
            requested_size: Arc::default(),
            newest_frame: Arc::default(),
        })
    }

    /// A surface that shows in a window, which it keeps alive. `size` is the window's, in pixels.
    pub fn window<Window>(
        device: &Device,
        format: SurfaceFormat,
        window: Arc<Window>,
        size: [u32; 2],
    ) -> Result<Self, Error>
    where
        Window: HasDisplayHandle + HasWindowHandle + Send + Sync + 'static,
    {
        Self::in_window(device, window, size, |presenter| {
            Drawable::window(&device.front, format.double_buffered(), presenter)
        })
    }

    /// A surface that keeps its `size`, such as that of a guest's screen, and is stretched over a
    /// window. With a [scale](crate::DeviceOptions::scale), the window shows all of its detail.
    pub fn stretched<Window>(
        device: &Device,
        format: SurfaceFormat,
        size: [u32; 2],
        window: Arc<Window>,
        window_size: [u32; 2],
    ) -> Result<Self, Error>
    where
        Window: HasDisplayHandle + HasWindowHandle + Send + Sync + 'static,
    {
        Self::in_window(device, window, window_size, |presenter| {
            Drawable::stretched(&device.front, format.double_buffered(), size, presenter)
        })
    }

    fn in_window<Window>(
        device: &Device,
        window: Arc<Window>,
        size: [u32; 2],
        new_drawable: impl FnOnce(Box<dyn Presenter>) -> GpuResult<Arc<Drawable>>,
    ) -> Result<Self, Error>
    where
        Window: HasDisplayHandle + HasWindowHandle + Send + Sync + 'static,
    {
        let unusable = |error| Error::Other(format!("the window has no handle: {error}"));
        let display = window.display_handle().map_err(unusable)?.as_raw();
        let handle = window.window_handle().map_err(unusable)?.as_raw();
        // SAFETY: the handles are valid while `window` lives, and the presenter keeps it alive
        // for longer than the swapchain.
        let swapchain = unsafe { Swapchain::new(&device.vulkan, display, handle, size) };
        let requested_size = Arc::new(Mutex::new(size));
        let presenter = WindowPresenter {
            swapchain: swapchain.map_err(Error::from_gpu)?,
            requested_size: Arc::clone(&requested_size),
            _window: window,
        };
        Ok(Self {
            requested_size,
            ..Self::new(device, new_drawable(Box::new(presenter)))?
        })
    }

    /// The picture of the last swap of an [`exported`](Self::exported) surface, at its full scale,
    /// unless that has been taken. It never waits.
    pub fn take_frame(&self) -> Option<Frame> {
        self.newest_frame.lock().take()
    }

    /// The width and height in pixels, as GL sees them.
    pub fn size(&self) -> [u32; 2] {
        self.drawable.size()
    }

    /// Tells a window's surface that the window has a new size. Call it between frames.
    pub fn window_resized(&self, size: [u32; 2]) -> Result<(), Error> {
        *self.requested_size.lock() = size;
        self.drawable
            .update_size()
            .map(drop)
            .map_err(Error::from_gpu)
    }

    /// Whether a swap waits for the vertical blank, as it does at first.
    pub fn set_vsync(&self, vsync: bool) {
        self.drawable.set_vsync(vsync);
    }
}
