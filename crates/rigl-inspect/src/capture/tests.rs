//! The bounds on patches, textures and meshes, with 1 MiB of room for each.

use std::hash::{DefaultHasher, Hash, Hasher};

use rigl_hal::{Attachment, ImageId};

use super::*;
use crate::{
    Dump,
    frame::{Column, Texture},
    manifest::Manifest,
    store,
};

const SIDE: u32 = 240;
const DRAWS: u32 = 6;

/// 225 KiB that do not compress, so four of them fit.
fn noise(seed: u32) -> Picture {
    let pixel = |index: u32| {
        let mut hasher = DefaultHasher::new();
        (seed, index).hash(&mut hasher);
        (hasher.finish() as u32).to_le_bytes()
    };
    Picture {
        size: [SIDE; 2],
        pixels: (0..SIDE * SIDE).map(pixel).collect(),
    }
}

fn contents(draw: u32) -> DrawContents {
    let before = match draw {
        1 => Picture::blank([SIDE; 2]),
        _ => noise(draw - 1),
    };
    let image = Attachment {
        image: ImageId::default(),
        level: 0,
        layer: 0,
        encodes_srgb: false,
    };
    let column = Column {
        name: "noise".into(),
        size: 1,
    };
    let values = noise(draw).pixels.into_iter().map(f32::from_le_bytes);
    DrawContents {
        target: Some(Target {
            image,
            framebuffer: 0,
            pictures: [before, noise(draw)],
        }),
        texels: vec![Some(noise(draw))],
        mesh: Some(Mesh {
            columns: vec![(column, values.collect())],
            ..Mesh::default()
        }),
    }
}

#[test]
fn each_kind_of_file_stops_within_its_room_and_the_history_goes_on_as_an_estimate() {
    let temporary = tempfile::tempdir().unwrap();
    let (folder, room) = (Folder::new(temporary.path()), Room::new(1, 100));
    let mut writer = FrameWriter {
        patches: PatchWriter::new(room),
        textures: TextureWriter::new(room),
        mesh_room: room,
        ..FrameWriter::new("capture".into(), 1)
    };
    for number in 1..=DRAWS {
        let draw = Draw {
            number: number.into(),
            textures: vec![Texture::default()],
            ..Draw::default()
        };
        writer.add(&folder, draw, contents(number)).unwrap();
    }

    for kind in [".patch", "-texture-", ".mesh"] {
        let files = temporary
            .path()
            .join("capture")
            .read_dir()
            .unwrap()
            .flatten();
        let files = files.filter(|it| it.file_name().to_string_lossy().contains(kind));
        let sizes = Vec::from_iter(files.map(|it| it.metadata().unwrap().len()));
        assert!(
            sizes.len() == 4 && sizes.iter().sum::<u64>() <= 1 << 20,
            "{kind}"
        );
    }
    let (wish, capture) = (writer.wish().unwrap(), writer.summary());
    assert_eq!(
        (wish.pictures, wish.max_texels, wish.max_vertices),
        (true, 0, 0)
    );
    assert_eq!(capture.left_out.len(), 3);
    assert!(
        capture
            .left_out
            .iter()
            .all(|it| it.starts_with("From draw 5 on"))
    );
    assert_eq!(capture.history_gaps, capture.left_out[..1]);

    store::fold(&folder, Manifest::default).unwrap();
    let dump = Dump::open(temporary.path()).unwrap();
    let draws = dump.draws(&capture).unwrap();
    let history = dump.pixel_history(&draws, &draws[0].buffer.unwrap(), [7, 0]);
    let changes = history.unwrap().changes.into_iter();
    let expected = (1..=DRAWS).map(|draw| match noise(draw).pixels[7] {
        color if draw < 5 => (color, true),
        [red, green, blue, _] => ([red, green, blue, 255], false),
    });
    assert!(changes.map(|it| (it.after, it.exact)).eq(expected));
}
