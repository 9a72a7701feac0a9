//! What a context draws to: a window, an offscreen image, or images for the host.

use std::sync::Arc;

use parking_lot::Mutex;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use rigl_front::{DrawableConfig, Layout, SrgbUse};
use rigl_hal::{GpuResult, ImageId, Presenter};
use rigl_platform::NativeDrawable;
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

    /// Whether colours can be converted to sRGB as they are drawn. Desktop GL then does that while
    /// `GL_FRAMEBUFFER_SRGB` is enabled, and ES always.
    pub fn srgb(self, srgb: bool) -> Self {
        let srgb = if srgb { SrgbUse::All } else { SrgbUse::None };
        Self(DrawableConfig { srgb, ..self.0 })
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
    pub(crate) inner: Arc<rigl_platform::Surface>,
}

/// Keeps each swap's picture until the host takes it.
struct Exporter {
    device: Arc<rigl_vk::Device>,
    /// It has no area until the host tells of its window.
    window_size: Mutex<[u32; 2]>,
    is_opaque: bool,
    newest_frame: Mutex<Option<Frame>>,
}

impl NativeDrawable for Exporter {
    fn size(&self) -> GpuResult<[u32; 2]> {
        Ok(*self.window_size.lock())
    }

    fn present(&self, image: ImageId, _: [u32; 2], _: bool) -> GpuResult {
        // A frame that the host has not taken gives its image to the next.
        drop(self.newest_frame.lock().take());
        let frame = self.device.export(image, self.is_opaque)?;
        *self.newest_frame.lock() = Some(frame);
        Ok(())
    }
}

/// The swapchain is declared first, so that it is dropped before its window.
struct HostWindow {
    swapchain: Mutex<Swapchain>,
    _window: Arc<dyn Send + Sync>,
}

impl HostWindow {
    fn new<Window>(device: &Device, window: Arc<Window>, size: [u32; 2]) -> Result<Arc<Self>, Error>
    where
        Window: HasDisplayHandle + HasWindowHandle + Send + Sync + 'static,
    {
        let unusable = |error| Error::Other(format!("the window has no handle: {error}"));
        let display = window.display_handle().map_err(unusable)?.as_raw();
        let handle = window.window_handle().map_err(unusable)?.as_raw();
        // SAFETY: the handles are valid while `window` lives, which is kept for longer than the
        // swapchain.
        let swapchain = unsafe { Swapchain::new(&device.system.vulkan, display, handle, size) };
        let swapchain = Mutex::new(swapchain.map_err(Error::from_gpu)?);
        Ok(Arc::new(Self {
            swapchain,
            _window: window,
        }))
    }
}

impl NativeDrawable for HostWindow {
    fn size(&self) -> GpuResult<[u32; 2]> {
        self.swapchain.lock().size()
    }

    fn present(&self, image: ImageId, _: [u32; 2], vsync: bool) -> GpuResult {
        let mut swapchain = self.swapchain.lock();
        swapchain.set_vsync(vsync);
        swapchain.present(image)
    }
}

impl Surface {
    /// A surface that is shown nowhere. Read it with `glReadPixels`.
    pub fn offscreen(
        device: &Device,
        format: SurfaceFormat,
        size: [u32; 2],
    ) -> Result<Self, Error> {
        Self::new(
            device,
            rigl_platform::Surface::pbuffer(&device.system, format.double_buffered(), size, false),
        )
    }

    /// A surface whose frames the host takes as Vulkan images, with
    /// [`take_frame`](Self::take_frame).
    pub fn exported(device: &Device, format: SurfaceFormat, size: [u32; 2]) -> Result<Self, Error> {
        let config = format.double_buffered();
        let exporter = Arc::new(Exporter {
            device: Arc::clone(&device.system.vulkan),
            window_size: Mutex::default(),
            is_opaque: !config.alpha,
            newest_frame: Mutex::default(),
        });
        Self::new(
            device,
            rigl_platform::Surface::stretched(&device.system, config, size, exporter),
        )
    }

    fn new(device: &Device, inner: GpuResult<Arc<rigl_platform::Surface>>) -> Result<Self, Error> {
        Ok(Self {
            device: device.clone(),
            inner: inner.map_err(Error::from_gpu)?,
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
        let window = HostWindow::new(device, window, size)?;
        Self::new(
            device,
            rigl_platform::Surface::native(&device.system, format.double_buffered(), window),
        )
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
        let window = HostWindow::new(device, window, window_size)?;
        Self::new(
            device,
            rigl_platform::Surface::stretched(
                &device.system,
                format.double_buffered(),
                size,
                window,
            ),
        )
    }

    /// The picture of the last swap of an [`exported`](Self::exported) surface, at its full scale,
    /// unless that has been taken. It never waits.
    pub fn take_frame(&self) -> Option<Frame> {
        self.inner
            .shown_in::<Exporter>()?
            .newest_frame
            .lock()
            .take()
    }

    /// The width and height in pixels, as GL sees them.
    pub fn size(&self) -> [u32; 2] {
        self.inner.drawable.size()
    }

    /// Tells a window's surface that the window has a new size. Call it between frames.
    pub fn window_resized(&self, size: [u32; 2]) -> Result<(), Error> {
        if let Some(window) = self.inner.shown_in::<HostWindow>() {
            window.swapchain.lock().request_size(size);
        }
        if let Some(exporter) = self.inner.shown_in::<Exporter>() {
            *exporter.window_size.lock() = size;
        }
        self.inner
            .drawable
            .update_size()
            .map(drop)
            .map_err(Error::from_gpu)
    }

    /// Chooses how a [`stretched`](Self::stretched) or an [`exported`](Self::exported) surface is
    /// shown, from the next swap on.
    ///
    /// An exported frame then has the size last given to [`window_resized`](Self::window_resized).
    /// Without one, it is the turned picture at its full scale.
    pub fn set_layout(&self, layout: Layout) -> Result<(), Error> {
        let is_shown = self.inner.shown_in::<Exporter>().is_some()
            || self.inner.shown_in::<HostWindow>().is_some();
        if !is_shown || self.inner.drawable.follows_window() {
            return Err(Error::BadSetting(
                "only a stretched or an exported surface has a layout".into(),
            ));
        }
        self.inner.drawable.set_layout(Some(layout));
        Ok(())
    }

    /// The guest's point that shows at a point of the window, as [`Layout::guest_point`] gives it.
    /// An exported surface that knows of no window has `None` everywhere.
    pub fn guest_point(&self, window_point: [f32; 2]) -> Option<[f32; 2]> {
        let layout = self.inner.drawable.layout().unwrap_or_default();
        layout.guest_point(self.size(), self.inner.size().ok()?, window_point)
    }

    /// Whether a swap waits for the vertical blank, as it does at first.
    pub fn set_vsync(&self, vsync: bool) {
        self.inner.set_swap_interval(vsync.into());
    }
}
