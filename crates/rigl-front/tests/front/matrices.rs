//! The matrix stacks, and ARB_transpose_matrix.

use std::array;

use rigl_front::gl;

use crate::harness::{Gl, assert_near};

const IDENTITY: [f32; 16] = [
    1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.,
];
const COUNTING: [f32; 16] = [
    1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15., 16.,
];
const TRANSPOSED: [f32; 16] = [
    1., 5., 9., 13., 2., 6., 10., 14., 3., 7., 11., 15., 4., 8., 12., 16.,
];

/// Each mode, the query of its matrix, and that of its stack's limit.
const STACKS: [[u32; 3]; 8] = [
    [
        gl::MODELVIEW,
        gl::MODELVIEW_MATRIX,
        gl::MAX_MODELVIEW_STACK_DEPTH,
    ],
    [
        gl::MODELVIEW1_ARB,
        gl::MODELVIEW1_ARB,
        gl::MAX_MODELVIEW_STACK_DEPTH,
    ],
    [
        gl::MODELVIEW2_ARB,
        gl::MODELVIEW2_ARB,
        gl::MAX_MODELVIEW_STACK_DEPTH,
    ],
    [
        gl::MODELVIEW3_ARB,
        gl::MODELVIEW3_ARB,
        gl::MAX_MODELVIEW_STACK_DEPTH,
    ],
    [
        gl::PROJECTION,
        gl::PROJECTION_MATRIX,
        gl::MAX_PROJECTION_STACK_DEPTH,
    ],
    [gl::TEXTURE, gl::TEXTURE_MATRIX, gl::MAX_TEXTURE_STACK_DEPTH],
    [
        gl::COLOR,
        gl::COLOR_MATRIX_SGI,
        gl::MAX_COLOR_MATRIX_STACK_DEPTH_SGI,
    ],
    [
        gl::MATRIX_PALETTE_ARB,
        gl::MATRIX_PALETTE_ARB,
        gl::MAX_MATRIX_PALETTE_STACK_DEPTH_ARB,
    ],
];

type Command = fn(&mut Gl);

/// Each command, and the matrix that section 2.11.2 gives for it.
#[rustfmt::skip]
const COMMANDS: [(Command, [f32; 16]); 10] = [
    (|gl| gl.mult_matrixf(&COUNTING), COUNTING),
    (|gl| gl.mult_matrixd(&COUNTING.map(f64::from)), COUNTING),
    (|gl| gl.mult_transpose_matrixf(&COUNTING), TRANSPOSED),
    (|gl| gl.mult_transpose_matrixd(&COUNTING.map(f64::from)), TRANSPOSED),
    (|gl| gl.translatef(1., 2., 3.), [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 1., 2., 3., 1.]),
    (|gl| gl.scaled(2., 3., 4.), [2., 0., 0., 0., 0., 3., 0., 0., 0., 0., 4., 0., 0., 0., 0., 1.]),
    (|gl| gl.rotatef(120., 2., 2., 2.), [0., 1., 0., 0., 0., 0., 1., 0., 1., 0., 0., 0., 0., 0., 0., 1.]),
    (|gl| gl.rotated(90., 0., 0., 0.), IDENTITY),
    (|gl| gl.frustum(1., 3., 0., 4., 2., 6.), [2., 0., 0., 0., 0., 1., 0., 0., 2., 1., -2., -1., 0., 0., -6., 0.]),
    (|gl| gl.ortho(1., 3., 0., 4., 2., 6.), [1., 0., 0., 0., 0., 0.5, 0., 0., 0., 0., -0.5, 0., -2., -1., -2., 1.]),
];

#[test]
fn every_command_multiplies_the_selected_stack_on_the_right_and_touches_no_other() {
    for ([mode, query, _], (command, factor)) in
        STACKS.into_iter().flat_map(|s| COMMANDS.map(|c| (s, c)))
    {
        let gl = &mut Gl::new();
        gl.matrix_mode(mode);
        gl.current_palette_matrix_arb(200);
        gl.load_matrixf(&COUNTING);
        command(gl);
        let element = |i: usize| {
            (0..4)
                .map(|k| COUNTING[4 * k + i % 4] * factor[i / 4 * 4 + k])
                .sum()
        };
        assert_near(
            &gl.floats::<16>(query),
            &array::from_fn::<f32, 16, _>(element),
        );
        assert_eq!(gl.integer(gl::MATRIX_MODE), mode as i32);
        for [_, other, _] in STACKS.into_iter().filter(|stack| stack[0] != mode) {
            assert_eq!(gl.floats(other), IDENTITY);
        }
        gl.current_palette_matrix_arb(199);
        gl.active_texture(gl::TEXTURE1);
        assert_eq!(
            [
                gl.floats(gl::MATRIX_PALETTE_ARB),
                gl.floats(gl::TEXTURE_MATRIX)
            ],
            [IDENTITY; 2]
        );
    }
}

#[test]
fn every_stack_is_as_deep_as_it_says_and_survives_both_ends() {
    for [mode, query, limit] in STACKS {
        let gl = &mut Gl::new();
        let depth = gl.integer(limit);
        assert!(
            depth
                >= if limit == gl::MAX_MODELVIEW_STACK_DEPTH {
                    32
                } else {
                    2
                }
        );
        gl.matrix_mode(mode);
        for _ in 1..depth {
            gl.push_matrix();
            gl.translatef(1.0, 0.0, 0.0);
        }
        gl.raises(gl::STACK_OVERFLOW, Gl::push_matrix);
        for pushed in (1..depth).rev() {
            assert_eq!(gl.floats::<16>(query)[12], pushed as f32);
            gl.pop_matrix();
        }
        gl.raises(gl::STACK_UNDERFLOW, Gl::pop_matrix);
        assert_eq!(gl.floats(query), IDENTITY);
    }
}

/// The "Conformance Testing" section of ARB_transpose_matrix.
#[test]
fn the_transpose_extension_passes_its_own_conformance_test() {
    let cases: [(Command, _, _); 6] = [
        (
            |gl| gl.load_transpose_matrixf(&COUNTING),
            COUNTING,
            TRANSPOSED,
        ),
        (
            |gl| gl.load_transpose_matrixd(&COUNTING.map(f64::from)),
            COUNTING,
            TRANSPOSED,
        ),
        (
            |gl| gl.mult_transpose_matrixf(&COUNTING),
            COUNTING,
            TRANSPOSED,
        ),
        (
            |gl| gl.mult_transpose_matrixd(&COUNTING.map(f64::from)),
            COUNTING,
            TRANSPOSED,
        ),
        (|gl| gl.load_matrixf(&COUNTING), TRANSPOSED, COUNTING),
        (|gl| gl.mult_matrixf(&COUNTING), TRANSPOSED, COUNTING),
    ];
    let gl = &mut Gl::new();
    for (command, by_rows, by_columns) in cases {
        gl.load_identity();
        command(gl);
        assert_eq!(gl.floats(gl::TRANSPOSE_MODELVIEW_MATRIX_ARB), by_rows);
        assert_eq!(gl.floats(gl::MODELVIEW_MATRIX), by_columns);
    }
}

#[test]
fn the_four_transposed_queries_come_in_every_type() {
    for (mode, query) in [
        (gl::MODELVIEW, gl::TRANSPOSE_MODELVIEW_MATRIX),
        (gl::PROJECTION, gl::TRANSPOSE_PROJECTION_MATRIX),
        (gl::TEXTURE, gl::TRANSPOSE_TEXTURE_MATRIX),
        (gl::COLOR, gl::TRANSPOSE_COLOR_MATRIX),
    ] {
        let gl = &mut Gl::new();
        gl.matrix_mode(mode);
        gl.load_matrixf(&COUNTING.map(|element| element - 2.0));
        let expected = TRANSPOSED.map(|element| element - 2.0);
        let (mut doubles, mut integers, mut booleans) = ([9.0; 16], [99; 16], [9; 16]);
        gl.get_doublev(query, &mut doubles);
        gl.get_integerv(query, &mut integers);
        gl.get_booleanv(query, &mut booleans);
        assert_eq!(
            (gl.floats(query), doubles),
            (expected, expected.map(f64::from))
        );
        assert_eq!(integers, expected.map(|element| element as i32));
        assert_eq!(booleans, expected.map(|element| u8::from(element != 0.0)));
    }
}

#[test]
fn matrix_commands_and_queries_fail_between_begin_and_end() {
    let others: [Command; 3] = [
        |gl| gl.load_transpose_matrixf(&COUNTING),
        |gl| gl.load_transpose_matrixd(&COUNTING.map(f64::from)),
        |gl| assert!(gl.floats::<16>(gl::TRANSPOSE_MODELVIEW_MATRIX)[0].is_nan()),
    ];
    let gl = &mut Gl::new();
    for command in COMMANDS
        .map(|(command, _)| command)
        .into_iter()
        .chain(others)
    {
        gl.raises(gl::INVALID_OPERATION, |gl| {
            gl.begin(gl::POINTS);
            command(gl);
            gl.end();
        });
        assert_eq!(gl.floats(gl::MODELVIEW_MATRIX), IDENTITY);
    }
}

#[test]
fn bad_modes_and_volumes_change_nothing() {
    let gl = &mut Gl::new();
    gl.raises(gl::INVALID_ENUM, |gl| gl.matrix_mode(gl::MODELVIEW4_ARB));
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.frustum(-1.0, 1.0, -1.0, 1.0, 0.0, 1.0)
    });
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.ortho(1.0, 1.0, -1.0, 1.0, 0.0, 1.0)
    });
    gl.raises(gl::INVALID_OPERATION, |gl| gl.load_matrixf(&COUNTING[..15]));
    assert_eq!(
        (gl.integer(gl::MATRIX_MODE), gl.floats(gl::MODELVIEW_MATRIX)),
        (gl::MODELVIEW as i32, IDENTITY)
    );
}
