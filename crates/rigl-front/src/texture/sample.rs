//! Completeness (3.8.10), and what a draw needs to sample a texture (3.8.7 to 3.8.9, 3.8.14).

use std::sync::Arc;

use glam::Vec4;
use rigl_hal::{Channel, Filter, Gpu, Sampler, TextureBinding, Wrap};
use rigl_shader::{BaseFormat, DepthMode, Sampling, TextureTarget};

use super::{
    Contents, LevelShape,
    format::Base,
    parameters::{CompareMode, Parameters, WrapMode},
    target::{dimensions, faces},
};
use crate::{
    Context, Device, error::GlResult, framebuffer::surface::Image, state::enables::Enables,
};

/// A complete texture, as a draw needs it.
#[derive(Clone, Debug)]
pub(crate) struct SampledTexture {
    pub binding: TextureBinding,
    pub image: Image,
    pub sampling: Sampling,
    pub base_format: BaseFormat,
}

/// Table 3.20, from the channels in which images keep their components.
fn swizzle(format: BaseFormat) -> [Channel; 4] {
    use Channel::*;
    match format {
        BaseFormat::Alpha => [Zero, Zero, Zero, Alpha],
        BaseFormat::Luminance => [Red, Red, Red, One],
        BaseFormat::LuminanceAlpha => [Red, Red, Red, Alpha],
        BaseFormat::Intensity => [Red; 4],
        BaseFormat::Rgb => [Red, Green, Blue, One],
        BaseFormat::Rgba => [Red, Green, Blue, Alpha],
    }
}

fn apply(swizzle: [Channel; 4], color: Vec4) -> [f32; 4] {
    swizzle.map(|channel| [color.x, color.y, color.z, color.w, 0.0, 1.0][channel as usize])
}

/// Clamps to ±`limit`, and NaN to 0.
fn limited(value: f32, limit: f32) -> f32 {
    if value.is_nan() {
        0.0
    } else {
        value.clamp(-limit, limit)
    }
}

impl Parameters {
    /// The sampler's wrap modes, and the coordinates that the shader has to clamp.
    fn wrapping(&self, target: TextureTarget, device: &Device) -> ([Wrap; 3], [bool; 3]) {
        // With the nearest texel, `GL_CLAMP` never reaches the border.
        let reaches_border = [self.min_filter.filters().0, self.mag_filter] == [Filter::Linear; 2]
            && target != TextureTarget::Cube
            && !device.settings.clamp_to_edge;
        let modes = [0, 1, 2].map(|axis| match self.wrap[axis] {
            _ if axis >= dimensions(target) => (Wrap::Repeat, false),
            WrapMode::Repeat => (Wrap::Repeat, false),
            WrapMode::MirroredRepeat => (Wrap::MirroredRepeat, false),
            WrapMode::Clamp if reaches_border => (Wrap::ClampToBorder, true),
            WrapMode::Clamp | WrapMode::ClampToEdge => (Wrap::ClampToEdge, false),
            WrapMode::ClampToBorder => (Wrap::ClampToBorder, false),
        });
        (modes.map(|mode| mode.0), modes.map(|mode| mode.1))
    }

    /// The base format of a depth texture, the swizzle that makes it so, and the border.
    fn depth_view(&self, is_shadow: bool) -> (BaseFormat, [Channel; 4], [f32; 4]) {
        let format = match self.depth_mode {
            DepthMode::Luminance => BaseFormat::Luminance,
            DepthMode::Intensity => BaseFormat::Intensity,
            DepthMode::Alpha => BaseFormat::Alpha,
        };
        let channels = match format {
            // The shader spreads the result of a comparison.
            _ if is_shadow => swizzle(BaseFormat::Rgba),
            BaseFormat::Alpha => [Channel::Zero, Channel::Zero, Channel::Zero, Channel::Red],
            _ => swizzle(format),
        };
        // Red stays, for devices that swizzle the border themselves.
        let [_, green, blue, alpha] = apply(channels, Vec4::new(self.border.x, 0.0, 0.0, 1.0));
        (format, channels, [self.border.x, green, blue, alpha])
    }
}

impl Contents {
    /// The base level's shape, if it has texels and all faces agree on it.
    pub(super) fn base_shape(&self, target: TextureTarget) -> Option<LevelShape> {
        let base = self.parameters.base_level;
        let shape = self
            .levels
            .shape(base, 0)
            .filter(|shape| !shape.is_empty())?;
        self.has_level(target, base, shape).then_some(shape)
    }

    fn has_level(&self, target: TextureTarget, level: u32, shape: LevelShape) -> bool {
        (0..faces(target)).all(|face| self.levels.shape(level, face) == Some(shape))
    }

    /// The base level's shape and the number of levels that are sampled, if all are there.
    pub(super) fn complete_levels(&self, target: TextureTarget) -> Option<(LevelShape, u32)> {
        let (shape, parameters) = (self.base_shape(target)?, &self.parameters);
        if parameters.min_filter.filters().1.is_none() {
            return Some((shape, 1));
        }
        let mut mipmaps = shape.mipmaps(parameters.base_level, parameters.max_level);
        let count = mipmaps.try_fold(0, |count, (level, shape)| {
            self.has_level(target, level, shape).then_some(count + 1)
        });
        Some((shape, count.filter(|&count| count > 0)?))
    }

    fn sample(
        &mut self,
        gpu: &Arc<dyn Gpu>,
        device: &Device,
        target: TextureTarget,
    ) -> GlResult<Option<SampledTexture>> {
        let Some((shape, levels)) = self.complete_levels(target) else {
            return Ok(None);
        };
        let parameters = self.parameters;
        let color_view = |format| {
            (
                format,
                swizzle(format),
                apply(swizzle(format), parameters.border),
            )
        };
        let is_depth = shape.format.has(rigl_hal::Aspect::Depth);
        // Comparing with a cube needs a fourth coordinate, which came with GL 3.0.
        let can_compare = is_depth && target != TextureTarget::Cube;
        let is_shadow = can_compare && parameters.compare_mode == CompareMode::Shadow;
        let (base_format, swizzle, border) = match (shape.format.base, &self.expanded_with) {
            (Base::Color(format), _) => color_view(format),
            (Base::Index(_), Some(palette)) => color_view(palette.base_format()),
            _ => parameters.depth_view(is_shadow),
        };
        let (wrap, clamp) = parameters.wrapping(target, device);
        let (minify, mipmap) = parameters.min_filter.filters();
        let sampler = Sampler {
            magnify: parameters.mag_filter,
            minify,
            mipmap,
            wrap,
            lod_bias: parameters.lod_bias,
            min_lod: limited(parameters.min_lod, 1000.0),
            max_lod: limited(parameters.max_lod, 1000.0),
            anisotropy: parameters
                .anisotropy
                .min(device.capabilities.max_anisotropy),
            compare: is_shadow.then_some(parameters.compare),
            border,
        };
        let (image, first_level) = self.levels.chain(gpu, parameters.base_level)?;
        let binding = TextureBinding {
            slot: 0,
            image: image.id(),
            first_level,
            levels,
            swizzle,
            sampler,
        };
        let sampling = Sampling {
            target,
            shadow: is_shadow.then_some(parameters.depth_mode),
            clamp,
        };
        Ok(Some(SampledTexture {
            binding,
            image,
            sampling,
            base_format,
        }))
    }
}

impl Context {
    /// The texture of a unit's target, or `None` if that is incomplete.
    pub(crate) fn sampled_texture(
        &mut self,
        unit: usize,
        target: TextureTarget,
        slot: u32,
    ) -> GlResult<Option<SampledTexture>> {
        let known = {
            let contents = self.state.textures.bindings[unit][target as usize]
                .contents
                .lock();
            contents
                .sampled
                .clone()
                .filter(|_| self.has_current_palette(&contents))
        };
        let mut sampled = match known {
            Some(known) => known,
            None => self.sample_anew(unit, target)?,
        };
        if let Some(SampledTexture { binding, .. }) = &mut sampled {
            let bias = binding.sampler.lod_bias + self.state.lod_biases[unit];
            binding.sampler.lod_bias = limited(bias, self.capabilities().max_lod_bias);
            binding.slot = slot;
        }
        Ok(sampled)
    }

    #[cold]
    fn sample_anew(
        &mut self,
        unit: usize,
        target: TextureTarget,
    ) -> GlResult<Option<SampledTexture>> {
        let gpu = self.gpu()?;
        let mut contents = self.state.textures.bindings[unit][target as usize]
            .contents
            .lock();
        self.apply_palette(&mut contents)?;
        let sampled = contents.sample(&gpu, &self.device, target)?;
        Ok(contents.sampled.insert(sampled).clone())
    }

    /// Whether [`Self::sampled_texture`] may have other results since the last call.
    #[inline]
    pub(crate) fn take_textures_changed(&mut self) -> bool {
        let now = (
            self.shared.images.generation(),
            self.enabled(Enables::SHARED_TEXTURE_PALETTE_EXT),
        );
        let textures = &mut self.state.textures;
        (std::mem::replace(&mut textures.seen, now) != now)
            | textures.bindings.take_changed()
            | textures.shared_palette.take_changed()
            | self.state.lod_biases.take_changed()
    }
}
