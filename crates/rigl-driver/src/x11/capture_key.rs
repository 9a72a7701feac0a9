//! The key that captures a frame.
//!
//! rigl listens on a connection of its own, for XInput 2's raw key events. Those come even while a
//! game has grabbed the keyboard, and the program still gets each key as it always did.

use std::{collections::BTreeMap, ffi::CString, sync::Arc};

use parking_lot::Mutex;
use rigl_platform::Surface;
use x11rb::{
    connection::Connection,
    protocol::{
        Event,
        xinput::{ConnectionExt as _, Device, EventMask, KeyEventFlags, XIEventMask},
        xproto::{ConnectionExt as _, InputFocus, Keysym},
    },
};

use super::{Server, Target};

/// rigl's connection to each display, by its name. `None` where listening has failed.
static LISTENERS: Mutex<BTreeMap<Option<CString>, Option<Arc<Server>>>> =
    Mutex::new(BTreeMap::new());

/// Comes after each swap, so that the frame that follows is captured whole.
pub fn follow_capture_key(surface: &Surface) {
    let Some(system) = crate::system::get() else {
        return;
    };
    let settings = &system.device.implementation.settings;
    if settings.dump.is_some()
        && let Some(key) = settings.capture_key.keysym()
        && let Some(window) = surface.shown_in::<Target>()
        && let Some(listener) = listener_of(&window.server)
        && was_pressed(&listener, key)
        && has_focus(&listener, window.id)
    {
        rigl_inspect::announce_capture(system.device.capture_next_frame());
    }
}

fn listener_of(server: &Server) -> Option<Arc<Server>> {
    let start = || {
        let listener = server.connect_again().filter(|own| select_raw_keys(own));
        if listener.is_none() {
            log::warn!("the capture key needs XInput 2.1, which the X server does not offer");
        }
        listener
    };
    let mut listeners = LISTENERS.lock();
    listeners
        .entry(server.name.clone())
        .or_insert_with(start)
        .clone()
}

fn select_raw_keys(listener: &Server) -> bool {
    let keys = [EventMask {
        deviceid: Device::ALL_MASTER.into(),
        mask: vec![XIEventMask::RAW_KEY_PRESS],
    }];
    let selected = listener.request(|x| {
        // A client that announces only version 2.0 gets nothing during a grab.
        x.xinput_xi_query_version(2, 1)?.reply()?;
        let root = listener.screens[listener.default_screen].root;
        Ok(x.xinput_xi_select_events(root, &keys)?.check()?)
    });
    selected.is_some()
}

/// Since the last call.
fn was_pressed(listener: &Server, key: Keysym) -> bool {
    let found = listener.request(|x| {
        let mut found = false;
        while let Some(event) = x.poll_for_event()? {
            if let Event::XinputRawKeyPress(press) = event
                && !press.flags.contains(KeyEventFlags::KEY_REPEAT)
                && let Ok(keycode) = u8::try_from(press.detail)
            {
                let mapping = x.get_keyboard_mapping(keycode, 1)?.reply()?;
                found |= mapping.keysyms.first() == Some(&key);
            }
        }
        Ok(found)
    });
    found == Some(true)
}

/// Raw events come for all programs' keys. A toolkit may give the focus to any of its windows, so
/// this asks only whether one client made both. Without a window manager, no client has the focus.
fn has_focus(listener: &Server, window: u32) -> bool {
    let is_ours = listener.request(|x| {
        let focus = x.get_input_focus()?.reply()?.focus;
        let client = |id: u32| id & !x.setup().resource_id_mask;
        Ok(focus == u32::from(InputFocus::POINTER_ROOT)
            || listener.screens.iter().any(|screen| screen.root == focus)
            || client(focus) == client(window))
    });
    is_ours == Some(true)
}
