//! The creature's picture, which is the same on every platform.

use std::{fs, io::Cursor, path::Path, process::Command};

use crate::process::{Error, Run};

/// C libraries' sines and powers may differ in their last bits, and then a few pixels at edges do.
const LEVELS: u8 = 8;
const MOST_DIFFERING: f64 = 0.0005;

pub struct Picture(Vec<[u8; 3]>);

impl Picture {
    /// Has `creature` save a frame as `file`, and checks that rigl drew it.
    pub fn drawn_by(creature: &mut Command, file: &Path) -> Result<Self, Error> {
        _ = fs::remove_file(file);
        let said = creature.arg("--png").arg(file).read()?;
        print!("{said}");
        if !said.contains("drawn by rigl") {
            return Err(Error::Check(format!("{} is not rigl's", file.display())));
        }
        let bytes = fs::read(file).map_err(Error::file(file))?;
        Self::decode(bytes).map_err(|error| Error::Check(format!("{}: {error}", file.display())))
    }

    fn decode(file: Vec<u8>) -> Result<Self, png::DecodingError> {
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info()?;
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let channels = reader.next_frame(&mut bytes)?.color_type.samples();
        let pixels = bytes
            .chunks(channels)
            .filter_map(|it| it.first_chunk().copied());
        Ok(Self(pixels.collect()))
    }

    pub fn compare(&self, name: &str, native: &Self) -> Result<(), Error> {
        let differing = |levels| {
            (self.0.iter().zip(&native.0))
                .filter(|(a, b)| (0..3).any(|i| a[i].abs_diff(b[i]) > levels))
                .count()
        };
        let (any, much, all) = (differing(0), differing(LEVELS), native.0.len());
        println!(
            "{name}: {any} of {all} pixels differ from the native picture, {much} by more than {LEVELS} levels"
        );
        if self.0.len() != all || much as f64 > MOST_DIFFERING * all as f64 {
            return Err(Error::Check(format!("the {name} picture is another one")));
        }
        Ok(())
    }
}
