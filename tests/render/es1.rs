//! OpenGL ES 1.1 and its extensions.

use rigl::{Address, Api, Fixed, SurfaceFormat, gl};

use crate::harness::{BLUE, CLEAR, Canvas, GREEN, RED, Rgba, WHITE, block, is_disabled};

fn fixed(value: f32) -> Fixed {
    Fixed((value * 65536.0) as i32)
}

/// An ES 1.1 canvas whose eye coordinates count pixels.
fn canvas(strict: bool) -> Canvas {
    let mut gl = Canvas::with(Api::Gles1, SurfaceFormat::default(), |options| {
        options.strict(strict)
    });
    let [zero, size, one] = [0.0, 32.0, 1.0].map(fixed);
    gl.matrix_mode(gl::PROJECTION);
    gl.orthox(zero, size, zero, size, fixed(-1.0), one);
    gl.matrix_mode(gl::MODELVIEW);
    gl.tex_parameterx(
        gl::TEXTURE_2D,
        gl::TEXTURE_MAG_FILTER,
        Fixed(gl::NEAREST as i32),
    );
    gl
}

fn points(gl: &mut Canvas, positions: &[[f32; 2]]) {
    let pointer = gl
        .heap
        .put(&positions.iter().map(|it| it.map(fixed)).collect::<Vec<_>>());
    gl.vertex_pointer(2, gl::FIXED, 0, pointer);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    gl.draw_arrays(gl::POINTS, 0, positions.len() as i32);
}

/// The lower left texels of the bound texture, drawn at one pixel each.
fn texels(gl: &mut Canvas, width: i32, height: i32) -> Vec<Rgba> {
    gl.enable(gl::TEXTURE_2D);
    gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
    gl.tex_parameteriv(
        gl::TEXTURE_2D,
        gl::TEXTURE_CROP_RECT_OES,
        &[0, 0, width, height],
    );
    gl.draw_texi_oes(0, 0, 0, width, height);
    block(0..width, 0..height)
        .into_iter()
        .map(|[x, y]| gl.pixel(x, y))
        .collect()
}

#[test]
fn the_palette_skins_with_fixed_weights_and_needs_both_arrays() {
    for strict in [false, true] {
        let gl = &mut canvas(strict);
        gl.enable(gl::MATRIX_PALETTE_OES);
        gl.current_palette_matrix_oes(31);
        gl.translatex(fixed(16.0), fixed(8.0), fixed(0.0));
        gl.load_palette_from_model_view_matrix_oes();
        let (weights, indices) = (
            gl.heap.put(&[fixed(0.25), fixed(0.75)]),
            gl.heap.put(&[0u8, 31]),
        );
        gl.weight_pointer_oes(2, gl::FIXED, 0, weights);
        gl.matrix_index_pointer_oes(2, gl::UNSIGNED_BYTE, 3, indices);
        gl.enable_client_state(gl::MATRIX_INDEX_ARRAY_OES);
        points(gl, &[[0.5, 0.5]]);
        assert!(gl.drawn().is_empty());
        gl.enable_client_state(gl::WEIGHT_ARRAY_OES);
        points(gl, &[[0.5, 0.5]]);
        assert_eq!(gl.drawn(), [[12, 6]]);
    }
}

#[test]
fn desktop_commands_enums_and_array_types_are_refused() {
    let gl = &mut canvas(false);
    type Call = fn(&mut Canvas);
    let cases: [(Call, u32); 6] = [
        (|gl| gl.begin(gl::POINTS), gl::INVALID_OPERATION),
        (|gl| gl.draw_arrays(gl::QUADS, 0, 4), gl::INVALID_ENUM),
        (|gl| gl.enable(gl::VERTEX_BLEND_ARB), gl::INVALID_ENUM),
        (
            |gl| gl.materialf(gl::FRONT, gl::SHININESS, 1.0),
            gl::INVALID_ENUM,
        ),
        (
            |gl| gl.color_pointer(3, gl::FLOAT, 0, Address::NULL),
            gl::INVALID_VALUE,
        ),
        (|gl| gl.current_palette_matrix_oes(256), gl::INVALID_VALUE),
    ];
    for (call, error) in cases {
        call(gl);
        assert_eq!(gl.get_error(), error);
    }
}

#[test]
fn matrices_come_back_as_fixed_point_bits_or_mantissas() {
    let gl = &mut canvas(false);
    gl.load_matrixf(&std::array::from_fn::<f32, 16, _>(|i| {
        [-1.5, 1e9, f32::INFINITY, 0.0][i.min(3)]
    }));
    let (mut values, mut integers) = ([Fixed(0); 16], [0; 16]);
    gl.get_fixedv(gl::MODELVIEW_MATRIX, &mut values);
    gl.get_integerv(gl::MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES, &mut integers);
    assert_eq!(
        (values[0], integers[0] as u32),
        (Fixed(-0x18000), 0xBFC0_0000)
    );
    assert_eq!(gl.query_matrixx_oes(&mut values, &mut integers), 0b100);
    assert_eq!(
        [0, 1, 3].map(|i| f64::from(values[i].0) * 2f64.powi(integers[i] - 16)),
        [-1.5, 1e9, 0.0]
    );
}

#[test]
fn an_array_sizes_points_and_an_object_keeps_the_arrays() {
    let (gl, mut object) = (&mut canvas(false), 0);
    gl.gen_vertex_arrays_oes(1, &mut object);
    gl.bind_vertex_array_oes(object);
    let sizes = gl.heap.put(&[fixed(3.0), fixed(1.0)]);
    gl.point_size_pointer_oes(gl::FIXED, 0, sizes);
    gl.enable_client_state(gl::POINT_SIZE_ARRAY_OES);
    points(gl, &[[1.5, 1.5], [9.5, 9.5]]);
    for (bound, expected) in [
        (0, vec![]),
        (object, [block(0..3, 0..3), vec![[9, 9]]].concat()),
    ] {
        gl.wipe();
        gl.bind_vertex_array_oes(bound);
        gl.draw_arrays(gl::POINTS, 0, 2);
        assert_eq!(gl.drawn(), expected);
    }
    gl.delete_vertex_arrays_oes(1, &[object]);
    assert_eq!(
        [
            gl.is_vertex_array_oes(object),
            gl.is_enabled(gl::VERTEX_ARRAY)
        ],
        [0, 0]
    );
}

#[test]
fn a_paletted_image_brings_its_mipmaps_and_a_crop_can_mirror_it() {
    let gl = &mut canvas(false);
    let mut data = [[RED, GREEN, BLUE, WHITE].concat(), vec![0; 48]].concat();
    data.extend([0x01, 0x23, 0x20]);
    gl.compressed_tex_image_2d(
        gl::TEXTURE_2D,
        -1,
        gl::PALETTE4_RGBA8_OES,
        2,
        2,
        0,
        67,
        &data,
    );
    assert_eq!(texels(gl, 2, 2), [RED, GREEN, BLUE, WHITE]);
    gl.tex_parameteriv(gl::TEXTURE_2D, gl::TEXTURE_CROP_RECT_OES, &[0, 2, 2, -2]);
    gl.draw_texfv_oes(&[8.0, 8.0, 0.0, 4.0, 4.0]);
    assert_eq!(
        [[8, 8], [11, 11], [12, 12]].map(|[x, y]| gl.pixel(x, y)),
        [BLUE, GREEN, CLEAR]
    );
    gl.tex_parameteri(
        gl::TEXTURE_2D,
        gl::TEXTURE_MIN_FILTER,
        gl::NEAREST_MIPMAP_NEAREST as i32,
    );
    gl.draw_texi_oes(20, 20, 0, 1, 1);
    assert_eq!(gl.pixel(20, 20), BLUE);

    gl.compressed_tex_image_2d(
        gl::TEXTURE_2D,
        0,
        gl::PALETTE4_RGBA8_OES,
        2,
        2,
        0,
        67,
        &data,
    );
    assert_eq!(gl.get_error(), gl::INVALID_VALUE);
    gl.tex_sub_image_2d(
        gl::TEXTURE_2D,
        0,
        0,
        0,
        1,
        1,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        &RED,
    );
    assert_eq!(gl.get_error(), gl::INVALID_OPERATION);
}

#[test]
fn etc1_and_pvrtc_blocks_decode_to_their_base_colours() {
    let gl = &mut canvas(false);
    // Individual mode, with halves of 4-bit colours (8, 4, 0) and (0, 0, 15), each modified by +2.
    let block = [0x80, 0x40, 0x0F, 0, 0, 0, 0, 0];
    gl.compressed_tex_image_2d(gl::TEXTURE_2D, 0, gl::ETC1_RGB8_OES, 3, 1, 0, 8, &block);
    assert_eq!(
        texels(gl, 3, 1),
        [[138, 70, 2, 255], [138, 70, 2, 255], [2, 2, 255, 255]]
    );

    // Opaque colour A is red and B is blue, and the modulation picks one of them throughout.
    for format in [
        gl::COMPRESSED_RGB_PVRTC_4BPPV1_IMG,
        gl::COMPRESSED_RGBA_PVRTC_2BPPV1_IMG,
    ] {
        for (modulation, color) in [(0, RED), (u32::MAX, BLUE)] {
            let blocks = [modulation, 0x801F_FC00]
                .map(u32::to_le_bytes)
                .concat()
                .repeat(4);
            gl.compressed_tex_image_2d(gl::TEXTURE_2D, 0, format, 2, 2, 0, 32, &blocks);
            assert_eq!(texels(gl, 2, 2), [color; 4]);
        }
    }
}

#[test]
fn a_multisampled_framebuffer_resolves_into_the_window() {
    let gl = &mut canvas(false);
    gl.bind_framebuffer(gl::FRAMEBUFFER_OES, 1);
    gl.bind_renderbuffer(gl::RENDERBUFFER_OES, 1);
    gl.renderbuffer_storage_multisample(gl::RENDERBUFFER_OES, 4, gl::RGBA8_OES, 32, 32);
    gl.framebuffer_renderbuffer(
        gl::FRAMEBUFFER_OES,
        gl::COLOR_ATTACHMENT0_OES,
        gl::RENDERBUFFER_OES,
        1,
    );
    gl.draw_texf_oes(0.0, 0.0, 0.0, 1.5, 1.0);
    gl.resolve_multisample_framebuffer_apple();
    assert_eq!(gl.get_error(), gl::INVALID_OPERATION);
    gl.discard_framebuffer_ext(gl::FRAMEBUFFER_OES, 1, &[gl::DEPTH_ATTACHMENT_OES]);
    gl.bind_framebuffer(gl::DRAW_FRAMEBUFFER_APPLE, 0);
    gl.resolve_multisample_framebuffer_apple();
    gl.bind_framebuffer(gl::FRAMEBUFFER_OES, 0);
    assert_eq!(gl.pixel(0, 0), WHITE);
    crate::harness::assert_color(gl.pixel(1, 0), [0.5; 4]);
}

#[test]
fn a_cube_map_is_looked_up_by_the_generated_normal() {
    let gl = &mut canvas(false);
    for face in gl::TEXTURE_CUBE_MAP_POSITIVE_X_OES..=gl::TEXTURE_CUBE_MAP_NEGATIVE_Z_OES {
        let color = if face == gl::TEXTURE_CUBE_MAP_NEGATIVE_Y_OES {
            GREEN
        } else {
            RED
        };
        gl.tex_image_2d(
            face,
            0,
            gl::RGBA as i32,
            1,
            1,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            &color,
        );
    }
    [gl::TEXTURE_CUBE_MAP_OES, gl::TEXTURE_GEN_STR_OES]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl.tex_geni(
        gl::TEXTURE_GEN_STR_OES,
        gl::TEXTURE_GEN_MODE_OES,
        gl::NORMAL_MAP_OES as i32,
    );
    gl.normal3x(fixed(0.0), fixed(-1.0), fixed(0.0));
    points(gl, &[[0.5, 0.5]]);
    assert_eq!(gl.pixel(0, 0), GREEN);
}

#[test]
fn data_in_another_format_is_converted_unless_strict() {
    for strict in [false, true] {
        let gl = &mut canvas(strict);
        let mut specify = |internal: u32, format, error| {
            gl.tex_image_2d(
                gl::TEXTURE_2D,
                0,
                internal as i32,
                1,
                1,
                0,
                format,
                gl::UNSIGNED_BYTE,
                &[10, 20, 200, 0],
            );
            gl.raised(if strict { error } else { gl::NO_ERROR });
            texels(gl, 1, 1)[0]
        };
        let swapped = [200, 20, 10, 0];
        assert_eq!(specify(gl::RGBA, gl::BGRA, gl::NO_ERROR), swapped);
        let or_unchanged = |texel| if strict { swapped } else { texel };
        assert_eq!(
            specify(gl::RGB, gl::RGBA, gl::INVALID_OPERATION),
            or_unchanged([10, 20, 200, 255])
        );
        assert_eq!(
            specify(gl::RGBA8, gl::RGB, gl::INVALID_VALUE),
            or_unchanged([10, 20, 200, 255])
        );
    }
}

#[test]
fn a_pvrtc_image_can_be_replaced_whole() {
    let gl = &mut canvas(true);
    let format = gl::COMPRESSED_RGB_PVRTC_4BPPV1_IMG;
    let [black, white] = [
        [0, 0, 0, 0, 0, 128, 0, 128],
        [0, 0, 0, 0, 254, 255, 255, 255],
    ]
    .map(|block: [u8; 8]| block.repeat(4));
    gl.compressed_tex_image_2d(gl::TEXTURE_2D, 0, format, 8, 8, 0, 32, &black);
    gl.compressed_tex_sub_image_2d(gl::TEXTURE_2D, 0, 0, 0, 4, 8, format, 32, &white);
    gl.raised(gl::INVALID_OPERATION);
    assert_eq!(texels(gl, 1, 1), [[0, 0, 0, 255]]);
    gl.compressed_tex_sub_image_2d(gl::TEXTURE_2D, 0, 0, 0, 8, 8, format, 32, &white);
    assert_eq!(texels(gl, 1, 1), [WHITE]);
}

#[test]
fn desktop_extensions_whose_texts_cover_es1_work_there() {
    let gl = &mut canvas(true);
    gl.tex_envf(gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS, 1.0);
    for (level, side, color) in [(0, 2, RED), (1, 1, GREEN)] {
        let texels = color.repeat(4);
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            level,
            gl::RGBA as i32,
            side,
            side,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            &texels,
        );
    }
    gl.enable(gl::TEXTURE_2D);
    gl.tex_parameteriv(gl::TEXTURE_2D, gl::TEXTURE_CROP_RECT_OES, &[0, 0, 2, 2]);
    gl.draw_texi_oes(0, 0, 0, 2, 2);
    let texel @ [red, green, ..] = if is_disabled("sampler-lod-bias") {
        RED
    } else {
        GREEN
    };
    assert_eq!(gl.pixel(0, 0), texel);

    gl.disable(gl::TEXTURE_2D);
    gl.enable(gl::BLEND);
    gl.blend_equation(gl::MAX);
    gl.color4f(0.0, 0.0, 1.0, 0.0);
    points(gl, &[[9.5, 9.5], [0.5, 0.5]]);
    assert_eq!(gl.pixel(0, 0), [red, green, 255, 255]);
    gl.wipe();
    gl.multi_draw_arrays(gl::POINTS, &[0], &[1], 1);
    assert_eq!(gl.drawn(), [[9, 9]]);
}

#[test]
fn es_extensions_whose_texts_cover_desktop_gl_work_there() {
    let gl = &mut Canvas::new();
    let mut data = [[0; 4], GREEN].concat();
    data.resize(16 * 4, 0);
    data.push(0x10);
    gl.compressed_tex_image_2d(
        gl::TEXTURE_2D,
        0,
        gl::PALETTE4_RGBA8_OES,
        1,
        1,
        0,
        65,
        &data,
    );
    gl.enable(gl::TEXTURE_2D);
    gl.matrix_mode(gl::PROJECTION);
    gl.orthof(0.0, 32.0, 0.0, 32.0, -1.0, 1.0);
    gl.begin(gl::QUADS);
    for [x, y] in [[2, 2], [4, 2], [4, 3], [2, 3]] {
        gl.vertex2b_oes(x, y);
    }
    gl.end();
    assert_eq!((gl.drawn(), gl.pixel(2, 2)), (block(2..4, 2..3), GREEN));
}

#[test]
fn framebuffer_objects_keep_to_the_rules_of_es_only_if_strict() {
    for strict in [false, true] {
        let gl = &mut canvas(strict);
        let if_strict = |strictly, otherwise| if strict { strictly } else { otherwise };
        gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
        for (name, point, format) in [
            (1, gl::COLOR_ATTACHMENT0, gl::RGBA4),
            (2, gl::DEPTH_ATTACHMENT, gl::DEPTH_COMPONENT16),
        ] {
            gl.bind_renderbuffer(gl::RENDERBUFFER, name);
            gl.renderbuffer_storage(gl::RENDERBUFFER, format, name as i32, 1);
            gl.framebuffer_renderbuffer(gl::FRAMEBUFFER, point, gl::RENDERBUFFER, name);
        }
        let status = gl.check_framebuffer_status(gl::FRAMEBUFFER);
        assert_eq!(
            status,
            if_strict(
                gl::FRAMEBUFFER_INCOMPLETE_DIMENSIONS,
                gl::FRAMEBUFFER_COMPLETE
            )
        );
        gl.wipe();
        gl.raised(if_strict(gl::INVALID_FRAMEBUFFER_OPERATION, gl::NO_ERROR));
        // The second is OES_depth32's, which rigl does not advertise.
        for format in [gl::RGBA, gl::DEPTH_COMPONENT32] {
            gl.renderbuffer_storage(gl::RENDERBUFFER, format, 1, 1);
            gl.raised(if_strict(gl::INVALID_ENUM, gl::NO_ERROR));
        }
    }
}
