//! What passes between rigl, libglvnd and the C library.

use parking_lot::Mutex;

/// Copies `items` to memory that the program frees. It is null if there are none.
pub fn malloc_array<T: Copy>(items: &[T]) -> *mut T {
    if items.is_empty() {
        return std::ptr::null_mut();
    }
    // SAFETY: the block is large enough for the items, and aligned for any C type.
    unsafe {
        let array = libc::malloc(size_of_val(items)).cast::<T>();
        if !array.is_null() {
            array.copy_from_nonoverlapping(items.as_ptr(), items.len());
        }
        array
    }
}

/// The functions that libglvnd gives a vendor. A program can unload libglvnd and load it again
/// elsewhere, while this library stays, so each handshake replaces the last.
pub struct Handshake<T: 'static>(Mutex<Option<&'static T>>);

impl<T> Handshake<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(None))
    }

    pub fn set(&self, exports: &'static T) {
        *self.0.lock() = Some(exports);
    }

    pub fn get(&self) -> Option<&'static T> {
        *self.0.lock()
    }
}
