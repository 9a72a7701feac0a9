//! Hands large pictures to a local server in a file that it maps (MIT-SHM 1.2).

use std::{fs::File, os::unix::fs::FileExt};

use rustix::fs::{MemfdFlags, memfd_create};
use x11rb::{
    image::Image,
    protocol::xproto::{GC, ImageFormat},
};

use super::Server;

const QUERY_VERSION: u8 = 0;
const DETACH: u8 = 2;
const PUT_IMAGE: u8 = 3;
const ATTACH_FD: u8 = 6;

/// All of a client's drawables share one segment.
#[derive(Default)]
pub enum Sharing {
    #[default]
    Untried,
    Attached {
        opcode: u8,
        file: File,
        bytes: usize,
    },
    Impossible,
}

impl Server {
    fn attach_segment(&self, bytes: usize) -> Option<Sharing> {
        let opcode = self.extension("MIT-SHM")?.opcode;
        let version = self.ask([opcode, QUERY_VERSION], &mut self.body([]), |reply| {
            Ok((reply.skip(8)?.u16()?, reply.u16()?))
        });
        version.filter(|&it| it >= (1, 2))?;
        let file = File::from(memfd_create("rigl", MemfdFlags::CLOEXEC).ok()?);
        file.set_len(bytes as u64).ok()?;
        self.proxy.pass_descriptor(file.try_clone().ok()?.into())?;
        let mut body = self.body([self.own_ids.segment]);
        // The server only reads it.
        self.tell([opcode, ATTACH_FD], body.u8(1))?;
        Some(Sharing::Attached {
            opcode,
            file,
            bytes,
        })
    }

    /// `None` if the picture has to go through the socket.
    pub(super) fn put_shared(&self, drawable: u32, image: &Image<'_>) -> Option<()> {
        let (sharing, data) = (&mut *self.segment.lock(), image.data());
        if let Sharing::Attached { opcode, bytes, .. } = *sharing
            && bytes < data.len()
        {
            self.tell([opcode, DETACH], &mut self.body([self.own_ids.segment]))?;
            *sharing = Sharing::Untried;
        }
        if let Sharing::Untried = sharing {
            *sharing = self
                .attach_segment(data.len())
                .unwrap_or(Sharing::Impossible);
        }
        let Sharing::Attached { opcode, file, .. } = sharing else {
            return None;
        };
        file.write_all_at(data, 0).ok()?;
        self.with_pen(drawable, GC::default(), &[], |pen| {
            let mut body = self.body([drawable, pen]);
            // The size of the whole, the part's corner and size, and the corner in the drawable.
            body.u16(image.width()).u16(image.height()).zeros(4);
            body.u16(image.width()).u16(image.height()).zeros(4);
            body.u8(image.depth())
                .u8(ImageFormat::Z_PIXMAP.into())
                .zeros(2);
            self.tell([*opcode, PUT_IMAGE], body.u32s([self.own_ids.segment, 0]))
        })?;
        // The next picture must not come while the server reads this one.
        self.proxy.sync().ok()
    }
}
