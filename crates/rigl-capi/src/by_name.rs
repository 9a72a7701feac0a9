//! Calls by name, with a guest's raw argument words.

use std::{ffi::c_char, mem::MaybeUninit, ptr, sync::LazyLock};

use rigl::{CallError, EntryPoint, Type};

use crate::{
    RiglContext, RiglFault,
    context::APIS,
    error::{Fallible, RiglResult, bad_argument, c_array, c_string, c_text, given, guard, status},
};

/// The C type of a parameter or a result. Later releases may add some.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RiglType {
    Void = 0,
    I8 = 1,
    /// Also GLboolean.
    U8 = 2,
    I16 = 3,
    U16 = 4,
    I32 = 5,
    U32 = 6,
    /// A GLenum parameter.
    Enum = 7,
    Fixed = 8,
    F32 = 9,
    F64 = 10,
    /// GLintptr or GLsizeiptr.
    Size = 11,
    Pointer = 12,
    /// GLuint64, which takes words as a double does.
    U64 = 13,
}

impl From<Type> for RiglType {
    fn from(kind: Type) -> Self {
        match kind {
            Type::I8 => Self::I8,
            Type::U8 => Self::U8,
            Type::I16 => Self::I16,
            Type::U16 => Self::U16,
            Type::I32 => Self::I32,
            Type::U32 => Self::U32,
            Type::Enum => Self::Enum,
            Type::Fixed => Self::Fixed,
            Type::F32 => Self::F32,
            Type::F64 => Self::F64,
            Type::Size => Self::Size,
            Type::Pointer => Self::Pointer,
            Type::U64 => Self::U64,
            _ => Self::Void,
        }
    }
}

/// A GL command under one of its names. Only rigl makes these, and they last for ever.
#[repr(C)]
pub struct RiglEntryPoint {
    pub name: *const c_char,
    /// The RIGL_API_* that have it, ored together.
    pub apis: u32,
    pub result: RiglType,
    pub parameters: *const RiglType,
    pub parameter_count: usize,
    /// How many words `rigl_call_32` takes for it.
    pub words_32: usize,
}

#[repr(C)]
struct Row {
    described: RiglEntryPoint,
    entry: EntryPoint,
}

// SAFETY: what the pointers lead to is never changed or freed.
unsafe impl Send for Row {}
// SAFETY: as above.
unsafe impl Sync for Row {}

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let row = |entry: EntryPoint| {
        let parameters = Vec::from_iter(entry.parameters().iter().map(|&it| it.into())).leak();
        let described = RiglEntryPoint {
            name: c_string(entry.name()).into_raw(),
            apis: APIS
                .iter()
                .filter(|it| entry.is_in(it.1))
                .map(|it| it.0)
                .sum(),
            result: entry.result().into(),
            parameters: parameters.as_ptr(),
            parameter_count: parameters.len(),
            words_32: entry.words_32(),
        };
        Row { described, entry }
    };
    EntryPoint::all().map(row).collect()
});

fn entry_of(described: Option<&RiglEntryPoint>) -> Fallible<EntryPoint> {
    let offset = ptr::from_ref(given(described)?)
        .addr()
        .wrapping_sub(ROWS.as_ptr().addr());
    let row = ROWS.get(offset / size_of::<Row>());
    Ok(row
        .ok_or_else(|| bad_argument("the entry point is not one of rigl's"))?
        .entry)
}

/// Every name of every command, for indices from 0, and then NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_entry_point_at(index: usize) -> Option<&'static RiglEntryPoint> {
    ROWS.get(index).map(|row| &row.described)
}

/// The command of this name, such as "glWeightPointerOES", or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_entry_point_find(
    name: *const c_char,
) -> Option<&'static RiglEntryPoint> {
    let index = guard(|| {
        // SAFETY: the caller passes a string.
        let name = unsafe { c_text(name) }?.to_string_lossy();
        let found = ROWS.binary_search_by_key(&&*name, |row| row.entry.name());
        found.map_err(|_| bad_argument(format!("rigl has no command {name}")))
    });
    rigl_entry_point_at(index.ok()?)
}

fn report<Word: Copy + Default>(
    outcome: Result<Word, CallError>,
    result: Option<&mut MaybeUninit<Word>>,
    out: Option<&mut MaybeUninit<RiglFault>>,
) -> Fallible {
    if let Some(result) = result {
        result.write(outcome.unwrap_or_default());
    }
    if let (Err(CallError::Unmapped { fault, .. }), Some(out)) = (outcome, out) {
        out.write(fault.into());
    }
    Ok(outcome.map(drop)?)
}

/// Calls a command with a word for each parameter; further words are ignored. A word holds a
/// number's bits or an address. `result` and `fault` may be NULL; the second is set with
/// RIGL_RESULT_UNMAPPED. GL's own errors are for the guest's glGetError, and give RIGL_RESULT_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_call(
    context: Option<&RiglContext>,
    entry: Option<&RiglEntryPoint>,
    words: *const u64,
    count: usize,
    result: Option<&mut MaybeUninit<u64>>,
    fault: Option<&mut MaybeUninit<RiglFault>>,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes an array.
        let words = unsafe { c_array(words, count) }?;
        report(
            given(context)?.enter()?.call(entry_of(entry)?, words),
            result,
            fault,
        )
    })
}

/// As `rigl_call`, for a 32-bit guest. A double takes two words, in the order in which the guest
/// stores them and with no padding before them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_call_32(
    context: Option<&RiglContext>,
    entry: Option<&RiglEntryPoint>,
    words: *const u32,
    count: usize,
    result: Option<&mut MaybeUninit<u32>>,
    fault: Option<&mut MaybeUninit<RiglFault>>,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes an array.
        let words = unsafe { c_array(words, count) }?;
        report(
            given(context)?.enter()?.call_32(entry_of(entry)?, words),
            result,
            fault,
        )
    })
}
