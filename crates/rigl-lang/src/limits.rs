//! What a shader may use. `docs/shaders.md` lists these for users.

pub const VERTEX_ATTRIBS: u32 = 16;
/// For each stage, GL state included: the 16,384 bytes that Vulkan guarantees.
pub const UNIFORM_COMPONENTS: u32 = 4096;
/// Apart from the built-in varyings. A device may have room for fewer.
pub const VARYING_COMPONENTS: u32 = 64;
/// Of the fragment stage, which has the most. A device may have room for fewer.
pub const SAMPLERS: u32 = 18;
pub const VERTEX_SAMPLERS: u32 = 16;
/// Of both stages together. The texture slots after these are rigl's own.
pub const COMBINED_SAMPLERS: u32 = 26;
pub const DRAW_BUFFERS: u32 = 4;
pub const TEXTURE_COORDS: u32 = 8;
pub const LIGHTS: u32 = 8;
pub const CLIP_PLANES: u32 = 6;
pub const VERTEX_UNITS: u32 = 4;
pub const PALETTE_MATRICES: u32 = 256;

pub const PROGRAM_MATRICES: u32 = 8;
pub const PROGRAM_INSTRUCTIONS: u32 = 16384;
pub const PROGRAM_TEMPORARIES: u32 = 256;
pub const PROGRAM_ADDRESS_REGISTERS: u32 = 1;
/// Bound by one program; also the number of environment parameters, and of local ones.
pub const PROGRAM_PARAMETERS: u32 = UNIFORM_COMPONENTS / 4;

pub const SOURCE_BYTES: usize = 2 << 20;
/// Tokens that the preprocessor handles, counting those that macros make on the way.
pub const TOKENS: usize = 1 << 19;
/// Of statements, brackets, conditional directives and macro arguments.
pub const NESTING: u32 = 200;
/// The height of an expression's tree. A sum of n terms has height n.
pub const EXPRESSION_DEPTH: u32 = 1000;
pub const STRUCT_NESTING: u32 = 16;
/// Scalars in one variable.
pub const TYPE_COMPONENTS: u32 = 1 << 16;
/// Of a uniform, with its members and indices.
pub const UNIFORM_NAME_BYTES: usize = 1024;
/// Functions of one name.
pub const OVERLOADS: usize = 256;
/// Scalars that a shader declares or operates on; after linking, with every call inlined.
pub const OPERATIONS: u64 = 1 << 20;
/// Calls in progress at once.
pub const CALL_DEPTH: usize = 64;
