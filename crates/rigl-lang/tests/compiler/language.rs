//! Type checking and constant expressions.

use rigl_lang::StageKind;

use crate::{assert_fails, evaluate, shader, vertex};

#[test]
fn constant_expressions_have_the_specified_values() {
    let prelude = "struct S { int n; vec2 v[2]; };
        const S s = S(7, vec2[](vec2(1, 2), vec2(3, 4)));
        const mat3x2 m = mat3x2(1, 2, 3, 4, 5, 6);";
    for (expression, value) in [
        ("-7 / 2 + 010 + 0x10", 21.0),
        ("s.v[1].yx[0] + s.v.length()", 6.0),
        ("s == S(7, s.v) ^^ s.v[0] == s.v[1] ? 1 : 2", 1.0),
        ("(m * vec3(1, 10, 100)).y", 642.0),
        ("(vec2(1, 10) * m).z", 65.0),
        ("(m * transpose(m))[1][0]", 44.0),
        ("outerProduct(vec2(2, 3), vec3(5, 7, 11))[2][1]", 33.0),
        ("mat4(m)[2][1] + mat4(m)[2][2] + mat4(m)[3][0]", 7.0),
        ("mat2x4(3)[1][1] + mat2x4(3)[1][2]", 3.0),
        ("vec3(m).z + float(bvec2(0.5, 0)) + int(-2.9)", 2.0),
        ("mod(-1.0, 3.0) + smoothstep(0, 4, 1)", 2.15625),
        (
            "cross(vec3(1, 0, 0), vec3(0, 2, 0)).z + distance(vec2(3, 0), vec2(0, 4))",
            7.0,
        ),
        (
            "reflect(vec2(1, -1), vec2(0, 1)).y + refract(vec2(1, 0), vec2(0, 1), 2).x",
            1.0,
        ),
        (
            "float(any(lessThan(ivec2(1, 5), ivec2(2)))) + float(all(not(bvec2(true, false))))",
            1.0,
        ),
    ] {
        assert_eq!(evaluate(prelude, expression), value, "{expression}");
    }
}

#[test]
fn what_the_language_forbids_is_named() {
    for (body, cause) in [
        ("vec3 v = vec2(1);", "expected `vec3`, found `vec2`"),
        (
            "mat2x3 m; m * m;",
            "`*` does not apply to `mat2x3` and `mat2x3`",
        ),
        ("mat2x3 m; m *= mat3x2(1);", "`*=` does not apply"),
        ("vec2 v; v.xx = v;", "repeats a component"),
        ("vec2 v; v.xz;", "no field `xz`"),
        ("float a[2]; a[2];", "outside `float[2]`"),
        ("float a[]; int i; a[i];", "without a size"),
        ("vec2(1, 2, 3);", "too many arguments"),
        ("gl_Normal.x++;", "read-only"),
        ("int i; const int j = i;", "constant expression"),
        ("1 % 2;", "reserved"),
        ("int half;", "reserved word"),
        ("discard;", "fragment shader"),
        ("for (int i;;) { int i; }", "already declared"),
        ("return 1;", "returns `void`"),
    ] {
        assert_fails(
            vertex(format!("#version 120\nvoid main() {{ {body} }}")),
            cause,
        );
    }
}

#[test]
fn the_features_of_glsl_120_are_refused_before_it() {
    for declaration in [
        "float x = 1;",
        "mat3 m = mat3(mat4(1.0));",
        "uniform float u = 1.0;",
        "const float c = sin(1.0);",
        "float a[] = float[](1.0);",
        "uniform mat2x3 m;",
        "centroid varying float v;",
    ] {
        vertex(format!("#version 120\n{declaration}")).unwrap();
        assert!(vertex(declaration).is_err(), "{declaration}");
    }
}

#[test]
fn the_keywords_of_later_versions_are_names() {
    vertex("float sample, flat, smooth, layout, patch, buffer, uint, precision, mat2x3;").unwrap();
}

#[test]
fn an_es_fragment_shader_needs_a_precision_for_floats() {
    let es = |text| shader(StageKind::Fragment, format!("#version 100\n{text}"));
    es("lowp float a; int b; void f() { precision highp float; vec2 c; }").unwrap();
    assert_fails(
        es("void f() { precision highp float; } vec2 c;"),
        "no precision",
    );
    assert_fails(es("lowp bool b;"), "cannot have a precision");
    assert_fails(
        es("void main() { gl_FragColor = gl_Color; }"),
        "not declared",
    );
}
