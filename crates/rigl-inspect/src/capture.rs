//! Writes the draws of the captured frame, within bounds.

use std::{
    fs::{self, File},
    io::Write,
};

use crate::{Error, Picture, folder::Folder, frame::Draw, manifest::Capture};

const MIB: usize = 1 << 20;
const MAX_DRAWS: usize = 5_000;
const MAX_RECORD_BYTES: usize = 24 * MIB;
const MAX_PICTURES: usize = 2_000;
/// The longest side of a picture, until the pictures take so many bytes in all.
const PICTURE_SIDES: [(u32, usize); 3] = [(640, 24 * MIB), (320, 40 * MIB), (160, 48 * MIB)];

#[derive(Default)]
pub(crate) struct FrameWriter {
    subfolder: String,
    file: Option<File>,
    draws: usize,
    record_bytes: usize,
    pictures: usize,
    picture_bytes: usize,
    /// The latest picture, and its file.
    shown: Option<(Picture, String)>,
    /// The first draw with a smaller picture, with none, and with no record.
    first_shrunk: Option<u64>,
    first_unshown: Option<u64>,
    first_dropped: Option<u64>,
}

impl FrameWriter {
    pub fn new(run: &str) -> Self {
        Self {
            subfolder: format!("capture-{run}"),
            ..Self::default()
        }
    }

    pub fn is_closed(&self) -> bool {
        self.first_dropped.is_some()
    }

    pub fn wants_pictures(&self) -> bool {
        self.picture_side().is_some()
    }

    fn picture_side(&self) -> Option<u32> {
        let fitting = PICTURE_SIDES
            .iter()
            .find(|(_, bytes)| self.picture_bytes < *bytes);
        fitting
            .filter(|_| self.pictures < MAX_PICTURES)
            .map(|&(side, _)| side)
    }

    fn file_name(&self) -> String {
        format!("{}/draws.jsonl", self.subfolder)
    }

    pub fn add(
        &mut self,
        folder: &Folder,
        draw: Draw,
        pictures: [Option<Picture>; 2],
    ) -> Result<(), Error> {
        let number = draw.number;
        if self.draws == MAX_DRAWS || self.record_bytes >= MAX_RECORD_BYTES {
            self.first_dropped.get_or_insert(number);
            return Ok(());
        }
        self.write(folder, draw, pictures)
            .inspect_err(|_| self.first_dropped = Some(number))
    }

    fn write(
        &mut self,
        folder: &Folder,
        mut draw: Draw,
        pictures: [Option<Picture>; 2],
    ) -> Result<(), Error> {
        let path = folder.path().join(self.file_name());
        if self.file.is_none() {
            let made = fs::create_dir(folder.path().join(&self.subfolder));
            let file = made.and_then(|()| File::create_new(&path));
            self.file = Some(file.map_err(Error::file(&path))?);
        }
        match (self.picture_side(), pictures) {
            (Some(side), [before, Some(after)]) => {
                draw.change = before.and_then(|before| after.change_from(&before));
                draw.picture = Some(self.save(folder, draw.number, after, side)?);
            }
            (None, _) => _ = self.first_unshown.get_or_insert(draw.number),
            _ => {}
        }
        let mut line = serde_json::to_vec(&draw).expect("a draw's keys are strings");
        line.push(b'\n');
        self.draws += 1;
        self.record_bytes += line.len();
        self.file
            .iter()
            .try_for_each(|mut file| file.write_all(&line))
            .map_err(Error::file(path))
    }

    /// A draw that leaves the picture as it was shares its file.
    fn save(
        &mut self,
        folder: &Folder,
        number: u64,
        picture: Picture,
        side: u32,
    ) -> Result<String, Error> {
        self.pictures += 1;
        if let Some((_, name)) = self.shown.as_ref().filter(|(shown, _)| *shown == picture) {
            return Ok(name.clone());
        }
        if side < PICTURE_SIDES[0].0 {
            self.first_shrunk.get_or_insert(number);
        }
        let (name, png) = (
            format!("{}/{:04}.png", self.subfolder, self.draws + 1),
            picture.png(side)?,
        );
        folder.add(&name, &png)?;
        self.picture_bytes += png.len();
        self.shown = Some((picture, name.clone()));
        Ok(name)
    }

    pub fn summary(&self, frame: u64) -> Capture {
        let [(_, shrink_at), _, (_, stop_at)] =
            PICTURE_SIDES.map(|(side, bytes)| (side, bytes / MIB));
        let left_out = [
            self.first_shrunk.map(|draw| {
                format!(
                    "From draw {draw} on, pictures are smaller: they had taken {shrink_at} MiB."
                )
            }),
            self.first_unshown.map(|draw| {
                format!(
                    "From draw {draw} on, there are no pictures: the bound is {MAX_PICTURES} \
                     of them, or {stop_at} MiB."
                )
            }),
            self.first_dropped.map(|draw| {
                format!(
                    "From draw {draw} on, draws are neither recorded nor checked: the bound is \
                     {MAX_DRAWS} of them, {} MiB, or the room on the disk.",
                    MAX_RECORD_BYTES / MIB
                )
            }),
        ];
        let draws = self.file.is_some().then(|| self.file_name());
        Capture {
            frame,
            draws,
            left_out: left_out.into_iter().flatten().collect(),
        }
    }
}
