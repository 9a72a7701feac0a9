//! Render passes, and clears.
//!
//! A pass begins as late as it can, so that whole clears become its load operations.

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{
    Aspects, Attachment, Clear, Format, GpuResult, ImageDescription, ImageId, ImageRegion,
    MAX_COLOR_TARGETS, Rect, Shape, Targets,
};

use crate::{
    Features, capabilities::color_targets, convert, error::require, image::View, stream::Stream,
};

/// Depth and stencil follow the colours in the arrays of a pass.
const DEPTH: usize = MAX_COLOR_TARGETS;
const STENCIL: usize = DEPTH + 1;
const SLOTS: usize = STENCIL + 1;

/// What a pipeline needs to know of a pass. An absent attachment's format is undefined.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct PassFormats {
    formats: [vk::Format; SLOTS],
    color_count: u8,
    pub samples: u8,
}

impl PassFormats {
    pub fn colors(&self) -> &[vk::Format] {
        &self.formats[..self.color_count.into()]
    }

    pub fn rendering_info(&self) -> vk::PipelineRenderingCreateInfo<'_> {
        vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(self.colors())
            .depth_attachment_format(self.formats[DEPTH])
            .stencil_attachment_format(self.formats[STENCIL])
    }
}

pub(crate) struct Pass {
    targets: Targets,
    formats: PassFormats,
    views: [vk::ImageView; SLOTS],
    clears: [Option<vk::ClearValue>; SLOTS],
    has_begun: bool,
}

impl Pass {
    pub fn draws_to(&self, image: ImageId) -> bool {
        let Targets {
            colors,
            depth_stencil,
            ..
        } = &self.targets;
        colors
            .iter()
            .chain([depth_stencil])
            .flatten()
            .any(|target| target.image == image)
    }

    fn area(&self) -> Rect {
        Rect {
            offset: [0; 2],
            size: self.targets.size,
        }
    }

    /// Records the start of the pass, unless that has been done.
    fn begin(&mut self, stream: &mut Stream) {
        if std::mem::replace(&mut self.has_begun, true) {
            return;
        }
        let attachments: [_; SLOTS] = std::array::from_fn(|slot| {
            let clear = self.clears[slot];
            vk::RenderingAttachmentInfo::default()
                .image_view(self.views[slot])
                .image_layout(vk::ImageLayout::GENERAL)
                .load_op(clear.map_or(vk::AttachmentLoadOp::LOAD, |_| vk::AttachmentLoadOp::CLEAR))
                .store_op(vk::AttachmentStoreOp::STORE)
                .clear_value(clear.unwrap_or_default())
        });
        let mut info = vk::RenderingInfo::default()
            .render_area(convert::rect(self.area()))
            .layer_count(1)
            .color_attachments(&attachments[..self.formats.colors().len()]);
        if self.has(DEPTH) {
            info = info.depth_attachment(&attachments[DEPTH]);
        }
        if self.has(STENCIL) {
            info = info.stencil_attachment(&attachments[STENCIL]);
        }
        // SAFETY: no pass is open, and `attach` checked each view against the area.
        unsafe {
            stream
                .device
                .raw
                .cmd_begin_rendering(stream.open.main.before_pass(), &info)
        };
    }

    fn has(&self, slot: usize) -> bool {
        self.views[slot] != vk::ImageView::null()
    }
}

pub(crate) fn check_rect(rect: Rect, targets: &Targets) -> GpuResult {
    let fits = |axis: usize| {
        (1..=targets.size[axis].saturating_sub(rect.offset[axis])).contains(&rect.size[axis])
    };
    require(
        fits(0) && fits(1),
        "the rectangle is empty or reaches outside the targets",
    )
}

impl Stream {
    /// Makes sure that a pass on `targets` has begun.
    pub fn begin_pass(&mut self, targets: &Targets) -> GpuResult<PassFormats> {
        if let Some(pass) = self
            .pass
            .as_ref()
            .filter(|it| it.has_begun && it.targets == *targets)
        {
            return Ok(pass.formats);
        }
        let mut pass = self.take_pass(targets)?;
        pass.begin(self);
        Ok(self.pass.insert(pass).formats)
    }

    pub fn end_pass(&mut self) {
        if let Some(mut pass) = self.pass.take() {
            pass.begin(self);
            self.open.segments.end(self.open.main.raw);
            // SAFETY: the pass has begun, and its query has ended.
            unsafe { self.device.raw.cmd_end_rendering(self.open.main.raw) };
        }
    }

    pub fn clear(&mut self, clear: &Clear) -> GpuResult {
        check_rect(clear.rect, &clear.targets)?;
        self.open.commands += 1;
        let mut pass = self.take_pass(&clear.targets)?;
        let values = clear_values(clear).into_iter().enumerate();
        let values: ArrayVec<_, SLOTS> = values
            .filter_map(|(slot, value)| Some((slot, value.filter(|_| pass.has(slot))?)))
            .collect();
        if !pass.has_begun && clear.rect == pass.area() {
            for (slot, value) in values {
                pass.clears[slot] = Some(value);
            }
        } else if !values.is_empty() {
            pass.begin(self);
            self.clear_attachments(&values, clear.rect);
        }
        self.pass = Some(pass);
        Ok(())
    }

    fn clear_attachments(&mut self, values: &[(usize, vk::ClearValue)], rect: Rect) {
        let attachments: ArrayVec<_, SLOTS> = (values.iter())
            .map(|&(slot, clear_value)| {
                let (aspect_mask, color_attachment) = match slot {
                    DEPTH => (vk::ImageAspectFlags::DEPTH, 0),
                    STENCIL => (vk::ImageAspectFlags::STENCIL, 0),
                    _ => (vk::ImageAspectFlags::COLOR, slot as u32),
                };
                vk::ClearAttachment {
                    aspect_mask,
                    color_attachment,
                    clear_value,
                }
            })
            .collect();
        let rect = vk::ClearRect {
            rect: convert::rect(rect),
            base_array_layer: 0,
            layer_count: 1,
        };
        // Some devices clear by drawing, and would count that.
        self.open.segments.end(self.open.main.raw);
        // SAFETY: the open pass has these attachments, and contains the rectangle.
        unsafe {
            self.device
                .raw
                .cmd_clear_attachments(self.open.main.raw, &attachments, &[rect])
        };
    }

    /// The present pass if it has these targets. If not, that ends, and this is a new one.
    fn take_pass(&mut self, targets: &Targets) -> GpuResult<Pass> {
        if let Some(pass) = self.pass.take_if(|pass| pass.targets == *targets) {
            return Ok(pass);
        }
        self.end_pass();
        let mut pass = Pass {
            targets: *targets,
            formats: PassFormats::default(),
            views: Default::default(),
            clears: [None; SLOTS],
            has_begun: false,
        };
        for (slot, color) in targets.colors.iter().enumerate() {
            if let Some(color) = color {
                require(
                    slot < color_targets(&self.device),
                    "too many colour targets",
                )?;
                self.attach(&mut pass, slot, color)?;
                pass.formats.color_count = slot as u8 + 1;
            }
        }
        if let Some(target) = &targets.depth_stencil
            && self
                .attach(&mut pass, DEPTH, target)?
                .contains(Aspects::STENCIL)
        {
            self.attach(&mut pass, STENCIL, target)?;
        }
        pass.formats.samples = pass.formats.samples.max(1);
        if !self.device.has(Features::INDEPENDENT_BLEND) {
            self.fill_gaps(&mut pass)?;
        }
        Ok(pass)
    }

    /// A gap between colour targets has their write mask, so it gets an image that nobody reads.
    fn fill_gaps(&mut self, pass: &mut Pass) -> GpuResult {
        let [width, height] = pass.targets.size;
        let description = ImageDescription {
            shape: Shape::Flat,
            format: Format::Rgba8,
            size: [width, height, 1],
            levels: 1,
            samples: pass.formats.samples.into(),
        };
        for slot in 0..pass.formats.colors().len() {
            if !pass.has(slot) {
                // It lasts as long as the submission, and so the pass.
                self.with_scratch(&description, |stream, ImageRegion { image, .. }| {
                    stream.attach(
                        pass,
                        slot,
                        &Attachment {
                            image,
                            level: 0,
                            layer: 0,
                        },
                    )
                })?;
            }
        }
        Ok(())
    }

    fn attach(&mut self, pass: &mut Pass, slot: usize, target: &Attachment) -> GpuResult<Aspects> {
        let &Attachment {
            image,
            level,
            layer,
        } = target;
        let image = self.images.get(image)?;
        let ([width, height, _], needed) = (image.level_size(level)?, pass.targets.size);
        require(
            width >= needed[0] && height >= needed[1],
            "a target is too small",
        )?;
        require(
            (image.aspects() == Aspects::COLOR) == (slot < DEPTH),
            "bad target format",
        )?;
        let samples = image.description.samples as u8;
        require(
            [0, samples].contains(&pass.formats.samples),
            "the sample counts differ",
        )?;
        pass.formats.samples = samples;
        pass.formats.formats[slot] = image.format.drawn_as();
        pass.views[slot] = image.view(View::Attachment { level, layer }, &mut self.open)?;
        Ok(image.aspects())
    }
}

fn clear_values(clear: &Clear) -> [Option<vk::ClearValue>; SLOTS] {
    let depth_stencil = vk::ClearDepthStencilValue {
        depth: clear
            .depth
            .filter(|&depth| depth > 0.0)
            .map_or(0.0, |depth| depth.min(1.0)),
        stencil: clear.stencil.unwrap_or_default().into(),
    };
    std::array::from_fn(|slot| match slot {
        DEPTH => clear.depth.map(|_| vk::ClearValue { depth_stencil }),
        STENCIL => clear.stencil.map(|_| vk::ClearValue { depth_stencil }),
        _ => clear.colors[slot].map(|float32| vk::ClearValue {
            color: vk::ClearColorValue { float32 },
        }),
    })
}
