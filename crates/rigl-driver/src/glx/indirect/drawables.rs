//! Drawables that the server keeps.

use std::ffi::{c_int, c_uint, c_ulong};

use rigl_glx::{Config, Error, Request, Xid};
use rigl_wire::ByteOrder;
use x11_dl::{glx::GLX_EVENT_MASK, xlib::XVisualInfo};

use super::contexts::{counted, flushed_tag};
use crate::{
    ffi::Out,
    glx::{Attributes, Client, call, config},
    x11::Display,
};

/// A pbuffer has no `native` drawable.
fn create(
    client: &Client,
    request: Request,
    config: &Config,
    native: Option<Xid>,
    attributes: Vec<u32>,
) -> Result<Xid, Error> {
    let link = &client.remote()?.link;
    let id = link.new_id().ok_or(Error::Alloc)?;
    let start = [config.screen as u32, config.id as u32].into_iter();
    let numbers = start
        .chain(native.map(|it| it as u32))
        .chain([id])
        .chain(attributes);
    Ok(link
        .check(request, &Vec::from_iter(numbers))
        .map_or(0, |()| id.into()))
}

pub extern "C" fn create_window(
    display: Display,
    config: config::Handle,
    window: Xid,
    _: Attributes,
) -> Xid {
    let request = Request::CreateWindow;
    call(display, request, |client| {
        create(
            client,
            request,
            config::known(config)?,
            Some(window),
            vec![0],
        )
    })
}

pub extern "C" fn create_pixmap(
    display: Display,
    config: config::Handle,
    pixmap: Xid,
    _: Attributes,
) -> Xid {
    let request = Request::CreatePixmap;
    call(display, request, |client| {
        create(
            client,
            request,
            config::known(config)?,
            Some(pixmap),
            vec![0],
        )
    })
}

pub extern "C" fn create_glx_pixmap(
    display: Display,
    visual: Option<&XVisualInfo>,
    pixmap: Xid,
) -> Xid {
    call(display, Request::CreateGlxPixmap, |client| {
        let config = client.config_of_visual(visual).ok_or(Error::Value)?;
        create(client, Request::CreatePixmap, config, Some(pixmap), vec![0])
    })
}

pub extern "C" fn create_pbuffer(
    display: Display,
    config: config::Handle,
    attributes: Attributes,
) -> Xid {
    let request = Request::CreatePbuffer;
    call(display, request, |client| {
        create(
            client,
            request,
            config::known(config)?,
            None,
            counted(attributes),
        )
    })
}

fn change(display: Display, request: Request, numbers: &[u32]) {
    call(display, request, |client| {
        Ok(client.remote()?.link.check(request, numbers))
    });
}

pub extern "C" fn destroy_window(display: Display, id: Xid) {
    change(display, Request::DestroyWindow, &[id as u32]);
}

pub extern "C" fn destroy_pixmap(display: Display, id: Xid) {
    change(display, Request::DestroyPixmap, &[id as u32]);
}

pub extern "C" fn destroy_pbuffer(display: Display, id: Xid) {
    change(display, Request::DestroyPbuffer, &[id as u32]);
}

pub extern "C" fn select_event(display: Display, id: Xid, mask: c_ulong) {
    let numbers = [id as u32, 1, GLX_EVENT_MASK as u32, mask as u32];
    change(display, Request::ChangeDrawableAttributes, &numbers);
}

fn attribute(display: Display, id: Xid, name: c_int) -> Option<u32> {
    let request = Request::GetDrawableAttributes;
    let reply = call(display, request, |client| {
        Ok(client.remote()?.link.ask_numbers(request, &[id as u32]))
    })?;
    let mut reader = ByteOrder::NATIVE.reader(reply.get(24..)?);
    let mut pairs = std::iter::from_fn(|| reader.u32s().ok());
    pairs.find_map(|[found, value]| (found == name as u32).then_some(value))
}

pub extern "C" fn query_drawable(display: Display, id: Xid, name: c_int, value: Out<'_, c_uint>) {
    if let Some(found) = attribute(display, id, name) {
        value.set(found);
    }
}

pub extern "C" fn get_selected_event(display: Display, id: Xid, mask: Out<'_, c_ulong>) {
    mask.set(attribute(display, id, GLX_EVENT_MASK).unwrap_or(0).into());
}

pub extern "C" fn swap_buffers(display: Display, id: Xid) {
    call(display, Request::SwapBuffers, |client| {
        let tag = flushed_tag(client);
        // The program could otherwise get many small frames ahead of what is shown.
        client.server.sync();
        client
            .remote()?
            .link
            .tell(Request::SwapBuffers, &[tag, id as u32]);
        Ok(())
    })
}
