//! Moves texels to and from an X drawable. Texels are RGBA bytes, and their first row is the
//! lowest.

use std::{
    fs::File,
    os::fd::{AsRawFd, FromRawFd},
    sync::Arc,
};

use memmap2::MmapMut;
use rigl_hal::{GpuError, GpuResult};
use x11rb::{
    connection::Connection,
    errors::{ConnectionError, ReplyOrIdError},
    image::{BitsPerPixel, ColorComponent, Image, ImageOrder, PixelLayout},
    protocol::{
        shm::{self, ConnectionExt as _},
        xproto::{ConnectionExt as _, CreateGCAux, Gcontext, GetGeometryReply, ImageFormat},
    },
    xcb_ffi::XCBConnection,
};

use super::{Server, Visual};

/// Memory that the server maps too, which saves sending each frame through its socket.
struct Segment {
    id: shm::Seg,
    memory: MmapMut,
}

/// What becomes of a picture's fourth channel in a drawable of depth 32.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alpha {
    /// It means nothing, so the pixels are made opaque.
    Absent,
    Present,
}

pub struct Painter {
    server: Arc<Server>,
    drawable: u32,
    depth: u8,
    layout: PixelLayout,
    pub alpha: Alpha,
    gc: Gcontext,
    /// The server is local, and its pixels are the bytes blue, green, red and one more.
    can_share: bool,
    segment: Option<Segment>,
}

impl Painter {
    pub fn new(server: &Arc<Server>, drawable: u32, alpha: Alpha) -> GpuResult<Self> {
        let geometry = server.geometry(drawable).ok_or(GpuError::SurfaceLost)?;
        let layout = server.pixel_layout(&geometry);
        let layout =
            layout.ok_or_else(|| GpuError::Failed("the drawable is not true colour".into()))?;
        let gc = server.request(|x| {
            let gc = x.generate_id()?;
            x.create_gc(gc, drawable, &CreateGCAux::new().graphics_exposures(0))?
                .check()?;
            Ok(gc)
        });
        let depth = geometry.depth;
        let can_share = server.request(|x| Ok(is_bgrx(x, depth, layout)? && shares_memory(x)?));
        let (gc, can_share) = (gc.ok_or(GpuError::SurfaceLost)?, can_share == Some(true));
        Ok(Self {
            server: Arc::clone(server),
            drawable,
            depth,
            layout,
            alpha: if depth == Visual::DEPTH_WITH_ALPHA {
                alpha
            } else {
                Alpha::Absent
            },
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
        let image = image.ok_or(GpuError::SurfaceLost)?;
        let pixels = (0..image.height())
            .rev()
            .flat_map(|y| (0..image.width()).map(move |x| (x, y)));
        let texels = pixels.flat_map(|(x, y)| {
            let pixel = image.get_pixel(x, y);
            let (red, green, blue) = self.layout.decode(pixel);
            let alpha = if self.alpha == Alpha::Present {
                (pixel >> 16) as u16
            } else {
                u16::MAX
            };
            [red, green, blue, alpha]
        });
        Ok(texels.map(|channel| (channel >> 8) as u8).collect())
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
                to_bgrx(texels, size[0].into(), self.alpha, &mut segment.memory);
                let ([width, height], format) = (size, ImageFormat::Z_PIXMAP.into());
                let (to, gc, depth) = (self.drawable, self.gc, self.depth);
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
        let mut image = native_image(x, [width, height], self.depth)?;
        if is_bgrx(x, self.depth, self.layout)? {
            to_bgrx(texels, width.into(), self.alpha, image.data_mut());
        } else {
            for (y, row) in (0..).zip(texels.as_chunks::<4>().0.rchunks(width.into())) {
                for (x, texel) in (0..).zip(row) {
                    let [red, green, blue, _] = texel.map(|byte| u16::from(byte) * 0x101);
                    image.put_pixel(x, y, self.layout.encode((red, green, blue)));
                }
            }
        }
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

fn native_image(
    x: &XCBConnection,
    [width, height]: [u16; 2],
    depth: u8,
) -> Result<Image<'static>, ConnectionError> {
    Ok(Image::allocate_native(width, height, depth, x.setup())?)
}

fn is_bgrx(x: &XCBConnection, depth: u8, layout: PixelLayout) -> Result<bool, ConnectionError> {
    let image = native_image(x, [1, 1], depth)?;
    let byte = |shift| ColorComponent::new(8, shift);
    Ok(layout == PixelLayout::new(byte(16)?, byte(8)?, byte(0)?)
        && (image.bits_per_pixel(), image.byte_order())
            == (BitsPerPixel::B32, ImageOrder::LsbFirst))
}

/// Also turns the rows upside down.
fn to_bgrx(texels: &[u8], width: usize, alpha: Alpha, pixels: &mut [u8]) {
    let opaque = if alpha == Alpha::Absent {
        0xff00_0000
    } else {
        0
    };
    let rows = texels
        .as_chunks()
        .0
        .rchunks(width)
        .zip(pixels.as_chunks_mut().0.chunks_mut(width));
    for (from, to) in rows {
        for (texel, pixel) in from.iter().zip(to) {
            let rgba = u32::from_le_bytes(*texel);
            *pixel = (opaque | rgba & 0xff00_ff00 | (rgba & 0xff) << 16 | rgba >> 16 & 0xff)
                .to_le_bytes();
        }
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
