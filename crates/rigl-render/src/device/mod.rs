//! What all contexts on one GPU have in common, and the only code that calls that GPU.

mod encoder;
mod families;
mod shaders;
mod texture_files;

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

use parking_lot::Mutex;
use rigl_hal::{BufferId, Capabilities, Gpu, GpuResult, ImageDescription, Owned, QueryId, Shape};
use rigl_state::{
    api::Api,
    implementation::Implementation,
    limits::MAX_IMAGE_BYTES,
    names::Names,
    pixel::{ImageInfo, InternalFormat},
    scale::Scale,
    settings::Settings,
};

pub use self::{encoder::*, shaders::*, texture_files::*};
use crate::{
    image::{Image, LevelImage, Surface, scaled_size},
    tools::{CaptureRefused, Counts, Listeners, Tool},
};

/// The limits where the device has only points and lines of one pixel, and wider ones are emulated.
const MAX_EMULATED_POINT_SIZE: f32 = 256.0;
pub const MAX_EMULATED_LINE_WIDTH: f32 = 64.0;

/// Its methods make resources. No draw in a batch can use a new resource, so they may come at any
/// time. All other commands go through an `Encoder`.
pub struct Device {
    gpu: Arc<dyn Gpu>,
    pub implementation: Arc<Implementation>,
    /// Some points, lines or outlines have to be emulated.
    pub(crate) emulates_primitives: bool,
    shaders: Shaders,
    /// In hundredths. It starts as the settings say.
    scale: AtomicU32,
    pub texture_files: TextureFiles,
    /// The EGL images that can still gain siblings, by handle.
    pub(crate) shared_images: Mutex<Names<LevelImage>>,
    tools: Vec<Box<dyn Tool>>,
}

impl Device {
    pub fn new(gpu: Arc<dyn Gpu>, settings: Settings) -> Arc<Self> {
        Self::with_tools(gpu, settings, Vec::new())
    }

    pub fn with_tools(
        gpu: Arc<dyn Gpu>,
        settings: Settings,
        tools: Vec<Box<dyn Tool>>,
    ) -> Arc<Self> {
        let mut limits = gpu.capabilities().clone();
        let mut emulates_primitives =
            !(limits.line_stipple && limits.polygon_modes && limits.flat_outlines);
        if limits.max_point_size < 2.0 {
            limits.max_point_size = MAX_EMULATED_POINT_SIZE;
            emulates_primitives = true;
        }
        if limits.max_line_width < 2.0 {
            limits.max_line_width = MAX_EMULATED_LINE_WIDTH;
            emulates_primitives = true;
        }
        let implementation = Arc::new(Implementation::new(limits, settings));
        let settings = &implementation.settings;
        Arc::new(Self {
            gpu,
            scale: settings.scale.percent().into(),
            texture_files: TextureFiles::new(settings),
            implementation,
            emulates_primitives,
            shaders: Shaders::default(),
            shared_images: Mutex::default(),
            tools,
        })
    }

    pub fn scale(&self) -> Scale {
        Scale::from_percent(self.scale.load(Ordering::Relaxed)).unwrap_or_default()
    }

    /// Each image follows when a context next looks it up to draw to it.
    pub fn set_scale(&self, scale: Scale) {
        self.scale.store(scale.percent(), Ordering::Relaxed);
    }

    /// For a window system, which makes presenters on it.
    pub fn gpu(&self) -> &Arc<dyn Gpu> {
        &self.gpu
    }

    /// The extensions that a context advertises, oldest first.
    pub fn extensions(&self, api: Api) -> impl Iterator<Item = &'static str> {
        self.implementation.extensions(api)
    }

    /// Lets the tools write what they have left, for a device that is never dropped.
    pub fn finish_tools(&self) {
        self.tools.iter().for_each(|tool| tool.finish());
    }

    /// Asks the tools to capture the next whole frame, and returns its number.
    pub fn capture_next_frame(&self) -> Result<u64, CaptureRefused> {
        let mut answers = self
            .tools
            .iter()
            .filter_map(|tool| tool.capture_next_frame());
        answers.next().unwrap_or(Err(CaptureRefused::NoDump))
    }

    /// What the device itself can do, without emulation.
    pub(crate) fn capabilities(&self) -> &Capabilities {
        self.gpu.capabilities()
    }

    #[inline]
    pub(crate) fn limits(&self) -> &Capabilities {
        &self.implementation.limits
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        &self.implementation.settings
    }

    pub(crate) fn listeners(&self) -> Listeners {
        Listeners {
            counts: Counts::default(),
            each: self.tools.iter().map(|tool| tool.listen()).collect(),
        }
    }

    /// For commands that follow no context's draws: those of a window system, which has flushed
    /// its current context, and those of the stream, which has just sent its batch.
    #[inline]
    pub(crate) fn unbatched(&self) -> Encoder<'_> {
        Encoder::new(self)
    }

    pub(crate) fn create_buffer(&self, contents: &[u8]) -> GpuResult<Owned<BufferId>> {
        Ok(Owned::new(&self.gpu, self.gpu.create_buffer(contents)?))
    }

    pub(crate) fn create_query(&self) -> GpuResult<Owned<QueryId>> {
        Ok(Owned::new(&self.gpu, self.gpu.create_query()?))
    }

    pub(crate) fn create_image(&self, description: &ImageDescription) -> GpuResult<Image> {
        Ok(Arc::new(Owned::new(
            &self.gpu,
            self.gpu.create_image(description)?,
        )))
    }

    /// An image of its own, which is all zeros.
    pub(crate) fn create_surface(
        &self,
        format: InternalFormat,
        size: [u32; 2],
        samples: u32,
        scale: Scale,
    ) -> GpuResult<Surface> {
        let description = ImageDescription {
            shape: Shape::Flat,
            format: format.storage,
            size: scaled_size([size[0], size[1], 1], scale),
            levels: 1,
            samples,
        };
        let image = self.create_image(&description)?;
        Ok(Surface {
            image,
            level: 0,
            layer: 0,
            format,
            size,
            samples,
            scale,
        })
    }

    /// With one texel and one sample for each pixel.
    pub(crate) fn create_plain_surface(
        &self,
        format: InternalFormat,
        size: [u32; 2],
    ) -> GpuResult<Surface> {
        self.create_surface(format, size, 1, Scale::ONE)
    }

    /// The scale that the user asked for, or the largest at which such an image can be made.
    pub(crate) fn scale_for(&self, format: InternalFormat, size: [u32; 2], samples: u32) -> Scale {
        let fits = |scale: &Scale| {
            let size = scale.size(size);
            let info = ImageInfo {
                format,
                size,
                samples,
            };
            size.iter().all(|&it| it <= self.limits().max_image_size)
                && info.bytes() <= MAX_IMAGE_BYTES
        };
        self.scale().and_lower().find(fits).unwrap_or_default()
    }
}
