//! What a capture may take, and how it tells where it reached that.

use std::collections::BTreeMap;

const MIB: usize = 1 << 20;

pub const MAX_CAPTURES: usize = 16;
pub const MAX_DRAWS: usize = 5_000;
pub const MAX_RECORD_BYTES: usize = 24 * MIB;
pub const MAX_PICTURES: usize = 2_000;
/// The longest side of a picture, until the pictures take so many bytes in all.
pub const PICTURE_SIDES: [(u32, usize); 3] = [(640, 24 * MIB), (320, 40 * MIB), (160, 48 * MIB)];
pub const PATCH_ROOM: Room = Room::new(64, 384);
pub const TEXTURE_ROOM: Room = Room::new(48, 256);
pub const MESH_ROOM: Room = Room::new(32, 256);
pub const TEXTURE_SIDE: u32 = 2048;
pub const MAX_TEXELS: usize = 4096 * 4096;
pub const MAX_VERTICES: usize = 500_000;

/// The bytes that are left for one kind of file.
#[derive(Clone, Copy)]
pub struct Room {
    on_disk: usize,
    /// This bounds the memory of the program and of the page.
    unpacked: usize,
}

impl Room {
    pub const fn new(mib_on_disk: usize, mib_unpacked: usize) -> Self {
        Self {
            on_disk: mib_on_disk * MIB,
            unpacked: mib_unpacked * MIB,
        }
    }

    /// Takes that much, if there is as much.
    pub fn take(&mut self, on_disk: usize, unpacked: usize) -> bool {
        let fits = on_disk <= self.on_disk && unpacked <= self.unpacked;
        if fits {
            self.on_disk -= on_disk;
            self.unpacked -= unpacked;
        }
        fits
    }

    fn in_words(self) -> String {
        let (on_disk, unpacked) = (self.on_disk / MIB, self.unpacked / MIB);
        format!("{on_disk} MiB, or {unpacked} MiB unpacked")
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    PictureSize,
    Pictures,
    Patches,
    TextureSize,
    Textures,
    MeshSize,
    Meshes,
    Draws,
}

impl Bound {
    pub fn spoils_history(self) -> bool {
        matches!(self, Self::Patches | Self::Draws)
    }

    fn consequence(self) -> String {
        let [shrink_at, _, stop_at] = PICTURE_SIDES.map(|(_, bytes)| bytes / MIB);
        match self {
            Self::PictureSize => format!("pictures are smaller: they had taken {shrink_at} MiB"),
            Self::Pictures => format!(
                "there are no picture files: the bound is {MAX_PICTURES} of them, or {stop_at} MiB"
            ),
            Self::Patches => format!(
                "the pixel history is estimated from the pictures, while there are any: the bound \
                 on changed pixels is {}",
                PATCH_ROOM.in_words()
            ),
            Self::TextureSize => {
                format!("textures of more than {MAX_TEXELS} texels are used, and not stored")
            }
            Self::Textures => format!(
                "textures are not stored: the bound is {}",
                TEXTURE_ROOM.in_words()
            ),
            Self::MeshSize => {
                format!("meshes of more than {MAX_VERTICES} vertices are drawn, and not stored")
            }
            Self::Meshes => format!(
                "vertices are not stored: the bound is {}",
                MESH_ROOM.in_words()
            ),
            Self::Draws => format!(
                "draws are neither recorded nor checked: the bound is {MAX_DRAWS} of them, {} MiB, \
                 or the room on the disk",
                MAX_RECORD_BYTES / MIB
            ),
        }
    }
}

/// The first draw at which each bound was reached.
#[derive(Default)]
pub struct Reached(BTreeMap<Bound, u64>);

impl Reached {
    pub fn note(&mut self, bound: Bound, draw: u64) {
        self.0.entry(bound).or_insert(draw);
    }

    pub fn has(&self, bound: Bound) -> bool {
        self.0.contains_key(&bound)
    }

    pub fn sentences(&self, is_wanted: fn(Bound) -> bool) -> Vec<String> {
        let wanted = self.0.iter().filter(|(bound, _)| is_wanted(**bound));
        wanted
            .map(|(bound, draw)| format!("From draw {draw} on, {}.", bound.consequence()))
            .collect()
    }
}
