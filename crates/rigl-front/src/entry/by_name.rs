//! Calls by name, with a guest's raw argument words.

use std::fmt;

use arrayvec::ArrayVec;
use rigl_state::{
    api::Api,
    debug::DebugProc,
    extensions::GlString,
    memory::{Address, Fault, Input, Output},
    number::Fixed,
};

use crate::context::Context;

/// The most parameters that a command has.
const MAX_PARAMETERS: usize = 13;

/// The C type of a parameter or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// No result.
    Void,
    /// `GLbyte`.
    I8,
    /// `GLubyte` or `GLboolean`.
    U8,
    /// `GLshort`.
    I16,
    /// `GLushort`.
    U16,
    /// `GLint` or `GLsizei`.
    I32,
    /// `GLuint`, `GLbitfield`, or a `GLenum` that is a result.
    U32,
    /// A `GLenum` parameter.
    Enum,
    /// `GLfixed`.
    Fixed,
    /// `GLfloat`. A word holds its bits.
    F32,
    /// `GLdouble`. A 64-bit word holds its bits, or two 32-bit words do.
    F64,
    /// `GLintptr` or `GLsizeiptr`, which are signed and as wide as a pointer.
    Size,
    /// Any pointer, or a `GLsync`.
    Pointer,
    /// `GLuint64`, which takes words as a double does.
    U64,
}

pub(super) struct Row {
    pub name: &'static str,
    pub apis: u8,
    pub parameters: &'static [Type],
    pub result: Type,
    /// Takes one word for each parameter.
    pub call: fn(&mut Context, &[u64]) -> u64,
}

/// A GL command under one of its names.
#[derive(Clone, Copy)]
pub struct EntryPoint(&'static Row);

impl EntryPoint {
    /// Every name of every command, in the order of their bytes. A later release may add some.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        super::generated::BY_NAME.iter().map(Self)
    }

    /// The command of this name, such as `glWeightPointerOES`.
    pub fn find(name: &str) -> Option<Self> {
        let rows = super::generated::BY_NAME;
        rows.binary_search_by_key(&name, |row| row.name)
            .ok()
            .map(|index| Self(&rows[index]))
    }

    /// The name, with its `gl`.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Whether contexts of this API have the command. In others it raises `INVALID_OPERATION`.
    pub fn is_in(self, api: Api) -> bool {
        self.0.apis & api as u8 != 0
    }

    /// The types of the parameters.
    pub fn parameters(self) -> &'static [Type] {
        self.0.parameters
    }

    /// The type of the result.
    pub fn result(self) -> Type {
        self.0.result
    }

    /// How many 32-bit words the arguments of a 32-bit guest take.
    pub fn words_32(self) -> usize {
        self.parameters()
            .iter()
            .map(|&it| 1 + usize::from(matches!(it, Type::F64 | Type::U64)))
            .sum()
    }
}

impl PartialEq for EntryPoint {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for EntryPoint {}

impl fmt::Debug for EntryPoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// What a call by name tells the host. The guest learns of errors from `glGetError`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CallError {
    /// The host passed too few words. Nothing was called.
    #[error("{command} takes {needed} words, but got {given}")]
    TooFewWords {
        /// The command's name.
        command: &'static str,
        /// The words that it takes.
        needed: usize,
        /// The words that it got.
        given: usize,
    },
    /// A pointer leads to unmapped memory. The command has raised `INVALID_OPERATION`, and the
    /// guest's result is 0.
    #[error("{command}: {fault}")]
    Unmapped {
        /// The command's name.
        command: &'static str,
        /// The first access that failed.
        fault: Fault,
    },
    /// The memory that the host lent is not of the guest's kind. Nothing was called.
    #[error("the memory's pointer size or byte order is not the guest's")]
    WrongMemory,
}

impl Context {
    /// Calls a command with a word for each parameter. Further words are ignored.
    pub fn call(&mut self, entry: EntryPoint, words: &[u64]) -> Result<u64, CallError> {
        let command = entry.name();
        let needed = entry.parameters().len();
        let too_few = CallError::TooFewWords {
            command,
            needed,
            given: words.len(),
        };
        let words = words.get(..needed).ok_or(too_few)?;
        let earlier = self.take_fault();
        let result = (entry.0.call)(self, words);
        match self.memory.fault.replace(earlier) {
            Some(fault) => Err(CallError::Unmapped { command, fault }),
            None => Ok(result),
        }
    }

    /// As [`Self::call`], where a double or a `GLuint64` takes two words in the guest's order.
    pub fn call_32(&mut self, entry: EntryPoint, words: &[u32]) -> Result<u32, CallError> {
        let command = entry.name();
        let needed = entry.words_32();
        let given = words.len();
        if given < needed {
            return Err(CallError::TooFewWords {
                command,
                needed,
                given,
            });
        }
        let high_first = self.memory.swaps() != cfg!(target_endian = "big");
        let mut words = words.iter();
        let mut next = || words.next().map_or(0, |&word| u64::from(word));
        let widen = |kind: &Type| match kind {
            Type::F64 | Type::U64 if high_first => next() << 32 | next(),
            Type::F64 | Type::U64 => next() | next() << 32,
            Type::Size => next() as i32 as u64,
            _ => next(),
        };
        let wide: ArrayVec<u64, MAX_PARAMETERS> = entry.parameters().iter().map(widen).collect();
        self.call(entry, &wide).map(|result| result as u32)
    }

    /// The first access that the program's memory has refused since the last call of this.
    pub fn take_fault(&mut self) -> Option<Fault> {
        self.memory.fault.take()
    }
}

/// A parameter. The bits of a word that its C type does not take may be anything.
pub(super) trait FromWord {
    fn from_word(word: u64, is_narrow: bool) -> Self;
}

macro_rules! from_words {
    ($(|$word:pat_param, $is_narrow:pat_param| -> $($type:ty),+ $body:block)*) => {$($(
        impl FromWord for $type {
            #[inline]
            fn from_word($word: u64, $is_narrow: bool) -> Self $body
        }
    )+)*};
}

from_words! {
    |word, _| -> i8, u8, i16, u16, i32, u32 { word as Self }
    |word, _| -> u64 { word }
    |word, _| -> Fixed { Self(word as i32) }
    |word, _| -> f32 { Self::from_bits(word as u32) }
    |word, _| -> f64 { Self::from_bits(word) }
    |word, is_narrow| -> Address { Self(if is_narrow { (word as u32).into() } else { word }) }
    |word, is_narrow| -> isize {
        let size = if is_narrow { (word as i32).into() } else { word as i64 };
        size.clamp(Self::MIN as i64, Self::MAX as i64) as Self
    }
    // The host must never run a guest's address. Without a callback, messages go to GL's log.
    |_, _| -> DebugProc { None }
}

impl<T: bytemuck::Pod> FromWord for Input<'_, T> {
    fn from_word(word: u64, is_narrow: bool) -> Self {
        Address::from_word(word, is_narrow).into()
    }
}

impl<T: bytemuck::Pod> FromWord for Output<'_, T> {
    fn from_word(word: u64, is_narrow: bool) -> Self {
        Address::from_word(word, is_narrow).into()
    }
}

/// A result.
pub(super) trait IntoWord {
    fn into_word(self, cx: &mut Context) -> u64;
}

macro_rules! into_words {
    ($(|$value:tt: $type:ty, $cx:pat_param| $word:expr;)*) => {$(
        impl IntoWord for $type {
            fn into_word(self, $cx: &mut Context) -> u64 {
                let $value = self;
                $word
            }
        }
    )*};
}

into_words! {
    |(): (), _| 0;
    |value: u8, _| value.into();
    |value: u32, _| value.into();
    |value: i32, _| i64::from(value) as u64;
    |address: Address, _| address.0;
    |text: GlString, cx| match text.map(|text| cx.memory.show(text)) {
        Some(Ok(address)) => address.0,
        Some(Err(error)) => {
            cx.raise("glGetString", error);
            0
        }
        None => 0,
    };
}
