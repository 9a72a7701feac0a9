//! The C example that draws one model by NVIDIA's, ATI's and the ARB's extensions.

use std::{fs, io::Cursor, path::Path, process::Command};

use crate::harness::{rigl, text};

#[test]
fn the_three_paths_give_one_picture_and_the_dump_names_each() {
    let folder = tempfile::tempdir().unwrap();
    let [program, picture, dump] = ["example", "out.png", "dump"].map(|it| folder.path().join(it));
    let mut compiler = Command::new("cc");
    compiler
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/three_paths"))
        .args([
            "main.c",
            "model.c",
            "nvidia.c",
            "ati.c",
            "arb.c",
            "../common/offscreen.c",
        ])
        .args(["-lpng", "-lEGL", "-lGL", "-lm", "-o"]);
    assert!(compiler.arg(&program).status().unwrap().success());

    let mut run = rigl(&["run", "--strict", "--validate", "--log", "warn", "--dump"]);
    let output = run
        .arg(&dump)
        .arg("--")
        .arg(program)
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
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize / 3;
    let rows = bytes.as_chunks::<3>().0.chunks(width);
    let [nvidia, ati, arb] =
        [0, 1, 2].map(|path| Vec::from_iter(rows.clone().skip(path).step_by(3).flatten().copied()));

    let lit = arb.iter().filter(|it| **it != [0; 3]).count();
    let edges = arb
        .windows(2)
        .filter(|it| it[0][1].abs_diff(it[1][1]) > 20)
        .count();
    assert!(
        lit > arb.len() / 8 && edges > lit / 8,
        "{lit} pixels, with {edges} edges of scales"
    );
    for (name, other) in [("NVIDIA", nvidia), ("ATI", ati)] {
        // Each path rounds positions in its own way, which can move a pixel of the outline.
        let differs = |(a, b): &(&[u8; 3], &[u8; 3])| (0..3).any(|i| a[i].abs_diff(b[i]) > 3);
        let differing = other.iter().zip(&arb).filter(differs).count();
        assert!(
            differing <= lit / 500,
            "{differing} of {name}'s {lit} pixels differ"
        );
    }

    let manifest = fs::read_to_string(dump.join("manifest.json")).unwrap();
    for words in [
        "GL_VERTEX_PROGRAM_NV",
        "GL_SPARE0 = expand_normal(GL_TEXTURE0) · expand_normal(GL_TEXTURE2)",
        "REG_2.rgb = saturate(DOT3(2x(bias(REG_0)), 2x(bias(REG_2))))",
    ] {
        assert!(manifest.contains(words), "{words}");
    }
}
