//! The nine shapes of matrix, as uniforms, attributes and varyings.

use proptest::{
    collection::vec,
    prelude::*,
    strategy::ValueTree,
    test_runner::{Config, RngSeed, TestRunner},
};
use rigl::{Api, Context, gl};

use super::{PLAIN_VERTEX, es_canvas};
use crate::harness::{Canvas, SIZE, assert_color};

type Setter = fn(&mut Context, i32, i32, u8, &[f32]);

/// Columns, rows, GL's type and the command.
const SHAPES: [(usize, usize, u32, Setter); 9] = [
    (2, 2, gl::FLOAT_MAT2, |gl, at, count, by_rows, v| {
        gl.uniform_matrix2fv(at, count, by_rows, v)
    }),
    (2, 3, gl::FLOAT_MAT2x3, |gl, at, count, by_rows, v| {
        gl.uniform_matrix2x3fv(at, count, by_rows, v)
    }),
    (2, 4, gl::FLOAT_MAT2x4, |gl, at, count, by_rows, v| {
        gl.uniform_matrix2x4fv(at, count, by_rows, v)
    }),
    (3, 2, gl::FLOAT_MAT3x2, |gl, at, count, by_rows, v| {
        gl.uniform_matrix3x2fv(at, count, by_rows, v)
    }),
    (3, 3, gl::FLOAT_MAT3, |gl, at, count, by_rows, v| {
        gl.uniform_matrix3fv(at, count, by_rows, v)
    }),
    (3, 4, gl::FLOAT_MAT3x4, |gl, at, count, by_rows, v| {
        gl.uniform_matrix3x4fv(at, count, by_rows, v)
    }),
    (4, 2, gl::FLOAT_MAT4x2, |gl, at, count, by_rows, v| {
        gl.uniform_matrix4x2fv(at, count, by_rows, v)
    }),
    (4, 3, gl::FLOAT_MAT4x3, |gl, at, count, by_rows, v| {
        gl.uniform_matrix4x3fv(at, count, by_rows, v)
    }),
    (4, 4, gl::FLOAT_MAT4, |gl, at, count, by_rows, v| {
        gl.uniform_matrix4fv(at, count, by_rows, v)
    }),
];

/// Each matrix uniform of the test's shader, with its length if it is an array.
const MATRICES: [(&str, Option<usize>); 6] = [
    ("alone", None),
    ("array", Some(3)),
    ("s[0].one", None),
    ("s[0].pair", Some(2)),
    ("s[1].one", None),
    ("s[1].pair", Some(2)),
];
const NEIGHBOURS: [&str; 8] = [
    "first",
    "last",
    "s[0].before",
    "s[0].between",
    "s[0].after",
    "s[1].before",
    "s[1].between",
    "s[1].after",
];

fn header(api: Api) -> &'static str {
    match api {
        Api::Gl => "#version 120\n",
        _ => "#extension GL_NV_non_square_matrices : require\nprecision highp float;\n",
    }
}

/// The name of every matrix, array elements one by one.
fn elements() -> Vec<String> {
    let names = |(name, length): (&'static str, Option<usize>)| {
        (0..length.unwrap_or(1))
            .map(move |i| length.map_or(name.into(), |_| format!("{name}[{i}]")))
    };
    MATRICES.into_iter().flat_map(names).collect()
}

/// Row y of the picture shows matrix y, one component to a pixel, and then come the neighbours.
/// Red is read with constant array indices, and green with indices known only at run time.
fn readback_shader(api: Api, columns: usize, rows: usize) -> String {
    let mut branches = String::new();
    for (y, name) in elements().iter().enumerate() {
        let computed = name.replace('[', "[zero + ");
        branches += &format!("if (y == {y}) seen = vec2({name}[c][r], {computed}[c][r]);\n");
    }
    for (y, name) in (elements().len()..).zip(NEIGHBOURS) {
        branches += &format!("if (y == {y}) seen = vec2({name});\n");
    }
    format!(
        "{}#define MATRIX mat{columns}x{rows}
        struct S {{ float before; MATRIX one; float between; MATRIX pair[2]; float after; }};
        uniform float first; uniform MATRIX alone, array[3]; uniform S s[2]; uniform float last;
        uniform int zero;
        void main() {{
            int x = int(gl_FragCoord.x), y = int(gl_FragCoord.y), c = x / {rows}, r = x - c * {rows};
            vec2 seen = vec2(0.0);
            {branches}
            gl_FragColor = vec4(seen / 255.0, 0.0, 1.0);
        }}",
        header(api)
    )
}

#[derive(Clone, Debug)]
struct Upload {
    uniform: usize,
    first: usize,
    /// It may reach past the array's end.
    count: usize,
    by_rows: bool,
    /// The command is for another shape.
    wrong_shape: bool,
    values: Vec<u8>,
}

fn upload() -> impl Strategy<Value = Upload> {
    let parts = (
        0..MATRICES.len(),
        0..3_usize,
        0..5_usize,
        any::<bool>(),
        prop::bool::weighted(0.15),
        vec(any::<u8>(), 64),
    );
    parts.prop_map(
        |(uniform, first, count, by_rows, wrong_shape, values)| Upload {
            uniform,
            first,
            count,
            by_rows,
            wrong_shape,
            values,
        },
    )
}

/// Makes an upload, and applies what section 2.15.3 says of it to `model`.
fn apply(
    gl: &mut Canvas,
    api: Api,
    program: u32,
    shape: usize,
    upload: &Upload,
    model: &mut [Vec<u8>],
) {
    let (columns, rows, ..) = SHAPES[shape];
    let (name, length) = MATRICES[upload.uniform];
    let first = upload.first % length.unwrap_or(1);
    let element = length.map_or(name.into(), |_| format!("{name}[{first}]"));
    let (location, values) = (
        gl.location(program, &element),
        Vec::from_iter(upload.values.iter().map(|&it| f32::from(it))),
    );
    let setter = SHAPES[(shape + usize::from(upload.wrong_shape)) % SHAPES.len()].3;
    setter(
        gl,
        location,
        upload.count as i32,
        upload.by_rows.into(),
        &values,
    );
    if upload.by_rows && api != Api::Gl {
        return gl.raised(gl::INVALID_VALUE);
    }
    if upload.wrong_shape || (upload.count > 1 && length.is_none()) {
        return gl.raised(gl::INVALID_OPERATION);
    }
    let start = elements().iter().position(|name| *name == element).unwrap();
    let count = upload.count.min(length.unwrap_or(1) - first);
    for (matrix, given) in model[start..][..count]
        .iter_mut()
        .zip(upload.values.chunks(columns * rows))
    {
        for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row)))
        {
            matrix[column * rows + row] = given[if upload.by_rows {
                row * columns + column
            } else {
                column * rows + row
            }];
        }
    }
}

fn check_uploads(mut gl: Canvas, api: Api) {
    for (shape, &(columns, rows, ..)) in SHAPES.iter().enumerate() {
        let program = gl.program(PLAIN_VERTEX, &readback_shader(api, columns, rows));
        let mut model = vec![vec![0; columns * rows]; elements().len()];
        for (value, name) in (101..).zip(NEIGHBOURS) {
            let location = gl.location(program, name);
            gl.uniform1f(location, value.into());
            model.push(vec![value]);
        }
        let mut runner = TestRunner::new(Config {
            rng_seed: RngSeed::Fixed(shape as u64),
            ..Config::default()
        });
        for _ in 0..40 {
            let upload = upload().new_tree(&mut runner).unwrap().current();
            apply(&mut gl, api, program, shape, &upload, &mut model);
            gl.cover();
            for (expected, seen) in model.iter().zip(gl.picture().chunks(SIZE as usize)) {
                let expected = Vec::from_iter(expected.iter().map(|&value| [value, value, 0, 255]));
                assert_eq!(
                    seen[..expected.len()],
                    expected,
                    "mat{columns}x{rows} after {upload:?}"
                );
            }
        }
        for (name, expected) in elements().iter().zip(&model) {
            let (location, mut queried) = (gl.location(program, name), vec![0.0; expected.len()]);
            gl.get_uniformfv(program, location, &mut queried);
            assert!(
                queried
                    .into_iter()
                    .eq(expected.iter().map(|&value| f32::from(value))),
                "{name}"
            );
        }
    }
}

#[test]
fn random_uploads_change_their_own_elements_and_nothing_else() {
    check_uploads(Canvas::new(), Api::Gl);
}

#[test]
fn random_uploads_do_the_same_in_es() {
    check_uploads(es_canvas(), Api::Gles2);
}

#[test]
fn every_shape_passes_from_an_attribute_through_a_varying() {
    for (mut gl, api) in [(Canvas::new(), Api::Gl), (es_canvas(), Api::Gles2)] {
        for (columns, rows, kind, _) in SHAPES {
            let declaration = format!(
                "{}#define MATRIX mat{columns}x{rows}\nvarying float odd; varying MATRIX passed;",
                header(api)
            );
            let program = gl.program(
                &format!("{declaration} attribute vec4 position; attribute MATRIX given;
                    void main() {{ odd = 1.0; passed = given + given; gl_Position = position; }}"),
                &format!("{declaration} void main() {{ gl_FragColor = odd * mat4(passed)[int(gl_FragCoord.x)]; }}"),
            );
            let (mut length, mut size, mut reported, mut name) = (0, 0, 0, [0; 8]);
            gl.get_active_attrib(
                program,
                1,
                8,
                &mut length,
                &mut size,
                &mut reported,
                &mut name,
            );
            assert_eq!(
                (&name[..length as usize], size, reported),
                (&b"given"[..], 1, kind)
            );

            let given = |column: usize, row: usize| (4 * column + row + 1) as f64 / 40.0;
            let location = gl.get_attrib_location(program, b"given") as u32;
            for column in 0..columns {
                gl.vertex_attrib4fv(
                    location + column as u32,
                    &[0, 1, 2, 3].map(|row| given(column, row) as f32),
                );
            }
            gl.cover();
            for column in 0..4 {
                let element = |row| {
                    if column < columns && row < rows {
                        2.0 * given(column, row)
                    } else {
                        f64::from(column == row)
                    }
                };
                assert_color(gl.pixel(column as i32, 0), [0, 1, 2, 3].map(element));
            }
        }
    }
}
