//! The views through which an image is sampled and drawn to.

use ash::vk;
use rigl_hal::{Aspect, Aspects, Channel, GpuResult, Shape};

use super::Image;
use crate::{
    convert,
    error::require,
    handle::{Handle, unique_number},
    submission::Submission,
};

const MAX_VIEWS: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    Sampled {
        first_level: u32,
        levels: u32,
        layer: Option<u32>,
        swizzle: [Channel; 4],
    },
    Attachment {
        level: u32,
        layer: u32,
        encodes_srgb: bool,
    },
    /// Of a multisampled image, for a shader that resolves it.
    Samples(Aspect),
}

pub(super) struct KnownView {
    view: View,
    skips_decode: bool,
    handle: Handle<vk::ImageView>,
    number: u64,
}

impl Image {
    /// A view for the commands of `submission`.
    pub fn view(&mut self, view: View, submission: &mut Submission) -> GpuResult<vk::ImageView> {
        Ok(self.numbered_view(view, false, submission)?.0)
    }

    /// With a number that no other view ever has, unlike its handle.
    pub fn numbered_view(
        &mut self,
        view: View,
        skips_decode: bool,
        submission: &mut Submission,
    ) -> GpuResult<(vk::ImageView, u64)> {
        if let Some(known) = self
            .views
            .iter()
            .find(|known| (known.view, known.skips_decode) == (view, skips_decode))
        {
            return Ok((known.handle.raw(), known.number));
        }
        let handle = self.create_view(view, skips_decode)?;
        if self.views.len() == MAX_VIEWS {
            submission.discard(self.views.remove(0), 0);
            self.last_binding = None;
        }
        let (raw, number) = (handle.raw(), unique_number());
        self.views.push(KnownView {
            view,
            skips_decode,
            handle,
            number,
        });
        Ok((raw, number))
    }

    fn create_view(&self, view: View, skips_decode: bool) -> GpuResult<Handle<vk::ImageView>> {
        let info = vk::ImageViewCreateInfo::default().image(self.raw());
        let info = match view {
            View::Sampled {
                first_level,
                levels,
                layer,
                swizzle,
            } => {
                let available = self.description.levels.saturating_sub(first_level);
                require(
                    (1..=available).contains(&levels),
                    "the image has no such levels",
                )?;
                let usage = self.format.usage(1);
                require(
                    self.description.samples == 1 && usage.contains(vk::ImageUsageFlags::SAMPLED),
                    "the image is no texture",
                )?;
                let mut range = (self.whole().base_mip_level(first_level).level_count(levels))
                    .aspect_mask(convert::aspects(self.aspects() - Aspects::STENCIL));
                if let Some(layer) = layer {
                    require(layer < range.layer_count, "the image has no such layer")?;
                    range = range.base_array_layer(layer).layer_count(1);
                }
                let view_type = match layer.map_or(self.description.shape, |_| Shape::Flat) {
                    Shape::Flat => vk::ImageViewType::TYPE_2D,
                    Shape::Volume => vk::ImageViewType::TYPE_3D,
                    Shape::Cube => vk::ImageViewType::CUBE,
                };
                let format = if skips_decode {
                    self.format.viewed_as(false)
                } else {
                    self.format.raw
                };
                (info.view_type(view_type).format(format))
                    .components(convert::swizzle(swizzle))
                    .subresource_range(range)
            }
            View::Samples(aspect) => {
                let usage = self.format.usage(self.description.samples);
                require(
                    usage.contains(vk::ImageUsageFlags::SAMPLED),
                    "the device cannot read the image's samples",
                )?;
                let range = (self.whole()).aspect_mask(convert::aspects(convert::aspect(aspect)));
                (info.view_type(vk::ImageViewType::TYPE_2D))
                    .format(self.format.raw)
                    .subresource_range(range)
            }
            View::Attachment {
                level,
                layer,
                encodes_srgb,
            } => {
                require(
                    layer < self.level_size(level)?[2],
                    "the image has no such layer",
                )?;
                require(
                    !self.description.format.is_texture_only(),
                    "the format cannot be drawn to",
                )?;
                let range = self.whole().base_mip_level(level).level_count(1);
                (info
                    .view_type(vk::ImageViewType::TYPE_2D)
                    .format(self.format.viewed_as(encodes_srgb)))
                .subresource_range(range.base_array_layer(layer).layer_count(1))
            }
        };
        let device = self.handle.device();
        // SAFETY: the range lies within the image, whose flags allow this type and format.
        Handle::new(device, unsafe { device.raw.create_image_view(&info, None) })
    }
}
