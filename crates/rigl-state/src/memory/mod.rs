//! The one way to the program's memory, which may be that of an emulator's guest.

mod arguments;
mod pointer;
mod space;

use bytemuck::{Pod, Zeroable};

pub use self::{arguments::*, pointer::*, space::*};

/// A pointer in the program's address space, or an offset into a bound buffer object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Address(pub u64);

impl Address {
    /// The null pointer, and the start of a buffer.
    pub const NULL: Self = Self(0);

    pub fn offset(self, bytes: usize) -> Self {
        Self(self.0.wrapping_add(bytes as u64))
    }
}

/// An address range that the program cannot reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the address range is not mapped")]
pub struct Unmapped;

/// An access that a command needed and the program's memory refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{length} bytes at {:#x} are not mapped for {}",
    address.0,
    if *is_write { "writing" } else { "reading" }
)]
#[non_exhaustive]
pub struct Fault {
    /// Where the access starts. The first byte that is not mapped may come later.
    pub address: Address,
    /// Its size in bytes.
    pub length: usize,
    /// Whether it would have stored the bytes.
    pub is_write: bool,
}

/// The program's address space.
///
/// No range that rigl asks for is empty, starts at 0 or ends past the largest pointer.
pub trait Memory: Send {
    /// Fills `bytes` from this address on.
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped>;

    /// Stores `bytes` from this address on.
    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped>;

    /// The range in place, if it can be had without a copy.
    fn borrow(&self, _address: Address, _length: usize) -> Option<&[u8]> {
        None
    }

    /// The size of the program's pointers: 4 or 8. It is asked for once.
    fn pointer_bytes(&self) -> usize {
        size_of::<usize>()
    }

    /// Whether the program stores a number's most significant byte first. It is asked for once.
    ///
    /// The order holds behind every [`Address`], in buffer objects, and in the bytes that a
    /// `void *` parameter takes as a slice.
    fn is_big_endian(&self) -> bool {
        cfg!(target_endian = "big")
    }

    /// Where `glMapBuffer`, and `glGetString` when it is called by name, put what they return.
    ///
    /// Without a heap they return addresses in the host, or raise `OUT_OF_MEMORY` if the
    /// program's pointers are not as wide as the host's.
    fn heap(&self) -> Option<&dyn Heap> {
        None
    }
}

/// Allocates in a program's [`Memory`].
pub trait Heap {
    /// Room for `length` bytes, which is not 0, aligned for any number.
    fn allocate(&self, length: usize) -> Option<Address>;

    /// Takes back what [`Self::allocate`] gave.
    fn free(&self, address: Address);
}

/// An address space with nothing in it, for callers that pass slices and use buffer objects.
pub struct NoMemory;

impl Memory for NoMemory {
    fn read(&self, _: Address, _: &mut [u8]) -> Result<(), Unmapped> {
        Err(Unmapped)
    }

    fn write(&self, _: Address, _: &[u8]) -> Result<(), Unmapped> {
        Err(Unmapped)
    }
}
