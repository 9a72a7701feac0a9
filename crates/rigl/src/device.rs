//! A GPU, and the switches that apply to all that runs on it.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use rigl_front::{Normals, Scale, Settings, View};
use rigl_platform::System;
use rigl_vk::{DeviceError, ValidationLog};

use crate::Error;

/// How to open a [`Device`]. The default ignores the environment.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DeviceOptions {
    settings: Settings,
    /// It is checked when the device is opened.
    scale: Option<f32>,
    pub(crate) vulkan: rigl_vk::Options,
}

fn checked_scale(factor: f32) -> Result<Scale, Error> {
    let refused = || format!("the scale is {factor}, but has to be from 1 to 8");
    Scale::new(factor).ok_or_else(|| Error::BadSetting(refused()))
}

impl DeviceOptions {
    fn checked_settings(&self) -> Result<Settings, Error> {
        let scale = self.scale.map_or(Ok(self.settings.scale), checked_scale)?;
        if self.settings.capture_frame == Some(0) {
            return Err(Error::BadSetting("frames are counted from 1".into()));
        }
        Ok(Settings {
            scale,
            ..self.settings.clone()
        })
    }

    /// The options that the `RIGL_*` environment variables give.
    pub fn from_env() -> Result<Self, Error> {
        Ok(Self {
            settings: Settings::from_env().map_err(|error| Error::BadSetting(error.to_string()))?,
            scale: None,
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

    /// Renders at 1 to 8 times the size that GL sees: in surfaces, in renderbuffers, and in the
    /// textures that are drawn or copied to.
    pub fn scale(self, scale: u32) -> Self {
        self.fractional_scale(scale as f32)
    }

    /// As [`scale`](Self::scale), to the nearest hundredth.
    pub fn fractional_scale(mut self, scale: f32) -> Self {
        self.scale = Some(scale);
        self
    }

    /// Keeps all textures at their own size, for a game whose effects count on single texels.
    pub fn unscaled_textures(mut self, unscaled: bool) -> Self {
        self.settings.unscaled_textures = unscaled;
        self
    }

    /// Writes each texture that is drawn with to this folder, as a PNG that is named by its data.
    pub fn dump_textures(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.texture_dump = Some(folder.into());
        self
    }

    /// Replaces textures with this folder's files of such names, which may have any size. A folder
    /// or a file that cannot be read gets one warning in the log.
    pub fn texture_pack(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.texture_pack = Some(folder.into());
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

    /// The resolution scale.
    pub fn scale(&self) -> f32 {
        self.system.device.scale().factor()
    }

    /// Changes the resolution scale, from the next clear, swap or change of framebuffer on. Each
    /// image keeps its picture.
    pub fn set_scale(&self, scale: f32) -> Result<(), Error> {
        checked_scale(scale).map(|scale| self.system.device.set_scale(scale))
    }

    /// Changes the [texture pack](DeviceOptions::texture_pack), or reads its folder again, from the
    /// next frame on. After an error the earlier one stays.
    pub fn set_texture_pack(&self, folder: Option<&Path>) -> Result<(), Error> {
        let outcome = self.system.device.texture_files.set_pack(folder);
        outcome.map_err(|error| Error::BadSetting(error.to_string()))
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
