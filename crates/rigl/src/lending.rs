//! Lets a [`Memory`] that is only borrowed stand where one has to be owned.
//!
//! A context never holds the borrowed memory, but only its place in a list of the lending thread's.
//! So a context that leaves the lender's scope or thread finds nothing there, and cannot dangle.

use std::{cell::RefCell, ptr::NonNull};

use rigl_front::{Address, Heap, Memory, Unmapped};

use crate::Error;

/// How a guest stores pointers and numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Architecture {
    pub pointer_bytes: usize,
    pub is_big_endian: bool,
}

impl Architecture {
    pub fn of(memory: &dyn Memory) -> Self {
        Self {
            pointer_bytes: memory.pointer_bytes(),
            is_big_endian: memory.is_big_endian(),
        }
    }

    pub fn check(self) -> Result<Self, Error> {
        let refused = || {
            Error::BadSetting(format!(
                "pointers have 4 or 8 bytes, not {}",
                self.pointer_bytes
            ))
        };
        matches!(self.pointer_bytes, 4 | 8)
            .then_some(self)
            .ok_or_else(refused)
    }

    /// A memory of this architecture with nothing in it.
    pub fn empty_memory(self) -> Box<dyn Memory> {
        Box::new(Loan {
            place: usize::MAX,
            architecture: self,
        })
    }
}

thread_local! {
    /// The innermost is last.
    static LENT: RefCell<Vec<NonNull<dyn Memory>>> = const { RefCell::new(Vec::new()) };
}

/// Gives `body` a memory that is `memory` on this thread until `body` ends.
pub(crate) fn lend<T>(memory: &dyn Memory, body: impl FnOnce(Box<dyn Memory>) -> T) -> T {
    struct TakesBack;
    impl Drop for TakesBack {
        fn drop(&mut self) {
            LENT.with_borrow_mut(Vec::pop);
        }
    }

    let architecture = Architecture::of(memory);
    // SAFETY: only the lifetime changes, and the pointer leaves the list before that ends.
    let pointer = unsafe {
        std::mem::transmute::<NonNull<dyn Memory + '_>, NonNull<dyn Memory>>(memory.into())
    };
    let place = LENT.with_borrow_mut(|lent| {
        lent.push(pointer);
        lent.len() - 1
    });
    let _takes_back = TakesBack;
    body(Box::new(Loan {
        place,
        architecture,
    }))
}

struct Loan {
    place: usize,
    architecture: Architecture,
}

impl Loan {
    fn memory(&self) -> Option<&dyn Memory> {
        let pointer = LENT.try_with(|lent| lent.borrow().get(self.place).copied());
        // SAFETY: a `lend` further up this thread's stack still borrows the memory. Only rigl sees a
        // `Loan`, and it keeps nothing that it gets from one past the call that it is in.
        Some(unsafe { pointer.ok()??.as_ref() })
    }
}

impl Memory for Loan {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        self.memory().ok_or(Unmapped)?.read(address, bytes)
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        self.memory().ok_or(Unmapped)?.write(address, bytes)
    }

    fn borrow(&self, address: Address, length: usize) -> Option<&[u8]> {
        self.memory()?.borrow(address, length)
    }

    fn pointer_bytes(&self) -> usize {
        self.architecture.pointer_bytes
    }

    fn is_big_endian(&self) -> bool {
        self.architecture.is_big_endian
    }

    fn heap(&self) -> Option<&dyn Heap> {
        self.memory()?.heap()
    }
}
