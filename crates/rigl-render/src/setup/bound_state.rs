//! The values of the GL state that shaders read (GLSL 1.20, 7.5; ARB_vertex_program, 2.14.3.2).

use glam::{Mat4, Vec3, Vec4};
use rigl_lang::state::{
    ColorTerm, LightProperty, MaterialProperty, Matrix, MatrixView, State as Binding, StateBinding,
};
use rigl_state::{
    lighting::{Light, Material},
    matrices::{PaletteIndex, inverse},
    program::ProgramParameters,
    state::State,
};
/// Writes each binding's state into a uniform block.
pub fn write_bound_state(
    state: &State,
    bindings: &[StateBinding],
    parameters: [&ProgramParameters; 2],
    words: &mut [u32],
) {
    let mut reader = StateReader {
        state,
        parameters,
        rows: None,
    };
    for StateBinding {
        state: wanted,
        components,
        offset,
    } in bindings
    {
        let vector = reader.vector(*wanted).to_array().map(f32::to_bits);
        words[*offset..][..components.len()].copy_from_slice(&vector[components.clone()]);
    }
}

struct StateReader<'a> {
    state: &'a State,
    /// An assembly program's environment and local parameters.
    parameters: [&'a ProgramParameters; 2],
    /// The rows of the last matrix, since they are mostly read one after another.
    rows: Option<(MatrixView, Mat4)>,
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

impl StateReader<'_> {
    fn vector(&mut self, wanted: Binding) -> Vec4 {
        let state = self.state;
        let light = |index: u8| &state.lighting.lights[usize::from(index)];
        let unit = |index: u8| &state.texture_units[usize::from(index)];
        let material = |face| state.effective_materials()[face as usize];
        match wanted {
            Binding::Environment(index) => self.parameters[0].get(index.into()),
            Binding::Local(index) => self.parameters[1].get(index.into()),
            Binding::Literal(bits) => bits.map(f32::from_bits).into(),
            Binding::MatrixRow(view, row) => self.matrix_row(view, row),
            Binding::NormalMatrixColumn(column) => self.normal_matrix_column(column),
            Binding::NormalScale => in_x(self.normal_matrix_column(2).truncate().length_recip()),
            Binding::Material(face, property) => material_vector(&material(face), property),
            Binding::Light(index, property) => light_vector(light(index), property),
            Binding::LightProduct(index, face, term) => {
                let reflected = material_vector(&material(face), MaterialProperty::Color(term));
                (light_vector(light(index), LightProperty::Color(term)) * reflected)
                    .with_w(reflected.w)
            }
            Binding::LightModelAmbient => state.lighting.ambient,
            Binding::SceneColor(face) => {
                let Material {
                    emission,
                    ambient,
                    diffuse,
                    ..
                } = material(face);
                (emission + ambient * state.lighting.ambient).with_w(diffuse.w)
            }
            Binding::EyePlane(index, axis) => unit(index).eye_planes[usize::from(axis)],
            Binding::ObjectPlane(index, axis) => unit(index).object_planes[usize::from(axis)],
            Binding::TextureEnvColor(index) => state.fragment_color(unit(index).color),
            Binding::FogColor => state.fragment_color(state.fog.color),
            Binding::FogParameters => Vec4::new(
                state.fog.density,
                state.fog.start,
                state.fog.end,
                state.fog.scale(),
            ),
            Binding::ClipPlane(index) => state.transform.clip_planes[usize::from(index)],
            Binding::PointSize => {
                let point = &state.point;
                let [least, most] = state.point.size_range;
                Vec4::new(point.size, least, most, point.fade_threshold)
            }
            Binding::PointAttenuation => state.point.attenuation.extend(1.0),
            Binding::DepthRange => {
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
            let matrices = &self.state.matrices;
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
