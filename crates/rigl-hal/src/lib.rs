//! The interface between the GL front end and a GPU. It names no GL enum and no Vulkan type.
//!
//! A [`Gpu`] is one ordered stream of commands that every context of a device shares: each
//! command sees the results of all earlier ones, and barriers are the back end's business.
//! Commands carry all the state they need, so contexts cannot disturb each other.
//!
//! Row 0 of every image is GL's bottom row, and clip-space y = -1 maps to it. Only a
//! [`Presenter`] flips.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

mod capabilities;
mod copy;
mod draw;
mod format;
mod image;
mod part;
mod pipeline;
mod resource;
mod sampler;
mod vertex;

use std::time::Duration;

pub use capabilities::*;
pub use copy::*;
pub use draw::*;
pub use format::*;
pub use image::*;
pub use part::*;
pub use pipeline::*;
pub use resource::*;
pub use sampler::*;
pub use vertex::*;

/// Why the device could not carry out a command.
///
/// After `OutOfMemory` the device goes on. It may have dropped the draws, clears and copies since
/// the last flush, but every resource is still there with what was uploaded to it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GpuError {
    #[error("out of memory")]
    OutOfMemory,
    #[error("the Vulkan device was lost")]
    DeviceLost,
    #[error("the window is gone")]
    SurfaceLost,
    /// The caller broke a rule of this interface, or the driver failed in some other way.
    #[error("{0}")]
    Failed(String),
}

pub type GpuResult<T = ()> = Result<T, GpuError>;

/// A device. Only [`Gpu::read_image`], [`Gpu::finish`], [`Gpu::wait_for`] and a waiting
/// [`Gpu::query_result`] block on it, apart from the back pressure that bounds the work in flight.
pub trait Gpu: Send + Sync {
    fn capabilities(&self) -> &Capabilities;

    /// Makes a vertex and index buffer in device memory.
    fn create_buffer(&self, contents: &[u8]) -> GpuResult<BufferId>;

    /// Makes an image that is all zeros, and can be sampled, drawn to and copied. See
    /// [`Format::is_texture_only`] for the exceptions.
    fn create_image(&self, description: &ImageDescription) -> GpuResult<ImageId>;

    fn create_shader(&self, description: &ShaderDescription<'_>) -> GpuResult<ShaderId>;

    /// Has a worker compile the shader, and says whether that is done. A draw with a shader that
    /// is not ready is still right, but waits for it. Only a device with
    /// [`Capabilities::compiles_ahead`] is asked.
    fn compile_ahead(&self, _shader: ShaderId) -> bool {
        true
    }

    /// Makes a counter of the samples that pass in every draw that names it.
    fn create_query(&self) -> GpuResult<QueryId>;

    /// Makes a query whose result is the time at which all commands so far finish, in nanoseconds.
    fn write_timestamp(&self) -> GpuResult<QueryId>;

    /// Frees a resource once the commands that use it have run. [`Owned`] calls this.
    fn destroy(&self, resource: ResourceId);

    /// Replaces some of a buffer's bytes. Earlier draws still see the old ones.
    fn write_buffer(&self, buffer: BufferId, offset: u64, bytes: &[u8]) -> GpuResult;

    /// Replaces a region of a single-sampled image with tightly packed texels.
    fn write_image(&self, region: &ImageRegion, aspect: Aspect, texels: &[u8]) -> GpuResult;

    /// Reads a region as tightly packed texels. Multisampled colour is averaged; multisampled
    /// depth and stencil give sample 0.
    fn read_image(&self, region: &ImageRegion, aspect: Aspect, texels: &mut [u8]) -> GpuResult;

    /// As [`Gpu::read_image`], but it only starts the commands so far, and does not wait for them.
    fn start_read(&self, region: &ImageRegion, aspect: Aspect) -> GpuResult<Box<dyn PendingRead>>;

    /// Copies between regions of equal size. The images have one format, or are both 8-bit RGBA.
    /// The target has the source's sample count, or 1, which resolves as `read_image` does.
    /// The regions may overlap.
    fn copy_image(&self, from: &ImageRegion, to: &ImageRegion, aspects: Aspects) -> GpuResult;

    /// Copies sample 0 of each texel to a single-sampled image of the same size. Both are `Rgba8`.
    fn copy_first_samples(&self, from: ImageId, to: ImageId) -> GpuResult;

    /// Scales, mirrors and converts between single-sampled colour images.
    fn blit_image(&self, blit: &Blit) -> GpuResult;

    fn clear(&self, clear: &Clear) -> GpuResult;

    fn draw(&self, draw: &Draw<'_>) -> GpuResult;

    /// Says that nobody needs what a target holds, in any aspect. It may then become zeros.
    fn discard(&self, _target: &Attachment) -> GpuResult {
        Ok(())
    }

    /// The count over all draws so far, or `None` if it is not ready and `wait` is false.
    /// Asking makes the draws run.
    fn query_result(&self, query: QueryId, wait: bool) -> GpuResult<Option<u64>>;

    /// Marks the end of the commands so far, without starting them.
    fn fence(&self) -> GpuResult<Fence>;

    /// Starts the commands before the fence, and returns whether they finished in time.
    fn wait_for(&self, fence: Fence, timeout: Duration) -> GpuResult<bool>;

    /// Starts all commands so far.
    fn flush(&self) -> GpuResult;

    /// Waits for all commands so far.
    fn finish(&self) -> GpuResult;

    fn counters(&self) -> Counters {
        Counters::default()
    }
}

/// A point in a device's stream of commands. The default comes before all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fence(pub u64);

/// Texels on their way from the device. Later commands do not change them.
pub trait PendingRead: Send + Sync {
    /// Waits for the texels.
    fn finish(&mut self, texels: &mut [u8]) -> GpuResult;
}

/// Totals since the device was opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Vertices, indices, uniforms and texels that have been copied for the device.
    pub uploaded_bytes: u64,
    pub pipelines_built: u64,
    pub render_passes: u64,
    pub barriers: u64,
}

/// Somewhere to show a picture: a window, or a window system's pixmap.
pub trait Presenter: Send {
    /// The present width and height in pixels. Either is 0 while a window is minimised.
    fn size(&mut self) -> GpuResult<[u32; 2]>;

    /// A person looks at a window. What goes anywhere else is a program's result.
    fn is_window(&self) -> bool {
        false
    }

    /// Shows a single-sampled colour image, with its row 0 at the bottom.
    fn present(&mut self, image: ImageId) -> GpuResult;

    /// Whether [`Presenter::present`] waits for the vertical blank.
    fn set_vsync(&mut self, vsync: bool);

    /// Waits for whatever [`Presenter::present`] has left to do that [`Gpu::finish`] does not.
    fn finish(&mut self) {}
}
