//! The binary files of a capture. Each is a zlib stream of 4-byte words, little-endian.

use std::io::{Read, Write};

use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};

pub(crate) type Word = [u8; 4];

/// No file of rigl's holds more. The limit keeps a damaged one from taking all memory.
const MAX_BYTES: u64 = 512 << 20;

pub(crate) fn pack(words: &[Word]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(3));
    let written = encoder.write_all(words.as_flattened());
    let packed = written.and_then(|()| encoder.finish());
    packed.expect("a vector takes all bytes")
}

pub(crate) fn unpack(bytes: &[u8]) -> Option<Vec<Word>> {
    let mut unpacked = Vec::new();
    let mut stream = ZlibDecoder::new(bytes).take(MAX_BYTES);
    stream.read_to_end(&mut unpacked).ok()?;
    let (words, rest) = unpacked.as_chunks();
    rest.is_empty().then(|| words.to_vec())
}
