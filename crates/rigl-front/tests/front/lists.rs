//! Display lists.

use rigl_front::gl;

use crate::harness::{Gl, HEAP};

fn compile(gl: &mut Gl, name: u32, commands: impl FnOnce(&mut Gl)) {
    gl.new_list(name, gl::COMPILE);
    commands(gl);
    gl.end_list();
}

fn x_offset(gl: &mut Gl) -> f32 {
    gl.floats::<16>(gl::MODELVIEW_MATRIX)[12]
}

#[test]
fn commands_run_when_the_list_does_and_queries_at_once() {
    let gl = &mut Gl::new();
    compile(gl, 5, |gl| {
        gl.translatef(1.0, 0.0, 0.0);
        assert_eq!((x_offset(gl), gl.integer(gl::LIST_INDEX)), (0.0, 5));
    });
    gl.new_list(6, gl::COMPILE_AND_EXECUTE);
    gl.call_list(5);
    gl.end_list();
    assert_eq!(x_offset(gl), 1.0);
    compile(gl, 5, |gl| gl.translatef(10.0, 0.0, 0.0));
    gl.list_base(4);
    gl.call_lists(3, gl::GL_2_BYTES, &[0, 1, 0, 2, 1, 1]);
    assert_eq!(x_offset(gl), 21.0);
}

#[test]
fn an_error_waits_for_the_call_and_does_not_stop_the_list() {
    let gl = &mut Gl::new();
    compile(gl, 1, |gl| {
        gl.depth_func(0);
        gl.translatef(1.0, 0.0, 0.0);
    });
    gl.raises(gl::INVALID_ENUM, |gl| gl.call_list(1));
    assert_eq!(x_offset(gl), 1.0);
}

#[test]
fn compiled_primitives_are_one_draw_and_leave_the_last_attributes_current() {
    let gl = &mut Gl::new();
    compile(gl, 1, |gl| {
        for i in 0..100 {
            gl.color3f(i as f32, 0.0, 0.0);
            gl.triangle();
        }
        gl.normal3f(1.0, 0.0, 0.0);
    });
    assert_eq!(gl.floats(gl::CURRENT_COLOR), [1.0; 4]);
    gl.call_list(1);
    assert_eq!(gl.notes().draws, [300]);
    assert_eq!(
        (gl.floats(gl::CURRENT_COLOR), gl.floats(gl::CURRENT_NORMAL)),
        ([99.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
    );
}

#[test]
fn a_primitive_may_span_lists() {
    let gl = &mut Gl::new();
    compile(gl, 1, |gl| gl.begin(gl::LINES));
    compile(gl, 2, |gl| gl.vertex2f(0.0, 0.0));
    compile(gl, 3, Gl::end);
    gl.call_lists(4, gl::UNSIGNED_BYTE, &[1, 2, 2, 3]);
    assert_eq!(gl.notes().draws, [2]);
}

#[test]
fn an_array_draw_of_any_size_is_refused_whole_between_begin_and_end() {
    let gl = &mut Gl::new();
    gl.interleaved_arrays(gl::V2F, 0, HEAP);
    for count in [1, 100] {
        compile(gl, 1, |gl| gl.draw_arrays(gl::POINTS, 0, count));
        gl.raises(gl::INVALID_OPERATION, |gl| {
            gl.begin(gl::POINTS);
            gl.call_list(1);
            (0..5).for_each(|_| gl.vertex2f(0.0, 0.0));
            gl.end();
        });
        gl.flush();
    }
    assert_eq!(gl.notes().draws, [5, 5]);
}

#[test]
fn arrays_are_read_when_the_list_is_compiled() {
    let gl = &mut Gl::new();
    gl.heap.set(&[0.5f32, -0.5]);
    gl.vertex_pointer(2, gl::FLOAT, 0, HEAP);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    compile(gl, 1, |gl| gl.draw_arrays(gl::POINTS, 0, 1));
    gl.heap.set(&[0.0f32, 0.0]);
    gl.feedback_buffer(3, gl::GL_2D, HEAP);
    gl.render_mode(gl::FEEDBACK);
    gl.call_list(1);
    gl.render_mode(gl::RENDER);
    assert_eq!(gl.heap.get::<f32>(3)[1..], [75.0, 25.0]);
}

#[test]
fn recursion_stops_at_the_nesting_limit() {
    let gl = &mut Gl::new();
    compile(gl, 1, |gl| {
        gl.translatef(1.0, 0.0, 0.0);
        gl.call_list(1);
    });
    gl.call_list(1);
    assert_eq!(x_offset(gl), gl.integer(gl::MAX_LIST_NESTING) as f32);
    compile(gl, 2, |gl| (0..2).for_each(|_| gl.call_list(2)));
    gl.raises(gl::OUT_OF_MEMORY, |gl| gl.call_list(2));
}

#[test]
fn names_are_generated_in_free_runs_and_deleted_in_ranges() {
    let gl = &mut Gl::new();
    compile(gl, 2, |_| {});
    assert_eq!((gl.gen_lists(3), gl.gen_lists(0)), (3, 0));
    gl.delete_lists(4, i32::MAX);
    assert_eq!(
        [1, 2, 3, 4, 5].map(|name| gl.is_list(name)),
        [0, 1, 1, 0, 0]
    );
    gl.raises(gl::INVALID_VALUE, |gl| gl.new_list(0, gl::COMPILE));
    gl.raises(gl::INVALID_OPERATION, Gl::end_list);
}

#[test]
fn a_scene_may_have_millions_of_instances() {
    let gl = &mut Gl::new();
    compile(gl, 1, |_| ());
    compile(gl, 2, |gl| {
        (0..1_200).for_each(|_| gl.call_list(1));
        gl.translatef(1.0, 0.0, 0.0);
    });
    compile(gl, 3, |gl| (0..1_000).for_each(|_| gl.call_list(2)));
    gl.call_list(3);
    assert_eq!(x_offset(gl), 1_000.0);
}
