//! The functions that list and query configs (3.4).

use khronos_egl::{self as egl, Boolean, Error, Int};
use rigl_egl::{Config, Configs, Visuals};
use rigl_glx::{Visual, picture::DEPTH_WITH_ALPHA};
use rigl_platform::System;

use super::{Attributes, Display, Handle, call, display::Platform, require};
use crate::{ffi::Out, x11::Kind};

/// On X11 the first of the visuals is the screen's default.
pub fn all_configs(system: &System, platform: &Platform, visuals: &[Visual]) -> Configs {
    let native_surfaces = match platform {
        Platform::X11 { .. } => egl::WINDOW_BIT | egl::PIXMAP_BIT,
        Platform::Wayland { .. } => egl::WINDOW_BIT,
        Platform::Surfaceless => 0,
    };
    let translucent = visuals.iter().find(|it| it.depth == DEPTH_WITH_ALPHA);
    let visuals = Visuals {
        default: visuals.first().map(|it| it.id),
        translucent: translucent.map(|it| it.id),
    };
    Configs::new(&system.formats, visuals, native_surfaces, system.max_size())
}

impl Display {
    pub fn config(&self, handle: Handle) -> Result<Config, Error> {
        self.configs.find(handle as u64)
    }
}

/// The program's array of configs, which has room for as many as it says, or null.
#[repr(transparent)]
pub struct ConfigArray(*mut Handle);

impl ConfigArray {
    fn fill(self, room: Int, count: Out<'_, Int>, configs: &[Config]) -> Result<(), Error> {
        require(!count.is_null(), Error::BadParameter)?;
        if self.0.is_null() {
            count.set(configs.len() as Int);
            return Ok(());
        }
        let configs = &configs[..configs.len().min(room.max(0) as usize)];
        for (index, config) in configs.iter().enumerate() {
            // SAFETY: the program said that the array has this much room.
            unsafe { self.0.add(index).write(config.id as Handle) };
        }
        count.set(configs.len() as Int);
        Ok(())
    }
}

pub extern "C" fn get_configs(
    display: Handle,
    array: ConfigArray,
    room: Int,
    count: Out<'_, Int>,
) -> Boolean {
    call(display, |display| {
        array.fill(room, count, &display.configs.all)
    })
}

pub extern "C" fn choose_config(
    display: Handle,
    attributes: Attributes,
    array: ConfigArray,
    room: Int,
    count: Out<'_, Int>,
) -> Boolean {
    call(display, |display| {
        let suits_pixmap = |pixmap| {
            Ok(display
                .target(pixmap as usize, Kind::Pixmap)?
                .holds_colors())
        };
        array.fill(
            room,
            count,
            &display.configs.choose(attributes.pairs(), suits_pixmap)?,
        )
    })
}

pub extern "C" fn get_config_attrib(
    display: Handle,
    config: Handle,
    name: Int,
    value: Out<'_, Int>,
) -> Boolean {
    call(display, |display| {
        value.set(
            display
                .configs
                .attribute(display.config(config)?, name)
                .ok_or(Error::BadAttribute)?,
        );
        Ok(())
    })
}
