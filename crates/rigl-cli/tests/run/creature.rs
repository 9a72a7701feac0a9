//! The C example, which knows nothing of rigl.

use std::{fs, io::Cursor, path::Path, process::Command};

use crate::harness::{rigl, text};

const SOURCES: [&str; 4] = [
    "creature/main.c",
    "creature/creature.c",
    "common/offscreen.c",
    "common/window.c",
];

#[test]
fn the_creature_is_skinned_lit_and_textured_and_its_shaders_are_dumped() {
    let folder = tempfile::tempdir().unwrap();
    let [program, picture, dump] = ["creature", "out.png", "dump"].map(|it| folder.path().join(it));
    let mut compiler = Command::new("cc");
    compiler
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples"))
        .args(SOURCES);
    compiler
        .args(["-lX11", "-lpng", "-lEGL", "-lGL", "-lm", "-o"])
        .arg(&program);
    assert!(compiler.status().unwrap().success());

    let mut run = rigl(&["run", "--validate", "--log", "warn", "--dump"]);
    let output = run
        .arg(&dump)
        .arg("--")
        .arg(program)
        .arg("--png")
        .arg(&picture)
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), text(&output.stderr)),
        (Some(0), String::new())
    );
    assert!(text(&output.stdout).contains("drawn by rigl"));

    let mut reader = png::Decoder::new(Cursor::new(fs::read(picture).unwrap()))
        .read_info()
        .unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    // In the bind pose every part lies at the eye, where nothing shows. Posed, arms reach out.
    let columns_with = |is_wanted: fn(&[u8; 3]) -> bool| {
        let found = pixels
            .as_chunks()
            .0
            .iter()
            .enumerate()
            .filter(|(_, pixel)| is_wanted(pixel));
        found
            .map(|(i, _)| i % width)
            .collect::<std::collections::BTreeSet<_>>()
            .len()
    };
    assert!(
        columns_with(|&[red, _, blue]| red > 120 && blue < 80) > width / 2,
        "orange skin"
    );
    assert!(
        columns_with(|&[red, _, blue]| red < 60 && blue > 150) > width / 4,
        "blue rings"
    );

    let paths: Vec<_> = dump
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    let mut texts = paths.iter().filter(|it| it.extension().unwrap() == "wgsl");
    assert!(texts.any(|it| {
        fs::read_to_string(it)
            .unwrap()
            .contains("weighted_inverse_transpose")
    }));
    for path in paths.iter().filter(|it| it.extension().unwrap() == "spv") {
        let validated = Command::new("spirv-val").arg(path).status();
        assert!(validated.unwrap().success());
    }
}
