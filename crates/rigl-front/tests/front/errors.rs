//! Programs that bend the rules.

use rigl_front::{Address, Api, Settings, gl};

use crate::harness::{Gl, HEAP};

fn extensions(settings: Settings) -> Vec<String> {
    let text = Gl::with(Api::Gl, settings)
        .get_string(gl::EXTENSIONS)
        .unwrap()
        .to_str()
        .unwrap();
    text.split_whitespace().map(Into::into).collect()
}

#[test]
fn the_first_error_is_kept_and_the_state_is_not_changed() {
    let gl = &mut Gl::new();
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.line_width(-1.0);
        gl.blend_func(gl::ZERO, gl::SRC_ALPHA_SATURATE);
    });
    assert_eq!(
        [gl::LINE_WIDTH, gl::BLEND_SRC].map(|it| gl.integer(it)),
        [1, gl::ONE as i32]
    );
    gl.raises(gl::INVALID_ENUM, |gl| {
        gl.lightf(gl::LIGHT0, gl::POSITION, 1.0)
    });
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.lightf(gl::LIGHT0, gl::SPOT_CUTOFF, 91.0)
    });
    gl.raises(gl::INVALID_OPERATION, Gl::end);
}

#[test]
fn a_draw_from_unmapped_memory_or_a_mapped_buffer_draws_nothing() {
    let gl = &mut Gl::new();
    gl.interleaved_arrays(gl::V2F, 0, HEAP);
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.draw_arrays(gl::POINTS, 512, 1)
    });
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.draw_elements(gl::POINTS, 1, gl::UNSIGNED_BYTE, Address::NULL)
    });
    gl.raises(gl::OUT_OF_MEMORY, |gl| {
        gl.draw_arrays(gl::POINTS, 0, i32::MAX)
    });
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.multi_draw_arrays(gl::POINTS, &[0, 0], &[1, -1], 2)
    });
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    gl.buffer_data(gl::ARRAY_BUFFER, 64, Address::NULL, gl::STREAM_DRAW);
    gl.interleaved_arrays(gl::V2F, 0, Address::NULL);
    assert_ne!(
        gl.map_buffer(gl::ARRAY_BUFFER, gl::WRITE_ONLY),
        Address::NULL
    );
    gl.raises(gl::INVALID_OPERATION, |gl| gl.draw_arrays(gl::POINTS, 0, 1));
    assert!(gl.notes().draws.is_empty());
}

#[test]
fn a_write_past_a_buffer_changes_nothing() {
    let gl = &mut Gl::new();
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    gl.buffer_data(gl::ARRAY_BUFFER, 4, &[1, 2, 3, 4], gl::STATIC_DRAW);
    gl.raises(gl::INVALID_VALUE, |gl| {
        gl.buffer_sub_data(gl::ARRAY_BUFFER, 3, 2, &[9, 9])
    });
    gl.raises(gl::INVALID_OPERATION, |gl| {
        gl.buffer_data(gl::ARRAY_BUFFER, 4, &[9], gl::STATIC_DRAW)
    });
    let mut bytes = [0; 4];
    gl.get_buffer_sub_data(gl::ARRAY_BUFFER, 0, 4, &mut bytes);
    assert_eq!(bytes, [1, 2, 3, 4]);
}

#[test]
fn extensions_come_oldest_first_and_can_be_left_out() {
    let all = extensions(Settings::default());
    let position = |name: &str| all.iter().position(|it| it == name).unwrap();
    let by_age = [
        "GL_EXT_vertex_array",
        "GL_ARB_multitexture",
        "GL_ARB_matrix_palette",
        "GL_KHR_debug",
    ];
    assert!(by_age.map(position).is_sorted());

    let old = extensions(Settings {
        max_year: Some(1998),
        ..Settings::default()
    });
    assert!(
        all.starts_with(&old)
            && (position(by_age[1])..position(by_age[2])).contains(&(old.len() - 1))
    );
    let hidden_extensions = vec!["GL_KHR_debug".into(), "ARB_multitexture".into()];
    assert_eq!(
        extensions(Settings {
            hidden_extensions,
            ..Settings::default()
        })
        .len(),
        all.len() - 2
    );
}

/// The recording back end has Vulkan's minimum of 16 vectors, of which the position takes one.
#[test]
fn a_draw_that_needs_more_varyings_than_the_device_has_draws_nothing() {
    for (own_vectors, error, draws) in [(7, gl::NO_ERROR, 1), (8, gl::OUT_OF_MEMORY, 0)] {
        let gl = &mut Gl::new();
        assert_eq!(gl.integer(gl::MAX_VARYING_FLOATS), 32);
        let sum = |name, count| {
            (0..count)
                .map(|i| format!(" + {name}[{i}]"))
                .collect::<String>()
        };
        let (own, built_in) = (sum("own", own_vectors), sum("gl_TexCoord", 8));
        let source = format!(
            "varying vec4 own[{own_vectors}]; void main() {{ gl_FragColor = {own}{built_in}; }}"
        );
        let (program, shader) = (gl.create_program(), gl.create_shader(gl::FRAGMENT_SHADER));
        gl.front.shader_source_text(shader, source.as_bytes());
        gl.compile_shader(shader);
        gl.attach_shader(program, shader);
        gl.link_program(program);
        gl.use_program(program);
        gl.raises(error, Gl::triangle);
        assert_eq!(gl.notes().draws.len(), draws);
    }
}
