//! What a guest is told about its GL.

use rigl_front::{Settings, gl};

use crate::Error;

const STRINGS: [u32; 4] = [
    gl::VENDOR,
    gl::RENDERER,
    gl::VERSION,
    gl::SHADING_LANGUAGE_VERSION,
];

/// What a context tells its guest, and how lenient it is. The default is as the device's options
/// say.
///
/// ```
/// # use rigl::{Api, Context, ContextOptions, Device, DeviceOptions, Persona, gl};
/// # let device = Device::new(&DeviceOptions::default())?;
/// let phone = Persona::default()
///     .string(gl::RENDERER, "PowerVR MBX")
///     .extensions(["GL_OES_matrix_palette", "GL_IMG_texture_compression_pvrtc"])
///     .limit(gl::MAX_TEXTURE_UNITS, 2);
/// let options = ContextOptions::default().api(Api::Gles1).persona(phone);
/// let mut context = Context::new(&device, options)?;
/// assert_eq!(context.get_string(gl::RENDERER), Some(c"PowerVR MBX"));
/// # Ok::<(), rigl::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Persona {
    strings: Vec<(u32, String)>,
    extensions: Option<Vec<String>>,
    hidden_extensions: Vec<String>,
    limits: Vec<(u32, u32)>,
    strict: Option<bool>,
}

impl Persona {
    /// Replaces `GL_VENDOR`, `GL_RENDERER`, `GL_VERSION` or `GL_SHADING_LANGUAGE_VERSION`.
    pub fn string(mut self, name: u32, text: impl Into<String>) -> Self {
        self.strings.retain(|it| it.0 != name);
        self.strings.push((name, text.into()));
        self
    }

    /// Lists no other extensions than these. One that rigl lacks is never listed.
    pub fn extensions(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.extensions = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Leaves an extension out of the list.
    pub fn hide_extension(mut self, name: impl Into<String>) -> Self {
        self.hidden_extensions.push(name.into());
        self
    }

    /// Has `glGet` give no more than this for a limit, such as `GL_MAX_PALETTE_MATRICES_OES`.
    /// A guest that goes beyond it still works.
    pub fn limit(mut self, name: u32, most: u32) -> Self {
        self.limits.retain(|it| it.0 != name);
        self.limits.push((name, most));
        self
    }

    /// As [`DeviceOptions::strict`](crate::DeviceOptions::strict), for these contexts alone.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = Some(strict);
        self
    }

    /// `None` if the device's own settings serve.
    pub(crate) fn applied_to(&self, device: &Settings) -> Result<Option<Settings>, Error> {
        if *self == Self::default() {
            return Ok(None);
        }
        let is_bad = |(name, text): &&(u32, String)| !STRINGS.contains(name) || text.contains('\0');
        if let Some((name, text)) = self.strings.iter().find(is_bad) {
            return Err(Error::BadSetting(format!(
                "the string {name:#x} cannot be {text:?}: only the vendor, the renderer and the \
                 versions can be set, and none can hold a NUL"
            )));
        }
        let mut settings = device.clone();
        settings.strict = self.strict.unwrap_or(device.strict);
        settings
            .hidden_extensions
            .extend_from_slice(&self.hidden_extensions);
        settings.identity.strings.clone_from(&self.strings);
        settings.identity.extensions.clone_from(&self.extensions);
        settings.identity.limits.clone_from(&self.limits);
        Ok(Some(settings))
    }
}
