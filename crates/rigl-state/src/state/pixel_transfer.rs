//! Pixel transfer with the imaging subset (3.6.5), and the colour tables, whose commands serve
//! both that and paletted textures.

use std::sync::Arc;

use super::State;
use crate::{
    enables::Enables,
    error::GlResult,
    gl,
    imaging::{Colors, Convolution, FilterTarget},
    params::Params,
    pixel::{ColorRange, PixelView, Transfer},
    texture::{ColorTable, PaletteTarget, PaletteUpdate, TableStage},
    value::Value,
};

const IMAGING: Enables = Enables::COLOR_TABLE
    .union(Enables::POST_CONVOLUTION_COLOR_TABLE)
    .union(Enables::POST_COLOR_MATRIX_COLOR_TABLE)
    .union(Enables::CONVOLUTION_1D)
    .union(Enables::CONVOLUTION_2D)
    .union(Enables::SEPARABLE_2D)
    .union(Enables::HISTOGRAM)
    .union(Enables::MINMAX);

impl State {
    /// What happens to pixels on their way from one layout to another. While
    /// [`Self::is_imaging`], colours take [`Self::image_colors`] instead.
    pub fn transfer(&self) -> Transfer<'_> {
        Transfer::new(&self.pixel.mode, &self.pixel.maps, &self.matrices.color.top)
    }

    #[inline]
    pub fn is_imaging(&self) -> bool {
        self.enables.intersects(IMAGING)
    }

    /// `glPixelTransfer`.
    pub fn set_pixel_transfer(&mut self, pname: u32, params: Params) -> GlResult {
        match self.imaging_mode.factor(pname) {
            Some(factor) => *factor = params.float(),
            None => self.pixel.mode.set(pname, params)?,
        }
        Ok(())
    }

    /// What is applied to the images of a command that takes them with so many sides.
    pub fn convolution(&self, sides: usize) -> Option<Convolution<'_>> {
        let target = match sides {
            1 if self.enabled(Enables::CONVOLUTION_1D) => FilterTarget::D1,
            2 if self.enabled(Enables::CONVOLUTION_2D) => FilterTarget::D2,
            2 if self.enabled(Enables::SEPARABLE_2D) => FilterTarget::Separable,
            _ => return None,
        };
        self.imaging.convolution(&self.imaging_mode, target)
    }

    /// All of pixel transfer for colours, but the final clamping. `None` if a sink has taken them.
    pub fn image_colors(&self, pixels: PixelView<'_>, sides: usize) -> GlResult<Option<Colors>> {
        let transfer = self.transfer();
        let look_up = |colors: &mut Colors, stage: TableStage, capability| {
            let table = self.imaging.tables[0][stage as usize].as_ref();
            table
                .filter(|_| self.enabled(capability))
                .map_or(Ok(()), |it| colors.look_up(it))
        };
        let mut colors = Colors::new(
            pixels,
            &transfer.without_matrix().clamped_to(ColorRange::Unbounded),
        )?;
        look_up(&mut colors, TableStage::First, Enables::COLOR_TABLE)?;
        if let Some(convolution) = self.convolution(sides) {
            colors = convolution.apply(&colors)?;
            colors.scale_and_bias(self.imaging_mode.post_convolution);
        }
        look_up(
            &mut colors,
            TableStage::PostConvolution,
            Enables::POST_CONVOLUTION_COLOR_TABLE,
        )?;
        transfer.apply_matrix(&mut colors.values);
        look_up(
            &mut colors,
            TableStage::PostColorMatrix,
            Enables::POST_COLOR_MATRIX_COLOR_TABLE,
        )?;
        let mut statistics = self.imaging.statistics.lock();
        let goes_on = (!self.enabled(Enables::HISTOGRAM) || statistics.count(&colors))
            && (!self.enabled(Enables::MINMAX) || statistics.note_extremes(&colors));
        Ok(goes_on.then_some(colors))
    }

    pub fn color_table(&self, target: PaletteTarget) -> Arc<ColorTable> {
        match target {
            PaletteTarget::Texture(target) => Arc::clone(
                &self
                    .bound_textures()
                    .owner_of(target)
                    .definition()
                    .color_table,
            ),
            PaletteTarget::Shared => Arc::clone(&self.textures.shared_palette),
            PaletteTarget::Stage { stage, is_proxy } => self.imaging.tables[usize::from(is_proxy)]
                [stage as usize]
                .clone()
                .unwrap_or_default(),
        }
    }

    /// `glColorTable` and `glColorSubTable`. Only a palette's colours undergo pixel transfer.
    pub fn update_color_table(&mut self, update: &PaletteUpdate) -> GlResult {
        let old = self.color_table(update.target);
        let table = Arc::new(match update.target {
            PaletteTarget::Stage { stage, .. } => {
                let mut colors = Colors::new(update.colors.view(), &Transfer::NONE)?;
                colors.scale_and_bias(self.imaging_mode.tables[stage as usize]);
                old.updated(update, colors.view(), &Transfer::NONE)?
            }
            _ => old.updated(update, update.colors.view(), &self.transfer())?,
        });
        match update.target {
            PaletteTarget::Texture(target) => self
                .bound_textures()
                .owner_of(target)
                .set_color_table(table),
            PaletteTarget::Shared => *self.textures.shared_palette = table,
            PaletteTarget::Stage { stage, is_proxy } => {
                self.imaging.tables[usize::from(is_proxy)][stage as usize] = Some(table)
            }
        }
        Ok(())
    }

    pub fn color_table_parameter(&mut self, target: PaletteTarget, pname: u32) -> GlResult<Value> {
        match (target, pname) {
            (
                PaletteTarget::Stage {
                    stage,
                    is_proxy: false,
                },
                gl::COLOR_TABLE_SCALE | gl::COLOR_TABLE_BIAS,
            ) => Ok((*self.imaging_mode.table_parameter(stage, pname)?).into()),
            _ => self.color_table(target).parameter(pname),
        }
    }
}
