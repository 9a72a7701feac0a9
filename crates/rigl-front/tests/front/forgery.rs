//! Takes save states apart, and makes altered ones whose checksums are right.

use rmpv::Value;

use crate::guest::{
    Guest,
    random::Dice,
    script::{Script, calls},
};

const MAGIC_AND_VERSION_BYTES: usize = 12;
const HEADER_BYTES: usize = 24;

pub fn tree(bytes: &[u8]) -> Value {
    rmpv::decode::read_value(&mut &bytes[HEADER_BYTES..]).unwrap()
}

/// A state with another body, and the format version of `original`.
pub fn sealed(original: &[u8], body: &[u8]) -> Vec<u8> {
    let checksum = crc32fast::hash(body).to_le_bytes();
    let length = (body.len() as u64).to_le_bytes();
    [
        &original[..MAGIC_AND_VERSION_BYTES],
        &checksum,
        &length,
        body,
    ]
    .concat()
}

pub fn encoded(original: &[u8], tree: &Value) -> Vec<u8> {
    let mut body = Vec::new();
    rmpv::encode::write_value(&mut body, tree).unwrap();
    sealed(original, &body)
}

/// Visits the values from the leaves up, each with its key if it has one.
pub fn walk(value: &mut Value, key: &str, visit: &mut impl FnMut(&str, &mut Value)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| walk(item, "", visit)),
        Value::Map(members) => {
            members
                .iter_mut()
                .for_each(|(key, item)| walk(item, key.as_str().unwrap(), visit));
        }
        _ => {}
    }
    visit(key, value);
}

/// The recorder forgets the texels that it is given.
pub fn without_texels(bytes: &[u8]) -> Vec<u8> {
    let mut tree = tree(bytes);
    walk(&mut tree, "", &mut |key, value| {
        if key == "planes" || key == "accumulation" {
            *value = Value::Nil;
        }
    });
    encoded(bytes, &tree)
}

/// Changes one value, mostly to another of its type.
pub fn alter(tree: &mut Value, dice: &mut Dice<'_>) {
    let mut count = 0;
    walk(tree, "", &mut |_, _| count += 1);
    let mut chosen = dice.below(count) + 1;
    walk(tree, "", &mut |_, value| {
        chosen = chosen.wrapping_sub(1);
        match value {
            _ if chosen != 0 => {}
            _ if dice.below(16) == 0 => *value = Value::Nil,
            Value::Boolean(it) => *it = !*it,
            Value::Integer(it) if dice.below(2) == 0 => {
                *it = it
                    .as_i64()
                    .unwrap_or(0)
                    .saturating_add(dice.below(9) as i64 - 4)
                    .into();
            }
            Value::Integer(_) | Value::Nil => *value = (dice.number() as i64).into(),
            Value::F32(it) => *it = dice.number() as f32,
            Value::Binary(bytes) if !bytes.is_empty() => {
                let (index, byte) = (
                    dice.below(bytes.len()),
                    dice.pick(&[0, 1, 2, 0x7F, 0x80, 0xFF]),
                );
                if dice.below(4) == 0 {
                    bytes.truncate(index & !3)
                } else {
                    bytes[index] = byte
                }
            }
            Value::Array(items) if !items.is_empty() => {
                let index = dice.below(items.len());
                if dice.below(2) == 0 {
                    drop(items.remove(index))
                } else {
                    items.push(items[index].clone())
                }
            }
            _ => {}
        }
    });
}

/// Uses all that a restored state holds. Any GL error is fine.
pub fn exercise(guest: &mut Guest, script: &Script) {
    use rigl_front::gl::*;
    let more = calls! { CallList(3); RenderMode(RENDER); GetTexImage(TEXTURE_3D, 0, RGBA, UNSIGNED_BYTE, 0x4000); };
    for call in script.calls[script.middle..].iter().chain(&more) {
        guest.call(call);
    }
    guest.save();
}
