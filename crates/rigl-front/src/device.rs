//! What all contexts on one GPU have in common.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_hal::{Capabilities, Gpu};
use rustc_hash::FxHashSet;

use crate::{
    Settings,
    draw::{shaders::Shaders, strokes, watch::Dump},
};

pub struct Device {
    pub(crate) gpu: Arc<dyn Gpu>,
    /// With the limits that fallbacks raise.
    pub(crate) capabilities: Capabilities,
    /// Some points, lines or outlines need a fallback.
    pub(crate) lacks_strokes: bool,
    pub(crate) settings: Settings,
    pub(crate) shaders: Shaders,
    pub(crate) shared_images: crate::texture::SharedImageTable,
    pub(crate) dump: Option<Dump>,
    /// The call and the reason of each warning that has been logged.
    pub(crate) warnings: Mutex<FxHashSet<(&'static str, &'static str)>>,
}

impl Device {
    pub fn new(gpu: Arc<dyn Gpu>, settings: Settings) -> Arc<Self> {
        let mut capabilities = gpu.capabilities().clone();
        let mut lacks_strokes = !(capabilities.line_stipple && capabilities.polygon_modes);
        for (limit, fallback) in [
            (&mut capabilities.max_point_size, strokes::MAX_POINT_SIZE),
            (&mut capabilities.max_line_width, strokes::MAX_LINE_WIDTH),
        ] {
            if *limit < 2.0 {
                (*limit, lacks_strokes) = (fallback, true);
            }
        }
        let dump = Dump::new(&settings, &capabilities);
        let (shaders, shared_images, warnings) = Default::default();
        Arc::new(Self {
            gpu,
            capabilities,
            lacks_strokes,
            settings,
            shaders,
            shared_images,
            dump,
            warnings,
        })
    }

    pub fn gpu(&self) -> &Arc<dyn Gpu> {
        &self.gpu
    }
}
