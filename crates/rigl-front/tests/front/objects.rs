//! The rules of vertex array objects, queries, fences and labels.

use rigl_front::{Address, gl};

use crate::harness::{Gl, HEAP};

#[test]
fn only_apples_vertex_array_objects_take_any_name_and_client_arrays() {
    let gl = &mut Gl::strict();
    gl.raises(gl::INVALID_OPERATION, |gl| gl.bind_vertex_array(7));
    gl.bind_vertex_array_apple(7);
    gl.vertex_pointer(2, gl::FLOAT, 0, HEAP);
    let mut name = 0;
    gl.gen_vertex_arrays(1, &mut name);
    gl.bind_vertex_array(name);
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.vertex_pointer(3, gl::FLOAT, 0, HEAP)
    });
    assert_eq!(gl.integer(gl::VERTEX_ARRAY_SIZE), 4);
    gl.bind_vertex_array(7);
    assert_eq!(gl.integer(gl::VERTEX_ARRAY_SIZE), 2);
}

#[test]
fn the_client_stack_binds_an_object_again_unless_it_has_been_deleted() {
    let gl = &mut Gl::new();
    for (is_deleted, expected) in [(false, [7, 2]), (true, [0, 4])] {
        gl.bind_vertex_array_apple(7);
        gl.vertex_pointer(2, gl::FLOAT, 0, HEAP);
        gl.push_client_attrib(gl::CLIENT_VERTEX_ARRAY_BIT);
        gl.vertex_pointer(3, gl::FLOAT, 0, HEAP);
        gl.bind_vertex_array(0);
        gl.delete_vertex_arrays(is_deleted.into(), &[7]);
        gl.pop_client_attrib();
        let seen = [gl::VERTEX_ARRAY_BINDING, gl::VERTEX_ARRAY_SIZE].map(|it| gl.integer(it));
        assert_eq!(seen, expected);
    }
}

#[test]
fn a_bgra_array_is_queried_as_it_was_given() {
    let gl = &mut Gl::new();
    let bgra = gl::BGRA as i32;
    gl.secondary_color_pointer(bgra, gl::UNSIGNED_BYTE, 0, HEAP);
    assert_eq!(gl.integer(gl::SECONDARY_COLOR_ARRAY_SIZE), bgra);
    assert_eq!(
        gl.integer(gl::SECONDARY_COLOR_ARRAY_TYPE),
        gl::UNSIGNED_BYTE as i32
    );
    gl.raises(gl::INVALID_ENUM, |gl| {
        gl.color_pointer(4, gl::BGRA, 0, HEAP)
    });
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.vertex_pointer(bgra, gl::UNSIGNED_BYTE, 0, HEAP)
    });
}

#[test]
fn a_query_in_use_cannot_be_begun_or_made_a_condition() {
    let gl = &mut Gl::new();
    let condition =
        |name| move |gl: &mut Gl| gl.begin_conditional_render_nv(name, gl::QUERY_WAIT_NV);
    gl.begin_query(gl::SAMPLES_PASSED, 1);
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.begin_query(gl::ANY_SAMPLES_PASSED, 2)
    });
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.begin_query(gl::TIME_ELAPSED, 1)
    });
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.end_query(gl::ANY_SAMPLES_PASSED)
    });
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.delete_occlusion_queries_nv(1, &[1])
    });
    gl.raises(gl::INVALID_OPERATION, condition(1));
    gl.raises(gl::INVALID_VALUE, condition(2));
    gl.begin_query(gl::TIME_ELAPSED, 2);
    assert_eq!(gl.integer(gl::CURRENT_OCCLUSION_QUERY_ID_NV), 1);
    gl.end_query(gl::SAMPLES_PASSED);
    gl.end_query(gl::TIME_ELAPSED);
    gl.raises(gl::INVALID_OPERATION, condition(2));
    gl.raises(gl::NO_ERROR, condition(1));
    gl.raises(gl::INVALID_OPERATION, condition(1));
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.begin_query(gl::SAMPLES_PASSED, 1)
    });
}

#[test]
fn a_bad_fence_gives_the_result_that_ends_a_programs_loop() {
    let gl = &mut Gl::new();
    let sync = gl.fence_sync(gl::SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.delete_sync(sync);
    gl.delete_sync(Address::NULL);
    for sync in [sync, Address::NULL, Address(u64::MAX)] {
        assert_eq!(gl.is_sync(sync), 0);
        gl.raises(gl::INVALID_VALUE, |gl| {
            assert_eq!(gl.client_wait_sync(sync, 0, 0), gl::WAIT_FAILED)
        });
    }
    let mut name = 0;
    gl.gen_fences_nv(1, &mut name);
    gl.raises(gl::INVALID_OPERATION, |gl| {
        assert_eq!(gl.test_fence_nv(name), 1)
    });
    assert_eq!([gl.test_fence_apple(name), gl.is_fence_apple(name)], [1, 0]);
}

#[test]
fn both_kinds_of_label_are_one() {
    let gl = &mut Gl::new();
    gl.bind_vertex_array_apple(3);
    gl.label_object_ext(gl::VERTEX_ARRAY_OBJECT_EXT, 3, 0, b"hull\0");
    let (mut length, mut text) = (0, [0xFF; 5]);
    gl.get_object_label(gl::VERTEX_ARRAY, 3, 5, &mut length, &mut text);
    assert_eq!((length, &text), (4, b"hull\0"));
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.label_object_ext(gl::BUFFER_OBJECT_EXT, 3, 1, b"x")
    });

    gl.push_group_marker_ext(0, Address::NULL);
    assert_eq!(gl.integer(gl::DEBUG_GROUP_STACK_DEPTH), 2);
    (0..2).for_each(|_| gl.pop_group_marker_ext());
}

#[test]
fn an_unclipped_raster_position_may_lie_beside_the_viewport_but_not_behind_it() {
    let gl = &mut Gl::new();
    gl.enable(gl::RASTER_POSITION_UNCLIPPED_IBM);
    gl.raster_pos3f(-2.0, 0.0, 0.0);
    assert_eq!(
        gl.floats(gl::CURRENT_RASTER_POSITION),
        [-50.0, 50.0, 0.5, 1.0]
    );
    gl.raster_pos3f(0.0, 0.0, 2.0);
    assert_eq!(gl.integer(gl::CURRENT_RASTER_POSITION_VALID), 0);
}
