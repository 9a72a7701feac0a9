//! Reads vertices and indices that cannot be used in place: the program's memory does not lend
//! them, or their byte order is not the host's.

use rigl_shader::Attribute;

use super::{Array, ArrayFormat, Column, Fetcher, IndexType, Selection};
use crate::{
    buffer::Buffer,
    error::GlResult,
    memory::{Address, Input, swap_each},
};

/// The most that one read of an array takes.
const CHUNK_BYTES: usize = 2048;

/// Elements that lie further apart are not interleaved with others, and are read one by one.
const WIDEST_STEP: usize = 256;

impl Fetcher<'_> {
    /// As [`Self::fetch`], from copies. It reads only the elements that the draw uses.
    #[inline(never)]
    pub fn fetch_copies(
        &self,
        attribute: Attribute,
        array: &Array,
        selection: &Selection<'_>,
        column: &mut Column<'_>,
    ) -> GlResult {
        let Array { format, buffer, .. } = array;
        let size = format.element_bytes();
        let step = format.step();
        let longest = if step > WIDEST_STEP {
            1
        } else {
            CHUNK_BYTES / step.max(size)
        };
        let stored = buffer.as_ref().map(|buffer| buffer.read()).transpose()?;
        let tight_format = ArrayFormat {
            stride: 0,
            ..*format
        };
        let mut used = self.memory.used_elements.take();
        selection.mark_used(&mut used)?;
        let is_used = |slot: usize| used.get(slot).is_none_or(|&used| used);

        let mut slot = 0;
        let mut chunk = [0; CHUNK_BYTES];
        while let Some(start) = (slot..selection.len()).find(|&slot| is_used(slot)) {
            let first = selection.element(start);
            let follows = |&(i, slot): &(usize, usize)| {
                is_used(slot) && selection.element(slot).wrapping_sub(first) == i
            };
            let run = (start..selection.len())
                .enumerate()
                .take(longest)
                .take_while(follows);
            let tight = &mut chunk[..run.count() * size];
            let offset = (first as u64).saturating_mul(step as u64);
            let at = format.pointer.0.saturating_add(offset);
            match &stored {
                Some(bytes) => copy_elements(bytes, at, step, size, tight),
                // The null pointer has no elements, however far on.
                None if format.pointer == Address::NULL => {
                    return Err(self.memory.refuse(Address::NULL, size, false));
                }
                None => self.read_elements(Address(at), step, size, tight)?,
            }
            if self.is_swapped(array) {
                swap_each(tight, format.kind.bytes());
            }
            slot = start + tight.len() / size;
            let vectors = &mut column.vectors[start * column.step..=(slot - 1) * column.step];
            let mut part = Column {
                vectors,
                step: column.step,
            };
            tight_format.convert(
                attribute,
                tight,
                &Selection::all(0..slot - start),
                &mut part,
            );
        }
        self.memory.used_elements.set(used);
        Ok(())
    }

    /// Fills `tight` with elements of this size. What lies between them need not be mapped.
    fn read_elements(&self, at: Address, step: usize, size: usize, tight: &mut [u8]) -> GlResult {
        if step == size || tight.len() == size {
            return self.memory.read_bytes(at, tight);
        }
        let spread = &mut [0; CHUNK_BYTES][..(tight.len() / size - 1) * step + size];
        if self.memory.try_read(at, spread) {
            copy_elements(spread, 0, step, size, tight);
            return Ok(());
        }
        let mut elements = tight.chunks_mut(size).enumerate();
        elements.try_for_each(|(i, element)| {
            self.memory
                .read_bytes(Address(at.0.saturating_add((i * step) as u64)), element)
        })
    }

    /// Whether an array's numbers are not in the host's byte order. Those of a list always are.
    #[inline]
    pub fn is_swapped(&self, array: &Array) -> bool {
        self.memory.swaps()
            && array.format.kind.bytes() > 1
            && array.buffer.as_ref().is_none_or(|buffer| buffer.name != 0)
    }

    /// Replaces `list` with the indices of a program whose byte order is not the host's.
    pub fn read_swapped_indices(
        &self,
        buffer: Option<&Buffer>,
        kind: IndexType,
        indices: Input<'_, u8>,
        length: usize,
        list: &mut Vec<u32>,
    ) -> GlResult {
        if let Some(buffer) = buffer {
            let start = indices.0.buffer_offset()?;
            let bytes = buffer.read()?;
            let stored = bytes.get(start..start.saturating_add(length));
            if stored.is_none() {
                self.implementation
                    .warn("a draw's indices end past their buffer, so it is skipped");
            }
            kind.widen(stored.unwrap_or_default(), list);
        } else {
            kind.widen(&indices.read(self.memory, length)?, list);
        }
        let unused_bits = 32 - 8 * kind.bytes();
        list.iter_mut()
            .for_each(|index| *index = index.swap_bytes() >> unused_bits);
        Ok(())
    }
}

/// An element that ends past `bytes` becomes zeros.
fn copy_elements(bytes: &[u8], start: u64, step: usize, size: usize, tight: &mut [u8]) {
    let start = usize::try_from(start).unwrap_or(usize::MAX);
    for (i, element) in tight.chunks_mut(size).enumerate() {
        match bytes
            .get(start.saturating_add(i * step)..)
            .and_then(|rest| rest.get(..size))
        {
            Some(stored) => element.copy_from_slice(stored),
            None => element.fill(0),
        }
    }
}

impl Selection<'_> {
    fn element(&self, slot: usize) -> usize {
        self.picks
            .map_or(self.span.start + slot, |picks| picks[slot] as usize)
    }

    /// Says of each selected element whether an index names it. If all count, `used` is empty.
    fn mark_used(&self, used: &mut Vec<bool>) -> GlResult {
        used.clear();
        if let Some(indices) = self.used {
            used.try_reserve(self.len())?;
            used.resize(self.len(), false);
            indices
                .iter()
                .for_each(|&index| used[index as usize - self.span.start] = true);
        }
        Ok(())
    }
}
