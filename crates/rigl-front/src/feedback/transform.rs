//! The fixed-function vertex stage on the CPU. It computes what `shaders/` does.

use glam::{Mat4, Vec3, Vec4};
use rigl_shader::{Attribute, BoneSource, TexGenMode, uniforms};

use crate::{
    Context, Normals,
    draw::{Blending, normal_matrix},
    limits::MAX_LIGHTS,
    number::saturate_color,
    state::{
        current::to_indices,
        enables::Enables,
        lighting::{ColorControl, Material},
        palette::PaletteIndex,
    },
};

/// Gives the attributes of one vertex.
pub(super) type Attributes<'a> = &'a dyn Fn(Attribute) -> Vec4;

pub(super) struct Transformed {
    pub eye: Vec4,
    pub clip: Vec4,
    normal: Vec3,
    /// The primary and the secondary colour, of the front and of the back.
    pub colors: [[Vec4; 2]; 2],
}

impl Transformed {
    pub fn point(&self) -> Vec3 {
        self.eye.truncate() / if self.eye.w == 0.0 { 1.0 } else { self.eye.w }
    }
}

/// What clipping interpolates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub eye: Vec4,
    pub clip: Vec4,
    /// Front, then back.
    pub colors: [Vec4; 2],
    pub tex_coord: Vec4,
    /// The edge that starts here is on the outline.
    pub edge: bool,
}

impl Vertex {
    /// From the results of a user's shader, in the order of `VertexKey::probe`.
    pub fn from_probe(results: &[Vec4]) -> Self {
        let (clip, eye, tex_coord) = (results[0], results[1], results[4]);
        Self {
            eye,
            clip,
            colors: [results[2], results[3]],
            tex_coord,
            edge: true,
        }
    }
}

impl Context {
    /// The matrix and the weight of each unit.
    fn influences(
        &self,
        attribute: Attributes<'_>,
        blending: Option<Blending>,
    ) -> Vec<(Mat4, f32)> {
        let Some(Blending { bones, units }) = blending else {
            return vec![(*self.modelview(), 1.0)];
        };
        let (matrices, first) = (&self.state.matrices, attribute(Attribute::VERTEX_WEIGHT).x);
        let (weights, indices) = (
            attribute(Attribute::WEIGHTS),
            to_indices(attribute(Attribute::MATRIX_INDICES)),
        );
        let influence = |unit: usize| match bones {
            BoneSource::Palette => {
                let index = PaletteIndex(indices[unit].try_into().unwrap_or(u8::MAX));
                (matrices.palette.stack(index).top, weights[unit])
            }
            BoneSource::Modelviews => (matrices.modelview[unit].top, weights[unit]),
            BoneSource::Weighting => (matrices.modelview[unit].top, [first, 1.0 - first][unit]),
        };
        (0..units.into()).map(influence).collect()
    }

    pub(super) fn transform_vertex(
        &self,
        attribute: Attributes<'_>,
        materials: &[Material; 2],
        blending: Option<Blending>,
    ) -> Transformed {
        let (position, influences) = (
            attribute(Attribute::POSITION),
            self.influences(attribute, blending),
        );
        let blended: Mat4 = influences
            .iter()
            .map(|&(matrix, weight)| matrix * weight)
            .sum();
        let mut eye = blended * position;
        if blending.is_some_and(|it| it.bones == BoneSource::Weighting) {
            eye.w = (influences[0].0 * position).w;
        }

        let (given, rescale) = (
            attribute(Attribute::NORMAL),
            self.enabled(Enables::RESCALE_NORMAL),
        );
        let through = |matrix: Mat4| {
            Vec3::from(
                normal_matrix(&matrix.into(), rescale)
                    .0
                    .map(|row| row.dot(given)),
            )
        };
        let normal: Vec3 = match self.device.settings.normals {
            Normals::Exact => through(blended),
            Normals::Blended => influences
                .iter()
                .map(|&(matrix, weight)| through(matrix) * weight)
                .sum(),
        };
        let normal = if self.enabled(Enables::NORMALIZE) {
            normal.normalize_or_zero()
        } else {
            normal
        };

        let unlit = [Attribute::COLOR, Attribute::SECONDARY_COLOR].map(attribute);
        let clip = self.state.matrices.projection.top * eye;
        let mut vertex = Transformed {
            eye,
            clip,
            normal,
            colors: [unlit; 2],
        };
        if self.enabled(Enables::LIGHTING) {
            let [front, back] = self.with_color_material(*materials, unlit[0]);
            vertex.colors = [
                self.lit(&front, vertex.point(), normal),
                self.lit(&back, vertex.point(), -normal),
            ];
        }
        vertex.colors = vertex.colors.map(|side| side.map(saturate_color));
        vertex
    }

    /// The primary and the secondary colour (2.14.1).
    fn lit(&self, material: &Material, point: Vec3, normal: Vec3) -> [Vec4; 2] {
        let lighting = &self.state.lighting;
        let to_viewer = if lighting.local_viewer {
            -point.normalize_or_zero()
        } else {
            Vec3::Z
        };
        let (mut color, mut specular) = (
            material.emission + material.ambient * lighting.ambient,
            Vec4::ZERO,
        );
        for index in (0..MAX_LIGHTS).filter(|&index| self.state.enables.has_light(index)) {
            let light = uniforms::Light::from(&lighting.lights[index]);
            let offset = light.position.truncate() - point * light.position.w;
            let (to_light, distance) = (offset.normalize_or_zero(), offset.length());
            let falloff =
                Vec3::from(light.attenuation).dot(Vec3::new(1.0, distance, distance * distance));
            let mut strength = if light.position.w == 0.0 {
                1.0
            } else {
                falloff.max(1e-18).recip()
            };
            if lighting.lights[index].is_spot() {
                let cosine = -to_light.dot(light.spot_direction.into());
                strength *= if cosine >= light.spot_cos_cutoff {
                    cosine.max(0.0).powf(light.spot_exponent)
                } else {
                    0.0
                };
            }
            let facing = normal.dot(to_light).max(0.0);
            color += (material.ambient * light.ambient + material.diffuse * light.diffuse * facing)
                * strength;
            if facing > 0.0 {
                let shine = normal
                    .dot((to_light + to_viewer).normalize_or_zero())
                    .max(0.0)
                    .powf(material.shininess);
                specular += material.specular * light.specular * shine * strength;
            }
        }
        let [primary, secondary] = match lighting.color_control {
            ColorControl::Single => [color + specular, Vec4::ZERO],
            ColorControl::SeparateSpecular => [color, specular],
        };
        [primary.with_w(material.diffuse.w), secondary.with_w(1.0)]
    }

    /// A unit's coordinates after generation and the texture matrix (2.11.4).
    pub(super) fn tex_coord(
        &self,
        unit: usize,
        vertex: &Transformed,
        attribute: Attributes<'_>,
    ) -> Vec4 {
        let state = &self.state.texture_units[unit];
        let reflected = vertex.point().normalize_or_zero();
        let reflected = reflected - 2.0 * vertex.normal * vertex.normal.dot(reflected);
        let mut coord = attribute(Attribute::tex_coord(unit));
        for (i, mode) in state.generation().into_iter().enumerate() {
            coord[i] = match mode {
                None => continue,
                Some(TexGenMode::ObjectLinear) => {
                    state.object_planes[i].dot(attribute(Attribute::POSITION))
                }
                Some(TexGenMode::EyeLinear) => state.eye_planes[i].dot(vertex.eye),
                Some(TexGenMode::SphereMap) => {
                    (reflected + Vec3::Z).normalize_or_zero()[i] * 0.5 + 0.5
                }
                Some(TexGenMode::NormalMap) => vertex.normal[i],
                Some(TexGenMode::ReflectionMap) => reflected[i],
            };
        }
        self.state.matrices.texture[unit].top * coord
    }

    pub(super) fn feedback_vertex(
        &self,
        vertex: &Transformed,
        attribute: Attributes<'_>,
    ) -> Vertex {
        let (colors, tex_coord) = (
            vertex.colors.map(|[primary, _]| primary),
            self.tex_coord(0, vertex, attribute),
        );
        Vertex {
            eye: vertex.eye,
            clip: vertex.clip,
            colors,
            tex_coord,
            edge: true,
        }
    }

    /// Window x, y and z, and clip w (2.11.1).
    pub(super) fn window_position(&self, clip: Vec4) -> Vec4 {
        let (viewport, [near, far]) = (
            self.state.viewport.rectangle,
            self.state.viewport.depth_range,
        );
        let half = Vec3::new(viewport.size[0] as f32, viewport.size[1] as f32, far - near) / 2.0;
        let centre = Vec3::new(viewport.offset[0] as f32, viewport.offset[1] as f32, near) + half;
        let divisor = if clip.w == 0.0 { 1.0 } else { clip.w };
        (clip.truncate() / divisor * half + centre).extend(clip.w)
    }
}
