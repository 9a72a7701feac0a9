//! What contexts draw to: the front end's drawable, and the window or pixmap that shows it.

use std::sync::{
    Arc, Once,
    atomic::{AtomicI32, Ordering},
};

use rigl_front::{Drawable, DrawableConfig, entry};
use rigl_hal::{GpuError, GpuResult, ImageId, Presenter};

use crate::{
    context::{binding, with_current},
    format::PixelFormat,
    system::System,
    wayland,
    x11::{Kind, Target},
};

/// Vulkan waits for one vertical blank or for none.
pub const MAX_SWAP_INTERVAL: i32 = 1;

#[derive(Clone)]
pub enum Native {
    X11(Arc<Target>),
    Wayland(Arc<wayland::Window>),
}

impl Native {
    fn size(&self) -> GpuResult<[u32; 2]> {
        match self {
            Self::X11(target) => target.size(),
            Self::Wayland(window) => Ok(window.size()),
        }
    }
}

impl From<Arc<Target>> for Native {
    fn from(target: Arc<Target>) -> Self {
        Self::X11(target)
    }
}

pub struct Surface {
    pub drawable: Arc<Drawable>,
    native: Option<Native>,
    swap_interval: AtomicI32,
}

fn drawable_config(format: PixelFormat) -> DrawableConfig {
    DrawableConfig {
        alpha: format.alpha_bits != 0,
        depth_bits: format.depth_bits as u8,
        stencil_bits: format.stencil_bits as u8,
        accumulation: format.accum_bits != 0,
        samples: format.samples as u32,
        double_buffered: format.double_buffered,
    }
}

impl Surface {
    /// A window, or a pixmap, which has only a front buffer.
    pub fn native(
        system: &'static System,
        format: PixelFormat,
        native: impl Into<Native>,
    ) -> GpuResult<Arc<Self>> {
        let (mut config, native) = (drawable_config(format), native.into());
        config.double_buffered &= !matches!(&native, Native::X11(it) if it.kind == Kind::Pixmap);
        let shown = Box::new(Shown {
            system,
            native: native.clone(),
            size: [0; 2],
            vsync: true,
        });
        let drawable = Drawable::window(&system.device, config, shown)?;
        let surface = Self::new(drawable, Some(native));
        surface.load_pixmap()?;
        Ok(surface)
    }

    /// With `largest`, a pbuffer that is too large shrinks until it can be had.
    pub fn pbuffer(
        system: &System,
        format: PixelFormat,
        mut size: [u32; 2],
        largest: bool,
    ) -> GpuResult<Arc<Self>> {
        if largest {
            size = size.map(|side| side.min(system.max_size() as u32));
        }
        loop {
            match Drawable::offscreen(&system.device, drawable_config(format), size) {
                Err(GpuError::OutOfMemory) if largest && size.iter().any(|&side| side > 1) => {
                    size = size.map(|side| side.div_ceil(2));
                }
                outcome => return Ok(Self::new(outcome?, None)),
            }
        }
    }

    fn new(drawable: Arc<Drawable>, native: Option<Native>) -> Arc<Self> {
        Arc::new(Self {
            drawable,
            native,
            swap_interval: AtomicI32::new(1),
        })
    }

    pub fn native_drawable(&self) -> Option<&Native> {
        self.native.as_ref()
    }

    pub fn target(&self) -> Option<&Arc<Target>> {
        match &self.native {
            Some(Native::X11(target)) => Some(target),
            _ => None,
        }
    }

    /// The window's size now. The buffers follow it at the next swap, or sooner.
    pub fn size(&self) -> GpuResult<[u32; 2]> {
        self.native
            .as_ref()
            .map_or_else(|| Ok(self.drawable.size()), Native::size)
    }

    pub fn swap_interval(&self) -> i32 {
        self.swap_interval.load(Ordering::Relaxed)
    }

    pub fn set_swap_interval(&self, interval: i32) {
        self.swap_interval
            .store(interval.clamp(0, MAX_SWAP_INTERVAL), Ordering::Relaxed);
        self.drawable.set_vsync(interval > 0);
    }

    pub fn swap(&self) -> GpuResult {
        let swapped = with_current(|cx| cx.swap_buffers(&self.drawable));
        swapped
            .unwrap_or_else(|| self.drawable.swap_buffers())
            .inspect_err(|error| {
                static TOLD: Once = Once::new();
                // The back end has told of a lost device.
                if !matches!(error, GpuError::SurfaceLost | GpuError::DeviceLost) {
                    TOLD.call_once(|| log::error!("a frame could not be shown: {error}"));
                }
            })
    }

    /// Takes over what X has drawn in a pixmap.
    fn load_pixmap(&self) -> GpuResult {
        match self.target().filter(|target| target.kind == Kind::Pixmap) {
            Some(pixmap) => self.drawable.write_color(&pixmap.painter()?.get()?),
            None => Ok(()),
        }
    }
}

struct Shown {
    system: &'static System,
    native: Native,
    /// The last answer, which the buffers have followed.
    size: [u32; 2],
    vsync: bool,
}

impl Presenter for Shown {
    fn size(&mut self) -> GpuResult<[u32; 2]> {
        self.size = self.native.size()?;
        Ok(self.size)
    }

    fn present(&mut self, image: ImageId) -> GpuResult {
        self.system.catch_up()?;
        match &self.native {
            Native::X11(target) => target.present(image, self.vsync),
            Native::Wayland(window) => window.present(image, self.size, self.vsync),
        }
    }

    fn set_vsync(&mut self, vsync: bool) {
        self.vsync = vsync;
    }

    fn finish(&mut self) {
        if let Native::X11(target) = &self.native {
            target.finish();
        }
    }
}

/// Makes GL's drawing so far visible to later X requests.
pub fn wait_for_gl() {
    with_current(entry::finish);
    if let Some(target) = binding()
        .as_ref()
        .and_then(|it| it.draw_surface()?.target())
    {
        target.server.sync();
    }
}

/// Makes X's drawing and resizing so far visible to later GL commands.
pub fn wait_for_native() {
    let Some(surface) = binding().and_then(|binding| binding.draw_surface().cloned()) else {
        return;
    };
    if surface.native.is_some() {
        with_current(entry::flush);
        // Asking for the size is a round trip.
        if let Err(error) = surface
            .drawable
            .update_size()
            .and_then(|_| surface.load_pixmap())
        {
            log::warn!("the current drawable cannot be read: {error}");
        }
    }
}
