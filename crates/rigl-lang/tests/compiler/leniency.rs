//! What is accepted against the specification. `tests/render/leniency.rs` checks what it computes.

use rigl_lang::{
    StageKind::{self, Fragment, Vertex},
    glsl::{Leniency, Leniency::*, LinkOptions, Tolerated, link},
};

use crate::{assert_fails, compile};

/// For each leniency, sources that need it and no other.
const SHADERS: &[(Leniency, StageKind, &[&str])] = &[
    (
        VersionDirective,
        Vertex,
        &[
            "#define A\n#version 120\nuniform mat2x3 m;",
            "#version 110\n#version 120\nfloat x = 1;",
            "#ifndef GL_ES\n#version 120\n#endif\n#if __VERSION__ != 120\n#error\n#endif",
        ],
    ),
    (
        ExtensionDirective,
        Fragment,
        &[
            "float x;\n#extension GL_ARB_draw_buffers : enable",
            "#extension all : enable",
            "#extension GL_ATI_shader_texture_lod : require",
            "#version 100\nvoid main() { gl_FragColor = dFdx(gl_FragCoord); }",
        ],
    ),
    (
        ExtraTokens,
        Vertex,
        &[
            "#ifdef A B\n#else A\n#endif A",
            "#version 120 compatibility",
            "#undef A;\n#if 1;\n#endif\n#line 3 \"sky.vert\"",
            "#extension GL_ARB_draw_buffers : enable;",
        ],
    ),
    (
        MacroDefinition,
        Vertex,
        &[
            "#define A 1\n#define A 2\nfloat a[A - 1];",
            "#define GL_mine",
        ],
    ),
    (
        UndefinedMacro,
        Vertex,
        &["#version 100\n#if FOG\n#error\n#endif"],
    ),
    (
        ContinuedComment,
        Vertex,
        &["// #define A \\\n 1 + 2\nfloat x;"],
    ),
    (
        IntToFloat,
        Vertex,
        &[
            "float x = 1;",
            "#version 100\nvec2 f(vec2 v) { return pow(v * 2, vec2(max(v.x, 0))); }",
            "#version 120\nfloat f() { return 1; }",
        ],
    ),
    (
        ScalarConversion,
        Vertex,
        &[
            "int i = 1.5;",
            "void f(float x, int i) { if (x && !i) x = x > 1.0; }",
            "float f(vec4 v) { return v[v.x]; }",
        ],
    ),
    (
        VectorSize,
        Vertex,
        &[
            "vec3 v = gl_Vertex;",
            "vec3 v = 0.0;",
            "mat3 m = gl_ModelViewMatrix;",
            "uniform sampler2D s; vec3 f(vec4 v) { return pow(texture2D(s, v) * gl_Normal, 2.0); }",
        ],
    ),
    (
        ScalarSwizzle,
        Vertex,
        &["vec3 f(float x) { x.r = 1.0; return x.xxx; }"],
    ),
    (
        ConstructorArguments,
        Vertex,
        &["vec4 v = vec4(gl_Vertex, 1.0);"],
    ),
    (
        FloatSuffix,
        Vertex,
        &["float x = 1f + 0.5h;", "#version 100\nfloat x = 1.0f;"],
    ),
    (
        Glsl120,
        Vertex,
        &[
            "mat3 m = transpose(mat3(gl_ModelViewMatrix));",
            "uniform float u = 1.0; uniform mat4x3 bone; centroid varying float v;",
            "#version 100\nfloat a[] = float[](1.0, 2.0); int n = a.length();",
            "#version 100\nstruct S { float a[2]; }; S f();",
        ],
    ),
    (
        Glsl130,
        Fragment,
        &[
            "int f(int i) { i %= 3; return ~i & i << 2; }",
            "uniform sampler2D s; in vec2 at; out vec4 color; void main() { color = round(texture(s, at)); }",
        ],
    ),
    (
        Cg,
        Fragment,
        &[
            "static const half3 h = { 1.0, 2.0, 3.0 }; float4x4 m; inline float f(uniform int i) { return (float) i; }",
            "uniform sampler2D s; vec4 f(vec4 v) { return saturate(lerp(tex2D(s, v.xy), frac(v), fmod(v.x, 2.0))); }",
        ],
    ),
    (
        Precision,
        Fragment,
        &[
            "precision highp float; uniform lowp vec4 color;",
            "#version 120\nprecision mediump float;",
            "#version 100\nvarying vec2 v;",
        ],
    ),
    (
        Qualifiers,
        Vertex,
        &[
            "#version 120\nvarying centroid float v; const uniform float u;",
            "const float f(in const float x) { return x; }",
            "#version 100\nhighp uniform float u;",
        ],
    ),
    (
        NonConstant,
        Vertex,
        &[
            "const float c = sqrt(2.0);",
            "void f(float x) { const float twice = 2.0 * x; }",
            "#version 100\nuniform float u; float g = u;",
        ],
    ),
    (
        ReadOnlyWrite,
        Fragment,
        &[
            "varying vec3 v; void f() { v = normalize(v); }",
            "uniform vec2 u; const float c = 1.0; void f() { u.x++; c = 2.0; }",
        ],
    ),
    (
        Redeclaration,
        Vertex,
        &[
            "attribute vec4 gl_Vertex; uniform mat4 gl_ModelViewMatrix; varying vec4 gl_FrontColor;",
            "uniform float u; uniform float u;",
            "void f(float x) { vec2 x; x.y = 1.0; }",
        ],
    ),
    (
        NestedDeclaration,
        Vertex,
        &["#version 120\nstruct A { struct B { float x; } b; }; void f() { void g(); }"],
    ),
    (
        ReservedWord,
        Vertex,
        &["vec3 half; void f(float input) { half.x = input; }"],
    ),
    (
        FunctionLookup,
        Vertex,
        &[
            "int mod(int a, int b) { return a - a / b * b; } float x = mod(3.0, 2.0);",
            "#version 120\nfloat f(vec2 v) { float length; return length(v); }",
            "#version 100\nfloat sin(float x) { return x; }",
        ],
    ),
    (
        ReturnValue,
        Vertex,
        &["float f() {}", "void f() {} void g() { return f(); }"],
    ),
    (
        TextureLevel,
        Fragment,
        &["uniform sampler2D s; vec4 f(vec2 v) { return texture2DLod(s, v, 1.0); }"],
    ),
    (
        TextureLevel,
        Vertex,
        &["uniform sampler2D s; vec4 f(vec2 v) { return texture2D(s, v, 1.0); }"],
    ),
    (
        UnsizedTexCoord,
        Fragment,
        &["vec4 f(int i) { return gl_TexCoord[i]; }"],
    ),
];

/// A leniency, the globals of a vertex shader that writes none of them, and those of a fragment
/// shader that reads `v.x`.
const PROGRAMS: &[(Leniency, &str, &str)] = &[
    (
        UnwrittenOutput,
        "#version 120\nvarying vec2 v;",
        "varying vec2 v;",
    ),
    (UnwrittenOutput, "", "varying vec2 v;"),
    (VaryingMismatch, "varying vec4 v;", "varying vec2 v;"),
    (
        VaryingMismatch,
        "#version 120\ncentroid varying vec2 v;",
        "varying vec2 v;",
    ),
    (
        Precision,
        "#version 100\nuniform highp vec2 v; vec2 f() { return v; }",
        "#version 100\nuniform lowp vec2 v;",
    ),
];

fn leniencies(tolerated: &[Tolerated]) -> Vec<Leniency> {
    tolerated.iter().map(|it| it.leniency).collect()
}

#[test]
fn a_shader_that_breaks_a_rule_gets_one_warning_and_fails_only_if_strict() {
    for &(leniency, kind, sources) in SHADERS {
        for source in sources {
            assert!(compile(true, kind, source.as_bytes()).is_err(), "{source}");
            let shader = compile(false, kind, source.as_bytes())
                .unwrap_or_else(|error| panic!("{source}\n{error}"));
            assert_eq!(leniencies(&shader.tolerated), [leniency], "{source}");
            assert_eq!(shader.warnings.lines().count(), 1, "{source}");
            assert!(shader.warnings.contains(leniency.name()), "{source}");
        }
    }
}

#[test]
fn stages_that_disagree_get_one_warning_and_fail_only_if_strict() {
    for &(leniency, vertex, fragment) in PROGRAMS {
        let vertex = format!("{vertex} void main() {{ gl_Position = vec4(0.0); }}");
        let fragment = format!("{fragment} void main() {{ gl_FragColor = vec4(v.x); }}");
        let shaders = [(Vertex, &vertex), (Fragment, &fragment)]
            .map(|(kind, source)| compile(true, kind, source.as_bytes()).unwrap());
        let linked = |strict| {
            link(
                &shaders.each_ref(),
                LinkOptions {
                    strict,
                    ..LinkOptions::default()
                },
            )
        };
        assert!(linked(true).is_err(), "{vertex}");
        assert_eq!(
            leniencies(&linked(false).unwrap().tolerated),
            [leniency],
            "{vertex}"
        );
    }
}

#[test]
fn each_leniency_is_tested_and_has_one_row_in_the_manual() {
    let manual = include_str!("../../../../docs/leniency.md");
    for leniency in Leniency::ALL {
        let row = format!("\n| `{}` |", leniency.name());
        assert_eq!(manual.matches(&row).count(), 1, "{row}");
        let mut tested = SHADERS
            .iter()
            .map(|it| it.0)
            .chain(PROGRAMS.iter().map(|it| it.0));
        assert!(tested.any(|it| it == *leniency), "{leniency:?}");
    }
}

#[test]
fn a_valid_shader_gets_no_warning_even_if_it_uses_the_names_of_leniencies() {
    for source in [
        "struct float4 { int x; }; float4 lerp, saturate; float highp, centroid, mat2x3;",
        "float frac(float x) { return x; } float y = frac(1.5);",
        "// C:\\shaders\\\nfloat x; float y = x;",
        "#define FOGGY defined(FOG)\n#if FOGGY\n#error\n#endif",
    ] {
        assert_eq!(
            compile(false, Vertex, source.as_bytes()).unwrap().warnings,
            "",
            "{source}"
        );
    }
}

#[test]
fn what_no_driver_accepted_still_fails() {
    for (source, cause) in [
        ("vec4 v = vec3(1.0);", "expected `vec4`, found `vec3`"),
        ("mat2 m = 1.0;", "expected `mat2`"),
        ("vec4 v = vec4(vec2(1.0), 1.0);", "needs more components"),
        ("float x = 1; float y = z;", "`z` is not declared"),
        ("float x = 1.5 & 1;", "does not apply"),
        ("#version 330", "not 100, 110 or 120"),
        ("#extension GL_EXT_gpu_shader4 : require", "not supported"),
        ("#if A B\n#endif", "unexpected `B`"),
        (
            "uniform float u; uniform float v = u;",
            "constant expression",
        ),
        ("uniform float u; uniform vec2 u;", "already declared"),
        ("varying vec3 gl_Color;", "reserved"),
        ("out vec4 a; out vec4 b;", "one output"),
        ("struct S { float x; }; S s = { 1.0, 2.0 };", "expected `}`"),
    ] {
        assert_fails(compile(false, Fragment, source.as_bytes()), cause);
    }
}
