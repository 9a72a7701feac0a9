//! The state tables (6.2) of vertices, rasterisation and per-fragment operations.

use rigl_shader::Attribute;

use crate::{
    Context,
    decode::GlEnum,
    error::GlResult,
    gl,
    state::{
        current::to_indices,
        matrix_stack::MatrixMode::{self, *},
        rasterization::Faces,
    },
    value::Value,
};

impl Context {
    /// Fails for a texture unit's state when the active unit has none.
    pub(super) fn state_query(&self, pname: u32) -> GlResult<Option<Value>> {
        let state = &self.state;
        let (current, raster, lighting) =
            (&state.current, &state.raster_position, &*state.lighting);
        let (point, polygon, fog, color) = (
            &*state.point,
            &*state.polygon,
            &*state.fog,
            &*state.color_buffer,
        );
        let (stencil, back, grids) = (
            state.stencil.active(),
            &state.stencil.sides[1],
            &state.evaluators.grids,
        );
        let matrix = |mode: MatrixMode| self.stack(mode).map(|stack| Value::from(stack.top));
        let transposed = |mode: MatrixMode| {
            self.stack(mode)
                .map(|stack| Value::from(stack.top.transpose()))
        };
        let bits = |mode: MatrixMode| {
            self.stack(mode)
                .map(|stack| Value::bits(stack.top.to_cols_array().map(f32::to_bits)))
        };
        let depth = |mode: MatrixMode| self.stack(mode).map(|stack| Value::from(stack.depth()));
        Ok(Some(match pname {
            gl::CURRENT_COLOR => Value::color(current[Attribute::COLOR]),
            gl::CURRENT_SECONDARY_COLOR => Value::color(current[Attribute::SECONDARY_COLOR]),
            gl::CURRENT_INDEX => current[Attribute::COLOR_INDEX].x.into(),
            gl::CURRENT_TEXTURE_COORDS => {
                current[Attribute::tex_coord(self.coordinate_unit()?)].into()
            }
            gl::CURRENT_NORMAL => {
                Value::normalized(current[Attribute::NORMAL].truncate().to_array())
            }
            gl::CURRENT_FOG_COORD => current[Attribute::FOG_COORD].x.into(),
            gl::EDGE_FLAG => (current[Attribute::EDGE_FLAG].x != 0.0).into(),
            gl::CURRENT_WEIGHT_ARB => current[Attribute::WEIGHTS].into(),
            gl::CURRENT_MATRIX_INDEX_ARB => {
                Value::numbers(to_indices(current[Attribute::MATRIX_INDICES]).to_array())
            }
            gl::CURRENT_VERTEX_WEIGHT_EXT => current[Attribute::VERTEX_WEIGHT].x.into(),

            gl::CURRENT_RASTER_POSITION => raster.window.into(),
            gl::CURRENT_RASTER_POSITION_VALID => raster.valid.into(),
            gl::CURRENT_RASTER_DISTANCE => raster.distance.into(),
            gl::CURRENT_RASTER_COLOR => Value::color(raster.color),
            gl::CURRENT_RASTER_SECONDARY_COLOR => Value::color(raster.secondary_color),
            gl::CURRENT_RASTER_INDEX => 1.into(),
            gl::CURRENT_RASTER_TEXTURE_COORDS => raster.tex_coords[self.coordinate_unit()?].into(),

            gl::MATRIX_MODE => state.transform.matrix_mode.into(),
            gl::MODELVIEW_MATRIX | gl::MODELVIEW0_ARB => matrix(Modelview(0))?,
            gl::MODELVIEW1_MATRIX_EXT | gl::MODELVIEW1_ARB => matrix(Modelview(1))?,
            gl::MODELVIEW2_ARB => matrix(Modelview(2))?,
            gl::MODELVIEW3_ARB => matrix(Modelview(3))?,
            gl::PROJECTION_MATRIX => matrix(Projection)?,
            gl::TEXTURE_MATRIX => matrix(Texture)?,
            gl::COLOR_MATRIX_SGI => matrix(Color)?,
            gl::TRANSPOSE_MODELVIEW_MATRIX => transposed(Modelview(0))?,
            gl::TRANSPOSE_PROJECTION_MATRIX => transposed(Projection)?,
            gl::TRANSPOSE_TEXTURE_MATRIX => transposed(Texture)?,
            gl::TRANSPOSE_COLOR_MATRIX => transposed(Color)?,
            gl::MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES => bits(Modelview(0))?,
            gl::PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES => bits(Projection)?,
            gl::TEXTURE_MATRIX_FLOAT_AS_INT_BITS_OES => bits(Texture)?,
            gl::MODELVIEW_STACK_DEPTH => depth(Modelview(0))?,
            gl::MODELVIEW1_STACK_DEPTH_EXT => depth(Modelview(1))?,
            gl::PROJECTION_STACK_DEPTH => depth(Projection)?,
            gl::TEXTURE_STACK_DEPTH => depth(Texture)?,
            gl::COLOR_MATRIX_STACK_DEPTH_SGI => depth(Color)?,
            gl::CURRENT_PALETTE_MATRIX_ARB => Value::numbers([state.transform.palette_index.0]),
            gl::ACTIVE_VERTEX_UNITS_ARB => {
                Value::numbers([state.transform.vertex_units.unwrap_or(1)])
            }
            gl::VIEWPORT => state.viewport.rectangle.into(),
            gl::DEPTH_RANGE => Value::normalized(state.viewport.depth_range),

            gl::SHADE_MODEL => lighting.shade_model.into(),
            gl::COLOR_MATERIAL_FACE => lighting.color_material.0.into(),
            gl::COLOR_MATERIAL_PARAMETER => lighting.color_material.1.into(),
            gl::LIGHT_MODEL_AMBIENT => Value::color(lighting.ambient),
            gl::LIGHT_MODEL_LOCAL_VIEWER => lighting.local_viewer.into(),
            gl::LIGHT_MODEL_TWO_SIDE => lighting.two_sided.into(),
            gl::LIGHT_MODEL_COLOR_CONTROL => lighting.color_control.into(),

            gl::FOG_MODE => fog.mode.into(),
            gl::FOG_COORD_SRC => fog.source.into(),
            gl::FOG_COLOR => Value::color(fog.color),
            gl::FOG_DENSITY => fog.density.into(),
            gl::FOG_START => fog.start.into(),
            gl::FOG_END => fog.end.into(),
            gl::FOG_INDEX => fog.index.into(),

            gl::POINT_SIZE => point.size.into(),
            gl::POINT_SIZE_MIN => point.size_range[0].into(),
            gl::POINT_SIZE_MAX => point.size_range[1].into(),
            gl::POINT_FADE_THRESHOLD_SIZE => point.fade_threshold.into(),
            gl::POINT_DISTANCE_ATTENUATION => point.attenuation.into(),
            gl::POINT_SPRITE_COORD_ORIGIN => point.sprite_origin.into(),
            gl::LINE_WIDTH => state.line.width.into(),
            gl::LINE_STIPPLE_PATTERN => Value::numbers([state.line.stipple.pattern]),
            gl::LINE_STIPPLE_REPEAT => Value::numbers([state.line.stipple.factor]),
            gl::CULL_FACE_MODE => polygon.culled.into(),
            gl::FRONT_FACE => polygon.front.into(),
            gl::POLYGON_MODE => Value::bits(polygon.modes.map(GlEnum::to_gl)),
            gl::POLYGON_OFFSET_FACTOR => polygon.offset_factor.into(),
            gl::POLYGON_OFFSET_UNITS => polygon.offset_units.into(),
            gl::SAMPLE_COVERAGE_VALUE => state.multisample.coverage.into(),
            gl::SAMPLE_COVERAGE_INVERT => state.multisample.invert.into(),
            gl::ACTIVE_TEXTURE => Value::bits([gl::TEXTURE0 + state.active_texture as u32]),

            gl::SCISSOR_BOX => (*state.scissor).into(),
            gl::ALPHA_TEST_FUNC => color.alpha_compare.into(),
            gl::ALPHA_TEST_REF => Value::normalized([color.alpha_reference]),
            gl::BLEND_SRC | gl::BLEND_SRC_RGB => color.blend.color.source.into(),
            gl::BLEND_DST | gl::BLEND_DST_RGB => color.blend.color.target.into(),
            gl::BLEND_SRC_ALPHA => color.blend.alpha.source.into(),
            gl::BLEND_DST_ALPHA => color.blend.alpha.target.into(),
            gl::BLEND_EQUATION_RGB => color.blend.color.op.into(),
            gl::BLEND_EQUATION_ALPHA => color.blend.alpha.op.into(),
            gl::BLEND_COLOR => Value::color(color.blend_color),
            gl::LOGIC_OP_MODE => color.logic_op.into(),
            gl::COLOR_WRITEMASK => {
                Value::numbers([0, 1, 2, 3].map(|bit| color.write_mask >> bit & 1))
            }
            gl::COLOR_CLEAR_VALUE => Value::color(color.clear_color),
            gl::INDEX_WRITEMASK => Value::bits([color.index_mask]),
            gl::INDEX_CLEAR_VALUE => color.clear_index.into(),
            gl::DEPTH_FUNC => state.depth.compare.into(),
            gl::DEPTH_WRITEMASK => state.depth.write.into(),
            gl::DEPTH_CLEAR_VALUE => Value::normalized([state.depth.clear_value]),

            gl::STENCIL_FUNC => stencil.compare.into(),
            gl::STENCIL_REF => stencil.reference.clamp(0, u8::MAX.into()).into(),
            gl::STENCIL_VALUE_MASK => Value::bits([stencil.compare_mask]),
            gl::STENCIL_WRITEMASK => Value::bits([stencil.write_mask]),
            gl::STENCIL_FAIL => stencil.operations[0].into(),
            gl::STENCIL_PASS_DEPTH_FAIL => stencil.operations[1].into(),
            gl::STENCIL_PASS_DEPTH_PASS => stencil.operations[2].into(),
            gl::STENCIL_BACK_FUNC => back.compare.into(),
            gl::STENCIL_BACK_REF => back.reference.clamp(0, u8::MAX.into()).into(),
            gl::STENCIL_BACK_VALUE_MASK => Value::bits([back.compare_mask]),
            gl::STENCIL_BACK_WRITEMASK => Value::bits([back.write_mask]),
            gl::STENCIL_BACK_FAIL => back.operations[0].into(),
            gl::STENCIL_BACK_PASS_DEPTH_FAIL => back.operations[1].into(),
            gl::STENCIL_BACK_PASS_DEPTH_PASS => back.operations[2].into(),
            gl::STENCIL_CLEAR_VALUE => state.stencil.clear_value.into(),
            gl::ACTIVE_STENCIL_FACE_EXT => if state.stencil.back_is_active {
                Faces::Back
            } else {
                Faces::Front
            }
            .into(),

            gl::MAP1_GRID_DOMAIN => Value::numbers(grids.curve.domain),
            gl::MAP1_GRID_SEGMENTS => grids.curve.count.into(),
            gl::MAP2_GRID_DOMAIN => {
                Value::numbers(grids.surface.iter().flat_map(|axis| axis.domain))
            }
            gl::MAP2_GRID_SEGMENTS => Value::numbers(grids.surface.map(|axis| axis.count as u32)),

            gl::ATTRIB_STACK_DEPTH => self.attribute_stacks.depths()[0].into(),
            gl::CLIENT_ATTRIB_STACK_DEPTH => self.attribute_stacks.depths()[1].into(),
            _ => return Ok(None),
        }))
    }
}
