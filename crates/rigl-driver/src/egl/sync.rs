//! EGL_KHR_fence_sync and EGL_KHR_wait_sync.

use std::{sync::Arc, time::Duration};

use khronos_egl::{self as egl, Boolean, Enum, Error, Int};
use rigl_hal::GpuError;

use super::{
    Attributes, Display, Handle, call, gpu_error, report, require, vendor::current_display,
};
use crate::{context::with_current, ffi::Out};

/// The commands before it have been started, so nobody has to flush them.
pub struct Fence(u64);

impl Display {
    fn fence(&self, handle: Handle) -> Result<Arc<Fence>, Error> {
        self.fences.get(handle).ok_or(Error::BadParameter)
    }

    fn is_signaled(&self, fence: &Fence, timeout: Duration) -> Result<bool, Error> {
        match self.system.vulkan.wait_for_fence(fence.0, timeout) {
            // A program that polls would otherwise do so for ever.
            Err(GpuError::DeviceLost) => Ok(true),
            outcome => outcome.map_err(gpu_error),
        }
    }
}

pub extern "C" fn create_sync(handle: Handle, kind: Enum, attributes: Attributes) -> Handle {
    report(|| {
        // Unlike other functions, this one has one error for any display that cannot be used.
        let display = Display::find(handle).map_err(|_| Error::BadDisplay)?;
        let is_plain_fence = kind as Int == egl::SYNC_FENCE && attributes.pairs().next().is_none();
        require(is_plain_fence, Error::BadAttribute)?;
        require(current_display() == handle, Error::BadMatch)?;
        with_current(|cx| cx.submit_draws("eglCreateSyncKHR")).ok_or(Error::BadMatch)?;
        let fence = display.system.insert_fence().map_err(gpu_error)?;
        Ok(display.fences.insert(Fence(fence)))
    })
}

pub extern "C" fn destroy_sync(display: Handle, sync: Handle) -> Boolean {
    call(display, |display| {
        display
            .fences
            .remove(sync)
            .map(drop)
            .ok_or(Error::BadParameter)
    })
}

pub extern "C" fn client_wait_sync(
    display: Handle,
    sync: Handle,
    _flags: Int,
    nanoseconds: u64,
) -> Int {
    report(|| {
        let display = Display::find(display)?;
        let is_signaled =
            display.is_signaled(&*display.fence(sync)?, Duration::from_nanos(nanoseconds))?;
        Ok(if is_signaled {
            egl::CONDITION_SATISFIED
        } else {
            egl::TIMEOUT_EXPIRED
        })
    })
}

/// All contexts share one ordered stream of commands, so later ones wait for the fence anyway.
pub extern "C" fn wait_sync(display: Handle, sync: Handle, flags: Int) -> Boolean {
    call(display, |display| {
        display.fence(sync)?;
        require(flags == 0, Error::BadParameter)?;
        require(current_display() != 0, Error::BadMatch)
    })
}

pub extern "C" fn get_sync_attrib(
    display: Handle,
    sync: Handle,
    name: Int,
    value: Out<'_, Int>,
) -> Boolean {
    call(display, |display| {
        let fence = display.fence(sync)?;
        require(!value.is_null(), Error::BadParameter)?;
        value.set(match name {
            egl::SYNC_TYPE => egl::SYNC_FENCE,
            egl::SYNC_CONDITION => egl::SYNC_PRIOR_COMMANDS_COMPLETE,
            egl::SYNC_STATUS if display.is_signaled(&fence, Duration::ZERO)? => egl::SIGNALED,
            egl::SYNC_STATUS => egl::UNSIGNALED,
            _ => return Err(Error::BadAttribute),
        });
        Ok(())
    })
}
