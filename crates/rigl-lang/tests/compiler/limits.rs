//! Sources past a limit fail with a log that names it, on a thread with very little stack.

use rigl_lang::{glsl::LinkOptions, limits};

use crate::{assert_fails, program, vertex};

fn on_tiny_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(64 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

/// Lines 1 to `count` of a chain in which each mentions the one before.
fn chain(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (1..=count).map(|n| line(n, n - 1) + "\n").collect()
}

#[test]
fn deep_nesting_is_refused() {
    on_tiny_stack(|| {
        let body = |piece: &str| format!("void main() {{ float x; {}", piece.repeat(50_000));
        for piece in [
            "(",
            "{",
            "- ",
            "x = ",
            "if (true) ",
            "true ? x : ",
            "sin(",
            "x[",
            "struct { ",
        ] {
            assert_fails(vertex(body(piece)), "limit of 200 levels");
        }
        assert_fails(vertex(body("x + ")), "limit of 1000 levels");
        assert_fails(vertex("#if 1\n".repeat(1000)), "limit of 200 levels");
        assert_fails(
            vertex(format!("#if {}", "(".repeat(1000))),
            "limit of 200 levels",
        );
        let calls = format!("#define F(x) x\n{}{}", "F(".repeat(300), ")".repeat(300));
        assert_fails(vertex(calls), "limit of 200 levels");
        let structs = chain(20, |n, last| format!("struct S{n} {{ S{last} s; }};"));
        assert_fails(
            vertex(format!("struct S0 {{ int i; }};{structs}")),
            "limit of 16",
        );
    });
}

#[test]
fn a_short_source_cannot_ask_for_much() {
    on_tiny_stack(|| {
        let macros = chain(40, |n, last| format!("#define M{n} M{last} M{last}"));
        assert_fails(
            vertex(format!("#define M0\n{macros}M40")),
            "limit of 524288 tokens",
        );
        let pastes = chain(40, |n, last| format!("#define P{n}(x) P{last}(x ## x)"));
        assert_fails(vertex(format!("{pastes}P40(a)")), "limit of 524288 tokens");
        assert_fails(
            vertex(" ".repeat(limits::SOURCE_BYTES + 1)),
            "limit of 2097152 bytes",
        );
        assert_fails(vertex("mat4 big[2000000000];"), "limit of 65536 scalars");
        let comparisons = format!(
            "#version 120\nint a[60000]; void f() {{ {} }}",
            "a == a;".repeat(99)
        );
        assert_fails(vertex(comparisons), "limit of 1048576 operations");

        let link = |depth, calls: usize| {
            let functions = chain(depth, |n, last| {
                format!("void f{n}() {{ {} }}", format!("f{last}();").repeat(calls))
            });
            let source = format!("void f0() {{}} {functions} void main() {{ f{depth}(); }}");
            program(&[], &[&source], LinkOptions::default())
        };
        assert_fails(link(40, 2), "with calls inlined");
        let named = format!(
            "uniform float {0}; void main() {{ {0}; }}",
            "n".repeat(1025)
        );
        assert_fails(
            program(&[], &[&named], LinkOptions::default()),
            "limit of 1024 bytes",
        );
        assert_fails(link(5000, 1), "limit of 64 levels");
    });
}
