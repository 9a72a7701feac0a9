//! A context's [`Memory`], with the checks and the records that every access shares.

use std::{cell::Cell, collections::BTreeMap, ffi::CStr};

use super::{Address, Fault, Memory};
use crate::error::{GlError, GlResult, require};

/// Reverses the bytes of each number of this size.
pub fn swap_each(bytes: &mut [u8], size: usize) {
    // With a size that is known, several numbers are swapped at a time.
    match size {
        2 => {
            for short in bytes.as_chunks_mut().0 {
                *short = u16::from_be_bytes(*short).to_le_bytes();
            }
        }
        4 => {
            for word in bytes.as_chunks_mut().0 {
                *word = u32::from_be_bytes(*word).to_le_bytes();
            }
        }
        _ => bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse),
    }
}

pub struct AddressSpace {
    memory: Box<dyn Memory>,
    last_address: u64,
    swaps: bool,
    /// The first one since the host last asked.
    pub fault: Cell<Option<Fault>>,
    /// Where each string lies that the program has been given. It may keep them for ever.
    pub strings: BTreeMap<Vec<u8>, Address>,
    /// Which elements of an array to read. It is kept so that a steady frame allocates nothing.
    pub used_elements: Cell<Vec<bool>>,
}

impl AddressSpace {
    pub fn new(memory: Box<dyn Memory>) -> Self {
        Self {
            last_address: if memory.pointer_bytes() == 4 {
                u32::MAX.into()
            } else {
                u64::MAX
            },
            swaps: memory.is_big_endian() != cfg!(target_endian = "big"),
            memory,
            fault: Cell::new(None),
            strings: BTreeMap::new(),
            used_elements: Cell::default(),
        }
    }

    pub fn exchange(&mut self, memory: Box<dyn Memory>) -> Box<dyn Memory> {
        std::mem::replace(&mut self.memory, memory)
    }

    /// Whether the program's byte order is not the host's.
    #[inline]
    pub fn swaps(&self) -> bool {
        self.swaps
    }

    /// Whether the program's pointers have 32 bits.
    pub fn is_narrow(&self) -> bool {
        self.last_address < u64::MAX
    }

    /// The range is not empty.
    #[inline]
    fn holds(&self, Address(start): Address, length: usize) -> bool {
        let last = start.checked_add(length as u64 - 1);
        start != 0 && last.is_some_and(|last| last <= self.last_address)
    }

    #[cold]
    pub fn refuse(&self, address: Address, length: usize, is_write: bool) -> GlError {
        self.fault.set(self.fault.get().or(Some(Fault {
            address,
            length,
            is_write,
        })));
        GlError::operation("a pointer leads to unmapped memory")
    }

    /// As [`Self::read_bytes`], but a failure is no fault.
    #[inline]
    pub fn try_read(&self, address: Address, bytes: &mut [u8]) -> bool {
        bytes.is_empty()
            || self.holds(address, bytes.len()) && self.memory.read(address, bytes).is_ok()
    }

    #[inline]
    pub fn read_bytes(&self, address: Address, bytes: &mut [u8]) -> GlResult {
        match self.try_read(address, bytes) {
            true => Ok(()),
            false => Err(self.refuse(address, bytes.len(), false)),
        }
    }

    pub fn write_bytes(&self, address: Address, bytes: &[u8]) -> GlResult {
        let is_written = bytes.is_empty()
            || self.holds(address, bytes.len()) && self.memory.write(address, bytes).is_ok();
        if is_written {
            Ok(())
        } else {
            Err(self.refuse(address, bytes.len(), true))
        }
    }

    /// The bytes in place and in the program's order, if its memory lends them.
    #[inline]
    pub fn borrow(&self, address: Address, length: usize) -> Option<&[u8]> {
        if length == 0 || !self.holds(address, length) {
            return None;
        }
        self.memory.borrow(address, length)?.get(..length)
    }

    /// Copies bytes to the program's heap. `None` means that it can be shown the host's own.
    pub fn place(&self, bytes: &[u8]) -> GlResult<Option<Address>> {
        let Some(heap) = self.memory.heap() else {
            let is_as_wide = self.last_address == usize::MAX as u64;
            require(
                is_as_wide,
                GlError::out_of_memory("the guest's memory has no heap"),
            )?;
            return Ok(None);
        };
        let address = heap.allocate(bytes.len().max(1));
        let address = address.ok_or(GlError::out_of_memory("the guest's heap is full"))?;
        self.write_bytes(address, bytes)
            .inspect_err(|_| heap.free(address))?;
        Ok(Some(address))
    }

    /// Frees what [`Self::place`] returned.
    pub fn release(&self, placed: Option<Address>) {
        if let Some((heap, address)) = self.memory.heap().zip(placed) {
            heap.free(address);
        }
    }

    /// The address at which the program can read a string.
    pub fn show(&mut self, text: &'static CStr) -> GlResult<Address> {
        let bytes = text.to_bytes_with_nul();
        if let Some(&known) = self.strings.get(bytes) {
            return Ok(known);
        }
        Ok(match self.place(bytes)? {
            Some(address) => *self.strings.entry(bytes.into()).or_insert(address),
            None => Address(text.as_ptr().expose_provenance() as u64),
        })
    }
}
