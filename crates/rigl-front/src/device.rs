//! What all contexts on one GPU have in common.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_hal::{Capabilities, Gpu};
use rustc_hash::FxHashSet;

use crate::{
    Settings,
    draw::{shaders::Shaders, watch::Dump},
};

pub struct Device {
    pub(crate) gpu: Arc<dyn Gpu>,
    pub(crate) capabilities: Capabilities,
    pub(crate) settings: Settings,
    pub(crate) shaders: Shaders,
    pub(crate) shared_images: crate::texture::SharedImageTable,
    pub(crate) dump: Option<Dump>,
    /// The call and the reason of each warning that has been logged.
    pub(crate) warnings: Mutex<FxHashSet<(&'static str, &'static str)>>,
}

impl Device {
    pub fn new(gpu: Arc<dyn Gpu>, settings: Settings) -> Arc<Self> {
        let capabilities = gpu.capabilities().clone();
        let dump = Dump::new(&settings, &capabilities);
        let (shaders, shared_images, warnings) = Default::default();
        Arc::new(Self { gpu, capabilities, settings, shaders, shared_images, dump, warnings })
    }

    pub fn gpu(&self) -> &Arc<dyn Gpu> {
        &self.gpu
    }
}
