//! Pixels that a program reads into a buffer, only to draw them or make a texture of them.
//!
//! A buffer's bytes are on the CPU, so the second step would wait for the device. Once a program has
//! done this, its reads also keep a copy on the device, and the second step uses that.

use rigl_hal::{Aspect, Format, Rect};
use rigl_state::{
    buffer::Buffer,
    error::GlResult,
    memory::Input,
    pixel::{Layout, PixelFormat, PixelType},
    pixel_store::{PixelStore, Unpacker},
    rectangle::Rectangle,
    scale::Scale,
    state::State,
    texture::ImageName,
};

use super::{CopyKind, Renderer};
use crate::{
    image::{Area, Buffers, Surface},
    transfer::copy_area,
};

/// Programs take turns with up to three buffers.
const KEPT_READS: usize = 3;

/// Says which bytes of which buffer are which pixels.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct BufferedPixels {
    stamp: u64,
    offset: usize,
    store: PixelStore,
    layout: Layout,
    size: [u32; 2],
}

impl BufferedPixels {
    /// `None` unless the buffer holds 8-bit colours with nothing lost.
    pub fn new(
        buffer: Option<&Buffer>,
        offset: Option<usize>,
        store: &PixelStore,
        layout: Layout,
        size: [u32; 2],
    ) -> Option<Self> {
        let is_whole = matches!(layout.format, PixelFormat::Rgba | PixelFormat::Bgra)
            && layout.element == PixelType::U8;
        is_whole.then_some(Self {
            stamp: buffer?.stamp(),
            offset: offset?,
            store: *store,
            layout,
            size,
        })
    }
}

#[derive(Default)]
pub(super) struct RecentReads {
    /// From the oldest.
    reads: Vec<(BufferedPixels, Option<Surface>)>,
    keeps_copies: bool,
}

impl Renderer {
    /// Comes after a rectangle that lies within the source has been read into a buffer.
    pub(super) fn note_read(&mut self, pixels: BufferedPixels, from: Area<'_>) -> GlResult {
        let format = from.surface.format;
        if format.storage != Format::Rgba8 || from.surface.scale != Scale::ONE {
            return Ok(());
        }
        let RecentReads {
            reads,
            keeps_copies,
        } = &mut self.recent_reads;
        let oldest = (reads.len() == KEPT_READS).then(|| reads.remove(0));
        let mut copy = None;
        if *keeps_copies {
            let encoder = self.stream.encoder()?;
            let spare = oldest.and_then(|(_, copy)| copy);
            let surface = match spare.filter(|it| it.size == pixels.size && it.format == format) {
                Some(spare) => spare,
                None => encoder.device.create_plain_surface(format, pixels.size)?,
            };
            let rect = Rect {
                offset: [0; 2],
                size: pixels.size,
            };
            let to = Area {
                surface: &surface,
                rect,
            };
            copy_area(encoder, from, to, Aspect::Color)?;
            copy = Some(surface);
        }
        reads.push((pixels, copy));
        Ok(())
    }

    /// The copy on the device of what an upload would take from the bound buffer, if there is one.
    pub fn buffered_image(
        &mut self,
        state: &State,
        source: Unpacker<'_>,
        layout: Layout,
        [width, height, depth]: [u32; 3],
        data: Input<'_, u8>,
    ) -> Option<BufferedImage> {
        let offset = data.0.buffer_offset().ok();
        let wanted =
            BufferedPixels::new(source.buffer, offset, source.store, layout, [width, height])
                .filter(|_| {
                    depth == 1 && !state.is_imaging() && state.transfer().keeps(Aspect::Color)
                })?;
        let recent = &mut self.recent_reads;
        let (_, copy) = recent.reads.iter().find(|(read, _)| *read == wanted)?;
        recent.keeps_copies = true;
        copy.clone().map(BufferedImage)
    }

    /// `glTexSubImage`, whose arguments have been checked.
    pub fn tex_sub_image_on_device(
        &mut self,
        state: &State,
        name: ImageName,
        offset: [i32; 3],
        image: &BufferedImage,
    ) -> GlResult {
        let (source, area) = image.as_source();
        self.copy_to_texture(state, &source, name, offset, area)
    }

    /// `glDrawPixels`, after [`Self::expect_pixels`].
    pub fn draw_pixels_on_device(&mut self, state: &State, image: &BufferedImage) -> GlResult {
        self.check_pixel_destination(state, &[Aspect::Color])?;
        let (source, area) = image.as_source();
        self.draw_copy(state, &source, area, CopyKind::Color)
    }
}

/// Pixels of a buffer that are also on the device.
pub struct BufferedImage(Surface);

impl BufferedImage {
    fn as_source(&self) -> (Buffers, Rectangle) {
        let area = Rectangle {
            offset: [0; 2],
            size: self.0.size,
        };
        (Buffers::only(&self.0, Aspect::Color), area)
    }
}
