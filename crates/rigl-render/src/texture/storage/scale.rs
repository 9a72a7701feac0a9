//! How a texture's chain gets and loses its resolution scale.

use rigl_hal::{Aspect, ImageId, Shape};
use rigl_state::{
    error::GlResult,
    scale::Scale,
    texture::{Definition, LevelShape},
};

use super::{Plan, Storage, StoredLevel};
use crate::{
    device::{Device, Encoder},
    image::scaled_size,
};

impl Storage {
    pub fn scale(&self) -> Scale {
        self.scale
    }

    pub fn chain_image(&self) -> Option<ImageId> {
        self.chain.as_ref().map(|chain| chain.image.id())
    }

    pub(super) fn set_scale(&mut self, scale: Scale) {
        if std::mem::replace(&mut self.scale, scale) != scale {
            self.chained_for = None;
        }
    }

    pub(super) fn largest_scale(&self, device: &Device, plan: &Plan) -> Scale {
        let [width, height, _] = plan.description.size;
        let faces = if self.shape == Shape::Cube { 6 } else { 1 };
        let Some((_, shape)) = self.held_by(plan).next() else {
            return Scale::ONE;
        };
        let fits = |it: &Scale| {
            faces == 1 || it.size([width; 2])[0] <= device.limits().max_image_size_cube
        };
        let scale = device.scale_for(shape.format, [width, height], faces);
        scale.and_lower().find(fits).unwrap_or_default()
    }

    /// The plan of the chain, if that holds this image.
    fn plan_with(&self, definition: &Definition, place: (u32, u32)) -> Option<(Plan, LevelShape)> {
        let (plan, image) = (
            self.plan(definition.base_level())?,
            self.images.get(&place)?,
        );
        plan.holds(place.0, &image.shape)
            .then_some((plan, image.shape))
    }

    pub fn best_scale(&self, device: &Device, definition: &Definition, place: (u32, u32)) -> Scale {
        let best = self.plan_with(definition, place).and_then(|(plan, shape)| {
            let scale = self.largest_scale(device, &plan);
            let is_even = plan.texels(place.0, scale) == scaled_size(shape.size, scale);
            (is_even && shape.format.compression.is_none() && !self.is_shared()).then_some(scale)
        });
        best.unwrap_or_default()
    }

    /// As [`Self::place`]. Returns the image's scale, which is 1 if it cannot have this one.
    pub fn place_at(
        &mut self,
        encoder: Encoder<'_>,
        definition: &Definition,
        (level, face): (u32, u32),
        scale: Scale,
    ) -> GlResult<Scale> {
        if self.get_mut(level, face)?.is_scaled()
            || self.plan_with(definition, (level, face)).is_some()
        {
            self.set_scale(scale);
        }
        let image = self.place(encoder, definition, level, face)?;
        if image.has_its_scale() && [scale, Scale::ONE].contains(&image.scale) {
            return Ok(image.scale);
        }
        self.set_scale(Scale::ONE);
        Ok(self.place(encoder, definition, level, face)?.scale)
    }

    /// Comes before pixels of this size are written. If they replace all the detail that there is,
    /// the texture has no more use for its scale. Returns whether it moves for that.
    pub fn shed_scale(&mut self, place: (u32, u32), size: [u32; 3]) -> bool {
        let is_replaced = |(at, image): (&(u32, u32), &StoredLevel)| {
            *at == place && image.shape.size == size && image.shape.format.has(Aspect::Color)
        };
        let mut scaled = self.images.iter().filter(|it| it.1.is_scaled());
        if self.scale == Scale::ONE || !scaled.all(is_replaced) {
            return false;
        }
        for image in self.images.values_mut().filter(|it| it.is_scaled()) {
            (image.location, image.scaled) = (None, None);
        }
        self.chain = None;
        self.set_scale(Scale::ONE);
        true
    }
}
