//! One call of the guest's, and its way to the guest's memory.

use khronos_egl::{self as egl, Error, Int};
use rigl_egl::require;
use rigl_front::{Address, Input, Output};
use rigl_state::memory::AddressSpace;

use super::{Host, objects::Objects};

/// EGL has far fewer attributes, so a longer list has lost its end.
const MAX_ATTRIBUTES: usize = 256;

pub(super) const TRUE: u64 = egl::TRUE as u64;

/// The guest's result, or the error for its `eglGetError`.
pub(super) type Outcome<T = u64> = Result<T, Error>;

pub(super) struct Call<'a> {
    pub host: &'a Host,
    pub objects: &'a mut Objects,
    pub thread: u64,
    pub memory: AddressSpace,
}

impl Call<'_> {
    /// The pairs of a list that ends with `EGL_NONE`. A null list is empty.
    pub fn read_attributes(&self, list: u64) -> Outcome<Vec<(Int, Int)>> {
        let read = |index| {
            let number = self
                .memory
                .read_array(Input::<Int>::from(Address(list)).skip(index));
            number.map(|[it]| it).map_err(|_| Error::BadParameter)
        };
        let mut pairs = Vec::new();
        if list == 0 {
            return Ok(pairs);
        }
        loop {
            let name = read(2 * pairs.len())?;
            if name == egl::NONE {
                break;
            }
            require(pairs.len() < MAX_ATTRIBUTES, Error::BadAttribute)?;
            pairs.push((name, read(2 * pairs.len() + 1)?));
        }
        Ok(pairs)
    }

    /// Nothing is written to null.
    pub fn write_int(&self, address: u64, value: Int) -> Outcome {
        let written = self
            .memory
            .write_optional(Address(address).into(), &[value]);
        written.map(|()| TRUE).map_err(|_| Error::BadParameter)
    }

    pub fn write_handles(&self, address: u64, handles: impl Iterator<Item = u32>) -> Outcome<()> {
        let address = Address(address);
        let written = if self.memory.is_narrow() {
            self.memory
                .write(Output::from(address), &Vec::from_iter(handles))
        } else {
            self.memory.write(
                Output::from(address),
                &Vec::from_iter(handles.map(u64::from)),
            )
        };
        written.map_err(|_| Error::BadParameter)
    }
}
