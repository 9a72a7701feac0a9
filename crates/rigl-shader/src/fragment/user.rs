//! The fragment stage when a user's shader replaces texturing, colour sum and fog (3.11).

use naga::{Binding, BuiltIn, Expression, Interpolation, Sampling, Scalar};
use rigl_hal::MAX_COLOR_TARGETS;
use rigl_lang::{Input, Output};

use super::FragmentStage;
use crate::{
    PixelSource, Slot, UserShader, Varying,
    builder::{BOOL, FLOAT, VEC4, Value, location},
    destination_slot,
};

impl FragmentStage<'_> {
    /// The colour for each target. The first is the one that the alpha test sees.
    pub(super) fn run_user_shader(
        &mut self,
        shader: &UserShader,
        pixel_color: Option<Value>,
    ) -> [Value; MAX_COLOR_TARGETS] {
        let values = shader
            .inputs()
            .map(|input| self.user_input(shader, input, pixel_color))
            .collect();
        let results = shader.call(&mut self.code, values);
        if let Some(depth) = results
            .get(Output::FragDepth)
            .filter(|_| !self.writes_pixel_depth())
        {
            let depth = self.code.component(depth, 0);
            self.code
                .output("depth", FLOAT, Binding::BuiltIn(BuiltIn::FragDepth), depth);
        }
        let first = results
            .get(Output::FragColor)
            .or(results.get(Output::FragData(0)));
        let first = first.unwrap_or_else(|| self.code.constant([0.0; 4]));
        std::array::from_fn(|target| {
            let color = results.get(Output::FragData(target as u8)).unwrap_or(first);
            let Some(mode) = self.key.fog else {
                return self.clamp_if_asked(color);
            };
            let clamped = self.code.call("clamp_color", &[color]);
            self.apply_fog(mode, clamped)
        })
    }

    pub(super) fn writes_pixel_depth(&self) -> bool {
        self.key.pixels == Some(PixelSource::Depth)
    }

    fn user_input(
        &mut self,
        shader: &UserShader,
        input: Input,
        pixel_color: Option<Value>,
    ) -> Value {
        match input {
            Input::Color => {
                pixel_color.unwrap_or_else(|| self.color(Varying::COLOR, Varying::BACK_COLOR))
            }
            Input::SecondaryColor => {
                self.color(Varying::SECONDARY_COLOR, Varying::BACK_SECONDARY_COLOR)
            }
            Input::FogCoord => {
                let coord = self.varying(Varying::FOG_COORD);
                let [zero, one] = [0.0, 1.0].map(|value| self.code.float(value));
                let distance = self.code.component(coord, 0);
                self.code.compose(VEC4, vec![distance, zero, zero, one])
            }
            Input::TexCoord(unit) => self.tex_coord(unit.into()),
            Input::Varying(slot) if shader.stage.interface.centroid_slots >> slot & 1 != 0 => {
                self.centroid_varying(Varying::user(slot.into()))
            }
            Input::Varying(slot) => self.varying(Varying::user(slot.into())),
            Input::FrontFacing => {
                let expr = self.code.built_in("is_front", BOOL, BuiltIn::FrontFacing);
                let flag = self.code.expression(Expression::As {
                    expr,
                    target: Scalar::F32,
                });
                self.code.compose(VEC4, vec![flag; 4])
            }
            Input::LastFragData(target) => {
                let texel = self.texel();
                self.load_pixel(destination_slot(target.into()), texel)
            }
            Input::PointCoord => {
                let point_coord = self.point_coord();
                self.code.call("sprite_coord", &[point_coord])
            }
            _ => self.window_coord(),
        }
    }

    fn centroid_varying(&mut self, varying: Varying) -> Value {
        self.varyings.insert(varying);
        let mut binding = location(varying.index(), Some(Interpolation::Perspective));
        if let Binding::Location { sampling, .. } = &mut binding {
            *sampling = Some(Sampling::Centroid);
        }
        self.code
            .input(&format!("in_{}", varying.name()), VEC4, binding)
    }
}
