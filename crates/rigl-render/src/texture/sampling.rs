//! What a draw needs to sample a texture (3.8.7 to 3.8.9, 3.8.14).

use std::sync::Arc;

use glam::Vec4;
use rigl_hal::{Aspect, Capabilities, Channel, Filter, Sampler, TextureBinding, Wrap};
use rigl_shader::{
    BaseFormat, CoordClamp, Sampling, ShadowResult, Spread, TexelType, TextureTarget,
};
use rigl_state::{
    error::GlResult,
    pixel::{Base, ColorRange, Pixels},
    texture::{
        ColorTable, CompareMode, Definition, DepthMode, Parameters, SamplerObject, SrgbDecode,
        WrapMode, dimensions,
    },
};

use super::{Original, TextureOnDevice, replaced_format};
use crate::{
    device::{Device, Encoder, Replacement},
    image::Image,
};

/// A complete texture, as a draw needs it.
#[derive(Clone, Debug)]
pub struct SampledTexture {
    pub binding: TextureBinding,
    pub image: Image,
    pub sampling: Sampling,
    pub base_format: BaseFormat,
    pub texels: TexelType,
    /// It can give values outside [0, 1].
    pub exceeds_unit_range: bool,
}

/// Table 3.20, from the channels in which images keep their components.
fn swizzle(format: BaseFormat) -> [Channel; 4] {
    use Channel::*;
    match format {
        BaseFormat::Alpha => [Zero, Zero, Zero, Alpha],
        BaseFormat::Luminance => [Red, Red, Red, One],
        BaseFormat::LuminanceAlpha => [Red, Red, Red, Alpha],
        BaseFormat::Intensity => [Red; 4],
        BaseFormat::Red => [Red, Zero, Zero, One],
        BaseFormat::Rg => [Red, Green, Zero, One],
        BaseFormat::Rgb => [Red, Green, Blue, One],
        BaseFormat::Rgba => [Red, Green, Blue, Alpha],
    }
}

/// The same on the CPU, for RGBA bytes.
pub fn as_sampled(mut colors: Pixels, format: BaseFormat) -> Pixels {
    for texel in colors.bytes.as_chunks_mut().0 {
        let [red, green, blue, alpha] = *texel;
        *texel = match format {
            BaseFormat::Alpha => [0, 0, 0, alpha],
            BaseFormat::Luminance => [red, red, red, u8::MAX],
            BaseFormat::LuminanceAlpha => [red, red, red, alpha],
            BaseFormat::Intensity => [red; 4],
            BaseFormat::Red | BaseFormat::Rg | BaseFormat::Rgb => [red, green, blue, u8::MAX],
            BaseFormat::Rgba => break,
        };
    }
    colors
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

/// The sampler's wrap modes, and the coordinates that the shader has to clamp.
fn wrapping(
    parameters: &Parameters,
    target: TextureTarget,
    device: &Device,
) -> ([Wrap; 3], [CoordClamp; 3]) {
    // With the nearest texel, `GL_CLAMP` never reaches the border.
    let reaches_border = [parameters.min_filter.filters().0, parameters.mag_filter]
        == [Filter::Linear; 2]
        && target != TextureTarget::Cube
        && !device.settings().clamp_to_edge;
    let modes = [0, 1, 2].map(|axis| match parameters.wrap[axis] {
        _ if axis >= dimensions(target) => (Wrap::Repeat, CoordClamp::None),
        WrapMode::Repeat => (Wrap::Repeat, CoordClamp::None),
        WrapMode::MirroredRepeat => (Wrap::MirroredRepeat, CoordClamp::None),
        WrapMode::Clamp if reaches_border => (Wrap::ClampToBorder, CoordClamp::Unit),
        WrapMode::Clamp | WrapMode::ClampToEdge => (Wrap::ClampToEdge, CoordClamp::None),
        WrapMode::ClampToBorder => (Wrap::ClampToBorder, CoordClamp::None),
        // A face's coordinates never leave it.
        _ if target == TextureTarget::Cube => (Wrap::ClampToEdge, CoordClamp::None),
        WrapMode::MirrorClamp if reaches_border => (Wrap::ClampToBorder, CoordClamp::FoldedUnit),
        WrapMode::MirrorClamp | WrapMode::MirrorClampToEdge if device.limits().mirror_clamp => {
            (Wrap::MirrorClampToEdge, CoordClamp::None)
        }
        WrapMode::MirrorClamp | WrapMode::MirrorClampToEdge => {
            (Wrap::MirroredRepeat, CoordClamp::Signed)
        }
        WrapMode::MirrorClampToBorder => (Wrap::ClampToBorder, CoordClamp::Folded),
    });
    (modes.map(|mode| mode.0), modes.map(|mode| mode.1))
}

/// The user's anisotropy and bias. They are for surfaces that are seen from afar, and would blur
/// the fonts, tables and pixel art that programs filter in any other way.
fn apply_overrides(sampler: &mut Sampler, device: &Device) {
    if [sampler.minify, sampler.magnify] != [Filter::Linear; 2] || sampler.mipmap.is_none() {
        return;
    }
    let picture = device.settings().picture;
    sampler.lod_bias += picture.lod_bias.unwrap_or(0.0);
    if let Some(anisotropy) = picture.anisotropy {
        sampler.anisotropy = f32::from(anisotropy).min(device.limits().max_anisotropy);
    }
}

/// The base format of a depth texture, and the swizzle that makes it so.
fn depth_view(mode: DepthMode) -> (BaseFormat, [Channel; 4]) {
    let format = match mode {
        DepthMode::Luminance => BaseFormat::Luminance,
        DepthMode::Intensity => BaseFormat::Intensity,
        DepthMode::Red => BaseFormat::Red,
        DepthMode::Alpha => {
            return (
                BaseFormat::Alpha,
                [Channel::Zero, Channel::Zero, Channel::Zero, Channel::Red],
            );
        }
    };
    (format, swizzle(format))
}

/// What the shader does in place of a swizzle with the result of a comparison.
fn shadow_result(swizzle: [Channel; 4], fail_value: f32) -> ShadowResult {
    let channels = swizzle.map(|channel| match channel {
        Channel::Zero => Spread::Zero,
        Channel::One => Spread::One,
        _ => Spread::Result,
    });
    ShadowResult {
        channels,
        fail_level: (fail_value * 255.0).round() as u8,
    }
}

#[inline]
fn stamps(sampler: Option<&SamplerObject>, device: &Device) -> (u64, u32) {
    let sampler = sampler.map_or(0, SamplerObject::stamp);
    (sampler, device.texture_files.edition())
}

impl TextureOnDevice {
    /// What the last draw got, if that still holds. The inner `None` is an incomplete texture.
    #[inline]
    pub fn sampled(
        &self,
        color_table: &Arc<ColorTable>,
        sampler: Option<&SamplerObject>,
        device: &Device,
    ) -> Option<&Option<SampledTexture>> {
        let has_colors = self
            .expanded_with
            .as_ref()
            .is_none_or(|used| Arc::ptr_eq(used, color_table));
        self.sampled
            .as_ref()
            .filter(|_| has_colors && self.sampled_with == stamps(sampler, device))
    }

    /// Uploads what a draw samples, and returns that. An incomplete texture gives `None`.
    pub fn upload(
        &mut self,
        encoder: Encoder<'_>,
        target: TextureTarget,
        definition: &Definition,
        color_table: &Arc<ColorTable>,
        sampler: Option<&SamplerObject>,
    ) -> GlResult<Option<SampledTexture>> {
        self.apply_color_table(definition, color_table)?;
        let stamps = stamps(sampler, encoder.device);
        let own = &definition.parameters;
        let parameters = sampler.map_or(*own, |it| it.overriding(own));
        let sampled = self.sample(encoder, target, definition, &parameters)?;
        self.sampled_with = stamps;
        Ok(self.sampled.insert(sampled).clone())
    }

    fn apply_color_table(&mut self, definition: &Definition, table: &Arc<ColorTable>) -> GlResult {
        let base = definition.shape(definition.base_level(), 0);
        if !base.is_some_and(|shape| matches!(shape.format.base, Base::Index(_))) {
            self.expanded_with = None;
        } else if self
            .expanded_with
            .as_ref()
            .is_none_or(|used| !Arc::ptr_eq(used, table))
        {
            self.storage
                .expand(definition, |indices| table.expand(indices))?;
            self.expanded_with = Some(Arc::clone(table));
            self.replacing.look_again();
        }
        Ok(())
    }

    fn sample(
        &mut self,
        encoder: Encoder<'_>,
        target: TextureTarget,
        definition: &Definition,
        parameters: &Parameters,
    ) -> GlResult<Option<SampledTexture>> {
        let Some((shape, levels)) = definition.complete_levels_for(target, parameters) else {
            return Ok(None);
        };
        let range = shape.format.range();
        let given_border = Vec4::from_array(std::array::from_fn(|i| {
            range.clamp(i, limited(parameters.border[i], f32::MAX))
        }));
        let is_depth = shape.format.has(Aspect::Depth);
        // Comparing with a cube needs a fourth coordinate, which came with GL 3.0.
        let can_compare = is_depth && target != TextureTarget::Cube;
        let is_shadow = can_compare && parameters.compare_mode == CompareMode::Shadow;
        let (base_format, of_format) = match (shape.format.base, &self.expanded_with) {
            (Base::Color(format), _) => (format, swizzle(format)),
            (Base::Index(_), Some(palette)) => {
                (palette.base_format(), swizzle(palette.base_format()))
            }
            _ => depth_view(parameters.depth_mode),
        };
        // Some devices swizzle the border and some do not, and a base format's swizzle can be
        // applied twice. Depth has to stay in red for that.
        let mut border = apply(of_format, given_border);
        if is_depth {
            border[0] = given_border.x;
        }
        let swizzle = parameters.swizzle.map(|channel| channel.after(of_format));
        let shadow = is_shadow.then(|| shadow_result(swizzle, parameters.fail_value));
        let (wrap, clamp) = wrapping(parameters, target, encoder.device);
        let (minify, mipmap) = parameters.min_filter.filters();
        let base = definition.base_level();
        let original = Original {
            target,
            level: base,
            shape,
            format: base_format,
        };
        // This comes first, as the texels may still be on the CPU.
        let replacement = (self.replacing).replacement(encoder, &mut self.storage, &original)?;
        let mut location = self.storage.place_compactly(encoder, definition, base, 0)?;
        if replacement.is_none()
            && location.packing.is_swizzled()
            && wrap.contains(&Wrap::ClampToBorder)
        {
            // Devices agree on how they swizzle only these two borders.
            if [Vec4::ZERO, Vec4::ONE].contains(&given_border) {
                border = given_border.into();
            } else {
                self.storage.place(encoder, definition, base, 0)?;
                location = self.storage.place_compactly(encoder, definition, base, 0)?;
            }
        }
        let swizzle = match shadow {
            Some(_) => Channel::RGBA,
            None if replacement.is_some() => {
                let of_file = self::swizzle(replaced_format(base_format));
                parameters.swizzle.map(|channel| channel.after(of_file))
            }
            None => swizzle.map(|channel| channel.after(location.packing.channels)),
        };
        let mut sampler = Sampler {
            magnify: parameters.mag_filter,
            minify,
            mipmap,
            wrap,
            lod_bias: parameters.lod_bias,
            min_lod: limited(parameters.min_lod, 1000.0),
            max_lod: limited(parameters.max_lod, 1000.0),
            anisotropy: parameters
                .anisotropy
                .min(encoder.device.limits().max_anisotropy),
            compare: is_shadow.then_some(parameters.compare),
            border,
            seamless: target == TextureTarget::Cube,
        };

        if !is_depth && levels > 1 {
            apply_overrides(&mut sampler, encoder.device);
        }

        let has_own_size = replacement.is_none() && location.level.texels == shape.size;
        // An EGL image may make a 2D texture of one face of a cube map.
        let layer = (target == TextureTarget::D2 && self.storage.is_shared())
            .then_some(location.level.layer)
            .filter(|_| replacement.is_none());
        let (image, first_level, levels) = match replacement {
            Some(Replacement { image, levels }) => {
                // A larger picture would sparkle where the original needed no mipmaps.
                if minify == Filter::Linear {
                    sampler.mipmap.get_or_insert(Filter::Linear);
                }
                (image, 0, levels)
            }
            None => (location.level.image, location.level.level, levels),
        };
        let limits = encoder.device.limits();
        let filters_in_shader = limits.unfiltered_formats.contains(shape.format.storage)
            && [minify, sampler.magnify] == [Filter::Linear; 2]
            && levels == 1
            && !is_shadow
            && !matches!(target, TextureTarget::D3 | TextureTarget::Cube);
        let binding = TextureBinding {
            slot: 0,
            layer,
            image: image.id(),
            first_level,
            levels,
            swizzle,
            skips_decode: parameters.srgb_decode == SrgbDecode::Skip && shape.format.is_srgb(),
            sampler,
        };
        let sampling = Sampling {
            target,
            shadow,
            clamp,
            rectangle_size: (target == TextureTarget::Rectangle && !has_own_size)
                .then(|| [0, 1].map(|axis| shape.size[axis] as u16)),
            filters_in_shader,
        };
        Ok(Some(SampledTexture {
            binding,
            image,
            sampling,
            base_format,
            exceeds_unit_range: range != ColorRange::Unit,
            texels: shape.format.texel_type(),
        }))
    }
}

impl SampledTexture {
    /// Binds it to a slot, with the bias of the unit that it is on.
    #[inline]
    pub fn binding_at(
        &self,
        slot: u32,
        unit_bias: f32,
        seamless: bool,
        limits: &Capabilities,
    ) -> TextureBinding {
        let mut binding = TextureBinding {
            slot,
            ..self.binding
        };
        binding.sampler.seamless &= seamless;
        binding.sampler.lod_bias =
            limited(binding.sampler.lod_bias + unit_bias, limits.max_lod_bias);
        binding
    }
}
