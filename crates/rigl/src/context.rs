//! A GL context, with a method for each command.

use rigl_front::{Api, CallError, EntryPoint, Fault, Memory, NoMemory, SnapshotError, VertexSlice};

use crate::{
    Checkpoint, Device, Error, Persona, Picture, Pictures, ShareGroup, Surface,
    lending::{Architecture, lend},
    share_group::Membership,
};

/// How to make a [`Context`]. The default is desktop GL that shares nothing and has no memory.
#[derive(Default)]
#[must_use]
pub struct ContextOptions {
    api: Api,
    pub(crate) share_group: Option<ShareGroup>,
    memory: Option<Box<dyn Memory>>,
    /// It counts only without a memory.
    pub(crate) architecture: Option<Architecture>,
    persona: Persona,
    pub(crate) debug: bool,
}

impl ContextOptions {
    /// Chooses the API.
    pub fn api(self, api: Api) -> Self {
        Self { api, ..self }
    }

    /// Puts the context's objects in this group.
    pub fn share_group(self, group: &ShareGroup) -> Self {
        Self {
            share_group: Some(group.clone()),
            ..self
        }
    }

    /// Gives [`Address`](crate::Address)es something to point into. Without it, data comes from
    /// slices and buffer objects alone.
    pub fn memory(self, memory: impl Memory + 'static) -> Self {
        Self {
            memory: Some(Box::new(memory)),
            ..self
        }
    }

    /// For a context that has no memory of its own, and [is lent one](Context::with_memory) whose
    /// pointers have 4 or 8 bytes. The default is the host's kind.
    pub fn lent_memory(self, pointer_bytes: usize, is_big_endian: bool) -> Self {
        Self {
            memory: None,
            architecture: Some(Architecture {
                pointer_bytes,
                is_big_endian,
            }),
            ..self
        }
    }

    /// Chooses what the guest is told, and how leniently it is treated.
    pub fn persona(self, persona: Persona) -> Self {
        Self { persona, ..self }
    }
}

/// A GL context. It can move between threads.
///
/// Each command is a method with the command's name in snake case and without `gl`:
/// `glTexImage2D` is [`tex_image_2d`](Self::tex_image_2d). A pointer parameter takes a slice or an
/// [`Address`](crate::Address). Errors are GL's own: see [`get_error`](Self::get_error).
pub struct Context {
    pub(crate) front: rigl_front::Context,
    membership: Membership,
    surface: Option<Surface>,
    architecture: Architecture,
}

impl Context {
    /// A context with no surface.
    pub fn new(device: &Device, options: ContextOptions) -> Result<Self, Error> {
        options.api.version().ok_or(Error::UnsupportedApi)?;
        let group = options
            .share_group
            .unwrap_or_else(|| ShareGroup::new(device));
        device.must_be(&group.device)?;
        let settings = options.persona.applied_to(device.settings())?;
        let memory = match (options.memory, options.architecture) {
            (Some(memory), _) => memory,
            (None, Some(architecture)) => architecture.check()?.empty_memory(),
            (None, None) => Box::new(NoMemory),
        };
        let architecture = Architecture::of(&*memory);
        let (share_group, membership) = group.join();
        let options = rigl_front::ContextOptions {
            api: options.api,
            share_group,
            memory,
            debug: options.debug,
        };
        let front = match settings {
            Some(own) => rigl_front::Context::with_settings(&device.system.device, own, options),
            None => device.system.new_context(options),
        };
        Ok(Self {
            front,
            membership,
            surface: None,
            architecture,
        })
    }

    /// The group that holds the context's objects.
    pub fn share_group(&self) -> &ShareGroup {
        &self.membership.0
    }

    /// [`ShareGroup::save_state`] for a context that is the only one of its group.
    ///
    /// ```
    /// # use rigl::{Context, ContextOptions, Device, DeviceOptions, gl};
    /// # let device = Device::new(&DeviceOptions::default())?;
    /// # let mut context = Context::new(&device, ContextOptions::default())?;
    /// context.enable(gl::FOG);
    /// let saved = context.save_state()?;
    /// context.disable(gl::FOG);
    ///
    /// assert!(context.restore_state(&saved[..saved.len() - 1]).is_err());
    /// assert_eq!(context.is_enabled(gl::FOG), 0);
    /// context.restore_state(&saved)?;
    /// assert_eq!(context.is_enabled(gl::FOG), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save_state(&mut self) -> Result<Vec<u8>, SnapshotError> {
        self.share_group().clone().save_state(&mut [self])
    }

    /// [`ShareGroup::restore_state`] for a context that is the only one of its group.
    pub fn restore_state(&mut self, bytes: &[u8]) -> Result<(), SnapshotError> {
        self.share_group().clone().restore_state(&mut [self], bytes)
    }

    /// [`ShareGroup::checkpoint`], for the only context of its group.
    pub fn checkpoint(&mut self, pictures: Pictures) -> Result<Checkpoint, SnapshotError> {
        self.share_group().clone().checkpoint(&mut [self], pictures)
    }

    /// [`ShareGroup::rewind`], for the only context of its group.
    pub fn rewind(&mut self, to: &Checkpoint) -> Result<(), SnapshotError> {
        self.share_group().clone().rewind(&mut [self], to)
    }

    /// Chooses the default framebuffer. The first one also sets the viewport and the scissor box.
    pub fn set_surface(&mut self, surface: Option<&Surface>) -> Result<(), Error> {
        surface.map_or(Ok(()), |surface| {
            self.share_group().device.must_be(&surface.device)
        })?;
        self.set_surfaces(surface.map(|surface| [surface; 2]));
        Ok(())
    }

    /// For drawing, then for reading.
    pub(crate) fn set_surfaces(&mut self, surfaces: Option<[&Surface; 2]>) {
        let inner = surfaces.map(|pair| pair.map(|surface| &*surface.inner));
        rigl_platform::Surface::attach(inner, &mut self.front);
        self.surface = surfaces.map(|[draw, _]| draw.clone());
    }

    /// Lends the context a memory, in place of its own, for what `calls` does with it on this
    /// thread. The memory's pointer size and byte order have to be the context's.
    ///
    /// ```
    /// # use rigl::{Address, Context, ContextOptions, Device, DeviceOptions, Memory, Unmapped};
    /// # let device = Device::new(&DeviceOptions::default())?;
    /// struct Rom<'a>(&'a [u8]);
    ///
    /// impl Memory for Rom<'_> {
    ///     fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
    ///         let range = self.0.get(address.0 as usize..).and_then(|it| it.get(..bytes.len()));
    ///         range.map(|range| bytes.copy_from_slice(range)).ok_or(Unmapped)
    ///     }
    ///     fn write(&self, _: Address, _: &[u8]) -> Result<(), Unmapped> { Err(Unmapped) }
    ///     fn pointer_bytes(&self) -> usize { 4 }
    ///     fn is_big_endian(&self) -> bool { false }
    /// }
    ///
    /// let mut context = Context::new(&device, ContextOptions::default().lent_memory(4, false))?;
    /// let bytes = [0, 255, 128, 0];
    /// context.with_memory(&Rom(&bytes), |context| context.color3ubv(Address(1)))?;
    /// assert_eq!(context.take_fault(), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_memory<T>(
        &mut self,
        memory: &dyn Memory,
        calls: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, CallError> {
        /// Gives the context its own memory back, even after a panic.
        struct Borrower<'a>(&'a mut Context, Option<Box<dyn Memory>>);
        impl Drop for Borrower<'_> {
            fn drop(&mut self) {
                self.1.take().map(|own| self.0.front.exchange_memory(own));
            }
        }

        if Architecture::of(memory) != self.architecture {
            return Err(CallError::WrongMemory);
        }
        Ok(lend(memory, |loan| {
            let own = self.front.exchange_memory(loan);
            calls(Borrower(self, Some(own)).0)
        }))
    }

    /// Draws from the host's slices, as for an overlay: by `indices`, or else as many vertices as
    /// the shortest slice has. The context's arrays, buffers and memory play no part and stay as
    /// they are. All other state applies, and no display list records the draw.
    ///
    /// ```
    /// # use rigl::{Context, ContextOptions, Device, DeviceOptions, Surface, SurfaceFormat};
    /// use rigl::{VertexInput, VertexSlice, gl};
    /// # let device = Device::new(&DeviceOptions::default())?;
    /// # let mut context = Context::new(&device, ContextOptions::default())?;
    /// # context.set_surface(Some(&Surface::offscreen(&device, SurfaceFormat::default(), [1, 1])?))?;
    ///
    /// let slices = [
    ///     VertexSlice::floats(VertexInput::Position, &[[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]]),
    ///     VertexSlice::bytes(VertexInput::Color, &[[255, 0, 0, 255]; 3]),
    /// ];
    /// context.draw_slices(gl::TRIANGLES, &slices, None);
    /// assert_eq!(context.read_picture()?.rgba, [255, 0, 0, 255]);
    /// # Ok::<(), rigl::Error>(())
    /// ```
    pub fn draw_slices(&mut self, mode: u32, slices: &[VertexSlice<'_>], indices: Option<&[u32]>) {
        self.front.draw_slices(mode, slices, indices);
    }

    /// `glShaderSource` with one string. [`shader_source`](Self::shader_source) takes pointers,
    /// which need a [`Memory`].
    pub fn shader_source_text(&mut self, shader: u32, text: impl AsRef<[u8]>) {
        self.front.shader_source_text(shader, text.as_ref());
    }

    /// Calls a command with a word for each parameter, and returns its result as a word.
    ///
    /// A word holds a number's bits; those that the parameter's type does not take are ignored,
    /// as are words past the last parameter. Pointers are [`Address`](crate::Address)es.
    ///
    /// ```
    /// # use rigl::{Context, ContextOptions, Device, DeviceOptions, EntryPoint, gl};
    /// # let device = Device::new(&DeviceOptions::default())?;
    /// # let mut context = Context::new(&device, ContextOptions::default())?;
    /// let [enable, is_enabled] = ["glEnable", "glIsEnabled"].map(|it| EntryPoint::find(it).unwrap());
    /// context.call(enable, &[gl::FOG.into()])?;
    /// assert_eq!(context.call(is_enabled, &[gl::FOG.into()])?, 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn call(&mut self, entry: EntryPoint, words: &[u64]) -> Result<u64, CallError> {
        self.front.call(entry, words)
    }

    /// As [`call`](Self::call), for a 32-bit guest. A double takes two words, in the order in
    /// which the guest stores them and with no padding before them.
    pub fn call_32(&mut self, entry: EntryPoint, words: &[u32]) -> Result<u32, CallError> {
        self.front.call_32(entry, words)
    }

    /// The first access that the [`Memory`] has refused to a command's method since the last call
    /// of this. A call by name returns its own instead.
    pub fn take_fault(&mut self) -> Option<Fault> {
        self.front.take_fault()
    }

    /// Waits for what has been drawn, and reads the surface's back buffer at its full scale.
    pub fn read_picture(&mut self) -> Result<Picture, Error> {
        let surface = self.surface.as_ref().ok_or(Error::NoSurface)?;
        self.front.submit_draws("read_picture");
        let (rows, size) = surface
            .inner
            .drawable
            .read_texels()
            .map_err(Error::from_gpu)?;
        let rgba = rows
            .rchunks(4 * size[0] as usize)
            .collect::<Vec<_>>()
            .concat();
        Ok(Picture { size, rgba })
    }

    /// Stretches a colour renderbuffer over the surface's back buffer, for a guest that presents
    /// renderbuffers, as on iOS. Any other name, or no surface, raises a GL error.
    pub fn copy_renderbuffer_to_surface(&mut self, renderbuffer: u32) {
        self.front.copy_renderbuffer_to_drawable(renderbuffer);
    }

    /// Tells the dump that a frame has ended without [`swap_buffers`](Self::swap_buffers).
    pub fn end_frame(&mut self) {
        self.front.end_frame();
    }

    /// Ends a frame: the back buffer is shown, and keeps its contents.
    pub fn swap_buffers(&mut self) -> Result<(), Error> {
        let Some(surface) = &self.surface else {
            return Ok(());
        };
        self.front
            .swap_buffers(&surface.inner.drawable)
            .map_err(Error::from_gpu)
    }
}

/// GL's commands.
impl Context {
    rigl_front::for_each_entry_point!(rigl_front::entry_point_methods);
}
