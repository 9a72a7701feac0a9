//! The buffers that a window system provides (4.2.1).
//!
//! A window's buffers are ordinary images, which a swap copies to the window. So the back buffer
//! keeps its contents and the front buffer can be read, as old programs expect.

mod accumulation;
mod areas;
mod fitting;
mod hud;
mod images;
mod layout;
mod limiter;
mod pacing;
mod presenting;
mod retouching;

use std::sync::{
    Arc, Weak,
    atomic::{AtomicU32, Ordering},
};

use parking_lot::Mutex;
use rigl_hal::{Aspect, Filter, GpuError::OutOfMemory, GpuResult, MAX_COLOR_TARGETS, Presenter};
use rigl_state::{
    error::GlResult,
    framebuffer::{ColorBufferName, DrawableConfig, Role, Side},
    pixel::{self, Pixels},
    scale::Scale,
    texture::Texture,
};

pub use self::{
    accumulation::*,
    areas::{DrawableBuffer, SavedArea},
    images::*,
    layout::{Fit, Layout, Rotation, ScalingFilter},
};
use self::{fitting::Fitting, limiter::FrameLimiter, pacing::Pacing, retouching::Retouching};
use crate::{
    device::{Device, Encoder},
    image::{Buffers, Surface},
};

/// A window, a pixmap or an offscreen buffer. Any number of contexts and threads may use it.
pub struct Drawable {
    pub(crate) device: Arc<Device>,
    config: DrawableConfig,
    /// Locked before `images`. Presenting may block, so it does not hold that.
    presenter: Option<Mutex<Box<dyn Presenter>>>,
    pub(crate) images: Mutex<DrawableImages>,
    /// It has the window's size. If not, its picture is stretched over the window.
    follows_window: bool,
    /// Changes whenever contexts have to ask for the images again.
    generation: AtomicU32,
    /// Locked after `presenter`.
    pacing: Mutex<Pacing>,
    /// The samples of its images: those of the config, or those that the user forces on a window.
    pub(crate) samples: u32,
    limiter: Option<Mutex<FrameLimiter>>,
    /// Locked after `presenter`.
    retouching: Option<Mutex<Retouching>>,
    /// Locked after `presenter`.
    fitting: Mutex<Fitting>,
    this: Weak<Self>,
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
                .any(|&side| side > device.limits().max_image_size)
        {
            return Err(OutOfMemory);
        }
        config.samples = device.implementation.sample_count(config.samples);
        let settings = device.settings();
        let is_animated = presenter.is_some() && config.double_buffered;
        // Programs that draw to the front or accumulate count on exact pixels.
        let takes_samples = is_animated && config.samples == 1 && !config.accumulation;
        let samples = match settings.picture.samples.filter(|_| takes_samples) {
            Some(forced) => device.implementation.sample_count(forced),
            None => config.samples,
        };
        let presentation = settings.presentation;
        if let Some((presenter, vsync)) = presenter.as_ref().zip(presentation.vsync) {
            presenter.lock().set_vsync(vsync);
        }
        let frame_rate = presentation.frame_rate.filter(|_| presenter.is_some());
        let is_window = presenter.as_ref().is_some_and(|it| it.lock().is_window());
        let retouching = Retouching::new(&presentation).filter(|_| is_window);
        let images = Mutex::new(DrawableImages::new(device, &config, samples, size)?);
        let device = Arc::clone(device);
        let generation = AtomicU32::new(0);
        Ok(Arc::new_cyclic(|this| Self {
            device,
            config,
            presenter,
            images,
            follows_window,
            generation,
            pacing: Mutex::default(),
            samples,
            limiter: frame_rate.map(FrameLimiter::new).map(Mutex::new),
            retouching: retouching.map(Mutex::new),
            fitting: Mutex::default(),
            this: Weak::clone(this),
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

    pub fn follows_window(&self) -> bool {
        self.follows_window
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
        let mut pixels =
            Pixels::zeroed(pixel::Layout::RGBA8, region.size).map_err(|_| OutOfMemory)?;
        self.device
            .unbatched()
            .read_image(&region, Aspect::Color, &mut pixels.bytes)?;
        pixels.reset_missing_channels(surface.format.channels());
        Ok((
            pixels
                .rescaled(surface.whole(), surface.scale, Scale::ONE)
                .map_err(|_| OutOfMemory)?
                .bytes,
            surface.size,
        ))
    }

    /// The reverse of [`Drawable::read_color`]. A multisampled buffer stays as it is.
    pub fn write_color(&self, texels: &[u8]) -> GpuResult {
        let encoder = self.device.unbatched();
        let main = self.main_color();
        let write =
            |to: &Surface| encoder.write_image(&to.region(to.whole()), Aspect::Color, texels);
        match (main.samples, main.scale) {
            (2.., _) => Ok(()),
            (_, Scale::ONE) => write(&main),
            _ => {
                let small = self.device.create_plain_surface(main.format, main.size)?;
                write(&small).and_then(|()| encoder.blit_surface(&small, &main, Filter::Nearest))
            }
        }
    }

    /// Either side of a single-buffered drawable is its one buffer.
    pub(crate) fn color(
        &self,
        images: &mut DrawableImages,
        side: Side,
        role: Role,
    ) -> GpuResult<Surface> {
        if side == Side::Back || !self.config.double_buffered {
            if role == Role::Draw {
                images.keep_last_frame(self.device.unbatched(), false)?;
            }
            return Ok(images.main.clone());
        }
        if let Some(front) = &images.front {
            return Ok(front.clone());
        }
        let last_frame = images.last_frame();
        if let Some(frame) = last_frame.filter(|_| role == Role::Read) {
            return Ok(frame.clone());
        }
        let front = images.like_main(&self.device, images.main.samples)?;
        // A resolved frame cannot be copied back into samples.
        let source = last_frame.map(|it| {
            if it.samples == front.samples {
                it
            } else {
                &images.main
            }
        });
        if let Some(source) = source {
            copy_color(self.device.unbatched(), source, &front)?;
        }
        Ok(images.front.insert(front).clone())
    }

    /// Comes before a clear of the whole back buffer, which spares a copy of the last frame.
    pub(crate) fn forget_back_buffer(&self) -> GpuResult {
        let mut images = self.images.lock();
        if images.would_lose_last_frame() {
            self.invalidate();
        }
        images.keep_last_frame(self.device.unbatched(), true)
    }

    pub(crate) fn lags_in_scale(&self) -> bool {
        self.images.lock().asked_scale != self.device.scale()
    }

    pub(crate) fn follow_scale(&self, encoder: Encoder<'_>) -> GlResult {
        if self.lags_in_scale() {
            self.images.lock().rescale(encoder)?;
            self.invalidate();
        }
        Ok(())
    }

    pub(crate) fn invalidate(&self) {
        self.generation.fetch_add(1, Ordering::Relaxed);
    }

    #[inline]
    pub(crate) fn generation(&self) -> u32 {
        self.generation.load(Ordering::Relaxed)
    }

    /// The images that these colour buffers name, with depth and stencil.
    pub(crate) fn buffers(
        &self,
        colors: [ColorBufferName; MAX_COLOR_TARGETS],
        role: Role,
    ) -> GlResult<Buffers> {
        let config = self.config();
        let mut images = self.images.lock();
        let mut buffers = Buffers::new(images.stored_size(), self.samples, images.main.scale);
        buffers.has_forced_samples = self.samples != config.samples;
        let mut sides = colors.map(ColorBufferName::side);
        if colors[0] == ColorBufferName::BothSides && config.double_buffered && role == Role::Draw {
            sides[1] = Some(Side::Back);
        }
        for (slot, side) in buffers.colors.iter_mut().zip(sides) {
            let Some(side) = side else { continue };
            *slot = Some(self.color(&mut images, side, role)?);
            images.front_is_ahead |=
                role == Role::Draw && (side == Side::Front || !config.double_buffered);
        }
        let with = |aspect| {
            images
                .depth_stencil
                .clone()
                .filter(|it| it.format.has(aspect))
        };
        buffers.depth = with(Aspect::Depth);
        buffers.stencil = with(Aspect::Stencil);
        Ok(buffers)
    }

    /// The size of the buffers, which have at least one pixel.
    pub fn stored_size(&self) -> [u32; 2] {
        self.images.lock().stored_size()
    }

    /// Copies the back buffer, or the only one, to level 0 of a texture that has its size.
    pub fn copy_to_texture(&self, texture: &Texture) -> GlResult {
        areas::copy_to_image(&self.device, &self.main_color(), texture, 0, 0)
    }
}
