//! Two edits to the SPIR-V of a program's shader, for which naga has no switch.

use std::collections::HashSet;

/// Smaller arrays stay zeroed, which careless shaders rely on.
const LARGE: u32 = 256;

const HEADER_WORDS: usize = 5;
const OP_EXTENSION: u32 = 10;
const OP_CAPABILITY: u32 = 17;
const OP_TYPE_VOID: u32 = 19;
const OP_TYPE_ARRAY: u32 = 28;
const OP_CONSTANT: u32 = 43;
const OP_CONSTANT_NULL: u32 = 46;
const OP_FUNCTION: u32 = 54;
const OP_VARIABLE: u32 = 59;
const OP_KILL: u32 = 252;
const OP_RETURN: u32 = 253;
const OP_DEMOTE_TO_HELPER_INVOCATION: u32 = 5380;
const DEMOTE_CAPABILITY: u32 = 5379;
/// With its terminator, and padded to whole words.
const DEMOTE_EXTENSION: &[u8; 36] = b"SPV_EXT_demote_to_helper_invocation\0";

/// Each instruction's opcode and operands.
fn instructions(spirv: &[u32]) -> impl Iterator<Item = (u32, &[u32])> {
    let mut rest = &spirv[HEADER_WORDS..];
    std::iter::from_fn(move || {
        let first = *rest.first()?;
        let instruction = rest.split_off(..first as usize >> 16)?;
        Some((first & 0xffff, &instruction[1..]))
    })
}

fn write(output: &mut Vec<u32>, opcode: u32, operands: &[u32]) {
    output.push((operands.len() as u32 + 1) << 16 | opcode);
    output.extend_from_slice(operands);
}

/// Lets large arrays start undefined, as GLSL has it.
///
/// naga zeroes every variable. Drivers turn the initialiser into a store for each element: with
/// 2,048 of them, lavapipe compiles for minutes.
pub(crate) fn without_large_zero_initializers(spirv: &[u32]) -> Vec<u32> {
    let mut output = spirv[..HEADER_WORDS].to_vec();
    // The ids of large lengths, of the array types that have them, and of those types' zeros.
    let [mut lengths, mut types, mut zeros] = [(); 3].map(|()| HashSet::new());
    for (opcode, mut operands) in instructions(spirv) {
        match (opcode, operands) {
            (OP_CONSTANT, &[_, id, value]) if value >= LARGE => _ = lengths.insert(id),
            (OP_TYPE_ARRAY, &[id, _, length]) if lengths.contains(&length) => _ = types.insert(id),
            (OP_CONSTANT_NULL, &[ty, id]) if types.contains(&ty) => _ = zeros.insert(id),
            (OP_VARIABLE, &[_, _, _, initializer]) if zeros.contains(&initializer) => {
                operands = &operands[..3];
            }
            _ => {}
        }
        write(&mut output, opcode, operands);
    }
    output
}

/// Makes each `OpKill` of a function with no result demote the fragment and return.
/// `control_flow.rs` has moved the program's discards into such a function.
pub(crate) fn with_kills_demoted(spirv: Vec<u32>) -> Vec<u32> {
    if !instructions(&spirv).any(|(opcode, _)| opcode == OP_KILL) {
        return spirv;
    }
    let mut output = spirv[..HEADER_WORDS].to_vec();
    let (mut void, mut returns_nothing, mut has_declared) = (None, false, false);
    for (opcode, operands) in instructions(&spirv) {
        // A module starts with its capabilities, and goes on with its extensions.
        if opcode != OP_CAPABILITY && !std::mem::replace(&mut has_declared, true) {
            let name = DEMOTE_EXTENSION.as_chunks().0.iter();
            let name: Vec<_> = name.map(|&word| u32::from_le_bytes(word)).collect();
            write(&mut output, OP_CAPABILITY, &[DEMOTE_CAPABILITY]);
            write(&mut output, OP_EXTENSION, &name);
        }
        match (opcode, operands) {
            (OP_TYPE_VOID, &[id]) => void = Some(id),
            (OP_FUNCTION, &[result, ..]) => returns_nothing = Some(result) == void,
            (OP_KILL, _) if returns_nothing => {
                write(&mut output, OP_DEMOTE_TO_HELPER_INVOCATION, &[]);
                write(&mut output, OP_RETURN, &[]);
                continue;
            }
            _ => {}
        }
        write(&mut output, opcode, operands);
    }
    output
}
