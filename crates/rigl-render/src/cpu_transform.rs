//! The fixed-function vertex stage on the CPU, for the commands that give transformed vertices back
//! to the program. It computes what `shaders/` does.

use glam::{Mat4, Vec3, Vec4};
use rigl_shader::{Attribute, BoneSource, TexGenMode};
use rigl_state::{
    current::to_indices,
    enables::Enables,
    lighting::{ColorControl, Material},
    limits::MAX_LIGHTS,
    number::saturate_color,
    settings::Normals,
    state::{SkinningMode, State},
};

use crate::stream::normal_matrix;

/// Gives the attributes of one vertex.
type AttributeValues<'a> = &'a dyn Fn(Attribute) -> Vec4;

pub struct TransformedVertex {
    pub eye: Vec4,
    pub clip: Vec4,
    normal: Vec3,
    /// The primary and the secondary colour, of the front and of the back.
    pub colors: [[Vec4; 2]; 2],
}

impl TransformedVertex {
    pub fn point(&self) -> Vec3 {
        self.eye.truncate() / if self.eye.w == 0.0 { 1.0 } else { self.eye.w }
    }
}

/// What clipping interpolates.
#[derive(Clone, Copy, Debug)]
pub struct VertexResults {
    pub eye: Vec4,
    pub clip: Vec4,
    /// Front, then back.
    pub colors: [Vec4; 2],
    pub tex_coord: Vec4,
    /// The edge that starts here is on the outline.
    pub edge: bool,
}

impl VertexResults {
    /// From the results of a user's shader, in the order of `VertexKey::probe`.
    pub fn from_probe(results: &[Vec4]) -> Self {
        let clip = results[0];
        let eye = results[1];
        let tex_coord = results[4];
        Self {
            eye,
            clip,
            colors: [results[2], results[3]],
            tex_coord,
            edge: true,
        }
    }
}

#[derive(Clone, Copy)]
pub struct CpuTransform<'a> {
    pub state: &'a State,
    pub skinning: Option<SkinningMode>,
}

impl CpuTransform<'_> {
    /// The matrix and the weight of each unit.
    fn influences(&self, attribute: AttributeValues<'_>) -> Vec<(Mat4, f32)> {
        let Some(SkinningMode { bones, units }) = self.skinning else {
            return vec![(self.state.matrices.main_modelview(), 1.0)];
        };
        let first = attribute(Attribute::VERTEX_WEIGHT).x;
        let weights = attribute(Attribute::WEIGHTS);
        let indices = to_indices(attribute(Attribute::MATRIX_INDICES));
        let influence = |unit: usize| {
            let (index, weight) = match bones {
                BoneSource::Palette => (indices[unit] as usize, weights[unit]),
                BoneSource::Modelviews => (unit, weights[unit]),
                BoneSource::Weighting => (unit, [first, 1.0 - first][unit]),
            };
            (self.state.bone(bones, index).top, weight)
        };
        (0..units.into()).map(influence).collect()
    }

    pub fn transform_vertex(
        &self,
        attribute: AttributeValues<'_>,
        materials: &[Material; 2],
    ) -> TransformedVertex {
        let position = attribute(Attribute::POSITION);
        let influences = self.influences(attribute);
        let blended: Mat4 = influences
            .iter()
            .map(|&(matrix, weight)| matrix * weight)
            .sum();
        let mut eye = blended * position;
        if self
            .skinning
            .is_some_and(|it| it.bones == BoneSource::Weighting)
        {
            eye.w = (influences[0].0 * position).w;
        }

        let given = attribute(Attribute::NORMAL);
        let rescale = self.state.enabled(Enables::RESCALE_NORMAL);
        let through = |matrix: Mat4| {
            Vec3::from(
                normal_matrix(&matrix.into(), rescale)
                    .0
                    .map(|row| row.dot(given)),
            )
        };
        let normal: Vec3 = match self.state.settings().normals {
            Normals::Exact => through(blended),
            Normals::Blended => influences
                .iter()
                .map(|&(matrix, weight)| through(matrix) * weight)
                .sum(),
        };
        let normal = if self.state.enabled(Enables::NORMALIZE) {
            normal.normalize_or_zero()
        } else {
            normal
        };

        let unlit = [Attribute::COLOR, Attribute::SECONDARY_COLOR].map(attribute);
        let clip = self.state.matrices.projection.top * eye;
        let mut vertex = TransformedVertex {
            eye,
            clip,
            normal,
            colors: [unlit; 2],
        };
        if self.state.enabled(Enables::LIGHTING) {
            let [front, back] = self.state.with_color_material(*materials, unlit[0]);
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
        let mut color = material.emission + material.ambient * lighting.ambient;
        let mut specular = Vec4::ZERO;
        for index in (0..MAX_LIGHTS).filter(|&index| self.state.enables.has_light(index)) {
            let light = lighting.lights[index].uniforms();
            let offset = light.position.truncate() - point * light.position.w;
            let to_light = offset.normalize_or_zero();
            let distance = offset.length();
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
    pub fn tex_coord(
        &self,
        unit: usize,
        vertex: &TransformedVertex,
        attribute: AttributeValues<'_>,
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

    pub fn results(
        &self,
        vertex: &TransformedVertex,
        attribute: AttributeValues<'_>,
    ) -> VertexResults {
        let colors = vertex.colors.map(|[primary, _]| primary);
        let tex_coord = self.tex_coord(0, vertex, attribute);
        VertexResults {
            eye: vertex.eye,
            clip: vertex.clip,
            colors,
            tex_coord,
            edge: true,
        }
    }
}
