//! ARB_vertex_program and ARB_fragment_program.

use rigl_lang::{
    StageKind,
    assembly::{AssemblyError, Program, Usage, compile},
    state::{Matrix, MatrixView, State},
};

use crate::assert_fails;

fn vertex(body: &str) -> Result<Program, AssemblyError> {
    compile(
        StageKind::Vertex,
        format!("!!ARBvp1.0\n{body}\nEND").as_bytes(),
    )
}

fn fragment(body: &str) -> Result<Program, AssemblyError> {
    compile(
        StageKind::Fragment,
        format!("!!ARBfp1.0\n{body}\nEND").as_bytes(),
    )
}

#[test]
fn a_relatively_addressed_array_lies_in_one_piece_and_shares_its_rows() {
    let program = vertex(
        "PARAM p[] = { state.matrix.palette[255].invtrans.row[1..2], program.env[3] };
        ADDRESS a; TEMP t;
        ADD t, program.local[0], program.env[3];
        MOV t, p[a.x - 1];",
    );
    let program = program.unwrap();
    let view = MatrixView {
        matrix: Matrix::Palette(255),
        inverse: true,
        transpose: true,
    };
    let rows = [
        State::MatrixRow(view, 1),
        State::MatrixRow(view, 2),
        State::Environment(3),
        State::Local(0),
    ];
    assert_eq!(
        Vec::from_iter(program.stage.interface.state.iter().map(|it| it.state)),
        rows
    );
    assert_eq!(program.usage.parameters, 4);
}

#[test]
fn usage_counts_dependent_reads() {
    let program = fragment(
        "TEMP a, b;
        TEX a, fragment.texcoord, texture[5], 2D; TEX b, a, texture[1], CUBE; MUL result.color, a, b;",
    );
    let Program {
        usage,
        texture_units,
        ..
    } = program.unwrap();
    let counts = Usage {
        instructions: 3,
        texture_instructions: 2,
        texture_indirections: 2,
        temporaries: 2,
        attributes: 1,
        ..Usage::default()
    };
    assert_eq!((usage, texture_units), (counts, vec![5, 1]));
}

#[test]
fn an_error_has_the_position_of_its_cause() {
    let error = vertex("TEMP t;\nMOV t, oops;").unwrap_err();
    assert_eq!((error.position, error.line, error.column), (26, 3, 8));
    let source = b"!!ARBvp1.0 ATTRIB a = vertex.normal; ATTRIB b = vertex.attrib[2]; END";
    assert_eq!(
        compile(StageKind::Vertex, source).unwrap_err().position,
        source.len()
    );
}

#[test]
fn the_semantic_restrictions_hold() {
    let twice = "ADDRESS a; TEMP t; PARAM p[] = { program.env[0], program.env[0] }; MOV t, p[a.x];";
    for (result, cause) in [
        (
            vertex("OPTION ARB_position_invariant; MOV result.position, 1;"),
            "position-invariant",
        ),
        (vertex("PARAM p[2] = { 1 };"), "given 1 vectors"),
        (
            vertex("PARAM p = state.matrix.palette[256].row[0];"),
            "below 256",
        ),
        (vertex("TEMP t; MOV t.yx, t;"), "write mask"),
        (vertex("TEMP t; RCP t, t;"), "expected `.`"),
        (vertex("TEMP t; MOV t, t.rgba;"), "a swizzle"),
        (vertex(twice), "bound twice"),
        (
            vertex("PARAM p[] = { program.env[0..1023] }; PARAM q = program.local[0];"),
            "limit of 1024 parameters",
        ),
        (
            vertex(&"MOV result.color, 1;".repeat(16385)),
            "limit of 16384 instructions",
        ),
        (
            fragment("OPTION ARB_fog_exp; OPTION ARB_fog_linear;"),
            "conflicts",
        ),
        (
            fragment("TEMP t; TEX t, t, texture, 2D; TEX t, t, texture[0], 3D;"),
            "two targets",
        ),
        (
            fragment("TEMP t; TEX t, t, texture, SHADOW2D;"),
            "texture target",
        ),
    ] {
        assert_fails(result, cause);
    }
}
