//! A back end that only takes notes.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_hal::*;

#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// The number of vertices or indices in each draw.
    pub draws: Vec<u32>,
    /// Those of all draws.
    pub parts: Vec<Part>,
    /// The first stream of each draw that shares that with the device.
    pub shared_vertices: Vec<u8>,
    pub buffers_created: usize,
    /// The size of each.
    pub buffer_writes: Vec<usize>,
    pub waits: usize,
    resources: u64,
}

pub struct Recorder {
    capabilities: Capabilities,
    pub notes: Arc<Mutex<Notes>>,
}

impl Default for Recorder {
    fn default() -> Self {
        let capabilities = Capabilities::least("no device");
        Self {
            capabilities,
            notes: Arc::default(),
        }
    }
}

impl Recorder {
    fn create<Id: From<slotmap::KeyData>>(&self) -> GpuResult<Id> {
        let mut notes = self.notes.lock();
        notes.resources += 1;
        Ok(slotmap::KeyData::from_ffi(notes.resources).into())
    }

    fn wait(&self) -> GpuResult {
        self.notes.lock().waits += 1;
        Ok(())
    }
}

struct Read(Arc<Mutex<Notes>>);

impl PendingRead for Read {
    fn finish(&mut self, _: &mut [u8]) -> GpuResult {
        self.0.lock().waits += 1;
        Ok(())
    }
}

impl Gpu for Recorder {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn create_buffer(&self, _: &[u8]) -> GpuResult<BufferId> {
        self.notes.lock().buffers_created += 1;
        self.create()
    }

    fn create_image(&self, _: &ImageDescription) -> GpuResult<ImageId> {
        self.create()
    }

    fn create_shader(&self, _: &ShaderDescription<'_>) -> GpuResult<ShaderId> {
        self.create()
    }

    fn create_query(&self) -> GpuResult<QueryId> {
        self.create()
    }

    fn write_timestamp(&self) -> GpuResult<QueryId> {
        self.create()
    }

    fn fence(&self) -> GpuResult<rigl_hal::Fence> {
        Ok(rigl_hal::Fence(1))
    }

    fn wait_for(&self, _: rigl_hal::Fence, _: std::time::Duration) -> GpuResult<bool> {
        self.wait().map(|()| true)
    }

    fn destroy(&self, _: ResourceId) {}

    fn write_buffer(&self, _: BufferId, _: u64, bytes: &[u8]) -> GpuResult {
        self.notes.lock().buffer_writes.push(bytes.len());
        Ok(())
    }

    fn write_image(&self, _: &ImageRegion, _: Aspect, _: &[u8]) -> GpuResult {
        Ok(())
    }

    fn read_image(&self, _: &ImageRegion, _: Aspect, _: &mut [u8]) -> GpuResult {
        self.wait()
    }

    fn start_read(&self, _: &ImageRegion, _: Aspect) -> GpuResult<Box<dyn PendingRead>> {
        Ok(Box::new(Read(Arc::clone(&self.notes))))
    }

    fn copy_image(&self, _: &ImageRegion, _: &ImageRegion, _: Aspects) -> GpuResult {
        Ok(())
    }

    fn copy_first_samples(&self, _: ImageId, _: ImageId) -> GpuResult {
        Ok(())
    }

    fn blit_image(&self, _: &Blit) -> GpuResult {
        Ok(())
    }

    fn clear(&self, _: &Clear) -> GpuResult {
        Ok(())
    }

    fn draw(&self, draw: &Draw<'_>) -> GpuResult {
        let mut notes = self.notes.lock();
        notes.draws.push(match draw.parts {
            [] => draw.elements.count(),
            parts => parts.iter().map(|part| part.count).sum(),
        });
        notes.parts.extend(draw.parts);
        if let Some(Data::Shared(shared)) = draw.streams.first().map(|it| it.data) {
            notes.shared_vertices.extend(shared.bytes());
        }
        Ok(())
    }

    fn query_result(&self, _: QueryId, _: bool) -> GpuResult<Option<u64>> {
        self.wait().map(|()| Some(0))
    }

    fn flush(&self) -> GpuResult {
        Ok(())
    }

    fn finish(&self) -> GpuResult {
        self.wait()
    }
}
