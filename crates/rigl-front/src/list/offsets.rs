//! Reads the array of `glCallLists`.

use std::sync::Arc;

use rigl_state::{
    error::{GlError, GlResult},
    gl,
    memory::{AddressSpace, Input, array_length, swap_each},
};

/// Negative offsets wrap.
pub fn read_list_offsets(
    memory: &AddressSpace,
    count: i32,
    kind: u32,
    input: Input<'_, u8>,
) -> GlResult<Arc<[u32]>> {
    use bytemuck::pod_read_unaligned as read;
    let big_endian: fn(&[u8]) -> u32 =
        |bytes| bytes.iter().fold(0, |n, &byte| n << 8 | u32::from(byte));
    let (width, convert): (usize, fn(&[u8]) -> u32) = match kind {
        gl::UNSIGNED_BYTE => (1, big_endian),
        gl::GL_2_BYTES => (2, big_endian),
        gl::GL_3_BYTES => (3, big_endian),
        gl::GL_4_BYTES => (4, big_endian),
        gl::BYTE => (1, |bytes| read::<i8>(bytes) as u32),
        gl::SHORT => (2, |bytes| read::<i16>(bytes) as u32),
        gl::UNSIGNED_SHORT => (2, |bytes| read::<u16>(bytes).into()),
        gl::INT | gl::UNSIGNED_INT => (4, read),
        gl::FLOAT => (4, |bytes| read::<f32>(bytes).floor() as i64 as u32),
        _ => return Err(GlError::enumerant("no such type of list name")),
    };
    let mut bytes = input.read(memory, array_length(count)? * width)?;
    if memory.swaps() && !(gl::GL_2_BYTES..=gl::GL_4_BYTES).contains(&kind) {
        swap_each(bytes.to_mut(), width);
    }
    Ok(bytes.chunks_exact(width).map(convert).collect())
}
