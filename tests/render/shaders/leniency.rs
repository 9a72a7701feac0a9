//! What shaders compute that break the language's rules, and NVIDIA's aliasing of attributes.

use rigl::{Api, gl};

use super::{PLAIN_VERTEX, es_canvas};
use crate::harness::{BLUE, Canvas, GREEN, RED, WHITE, assert_color};

fn strict_canvas() -> Canvas {
    Canvas::with(Api::Gl, Default::default(), |options| options.strict(true))
}

impl Canvas {
    /// Builds and uses a program whose logs may hold warnings.
    #[track_caller]
    fn sloppy_program(&mut self, vertex: &str, fragment: &str) -> u32 {
        let program = self.create_program();
        let mut logs = String::new();
        for (kind, source) in [(gl::VERTEX_SHADER, vertex), (gl::FRAGMENT_SHADER, fragment)] {
            let shader = self.shader(kind, source);
            logs += &self.info_log(shader);
            self.attach_shader(program, shader);
        }
        self.bind_attrib_location(program, 0, b"position");
        self.link_program(program);
        logs += &self.info_log(program);
        assert!(!logs.contains("error"), "{fragment}\n{logs}");
        self.use_program(program);
        program
    }
}

/// The uniforms keep the compiler from folding what is to be computed on the device.
#[test]
fn lenient_expressions_compute_what_they_do_in_cg_and_later_glsl() {
    let gl = &mut Canvas::new();
    gl.solid_texture(0, [51, 102, 153, 204]);
    let globals =
        "uniform vec4 v = vec4(0.2, 0.4, 0.6, 0.8); uniform int n = 7; uniform sampler2D s;";
    for (body, expected) in [
        (
            "float g = v.x; g *= 4; c = vec4(n / 2 * 0.1, g, max(0, -g), 1);",
            [0.3, 0.8, 0.0, 1.0],
        ),
        (
            "int i = n; i *= 0.5; c = vec4(i * 0.1, (v.x > 0) * 0.5, !n, n ? v.y : 0);",
            [0.3, 0.5, 0.0, 0.4],
        ),
        (
            "vec3 a = v; vec2 b = v.w; float x = v.yz; c = vec4(a.z, b.y, x, dot(v, a));",
            [0.6, 0.8, 0.4, 0.56],
        ),
        (
            "c = vec4(pow(v.xy, 2), (v * vec3(2)).y, v.z.xx.y, 9);",
            [0.04, 0.16, 0.8, 0.6],
        ),
        (
            "c = vec4(n % 4, n >> 1 & 2, ~n + 9 | 4, (1 << n) / 32 ^ 5) / 10;",
            [0.3, 0.2, 0.5, 0.1],
        ),
        (
            "c = vec4(abs(-n) / 2, clamp(n, 0, 5) % 3, round(v.z), trunc(v.w * 6)) / 10;",
            [0.3, 0.2, 0.1, 0.4],
        ),
        (
            "mat2 m = mat2(2, 0, v.x, 4); c = vec4(inverse(m)[0][0], determinant(m) / 10, mul(m, v.xy));",
            [0.5, 0.8, 0.48, 1.0],
        ),
        (
            "c = half4(saturate(v.x - 1) + v.x, lerp(1, 0, v.y), fmod(-v.w, 0.5) + 1, log10(n + 3) / 2);",
            [0.2, 0.6, 0.7, 0.5],
        ),
        (
            "float a[] = { v.w, (float) n / 10 }; const float k = a[1]; c = float4(a[0], k, 0, 1f);",
            [0.8, 0.7, 0.0, 1.0],
        ),
        (
            "c = vec4(tex2Dlod(s, v).r, texture(s, v.xy).g, texture2DLod(s, v, 0).ba);",
            [0.2, 0.4, 0.6, 0.8],
        ),
        ("v.x = 1.0; v *= 2.0; c = v;", [0.2, 0.4, 0.6, 0.8]),
        (
            "c = vec4(sqrt(-v.y * v.y), inversesqrt(-20.0 * v.x), 0.0, 1.0);",
            [0.4, 0.5, 0.0, 1.0],
        ),
        ("vec4 sum; sum += v; c += sum;", [0.2, 0.4, 0.6, 0.8]),
    ] {
        gl.sloppy_program(
            PLAIN_VERTEX,
            &format!("{globals} out vec4 c; void main() {{ {body} }}"),
        );
        gl.cover();
        assert_color(gl.centre(), expected);
    }
}

#[test]
fn varyings_pass_between_stages_that_disagree() {
    let gl = &mut Canvas::new();
    gl.sloppy_program(
        "attribute vec4 position; varying vec4 wide; varying float next, unwritten;
         void main() {
             gl_Position = position; next = 0.6; wide = vec4(0.1, 0.0, 0.0, 0.9);
             for (int i = 0; i < 3; i++) gl_TexCoord[i] = vec4(0.4 * float(i));
         }",
        "varying vec3 wide; varying float next, unwritten, undeclared; uniform int two = 2;
         void main() {
             wide *= 2.0;
             gl_FragColor = vec4(wide.x, next, unwritten + undeclared, gl_TexCoord[two].x);
         }",
    );
    gl.cover();
    assert_color(gl.centre(), [0.2, 0.6, 0.0, 0.8]);
}

#[test]
fn an_es_global_starts_from_a_uniform_at_each_draw() {
    let gl = &mut es_canvas();
    let fragment =
        "uniform float u; float g = u * 2; void main() { gl_FragColor = vec4(0, g, 0, 1.0f); }";
    let program = gl.sloppy_program(PLAIN_VERTEX, fragment);
    let location = gl.location(program, "u");
    for u in [0.1, 0.4] {
        gl.uniform1f(location, u);
        gl.cover();
        assert_color(gl.centre(), [0.0, 2.0 * f64::from(u), 0.0, 1.0]);
    }
}

#[test]
fn strict_mode_refuses_what_the_log_otherwise_warns_of() {
    for (gl, compiles, log) in [
        (&mut Canvas::new(), 1, "`int-to-float`"),
        (&mut strict_canvas(), 0, "error"),
    ] {
        let shader = gl.shader(gl::VERTEX_SHADER, "float x = 1;");
        let mut status = -1;
        gl.get_shaderiv(shader, gl::COMPILE_STATUS, &mut status);
        assert_eq!(status, compiles);
        assert!(gl.info_log(shader).contains(log));
    }
}

#[test]
fn every_declared_element_of_an_array_has_a_location_unless_strict() {
    let fragment = "uniform vec4 a[4]; uniform vec4 b; void main() { gl_FragColor = a[1] + b; }";
    for (gl, has_all) in [(&mut Canvas::new(), true), (&mut strict_canvas(), false)] {
        let program = gl.program(PLAIN_VERTEX, fragment);
        let [first, last] = ["a", "a[3]"].map(|name| gl.location(program, name));
        assert_eq!(last, if has_all { first + 3 } else { -1 });
        gl.uniform4fv(first, 4, &[0.2; 16]);
        gl.uniform4f(last, 1.0, 1.0, 1.0, 1.0);
        gl.cover();
        assert_color(gl.centre(), [0.2; 4]);
    }
}

fn color_from(gl: &mut Canvas, attribute: &str) {
    gl.assemble(&format!(
        "!!ARBvp1.0 MOV result.position, vertex.position; MOV result.color, vertex.{attribute}; END"
    ));
}

#[test]
fn an_assembly_program_finds_an_array_under_its_alias_unless_strict() {
    for (gl, aliases) in [(&mut Canvas::new(), true), (&mut strict_canvas(), false)] {
        let [green, blue] = [GREEN, BLUE].map(|color| gl.heap.put(&[color; 3]));
        gl.vertex_attrib_pointer(3, 4, gl::UNSIGNED_BYTE, 1, 0, green);
        gl.enable_vertex_attrib_array(3);
        color_from(gl, "color");
        gl.cover();
        assert_eq!(gl.centre(), if aliases { GREEN } else { WHITE });

        gl.color_pointer(4, gl::UNSIGNED_BYTE, 0, blue);
        gl.enable_client_state(gl::COLOR_ARRAY);
        gl.cover();
        assert_eq!(gl.centre(), BLUE, "its own array comes first");

        gl.disable_vertex_attrib_array(3);
        color_from(gl, "attrib[3]");
        gl.cover();
        assert_eq!(gl.centre(), if aliases { BLUE } else { [0, 0, 0, 255] });
    }
}

#[test]
fn an_assembly_program_finds_a_current_value_under_its_alias() {
    let gl = &mut Canvas::new();
    for draw in [Canvas::fill, Canvas::cover] {
        color_from(gl, "attrib[8]");
        gl.tex_coord4f(0.0, 1.0, 0.0, 1.0);
        draw(gl);
        assert_eq!(gl.centre(), GREEN);
        color_from(gl, "normal");
        gl.vertex_attrib3f(2, 1.0, 0.0, 0.0);
        draw(gl);
        assert_eq!(gl.centre(), RED);
    }
    color_from(gl, "attrib[8]");
    gl.begin(gl::TRIANGLES);
    gl.vertex_attrib1f(8, 0.0);
    [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]]
        .iter()
        .for_each(|corner| gl.vertex2fv(corner));
    gl.end();
    assert_eq!(gl.centre(), [0, 0, 0, 255], "its own value comes first");
}

#[test]
fn glsl_keeps_generic_and_conventional_attributes_apart() {
    let gl = &mut Canvas::new();
    color_from(gl, "color");
    gl.program("attribute vec4 position; void main() { gl_Position = position; gl_FrontColor = gl_Color; }", "");
    let green = gl.heap.put(&[GREEN; 3]);
    gl.vertex_attrib_pointer(3, 4, gl::UNSIGNED_BYTE, 1, 0, green);
    gl.enable_vertex_attrib_array(3);
    gl.vertex_attrib4f(3, 1.0, 0.0, 0.0, 1.0);
    gl.cover();
    assert_eq!(gl.centre(), WHITE);
}
