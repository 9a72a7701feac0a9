//! Loops that never end, and what follows a discard.

use rigl::gl;

use super::PLAIN_VERTEX;
use crate::harness::{CLEAR, Canvas, GREEN, SIZE};

/// Only a few fragments, as each may loop for long.
fn cover_corner(gl: &mut Canvas) {
    gl.scissor(0, 0, 2, 2);
    gl.enable(gl::SCISSOR_TEST);
    gl.cover();
}

#[test]
fn the_loops_of_a_guest_end_after_65536_iterations_in_all() {
    let gl = &mut Canvas::new();
    // A uniform starts as 0. lavapipe ends loops itself, one iteration sooner.
    gl.program(
        PLAIN_VERTEX,
        "uniform float step;
         void main() {
             float count = 0.0;
             for (float x = 0.0; x < 1.0; x += step)
                 for (float y = 0.0; y < 1.0; y += step) count += 1.0;
             gl_FragColor = vec4(0.0, float(65000.0 < count && count <= 65536.0), 0.0, 1.0);
         }",
    );
    cover_corner(gl);
    assert_eq!(gl.pixel(0, 0), GREEN);
}

#[test]
fn a_loop_that_only_a_discard_ends_does_end() {
    let gl = &mut Canvas::new();
    gl.program(
        PLAIN_VERTEX,
        "float checked(float x) { if (x < 1.0) discard; else return x; }
         void main() {
             float x = gl_FragCoord.x;
             while (checked(x) < 1.0) {}
             gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0);
         }",
    );
    cover_corner(gl);
    assert_eq!([0, 1].map(|x| gl.pixel(x, 0)), [CLEAR, GREEN]);
}

#[test]
fn derivatives_hold_beside_a_discarded_fragment() {
    let gl = &mut Canvas::new();
    gl.program(
        PLAIN_VERTEX,
        "void main() {
             if (mod(gl_FragCoord.x, 2.0) < 1.0) discard;
             float slope = dFdx(3.0 * gl_FragCoord.x);
             gl_FragColor = vec4(0.0, float(abs(slope - 3.0) < 0.01), 0.0, 1.0);
         }",
    );
    gl.cover();
    let row: Vec<_> = (0..SIZE).map(|x| gl.pixel(x, 0)).collect();
    assert_eq!(row, [CLEAR, GREEN].repeat(SIZE as usize / 2));
}
