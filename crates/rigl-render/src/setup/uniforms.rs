//! The uniform blocks that the state fills.

use std::array;

use bytemuck::Zeroable;
use glam::Vec4;
use rigl_shader::{
    FragmentKey, FragmentRange, VertexKey,
    uniforms::{Fragment, Scene, TexCoordState},
};
use rigl_state::{
    error::GlResult, lighting::Light, limits::MAX_CLIP_PLANES, matrices::inverse, number::saturate,
    rasterization::SpriteOrigin, state::State,
};

use super::{Inputs, Setup, Stale, emulated_line_width};
use crate::{
    stream::{Bound, ShaderStage, Stream, Versioned},
    tools::BatchEnd,
};
impl Setup {
    pub(super) fn bind_uniforms(&self, stream: &mut Stream, state: &State) -> GlResult {
        let bound = stream.bound();
        let has_more_bones = bound.scene.value.last_bone != bound.bones.palette.last_index();
        let has_other_offset = self.stale.contains(Stale::PIPELINE_STATE)
            && self.inputs(state, bound)?.depth_offset() != bound.scene.value.depth_offset;
        if self.stale.contains(Stale::SCENE_UNIFORMS) || has_more_bones || has_other_offset {
            let scene = self.inputs(state, bound)?.scene(bound);
            if bytemuck::bytes_of(&scene) != bytemuck::bytes_of(&bound.scene.value) {
                stream.rebind(BatchEnd::Uniforms)?.scene = Versioned::new(scene);
            }
        }
        if self.stale.contains(Stale::FRAGMENT_UNIFORMS) {
            let bound = stream.bound();
            let block = self.inputs(state, bound)?.fragment_uniforms(bound);
            if bytemuck::bytes_of(&block) != bytemuck::bytes_of(&bound.fragment_uniforms.value) {
                stream.rebind(BatchEnd::Uniforms)?.fragment_uniforms = Versioned::new(block);
            }
        }
        Ok(())
    }
}

impl Inputs<'_> {
    fn scene(&self, bound: &Bound) -> Scene {
        let state = self.state;
        let point = &self.state.point;
        let largest = state.limits().max_point_size / self.target.scale.factor();
        Scene {
            projection: state.matrices.projection.top,
            ambient: state.lighting.ambient,
            point_attenuation: point.attenuation.into(),
            point_size: point.size,
            point_size_range: point.size_range.map(|size| size.min(largest)),
            last_bone: bound.bones.palette.last_index(),
            depth_offset: self.depth_offset(),
            unused: [0.0; 3],
            clip_planes: self.clip_planes(),
            lights: state.lighting.lights.each_ref().map(Light::uniforms),
            tex_coords: array::from_fn(|unit| TexCoordState {
                matrix: state.matrices.texture[unit].top,
                object_planes: state.texture_units[unit].object_planes,
                eye_planes: state.texture_units[unit].eye_planes,
            }),
            modes: ShaderStage::served_generally(&bound.vertex)
                .map_or(Zeroable::zeroed(), VertexKey::modes),
            scale: self.target.scale.factor(),
        }
    }

    fn fragment_uniforms(&self, bound: &Bound) -> Fragment {
        let state = self.state;
        let fog = &self.state.fog;
        let is_emulated = self.request.emulated.is_some();
        let env_colors: [Vec4; _] = state
            .texture_units
            .each_ref()
            .map(|unit| state.fragment_color(unit.color));
        Fragment {
            fog_color: state.fragment_color(fog.color),
            fog_density: fog.density,
            fog_end: fog.end,
            fog_scale: fog.scale(),
            alpha_reference: self.alpha_reference(),
            sprite_t: match state.point.sprite_origin {
                SpriteOrigin::LowerLeft => [0.0, 1.0],
                SpriteOrigin::UpperLeft => [1.0, -1.0],
            },
            stencil_bit: 0,
            line_pattern: if is_emulated {
                state.line.stipple.pattern.into()
            } else {
                0
            },
            line_width: if is_emulated {
                emulated_line_width(state, self.target)
            } else {
                0.0
            },
            logic_op: if bound.reads_destination() {
                state.color_buffer.logic_op as u32
            } else {
                0
            },
            unused: 0,
            env_colors,
            stipple: bytemuck::cast(*state.polygon_stipple),
            modes: ShaderStage::served_generally(&bound.fragment)
                .map_or(Zeroable::zeroed(), FragmentKey::modes),
            scale: self.target.scale.factor(),
        }
    }

    /// In the unit in which the shader compares it.
    fn alpha_reference(&self) -> f32 {
        let given = self.state.color_buffer.alpha_reference;
        match self.output_range() {
            FragmentRange::Fixed | FragmentRange::ClampedToFixed => {
                (saturate(given) * 255.0).round()
            }
            FragmentRange::Clamped => saturate(given),
            FragmentRange::Unclamped => given,
        }
    }

    /// In eye space, or in clip space for a vertex shader that gives only its position.
    fn clip_planes(&self) -> [Vec4; MAX_CLIP_PLANES] {
        let planes = *self.state.transform.clip_planes;
        if !self.programs.lacks_clip_vertex() {
            return planes;
        }
        let to_clip_space = inverse(self.state.matrices.projection.top).transpose();
        planes.map(|plane| to_clip_space * plane)
    }
}
