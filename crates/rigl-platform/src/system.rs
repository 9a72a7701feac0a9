//! A device that has been opened, with the tools and the threads that its settings ask for.

use std::{io, sync::Arc};

use rigl_front::{ContextOptions, Device, Settings};
use rigl_hal::{Gpu, GpuResult};
use rigl_relay::Relay;

use crate::format::PixelFormat;

pub struct System {
    pub vulkan: Arc<rigl_vk::Device>,
    /// Between `device` and `vulkan`, if draws are recorded on a second thread.
    pub(crate) relay: Option<Arc<Relay>>,
    pub device: Arc<Device>,
    /// The most useful come first.
    pub formats: Vec<PixelFormat>,
}

impl System {
    /// Every command reaches Vulkan on the thread that gives it.
    pub fn new(vulkan: rigl_vk::Device, settings: Settings) -> Self {
        Self::with_relay(Arc::new(vulkan), None, settings)
    }

    /// Draws are recorded on a second thread, unless the settings forbid that.
    pub fn with_recording_thread(vulkan: rigl_vk::Device, settings: Settings) -> io::Result<Self> {
        let vulkan = Arc::new(vulkan);
        let relay = settings
            .records_on_a_thread()
            .then(|| Relay::new(vulkan.clone(), Relay::LIGHT_FRAME));
        Ok(Self::with_relay(
            vulkan,
            relay.transpose()?.map(Arc::new),
            settings,
        ))
    }

    fn with_relay(
        vulkan: Arc<rigl_vk::Device>,
        relay: Option<Arc<Relay>>,
        settings: Settings,
    ) -> Self {
        let gpu: Arc<dyn Gpu> = match &relay {
            Some(relay) => relay.clone(),
            None => vulkan.clone(),
        };
        let tools = rigl_inspect::tools_for(&gpu, &settings);
        Self {
            device: Device::with_tools(gpu, settings, tools),
            formats: PixelFormat::all(vulkan.capabilities().sample_counts),
            vulkan,
            relay,
        }
    }

    /// A context for a caller that owns it. One that threads make current is a
    /// [`Context`](crate::Context).
    pub fn new_context(&self, options: ContextOptions) -> rigl_front::Context {
        rigl_front::Context::new(&self.device, options)
    }

    /// Marks the end of all that contexts have submitted, for the Vulkan device to wait for.
    pub fn insert_fence(&self) -> GpuResult<u64> {
        if let Some(relay) = &self.relay {
            relay.catch_up()?;
        }
        self.vulkan.insert_fence()
    }

    /// The largest width and height of a pbuffer.
    pub fn max_size(&self) -> i32 {
        self.vulkan.capabilities().max_image_size as i32
    }

    /// Lets the recording thread finish, and gives it nothing more, as the process is about to
    /// exit.
    pub fn stop_recording_thread(&self) {
        if let Some(relay) = &self.relay {
            relay.shut_down();
        }
    }
}
