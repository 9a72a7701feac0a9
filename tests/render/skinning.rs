//! The rulings of docs/skinning.md that show in a picture.

use std::sync::Mutex;

use rigl::{Api, Normals, SurfaceFormat, gl};

use crate::{
    harness::{Canvas, assert_color, block},
    primitives::Source,
};

/// How far palette entries 0 to 3 move a point along x. `MODELVIEWi` moves it `i + 1` along y.
const SHIFTS: [f32; 4] = [4.0, 8.0, 16.0, 24.0];
const MODELVIEWS: [u32; 4] = [
    gl::MODELVIEW,
    gl::MODELVIEW1_ARB,
    gl::MODELVIEW2_ARB,
    gl::MODELVIEW3_ARB,
];

/// A canvas that is left in palette mode, with these capabilities on.
fn rigged(strict: bool, capabilities: &[u32]) -> Canvas {
    let mut gl = Canvas::with(Api::Gl, SurfaceFormat::default(), |options| {
        options.strict(strict)
    });
    gl.use_pixel_coordinates();
    for (index, (mode, shift)) in (0..).zip(MODELVIEWS.into_iter().zip(SHIFTS)) {
        gl.matrix_mode(mode);
        gl.translatef(0.0, index as f32 + 1.0, 0.0);
        gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
        gl.current_palette_matrix_arb(index);
        gl.translatef(shift, 0.0, 0.0);
    }
    capabilities
        .iter()
        .for_each(|&capability| gl.enable(capability));
    gl
}

fn skinning(strict: bool) -> Canvas {
    rigged(strict, &[gl::MATRIX_PALETTE_ARB, gl::VERTEX_BLEND_ARB])
}

/// Where the middle of pixel (0, 0) lands.
fn landing(gl: &mut Canvas) -> Vec<[i32; 2]> {
    gl.wipe();
    gl.primitive(gl::POINTS, &[[0.5, 0.5]]);
    gl.drawn()
}

/// The same from arrays, and the same from every source. The draw is long enough to bypass the
/// batch.
fn landing_from_arrays(gl: &mut Canvas, weights: &[f32], indices: &[u16]) -> Vec<[i32; 2]> {
    let sources = [Source::ArrayElement, Source::ClientArrays, Source::Buffers];
    let landings = sources.map(|source| {
        gl.wipe();
        let pointer = source.place(gl, &[[0.5f32; 2]; 300]);
        gl.interleaved_arrays(gl::V2F, 0, pointer);
        if !weights.is_empty() {
            let pointer = source.place(gl, &weights.repeat(300));
            gl.weight_pointer_arb(weights.len() as i32, gl::FLOAT, 0, pointer);
            gl.enable_client_state(gl::WEIGHT_ARRAY_ARB);
        }
        let pointer = source.place(gl, &indices.repeat(300));
        gl.matrix_index_pointer_arb(indices.len() as i32, gl::UNSIGNED_SHORT, 0, pointer);
        gl.enable_client_state(gl::MATRIX_INDEX_ARRAY_ARB);
        source.draw(gl, gl::POINTS, 300, |_, _| unreachable!());
        gl.drawn()
    });
    assert_eq!([&landings[1], &landings[2]], [&landings[0]; 2]);
    landings[0].clone()
}

#[test]
fn the_palette_without_vertex_blend_skins_unless_strict() {
    for (strict, expected) in [(false, [8, 0]), (true, [0, 1])] {
        let gl = &mut rigged(strict, &[gl::MATRIX_PALETTE_ARB]);
        assert_eq!(landing_from_arrays(gl, &[1.0], &[1]), [expected]);
    }
}

#[test]
fn without_vertex_blend_arb_the_index_array_gives_the_unit_count_unless_strict() {
    // Strictly, one unit of weight 0.25 leaves eye w = 0.25, which the division undoes.
    for (strict, expected) in [(false, [13, 0]), (true, [4, 0])] {
        assert_eq!(
            landing_from_arrays(&mut skinning(strict), &[0.25, 0.75], &[0, 2]),
            [expected]
        );
    }
    assert_eq!(
        landing_from_arrays(&mut skinning(false), &[0.5, 0.5, 0.5], &[0, 1]),
        [[6, 0]]
    );
}

#[test]
fn with_no_weights_the_first_unit_has_them_all() {
    for strict in [false, true] {
        let gl = &mut skinning(strict);
        gl.vertex_blend_arb(4);
        assert_eq!(landing_from_arrays(gl, &[], &[2, 1, 3, 0]), [[16, 0]]);
    }
}

#[test]
fn sum_unity_completes_an_array_of_weights_and_takes_four_as_given() {
    for strict in [false, true] {
        let gl = &mut skinning(strict);
        gl.enable(gl::WEIGHT_SUM_UNITY_ARB);
        gl.vertex_blend_arb(3);
        assert_eq!(
            landing_from_arrays(gl, &[0.25, 0.25], &[0, 1, 3]),
            [[15, 0]]
        );
    }
    let gl = &mut skinning(false);
    gl.enable(gl::WEIGHT_SUM_UNITY_ARB);
    gl.vertex_blend_arb(4);
    assert_eq!(
        landing_from_arrays(gl, &[0.5, 0.5, 0.5, 0.5], &[0, 1, 2, 3]),
        [[13, 0]]
    );
}

#[test]
fn vertex_blend_without_the_palette_uses_the_modelviews_and_ignores_indices() {
    let gl = &mut rigged(false, &[gl::VERTEX_BLEND_ARB]);
    gl.vertex_blend_arb(4);
    assert_eq!(
        landing_from_arrays(gl, &[0.0, 0.5, 0.0, 0.5], &[3, 3, 3, 3]),
        [[0, 3]]
    );
}

#[test]
fn eye_w_is_the_sum_of_the_weights() {
    let gl = &mut skinning(false);
    // The position hides w, as it is divided by it. A generated coordinate shows it.
    gl.enable(gl::TEXTURE_GEN_S);
    gl.tex_genfv(gl::S, gl::EYE_PLANE, &[0.0, 0.0, 0.0, 0.25]);
    gl.tex_parameteri(gl::TEXTURE_1D, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
    gl.tex_parameteri(gl::TEXTURE_1D, gl::TEXTURE_MAG_FILTER, gl::NEAREST as i32);
    gl.tex_image_1d(
        gl::TEXTURE_1D,
        0,
        1,
        3,
        0,
        gl::LUMINANCE,
        gl::UNSIGNED_BYTE,
        &[10, 20, 30],
    );
    gl.enable(gl::TEXTURE_1D);
    gl.matrix_indexubv_arb(2, &[0, 1]);
    gl.weightfv_arb(2, &[1.0, 1.0]);
    assert_eq!(
        (landing(gl), gl.pixel(6, 0)),
        (vec![[6, 0]], [20, 20, 20, 255])
    );
}

#[test]
fn an_index_past_the_palette_is_clamped_with_one_warning() {
    static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());
    struct Logger;
    impl log::Log for Logger {
        fn enabled(&self, _: &log::Metadata<'_>) -> bool {
            true
        }

        fn log(&self, record: &log::Record<'_>) {
            WARNINGS.lock().unwrap().push(record.args().to_string());
        }

        fn flush(&self) {}
    }
    log::set_logger(&Logger).unwrap();
    log::set_max_level(log::LevelFilter::Warn);

    let gl = &mut skinning(false);
    assert_eq!(
        landing_from_arrays(gl, &[1.0], &[200]),
        [[0, 0]],
        "an entry that was never loaded"
    );
    gl.current_palette_matrix_arb(255);
    gl.translatef(30.0, 0.0, 0.0);
    assert_eq!(landing_from_arrays(gl, &[1.0], &[60000]), [[30, 0]]);
    gl.matrix_indexuiv_arb(1, &[u32::MAX]);
    assert_eq!(landing(gl), [[30, 0]]);
    assert_eq!(
        WARNINGS
            .lock()
            .unwrap()
            .iter()
            .filter(|it| it.contains("past the palette"))
            .count(),
        1
    );
}

#[test]
fn a_singular_bone_spoils_no_vertex() {
    for (normals, scale) in [Normals::Blended, Normals::Exact]
        .into_iter()
        .flat_map(|n| [0.0, 1e-30].map(|s| (n, s)))
    {
        let gl = &mut Canvas::with(Api::Gl, SurfaceFormat::default(), |options| {
            options.normals(normals)
        });
        let on = [
            gl::MATRIX_PALETTE_ARB,
            gl::LIGHTING,
            gl::LIGHT0,
            gl::NORMALIZE,
            gl::RESCALE_NORMAL,
        ];
        on.into_iter().for_each(|it| gl.enable(it));
        gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
        gl.scalef(scale, scale, scale);
        gl.matrix_indexubv_arb(2, &[0, 1]);
        // Hidden, half hidden and whole: the first has ambient light only.
        for (weights, grey) in [([1.0, 0.0], 0.04), ([0.5, 0.5], 0.84), ([0.0, 1.0], 0.84)] {
            gl.weightfv_arb(2, &weights);
            gl.point_size(4.0);
            gl.primitive(gl::POINTS, &[[0.0, 0.0]]);
            assert_color(gl.centre(), [grey, grey, grey, 1.0]);
        }
    }
}

#[test]
fn a_bone_may_change_between_draws_and_a_list_uses_the_palette_of_its_call() {
    let gl = &mut skinning(false);
    gl.new_list(1, gl::COMPILE);
    gl.matrix_indexubv_arb(2, &[0, 3]);
    gl.weightubv_arb(2, &[0, 255]);
    gl.primitive(gl::POINTS, &[[0.5, 0.5]]);
    gl.end_list();
    for _ in 0..3 {
        gl.call_list(1);
        gl.translatef(0.0, 5.0, 0.0);
    }
    assert_eq!(gl.drawn(), [[24, 0], [24, 5], [24, 10]]);
}

#[test]
fn a_projective_bone_keeps_its_bottom_row() {
    let gl = &mut skinning(false);
    gl.mult_matrixf(&[
        1., 0., 0., 2., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.,
    ]);
    gl.matrix_indexubv_arb(1, &[3]);
    // w = 2, so (0.5 + 24 × 2, 0.5) halves.
    assert_eq!(landing(gl), [[24, 0]]);
    gl.load_matrixf(&[
        1., 0., 0., 2., 0., 1., 0., 0., 0., 0., 1., 0., 24., 8., 0., 1.,
    ]);
    assert_eq!(landing(gl), [[12, 4]]);
}

#[test]
fn fog_clip_planes_and_point_attenuation_see_the_blended_position() {
    let gl = &mut skinning(false);
    gl.matrix_indexubv_arb(2, &[0, 3]);
    gl.weightfv_arb(2, &[0.5, 0.5]);
    gl.translatef(0.0, 24.0, -1.0);
    // The point is at (14.5, 12.5, -0.5), whose squared distance is 366.75.
    gl.point_size(6.0);
    gl.point_parameterfv(gl::POINT_DISTANCE_ATTENUATION, &[0.0, 0.0, 4.0 / 366.75]);
    gl.enable(gl::FOG);
    gl.fogi(gl::FOG_MODE, gl::LINEAR as i32);
    assert_eq!(landing(gl), block(13..16, 11..14));
    assert_color(gl.pixel(14, 12), [0.5, 0.5, 0.5, 1.0]);

    gl.enable(gl::CLIP_PLANE3);
    gl.clip_plane(gl::CLIP_PLANE3, &[1.0, 0.0, 0.0, -14.0]);
    assert_eq!(landing(gl).len(), 9);
    gl.clip_plane(gl::CLIP_PLANE3, &[1.0, 0.0, 0.0, -15.0]);
    assert!(landing(gl).is_empty());
}
