//! Rectangles of pixels on the CPU, and the one conversion that all transfers share.

use std::borrow::Cow;

use glam::Vec4;
use rigl_hal::Aspect;

use super::{
    ALPHA, ColorRange, Layout, PixelFormat, Texels, Transfer,
    integer::IntegerConversion,
    read_components, read_indices,
    vendor_formats::{as_unsigned_fields, with_exact_signs},
    write_components, write_counts, write_indices,
};
use crate::error::{GlResult, try_zeroed};

/// Tightly packed pixels in the host's byte order, from the bottom row of the first image.
#[derive(Clone, Debug, PartialEq)]
pub struct Pixels {
    pub layout: Layout,
    pub size: [u32; 3],
    pub bytes: Vec<u8>,
}

/// The texels of a texture's image on the CPU. An aspect that they lack is all zeros.
#[derive(Clone, Debug, Default)]
pub struct LevelTexels {
    /// Whole aspects, in any layout.
    pub planes: Vec<Pixels>,
    /// Of a compressed image. If there are planes too, the blocks have been encoded from those.
    pub blocks: Option<Vec<u8>>,
    /// All the detail of an image that has a resolution scale. Only a save state has this.
    pub scaled: Option<Texels>,
}

/// How many pixels the general conversion holds as numbers at a time.
const CHUNK: usize = 256;

pub fn pixel_count(size: [u32; 3]) -> usize {
    size.into_iter()
        .fold(1, |count: usize, side| count.saturating_mul(side as usize))
}

impl Pixels {
    pub fn zeroed(layout: Layout, size: [u32; 3]) -> GlResult<Self> {
        let bytes = try_zeroed(pixel_count(size).saturating_mul(layout.pixel_bytes()))?;
        Ok(Self {
            layout,
            size,
            bytes,
        })
    }

    /// A row whose components are these whole numbers for red, green, blue and alpha.
    pub fn of_counts(layout: Layout, counts: &[[u32; 4]]) -> GlResult<Self> {
        let mut row = Self::zeroed(layout, [counts.len() as u32, 1, 1])?;
        let channels = layout.format.channels();
        let components = counts
            .iter()
            .flat_map(|pixel| channels.iter().map(|&it| pixel[it]));
        write_counts(layout.element, &Vec::from_iter(components), &mut row.bytes);
        Ok(row)
    }

    pub fn row_bytes(&self) -> usize {
        self.size[0] as usize * self.layout.pixel_bytes()
    }

    /// Where a pixel starts.
    pub fn position(&self, [x, y, z]: [u32; 3]) -> usize {
        let row = z as usize * self.size[1] as usize + y as usize;
        row * self.row_bytes() + x as usize * self.layout.pixel_bytes()
    }

    /// A rectangle in which each pixel is the one that `source` names in this.
    pub fn gather(&self, size: [u32; 3], source: impl Fn([u32; 3]) -> [u32; 3]) -> GlResult<Self> {
        let mut gathered = Self::zeroed(self.layout, size)?;
        let [width, height, _] = size.map(|side| side as usize);
        let length = self.layout.pixel_bytes();
        for (i, pixel) in gathered.bytes.chunks_exact_mut(length).enumerate() {
            let at = [i % width, i / width % height, i / width / height].map(|c| c as u32);
            pixel.copy_from_slice(&self.bytes[self.position(source(at))..][..length]);
        }
        Ok(gathered)
    }

    /// The part at `offset`, which lies within this.
    pub fn cropped(&self, offset: [u32; 3], size: [u32; 3]) -> GlResult<Cow<'_, Self>> {
        if size == self.size {
            return Ok(Cow::Borrowed(self));
        }
        let mut cropped = Self::zeroed(self.layout, size)?;
        if !size.contains(&0) {
            let part = self.view().part(offset, size);
            part.convert_into(Conversion::copy(self.layout), &mut cropped.bytes);
        }
        Ok(Cow::Owned(cropped))
    }

    /// Replaces the part at `offset`, which lies within this. Both have one layout.
    pub fn paste(&mut self, [x, y, z]: [u32; 3], part: &Self) {
        for (i, row) in part.bytes.chunks(part.row_bytes().max(1)).enumerate() {
            let start =
                self.position([x, y + i as u32 % part.size[1], z + i as u32 / part.size[1]]);
            self.bytes[start..][..row.len()].copy_from_slice(row);
        }
    }

    /// Puts together the aspects that a layout has, each of which `plane` gives.
    pub fn from_planes(
        layout: Layout,
        transfer: &Transfer<'_>,
        plane: impl Fn(Aspect) -> GlResult<Self>,
    ) -> GlResult<Self> {
        if let [only] = layout.format.aspects() {
            return plane(*only)?.into_layout(layout, transfer);
        }
        let depth = plane(Aspect::Depth)?;
        let mut both = Self::zeroed(layout, depth.size)?;
        for plane in [depth, plane(Aspect::Stencil)?] {
            let conversion = Conversion::new(plane.layout, layout, plane.aspect(), transfer);
            plane.view().convert_into(conversion, &mut both.bytes);
        }
        Ok(both)
    }

    /// The same pixels in another layout. Depth with stencil can give either.
    pub fn converted(&self, layout: Layout, transfer: &Transfer<'_>) -> GlResult<Cow<'_, Self>> {
        if self.layout == layout && transfer.is_identity(layout, layout) {
            return Ok(Cow::Borrowed(self));
        }
        self.view().to_layout(layout, transfer).map(Cow::Owned)
    }

    /// As [`Self::converted`], without a copy if nothing changes.
    pub fn into_layout(self, layout: Layout, transfer: &Transfer<'_>) -> GlResult<Self> {
        Ok(match self.converted(layout, transfer)? {
            Cow::Owned(converted) => converted,
            Cow::Borrowed(_) => self,
        })
    }
}

impl Transfer<'_> {
    /// Whether pixels go from one layout to the other as the bytes that they are.
    pub(super) fn is_identity(&self, from: Layout, to: Layout) -> bool {
        let clamps = to.element.is_float() && self.range != ColorRange::Unbounded;
        from.canonical() == to.canonical()
            && !clamps
            && to.format.aspects().iter().all(|&it| self.keeps(it))
    }
}

/// Makes one aspect of some pixels from others. Depth has to come before stencil.
pub(super) struct Conversion<'a> {
    from: Layout,
    pub to: Layout,
    method: Method<'a>,
}

enum Method<'a> {
    Copy,
    Integer(IntegerConversion),
    General(fn(Source<'_>, Target<'_>, &Transfer<'_>), &'a Transfer<'a>),
}

impl<'a> Conversion<'a> {
    pub fn new(from: Layout, to: Layout, aspect: Aspect, transfer: &'a Transfer<'a>) -> Self {
        let method = match aspect {
            _ if transfer.is_identity(from, to) => Method::Copy,
            Aspect::Color if to.format == PixelFormat::ColorIndex => {
                Method::General(convert_indices, transfer)
            }
            Aspect::Color => {
                let sums = transfer.sums_luminance && to.format.is_luminance();
                IntegerConversion::new(from, to)
                    .filter(|_| {
                        transfer.keeps(aspect)
                            && !sums
                            && !from.format.holds_vectors()
                            && !to.format.holds_vectors()
                    })
                    .map_or(Method::General(convert_colors, transfer), Method::Integer)
            }
            Aspect::Depth => Method::General(convert_depths, transfer),
            Aspect::Stencil => Method::General(convert_indices, transfer),
        };
        Self { from, to, method }
    }

    fn copy(layout: Layout) -> Self {
        Self {
            from: layout,
            to: layout,
            method: Method::Copy,
        }
    }

    /// Both slices hold the same number of pixels.
    pub fn run(&mut self, source: &[u8], target: &mut [u8]) {
        let Self { from, to, .. } = *self;
        match &mut self.method {
            Method::Copy => target.copy_from_slice(source),
            Method::Integer(conversion) => conversion.run(source, target),
            Method::General(convert, transfer) => {
                let targets = target.chunks_mut(CHUNK * to.pixel_bytes());
                for (source, target) in source.chunks(CHUNK * from.pixel_bytes()).zip(targets) {
                    convert((from, source), (to, target), transfer);
                }
            }
        }
    }
}

type Source<'a> = (Layout, &'a [u8]);

type Target<'a> = (Layout, &'a mut [u8]);

fn convert_colors((from, source): Source<'_>, (to, target): Target<'_>, transfer: &Transfer<'_>) {
    let mut colors = [Vec4::W; CHUNK];
    let colors = &mut colors[..source.len() / from.pixel_bytes()];
    let mut values = [0.0; 4 * CHUNK];
    if from.format == PixelFormat::ColorIndex {
        let mut indices = [0; CHUNK];
        read_indices(from.element, source, &mut indices);
        transfer.apply_to_color_indices(&indices, colors);
    } else {
        read_components(from.element, source, &mut values);
        let channels = from.format.channels();
        for (color, pixel) in colors.iter_mut().zip(values.chunks_exact(channels.len())) {
            channels
                .iter()
                .zip(pixel)
                .for_each(|(&channel, &value)| color[channel] = value);
            if from.format.is_luminance() {
                (color.y, color.z) = (color.x, color.x);
            }
        }
        if from.format.holds_vectors() {
            colors
                .iter_mut()
                .for_each(|it| *it = with_exact_signs(from.element, *it));
            transfer.apply_to_vectors(from.format, colors);
        } else {
            transfer.apply_to_colors(colors);
        }
    }
    if to.element.has_signed_fields() {
        colors
            .iter_mut()
            .for_each(|it| *it = as_unsigned_fields(*it));
    }
    let channels = to.format.channels();
    for (color, pixel) in colors
        .iter_mut()
        .zip(values.chunks_exact_mut(channels.len()))
    {
        if transfer.sums_luminance && to.format.is_luminance() {
            color.x += color.y + color.z;
        }
        channels
            .iter()
            .zip(pixel)
            .for_each(|(&channel, value)| *value = transfer.range.clamp(channel, color[channel]));
    }
    write_components(to.element, &values, target);
}

fn convert_depths((from, source): Source<'_>, (to, target): Target<'_>, transfer: &Transfer<'_>) {
    let mut read = [0.0; 2 * CHUNK];
    let mut written = [0.0; 2 * CHUNK];
    read_components(from.element, source, &mut read);
    let depths = read.iter().step_by(from.format.components());
    for (slot, &depth) in written
        .iter_mut()
        .step_by(to.format.components())
        .zip(depths)
    {
        *slot = transfer.apply_to_depth(depth);
    }
    write_components(to.element, &written, target);
}

fn convert_indices((from, source): Source<'_>, (to, target): Target<'_>, transfer: &Transfer<'_>) {
    let mut indices = [0; CHUNK];
    read_indices(from.element, source, &mut indices);
    if to.format != PixelFormat::ColorIndex {
        transfer.apply_to_stencil(&mut indices);
    }
    write_indices(to.element, &indices, target);
}

impl Pixels {
    /// Gives the channels outside a mask their defaults: 0 for colour and 1 for alpha. The pixels
    /// are in the layout of a storage format.
    pub fn reset_missing_channels(&mut self, channels: u8) {
        let width = self.layout.element.bytes();
        let mut one = [0; 4];
        write_components(self.layout.element, &[1.0], &mut one[..width]);
        self.fill_missing_channels(channels, one);
    }

    fn fill_missing_channels(&mut self, channels: u8, alpha: [u8; 4]) {
        if self.layout.format.components() != 4 || self.layout.is_packed_short() {
            return;
        }
        let width = self.layout.element.bytes();
        for byte in (0..4 * width).filter(|byte| channels >> (byte / width) & 1 == 0) {
            let value = if 1 << (byte / width) == ALPHA {
                alpha[byte % width]
            } else {
                0
            };
            self.bytes
                .chunks_exact_mut(4 * width)
                .for_each(|pixel| pixel[byte] = value);
        }
    }

    /// An aspect of an image as it is saved: with zeros for the colour channels that mean nothing,
    /// and not at all if it is then all zeros, as a new image is.
    pub fn into_saved(mut self, channels: u8) -> Option<Self> {
        self.fill_missing_channels(channels, [0; 4]);
        self.bytes.iter().any(|&byte| byte != 0).then_some(self)
    }

    /// What a plane of an image holds.
    pub fn aspect(&self) -> Aspect {
        self.layout.format.aspects()[0]
    }
}
