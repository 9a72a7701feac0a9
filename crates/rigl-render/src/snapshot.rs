//! What a save state takes from the device, and gives back to it.
//!
//! All contexts have sent their batches by the time that any of this runs.

use rigl_hal::Rect;
use rigl_state::{
    error::GlResult,
    opaque::Opaque,
    persist::{
        DeviceContents, Loaded, Node, Persist, Pictures, Reader, RenderbufferContents, Writer,
        ensure,
    },
    pixel::{ImageInfo, Layout, Texels, Transfer},
    record,
    scale::Scale,
    texture::LevelTexels,
};

use crate::{
    device::{Device, Encoder},
    drawable::{Accumulation, Drawable, DrawableImages},
    framebuffer::allocate_renderbuffer,
    image::{Area, Surface},
    queries::read_counter,
    texture::TextureOnDevice,
    transfer::copy_area,
};

fn read_texels(encoder: Encoder<'_>, surface: &Surface) -> GlResult<Texels> {
    let texels = surface.in_texels();
    let mut planes = Vec::new();
    for &aspect in surface.format.aspects() {
        let plane = encoder.read_surface(&texels, texels.whole(), aspect)?;
        planes.extend(plane.into_saved(surface.format.channels()));
    }
    Ok(Texels {
        scale: surface.scale,
        planes,
    })
}

/// Fills as much of a new surface as both have. The scales need not agree.
fn fill(encoder: Encoder<'_>, surface: &Surface, saved: Texels) -> Loaded {
    for plane in saved
        .planes
        .into_iter()
        .filter(|plane| surface.format.has(plane.aspect()))
    {
        let size = [0, 1].map(|axis| {
            saved
                .scale
                .pixels_in(plane.size[axis])
                .min(surface.size[axis])
        });
        ensure(!size.contains(&0) && plane.size[2] == 1, "planes")?;
        let aspect = plane.aspect();
        let rect = Rect {
            offset: [0; 2],
            size,
        };
        let part = plane.rescaled(rect, saved.scale, surface.scale)?;
        let part = part.into_layout(Layout::of(surface.format.storage, aspect), &Transfer::NONE)?;
        if surface.samples == 1 {
            encoder.write_image(&surface.region(rect), aspect, &part.bytes)?;
        } else {
            let single = encoder
                .device
                .create_surface(surface.format, size, 1, surface.scale)?;
            encoder.write_image(&single.region(rect), aspect, &part.bytes)?;
            copy_area(
                encoder,
                Area::whole(&single),
                Area { surface, rect },
                aspect,
            )?;
        }
    }
    Ok(())
}

impl DeviceContents for Device {
    fn texture_image(&self, storage: &Opaque, level: u32, face: u32) -> GlResult<LevelTexels> {
        let stored = storage
            .get::<TextureOnDevice>()
            .and_then(|it| it.storage.images.get(&(level, face)));
        stored.map_or(Ok(LevelTexels::default()), |it| {
            it.read_texels(self.unbatched())
        })
    }

    fn renderbuffer_contents(
        &self,
        storage: &Opaque,
        pictures: Pictures,
    ) -> GlResult<RenderbufferContents> {
        let surface = storage.get::<Surface>();
        let has_scale = |it: &Surface| it.scale != Scale::ONE || self.scale() == Scale::ONE;
        Ok(RenderbufferContents {
            keeps_scale: surface.is_none_or(has_scale),
            texels: surface
                .filter(|_| pictures == Pictures::Kept)
                .map(|it| read_texels(self.unbatched(), it))
                .transpose()?,
        })
    }

    fn restore_renderbuffer(
        &self,
        info: ImageInfo,
        contents: RenderbufferContents,
    ) -> Loaded<Opaque> {
        let image = allocate_renderbuffer(
            self,
            info,
            if contents.keeps_scale {
                Scale::LARGEST
            } else {
                Scale::ONE
            },
        )?;
        if let Some((texels, surface)) = contents.texels.zip(image.get()) {
            fill(self.unbatched(), surface, texels)?;
        }
        Ok(image)
    }

    fn counted(&self, counter: &Opaque) -> GlResult<u64> {
        read_counter(self.unbatched(), counter, true).map(Option::unwrap_or_default)
    }
}

struct DrawableContents {
    size: [u32; 2],
    back: Texels,
    front: Option<Texels>,
    depth_stencil: Option<Texels>,
    /// Four for each pixel, or none if all are zero.
    accumulation: Vec<f32>,
    has_swapped: bool,
    front_is_ahead: bool,
}

record! {
    DrawableContents { size, back, front, depth_stencil, accumulation, has_swapped, front_is_ahead };
}

impl Drawable {
    pub fn save_contents(&self, writer: &mut Writer) -> Node {
        if writer.pictures == Pictures::LeftOut {
            return Node::Nil;
        }
        let images = self.images.lock();
        let texels = |it: &Surface| read_texels(self.device.unbatched(), it);
        let sums = |it: &Accumulation| it.read(self.device.unbatched());
        let contents = || {
            GlResult::Ok(DrawableContents {
                size: images.stored_size(),
                back: texels(&images.main)?,
                front: images.front.as_ref().map(texels).transpose()?,
                depth_stencil: images.depth_stencil.as_ref().map(texels).transpose()?,
                accumulation: images.accumulation.as_ref().map_or(Ok(Vec::new()), sums)?,
                has_swapped: images.has_swapped,
                front_is_ahead: images.front_is_ahead,
            })
        };
        writer.attempt(contents())
    }

    /// New images for this drawable, with as much of the saved contents as fits them.
    pub fn load_contents(&self, node: &Node, reader: &mut Reader<'_>) -> Loaded<DrawableImages> {
        let saved = DrawableContents::load(node, reader)?;
        let encoder = self.device.unbatched();
        let mut images =
            DrawableImages::new(&self.device, &self.config(), self.samples, self.size())?;
        fill(encoder, &images.main, saved.back)?;
        if let Some(texels) = saved.front.filter(|_| self.config().double_buffered) {
            let front = images.like_main(&self.device, images.main.samples)?;
            fill(encoder, images.front.insert(front), texels)?;
        }
        if let Some((texels, surface)) = saved.depth_stencil.zip(images.depth_stencil.as_ref()) {
            fill(encoder, surface, texels)?;
        }
        let [width, height] = images.stored_size();
        if saved.size == [width, height]
            && saved.accumulation.len() == 4 * (width * height) as usize
        {
            let accumulation = Accumulation::new(&self.device, saved.size)?;
            accumulation.write(encoder, &saved.accumulation)?;
            images.accumulation = Some(accumulation);
        }
        images.has_swapped = saved.has_swapped;
        images.front_is_ahead = saved.front_is_ahead;
        Ok(images)
    }

    /// Puts restored images in place, and gives back the earlier ones.
    pub fn exchange_images(&self, images: &mut DrawableImages) {
        std::mem::swap(&mut *self.images.lock(), images);
        self.invalidate();
    }
}
