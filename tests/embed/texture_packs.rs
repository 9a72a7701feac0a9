//! Dumping textures, and replacing them from a folder.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Mutex,
};

use rigl::{Api, SurfaceFormat, gl};

use crate::{harness::*, tentacle::read_png};

const FLAT: u32 = gl::TEXTURE_2D;
const PIXELS: usize = (SIZE * SIZE) as usize;
const CHECKS: [Rgba; 4] = [RED, GREEN, GREEN, RED];
/// The hash is what `xxhsum -H64` gives for those 16 bytes.
const CHECKS_FILE: &str = "2x2-aec00d927fb55034.png";

fn machine(folder: &Path) -> Machine {
    let device = device_with(|it| it.dump_textures(folder));
    Machine::on(&device, Api::Gl, NARROW, SurfaceFormat::default())
}

pub fn files(folder: &Path) -> Vec<PathBuf> {
    Vec::from_iter(fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()))
}

pub fn write_png(path: &Path, [width, height]: [u32; 2], color: png::ColorType, bytes: &[u8]) {
    let mut encoder = png::Encoder::new(fs::File::create(path).unwrap(), width, height);
    encoder.set_color(color);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(bytes)
        .unwrap();
}

/// Makes the pack of the dump itself, with a larger picture in its only file.
fn repaint(gl: &mut Machine, folder: &Path, size: [u32; 2], texels: &[Rgba]) {
    let [file] = &files(folder)[..] else {
        panic!("{:?}", files(folder));
    };
    write_png(file, size, png::ColorType::Rgba, texels.as_flattened());
    gl.device.set_texture_pack(Some(folder)).unwrap();
    gl.swap_buffers().unwrap();
}

#[test]
fn a_dump_is_named_by_its_texels_however_they_were_given() {
    let folder = tempfile::tempdir().unwrap();
    let mut gl = machine(folder.path());
    gl.bind_unfiltered(FLAT, 1);
    gl.define(FLAT, [2, 2], &CHECKS);
    gl.show_texture(FLAT, 1.0);
    gl.bind_unfiltered(FLAT, 2);
    gl.define(FLAT, [2, 2], &[]);
    let shorts = [0xF800_u16, 0x07E0, 0x07E0, 0xF800].map(u16::to_le_bytes);
    gl.tex_sub_image_2d(
        FLAT,
        0,
        0,
        0,
        2,
        2,
        gl::RGB,
        gl::UNSIGNED_SHORT_5_6_5,
        shorts.as_flattened(),
    );
    gl.show_texture(FLAT, 1.0);
    // Neither of these is an artist's picture.
    gl.tex_sub_image_2d(FLAT, 0, 0, 0, 1, 1, gl::RGBA, gl::UNSIGNED_BYTE, &WHITE);
    gl.show_texture(FLAT, 1.0);
    gl.copy_tex_image_2d(FLAT, 0, gl::RGB, 0, 0, 4, 4, 0);
    gl.show_texture(FLAT, 1.0);

    assert_eq!(files(folder.path()), [folder.path().join(CHECKS_FILE)]);
    assert_eq!(read_png(&files(folder.path())[0]), (2, CHECKS.into()));
}

#[test]
fn a_replacement_of_any_size_is_drawn_and_the_guest_cannot_tell() {
    for (target, end) in [(FLAT, 1.0), (gl::TEXTURE_RECTANGLE_ARB, 2.0)] {
        let folder = tempfile::tempdir().unwrap();
        let mut gl = machine(folder.path());
        gl.bind_unfiltered(target, 1);
        gl.define(target, [2, 2], &CHECKS);
        let shown = |gl: &mut Machine| {
            gl.show_texture(target, end);
            gl.pixels()
        };
        let original = shown(&mut gl);
        let without_pack = gl.checkpoint(rigl::Pictures::LeftOut).unwrap();
        repaint(&mut gl, folder.path(), [SIZE as u32; 2], &pattern(PIXELS));
        assert_eq!(shown(&mut gl), pattern(PIXELS));
        assert_eq!(gl.texels(target, 0, 4), CHECKS);
        assert_eq!(
            gl.checkpoint(rigl::Pictures::LeftOut).unwrap().size(),
            without_pack.size()
        );

        gl.tex_sub_image_2d(target, 0, 0, 0, 1, 1, gl::RGBA, gl::UNSIGNED_BYTE, &RED);
        assert_eq!(shown(&mut gl), original, "after a write");
        gl.define(target, [2, 2], &CHECKS);
        assert_eq!(shown(&mut gl), pattern(PIXELS), "when it is given again");
        gl.device.set_texture_pack(None).unwrap();
        gl.swap_buffers().unwrap();
        assert_eq!(shown(&mut gl), original);
    }
}

#[test]
fn a_cube_is_one_file_with_its_faces_below_each_other() {
    let (folder, target) = (tempfile::tempdir().unwrap(), gl::TEXTURE_CUBE_MAP);
    let mut gl = machine(folder.path());
    gl.bind_unfiltered(target, 1);
    for (face, color) in (gl::TEXTURE_CUBE_MAP_POSITIVE_X..).zip(pattern(6)) {
        gl.define(face, [1, 1], &[color]);
    }
    gl.enable(target);
    gl.tex_coord3i(0, -1, 0);
    gl.recti(-1, -1, 1, 1);
    assert_eq!(read_png(&files(folder.path())[0]), (1, pattern(6)));
    let faces = [RED, RED, RED, GREEN, RED, RED].map(|it| [it; 9]);
    repaint(&mut gl, folder.path(), [3, 18], faces.as_flattened());
    gl.recti(-1, -1, 1, 1);
    gl.is_filled_with(GREEN);
}

static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

struct Listener;

impl log::Log for Listener {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        WARNINGS.lock().unwrap().push(record.args().to_string());
    }

    fn flush(&self) {}
}

#[test]
fn a_bad_file_gets_one_warning_and_the_original_is_used() {
    log::set_logger(&Listener).unwrap();
    log::set_max_level(log::LevelFilter::Warn);
    let folder = tempfile::tempdir().unwrap();
    let path = folder
        .path()
        .join("level 1")
        .join(CHECKS_FILE.to_uppercase());
    fs::create_dir(path.parent().unwrap()).unwrap();
    let mut gl = Machine::new(Api::Gl, NARROW);
    let mut shown_and_warnings = || {
        gl.device.set_texture_pack(Some(folder.path())).unwrap();
        for name in [1, 2] {
            gl.bind_unfiltered(FLAT, name);
            gl.define(FLAT, [2, 2], &CHECKS);
            gl.show_texture(FLAT, 1.0);
        }
        let warnings = std::mem::take(&mut *WARNINGS.lock().unwrap());
        (
            gl.pixels()[0],
            warnings.iter().filter(|it| it.contains("level 1")).count(),
        )
    };
    write_png(&path, [1, 3], png::ColorType::Grayscale, &[70; 3]);
    assert_eq!(shown_and_warnings(), ([70, 70, 70, 255], 0));
    let whole = fs::read(&path).unwrap();
    for bad in [&whole[..whole.len() - 20], b"", b"not a picture"] {
        fs::write(&path, bad).unwrap();
        assert_eq!(shown_and_warnings(), (RED, 1));
    }
    write_png(
        &path,
        [100_000, 1],
        png::ColorType::Grayscale,
        &vec![0; 100_000],
    );
    assert_eq!(shown_and_warnings(), (RED, 1));
    log::set_max_level(log::LevelFilter::Off);
    assert!(
        gl.device
            .set_texture_pack(Some(&folder.path().join("missing")))
            .is_err()
    );
}
