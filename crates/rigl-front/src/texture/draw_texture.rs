//! Drawing the enabled textures straight to a window rectangle (OES_draw_texture).

use std::array;

use rigl_shader::TextureTarget;

use crate::{
    Context,
    draw::rectangles::{PixelQuad, RectangleKind},
    error::{GlError, GlResult, require},
    number::saturate,
};

impl Context {
    /// The s and t of the lower left and the upper right corner of a unit's crop rectangle.
    fn crop_coordinates(&self, unit: usize) -> [f32; 4] {
        let texture = self.unit_texture(unit, TextureTarget::D2);
        let [width, height, _] = texture
            .shape(0, 0)
            .map_or([1.0; 3], |it| it.size.map(|side| side.max(1) as f32));
        let [x, y, crop_width, crop_height] = texture.contents.lock().parameters.crop.to_array();
        [
            x / width,
            y / height,
            (x + crop_width) / width,
            (y + crop_height) / height,
        ]
    }

    pub(crate) fn draw_tex(&mut self, [x, y, z, width, height]: [f32; 5]) -> GlResult {
        require(
            width > 0.0 && height > 0.0,
            GlError::value("the rectangle is empty"),
        )?;
        let [near, far] = self.state.viewport.depth_range;
        let kind = RectangleKind::Textured {
            depth: near + saturate(z) * (far - near),
            crops: array::from_fn(|unit| self.crop_coordinates(unit)),
        };
        let quad = PixelQuad {
            window: [x, y, x + width, y + height],
            texels: [0.0; 4],
        };
        self.draw_rectangles(kind, [quad].into_iter())
    }
}
