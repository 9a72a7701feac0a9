//! A window as Vulkan sees it.

use std::{ffi::c_void, num::NonZeroU32, ptr::NonNull, sync::Arc};

use ash::{ext, khr, vk};
use raw_window_handle::{RawDisplayHandle, RawWindowHandle, XcbDisplayHandle, XcbWindowHandle};
use rigl_hal::GpuResult;

use crate::{
    error::{OrGpuError, misuse, require},
    logical::Logical,
};

pub(super) struct Surface {
    pub device: Arc<Logical>,
    functions: khr::surface::Instance,
    pub raw: vk::SurfaceKHR,
}

impl Surface {
    /// # Safety
    /// The handles are valid, and the display outlives the surface.
    pub unsafe fn new(
        device: &Arc<Logical>,
        display: RawDisplayHandle,
        window: RawWindowHandle,
    ) -> GpuResult<Self> {
        let instance = &device.instance;
        let (display, window) = match instance.has_surface_extension(khr::xlib_surface::NAME) {
            true => (display, window),
            // SAFETY: the caller vouches for the handles.
            false => unsafe { xlib_as_xcb(display, window) }.unwrap_or((display, window)),
        };
        let extension = match display {
            RawDisplayHandle::Xlib(_) => khr::xlib_surface::NAME,
            RawDisplayHandle::Xcb(_) => khr::xcb_surface::NAME,
            RawDisplayHandle::Wayland(_) => khr::wayland_surface::NAME,
            RawDisplayHandle::Windows(_) => khr::win32_surface::NAME,
            RawDisplayHandle::Android(_) => khr::android_surface::NAME,
            RawDisplayHandle::AppKit(_) | RawDisplayHandle::UiKit(_) => ext::metal_surface::NAME,
            _ => return Err(misuse("Vulkan cannot show windows of this window system")),
        };
        let supported = device.support.swapchains && instance.has_surface_extension(extension);
        require(
            supported,
            "the Vulkan driver cannot show windows of this window system",
        )?;
        let functions = khr::surface::Instance::new(&instance.entry, &instance.raw);
        // SAFETY: the extension is enabled, and the caller vouches for the handles.
        let raw = unsafe {
            ash_window::create_surface(&instance.entry, &instance.raw, display, window, None)
        };
        let surface = Self {
            device: Arc::clone(device),
            functions,
            raw: raw.or_gpu_error()?,
        };
        // SAFETY: the surface and the device are of one instance.
        let presents = unsafe {
            let (physical, family) = (device.physical, device.queue.family);
            surface
                .functions
                .get_physical_device_surface_support(physical, family, surface.raw)
        };
        require(
            presents.or_gpu_error()?,
            "the Vulkan device cannot show this window",
        )?;
        // The caller may have another way to show frames, but only if it hears of this now.
        let usage = surface.capabilities()?.supported_usage_flags;
        require(
            usage.contains(vk::ImageUsageFlags::TRANSFER_DST),
            "the window takes no copies",
        )?;
        surface.format().map(|_| surface)
    }

    pub fn capabilities(&self) -> GpuResult<vk::SurfaceCapabilitiesKHR> {
        // SAFETY: `new` found that the device supports the surface.
        unsafe {
            self.functions
                .get_physical_device_surface_capabilities(self.device.physical, self.raw)
        }
        .or_gpu_error()
    }

    /// A format that a blit writes without encoding: GL's pixels are ready for the screen.
    pub fn format(&self) -> GpuResult<vk::SurfaceFormatKHR> {
        use vk::Format as F;
        // SAFETY: `new` found that the device supports the surface.
        let offered = unsafe {
            self.functions
                .get_physical_device_surface_formats(self.device.physical, self.raw)
        }
        .or_gpu_error()?;
        let wanted = [
            F::R8G8B8A8_UNORM,
            F::B8G8R8A8_UNORM,
            F::A2R10G10B10_UNORM_PACK32,
            F::A2B10G10R10_UNORM_PACK32,
            F::R5G6B5_UNORM_PACK16,
        ];
        let color_space = vk::ColorSpaceKHR::SRGB_NONLINEAR;
        let mut wanted = wanted.into_iter().map(|format| vk::SurfaceFormatKHR {
            format,
            color_space,
        });
        wanted
            .find(|format| offered.contains(format) && self.takes_blits(format.format))
            .ok_or_else(|| misuse("no usable window format"))
    }

    fn takes_blits(&self, format: vk::Format) -> bool {
        let (instance, physical) = (&self.device.instance.raw, self.device.physical);
        // SAFETY: the physical device came from this instance.
        let properties =
            unsafe { instance.get_physical_device_format_properties(physical, format) };
        properties
            .optimal_tiling_features
            .contains(vk::FormatFeatureFlags::BLIT_DST)
    }

    pub fn present_mode(&self, vsync: bool) -> GpuResult<vk::PresentModeKHR> {
        use vk::PresentModeKHR as Mode;
        // SAFETY: `new` found that the device supports the surface.
        let offered = unsafe {
            self.functions
                .get_physical_device_surface_present_modes(self.device.physical, self.raw)
        }
        .or_gpu_error()?;
        let mut unsynchronised = [Mode::IMMEDIATE, Mode::MAILBOX].into_iter();
        Ok(unsynchronised
            .find(|mode| !vsync && offered.contains(mode))
            .unwrap_or(Mode::FIFO))
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: `Swapchain` drops its chain first.
        unsafe { self.functions.destroy_surface(self.raw, None) }
    }
}

/// Some drivers, such as SwiftShader, know X11 only through XCB, on which Xlib is built.
///
/// # Safety
/// The display is valid.
unsafe fn xlib_as_xcb(
    display: RawDisplayHandle,
    window: RawWindowHandle,
) -> Option<(RawDisplayHandle, RawWindowHandle)> {
    type Connection = unsafe extern "C" fn(NonNull<c_void>) -> Option<NonNull<c_void>>;
    let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(window)) = (display, window) else {
        return None;
    };
    // SAFETY: the library has no initialiser with preconditions, and the type is its header's.
    // The connection is libX11's, and so outlives this library.
    let connection = unsafe {
        let library = libloading::Library::new("libX11-xcb.so.1").ok()?;
        library.get::<Connection>(b"XGetXCBConnection").ok()?(display.display?)?
    };
    let window = XcbWindowHandle::new(NonZeroU32::new(window.window as _)?);
    Some((
        XcbDisplayHandle::new(Some(connection), display.screen).into(),
        window.into(),
    ))
}
