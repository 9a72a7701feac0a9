//! One stack of matrices, and the commands that change its top.

use glam::{Mat4, Vec3};

use crate::{
    error::{GlError, GlResult, require},
    limits::MAX_MATRIX_STACK_DEPTH,
    memory::{AddressSpace, Output},
    number::Fixed,
    record,
};

#[derive(Clone, Debug, Default)]
pub struct MatrixStack {
    pub top: Mat4,
    pub below: Vec<Mat4>,
    /// A matrix command has named this stack.
    pub touched: bool,
}

impl MatrixStack {
    pub fn depth(&self) -> usize {
        self.below.len() + 1
    }

    pub fn push(&mut self, max_depth: usize) -> GlResult {
        require(
            self.depth() < max_depth,
            GlError::overflow("the matrix stack is full"),
        )?;
        self.below.push(self.top);
        Ok(())
    }

    pub fn pop(&mut self) -> GlResult {
        self.top = self
            .below
            .pop()
            .ok_or(GlError::underflow("the stack has one matrix"))?;
        Ok(())
    }

    #[inline]
    pub fn translate(&mut self, offset: Vec3) {
        self.top.w_axis = self.top * offset.extend(1.0);
    }

    #[inline]
    pub fn scale(&mut self, factors: Vec3) {
        self.top.x_axis *= factors.x;
        self.top.y_axis *= factors.y;
        self.top.z_axis *= factors.z;
    }

    /// OES_query_matrix. Returns a bit for each element that is not finite.
    pub fn write_as_fixed(
        &self,
        memory: &AddressSpace,
        mantissas: Output<'_, Fixed>,
        exponents: Output<'_, i32>,
    ) -> GlResult<u32> {
        let elements = self.top.to_cols_array().map(f64::from);
        // A mantissa of 15 whole bits and 16 of fraction keeps all of a float's.
        let exponent = |element: f64| {
            if element.is_normal() {
                element.abs().log2().floor() as i32 - 14
            } else {
                0
            }
        };
        memory.write(
            mantissas,
            &elements.map(|it| Fixed((it * 2f64.powi(16 - exponent(it))) as i32)),
        )?;
        memory.write(exponents, &elements.map(exponent))?;
        Ok(elements.iter().rfold(0, |bits, element| {
            bits << 1 | u32::from(!element.is_finite())
        }))
    }
}

record! {
    MatrixStack { top, below if below.len() < MAX_MATRIX_STACK_DEPTH } except { touched: true };
}
