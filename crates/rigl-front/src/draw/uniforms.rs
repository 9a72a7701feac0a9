//! The uniform blocks that the state fills.

use std::array;

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};
use rigl_hal::{MAX_UNIFORM_BLOCKS, UniformBlock, Version};
use rigl_shader::{
    BoneSource, FragmentKey, VertexKey,
    uniforms::{self, Block, Fragment, Scene, TexCoordState},
};

use super::{bones::Bones, changes::Changes, general::general, stats::Break};
use crate::{
    Context,
    error::GlResult,
    state::{
        lighting::{Light, Material},
        rasterization::SpriteOrigin,
    },
};

struct Versioned<T> {
    value: T,
    version: Version,
}

impl<T: Pod> Default for Versioned<T> {
    fn default() -> Self {
        Self {
            value: T::zeroed(),
            version: Version::fresh(),
        }
    }
}

impl<T: Pod> Versioned<T> {
    fn block(&self) -> UniformBlock<'_> {
        UniformBlock {
            bytes: bytemuck::bytes_of(&self.value),
            version: self.version,
        }
    }
}

#[derive(Default)]
pub(super) struct Uniforms {
    scene: Versioned<Scene>,
    fragment: Versioned<Fragment>,
    pub palette: Bones,
    pub modelviews: Bones,
}

impl Uniforms {
    pub fn bones(&self, source: BoneSource) -> &Bones {
        if source == BoneSource::Palette {
            &self.palette
        } else {
            &self.modelviews
        }
    }

    pub fn bones_mut(&mut self, source: BoneSource) -> &mut Bones {
        if source == BoneSource::Palette {
            &mut self.palette
        } else {
            &mut self.modelviews
        }
    }

    pub fn blocks<'a>(
        &'a self,
        source: Option<BoneSource>,
        records: UniformBlock<'a>,
        user: [UniformBlock<'a>; 2],
    ) -> [UniformBlock<'a>; MAX_UNIFORM_BLOCKS] {
        let mut blocks = [UniformBlock::default(); MAX_UNIFORM_BLOCKS];
        blocks[Block::Scene as usize] = self.scene.block();
        blocks[Block::Records as usize] = records;
        [
            blocks[Block::UserVertex as usize],
            blocks[Block::UserFragment as usize],
        ] = user;
        blocks[Block::Fragment as usize] = self.fragment.block();
        if let Some(source) = source {
            let [rows, normals, bottom_rows] = self.bones(source).blocks();
            blocks[Block::Bones as usize] = rows;
            blocks[Block::BoneNormals as usize] = normals;
            blocks[Block::BoneBottomRows as usize] = bottom_rows;
        }
        blocks
    }
}

impl From<&Light> for uniforms::Light {
    fn from(light: &Light) -> Self {
        let position = match light.position.w {
            0.0 => light.position.truncate().normalize_or_zero().extend(0.0),
            w => light.position / w,
        };
        Self {
            ambient: light.ambient,
            diffuse: light.diffuse,
            specular: light.specular,
            position,
            spot_direction: light.spot_direction.normalize_or(Vec3::ZERO).into(),
            spot_cos_cutoff: light.spot_cutoff.to_radians().cos(),
            attenuation: light.attenuation.into(),
            spot_exponent: light.spot_exponent,
        }
    }
}

impl From<&Material> for uniforms::Material {
    fn from(
        &Material {
            emission,
            ambient,
            diffuse,
            specular,
            shininess,
            ..
        }: &Material,
    ) -> Self {
        Self {
            emission,
            ambient,
            diffuse,
            specular: specular.truncate().into(),
            shininess,
        }
    }
}

const SCENE: Changes = Changes::PROJECTION
    .union(Changes::MODES)
    .union(Changes::TARGET)
    .union(Changes::LIGHTING)
    .union(Changes::POINT)
    .union(Changes::CLIP_PLANES)
    .union(Changes::TEXTURE_MATRIX)
    .union(Changes::TEXTURE_UNITS);
const FRAGMENT: Changes = Changes::FOG
    .union(Changes::MODES)
    .union(Changes::TARGET)
    .union(Changes::COLOR_BUFFER)
    .union(Changes::POINT)
    .union(Changes::TEXTURE_UNITS)
    .union(Changes::STIPPLE)
    .union(Changes::LINE)
    .union(Changes::ENABLES)
    .union(Changes::REQUEST);

impl Context {
    pub(super) fn update_uniforms(&mut self) -> GlResult {
        let Uniforms { scene, palette, .. } = &self.renderer.uniforms;
        if self.renderer.stale.intersects(SCENE) || scene.value.last_bone != palette.last_index() {
            self.replace_block(self.scene(), |uniforms| &mut uniforms.scene)?;
        }
        if self.renderer.stale.intersects(FRAGMENT) {
            self.replace_block(self.fragment_uniforms(), |uniforms| &mut uniforms.fragment)?;
        }
        Ok(())
    }

    fn replace_block<T: Pod>(
        &mut self,
        value: T,
        block: fn(&mut Uniforms) -> &mut Versioned<T>,
    ) -> GlResult {
        if block(&mut self.renderer.uniforms).block().bytes != bytemuck::bytes_of(&value) {
            self.break_batch(Break::Uniforms)?;
            *block(&mut self.renderer.uniforms) = Versioned {
                value,
                version: Version::fresh(),
            };
        }
        Ok(())
    }

    fn scene(&self) -> Scene {
        let (state, point) = (&self.state, &self.state.point);
        let largest = self.capabilities().max_point_size / self.target_scale();
        Scene {
            projection: state.matrices.projection.top,
            ambient: state.lighting.ambient,
            point_attenuation: point.attenuation.into(),
            point_size: point.size,
            point_size_range: point.size_range.map(|size| size.min(largest)),
            last_bone: self.renderer.uniforms.palette.last_index(),
            clip_planes: self.clip_planes_for_shader(),
            lights: state.lighting.lights.each_ref().map(Into::into),
            tex_coords: array::from_fn(|unit| TexCoordState {
                matrix: state.matrices.texture[unit].top,
                object_planes: state.texture_units[unit].object_planes,
                eye_planes: state.texture_units[unit].eye_planes,
            }),
            modes: general(&self.renderer.setup.vertex)
                .map_or(Zeroable::zeroed(), VertexKey::modes),
            scale: self.target_scale(),
        }
    }

    fn fragment_uniforms(&self) -> Fragment {
        let (state, fog) = (&self.state, &self.state.fog);
        let is_stroke = self.renderer.request.stroke.is_some();
        let env_colors: [Vec4; _] = state.texture_units.each_ref().map(|unit| unit.color);
        Fragment {
            fog_color: fog.color,
            fog_density: fog.density,
            fog_end: fog.end,
            fog_scale: fog.scale(),
            alpha_reference: (state.color_buffer.alpha_reference * 255.0).round(),
            sprite_t: match state.point.sprite_origin {
                SpriteOrigin::LowerLeft => [0.0, 1.0],
                SpriteOrigin::UpperLeft => [1.0, -1.0],
            },
            stencil_bit: self
                .renderer
                .request
                .rectangles
                .as_ref()
                .map_or(0, |pass| pass.stencil_bit.into()),
            line_pattern: if is_stroke {
                state.line.stipple.pattern.into()
            } else {
                0
            },
            line_width: if is_stroke { self.stroke_width() } else { 0.0 },
            logic_op: if self.reads_backdrop() {
                state.color_buffer.logic_op as u32
            } else {
                0
            },
            unused: 0,
            env_colors,
            stipple: bytemuck::cast(*state.polygon_stipple),
            modes: general(&self.renderer.setup.fragment)
                .map_or(Zeroable::zeroed(), FragmentKey::modes),
            scale: self.target_scale(),
        }
    }
}
