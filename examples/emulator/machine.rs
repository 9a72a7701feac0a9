//! The emulated machine: 32-bit memory, and the trap through which its program reaches GL.

use std::{
    collections::HashMap,
    ops::Range,
    sync::{Arc, Mutex},
};

use anyhow::{Context as _, Result};
use rigl::{Address, Api, Context, EntryPoint, Heap, Memory, Unmapped};

const BASE: u32 = 0x4000_0000;
const SIZE: usize = 1 << 20;
/// The stack is at the start of memory, and the heap after it.
const STACK_BYTES: usize = 64;

struct Pages {
    bytes: Vec<u8>,
    used: usize,
}

/// Clones are the same memory.
#[derive(Clone)]
pub struct Ram(Arc<Mutex<Pages>>);

impl Ram {
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(Pages {
            bytes: vec![0; SIZE],
            used: STACK_BYTES,
        })))
    }
}

fn mapped(address: Address, length: usize) -> Result<Range<usize>, Unmapped> {
    let start = address.0.checked_sub(BASE.into()).ok_or(Unmapped)? as usize;
    Ok(start
        ..start
            .checked_add(length)
            .filter(|&end| end <= SIZE)
            .ok_or(Unmapped)?)
}

impl Memory for Ram {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        bytes.copy_from_slice(&self.0.lock().unwrap().bytes[mapped(address, bytes.len())?]);
        Ok(())
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        self.0.lock().unwrap().bytes[mapped(address, bytes.len())?].copy_from_slice(bytes);
        Ok(())
    }

    fn pointer_bytes(&self) -> usize {
        4
    }

    fn heap(&self) -> Option<&dyn Heap> {
        Some(self)
    }
}

/// The game draws one frame, so nothing has to be used again.
impl Heap for Ram {
    fn allocate(&self, length: usize) -> Option<Address> {
        let mut pages = self.0.lock().unwrap();
        let address = Address(u64::from(BASE) + pages.used as u64);
        pages.used = mapped(address, length).ok()?.end.next_multiple_of(8);
        Some(address)
    }

    fn free(&self, _: Address) {}
}

pub struct Machine {
    pub context: Context,
    pub ram: Ram,
    /// What the guest's dynamic linker can resolve.
    exports: HashMap<&'static str, EntryPoint>,
}

impl Machine {
    pub fn new(context: Context, ram: Ram) -> Self {
        // This binds the whole API.
        let exports = EntryPoint::all().filter(|entry| entry.is_in(Api::Gles1));
        Self {
            context,
            ram,
            exports: exports.map(|entry| (entry.name(), entry)).collect(),
        }
    }

    /// The host's side of a call: the signature says how many words to take from the stack.
    fn trap(&mut self, entry: EntryPoint) -> Result<u32> {
        let mut words = [0_u32; STACK_BYTES / 4];
        let words = &mut words[..entry.words_32()];
        self.ram
            .read(Address(BASE.into()), bytemuck::cast_slice_mut(words))?;
        Ok(self.context.call_32(entry, words)?)
    }

    /// The guest's side of a call.
    pub fn call(&mut self, name: &str, arguments: &[u32]) -> Result<u32> {
        let entry = *self
            .exports
            .get(name)
            .with_context(|| format!("undefined symbol {name}"))?;
        self.ram
            .write(Address(BASE.into()), bytemuck::cast_slice(arguments))?;
        self.trap(entry)
    }

    /// Puts some of the guest's data in its memory.
    pub fn load<T: bytemuck::Pod>(&self, data: &[T]) -> Result<u32> {
        let address = self
            .ram
            .allocate(size_of_val(data))
            .context("the guest's memory is full")?;
        self.ram.write(address, bytemuck::cast_slice(data))?;
        Ok(address.0 as u32)
    }
}
