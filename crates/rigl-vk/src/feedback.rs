//! Draws that sample what they draw to.
//!
//! Vulkan leaves that undefined, and a GPU's compressed attachments make it garbage. Old programs
//! do it all the same, so such a draw samples a copy that is made just before it.

use rigl_hal::{Aspects, Draw, GpuResult, ImageId, ImageRegion, TextureBinding};

use crate::stream::Stream;

/// The copy that is kept with an image that has been sampled while it was attached.
#[derive(Clone, Copy)]
pub(crate) struct FeedbackCopy {
    pub image: ImageId,
    /// The pass that began with the image as it is in the copy.
    made_for_pass: u64,
}

impl Stream {
    /// Whether the open pass draws to a level of this texture.
    fn is_attached(&mut self, texture: &TextureBinding) -> GpuResult<bool> {
        let image = self.images.get(texture.image)?;
        Ok(image.in_pass.pass == self.passes_opened
            && image.in_pass.attached & image.levels_of(texture) != 0)
    }

    /// The draw's textures, with copies in place of its targets. Its pass is open before and after.
    #[cold]
    pub fn with_copies_of_targets(&mut self, draw: &Draw<'_>) -> GpuResult<Vec<TextureBinding>> {
        let mut targets = Vec::new();
        for texture in draw.textures {
            if self.is_attached(texture)? && !targets.contains(&texture.image) {
                targets.push(texture.image);
            }
        }
        // Soft particles and deferred lights read the depth that they only test against.
        let keeps_depth = self.pass.as_ref().is_some_and(|pass| !pass.writes_depth);
        let mut are_current = keeps_depth;
        for &id in &targets {
            let image = self.images.get(id)?;
            are_current &= image.aspects() != Aspects::COLOR
                && (image.feedback_copy).is_some_and(|it| it.made_for_pass == self.passes_opened);
        }
        if !are_current {
            self.end_pass();
            targets.iter().try_for_each(|&id| self.copy_target(id))?;
            self.open_pass(&draw.state.targets)?;
        }

        let mut textures = draw.textures.to_vec();
        for texture in textures.iter_mut().filter(|it| targets.contains(&it.image)) {
            if let Some(copy) = &mut self.images.get(texture.image)?.feedback_copy {
                copy.made_for_pass = self.passes_opened;
                texture.image = copy.image;
            }
        }
        Ok(textures)
    }

    fn copy_target(&mut self, id: ImageId) -> GpuResult {
        let target = self.images.get(id)?;
        let (description, aspects) = (target.description, target.aspects());
        let copy = match target.feedback_copy {
            Some(known) => known.image,
            None => self.create_image(&description)?,
        };
        self.images.get(id)?.feedback_copy = Some(FeedbackCopy {
            image: copy,
            made_for_pass: 0,
        });
        for level in 0..description.levels {
            let from = ImageRegion {
                image: id,
                level,
                offset: [0; 3],
                size: self.images.get(id)?.level_size(level)?,
            };
            self.copy_image(
                &from,
                &ImageRegion {
                    image: copy,
                    ..from
                },
                aspects,
            )?;
        }
        Ok(())
    }
}
