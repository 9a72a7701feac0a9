//! The header, and the example built against an installation with pkg-config.

use std::{env, fs, os::unix::fs::symlink, path::Path, process::Command};

use crate::tentacle;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_header_is_current() {
    let config = cbindgen::Config::from_root_or_default(CRATE);
    let source = Path::new(CRATE).join("src/lib.rs");
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(source)
        .generate()
        .unwrap()
        .write(&mut generated);
    let path = Path::new(CRATE).join("include/rigl.h");
    if env::var_os("RIGL_TEST_UPDATE").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    assert!(
        fs::read(path).unwrap() == generated,
        "run this test with RIGL_TEST_UPDATE=1"
    );
}

fn install(prefix: &Path) {
    ["include", "lib/pkgconfig"]
        .iter()
        .for_each(|folder| fs::create_dir_all(prefix.join(folder)).unwrap());
    // Cargo builds the library beside the tests of its own package.
    let library = env::current_exe()
        .unwrap()
        .with_file_name("librigl_capi.so");
    symlink(library, prefix.join("lib/librigl.so.0")).unwrap();
    symlink("librigl.so.0", prefix.join("lib/librigl.so")).unwrap();
    fs::copy(
        Path::new(CRATE).join("include/rigl.h"),
        prefix.join("include/rigl.h"),
    )
    .unwrap();
    let description = include_str!("../../rigl.pc.in")
        .replace("@PREFIX@", prefix.to_str().unwrap())
        .replace("@LIBDIR@", "lib")
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"));
    fs::write(prefix.join("lib/pkgconfig/rigl.pc"), description).unwrap();
}

#[test]
fn the_example_builds_with_pkg_config_and_draws_its_guest() {
    let folder = tempfile::tempdir().unwrap();
    let prefix = folder.path();
    install(prefix);
    let script = r#"cc -std=c11 -Wall -Wextra -Wpedantic -Werror "$0"/*.c \
        $(pkg-config --cflags --libs rigl libpng) -lm -o embed && ./embed out.png"#;
    let output = Command::new("sh")
        .args(["-c", script, &format!("{CRATE}/../../examples/embed")])
        .current_dir(prefix)
        .env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig"))
        .env("LD_LIBRARY_PATH", prefix.join("lib"))
        .env("RIGL_VALIDATE", "1")
        .output()
        .unwrap();
    let [out, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(
        output.status.success() && !errors.contains("rigl: "),
        "{errors}"
    );
    assert!(out.contains("drawn by rigl on "), "{out}");
    let (width, pixels) = tentacle::read_png(&prefix.join("out.png"));
    tentacle::assert_is_posed_and_textured(|x, y| pixels[y * width + x]);
}
