//! The commands that write or read a texture's texels (3.8.1 to 3.8.3, 3.8.8, 6.1.4).
//!
//! The texture checks each command and keeps its own record of it. What is left for here is to move
//! the texels.

use std::sync::Arc;

use rigl_hal::{Aspect, Rect};
use rigl_shader::TextureTarget;
use rigl_state::{
    api::Api,
    error::{GlError, GlResult, require},
    gl,
    memory::{Address, Output},
    pixel::{Base, ColorRange, InternalFormat, Layout, PixelView, Pixels, Transfer},
    pixel_store::Packer,
    rectangle::Rectangle,
    state::State,
    texture::{
        CompressedSubImage, EncodedImage, ImageName, Interior, LevelShape, NOT_COMPRESSED,
        NewImage, Texture, copied_format, dimensions,
    },
};

use super::Renderer;
use crate::{
    image::{Area, Buffers},
    texture::{
        MAX_WAITING_BYTES, TextureOnDevice, TextureSlice, compute_mipmaps, find_shared_image,
        level_to_overwrite, picture_size, read_blocks, read_level, write_blocks, write_level,
    },
    transfer::copy_area,
};

fn check_source(state: &State, source: &Buffers, format: InternalFormat) -> GlResult {
    require(
        state.api == Api::Gl || !format.has(Aspect::Depth),
        GlError::operation("ES copies no depth to a texture"),
    )?;
    let is_indexed = matches!(format.base, Base::Index(_));
    require(
        !is_indexed,
        GlError::operation("the framebuffer holds no colour indices"),
    )?;
    source.require(format.aspects())
}

fn holds_imaged_colors(state: &State, format: InternalFormat) -> bool {
    state.is_imaging() && matches!(format.base, Base::Color(_))
}

impl Renderer {
    /// `glTexImage`. The pixels include the border.
    pub fn tex_image(
        &mut self,
        state: &State,
        name: ImageName,
        shape: LevelShape,
        pixels: PixelView<'_>,
    ) -> GlResult {
        if holds_imaged_colors(state, shape.format) {
            return self.imaged_tex_image(state, name, shape, pixels);
        }
        self.store_image(state, name, shape, pixels, &state.transfer())
    }

    pub(super) fn store_image(
        &mut self,
        state: &State,
        name: ImageName,
        shape: LevelShape,
        pixels: PixelView<'_>,
        transfer: &Transfer<'_>,
    ) -> GlResult {
        let texture = state.bound_textures().owner_of(name.target);
        let is_plain = matches!(shape.format.base, Base::Color(_))
            && shape.format.compression.is_none()
            && shape
                .interior([0; 3], shape.size)
                .is_ok_and(|it| it.is_some());
        // Programs play video by defining one image again and again.
        // A picture that is to be named had better wait on the CPU.
        let files = &self.device().texture_files;
        let is_there = is_plain
            && !files.may_want(picture_size(texture.target, shape))
            && TextureOnDevice::visit(texture, |_, on_device| {
                let stored = on_device.storage.images.get(&name.place());
                stored.is_some_and(|it| it.shape == shape && it.location.is_some())
                    && !on_device.storage.is_shared()
            });
        if !is_there {
            self.make_room_for(texture)?;
            if !is_plain || shape.bytes() <= MAX_WAITING_BYTES {
                texture.specify_pixels(name, shape, pixels, transfer)?;
                return self.image_defined(texture, name);
            }
            texture.specify(name, Some(shape), None)?;
        }
        let pixels = pixels.part(shape.border, shape.size);
        write_level(
            self.stream.encoder()?,
            texture,
            name.place(),
            [0; 3],
            pixels,
            transfer,
        )?;
        TextureOnDevice::visit(texture, |definition, on_device| {
            if name.level == definition.base_level() {
                on_device.replacing.restart();
            }
        });
        self.follow_base_level(texture, name)
    }

    /// `glCompressedTexImage2D` in one of ES's formats.
    pub fn encoded_tex_image(
        &mut self,
        state: &State,
        name: ImageName,
        shape: LevelShape,
        encoded: &EncodedImage,
    ) -> GlResult {
        self.tex_image(state, name, shape, encoded.decode()?.view())?;
        if state.transfer().keeps(Aspect::Color) && !state.is_imaging() {
            let texture = state.bound_textures().owner_of(name.target);
            texture.keep_encoded(name, encoded);
        }
        Ok(())
    }

    /// `glCompressedTexImage`, and `glTexImage` with no data.
    pub fn tex_image_without_pixels(
        &mut self,
        state: &State,
        name: ImageName,
        shape: Option<LevelShape>,
        blocks: Option<Vec<u8>>,
    ) -> GlResult {
        let texture = state.bound_textures().owner_of(name.target);
        self.make_room_for(texture)?;
        texture.specify(name, shape, blocks)?;
        self.image_defined(texture, name)
    }

    fn make_room_for(&mut self, texture: &Arc<Texture>) -> GlResult {
        if self.scratch.backlog.is_due(texture) {
            self.scratch.backlog.upload(self.stream.encoder()?);
        }
        Ok(())
    }

    fn image_defined(&mut self, texture: &Arc<Texture>, name: ImageName) -> GlResult {
        // The visit also frees the earlier image, which a program may have made empty just for that.
        let waiting = TextureOnDevice::visit(texture, |_, on_device| {
            let stored = on_device.storage.images.get(&name.place());
            stored.map_or(0, |it| it.pending_bytes())
        });
        if waiting > 0 {
            self.scratch.backlog.add(texture, waiting);
        }
        self.follow_base_level(texture, name)
    }

    pub fn tex_sub_image(
        &mut self,
        state: &State,
        name: ImageName,
        offset: [i32; 3],
        pixels: PixelView<'_>,
    ) -> GlResult {
        if state.is_imaging()
            && holds_imaged_colors(state, state.bound_textures().existing_shape(name)?.format)
        {
            return self.imaged_tex_sub_image(
                state,
                name,
                offset,
                pixels,
                dimensions(name.target.texture),
            );
        }
        self.store_sub_image(state, name, offset, pixels, &state.transfer())
    }

    pub(super) fn store_sub_image(
        &mut self,
        state: &State,
        name: ImageName,
        offset: [i32; 3],
        pixels: PixelView<'_>,
        transfer: &Transfer<'_>,
    ) -> GlResult {
        let bound = state.bound_textures();
        let interior = bound.check_sub_image(name, offset, pixels.size, pixels.layout.format)?;
        let Some(Interior { skip, offset, size }) = interior else {
            return Ok(());
        };
        let texture = bound.owner_of(name.target);
        let pixels = pixels.part(skip, size);
        if let Base::Index(_) = bound.existing_shape(name)?.format.base {
            texture.paste_indices(name, offset, pixels, transfer)?;
        } else {
            let encoder = self.stream.encoder()?;
            write_level(encoder, texture, name.place(), offset, pixels, transfer)?;
        }
        self.follow_base_level(texture, name)
    }

    pub fn compressed_tex_sub_image(
        &mut self,
        state: &State,
        image: &CompressedSubImage,
    ) -> GlResult {
        let bound = state.bound_textures();
        let Some(part) = bound.check_compressed_sub_image(image)? else {
            return Ok(());
        };
        let texture = bound.owner_of(image.name.target);
        let encoder = self.stream.encoder()?;
        write_blocks(encoder, texture, image.name.place(), part, &image.blocks)?;
        self.follow_base_level(texture, image.name)
    }

    pub fn copy_tex_image(
        &mut self,
        state: &State,
        name: ImageName,
        internal_format: u32,
        area: Rectangle,
        border: i32,
    ) -> GlResult {
        let format = copied_format(internal_format)?;
        state
            .bound_textures()
            .owner_of(name.target)
            .check_mutable()?;
        require(
            state.api == Api::Gl || border == 0,
            GlError::value("ES has no borders"),
        )?;
        let size = [area.size[0] as i32, area.size[1] as i32, 1];
        let shape = LevelShape::new(
            state.limits(),
            name.without_proxies()?,
            format,
            size,
            border,
        )?;
        let Some(shape) = shape else { return Ok(()) };
        let source = self.read_source(state)?;
        check_source(state, &source, format)?;
        if holds_imaged_colors(state, format) {
            let pixels = self.read_colors(state, area)?;
            return self.imaged_tex_image(state, name, shape, pixels.view());
        }
        let bound = state.bound_textures();
        let texture = bound.owner_of(name.target);
        // Programs copy a whole frame in this way again and again, so an image of the same shape
        // stays. An EGL image's other users have to keep their texels, though.
        let is_shared = TextureOnDevice::visit(texture, |_, it| it.storage.is_shared());
        if bound.existing_shape(name) != Ok(shape) || is_shared {
            texture.define(name.level, name.target.face, Some(NewImage::zeroed(shape)));
        }
        self.copy_to_texture(
            state,
            &source,
            name,
            shape.border.map(|border| -(border as i32)),
            area,
        )
    }

    pub fn copy_tex_sub_image(
        &mut self,
        state: &State,
        name: ImageName,
        offset: [i32; 3],
        area: Rectangle,
    ) -> GlResult {
        let name = name.without_proxies()?;
        let source = self.read_source(state)?;
        let shape = state.bound_textures().existing_shape(name)?;
        if holds_imaged_colors(state, shape.format) {
            let sides = dimensions(name.target.texture).min(2);
            // The size is checked before it takes any memory.
            let size = [area.size[0], area.size[1], 1];
            shape.interior(
                offset,
                state
                    .convolution(sides)
                    .map_or(size, |it| it.size_after(size)),
            )?;
            let pixels = self.read_colors(state, area)?;
            return self.imaged_tex_sub_image(state, name, offset, pixels.view(), sides);
        }
        self.copy_to_texture(state, &source, name, offset, area)
    }

    pub(super) fn copy_to_texture(
        &mut self,
        state: &State,
        source: &Buffers,
        name: ImageName,
        offset: [i32; 3],
        area: Rectangle,
    ) -> GlResult {
        let texture = state.bound_textures().owner_of(name.target);
        let shape = state.bound_textures().existing_shape(name)?;
        shape.format.check_copyable()?;
        let interior = shape.interior(offset, [area.size[0], area.size[1], 1])?;
        check_source(state, source, shape.format)?;
        let Some(Interior { skip, offset, size }) = interior else {
            return Ok(());
        };
        let start = [0, 1].map(|axis| area.offset[axis].saturating_add_unsigned(skip[axis]));
        let area = Rectangle {
            offset: start,
            size: [size[0], size[1]],
        };
        if let Some(rect) = area.within(source.size) {
            let [x, y] = area.offset_of(rect);
            let [x, y, z] = [offset[0] + x, offset[1] + y, offset[2]];
            let encoder = self.stream.encoder()?;
            let transfer = state.transfer();
            if shape.format.compression.is_some() {
                // What lies within the framebuffer need not be whole blocks.
                level_to_overwrite(encoder, texture, name.place())?;
            }
            for &aspect in shape.format.aspects() {
                let from = Area {
                    surface: source.surface(aspect)?,
                    rect,
                };
                // The device would not clamp floats to a signed format's range.
                let clamps = matches!(
                    shape.format.range(),
                    ColorRange::Signed | ColorRange::PartlySigned(_)
                ) && from.surface.format.has_float_colors();
                if transfer.keeps(aspect) && !shape.format.has_cutouts() && !clamps {
                    let image = TextureSlice {
                        texture,
                        place: name.place(),
                        slice: z,
                    };
                    let surface = &image.surface_to_copy_to(encoder, from.surface)?;
                    copy_area(
                        encoder,
                        from,
                        Area {
                            surface,
                            rect: Rect {
                                offset: [x, y],
                                size: rect.size,
                            },
                        },
                        aspect,
                    )?;
                } else {
                    let pixels = encoder.read_surface(from.surface, rect, aspect)?;
                    write_level(
                        encoder,
                        texture,
                        name.place(),
                        [x, y, z],
                        pixels.view(),
                        &transfer,
                    )?;
                }
            }
        }
        self.follow_base_level(texture, name)
    }

    /// What `GENERATE_MIPMAP` does after an image has changed.
    pub fn follow_base_level(&mut self, texture: &Texture, name: ImageName) -> GlResult {
        if texture.mipmaps_follow(name.level) && !name.target.is_proxy {
            self.generate_face(texture, name.target.face)
        } else {
            Ok(())
        }
    }

    pub fn generate_mipmap(&mut self, texture: &Texture) -> GlResult {
        texture
            .faces_to_mipmap()?
            .try_for_each(|face| self.generate_face(texture, face))
    }

    fn generate_face(&mut self, texture: &Texture, face: u32) -> GlResult {
        let encoder = self.stream.encoder()?;
        compute_mipmaps(encoder, texture, face, texture.define_mipmaps(face)?)
    }

    pub fn get_tex_image(
        &mut self,
        state: &State,
        packer: Packer<'_>,
        name: ImageName,
        layout: Layout,
        out: Output<'_, u8>,
    ) -> GlResult {
        let Ok(shape) = state
            .bound_textures()
            .existing_shape(name.without_proxies()?)
        else {
            return Ok(());
        };
        shape.check_readable_as(layout.format)?;
        let extent = name.extent(shape.size_with_border());
        packer.check_pack(layout, extent, &out)?;
        if shape.is_empty() {
            return Ok(());
        }
        let texture = state.bound_textures().owner_of(name.target);
        let pixels = match texture.read_indexed(name, layout, state.shared_color_table())? {
            Some(pixels) => pixels,
            None => {
                let encoder = self.stream.encoder()?;
                let read = |aspect| read_level(encoder, texture, name.place(), aspect);
                Pixels::from_planes(layout, &Transfer::NONE, read)?
            }
        };
        packer.pack(shape.add_border(pixels)?, extent, [0; 2], out)
    }

    pub fn get_compressed_tex_image(
        &mut self,
        state: &State,
        packer: Packer<'_>,
        name: ImageName,
        out: Output<'_, u8>,
    ) -> GlResult {
        let shape = state
            .bound_textures()
            .existing_shape(name.without_proxies()?)?;
        require(shape.format.compression.is_some(), NOT_COMPRESSED)?;
        if shape.is_empty() {
            return Ok(());
        }
        let texture = state.bound_textures().owner_of(name.target);
        let blocks = read_blocks(self.stream.encoder()?, texture, name.place())?;
        packer.pack_values(out, &blocks)
    }

    /// `glEGLImageTargetTexture2DOES`.
    pub fn share_image_with_texture(
        &self,
        state: &State,
        target: u32,
        handle: Address,
    ) -> GlResult {
        require(
            target == gl::TEXTURE_2D,
            GlError::enumerant("the target is not TEXTURE_2D"),
        )?;
        let location = find_shared_image(self.device(), handle)?;
        require(
            location.shape.format.base != Base::Stencil,
            GlError::operation("a texture cannot hold stencil alone"),
        )?;
        let texture = state.bound_textures().get(TextureTarget::D2);
        texture.check_mutable()?;
        texture.replace_all_images(location.shape);
        TextureOnDevice::visit(texture, |_, on_device| on_device.storage.adopt(location));
        Ok(())
    }
}
