//! The vertex stage when a user's shader replaces fixed function (2.15.4).

use naga::{Binding, BuiltIn, Expression, Scalar};
use rigl_lang::{Input, Output};

use super::VertexStage;
use crate::{
    Attribute, MAX_TEXTURE_UNITS, Slot, UserShader, Varying,
    builder::{FLOAT, Value},
};

impl VertexStage<'_> {
    pub(super) fn run_user_shader(&mut self, shader: &UserShader) {
        let values = shader
            .inputs()
            .map(|input| self.user_input(input))
            .collect();
        self.user = Some(shader.call(&mut self.code, values));
    }

    /// See [`VertexKey::probe`](crate::VertexKey::probe).
    pub(super) fn write_probe(&mut self) {
        use Varying as V;
        let first = [
            V::COLOR,
            V::BACK_COLOR,
            V::tex_coord(0),
            V::SECONDARY_COLOR,
            V::FOG_COORD,
        ];
        let mut results = vec![self.user_output(Output::Position), self.user_clip_vertex()];
        results.extend(
            first
                .into_iter()
                .chain((1..MAX_TEXTURE_UNITS).map(V::tex_coord))
                .map(|it| self.user_varying(it)),
        );

        let (pixel, mut picked) = (
            self.attribute(Attribute::PIXEL_COORD),
            self.code.constant([0.0; 4]),
        );
        for (number, result) in results.into_iter().flatten().enumerate() {
            let number = self.code.index(number);
            picked = self
                .code
                .call("probe_pick", &[picked, result, number, pixel]);
        }
        let (position, size) = (
            self.code.call("probe_position", &[pixel]),
            self.code.float(1.0),
        );
        self.write_position(position);
        self.code.output(
            "point_size",
            FLOAT,
            Binding::BuiltIn(BuiltIn::PointSize),
            size,
        );
        self.write_varying(V::COLOR, picked);
    }

    fn user_input(&mut self, input: Input) -> Value {
        let attribute = Attribute::of_input(input);
        match input {
            Input::FixedPosition => self.clip_position(),
            Input::MatrixIndices => {
                let expr = self.attribute(attribute);
                self.code.expression(Expression::As {
                    expr,
                    target: Scalar::F32,
                })
            }
            _ => self.attribute(attribute),
        }
    }

    /// What the user's shader gives for an output, or `None` if there is no such shader.
    pub(super) fn user_output(&mut self, output: Output) -> Option<Value> {
        let written = self.user.as_ref()?.get(output);
        Some(written.unwrap_or_else(|| self.code.constant([0.0, 0.0, 0.0, 1.0])))
    }

    /// Without `gl_ClipVertex` it is the position, and the front end gives planes in clip space.
    pub(super) fn user_clip_vertex(&mut self) -> Option<Value> {
        self.user
            .as_ref()?
            .get(Output::ClipVertex)
            .or_else(|| self.user_output(Output::Position))
    }

    /// `None` also for the varyings that rigl adds for itself.
    pub(super) fn user_varying(&mut self, varying: Varying) -> Option<Value> {
        let after = |first: Varying| varying.index().checked_sub(first.index()).map(|n| n as u8);
        let color = match varying {
            Varying::COLOR => Output::FrontColor,
            Varying::BACK_COLOR => Output::BackColor,
            Varying::SECONDARY_COLOR => Output::FrontSecondaryColor,
            Varying::BACK_SECONDARY_COLOR => Output::BackSecondaryColor,
            Varying::FOG_COORD => return self.user_output(Output::FogCoord),
            _ => {
                let own = after(Varying::user(0)).map(Output::Varying);
                return self
                    .user_output(own.or(after(Varying::tex_coord(0)).map(Output::TexCoord))?);
            }
        };
        let color = self.user_output(color)?;
        Some(self.code.call("clamp_color", &[color]))
    }
}
