//! What device contexts lead to: windows, bitmaps and pbuffers, each with its pixel format.

use std::{collections::BTreeMap, ffi::c_int, ptr, sync::Arc};

use parking_lot::Mutex;
use rigl_platform::{NativeDrawable, Surface};
use windows_sys::{
    Win32::Graphics::Gdi::{self, HDC},
    core::BOOL,
};

use super::{
    Error, bitmap::Bitmap, call, format::Format, render_texture::RenderTexture, require, status,
    system, window::Window,
};

/// An `HDC`. GDI checks its handles, so any value may be given to it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Dc(usize);

impl Dc {
    pub fn new(raw: HDC) -> Self {
        Self(raw.addr())
    }

    pub fn raw(self) -> HDC {
        ptr::without_provenance_mut(self.0)
    }

    fn kind(self) -> c_int {
        // SAFETY: GDI checks the handle.
        unsafe { Gdi::GetObjectType(self.raw()) as c_int }
    }

    pub fn is_valid(self) -> bool {
        [Gdi::OBJ_DC, Gdi::OBJ_MEMDC, Gdi::OBJ_ENHMETADC].contains(&self.kind())
    }

    pub fn is_of_window(self) -> bool {
        Window::of_dc(self).is_some()
    }

    fn owner(self) -> Result<Owner, Error> {
        match Window::of_dc(self) {
            Some(window) => Ok(Owner::Window(window)),
            None if self.kind() == Gdi::OBJ_MEMDC => Ok(Owner::Memory(self)),
            None if self.is_valid() => Err(Error::InvalidPixelFormat),
            None => Err(Error::InvalidHandle),
        }
    }

    pub fn drawable(self) -> Result<Arc<Drawable>, Error> {
        let owner = self.owner()?;
        let drawable = DRAWABLES.lock().get(&owner).cloned();
        drawable.ok_or(Error::InvalidPixelFormat)
    }

    /// As [`Self::drawable`], with the extensions' error for a bad handle.
    pub fn drawable_for_extension(self) -> Result<Arc<Drawable>, Error> {
        require(self.is_valid(), Error::DcNotFound)?;
        self.drawable()
    }
}

/// A pixel format belongs to a window, whichever of its device contexts it was set through.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Window(Window),
    Memory(Dc),
}

impl Owner {
    fn exists(self) -> bool {
        match self {
            Self::Window(window) => window.exists(),
            Self::Memory(dc) => dc.is_valid(),
        }
    }
}

static DRAWABLES: Mutex<BTreeMap<Owner, Arc<Drawable>>> = Mutex::new(BTreeMap::new());

/// Nothing tells WGL when a window or a device context is destroyed.
pub fn forget_the_destroyed() {
    let mut drawables = DRAWABLES.lock();
    let destroyed = Vec::from_iter(drawables.extract_if(.., |owner, _| !owner.exists()));
    // A Vulkan driver may call WGL while it destroys a swapchain.
    drop(drawables);
    drop(destroyed);
}

pub struct Drawable {
    pub format: Format,
    owner: Owner,
    pub is_pbuffer: bool,
    /// Of a pbuffer that can be a texture.
    pub texture: Option<Mutex<RenderTexture>>,
    /// Made when it is first needed. Many windows exist only to ask for extensions.
    surface: Mutex<Option<Arc<Surface>>>,
}

impl Drawable {
    /// Makes a memory device context stand for a pbuffer, for as long as that exists.
    pub fn of_pbuffer(
        dc: Dc,
        format: Format,
        surface: Arc<Surface>,
        texture: Option<RenderTexture>,
    ) -> Arc<Self> {
        let drawable = Arc::new(Self {
            format,
            owner: Owner::Memory(dc),
            is_pbuffer: true,
            texture: texture.map(Mutex::new),
            surface: Mutex::new(Some(surface)),
        });
        (DRAWABLES.lock()).insert(drawable.owner, Arc::clone(&drawable));
        drawable
    }

    /// For a memory device context, that of the bitmap which is selected into it now.
    pub fn surface(&self) -> Result<Arc<Surface>, Error> {
        let (system, mut surface) = (system()?, self.surface.lock());
        let native: Arc<dyn NativeDrawable> = match (self.owner, &*surface) {
            (Owner::Window(_), Some(known)) => return Ok(Arc::clone(known)),
            (Owner::Window(window), None) => {
                window.target(&system.vulkan, self.format.buffers.double_buffered)
            }
            (Owner::Memory(dc), known) => {
                let bitmap = Bitmap::selected_into(dc, &system.vulkan);
                let is_shown_there = |it: &&Arc<Surface>| it.shown_in() == Some(&bitmap);
                match known
                    .as_ref()
                    .filter(|it| self.is_pbuffer || is_shown_there(it))
                {
                    Some(known) => return Ok(Arc::clone(known)),
                    None => Arc::new(bitmap),
                }
            }
        };
        let new = Surface::native(system, self.format.buffers.drawable_config(), native)?;
        Ok(Arc::clone(surface.insert(new)))
    }
}

/// A format can be set only once.
pub fn set_pixel_format(dc: Dc, index: c_int) -> BOOL {
    status(|| {
        let (owner, format) = (dc.owner()?, Format::find(index)?);
        let suits = matches!(owner, Owner::Window(_)) || format.suits_bitmaps();
        require(suits, Error::InvalidPixelFormat)?;
        forget_the_destroyed();
        let mut drawables = DRAWABLES.lock();
        let drawable = drawables.entry(owner).or_insert_with(|| {
            Arc::new(Drawable {
                format,
                owner,
                is_pbuffer: false,
                texture: None,
                surface: Mutex::default(),
            })
        });
        require(drawable.format == format, Error::InvalidPixelFormat)
    })
}

pub fn get_pixel_format(dc: Dc) -> c_int {
    call(|| Ok(dc.drawable()?.format.index))
}
