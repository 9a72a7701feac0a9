//! Random calls give the same pixels with each fast path and without.

use rigl_front::{Address, gl};

use crate::{
    random_calls::Calls,
    rig::{Gl, HEAP, Traces},
};

type Pictures = Vec<Vec<[u8; 4]>>;

/// A picture after each new state and some draws, and the traces of how they were drawn.
fn run(without: &str, seed: u64, states: usize, draws: usize, outputs: bool) -> (Pictures, Traces) {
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
    ((0..states).map(picture).collect(), calls.gl.traces())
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

/// Each path, and a number that is above zero only if the path has run.
type PathTaken = (&'static str, fn(&Traces, &Traces) -> u64);

/// The functions get a run's traces, and those of the run with no fast path.
const PATHS: [PathTaken; 5] = [
    ("merged-draws", |run, _| {
        run.counts
            .gl_draws
            .saturating_sub(2 * run.counts.device_draws)
    }),
    ("direct-draws", |run, _| run.counts.direct_draws),
    ("list-meshes", |run, plain| {
        plain.counts.gl_draws - run.counts.gl_draws
    }),
    ("recording-thread", |run, _| run.chunks_relayed),
    ("vertex-shortcuts", |run, _| run.shortcuts),
];

#[test]
fn each_way_of_drawing_gives_the_same_pixels() {
    // So many draws fill the recording thread's chunks.
    let run = |without| run(without, 1, 4, 700, true);
    let (expected, plain) = run("all");
    let (pictures, fast) = run("");
    assert_same(&pictures, &expected, "all fast paths");
    for (path, times_taken) in PATHS {
        let (pictures, without) = run(path);
        assert_same(&pictures, &expected, path);
        assert!(times_taken(&fast, &plain) > 0, "{path} never ran: {fast:?}");
        assert_eq!(
            times_taken(&without, &plain),
            0,
            "{path} ran when switched off"
        );
    }
}

#[test]
fn a_list_becomes_a_mesh_from_eight_vertices_on() {
    for (sizes, draws) in [([3, 4], 2), ([4, 4], 1)] {
        let mut gl = Gl::without("");
        gl.new_list(1, gl::COMPILE);
        for size in sizes {
            gl.begin(gl::POLYGON);
            (0..size).for_each(|corner| gl.vertex2i(corner & 1, corner >> 1));
            gl.end();
        }
        gl.end_list();
        gl.call_list(1);
        assert_eq!(gl.traces().counts.gl_draws, draws, "{sizes:?}");
    }
}

#[test]
fn general_shaders_give_the_same_pixels_with_fewer_pipelines() {
    let [(general, few), (own, many)] = ["", "general-shaders"].map(|it| run(it, 2, 60, 12, false));
    assert_same(&general, &own, "general shaders");
    let [few, many] = [few, many].map(|traces| traces.pipelines_built);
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
