//! Stores a picture of the colour buffer after each draw.

use png::ColorType;

use super::{
    bounds::{Bound, MAX_PICTURES, PICTURE_SIDES},
    files::DrawFiles,
};
use crate::{Error, Picture};

#[derive(Default)]
pub struct PictureWriter {
    count: usize,
    bytes: usize,
    /// The latest picture, and its file.
    shown: Option<(Picture, String)>,
}

impl PictureWriter {
    /// A draw that leaves the picture as it was shares its file.
    pub fn add(
        &mut self,
        files: &mut DrawFiles<'_>,
        picture: &Picture,
    ) -> Result<Option<String>, Error> {
        if self.count == MAX_PICTURES {
            files.reach(Bound::Pictures);
        }
        if files.reached.has(Bound::Pictures) {
            return Ok(None);
        }
        self.count += 1;
        if let Some((_, name)) = self.shown.as_ref().filter(|(shown, _)| shown == picture) {
            return Ok(Some(name.clone()));
        }

        let [(largest_side, _), .., (smallest_side, max_bytes)] = PICTURE_SIDES;
        let fitting = PICTURE_SIDES.iter().find(|(_, bytes)| self.bytes < *bytes);
        let side = fitting.map_or(smallest_side, |&(side, _)| side);
        let png = picture.png(side, ColorType::Rgb)?;
        if self.bytes + png.len() > max_bytes {
            files.reach(Bound::Pictures);
            return Ok(None);
        }
        if side < largest_side {
            files.reach(Bound::PictureSize);
        }
        let name = files.add(".png", &png)?;
        self.bytes += png.len();
        self.shown = Some((picture.clone(), name.clone()));
        Ok(Some(name))
    }
}
