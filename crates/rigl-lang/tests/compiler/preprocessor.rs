//! Directives, macros and the forms that source text takes.

use rigl_lang::StageKind;

use crate::{assert_fails, evaluate, shader, vertex};

#[test]
fn macros_expand_as_in_c() {
    for (prelude, expression, value) in [
        (
            "#define TWICE(x) ((x) + (x))\n#define N 3",
            "TWICE(TWICE(N))",
            12.0,
        ),
        ("const int a = 2;\n#define a (a + 1)", "a * a", 9.0),
        (
            "#define F(x, y) x - y\n#define G F",
            "G\n(max(1.0, 7.0),\n 2)",
            5.0,
        ),
        ("const int F = 4;\n#define F(x) 0", "F", 4.0),
        ("#define JOIN(a, b) a ## b", "JOIN(1, 5) + JOIN(, 2)", 17.0),
        ("#define LONG 1 + \\\r\n 2", "LONG", 3.0),
        ("#line 40 7", "__LINE__ * 10 + __FILE__", 417.0),
        (
            "#if 0\n#error no\n#elif defined(A) || 1 << 2 != 4\n#else\n#define V 6\n#endif",
            "V",
            6.0,
        ),
        (
            "#if 0 && 1 / 0\n#if )\n#endif\n#endif",
            "__VERSION__",
            120.0,
        ),
    ] {
        assert_eq!(evaluate(prelude, expression), value, "{prelude}");
    }
}

#[test]
fn malformed_directives_are_errors() {
    for (source, cause) in [
        ("#if 1", "lacks its `#endif`"),
        ("#else", "without `#if`"),
        ("#if 1 % 0\n#endif", "division by zero"),
        ("#define A 1\n#define A 2", "another definition"),
        ("#define A (1 - 2)\n#define A (1- 2)", "another definition"),
        ("#define GL_mine", "reserved"),
        ("#define F(a) a\nF(1, 2)", "takes 1 arguments, not 2"),
        ("float a;\n#version 110", "before anything else"),
        ("#version 130", "not 100, 110 or 120"),
        ("#error out of bones", "out of bones"),
        ("#version 100\n#if UNKNOWN\n#endif", "not defined"),
        ("/* open", "never ends"),
    ] {
        assert_fails(vertex(source), cause);
    }
}

#[test]
fn old_editors_leave_no_trace() {
    let source = b"\xef\xbb\xbf#version 120\r\n// caf\xe9\r/* \xff */ void main() {\r\n  oops; }";
    assert_eq!(
        vertex(source).unwrap_err().to_string(),
        "0:4(3): error: `oops` is not declared"
    );
    vertex(b"void main() {} // no final newline").unwrap();
    vertex(b"void main() {}\0").unwrap();
}

#[test]
fn non_square_matrices_follow_each_extension_behavior() {
    let with =
        |directives: &str| vertex(format!("#version 100\n{directives}\nuniform mat4x3 bone;"));
    let behavior = |word| with(&format!("#extension GL_NV_non_square_matrices : {word}"));
    assert_eq!(behavior("require").unwrap().warnings, "");
    assert_eq!(behavior("enable").unwrap().warnings, "");
    assert!(
        behavior("warn")
            .unwrap()
            .warnings
            .starts_with("0:3(9): warning")
    );
    assert!(
        with("#extension all : warn")
            .unwrap()
            .warnings
            .contains("GL_NV_non_square_matrices")
    );
    assert_fails(behavior("disable"), "`mat4x3` needs");
    assert_fails(with(""), "`mat4x3` needs");
    assert_fails(
        behavior("enable\n#extension all : disable"),
        "`mat4x3` needs",
    );
    assert_fails(with("#extension all : enable"), "cannot be set");
    vertex("#version 100\n#if GL_NV_non_square_matrices != 1\n#error\n#endif\nfloat mat4x3;")
        .unwrap();
}

#[test]
fn an_unknown_extension_fails_only_if_it_is_required() {
    assert_fails(
        vertex("#extension GL_NV_non_square_matrices : require"),
        "not supported",
    );
    assert!(
        vertex("#extension GL_FOO_bar : enable")
            .unwrap()
            .warnings
            .contains("not supported")
    );
}

#[test]
fn es_derivatives_need_their_extension() {
    let body = "void main() { gl_FragColor = dFdx(gl_FragCoord); }";
    let with = |directive| {
        shader(
            StageKind::Fragment,
            format!("#version 100\n{directive}\n{body}"),
        )
    };
    with("#extension GL_OES_standard_derivatives : enable").unwrap();
    assert_fails(with(""), "no function matches `dFdx(vec4)`");
}
