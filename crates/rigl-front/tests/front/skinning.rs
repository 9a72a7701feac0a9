//! The state, queries and errors of the three skinning extensions.

use rigl_front::{Address, gl};

use crate::harness::{Gl, assert_near};

#[test]
fn limits_and_initial_values_are_those_of_the_state_tables() {
    let gl = &mut Gl::new();
    for (pname, expected) in [
        (gl::MAX_VERTEX_UNITS_ARB, 4),
        (gl::MAX_PALETTE_MATRICES_ARB, 256),
        (gl::ACTIVE_VERTEX_UNITS_ARB, 1),
        (gl::CURRENT_PALETTE_MATRIX_ARB, 0),
        (gl::MATRIX_PALETTE_ARB, 0),
        (gl::VERTEX_BLEND_ARB, 0),
        (gl::WEIGHT_SUM_UNITY_ARB, 0),
        (gl::VERTEX_WEIGHTING_EXT, 0),
        (gl::CURRENT_VERTEX_WEIGHT_EXT, 1),
        (gl::MODELVIEW0_STACK_DEPTH_EXT, 1),
        (gl::MODELVIEW1_STACK_DEPTH_EXT, 1),
        (gl::WEIGHT_ARRAY_SIZE_ARB, 0),
        (gl::WEIGHT_ARRAY_TYPE_ARB, gl::FLOAT),
        (gl::MATRIX_INDEX_ARRAY_SIZE_ARB, 0),
        (gl::MATRIX_INDEX_ARRAY_TYPE_ARB, gl::UNSIGNED_BYTE),
        (gl::VERTEX_WEIGHT_ARRAY_SIZE_EXT, 1),
        (gl::VERTEX_WEIGHT_ARRAY_TYPE_EXT, gl::FLOAT),
    ] {
        assert_eq!(gl.integer(pname), expected as i32, "{pname:#x}");
    }
    assert_eq!(gl.floats(gl::CURRENT_WEIGHT_ARB), [1.0, 0.0, 0.0, 0.0]);
    assert_eq!(gl.floats(gl::CURRENT_MATRIX_INDEX_ARB), [0.0; 4]);
    assert_eq!(gl.is_enabled(gl::MATRIX_PALETTE_ARB), 0);
}

#[test]
fn palette_entry_0_is_valid_and_counts_have_their_ranges() {
    for gl in &mut [Gl::new(), Gl::strict()] {
        for index in [0, 255] {
            gl.current_palette_matrix_arb(index);
            assert_eq!(gl.integer(gl::CURRENT_PALETTE_MATRIX_ARB), index);
        }
        gl.vertex_blend_arb(3);
        for bad in [-1, 256] {
            gl.raises(gl::INVALID_VALUE, |gl| gl.current_palette_matrix_arb(bad));
        }
        for bad in [-1, 0, 5] {
            gl.raises(gl::INVALID_VALUE, |gl| gl.vertex_blend_arb(bad));
            gl.raises(gl::INVALID_VALUE, |gl| gl.weightfv_arb(bad, &[0.5; 5]));
            gl.raises(gl::INVALID_VALUE, |gl| gl.matrix_indexusv_arb(bad, &[1; 5]));
            gl.raises(gl::INVALID_VALUE, |gl| {
                gl.weight_pointer_arb(bad, gl::FLOAT, 0, Address::NULL)
            });
            gl.raises(gl::INVALID_VALUE, |gl| {
                gl.matrix_index_pointer_arb(bad, gl::UNSIGNED_INT, 0, Address::NULL)
            });
        }
        assert_eq!(
            [gl::CURRENT_PALETTE_MATRIX_ARB, gl::ACTIVE_VERTEX_UNITS_ARB].map(|it| gl.integer(it)),
            [255, 3]
        );
        assert_eq!(gl.floats(gl::CURRENT_WEIGHT_ARB), [1.0, 0.0, 0.0, 0.0]);
    }
}

#[test]
fn integer_weights_are_normalised_as_colours_are() {
    let gl = &mut Gl::new();
    let mut check = |set: fn(&mut Gl), second: f32| {
        set(gl);
        assert_near(
            &gl.floats::<4>(gl::CURRENT_WEIGHT_ARB),
            &[1.0, second, 0.0, 0.0],
        );
    };
    check(|gl| gl.weightubv_arb(2, &[255, 51]), 0.2);
    check(|gl| gl.weightusv_arb(2, &[65535, 13107]), 0.2);
    check(|gl| gl.weightuiv_arb(2, &[u32::MAX, u32::MAX / 5]), 0.2);
    check(|gl| gl.weightbv_arb(2, &[127, 25]), 0.2);
    check(|gl| gl.weightsv_arb(2, &[32767, -32768]), -1.0);
    check(|gl| gl.weightiv_arb(2, &[i32::MAX, i32::MIN]), -1.0);
    check(|gl| gl.weightdv_arb(2, &[1.0, 3.0]), 3.0);
}

#[test]
fn fewer_indices_keep_the_rest() {
    let gl = &mut Gl::new();
    gl.matrix_indexuiv_arb(4, &[1, 2, 3, 4]);
    gl.matrix_indexubv_arb(2, &[8, 9]);
    assert_eq!(
        gl.floats(gl::CURRENT_MATRIX_INDEX_ARB),
        [8.0, 9.0, 3.0, 4.0]
    );
}

#[test]
fn sum_unity_supplies_the_last_weight_and_refuses_four_only_when_strict() {
    for (gl, error, weights) in [
        (&mut Gl::new(), gl::NO_ERROR, [0.5; 4]),
        (
            &mut Gl::strict(),
            gl::INVALID_VALUE,
            [0.25, 0.125, 0.625, 0.0],
        ),
    ] {
        gl.enable(gl::WEIGHT_SUM_UNITY_ARB);
        gl.weightfv_arb(2, &[0.25, 0.125]);
        assert_eq!(gl.floats(gl::CURRENT_WEIGHT_ARB), [0.25, 0.125, 0.625, 0.0]);
        gl.raises(error, |gl| gl.weightfv_arb(4, &[0.5; 4]));
        gl.raises(error, |gl| gl.matrix_indexubv_arb(4, &[1; 4]));
        gl.raises(error, |gl| {
            gl.weight_pointer_arb(4, gl::FLOAT, 0, Address::NULL)
        });
        gl.raises(error, |gl| {
            gl.matrix_index_pointer_arb(4, gl::UNSIGNED_BYTE, 0, Address::NULL)
        });
        assert_eq!(gl.floats(gl::CURRENT_WEIGHT_ARB), weights);
    }
}

#[test]
fn each_array_keeps_and_checks_its_own_state() {
    type Specify = fn(&mut Gl, i32, u32, i32, Address);
    type Case = (Specify, [u32; 5], i32, [u32; 2]);
    #[rustfmt::skip]
    let arrays: [Case; 3] = [
        (Gl::weight_pointer_arb, [gl::WEIGHT_ARRAY_ARB, gl::WEIGHT_ARRAY_SIZE_ARB, gl::WEIGHT_ARRAY_TYPE_ARB,
            gl::WEIGHT_ARRAY_STRIDE_ARB, gl::WEIGHT_ARRAY_POINTER_ARB], 3, [gl::SHORT, gl::FIXED]),
        (Gl::matrix_index_pointer_arb, [gl::MATRIX_INDEX_ARRAY_ARB, gl::MATRIX_INDEX_ARRAY_SIZE_ARB, gl::MATRIX_INDEX_ARRAY_TYPE_ARB,
            gl::MATRIX_INDEX_ARRAY_STRIDE_ARB, gl::MATRIX_INDEX_ARRAY_POINTER_ARB], 2, [gl::UNSIGNED_SHORT, gl::FLOAT]),
        (Gl::vertex_weight_pointer_ext, [gl::VERTEX_WEIGHT_ARRAY_EXT, gl::VERTEX_WEIGHT_ARRAY_SIZE_EXT, gl::VERTEX_WEIGHT_ARRAY_TYPE_EXT,
            gl::VERTEX_WEIGHT_ARRAY_STRIDE_EXT, gl::VERTEX_WEIGHT_ARRAY_POINTER_EXT], 1, [gl::FLOAT, gl::DOUBLE]),
    ];
    let gl = &mut Gl::new();
    for (
        specify,
        [array, size_name, type_name, stride_name, pointer_name],
        size,
        [kind, bad_kind],
    ) in arrays
    {
        assert_eq!(gl.is_enabled(array), 0);
        gl.enable_client_state(array);
        specify(gl, size, kind, 20, Address(0x1234));
        gl.raises(gl::INVALID_ENUM, |gl| {
            specify(gl, size, bad_kind, 0, Address::NULL)
        });
        gl.raises(gl::INVALID_VALUE, |gl| {
            specify(gl, size, kind, -1, Address::NULL)
        });
        let mut pointer = [Address::NULL];
        gl.get_pointerv(pointer_name, &mut pointer);
        assert_eq!(
            [array, size_name, type_name, stride_name].map(|it| gl.integer(it)),
            [1, size, kind as i32, 20]
        );
        assert_eq!(pointer, [Address(0x1234)]);
    }
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.vertex_weight_pointer_ext(2, gl::FLOAT, 0, Address::NULL)
    });
    gl.interleaved_arrays(gl::V3F, 0, Address::NULL);
    assert_eq!(gl.is_enabled(gl::VERTEX_WEIGHT_ARRAY_EXT), 0);
}

#[test]
fn only_per_vertex_commands_are_allowed_between_begin_and_end() {
    let gl = &mut Gl::new();
    gl.begin(gl::POINTS);
    gl.weightfv_arb(1, &[0.5]);
    gl.matrix_indexubv_arb(1, &[7]);
    gl.vertex_weightfv_ext(&[0.25]);
    gl.end();
    assert_eq!(gl.floats(gl::CURRENT_VERTEX_WEIGHT_EXT), [0.25]);
    for command in [Gl::vertex_blend_arb, Gl::current_palette_matrix_arb] {
        gl.raises(gl::INVALID_OPERATION, |gl| {
            gl.begin(gl::POINTS);
            command(gl, 2);
            gl.end();
        });
    }
}

#[test]
fn the_usage_examples_vertex_units_are_no_capabilities() {
    // `VERTEX_UNIT_n_ARB` has no value, so a program could only pass the names nearest in meaning.
    let gl = &mut Gl::new();
    gl.raises(gl::INVALID_ENUM, |gl| {
        gl.enable(gl::ACTIVE_VERTEX_UNITS_ARB)
    });
    gl.raises(gl::INVALID_ENUM, |gl| gl.enable(gl::MODELVIEW2_ARB));
}

#[test]
fn the_attribute_stacks_save_skinning_in_the_groups_that_the_extensions_name() {
    let state = |gl: &mut Gl| {
        let [blend, weighting, palette] = [
            gl::VERTEX_BLEND_ARB,
            gl::VERTEX_WEIGHTING_EXT,
            gl::MATRIX_PALETTE_ARB,
        ];
        let [units, entry] =
            [gl::ACTIVE_VERTEX_UNITS_ARB, gl::CURRENT_PALETTE_MATRIX_ARB].map(|it| gl.integer(it));
        let [weight, index] =
            [gl::CURRENT_WEIGHT_ARB, gl::CURRENT_MATRIX_INDEX_ARB].map(|it| gl.floats::<4>(it)[0]);
        let current = [
            weight != 1.0,
            index != 0.0,
            gl.floats(gl::CURRENT_VERTEX_WEIGHT_EXT) != [1.0],
        ];
        let enables = [blend, weighting, palette].map(|it| gl.is_enabled(it) != 0);
        [&enables[..], &[units != 1, entry != 0], &current]
            .concat()
            .into_iter()
            .map(u8::from)
            .collect::<Vec<_>>()
    };
    for (group, still_changed) in [
        (gl::ENABLE_BIT, [0, 0, 1, 1, 1, 1, 1, 1]),
        (gl::TRANSFORM_BIT, [0, 0, 0, 0, 0, 1, 1, 1]),
        (gl::CURRENT_BIT, [1, 1, 1, 1, 1, 0, 0, 0]),
    ] {
        let gl = &mut Gl::new();
        gl.push_attrib(group);
        gl.push_client_attrib(gl::CLIENT_VERTEX_ARRAY_BIT);
        [
            gl::VERTEX_BLEND_ARB,
            gl::VERTEX_WEIGHTING_EXT,
            gl::MATRIX_PALETTE_ARB,
        ]
        .into_iter()
        .for_each(|it| gl.enable(it));
        gl.vertex_blend_arb(2);
        gl.current_palette_matrix_arb(9);
        gl.weightfv_arb(1, &[0.5]);
        gl.matrix_indexubv_arb(1, &[7]);
        gl.vertex_weightf_ext(0.25);
        gl.enable_client_state(gl::MATRIX_INDEX_ARRAY_ARB);
        gl.weight_pointer_arb(2, gl::BYTE, 0, Address::NULL);
        gl.pop_client_attrib();
        gl.pop_attrib();
        assert_eq!(state(gl), still_changed, "group {group:#x}");
        assert_eq!(
            [gl::MATRIX_INDEX_ARRAY_ARB, gl::WEIGHT_ARRAY_SIZE_ARB].map(|it| gl.integer(it)),
            [0, 0]
        );
    }
}

#[test]
fn lights_and_planes_go_through_modelview_0_even_in_palette_mode() {
    let gl = &mut Gl::new();
    gl.translatef(1.0, 0.0, 0.0);
    gl.enable(gl::MATRIX_PALETTE_ARB);
    gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
    gl.translatef(50.0, 50.0, 0.0);
    gl.lightfv(gl::LIGHT0, gl::POSITION, &[0.0, 2.0, 0.0, 1.0]);
    gl.clip_plane(gl::CLIP_PLANE0, &[1.0, 1.0, 0.0, 0.0]);
    gl.tex_genfv(gl::S, gl::EYE_PLANE, &[2.0, 1.0, 0.0, 0.0]);
    let (mut light, mut plane, mut eye_plane) = ([0.0; 4], [0.0; 4], [0.0; 4]);
    gl.get_lightfv(gl::LIGHT0, gl::POSITION, &mut light);
    gl.get_clip_plane(gl::CLIP_PLANE0, &mut plane);
    gl.get_tex_genfv(gl::S, gl::EYE_PLANE, &mut eye_plane);
    assert_eq!(
        (light, plane, eye_plane),
        (
            [1.0, 2.0, 0.0, 1.0],
            [1.0, 1.0, 0.0, -1.0],
            [2.0, 1.0, 0.0, -2.0]
        )
    );
}
