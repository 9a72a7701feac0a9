//! The attributes of surfaces (3.5).

use khronos_egl::{self as egl, Error, Int};
use rigl_front::{DrawableConfig, SrgbUse};

use crate::{config::Config, require};

/// The attributes that only a pbuffer has.
#[derive(Clone, Copy)]
pub struct Pbuffer {
    /// As it was asked for.
    pub size: [u32; 2],
    pub largest: bool,
    texture_format: Int,
    texture_target: Int,
    mipmap_texture: bool,
}

#[derive(Clone, Copy)]
pub struct SurfaceAttributes {
    pub config: Config,
    pub buffers: DrawableConfig,
    pub pbuffer: Option<Pbuffer>,
    pub mipmap_level: Int,
    /// A swap keeps the back buffer whichever this says.
    pub swap_behavior: Int,
}

impl SurfaceAttributes {
    fn initial(config: Config) -> Self {
        Self {
            config,
            buffers: DrawableConfig {
                srgb: SrgbUse::None,
                ..config.format.drawable_config()
            },
            pbuffer: None,
            mipmap_level: 0,
            swap_behavior: egl::BUFFER_DESTROYED,
        }
    }

    pub fn of_window(
        config: Config,
        attributes: impl Iterator<Item = (Int, Int)>,
    ) -> Result<Self, Error> {
        let mut surface = Self::initial(config);
        for (name, value) in attributes {
            match (name, value) {
                (egl::RENDER_BUFFER, egl::BACK_BUFFER | egl::SINGLE_BUFFER) => {
                    surface.buffers.double_buffered = value == egl::BACK_BUFFER;
                }
                _ => surface.take_common(name, value)?,
            }
        }
        Ok(surface)
    }

    pub fn of_pixmap(
        config: Config,
        mut attributes: impl Iterator<Item = (Int, Int)>,
    ) -> Result<Self, Error> {
        let mut surface = Self::initial(config);
        surface.buffers.double_buffered = false;
        attributes.try_for_each(|(name, value)| surface.take_common(name, value))?;
        Ok(surface)
    }

    pub fn of_pbuffer(
        config: Config,
        attributes: impl Iterator<Item = (Int, Int)>,
    ) -> Result<(Self, Pbuffer), Error> {
        let mut surface = Self::initial(config);
        let mut pbuffer = Pbuffer {
            size: [0; 2],
            largest: false,
            texture_format: egl::NO_TEXTURE,
            texture_target: egl::NO_TEXTURE,
            mipmap_texture: false,
        };
        for (name, value) in attributes {
            let side = || u32::try_from(value).map_err(|_| Error::BadParameter);
            match (name, value) {
                (egl::WIDTH, _) => pbuffer.size[0] = side()?,
                (egl::HEIGHT, _) => pbuffer.size[1] = side()?,
                (egl::LARGEST_PBUFFER, _) => pbuffer.largest = value != 0,
                (egl::MIPMAP_TEXTURE, _) => pbuffer.mipmap_texture = value != 0,
                (egl::TEXTURE_TARGET, egl::NO_TEXTURE | egl::TEXTURE_2D) => {
                    pbuffer.texture_target = value
                }
                (egl::TEXTURE_FORMAT, egl::NO_TEXTURE | egl::TEXTURE_RGB | egl::TEXTURE_RGBA) => {
                    pbuffer.texture_format = value;
                }
                _ => surface.take_common(name, value)?,
            }
        }
        let is_texture = pbuffer.texture_format != egl::NO_TEXTURE;
        require(
            is_texture == (pbuffer.texture_target != egl::NO_TEXTURE),
            Error::BadMatch,
        )?;
        surface.pbuffer = Some(pbuffer);
        Ok((surface, pbuffer))
    }

    /// Any surface takes a colour space. It takes OpenVG's attributes too, but no config allows
    /// other than their defaults.
    fn take_common(&mut self, name: Int, value: Int) -> Result<(), Error> {
        match (name, value) {
            (egl::GL_COLORSPACE, egl::GL_COLORSPACE_SRGB) => self.buffers.srgb = SrgbUse::All,
            (egl::GL_COLORSPACE, egl::GL_COLORSPACE_LINEAR) => self.buffers.srgb = SrgbUse::None,
            (egl::VG_ALPHA_FORMAT, _) => {
                require(value == egl::VG_ALPHA_FORMAT_NONPRE, Error::BadMatch)?
            }
            (egl::VG_COLORSPACE, _) => require(value == egl::VG_COLORSPACE_sRGB, Error::BadMatch)?,
            _ => return Err(Error::BadAttribute),
        }
        Ok(())
    }

    pub fn render_buffer(&self) -> Int {
        match self.buffers.double_buffered {
            true => egl::BACK_BUFFER,
            false => egl::SINGLE_BUFFER,
        }
    }

    /// `Ok(None)` leaves the program's variable as it is, as a pbuffer's attribute does for
    /// other surfaces.
    pub fn get(&self, name: Int, size: impl FnOnce() -> [u32; 2]) -> Result<Option<Int>, Error> {
        Ok(match name {
            egl::WIDTH => Some(size()[0] as Int),
            egl::HEIGHT => Some(size()[1] as Int),
            egl::CONFIG_ID => Some(self.config.id),
            egl::RENDER_BUFFER => Some(self.render_buffer()),
            egl::SWAP_BEHAVIOR => Some(self.swap_behavior),
            egl::GL_COLORSPACE => Some(match self.buffers.srgb {
                SrgbUse::All => egl::GL_COLORSPACE_SRGB,
                _ => egl::GL_COLORSPACE_LINEAR,
            }),
            egl::MULTISAMPLE_RESOLVE => Some(egl::MULTISAMPLE_RESOLVE_DEFAULT),
            egl::VG_ALPHA_FORMAT => Some(egl::VG_ALPHA_FORMAT_NONPRE),
            egl::VG_COLORSPACE => Some(egl::VG_COLORSPACE_sRGB),
            egl::HORIZONTAL_RESOLUTION | egl::VERTICAL_RESOLUTION | egl::PIXEL_ASPECT_RATIO => {
                Some(egl::UNKNOWN)
            }
            egl::LARGEST_PBUFFER => self.pbuffer.map(|it| it.largest.into()),
            egl::TEXTURE_FORMAT => self.pbuffer.map(|it| it.texture_format),
            egl::TEXTURE_TARGET => self.pbuffer.map(|it| it.texture_target),
            egl::MIPMAP_TEXTURE => self.pbuffer.map(|it| it.mipmap_texture.into()),
            egl::MIPMAP_LEVEL => self.pbuffer.map(|_| self.mipmap_level),
            _ => return Err(Error::BadAttribute),
        })
    }

    /// `eglSurfaceAttrib`.
    pub fn set(&mut self, name: Int, value: Int) -> Result<(), Error> {
        match (name, value) {
            (egl::MIPMAP_LEVEL, _) => self.mipmap_level = value,
            (egl::SWAP_BEHAVIOR, egl::BUFFER_DESTROYED | egl::BUFFER_PRESERVED) => {
                self.swap_behavior = value
            }
            (egl::MULTISAMPLE_RESOLVE, egl::MULTISAMPLE_RESOLVE_DEFAULT) => {}
            (egl::MULTISAMPLE_RESOLVE, egl::MULTISAMPLE_RESOLVE_BOX) => {
                return Err(Error::BadMatch);
            }
            (egl::MULTISAMPLE_RESOLVE | egl::SWAP_BEHAVIOR, _) => return Err(Error::BadParameter),
            _ => return Err(Error::BadAttribute),
        }
        Ok(())
    }

    /// Checks that this buffer can be a texture (3.6), and says whether that has alpha.
    pub fn texture_has_alpha(&self, buffer: Int) -> Result<bool, Error> {
        let format = self.pbuffer.ok_or(Error::BadSurface)?.texture_format;
        require(format != egl::NO_TEXTURE, Error::BadMatch)?;
        require(buffer == egl::BACK_BUFFER, Error::BadParameter)?;
        Ok(format == egl::TEXTURE_RGBA)
    }
}
