//! The Vulkan formats behind the interface's, and the conversion of depth values.

use ash::vk;
use rigl_hal::{Aspect, Component, Format, VertexFormat};

use crate::instance::Instance;

const ALL: [Format; 7] = [
    Format::Rgba8,
    Format::Rgba8Srgb,
    Format::Rgba16,
    Format::Rgba16Float,
    Format::Rgba32Float,
    Format::Depth16,
    Format::DepthStencil,
];

#[derive(Clone, Copy)]
pub(crate) struct DeviceFormat {
    pub raw: vk::Format,
    pub features: vk::FormatFeatureFlags,
}

impl DeviceFormat {
    pub fn filters(self) -> bool {
        self.features.contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR)
    }

    /// The format of a view that is drawn to: GL 2.1 does not encode sRGB.
    pub fn drawn_as(self) -> vk::Format {
        if self.raw == vk::Format::R8G8B8A8_SRGB { vk::Format::R8G8B8A8_UNORM } else { self.raw }
    }
}

pub(crate) struct Formats([DeviceFormat; ALL.len()]);

impl Formats {
    pub fn query(instance: &Instance, device: vk::PhysicalDevice, allow_depth_24: bool) -> Self {
        let describe = |raw| {
            // SAFETY: the device came from this instance.
            let found = unsafe { instance.raw.get_physical_device_format_properties(device, raw) };
            DeviceFormat { raw, features: found.optimal_tiling_features }
        };
        let usable = |raw| {
            use vk::FormatFeatureFlags as Flags;
            describe(raw).features.contains(Flags::DEPTH_STENCIL_ATTACHMENT | Flags::SAMPLED_IMAGE)
        };
        // Vulkan guarantees one of these two.
        let (fixed, float) = (vk::Format::D24_UNORM_S8_UINT, vk::Format::D32_SFLOAT_S8_UINT);
        let depth_stencil =
            if allow_depth_24 && usable(fixed) || !usable(float) { fixed } else { float };
        Self(ALL.map(|format| {
            describe(match format {
                Format::Rgba8 => vk::Format::R8G8B8A8_UNORM,
                Format::Rgba8Srgb => vk::Format::R8G8B8A8_SRGB,
                Format::Rgba16 => vk::Format::R16G16B16A16_UNORM,
                Format::Rgba16Float => vk::Format::R16G16B16A16_SFLOAT,
                Format::Rgba32Float => vk::Format::R32G32B32A32_SFLOAT,
                Format::Depth16 => vk::Format::D16_UNORM,
                Format::DepthStencil => depth_stencil,
            })
        }))
    }

    pub fn get(&self, format: Format) -> DeviceFormat {
        self.0[format as usize]
    }
}

pub(crate) fn vertex_format(format: VertexFormat) -> Option<vk::Format> {
    use vk::Format as F;
    let by_count = match format.component {
        Component::Float32 => {
            [F::R32_SFLOAT, F::R32G32_SFLOAT, F::R32G32B32_SFLOAT, F::R32G32B32A32_SFLOAT]
        }
        Component::Unorm8 => [F::R8_UNORM, F::R8G8_UNORM, F::R8G8B8_UNORM, F::R8G8B8A8_UNORM],
        Component::Unorm16 => {
            [F::R16_UNORM, F::R16G16_UNORM, F::R16G16B16_UNORM, F::R16G16B16A16_UNORM]
        }
        Component::Uint8 => [F::R8_UINT, F::R8G8_UINT, F::R8G8B8_UINT, F::R8G8B8A8_UINT],
        Component::Uint16 => [F::R16_UINT, F::R16G16_UINT, F::R16G16B16_UINT, F::R16G16B16A16_UINT],
        Component::Uint32 => [F::R32_UINT, F::R32G32_UINT, F::R32G32B32_UINT, F::R32G32B32A32_UINT],
    };
    by_count.get(usize::from(format.count).wrapping_sub(1)).copied()
}

/// How texels in a staging buffer differ from those that cross the interface.
#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Same,
    Depth16,
    Depth24,
    DepthFloat,
}

const DEPTH_24_MAX: u32 = (1 << 24) - 1;

impl Encoding {
    pub fn of(format: vk::Format, aspect: Aspect) -> Self {
        match (aspect, format) {
            (Aspect::Depth, vk::Format::D16_UNORM) => Self::Depth16,
            (Aspect::Depth, vk::Format::D24_UNORM_S8_UINT) => Self::Depth24,
            (Aspect::Depth, _) => Self::DepthFloat,
            _ => Self::Same,
        }
    }

    pub fn staged_bytes(self, bytes: usize) -> usize {
        if matches!(self, Self::Depth16) { bytes / 2 } else { bytes }
    }

    pub fn encode(self, texels: &[u8], staged: &mut [u8]) {
        // Vulkan forbids depth outside 0 to 1, and so NaN.
        let depth = |bytes| {
            Some(f32::from_ne_bytes(bytes)).filter(|&d| d > 0.0).map_or(0.0, |d| d.min(1.0))
        };
        let fixed = |bytes, max: u32| (f64::from(depth(bytes)) * f64::from(max)).round() as u32;
        match self {
            Self::Same => staged.copy_from_slice(texels),
            Self::Depth16 => map(texels, staged, |d| (fixed(d, 0xffff) as u16).to_ne_bytes()),
            Self::Depth24 => map(texels, staged, |d| fixed(d, DEPTH_24_MAX).to_ne_bytes()),
            Self::DepthFloat => map(texels, staged, |d| depth(d).to_ne_bytes()),
        }
    }

    pub fn decode(self, staged: &[u8], texels: &mut [u8]) {
        let float = |value: u32, max: u32| ((value & max) as f32 / max as f32).to_ne_bytes();
        match self {
            Self::Same | Self::DepthFloat => texels.copy_from_slice(staged),
            Self::Depth16 => map(staged, texels, |d| float(u16::from_ne_bytes(d).into(), 0xffff)),
            Self::Depth24 => map(staged, texels, |d| float(u32::from_ne_bytes(d), DEPTH_24_MAX)),
        }
    }
}

fn map<const FROM: usize, const TO: usize>(
    from: &[u8],
    to: &mut [u8],
    convert: impl Fn([u8; FROM]) -> [u8; TO],
) {
    for (from, to) in from.as_chunks().0.iter().zip(to.as_chunks_mut().0) {
        *to = convert(*from);
    }
}
