//! The vertex stage when a user's shader replaces fixed function (2.15.4).

use naga::{Expression, Scalar};
use rigl_lang::{Input, Output};

use super::VertexStage;
use crate::{Attribute, Slot, UserShader, Varying, builder::Value};

impl VertexStage<'_> {
    pub(super) fn run_user_shader(&mut self, shader: &UserShader) {
        let values = shader.inputs().map(|input| self.user_input(input)).collect();
        self.user = Some(shader.call(&mut self.code, values));
    }

    fn user_input(&mut self, input: Input) -> Value {
        let attribute = match input {
            Input::FixedPosition => return self.clip_position(),
            Input::MatrixIndices => {
                let expr = self.attribute(Attribute::MATRIX_INDICES);
                return self.code.expression(Expression::As { expr, target: Scalar::F32 });
            }
            Input::Weights => Attribute::WEIGHTS,
            Input::Normal => Attribute::NORMAL,
            Input::Color => Attribute::COLOR,
            Input::SecondaryColor => Attribute::SECONDARY_COLOR,
            Input::FogCoord => Attribute::FOG_COORD,
            Input::TexCoord(unit) => Attribute::tex_coord(unit.into()),
            Input::Generic(index @ 1..) => Attribute::generic(index.into()),
            // Generic attribute 0 is the position (2.7).
            _ => Attribute::POSITION,
        };
        self.attribute(attribute)
    }

    /// What the user's shader gives for an output, or `None` if there is no such shader.
    pub(super) fn user_output(&mut self, output: Output) -> Option<Value> {
        let written = self.user.as_ref()?.get(output);
        Some(written.unwrap_or_else(|| self.code.constant([0.0, 0.0, 0.0, 1.0])))
    }

    /// Without `gl_ClipVertex` it is the position, and the front end gives planes in clip space.
    pub(super) fn user_clip_vertex(&mut self) -> Option<Value> {
        self.user.as_ref()?.get(Output::ClipVertex).or_else(|| self.user_output(Output::Position))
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
