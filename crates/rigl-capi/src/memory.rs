//! A guest's memory through callbacks, and the host's own.

use std::{ffi::c_void, ptr, slice};

use rigl::{Address, ContextOptions, Fault, Heap, Memory, Unmapped};

use crate::error::{Fallible, bad_argument};

/// A guest's address space. The callbacks run on the thread that makes a GL call, during that
/// call, and must not use its context. No range is empty or starts at 0.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RiglMemory {
    /// The first argument of each callback.
    pub user: *mut c_void,
    /// 4 or 8.
    pub pointer_bytes: u32,
    pub is_big_endian: bool,
    /// Returns false if any of the range is not mapped.
    pub read: Option<
        unsafe extern "C" fn(
            user: *mut c_void,
            address: u64,
            bytes: *mut c_void,
            length: usize,
        ) -> bool,
    >,
    /// Returns false if any of the range is not mapped.
    pub write: Option<
        unsafe extern "C" fn(
            user: *mut c_void,
            address: u64,
            bytes: *const c_void,
            length: usize,
        ) -> bool,
    >,
    /// May be NULL. Gives the range in place, to stay unchanged until the GL call ends, or NULL.
    pub borrow: Option<
        unsafe extern "C" fn(user: *mut c_void, address: u64, length: usize) -> *const c_void,
    >,
    /// May be NULL. Gives room in the guest for a mapped buffer or a string, or 0.
    pub allocate: Option<unsafe extern "C" fn(user: *mut c_void, length: usize) -> u64>,
    /// May be NULL. Takes back what `allocate` gave.
    pub release: Option<unsafe extern "C" fn(user: *mut c_void, address: u64)>,
}

/// An access that a guest's memory has refused.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RiglFault {
    pub address: u64,
    pub length: usize,
    pub is_write: bool,
}

impl From<Fault> for RiglFault {
    fn from(fault: Fault) -> Self {
        Self {
            address: fault.address.0,
            length: fault.length,
            is_write: fault.is_write,
        }
    }
}

/// Callbacks that the host has vouched for.
pub(crate) struct Callbacks(RiglMemory);

// SAFETY: the header says on which thread the callbacks run.
unsafe impl Send for Callbacks {}

impl Callbacks {
    /// # Safety
    /// The callbacks do as [`RiglMemory`] says, for as long as the result lives.
    pub unsafe fn new(memory: RiglMemory) -> Fallible<Self> {
        let is_whole = memory.read.is_some() && memory.write.is_some();
        match memory.pointer_bytes {
            4 | 8 if is_whole => Ok(Self(memory)),
            _ => Err(bad_argument(
                "a memory needs `read`, `write`, and pointers of 4 or 8 bytes",
            )),
        }
    }

    /// Those of a context with this memory, or with the host's own.
    ///
    /// # Safety
    /// As for [`Self::new`], for as long as the context lives.
    pub unsafe fn options(memory: Option<&RiglMemory>) -> Fallible<ContextOptions> {
        Ok(match memory {
            // SAFETY: the caller makes the same promise.
            Some(&memory) => ContextOptions::default().memory(unsafe { Self::new(memory) }?),
            None => ContextOptions::default().memory(HostMemory),
        })
    }
}

impl Memory for Callbacks {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        let read = self.0.read.ok_or(Unmapped)?;
        // SAFETY: `new` has the promise, and the bytes are ours to fill.
        let is_mapped = unsafe {
            read(
                self.0.user,
                address.0,
                bytes.as_mut_ptr().cast(),
                bytes.len(),
            )
        };
        is_mapped.then_some(()).ok_or(Unmapped)
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        let write = self.0.write.ok_or(Unmapped)?;
        // SAFETY: `new` has the promise.
        let is_mapped =
            unsafe { write(self.0.user, address.0, bytes.as_ptr().cast(), bytes.len()) };
        is_mapped.then_some(()).ok_or(Unmapped)
    }

    fn borrow(&self, address: Address, length: usize) -> Option<&[u8]> {
        // SAFETY: `new` has the promise, and no borrow outlasts the GL call.
        unsafe {
            let start = self.0.borrow?(self.0.user, address.0, length);
            (!start.is_null()).then(|| slice::from_raw_parts(start.cast(), length))
        }
    }

    fn pointer_bytes(&self) -> usize {
        self.0.pointer_bytes as usize
    }

    fn is_big_endian(&self) -> bool {
        self.0.is_big_endian
    }

    fn heap(&self) -> Option<&dyn Heap> {
        self.0.allocate.and(Some(self))
    }
}

impl Heap for Callbacks {
    fn allocate(&self, length: usize) -> Option<Address> {
        // SAFETY: `new` has the promise.
        Some(Address(unsafe { self.0.allocate?(self.0.user, length) })).filter(|it| it.0 != 0)
    }

    fn free(&self, address: Address) {
        if let Some(release) = self.0.release {
            // SAFETY: `new` has the promise.
            unsafe { release(self.0.user, address.0) }
        }
    }
}

/// The host's own memory. A bad pointer is the host's fault, as with any GL.
struct HostMemory;

fn host_pointer(address: Address) -> *mut u8 {
    ptr::with_exposed_provenance_mut(address.0 as usize)
}

impl Memory for HostMemory {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        // SAFETY: GL's rules make the host vouch for the range that a command reads.
        unsafe {
            bytes
                .as_mut_ptr()
                .copy_from(host_pointer(address), bytes.len())
        };
        Ok(())
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        // SAFETY: GL's rules make the host vouch for the range that a command writes.
        unsafe { host_pointer(address).copy_from(bytes.as_ptr(), bytes.len()) };
        Ok(())
    }

    fn borrow(&self, address: Address, length: usize) -> Option<&[u8]> {
        isize::try_from(length).ok()?;
        // SAFETY: as for `read`. No borrow outlasts the command, and none is of null.
        Some(unsafe { slice::from_raw_parts(host_pointer(address), length) })
    }
}
