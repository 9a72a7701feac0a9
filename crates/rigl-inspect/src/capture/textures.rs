//! Stores each texture once. One whose texels change during the frame counts as another.

use png::ColorType;

use super::{
    bounds::{Bound, Room, TEXTURE_SIDE},
    files::DrawFiles,
};
use crate::{Error, Picture};

pub struct TextureWriter {
    room: Room,
    /// Each with its file.
    stored: Vec<(Picture, String)>,
}

impl TextureWriter {
    pub fn new(room: Room) -> Self {
        Self {
            room,
            stored: Vec::new(),
        }
    }

    pub fn add(
        &mut self,
        files: &mut DrawFiles<'_>,
        texels: Picture,
    ) -> Result<Option<String>, Error> {
        if let Some((_, name)) = self.stored.iter().find(|(known, _)| *known == texels) {
            return Ok(Some(name.clone()));
        }
        let png = texels.png(TEXTURE_SIDE, ColorType::Rgba)?;
        if !self.room.take(png.len(), texels.bytes()) {
            files.reach(Bound::Textures);
            return Ok(None);
        }
        let name = files.add(&format!("-texture-{}.png", self.stored.len() + 1), &png)?;
        self.stored.push((texels, name.clone()));
        Ok(Some(name))
    }
}
