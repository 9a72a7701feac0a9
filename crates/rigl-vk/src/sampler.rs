//! The cache of samplers.

use std::{collections::hash_map::Entry, sync::Arc};

use ash::vk;
use rigl_hal::{Channel, Compare, Filter, GpuResult, TextureBinding, Wrap};
use rustc_hash::FxHashMap;

use crate::{
    Features, convert,
    error::require,
    handle::{Handle, unique_number},
    logical::Logical,
};

/// Vulkan guarantees 4,000.
pub(crate) const MAX_SAMPLERS: usize = 1024;

/// A level of detail that still selects the first level, but also minification.
const FIRST_LEVEL_LOD: f32 = 0.25;

const STANDARD_BORDERS: [(vk::BorderColor, [f32; 4]); 3] = [
    (vk::BorderColor::FLOAT_TRANSPARENT_BLACK, [0.0; 4]),
    (vk::BorderColor::FLOAT_OPAQUE_WHITE, [1.0; 4]),
    (vk::BorderColor::FLOAT_OPAQUE_BLACK, [0.0, 0.0, 0.0, 1.0]),
];

/// The floats are kept as their bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    filters: [Filter; 3],
    wrap: [Wrap; 3],
    compare: Option<Compare>,
    bias_min_max_anisotropy: [u32; 4],
    border: Option<([u32; 4], [Channel; 4])>,
    seamless: bool,
}

impl Key {
    fn new(binding: &TextureBinding, format_filters: bool) -> Self {
        let sampler = &binding.sampler;
        let mut filters = [
            sampler.magnify,
            sampler.minify,
            sampler.mipmap.unwrap_or(Filter::Nearest),
        ];
        if !format_filters && sampler.compare.is_none() {
            filters = [Filter::Nearest; 3];
        }
        let mut lods = [sampler.min_lod, sampler.max_lod.max(sampler.min_lod)];
        if sampler.mipmap.is_none() {
            lods = lods.map(|lod| lod.clamp(0.0, FIRST_LEVEL_LOD));
        }
        let mut numbers = [sampler.lod_bias, lods[0], lods[1], sampler.anisotropy];
        // The level of detail cannot matter then, and lavapipe does not compute one that is 0.
        if sampler.mipmap.is_none() && filters[0] == filters[1] && sampler.anisotropy <= 1.0 {
            numbers[..3].fill(0.0);
        }
        let has_border = sampler.wrap.contains(&Wrap::ClampToBorder);
        Self {
            filters,
            wrap: sampler.wrap,
            compare: sampler.compare,
            bias_min_max_anisotropy: numbers.map(f32::to_bits),
            border: has_border.then(|| (sampler.border.map(f32::to_bits), binding.swizzle)),
            seamless: sampler.seamless,
        }
    }
}

#[derive(Default)]
pub(crate) struct Samplers(FxHashMap<Key, (Handle<vk::Sampler>, u64)>);

impl Samplers {
    pub fn has_room_for(&self, count: usize) -> bool {
        self.0.len() + count <= MAX_SAMPLERS
    }

    /// With a number that no other sampler ever has.
    pub fn get(
        &mut self,
        device: &Arc<Logical>,
        binding: &TextureBinding,
        format_filters: bool,
    ) -> GpuResult<(vk::Sampler, u64)> {
        let key = Key::new(binding, format_filters);
        let (sampler, number) = match self.0.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(vacancy) => vacancy.insert((create(device, &key)?, unique_number())),
        };
        Ok((sampler.raw(), *number))
    }
}

fn create(device: &Arc<Logical>, key: &Key) -> GpuResult<Handle<vk::Sampler>> {
    require(
        device.has(Features::MIRROR_CLAMP) || !key.wrap.contains(&Wrap::MirrorClampToEdge),
        "the device cannot mirror once",
    )?;
    let limits = &device.support.limits;
    let [bias, min_lod, max_lod, anisotropy] = key.bias_min_max_anisotropy.map(f32::from_bits);
    let [u, v, w] = key.wrap.map(convert::wrap);
    let mut info = vk::SamplerCreateInfo::default()
        .mag_filter(convert::filter(key.filters[0]))
        .min_filter(convert::filter(key.filters[1]))
        .mipmap_mode(match key.filters[2] {
            Filter::Nearest => vk::SamplerMipmapMode::NEAREST,
            Filter::Linear => vk::SamplerMipmapMode::LINEAR,
        })
        .address_mode_u(u)
        .address_mode_v(v)
        .address_mode_w(w)
        .mip_lod_bias(bias.clamp(-limits.max_sampler_lod_bias, limits.max_sampler_lod_bias))
        .min_lod(min_lod)
        .max_lod(max_lod)
        .anisotropy_enable(anisotropy > 1.0 && device.has(Features::ANISOTROPY))
        .max_anisotropy(anisotropy.min(limits.max_sampler_anisotropy))
        .compare_enable(key.compare.is_some())
        .compare_op(key.compare.map(convert::compare).unwrap_or_default());
    if !key.seamless && device.has(Features::NON_SEAMLESS_CUBE_MAP) {
        info.flags = vk::SamplerCreateFlags::NON_SEAMLESS_CUBE_MAP_EXT;
    }

    let (border, swizzle) = key.border.unwrap_or(([0; 4], Channel::RGBA));
    let border = border.map(f32::from_bits);
    let mut custom = vk::SamplerCustomBorderColorCreateInfoEXT::default()
        .custom_border_color(vk::ClearColorValue { float32: border });
    let mut mapping = vk::SamplerBorderColorComponentMappingCreateInfoEXT::default()
        .components(convert::swizzle(swizzle));
    let (standard, standard_color) = nearest_standard_border(border);
    info.border_color = standard;
    if standard_color != border && device.has(Features::CUSTOM_BORDER_COLOR) {
        info = info
            .border_color(vk::BorderColor::FLOAT_CUSTOM_EXT)
            .push_next(&mut custom);
    }
    if swizzle != Channel::RGBA && device.has(Features::BORDER_COLOR_SWIZZLE) {
        info = info.push_next(&mut mapping);
    }
    // SAFETY: the numbers are within the limits, and each extension that is used is enabled.
    Handle::new(device, unsafe { device.raw.create_sampler(&info, None) })
}

fn nearest_standard_border(color: [f32; 4]) -> (vk::BorderColor, [f32; 4]) {
    let distance = |other: [f32; 4]| {
        color
            .iter()
            .zip(other)
            .map(|(a, b)| (a - b).abs())
            .sum::<f32>()
    };
    let nearest = STANDARD_BORDERS
        .into_iter()
        .min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)));
    nearest.unwrap_or(STANDARD_BORDERS[0])
}
