//! Calls by name, with a guest's raw argument words.

use std::{ffi::c_char, mem::MaybeUninit, ptr, sync::LazyLock};

use rigl::{CallError, EntryPoint, Type};

use crate::{
    RiglContext, RiglFault, RiglMemory,
    context::APIS,
    error::{Fallible, RiglResult, bad_argument, c_array, c_string, c_text, given, guard, status},
    memory::Callbacks,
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

impl RiglEntryPoint {
    pub(crate) fn new(
        name: &str,
        apis: u32,
        parameters: &[Type],
        result: Type,
        words_32: usize,
    ) -> Self {
        let parameters = Vec::from_iter(parameters.iter().map(|&it| it.into())).leak();
        Self {
            name: c_string(name).into_raw(),
            apis,
            result: result.into(),
            parameters: parameters.as_ptr(),
            parameter_count: parameters.len(),
            words_32,
        }
    }
}

/// Functions in the order of their names, with what C is shown of each.
pub(crate) struct Table<T> {
    described: Vec<RiglEntryPoint>,
    values: Vec<T>,
}

// SAFETY: what the pointers lead to is never changed or freed.
unsafe impl<T: Send> Send for Table<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Table<T> {}

impl<T: Copy> Table<T> {
    pub fn new(rows: impl Iterator<Item = (RiglEntryPoint, T)>) -> Self {
        let (described, values) = rows.unzip();
        Self { described, values }
    }

    pub fn at(&self, index: usize) -> Option<&RiglEntryPoint> {
        self.described.get(index)
    }

    /// # Safety
    /// `name` is null or a C string.
    pub unsafe fn find(
        &self,
        name: *const c_char,
        name_of: fn(T) -> &'static str,
    ) -> Option<&RiglEntryPoint> {
        let index = guard(|| {
            // SAFETY: the caller makes the same promise.
            let name = unsafe { c_text(name) }?.to_string_lossy();
            let found = self.values.binary_search_by_key(&&*name, |&it| name_of(it));
            found.map_err(|_| bad_argument(format!("rigl has no command {name}")))
        });
        self.at(index.ok()?)
    }

    /// `None` if the description is not from this table.
    pub fn value(&self, described: &RiglEntryPoint) -> Option<T> {
        let offset = ptr::from_ref(described)
            .addr()
            .wrapping_sub(self.described.as_ptr().addr());
        self.values
            .get(offset / size_of::<RiglEntryPoint>())
            .copied()
    }
}

static COMMANDS: LazyLock<Table<EntryPoint>> = LazyLock::new(|| {
    let row = |entry: EntryPoint| {
        let apis = APIS
            .iter()
            .filter(|it| entry.is_in(it.1))
            .map(|it| it.0)
            .sum();
        (
            RiglEntryPoint::new(
                entry.name(),
                apis,
                entry.parameters(),
                entry.result(),
                entry.words_32(),
            ),
            entry,
        )
    };
    Table::new(EntryPoint::all().map(row))
});

pub(crate) fn entry_of(described: Option<&RiglEntryPoint>) -> Fallible<EntryPoint> {
    let entry = COMMANDS.value(given(described)?);
    entry.ok_or_else(|| bad_argument("the entry point is not one of rigl's"))
}

/// Every name of every command, for indices from 0, and then NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_entry_point_at(index: usize) -> Option<&'static RiglEntryPoint> {
    COMMANDS.at(index)
}

/// The command of this name, such as "glWeightPointerOES", or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_entry_point_find(
    name: *const c_char,
) -> Option<&'static RiglEntryPoint> {
    // SAFETY: the caller passes a string.
    unsafe { COMMANDS.find(name, EntryPoint::name) }
}

pub(crate) fn report<Word: Copy + Default>(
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

/// As `rigl_call`, with a memory that serves for this call alone, in place of the context's own. It
/// has the same size of pointers and byte order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_call_with_memory(
    context: Option<&RiglContext>,
    memory: Option<&RiglMemory>,
    entry: Option<&RiglEntryPoint>,
    words: *const u64,
    count: usize,
    result: Option<&mut MaybeUninit<u64>>,
    fault: Option<&mut MaybeUninit<RiglFault>>,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes an array, and vouches for its callbacks.
        let (words, memory) = unsafe { (c_array(words, count)?, Callbacks::new(*given(memory)?)?) };
        let (mut context, entry) = (given(context)?.enter()?, entry_of(entry)?);
        report(
            context.with_memory(&memory, |it| it.call(entry, words))?,
            result,
            fault,
        )
    })
}

/// As `rigl_call_with_memory`, with the words of `rigl_call_32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_call_32_with_memory(
    context: Option<&RiglContext>,
    memory: Option<&RiglMemory>,
    entry: Option<&RiglEntryPoint>,
    words: *const u32,
    count: usize,
    result: Option<&mut MaybeUninit<u32>>,
    fault: Option<&mut MaybeUninit<RiglFault>>,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes an array, and vouches for its callbacks.
        let (words, memory) = unsafe { (c_array(words, count)?, Callbacks::new(*given(memory)?)?) };
        let (mut context, entry) = (given(context)?.enter()?, entry_of(entry)?);
        report(
            context.with_memory(&memory, |it| it.call_32(entry, words))?,
            result,
            fault,
        )
    })
}
