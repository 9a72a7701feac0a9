//! The tools that listen to the renderer: the dump, and the statistics.

mod dump;
mod mesh;
mod names;
mod skinning;
mod state;
mod stats;
mod textures;

use std::sync::Arc;

use rigl_hal::Gpu;
use rigl_render::Tool;
use rigl_state::settings::Settings;

use self::{dump::DumpTool, stats::StatsTool};

/// The tools that the settings ask for.
pub fn tools_for(gpu: &Arc<dyn Gpu>, settings: &Settings) -> Vec<Box<dyn Tool>> {
    let mut tools: Vec<Box<dyn Tool>> = Vec::new();
    if let Some(folder) = &settings.dump {
        let recorder = crate::Recorder::start(
            folder,
            &gpu.capabilities().device_name,
            settings.capture_frame,
        );
        tools.push(Box::new(DumpTool(Arc::new(recorder))));
    }
    if settings.stats {
        tools.push(Box::new(StatsTool(Arc::clone(gpu))));
    }
    tools
}
