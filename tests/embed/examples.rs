//! The emulator example, and the manual's first program.

use clap::Parser;

use crate::{emulator, harness::HAS_LAYERS, tentacle};

#[test]
fn the_emulator_composites_its_guests_frame_on_its_own_device() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.png");
    let arguments = emulator::Arguments::parse_from(["emulator", "--png", path.to_str().unwrap()]);
    let was_validated = emulator::run(&arguments).unwrap();
    assert!(
        was_validated || !HAS_LAYERS,
        "the validation layer is installed"
    );

    let (width, pixels) = tentacle::read_png(&path);
    let pixel = |x: usize, y: usize| pixels[y * width + x];
    tentacle::assert_is_posed_and_textured(|x, y| pixel(20 + x, 20 + y));
    assert!(
        pixel(5, 5)[..3].iter().all(|it| it.abs_diff(64) <= 1),
        "the host's grey"
    );
    assert_eq!(pixel(830, 130), pixel(650, 490), "the thumbnail's corner");
}

/// The `rigl` crate runs the manual's programs as doctests.
#[test]
fn the_manuals_first_frame_takes_under_40_lines() {
    let lines = include_str!("../../docs/embedding.md").lines();
    let program: Vec<_> = lines
        .skip_while(|&line| line != "```rust")
        .skip(1)
        .take_while(|&line| line != "```")
        .collect();
    assert!(program.len() < 40 && program.iter().any(|line| line.starts_with("fn main")));
}
