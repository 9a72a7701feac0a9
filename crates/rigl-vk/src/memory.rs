//! Device memory: which type serves which purpose, and the flushes that some types need.

use std::sync::Arc;

use ash::vk::{self, MemoryPropertyFlags as Flags};
use gpu_allocator::{
    MemoryLocation,
    vulkan::{Allocation, AllocationCreateDesc, AllocationScheme},
};
use rigl_hal::{GpuError, GpuResult};

use crate::{Features, error::OrGpuError, logical::Logical};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Image,
    /// A buffer that only the device touches.
    Resident,
    /// The host writes it, and draws read it where it lies.
    Stream,
    /// The host writes it once, and it is too large for the window onto a discrete GPU's memory.
    Bulk,
    Readback,
}

impl Purpose {
    /// The flags to look for, best first. Vulkan lists the plainest type with those flags first.
    fn preferences(self) -> [Flags; 3] {
        let (local, coherent) = (
            Flags::DEVICE_LOCAL,
            Flags::HOST_VISIBLE | Flags::HOST_COHERENT,
        );
        let cached = Flags::HOST_VISIBLE | Flags::HOST_CACHED;
        match self {
            // Once a discrete GPU's memory is full, the system's is slower but still works.
            Self::Image | Self::Resident => [local, coherent, Flags::empty()],
            Self::Stream => [local | coherent, coherent, Flags::HOST_VISIBLE],
            Self::Bulk => [coherent, cached, Flags::HOST_VISIBLE],
            // Reading uncached memory costs far more than an invalidation.
            Self::Readback => [cached | coherent, cached, coherent],
        }
    }

    fn is_mapped(self) -> bool {
        !matches!(self, Self::Image | Self::Resident)
    }
}

/// Freed when dropped.
pub(crate) struct Memory {
    device: Arc<Logical>,
    pub allocation: Allocation,
    /// If so, the allocation is of whole atoms, so that a flush touches no other.
    is_incoherent: bool,
}

impl Memory {
    pub fn new(
        device: &Arc<Logical>,
        mut requirements: vk::MemoryRequirements,
        purpose: Purpose,
    ) -> GpuResult<Self> {
        let shuns_coherence = purpose.is_mapped() && !device.has(Features::COHERENT_MEMORY);
        let incoherent = shuns_coherence.then_some((Flags::HOST_VISIBLE, Flags::HOST_COHERENT));
        let preferences = purpose.preferences().map(|wanted| (wanted, Flags::empty()));
        for (wanted, unwanted) in incoherent.into_iter().chain(preferences) {
            let suits = |&(index, flags): &(u32, Flags)| {
                requirements.memory_type_bits >> index & 1 != 0
                    && flags.contains(wanted)
                    && !flags.intersects(unwanted | Flags::DEVICE_COHERENT_AMD)
            };
            let mut types = (0..).zip(device.memory_types.iter().map(|it| it.property_flags));
            let Some((index, flags)) = types.find(suits) else {
                continue;
            };
            let is_incoherent =
                shuns_coherence || purpose.is_mapped() && !flags.contains(Flags::HOST_COHERENT);
            let atom = if is_incoherent {
                device.support.limits.non_coherent_atom_size
            } else {
                1
            };
            let allocation = device.allocator.lock().allocate(&AllocationCreateDesc {
                name: "",
                requirements: vk::MemoryRequirements {
                    size: requirements.size.next_multiple_of(atom),
                    alignment: requirements.alignment.max(atom),
                    memory_type_bits: 1 << index,
                },
                location: MemoryLocation::Unknown,
                linear: purpose != Purpose::Image,
                allocation_scheme: AllocationScheme::GpuAllocatorManaged,
            });
            match allocation.or_gpu_error() {
                Err(GpuError::OutOfMemory) => requirements.memory_type_bits &= !(1 << index),
                other => {
                    return Ok(Self {
                        device: Arc::clone(device),
                        allocation: other?,
                        is_incoherent,
                    });
                }
            }
        }
        Err(GpuError::OutOfMemory)
    }

    /// Lets later submissions see what the host has written to the first `bytes`.
    pub fn flush(&self, bytes: usize) -> GpuResult {
        let Some(range) = self.incoherent_range(bytes) else {
            return Ok(());
        };
        // SAFETY: the range is mapped, and of whole atoms.
        unsafe { self.device.raw.flush_mapped_memory_ranges(&[range]) }.or_gpu_error()
    }

    /// Lets the host see what finished submissions have written to the first `bytes`.
    pub fn invalidate(&self, bytes: usize) -> GpuResult {
        let Some(range) = self.incoherent_range(bytes) else {
            return Ok(());
        };
        // SAFETY: the range is mapped, and of whole atoms.
        unsafe { self.device.raw.invalidate_mapped_memory_ranges(&[range]) }.or_gpu_error()
    }

    fn incoherent_range(&self, bytes: usize) -> Option<vk::MappedMemoryRange<'static>> {
        (self.is_incoherent && bytes != 0).then(|| {
            let atom = self.device.support.limits.non_coherent_atom_size;
            let size = (bytes as u64)
                .next_multiple_of(atom)
                .min(self.allocation.size());
            // SAFETY: the memory is only named.
            let memory = unsafe { self.allocation.memory() };
            vk::MappedMemoryRange::default()
                .memory(memory)
                .offset(self.allocation.offset())
                .size(size)
        })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Err(error) = self
            .device
            .allocator
            .lock()
            .free(std::mem::take(&mut self.allocation))
        {
            log::error!("device memory could not be freed: {error}");
        }
    }
}
