//! The shader keys that the state selects.

use std::array;

use glam::{Mat4, Vec3};
use rigl_hal::{Compare, PolygonMode};
use rigl_shader::{
    Attribute, BoneSource, EnvMode, FragmentKey, Light, Lighting, MaterialProperty, PointShape,
    Points, Skinning, TexCoord, TextureEnv, TextureUnit, Transform, Varying, Varyings, VertexKey,
    View,
};

use super::Textures;
use crate::{
    Api, Context,
    error::GlResult,
    limits::{MAX_TEXTURE_UNITS, MAX_VERTEX_UNITS},
    state::{
        enables::Enables,
        fog::FogSource,
        lighting::{ColorControl, Material, ShadeModel},
    },
    vertex::{arrays::Arrays, primitive::Class},
};

/// Which kind of skinning is in effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Blending {
    pub bones: BoneSource,
    pub units: u8,
}

impl Context {
    /// docs/skinning.md gives the reasons for the lenient cases.
    #[inline]
    pub(crate) fn blending(&self, arrays: Option<&Arrays>) -> Option<Blending> {
        // ES has neither `VERTEX_BLEND` nor a unit count, so the lenient reading is its own.
        let strict = self.device.settings.strict && self.api == Api::Gl;
        let blend = self.enabled(Enables::VERTEX_BLEND_ARB);
        let given = self.state.transform.vertex_units;
        let (bones, units) = if self.enabled(Enables::MATRIX_PALETTE_ARB) && (blend || !strict) {
            // Units past the given weights have weight 0, so without an array all can be on.
            let indices = arrays
                .unwrap_or(&self.state.arrays)
                .source(Attribute::MATRIX_INDICES);
            let inferred = indices.map_or(MAX_VERTEX_UNITS as u8, |array| array.format.size);
            (
                BoneSource::Palette,
                given.unwrap_or(if strict { 1 } else { inferred }),
            )
        } else if blend {
            (BoneSource::Modelviews, given.unwrap_or(1))
        } else if self.enabled(Enables::VERTEX_WEIGHTING_EXT) {
            (BoneSource::Weighting, 2)
        } else {
            return None;
        };
        Some(Blending { bones, units })
    }

    pub(super) fn is_specular(&self, materials: &[Material; 2]) -> bool {
        let lighting = &self.state.lighting;
        let follows_color = self.enabled(Enables::COLOR_MATERIAL)
            && lighting.color_material.1 == MaterialProperty::Specular;
        let sides = &materials[..=usize::from(lighting.two_sided)];
        self.enabled(Enables::LIGHTING)
            && (follows_color
                || sides
                    .iter()
                    .any(|side| side.specular.truncate() != Vec3::ZERO))
    }

    pub(super) fn is_multisampled(&self) -> bool {
        let target = &self.renderer.setup.target;
        self.enabled(Enables::MULTISAMPLE) && target.as_ref().is_some_and(|it| it.samples > 1)
    }

    fn point_shape(&self) -> Option<PointShape> {
        let shape = match (
            self.enabled(Enables::POINT_SPRITE),
            self.enabled(Enables::POINT_SMOOTH),
        ) {
            (true, _) => PointShape::Sprite,
            (false, true) => PointShape::Smooth,
            (false, false) if self.is_multisampled() => PointShape::Sprite,
            (false, false) => PointShape::Aliased,
        };
        (self.renderer.request.rasterized() == PolygonMode::Point).then_some(shape)
    }

    pub(super) fn vertex_key(&mut self) -> VertexKey {
        let fragment = self.renderer.setup.fragment.as_ref();
        let outputs = fragment
            .map(|(_, shader)| shader.varyings)
            .unwrap_or_default();
        if self.renderer.request.rectangles.is_some() {
            return VertexKey {
                transform: Transform::None,
                fog_from_attribute: true,
                outputs,
                ..Default::default()
            };
        }
        let from_attribute = self.state.fog.source == FogSource::Coordinate;
        let attenuated = self.state.point.attenuation != Vec3::X;
        let mut key = VertexKey {
            lighting: self.lighting_key(outputs),
            tex_coords: array::from_fn(|unit| self.tex_coord_key(unit, outputs)),
            fog_from_attribute: from_attribute && outputs.contains(Varying::FOG_COORD),
            clip_planes: self.state.enables.clip_planes(),
            points: self.point_shape().map(|shape| Points {
                attenuated,
                size_per_vertex: self.renderer.request.point_sizes,
                shape,
            }),
            stroke: self.renderer.request.stroke,
            outputs,
            ..Default::default()
        };
        if let Some(view) = self.view() {
            (key.view, key.lighting) = (Some(view), None);
        }
        let reads_normal = key.reads_normal();
        key.normalize = reads_normal && self.enabled(Enables::NORMALIZE);
        if let Some(Blending { bones, units }) = self.renderer.request.blending {
            let (projective, normals) = self.bone_shapes(bones, reads_normal);
            let paired_loads = bones == BoneSource::Palette && self.capabilities().paired_loads;
            key.transform = Transform::Skinned(Skinning {
                bones,
                units,
                projective,
                paired_loads,
                normals,
            });
        }
        if key.view.is_some() {
            key
        } else {
            self.with_user_shader(key)
        }
    }

    /// The view, if the draw has its quantity. Others keep their looks, so that menus stay usable.
    pub(super) fn view(&self) -> Option<View> {
        let (view, renderer) = (self.device.settings.view?, &self.renderer);
        let is_fixed =
            renderer.request.rectangles.is_none() && renderer.user.vertex_interface().is_none();
        let has_normals = view == View::Normals && self.enabled(Enables::LIGHTING);
        (is_fixed && (renderer.request.blending.is_some() || has_normals)).then_some(view)
    }

    fn lighting_key(&self, outputs: Varyings) -> Option<Lighting> {
        let colors = [Varying::COLOR, Varying::SECONDARY_COLOR];
        if !self.enabled(Enables::LIGHTING) || !colors.into_iter().any(|it| outputs.contains(it)) {
            return None;
        }
        let (state, specular) = (&self.state.lighting, self.renderer.request.specular);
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

    pub(super) fn fragment_key(&mut self, textures: &mut Textures) -> GlResult<FragmentKey> {
        let colors = self
            .renderer
            .setup
            .target
            .iter()
            .flat_map(|target| target.targets.colors);
        let mut targets: u8 = colors
            .enumerate()
            .map(|(i, it)| u8::from(it.is_some()) << i)
            .sum();
        if !self.capabilities().independent_blend {
            targets = (targets + 1).next_power_of_two() - 1;
        }
        let mut key = FragmentKey {
            targets,
            ..Default::default()
        };
        if self.view().is_some() {
            self.add_rasterization(&mut key);
            return Ok(FragmentKey {
                flat: false,
                two_sided: false,
                ..key
            });
        }
        let rectangles = self.renderer.request.rectangles.clone();
        let makes_fragments = rectangles
            .as_ref()
            .is_none_or(|pass| pass.makes_fragments());
        if makes_fragments {
            if !self.renderer.user.has_fragment_stage() {
                self.add_texture_units(&mut key, textures)?;
            }
            self.add_fragment_operations(&mut key);
        }
        self.add_user_shaders(&mut key, textures)?;
        if makes_fragments {
            self.add_backdrop(&mut key, textures)?;
        }
        match rectangles {
            Some(pass) => pass.add_image(&mut key, textures),
            None => self.add_rasterization(&mut key),
        }
        Ok(key)
    }

    fn add_texture_units(&mut self, key: &mut FragmentKey, textures: &mut Textures) -> GlResult {
        let mut combines = false;
        for unit in 0..MAX_TEXTURE_UNITS {
            let Some(target) = self.state.texture_units[unit].target() else {
                continue;
            };
            // An incomplete texture disables its unit (3.8.10).
            let texture = self.sampled_texture(unit, target, unit as u32)?;
            textures.kinds.push((
                unit,
                target,
                texture.as_ref().map(|it| (it.sampling, it.base_format)),
            ));
            let Some(texture) = texture else { continue };
            let state = &self.state.texture_units[unit];
            combines |= state.mode == EnvMode::Combine;
            let mut combine = state.combine;
            if state.unscaled_dot3.is_some() {
                combine.rgb.scale = 1;
            }
            let env = Some(TextureEnv::new(state.mode, &combine, texture.base_format));
            key.units[unit] = Some(TextureUnit {
                sampling: texture.sampling,
                env,
            });
            textures.bindings.push(texture.binding);
            textures.images.push(texture.image);
        }
        if !combines {
            return Ok(());
        }
        // So does a reference to a disabled unit (ARB_texture_env_crossbar).
        let present = key.units.map(|unit| unit.is_some());
        for unit in key.units.iter_mut().flatten() {
            unit.env
                .take_if(|env| env.crossbar_units().any(|other| !present[other]));
        }
        Ok(())
    }

    fn add_fragment_operations(&self, key: &mut FragmentKey) {
        let separate = self.state.lighting.color_control == ColorControl::SeparateSpecular;
        // Lighting replaces the secondary colour, with zero unless it is separate (2.14.1, 3.9).
        key.color_sum = if self.enabled(Enables::LIGHTING) {
            separate
        } else {
            self.enabled(Enables::COLOR_SUM)
        };
        key.fog = self.enabled(Enables::FOG).then_some(self.state.fog.mode);
        key.alpha_test = self.alpha_test();
    }

    pub(super) fn alpha_test(&self) -> Option<Compare> {
        let compare = self.state.color_buffer.alpha_compare;
        (self.enabled(Enables::ALPHA_TEST) && compare != Compare::Always).then_some(compare)
    }

    fn add_rasterization(&self, key: &mut FragmentKey) {
        let (request, lighting) = (&self.renderer.request, &self.state.lighting);
        let rasterized = request.rasterized();
        key.flat = lighting.shade_model == ShadeModel::Flat && request.class != Class::Points;
        key.two_sided = request.class == Class::Triangles
            && match self.renderer.user.vertex_interface() {
                Some(_) => self.enabled(Enables::VERTEX_PROGRAM_TWO_SIDE),
                None => lighting.two_sided && self.enabled(Enables::LIGHTING),
            };
        key.polygon_stipple =
            rasterized == PolygonMode::Fill && self.enabled(Enables::POLYGON_STIPPLE);
        key.hide_edges = request.class == Class::Triangles && rasterized != PolygonMode::Fill;
        key.stroke = request.stroke;
        key.smooth_points = self.point_shape() == Some(PointShape::Smooth);
        if rasterized == PolygonMode::Point && self.enabled(Enables::POINT_SPRITE) {
            key.sprite_coords = self.state.point.coord_replace;
        }
    }
}
