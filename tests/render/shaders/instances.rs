//! Instanced draws, on the device and one instance at a time.

use rigl::{Address, gl};

use crate::harness::*;

/// Each instance is one pixel, in the order of [`Canvas::picture`].
const VERTEX: &str = "#extension GL_ARB_draw_instanced : require
    attribute vec2 position; attribute vec4 tint; attribute float alpha;
    void main() {
        int row = gl_InstanceIDARB / 32;
        vec2 pixel = vec2(gl_InstanceIDARB - 32 * row, row) + position;
        gl_Position = vec4(pixel / 16.0 - 1.0, 0.0, 1.0);
        gl_FrontColor = vec4(tint.rgb, alpha);
    }";

fn tint(element: usize) -> Rgba {
    [element as u8, 255 - element as u8, 7, 255]
}

/// Returns the location of `tint`.
fn set_up(canvas: &mut Canvas) -> u32 {
    let program = canvas.program(VERTEX, "");
    let [tints, alpha] =
        [&b"tint"[..], b"alpha"].map(|it| canvas.get_attrib_location(program, it) as u32);
    canvas.vertex_attrib1f(alpha, 1.0);
    canvas.buffer(
        gl::ARRAY_BUFFER,
        &[[0.0_f32, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
    );
    canvas.vertex_attrib_pointer(0, 2, gl::FLOAT, 0, 0, Address::NULL);
    canvas.buffer(gl::ARRAY_BUFFER, &Vec::from_iter((0..256).map(tint)));
    canvas.vertex_attrib_pointer(tints, 4, gl::UNSIGNED_BYTE, 1, 0, Address::NULL);
    canvas.enable_vertex_attrib_array(0);
    canvas.enable_vertex_attrib_array(tints);
    tints
}

#[test]
fn each_instance_has_its_number_and_its_element_of_an_instanced_array() {
    let canvas = &mut Canvas::new();
    let tints = set_up(canvas);
    let indices = canvas.heap.put(&[0_u8, 1, 3, 2]);
    for (count, divisor) in [(0, 1), (5, 1), (5, 2), (200, 1), (700, 3)] {
        let pixel = |it| {
            if it < count {
                tint(it / divisor)
            } else {
                CLEAR
            }
        };
        let expected = Vec::from_iter((0..(SIZE * SIZE) as usize).map(pixel));
        canvas.vertex_attrib_divisor_arb(tints, divisor as u32);
        canvas.wipe();
        canvas.draw_arrays_instanced_arb(gl::QUADS, 0, 4, count as i32);
        assert!(canvas.picture() == expected, "{count}, {divisor}");
        canvas.wipe();
        canvas.draw_elements_instanced_arb(
            gl::TRIANGLE_STRIP,
            4,
            gl::UNSIGNED_BYTE,
            indices,
            count as i32,
        );
        assert!(canvas.picture() == expected, "{count}, {divisor}");
    }
}

#[test]
fn any_other_draw_is_instance_0() {
    let canvas = &mut Canvas::new();
    let tints = set_up(canvas);
    canvas.vertex_attrib_divisor_arb(tints, 1);
    canvas.draw_arrays_instanced_arb(gl::QUADS, 0, 4, 3);
    canvas.wipe();
    canvas.new_list(1, gl::COMPILE);
    canvas.draw_arrays(gl::QUADS, 0, 4);
    canvas.draw_arrays_instanced_arb(gl::QUADS, 0, 4, 3);
    canvas.raised(gl::INVALID_OPERATION);
    canvas.end_list();
    let draws: [fn(&mut Canvas); 2] = [|it| it.draw_arrays(gl::QUADS, 0, 4), |it| it.call_list(1)];
    for draw in draws {
        canvas.wipe();
        draw(canvas);
        assert_eq!(
            (canvas.drawn(), canvas.pixel(0, 0)),
            (vec![[0, 0]], tint(0))
        );
    }
}
