//! Windows' own `opengl32.dll`, which gets every call if the settings turn rigl off for a program.

use std::{
    ffi::{CStr, c_void},
    ptr,
    sync::{
        OnceLock,
        atomic::{AtomicPtr, Ordering},
    },
};

use windows_sys::Win32::{
    Foundation::MAX_PATH,
    System::{
        LibraryLoader::{GetProcAddress, LoadLibraryW},
        SystemInformation::GetSystemDirectoryW,
    },
};

/// The address of the DLL, or `None` if rigl serves the program.
static LIBRARY: OnceLock<Option<usize>> = OnceLock::new();

/// Comes at the start of each function of WGL. No function of GL has an effect before one.
pub fn load_if_wanted() {
    if LIBRARY.get().is_none() {
        // Not within the lock, since a DLL that starts may call this one.
        let library = super::system::is_turned_off().then(load).flatten();
        _ = LIBRARY.set(library);
    }
}

/// By its whole path, since the bare name means this very DLL.
fn load() -> Option<usize> {
    let mut folder = [0; MAX_PATH as usize];
    // SAFETY: the buffer has this length.
    let length = unsafe { GetSystemDirectoryW(folder.as_mut_ptr(), MAX_PATH) };
    let mut path = folder.get(..length as usize)?.to_vec();
    path.extend("\\opengl32.dll\0".encode_utf16());
    // SAFETY: the path ends with a NUL, and the DLL is the system's.
    let library = unsafe { LoadLibraryW(path.as_ptr()) };
    (!library.is_null()).then(|| library.expose_provenance())
}

/// One of its functions.
pub struct Counterpart {
    name: &'static CStr,
    address: AtomicPtr<c_void>,
}

impl Counterpart {
    /// `name` ends with a NUL.
    pub const fn new(name: &'static str) -> Self {
        let Ok(name) = CStr::from_bytes_with_nul(name.as_bytes()) else {
            panic!("the name is no C string");
        };
        let address = AtomicPtr::new(ptr::null_mut());
        Self { name, address }
    }

    /// `None` while rigl serves the program.
    #[inline(always)]
    pub fn get(&self) -> Option<*const c_void> {
        self.find_in((*LIBRARY.get()?)?)
    }

    #[inline(never)]
    fn find_in(&self, library: usize) -> Option<*const c_void> {
        let mut address = self.address.load(Ordering::Relaxed);
        if address.is_null() {
            let library = ptr::with_exposed_provenance_mut(library);
            // SAFETY: the DLL is never unloaded, and the name ends with a NUL.
            address = unsafe { GetProcAddress(library, self.name.as_ptr().cast()) }? as *mut c_void;
            self.address.store(address, Ordering::Relaxed);
        }
        Some(address)
    }
}

/// Returns from an exported function with its counterpart's result, if that is to be called.
macro_rules! pass_on {
    ($name:expr, ($($argument:ident: $type:ty),*) -> $result:ty) => {{
        use $crate::windows::system_gl::Counterpart;
        static COUNTERPART: Counterpart = Counterpart::new(concat!($name, "\0"));
        if let Some(address) = COUNTERPART.get() {
            type Signature = unsafe extern "system" fn($($type),*) -> $result;
            // SAFETY: the two have one signature, and ask the same of their caller.
            return unsafe { std::mem::transmute::<*const _, Signature>(address)($($argument),*) };
        }
    }};
}
pub(crate) use pass_on;
