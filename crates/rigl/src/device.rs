//! A GPU, and the switches that apply to all that runs on it.

use std::{path::PathBuf, sync::Arc};

use rigl_front::{Normals, Settings, View};
use rigl_platform::System;
use rigl_vk::{DeviceError, ValidationLog};

use crate::Error;

/// How to open a [`Device`]. The default ignores the environment.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DeviceOptions {
    settings: Settings,
    pub(crate) vulkan: rigl_vk::Options,
}

impl DeviceOptions {
    fn checked_settings(&self) -> Result<Settings, Error> {
        match (self.settings.scale, self.settings.capture_frame) {
            (Some(scale @ (0 | 9..)), _) => Err(Error::BadSetting(format!(
                "the scale is {scale}, but has to be from 1 to 8"
            ))),
            (_, Some(0)) => Err(Error::BadSetting("frames are counted from 1".into())),
            _ => Ok(self.settings.clone()),
        }
    }

    /// The options that the `RIGL_*` environment variables give.
    pub fn from_env() -> Result<Self, Error> {
        Ok(Self {
            settings: Settings::from_env().map_err(|error| Error::BadSetting(error.to_string()))?,
            vulkan: rigl_vk::Options::from_env().map_err(Error::from_device)?,
        })
    }

    /// Chooses a device by its index or by part of its name. By default a discrete GPU comes first.
    pub fn device(mut self, selector: impl Into<String>) -> Self {
        self.vulkan.selector = Some(selector.into());
        self
    }

    /// Follows the skinning extensions' texts where period drivers were lenient.
    pub fn strict(mut self, strict: bool) -> Self {
        self.settings.strict = strict;
        self
    }

    /// Chooses how skinning transforms normals.
    pub fn normals(mut self, normals: Normals) -> Self {
        self.settings.normals = normals;
        self
    }

    /// Renders at 1 to 8 times the size that GL sees, in surfaces and in renderbuffers.
    pub fn scale(mut self, scale: u32) -> Self {
        self.settings.scale = Some(scale);
        self
    }

    /// Writes each generated shader to this folder.
    pub fn dump(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.dump = Some(folder.into());
        self
    }

    /// Records each draw of this frame in the [`dump`](Self::dump). Frames count from 1.
    pub fn capture_frame(mut self, frame: u64) -> Self {
        self.settings.capture_frame = Some(frame);
        self
    }

    /// Colours meshes by their weights, bones or normals.
    pub fn view(mut self, view: View) -> Self {
        self.settings.view = Some(view);
        self
    }

    /// Keeps compiled pipelines in this folder, so that later runs start sooner.
    pub fn cache(mut self, folder: impl Into<PathBuf>) -> Self {
        self.vulkan.cache = Some(folder.into());
        self
    }

    /// The latest version of Vulkan to use, such as `vk::API_VERSION_1_1`. A host whose instance
    /// has an `apiVersion` below 1.3 has to give that here.
    pub fn max_vulkan_version(mut self, version: u32) -> Self {
        self.vulkan.max_version = Some(version);
        self
    }

    /// Runs under the Khronos validation layer; see [`Device::validation_messages`].
    ///
    /// The layer can crash if one thread opens or closes a validated device while another thread
    /// uses a different one.
    pub fn validate(mut self, validate: bool) -> Self {
        self.vulkan.validation = validate.then(ValidationLog::default);
        self
    }
}

/// A Vulkan device. Clones are the same device.
#[derive(Clone)]
pub struct Device {
    pub(crate) system: Arc<System>,
    validation: Option<ValidationLog>,
}

impl Device {
    /// Opens a device.
    pub fn new(options: &DeviceOptions) -> Result<Self, Error> {
        Self::open(options, rigl_vk::Device::new)
    }

    pub(crate) fn open(
        options: &DeviceOptions,
        open: impl FnOnce(&rigl_vk::Options) -> Result<rigl_vk::Device, DeviceError>,
    ) -> Result<Self, Error> {
        let settings = options.checked_settings()?;
        let vulkan = open(&options.vulkan).map_err(Error::from_device)?;
        let system = Arc::new(System::new(vulkan, settings));
        Ok(Self {
            system,
            validation: options.vulkan.validation.clone(),
        })
    }

    /// The name that the Vulkan driver gives the device.
    pub fn name(&self) -> &str {
        &self.system.vulkan.adapter().name
    }

    /// Records each draw of the next whole frame in the [`dump`](DeviceOptions::dump), and returns
    /// that frame's number. Between two frames, that is the one about to be drawn.
    ///
    /// It fails without a dump, and once the device has made 16 captures.
    pub fn capture_next_frame(&self) -> Result<u64, Error> {
        let outcome = self.system.device.capture_next_frame();
        outcome.map_err(|refusal| Error::Other(refusal.to_string()))
    }

    /// The validation layer's warnings and errors so far. Any of them is a fault of rigl's.
    pub fn validation_messages(&self) -> Vec<String> {
        self.validation
            .as_ref()
            .map(ValidationLog::messages)
            .unwrap_or_default()
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.system.device.implementation.settings
    }

    pub(crate) fn must_be(&self, other: &Self) -> Result<(), Error> {
        Arc::ptr_eq(&self.system, &other.system)
            .then_some(())
            .ok_or(Error::WrongDevice)
    }
}
