//! Shaders among the fixed parts of the pipeline.

use rigl::gl;

use crate::harness::{BLUE, CLEAR, Canvas, GREEN, RED, block};

const TRIANGLE: [[f32; 2]; 3] = [[-0.93, -0.81], [0.87, -0.37], [0.11, 0.97]];

#[test]
fn ftransform_gives_the_depths_of_fixed_function_with_and_without_the_palette() {
    for skinned in [false, true] {
        let mut gl = Canvas::new();
        gl.matrix_mode(gl::PROJECTION);
        gl.frustum(-0.3, 0.3, -0.3, 0.3, 0.7, 9.1);
        gl.matrix_mode(if skinned {
            gl::MATRIX_PALETTE_ARB
        } else {
            gl::MODELVIEW
        });
        gl.translatef(0.013, -0.07, -2.9);
        gl.rotatef(41.3, 0.3, 0.9, 0.2);
        if skinned {
            gl.enable(gl::MATRIX_PALETTE_ARB);
        }
        gl.enable(gl::DEPTH_TEST);
        gl.wipe();
        gl.primitive(gl::TRIANGLES, &TRIANGLE);
        let covered = gl.drawn();
        assert!(covered.len() > 100);

        gl.clear(gl::COLOR_BUFFER_BIT);
        gl.depth_func(gl::EQUAL);
        gl.program(
            "void main() { gl_FrontColor = vec4(1.0); gl_Position = ftransform(); }",
            "",
        );
        gl.primitive(gl::TRIANGLES, &TRIANGLE);
        assert_eq!(gl.drawn(), covered);
    }
}

#[test]
fn a_palette_skinned_vertex_feeds_a_fragment_shader() {
    let mut gl = Canvas::new();
    gl.use_pixel_coordinates();
    gl.program("", "void main() { gl_FragColor = gl_Color.grba; }");
    gl.enable(gl::MATRIX_PALETTE_ARB);
    gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
    gl.translatef(10.0, 20.0, 0.0);
    gl.color4ubv(&RED);
    gl.rectf(0.0, 0.0, 2.0, 3.0);
    assert_eq!(
        (gl.drawn(), gl.pixel(10, 20)),
        (block(10..12, 20..23), GREEN)
    );
}

#[test]
fn clip_planes_cut_the_clip_vertex_or_else_the_position() {
    for (clip_vertex, columns) in [("gl_ClipVertex = gl_Vertex.yxzw;", None), ("", Some(8..32))] {
        let mut gl = Canvas::new();
        gl.use_pixel_coordinates();
        gl.program(&format!("void main() {{ {clip_vertex} gl_FrontColor = gl_Color; gl_Position = ftransform(); }}"), "");
        gl.clip_plane(gl::CLIP_PLANE3, &[1.0, 0.0, 0.0, -8.0]);
        gl.enable(gl::CLIP_PLANE3);
        gl.rectf(0.0, 0.0, 32.0, 32.0);
        assert_eq!(
            gl.drawn(),
            columns.map_or(block(0..32, 8..32), |columns| block(columns, 0..32))
        );
    }
}

#[test]
fn back_colours_and_point_sizes_need_their_enables() {
    let mut gl = Canvas::new();
    gl.program(
        "void main() {
            gl_FrontColor = vec4(9, 0, 0, 1); gl_BackColor = vec4(0, 0, 1, 1);
            gl_PointSize = 4.0; gl_Position = gl_Vertex;
        }",
        "",
    );
    gl.front_face(gl::CW);
    gl.point_size(2.0);
    for (color, point) in [(RED, 15..17), (BLUE, 14..18)] {
        gl.fill();
        assert_eq!(gl.centre(), color);
        gl.wipe();
        gl.primitive(gl::POINTS, &[[0.0, 0.0]]);
        assert_eq!(gl.drawn(), block(point.clone(), point));
        gl.enable(gl::VERTEX_PROGRAM_TWO_SIDE);
        gl.enable(gl::VERTEX_PROGRAM_POINT_SIZE);
    }
}

#[test]
fn discard_the_alpha_test_and_the_written_depth_each_drop_fragments() {
    let mut gl = Canvas::new();
    gl.program(
        "",
        "void main() {
            if (gl_FragCoord.x < 1.0) discard;
            gl_FragColor = vec4(0, 1, 0, gl_FragCoord.x > 2.0);
            gl_FragDepth = gl_FragCoord.x < 3.0 ? 0.9 : 0.1;
        }",
    );
    gl.clear_depth(0.3);
    gl.wipe();
    gl.enable(gl::DEPTH_TEST);
    gl.enable(gl::ALPHA_TEST);
    gl.alpha_func(gl::GREATER, 0.5);
    gl.fill();
    assert_eq!(
        [0, 1, 2, 3].map(|x| gl.pixel(x, 0)),
        [CLEAR, CLEAR, CLEAR, GREEN]
    );
}

#[test]
fn each_draw_buffer_gets_its_own_frag_data() {
    let mut gl = Canvas::new();
    gl.program(
        "",
        "void main() { gl_FragData[0] = vec4(1, 0, 0, 1); gl_FragData[1] = vec4(0, 0, 1, 1); }",
    );
    let attachments = [gl::COLOR_ATTACHMENT1, gl::COLOR_ATTACHMENT0];
    let mut framebuffer = 0;
    gl.gen_framebuffers(1, &mut framebuffer);
    gl.bind_framebuffer(gl::FRAMEBUFFER, framebuffer);
    for (unit, attachment) in (0..).zip(attachments) {
        gl.solid_texture(unit, CLEAR);
        gl.framebuffer_texture_2d(gl::FRAMEBUFFER, attachment, gl::TEXTURE_2D, unit + 1, 0);
    }
    gl.draw_buffers(2, &attachments);
    gl.fill();
    for (attachment, color) in attachments.into_iter().zip([RED, BLUE]) {
        gl.read_buffer(attachment);
        assert_eq!(gl.pixel(0, 0), color);
    }
}

#[test]
fn a_list_keeps_its_program_uniforms_and_generic_attributes() {
    let mut gl = Canvas::new();
    let program = gl.program(
        "attribute vec4 position, tint; uniform vec2 gains[2];
        void main() { gl_FrontColor = tint * vec4(gains[0], gains[1]); gl_Position = position; }",
        "",
    );
    let (gains, tint) = (
        gl.location(program, "gains"),
        gl.get_attrib_location(program, b"tint") as u32,
    );
    gl.use_program(0);
    gl.new_list(1, gl::COMPILE);
    gl.use_program(program);
    gl.uniform2fv(gains, 2, &[0.0, 1.0, 1.0, 1.0]);
    gl.begin(gl::TRIANGLES);
    gl.vertex_attrib4nub(tint, 255, 255, 0, 255);
    TRIANGLE
        .iter()
        .for_each(|corner| gl.vertex_attrib2fv(0, corner));
    gl.end();
    gl.end_list();
    assert_eq!(gl.centre(), CLEAR);
    gl.call_list(1);
    assert_eq!(gl.centre(), GREEN);
}

/// `MAX_VARYING_FLOATS` depends on the device, and leaves room for what rigl adds.
#[test]
fn all_the_varyings_work_beside_two_sided_colours_and_clip_planes_and_one_more_does_not_link() {
    let (mut gl, mut most) = (Canvas::new(), 0);
    gl.get_integerv(gl::MAX_VARYING_FLOATS, &mut most);
    assert!(most >= 32);
    let sources = |extra: i32| {
        let array =
            format!("const int N = gl_MaxVaryingFloats + {extra}; varying float values[N];");
        let vertex = "void main() {
            for (int i = 0; i < N; i++) values[i] = 1.0;
            gl_FrontColor = gl_BackColor = gl_Color; gl_Position = gl_ClipVertex = gl_Vertex;
        }";
        let fragment = "void main() {
            float sum = 0.0;
            for (int i = 0; i < N; i++) sum += values[i];
            gl_FragColor = vec4(sum / 255.0, gl_Color.gba);
        }";
        [vertex, fragment].map(|main| array.clone() + main)
    };
    let [vertex, fragment] = sources(0);
    gl.program(&vertex, &fragment);
    gl.enable(gl::VERTEX_PROGRAM_TWO_SIDE);
    (0..6).for_each(|plane| gl.enable(gl::CLIP_PLANE0 + plane));
    gl.fill();
    assert_eq!(gl.centre(), [most as u8, 255, 255, 255]);

    let program = gl.create_program();
    for (kind, source) in [gl::VERTEX_SHADER, gl::FRAGMENT_SHADER]
        .into_iter()
        .zip(sources(1))
    {
        let shader = gl.shader(kind, &source);
        gl.attach_shader(program, shader);
    }
    gl.link_program(program);
    assert!(
        gl.info_log(program)
            .contains(&format!("limit of {most} components"))
    );
}
