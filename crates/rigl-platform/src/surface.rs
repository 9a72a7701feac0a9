//! What contexts draw to: the renderer's drawable, and the window or pixmap that shows it.

use std::{
    any::Any,
    sync::{
        Arc,
        atomic::{AtomicI32, Ordering},
    },
};

use rigl_front::{Drawable, DrawableConfig};
use rigl_hal::{GpuError, GpuResult, ImageId, Presenter};
use rigl_relay::Relay;

use crate::system::System;

/// Vulkan waits for one vertical blank or for none.
pub const MAX_SWAP_INTERVAL: i32 = 1;

/// Somewhere to show a picture: a window, a pixmap, or images that the host takes.
pub trait NativeDrawable: Any + Send + Sync {
    /// The width and height in pixels, which may take a round trip. Either is 0 while a window is
    /// minimised.
    fn size(&self) -> GpuResult<[u32; 2]>;

    /// Shows a single-sampled colour image, with its row 0 at the bottom. `size` is the last answer
    /// of [`Self::size`]. The Vulkan device has had all commands that draw to the image.
    fn present(&self, image: ImageId, size: [u32; 2], vsync: bool) -> GpuResult;

    /// Comes before the first picture if pictures have alpha, which a translucent window shows.
    fn expect_alpha(&self) {}

    /// Runs work that may present on a new thread, if presenting waits for the vertical blank and
    /// any thread may do it. Returns whether it does.
    fn start_presenting_thread(&self, _work: Box<dyn FnOnce() + Send>) -> bool {
        false
    }

    /// Waits for whatever [`Self::present`] has left to do that the device does not.
    fn finish(&self) {}

    /// Waits until the window system has carried out all that it has been asked.
    fn sync(&self) {}

    /// A pixmap has only a front buffer, to which the window system draws as well.
    fn is_pixmap(&self) -> bool {
        false
    }

    /// What a pixmap holds, as RGBA bytes from the bottom row.
    fn pixmap_contents(&self) -> GpuResult<Option<Vec<u8>>> {
        Ok(None)
    }
}

pub struct Surface {
    pub drawable: Arc<Drawable>,
    native: Option<Arc<dyn NativeDrawable>>,
    swap_interval: AtomicI32,
}

impl Surface {
    /// A surface that has the size of its window or pixmap.
    pub fn native(
        system: &System,
        mut config: DrawableConfig,
        native: Arc<dyn NativeDrawable>,
    ) -> GpuResult<Arc<Self>> {
        config.double_buffered &= !native.is_pixmap();
        if config.alpha {
            native.expect_alpha();
        }
        let drawable = Drawable::window(&system.device, config, presenter(system, &native))?;
        let window = Arc::clone(&native);
        drawable.coalesce_flushes(move |work| window.start_presenting_thread(work));
        let surface = Self::new(drawable, Some(native));
        surface.load_pixmap()?;
        Ok(surface)
    }

    /// A surface of a fixed size, whose picture is stretched over its window.
    pub fn stretched(
        system: &System,
        config: DrawableConfig,
        size: [u32; 2],
        native: Arc<dyn NativeDrawable>,
    ) -> GpuResult<Arc<Self>> {
        let drawable =
            Drawable::stretched(&system.device, config, size, presenter(system, &native))?;
        Ok(Self::new(drawable, Some(native)))
    }

    /// A surface that is shown nowhere. With `largest`, one that is too large shrinks until it can
    /// be had.
    pub fn pbuffer(
        system: &System,
        config: DrawableConfig,
        mut size: [u32; 2],
        largest: bool,
    ) -> GpuResult<Arc<Self>> {
        if largest {
            size = size.map(|side| side.min(system.max_size() as u32));
        }
        loop {
            match Drawable::offscreen(&system.device, config, size) {
                Err(GpuError::OutOfMemory) if largest && size.iter().any(|&side| side > 1) => {
                    size = size.map(|side| side.div_ceil(2));
                }
                outcome => return Ok(Self::new(outcome?, None)),
            }
        }
    }

    /// Another surface of this size and in this window.
    pub fn with_buffers(&self, system: &System, config: DrawableConfig) -> GpuResult<Arc<Self>> {
        let size = self.drawable.size();
        match self.native.clone() {
            Some(native) if self.drawable.follows_window() => Self::native(system, config, native),
            Some(native) => Self::stretched(system, config, size, native),
            None => Self::pbuffer(system, config, size, false),
        }
    }

    /// Whether both show in one window, or both in none.
    pub fn shows_like(&self, other: &Self) -> bool {
        let address = |it: &Self| it.native.as_ref().map(|it| Arc::as_ptr(it).addr());
        address(self) == address(other)
    }

    fn new(drawable: Arc<Drawable>, native: Option<Arc<dyn NativeDrawable>>) -> Arc<Self> {
        Arc::new(Self {
            drawable,
            native,
            swap_interval: AtomicI32::new(1),
        })
    }

    /// The window or pixmap, if it is of this type.
    pub fn shown_in<Native: NativeDrawable>(&self) -> Option<&Native> {
        (self.native.as_deref()? as &dyn Any).downcast_ref()
    }

    /// The window's size now. The buffers follow it at the next swap, or sooner.
    pub fn size(&self) -> GpuResult<[u32; 2]> {
        self.native
            .as_ref()
            .map_or_else(|| Ok(self.drawable.size()), |native| native.size())
    }

    pub fn swap_interval(&self) -> i32 {
        self.swap_interval.load(Ordering::Relaxed)
    }

    pub fn set_swap_interval(&self, interval: i32) {
        self.swap_interval
            .store(interval.clamp(0, MAX_SWAP_INTERVAL), Ordering::Relaxed);
        self.drawable.set_vsync(interval > 0);
    }

    /// Makes these a context's default framebuffer: one for drawing, then one for reading.
    pub fn attach(surfaces: Option<[&Self; 2]>, context: &mut rigl_front::Context) {
        let drawable = |role: usize| surfaces.map(|pair| Arc::clone(&pair[role].drawable));
        context.set_drawables(drawable(0), drawable(1));
    }

    pub(crate) fn native_drawable(&self) -> Option<&dyn NativeDrawable> {
        self.native.as_deref()
    }

    /// Takes over what the window system has drawn in a pixmap.
    pub(crate) fn load_pixmap(&self) -> GpuResult {
        let Some(native) = &self.native else {
            return Ok(());
        };
        native
            .pixmap_contents()?
            .map_or(Ok(()), |texels| self.drawable.write_color(&texels))
    }
}

fn presenter(system: &System, native: &Arc<dyn NativeDrawable>) -> Box<dyn Presenter> {
    Box::new(NativePresenter {
        relay: system.relay.clone(),
        native: Arc::clone(native),
        size: [0; 2],
        vsync: true,
    })
}

struct NativePresenter {
    relay: Option<Arc<Relay>>,
    native: Arc<dyn NativeDrawable>,
    /// The last answer, which the buffers have followed.
    size: [u32; 2],
    vsync: bool,
}

impl Presenter for NativePresenter {
    fn size(&mut self) -> GpuResult<[u32; 2]> {
        self.size = self.native.size()?;
        Ok(self.size)
    }

    fn is_window(&self) -> bool {
        !self.native.is_pixmap()
    }

    fn present(&mut self, image: ImageId) -> GpuResult {
        // The window system goes to the Vulkan device directly.
        if let Some(relay) = &self.relay {
            relay.finish_frame()?;
        }
        self.native.present(image, self.size, self.vsync)
    }

    fn set_vsync(&mut self, vsync: bool) {
        self.vsync = vsync;
    }

    fn finish(&mut self) {
        self.native.finish();
    }
}
