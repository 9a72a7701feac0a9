//! Random calls give the same pixels with each fast path and without.

use rigl_front::{Address, gl};

use crate::{
    random_calls::Calls,
    rig::{Gl, HEAP},
};

type Pictures = Vec<Vec<[u8; 4]>>;

/// A picture after each new state and some draws, and the number of pipelines that were built.
fn run(without: &str, seed: u64, states: usize, draws: usize, outputs: bool) -> (Pictures, u64) {
    let mut calls = Calls::new(Gl::without(without), seed);
    let picture = |_| {
        calls.gl.clear(gl::COLOR_BUFFER_BIT);
        calls.change_modes();
        if outputs {
            calls.change_outputs();
        }
        for _ in 0..draws {
            calls.change_values();
            calls.draw();
        }
        calls.gl.picture()
    };
    (
        (0..states).map(picture).collect(),
        calls.gl.gpu.counters().pipelines_built,
    )
}

fn assert_same(seen: &Pictures, expected: &Pictures, what: &str) {
    let drawn = |picture: &&Vec<_>| picture.iter().filter(|&&it| it != [0; 4]).count() > 100;
    assert!(
        2 * expected.iter().filter(drawn).count() > expected.len(),
        "too little was drawn"
    );
    for (i, (seen, expected)) in seen.iter().zip(expected).enumerate() {
        let differences: Vec<_> = seen.iter().zip(expected).filter(|(a, b)| a != b).collect();
        assert!(
            differences.is_empty(),
            "{what}: picture {i} differs: {differences:?}"
        );
    }
}

#[test]
fn each_way_of_drawing_gives_the_same_pixels() {
    // So many draws fill the recording thread's chunks.
    let pictures = |without| run(without, 1, 4, 700, true).0;
    let plain = pictures("all");
    for without in [
        "",
        "merged-draws",
        "direct-draws",
        "list-meshes",
        "recording-thread",
        "vertex-shortcuts",
    ] {
        assert_same(&pictures(without), &plain, without);
    }
}

#[test]
fn general_shaders_give_the_same_pixels_with_fewer_pipelines() {
    let [(general, few), (own, many)] = ["", "general-shaders"].map(|it| run(it, 2, 60, 12, false));
    assert_same(&general, &own, "general shaders");
    assert!(few * 2 < many, "{few} pipelines against {many}");
}

#[test]
fn a_general_shader_reads_no_array_that_the_state_ignores() {
    let mut gl = Gl::without("");
    gl.vertex_pointer(2, gl::FLOAT, 0, HEAP);
    gl.normal_pointer(gl::FLOAT, 0, Address(8));
    gl.secondary_color_pointer(3, gl::FLOAT, 0, Address(8));
    for array in [
        gl::VERTEX_ARRAY,
        gl::NORMAL_ARRAY,
        gl::SECONDARY_COLOR_ARRAY,
    ] {
        gl.enable_client_state(array);
    }
    gl.enable(gl::ALPHA_TEST);
    for state in 0..16 {
        gl.set_enabled(gl::FOG, state >= 8);
        gl.alpha_func(gl::NEVER + state % 8, 0.5);
        gl.draw_arrays(gl::TRIANGLES, 0, 3);
        assert_eq!(gl.get_error(), gl::NO_ERROR);
    }
    assert!(gl.gpu.counters().pipelines_built < 16);
}

#[test]
fn a_matt_material_takes_the_shader_of_a_shiny_one_and_looks_as_with_its_own() {
    let [(shared, few), (own, many)] = ["", "general-shaders"].map(|without| {
        let mut gl = Gl::without(without);
        [gl::LIGHTING, gl::LIGHT0]
            .into_iter()
            .for_each(|it| gl.enable(it));
        let pictures = [0.3, 0.0].map(|shine| {
            gl.materialfv(gl::FRONT, gl::SPECULAR, &[shine; 4]);
            gl.rectf(-1.0, -1.0, 1.0, 1.0);
            gl.picture()
        });
        (pictures.to_vec(), gl.gpu.counters().pipelines_built)
    });
    assert_same(&shared, &own, "a matt material");
    assert_ne!(own[0], own[1]);
    assert_eq!(few + 1, many);
}
