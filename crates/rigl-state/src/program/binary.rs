//! Program binaries (OES_get_program_binary).
//!
//! A binary holds the sources and the attributes' locations, and loading it compiles them again. So
//! it suits any device and any later release. What is slow to make is in the pipeline cache.

use rigl_lang::{
    StageKind,
    glsl::{self, Dialect},
};

use super::{LinkInputs, Linked, Programs, ShaderObjects};
use crate::{
    decode::size,
    error::{GlError, GlResult, require},
    gl,
    implementation::Implementation,
    limits::MAX_VERTEX_ATTRIBS,
    memory::{AddressSpace, Output},
};

const VERSION: u32 = 1;

/// Numbers have 32 bits, from the lowest byte. A list or a string comes after its length.
#[derive(Default)]
struct Encoder(Vec<u8>);

impl Encoder {
    fn number(&mut self, number: usize) {
        self.0.extend((number as u32).to_le_bytes());
    }

    fn string(&mut self, bytes: &[u8]) {
        self.number(bytes.len());
        self.0.extend(bytes);
    }
}

struct Decoder<'a>(&'a [u8]);

impl<'a> Decoder<'a> {
    fn number(&mut self) -> Option<usize> {
        let bytes = self.0.split_off(..4)?.try_into().ok()?;
        Some(u32::from_le_bytes(bytes) as usize)
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.0.split_off(..length)
    }
}

impl Linked {
    /// The version, whether it is separable, the shaders, the attributes, and a CRC-32 of those.
    pub fn binary(&self) -> Vec<u8> {
        let mut binary = Encoder::default();
        binary.number(VERSION as usize);
        binary.number(self.separable.into());
        binary.number(self.shaders.len());
        for shader in &self.shaders {
            binary.number(shader.kind() as usize);
            binary.string(&shader.source);
        }
        let located = self.attributes.iter();
        let located = Vec::from_iter(located.filter_map(|it| Some((&it.name, it.location?))));
        binary.number(located.len());
        for (name, location) in located {
            binary.string(name.as_bytes());
            binary.number(location as usize);
        }
        binary.number(crc32fast::hash(&binary.0) as usize);
        binary.0
    }
}

/// `None` if the bytes are not a binary of a version that this release knows.
fn decode_binary(implementation: &Implementation, bytes: &[u8]) -> Option<LinkInputs> {
    let (body, checksum) = bytes.split_last_chunk()?;
    let mut binary = Decoder(body);
    if crc32fast::hash(body) != u32::from_le_bytes(*checksum)
        || binary.number()? != VERSION as usize
    {
        return None;
    }
    let separable = binary.number()? != 0;
    let shader_count = binary.number().filter(|&it| it <= StageKind::ALL.len())?;
    let shaders = (0..shader_count).map(|_| {
        let kind = *StageKind::ALL.get(binary.number()?)?;
        let options = implementation.compile_options();
        glsl::compile_with(options, kind, Dialect::Es, binary.string()?).ok()
    });
    let shaders = shaders.collect::<Option<_>>()?;
    let locations = (0..binary.number()?).map(|_| {
        let name = str::from_utf8(binary.string()?).ok()?;
        let location = binary.number().filter(|&it| it < MAX_VERTEX_ATTRIBS)?;
        (!name.starts_with("gl_")).then(|| (name.to_owned(), location as u32))
    });
    Some(LinkInputs {
        shaders,
        attribute_locations: locations.collect::<Option<_>>()?,
        separable,
    })
}

impl ShaderObjects {
    /// `glGetProgramBinaryOES`.
    pub fn get_binary(
        &self,
        memory: &AddressSpace,
        name: u32,
        capacity: i32,
        length: Output<'_, i32>,
        format: Output<'_, u32>,
        bytes: Output<'_, u8>,
    ) -> GlResult {
        let capacity = size(capacity)?;
        let binary = self.lock().linked(name)?.binary();
        if binary.len() > capacity {
            memory.write_optional(length, &[0])?;
            return Err(GlError::operation("the binary does not fit"));
        }
        memory.write(bytes, &binary)?;
        memory.write_optional(format, &[gl::PROGRAM_BINARY_FORMAT_RIGL])?;
        memory.write_optional(length, &[binary.len() as i32])
    }

    /// `glProgramBinaryOES`. A binary that is refused fails as a link does.
    pub fn load_binary(
        &self,
        implementation: &Implementation,
        in_use: &mut Programs,
        name: u32,
        format: u32,
        bytes: &[u8],
    ) -> GlResult {
        self.lock().program(name)?;
        require(
            format == gl::PROGRAM_BINARY_FORMAT_RIGL,
            GlError::enumerant("no such binary format"),
        )?;
        let inputs = decode_binary(implementation, bytes);
        let inputs = inputs.ok_or_else(|| "error: the binary is damaged, or not rigl's".to_owned());
        let result = inputs.and_then(|inputs| inputs.link(implementation));
        self.finish_link(implementation, in_use, name, result)
    }
}
