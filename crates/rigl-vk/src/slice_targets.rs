//! Drawing to a slice of a 3D image, on a device that has no 2D views of one.
//!
//! The pass draws to a copy of the slice, which is copied back when the pass ends.

use rigl_hal::{
    Aspects, Attachment, GpuResult, ImageDescription, ImageId, ImageRegion, Shape, Targets,
};

use crate::{image::level_mask, stream::Stream};

pub(crate) struct SliceCopy {
    slice: ImageRegion,
    copy: ImageId,
}

impl Stream {
    /// The targets, with a copy in place of each slice. The pass is about to open.
    #[cold]
    pub fn with_copies_of_slices(&mut self, targets: &Targets) -> GpuResult<Targets> {
        // An earlier pass may have failed to open.
        for SliceCopy { copy, .. } in std::mem::take(&mut self.slice_copies) {
            self.destroy(copy.into());
        }
        let mut targets = *targets;
        for target in targets.colors.iter_mut().flatten() {
            let image = self.images.get(target.image)?;
            if image.description.shape != Shape::Volume {
                continue;
            }
            let [width, height, _] = image.level_size(target.level)?;
            let slice = ImageRegion {
                image: target.image,
                level: target.level,
                offset: [0, 0, target.layer],
                size: [width, height, 1],
            };
            let description = ImageDescription {
                shape: Shape::Flat,
                size: slice.size,
                levels: 1,
                ..image.description
            };
            // So that whatever else uses the volume ends the pass first.
            image.use_in_pass(self.passes_opened).attached |=
                level_mask(target.level..target.level + 1);
            let copy = self.create_image(&description)?;
            self.slice_copies.push(SliceCopy { slice, copy });
            let whole = self.images.first_slice(copy)?;
            self.copy_image(&slice, &whole, Aspects::COLOR)?;
            *target = Attachment {
                image: copy,
                level: 0,
                layer: 0,
                ..*target
            };
        }
        Ok(targets)
    }

    /// Comes when a pass has ended.
    pub fn copy_slices_back(&mut self) {
        for SliceCopy { slice, copy } in std::mem::take(&mut self.slice_copies) {
            // The regions have been copied the other way, and a copy allocates nothing.
            _ = (self.images.first_slice(copy))
                .and_then(|whole| self.copy_image(&whole, &slice, Aspects::COLOR));
            self.destroy(copy.into());
        }
    }
}
