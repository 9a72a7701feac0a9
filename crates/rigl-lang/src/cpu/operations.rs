//! What a shader is flattened into.

use std::ops::Range;

/// 32 bits for each vertex: a float, an integer, or a boolean as all zeros or all ones.
///
/// Most registers are written by one operation, for all vertices. Those of variables are written
/// by stores, and only for the vertices that control has reached.
pub type Register = u32;

/// What is computed from up to three registers.
#[derive(Clone, Copy)]
pub enum Function {
    Copy,
    /// The second operand if the first is true, and otherwise the third.
    Select,
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The product of the first two, plus the third.
    MultiplyAdd,
    Min,
    Max,
    Sqrt,
    Less,
    LessEqual,
    Equal,
    /// Functions that the processor has no instruction for.
    OfFloat(fn(f32) -> f32),
    OfFloats(fn(f32, f32) -> f32),
    OfIntegers(fn(i32, i32) -> i32),
    And,
    Or,
    Xor,
    FloatToInteger,
    IntegerToFloat,
}

pub enum Op {
    Compute {
        result: Register,
        function: Function,
        /// A function of fewer repeats one of them.
        operands: [Register; 3],
    },
    Store {
        variable: Register,
        value: Register,
    },
    /// Each vertex has its own offset, as in the next two.
    LoadUniform {
        result: Register,
        first: u32,
        offset: Register,
    },
    LoadElement {
        result: Register,
        variables: Range<Register>,
        offset: Register,
    },
    StoreElement {
        variables: Range<Register>,
        offset: Register,
        value: Register,
    },
    If {
        condition: Register,
        branches: [Vec<Op>; 2],
    },
    /// The body, and the part that `Continue` goes to.
    Loop([Vec<Op>; 2]),
    /// A function's body, in the place of its call.
    Call(Vec<Op>),
    Break,
    Continue,
    Return,
}

impl Op {
    pub fn blocks(&self) -> &[Vec<Op>] {
        match self {
            Self::If {
                branches: blocks, ..
            }
            | Self::Loop(blocks) => blocks,
            Self::Call(body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub fn blocks_mut(&mut self) -> &mut [Vec<Op>] {
        match self {
            Self::If {
                branches: blocks, ..
            }
            | Self::Loop(blocks) => blocks,
            Self::Call(body) => std::slice::from_mut(body),
            _ => &mut [],
        }
    }
}
