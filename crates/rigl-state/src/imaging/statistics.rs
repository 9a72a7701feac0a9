//! The histogram and minmax (3.6.3, 3.6.5, 6.1.9, 6.1.10).

use glam::Vec4;
use rigl_shader::BaseFormat;

use super::{Colors, Components, index_of};
use crate::{
    decode::{decode, numbered},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    memory::Output,
    pixel::{Component, InternalFormat, Layout, Pixels},
    pixel_store::{Extent, Packer},
    record,
    texture::{MAX_ENTRIES, check_colors},
    value::Value,
};

gl_enum!(pub enum HistogramTarget "histogram" { Real = HISTOGRAM, Proxy = PROXY_HISTOGRAM });

/// What `glHistogram` says.
#[derive(Clone, Copy, Debug)]
struct HistogramShape {
    width: u32,
    format: Components,
    /// The pixels go no further.
    sink: bool,
}

#[derive(Debug)]
pub struct Statistics {
    /// By [`HistogramTarget`]. There is none at first, and for a proxy that is too large.
    histograms: [Option<HistogramShape>; 2],
    counts: Vec<[u32; 4]>,
    minmax_format: Components,
    minmax_sink: bool,
    /// The least and the greatest, once there have been any pixels.
    extremes: Option<[Vec4; 2]>,
}

record! {
    HistogramShape { width if width.count_ones() <= 1 && *width <= MAX_ENTRIES, format, sink };
    Statistics {
        histograms,
        counts if counts.len() == histograms[0].map_or(0, |it| it.width as usize),
        minmax_format, minmax_sink, extremes,
    };
}

impl Default for Statistics {
    fn default() -> Self {
        Self {
            histograms: [None; 2],
            counts: Vec::new(),
            minmax_format: Components::RGBA,
            minmax_sink: false,
            extremes: None,
        }
    }
}

const NO_EXTREMES: [Vec4; 2] = [Vec4::MAX, Vec4::MIN];

fn counted_format(name: u32) -> GlResult<Components> {
    let format = Components::from_gl(name)?;
    require(
        format.base != BaseFormat::Intensity,
        GlError::enumerant("statistics have no intensity"),
    )?;
    Ok(format)
}

fn check_target(target: u32, expected: u32) -> GlResult {
    require(
        target == expected,
        GlError::enumerant("the command has another target"),
    )
}

impl Statistics {
    /// `glHistogram`.
    pub fn define_histogram(
        &mut self,
        target: HistogramTarget,
        width: u32,
        format: u32,
        sink: bool,
    ) -> GlResult {
        let format = counted_format(format)?;
        require(
            width.count_ones() <= 1,
            GlError::value("a histogram's width is a power of two"),
        )?;
        let fits = width <= MAX_ENTRIES;
        if target == HistogramTarget::Real {
            require(
                fits,
                GlError::table_too_large("a histogram has at most 65,536 entries"),
            )?;
            self.counts = vec![[0; 4]; width as usize];
        }
        self.histograms[target as usize] = fits.then_some(HistogramShape {
            width,
            format,
            sink,
        });
        Ok(())
    }

    pub fn reset_histogram(&mut self, target: u32) -> GlResult {
        check_target(target, gl::HISTOGRAM).map(|()| self.counts.fill([0; 4]))
    }

    /// Counts pixels, and returns whether they go on.
    pub fn count(&mut self, colors: &Colors) -> bool {
        let Some(shape) = self.histograms[0].filter(|it| it.width > 0) else {
            return true;
        };
        for color in &colors.values {
            for channel in 0..4 {
                let count =
                    &mut self.counts[index_of(color[channel], shape.width as usize)][channel];
                *count = count.saturating_add(1);
            }
        }
        !shape.sink
    }

    pub fn get_histogram(
        &mut self,
        packer: Packer<'_>,
        target: u32,
        resets: bool,
        layout: Layout,
        out: Output<'_, u8>,
    ) -> GlResult {
        check_target(target, gl::HISTOGRAM)?;
        check_colors(layout)?;
        let Some(shape) = self.histograms[0] else {
            return Ok(());
        };
        // Where the format has a component, a query gives back what it is given.
        let has = shape.format.reported(Vec4::NEG_ONE);
        let reported = |counts: &[u32; 4]| {
            [0, 1, 2, 3].map(|it| {
                if has[it] < 0.0 {
                    counts[it]
                } else {
                    has[it] as u32
                }
            })
        };
        let pixels = Pixels::of_counts(layout, &Vec::from_iter(self.counts.iter().map(reported)))?;
        packer.pack(pixels, Extent::flat([shape.width, 1]), [0; 2], out)?;
        if resets {
            self.counts.fill([0; 4]);
        }
        Ok(())
    }

    pub fn histogram_parameter(&self, target: u32, pname: u32) -> GlResult<Value> {
        let shape = self.histograms[decode::<_, HistogramTarget>(target)? as usize];
        Ok(match pname {
            gl::HISTOGRAM_WIDTH => shape.map_or(0, |it| it.width).into(),
            gl::HISTOGRAM_FORMAT => Value::bits([shape.map_or(gl::RGBA, |it| it.format.name)]),
            gl::HISTOGRAM_SINK => shape.is_some_and(|it| it.sink).into(),
            _ => {
                let index = numbered(pname, gl::HISTOGRAM_RED_SIZE, 5).ok_or(UNKNOWN_PARAMETER)?;
                let format = shape.and_then(|it| InternalFormat::from_gl(it.format.name));
                let has = format.is_some_and(|it| it.bits(Component::COLORS[index]) > 0);
                (u32::BITS * u32::from(has)).into()
            }
        })
    }

    /// `glMinmax`.
    pub fn define_minmax(&mut self, target: u32, format: u32, sink: bool) -> GlResult {
        check_target(target, gl::MINMAX)?;
        self.minmax_format = counted_format(format)?;
        self.minmax_sink = sink;
        self.extremes = None;
        Ok(())
    }

    pub fn reset_minmax(&mut self, target: u32) -> GlResult {
        check_target(target, gl::MINMAX).map(|()| self.extremes = None)
    }

    /// Notes the extremes of pixels, and returns whether they go on.
    pub fn note_extremes(&mut self, colors: &Colors) -> bool {
        for &color in &colors.values {
            let [least, greatest] = self.extremes.get_or_insert(NO_EXTREMES);
            *least = Vec4::select(color.cmplt(*least), color, *least);
            *greatest = Vec4::select(color.cmpgt(*greatest), color, *greatest);
        }
        !self.minmax_sink
    }

    pub fn get_minmax(
        &mut self,
        packer: Packer<'_>,
        target: u32,
        resets: bool,
        layout: Layout,
        out: Output<'_, u8>,
    ) -> GlResult {
        check_target(target, gl::MINMAX)?;
        check_colors(layout)?;
        let extremes = Colors {
            size: [2, 1, 1],
            values: self.extremes.unwrap_or(NO_EXTREMES).into(),
        };
        packer.pack(
            extremes.into_reported(self.minmax_format, layout)?,
            Extent::flat([2, 1]),
            [0; 2],
            out,
        )?;
        self.extremes.take_if(|_| resets);
        Ok(())
    }

    pub fn minmax_parameter(&self, target: u32, pname: u32) -> GlResult<Value> {
        check_target(target, gl::MINMAX)?;
        match pname {
            gl::MINMAX_FORMAT => Ok(Value::bits([self.minmax_format.name])),
            gl::MINMAX_SINK => Ok(self.minmax_sink.into()),
            _ => Err(UNKNOWN_PARAMETER),
        }
    }
}
