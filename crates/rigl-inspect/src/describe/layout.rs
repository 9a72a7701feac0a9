//! Where each value lies in a shader's uniform blocks.

use naga::{AddressSpace, ArraySize, Handle, Module, ScalarKind, Type, TypeInner};
use rigl_lang::{
    Stage,
    glsl::{ScalarType, UniformType},
    state::{Matrix, MatrixView, State},
};
use rigl_shader::{MAX_PALETTE_MATRICES, UserShader, uniforms};

use crate::manifest::{Block, Member};

const WORD: u32 = 4;
const ROW: u32 = 16;

pub(super) fn blocks(module: &Module, user: Option<&UserShader>) -> Vec<Block> {
    let variables = module.global_variables.iter().map(|(_, variable)| variable);
    let describe = |variable: &naga::GlobalVariable| {
        let (name, binding) = (variable.name.clone()?, variable.binding.as_ref()?.binding);
        let bones = |name, rows| {
            let matrix = member(name, 0, ScalarType::Float, [3, rows], ROW);
            vec![Member {
                count: MAX_PALETTE_MATRICES as u32,
                ..matrix
            }]
        };
        let members = match user {
            Some(user) if binding == user.stage.kind.uniform_binding() => of_user(&user.stage),
            // The shader's types hide what these are: it may load them in other units.
            _ if binding == uniforms::Block::Bones as u32 => bones("bones", 4),
            _ if binding == uniforms::Block::BoneNormals as u32 => bones("bone_normals", 3),
            _ => of_type(module, variable.ty, &name, 0),
        };
        let size = module.types[variable.ty].inner.size(module.to_ctx());
        Some(Block {
            name,
            binding,
            size,
            members,
        })
    };
    variables
        .filter(|it| it.space == AddressSpace::Uniform)
        .filter_map(describe)
        .collect()
}

fn member(
    name: &str,
    offset: u32,
    scalar: ScalarType,
    [columns, rows]: [u32; 2],
    column_stride: u32,
) -> Member {
    let (single, prefix) = match scalar {
        ScalarType::Float => ("float", ""),
        ScalarType::Int => ("int", "i"),
        ScalarType::Bool => ("bool", "b"),
    };
    let ty = match (columns, rows) {
        (1, 1) => single.into(),
        (1, _) => format!("{prefix}vec{rows}"),
        _ if columns == rows => format!("mat{rows}"),
        _ => format!("mat{columns}x{rows}"),
    };
    let (padding, stride) = (
        columns * (column_stride - rows * WORD),
        columns * column_stride,
    );
    Member {
        name: name.into(),
        ty,
        offset,
        columns,
        rows,
        column_stride,
        padding,
        count: 1,
        stride,
    }
}

/// With nothing between its columns.
fn packed(name: &str, offset: u32, scalar: ScalarType, shape: [u32; 2]) -> Member {
    member(name, offset, scalar, shape, shape[1] * WORD)
}

fn of_type(module: &Module, ty: Handle<Type>, name: &str, offset: u32) -> Vec<Member> {
    let vector = |scalar: naga::Scalar, size: u32| {
        let kind = if scalar.kind == ScalarKind::Float {
            ScalarType::Float
        } else {
            ScalarType::Int
        };
        let mut member = packed(
            name,
            offset,
            kind,
            [1, size * u32::from(scalar.width) / WORD],
        );
        if scalar.kind == ScalarKind::Uint {
            member.ty = format!("u{}", member.ty.replace("ivec", "vec"));
        }
        vec![member]
    };
    match module.types[ty].inner {
        TypeInner::Scalar(scalar) => vector(scalar, 1),
        TypeInner::Vector { size, scalar } => vector(scalar, size as u32),
        TypeInner::Matrix { columns, rows, .. } => {
            vec![member(
                name,
                offset,
                ScalarType::Float,
                [columns as u32, rows as u32],
                ROW,
            )]
        }
        TypeInner::Struct { ref members, .. } => {
            let fields = members.iter().flat_map(|field| {
                let name = format!("{name}.{}", field.name.as_deref().unwrap_or_default());
                of_type(module, field.ty, &name, offset + field.offset)
            });
            fields.collect()
        }
        TypeInner::Array {
            base,
            size: ArraySize::Constant(count),
            stride,
        } => {
            let is_struct = matches!(module.types[base].inner, TypeInner::Struct { .. });
            let name = if is_struct {
                format!("{name}[]")
            } else {
                name.into()
            };
            let element = of_type(module, base, &name, offset).into_iter();
            element
                .map(|member| Member {
                    count: count.get(),
                    stride,
                    ..member
                })
                .collect()
        }
        _ => Vec::new(),
    }
}

fn of_user(stage: &Stage) -> Vec<Member> {
    let uniforms = stage.uniforms.iter().filter_map(|uniform| {
        let UniformType::Numeric(shape) = uniform.ty else {
            return None;
        };
        let offset = uniform.places[stage.kind as usize]? as u32 * WORD;
        let element = packed(
            &uniform.name,
            offset,
            shape.scalar,
            [shape.columns, shape.rows].map(u32::from),
        );
        Some(Member {
            count: uniform.length.unwrap_or(1),
            ..element
        })
    });
    let state = stage.interface.state.iter().map(|binding| {
        let (offset, size) = (
            binding.offset as u32 * WORD,
            binding.components.len() as u32,
        );
        packed(
            &state_name(binding.state),
            offset,
            ScalarType::Float,
            [1, size],
        )
    });
    let mut members: Vec<_> = uniforms.chain(state).collect();
    members.sort_by_key(|member| member.offset);
    members
}

/// As an assembly program would bind it, or nearly so.
fn state_name(state: State) -> String {
    match state {
        State::MatrixRow(
            MatrixView {
                matrix,
                inverse,
                transpose,
            },
            row,
        ) => {
            let matrix = match matrix {
                Matrix::ModelviewProjection => "mvp".into(),
                _ => format!("{matrix:?}")
                    .to_lowercase()
                    .replace('(', "[")
                    .replace(')', "]"),
            };
            let modifier = match (inverse, transpose) {
                (false, false) => "",
                (false, true) => ".transpose",
                (true, false) => ".inverse",
                (true, true) => ".invtrans",
            };
            format!("state.matrix.{matrix}{modifier}.row[{row}]")
        }
        State::NormalMatrixColumn(column) => format!("gl_NormalMatrix[{column}]"),
        State::Environment(index) => format!("program.env[{index}]"),
        State::Local(index) => format!("program.local[{index}]"),
        State::Literal(bits) => format!("{:?}", bits.map(f32::from_bits)),
        _ => {
            let words = format!("{state:?}").to_lowercase().replace("color(", "");
            let words = words
                .split(['(', ')', ',', ' '])
                .filter(|word| !word.is_empty());
            words.fold("state".into(), |path, word| match word.parse::<u8>() {
                Ok(index) => format!("{path}[{index}]"),
                Err(_) => format!("{path}.{word}"),
            })
        }
    }
}
