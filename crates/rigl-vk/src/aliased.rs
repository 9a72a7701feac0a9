//! Draws polygons and points to a multisampled target as if each pixel had one sample, at its centre.
//!
//! Programs turn multisampling off to pick objects by their colours, which must not mix at edges.
//! Vulkan has no such switch. So each sample gets a draw of its own, with the picture moved so that
//! the sample lies where the centre did. The varyings are interpolated at the sample.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{Draw, DrawState, GpuResult, PolygonMode, Topology, Version};

use crate::{Device, Features, handle::Handle, logical::Logical};

/// Vulkan's standard sample locations, in sixteenths of a pixel.
fn sample_locations(samples: u32) -> &'static [[u8; 2]] {
    #[rustfmt::skip]
    const SIXTEEN: &[[u8; 2]] = &[
        [9, 9], [7, 5], [5, 10], [12, 7], [3, 6], [10, 13], [13, 11], [11, 3],
        [6, 14], [8, 1], [4, 2], [2, 12], [0, 8], [15, 4], [14, 15], [1, 0],
    ];
    #[rustfmt::skip]
    const EIGHT: &[[u8; 2]] = &[
        [9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1],
    ];
    match samples {
        2 => &[[12, 12], [4, 4]],
        4 => &[[6, 2], [14, 6], [2, 10], [10, 14]],
        8 => EIGHT,
        16 => SIXTEEN,
        _ => &[],
    }
}

/// Bresenham lines fill whole pixels as they are, and moving them would spoil that.
pub(crate) fn applies(device: &Logical, draw: &Draw<'_>) -> bool {
    !matches!(draw.topology, Topology::Lines | Topology::LineStrip)
        && draw.state.raster.polygon_mode != PolygonMode::Line
        && device.has(Features::SAMPLE_SHADING)
        && device.support.limits.standard_sample_locations != 0
}

/// The fragment shader with `Sample` on each varying. Sample shading alone lets a device go on
/// interpolating at the centre, which would blur textures in the moved picture.
pub(crate) fn module(device: &Arc<Logical>, spirv: &[u32]) -> GpuResult<Handle<vk::ShaderModule>> {
    const HEADER_WORDS: usize = 5;
    const CAPABILITY: u32 = 2 << 16 | 17;
    const VARIABLE: u32 = 4 << 16 | 59;
    const DECORATE: u32 = 3 << 16 | 71;
    const DECORATE_WITH_NUMBER: u32 = 4 << 16 | 71;
    const SAMPLE_RATE_SHADING: u32 = 35;
    const INPUT: u32 = 1;
    const CENTROID: u32 = 16;
    const SAMPLE: u32 = 17;
    const LOCATION: u32 = 30;

    let (header, mut rest) = spirv.split_at(HEADER_WORDS);
    let instructions = Vec::from_iter(std::iter::from_fn(|| {
        let words = (rest.first()? >> 16) as usize;
        rest.split_off(..words)
    }));
    let is_input = |id| {
        let declares = |it: &&[u32]| matches!(**it, [VARIABLE, _, own, INPUT] if own == id);
        instructions.iter().any(declares)
    };
    let mut code = [header, &[CAPABILITY, SAMPLE_RATE_SHADING]].concat();
    for &instruction in &instructions {
        match *instruction {
            [DECORATE, _, CENTROID] => continue,
            [DECORATE_WITH_NUMBER, id, LOCATION, _] if is_input(id) => {
                code.extend([DECORATE, id, SAMPLE]);
            }
            _ => {}
        }
        code.extend(instruction);
    }
    let info = vk::ShaderModuleCreateInfo::default().code(&code);
    // SAFETY: the module was valid, and the device has the capability that `Sample` needs.
    Handle::new(device, unsafe {
        device.raw.create_shader_module(&info, None)
    })
}

impl Device {
    #[cold]
    pub(crate) fn draw_aliased(&self, draw: &Draw<'_>) -> GpuResult {
        let targets = &draw.state.targets;
        let samples = match targets
            .colors
            .iter()
            .flatten()
            .chain(&targets.depth_stencil)
            .next()
        {
            Some(target) => self.stream()?.images.get(target.image)?.description.samples,
            None => 1,
        };
        let locations = sample_locations(samples);
        if locations.is_empty() || !applies(&self.logical, draw) {
            return self.draw_once(draw);
        }
        for (sample, location) in locations.iter().enumerate() {
            let mut state: DrawState = *draw.state;
            state.multisample.sample_mask &= 1 << sample;
            for (offset, &sixteenths) in state.viewport.offset.iter_mut().zip(location) {
                *offset += f32::from(sixteenths) / 16.0 - 0.5;
            }
            self.draw_once(&Draw {
                state: &state,
                state_version: Version::default(),
                ..*draw
            })?;
        }
        Ok(())
    }
}
