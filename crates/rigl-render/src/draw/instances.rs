//! Instanced draws on the device.
//!
//! A direct draw has a stream of constants for the attributes that no array gives to each vertex.
//! Here that stream has an element for each instance. So any divisor and any format works, and
//! `gl_InstanceID` is one more attribute.

use glam::Vec4;
use rigl_shader::Attributes;
use rigl_state::{
    error::GlResult,
    settings::FastPaths,
    vertex::{Arrays, VertexList},
};

use super::{ArrayDraw, Drawing, FEWEST_ELEMENTS, Scratch};

impl Drawing<'_> {
    /// Returns false, having drawn nothing, if each instance has to be a draw of its own.
    pub fn try_draw_instanced(
        &mut self,
        draw: &ArrayDraw<'_>,
        instances: &VertexList,
        scratch: &mut Scratch,
    ) -> GlResult<bool> {
        let stays_whole = instances.count.saturating_mul(draw.elements.count()) >= FEWEST_ELEMENTS
            && self.state.settings().takes(FastPaths::DIRECT_DRAWS)
            && self.has_vertices(draw.arrays)
            && !self.state.is_unfilled(draw.mode)
            && !self.needs_emulation(draw.mode)
            && !self.stream.bound().reads_destination();
        // A capture shows the instances one by one.
        if !stays_whole || self.report_draw().is_some() {
            return Ok(false);
        }
        let in_effect = self.without_idle_arrays(draw.arrays);
        let draw = ArrayDraw {
            arrays: in_effect.as_deref().unwrap_or(draw.arrays),
            ..draw.clone()
        };
        self.try_direct_draw(&draw, Some(instances), scratch)
    }
}

/// Fills `stream` with the constants for each instance, or with its own values where it has any.
pub(super) fn repeat_constants(
    layout: Attributes,
    arrays: &Arrays,
    constants: &[Vec4],
    instances: &VertexList,
    stream: &mut Vec<Vec4>,
) -> GlResult {
    stream.clear();
    stream.try_reserve(constants.len() * instances.count)?;
    stream.resize(constants.len() * instances.count, Vec4::ZERO);
    let attributes = layout.iter().filter(|&it| arrays.source(it).is_none());
    for (rank, (attribute, &constant)) in attributes.zip(constants).enumerate() {
        let value = instances.column(attribute, constant);
        let slots = stream[rank..].iter_mut().step_by(constants.len());
        slots
            .enumerate()
            .for_each(|(instance, slot)| *slot = value(instance));
    }
    Ok(())
}
