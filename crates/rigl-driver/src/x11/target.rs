//! Windows and pixmaps as places to show a picture.

use std::{num::NonZeroU32, ptr::NonNull, sync::Arc};

use parking_lot::Mutex;
use raw_window_handle::{XcbDisplayHandle, XcbWindowHandle};
use rigl_hal::{Aspect, Gpu, GpuError, GpuResult, ImageId, ImageRegion, Presenter};
use rigl_vk::Swapchain;
use x11rb::{
    connection::Connection,
    image::{Image, PixelLayout},
    protocol::xproto::{CreateGCAux, GcontextWrapper, GetGeometryReply},
};

use super::Server;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Window,
    Pixmap,
}

enum Output {
    /// A window gets its swapchain when it first shows something. Many never do.
    Window {
        swapchain: Option<Box<Swapchain>>,
        vsync: bool,
    },
    Pixmap,
    Closed,
}

pub struct Target {
    pub server: Arc<Server>,
    pub id: u32,
    pub kind: Kind,
    device: Arc<rigl_vk::Device>,
    output: Mutex<Output>,
}

impl Target {
    /// `None` unless `id` is a drawable of this kind.
    pub fn new(
        server: &Arc<Server>,
        device: &Arc<rigl_vk::Device>,
        id: u32,
        kind: Kind,
    ) -> Option<Arc<Self>> {
        let output = match (kind, server.window_visual(id)) {
            (Kind::Window, Some(_)) => Output::Window { swapchain: None, vsync: true },
            (Kind::Pixmap, None) => server.geometry(id).map(|_| Output::Pixmap)?,
            _ => return None,
        };
        let (device, output) = (Arc::clone(device), Mutex::new(output));
        let target = Arc::new(Self { server: Arc::clone(server), id, kind, device, output });
        let mut targets = server.targets.lock();
        targets.retain(|known| known.strong_count() > 0);
        targets.push(Arc::downgrade(&target));
        Some(target)
    }

    /// Lets go of the drawable. Nothing more is shown in it.
    pub fn close(&self) {
        *self.output.lock() = Output::Closed;
    }

    pub fn set_vsync(&self, wanted: bool) {
        if let Output::Window { vsync, .. } = &mut *self.output.lock() {
            *vsync = wanted;
        }
    }

    pub fn size(&self) -> GpuResult<[u32; 2]> {
        match &mut *self.output.lock() {
            Output::Window { swapchain: Some(swapchain), .. } => swapchain.size(),
            Output::Closed => Err(GpuError::SurfaceLost),
            _ => self.geometry().map(|it| [it.width.into(), it.height.into()]),
        }
    }

    pub fn present(&self, image: ImageId) -> GpuResult {
        match &mut *self.output.lock() {
            Output::Window { swapchain, vsync } => {
                let swapchain = match swapchain {
                    Some(swapchain) => swapchain,
                    None => swapchain.insert(Box::new(self.create_swapchain()?)),
                };
                swapchain.set_vsync(*vsync);
                swapchain.present(image)
            }
            Output::Pixmap => {
                let [width, height] =
                    self.geometry().map(|it| [it.width, it.height].map(u32::from))?;
                let region =
                    ImageRegion { image, level: 0, offset: [0; 3], size: [width, height, 1] };
                let mut texels = vec![0; width as usize * height as usize * 4];
                self.device.read_image(&region, Aspect::Color, &mut texels)?;
                self.put_texels([width, height], &texels)
            }
            Output::Closed => Err(GpuError::SurfaceLost),
        }
    }

    fn geometry(&self) -> GpuResult<GetGeometryReply> {
        self.server.geometry(self.id).ok_or(GpuError::SurfaceLost)
    }

    fn create_swapchain(&self) -> GpuResult<Swapchain> {
        let geometry = self.geometry()?;
        let connection = self.server.request(|x| Ok(NonNull::new(x.get_raw_xcb_connection())));
        let display = XcbDisplayHandle::new(connection.ok_or(GpuError::SurfaceLost)?, 0);
        let window = XcbWindowHandle::new(NonZeroU32::new(self.id).ok_or(GpuError::SurfaceLost)?);
        let size = [geometry.width.into(), geometry.height.into()];
        // SAFETY: the server closes each of its targets before its connection ends.
        unsafe { Swapchain::new(&self.device, display.into(), window.into(), size) }
    }

    /// How a pixmap of this depth holds colours: as the screen's first visual of that depth does.
    fn layout(&self, geometry: &GetGeometryReply) -> GpuResult<PixelLayout> {
        let screens = self.server.screens.iter().filter(|screen| screen.root == geometry.root);
        let depths = screens.flat_map(|screen| &screen.allowed_depths);
        let mut visuals = depths.filter(|it| it.depth == geometry.depth).flat_map(|it| &it.visuals);
        let layout = visuals.find_map(|&visual| PixelLayout::from_visual_type(visual).ok());
        layout
            .ok_or_else(|| GpuError::Failed("the pixmap's depth has no true-colour visual".into()))
    }

    pub fn holds_colors(&self) -> bool {
        self.geometry().and_then(|geometry| self.layout(&geometry)).is_ok()
    }

    /// A pixmap's contents as RGBA texels, whose first row is the lowest.
    pub fn get_texels(&self) -> GpuResult<Vec<u8>> {
        let geometry = self.geometry()?;
        let (layout, width, height) = (self.layout(&geometry)?, geometry.width, geometry.height);
        let image = self.server.request(|x| Ok(Image::get(x, self.id, 0, 0, width, height)?.0));
        let image = image.ok_or(GpuError::SurfaceLost)?;
        let pixels = (0..height).rev().flat_map(|y| (0..width).map(move |x| (x, y)));
        let colors = pixels.map(|(x, y)| layout.decode(image.get_pixel(x, y)));
        let texels = colors.flat_map(|(red, green, blue)| [red, green, blue, u16::MAX]);
        Ok(texels.map(|channel| (channel >> 8) as u8).collect())
    }

    /// Draws RGBA texels, whose first row is the lowest, from the top left corner.
    pub fn put_texels(&self, [width, height]: [u32; 2], texels: &[u8]) -> GpuResult {
        let geometry = self.geometry()?;
        let layout = self.layout(&geometry)?;
        let put = self.server.request(|x| {
            let mut image =
                Image::allocate_native(width as u16, height as u16, geometry.depth, x.setup())
                    .map_err(x11rb::errors::ConnectionError::from)?;
            for (y, row) in (0..).zip(texels.rchunks(width as usize * 4)) {
                for (x, texel) in (0..).zip(row.as_chunks::<4>().0) {
                    let [red, green, blue, _] = texel.map(|byte| u16::from(byte) * 0x101);
                    image.put_pixel(x, y, layout.encode((red, green, blue)));
                }
            }
            let (gc, created) =
                GcontextWrapper::create_gc_and_get_cookie(x, self.id, &CreateGCAux::new())?;
            created.check()?;
            for cookie in image.put(x, self.id, gc.gcontext(), 0, 0)? {
                cookie.check()?;
            }
            Ok(())
        });
        put.ok_or(GpuError::SurfaceLost)
    }
}

impl Drop for Target {
    /// The swapchain goes first: `server` may be the last owner of its connection.
    fn drop(&mut self) {
        self.close();
    }
}
