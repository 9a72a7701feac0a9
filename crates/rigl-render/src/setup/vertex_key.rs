//! The vertex shader's key. State that has no effect stays out of it, so that equal shaders have
//! equal keys.

use std::{array, sync::Arc};

use glam::{Mat4, Vec3};
use rigl_hal::PolygonMode;
use rigl_lang::{Input, Interface, Output};
use rigl_shader::{
    BoneSource, FogCoordinate, FragmentRange, Light, Lighting, PointShape, Points, Skinning,
    TexCoord, Transform, UserShader, Varying, Varyings, VertexKey, View,
};
use rigl_state::{enables::Enables, lighting::ColorControl, state::SkinningMode};

use super::{Inputs, TextureKinds, VERTEX};
use crate::{own_draw::clip_space_key, stream::BoneShapes};
impl Inputs<'_> {
    /// The key of fixed function, as if no bones moved the vertices. `outputs` are what the
    /// fragment shader reads.
    pub(super) fn unskinned_vertex_key(&self, outputs: Varyings) -> VertexKey {
        if self.request.rectangles.is_some() {
            // The raster position's colours have been clamped, if they were to be.
            return clip_space_key(outputs, self.output_range() == FragmentRange::Unclamped);
        }
        let view = self.view();
        let has_fog = outputs.contains(Varying::FOG_COORD);
        let mut key = VertexKey {
            user: None,
            transform: Transform::Modelview,
            records_per_vertex: false,
            normalize: false,
            lighting: self.lighting_key(outputs).filter(|_| view.is_none()),
            tex_coords: array::from_fn(|unit| self.tex_coord_key(unit, outputs)),
            fog_coordinate: if has_fog {
                self.state.fog.coordinate()
            } else {
                FogCoordinate::default()
            },
            clip_planes: self.state.clip_planes(),
            points: self.point_shape().map(|shape| Points {
                attenuated: self.state.point.attenuation != Vec3::X,
                size_per_vertex: self.request.point_sizes,
                shape,
            }),
            outputs,
            probe: false,
            emulated: self.request.emulated,
            view,
            unclamped_colors: !self.clamps_vertex_colors(),
            general: false,
        };
        key.normalize = key.reads_normal() && self.enabled(Enables::NORMALIZE);
        key
    }

    /// Completes a key from [`Self::unskinned_vertex_key`] with skinning and the program's shader.
    pub(super) fn vertex_key(
        &self,
        mut key: VertexKey,
        bones: Option<BoneShapes>,
        textures: &TextureKinds,
    ) -> VertexKey {
        if let Some((
            SkinningMode { bones, units },
            BoneShapes {
                projective,
                normals,
            },
        )) = self.request.skinning.zip(bones)
        {
            let paired_loads = bones == BoneSource::Palette && self.state.limits().paired_loads;
            key.transform = Transform::Skinned(Skinning {
                bones,
                units,
                projective,
                paired_loads,
                normals,
            });
        }
        match self.user_shader(VERTEX, textures) {
            Some(user) => self.with_user_shader(key, user),
            None => key,
        }
    }

    pub(super) fn user_shader(&self, index: usize, textures: &TextureKinds) -> Option<UserShader> {
        let stage = Arc::clone(&self.programs.active[index].as_ref()?.stage);
        Some(UserShader {
            stage,
            samplers: textures.samplers[index].clone(),
        })
    }

    /// What is left of fixed function under a program's vertex shader.
    fn with_user_shader(&self, fixed: VertexKey, user: UserShader) -> VertexKey {
        let Interface {
            inputs, outputs, ..
        } = &user.stage.interface;
        let size_per_vertex = self.enabled(Enables::VERTEX_PROGRAM_POINT_SIZE)
            && outputs.contains(&Output::PointSize);
        VertexKey {
            transform: if inputs.contains(&Input::FixedPosition) {
                fixed.transform
            } else {
                Transform::None
            },
            records_per_vertex: false,
            normalize: false,
            lighting: None,
            tex_coords: Default::default(),
            fog_coordinate: FogCoordinate::default(),
            clip_planes: fixed.clip_planes,
            points: fixed.points.map(|points| Points {
                attenuated: false,
                size_per_vertex,
                ..points
            }),
            outputs: fixed.outputs,
            probe: false,
            emulated: fixed.emulated,
            view: None,
            unclamped_colors: fixed.unclamped_colors,
            general: false,
            user: Some(user),
        }
    }

    /// The view, if the draw has its quantity. Others keep their looks, so that menus stay usable.
    pub(super) fn view(&self) -> Option<View> {
        let view = self.state.settings().view?;
        let is_fixed =
            self.request.rectangles.is_none() && self.programs.vertex_interface().is_none();
        let has_normals = view == View::Normals && self.enabled(Enables::LIGHTING);
        (is_fixed && (self.request.skinning.is_some() || has_normals)).then_some(view)
    }

    pub(super) fn point_shape(&self) -> Option<PointShape> {
        let shape = match (
            self.enabled(Enables::POINT_SPRITE),
            self.enabled(Enables::POINT_SMOOTH),
        ) {
            (true, _) => PointShape::Sprite,
            (false, true) => PointShape::Smooth,
            (false, false) if self.is_multisampled() => PointShape::Sprite,
            (false, false) => PointShape::Aliased,
        };
        (self.request.rasterized() == PolygonMode::Point).then_some(shape)
    }

    fn lighting_key(&self, outputs: Varyings) -> Option<Lighting> {
        let colors = [Varying::COLOR, Varying::SECONDARY_COLOR];
        if !self.enabled(Enables::LIGHTING) || !colors.into_iter().any(|it| outputs.contains(it)) {
            return None;
        }
        let state = &self.state.lighting;
        let specular = self.request.specular;
        let (faces, property) = state.color_material;
        let follows_color = |side| {
            let shows = side == 0 || outputs.contains(Varying::BACK_COLOR);
            shows && self.enabled(Enables::COLOR_MATERIAL) && faces.sides().contains(&side)
        };
        let light = |index: usize| {
            let light = &state.lights[index];
            let kind = Light {
                positional: light.position.w != 0.0,
                spot: light.is_spot(),
            };
            self.state.enables.has_light(index).then_some(kind)
        };
        Some(Lighting {
            lights: array::from_fn(light),
            specular,
            local_viewer: specular && state.local_viewer,
            separate_specular: specular && state.color_control == ColorControl::SeparateSpecular,
            color_material: [0, 1].map(|side| follows_color(side).then_some(property)),
        })
    }

    fn tex_coord_key(&self, unit: usize, outputs: Varyings) -> TexCoord {
        if !outputs.contains(Varying::tex_coord(unit)) {
            return TexCoord::default();
        }
        let transform = self.state.matrices.texture[unit].top != Mat4::IDENTITY;
        TexCoord {
            generate: self.state.texture_units[unit].generation(),
            transform,
        }
    }
}
