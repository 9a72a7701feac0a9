//! Textures that `glTexStorage` has defined.

use rigl::gl::{self, TEXTURE_2D};

use crate::harness::{Canvas, GREEN};

#[test]
fn an_immutable_texture_keeps_its_levels() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    gl.solid_level(5, 2, GREEN);
    gl.tex_storage_2d(TEXTURE_2D, 2, gl::RGBA8, 4, 2);
    let widths = |gl: &mut Canvas| {
        [0, 1, 2, 5].map(|it| gl.level_parameter(TEXTURE_2D, it, gl::TEXTURE_WIDTH))
    };
    assert_eq!(widths(&mut gl), [4, 2, 0, 0]);
    let mut is_immutable = 0;
    gl.get_tex_parameteriv(TEXTURE_2D, gl::TEXTURE_IMMUTABLE_FORMAT, &mut is_immutable);
    assert_eq!(is_immutable, 1);

    gl.tex_sub_image_2d(
        TEXTURE_2D,
        0,
        0,
        0,
        4,
        2,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        [GREEN; 8].as_flattened(),
    );
    gl.generate_mipmap(TEXTURE_2D);
    gl.filters(TEXTURE_2D, gl::LINEAR_MIPMAP_LINEAR, gl::LINEAR);
    for base_level in [0, 9] {
        gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_BASE_LEVEL, base_level);
        assert_eq!(gl.sample_at([0.0; 3]), GREEN);
    }

    gl.solid_level(0, 1, GREEN);
    gl.raised(gl::INVALID_OPERATION);
    gl.copy_tex_image_2d(TEXTURE_2D, 0, gl::RGBA8, 0, 0, 4, 2, 0);
    gl.raised(gl::INVALID_OPERATION);
    gl.compressed_tex_image_2d(TEXTURE_2D, 0, gl::COMPRESSED_RED_RGTC1, 4, 4, 0, 8, &[0; 8]);
    gl.raised(gl::INVALID_OPERATION);
    gl.tex_storage_2d(TEXTURE_2D, 1, gl::RGBA8, 1, 1);
    gl.raised(gl::INVALID_OPERATION);
    assert_eq!(widths(&mut gl), [4, 2, 0, 0]);
}

#[test]
fn storage_is_checked_and_can_be_asked_about() {
    let mut gl = Canvas::new();
    gl.tex_storage_2d(TEXTURE_2D, 1, gl::RGBA8, 4, 4);
    gl.raised(gl::INVALID_OPERATION);
    gl.plain_texture(TEXTURE_2D);
    let mistakes = [
        (TEXTURE_2D, 1, gl::RGBA, 4, gl::INVALID_ENUM),
        (TEXTURE_2D, 1, gl::COMPRESSED_RGB, 4, gl::INVALID_ENUM),
        (
            gl::TEXTURE_CUBE_MAP_POSITIVE_X,
            1,
            gl::RGBA8,
            4,
            gl::INVALID_ENUM,
        ),
        (gl::TEXTURE_3D, 1, gl::RGBA8, 4, gl::INVALID_ENUM),
        (TEXTURE_2D, 0, gl::RGBA8, 4, gl::INVALID_VALUE),
        (TEXTURE_2D, 1, gl::RGBA8, 0, gl::INVALID_VALUE),
        (TEXTURE_2D, 1, gl::RGBA8, 1 << 30, gl::INVALID_VALUE),
        (TEXTURE_2D, 4, gl::RGBA8, 4, gl::INVALID_OPERATION),
    ];
    for (target, levels, format, side, error) in mistakes {
        gl.tex_storage_2d(target, levels, format, side, side);
        gl.raised(error);
    }
    for (side, expected) in [(8, 4), (1 << 30, 0)] {
        gl.tex_storage_2d(gl::PROXY_TEXTURE_2D, 2, gl::R16F, side, side);
        assert_eq!(
            gl.level_parameter(gl::PROXY_TEXTURE_2D, 1, gl::TEXTURE_WIDTH),
            expected
        );
    }
    gl.plain_texture(gl::TEXTURE_CUBE_MAP);
    gl.tex_storage_2d(gl::TEXTURE_CUBE_MAP, 1, gl::RGB565, 2, 2);
    assert_eq!(gl.sample_at([0.0, 0.0, -1.0]), [0, 0, 0, 255]);
}
