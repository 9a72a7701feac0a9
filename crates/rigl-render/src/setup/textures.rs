//! Uploads and binds the textures that a draw samples.
//!
//! This comes before the shader keys, which depend on what kind each texture turned out to be. Most
//! often a program has bound textures of the same kinds as before, and the keys still hold.

use std::sync::Arc;

use arrayvec::ArrayVec;
use rigl_hal::{Channel, Format, ImageDescription, TextureBinding};
use rigl_lang::SamplerType;
use rigl_shader::{
    BaseFormat, DESTINATION_TEXTURE_SLOT, PIXEL_TEXTURE_SLOT, Sampling, TextureTarget,
};
use rigl_state::{
    enables::Enables, error::GlResult, limits::MAX_TEXTURE_UNITS, pixel::InternalFormat,
    program::ActiveStage, state::State,
};

use super::{FRAGMENT, RectanglePass, Setup, Stale, VERTEX};
use crate::{
    device::Device,
    image::{Image, unfiltered},
    stream::{BoundImages, DestinationCopy, Stream},
    texture::{SampledTexture, TextureOnDevice, image_shape},
    tools::BatchEnd,
};

const MAX_SAMPLERS: usize = rigl_lang::limits::SAMPLERS as usize;

/// What the shader keys have to know of a draw's textures.
#[derive(Default, PartialEq)]
pub struct TextureKinds {
    /// The fixed-function units that are enabled and whose texture is complete (3.8.10).
    pub units: ArrayVec<(usize, Sampling, BaseFormat), MAX_TEXTURE_UNITS>,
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
        let destination_size = inputs
            .reads_destination()
            .then_some(inputs.target.targets.size);
        let textures = &mut self.textures;
        let mut kinds = TextureKinds::default();
        textures.gathered.clear();
        if !shows_a_view {
            if !self.programs.has_fragment_stage() {
                textures.gather_units(stream, state, &mut kinds)?;
            }
            // In the order of their slots.
            for index in [FRAGMENT, VERTEX] {
                if let Some(active) = &self.programs.active[index] {
                    textures.gather_samplers(stream, state, active, &mut kinds.samplers[index])?;
                }
            }
        }
        if let Some(size) = destination_size {
            let image = &destination_copy(stream, size)?;
            textures
                .gathered
                .push(unfiltered(DESTINATION_TEXTURE_SLOT, image), image);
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
    #[inline]
    fn gather_units(
        &mut self,
        stream: &mut Stream,
        state: &State,
        kinds: &mut TextureKinds,
    ) -> GlResult {
        for (unit, settings) in state.texture_units.iter().enumerate() {
            let Some(target) = settings.target() else {
                continue;
            };
            if let Some((sampling, format, exceeds_range)) =
                self.gather(stream, state, unit, target, unit as u32)?
            {
                kinds.units.push((unit, sampling, format));
                kinds.units_exceed_range |= exceeds_range;
            }
        }
        Ok(())
    }

    fn gather_samplers(
        &mut self,
        stream: &mut Stream,
        state: &State,
        active: &ActiveStage,
        samplers: &mut ArrayVec<Sampling, MAX_SAMPLERS>,
    ) -> GlResult {
        let types = active.stage.interface.samplers.iter().zip(active.units);
        for (slot, (&sampler, unit)) in (active.stage.kind.first_texture_slot()..).zip(types) {
            let mut sampling =
                match self.gather(stream, state, unit.into(), sampler.target, slot)? {
                    Some((sampling, ..)) => sampling,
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

    /// Adds the texture of a unit's target, unless it is incomplete. The flag is
    /// [`SampledTexture::exceeds_unit_range`].
    #[inline]
    fn gather(
        &mut self,
        stream: &mut Stream,
        state: &State,
        unit: usize,
        target: TextureTarget,
        slot: u32,
    ) -> GlResult<Option<(Sampling, BaseFormat, bool)>> {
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
            Some((
                sampled.sampling,
                sampled.base_format,
                sampled.exceeds_unit_range,
            ))
        };
        let known = TextureOnDevice::visit(texture, |definition, on_device| {
            on_device
                .sampled(shared_table.unwrap_or(&definition.color_table), sampler)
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
}

fn destination_copy(stream: &mut Stream, size: [u32; 2]) -> GlResult<Image> {
    if let Some(copy) = stream
        .bound()
        .destination_copy
        .as_ref()
        .filter(|copy| copy.size == size)
    {
        return Ok(Arc::clone(&copy.image));
    }
    let image = stream
        .device()
        .create_surface(InternalFormat::RGBA8, size, 1, 1)?
        .image;
    stream.rebind(BatchEnd::Command)?.destination_copy = Some(DestinationCopy {
        image: Arc::clone(&image),
        size,
    });
    Ok(image)
}
