//! The implementation-dependent values (tables 6.32 to 6.36) of vertices and rasterisation.

use crate::{Context, gl, limits::*, value::Value};

impl Context {
    pub(super) fn limit_query(&self, pname: u32) -> Option<Value> {
        let device = self.capabilities();
        Some(match pname {
            gl::MAX_LIGHTS => MAX_LIGHTS.into(),
            gl::MAX_CLIP_PLANES => MAX_CLIP_PLANES.into(),
            gl::MAX_MODELVIEW_STACK_DEPTH
            | gl::MAX_PROJECTION_STACK_DEPTH
            | gl::MAX_TEXTURE_STACK_DEPTH
            | gl::MAX_COLOR_MATRIX_STACK_DEPTH_SGI => MAX_MATRIX_STACK_DEPTH.into(),
            gl::MAX_VERTEX_UNITS_ARB => MAX_VERTEX_UNITS.into(),
            gl::MAX_PALETTE_MATRICES_ARB => MAX_PALETTE_MATRICES.into(),
            gl::MAX_MATRIX_PALETTE_STACK_DEPTH_ARB => MAX_PALETTE_STACK_DEPTH.into(),
            gl::MAX_ATTRIB_STACK_DEPTH | gl::MAX_CLIENT_ATTRIB_STACK_DEPTH => {
                MAX_ATTRIB_STACK_DEPTH.into()
            }
            gl::MAX_NAME_STACK_DEPTH => MAX_NAME_STACK_DEPTH.into(),
            gl::MAX_LIST_NESTING => MAX_LIST_NESTING.into(),
            gl::MAX_EVAL_ORDER => MAX_EVAL_ORDER.into(),
            gl::MAX_TEXTURE_UNITS | gl::MAX_TEXTURE_COORDS => MAX_TEXTURE_UNITS.into(),
            gl::MAX_ELEMENTS_VERTICES | gl::MAX_ELEMENTS_INDICES => MAX_DRAW_ELEMENTS.into(),
            gl::MAX_VIEWPORT_DIMS => Value::numbers([device.max_viewport_size; 2]),
            gl::SUBPIXEL_BITS => device.subpixel_bits.into(),
            gl::ALIASED_POINT_SIZE_RANGE => Value::numbers([1.0, device.max_point_size]),
            // A smooth point's square is a pixel wider than its disc.
            gl::SMOOTH_POINT_SIZE_RANGE => {
                Value::numbers([1.0, (device.max_point_size - 1.0).max(1.0)])
            }
            gl::ALIASED_LINE_WIDTH_RANGE | gl::SMOOTH_LINE_WIDTH_RANGE => {
                Value::numbers([1.0, device.max_line_width])
            }
            gl::SMOOTH_POINT_SIZE_GRANULARITY | gl::SMOOTH_LINE_WIDTH_GRANULARITY => 0.125.into(),
            _ => return None,
        })
    }
}
