//! Turns a picture and puts it in an image of its window's size, as a [`Layout`] says.

use rigl_hal::{Aspect, Blit, Clear, Filter, GpuError, GpuResult, Rect};
use rigl_state::pixel::RGBA;

use super::{
    layout::{Layout, Rotation, ScalingFilter},
    retouching::reused,
};
use crate::{
    device::Encoder,
    image::{Buffers, Surface},
    own_draw::{OwnDraw, PixelQuad, Writes},
};

#[derive(Default)]
pub struct Fitting {
    /// With `None` the presenter stretches the picture by itself.
    pub layout: Option<Layout>,
    transposed: Option<Surface>,
    shown: Option<Surface>,
}

impl Fitting {
    /// `window` is asked only if there is a layout. A window with no area gets the whole picture.
    pub fn apply(
        &mut self,
        encoder: Encoder<'_>,
        picture: Surface,
        window: impl FnOnce() -> GpuResult<[u32; 2]>,
    ) -> GpuResult<Surface> {
        let Some(layout) = self.layout else {
            return Ok(picture);
        };
        let texels = picture.in_texels();
        let window = window()?.map(|side| side.min(encoder.device.limits().max_image_size));
        let (window, [left, top, width, height]) = if window.contains(&0) {
            let [width, height] = layout.turned(texels.size);
            ([width, height], [0, 0, width, height])
        } else {
            (window, layout.place(picture.size, window))
        };
        let source = match layout.is_sideways() {
            true => self.transpose(encoder, &texels)?,
            false => texels,
        };
        let shown = reused(&mut self.shown, encoder.device, window)?;
        if [width, height] != window {
            encoder.clear(&Clear {
                targets: Buffers::only(&shown, Aspect::Color).target().targets,
                rect: shown.whole(),
                colors: std::array::from_fn(|index| (index == 0).then_some([0.0, 0.0, 0.0, 1.0])),
                depth: None,
                stencil: None,
            })?;
        }
        encoder.blit_image(&Blit {
            from: source.region(source.whole()),
            to: shown.region(Rect {
                offset: [left, window[1] - top - height],
                size: [width, height],
            }),
            // Rows count from the bottom.
            mirror: match layout.rotation {
                Rotation::None => [false, false],
                Rotation::Quarter => [false, true],
                Rotation::Half => [true, true],
                Rotation::ThreeQuarters => [true, false],
            },
            filter: match layout.filter {
                ScalingFilter::Linear => Filter::Linear,
                ScalingFilter::Nearest => Filter::Nearest,
            },
        })?;
        Ok(shown)
    }

    /// A blit can mirror, but only a draw can exchange the axes.
    fn transpose(&mut self, encoder: Encoder<'_>, picture: &Surface) -> GpuResult<Surface> {
        let [width, height] = picture.size;
        let target = reused(&mut self.transposed, encoder.device, [height, width])?;
        let draw = OwnDraw {
            target: &Buffers::only(&target, Aspect::Color).target(),
            scissor: target.whole(),
            quad: PixelQuad::covering(target.whole()),
            writes: Writes::Transposed {
                image: &picture.image,
                mask: RGBA,
            },
        };
        // The back end has told of any other cause.
        draw.run(encoder).map_err(|_| GpuError::OutOfMemory)?;
        Ok(target)
    }
}
