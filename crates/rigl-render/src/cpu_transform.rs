//! The fixed-function vertex stage on the CPU, for the commands that give transformed vertices back
//! to the program. It computes what `shaders/` does.

use std::cell::OnceCell;

use arrayvec::ArrayVec;
use glam::{Mat3A, Mat4, Vec3, Vec3A, Vec4};
use rigl_shader::{Attribute, BoneSource, MAX_VERTEX_UNITS, TexGenMode, uniforms};
use rigl_state::{
    current::to_indices,
    enables::Enables,
    lighting::{ColorControl, Material},
    limits::MAX_LIGHTS,
    settings::Normals,
    state::{SkinningMode, State},
};

use crate::stream::normal_matrix;

/// Gives the attributes of one vertex.
type AttributeValues<'a> = &'a dyn Fn(Attribute) -> Vec4;

/// A vertex in eye space.
#[derive(Clone, Copy)]
pub struct TransformedVertex {
    pub eye: Vec4,
    normal: Vec3A,
}

impl TransformedVertex {
    #[inline]
    pub fn point(&self) -> Vec3A {
        Vec3A::from_vec4(self.eye) / if self.eye.w == 0.0 { 1.0 } else { self.eye.w }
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
    /// What a vertex has until its stage writes something else.
    pub const UNWRITTEN: Self = Self {
        eye: Vec4::W,
        clip: Vec4::W,
        colors: [Vec4::W; 2],
        tex_coord: Vec4::W,
        edge: true,
    };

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

/// The vertices of a draw in feedback or selection.
#[derive(Default)]
pub struct TransformedDraw {
    pub vertices: Vec<VertexResults>,
    /// The vertices that the draw uses, in order. It is empty if that is each in turn.
    pub indices: Vec<u32>,
}

/// An enabled light, with what is the same for all vertices.
struct Light {
    values: uniforms::Light,
    is_spot: bool,
    /// Of a directional light, if the viewer is not local.
    half_vector: Option<Vec3A>,
}

/// The stage for one draw. It derives each thing when a vertex first needs it.
pub struct CpuTransform<'a> {
    state: &'a State,
    skinning: Option<SkinningMode>,
    modelview: Mat4,
    normal_matrix: OnceCell<Mat3A>,
    lights: OnceCell<ArrayVec<Light, MAX_LIGHTS>>,
}

type Influences = ArrayVec<(Mat4, f32), MAX_VERTEX_UNITS>;

/// Inlined, its square root would be computed even for vertices that do not need it.
#[inline(never)]
fn normalized(vector: Vec3A) -> Vec3A {
    vector.normalize_or_zero()
}

fn blend(influences: &Influences) -> Mat4 {
    influences
        .iter()
        .map(|&(matrix, weight)| matrix * weight)
        .sum()
}

impl<'a> CpuTransform<'a> {
    #[inline]
    pub fn new(state: &'a State, skinning: Option<SkinningMode>) -> Self {
        Self {
            state,
            skinning,
            modelview: state.matrices.main_modelview(),
            normal_matrix: OnceCell::new(),
            lights: OnceCell::new(),
        }
    }

    /// The matrix and the weight of each unit.
    fn influences(
        &self,
        SkinningMode { bones, units }: SkinningMode,
        attribute: AttributeValues<'_>,
    ) -> Influences {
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

    /// Only skinning needs the other attributes.
    #[inline]
    pub fn eye_position(&self, position: Vec4, attribute: AttributeValues<'_>) -> Vec4 {
        match self.skinning {
            None => self.modelview * position,
            Some(skinning) => self.skinned_position(skinning, position, attribute),
        }
    }

    #[inline(never)]
    fn skinned_position(
        &self,
        skinning: SkinningMode,
        position: Vec4,
        attribute: AttributeValues<'_>,
    ) -> Vec4 {
        let influences = self.influences(skinning, attribute);
        let eye = blend(&influences) * position;
        match skinning.bones {
            BoneSource::Weighting => eye.with_w((influences[0].0 * position).w),
            BoneSource::Palette | BoneSource::Modelviews => eye,
        }
    }

    #[inline]
    pub fn clip_position(&self, eye: Vec4) -> Vec4 {
        self.state.matrices.projection.top * eye
    }

    fn normal_matrix_of(&self, matrix: Mat4) -> Mat3A {
        let rows = normal_matrix(&matrix.into(), self.state.enabled(Enables::RESCALE_NORMAL));
        let [x, y, z] = rows.0.map(Vec3A::from_vec4);
        Mat3A::from_cols(x, y, z).transpose()
    }

    #[inline(never)]
    fn skinned_normal_matrix(
        &self,
        skinning: SkinningMode,
        attribute: AttributeValues<'_>,
    ) -> Mat3A {
        let influences = self.influences(skinning, attribute);
        match self.state.settings().normals {
            Normals::Exact => self.normal_matrix_of(blend(&influences)),
            Normals::Blended => influences
                .iter()
                .map(|&(matrix, weight)| self.normal_matrix_of(matrix) * weight)
                .sum(),
        }
    }

    /// Adds the normal to a position in eye space.
    #[inline]
    pub fn vertex(
        &self,
        eye: Vec4,
        normal: Vec4,
        attribute: AttributeValues<'_>,
    ) -> TransformedVertex {
        let matrix = match self.skinning {
            None => *self
                .normal_matrix
                .get_or_init(|| self.normal_matrix_of(self.modelview)),
            Some(skinning) => self.skinned_normal_matrix(skinning, attribute),
        };
        let mut normal = matrix * Vec3A::from_vec4(normal);
        if self.state.enabled(Enables::NORMALIZE) {
            normal = normalized(normal);
        }
        TransformedVertex { eye, normal }
    }

    fn enabled_lights(&self) -> ArrayVec<Light, MAX_LIGHTS> {
        let lighting = &self.state.lighting;
        let enabled = (0..MAX_LIGHTS).filter(|&index| self.state.enables.has_light(index));
        let light = |index: usize| {
            let values = lighting.lights[index].uniforms();
            let is_constant = values.position.w == 0.0 && !lighting.local_viewer;
            let half_vector = (Vec3A::from_vec4(values.position) + Vec3A::Z).normalize_or_zero();
            Light {
                values,
                is_spot: lighting.lights[index].is_spot(),
                half_vector: is_constant.then_some(half_vector),
            }
        };
        enabled.map(light).collect()
    }

    /// Whether vertices that are given the same normal and colours get the same colours.
    pub fn colors_ignore_position(&self) -> bool {
        let lights = self.lights.get_or_init(|| self.enabled_lights());
        self.skinning.is_none() && lights.iter().all(|light| light.half_vector.is_some())
    }

    /// The primary and the secondary colour of the front or the back, for a vertex that was given
    /// these.
    #[inline]
    pub fn colors(
        &self,
        side: usize,
        vertex: TransformedVertex,
        given: [Vec4; 2],
        materials: &[Material; 2],
    ) -> [Vec4; 2] {
        let normal = if side == 0 {
            vertex.normal
        } else {
            -vertex.normal
        };
        let vertex = TransformedVertex { normal, ..vertex };
        let [primary, secondary] = if !self.state.enabled(Enables::LIGHTING) {
            given
        } else if self.state.enabled(Enables::COLOR_MATERIAL) {
            self.lit(
                &self.state.lighting.with_color(*materials, given[0])[side],
                vertex,
            )
        } else {
            self.lit(&materials[side], vertex)
        };
        [primary, secondary].map(|color| self.state.vertex_color(color))
    }

    /// The primary and the secondary colour (2.14.1).
    #[inline(always)]
    fn lit(&self, material: &Material, vertex: TransformedVertex) -> [Vec4; 2] {
        let lighting = &self.state.lighting;
        let mut color = material.emission + material.ambient * lighting.ambient;
        let mut specular = Vec4::ZERO;
        for light in self.lights.get_or_init(|| self.enabled_lights()) {
            let (to_light, strength) = light.reach(&vertex);
            let values = &light.values;
            let facing = vertex.normal.dot(to_light).max(0.0);
            color += (material.ambient * values.ambient
                + material.diffuse * values.diffuse * facing)
                * strength;
            let highlight = material.specular * values.specular;
            if Vec3A::from_vec4(highlight) != Vec3A::ZERO && facing > 0.0 {
                let half_vector = light.half_vector.unwrap_or_else(|| {
                    let to_viewer = match lighting.local_viewer {
                        true => -vertex.point().normalize_or_zero(),
                        false => Vec3A::Z,
                    };
                    (to_light + to_viewer).normalize_or_zero()
                });
                let shine = vertex
                    .normal
                    .dot(half_vector)
                    .max(0.0)
                    .powf(material.shininess);
                specular += highlight * shine * strength;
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
                    (reflected + Vec3A::Z).normalize_or_zero()[i] * 0.5 + 0.5
                }
                Some(TexGenMode::NormalMap) => vertex.normal[i],
                Some(TexGenMode::ReflectionMap) => reflected[i],
            };
        }
        self.state.matrices.texture[unit].top * coord
    }
}

impl Light {
    /// The direction from a vertex to the light, and the share of the light that arrives.
    #[inline(always)]
    fn reach(&self, vertex: &TransformedVertex) -> (Vec3A, f32) {
        let light = &self.values;
        let mut to_light = Vec3A::from_vec4(light.position);
        let mut strength = 1.0;
        if light.position.w != 0.0 {
            let offset = to_light - vertex.point();
            let distance = offset.length();
            let falloff =
                Vec3::from(light.attenuation).dot(Vec3::new(1.0, distance, distance * distance));
            to_light = offset.normalize_or_zero();
            strength = falloff.max(1e-18).recip();
        }
        if self.is_spot {
            let cosine = -to_light.dot(light.spot_direction.into());
            strength *= if cosine >= light.spot_cos_cutoff {
                cosine.max(0.0).powf(light.spot_exponent)
            } else {
                0.0
            };
        }
        (to_light, strength)
    }
}
