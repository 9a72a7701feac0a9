//! Moves texels to and from an X drawable. Texels are RGBA bytes, and their first row is the
//! lowest.

use std::{
    fs::File,
    os::fd::{AsRawFd, FromRawFd},
    sync::Arc,
};

use memmap2::MmapMut;
use rigl_glx::picture::{Alpha, Pixels};
use rigl_hal::{GpuError, GpuResult};
use x11rb::{
    connection::Connection,
    errors::{ConnectionError, ReplyOrIdError},
    image::Image,
    protocol::{
        shm::{self, ConnectionExt as _},
        xproto::{ConnectionExt as _, CreateGCAux, Gcontext, GetGeometryReply, ImageFormat},
    },
    xcb_ffi::XCBConnection,
};

use super::Server;

/// Memory that the server maps too, which saves sending each frame through its socket.
struct Segment {
    id: shm::Seg,
    memory: MmapMut,
}

pub struct Painter {
    server: Arc<Server>,
    drawable: u32,
    pub pixels: Pixels,
    gc: Gcontext,
    /// The server is local, and its pixels are the bytes blue, green, red and one more.
    can_share: bool,
    segment: Option<Segment>,
}

impl Painter {
    pub fn new(server: &Arc<Server>, drawable: u32, alpha: Alpha) -> GpuResult<Self> {
        let geometry = server.geometry(drawable).ok_or(GpuError::SurfaceLost)?;
        let pixels = Pixels::of(&server.screens, &geometry, alpha);
        let pixels =
            pixels.ok_or_else(|| GpuError::Failed("the drawable is not true colour".into()))?;
        let gc = server.request(|x| {
            let gc = x.generate_id()?;
            x.create_gc(gc, drawable, &CreateGCAux::new().graphics_exposures(0))?
                .check()?;
            Ok(gc)
        });
        let can_share = server.request(|x| {
            let image = Image::allocate_native(1, 1, pixels.depth, x.setup())?;
            Ok(pixels.is_bgrx(&image) && shares_memory(x)?)
        });
        let (gc, can_share) = (gc.ok_or(GpuError::SurfaceLost)?, can_share == Some(true));
        Ok(Self {
            server: Arc::clone(server),
            drawable,
            pixels,
            gc,
            can_share,
            segment: None,
        })
    }

    pub fn get(&self) -> GpuResult<Vec<u8>> {
        let image = self.server.request(|x| {
            let GetGeometryReply { width, height, .. } = x.get_geometry(self.drawable)?.reply()?;
            Ok(Image::get(x, self.drawable, 0, 0, width, height)?.0)
        });
        Ok(self.pixels.decode(&image.ok_or(GpuError::SurfaceLost)?))
    }

    /// Draws from the top left corner, and returns once the server has done so.
    pub fn put(&mut self, size: [u32; 2], texels: &[u8]) -> GpuResult {
        let (server, size) = (Arc::clone(&self.server), size.map(|side| side as u16));
        if self.can_share
            && self
                .segment
                .as_ref()
                .is_none_or(|it| it.memory.len() != texels.len())
        {
            self.free_memory();
            self.segment = server.request(|x| attach(x, texels.len()));
            self.can_share = self.segment.is_some();
        }
        let put = server.request(|x| match &mut self.segment {
            Some(segment) => {
                self.pixels
                    .encode_bgrx(texels, size[0].into(), &mut segment.memory);
                let ([width, height], format) = (size, ImageFormat::Z_PIXMAP.into());
                let (to, gc, depth) = (self.drawable, self.gc, self.pixels.depth);
                let put = x.shm_put_image(
                    to, gc, width, height, 0, 0, width, height, 0, 0, depth, format, false,
                    segment.id, 0,
                );
                Ok(put?.check()?)
            }
            None => self.send(x, size, texels),
        });
        put.ok_or(GpuError::SurfaceLost)
    }

    fn send(
        &self,
        x: &XCBConnection,
        [width, height]: [u16; 2],
        texels: &[u8],
    ) -> Result<(), ReplyOrIdError> {
        let mut image = Image::allocate_native(width, height, self.pixels.depth, x.setup())?;
        self.pixels.encode(texels, &mut image);
        // A cookie that is dropped unchecked would send its error to the program.
        let cookies = image.put(x, self.drawable, self.gc, 0, 0)?;
        let outcomes: Vec<_> = cookies.into_iter().map(|cookie| cookie.check()).collect();
        Ok(outcomes.into_iter().collect::<Result<(), _>>()?)
    }

    /// Gives up the shared memory, until the next [`Self::put`].
    pub fn free_memory(&mut self) {
        if let Some(segment) = self.segment.take() {
            self.server
                .request(|x| Ok(x.shm_detach(segment.id)?.check()?));
        }
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        self.free_memory();
        self.server.request(|x| Ok(x.free_gc(self.gc)?.check()?));
    }
}

/// Passing a file through any but a Unix socket would end the connection.
fn shares_memory(x: &XCBConnection) -> Result<bool, ReplyOrIdError> {
    let (mut domain, mut length) = (0, size_of::<libc::c_int>() as libc::socklen_t);
    // SAFETY: the option is an `int`, and `length` says so.
    unsafe {
        let value = (&raw mut domain).cast();
        libc::getsockopt(
            x.as_raw_fd(),
            libc::SOL_SOCKET,
            libc::SO_DOMAIN,
            value,
            &mut length,
        );
    }
    let version = x.shm_query_version()?.reply()?;
    Ok(domain == libc::AF_UNIX && (version.major_version, version.minor_version) >= (1, 2))
}

fn attach(x: &XCBConnection, bytes: usize) -> Result<Segment, ReplyOrIdError> {
    let map = || {
        // SAFETY: the file is new and has no other owner. The server gets it only to read.
        unsafe {
            let file = match libc::memfd_create(c"rigl".as_ptr(), libc::MFD_CLOEXEC) {
                -1 => return Err(std::io::Error::last_os_error()),
                descriptor => File::from_raw_fd(descriptor),
            };
            file.set_len(bytes as u64)?;
            Ok((MmapMut::map_mut(&file)?, file))
        }
    };
    let ((memory, file), id) = (map().map_err(ConnectionError::from)?, x.generate_id()?);
    x.shm_attach_fd(id, file, true)?.check()?;
    Ok(Segment { id, memory })
}
