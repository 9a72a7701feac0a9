//! Writes the draws of a captured frame, within bounds.

mod bounds;
mod files;
mod patches;
mod pictures;
mod schedule;
#[cfg(test)]
mod tests;
mod textures;

use std::{
    fs::{self, File},
    io::Write,
};

use rigl_hal::Attachment;
use rigl_state::pixel::pixel_count;

pub(crate) use self::schedule::Schedule;
use self::{
    bounds::{
        Bound, MAX_DRAWS, MAX_RECORD_BYTES, MAX_TEXELS, MAX_VERTICES, MESH_ROOM, PATCH_ROOM,
        Reached, Room, TEXTURE_ROOM,
    },
    files::DrawFiles,
    patches::PatchWriter,
    pictures::PictureWriter,
    textures::TextureWriter,
};
use crate::{
    Error, Mesh, Picture,
    folder::Folder,
    frame::{Buffer, Draw},
    manifest::Capture,
    packed::pack,
    patch::Patch,
};

/// What goes into files beside a draw's record.
#[derive(Default)]
pub struct DrawContents {
    pub target: Option<Target>,
    /// One for each of the draw's textures.
    pub texels: Vec<Option<Picture>>,
    pub mesh: Option<Mesh>,
}

/// The colour buffer of a draw.
pub struct Target {
    pub image: Attachment,
    /// 0 for the window's.
    pub framebuffer: u32,
    /// Before and after the draw. They have one size.
    pub pictures: [Picture; 2],
}

pub(crate) struct FrameWriter {
    subfolder: String,
    frame: u64,
    file: Option<File>,
    draws: usize,
    record_bytes: usize,
    reached: Reached,
    /// In the order of their first draws.
    buffers: Vec<(Attachment, Buffer)>,
    pictures: PictureWriter,
    patches: PatchWriter,
    textures: TextureWriter,
    mesh_room: Room,
}

impl FrameWriter {
    fn new(subfolder: String, frame: u64) -> Self {
        Self {
            subfolder,
            frame,
            file: None,
            draws: 0,
            record_bytes: 0,
            reached: Reached::default(),
            buffers: Vec::new(),
            pictures: PictureWriter::default(),
            patches: PatchWriter::new(PATCH_ROOM),
            textures: TextureWriter::new(TEXTURE_ROOM),
            mesh_room: MESH_ROOM,
        }
    }

    /// What the bounds leave room for, of the next draw.
    pub fn wish(&self) -> Option<rigl_render::Capture> {
        let has_room = |bound| !self.reached.has(bound);
        let while_room = |bound, limit| if has_room(bound) { limit } else { 0 };
        has_room(Bound::Draws).then(|| rigl_render::Capture {
            pictures: has_room(Bound::Pictures) || has_room(Bound::Patches),
            max_texels: while_room(Bound::Textures, MAX_TEXELS),
            max_vertices: while_room(Bound::Meshes, MAX_VERTICES),
        })
    }

    fn file_name(&self) -> String {
        format!("{}/draws.jsonl", self.subfolder)
    }

    pub fn add(
        &mut self,
        folder: &Folder,
        draw: Draw,
        contents: DrawContents,
    ) -> Result<(), Error> {
        let number = draw.number;
        if self.draws == MAX_DRAWS {
            self.reached.note(Bound::Draws, number);
        }
        if self.reached.has(Bound::Draws) {
            return Ok(());
        }
        self.write(folder, draw, contents)
            .inspect_err(|_| self.reached.note(Bound::Draws, number))
    }

    fn write(
        &mut self,
        folder: &Folder,
        mut draw: Draw,
        contents: DrawContents,
    ) -> Result<(), Error> {
        let path = folder.path().join(self.file_name());
        if self.file.is_none() {
            let made = fs::create_dir(folder.path().join(&self.subfolder));
            let file = made.and_then(|()| File::create_new(&path));
            self.file = Some(file.map_err(Error::file(&path))?);
        }
        self.write_contents(folder, &mut draw, contents)?;
        let mut line = serde_json::to_vec(&draw).expect("a draw's keys are strings");
        line.push(b'\n');
        if self.record_bytes + line.len() > MAX_RECORD_BYTES {
            self.reached.note(Bound::Draws, draw.number);
            return Ok(());
        }
        self.draws += 1;
        self.record_bytes += line.len();
        self.file
            .iter()
            .try_for_each(|mut file| file.write_all(&line))
            .map_err(Error::file(path))
    }

    /// Writes the draw's files, and names them in its record.
    fn write_contents(
        &mut self,
        folder: &Folder,
        draw: &mut Draw,
        contents: DrawContents,
    ) -> Result<(), Error> {
        let buffer = contents.target.as_ref().map(|it| self.buffer_of(it));
        let files = &mut DrawFiles {
            folder,
            subfolder: &self.subfolder,
            draw: draw.number,
            line: self.draws + 1,
            reached: &mut self.reached,
        };
        if let Some((Target { pictures, .. }, buffer)) = contents.target.zip(buffer) {
            let [before, after] = &pictures;
            let patch = Patch::between(before, after);
            draw.change = Some(patch.summary(after.size));
            draw.picture = self.pictures.add(files, after)?;
            draw.patches = self.patches.add(files, buffer.number, pictures, &patch)?;
            draw.buffer = Some(buffer);
        }
        for (texture, texels) in draw.textures.iter_mut().zip(contents.texels) {
            if let Some(texels) = texels {
                texture.picture = self.textures.add(files, texels)?;
            } else if pixel_count(texture.size) > MAX_TEXELS {
                files.reach(Bound::TextureSize);
            }
        }
        if let Some(mesh) = contents.mesh {
            let words = mesh.to_words();
            let packed = pack(&words);
            if self.mesh_room.take(packed.len(), size_of_val(&*words)) {
                draw.mesh = Some(mesh.described(files.add(".mesh", &packed)?));
            } else {
                files.reach(Bound::Meshes);
            }
        } else if draw.vertices > MAX_VERTICES {
            files.reach(Bound::MeshSize);
        }
        Ok(())
    }

    fn buffer_of(&mut self, target: &Target) -> Buffer {
        let size = target.pictures[0].size;
        let is_same = |(image, it): &&(_, Buffer)| *image == target.image && it.size == size;
        if let Some(&(_, known)) = self.buffers.iter().find(is_same) {
            return known;
        }
        let buffer = Buffer {
            number: self.buffers.len() + 1,
            framebuffer: Some(target.framebuffer),
            size,
        };
        self.buffers.push((target.image, buffer));
        buffer
    }

    fn summary(&self) -> Capture {
        Capture {
            frame: self.frame,
            draws: self.file.is_some().then(|| self.file_name()),
            left_out: self.reached.sentences(|_| true),
            history_gaps: self.reached.sentences(Bound::spoils_history),
        }
    }
}
