//! Uploads and binds the textures that a draw samples.
//!
//! This comes before the shader keys, which depend on what kind each texture turned out to be. Most
//! often a program has bound textures of the same kinds as before, and the keys still hold.

use std::sync::Arc;

use arrayvec::ArrayVec;
use rigl_hal::{Channel, Format, ImageDescription, MAX_COLOR_TARGETS, TextureBinding};
use rigl_lang::SamplerType;
use rigl_shader::{
    BaseFormat, PIXEL_TEXTURE_SLOT, Sampling, TexelType, TextureTarget, VendorStages,
    destination_slot,
};
use rigl_state::{
    enables::Enables,
    error::GlResult,
    framebuffer::UNDEFINED,
    limits::MAX_TEXTURE_UNITS,
    pixel::{ALPHA, InternalFormat},
    program::ActiveStage,
    state::State,
};

use super::{FRAGMENT, RectanglePass, Setup, Stale, VERTEX, sampled_targets};
use crate::{
    device::Device,
    image::{Image, unfiltered},
    stream::{BoundImages, DestinationCopy, Stream},
    texture::{SampledTexture, TextureOnDevice, image_shape},
    tools::BatchEnd,
};

const MAX_SAMPLERS: usize = rigl_lang::limits::SAMPLERS as usize;

/// What the shader keys have to know of one texture.
#[derive(Clone, Copy, PartialEq)]
pub struct TextureKind {
    pub sampling: Sampling,
    pub format: BaseFormat,
    pub texels: TexelType,
    /// It can give values outside [0, 1].
    pub exceeds_unit_range: bool,
}

/// What the shader keys have to know of a draw's textures.
#[derive(Default, PartialEq)]
pub struct TextureKinds {
    /// The fixed-function units that are enabled and whose texture is complete (3.8.10).
    pub units: ArrayVec<(usize, TextureKind), MAX_TEXTURE_UNITS>,
    /// What a vendor's pipeline does with them, if one is in effect.
    pub vendor: Option<Arc<VendorStages>>,
    /// One of their textures can give values outside [0, 1].
    pub units_exceed_range: bool,
    /// The samplers of the program's vertex and fragment shader.
    pub samplers: [ArrayVec<Sampling, MAX_SAMPLERS>; 2],
}

#[derive(Default)]
pub struct TextureSetup {
    pub kinds: TextureKinds,
    /// Where the next draw's textures are gathered. It is kept for its capacity.
    gathered: BoundImages,
    /// What stands in for an incomplete texture of each [`Shape`].
    placeholders: [Option<Image>; 3],
}

impl Setup {
    pub(super) fn upload_textures(&mut self, stream: &mut Stream, state: &State) -> GlResult {
        let inputs = self.inputs(state, stream.bound())?;
        let shows_a_view = inputs.view().is_some();
        let fetched = if shows_a_view {
            0
        } else {
            self.programs.fetched_targets
        };
        let copied_targets = fetched | u8::from(inputs.reads_destination());
        let textures = &mut self.textures;
        let mut kinds = TextureKinds::default();
        textures.gathered.clear();
        if !shows_a_view {
            if !self.programs.has_fragment_stage()
                && textures.gather_units(stream, state, &mut kinds)?
            {
                kinds.vendor = Some(self.vendor.stages(state, &kinds)?);
            }
            // In the order of their slots.
            for index in [FRAGMENT, VERTEX] {
                if let Some(active) = &self.programs.active[index] {
                    textures.gather_samplers(stream, state, active, &mut kinds.samplers[index])?;
                }
            }
        }
        if copied_targets != stream.bound().copied_targets {
            stream.rebind(BatchEnd::Textures)?.copied_targets = copied_targets;
        }
        if copied_targets != 0 {
            textures.gather_destinations(stream)?;
        }
        if let Some((_, image)) = self
            .request
            .rectangles
            .as_ref()
            .and_then(RectanglePass::image)
        {
            textures
                .gathered
                .push(unfiltered(PIXEL_TEXTURE_SLOT, image), image);
        }

        let target = stream.bound().target.as_ref();
        let samples_target = target.is_some_and(|it| it.is_among(&textures.gathered.bindings));
        if samples_target != stream.bound().samples_target {
            stream.rebind(BatchEnd::Textures)?.samples_target = samples_target;
        }
        if textures.gathered.bindings != stream.bound().textures.bindings {
            stream.replace_textures(&mut textures.gathered)?;
        }
        textures.gathered.clear();
        if kinds != textures.kinds {
            self.stale |= Stale::FRAGMENT_KEY;
            if kinds.samplers[VERTEX] != textures.kinds.samplers[VERTEX] {
                self.stale |= Stale::VERTEX_KEY;
            }
            textures.kinds = kinds;
        }
        Ok(())
    }
}

impl TextureSetup {
    /// Returns whether they need more than GL's own texturing.
    #[inline]
    fn gather_units(
        &mut self,
        stream: &mut Stream,
        state: &State,
        kinds: &mut TextureKinds,
    ) -> GlResult<bool> {
        let mut needs_more = state.enables.intersects(Enables::VENDOR_PIPELINES);
        let chosen = if needs_more {
            Some(sampled_targets(state)?)
        } else {
            None
        };
        for (unit, settings) in state.texture_units.iter().enumerate() {
            let Some(target) = chosen.map_or(settings.target(), |it| it[unit]) else {
                continue;
            };
            if let Some(kind) = self.gather(stream, state, unit, target, unit as u32)? {
                needs_more |= kind.texels != TexelType::Unsigned || settings.is_bump_map();
                kinds.units_exceed_range |= kind.exceeds_unit_range;
                kinds.units.push((unit, kind));
            }
        }
        Ok(needs_more)
    }

    fn gather_samplers(
        &mut self,
        stream: &mut Stream,
        state: &State,
        active: &ActiveStage,
        samplers: &mut ArrayVec<Sampling, MAX_SAMPLERS>,
    ) -> GlResult {
        let types = active.stage.interface.samplers.iter().zip(active.units);
        for (slot, (&sampler, unit)) in (active.stage.first_texture_slot()..).zip(types) {
            let mut sampling =
                match self.gather(stream, state, unit.into(), sampler.target, slot)? {
                    Some(kind) => kind.sampling,
                    None => self.gather_placeholder(stream.device(), sampler, slot)?,
                };
            if let Some(binding) = self
                .gathered
                .bindings
                .last_mut()
                .filter(|_| !sampler.shadow)
            {
                binding.sampler.compare = None;
                sampling.shadow = None;
            }
            samplers.push(sampling);
        }
        Ok(())
    }

    /// Adds the texture of a unit's target, unless it is incomplete.
    #[inline(always)]
    fn gather(
        &mut self,
        stream: &mut Stream,
        state: &State,
        unit: usize,
        target: TextureTarget,
        slot: u32,
    ) -> GlResult<Option<TextureKind>> {
        let bound = state.textures.unit(unit);
        let (texture, sampler) = (bound.get(target), bound.sampler());
        let seamless = state.enabled(Enables::TEXTURE_CUBE_MAP_SEAMLESS);
        let shared_table = state.shared_color_table();
        let mut add = |sampled: &Option<SampledTexture>| {
            let sampled = sampled.as_ref()?;
            self.gathered.push(
                sampled.binding_at(slot, state.lod_biases[unit], seamless, state.limits()),
                &sampled.image,
            );
            Some(TextureKind {
                sampling: sampled.sampling,
                format: sampled.base_format,
                texels: sampled.texels,
                exceeds_unit_range: sampled.exceeds_unit_range,
            })
        };
        let known = TextureOnDevice::visit(texture, |definition, on_device| {
            on_device
                .sampled(
                    shared_table.unwrap_or(&definition.color_table),
                    sampler,
                    stream.device(),
                )
                .map(&mut add)
        });
        if let Some(known) = known {
            return Ok(known);
        }
        let encoder = stream.encoder()?;
        let sampled = TextureOnDevice::visit(texture, |definition, on_device| {
            on_device.upload(
                encoder,
                target,
                definition,
                shared_table.unwrap_or(&definition.color_table),
                sampler,
            )
        })?;
        Ok(add(&sampled))
    }

    /// An incomplete texture gives a shader (0, 0, 0, 1) (3.11.2).
    fn gather_placeholder(
        &mut self,
        device: &Device,
        sampler: SamplerType,
        slot: u32,
    ) -> GlResult<Sampling> {
        let shape = image_shape(sampler.target);
        let image = match &mut self.placeholders[shape as usize] {
            Some(image) => image,
            empty => empty.insert(device.create_image(&ImageDescription {
                shape,
                format: Format::Rgba8,
                size: [1; 3],
                levels: 1,
                samples: 1,
            })?),
        };
        let swizzle = [Channel::Zero, Channel::Zero, Channel::Zero, Channel::One];
        self.gathered.push(
            TextureBinding {
                swizzle,
                ..unfiltered(slot, image)
            },
            image,
        );
        Ok(Sampling::plain(sampler.target))
    }

    #[cold]
    fn gather_destinations(&mut self, stream: &mut Stream) -> GlResult {
        let (copied, target) = (
            stream.bound().copied_targets,
            stream.bound().target.clone().ok_or(UNDEFINED)?,
        );
        // In the order of their slots.
        for index in (0..MAX_COLOR_TARGETS)
            .rev()
            .filter(|index| copied >> index & 1 != 0)
        {
            let format = target.color_formats[index].unwrap_or(InternalFormat::RGBA8);
            let image = &destination_copy(stream, index, format, target.targets.size)?;
            let mut binding = unfiltered(destination_slot(index), image);
            binding.skips_decode = !target.targets.colors[index].is_some_and(|it| it.encodes_srgb);
            if format.channels() & ALPHA == 0 {
                binding.swizzle[3] = Channel::One;
            }
            self.gathered.push(binding, image);
        }
        Ok(())
    }
}

fn destination_copy(
    stream: &mut Stream,
    index: usize,
    format: InternalFormat,
    size: [u32; 2],
) -> GlResult<Image> {
    let known = stream.bound().destination_copies[index].as_ref();
    if let Some(copy) = known.filter(|copy| (copy.size, copy.format) == (size, format)) {
        return Ok(Arc::clone(&copy.image));
    }
    let image = stream.device().create_plain_surface(format, size)?.image;
    stream.rebind(BatchEnd::Command)?.destination_copies[index] = Some(DestinationCopy {
        image: Arc::clone(&image),
        size,
        format,
    });
    Ok(image)
}
