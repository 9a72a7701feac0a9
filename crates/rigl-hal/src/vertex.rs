//! Where vertices come from.

use std::{fmt::Debug, sync::Arc};

use crate::BufferId;

/// One component of a vertex attribute. Only the `Uint` kinds reach a shader as integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Component {
    Float32,
    Unorm8,
    Unorm16,
    Uint8,
    Uint16,
    Uint32,
    Float16,
    /// As `Unorm8`, with the first and third exchanged. There are always four.
    Bgra8,
}

impl Component {
    pub const ALL: [Self; 8] = [
        Self::Float32,
        Self::Unorm8,
        Self::Unorm16,
        Self::Uint8,
        Self::Uint16,
        Self::Uint32,
        Self::Float16,
        Self::Bgra8,
    ];
}

/// One to four components. A shader sees the missing ones as (0, 0, 0, 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexFormat {
    pub component: Component,
    pub count: u8,
}

impl VertexFormat {
    /// A distinct number below 64 for each format.
    pub fn index(self) -> u32 {
        self.component as u32 * 4 + u32::from(self.count) - 1
    }
}

pub trait SharedBytes: Debug + Send + Sync {
    fn bytes(&self) -> &[u8];
}

#[derive(Clone, Copy, Debug)]
pub enum Data<'a> {
    /// Copied during the call.
    Bytes(&'a [u8]),
    /// Copied during the call, or kept for a while instead.
    Shared(&'a Arc<dyn SharedBytes>),
    /// The draw reads nothing outside these bytes, so the rest can be written at no cost.
    Buffer {
        id: BufferId,
        offset: u64,
        bytes: u64,
    },
}

/// The offset and the stride are multiples of the component size of each attribute in the stream.
/// A stride of 0 gives every vertex the same values.
#[derive(Clone, Copy, Debug)]
pub struct VertexStream<'a> {
    pub data: Data<'a>,
    pub stride: u32,
}

/// An attribute's location is its position in [`Draw::attributes`](crate::Draw::attributes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexAttribute {
    pub stream: u8,
    pub offset: u16,
    pub format: VertexFormat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexFormat {
    U16,
    U32,
}

impl IndexFormat {
    /// An index has two to the power of this many bytes.
    #[inline]
    pub fn shift(self) -> u32 {
        match self {
            Self::U16 => 1,
            Self::U32 => 2,
        }
    }
}

/// Which vertices a draw uses. The caller has checked that all lie within their streams.
#[derive(Clone, Copy, Debug)]
pub enum Elements<'a> {
    /// The first `count` vertices.
    Sequence { count: u32 },
    /// `base_vertex` is added to each index. In a line strip, an index of all ones restarts it.
    Indexed {
        data: Data<'a>,
        format: IndexFormat,
        count: u32,
        base_vertex: i32,
    },
}

impl Elements<'_> {
    pub fn count(&self) -> u32 {
        let (Self::Sequence { count } | Self::Indexed { count, .. }) = *self;
        count
    }
}
