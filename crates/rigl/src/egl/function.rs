//! The functions of EGL 1.4, by name.

use std::fmt;

use khronos_egl::Error;
use rigl_front::Type::{self, Enum, I32, Pointer, U32};

use super::call::Call;

/// Takes a word for each parameter, and gives the result.
type Body = fn(&mut Call<'_>, &[u64]) -> Result<u64, Error>;

pub(super) struct Row {
    name: &'static str,
    parameters: &'static [Type],
    result: Type,
    pub body: Body,
}

macro_rules! rows {
    ($($name:literal $method:ident($($parameter:ident),*) -> $result:ident;)*) => {
        const ROWS: &[Row] = &[$(Row {
            name: $name,
            parameters: &[$($parameter),*],
            result: $result,
            body: |call, words| call.$method(std::array::from_fn(|index| words[index])),
        }),*];
    };
}

rows! {
    "eglBindAPI" bind_api(Enum) -> U32;
    "eglBindTexImage" bind_tex_image(Pointer, Pointer, I32) -> U32;
    "eglChooseConfig" choose_config(Pointer, Pointer, Pointer, I32, Pointer) -> U32;
    "eglCopyBuffers" copy_buffers(Pointer, Pointer, Pointer) -> U32;
    "eglCreateContext" create_context(Pointer, Pointer, Pointer, Pointer) -> Pointer;
    "eglCreatePbufferFromClientBuffer" create_pbuffer_from_client_buffer(Pointer, Enum, Pointer, Pointer, Pointer) -> Pointer;
    "eglCreatePbufferSurface" create_pbuffer_surface(Pointer, Pointer, Pointer) -> Pointer;
    "eglCreatePixmapSurface" create_pixmap_surface(Pointer, Pointer, Pointer, Pointer) -> Pointer;
    "eglCreateWindowSurface" create_window_surface(Pointer, Pointer, Pointer, Pointer) -> Pointer;
    "eglDestroyContext" destroy_context(Pointer, Pointer) -> U32;
    "eglDestroySurface" destroy_surface(Pointer, Pointer) -> U32;
    "eglGetConfigAttrib" get_config_attrib(Pointer, Pointer, I32, Pointer) -> U32;
    "eglGetConfigs" get_configs(Pointer, Pointer, I32, Pointer) -> U32;
    "eglGetCurrentContext" get_current_context() -> Pointer;
    "eglGetCurrentDisplay" get_current_display() -> Pointer;
    "eglGetCurrentSurface" get_current_surface(I32) -> Pointer;
    "eglGetDisplay" get_display(Pointer) -> Pointer;
    "eglGetError" get_error() -> I32;
    "eglGetProcAddress" get_proc_address(Pointer) -> Pointer;
    "eglInitialize" initialize(Pointer, Pointer, Pointer) -> U32;
    "eglMakeCurrent" make_current(Pointer, Pointer, Pointer, Pointer) -> U32;
    "eglQueryAPI" query_api() -> U32;
    "eglQueryContext" query_context(Pointer, Pointer, I32, Pointer) -> U32;
    "eglQueryString" query_string(Pointer, I32) -> Pointer;
    "eglQuerySurface" query_surface(Pointer, Pointer, I32, Pointer) -> U32;
    "eglReleaseTexImage" release_tex_image(Pointer, Pointer, I32) -> U32;
    "eglReleaseThread" release_thread() -> U32;
    "eglSurfaceAttrib" surface_attrib(Pointer, Pointer, I32, I32) -> U32;
    "eglSwapBuffers" swap_buffers(Pointer, Pointer) -> U32;
    "eglSwapInterval" swap_interval(Pointer, I32) -> U32;
    "eglTerminate" terminate(Pointer) -> U32;
    "eglWaitClient" wait_client() -> U32;
    "eglWaitGL" wait_client() -> U32;
    "eglWaitNative" wait_native(I32) -> U32;
}

/// A function of EGL. Each parameter takes one word, also on a 32-bit guest.
#[derive(Clone, Copy)]
pub struct EglFunction(pub(super) &'static Row);

impl EglFunction {
    /// All, in the order of their names' bytes. A later release may add some.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        ROWS.iter().map(Self)
    }

    /// The function of this name, such as `eglSwapBuffers`.
    pub fn find(name: &str) -> Option<Self> {
        Self::all().find(|it| it.name() == name)
    }

    /// The name, with its `egl`.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The types of the parameters. Handles, and the native types, are pointers.
    pub fn parameters(self) -> &'static [Type] {
        self.0.parameters
    }

    /// The type of the result.
    pub fn result(self) -> Type {
        self.0.result
    }
}

impl PartialEq for EglFunction {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for EglFunction {}

impl fmt::Debug for EglFunction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
