//! Linking, and the interface that it yields.

use rigl_lang::{
    Input, Output,
    glsl::{LinkOptions, Program},
    state::{LightProperty, State},
};

use crate::{assert_fails, program};

const MAIN: &str = "void main() { gl_Position = vec4(0.0); }";

fn linked(vertex: &[&str], fragment: &[&str]) -> Program {
    program(vertex, fragment, LinkOptions::default()).unwrap()
}

#[test]
fn only_what_can_run_is_active() {
    let program = linked(
        &[
            "struct Lamp { vec3 color; float range[2]; };
            uniform Lamp lamps[2]; uniform float uncalled, dead, late; attribute vec4 used, idle;
            float unused() { return uncalled; }
            vec4 position();
            void main() {
                gl_Position = position() * lamps[1].range[0] + used;
                if (1 > 2) gl_Position.x = dead;
                return;
                gl_Position = idle * late;
            }",
            "uniform vec4 offset; vec4 position() { return offset; }",
        ],
        &[],
    );
    let mut uniforms: Vec<_> = program
        .uniforms
        .iter()
        .map(|it| (&*it.name, it.length))
        .collect();
    uniforms.sort();
    let members = [("lamps[0].color", None), ("lamps[0].range", Some(2))];
    assert_eq!(uniforms[..2], members);
    assert_eq!(
        uniforms[2..],
        [
            ("lamps[1].color", None),
            ("lamps[1].range", Some(2)),
            ("offset", None)
        ]
    );
    assert_eq!(
        Vec::from_iter(program.attributes.iter().map(|it| &*it.name)),
        ["used"]
    );
}

#[test]
fn an_array_ends_at_the_highest_element_that_either_stage_uses() {
    let vertex = "uniform vec4 list[5000]; void main() { gl_Position = list[2]; }";
    let fragment = "uniform vec4 list[5000]; void main() { gl_FragColor = list[6]; }";
    assert_eq!(linked(&[vertex], &[fragment]).uniforms[0].length, Some(7));
}

#[test]
fn a_matrix_attribute_takes_a_location_for_each_column() {
    let source = "#version 120
        attribute mat4x2 wide; attribute mat2x4 tall; attribute float bound;
        void main() { gl_Position = gl_Vertex + tall * wide[3] * bound; }";
    let attribute_locations = &[("bound".to_owned(), 3)];
    let program = program(
        &[source],
        &[],
        LinkOptions {
            attribute_locations,
            ..Default::default()
        },
    )
    .unwrap();
    let locations: Vec<_> = program
        .attributes
        .iter()
        .map(|it| (&*it.name, it.location))
        .collect();
    assert_eq!(
        locations,
        [
            ("wide", Some(4)),
            ("tall", Some(1)),
            ("bound", Some(3)),
            ("gl_Vertex", None)
        ]
    );
}

#[test]
fn every_advertised_uniform_component_can_be_used() {
    let with = |floats: u32| {
        let source = format!(
            "#version 120
            uniform mat4x3 bones[256]; uniform float rest[{floats}];
            void main() {{ gl_Position = vec4(bones[int(gl_Vertex.x)][0], rest[int(gl_Vertex.y)]); }}"
        );
        program(&[&source], &[], LinkOptions::default())
    };
    with(4096 - 256 * 12).unwrap();
    assert_fails(with(4097 - 256 * 12), "limit of 4096 uniform components");
}

#[test]
fn a_stage_binds_only_the_state_and_the_ports_that_it_touches() {
    let vertex = "varying vec3 a; varying float b, unread; void main() {
        a = gl_Normal; b = unread = 1.0; gl_TexCoord[2] = gl_Position = gl_LightSource[1].position; }";
    let fragment = "varying vec3 a; varying float b; void main() { gl_FragData[1] = vec4(a, b); }";
    let [Some(vertex), Some(fragment)] = linked(&[vertex], &[fragment]).stages else {
        panic!()
    };
    let state: Vec<_> = vertex
        .interface
        .state
        .iter()
        .map(|binding| binding.state)
        .collect();
    assert_eq!(state, [State::Light(1, LightProperty::Position)]);
    assert_eq!(
        vertex.interface.outputs,
        [Output::Position, Output::TexCoord(2), Output::Varying(0)]
    );
    assert_eq!(fragment.interface.inputs, [Input::Varying(0)]);
    assert_eq!(fragment.interface.outputs, [Output::FragData(1)]);
}

#[test]
fn shaders_that_disagree_do_not_link() {
    let reads = "varying vec4 v; void main() { gl_FragColor = v; }";
    let cases: [(&[&str], &[&str], &str); 9] = [
        (&["float f;"], &[], "no `main`"),
        (&["void main() {}"], &[], "does not write `gl_Position`"),
        (&[MAIN, MAIN], &[], "defined in two shaders"),
        (&["void f(); void main() { f(); }"], &[], "never defined"),
        (
            &[MAIN, "void f(); void g() { f(); } void f() { g(); }"],
            &[],
            "recursive",
        ),
        (
            &[MAIN, "float a[2];", "float a[]; float f() { return a[2]; }"],
            &[],
            "past its size",
        ),
        (
            &[MAIN, "uniform int u;"],
            &["uniform float u; void main() {}"],
            "different types",
        ),
        (&[MAIN], &[reads], "not declared in the vertex shader"),
        (&["#version 100\nvoid main() {}"], &[], "no fragment shader"),
    ];
    for (vertex, fragment, cause) in cases {
        assert_fails(program(vertex, fragment, LinkOptions::default()), cause);
    }
}
