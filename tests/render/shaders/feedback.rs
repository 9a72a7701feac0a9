//! The raster position, feedback and selection go through a user's vertex shader.

use rigl::gl;

use crate::harness::Canvas;

const SHADER: &str = "
    uniform float shift;
    void main() {
        gl_Position = gl_Vertex + vec4(shift, 0.0, 0.0, 0.0);
        gl_FrontColor = gl_Color.bgra * 2.0;
        gl_TexCoord[0] = vec4(-3.0, 0.0, 0.0, 1.0);
        gl_TexCoord[7] = gl_Vertex * 100.0;
    }";

fn shifted_by_half() -> Canvas {
    let mut gl = Canvas::new();
    let program = gl.program(SHADER, "");
    let shift = gl.location(program, "shift");
    gl.uniform1f(shift, 0.5);
    gl.color4f(0.125, 0.25, 0.75, 0.5);
    gl
}

#[test]
fn the_raster_position_takes_the_shaders_results() {
    let gl = &mut shifted_by_half();
    gl.raster_pos2f(0.0, -0.5);
    gl.active_texture(gl::TEXTURE7);
    for (pname, expected) in [
        (gl::CURRENT_RASTER_POSITION, [24.0, 8.0, 0.5, 1.0]),
        (gl::CURRENT_RASTER_COLOR, [1.0, 0.5, 0.25, 1.0]),
        (gl::CURRENT_RASTER_TEXTURE_COORDS, [0.0, -50.0, 0.0, 100.0]),
    ] {
        let mut seen = [0.0; 4];
        gl.get_floatv(pname, &mut seen);
        assert_eq!(seen, expected);
    }
    assert!(gl.drawn().is_empty());
}

#[test]
fn feedback_reports_and_clips_the_shaders_vertices() {
    let gl = &mut shifted_by_half();
    let array = gl.heap.put(&[0.0f32; 32]);
    gl.feedback_buffer(32, gl::GL_3D_COLOR_TEXTURE, array);
    gl.render_mode(gl::FEEDBACK);
    gl.primitive(gl::POINTS, &[[0.75, 0.0], [-1.25, 0.5]]);
    assert_eq!(gl.render_mode(gl::RENDER), 12);
    let expected = [
        gl::POINT_TOKEN as f32,
        4.0,
        24.0,
        0.5,
        1.0,
        0.5,
        0.25,
        1.0,
        -3.0,
        0.0,
        0.0,
        1.0,
    ];
    assert_eq!(gl.heap.get::<f32>(array, 12), expected);
}

/// More than run together, so that the last group is not full.
const VERTICES: usize = 37;

const DECLARATIONS: &str = "
    #version 120
    uniform vec3 table[5] = vec3[5](vec3(1, 2, 3), vec3(4, 5, 6), vec3(7, 8, 9), vec3(-1), vec3(0.5));
    uniform int rounds = 3;
    uniform sampler2D image;
    struct Pair { float x; ivec2 n; };
    float first_above(float limit, inout vec2 sums) {
        for (int i = 0; i < 9; i++) {
            if (i == 2) continue;
            sums += vec2(1, i);
            if (sums.y > limit) return float(i);
        }
        sums.x = -sums.x;
        return -1.0;
    }";

/// Each sets `r`. `v` is within ±1, and `n` is from 0 to 4.
const BODIES: [&str; 14] = [
    "r = gl_ModelViewProjectionMatrix * v + v * gl_ModelViewMatrix - ftransform().yzwx;",
    "mat2x3 m = outerProduct(v.xyz, v.wz); r = vec4((transpose(m) * m)[1], (m * 2.0 * v.xy).yz);",
    "r = vec4(reflect(v.xy, normalize(v.zw)), refract(normalize(v.xz), normalize(v.yw), 1.3));",
    "r = vec4(cross(v.xyz, v.wzx), distance(v, v.yxwz)) + faceforward(v, v.yzwx, v.wwxy);",
    "r = mix(step(0.1, v), smoothstep(-0.5, 0.7, v), 0.3) + clamp(v, -0.2, 0.4) * sign(v.yzwx);",
    "r = mod(v * 3.0, 0.7) + fract(v) + floor(v * 2.0) - ceil(v) + abs(v) + min(v, 0.1) * max(v, v.x);",
    "vec4 p = abs(v) + 0.5; r = pow(p, v) + exp(v) + exp2(v) + log(p) - log2(p) + sqrt(p) * inversesqrt(p.yzwx);",
    "r = sin(v) + cos(v.yzwx) + tan(v * 0.5) + radians(v) + degrees(v) * 0.01 + atan(v, v.yzwx) * 0.1;",
    "r = vec4(table[n], table[4 - n][n / 2]) + v[n / 2];",
    "vec2 a[5]; for (int i = 0; i < 5; i++) a[i] = v.xy * float(i); a[n].y = 7.0; r = vec4(a[2], a[4 - n]);",
    "vec2 sums = v.xy; r.x = first_above(float(n * n * 3), sums); r.yz = sums; r.w = first_above(1.0, sums);",
    "r = v; int i = 0; do { for (int j = 0; j < rounds; j++) { if (j > n) break; r = r.yzwx * 1.1; } } while (++i < n);",
    "Pair p = Pair(v.x, ivec2(v.yz * 5.0)), q = Pair(0.5, ivec2(-n, 3)); Pair s = v.w > 0.0 ? p : q;
     r = vec4(s.x, s.n - 1, s == q); if (any(lessThan(v, vec4(-0.8))) ^^ !bool(n)) r = -r;",
    "r = texture2DLod(image, v.xy, 0.0) + v;",
];

fn input(vertex: usize) -> [f32; 4] {
    [1.0, 2.3, 3.7, 5.1].map(|speed: f32| (vertex as f32 * speed + speed).sin())
}

/// Feedback runs a vertex shader on the CPU, and the raster position runs it on the device.
#[test]
fn the_cpu_computes_what_the_device_does() {
    let mut gl = Canvas::new();
    gl.solid_texture(0, [255, 51, 0, 102]);
    gl.rotatef(30.0, 1.0, 2.0, 3.0);
    let values = gl.heap.put(&[0_f32; 13 * VERTICES]);
    gl.feedback_buffer(13 * VERTICES as i32, gl::GL_4D_COLOR_TEXTURE, values);
    for body in BODIES {
        let main = format!(
            "void main() {{
                vec4 v = gl_MultiTexCoord0, r;
                int n = int(v.x * 2.4 + 2.5);
                {body}
                gl_TexCoord[0] = r;
                gl_Position = gl_Vertex;
            }}"
        );
        gl.program(&format!("{DECLARATIONS}{main}"), "");
        for count in [3, VERTICES] {
            gl.render_mode(gl::FEEDBACK);
            gl.begin(gl::POINTS);
            for vertex in 0..count {
                gl.tex_coord4fv(&input(vertex));
                gl.vertex2f(0.0, 0.0);
            }
            gl.end();
            assert_eq!(gl.render_mode(gl::RENDER), 13 * count as i32);
            let points = gl.heap.get::<[f32; 13]>(values, count);
            for (vertex, point) in points.iter().enumerate().rev().step_by(2) {
                let mut expected = [f32::NAN; 4];
                gl.tex_coord4fv(&input(vertex));
                gl.raster_pos2f(0.0, 0.0);
                gl.get_floatv(gl::CURRENT_RASTER_TEXTURE_COORDS, &mut expected);
                let seen = &point[9..];
                let agrees = seen.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-3);
                assert!(agrees, "{body}\nvertex {vertex}: {seen:?} for {expected:?}");
            }
        }
    }
}

#[test]
fn a_large_strip_is_fed_back_whole_and_in_order() {
    const COUNT: usize = 10_000;
    let mut gl = Canvas::new();
    let x = |vertex: usize| vertex as f32 / COUNT as f32;
    let positions: Vec<_> = (0..COUNT).map(|it| [x(it), (it % 2) as f32]).collect();
    let (positions, values) = (
        gl.heap.put(&positions),
        gl.heap.put(&vec![0_f32; 8 * COUNT]),
    );
    gl.vertex_pointer(2, gl::FLOAT, 0, positions);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    gl.viewport(-1, -1, 2, 2);
    for (capacity, result) in [
        (8 * COUNT, 8 * (COUNT as i32 - 2)),
        (8 * (COUNT - 2) - 1, -1),
    ] {
        gl.feedback_buffer(capacity as i32, gl::GL_2D, values);
        gl.render_mode(gl::FEEDBACK);
        gl.draw_arrays(gl::TRIANGLE_STRIP, 0, COUNT as i32);
        assert_eq!(gl.render_mode(gl::RENDER), result);
        for (first, polygon) in gl
            .heap
            .get::<[f32; 8]>(values, COUNT - 2)
            .into_iter()
            .enumerate()
        {
            // Every other triangle of a strip has its first two corners exchanged.
            let corners = [first + first % 2, first + 1 - first % 2, first + 2].map(x);
            assert_eq!(polygon[..2], [gl::POLYGON_TOKEN as f32, 3.0]);
            assert_eq!([polygon[2], polygon[4], polygon[6]], corners);
        }
    }
}
