//! Windows as places to show a picture.

use std::{num::NonZeroIsize, ptr, sync::Arc};

use parking_lot::Mutex;
use raw_window_handle::{Win32WindowHandle, WindowsDisplayHandle};
use rigl_hal::{GpuError, GpuResult, ImageId, Presenter};
use rigl_platform::NativeDrawable;
use rigl_vk::Swapchain;
use windows_sys::Win32::{
    Foundation::{HWND, RECT},
    Graphics::Gdi,
    System::LibraryLoader::GetModuleHandleW,
    UI::WindowsAndMessaging::{GetClientRect, IsWindow},
};

use super::{Dc, bitmap::Dib};

/// An `HWND`. Windows checks its handles, so the window may have been destroyed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Window(NonZeroIsize);

impl Window {
    pub fn of_dc(dc: Dc) -> Option<Self> {
        // SAFETY: Windows checks the handle.
        let raw = unsafe { Gdi::WindowFromDC(dc.raw()) };
        NonZeroIsize::new(raw.addr().cast_signed()).map(Self)
    }

    fn raw(self) -> HWND {
        ptr::without_provenance_mut(self.0.get().cast_unsigned())
    }

    pub fn exists(self) -> bool {
        // SAFETY: Windows checks the handle.
        unsafe { IsWindow(self.raw()) != 0 }
    }

    fn size(self) -> GpuResult<[u32; 2]> {
        let mut area = RECT::default();
        // SAFETY: Windows checks the handle.
        match unsafe { GetClientRect(self.raw(), &mut area) } {
            0 => Err(GpuError::SurfaceLost),
            _ => Ok([area.right, area.bottom].map(|side| side.max(0) as u32)),
        }
    }

    /// A single-buffered window gets no swapchain. Programs draw over it with GDI, and flush it far
    /// more often than the screen is refreshed.
    pub fn target(self, device: &Arc<rigl_vk::Device>, is_double_buffered: bool) -> Arc<Target> {
        let output = match is_double_buffered && !device.prefers_window_copies() {
            true => Output::Undecided,
            false => Output::Copies,
        };
        Arc::new(Target {
            window: self,
            device: Arc::clone(device),
            output: Mutex::new(output),
        })
    }

    /// Through a device context of its own, since the program may have changed or released its own.
    fn paint(self, dib: &Dib) -> GpuResult {
        let flags = Gdi::DCX_CACHE | Gdi::DCX_CLIPCHILDREN | Gdi::DCX_CLIPSIBLINGS;
        // SAFETY: Windows checks the window's handle, and the device context is released once.
        unsafe {
            let dc = Gdi::GetDCEx(self.raw(), ptr::null_mut(), flags);
            if dc.is_null() {
                return Err(GpuError::SurfaceLost);
            }
            dib.paint(Dc::new(dc));
            Gdi::ReleaseDC(self.raw(), dc);
        }
        Ok(())
    }
}

enum Output {
    Undecided,
    /// With the window's size when it was last asked.
    Swapchain(Box<Swapchain>, [u32; 2]),
    /// Each frame is read back, and painted with GDI.
    Copies,
}

pub struct Target {
    window: Window,
    device: Arc<rigl_vk::Device>,
    output: Mutex<Output>,
}

impl Target {
    fn create_swapchain(&self, size: [u32; 2]) -> GpuResult<Swapchain> {
        let mut window = Win32WindowHandle::new(self.window.0);
        // SAFETY: null names the program itself.
        let program = unsafe { GetModuleHandleW(ptr::null()) };
        window.hinstance = NonZeroIsize::new(program.expose_provenance().cast_signed());
        let display = WindowsDisplayHandle::new();
        // SAFETY: Vulkan reports a window that has been destroyed as a lost surface.
        unsafe { Swapchain::new(&self.device, display.into(), window.into(), size) }
    }

    fn show(&self, output: &mut Output, image: ImageId, size: [u32; 2], vsync: bool) -> GpuResult {
        match output {
            Output::Undecided => {
                *output = Output::Swapchain(Box::new(self.create_swapchain(size)?), size);
                self.show(output, image, size, vsync)
            }
            Output::Swapchain(swapchain, known_size) => {
                if std::mem::replace(known_size, size) != size {
                    swapchain.size()?;
                }
                swapchain.set_vsync(vsync);
                swapchain.present(image)
            }
            Output::Copies => self.window.paint(&Dib::download(&self.device, image)?),
        }
    }
}

impl NativeDrawable for Target {
    fn size(&self) -> GpuResult<[u32; 2]> {
        self.window.size()
    }

    fn present(&self, image: ImageId, _: [u32; 2], vsync: bool) -> GpuResult {
        let (size, output) = (self.window.size()?, &mut *self.output.lock());
        let had_swapchain = matches!(output, Output::Swapchain(..));
        match self.show(output, image, size, vsync) {
            // A change of the display's mode can take the surface away and leave the window.
            Err(GpuError::SurfaceLost) if had_swapchain => *output = Output::Undecided,
            Err(error @ (GpuError::SurfaceLost | GpuError::Failed(_)))
                if !matches!(output, Output::Copies) =>
            {
                log::warn!("a window has no swapchain ({error}), so each frame is copied to it");
                *output = Output::Copies;
            }
            outcome => return outcome,
        }
        self.show(output, image, size, vsync)
    }
}
