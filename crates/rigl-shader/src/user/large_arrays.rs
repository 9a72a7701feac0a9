//! Lets large arrays start undefined, as GLSL has it.
//!
//! naga zeroes every variable, and has no switch for that. Drivers turn the initialiser into a
//! store for each element: with 2,048 of them, lavapipe compiles for minutes.

use std::collections::HashSet;

/// Smaller arrays stay zeroed, which careless shaders rely on.
const LARGE: u32 = 256;

const HEADER_WORDS: usize = 5;
const OP_TYPE_ARRAY: u32 = 28;
const OP_CONSTANT: u32 = 43;
const OP_CONSTANT_NULL: u32 = 46;
const OP_VARIABLE: u32 = 59;

pub(crate) fn without_large_zero_initializers(spirv: &[u32]) -> Vec<u32> {
    let (header, mut rest) = spirv.split_at(HEADER_WORDS);
    let mut output = header.to_vec();
    // The ids of large lengths, of the array types that have them, and of those types' zeros.
    let [mut lengths, mut types, mut zeros] = [(); 3].map(|()| HashSet::new());
    while let Some(&first) = rest.first() {
        let instruction;
        (instruction, rest) = rest.split_at(first as usize >> 16);
        match (first & 0xffff, &instruction[1..]) {
            (OP_CONSTANT, &[_, id, value]) if value >= LARGE => _ = lengths.insert(id),
            (OP_TYPE_ARRAY, &[id, _, length]) if lengths.contains(&length) => _ = types.insert(id),
            (OP_CONSTANT_NULL, &[ty, id]) if types.contains(&ty) => _ = zeros.insert(id),
            (OP_VARIABLE, &[ty, id, class, initializer]) if zeros.contains(&initializer) => {
                output.extend([4 << 16 | OP_VARIABLE, ty, id, class]);
                continue;
            }
            _ => {}
        }
        output.extend_from_slice(instruction);
    }
    output
}
