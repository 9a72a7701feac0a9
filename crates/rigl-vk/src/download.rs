//! Texels on their way from the device to the host.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_hal::{Aspect, GpuResult, ImageRegion, PendingRead};

use crate::{
    buffer::Buffer, convert, encoding::Encoding, error::require, memory::Purpose, stream::Stream,
    timeline::Timeline, usage::Scope,
};

/// Buffers that earlier downloads have finished with.
pub(crate) type SpareBuffers = Arc<Mutex<Vec<Buffer>>>;

const MAX_SPARE_BUFFERS: usize = 2;
const MAX_SPARE_BUFFER_BYTES: usize = 64 << 20;

/// A copy that has been started. Any thread can wait for it, and holds up no other.
pub struct Download {
    /// Taken only when this is dropped.
    buffer: Option<Buffer>,
    bytes: usize,
    encoding: Encoding,
    size: [u32; 2],
    timeline: Arc<Timeline>,
    serial: u64,
    spares: SpareBuffers,
}

impl Download {
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Waits for the texels, which are tightly packed from row 0.
    pub fn texels(&mut self) -> GpuResult<&[u8]> {
        self.timeline.wait_for(self.serial)?;
        let Some(buffer) = &mut self.buffer else {
            return Ok(&[]);
        };
        buffer.memory.invalidate(self.bytes)?;
        Ok(&buffer.bytes()[..self.bytes])
    }
}

impl PendingRead for Download {
    fn finish(&mut self, texels: &mut [u8]) -> GpuResult {
        let encoding = self.encoding;
        let staged = self.texels()?;
        require(
            encoding.staged_bytes(texels.len()) == staged.len(),
            "the texels do not fit",
        )?;
        encoding.decode(staged, texels);
        Ok(())
    }
}

impl Drop for Download {
    fn drop(&mut self) {
        // This fails only on a lost device, which uses nothing any more.
        _ = self.timeline.wait_for(self.serial);
        let mut spares = self.spares.lock();
        spares.extend(
            self.buffer
                .take()
                .filter(|buffer| buffer.size <= MAX_SPARE_BUFFER_BYTES),
        );
        if spares.len() > MAX_SPARE_BUFFERS {
            spares.remove(0);
        }
    }
}

impl Stream {
    pub fn download(&mut self, region: &ImageRegion, aspect: Aspect) -> GpuResult<Download> {
        let aspects = convert::aspect(aspect);
        let description = self.check_region(region, aspects)?;
        if description.samples > 1 {
            return self
                .with_resolved(region, |stream, resolved| stream.download(resolved, aspect));
        }
        let encoding = self.device.formats.get(description.format).encoding(aspect);
        let bytes = encoding.staged_bytes(description.format.region_bytes(region.size, aspect));
        let buffer = self.download_buffer(bytes)?;
        self.copy_to_buffer(region, aspects, buffer.raw())?;
        self.open
            .commands
            .barriers
            .add_memory(Scope::TRANSFER_WRITE, Scope::HOST_READ);
        let serial = self.open.serial;
        if let Err(error) = self.submit(None) {
            self.open.discard(buffer, bytes);
            return Err(error);
        }
        Ok(Download {
            buffer: Some(buffer),
            bytes,
            encoding,
            size: [region.size[0], region.size[1]],
            timeline: Arc::clone(&self.timeline),
            serial,
            spares: Arc::clone(&self.spare_buffers),
        })
    }

    fn download_buffer(&mut self, bytes: usize) -> GpuResult<Buffer> {
        let mut spares = self.spare_buffers.lock();
        if let Some(index) = spares.iter().position(|buffer| buffer.size >= bytes) {
            return Ok(spares.remove(index));
        }
        drop(spares);
        Buffer::new(&self.device, bytes, Purpose::Readback)
    }
}
