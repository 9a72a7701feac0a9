//! The emulator example, and the manual's first program.

use clap::Parser;

use crate::{
    emulator,
    harness::{HAS_LAYERS, Rgba},
    tentacle, texture_packs,
};

/// The host's window after a run with these flags, by x and y from the top left.
fn window(flags: &[&str]) -> impl Fn(usize, usize) -> Rgba + use<> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.png");
    let words = [&["emulator", "--png", path.to_str().unwrap()], flags].concat();
    let was_validated = emulator::run(&emulator::Arguments::parse_from(words)).unwrap();
    assert!(
        was_validated || !HAS_LAYERS,
        "the validation layer is installed"
    );
    let (width, pixels) = tentacle::read_png(&path);
    move |x, y| pixels[y * width + x]
}

/// The 640 by 480 pixels of it that show the guest's screen.
fn screen(flags: &[&str]) -> Vec<Rgba> {
    let pixel = window(flags);
    Vec::from_iter((0..640 * 480).map(|i| pixel(20 + i % 640, 20 + i / 640)))
}

#[test]
fn the_emulator_turns_its_screen() {
    let (upright, turned) = (screen(&[]), screen(&["--rotate", "2"]));
    assert!(turned.iter().rev().eq(&upright));
    let sideways = screen(&["--keys", "rn"]);
    assert!(screen(&["--rotate", "3", "--keys", "nrr"]) == sideways);
    // A quarter turn leaves 360 by 480 pixels between black bars, and the top at the right.
    for (i, &pixel) in sideways.iter().enumerate() {
        let texel = |pixel: usize| (2 * pixel + 1) * 4 / 6;
        let expected = match (i % 640, i / 640) {
            (x @ 140..500, y) if (x - 140) % 3 != 1 && y % 3 != 1 => {
                upright[(479 - texel(x - 140)) * 640 + texel(y)]
            }
            // These centres fall between two texels.
            (140..500, _) => continue,
            _ => [0, 0, 0, 255],
        };
        assert_eq!(pixel, expected, "pixel {i}");
    }
}

#[test]
fn the_emulator_changes_its_scale() {
    let is_blocky = |pixels: &[Rgba]| pixels.chunks(2).all(|pair| pair[0] == pair[1]);
    let coarse = screen(&["--keys", "--n"]);
    assert!(is_blocky(&coarse) && coarse == screen(&["--scale", "1", "--keys", "n"]));
    let fraction = screen(&["--scale", "1", "--keys", "+n"]);
    assert!(!is_blocky(&fraction) && fraction == screen(&["--scale", "1.5", "--keys", "n"]));
}

#[test]
fn the_emulator_rewinds() {
    let third = screen(&["--frames", "3"]);
    assert!(screen(&["--frames", "9", "--rewind", "6"]) == third);
    assert!(screen(&["--keys", "....zzz."]) == third);
    assert!(screen(&["--frames", "4"]) != third);
}

#[test]
fn the_emulator_loads_a_texture_pack() {
    let folder = tempfile::tempdir().unwrap();
    let name = folder.path().to_str().unwrap();
    let original = screen(&["--dump-textures", name]);
    let file = &texture_packs::files(folder.path())[0];
    texture_packs::write_png(file, [3, 1], png::ColorType::Rgb, &[0, 255, 0].repeat(3));
    for (old, new) in original.iter().zip(screen(&["--texture-pack", name])) {
        let is_green = new[0] == 0 && new[1] > 0 && new[2] == 0;
        assert_eq!(is_green, *old != original[0], "{new:?}");
    }
    assert!(screen(&["--texture-pack", name, "--keys", "t"]) == original);
}

#[test]
fn the_emulator_composites_its_guests_frame_on_its_own_device() {
    let pixel = window(&[]);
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
