//! Lookups at a chosen level, shadow samplers in ES, and the depth that an ES shader writes.

use rigl::gl;

use super::{PLAIN_VERTEX, es_canvas};
use crate::harness::{BLUE, Canvas, GREEN, RED, Rgba, assert_color};

impl Canvas {
    /// Defines the three levels of a 4×4 texture, each filled with one of these texels.
    fn three_levels(&mut self, format: u32, kind: u32, texels: [Rgba; 3]) {
        for (level, texel) in (0..).zip(texels) {
            let (side, bytes) = (4 >> level, texel.repeat(16));
            self.tex_image_2d(
                gl::TEXTURE_2D,
                level,
                format as i32,
                side,
                side,
                0,
                format,
                kind,
                &bytes[..],
            );
        }
        let nearest = gl::NEAREST_MIPMAP_NEAREST as i32;
        self.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, nearest);
    }

    /// Depths of 1/4, 1/2 and 3/4, which are compared with `GL_LEQUAL`.
    fn shadow_levels(&mut self) {
        let depths = [1, 2, 3].map(|quarters: u32| (quarters << 30).to_ne_bytes());
        self.three_levels(gl::DEPTH_COMPONENT, gl::UNSIGNED_INT, depths);
        let compare = gl::COMPARE_R_TO_TEXTURE as i32;
        self.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_COMPARE_MODE, compare);
    }

    fn color_of(&mut self, extension: &str, sampler: &str, color: &str) -> Rgba {
        let fragment = format!(
            "#extension {extension} : require
            uniform {sampler} map;
            void main() {{ gl_FragColor = {color}; }}"
        );
        self.program(PLAIN_VERTEX, &fragment);
        self.cover();
        self.raised(gl::NO_ERROR);
        self.centre()
    }
}

#[test]
fn a_fragment_shader_chooses_the_level_itself_or_by_gradients() {
    let apis = [
        (Canvas::new(), "GL_ARB_shader_texture_lod", "", "ARB"),
        (es_canvas(), "GL_EXT_shader_texture_lod", "EXT", "EXT"),
    ];
    for (mut gl, extension, lod, grad) in apis {
        gl.three_levels(gl::RGBA, gl::UNSIGNED_BYTE, [RED, GREEN, BLUE]);
        for (lookup, expected) in [
            (format!("texture2DLod{lod}(map, vec2(0), 2.0)"), BLUE),
            (format!("texture2DProjLod{lod}(map, vec3(1), 1.0)"), GREEN),
            // A step of half the texture is two texels. Gradients are not projected.
            (
                format!("texture2DGrad{grad}(map, vec2(0), vec2(0.5, 0), vec2(0))"),
                GREEN,
            ),
            (
                format!("texture2DProjGrad{grad}(map, vec4(8), vec2(0), vec2(0, 1))"),
                BLUE,
            ),
        ] {
            assert_eq!(
                gl.color_of(extension, "sampler2D", &lookup),
                expected,
                "{lookup}"
            );
        }
    }
}

/// Devices need not filter either format.
#[test]
fn depths_and_wide_floats_are_filtered_linearly() {
    // Two rows of two. At (0.375, 0.625) the right column weighs 1/4, and the upper row 3/4.
    let texels = [0.1_f32, 0.3, 0.5, 0.9];
    let inside = 0.25 * (0.75 * 0.1 + 0.25 * 0.3) + 0.75 * (0.75 * 0.5 + 0.25 * 0.9);
    // At (0, 0.25) the first texel meets the one that wrapping gives.
    let wrapped = [
        (gl::REPEAT, 0.2),
        (gl::CLAMP_TO_EDGE, 0.1),
        (gl::CLAMP_TO_BORDER, 0.05),
    ];
    let cases = wrapped.map(|(wrap, value)| (wrap, [0.0, 0.25], value));
    for (internal, format) in [
        (gl::DEPTH_COMPONENT24, gl::DEPTH_COMPONENT),
        (gl::LUMINANCE32F_ARB, gl::LUMINANCE),
    ] {
        let mut gl = Canvas::new();
        let (target, bytes) = (gl::TEXTURE_2D, bytemuck::cast_slice::<f32, u8>(&texels));
        gl.tex_image_2d(
            target,
            0,
            internal as i32,
            2,
            2,
            0,
            format,
            gl::FLOAT,
            bytes,
        );
        gl.tex_parameteri(target, gl::TEXTURE_MIN_FILTER, gl::LINEAR as i32);
        gl.enable(target);
        for (wrap, [s, t], value) in cases
            .into_iter()
            .chain([(gl::REPEAT, [0.375, 0.625], inside)])
        {
            gl.tex_parameteri(target, gl::TEXTURE_WRAP_S, wrap as i32);
            gl.use_program(0);
            gl.tex_coord2f(s, t);
            gl.fill();
            assert_color(gl.centre(), [value, value, value, 1.0]);

            let lookup = format!("texture2D(map, vec2({s:?}, {t:?}))");
            let seen = gl.color_of("GL_ARB_shader_texture_lod", "sampler2D", &lookup);
            assert_color(seen, [value, value, value, 1.0]);
        }
    }
}

#[test]
fn a_comparison_is_made_at_the_chosen_level() {
    let mut gl = Canvas::new();
    gl.shadow_levels();
    // The coordinates run over the canvas eight times, so that the implicit level is 0.
    let lookups = [
        "shadow2DLod(map, vec3(0, 0, DEPTH), 1.0)",
        "shadow2DGradARB(map, vec3(0, 0, DEPTH), vec2(0.5, 0), vec2(0, 0.5))",
        "shadow2D(map, vec3(gl_FragCoord.xy / 4.0, DEPTH), 1.0)",
    ];
    for lookup in lookups {
        let [nearer, farther] = ["0.4", "0.6"].map(|depth| lookup.replace("DEPTH", depth));
        let color = format!("vec4({farther}.r, {nearer}.r, 0, 1)");
        let seen = gl.color_of("GL_ARB_shader_texture_lod", "sampler2DShadow", &color);
        assert_eq!(seen, GREEN, "{lookup}");
    }
}

#[test]
fn an_es_shader_writes_its_depth() {
    let mut gl = es_canvas();
    gl.enable(gl::DEPTH_TEST);
    gl.wipe();
    // Only the first and the third are nearer than all before them.
    for (depth, red, expected) in [(0.7, 0.2, 0.2), (0.8, 0.4, 0.2), (0.6, 0.6, 0.6)] {
        let color = format!("vec4({red}); gl_FragDepthEXT = {depth}");
        assert_color(
            gl.color_of("GL_EXT_frag_depth", "sampler2D", &color),
            [expected; 4],
        );
    }
}

#[test]
fn es_has_shadow_samplers() {
    let mut gl = es_canvas();
    gl.shadow_levels();
    let color =
        "vec4(shadow2DEXT(map, vec3(0, 0, 0.3)), shadow2DProjEXT(map, vec4(0, 0, 0.4, 2)), 0, 1)";
    let draw = |gl: &mut Canvas| gl.color_of("GL_EXT_shadow_samplers", "sampler2DShadow", color);
    assert_eq!(draw(&mut gl), GREEN);
    gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_COMPARE_FUNC, gl::GREATER as i32);
    assert_eq!(draw(&mut gl), RED);
    let mut function = 0;
    gl.get_tex_parameteriv(gl::TEXTURE_2D, gl::TEXTURE_COMPARE_FUNC, &mut function);
    assert_eq!(function as u32, gl::GREATER);

    let without_directive = gl.shader(gl::FRAGMENT_SHADER, "uniform sampler2DShadow map;");
    assert!(gl.info_log(without_directive).contains("#extension"));
}

#[test]
fn a_failed_comparison_gives_the_ambient_value() {
    let mut gl = Canvas::new();
    gl.shadow_levels();
    gl.enable(gl::TEXTURE_2D);
    for (given, fail_value) in [(0.3, 0.3), (-1.0, 0.0), (0.6, 0.6)] {
        gl.tex_parameterf(gl::TEXTURE_2D, gl::TEXTURE_COMPARE_FAIL_VALUE_ARB, given);
        let mut kept = -1.0;
        gl.get_tex_parameterfv(
            gl::TEXTURE_2D,
            gl::TEXTURE_COMPARE_FAIL_VALUE_ARB,
            &mut kept,
        );
        assert_eq!(kept, fail_value as f32);
        for (depth, level) in [(0.1, 1.0), (0.9, fail_value)] {
            gl.tex_coord3f(0.0, 0.0, depth);
            gl.fill();
            assert_color(gl.centre(), [level, level, level, 1.0]);
        }
    }
    let in_shader = gl.color_of(
        "GL_ARB_draw_buffers",
        "sampler2DShadow",
        "shadow2D(map, vec3(0.9))",
    );
    assert_color(in_shader, [0.6, 0.6, 0.6, 1.0]);
}
