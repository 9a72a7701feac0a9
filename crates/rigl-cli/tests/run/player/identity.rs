//! What the program is told, and the values that each switch takes.

use rigl_front::gl;

use crate::{
    c_api::*,
    harness::{assert_fails, rigl, with_switches},
    x11::X,
};

#[test]
fn the_program_is_told_the_users_strings_and_limits() {
    let switches = [
        "--vendor=NVIDIA Corporation",
        "--renderer=GeForce4 Ti 4600/AGP/SSE2",
        "--gl-version=1.4.0 NVIDIA 44.96",
        "--max-texture-size=512",
        "--max-texture-units=2",
    ];
    with_switches(&switches, || {
        let x = X::open();
        let (window, context) = (x.window(x.config()), x.context(x.config(), 0));
        assert_eq!(glXMakeCurrent(x.0, window, context), 1);
        assert_eq!(
            [gl::VENDOR, gl::RENDERER, gl::VERSION].map(string),
            [
                "NVIDIA Corporation",
                "GeForce4 Ti 4600/AGP/SSE2",
                "1.4.0 NVIDIA 44.96"
            ]
        );
        let limits = [
            (gl::MAX_TEXTURE_SIZE, 512),
            (gl::MAX_CUBE_MAP_TEXTURE_SIZE, 512),
            (gl::MAX_TEXTURE_UNITS, 2),
            (gl::MAX_TEXTURE_IMAGE_UNITS, 2),
            (gl::MAX_LIGHTS, 8),
        ];
        for (name, expected) in limits {
            assert_eq!(integers(name)[0], expected, "{name:#x}");
        }
    });
}

#[test]
fn a_bad_value_is_told_the_allowed_ones_as_a_flag_a_variable_and_a_key() {
    let mistakes = [
        ("fps-limit", "fast", "from 1 to 1000, or 0"),
        ("fps-limit", "0.5", "from 1 to 1000, or 0"),
        ("vsync", "maybe", "`on` or `off`"),
        ("enabled", "maybe", "`on` or `off`"),
        ("gl-version", "3.3", "1.0 to 1.5, 2.0 or 2.1"),
        ("gl-version", "1.10", "1.0 to 1.5, 2.0 or 2.1"),
        ("vendor", "a\tb", "a line of at most 200 bytes"),
        ("max-texture-size", "1000", "a power of two from 64"),
        ("max-texture-units", "0", "from 1 to 32"),
        ("anisotropy", "32", "from 1 to 16"),
        ("multisample", "3", "2, 4, 8 or 16"),
        ("lod-bias", "-9", "from -4 to 4"),
        ("gamma", "nan", "from 0.25 to 4"),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    for (key, value, allowed) in mistakes {
        let flag = format!("--{key}");
        assert_fails(&mut rigl(&["run", &flag, value, "true"]), 2, allowed);
        let variable = format!("RIGL_{}", key.to_uppercase().replace('-', "_"));
        assert_fails(rigl(&["run", "true"]).env(variable, value), 125, allowed);
        std::fs::write(&file, format!("[program.other]\n{key} = '{value}'")).unwrap();
        let mut command = rigl(&["run", "true"]);
        assert_fails(command.env("RIGL_SETTINGS", file.path()), 125, allowed);
    }
}
