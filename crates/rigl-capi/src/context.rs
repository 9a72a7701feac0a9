//! Share groups, contexts and save states.

use std::{mem::MaybeUninit, ptr, sync::Arc};

use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};
use rigl::{Api, Context, ContextOptions, ShareGroup};

use crate::{
    RiglDevice, RiglFault, RiglMemory, RiglSurface,
    error::{Fallible, RiglResult, bad_argument, c_array, create, destroy, given, guard, status},
    memory::Callbacks,
};

/// Desktop OpenGL 1.0 to 2.1.
pub const RIGL_API_GL: u32 = 1;
/// OpenGL ES 1.1.
pub const RIGL_API_GLES1: u32 = 2;
/// OpenGL ES 2.0.
pub const RIGL_API_GLES2: u32 = 4;

pub(crate) const APIS: [(u32, Api); 3] = [
    (RIGL_API_GL, Api::Gl),
    (RIGL_API_GLES1, Api::Gles1),
    (RIGL_API_GLES2, Api::Gles2),
];

/// The textures, buffers, lists and programs that some contexts have in common.
pub struct RiglShareGroup(ShareGroup);

/// A GL context.
// A thread on which it is current holds a clone, which is empty once it has been destroyed.
#[derive(Clone)]
pub struct RiglContext(Arc<Mutex<Option<Context>>>);

impl RiglContext {
    pub(crate) fn new(
        device: &RiglDevice,
        api: u32,
        group: Option<&RiglShareGroup>,
        mut options: ContextOptions,
    ) -> Fallible<Self> {
        let known = APIS.iter().find(|it| it.0 == api);
        let api = known.ok_or_else(|| bad_argument("no such API"))?.1;
        if let Some(group) = group {
            options = options.share_group(&group.0);
        }
        let context = Context::new(&device.device, options.api(api))?;
        Ok(Self(Arc::new(Mutex::new(Some(context)))))
    }

    pub(crate) fn enter(&self) -> Fallible<MappedMutexGuard<'_, Context>> {
        let context = self
            .0
            .try_lock()
            .ok_or_else(|| bad_argument("the context is in use"))?;
        MutexGuard::try_map(context, Option::as_mut)
            .map_err(|_| bad_argument("the context is gone"))
    }
}

/// Bytes that rigl has allocated.
#[repr(C)]
pub struct RiglBytes {
    pub data: *mut u8,
    pub size: usize,
}

impl From<Vec<u8>> for RiglBytes {
    fn from(bytes: Vec<u8>) -> Self {
        let bytes = Box::into_raw(bytes.into_boxed_slice());
        Self {
            data: bytes.cast(),
            size: bytes.len(),
        }
    }
}

/// Frees bytes that a function has given, unless `data` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_bytes_free(bytes: RiglBytes) {
    if !bytes.data.is_null() {
        // SAFETY: the caller gives back what `from` made.
        drop(unsafe { Box::from_raw(ptr::slice_from_raw_parts_mut(bytes.data, bytes.size)) });
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn rigl_share_group_create(
    device: Option<&RiglDevice>,
) -> Option<Box<RiglShareGroup>> {
    create(|| Ok(RiglShareGroup(ShareGroup::new(&given(device)?.device))))
}

#[unsafe(no_mangle)]
pub extern "C" fn rigl_share_group_destroy(group: Option<Box<RiglShareGroup>>) {
    destroy(group);
}

/// Makes a context of a RIGL_API_*, with no surface. With a NULL group it shares nothing.
/// With a NULL memory, pointers are the host's own; else that struct is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_context_create(
    device: Option<&RiglDevice>,
    api: u32,
    group: Option<&RiglShareGroup>,
    memory: Option<&RiglMemory>,
) -> Option<Box<RiglContext>> {
    create(|| {
        // SAFETY: the caller vouches for its callbacks.
        RiglContext::new(given(device)?, api, group, unsafe {
            Callbacks::options(memory)
        }?)
    })
}

/// Where the context is still current, GL's functions then do nothing.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_context_destroy(context: Option<Box<RiglContext>>) {
    destroy(context.and_then(|context| context.0.lock().take()));
}

/// Chooses the default framebuffer, or none for NULL. The first also sets the viewport and the
/// scissor box.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_context_set_surface(
    context: Option<&RiglContext>,
    surface: Option<&RiglSurface>,
) -> RiglResult {
    status(|| {
        Ok(given(context)?
            .enter()?
            .set_surface(surface.map(|surface| &surface.0))?)
    })
}

/// Ends a frame: the back buffer is shown or exported, and keeps its contents.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_context_swap_buffers(context: Option<&RiglContext>) -> RiglResult {
    status(|| Ok(given(context)?.enter()?.swap_buffers()?))
}

/// Tells the dump that a frame has ended without a swap.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_context_end_frame(context: Option<&RiglContext>) -> RiglResult {
    status(|| {
        given(context)?
            .enter()
            .map(|mut context| context.end_frame())
    })
}

/// Stretches a colour renderbuffer over the surface's back buffer, for a guest that presents
/// renderbuffers, as on iOS. Any other name raises a GL error.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_context_copy_renderbuffer_to_surface(
    context: Option<&RiglContext>,
    renderbuffer: u32,
) -> RiglResult {
    status(|| {
        given(context)?
            .enter()
            .map(|mut it| it.copy_renderbuffer_to_surface(renderbuffer))
    })
}

/// The pixels of a frame, with all the detail of its scale.
#[repr(C)]
pub struct RiglPicture {
    pub width: u32,
    pub height: u32,
    /// Four for each pixel, from the top row. The caller frees them.
    pub rgba: RiglBytes,
}

/// Waits for what has been drawn, and reads the surface's back buffer.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_context_read_picture(
    context: Option<&RiglContext>,
    picture: Option<&mut MaybeUninit<RiglPicture>>,
) -> RiglResult {
    status(|| {
        let (out, read) = (given(picture)?, given(context)?.enter()?.read_picture()?);
        out.write(RiglPicture {
            width: read.size[0],
            height: read.size[1],
            rgba: read.rgba.into(),
        });
        Ok(())
    })
}

/// Says whether the memory has refused an access to a function of `rigl_get_proc_address` since
/// the last call of this, and gives the first unless `fault` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_context_take_fault(
    context: Option<&RiglContext>,
    fault: Option<&mut MaybeUninit<RiglFault>>,
) -> bool {
    let taken = guard(|| Ok(given(context)?.enter()?.take_fault()))
        .ok()
        .flatten();
    if let Some((out, taken)) = fault.zip(taken) {
        out.write(taken.into());
    }
    taken.is_some()
}

pub(crate) fn with_all<T>(
    contexts: &[Option<&RiglContext>],
    body: impl FnOnce(&ShareGroup, &mut [&mut Context]) -> Fallible<T>,
) -> Fallible<T> {
    let mut entered = contexts
        .iter()
        .map(|&it| given(it)?.enter())
        .collect::<Fallible<Vec<_>>>()?;
    let group = entered
        .first()
        .ok_or_else(|| bad_argument("no context is given"))?
        .share_group()
        .clone();
    body(
        &group,
        &mut Vec::from_iter(entered.iter_mut().map(|context| &mut **context)),
    )
}

/// Saves all contexts of a share group, its objects, and what their surfaces hold. It may come in
/// the middle of a frame. The caller frees the bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_save_state(
    contexts: *const Option<&mut RiglContext>,
    count: usize,
    state: Option<&mut MaybeUninit<RiglBytes>>,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes an array of contexts, which this only reads.
        let (contexts, state) = (unsafe { c_array(contexts.cast(), count) }?, given(state)?);
        state.write(with_all(contexts, |group, all| Ok(group.save_state(all)?))?.into());
        Ok(())
    })
}

/// Replaces all that `rigl_save_state` saves. The contexts come in the same order, with the same
/// APIs and kinds of memory, and with their surfaces. After an error they are as they were.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_restore_state(
    contexts: *const Option<&mut RiglContext>,
    count: usize,
    data: *const u8,
    size: usize,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes arrays, which this only reads.
        let (contexts, bytes) = unsafe { (c_array(contexts.cast(), count)?, c_array(data, size)?) };
        with_all(contexts, |group, all| Ok(group.restore_state(all, bytes)?))
    })
}
