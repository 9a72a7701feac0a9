//! What GLSL computes at run time.

use rigl::gl;

use super::PLAIN_VERTEX;
use crate::harness::{BLUE, Canvas, GREEN, RED, assert_color};

/// Each body must leave `ok` true. `one` and `i1` are 1, which the compiler cannot know.
#[test]
fn statements_and_operators_follow_the_specification() {
    let prelude = "#version 120
        uniform float one = 1.0; uniform int i1 = 1; uniform bvec2 flags = bvec2(false, true);
        uniform vec3 triples[3] = vec3[](vec3(1, 2, 3), vec3(4, 5, 6), vec3(7, 8, 9));
        struct Pair { int n; vec2 v[2]; };
        const float table[] = float[](10.0, 20.0, 30.0);
        int calls = i1 - 1;
        bool count(bool result) { calls++; return result; }
        void swap(inout float a, inout float b) { float t = a; a = b; b = t; }
        void give(out int n, int by_value) { n = by_value++; }
        bool near(float a, float b) { return abs(a - b) < 1e-4; }";
    let mut gl = Canvas::new();
    for body in [
        "ok = (count(false) && count(true)) == false && (count(true) || count(true)) && calls == 2;",
        "int i = i1; int j = i++ * 10 + 7 / (i1 + 1); ok = i == 2 && j == 13 && --i == 1;",
        "vec4 v = vec4(1, 2, 3, 4); v.wx = v.xy; v.zyx[i1] += 5.0; ok = v == vec4(2, 7, 3, 1);",
        "float a[2] = float[](1.0, 2.0); int i = 0; swap(a[i++], a[i]); ok = a == float[](2.0, 1.0);",
        "float f; int n = 4; give(f, n); ok = f == 4.0 && n == 4;",
        "Pair p = Pair(i1, vec2[](vec2(1), vec2(2))), q = p; q.v[i1].y = 9; ok = p != q && (flags.y ? p : q) == p;",
        "int sum = 0; for (int i = 0; i < 9; i++) { if (i == i1) continue; if (i == 4) break; sum += i; } ok = sum == 5;",
        "int n = 0; do { n++; if (n < 3) continue; } while (n < i1); ok = n == 1;",
        "ok = table[i1] == 20.0 && triples[i1 + 1] == vec3(7, 8, 9) && triples[i1][i1] == 5.0 && !flags[i1 - 1];",
        "float big[256]; big[i1] = 2.0; big[200 * i1] = 3.0; ok = big[1] + big[200] == 5.0;",
        "ok = table[i1 + 50] == 30.0 && triples[-i1].x == 1.0;",
        "mat3x2 m = mat3x2(1, 2, 3, 4, 5, 6) * one; ok = m * vec3(1, 10, 100) == vec2(531, 642) && vec2(1, 10) * m == vec3(21, 43, 65);",
        "mat2x3 m = outerProduct(vec3(1, 2, 3) * one, vec2(1, 10)); ok = (transpose(m) * m)[1] == vec2(140, 1400) && (1 - m / 2)[1].z == -14;",
        "ok = mod(-one, 3.0) == 2.0 && reflect(one, 1.0) == -1.0 && normalize(-3 * one) == -1.0 && near(atan(one, -1.0), 2.35619);",
        "vec4 n = noise4(vec2(one, 7.3)); ok = all(lessThanEqual(abs(n), vec4(1))) && n.x != n.y && near(n.x, noise1(vec2(1.000001 * one, 7.3)));",
        "ok = near(dFdx(gl_FragCoord.x), 1.0) && near(dFdy(gl_FragCoord.y), 1.0) && gl_FrontFacing && one < 1.0 / 0.0;",
    ] {
        let main = format!("void main() {{ bool ok; {body} gl_FragColor = vec4(!ok, ok, 0, 1); }}");
        gl.program(PLAIN_VERTEX, &format!("{prelude}{main}"));
        gl.cover();
        assert_eq!(gl.centre(), GREEN, "{body}");
    }
}

#[test]
fn samplers_pass_through_structures_arrays_and_functions() {
    let mut gl = Canvas::new();
    let program = gl.program(
        PLAIN_VERTEX,
        "struct Layer { float gain; sampler2D image; };
        uniform Layer layers[3];
        vec4 fetch(Layer layer) { return (1.0 - layer.gain) * texture2D(layer.image, vec2(0.5)); }
        void main() { gl_FragColor = fetch(layers[int(gl_FragCoord.x)]); }",
    );
    gl.solid_texture(3, RED);
    gl.solid_texture(15, BLUE);
    for (layer, unit) in [15, 3, 7].into_iter().enumerate() {
        let location = gl.location(program, &format!("layers[{layer}].image"));
        gl.uniform1i(location, unit);
    }
    gl.cover();
    // Unit 7 has no complete texture.
    assert_eq!(
        [0, 1, 2].map(|x| gl.pixel(x, 0)),
        [BLUE, RED, [0, 0, 0, 255]]
    );
}

#[test]
fn a_vertex_shader_samples_while_fixed_function_textures() {
    let mut gl = Canvas::new();
    let program = gl.program(
        "uniform sampler2D tint;
        void main() { gl_FrontColor = texture2DLod(tint, vec2(0.5), 0.0); gl_Position = gl_Vertex; }",
        "",
    );
    let location = gl.location(program, "tint");
    gl.uniform1i(location, 1);
    gl.solid_texture(1, [255, 255, 0, 255]);
    gl.solid_texture(0, [0, 255, 255, 255]);
    gl.enable(gl::TEXTURE_2D);
    gl.fill();
    assert_eq!(gl.centre(), GREEN);
}

#[test]
fn state_uniforms_follow_the_state_between_draws() {
    let mut gl = Canvas::new();
    gl.program(
        "",
        "void main() {
            gl_FragColor = vec4(gl_ModelViewMatrixInverse[3].z, gl_NormalMatrix[2][2],
                gl_FrontLightProduct[2].diffuse.g, gl_Fog.scale);
        }",
    );
    gl.lightfv(gl::LIGHT2, gl::DIFFUSE, &[0.5; 4]);
    gl.fogf(gl::FOG_END, 4.0);
    gl.rectf(-1.0, -1.0, 0.0, 1.0);
    gl.translatef(0.0, 0.0, -0.5);
    gl.scalef(1.0, 1.0, 2.0);
    gl.enable(gl::COLOR_MATERIAL);
    gl.rectf(0.0, -1.0, 1.0, 0.0);
    gl.color3f(0.0, 0.2, 0.0);
    gl.rectf(0.0, 0.0, 1.0, 1.0);
    assert_color(gl.pixel(0, 0), [0.0, 1.0, 0.4, 0.25]);
    assert_color(gl.pixel(31, 0), [0.25, 0.5, 0.5, 0.25]);
    assert_color(gl.pixel(31, 31), [0.25, 0.5, 0.1, 0.25]);
}
