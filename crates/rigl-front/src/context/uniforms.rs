//! The `glUniform` and `glProgramUniform` commands (2.15.3).

use rigl_lang::glsl::Shape;
use rigl_state::{
    api::Api,
    decode::size,
    error::{GlError, GlResult, require},
    memory::Input,
    program::{UniformComponent, UniformData, Upload},
};

use super::Context;
use crate::command::Command;

impl Context {
    /// `program` is `None` for `glUniform`.
    pub(crate) fn uniform(
        &mut self,
        program: Option<u32>,
        location: i32,
        data: &UniformData,
    ) -> GlResult {
        let (upload, words) = data.parts();
        self.state
            .set_uniform(&self.memory, program, location, upload, words)
    }

    /// A command that takes a pointer. Unless a list needs a copy, the data is read in place.
    pub(crate) fn uniform_array<T: UniformComponent>(
        &mut self,
        program: Option<u32>,
        location: i32,
        count: i32,
        [columns, rows]: [u8; 2],
        transpose: u8,
        values: Input<'_, T>,
    ) -> GlResult {
        require(
            transpose == 0 || self.state.api == Api::Gl,
            GlError::value("ES cannot transpose a matrix"),
        )?;
        let shape = Shape {
            scalar: T::TYPE,
            columns,
            rows,
        };
        let upload = size(count).map(|count| Upload {
            shape,
            count,
            transpose: transpose != 0,
        });
        if !self.lists.is_compiling() {
            return self
                .state
                .set_uniform(&self.memory, program, location, upload?, values);
        }
        let data = upload.and_then(|upload| UniformData::copied(&self.memory, upload, values));
        self.compile(data.map(|data| Command::Uniform { location, data }), false)
    }
}
