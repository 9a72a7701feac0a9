//! Render pass and framebuffer objects, for a device without dynamic rendering.
//!
//! A render pass here has one subpass, and changes no layout. So the barriers are the same as with
//! dynamic rendering.

use std::{collections::hash_map::Entry, sync::Arc};

use arrayvec::ArrayVec;
use ash::vk;
use parking_lot::Mutex;
use rigl_hal::GpuResult;
use rustc_hash::FxHashMap;

use crate::{
    convert,
    error::OrGpuError,
    handle::Handle,
    logical::Logical,
    pass::{DEPTH, Pass, PassFormats, SLOTS, STENCIL},
    usage::Usage,
};

/// Which slots a pass clears as it begins. It loads the others.
type Clears = [bool; SLOTS];

/// Formats and clears have few combinations, so each is kept until the device closes.
#[derive(Default)]
pub(crate) struct RenderPasses(Mutex<FxHashMap<(PassFormats, Clears), vk::RenderPass>>);

impl RenderPasses {
    /// # Safety
    /// All are of this device, which has finished with them.
    pub unsafe fn destroy(&mut self, device: &ash::Device) {
        for (_, pass) in self.0.get_mut().drain() {
            // SAFETY: the caller's promise is Vulkan's rule.
            unsafe { device.destroy_render_pass(pass, None) };
        }
    }
}

impl Logical {
    /// It clears nothing, and is compatible with every pass of these formats.
    pub fn loading_render_pass(&self, formats: PassFormats) -> GpuResult<vk::RenderPass> {
        self.render_pass(formats, Clears::default())
    }

    fn render_pass(&self, formats: PassFormats, clears: Clears) -> GpuResult<vk::RenderPass> {
        Ok(match self.render_passes.0.lock().entry((formats, clears)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(vacancy) => *vacancy.insert(create(&self.raw, formats, clears)?),
        })
    }
}

/// The slots that have attachments, in their order. That of depth holds stencil too.
fn used_slots(formats: PassFormats) -> impl Iterator<Item = usize> {
    (0..=DEPTH).filter(move |&slot| formats.of_slot(slot) != vk::Format::UNDEFINED)
}

fn create(device: &ash::Device, formats: PassFormats, clears: Clears) -> GpuResult<vk::RenderPass> {
    let load = |slot: usize| match clears[slot] {
        true => vk::AttachmentLoadOp::CLEAR,
        false => vk::AttachmentLoadOp::LOAD,
    };
    let mut attachments = ArrayVec::<_, SLOTS>::new();
    let unused = vk::AttachmentReference::default().attachment(vk::ATTACHMENT_UNUSED);
    let mut references = [unused; SLOTS];
    for slot in used_slots(formats) {
        let layout = match slot {
            DEPTH => Usage::DepthTarget.layout(),
            _ => Usage::ColorTarget.layout(),
        };
        let attachment = attachments.len() as u32;
        references[slot] = vk::AttachmentReference { attachment, layout };
        attachments.push(
            vk::AttachmentDescription::default()
                .format(formats.of_slot(slot))
                .samples(vk::SampleCountFlags::from_raw(formats.samples.into()))
                .load_op(load(slot))
                .store_op(vk::AttachmentStoreOp::STORE)
                .stencil_load_op(load(if slot == DEPTH { STENCIL } else { slot }))
                .stencil_store_op(vk::AttachmentStoreOp::STORE)
                .initial_layout(layout)
                .final_layout(layout),
        );
    }
    let subpass = [vk::SubpassDescription::default()
        .pipeline_bind_point(vk::PipelineBindPoint::GRAPHICS)
        .color_attachments(&references[..formats.colors().len()])
        .depth_stencil_attachment(&references[DEPTH])];
    let info = vk::RenderPassCreateInfo::default()
        .attachments(&attachments)
        .subpasses(&subpass);
    // SAFETY: the formats and the sample count are those of images that can be drawn to.
    unsafe { device.create_render_pass(&info, None) }.or_gpu_error()
}

/// What a pass needs in order to begin. It is made when the pass opens, which is allowed to fail.
pub(crate) struct Framebuffer {
    handle: Handle<vk::Framebuffer>,
    loading: vk::RenderPass,
}

impl Framebuffer {
    pub fn new(device: &Arc<Logical>, pass: &Pass) -> GpuResult<Self> {
        let loading = device.loading_render_pass(pass.formats)?;
        let views: ArrayVec<_, SLOTS> = used_slots(pass.formats)
            .filter_map(|slot| pass.view(slot))
            .collect();
        let [width, height] = pass.targets.size;
        let info = vk::FramebufferCreateInfo::default()
            .render_pass(loading)
            .attachments(&views)
            .width(width)
            .height(height)
            .layers(1);
        // SAFETY: the views have the render pass's formats, and at least this size.
        let created = unsafe { device.raw.create_framebuffer(&info, None) };
        let handle = Handle::new(device, created)?;
        Ok(Self { handle, loading })
    }

    /// Returns false if there was no memory for a render pass that clears, so that the caller has
    /// to. `commands` is recording outside a pass, and the attachments have their layouts.
    pub fn begin(&self, pass: &Pass, commands: vk::CommandBuffer) -> bool {
        let device = self.handle.device();
        let clears = std::array::from_fn(|slot| pass.has(slot) && pass.clears[slot].is_some());
        let clearing = device.render_pass(pass.formats, clears);
        let values: ArrayVec<_, SLOTS> = used_slots(pass.formats)
            .map(|slot| match slot {
                DEPTH => depth_stencil_value(pass),
                _ => pass.clears[slot].unwrap_or_default(),
            })
            .collect();
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(*clearing.as_ref().unwrap_or(&self.loading))
            .framebuffer(self.handle.raw())
            .render_area(convert::rect(pass.area()))
            .clear_values(&values);
        // SAFETY: the render pass is compatible with the framebuffer, whose size the area has.
        unsafe {
            device
                .raw
                .cmd_begin_render_pass(commands, &info, vk::SubpassContents::INLINE)
        };
        clearing.is_ok()
    }
}

/// The two may have come from different clears.
fn depth_stencil_value(pass: &Pass) -> vk::ClearValue {
    // SAFETY: any bits are a valid value of this field.
    let of_slot = |slot: usize| unsafe { pass.clears[slot].unwrap_or_default().depth_stencil };
    let depth_stencil = vk::ClearDepthStencilValue {
        depth: of_slot(DEPTH).depth,
        stencil: of_slot(STENCIL).stencil,
    };
    vk::ClearValue { depth_stencil }
}
