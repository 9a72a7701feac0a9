//! The contents of objects that only the device has.

use super::{Loaded, Pictures};
use crate::{
    error::GlResult,
    opaque::Opaque,
    persist_as,
    pixel::{ImageInfo, LevelTexels, Texels},
    record,
    scale::Scale,
};

persist_as! {
    Scale as u32: |it| it.percent(), |percent| Self::from_percent(percent);
}

record! {
    Texels { scale, planes if planes.len() <= 2 };
}

pub struct RenderbufferContents {
    /// It has not lost its resolution scale by being drawn together with an unscaled image.
    pub keeps_scale: bool,
    /// `None` if the renderbuffer is empty, or its picture is left out.
    pub texels: Option<Texels>,
}

/// How a save state reaches what has been drawn. The renderer implements it, and gets back the
/// opaque values that it keeps with the objects.
pub trait DeviceContents {
    fn texture_image(&self, storage: &Opaque, level: u32, face: u32) -> GlResult<LevelTexels>;

    fn renderbuffer_contents(
        &self,
        storage: &Opaque,
        pictures: Pictures,
    ) -> GlResult<RenderbufferContents>;

    /// Makes a renderbuffer's storage, and fills it.
    fn restore_renderbuffer(
        &self,
        info: ImageInfo,
        contents: RenderbufferContents,
    ) -> Loaded<Opaque>;

    /// Waits for the samples or the time that a query has counted so far.
    fn counted(&self, counter: &Opaque) -> GlResult<u64>;
}
