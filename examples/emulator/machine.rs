//! The emulated machine: 32-bit memory, and the trap through which its program reaches EGL and GL.

use std::{
    cell::{Cell, RefCell},
    collections::HashMap,
    ops::Range,
};

use anyhow::{Context as _, Result};
use rigl::{Address, Api, Device, Egl, EglFunction, EntryPoint, Heap, Memory, Persona, Unmapped};

const BASE: u32 = 0x4000_0000;
const SIZE: usize = 1 << 16;
/// The stack is at the start of memory, and the heap after it.
const STACK_BYTES: usize = 64;
/// The guest has only one.
const THREAD: u64 = 1;

#[derive(Clone)]
pub struct Ram {
    bytes: RefCell<Vec<u8>>,
    used: Cell<usize>,
}

fn mapped(address: Address, length: usize) -> Result<Range<usize>, Unmapped> {
    let start = address.0.checked_sub(BASE.into()).ok_or(Unmapped)? as usize;
    let end = start.checked_add(length).filter(|&end| end <= SIZE);
    Ok(start..end.ok_or(Unmapped)?)
}

impl Memory for Ram {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        bytes.copy_from_slice(&self.bytes.borrow()[mapped(address, bytes.len())?]);
        Ok(())
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        self.bytes.borrow_mut()[mapped(address, bytes.len())?].copy_from_slice(bytes);
        Ok(())
    }

    fn pointer_bytes(&self) -> usize {
        4
    }

    fn heap(&self) -> Option<&dyn Heap> {
        Some(self)
    }
}

/// The game allocates only at its start, so nothing has to be used again.
impl Heap for Ram {
    fn allocate(&self, length: usize) -> Option<Address> {
        let address = Address(u64::from(BASE) + self.used.get() as u64);
        self.used
            .set(mapped(address, length).ok()?.end.next_multiple_of(8));
        Some(address)
    }

    fn free(&self, _: Address) {}
}

#[derive(Clone, Copy)]
enum Export {
    Egl(EglFunction),
    Gl(EntryPoint),
}

pub struct Machine {
    pub egl: Egl,
    pub ram: Ram,
    /// What the guest's dynamic linker can resolve.
    exports: HashMap<&'static str, Export>,
}

impl Machine {
    pub fn new(device: &Device) -> Result<Self> {
        // This binds both APIs whole.
        let egl = EglFunction::all().map(|it| (it.name(), Export::Egl(it)));
        let gl = EntryPoint::all().filter(|it| it.is_in(Api::Gles1));
        Ok(Self {
            egl: Egl::new(device, 4, cfg!(target_endian = "big"), Persona::default())?,
            ram: Ram {
                bytes: vec![0; SIZE].into(),
                used: STACK_BYTES.into(),
            },
            exports: egl
                .chain(gl.map(|it| (it.name(), Export::Gl(it))))
                .collect(),
        })
    }

    /// The host's side of a call. The memory is only lent for it.
    fn trap(&mut self, export: Export) -> Result<u32> {
        let (mut stack, ram) = ([0_u32; STACK_BYTES / 4], &self.ram);
        ram.read(Address(BASE.into()), bytemuck::cast_slice_mut(&mut stack))?;
        Ok(match export {
            Export::Egl(function) => self.egl.call_32(THREAD, ram, function, &stack)?,
            Export::Gl(entry) => self.egl.call_gl_32(THREAD, ram, entry, &stack)?,
        })
    }

    /// The guest's side of a call.
    pub fn call(&mut self, name: &str, arguments: &[u32]) -> Result<u32> {
        let export = self.exports.get(name).copied();
        self.ram
            .write(Address(BASE.into()), bytemuck::cast_slice(arguments))?;
        self.trap(export.with_context(|| format!("undefined symbol {name}"))?)
    }

    /// Puts some of the guest's data in its memory.
    pub fn load<T: bytemuck::Pod>(&self, data: &[T]) -> Result<u32> {
        let address = self.ram.allocate(size_of_val(data));
        let address = address.context("the guest's memory is full")?;
        self.ram.write(address, bytemuck::cast_slice(data))?;
        Ok(address.0 as u32)
    }

    pub fn word_at(&self, address: u32) -> Result<u32> {
        let mut word = [0; 4];
        self.ram.read(Address(address.into()), &mut word)?;
        Ok(u32::from_ne_bytes(word))
    }
}
