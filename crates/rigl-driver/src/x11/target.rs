//! Windows and pixmaps as places to show a picture.

use std::{num::NonZeroU32, ptr::NonNull, sync::Arc};

use parking_lot::Mutex;
use raw_window_handle::{XcbDisplayHandle, XcbWindowHandle};
use rigl_hal::{GpuError, GpuResult, ImageId, Presenter};
use rigl_platform::NativeDrawable;
use rigl_vk::Swapchain;

use super::{
    Server,
    copier::Copier,
    painter::{Alpha, Painter},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Window,
    Pixmap,
}

enum Output {
    /// Nothing has been shown yet. In many windows, nothing ever is.
    Undecided,
    Swapchain(Box<Swapchain>),
    Copier(Copier),
    Painter(Painter),
    Closed,
}

pub struct Target {
    /// Dropped before `server`, which may be the last owner of a swapchain's connection.
    output: Mutex<Output>,
    pub server: Arc<Server>,
    pub id: u32,
    pub kind: Kind,
    alpha: Mutex<Alpha>,
    device: Arc<rigl_vk::Device>,
}

impl Target {
    /// `None` unless `id` is a drawable of this kind.
    pub fn new(
        server: &Arc<Server>,
        device: &Arc<rigl_vk::Device>,
        id: u32,
        kind: Kind,
    ) -> Option<Arc<Self>> {
        let is_window = server.window_visual(id).is_some();
        server
            .geometry(id)
            .filter(|_| is_window == (kind == Kind::Window))?;
        let (device, output) = (Arc::clone(device), Mutex::new(Output::Undecided));
        let target = Arc::new(Self {
            output,
            server: Arc::clone(server),
            id,
            kind,
            alpha: Mutex::new(Alpha::Absent),
            device,
        });
        let mut targets = server.targets.lock();
        targets.retain(|known| known.strong_count() > 0);
        targets.push(Arc::downgrade(&target));
        Some(target)
    }

    /// Lets go of the drawable. Nothing more is shown in it.
    pub fn close(&self) {
        *self.output.lock() = Output::Closed;
    }

    pub fn holds_colors(&self) -> bool {
        self.server
            .geometry(self.id)
            .and_then(|it| self.server.pixel_layout(&it))
            .is_some()
    }

    pub fn painter(&self) -> GpuResult<Painter> {
        Painter::new(&self.server, self.id, *self.alpha.lock())
    }

    fn size_on_server(&self) -> GpuResult<[u32; 2]> {
        let geometry = self.server.geometry(self.id).ok_or(GpuError::SurfaceLost)?;
        Ok([geometry.width.into(), geometry.height.into()])
    }

    fn choose_output(&self) -> GpuResult<Output> {
        if self.kind == Kind::Pixmap {
            return self.painter().map(Output::Painter);
        }
        if !self.device.prefers_window_copies() {
            match self.create_swapchain() {
                Err(GpuError::Failed(reason)) => {
                    log::warn!("{reason}, so each frame is copied to it")
                }
                outcome => return Ok(Output::Swapchain(Box::new(outcome?))),
            }
        }
        Copier::new(&self.server, self.id, *self.alpha.lock()).map(Output::Copier)
    }

    fn create_swapchain(&self) -> GpuResult<Swapchain> {
        let size = self.size_on_server()?;
        let connection = self
            .server
            .request(|x| Ok(NonNull::new(x.get_raw_xcb_connection())));
        let display = XcbDisplayHandle::new(connection.ok_or(GpuError::SurfaceLost)?, 0);
        let window = XcbWindowHandle::new(NonZeroU32::new(self.id).ok_or(GpuError::SurfaceLost)?);
        // SAFETY: the server closes each of its targets before its connection ends.
        unsafe { Swapchain::new(&self.device, display.into(), window.into(), size) }
    }
}

impl NativeDrawable for Target {
    fn size(&self) -> GpuResult<[u32; 2]> {
        match &mut *self.output.lock() {
            Output::Swapchain(swapchain) => swapchain.size(),
            _ => self.size_on_server(),
        }
    }

    fn present(&self, image: ImageId, _: [u32; 2], vsync: bool) -> GpuResult {
        let mut output = self.output.lock();
        if matches!(*output, Output::Undecided) {
            *output = self.choose_output()?;
        }
        match &mut *output {
            Output::Swapchain(swapchain) => {
                swapchain.set_vsync(vsync);
                swapchain.present(image)
            }
            Output::Copier(copier) => copier.show(self.device.download(image)?),
            Output::Painter(painter) => {
                let mut frame = self.device.download(image)?;
                painter.put(frame.size(), frame.texels()?)
            }
            Output::Undecided | Output::Closed => Err(GpuError::SurfaceLost),
        }
    }

    fn expect_alpha(&self) {
        *self.alpha.lock() = Alpha::Present;
    }

    /// Waits for the frames that are being copied.
    fn finish(&self) {
        if let Output::Copier(copier) = &*self.output.lock() {
            copier.finish();
        }
    }

    fn sync(&self) {
        self.server.sync();
    }

    fn is_pixmap(&self) -> bool {
        self.kind == Kind::Pixmap
    }

    fn pixmap_contents(&self) -> GpuResult<Option<Vec<u8>>> {
        self.is_pixmap().then(|| self.painter()?.get()).transpose()
    }
}
