//! The opcodes of the commands that have code of their own, and no row in the table.

pub mod render {
    pub const DRAW_ARRAYS: u32 = 193;
    pub const DRAW_ARRAYS_EXT: u32 = 4116;
    pub const SHADER_SOURCE: u32 = 253;
    pub const ARRAY_POINTER: u32 = 291;
    pub const ENABLE_ARRAY: u32 = 292;
    pub const DISABLE_ARRAY: u32 = 293;
    pub const DRAW_ARRAYS_NEW: u32 = 300;
    pub const DRAW_RANGE_ELEMENTS: u32 = 301;
}

pub mod single {
    pub const FEEDBACK_BUFFER: u8 = 105;
    pub const SELECT_BUFFER: u8 = 106;
    pub const RENDER_MODE: u8 = 107;
    pub const GET_STRING: u8 = 129;
    pub const GET_ELEMENT_RANGE: u8 = 191;
}

/// GLX's own requests that carry GL commands.
pub mod request {
    pub const RENDER: u8 = 1;
    pub const RENDER_LARGE: u8 = 2;
    pub const VENDOR_PRIVATE: u8 = 16;
    pub const VENDOR_PRIVATE_WITH_REPLY: u8 = 17;
}
