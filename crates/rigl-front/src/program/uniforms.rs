//! The `glUniform` and `glProgramUniform` commands (2.15.3).

use std::sync::Arc;

use bytemuck::Pod;
use rigl_lang::{
    glsl::{ScalarType, Shape},
    limits::UNIFORM_COMPONENTS,
};

use super::linked::{Linked, Upload};
use crate::{
    Api, Context, Input,
    decode::size,
    entry::Command,
    error::{GlError, GlResult, require},
};

pub(crate) trait Component: Pod {
    const TYPE: ScalarType;
}

impl Component for f32 {
    const TYPE: ScalarType = ScalarType::Float;
}

impl Component for i32 {
    const TYPE: ScalarType = ScalarType::Int;
}

/// The arguments of a command, as a display list keeps them.
#[derive(Clone, Debug)]
pub(crate) enum UniformData {
    Vector(Shape, [u32; 4]),
    Array(Arc<(Upload, Vec<u32>)>),
}

impl<T: Component, const N: usize> From<[T; N]> for UniformData {
    fn from(values: [T; N]) -> Self {
        let words =
            std::array::from_fn(|index| values.get(index).map_or(0, |&it| bytemuck::cast(it)));
        Self::Vector(Shape::vector(T::TYPE, N as u8), words)
    }
}

impl UniformData {
    fn parts(&self) -> (Upload, Input<'_, u32>) {
        match self {
            &Self::Vector(shape, ref words) => (
                Upload {
                    shape,
                    count: 1,
                    transpose: false,
                },
                words.into(),
            ),
            Self::Array(array) => (array.0, (&array.1).into()),
        }
    }
}

impl Context {
    pub(crate) fn uniform(&mut self, location: i32, data: UniformData) -> GlResult {
        self.program_uniform(None, location, &data)
    }

    pub(crate) fn program_uniform(
        &mut self,
        program: Option<u32>,
        location: i32,
        data: &UniformData,
    ) -> GlResult {
        let (upload, words) = data.parts();
        self.upload(program, location, upload, words)
    }

    /// A command that takes a pointer. Unless a list needs a copy, the data is read in place.
    pub(crate) fn uniform_array<T: Component>(
        &mut self,
        program: Option<u32>,
        location: i32,
        count: i32,
        [columns, rows]: [u8; 2],
        transpose: u8,
        values: Input<'_, T>,
    ) -> GlResult {
        require(
            transpose == 0 || self.api == Api::Gl,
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
            return self.upload(program, location, upload?, values);
        }
        let command = upload.and_then(|upload| {
            let words = upload
                .count
                .saturating_mul(shape.components())
                .min(UNIFORM_COMPONENTS as usize);
            let words = bytemuck::cast_slice(&values.read(&self.memory, words)?).to_vec();
            Ok(Command::Uniform {
                location,
                data: UniformData::Array(Arc::new((upload, words))),
            })
        });
        self.compile(command, false)
    }

    fn upload<T: Pod>(
        &mut self,
        program: Option<u32>,
        location: i32,
        upload: Upload,
        values: Input<'_, T>,
    ) -> GlResult {
        let named = program
            .map(|name| self.shared.programs.lock().linked(name))
            .transpose()?;
        let linked: Option<&Linked> =
            named
                .as_deref()
                .or(self.state.programs.active().map(|it| &*it.linked));
        let linked = linked.ok_or(GlError::operation("no program is in use"))?;
        if location == -1 {
            return Ok(());
        }
        let destination = linked.destination(location, upload)?;
        let values = values.read(&self.memory, destination.count * upload.shape.components())?;
        linked.store(&destination, upload, bytemuck::cast_slice(&values))?;
        // A sampler's unit selects textures, and through them the shader.
        if destination.is_sampler() {
            self.state.programs.touch();
        }
        self.state.program_values.touch();
        Ok(())
    }
}
