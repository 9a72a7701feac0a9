//! The contents of objects that only the device has.

use super::Loaded;
use crate::{
    error::GlResult,
    opaque::Opaque,
    pixel::{ImageInfo, LevelTexels, Pixels},
    record,
};

/// What a surface holds. Of a multisampled one it is what a resolve would give.
pub struct Texels {
    /// The texels for each of the program's pixels, each way.
    pub scale: u32,
    /// One for each aspect. An aspect that has none is all zeros.
    pub planes: Vec<Pixels>,
}

record! {
    Texels { scale if (1..=8).contains(scale), planes if planes.len() <= 2 };
}

pub struct RenderbufferContents {
    /// It has not lost its resolution scale by being drawn together with a texture.
    pub keeps_scale: bool,
    /// `None` if the renderbuffer is empty.
    pub texels: Option<Texels>,
}

/// How a save state reaches what has been drawn. The renderer implements it, and gets back the
/// opaque values that it keeps with the objects.
pub trait DeviceContents {
    fn texture_image(&self, storage: &Opaque, level: u32, face: u32) -> GlResult<LevelTexels>;

    fn renderbuffer_contents(&self, storage: &Opaque) -> GlResult<RenderbufferContents>;

    /// Makes a renderbuffer's storage, and fills it.
    fn restore_renderbuffer(
        &self,
        info: ImageInfo,
        contents: RenderbufferContents,
    ) -> Loaded<Opaque>;

    /// Waits for the samples or the time that a query has counted so far.
    fn counted(&self, counter: &Opaque) -> GlResult<u64>;
}
