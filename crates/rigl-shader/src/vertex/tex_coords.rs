//! Texture coordinates: given or generated, then through the texture matrix.

use super::VertexStage;
use crate::{
    Attribute, TexGenMode,
    builder::{VEC4, Value},
};

impl VertexStage<'_> {
    pub(super) fn tex_coord(&mut self, unit: usize) -> Value {
        let (state, index) = (self.key.tex_coords[unit], self.code.index(unit));
        if self.key.general {
            let given =
                [Attribute::tex_coord(unit), Attribute::POSITION].map(|it| self.attribute(it));
            let eye = [self.eye_position(), self.eye_point(), self.eye_normal()];
            return self
                .code
                .call("general_tex_coord", &[&[index][..], &given, &eye].concat());
        }
        let mut sources: Vec<Value> = Vec::new();
        for (i, mode) in state.generate.iter().enumerate() {
            let earlier = state.generate[..i].iter().position(|other| other == mode);
            sources.push(match (earlier, mode) {
                (Some(earlier), _) => sources[earlier],
                (None, Some(mode)) => self.generate(*mode, index),
                (None, None) => self.attribute(Attribute::tex_coord(unit)),
            });
        }
        let coord = if sources.iter().all(|&source| source == sources[0]) {
            sources[0]
        } else {
            let components = (0..4).map(|i| self.code.component(sources[i], i)).collect();
            self.code.compose(VEC4, components)
        };
        if state.transform {
            self.code.call("apply_texture_matrix", &[index, coord])
        } else {
            coord
        }
    }

    fn generate(&mut self, mode: TexGenMode, unit: Value) -> Value {
        let (function, arguments) = match mode {
            TexGenMode::ObjectLinear => (
                "object_linear",
                vec![unit, self.attribute(Attribute::POSITION)],
            ),
            TexGenMode::EyeLinear => ("eye_linear", vec![unit, self.eye_position()]),
            TexGenMode::SphereMap => ("sphere_map", vec![self.eye_point(), self.eye_normal()]),
            TexGenMode::ReflectionMap => {
                ("reflection_map", vec![self.eye_point(), self.eye_normal()])
            }
            TexGenMode::NormalMap => ("normal_map", vec![self.eye_normal()]),
        };
        self.code.call(function, &arguments)
    }
}
