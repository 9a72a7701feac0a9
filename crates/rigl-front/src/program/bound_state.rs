//! The values of the GL state that shaders read (GLSL 1.20, 7.5; ARB_vertex_program, 2.14.3.2).

use glam::{Mat4, Vec3, Vec4};
use rigl_lang::state::{
    ColorTerm, LightProperty, MaterialProperty, Matrix, MatrixView, State, StateBinding,
};

use super::assembly::Parameters;
use crate::{
    Context,
    state::{
        lighting::{Light, Material},
        palette::PaletteIndex,
    },
};

struct Reader<'a> {
    cx: &'a Context,
    /// An assembly program's environment and local parameters.
    parameters: [&'a Parameters; 2],
    /// The rows of the last matrix, since they are mostly read one after another.
    rows: Option<(MatrixView, Mat4)>,
}

impl Context {
    /// Writes each binding's state into a uniform block.
    pub(super) fn write_bound_state(
        &self,
        bindings: &[StateBinding],
        parameters: [&Parameters; 2],
        words: &mut [u32],
    ) {
        let mut reader = Reader {
            cx: self,
            parameters,
            rows: None,
        };
        for StateBinding {
            state,
            components,
            offset,
        } in bindings
        {
            let vector = reader.vector(*state).to_array().map(f32::to_bits);
            words[*offset..][..components.len()].copy_from_slice(&vector[components.clone()]);
        }
    }
}

/// The inverse, or the identity where GL leaves it undefined.
pub(crate) fn inverse(matrix: Mat4) -> Mat4 {
    Some(matrix.as_dmat4().inverse().as_mat4())
        .filter(Mat4::is_finite)
        .unwrap_or_default()
}

fn in_x(value: f32) -> Vec4 {
    Vec4::new(value, 0.0, 0.0, 1.0)
}

fn light_vector(light: &Light, property: LightProperty) -> Vec4 {
    match property {
        LightProperty::Color(ColorTerm::Ambient) => light.ambient,
        LightProperty::Color(ColorTerm::Diffuse) => light.diffuse,
        LightProperty::Color(ColorTerm::Specular) => light.specular,
        LightProperty::Position => light.position,
        LightProperty::HalfVector => (light.position.truncate().normalize_or_zero() + Vec3::Z)
            .normalize_or_zero()
            .extend(1.0),
        LightProperty::SpotDirection => light
            .spot_direction
            .extend(light.spot_cutoff.to_radians().cos()),
        LightProperty::SpotCutoff => in_x(light.spot_cutoff),
        LightProperty::Attenuation => light.attenuation.extend(light.spot_exponent),
    }
}

fn material_vector(material: &Material, property: MaterialProperty) -> Vec4 {
    match property {
        MaterialProperty::Color(ColorTerm::Ambient) => material.ambient,
        MaterialProperty::Color(ColorTerm::Diffuse) => material.diffuse,
        MaterialProperty::Color(ColorTerm::Specular) => material.specular,
        MaterialProperty::Emission => material.emission,
        MaterialProperty::Shininess => in_x(material.shininess),
    }
}

impl Reader<'_> {
    fn vector(&mut self, wanted: State) -> Vec4 {
        let (cx, state) = (self.cx, &self.cx.state);
        let light = |index: u8| &state.lighting.lights[usize::from(index)];
        let unit = |index: u8| &state.texture_units[usize::from(index)];
        let material = |face| cx.effective_materials()[face as usize];
        match wanted {
            State::Environment(index) => self.parameters[0].get(index.into()),
            State::Local(index) => self.parameters[1].get(index.into()),
            State::Literal(bits) => bits.map(f32::from_bits).into(),
            State::MatrixRow(view, row) => self.matrix_row(view, row),
            State::NormalMatrixColumn(column) => self.normal_matrix_column(column),
            State::NormalScale => in_x(self.normal_matrix_column(2).truncate().length_recip()),
            State::Material(face, property) => material_vector(&material(face), property),
            State::Light(index, property) => light_vector(light(index), property),
            State::LightProduct(index, face, term) => {
                let reflected = material_vector(&material(face), MaterialProperty::Color(term));
                (light_vector(light(index), LightProperty::Color(term)) * reflected)
                    .with_w(reflected.w)
            }
            State::LightModelAmbient => state.lighting.ambient,
            State::SceneColor(face) => {
                let Material {
                    emission,
                    ambient,
                    diffuse,
                    ..
                } = material(face);
                (emission + ambient * state.lighting.ambient).with_w(diffuse.w)
            }
            State::EyePlane(index, axis) => unit(index).eye_planes[usize::from(axis)],
            State::ObjectPlane(index, axis) => unit(index).object_planes[usize::from(axis)],
            State::TextureEnvColor(index) => unit(index).color,
            State::FogColor => state.fog.color,
            State::FogParameters => Vec4::new(
                state.fog.density,
                state.fog.start,
                state.fog.end,
                state.fog.scale(),
            ),
            State::ClipPlane(index) => state.transform.clip_planes[usize::from(index)],
            State::PointSize => {
                let (point, [least, most]) = (&state.point, state.point.size_range);
                Vec4::new(point.size, least, most, point.fade_threshold)
            }
            State::PointAttenuation => state.point.attenuation.extend(1.0),
            State::DepthRange => {
                let [near, far] = state.viewport.depth_range;
                Vec4::new(near, far, far - near, 1.0)
            }
        }
    }

    fn normal_matrix_column(&mut self, column: u8) -> Vec4 {
        self.matrix_row(
            MatrixView {
                matrix: Matrix::Modelview(0),
                inverse: true,
                transpose: false,
            },
            column,
        )
    }

    fn matrix_row(&mut self, view: MatrixView, row: u8) -> Vec4 {
        self.rows.take_if(|rows| rows.0 != view);
        let (_, rows) = self.rows.get_or_insert_with(|| {
            let matrices = &self.cx.state.matrices;
            let matrix = match view.matrix {
                Matrix::Modelview(unit) => matrices.modelview[usize::from(unit)].top,
                Matrix::Projection => matrices.projection.top,
                Matrix::ModelviewProjection => matrices.projection.top * matrices.modelview[0].top,
                Matrix::Texture(unit) => matrices.texture[usize::from(unit)].top,
                Matrix::Palette(index) => matrices.palette.stack(PaletteIndex(index)).top,
                Matrix::Program(index) => matrices.program[usize::from(index)].top,
            };
            let matrix = if view.inverse {
                inverse(matrix)
            } else {
                matrix
            };
            (
                view,
                if view.transpose {
                    matrix
                } else {
                    matrix.transpose()
                },
            )
        });
        rows.col(row.into())
    }
}
