//! Drawing, copying and reading pixel rectangles (3.6.4, 4.3), and bitmaps (3.7).

use rigl_hal::{Aspect, Format, Rect};
use rigl_shader::TextureTarget;
use rigl_state::{
    error::{GlError, GlResult, require},
    framebuffer::Role,
    gl_enum,
    memory::Output,
    pixel::{
        ColorRange, InternalFormat, Layout, PixelFormat, PixelView, Pixels, Runs, Transfer,
        bits_of_runs,
    },
    pixel_store::{Extent, Packer},
    rectangle::Rectangle,
    state::{Changes, State},
};

use super::{Renderer, imaging::is_imaged, pixel_buffers::BufferedPixels};
use crate::{
    draw::bitmap_tiles,
    image::{Area, Buffers, Image},
    own_draw::{PixelQuad, Writes},
    setup::RectangleKind,
    transfer::{copy_area, upload_image},
};

gl_enum!(pub enum CopyKind "kind of copy" {
    Color = COLOR, Depth = DEPTH, Stencil = STENCIL, DepthStencil = DEPTH_STENCIL,
});

impl CopyKind {
    pub fn aspects(self) -> &'static [Aspect] {
        match self {
            Self::Color => &[Aspect::Color],
            Self::Depth => &[Aspect::Depth],
            Self::Stencil => &[Aspect::Stencil],
            Self::DepthStencil => &[Aspect::Depth, Aspect::Stencil],
        }
    }
}

/// Text is placed at whole pixels, which the transformation may miss by a rounding error.
const TOLERANCE: f32 = 1.0 / 1024.0;

fn bitmap_corner(state: &State, origin: [f32; 2]) -> [f32; 2] {
    let window = state.raster_position.window;
    [0, 1].map(|axis| (window[axis] - origin[axis] + TOLERANCE).floor())
}

fn range_if(is_clamped: bool) -> ColorRange {
    if is_clamped {
        ColorRange::Unit
    } else {
        ColorRange::Unbounded
    }
}

/// What happens to colours that are read, after pixel transfer (4.3.2).
fn final_conversion(range: ColorRange) -> Transfer<'static> {
    let mut transfer = Transfer::NONE.clamped_to(range);
    transfer.sums_luminance = true;
    transfer
}

/// What happens to pixels on their way to becoming fragments.
fn drawing_transfer(state: &State) -> Transfer<'_> {
    state
        .transfer()
        .clamped_to(range_if(state.clamps_fragment_colors()))
}

/// One aspect of a part of the program's rectangle, on the device.
struct Tile {
    image: Image,
    aspect: Aspect,
    /// In the program's pixels.
    part: Rect,
    /// The image's size.
    texels: [u32; 2],
}

impl Renderer {
    /// The checks of `glDrawPixels`, which hold in every render mode.
    pub fn check_pixel_destination(&mut self, state: &State, aspects: &[Aspect]) -> GlResult {
        let target = self.buffers(state, Role::Draw)?;
        if aspects == [Aspect::Color] {
            Ok(())
        } else {
            target.require(aspects)
        }
    }

    /// The checks of `glCopyPixels`, which hold in every render mode.
    pub fn check_pixel_copy(&mut self, state: &State, kind: CopyKind) -> GlResult {
        self.read_source(state)?.require(kind.aspects())?;
        self.check_pixel_destination(state, kind.aspects())
    }

    /// Comes before [`Self::draw_pixels`], and before its pixels are read, which may fail.
    pub fn expect_pixels(&mut self, state: &State, changes: Changes) {
        self.invalidate(state, changes);
    }

    pub fn draw_pixels(&mut self, state: &State, pixels: PixelView<'_>) -> GlResult {
        let transfer = drawing_transfer(state);
        if !is_imaged(state, pixels.layout.format.aspects()) {
            return self.draw_transferred(state, pixels, [0; 2], &transfer);
        }
        self.draw_imaged(state, pixels, [0; 2])
    }

    fn draw_imaged(&mut self, state: &State, pixels: PixelView<'_>, offset: [u32; 2]) -> GlResult {
        let clamping = Transfer::NONE.clamped_to(drawing_transfer(state).range);
        match state.image_colors(pixels, 2)? {
            Some(colors) => self.draw_transferred(state, colors.view(), offset, &clamping),
            None => Ok(()),
        }
    }

    /// The pixels lie at `offset` within the command's rectangle.
    fn draw_transferred(
        &mut self,
        state: &State,
        pixels: PixelView<'_>,
        offset: [u32; 2],
        transfer: &Transfer<'_>,
    ) -> GlResult {
        let aspects = pixels.layout.format.aspects();
        let [width, height, _] = pixels.size;
        // A rectangle may be larger than any image.
        let tile_size = state.limits().max_image_size;
        let starts = |side| (0..side).step_by(tile_size as usize);
        for (x, y) in starts(height).flat_map(|y| starts(width).map(move |x| (x, y))) {
            let part = Rect {
                offset: [offset[0] + x, offset[1] + y],
                size: [tile_size.min(width - x), tile_size.min(height - y)],
            };
            let cropped = pixels.part([x, y, 0], [part.size[0], part.size[1], 1]);
            for &aspect in aspects {
                let image = upload_image(self.device(), cropped, aspect, transfer)?;
                self.draw_tile(
                    state,
                    Tile {
                        image,
                        aspect,
                        part,
                        texels: part.size,
                    },
                    aspects,
                )?;
            }
        }
        Ok(())
    }

    pub fn copy_pixels(
        &mut self,
        state: &State,
        changes: Changes,
        area: Rectangle,
        kind: CopyKind,
    ) -> GlResult {
        self.invalidate(state, changes);
        let source = self.read_source(state)?;
        self.draw_copy(state, &source, area, kind)
    }

    /// Draws an area of `source` at the raster position.
    pub(super) fn draw_copy(
        &mut self,
        state: &State,
        source: &Buffers,
        area: Rectangle,
        kind: CopyKind,
    ) -> GlResult {
        let Some(rect) = area.within(source.size) else {
            return Ok(());
        };
        if is_imaged(state, kind.aspects()) {
            let surface = source.surface(Aspect::Color)?;
            let pixels = self
                .stream
                .encoder()?
                .read_surface(surface, rect, Aspect::Color)?;
            return self.draw_imaged(state, pixels.view(), area.offset_of(rect));
        }
        for &aspect in kind.aspects() {
            let surface = source.surface(aspect)?;
            let encoder = self.stream.encoder()?;
            let (image, texels) = if aspect != Aspect::Stencil && state.transfer().keeps(aspect) {
                let format = match aspect {
                    Aspect::Color
                        if surface.format.has_float_colors() && !state.clamps_fragment_colors() =>
                    {
                        InternalFormat {
                            storage: Format::Rgba32Float,
                            ..InternalFormat::RGBA8
                        }
                    }
                    Aspect::Color => InternalFormat::RGBA8,
                    _ => surface.format,
                };
                let copy = encoder
                    .device
                    .create_surface(format, rect.size, 1, surface.scale)?;
                copy_area(encoder, Area { surface, rect }, Area::whole(&copy), aspect)?;
                (copy.image, copy.scale.size(copy.size))
            } else {
                let pixels = encoder.read_surface(surface, rect, aspect)?;
                (
                    upload_image(
                        encoder.device,
                        pixels.view(),
                        aspect,
                        &drawing_transfer(state),
                    )?,
                    rect.size,
                )
            };
            let part = Rect {
                offset: area.offset_of(rect),
                size: rect.size,
            };
            self.draw_tile(
                state,
                Tile {
                    image,
                    aspect,
                    part,
                    texels,
                },
                kind.aspects(),
            )?;
        }
        Ok(())
    }

    /// `aspects` are all that the command draws.
    fn draw_tile(&mut self, state: &State, tile: Tile, aspects: &[Aspect]) -> GlResult {
        let Tile {
            image,
            aspect,
            part: Rect { offset, size },
            texels,
        } = tile;
        let origin = state.raster_position.window;
        let zoom = state.pixel.mode.zoom;
        let edge =
            |axis: usize, pixels: u32| origin[axis] + zoom[axis] * (offset[axis] + pixels) as f32;
        let quad = PixelQuad {
            window: [edge(0, 0), edge(1, 0), edge(0, size[0]), edge(1, size[1])],
            texels: [0.0, 0.0, texels[0] as f32, texels[1] as f32],
        };
        // Stencil values, and depths that come with them, pass only the scissor test and the
        // write masks (4.3.1, EXT_packed_depth_stencil).
        let is_packed = aspects.len() > 1;
        match aspect {
            Aspect::Stencil => {
                let mask = state.stencil.sides[0].write_mask as u8;
                self.write_through_scissor(
                    state,
                    quad,
                    Writes::Stencil {
                        image: &image,
                        mask,
                    },
                )
            }
            Aspect::Depth if is_packed && !state.depth.write => Ok(()),
            Aspect::Depth if is_packed => {
                self.write_through_scissor(state, quad, Writes::Depth { image: &image })
            }
            Aspect::Depth => self
                .drawing(state)
                .draw_rectangles(RectangleKind::Depth(image), [quad].into_iter()),
            Aspect::Color => self
                .drawing(state)
                .draw_rectangles(RectangleKind::Color(image), [quad].into_iter()),
        }
    }

    /// `origin` is the point of the bitmap that goes to the raster position.
    pub fn draw_bits(
        &mut self,
        state: &State,
        changes: Changes,
        bits: &Pixels,
        origin: [f32; 2],
    ) -> GlResult {
        self.invalidate(state, changes);
        self.drawing(state).draw_rectangles(
            RectangleKind::Bitmap,
            bitmap_tiles(bits, bitmap_corner(state, origin)),
        )
    }

    /// The same for a bitmap as a list keeps it.
    pub fn draw_bitmap(
        &mut self,
        state: &State,
        changes: Changes,
        runs: &Runs,
        origin: [f32; 2],
    ) -> GlResult {
        self.invalidate(state, changes);
        let corner = bitmap_corner(state, origin);
        // What lies left of the window or below it is left out.
        let hidden = corner.map(|edge| -edge as u32);
        let bits = bits_of_runs(runs, hidden, state.limits().max_image_size)?;
        let tiles = bitmap_tiles(&bits, corner.map(|edge| edge.max(0.0)));
        self.drawing(state)
            .draw_rectangles(RectangleKind::Bitmap, tiles)
    }

    /// `glDrawTex`, which draws the enabled textures straight to a window rectangle.
    pub fn draw_tex(
        &mut self,
        state: &State,
        changes: Changes,
        [x, y, z, width, height]: [f32; 5],
    ) -> GlResult {
        self.invalidate(state, changes);
        require(
            width > 0.0 && height > 0.0,
            GlError::value("the rectangle is empty"),
        )?;
        let crop = |unit| {
            state
                .textures
                .unit(unit)
                .get(TextureTarget::D2)
                .crop_coordinates()
        };
        let kind = RectangleKind::Textured {
            depth: state.viewport.depth_at(z),
            crops: std::array::from_fn(crop),
        };
        let quad = PixelQuad {
            window: [x, y, x + width, y + height],
            texels: [0.0; 4],
        };
        self.drawing(state)
            .draw_rectangles(kind, [quad].into_iter())
    }

    pub fn read_pixels(
        &mut self,
        state: &State,
        packer: Packer<'_>,
        area: Rectangle,
        layout: Layout,
        out: Output<'_, u8>,
    ) -> GlResult {
        let is_index = layout.format == PixelFormat::ColorIndex;
        require(
            !is_index,
            GlError::operation("the framebuffer holds no colour indices"),
        )?;
        let mut source = self.read_source(state)?;
        source.require(layout.format.aspects())?;
        let is_imaged = is_imaged(state, layout.format.aspects());
        let size = [area.size[0], area.size[1], 1];
        let convolution = state.convolution(2).filter(|_| is_imaged);
        let [width, height, _] = convolution.map_or(size, |it| it.size_after(size));
        let extent = Extent::flat([width, height]);
        packer.check_pack(layout, extent, &out)?;
        let Some(rect) = area.within(source.size) else {
            return Ok(());
        };

        let encoder = self.stream.encoder()?;
        // The program knows of no samples, and may pick objects by their exact colours.
        if source.has_forced_samples && layout.format.aspects() == [Aspect::Color] {
            source.colors[0] = Some(encoder.first_samples(source.surface(Aspect::Color)?)?);
        }
        let range = range_if(state.clamps_read_colors());
        let mut transfer = state.transfer().clamped_to(range);
        transfer.sums_luminance = true;
        if is_imaged {
            let pixels =
                encoder.read_surface(source.surface(Aspect::Color)?, rect, Aspect::Color)?;
            let Some(colors) = state.image_colors(pixels.view(), 2)? else {
                return Ok(());
            };
            let pixels = colors.view().to_layout(layout, &final_conversion(range))?;
            return packer.pack(pixels, extent, area.offset_of(rect), out);
        }
        // Programs read into a buffer so as not to wait for the device.
        if packer.can_defer()
            && layout.format.aspects() == [Aspect::Color]
            && transfer.keeps(Aspect::Color)
        {
            let surface = source.surface(Aspect::Color)?;
            let read = encoder.start_reading_colors(surface, rect)?;
            let pixels = move || read()?.into_layout(layout, &final_conversion(range));
            let offset = out
                .0
                .buffer_offset()
                .ok()
                .filter(|_| rect.size == area.size);
            packer.pack_later(pixels, rect.size, layout, extent, area.offset_of(rect), out)?;
            return BufferedPixels::new(packer.buffer, offset, packer.store, layout, area.size)
                .map_or(Ok(()), |read| self.note_read(read, Area { surface, rect }));
        }
        let read = |aspect| encoder.read_surface(source.surface(aspect)?, rect, aspect);
        let pixels = Pixels::from_planes(layout, &transfer, read)?;
        packer.pack(pixels, extent, area.offset_of(rect), out)
    }
}
