//! Frames that are handed to a host as images, with no copy through the CPU.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{
    Aspects, Channel, Filter, Format, Gpu, GpuResult, ImageDescription, ImageId, Shape,
};

use crate::{
    Device, convert,
    error::require,
    image::{Located, View},
    stream::Stream,
    usage::Usage,
};

/// GL has row 0 at the bottom, and screens at the top.
pub(crate) const UPSIDE_DOWN: [bool; 2] = [false, true];

/// Enough for a host that has as many frames in flight as rigl has submissions, and one on show.
const MAX_SPARE_FRAMES: usize = 4;

/// A copy of a picture, which rigl leaves alone until this is dropped.
///
/// Row 0 is the top. The image is in [`Frame::LAYOUT`], is exclusive to the family of rigl's
/// queue, and can be sampled or be the source of a transfer. The host may change its layout.
///
/// Commands that are submitted to rigl's queue from now on need no semaphore and no barrier to
/// read it. Those of another queue wait for [`Frame::ready`].
///
/// Dropping it says that the host has finished reading: each command that uses the image has
/// been submitted to rigl's queue, or has finished on another.
pub struct Frame {
    device: Arc<Device>,
    id: ImageId,
    image: vk::Image,
    view: vk::ImageView,
    size: [u32; 2],
    ready: (vk::Semaphore, u64),
}

impl Frame {
    /// The values are ready for the screen, as GL's are.
    pub const FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;
    pub const LAYOUT: vk::ImageLayout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;

    pub fn image(&self) -> vk::Image {
        self.image
    }

    pub fn view(&self) -> vk::ImageView {
        self.view
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// A timeline semaphore, and the value that it reaches once the image has been written.
    /// The signal has been submitted.
    ///
    /// The semaphore is null if the device was made without timeline semaphores. A host that reads
    /// on another queue then signals a semaphore of its own on rigl's.
    pub fn ready(&self) -> (vk::Semaphore, u64) {
        self.ready
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        let mut spares = self.device.spare_frames.lock();
        spares.push((self.id, self.size));
        let surplus = (spares.len() > MAX_SPARE_FRAMES).then(|| spares.remove(0));
        drop(spares);
        if let Some((id, _)) = surplus {
            self.device.destroy(id.into());
        }
    }
}

impl Device {
    /// Starts all commands so far, and a copy of the first level of a single-sampled colour image.
    /// If it is `opaque`, the frame's view gives 1 for alpha.
    pub fn export(self: &Arc<Self>, image: ImageId, opaque: bool) -> GpuResult<Frame> {
        let mut stream = self.stream()?;
        let [width, height, _] = stream.images.first_slice(image)?.size;
        let size = [width, height];
        let spare = {
            let mut spares = self.spare_frames.lock();
            spares
                .iter()
                .position(|spare| spare.1 == size)
                .map(|index| spares.remove(index).0)
        };
        let description = ImageDescription {
            shape: Shape::Flat,
            format: Format::Rgba8,
            size: [width, height, 1],
            levels: 1,
            samples: 1,
        };
        let id = spare.map_or_else(|| stream.reclaiming(|it| it.create_image(&description)), Ok)?;
        let copied = stream.copy_for_host(image, id, opaque);
        let (image, view) = copied.inspect_err(|_| stream.destroy(id.into()))?;
        let ready = (
            stream.timeline.semaphore().unwrap_or_default(),
            stream.open.serial - 1,
        );
        Ok(Frame {
            device: Arc::clone(self),
            id,
            image,
            view,
            size,
            ready,
        })
    }
}

impl Stream {
    fn copy_for_host(
        &mut self,
        from: ImageId,
        to: ImageId,
        opaque: bool,
    ) -> GpuResult<(vk::Image, vk::ImageView)> {
        let mut swizzle = convert::IDENTITY;
        if opaque {
            swizzle[3] = Channel::One;
        }
        let view = View::Sampled {
            first_level: 0,
            levels: 1,
            layer: None,
            swizzle,
        };
        let view = self.images.get(to)?.view(view, &mut self.open)?;
        let whole = self.images.first_slice(to)?;
        let (source, filter) = self.prepare_to_show(from, whole.size)?;
        let target = self.prepare_region(&whole, Aspects::COLOR, Usage::TransferTarget)?;
        self.blit(&source, &target, UPSIDE_DOWN, filter);
        self.prepare_region(&whole, Aspects::COLOR, Usage::Exported)?;
        self.submit(None)?;
        Ok((target.image, view))
    }

    /// Prepares an image for a blit to a picture of this size, and chooses the filter.
    pub fn prepare_to_show(
        &mut self,
        image: ImageId,
        size: [u32; 3],
    ) -> GpuResult<(Located, Filter)> {
        let whole = self.images.first_slice(image)?;
        let description = self.check_region(&whole, Aspects::COLOR)?;
        let can_blit = description.samples == 1 && !description.format.is_texture_only();
        require(can_blit, "the image cannot be shown")?;
        let filters = whole.size != size && self.device.formats.get(description.format).filters();
        self.end_pass();
        let source = self.prepare_region(&whole, Aspects::COLOR, Usage::TransferSource)?;
        Ok((
            source,
            if filters {
                Filter::Linear
            } else {
                Filter::Nearest
            },
        ))
    }
}
