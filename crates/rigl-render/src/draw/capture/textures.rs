//! Finds and reads the textures of a captured draw.

use std::sync::Arc;

use rigl_hal::Aspect;
use rigl_shader::TextureTarget;
use rigl_state::{
    error::GlResult,
    pixel::{Base, Layout, PixelFormat, PixelType, Pixels, Transfer, pixel_count},
    texture::{NO_IMAGE, Texture, faces},
};

use crate::{
    draw::Drawing,
    texture::{as_sampled, read_level},
    tools::CapturedTexture,
};

impl Drawing<'_> {
    /// In the order of their units.
    pub(super) fn captured_textures(&mut self, max_texels: usize) -> Vec<CapturedTexture> {
        let (state, sampled) = (self.state, self.sampled_targets());
        let capture = |(unit, target)| {
            let bound = state.textures.unit(unit);
            let texture = bound.get(target);
            let own = texture.definition().parameters;
            let shape = texture.definition().base_shape(target);
            let texels = shape.map(|it| pixel_count(it.size) * faces(target) as usize);
            let read = |face| self.read_face(texture, face).ok();
            CapturedTexture {
                unit,
                texture: Arc::clone(texture),
                parameters: bound.sampler().map_or(own, |it| it.overriding(&own)),
                faces: texels
                    .filter(|&texels| texels <= max_texels)
                    .and_then(|_| (0..faces(target)).map(read).collect()),
            }
        };
        sampled.into_iter().map(capture).collect()
    }

    /// Each unit that fixed function or a shader samples, and its target.
    fn sampled_targets(&self) -> Vec<(usize, TextureTarget)> {
        let programs = &self.setup.programs;
        let mut sampled = Vec::new();
        if !programs.has_fragment_stage() {
            let units = self.state.texture_units.iter().enumerate();
            sampled.extend(units.filter_map(|(unit, settings)| Some((unit, settings.target()?))));
        }
        for active in programs.active.iter().flatten() {
            let samplers = active.stage.interface.samplers.iter().zip(active.units);
            sampled.extend(samplers.map(|(sampler, unit)| (unit.into(), sampler.target)));
        }
        sampled.sort_by_key(|&(unit, target)| (unit, target as u8));
        sampled.dedup();
        sampled
    }

    fn read_face(&mut self, texture: &Texture, face: u32) -> GlResult<Pixels> {
        // This sends the batch, which must not happen while the texture is locked.
        let encoder = self.stream.encoder()?;
        let (place, base) = {
            let definition = texture.definition();
            let place = (definition.base_level(), face);
            let level = definition.levels.get(&place).ok_or(NO_IMAGE)?;
            if let Some(indices) = &level.indices {
                let table = self.state.shared_color_table();
                let table = table.unwrap_or(&definition.color_table);
                return Ok(as_sampled(table.expand(indices)?, table.base_format()));
            }
            (place, level.shape.format.base)
        };
        if let Base::Color(format) = base {
            let stored = read_level(encoder, texture, place, Aspect::Color)?;
            let colors = stored.into_layout(Layout::RGBA8, &Transfer::NONE)?;
            return Ok(as_sampled(colors, format));
        }
        let bytes = Layout::new(PixelFormat::Depth, PixelType::U8);
        let depths = read_level(encoder, texture, place, Aspect::Depth)?
            .into_layout(bytes, &Transfer::NONE)?;
        let greys = depths.bytes.iter().flat_map(|&it| [it, it, it, u8::MAX]);
        Ok(Pixels {
            layout: Layout::RGBA8,
            size: depths.size,
            bytes: greys.collect(),
        })
    }
}
