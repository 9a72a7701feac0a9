//! The images that a drawable has at one size.

use rigl_hal::{Aspects, Filter, GpuResult, Rect};
use rigl_state::{error::GlResult, framebuffer::DrawableConfig, scale::Scale};

use super::Accumulation;
use crate::{
    device::{Device, Encoder},
    image::Surface,
    transfer::rescaled,
};

pub struct DrawableImages {
    /// The images have at least one pixel, even if this is empty.
    pub(crate) size: [u32; 2],
    /// The device's scale when the images got theirs, which is lower if that would not fit.
    pub(crate) asked_scale: Scale,
    /// The back buffer, or the only one.
    pub(crate) main: Surface,
    /// A double-buffered drawable's front buffer, once the program has named it.
    pub(crate) front: Option<Surface>,
    /// Until then, the last frame that was swapped, if `is_redrawn`. Otherwise a spare image.
    last_frame: Option<Surface>,
    /// The back buffer may have changed since the last swap.
    pub(crate) is_redrawn: bool,
    /// What a multisampled drawable presents.
    resolved: Option<Surface>,
    /// The steps in which a scaled picture is averaged down to its window's size.
    reductions: Vec<Surface>,
    pub(crate) depth_stencil: Option<Surface>,
    pub(crate) accumulation: Option<Accumulation>,
    pub(crate) has_swapped: bool,
    /// Unlike `has_swapped`, this does not outlast a resize.
    pub(crate) has_swapped_at_this_size: bool,
    /// The front buffer may hold drawing that the window does not show.
    pub(crate) front_is_ahead: bool,
}

impl DrawableImages {
    pub(crate) fn new(
        device: &Device,
        config: &DrawableConfig,
        samples: u32,
        size: [u32; 2],
    ) -> GpuResult<Self> {
        let stored = size.map(|side| side.clamp(1, device.limits().max_image_size));
        let scale = device.scale_for(config.color_format(), stored, samples);
        let surface = |format| device.create_surface(format, stored, samples, scale);
        Ok(Self {
            size,
            asked_scale: device.scale(),
            main: surface(config.color_format())?,
            front: None,
            last_frame: None,
            is_redrawn: false,
            resolved: None,
            reductions: Vec::new(),
            depth_stencil: config.depth_stencil_format().map(surface).transpose()?,
            accumulation: None,
            has_swapped: false,
            has_swapped_at_this_size: false,
            front_is_ahead: false,
        })
    }

    /// Brings all images to the device's scale, or after an error none.
    pub(crate) fn rescale(&mut self, encoder: Encoder<'_>) -> GlResult {
        let (device, main) = (encoder.device, &self.main);
        let asked_scale = device.scale();
        let scale = device.scale_for(main.format, main.size, main.samples);
        let others = [
            &mut self.front,
            &mut self.last_frame,
            &mut self.resolved,
            &mut self.depth_stencil,
        ];
        let all = Vec::from_iter(others.into_iter().flatten().chain([&mut self.main]));
        let new = all.iter().map(|it| rescaled(encoder, it, scale));
        let new = new.collect::<GlResult<Vec<_>>>()?;
        all.into_iter().zip(new).for_each(|(old, new)| *old = new);
        self.reductions.clear();
        self.asked_scale = asked_scale;
        Ok(())
    }

    pub(crate) fn stored_size(&self) -> [u32; 2] {
        self.main.size
    }

    pub(crate) fn like_main(&self, device: &Device, samples: u32) -> GpuResult<Surface> {
        device.create_surface(self.main.format, self.main.size, samples, self.main.scale)
    }

    /// The last frame that was swapped, for a drawable that has no front buffer yet.
    pub(crate) fn last_frame(&self) -> Option<&Surface> {
        let kept = self.resolved.as_ref().or(self.last_frame.as_ref());
        self.has_swapped
            .then(|| kept.filter(|_| self.is_redrawn).unwrap_or(&self.main))
    }

    /// Whether the back buffer holds the only copy of the last frame.
    pub(crate) fn would_lose_last_frame(&self) -> bool {
        self.has_swapped && !self.is_redrawn && self.front.is_none() && self.resolved.is_none()
    }

    /// Comes before the back buffer changes, as the program may yet ask for the front. If none of
    /// the back buffer's contents will be left, it changes places with the spare image.
    pub(crate) fn keep_last_frame(
        &mut self,
        encoder: Encoder<'_>,
        replaces_all: bool,
    ) -> GpuResult {
        if self.would_lose_last_frame() {
            let spare = self
                .last_frame
                .take()
                .map_or_else(|| self.like_main(encoder.device, self.main.samples), Ok)?;
            let spare = self.last_frame.insert(spare);
            if replaces_all {
                std::mem::swap(&mut self.main, spare);
            } else {
                copy_color(encoder, &self.main, spare)?;
            }
        }
        self.is_redrawn = true;
        Ok(())
    }

    /// The front buffer's picture in a single-sampled image.
    pub(crate) fn picture(&mut self, encoder: Encoder<'_>) -> GpuResult<Surface> {
        let front = self.front.as_ref().unwrap_or(&self.main);
        if front.samples == 1 {
            return Ok(front.clone());
        }
        let resolved = self
            .resolved
            .take()
            .map_or_else(|| self.like_main(encoder.device, 1), Ok)?;
        copy_color(encoder, front, &resolved)?;
        Ok(self.resolved.insert(resolved).clone())
    }

    /// Averages a picture down to the scale 1. A linear blit can at most halve one.
    pub(crate) fn reduced(
        &mut self,
        encoder: Encoder<'_>,
        mut picture: Surface,
    ) -> GpuResult<Surface> {
        for step in 0.. {
            let Some(half) = picture.scale.halved() else {
                break;
            };
            if step == self.reductions.len() {
                let new = (encoder.device).create_surface(picture.format, picture.size, 1, half)?;
                self.reductions.push(new);
            }
            encoder.blit_surface(&picture, &self.reductions[step], Filter::Linear)?;
            picture = self.reductions[step].clone();
        }
        Ok(picture)
    }
}

pub fn copy_color(encoder: Encoder<'_>, from: &Surface, to: &Surface) -> GpuResult {
    // The scales differ only over a resize, and GL keeps nothing over one.
    if from.scale != to.scale {
        return Ok(());
    }
    let size = [0, 1].map(|axis| from.size[axis].min(to.size[axis]));
    let rect = Rect {
        offset: [0; 2],
        size,
    };
    encoder.copy_image(&from.region(rect), &to.region(rect), Aspects::COLOR)
}
