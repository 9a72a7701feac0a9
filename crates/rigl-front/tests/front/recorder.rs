//! A back end that only takes notes.

use parking_lot::Mutex;
use rigl_hal::*;

#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// The number of vertices or indices in each draw.
    pub draws: Vec<u32>,
    pub buffers_created: usize,
    pub waits: usize,
    resources: u64,
}

pub struct Recorder {
    capabilities: Capabilities,
    pub notes: Mutex<Notes>,
}

impl Default for Recorder {
    fn default() -> Self {
        let capabilities = Capabilities {
            device_name: "no device".into(),
            max_image_size: 4096,
            max_image_size_3d: 256,
            max_image_size_cube: 4096,
            max_viewport_size: 4096,
            max_color_targets: 4,
            independent_blend: true,
            sample_counts: 1 | 4,
            max_anisotropy: 16.0,
            max_lod_bias: 2.0,
            max_point_size: 64.0,
            max_line_width: 8.0,
            subpixel_bits: 4,
            max_vertex_attributes: 16,
            max_vertex_stride: 2048,
            max_varyings: 16,
            vertex_formats: u64::MAX,
            provoking_vertex_last: true,
            line_stipple: true,
            logic_op: true,
            polygon_modes: true,
            paired_loads: false,
        };
        Self {
            capabilities,
            notes: Mutex::default(),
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

    fn destroy(&self, _: ResourceId) {}

    fn write_image(&self, _: &ImageRegion, _: Aspect, _: &[u8]) -> GpuResult {
        Ok(())
    }

    fn read_image(&self, _: &ImageRegion, _: Aspect, _: &mut [u8]) -> GpuResult {
        self.wait()
    }

    fn copy_image(&self, _: &ImageRegion, _: &ImageRegion, _: Aspects) -> GpuResult {
        Ok(())
    }

    fn blit_image(&self, _: &Blit) -> GpuResult {
        Ok(())
    }

    fn clear(&self, _: &Clear) -> GpuResult {
        Ok(())
    }

    fn draw(&self, draw: &Draw<'_>) -> GpuResult {
        let (Elements::Sequence { count } | Elements::Indexed { count, .. }) = draw.elements;
        self.notes.lock().draws.push(count);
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
