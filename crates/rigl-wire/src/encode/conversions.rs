//! Commands that are sent in another form than the program gave them.

use rigl_front::gl;

use super::{Encoded, Encoder};
use crate::{
    command::{self, Request, Words},
    lengths::count,
    opcode::render,
};

#[derive(Clone, Copy)]
pub enum Conversion {
    /// ARB_transpose_matrix says to send the plain command, with the matrix transposed.
    Transposed { opcode: u32, is_double: bool },
    /// ARB_window_pos has an opcode only for three floats. `kind` is the letter in the name.
    WindowPosition {
        size: usize,
        kind: u8,
        is_vector: bool,
    },
}

pub fn render_opcode(name: &str) -> Option<u32> {
    match command::named(name)?.request {
        Request::Render(opcode) => Some(opcode),
        _ => None,
    }
}

impl Conversion {
    pub fn of(name: &str) -> Option<Self> {
        if let Some(&[size, kind, ref rest @ ..]) =
            name.strip_prefix("glWindowPos").map(str::as_bytes)
        {
            return Some(Self::WindowPosition {
                size: usize::from(size - b'0'),
                kind,
                is_vector: rest.starts_with(b"v"),
            });
        }
        let (verb, kind) = name.split_once("TransposeMatrix")?;
        Some(Self::Transposed {
            opcode: render_opcode(&format!("{verb}Matrix{kind}"))?,
            is_double: kind == "d",
        })
    }
}

fn transposed<T: Copy>(matrix: [T; 16]) -> [T; 16] {
    std::array::from_fn(|index| matrix[index % 4 * 4 + index / 4])
}

impl Encoder {
    pub(super) fn convert(&mut self, conversion: Conversion, words: &Words) -> Encoded {
        match conversion {
            Conversion::Transposed {
                opcode,
                is_double: true,
            } => {
                let matrix = transposed(self.read::<[f64; 16]>(words[0])?);
                self.start().bytes(bytemuck::bytes_of(&matrix));
                self.render(opcode)
            }
            Conversion::Transposed { opcode, .. } => {
                let matrix = transposed(self.read::<[f32; 16]>(words[0])?);
                self.start().bytes(bytemuck::bytes_of(&matrix));
                self.render(opcode)
            }
            Conversion::WindowPosition {
                size,
                kind,
                is_vector,
            } => {
                let mut position = [0; 3];
                for (axis, word) in position[..size].iter_mut().enumerate() {
                    let given = match is_vector {
                        true => self.element(words[0], axis, kind)?,
                        false => words[axis],
                    };
                    *word = as_float(given, kind).to_bits().into();
                }
                self.encode_named("glWindowPos3f", &position).map(drop)
            }
        }
    }

    /// As a word.
    fn element(&self, vector: u64, index: usize, kind: u8) -> Encoded<u64> {
        let at = |bytes| vector + (index * bytes) as u64;
        match kind {
            b's' => self.read::<u16>(at(2)).map(u64::from),
            b'd' => self.read(at(8)),
            _ => self.read::<u32>(at(4)).map(u64::from),
        }
    }

    pub(super) fn shader_source(&mut self, words: &Words) -> Encoded<u64> {
        let [shader, strings, pointers, lengths, ..] = *words;
        if (strings as i32) < 0 {
            return Err(gl::INVALID_VALUE);
        }
        let mut pieces = Vec::new();
        for index in 0..count(strings) as u64 {
            let address = self.read::<usize>(pointers + index * size_of::<usize>() as u64)? as u64;
            let given = if lengths == 0 {
                -1
            } else {
                self.read::<i32>(lengths + 4 * index)?
            };
            pieces.push((
                address,
                usize::try_from(given).or_else(|_| self.text_length(address))?,
            ));
        }
        let lengths = pieces.iter().map(|&(_, length)| length as u32);
        self.start()
            .u32s([shader as u32, strings as u32])
            .u32s(lengths);
        for (address, length) in pieces {
            self.append(address, length)?;
        }
        self.render(render::SHADER_SOURCE).map(|()| 0)
    }
}

fn as_float(word: u64, kind: u8) -> f32 {
    match kind {
        b's' => (word as i16).into(),
        b'i' => word as i32 as f32,
        b'f' => f32::from_bits(word as u32),
        _ => f64::from_bits(word) as f32,
    }
}
