//! Boolean queries, timers, conditional rendering, sync objects and fences.

use rigl::gl;

use crate::harness::*;

/// Query 1 counts nothing, and query 2 a whole canvas.
fn canvas_with_queries(target: u32) -> Canvas {
    let mut canvas = Canvas::new();
    canvas.begin_query(target, 1);
    canvas.rectf(2.0, 2.0, 3.0, 3.0);
    canvas.end_query(target);
    canvas.begin_query(target, 2);
    canvas.fill();
    canvas.end_query(target);
    canvas.wipe();
    canvas
}

fn result(canvas: &mut Canvas, name: u32) -> u64 {
    let mut result = u64::MAX;
    canvas.get_query_objectui64v(name, gl::QUERY_RESULT, &mut result);
    result
}

#[test]
fn a_boolean_query_tells_only_whether_a_sample_passed() {
    let canvas = &mut canvas_with_queries(gl::ANY_SAMPLES_PASSED);
    assert_eq!([result(canvas, 1), result(canvas, 2)], [0, 1]);
    canvas.begin_query(gl::SAMPLES_PASSED, 1);
    canvas.raised(gl::INVALID_OPERATION);
}

#[test]
fn a_condition_discards_every_command_that_draws() {
    let commands: [fn(&mut Canvas); 5] = [
        |canvas| canvas.fill(),
        |canvas| canvas.clear(gl::COLOR_BUFFER_BIT),
        |canvas| canvas.draw_pixels(1, 1, gl::RGBA, gl::UNSIGNED_BYTE, &WHITE),
        |canvas| canvas.bitmap(1, 1, 0.0, 0.0, 0.0, 0.0, &[0x80_u8; 4]),
        |canvas| canvas.copy_pixels(0, 0, 1, 1, gl::COLOR),
    ];
    let canvas = &mut canvas_with_queries(gl::SAMPLES_PASSED);
    canvas.raster_pos2f(0.0, 0.0);
    for (number, command) in commands.into_iter().enumerate() {
        for (query, expected) in [(1, CLEAR), (2, WHITE)] {
            canvas.clear_color(0.0, 0.0, 0.0, 0.0);
            canvas.wipe();
            canvas.clear_color(1.0, 1.0, 1.0, 1.0);
            canvas.rectf(-1.0, -1.0, -0.5, -0.5);
            canvas.begin_conditional_render_nv(query, gl::QUERY_WAIT_NV);
            command(canvas);
            canvas.end_conditional_render_nv();
            assert_eq!(canvas.centre(), expected, "command {number}");
        }
    }
}

#[test]
fn asking_for_the_occlusion_tests_result_resets_it() {
    let canvas = &mut Canvas::new();
    let take_result = |canvas: &mut Canvas| {
        let mut passed = 2;
        canvas.get_booleanv(gl::OCCLUSION_TEST_RESULT_HP, &mut passed);
        passed
    };
    canvas.fill();
    assert_eq!(take_result(canvas), 0);
    canvas.enable(gl::OCCLUSION_TEST_HP);
    for _ in 0..2 {
        canvas.fill();
        assert_eq!([take_result(canvas), take_result(canvas)], [1, 0]);
    }
    canvas.disable(gl::OCCLUSION_TEST_HP);
    canvas.begin_occlusion_query_nv(1);
    canvas.fill();
    canvas.end_occlusion_query_nv();
    assert_eq!(take_result(canvas), 1);
}

/// Only the order of times is certain.
#[test]
fn a_timer_lies_between_the_timestamps_around_it() {
    let canvas = &mut Canvas::new();
    let mut names = [0; 3];
    canvas.gen_queries(3, &mut names);
    let [before, timer, after] = names;
    canvas.query_counter(before, gl::TIMESTAMP);
    canvas.begin_query(gl::TIME_ELAPSED, timer);
    canvas.fill();
    canvas.finish();
    canvas.fill();
    canvas.end_query(gl::TIME_ELAPSED);
    canvas.query_counter(after, gl::TIMESTAMP);
    let mut now = 0;
    canvas.get_integer64v(gl::TIMESTAMP, &mut now);
    let [before, elapsed, after] = names.map(|name| result(canvas, name));
    assert!(
        elapsed > 0 && before + elapsed <= after && after <= now as u64,
        "{before}, {elapsed}, {after}, {now}"
    );
}

#[test]
fn fences_are_passed_once_they_have_been_waited_for() {
    let canvas = &mut Canvas::new();
    canvas.fill();
    let sync = canvas.fence_sync(gl::SYNC_GPU_COMMANDS_COMPLETE, 0);
    let waited = canvas.client_wait_sync(sync, gl::SYNC_FLUSH_COMMANDS_BIT, u64::MAX);
    assert!([gl::ALREADY_SIGNALED, gl::CONDITION_SATISFIED].contains(&waited));
    assert_eq!(canvas.client_wait_sync(sync, 0, 0), gl::ALREADY_SIGNALED);

    // Programs poll with no flush.
    canvas.fill();
    canvas.set_fence_nv(1, gl::ALL_COMPLETED_NV);
    while canvas.test_fence_nv(1) == 0 {}
    canvas.set_fence_apple(2);
    canvas.finish_object_apple(gl::FENCE_APPLE, 2);
    assert_eq!(canvas.test_fence_apple(2), 1);
}
