//! `WGL_ARB_pbuffer`, and the functions of `WGL_ARB_render_texture`.

use std::{ffi::c_int, ptr, sync::Arc};

use parking_lot::MutexGuard;
use rigl_front::{DrawableBuffer, entry};
use rigl_platform::Surface;
use windows_sys::{Win32::Graphics::Gdi, core::BOOL};

use super::{
    Attributes, Dc, Error, Handle, Handles, call,
    drawable::{self, Drawable},
    format::Format,
    render_texture::{Image, RenderTexture, TextureAttributes},
    require, status, system,
};
use crate::{context::with_current, ffi::Out};

const LARGEST: c_int = 0x2033;
const WIDTH: c_int = 0x2034;
const HEIGHT: c_int = 0x2035;
const LOST: c_int = 0x2036;
const TEXTURE_FORMAT: c_int = 0x2072;
const TEXTURE_TARGET: c_int = 0x2073;
const MIPMAP_TEXTURE: c_int = 0x2074;
const MIPMAP_LEVEL: c_int = 0x207b;
const CUBE_MAP_FACE: c_int = 0x207c;
const FIRST_FACE: c_int = 0x207d;
const FRONT_LEFT: c_int = 0x2083;
const BACK_LEFT: c_int = 0x2085;

struct Pbuffer {
    /// A memory device context, which GDI takes for one and passes on to WGL.
    dc: Dc,
    drawable: Arc<Drawable>,
    size: [u32; 2],
    attributes: TextureAttributes,
}

static PBUFFERS: Handles<Pbuffer> = Handles::new();

impl Pbuffer {
    /// The texture, with the buffer that a program names.
    fn texture(
        &self,
        name: c_int,
    ) -> Result<(MutexGuard<'_, RenderTexture>, DrawableBuffer), Error> {
        let buffer = match name {
            FRONT_LEFT => DrawableBuffer::Front,
            BACK_LEFT if self.drawable.format.buffers.double_buffered => DrawableBuffer::Back,
            _ => return Err(Error::InvalidData),
        };
        let texture = self.drawable.texture.as_ref();
        Ok((texture.ok_or(Error::InvalidOperation)?.lock(), buffer))
    }

    fn image(&self) -> Image {
        let texture = self.drawable.texture.as_ref();
        texture.map(|it| it.lock().image()).unwrap_or_default()
    }
}

pub extern "system" fn create(
    dc: Dc,
    index: c_int,
    width: c_int,
    height: c_int,
    list: Attributes,
) -> Handle {
    call(|| {
        require(dc.is_valid(), Error::DcNotFound)?;
        let (system, format) = (system()?, Format::find(index)?);
        require(width > 0 && height > 0, Error::InvalidData)?;
        let (mut attributes, mut largest) = (TextureAttributes::NONE, false);
        for (name, value) in list.pairs() {
            match name {
                LARGEST => largest = value != 0,
                TEXTURE_FORMAT => attributes.format = value,
                TEXTURE_TARGET => attributes.target = value,
                MIPMAP_TEXTURE => attributes.has_mipmaps = value != 0,
                _ => return Err(Error::InvalidData),
            }
        }
        let mut size = [width, height].map(c_int::cast_unsigned);
        let target = attributes.check(size, format)?;
        // A texture keeps its shape as it shrinks.
        while largest && target.is_some() && size[0].max(size[1]) > system.max_size() as u32 {
            size = size.map(|side| side.div_ceil(2));
        }
        let surface = Surface::pbuffer(system, format.buffers.drawable_config(), size, largest)?;
        let size = surface.drawable.size();
        let texture = target.map(|it| RenderTexture::new(&surface.drawable, it, attributes));
        // SAFETY: null names the screen.
        let dc = Dc::new(unsafe { Gdi::CreateCompatibleDC(ptr::null_mut()) });
        require(dc.is_valid(), Error::NoResources)?;
        Ok(PBUFFERS.insert(Arc::new(Pbuffer {
            dc,
            drawable: Drawable::of_pbuffer(dc, format, surface, texture),
            size,
            attributes,
        })))
    })
}

/// A thread that has it current keeps its buffers alive.
pub extern "system" fn destroy(handle: Handle) -> BOOL {
    status(|| {
        let pbuffer = PBUFFERS.remove(handle)?;
        // SAFETY: GDI checks the handle.
        unsafe { Gdi::DeleteDC(pbuffer.dc.raw()) };
        drawable::forget_the_destroyed();
        Ok(())
    })
}

pub extern "system" fn get_dc(handle: Handle) -> Dc {
    call(|| Ok(PBUFFERS.get(handle)?.dc))
}

/// The device context lasts as long as its pbuffer, as a window's own does.
pub extern "system" fn release_dc(handle: Handle, dc: Dc) -> c_int {
    status(|| require(PBUFFERS.get(handle)?.dc == dc, Error::DcNotFound))
}

pub extern "system" fn query(handle: Handle, name: c_int, value: Out<'_, c_int>) -> BOOL {
    status(|| {
        let pbuffer = PBUFFERS.get(handle)?;
        require(!value.is_null(), Error::InvalidData)?;
        value.set(match name {
            WIDTH => pbuffer.size[0] as c_int,
            HEIGHT => pbuffer.size[1] as c_int,
            // Vulkan's images outlast a change of the display's mode.
            LOST => 0,
            TEXTURE_FORMAT => pbuffer.attributes.format,
            TEXTURE_TARGET => pbuffer.attributes.target,
            MIPMAP_TEXTURE => pbuffer.attributes.has_mipmaps.into(),
            MIPMAP_LEVEL => pbuffer.image().level as c_int,
            CUBE_MAP_FACE => FIRST_FACE + pbuffer.image().face as c_int,
            _ => return Err(Error::InvalidData),
        });
        Ok(())
    })
}

pub extern "system" fn set_attributes(handle: Handle, list: Attributes) -> BOOL {
    status(|| {
        let pbuffer = PBUFFERS.get(handle)?;
        let mut image = pbuffer.image();
        for (name, value) in list.pairs() {
            match name {
                MIPMAP_LEVEL if value >= 0 => image.level = value as u32,
                CUBE_MAP_FACE if (FIRST_FACE..FIRST_FACE + 6).contains(&value) => {
                    image.face = (value - FIRST_FACE) as u32;
                }
                _ => return Err(Error::InvalidData),
            }
        }
        let Some(texture) = &pbuffer.drawable.texture else {
            return Ok(());
        };
        with_current(|cx| cx.submit_draws("SetPbufferAttrib"));
        Ok(texture.lock().select(image)?)
    })
}

pub extern "system" fn bind_tex_image(handle: Handle, buffer: c_int) -> BOOL {
    status(|| {
        let pbuffer = PBUFFERS.get(handle)?;
        let (mut texture, buffer) = pbuffer.texture(buffer)?;
        // With no current context, the call is ignored.
        with_current(|cx| texture.bind(cx, buffer)).unwrap_or(Ok(()))
    })
}

pub extern "system" fn release_tex_image(handle: Handle, buffer: c_int) -> BOOL {
    status(|| {
        let pbuffer = PBUFFERS.get(handle)?;
        let (mut texture, buffer) = pbuffer.texture(buffer)?;
        // Draws that are still in the batch need the images.
        with_current(entry::flush);
        texture.release(buffer);
        Ok(())
    })
}
