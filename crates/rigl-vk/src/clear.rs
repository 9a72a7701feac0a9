//! Clears. One of the whole area becomes a load operation if its pass has not begun.

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{Clear, GpuResult};

use crate::{
    convert,
    pass::{DEPTH, SLOTS, STENCIL, check_rect},
    stream::Stream,
};

impl Stream {
    pub fn clear(&mut self, clear: &Clear) -> GpuResult {
        check_rect(clear.rect, &clear.targets)?;
        self.open_pass(&clear.targets)?;
        self.open.work += 1;
        let Some(pass) = &mut self.pass else {
            return Ok(());
        };
        pass.writes_depth |= clear.depth.is_some();
        let values = clear_values(clear).into_iter().enumerate();
        let values: ArrayVec<_, SLOTS> = values
            .filter_map(|(slot, value)| Some((slot, value.filter(|_| pass.has(slot))?)))
            .collect();
        if !pass.has_begun && clear.rect == pass.area() {
            for (slot, value) in values {
                pass.clears[slot] = Some(value);
            }
        } else if !values.is_empty() {
            self.begin_pass();
            self.clear_attachments(&values, clear.rect);
        }
        Ok(())
    }

    pub fn clear_attachments(&mut self, values: &[(usize, vk::ClearValue)], rect: rigl_hal::Rect) {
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
        self.open.segments.end(self.open.commands.pass);
        // SAFETY: the open pass has these attachments, and contains the rectangle.
        unsafe {
            self.device
                .raw
                .cmd_clear_attachments(self.open.commands.pass, &attachments, &[rect])
        };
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
