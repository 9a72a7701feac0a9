//! The limits that do not depend on the device.

pub use rigl_shader::{
    MAX_CLIP_PLANES, MAX_LIGHTS, MAX_PALETTE_MATRICES, MAX_TEXTURE_UNITS, MAX_VERTEX_ATTRIBS,
    MAX_VERTEX_UNITS,
};

/// The units that shaders can sample. Fixed function has the first [`MAX_TEXTURE_UNITS`].
pub const MAX_TEXTURE_IMAGE_UNITS: usize = rigl_lang::limits::COMBINED_SAMPLERS as usize;

pub const MAX_PROGRAM_MATRICES: usize = 8;

pub const MAX_MATRIX_STACK_DEPTH: usize = 32;

pub const MAX_PALETTE_STACK_DEPTH: usize = 4;

pub const MAX_ATTRIB_STACK_DEPTH: usize = 16;

pub const MAX_NAME_STACK_DEPTH: usize = 64;

pub const MAX_LIST_NESTING: usize = 64;

pub const MAX_EVAL_ORDER: usize = 30;

pub const MAX_BUFFER_BYTES: usize = 2000 << 20;

/// The most vertices or indices in one draw.
pub const MAX_DRAW_ELEMENTS: usize = 1 << 28;

/// The most points of an evaluator's mesh, which cost the program no memory of its own.
pub const MAX_MESH_POINTS: usize = 1 << 24;

/// The most values behind a pointer that comes with a count.
pub const MAX_ARRAY_LENGTH: usize = 1 << 24;

/// The longest name or source that is read. The compilers have a lower limit, and name it.
pub const MAX_STRING_BYTES: usize = 4 << 20;

/// A larger image of a texture is refused at once, as proxies promise, and not when it is first used.
pub const MAX_TEXTURE_BYTES: usize = 1 << 31;

/// The same for a renderbuffer.
pub const MAX_IMAGE_BYTES: usize = 1 << 30;

/// The most pixels that one command takes: as many as the largest texture has.
pub const MAX_PIXELS: usize = 1 << 31;
