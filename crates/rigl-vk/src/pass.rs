//! Render passes.
//!
//! A pass is *open* from the first command that names its targets. It *begins* in the command
//! buffer as late as it can, so that whole clears become its load operations. The barriers for what
//! it samples are made only when it ends, and go ahead of it (see `commands.rs`).

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{
    Aspects, Attachment, Format, GpuResult, ImageDescription, MAX_COLOR_TARGETS, Rect, Shape,
    Targets, TextureBinding,
};

use crate::{
    Features,
    capabilities::color_targets,
    convert,
    discard::PendingDiscard,
    error::require,
    image::{Contents, Image, LevelMask, PassUse, View, level_mask},
    rename::Renamed,
    render_pass::Framebuffer,
    stream::Stream,
    submission::{Size, Submission},
    usage::Usage,
};

/// A pass has a command buffer of its own, so it counts for this many small draws.
const WORK_OF_A_PASS: usize = 16;

/// Depth and stencil follow the colours in the arrays of a pass.
pub(crate) const DEPTH: usize = MAX_COLOR_TARGETS;
pub(crate) const STENCIL: usize = DEPTH + 1;
pub(crate) const SLOTS: usize = STENCIL + 1;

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

    pub fn of_slot(&self, slot: usize) -> vk::Format {
        self.formats[slot]
    }

    pub fn rendering_info(&self) -> vk::PipelineRenderingCreateInfo<'_> {
        vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(self.colors())
            .depth_attachment_format(self.formats[DEPTH])
            .stencil_attachment_format(self.formats[STENCIL])
    }
}

pub(crate) struct Pass {
    pub targets: Targets,
    pub formats: PassFormats,
    attachments: [Option<(Attachment, vk::ImageView)>; SLOTS],
    pub clears: [Option<vk::ClearValue>; SLOTS],
    pub has_begun: bool,
    /// A draw or a clear so far may have.
    pub writes_depth: bool,
    pub discards: Vec<PendingDiscard>,
    /// Where its own start among the submission's renamings.
    first_renamed: usize,
    /// On a device without dynamic rendering.
    framebuffer: Option<Framebuffer>,
}

impl Pass {
    pub fn area(&self) -> Rect {
        Rect {
            offset: [0; 2],
            size: self.targets.size,
        }
    }

    pub fn has(&self, slot: usize) -> bool {
        self.attachments[slot].is_some()
    }

    pub fn view(&self, slot: usize) -> Option<vk::ImageView> {
        self.attachments[slot].map(|(_, view)| view)
    }

    /// Adds an attachment's barriers, and returns the layout that it gets.
    fn prepare(
        &mut self,
        slot: usize,
        level: u32,
        image: &mut Image,
        submission: &mut Submission,
    ) -> vk::ImageLayout {
        let usage = if slot < DEPTH {
            Usage::ColorTarget
        } else {
            Usage::DepthTarget
        };
        // Several slots can have one image, such as depth and stencil, or the faces of a cube.
        let of_image = |other: &Option<(Attachment, _)>| {
            other
                .is_some_and(|it| Some(it.0.image) == self.attachments[slot].map(|own| own.0.image))
        };
        if self.attachments[..slot].iter().any(of_image) {
            return usage.layout();
        }

        let levels = image.in_pass.attached;
        let [width, height] = self.targets.size;
        let covers_levels = levels == level_mask(level..level + 1)
            && image.level_size(level) == Ok([width, height, 1]);
        let mut contents = Contents::Kept;
        // A load operation writes the zeros of a new image for free.
        if covers_levels && image.blank_levels() & levels != 0 {
            contents = Contents::Replaced;
            let slots = if slot == DEPTH {
                DEPTH..SLOTS
            } else {
                slot..slot + 1
            };
            for clear in &mut self.clears[slots] {
                clear.get_or_insert_default();
            }
        }
        image.prepare(submission, levels, usage, contents);
        usage.layout()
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

impl Image {
    /// Adds the barriers for what the pass with this number has sampled.
    pub fn prepare_sampled(&mut self, pass: u64, submission: &mut Submission) {
        if self.in_pass.pass == pass {
            self.prepare(
                submission,
                self.in_pass.sampled,
                Usage::Sampled,
                Contents::Kept,
            );
        }
    }

    #[inline]
    pub fn levels_of(&self, texture: &TextureBinding) -> LevelMask {
        let end = texture.first_level.saturating_add(texture.levels);
        level_mask(texture.first_level..end) & self.all_levels()
    }

    #[inline]
    pub fn use_in_pass(&mut self, pass: u64) -> &mut PassUse {
        if self.in_pass.pass != pass {
            self.in_pass = PassUse {
                pass,
                ..PassUse::default()
            };
        }
        &mut self.in_pass
    }
}

impl Stream {
    /// That of the open pass.
    #[inline]
    pub fn pass_number(&self) -> Option<u64> {
        self.pass.as_ref().map(|_| self.passes_opened)
    }

    /// Makes sure that the open pass has these targets.
    pub fn open_pass(&mut self, targets: &Targets) -> GpuResult {
        if self
            .pass
            .as_ref()
            .is_some_and(|pass| pass.targets == *targets)
        {
            return Ok(());
        }
        self.end_pass();
        if self.open.has_reached(Size::DUE) {
            self.submit(None)?;
        }
        self.passes_opened += 1;
        let mut pass = Pass {
            targets: *targets,
            formats: PassFormats::default(),
            attachments: [None; SLOTS],
            clears: [None; SLOTS],
            has_begun: false,
            writes_depth: false,
            discards: Vec::new(),
            first_renamed: self.open.renamed.len(),
            framebuffer: None,
        };
        let colors = match self.device.has(Features::SLICE_TARGETS) {
            true => targets.colors,
            false => self.with_copies_of_slices(targets)?.colors,
        };
        for (slot, color) in colors.iter().enumerate() {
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
        if !self.device.has(Features::DYNAMIC_RENDERING) {
            pass.framebuffer = Some(Framebuffer::new(&self.device, &pass)?);
        }
        self.open.commands.reserve_pass()?;
        self.pass = Some(pass);
        Ok(())
    }

    /// Tells the open pass that a draw samples these. Returns false if it is drawing to one.
    #[inline]
    pub fn sample_in_pass(&mut self, textures: &[TextureBinding]) -> GpuResult<bool> {
        for texture in textures {
            let image = self.images.get(texture.image)?;
            let levels = image.levels_of(texture);
            let in_pass = image.use_in_pass(self.passes_opened);
            if in_pass.attached & levels != 0 {
                return Ok(false);
            }
            if in_pass.sampled == 0 {
                self.sampled_in_pass.push(texture.image);
            }
            in_pass.sampled |= levels;
        }
        Ok(true)
    }

    /// Records the start of the open pass, unless that has been done.
    pub fn begin_pass(&mut self) {
        let Some(pass) = self.pass.as_mut().filter(|pass| !pass.has_begun) else {
            return;
        };
        pass.has_begun = true;
        let mut attachments = [vk::RenderingAttachmentInfo::default(); SLOTS];
        for (slot, info) in attachments.iter_mut().enumerate() {
            // Destroying an attachment ends its pass first, so the image is there.
            if let Some((attachment, view)) = pass.attachments[slot]
                && let Ok(image) = self.images.get(attachment.image)
            {
                info.image_layout = pass.prepare(slot, attachment.level, image, &mut self.open);
                info.image_view = view;
                if let Some(value) = pass.clears[slot] {
                    *info = info.load_op(vk::AttachmentLoadOp::CLEAR).clear_value(value);
                }
            }
        }
        self.passes_begun += 1;
        self.open.work += WORK_OF_A_PASS;
        if let Some(framebuffer) = &pass.framebuffer {
            if !framebuffer.begin(pass, self.open.commands.pass) {
                let values = (0..SLOTS)
                    .filter(|&slot| pass.has(slot))
                    .filter_map(|slot| Some((slot, pass.clears[slot]?)));
                let (values, area) = (ArrayVec::<_, SLOTS>::from_iter(values), pass.area());
                self.clear_attachments(&values, area);
            }
            return;
        }
        let mut info = vk::RenderingInfo::default()
            .render_area(convert::rect(pass.area()))
            .layer_count(1)
            .color_attachments(&attachments[..pass.formats.colors().len()]);
        if pass.has(DEPTH) {
            info = info.depth_attachment(&attachments[DEPTH]);
        }
        if pass.has(STENCIL) {
            info = info.stencil_attachment(&attachments[STENCIL]);
        }
        // SAFETY: the buffer is new, and `attach` checked each view against the area.
        unsafe {
            self.device
                .raw
                .cmd_begin_rendering(self.open.commands.pass, &info)
        };
    }

    pub fn end_pass(&mut self) {
        let work = self.open.work;
        let has_clears = |pass: &Pass| pass.clears.iter().any(Option::is_some);
        if self.pass.as_ref().is_some_and(has_clears) {
            self.begin_pass();
        }
        let Some(pass) = self.pass.take() else { return };
        if pass.has_begun {
            self.open.segments.end(self.open.commands.pass);
            let (device, commands) = (&self.device.raw, self.open.commands.pass);
            // SAFETY: the pass has begun in the same way, and its query has ended.
            unsafe {
                match pass.framebuffer {
                    Some(_) => device.cmd_end_render_pass(commands),
                    None => device.cmd_end_rendering(commands),
                }
            }
            self.prepare_sampled_images(pass.first_renamed);
            self.open.commands.finish_pass();
        }
        // The framebuffer of a pass that has not begun is in no command.
        self.open
            .framebuffers
            .extend(pass.framebuffer.filter(|_| pass.has_begun));
        self.finish_discards(&pass.discards, work);
        self.sampled_in_pass.clear();
        self.bound.reset();
        self.open.uniforms.forget_binding();
        for image in std::mem::take(&mut self.gap_images) {
            self.destroy(image.into());
        }
        self.copy_slices_back();
    }

    fn prepare_sampled_images(&mut self, first_renamed: usize) {
        let pass = self.passes_opened;

        for &id in &self.sampled_in_pass {
            // One that has been destroyed got its barriers then.
            if let Ok(image) = self.images.get(id) {
                image.prepare_sampled(pass, &mut self.open);
            }
        }
        let mut renamed = std::mem::take(&mut self.open.renamed);
        for storage in &mut renamed[first_renamed..] {
            if let Renamed::Image(_, image) = storage {
                image.prepare_sampled(pass, &mut self.open);
            }
        }
        self.open.renamed = renamed;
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
                let image = self.create_image(&description)?;
                self.gap_images.push(image);
                self.attach(
                    pass,
                    slot,
                    &Attachment {
                        image,
                        level: 0,
                        layer: 0,
                        encodes_srgb: false,
                    },
                )?;
            }
        }
        Ok(())
    }

    fn attach(&mut self, pass: &mut Pass, slot: usize, target: &Attachment) -> GpuResult<Aspects> {
        let &Attachment {
            image,
            level,
            layer,
            encodes_srgb,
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
        pass.formats.formats[slot] = image.format.viewed_as(encodes_srgb);
        let view = image.view(
            View::Attachment {
                level,
                layer,
                encodes_srgb,
            },
            &mut self.open,
        )?;
        pass.attachments[slot] = Some((*target, view));
        image.use_in_pass(self.passes_opened).attached |= level_mask(level..level + 1);
        Ok(image.aspects())
    }
}
