//! The Vulkan formats behind the interface's.

use ash::vk;
use rigl_hal::{Aspect, Aspects, Component, Format, VertexFormat};

use crate::{Features, encoding::Encoding, instance::Instance};

/// Formats that differ only in whether the device converts their values from and to sRGB.
const SRGB_PAIRS: [[vk::Format; 2]; 4] = {
    use vk::Format as F;
    [
        [F::R8G8B8A8_UNORM, F::R8G8B8A8_SRGB],
        [F::BC1_RGBA_UNORM_BLOCK, F::BC1_RGBA_SRGB_BLOCK],
        [F::BC2_UNORM_BLOCK, F::BC2_SRGB_BLOCK],
        [F::BC3_UNORM_BLOCK, F::BC3_SRGB_BLOCK],
    ]
};

#[derive(Clone, Copy)]
pub(crate) struct DeviceFormat {
    format: Format,
    pub raw: vk::Format,
    pub features: vk::FormatFeatureFlags,
    /// A shader reads the samples of its images, since no pass can resolve them.
    resolves_by_compute: bool,
}

impl DeviceFormat {
    pub fn filters(self) -> bool {
        self.features
            .contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR)
    }

    pub fn encoding(self, aspect: Aspect) -> Encoding {
        match (aspect, self.raw) {
            (Aspect::Depth, vk::Format::D16_UNORM) => Encoding::Depth16,
            (Aspect::Depth, vk::Format::D24_UNORM_S8_UINT) => Encoding::Depth24,
            (Aspect::Depth, _) => Encoding::DepthFloat,
            (
                _,
                vk::Format::R16_SFLOAT
                | vk::Format::R16G16_SFLOAT
                | vk::Format::R16G16B16A16_SFLOAT,
            ) if matches!(self.format, Format::R16 | Format::Rg16 | Format::Rgba16) => {
                Encoding::Half
            }
            _ => Encoding::Same,
        }
    }

    /// What an image with this many samples is made for.
    pub fn usage(self, samples: u32) -> vk::ImageUsageFlags {
        use vk::ImageUsageFlags as Usage;
        let is_color = self.format.aspects() == Aspects::COLOR;
        let mut usage = Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        usage |= if self.format.is_texture_only() {
            Usage::empty()
        } else if is_color {
            Usage::COLOR_ATTACHMENT
        } else {
            Usage::DEPTH_STENCIL_ATTACHMENT
        };
        if (samples == 1 || self.resolves_by_compute || self.format == Format::Rgba8)
            && self
                .features
                .contains(vk::FormatFeatureFlags::SAMPLED_IMAGE)
        {
            usage |= Usage::SAMPLED;
        }
        usage
    }

    /// The formats that its views can have, without and with the conversion of sRGB, if they differ.
    pub fn view_formats(self) -> Option<[vk::Format; 2]> {
        // Blocks are never drawn to, so linear ones need no second view.
        let has_pair = |pair: &[_; 2]| {
            pair[1] == self.raw || (pair[0] == self.raw && self.format == Format::Rgba8)
        };
        SRGB_PAIRS.into_iter().find(has_pair)
    }

    pub fn viewed_as(self, srgb: bool) -> vk::Format {
        (self.view_formats()).map_or(self.raw, |pair| pair[usize::from(srgb)])
    }
}

pub(crate) struct Formats {
    images: [DeviceFormat; Format::ALL.len()],
    /// A bit for each [`VertexFormat::index`] that the device can fetch.
    pub vertices: u64,
}

impl Formats {
    pub fn query(instance: &Instance, device: vk::PhysicalDevice, features: Features) -> Self {
        // SAFETY: the device came from this instance.
        let properties = |raw| unsafe {
            instance
                .raw
                .get_physical_device_format_properties(device, raw)
        };
        let images = Format::ALL.map(|format| {
            let mut hidden = vk::FormatFeatureFlags::empty();
            if format.is_float_32() && !features.contains(Features::FLOAT_32) {
                hidden = vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR
                    | vk::FormatFeatureFlags::COLOR_ATTACHMENT_BLEND;
            }
            let found = |raw| properties(raw).optimal_tiling_features & !hidden;
            let raw = image_format(format, features, |raw, wanted| found(raw).contains(wanted));
            DeviceFormat {
                format,
                raw,
                features: found(raw),
                resolves_by_compute: format.aspects() != Aspects::COLOR
                    && !features.contains(Features::DYNAMIC_RENDERING),
            }
        });
        let fetches = |format: &VertexFormat| {
            let fetched = vk::FormatFeatureFlags::VERTEX_BUFFER;
            vertex_format(*format).is_some_and(|raw| {
                properties(raw).buffer_features.contains(fetched)
                    && (features.contains(Features::VERTEX_FORMATS) || is_required(raw))
            })
        };
        let vertices = Component::ALL
            .into_iter()
            .flat_map(|component| (1..=4).map(move |count| VertexFormat { component, count }))
            .filter(fetches)
            .fold(0, |bits, format| bits | 1 << format.index());
        Self { images, vertices }
    }

    pub fn get(&self, format: Format) -> DeviceFormat {
        self.images[format as usize]
    }

    pub fn fetches(&self, format: VertexFormat) -> bool {
        (1..=4).contains(&format.count) && self.vertices >> format.index() & 1 != 0
    }
}

/// Where there is no choice, Vulkan or one of the capabilities requires the format.
fn image_format(
    format: Format,
    features: Features,
    has: impl Fn(vk::Format, vk::FormatFeatureFlags) -> bool,
) -> vk::Format {
    use vk::{Format as F, FormatFeatureFlags as Flags};
    let fixed_or_half = |fixed, half| {
        let wanted = Flags::SAMPLED_IMAGE_FILTER_LINEAR
            | Flags::COLOR_ATTACHMENT_BLEND
            | Flags::BLIT_SRC
            | Flags::BLIT_DST;
        let is_usable = features.contains(Features::COLOR_16) && has(fixed, wanted);
        if is_usable { fixed } else { half }
    };
    // Vulkan guarantees that one of the two can be drawn to.
    let depth_stencil = |wants_fixed| {
        let rank = |&raw: &F| {
            let is_wanted = (raw == F::D24_UNORM_S8_UINT) == wants_fixed;
            (
                has(raw, Flags::DEPTH_STENCIL_ATTACHMENT),
                has(raw, Flags::SAMPLED_IMAGE),
                is_wanted,
            )
        };
        std::cmp::max_by_key(F::D24_UNORM_S8_UINT, F::D32_SFLOAT_S8_UINT, rank)
    };
    match format {
        Format::Rgba8 => F::R8G8B8A8_UNORM,
        Format::Rgba8Srgb => F::R8G8B8A8_SRGB,
        Format::Rgba16 => fixed_or_half(F::R16G16B16A16_UNORM, F::R16G16B16A16_SFLOAT),
        Format::Rgba16Float => F::R16G16B16A16_SFLOAT,
        Format::Rgba32Float => F::R32G32B32A32_SFLOAT,
        Format::Depth16 => F::D16_UNORM,
        Format::R8 => F::R8_UNORM,
        Format::Rg8 => F::R8G8_UNORM,
        Format::R16 => fixed_or_half(F::R16_UNORM, F::R16_SFLOAT),
        Format::Rg16 => fixed_or_half(F::R16G16_UNORM, F::R16G16_SFLOAT),
        Format::R16Float => F::R16_SFLOAT,
        Format::Rg16Float => F::R16G16_SFLOAT,
        Format::R32Float => F::R32_SFLOAT,
        Format::Rg32Float => F::R32G32_SFLOAT,
        Format::Bgra8 => F::B8G8R8A8_UNORM,
        Format::Rgb565 => F::R5G6B5_UNORM_PACK16,
        Format::Bgra4444 => F::B4G4R4A4_UNORM_PACK16,
        Format::Rgba5551 => F::R5G5B5A1_UNORM_PACK16,
        Format::Argb1555 => F::A1R5G5B5_UNORM_PACK16,
        Format::Bc1 => F::BC1_RGBA_UNORM_BLOCK,
        Format::Bc2 => F::BC2_UNORM_BLOCK,
        Format::Bc3 => F::BC3_UNORM_BLOCK,
        Format::Bc1Srgb => F::BC1_RGBA_SRGB_BLOCK,
        Format::Bc2Srgb => F::BC2_SRGB_BLOCK,
        Format::Bc3Srgb => F::BC3_SRGB_BLOCK,
        Format::Bc4 => F::BC4_UNORM_BLOCK,
        Format::Bc5 => F::BC5_UNORM_BLOCK,
        Format::Bc4Signed => F::BC4_SNORM_BLOCK,
        Format::Bc5Signed => F::BC5_SNORM_BLOCK,
        Format::DepthStencil => depth_stencil(features.contains(Features::DEPTH_24)),
        Format::FloatDepthStencil => depth_stencil(!features.contains(Features::DEPTH_32)),
    }
}

/// Of the formats that [`vertex_format`] gives, a device may lack those of three small components.
fn is_required(raw: vk::Format) -> bool {
    use vk::Format as F;
    !(F::R8G8B8_UNORM..=F::R8G8B8_SINT).contains(&raw)
        && !(F::R16G16B16_UNORM..=F::R16G16B16_SFLOAT).contains(&raw)
}

pub(crate) fn vertex_format(format: VertexFormat) -> Option<vk::Format> {
    use vk::Format as F;
    let by_count = match format.component {
        Component::Float32 => [
            F::R32_SFLOAT,
            F::R32G32_SFLOAT,
            F::R32G32B32_SFLOAT,
            F::R32G32B32A32_SFLOAT,
        ],
        Component::Unorm8 => [
            F::R8_UNORM,
            F::R8G8_UNORM,
            F::R8G8B8_UNORM,
            F::R8G8B8A8_UNORM,
        ],
        Component::Unorm16 => [
            F::R16_UNORM,
            F::R16G16_UNORM,
            F::R16G16B16_UNORM,
            F::R16G16B16A16_UNORM,
        ],
        Component::Uint8 => [F::R8_UINT, F::R8G8_UINT, F::R8G8B8_UINT, F::R8G8B8A8_UINT],
        Component::Uint16 => [
            F::R16_UINT,
            F::R16G16_UINT,
            F::R16G16B16_UINT,
            F::R16G16B16A16_UINT,
        ],
        Component::Uint32 => [
            F::R32_UINT,
            F::R32G32_UINT,
            F::R32G32B32_UINT,
            F::R32G32B32A32_UINT,
        ],
        Component::Float16 => [
            F::R16_SFLOAT,
            F::R16G16_SFLOAT,
            F::R16G16B16_SFLOAT,
            F::R16G16B16A16_SFLOAT,
        ],
        Component::Bgra8 => return (format.count == 4).then_some(F::B8G8R8A8_UNORM),
    };
    by_count
        .get(usize::from(format.count).wrapping_sub(1))
        .copied()
}
