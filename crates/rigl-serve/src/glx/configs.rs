//! What the server tells of itself: its strings, visuals and configs.

use rigl_glx::{Config, Error, Request, require};
use rigl_wire::Reader;
use x11_dl::glx::*;
use x11rb::protocol::xproto::VisualClass;

use super::{Answer, Glx};

const EXTENSIONS: &str = "GLX_ARB_create_context GLX_ARB_create_context_profile \
    GLX_ARB_framebuffer_sRGB GLX_ARB_multisample GLX_ARB_vertex_buffer_object \
    GLX_EXT_framebuffer_sRGB GLX_EXT_visual_info GLX_EXT_visual_rating ";

/// After a visual's ID and class, these come in this order with no names.
const ORDERED: [i32; 16] = [
    GLX_RGBA,
    GLX_RED_SIZE,
    GLX_GREEN_SIZE,
    GLX_BLUE_SIZE,
    GLX_ALPHA_SIZE,
    GLX_ACCUM_RED_SIZE,
    GLX_ACCUM_GREEN_SIZE,
    GLX_ACCUM_BLUE_SIZE,
    GLX_ACCUM_ALPHA_SIZE,
    GLX_DOUBLEBUFFER,
    GLX_STEREO,
    GLX_BUFFER_SIZE,
    GLX_DEPTH_SIZE,
    GLX_STENCIL_SIZE,
    GLX_AUX_BUFFERS,
    GLX_LEVEL,
];

const NAMED: [i32; 6] = [
    GLX_CONFIG_CAVEAT,
    GLX_TRANSPARENT_TYPE,
    GLX_SAMPLE_BUFFERS,
    GLX_SAMPLES,
    GLX_FBCONFIG_ID,
    rigl_glx::GLX_FRAMEBUFFER_SRGB_CAPABLE,
];

const OF_CONFIGS_ALONE: [i32; 8] = [
    GLX_VISUAL_ID,
    GLX_X_VISUAL_TYPE,
    GLX_X_RENDERABLE,
    GLX_RENDER_TYPE,
    GLX_DRAWABLE_TYPE,
    GLX_MAX_PBUFFER_WIDTH,
    GLX_MAX_PBUFFER_HEIGHT,
    GLX_MAX_PBUFFER_PIXELS,
];

impl Glx {
    pub(super) fn string(&self, request: Request, body: &mut Reader<'_>) -> Answer {
        require(
            (body.u32()? as usize) < self.server.setup.roots.len(),
            Error::Value,
        )?;
        let name = match request {
            Request::QueryServerString => body.u32()? as i32,
            _ => GLX_EXTENSIONS,
        };
        let text = match name {
            GLX_VENDOR => "rigl",
            GLX_VERSION => "1.4",
            GLX_EXTENSIONS => EXTENSIONS,
            _ => return Err(Error::Value),
        };
        let mut fields = self.order.writer();
        fields.u32s([0, text.len() as u32 + 1]).fill_to(24);
        Ok(Some(fields.bytes(text.as_bytes()).u8(0).take()))
    }

    /// The first of a screen's configs that `is_wanted`.
    pub(super) fn config(
        &mut self,
        screen: u32,
        is_wanted: impl Fn(&Config) -> bool,
    ) -> Result<Option<Config>, Error> {
        let device = self.device()?;
        let configs = device.configs.get(screen as usize).ok_or(Error::Value)?;
        Ok(configs.iter().copied().find(is_wanted))
    }

    pub(super) fn config_of_visual(&mut self, screen: u32, visual: u32) -> Result<Config, Error> {
        self.config(screen, |it| it.visual == visual)?
            .ok_or(Error::Value)
    }

    pub(super) fn config_with_id(&mut self, screen: u32, id: u32) -> Result<Config, Error> {
        let config = self.config(screen, |it| it.id as u32 == id)?;
        config.ok_or(Error::GlxFbConfig(id.into()))
    }

    pub(super) fn visual_configs(&mut self, screen: u32) -> Answer {
        let device = self.device()?;
        let configs = device.configs.get(screen as usize).ok_or(Error::Value)?;
        let (mut count, mut numbers) = (0, Vec::new());
        for config in configs.iter().filter(|it| it.describes_visual) {
            let value = |name| {
                config
                    .attribute(name, device.system.max_size())
                    .unwrap_or(0) as u32
            };
            numbers.extend([config.visual, VisualClass::TRUE_COLOR.into()]);
            numbers.extend(ORDERED.map(value));
            numbers.extend(NAMED.iter().flat_map(|&name| [name as u32, value(name)]));
            count += 1;
        }
        self.reply(
            &[count, (2 + ORDERED.len() + 2 * NAMED.len()) as u32],
            numbers,
        )
    }

    pub(super) fn fb_configs(&mut self, screen: u32) -> Answer {
        let device = self.device()?;
        let configs = device.configs.get(screen as usize).ok_or(Error::Value)?;
        let names = [&ORDERED[..], &NAMED, &OF_CONFIGS_ALONE].concat();
        let mut numbers = Vec::new();
        for config in configs {
            let value = |name| {
                config
                    .attribute(name, device.system.max_size())
                    .unwrap_or(0) as u32
            };
            numbers.extend(names.iter().flat_map(|&name| [name as u32, value(name)]));
        }
        self.reply(&[configs.len() as u32, names.len() as u32], numbers)
    }
}
