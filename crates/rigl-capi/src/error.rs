//! Results, messages, and the guard that keeps panics from crossing into C.

use std::{
    cell::RefCell,
    ffi::{CStr, CString, c_char, c_void},
    panic::{AssertUnwindSafe, catch_unwind},
};

use parking_lot::RwLock;
use rigl::{CallError, Error, SnapshotError};

/// Later releases may add errors.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RiglResult {
    Ok = 0,
    /// An error that has no code of its own.
    Failed = 1,
    BadArgument = 2,
    OutOfMemory = 3,
    DeviceLost = 4,
    /// The window is gone.
    SurfaceLost = 5,
    /// A guest's pointer leads to unmapped memory. The guest gets GL_INVALID_OPERATION.
    Unmapped = 6,
    /// The bytes are no save state, or one that is cut short or altered.
    BadState = 7,
    /// The save state needs a newer rigl.
    NewerState = 8,
}

pub(crate) struct Failure(RiglResult, String);

pub(crate) type Fallible<T = ()> = Result<T, Failure>;

pub(crate) fn bad_argument(message: impl Into<String>) -> Failure {
    Failure(RiglResult::BadArgument, message.into())
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let result = match error {
            Error::BadSetting(_) | Error::WrongDevice | Error::NoSurface => RiglResult::BadArgument,
            Error::OutOfMemory => RiglResult::OutOfMemory,
            Error::DeviceLost => RiglResult::DeviceLost,
            Error::SurfaceLost => RiglResult::SurfaceLost,
            _ => RiglResult::Failed,
        };
        Self(result, error.to_string())
    }
}

impl From<CallError> for Failure {
    fn from(error: CallError) -> Self {
        let is_fault = matches!(error, CallError::Unmapped { .. });
        Self(
            if is_fault {
                RiglResult::Unmapped
            } else {
                RiglResult::BadArgument
            },
            error.to_string(),
        )
    }
}

impl From<SnapshotError> for Failure {
    fn from(error: SnapshotError) -> Self {
        let result = match error {
            SnapshotError::Newer { .. } => RiglResult::NewerState,
            SnapshotError::Mismatch(_) => RiglResult::BadArgument,
            SnapshotError::Device(_) => RiglResult::Failed,
            _ => RiglResult::BadState,
        };
        Self(result, error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// Runs the body of a function that C calls, and keeps the message of a failure.
pub(crate) fn guard<T>(body: impl FnOnce() -> Fallible<T>) -> Result<T, RiglResult> {
    let bug = |_| {
        Err(Failure(
            RiglResult::Failed,
            "the call was abandoned because of a bug".into(),
        ))
    };
    catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(bug)
        .map_err(|Failure(result, message)| {
            _ = LAST_ERROR.try_with(|last| last.replace(c_string(&message)));
            result
        })
}

pub(crate) fn status(body: impl FnOnce() -> Fallible) -> RiglResult {
    guard(body).err().unwrap_or(RiglResult::Ok)
}

pub(crate) fn create<T>(body: impl FnOnce() -> Fallible<T>) -> Option<Box<T>> {
    guard(body).ok().map(Box::new)
}

pub(crate) fn destroy<T>(object: T) {
    status(|| {
        drop(object);
        Ok(())
    });
}

pub(crate) fn given<T>(pointer: Option<T>) -> Fallible<T> {
    pointer.ok_or_else(|| bad_argument("an argument is NULL"))
}

/// # Safety
/// The pointer is null, or that of a C string which outlives the result.
pub(crate) unsafe fn c_text<'a>(pointer: *const c_char) -> Fallible<&'a CStr> {
    // SAFETY: the caller makes the same promise.
    given((!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }))
}

/// # Safety
/// The pointer is null, or that of `count` items which outlive the result.
pub(crate) unsafe fn c_array<'a, T>(pointer: *const T, count: usize) -> Fallible<&'a [T]> {
    // SAFETY: the caller makes the same promise.
    let items = (!pointer.is_null()).then(|| unsafe { std::slice::from_raw_parts(pointer, count) });
    given(items.or((count == 0).then_some(&[])))
}

/// Why this thread's last call of rigl's that failed did so. It lasts until the next failure.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_last_error() -> *const c_char {
    LAST_ERROR
        .try_with(|last| last.borrow().as_ptr())
        .unwrap_or(c"".as_ptr())
}

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn rigl_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Takes a message, on any thread. It must not call rigl.
pub type RiglLog =
    Option<unsafe extern "C" fn(user: *mut c_void, is_error: bool, message: *const c_char)>;

/// The callback, and its pointer's address.
struct Logger(RwLock<(RiglLog, usize)>);

impl log::Log for Logger {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("rigl")
    }

    fn log(&self, record: &log::Record<'_>) {
        if let (Some(callback), user) = *self.0.read()
            && self.enabled(record.metadata())
        {
            let (message, user) = (
                c_string(&record.args().to_string()),
                std::ptr::with_exposed_provenance_mut(user),
            );
            // SAFETY: the host vouches for its callback until it sets another, which waits for us.
            unsafe { callback(user, record.level() == log::Level::Error, message.as_ptr()) }
        }
    }

    fn flush(&self) {}
}

/// Sends the process's warnings and errors to a callback, or nowhere for NULL. Each distinct GL
/// error is a warning, and what the validation layer says is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_set_log(callback: RiglLog, user: *mut c_void) {
    static LOGGER: Logger = Logger(RwLock::new((None, 0)));
    *LOGGER.0.write() = (callback, user.expose_provenance());
    // The library has its own copy of `log`, so the only logger that can be there is this one.
    _ = log::set_logger(&LOGGER);
    log::set_max_level(log::LevelFilter::Warn);
}
