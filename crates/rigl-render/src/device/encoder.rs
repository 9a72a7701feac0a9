//! The commands whose order matters.

use rigl_hal::{
    Aspect, Aspects, Blit, BufferId, Clear, Draw, Fence, Filter, Format, GpuResult, ImageRegion,
    Owned, QueryId, Rect,
};
use rigl_state::{
    error::GlResult,
    pixel::{Layout, PixelView, Pixels, Transfer},
    scale::Scale,
};

use super::Device;
use crate::image::{LevelImage, Surface};

/// Pixels go to the device about this many bytes at a time. So they pass through the processor's
/// caches, and a large image needs no staging memory of its own size.
const BAND_BYTES: usize = 1 << 20;

/// Gives the device commands, each of which sees the results of all earlier ones.
///
/// Holding one proves that no batch is open: it borrows the stream that made it.
#[derive(Clone, Copy)]
pub struct Encoder<'a> {
    pub device: &'a Device,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(device: &'a Device) -> Self {
        Self { device }
    }

    #[inline]
    pub fn draw(self, draw: &Draw<'_>) -> GpuResult {
        self.device.gpu.draw(draw)
    }

    pub fn clear(self, clear: &Clear) -> GpuResult {
        self.device.gpu.clear(clear)
    }

    pub fn discard(self, surface: &Surface) -> GpuResult {
        self.device.gpu.discard(&surface.attachment())
    }

    pub fn write_buffer(self, buffer: BufferId, offset: usize, bytes: &[u8]) -> GpuResult {
        self.device.gpu.write_buffer(buffer, offset as u64, bytes)
    }

    pub fn write_image(self, region: &ImageRegion, aspect: Aspect, texels: &[u8]) -> GpuResult {
        self.device.gpu.write_image(region, aspect, texels)
    }

    /// Waits for the device.
    pub fn read_image(self, region: &ImageRegion, aspect: Aspect, texels: &mut [u8]) -> GpuResult {
        self.device.gpu.read_image(region, aspect, texels)
    }

    pub fn copy_image(self, from: &ImageRegion, to: &ImageRegion, aspects: Aspects) -> GpuResult {
        self.device.gpu.copy_image(from, to, aspects)
    }

    pub fn blit_image(self, blit: &Blit) -> GpuResult {
        self.device.gpu.blit_image(blit)
    }

    pub fn query_result(self, query: QueryId, wait: bool) -> GpuResult<Option<u64>> {
        self.device.gpu.query_result(query, wait)
    }

    pub fn write_timestamp(self) -> GpuResult<Owned<QueryId>> {
        let gpu = &self.device.gpu;
        Ok(Owned::new(gpu, gpu.write_timestamp()?))
    }

    pub fn fence(self) -> GpuResult<Fence> {
        self.device.gpu.fence()
    }

    /// Starts all commands so far.
    pub fn flush(self) -> GpuResult {
        self.device.gpu.flush()
    }

    /// Waits for all commands so far.
    pub fn finish(self) -> GpuResult {
        self.device.gpu.finish()
    }

    /// Reads texels as they are stored, but with 0 for colour and 1 for alpha outside `channels`.
    pub fn read_region(
        self,
        region: &ImageRegion,
        format: Format,
        aspect: Aspect,
        channels: u8,
    ) -> GlResult<Pixels> {
        let mut pixels = Pixels::zeroed(Layout::of(format, aspect), region.size)?;
        self.read_image(region, aspect, &mut pixels.bytes)?;
        if aspect == Aspect::Color {
            pixels.reset_missing_channels(channels);
        }
        Ok(pixels)
    }

    /// Each pixel is the texel at its centre: programs pick objects by their exact colours.
    pub fn read_surface(self, surface: &Surface, rect: Rect, aspect: Aspect) -> GlResult<Pixels> {
        let format = surface.format;
        let texels = self.read_region(
            &surface.region(rect),
            format.storage,
            aspect,
            format.channels(),
        )?;
        texels.rescaled(rect, surface.scale, Scale::ONE)
    }

    /// A copy of a multisampled colour buffer, with one of each texel's samples.
    pub fn first_samples(self, surface: &Surface) -> GpuResult<Surface> {
        if surface.format.storage != Format::Rgba8 {
            return Ok(surface.clone());
        }
        let copy = (self.device).create_surface(surface.format, surface.size, 1, surface.scale)?;
        (self.device.gpu).copy_first_samples(surface.image.id(), copy.image.id())?;
        Ok(copy)
    }

    /// As [`Self::read_surface`] for colour, but only the result waits for the device.
    pub fn start_reading_colors(
        self,
        surface: &Surface,
        rect: Rect,
    ) -> GlResult<impl FnOnce() -> GlResult<Pixels> + Send + Sync + use<>> {
        let Surface { format, scale, .. } = *surface;
        let region = surface.region(rect);
        let mut read = self.device.gpu.start_read(&region, Aspect::Color)?;
        Ok(move || {
            let mut pixels =
                Pixels::zeroed(Layout::of(format.storage, Aspect::Color), region.size)?;
            read.finish(&mut pixels.bytes)?;
            pixels.reset_missing_channels(format.channels());
            pixels.rescaled(rect, scale, Scale::ONE)
        })
    }

    pub fn read_level(self, level: &LevelImage, aspect: Aspect) -> GlResult<Pixels> {
        let format = level.shape.format;
        self.read_region(&level.whole(), format.storage, aspect, format.channels())
    }

    /// Replaces a region with pixels of its size. `layout` is that of one aspect of the image.
    pub fn write_pixels(
        self,
        region: &ImageRegion,
        layout: Layout,
        pixels: PixelView<'_>,
        transfer: &Transfer<'_>,
    ) -> GlResult {
        let mut scratch = Vec::new();
        for (offset, band) in pixels.bands(BAND_BYTES / layout.pixel_bytes()) {
            let part = ImageRegion {
                offset: [0, 1, 2].map(|axis| region.offset[axis] + offset[axis]),
                size: band.size,
                ..*region
            };
            let texels = band.bytes_in(layout, transfer, &mut scratch)?;
            self.write_image(&part, layout.format.aspects()[0], texels)?;
        }
        Ok(())
    }

    /// Scales all of one colour image to all of another. Both are single-sampled.
    pub fn blit_surface(self, from: &Surface, to: &Surface, filter: Filter) -> GpuResult {
        self.blit_image(&Blit {
            from: from.region(from.whole()),
            to: to.region(to.whole()),
            mirror: [false; 2],
            filter,
        })
    }
}
