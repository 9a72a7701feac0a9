//! Texture parameters (3.8.4).

use glam::Vec4;
use rigl_hal::{Channel, Compare, Filter};
use rigl_shader::TextureTarget;

use super::Texture;
use crate::{
    decode::{GlEnum, decode_each},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    number::saturate,
    params::Params,
    value::Value,
};

gl_enum!(Filter "filter" { Nearest = NEAREST, Linear = LINEAR });

gl_enum!(pub enum DepthMode "depth mode" {
    Luminance = LUMINANCE, Intensity = INTENSITY, Alpha = ALPHA, Red = RED,
});
gl_enum!(Channel "swizzle" {
    Red = RED, Green = GREEN, Blue = BLUE, Alpha = ALPHA, Zero = ZERO, One = ONE,
});
gl_enum!(pub enum SrgbDecode "sRGB decoding" { Decode = DECODE_EXT, Skip = SKIP_DECODE_EXT });

gl_enum!(pub enum MinFilter "filter" {
    Nearest = NEAREST, NearestNearest = NEAREST_MIPMAP_NEAREST, NearestLinear = NEAREST_MIPMAP_LINEAR,
    Linear = LINEAR, LinearNearest = LINEAR_MIPMAP_NEAREST, LinearLinear = LINEAR_MIPMAP_LINEAR,
});

gl_enum!(pub enum WrapMode "wrap mode" {
    Repeat = REPEAT, MirroredRepeat = MIRRORED_REPEAT,
    Clamp = CLAMP, ClampToEdge = CLAMP_TO_EDGE, ClampToBorder = CLAMP_TO_BORDER,
    MirrorClamp = MIRROR_CLAMP_EXT, MirrorClampToEdge = MIRROR_CLAMP_TO_EDGE_EXT,
    MirrorClampToBorder = MIRROR_CLAMP_TO_BORDER_EXT,
});

gl_enum!(pub enum CompareMode "comparison mode" { None = NONE, Shadow = COMPARE_R_TO_TEXTURE });

impl MinFilter {
    /// The filter within a level, and that between levels.
    pub fn filters(self) -> (Filter, Option<Filter>) {
        match self {
            Self::Nearest => (Filter::Nearest, None),
            Self::NearestNearest => (Filter::Nearest, Some(Filter::Nearest)),
            Self::NearestLinear => (Filter::Nearest, Some(Filter::Linear)),
            Self::Linear => (Filter::Linear, None),
            Self::LinearNearest => (Filter::Linear, Some(Filter::Nearest)),
            Self::LinearLinear => (Filter::Linear, Some(Filter::Linear)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    pub min_filter: MinFilter,
    pub mag_filter: Filter,
    pub wrap: [WrapMode; 3],
    /// It is clamped when it is used, to what the texture can hold.
    pub border: Vec4,
    pub priority: f32,
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub base_level: u32,
    pub max_level: u32,
    pub anisotropy: f32,
    pub depth_mode: DepthMode,
    pub compare_mode: CompareMode,
    pub compare: Compare,
    /// What a comparison gives where it fails.
    pub fail_value: f32,
    pub srgb_decode: SrgbDecode,
    pub swizzle: [Channel; 4],
    pub generate_mipmap: bool,
    /// OES_draw_texture's x, y, width and height.
    pub crop: Vec4,
}

fn wrap_axis(pname: u32) -> Option<usize> {
    [gl::TEXTURE_WRAP_S, gl::TEXTURE_WRAP_T, gl::TEXTURE_WRAP_R]
        .iter()
        .position(|&it| it == pname)
}

impl Parameters {
    pub fn new(target: TextureTarget) -> Self {
        let is_rectangle = target == TextureTarget::Rectangle;
        Self {
            min_filter: if is_rectangle {
                MinFilter::Linear
            } else {
                MinFilter::NearestLinear
            },
            mag_filter: Filter::Linear,
            wrap: [if is_rectangle {
                WrapMode::ClampToEdge
            } else {
                WrapMode::Repeat
            }; 3],
            border: Vec4::ZERO,
            priority: 1.0,
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            base_level: 0,
            max_level: 1000,
            anisotropy: 1.0,
            depth_mode: DepthMode::Luminance,
            compare_mode: CompareMode::None,
            compare: Compare::LessEqual,
            fail_value: 0.0,
            srgb_decode: SrgbDecode::Decode,
            swizzle: Channel::RGBA,
            generate_mipmap: false,
            crop: Vec4::ZERO,
        }
    }

    pub(super) fn set(&mut self, pname: u32, params: &Params) -> GlResult {
        let level = || {
            require(params.integer >= 0, GlError::value("a level is negative"))?;
            GlResult::Ok(params.integer.min(i32::MAX.into()) as u32)
        };
        match pname {
            gl::TEXTURE_MIN_FILTER => self.min_filter = params.enumerant()?,
            gl::TEXTURE_MAG_FILTER => self.mag_filter = params.enumerant()?,
            gl::TEXTURE_BORDER_COLOR | gl::TEXTURE_BORDER_VALUES_NV => self.border = params.color,
            gl::TEXTURE_PRIORITY => self.priority = saturate(params.color.x),
            gl::TEXTURE_MIN_LOD => self.min_lod = params.float(),
            gl::TEXTURE_MAX_LOD => self.max_lod = params.float(),
            gl::TEXTURE_LOD_BIAS => self.lod_bias = params.float(),
            gl::TEXTURE_BASE_LEVEL => self.base_level = level()?,
            gl::TEXTURE_MAX_LEVEL => self.max_level = level()?,
            gl::TEXTURE_MAX_ANISOTROPY_EXT => {
                require(
                    params.float() >= 1.0,
                    GlError::value("anisotropy is at least 1"),
                )?;
                self.anisotropy = params.float();
            }
            gl::DEPTH_TEXTURE_MODE => self.depth_mode = params.enumerant()?,
            gl::TEXTURE_COMPARE_MODE => self.compare_mode = params.enumerant()?,
            gl::TEXTURE_COMPARE_FUNC => self.compare = params.enumerant()?,
            gl::TEXTURE_COMPARE_FAIL_VALUE_ARB => self.fail_value = saturate(params.float()),
            gl::TEXTURE_SRGB_DECODE_EXT => self.srgb_decode = params.enumerant()?,
            gl::TEXTURE_SWIZZLE_R_EXT..=gl::TEXTURE_SWIZZLE_A_EXT => {
                self.swizzle[(pname - gl::TEXTURE_SWIZZLE_R_EXT) as usize] = params.enumerant()?
            }
            gl::TEXTURE_SWIZZLE_RGBA_EXT => {
                self.swizzle = decode_each(params.vector.to_array().map(|it| it as i32 as u32))?
            }
            gl::TEXTURE_CROP_RECT_OES => self.crop = params.vector,
            gl::GENERATE_MIPMAP => self.generate_mipmap = params.boolean(),
            _ => self.wrap[wrap_axis(pname).ok_or(UNKNOWN_PARAMETER)?] = params.enumerant()?,
        }
        Ok(())
    }

    pub(super) fn suit(&self, target: TextureTarget) -> bool {
        target != TextureTarget::Rectangle || self.check_rectangle().is_ok()
    }

    /// A rectangle neither repeats nor has mipmaps.
    pub fn check_rectangle(&self) -> GlResult {
        let clamps = |wrap| {
            matches!(
                wrap,
                WrapMode::Clamp | WrapMode::ClampToEdge | WrapMode::ClampToBorder
            )
        };
        require(self.wrap.into_iter().all(clamps), WrapMode::UNKNOWN)?;
        require(self.min_filter.filters().1.is_none(), MinFilter::UNKNOWN)?;
        require(
            self.base_level == 0,
            GlError::operation("a rectangle's base level is 0"),
        )
    }

    pub(super) fn get(&self, pname: u32) -> GlResult<Value> {
        Ok(match pname {
            gl::TEXTURE_MIN_FILTER => self.min_filter.into(),
            gl::TEXTURE_MAG_FILTER => self.mag_filter.into(),
            gl::TEXTURE_BORDER_COLOR | gl::TEXTURE_BORDER_VALUES_NV => Value::color(self.border),
            gl::TEXTURE_PRIORITY => Value::normalized([self.priority]),
            gl::TEXTURE_RESIDENT => true.into(),
            gl::TEXTURE_MIN_LOD => self.min_lod.into(),
            gl::TEXTURE_MAX_LOD => self.max_lod.into(),
            gl::TEXTURE_LOD_BIAS => self.lod_bias.into(),
            gl::TEXTURE_BASE_LEVEL => self.base_level.into(),
            gl::TEXTURE_MAX_LEVEL => self.max_level.into(),
            gl::TEXTURE_MAX_ANISOTROPY_EXT => self.anisotropy.into(),
            gl::DEPTH_TEXTURE_MODE => self.depth_mode.into(),
            gl::TEXTURE_COMPARE_MODE => self.compare_mode.into(),
            gl::TEXTURE_COMPARE_FUNC => self.compare.into(),
            gl::TEXTURE_COMPARE_FAIL_VALUE_ARB => self.fail_value.into(),
            gl::TEXTURE_SRGB_DECODE_EXT => self.srgb_decode.into(),
            gl::TEXTURE_SWIZZLE_R_EXT..=gl::TEXTURE_SWIZZLE_A_EXT => {
                self.swizzle[(pname - gl::TEXTURE_SWIZZLE_R_EXT) as usize].into()
            }
            gl::TEXTURE_SWIZZLE_RGBA_EXT => Value::bits(self.swizzle.map(GlEnum::to_gl)),
            gl::TEXTURE_CROP_RECT_OES => self.crop.into(),
            gl::GENERATE_MIPMAP => self.generate_mipmap.into(),
            _ => self.wrap[wrap_axis(pname).ok_or(UNKNOWN_PARAMETER)?].into(),
        })
    }
}

impl Texture {
    /// `glTexParameter`.
    pub fn set_parameter(&self, pname: u32, params: Params) -> GlResult {
        let mut parameters = self.definition().parameters;
        parameters.set(pname, &params)?;
        if self.target == TextureTarget::Rectangle {
            parameters.check_rectangle()?;
        }
        self.set_parameters(parameters);
        Ok(())
    }

    pub fn set_parameters(&self, parameters: Parameters) {
        // Many programs set the same parameters after every bind.
        if self.definition().parameters != parameters {
            self.edit().definition.parameters = parameters;
        }
    }

    /// The priority affects no draw, so no context has to hear of it.
    pub fn set_priority(&self, priority: f32) {
        let mut contents = self.contents.lock();
        contents.definition.parameters.priority = saturate(priority);
        contents.revision += 1;
    }

    pub fn parameter(&self, pname: u32) -> GlResult<Value> {
        match pname {
            gl::TEXTURE_IMMUTABLE_FORMAT => Ok(self.is_immutable().into()),
            _ => self.definition().parameters.get(pname),
        }
    }

    /// The s and t of the lower left and the upper right corner of the crop rectangle.
    pub fn crop_coordinates(&self) -> [f32; 4] {
        let [width, height, _] = self
            .shape(0, 0)
            .map_or([1.0; 3], |it| it.size.map(|side| side.max(1) as f32));
        let [x, y, crop_width, crop_height] = self.definition().parameters.crop.to_array();
        [
            x / width,
            y / height,
            (x + crop_width) / width,
            (y + crop_height) / height,
        ]
    }
}
