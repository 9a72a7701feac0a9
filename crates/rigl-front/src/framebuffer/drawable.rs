//! The buffers that a window system provides (4.2.1).

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

use glam::Vec4;
use parking_lot::Mutex;
use rigl_hal::{
    Aspect, Aspects, Filter, Format, Gpu, GpuError::OutOfMemory, GpuResult, Presenter, Rect,
};

use super::surface::{Surface, reset_missing_channels};
use crate::{
    Device, gl,
    pixel::{Layout, Pixels},
    texture::format::{Base, InternalFormat},
};

/// The buffers that a drawable has. Colour has 8 bits in each channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DrawableConfig {
    pub alpha: bool,
    /// 0, 16 or 24. With stencil, 16 becomes 24.
    pub depth_bits: u8,
    /// 0 or 8.
    pub stencil_bits: u8,
    pub accumulation: bool,
    /// 0 or 1 for no multisampling. Others become the nearest count that the device has.
    pub samples: u32,
    pub double_buffered: bool,
}

impl DrawableConfig {
    pub(super) fn color_format(&self) -> InternalFormat {
        if self.alpha {
            InternalFormat::RGBA8
        } else {
            InternalFormat::RGB8
        }
    }

    pub(super) fn depth_stencil_format(&self) -> Option<InternalFormat> {
        let (name, base, storage) = match (self.depth_bits, self.stencil_bits) {
            (0, 0) => return None,
            (0, _) => (gl::STENCIL_INDEX8, Base::Stencil, Format::DepthStencil),
            (..=16, 0) => (gl::DEPTH_COMPONENT16, Base::Depth, Format::Depth16),
            (_, 0) => (gl::DEPTH_COMPONENT24, Base::Depth, Format::DepthStencil),
            _ => (
                gl::DEPTH24_STENCIL8,
                Base::DepthStencil,
                Format::DepthStencil,
            ),
        };
        Some(InternalFormat::new(name, base, storage))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Front,
    Back,
}

/// A window, a pixmap or an offscreen buffer. Any number of contexts and threads may use it.
pub struct Drawable {
    device: Arc<Device>,
    config: DrawableConfig,
    /// Locked before `images`. Presenting may block, so it does not hold that.
    presenter: Option<Mutex<Box<dyn Presenter>>>,
    pub(super) images: Mutex<Images>,
    /// It has the window's size. If not, its picture is stretched over the window.
    follows_window: bool,
    /// Changes whenever contexts have to ask for the images again.
    generation: AtomicU32,
}

pub(crate) struct Images {
    /// The images have at least one pixel, even if this is empty.
    size: [u32; 2],
    /// The back buffer, or the only one.
    pub main: Surface,
    /// A double-buffered drawable's front buffer, once the program has named it.
    pub front: Option<Surface>,
    /// What a multisampled drawable presents.
    resolved: Option<Surface>,
    /// The steps in which a scaled picture is averaged down to its window's size.
    reductions: Vec<Surface>,
    pub depth_stencil: Option<Surface>,
    /// Empty until it is used.
    pub accumulation: Vec<Vec4>,
    pub has_swapped: bool,
    /// The front buffer may hold drawing that the window does not show.
    pub front_is_ahead: bool,
}

fn copy(gpu: &dyn Gpu, from: &Surface, to: &Surface) -> GpuResult {
    // Only a resize to near the device's limit changes the scale, and GL keeps nothing over one.
    if from.scale != to.scale {
        return Ok(());
    }
    let size = [0, 1].map(|axis| from.size[axis].min(to.size[axis]));
    let rect = Rect {
        offset: [0; 2],
        size,
    };
    gpu.copy_image(&from.region(rect), &to.region(rect), Aspects::COLOR)
}

impl Images {
    pub(super) fn new(device: &Device, config: &DrawableConfig, size: [u32; 2]) -> GpuResult<Self> {
        let stored = size.map(|side| side.clamp(1, device.capabilities.max_image_size));
        let scale = device.scale_for(config.color_format(), stored, config.samples);
        let surface =
            |format| Surface::with_scale(&device.gpu, format, stored, config.samples, scale);
        Ok(Self {
            size,
            main: surface(config.color_format())?,
            front: None,
            resolved: None,
            reductions: Vec::new(),
            depth_stencil: config.depth_stencil_format().map(surface).transpose()?,
            accumulation: Vec::new(),
            has_swapped: false,
            front_is_ahead: false,
        })
    }

    pub fn stored_size(&self) -> [u32; 2] {
        self.main.size
    }

    pub(super) fn like_main(&self, gpu: &Arc<dyn Gpu>, samples: u32) -> GpuResult<Surface> {
        Surface::with_scale(
            gpu,
            self.main.format,
            self.main.size,
            samples,
            self.main.scale,
        )
    }

    /// The front buffer's picture in a single-sampled image.
    fn picture(&mut self, gpu: &Arc<dyn Gpu>) -> GpuResult<Surface> {
        self.front_is_ahead = false;
        let front = self.front.as_ref().unwrap_or(&self.main);
        if front.samples == 1 {
            return Ok(front.clone());
        }
        let resolved = self
            .resolved
            .take()
            .map_or_else(|| self.like_main(gpu, 1), Ok)?;
        copy(&**gpu, front, &resolved)?;
        Ok(self.resolved.insert(resolved).clone())
    }

    /// Averages a picture down to the scale 1. A linear blit can at most halve one.
    fn reduced(&mut self, gpu: &Arc<dyn Gpu>, mut picture: Surface) -> GpuResult<Surface> {
        for step in 0..picture.scale.next_power_of_two().ilog2() as usize {
            if step == self.reductions.len() {
                let Surface {
                    format,
                    size,
                    scale,
                    ..
                } = picture;
                let half = scale.next_power_of_two() / 2;
                self.reductions
                    .push(Surface::with_scale(gpu, format, size, 1, half)?);
            }
            picture.blit_to(&**gpu, &self.reductions[step], Filter::Linear)?;
            picture = self.reductions[step].clone();
        }
        Ok(picture)
    }
}

impl Drawable {
    pub fn offscreen(
        device: &Arc<Device>,
        config: DrawableConfig,
        size: [u32; 2],
    ) -> GpuResult<Arc<Self>> {
        Self::new(device, config, size, None, false)
    }

    /// A drawable of a fixed size, whose picture the presenter stretches, with all its texels.
    pub fn stretched(
        device: &Arc<Device>,
        config: DrawableConfig,
        size: [u32; 2],
        presenter: Box<dyn Presenter>,
    ) -> GpuResult<Arc<Self>> {
        Self::new(device, config, size, Some(Mutex::new(presenter)), false)
    }

    /// A drawable that follows the presenter's size and shows its front buffer there.
    pub fn window(
        device: &Arc<Device>,
        config: DrawableConfig,
        mut presenter: Box<dyn Presenter>,
    ) -> GpuResult<Arc<Self>> {
        Self::new(
            device,
            config,
            presenter.size()?,
            Some(Mutex::new(presenter)),
            true,
        )
    }

    fn new(
        device: &Arc<Device>,
        mut config: DrawableConfig,
        size: [u32; 2],
        presenter: Option<Mutex<Box<dyn Presenter>>>,
        follows_window: bool,
    ) -> GpuResult<Arc<Self>> {
        if !follows_window
            && size
                .iter()
                .any(|&side| side > device.capabilities.max_image_size)
        {
            return Err(OutOfMemory);
        }
        config.samples = super::sample_count(&device.capabilities, config.samples);
        let images = Mutex::new(Images::new(device, &config, size)?);
        let (device, generation) = (Arc::clone(device), AtomicU32::new(0));
        Ok(Arc::new(Self {
            device,
            config,
            presenter,
            images,
            follows_window,
            generation,
        }))
    }

    /// As it was asked for, but with the real number of samples, which is at least 1.
    pub fn config(&self) -> DrawableConfig {
        self.config
    }

    /// The size that the window had when it was last asked.
    pub fn size(&self) -> [u32; 2] {
        self.images.lock().size
    }

    /// Asks the window for its size, which may be a round trip, and resizes the buffers to it.
    pub fn update_size(&self) -> GpuResult<[u32; 2]> {
        let Some(presenter) = &self.presenter else {
            return Ok(self.size());
        };
        let size = presenter.lock().size()?;
        let (gpu, mut images) = (&self.device.gpu, self.images.lock());
        if size != images.size && self.follows_window {
            let mut resized = Images::new(&self.device, &self.config, size)?;
            copy(&**gpu, &images.main, &resized.main)?;
            if let Some(front) = &images.front {
                let new_front = resized.like_main(gpu, front.samples)?;
                copy(&**gpu, front, resized.front.insert(new_front))?;
            }
            (resized.has_swapped, resized.front_is_ahead) =
                (images.has_swapped, images.front_is_ahead);
            *images = resized;
            self.invalidate();
        }
        Ok(images.size)
    }

    pub fn set_vsync(&self, vsync: bool) {
        if let Some(presenter) = &self.presenter {
            presenter.lock().set_vsync(vsync);
        }
    }

    pub(crate) fn gpu(&self) -> &Arc<dyn Gpu> {
        &self.device.gpu
    }

    pub(crate) fn main_color(&self) -> Surface {
        self.images.lock().main.clone()
    }

    /// The back buffer, or the only one, as RGBA bytes from the bottom row, and its size.
    /// Draws that a context has not flushed are missing.
    pub fn read_color(&self) -> GpuResult<(Vec<u8>, [u32; 2])> {
        self.read(&self.main_color())
    }

    /// As [`Drawable::read_color`], with every texel of a scaled buffer.
    pub fn read_texels(&self) -> GpuResult<(Vec<u8>, [u32; 2])> {
        self.read(&self.main_color().in_texels())
    }

    fn read(&self, surface: &Surface) -> GpuResult<(Vec<u8>, [u32; 2])> {
        let region = surface.region(surface.whole());
        let mut pixels = Pixels::zeroed(Layout::RGBA8, region.size).map_err(|_| OutOfMemory)?;
        self.device
            .gpu
            .read_image(&region, Aspect::Color, &mut pixels.bytes)?;
        reset_missing_channels(&mut pixels, surface.format.channels());
        Ok((
            pixels
                .rescaled(surface.scale, 1)
                .map_err(|_| OutOfMemory)?
                .bytes,
            surface.size,
        ))
    }

    /// The reverse of [`Drawable::read_color`]. A multisampled buffer stays as it is.
    pub fn write_color(&self, texels: &[u8]) -> GpuResult {
        let (gpu, main) = (&self.device.gpu, self.main_color());
        let write = |to: &Surface| gpu.write_image(&to.region(to.whole()), Aspect::Color, texels);
        match (main.samples, main.scale) {
            (2.., _) => Ok(()),
            (_, 1) => write(&main),
            _ => {
                let small = Surface::new(gpu, main.format, main.size, 1)?;
                write(&small).and_then(|()| small.blit_to(&**gpu, &main, Filter::Nearest))
            }
        }
    }

    /// Shows the back buffer, which keeps its contents. A thread with a current context calls
    /// [`Context::swap_buffers`](crate::Context::swap_buffers) instead.
    pub fn swap_buffers(&self) -> GpuResult {
        if !self.config.double_buffered {
            return self.flush_front();
        }
        {
            let mut images = self.images.lock();
            images.has_swapped = true;
            if let Some(front) = &images.front {
                copy(&*self.device.gpu, &images.main, front)?;
            }
        }
        self.present()
    }

    /// Shows what has been drawn to the front buffer, and starts all commands.
    pub(super) fn flush_front(&self) -> GpuResult {
        let is_ahead = self.images.lock().front_is_ahead;
        if is_ahead {
            self.present()
        } else {
            self.device.gpu.flush()
        }
    }

    pub(super) fn finish_presenting(&self) {
        if let Some(presenter) = &self.presenter {
            presenter.lock().finish();
        }
    }

    fn present(&self) -> GpuResult {
        let Some(presenter) = &self.presenter else {
            return self.device.gpu.flush();
        };
        let picture = {
            let mut images = self.images.lock();
            if images.front_is_ahead {
                // The next draw to the front has to say so again.
                self.invalidate();
            }
            let picture = images.picture(&self.device.gpu)?;
            if self.follows_window {
                images.reduced(&self.device.gpu, picture)?
            } else {
                picture
            }
        };
        presenter.lock().present(picture.image.id())?;
        self.update_size().map(drop)
    }

    /// Either side of a single-buffered drawable is its one buffer.
    pub(super) fn color(&self, images: &mut Images, side: Side) -> GpuResult<Surface> {
        if side == Side::Back || !self.config.double_buffered {
            return Ok(images.main.clone());
        }
        if let Some(front) = &images.front {
            return Ok(front.clone());
        }
        // No copy of the last frame was kept. The back buffer is that frame until it is redrawn.
        let front = images.like_main(&self.device.gpu, images.main.samples)?;
        if images.has_swapped {
            copy(&*self.device.gpu, &images.main, &front)?;
        }
        Ok(images.front.insert(front).clone())
    }

    pub(super) fn invalidate(&self) {
        self.generation.fetch_add(1, Ordering::Relaxed);
    }

    #[inline]
    pub(super) fn generation(&self) -> u32 {
        self.generation.load(Ordering::Relaxed)
    }
}
