//! Draws from the host's own slices, which leave the guest's arrays and memory alone.

use bytemuck::Pod;
use rigl_shader::Attribute;
use rigl_state::{
    decode::decode,
    error::{GlError, GlResult, require},
    gl,
    limits::MAX_TEXTURE_UNITS,
    memory::{Address, AddressSpace, Memory, Unmapped},
    vertex::{ArrayFormat, Arrays, Elements, Mode, generic_attribute, is_normalized},
};

use super::Context;

/// What a [`VertexSlice`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VertexInput {
    /// As `glVertexPointer`.
    Position,
    /// As `glNormalPointer`.
    Normal,
    /// As `glColorPointer`.
    Color,
    /// As `glTexCoordPointer`, for a unit counted from 0.
    TexCoord(u32),
    /// As `glWeightPointer`.
    Weights,
    /// As `glMatrixIndexPointer`.
    MatrixIndices,
    /// As `glVertexAttribPointer`, whose integers are normalised.
    Generic(u32),
}

/// An array of the host's, with an element for each vertex.
#[derive(Clone, Copy, Debug)]
pub struct VertexSlice<'a> {
    input: VertexInput,
    size: usize,
    kind: u32,
    bytes: &'a [u8],
}

impl<'a> VertexSlice<'a> {
    /// Elements of `N` floats.
    pub fn floats<const N: usize>(input: VertexInput, elements: &'a [[f32; N]]) -> Self {
        Self::packed(input, N, gl::FLOAT, elements.as_flattened())
    }

    /// Elements of `N` unsigned bytes, such as colours.
    pub fn bytes<const N: usize>(input: VertexInput, elements: &'a [[u8; N]]) -> Self {
        Self::packed(input, N, gl::UNSIGNED_BYTE, elements.as_flattened())
    }

    /// Elements of `size` numbers of any of GL's types, such as `GL_SHORT`, with no gaps.
    pub fn packed<T: Pod>(input: VertexInput, size: usize, kind: u32, numbers: &'a [T]) -> Self {
        Self {
            input,
            size,
            kind,
            bytes: bytemuck::cast_slice(numbers),
        }
    }

    fn attribute(&self) -> GlResult<Attribute> {
        Ok(match self.input {
            VertexInput::Position => Attribute::POSITION,
            VertexInput::Normal => Attribute::NORMAL,
            VertexInput::Color => Attribute::COLOR,
            VertexInput::TexCoord(unit) => {
                require(
                    (unit as usize) < MAX_TEXTURE_UNITS,
                    GlError::value("no such texture unit"),
                )?;
                Attribute::tex_coord(unit as usize)
            }
            VertexInput::Weights => Attribute::WEIGHTS,
            VertexInput::MatrixIndices => Attribute::MATRIX_INDICES,
            VertexInput::Generic(index) => generic_attribute(index)?,
        })
    }
}

/// The slices one after the other. An address is an offset, and 0 is not one.
struct Copies(Vec<u8>);

const ALIGNMENT: usize = 8;

impl Memory for Copies {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        let range = self.borrow(address, bytes.len()).ok_or(Unmapped)?;
        bytes.copy_from_slice(range);
        Ok(())
    }

    fn write(&self, _: Address, _: &[u8]) -> Result<(), Unmapped> {
        Err(Unmapped)
    }

    fn borrow(&self, address: Address, length: usize) -> Option<&[u8]> {
        self.0
            .get(usize::try_from(address.0).ok()?..)?
            .get(..length)
    }
}

impl Context {
    /// With no indices it draws as many vertices as the shortest slice has.
    pub fn draw_slices(&mut self, mode: u32, slices: &[VertexSlice<'_>], indices: Option<&[u32]>) {
        self.draw_ended_primitives();
        let result = self.try_draw_slices(mode, slices, indices);
        self.raise_failure("draw_slices", result);
    }

    fn try_draw_slices(
        &mut self,
        mode: u32,
        slices: &[VertexSlice<'_>],
        indices: Option<&[u32]>,
    ) -> GlResult {
        let mode: Mode = decode(mode)?;
        // Both would write to the guest's memory.
        require(
            !self.state.feedback.is_active(),
            GlError::operation("not allowed in feedback or selection"),
        )?;
        let (mut arrays, mut copies) = (Arrays::default(), vec![0; ALIGNMENT]);
        let mut count = usize::MAX;
        for slice in slices {
            let (attribute, pointer) = (slice.attribute()?, Address(copies.len() as u64));
            let size = i32::try_from(slice.size).unwrap_or(0);
            let normalized = attribute.is_generic() || is_normalized(attribute);
            let format = ArrayFormat::new(
                self.state.api,
                attribute,
                size,
                slice.kind,
                normalized,
                0,
                pointer,
            )?;
            count = count.min(slice.bytes.len() / format.element_bytes().max(1));
            arrays[attribute].format = format;
            arrays.enabled.insert(attribute);
            copies.extend(slice.bytes);
            copies.resize(copies.len().next_multiple_of(ALIGNMENT), 0);
        }
        let are_within = indices
            .unwrap_or_default()
            .iter()
            .all(|&it| (it as usize) < count);
        require(
            are_within,
            GlError::operation("an index is past the end of a slice"),
        )?;
        if slices.is_empty() {
            return Ok(());
        }
        let elements = indices.map_or(Elements::Sequence(0..count), Elements::Listed);
        let guests = std::mem::replace(
            &mut self.memory,
            AddressSpace::new(Box::new(Copies(copies))),
        );
        let result = self.draw(Some(&arrays), mode, elements);
        self.memory = guests;
        result
    }
}
