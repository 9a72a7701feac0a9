//! The camera, the light and the picture's file.

use std::{fs::File, io::BufWriter, path::Path};

use anyhow::{Context, Result};
use glam::{DMat4, DVec3};

use crate::model::Model;

pub const SIZE: [u32; 2] = [512, 512];
pub const BACKGROUND: [f32; 4] = [0.12, 0.14, 0.2, 1.0];
pub const LIGHT_DIRECTION: [f32; 4] = [0.4, 0.6, 1.0, 0.0];
pub const AMBIENT: [f32; 4] = [0.25, 0.25, 0.25, 1.0];

/// The tangent of half the field of view.
const SPREAD: f64 = 0.3;

/// Looks at a model from the front and a little to one side, from just far enough.
pub struct Camera {
    pub view: DMat4,
    near: f64,
    far: f64,
}

impl Camera {
    pub fn framing(model: &Model) -> Self {
        let [least, greatest] = model.bounds();
        let radius = (least.distance(greatest) / 2.0).max(1e-6);
        let distance = radius * SPREAD.hypot(1.0) / SPREAD;
        let turn = DMat4::from_rotation_x(0.15) * DMat4::from_rotation_y(-0.6);
        let view = DMat4::from_translation(DVec3::NEG_Z * distance)
            * turn
            * DMat4::from_translation(-least.midpoint(greatest));
        Self {
            view,
            near: distance - 2.0 * radius,
            far: distance + 2.0 * radius,
        }
    }

    /// The arguments of `glFrustum`.
    pub fn frustum(&self, size: [u32; 2]) -> [f64; 6] {
        let shorter = size[0].min(size[1]).max(1);
        let [x, y] =
            size.map(|side| self.near * SPREAD * f64::from(side.max(1)) / f64::from(shorter));
        [-x, x, -y, y, self.near, self.far]
    }
}

/// Saves RGBA pixels of the standard size, whose rows run upwards.
pub fn save_png(path: &Path, pixels: &[u8]) -> Result<()> {
    let file = File::create(path).with_context(|| format!("cannot write {}", path.display()))?;
    let mut encoder = png::Encoder::new(BufWriter::new(file), SIZE[0], SIZE[1]);
    encoder.set_color(png::ColorType::Rgba);
    let rows: Vec<_> = pixels.rchunks(4 * SIZE[0] as usize).collect();
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&rows.concat())?;
    Ok(writer.finish()?)
}
