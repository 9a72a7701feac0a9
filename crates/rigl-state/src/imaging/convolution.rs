//! Convolution filters (3.6.3), and convolution (3.6.5).

use std::sync::Arc;

use glam::Vec4;

use super::{
    BorderMode, Colors, Components, FilterMode, Imaging, ImagingMode, affected_channels, spread,
};
use crate::{
    decode::{GlEnum, decode},
    error::{GlError, GlResult, require, try_zeroed},
    gl, gl_enum,
    memory::{Input, Output},
    pixel::{Layout, Pixels, Transfer, pixel_count},
    pixel_store::{Extent, Packer, Unpacker},
    record,
    texture::check_colors,
    value::Value,
};

const MAX_SIDE: u32 = 32;

gl_enum!(pub enum FilterTarget "convolution filter" {
    D1 = CONVOLUTION_1D, D2 = CONVOLUTION_2D, Separable = SEPARABLE_2D,
});

impl FilterTarget {
    pub const ALL: [Self; 3] = [Self::D1, Self::D2, Self::Separable];

    /// Checks that a command which serves only this target has been given it.
    pub fn expect(self, given: u32) -> GlResult<Self> {
        require(given == self.to_gl(), Self::UNKNOWN).map(|()| self)
    }

    /// The sizes of the images that make a filter of this size.
    fn parts(self, [width, height]: [u32; 2]) -> Vec<[u32; 3]> {
        match self {
            Self::D1 | Self::D2 => vec![[width, height, 1]],
            Self::Separable => vec![[width, 1, 1], [height, 1, 1]],
        }
    }

    fn allows(self, size: [u32; 2]) -> bool {
        size.iter().all(|&side| side <= MAX_SIDE) && (self != Self::D1 || size[1] == 1)
    }
}

/// The arguments of a command that defines a filter.
#[derive(Debug)]
pub struct FilterImage {
    target: FilterTarget,
    format: Components,
    size: [u32; 2],
    /// The weights, or the row and the column.
    parts: Vec<Pixels>,
}

#[derive(Debug)]
pub struct Filter {
    format: Components,
    size: [u32; 2],
    /// Row by row. A separable filter has its row, and then its column.
    weights: Vec<Vec4>,
}

record! {
    FilterImage {
        target, format,
        size if target.allows(*size),
        parts if parts.iter().map(|it| it.size).eq(target.parts(*size))
            && parts.iter().all(|it| check_colors(it.layout).is_ok()),
    };
    Filter { format, size, weights };
}

impl FilterImage {
    /// Checks the arguments, and then has `part` give the pixels of each image by its number and
    /// size.
    pub fn new(
        target: FilterTarget,
        format: u32,
        size: [i32; 2],
        mut part: impl FnMut(usize, [u32; 3]) -> GlResult<Pixels>,
    ) -> GlResult<Self> {
        let format = Components::from_gl(format)?;
        let size = [decode(size[0])?, decode(size[1])?];
        require(
            target.allows(size),
            GlError::value("the filter is too large"),
        )?;
        let parts = target.parts(size).into_iter().enumerate();
        let parts = parts
            .map(|(index, size)| part(index, size))
            .collect::<GlResult<_>>()?;
        Ok(Self {
            target,
            format,
            size,
            parts,
        })
    }

    /// `data` has a pointer for each image.
    pub fn unpack(
        source: Unpacker<'_>,
        target: FilterTarget,
        format: u32,
        size: [i32; 2],
        layout: Layout,
        data: &[Input<'_, u8>],
    ) -> GlResult<Arc<Self>> {
        check_colors(layout)?;
        let unpack = |index: usize, size: [u32; 3]| match source.lacks_data(data[index]) {
            true => Pixels::zeroed(layout, size),
            false => source.unpack(layout, Extent::flat([size[0], size[1]]), data[index]),
        };
        Self::new(target, format, size, unpack).map(Arc::new)
    }
}

impl Filter {
    pub(super) fn suits(&self, target: FilterTarget) -> bool {
        target.allows(self.size)
            && self.weights.len() == target.parts(self.size).into_iter().map(pixel_count).sum()
    }
}

impl Imaging {
    pub fn define_filter(&mut self, mode: &ImagingMode, image: &FilterImage) -> GlResult {
        let FilterImage {
            target,
            format,
            size,
            ref parts,
        } = *image;
        let mut weights = Vec::new();
        for part in parts {
            let mut colors = Colors::new(part.view(), &Transfer::NONE)?;
            colors.scale_and_bias(mode.filters[target as usize].factors);
            weights.extend(colors.values);
        }
        self.filters[target as usize] = Some(Filter {
            format,
            size,
            weights,
        });
        Ok(())
    }

    /// `glGetConvolutionFilter` and `glGetSeparableFilter`, which has two outputs.
    pub fn get_filter<const N: usize>(
        &self,
        packer: Packer<'_>,
        target: u32,
        layout: Layout,
        outputs: [Output<'_, u8>; N],
    ) -> GlResult {
        let target: FilterTarget = decode(target)?;
        require(target.parts([0; 2]).len() == N, FilterTarget::UNKNOWN)?;
        check_colors(layout)?;
        let Some(filter) = &self.filters[target as usize] else {
            return Ok(());
        };
        let parts = target.parts(filter.size);
        let extent = |size: [u32; 3]| Extent::flat([size[0], size[1]]);
        for (&size, out) in parts.iter().zip(&outputs) {
            packer.check_pack(layout, extent(size), out)?;
        }
        let mut weights = filter.weights.iter().copied();
        for (size, out) in parts.into_iter().zip(outputs) {
            let values = weights.by_ref().take(pixel_count(size)).collect();
            let pixels = Colors { size, values }.into_reported(filter.format, layout)?;
            packer.pack(pixels, extent(size), [0; 2], out)?;
        }
        Ok(())
    }

    pub fn filter_parameter(
        &self,
        mode: &ImagingMode,
        target: FilterTarget,
        pname: u32,
    ) -> GlResult<Value> {
        let filter = self.filters[target as usize].as_ref();
        let side = |axis: usize| filter.map_or(0, |it| it.size[axis]).into();
        Ok(match pname {
            gl::CONVOLUTION_FORMAT => Value::bits([filter.map_or(gl::RGBA, |it| it.format.name)]),
            gl::CONVOLUTION_WIDTH => side(0),
            gl::CONVOLUTION_HEIGHT => side(1),
            gl::MAX_CONVOLUTION_WIDTH | gl::MAX_CONVOLUTION_HEIGHT => MAX_SIDE.into(),
            _ => return mode.filter_parameter(target, pname),
        })
    }

    /// `None` if the filter is empty.
    pub fn convolution<'a>(
        &'a self,
        mode: &'a ImagingMode,
        target: FilterTarget,
    ) -> Option<Convolution<'a>> {
        let filter = self.filters[target as usize].as_ref();
        Some(Convolution {
            target,
            filter: filter.filter(|it| !it.size.contains(&0))?,
            mode: &mode.filters[target as usize],
        })
    }
}

/// A filter that is not empty, and how it is applied.
#[derive(Clone, Copy)]
pub struct Convolution<'a> {
    target: FilterTarget,
    filter: &'a Filter,
    mode: &'a FilterMode,
}

impl Convolution<'_> {
    /// What becomes of an image's size.
    pub fn size_after(self, [width, height, depth]: [u32; 3]) -> [u32; 3] {
        let lost = match self.mode.border_mode {
            BorderMode::Reduce => self.filter.size.map(|side| side - 1),
            BorderMode::Constant | BorderMode::Replicate => [0; 2],
        };
        [
            width.saturating_sub(lost[0]),
            height.saturating_sub(lost[1]),
            depth,
        ]
    }

    /// Each weight, with its place relative to the filter's centre.
    fn taps(self) -> Vec<([i64; 2], Vec4)> {
        let Filter {
            format,
            size,
            ref weights,
        } = *self.filter;
        let [width, height] = size.map(|side| side as usize);
        let weight = |index: usize| spread(format.base, weights[index]);
        let tap = |index: usize| {
            let (x, y) = (index % width, index / width);
            let weight = match self.target {
                FilterTarget::Separable => weight(x) * weight(width + y),
                FilterTarget::D1 | FilterTarget::D2 => weight(index),
            };
            (
                [x as i64 - width as i64 / 2, y as i64 - height as i64 / 2],
                weight,
            )
        };
        (0..width * height).map(tap).collect()
    }

    /// The image is flat.
    pub fn apply(self, source: &Colors) -> GlResult<Colors> {
        let size = self.size_after(source.size);
        let [width, height, _] = source.size.map(i64::from);
        let first_centre = match self.mode.border_mode {
            BorderMode::Reduce => self.filter.size.map(|side| i64::from(side / 2)),
            BorderMode::Constant | BorderMode::Replicate => [0; 2],
        };
        let pixel = |x: i64, y: i64| {
            let nearest = [x.clamp(0, width - 1), y.clamp(0, height - 1)];
            if nearest != [x, y] && self.mode.border_mode == BorderMode::Constant {
                return self.mode.border_color;
            }
            source.values[(nearest[1] * width + nearest[0]) as usize]
        };
        let (taps, affected) = (self.taps(), affected_channels(self.filter.format.base));
        let mut values: Vec<Vec4> = try_zeroed(pixel_count(size))?;
        for (index, value) in (0..).zip(&mut values) {
            let x = index % i64::from(size[0]) + first_centre[0];
            let y = index / i64::from(size[0]) + first_centre[1];
            let terms = taps
                .iter()
                .map(|&([right, up], weight)| pixel(x + right, y + up) * weight);
            *value = Vec4::select(affected, terms.sum(), pixel(x, y));
        }
        Ok(Colors { size, values })
    }
}
