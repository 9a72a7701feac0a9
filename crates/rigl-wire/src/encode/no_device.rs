//! The device of a shadow context, which never draws.

use std::time::Duration;

use rigl_hal::*;

pub struct NoDevice(Capabilities);

impl Default for NoDevice {
    fn default() -> Self {
        Self(Capabilities::least("no device"))
    }
}

/// Implements commands that each fail.
macro_rules! refuse {
    ($($name:ident($($parameter:ty),*) -> $result:ty;)*) => {$(
        fn $name(&self, $(_: $parameter),*) -> GpuResult<$result> {
            Err(GpuError::Failed("an indirect context draws on its server".into()))
        }
    )*};
}

impl Gpu for NoDevice {
    fn capabilities(&self) -> &Capabilities {
        &self.0
    }

    fn destroy(&self, _: ResourceId) {}

    refuse! {
        create_buffer(&[u8]) -> BufferId;
        create_image(&ImageDescription) -> ImageId;
        create_shader(&ShaderDescription<'_>) -> ShaderId;
        create_query() -> QueryId;
        write_timestamp() -> QueryId;
        write_buffer(BufferId, u64, &[u8]) -> ();
        write_image(&ImageRegion, Aspect, &[u8]) -> ();
        read_image(&ImageRegion, Aspect, &mut [u8]) -> ();
        start_read(&ImageRegion, Aspect) -> Box<dyn PendingRead>;
        copy_image(&ImageRegion, &ImageRegion, Aspects) -> ();
        copy_first_samples(ImageId, ImageId) -> ();
        blit_image(&Blit) -> ();
        clear(&Clear) -> ();
        draw(&Draw<'_>) -> ();
        query_result(QueryId, bool) -> Option<u64>;
        fence() -> Fence;
        wait_for(Fence, Duration) -> bool;
        flush() -> ();
        finish() -> ();
    }
}
