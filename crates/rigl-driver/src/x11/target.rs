//! Windows and pixmaps as places to show a picture.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_glx::picture::{Alpha, Pixels};
use rigl_hal::{GpuError, GpuResult, ImageId};
use rigl_platform::NativeDrawable;

use super::{
    Server, copier::Copier, painter::Painter, pending::PendingFrame, swapchain::WindowSwapchain,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Window,
    Pixmap,
}

enum Output {
    /// Nothing has been shown yet. In many windows, nothing ever is.
    Undecided,
    Swapchain(Box<WindowSwapchain>),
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
            .and_then(|it| Pixels::of(&self.server.screens, &it, Alpha::Absent))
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
                Ok(swapchain) => return Ok(Output::Swapchain(Box::new(swapchain))),
                Err(GpuError::Failed(reason)) => {
                    log::warn!("{reason}, so each frame is copied to it")
                }
                // Making the copier tells whether the window is really gone.
                Err(GpuError::SurfaceLost) => {}
                Err(error) => return Err(error),
            }
        }
        Copier::new(&self.server, self.id, *self.alpha.lock()).map(Output::Copier)
    }

    /// On the second connection if there is one, so that any thread can present.
    fn create_swapchain(&self) -> GpuResult<WindowSwapchain> {
        let size = self.size_on_server()?;
        let second = self.server.second_connection();
        let connection = second.as_ref().unwrap_or(&self.server);
        // SAFETY: the program's server closes each of its targets before its connection ends.
        unsafe { WindowSwapchain::new(&self.device, connection, self.id, size) }
    }

    fn show(
        &self,
        output: &mut Output,
        image: ImageId,
        vsync: bool,
        pending: PendingFrame,
    ) -> GpuResult {
        match output {
            // A device that renders on the CPU would compile a shader for the blit, with libraries
            // that are already being destroyed.
            Output::Swapchain(_) if pending.is_during_exit => Ok(()),
            Output::Swapchain(swapchain) => match swapchain.present(image, vsync) {
                Err(error) if swapchain.is_broken_by(&error) => {
                    // This fails if the window itself is gone.
                    *output = Output::Copier(Copier::new(
                        &swapchain.connection,
                        self.id,
                        *self.alpha.lock(),
                    )?);
                    log::warn!(
                        "a window's swapchain has failed ({error}), so each frame is copied to it"
                    );
                    self.show(output, image, vsync, pending)
                }
                outcome => outcome,
            },
            Output::Copier(copier) => copier.show(self.device.download(image)?, pending),
            Output::Painter(painter) => {
                let mut frame = self.device.download(image)?;
                painter.put(frame.size(), frame.texels()?)
            }
            Output::Undecided => {
                *output = self.choose_output()?;
                self.show(output, image, vsync, pending)
            }
            Output::Closed => Err(GpuError::SurfaceLost),
        }
    }
}

impl NativeDrawable for Target {
    /// The answer comes through the program's connection, and so after all that it has asked for.
    fn size(&self) -> GpuResult<[u32; 2]> {
        let size = self.size_on_server()?;
        if let Output::Swapchain(swapchain) = &mut *self.output.lock() {
            swapchain.follow_size(size);
        }
        Ok(size)
    }

    fn present(&self, image: ImageId, _: [u32; 2], vsync: bool) -> GpuResult {
        // The process is ending, and nobody will see the frame.
        let Some(pending) = PendingFrame::new() else {
            return Ok(());
        };
        self.show(&mut self.output.lock(), image, vsync, pending)
    }

    fn expect_alpha(&self) {
        *self.alpha.lock() = Alpha::Present;
    }

    fn start_presenting_thread(&self, work: Box<dyn FnOnce() + Send>) -> bool {
        let suits_any_thread = matches!(&*self.output.lock(), Output::Swapchain(it) if !Arc::ptr_eq(&it.connection, &self.server));
        suits_any_thread && rigl_threads::spawn("rigl-flush", work).is_ok()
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
