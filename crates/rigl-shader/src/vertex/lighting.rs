//! The primary and secondary colour of each side, lit or not.

use super::VertexStage;
use crate::{Attribute, Lighting, MaterialProperty, Varying, builder::Value};

const SIDES: [&str; 2] = ["front", "back"];
const SECONDARY: [Varying; 2] = [Varying::SECONDARY_COLOR, Varying::BACK_SECONDARY_COLOR];

#[derive(Default)]
pub(super) struct Lit {
    /// Each enabled light's number and incidence, which both sides share.
    lights: Option<Vec<[Value; 2]>>,
    colors: [Option<[Value; 2]>; 2],
}

impl VertexStage<'_> {
    /// Side 0 is the front. The secondary colour is black unless it is an output.
    pub(super) fn colors(&mut self, side: usize) -> [Value; 2] {
        if let Some(colors) = self.lit.colors[side] {
            return colors;
        }
        let wants_secondary = self.key.outputs.contains(SECONDARY[side]);
        let (primary, secondary) = match self.key.lighting {
            _ if self.key.general => self.general_colors(side, wants_secondary),
            Some(lighting) => self.lit_colors(&lighting, side),
            None => (
                self.attribute(Attribute::COLOR),
                wants_secondary.then(|| self.attribute(Attribute::SECONDARY_COLOR)),
            ),
        };
        let primary = self.code.call("clamp_color", &[primary]);
        let secondary = match secondary {
            Some(color) => self.code.call("clamp_color", &[color]),
            None => self.code.constant([0.0, 0.0, 0.0, 1.0]),
        };
        let primary = self.code.name(primary, format!("{}_color", SIDES[side]));
        *self.lit.colors[side].insert([primary, secondary])
    }

    fn general_colors(&mut self, side: usize, wants_secondary: bool) -> (Value, Option<Value>) {
        let color = self.attribute(Attribute::COLOR);
        let arguments = [
            self.code.index(side),
            self.material(&Lighting::default(), side),
            color,
            if wants_secondary {
                self.attribute(Attribute::SECONDARY_COLOR)
            } else {
                color
            },
            self.eye_point(),
            self.eye_normal(),
        ];
        let colors = self.code.call("general_colors", &arguments);
        (
            self.code.component(colors, 0),
            wants_secondary.then(|| self.code.component(colors, 1)),
        )
    }

    fn lit_colors(&mut self, lighting: &Lighting, side: usize) -> (Value, Option<Value>) {
        let material = self.material(lighting, side);
        let mut color = self.code.call("unlit_color", &[material]);
        let mut highlights = None;
        let lights = self.lights(lighting);
        if !lights.is_empty() {
            let normal = self.eye_normal();
            let normal = if side == 0 {
                normal
            } else {
                self.code.call("reversed", &[normal])
            };
            let to_viewer = lighting
                .specular
                .then(|| self.direction_to_viewer(lighting));
            for [light, incidence] in lights {
                let term = self
                    .code
                    .call("ambient_and_diffuse", &[light, incidence, material, normal]);
                color = self.code.add(Some(color), term);
                if let Some(to_viewer) = to_viewer {
                    let term = self.code.call(
                        "highlight",
                        &[light, incidence, material, normal, to_viewer],
                    );
                    highlights = Some(self.code.add(highlights, term));
                }
            }
        }
        let color = self
            .code
            .add(highlights.take_if(|_| !lighting.separate_specular), color);
        let secondary = highlights.map(|color| self.code.call("secondary_color", &[color]));
        (
            self.code.call("primary_color", &[color, material]),
            secondary,
        )
    }

    fn direction_to_viewer(&mut self, lighting: &Lighting) -> Value {
        if !lighting.local_viewer {
            return self.code.call("infinite_viewer", &[]);
        }
        let point = self.eye_point();
        self.code.call("local_viewer", &[point])
    }

    fn material(&mut self, lighting: &Lighting, side: usize) -> Value {
        let row = self.material_row();
        let mut material = self
            .code
            .call(["front_material", "back_material"][side], &[row]);
        if let Some(property) = lighting.color_material[side] {
            let function = match property {
                MaterialProperty::Emission => "with_emission",
                MaterialProperty::Ambient => "with_ambient",
                MaterialProperty::Diffuse => "with_diffuse",
                MaterialProperty::Specular => "with_specular",
                MaterialProperty::AmbientAndDiffuse => "with_ambient_and_diffuse",
            };
            let color = self.attribute(Attribute::COLOR);
            material = self.code.call(function, &[material, color]);
        }
        self.code.name(material, SIDES[side])
    }

    fn lights(&mut self, lighting: &Lighting) -> Vec<[Value; 2]> {
        if let Some(lights) = &self.lit.lights {
            return lights.clone();
        }
        let mut lights = Vec::new();
        for (number, light) in lighting.lights.iter().enumerate() {
            let Some(light) = light else { continue };
            let index = self.code.index(number);
            let mut incidence = if light.positional {
                let point = self.eye_point();
                self.code.call("positional_light", &[index, point])
            } else {
                self.code.call("directional_light", &[index])
            };
            if light.spot {
                incidence = self.code.call("spot_light", &[index, incidence]);
            }
            lights.push([
                index,
                self.code
                    .name(incidence, format!("light{number}_incidence")),
            ]);
        }
        self.lit.lights.insert(lights).clone()
    }
}
