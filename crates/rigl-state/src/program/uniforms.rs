//! The `glUniform` and `glProgramUniform` commands (2.15.3).

use std::sync::Arc;

use bytemuck::Pod;
use rigl_lang::{
    glsl::{ScalarType, Shape},
    limits::UNIFORM_COMPONENTS,
};

use super::{Linked, Upload};
use crate::{
    error::GlResult,
    memory::{AddressSpace, Input},
};

pub trait UniformComponent: Pod {
    const TYPE: ScalarType;
}

impl UniformComponent for f32 {
    const TYPE: ScalarType = ScalarType::Float;
}

impl UniformComponent for i32 {
    const TYPE: ScalarType = ScalarType::Int;
}

/// The arguments of a command, as a display list keeps them.
#[derive(Clone, Debug)]
pub enum UniformData {
    Vector(Shape, [u32; 4]),
    Array(Arc<(Upload, Vec<u32>)>),
}

impl<T: UniformComponent, const N: usize> From<[T; N]> for UniformData {
    fn from(values: [T; N]) -> Self {
        let words =
            std::array::from_fn(|index| values.get(index).map_or(0, |&it| bytemuck::cast(it)));
        Self::Vector(Shape::vector(T::TYPE, N as u8), words)
    }
}

impl UniformData {
    pub fn parts(&self) -> (Upload, Input<'_, u32>) {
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

impl UniformData {
    /// Copies the data of a command that takes a pointer, for a display list.
    pub fn copied<T: Pod>(
        memory: &AddressSpace,
        upload: Upload,
        values: Input<'_, T>,
    ) -> GlResult<Self> {
        // No uniform is larger, and an upload drops what lies past the end of an array.
        let words = upload
            .count
            .saturating_mul(upload.shape.components())
            .min(UNIFORM_COMPONENTS as usize);
        let words = bytemuck::cast_slice(&values.read(memory, words)?).to_vec();
        Ok(Self::Array(Arc::new((upload, words))))
    }
}

impl Linked {
    /// Sets a uniform, and returns whether it is a sampler. Unless the program's memory does not
    /// lend it, the data is read in place.
    #[inline]
    pub fn upload<T: Pod>(
        &self,
        memory: &AddressSpace,
        location: i32,
        upload: Upload,
        values: Input<'_, T>,
    ) -> GlResult<bool> {
        let destination = self.destination(location, upload)?;
        let values = values.read(memory, destination.count * upload.shape.components())?;
        self.store(&destination, upload, bytemuck::cast_slice(&values))?;
        Ok(destination.is_sampler())
    }
}
