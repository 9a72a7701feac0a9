//! `GLX_EXT_swap_control`, and its MESA and SGI forms.
//!
//! libGLX knows no extension's signature, so a vendor supplies the stubs that route each call.

use std::{
    ffi::{c_int, c_uint},
    sync::atomic::{AtomicI32, Ordering},
};

use x11_dl::glx::{GLX_BAD_CONTEXT, GLX_BAD_VALUE};

use super::{
    Error, Request, Xid, call, require,
    vendor::{EXPORTS, Exports, Vendor},
};
use crate::{
    context::binding,
    ffi::{Function, Text, guard},
    x11::Display,
};

pub extern "C" fn swap_interval_ext(display: Display, drawable: Xid, interval: c_int) {
    call(display, Request::VendorPrivate, |client| {
        require(interval >= 0, Error::Value)?;
        let window = client.drawable(drawable).filter(|it| it.is_window());
        window
            .ok_or(Error::Window(drawable))?
            .surface
            .set_swap_interval(interval);
        Ok(())
    })
}

pub extern "C" fn swap_interval_mesa(interval: c_uint) -> c_int {
    let Ok(interval) = c_int::try_from(interval) else {
        return GLX_BAD_VALUE;
    };
    let set = guard(|| {
        binding()?
            .draw_surface()
            .map(|it| it.set_swap_interval(interval))
    });
    set.flatten().map_or(GLX_BAD_CONTEXT, |()| 0)
}

pub extern "C" fn swap_interval_sgi(interval: c_int) -> c_int {
    if interval > 0 {
        swap_interval_mesa(interval as c_uint)
    } else {
        GLX_BAD_VALUE
    }
}

pub extern "C" fn get_swap_interval_mesa() -> c_int {
    guard(|| Some(binding()?.draw_surface()?.swap_interval()))
        .flatten()
        .unwrap_or(0)
}

/// The function at `index` in the table of the vendor that `find` names.
fn route(index: &AtomicI32, find: impl FnOnce(&Exports) -> Vendor) -> Option<Function> {
    let exports = EXPORTS.get()?;
    let vendor = Some(find(exports)).filter(|vendor| !vendor.is_null())?;
    // SAFETY: libGLX gave both the vendor and the index.
    let function = unsafe { (exports.fetch_dispatch_entry)(vendor, index.load(Ordering::Relaxed)) };
    Some(function).filter(|function| !function.is_null())
}

macro_rules! stubs {
    ($(
        $c_name:literal fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty,
        by $find:expr, or $failure:expr;
    )*) => {
        $(mod $name {
            use super::*;

            pub static INDEX: AtomicI32 = AtomicI32::new(-1);

            pub extern "C" fn stub($($parameter: $type),*) -> $result {
                let Some(function) = route(&INDEX, $find) else { return $failure };
                type Signature = extern "C" fn($($type),*) -> $result;
                // SAFETY: every vendor's function of this name has the extension's signature.
                let function = unsafe { std::mem::transmute::<Function, Signature>(function) };
                function($($parameter),*)
            }
        })*

        fn stub(name: &str) -> Option<(Function, &'static AtomicI32)> {
            match name {
                $($c_name => Some(($name::stub as Function, &$name::INDEX)),)*
                _ => None,
            }
        }
    };
}

fn current(exports: &Exports) -> Vendor {
    (exports.current_vendor)()
}

stubs! {
    "glXSwapIntervalEXT" fn set_ext(display: Display, drawable: Xid, interval: c_int) -> (),
        by |exports| (exports.vendor_from_drawable)(display, drawable),
        or swap_interval_ext(display, drawable, interval);
    "glXSwapIntervalMESA" fn set_mesa(interval: c_uint) -> c_int, by current, or GLX_BAD_CONTEXT;
    "glXSwapIntervalSGI" fn set_sgi(interval: c_int) -> c_int, by current, or GLX_BAD_CONTEXT;
    "glXGetSwapIntervalMESA" fn get_mesa() -> c_int, by current, or 0;
}

pub extern "C" fn get_dispatch_address(name: Text) -> Function {
    stub(name.as_str()).map_or(std::ptr::null(), |(function, _)| function)
}

pub extern "C" fn set_dispatch_index(name: Text, index: c_int) {
    if let Some((_, place)) = stub(name.as_str()) {
        place.store(index, Ordering::Relaxed);
    }
}
