//! GL's functions with their C signatures, which work on the thread's current context.

use std::{cell::RefCell, collections::HashMap, ffi::c_char, sync::LazyLock};

use rigl::Context;
use rigl_front::{
    c_parameter,
    c_types::{Parameter, Return},
};

use crate::{
    RiglContext,
    error::{RiglResult, bad_argument, c_text, guard, status},
};

/// Any function. Cast it to its own type to call it.
pub type RiglProc = Option<unsafe extern "C" fn()>;

thread_local! {
    static CURRENT: RefCell<Option<RiglContext>> = const { RefCell::new(None) };
}

/// Chooses the context that this thread's GL functions work on, or none for NULL. No other
/// function needs a current context.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_make_current(context: Option<&RiglContext>) -> RiglResult {
    status(|| {
        let replace = |it: &RefCell<_>| {
            it.try_borrow_mut()
                .map(|mut it| *it = context.cloned())
                .ok()
        };
        CURRENT
            .try_with(replace)
            .ok()
            .flatten()
            .ok_or_else(|| bad_argument("a GL call is running"))
    })
}

/// GL's function of this name, such as "glClear", or NULL if rigl lacks it. It serves all contexts.
/// In one with a RiglMemory its pointers are the guest's addresses, but glGetString's is the host's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_get_proc_address(name: *const c_char) -> RiglProc {
    let function = guard(|| {
        // SAFETY: the caller passes a string.
        let name = unsafe { c_text(name) }?.to_string_lossy();
        let found = generated::BY_NAME.get(&*name).copied();
        found.ok_or_else(|| bad_argument(format!("rigl has no command {name}")))
    });
    function.ok()
}

#[inline]
fn with_current<T: Default>(command: impl FnOnce(&mut Context) -> T) -> T {
    let run = |current: &RefCell<Option<RiglContext>>| {
        guard(|| {
            let current = current.borrow();
            let context = current
                .as_ref()
                .ok_or_else(|| bad_argument("no context is current"))?;
            Ok(command(&mut *context.enter()?))
        })
    };
    CURRENT
        .try_with(run)
        .ok()
        .and_then(Result::ok)
        .unwrap_or_default()
}

macro_rules! c_functions {
    ($(
        $c_name:literal [$($alias:literal)*]
        fn $name:ident($($parameter:ident: $kind:ident($type:ty) $([$length:literal])?,)*) -> $result:ty;
    )*) => {
        $(extern "system" fn $name(
            $($parameter: <c_parameter!($kind $type) as Parameter>::C),*
        ) -> <$result as Return>::C {
            $(let $parameter = <c_parameter!($kind $type)>::from_c($parameter);)*
            with_current(|context| context.$name($($parameter),*)).into_c()
        })*

        /// The names of each function, and its address.
        fn all() -> Vec<(&'static [&'static str], *const ())> {
            vec![$((&[$c_name, $($alias),*], $name as *const ())),*]
        }
    };
}

mod generated {
    use super::*;

    rigl_front::for_each_entry_point!(c_functions);

    type Function = unsafe extern "C" fn();

    pub(super) static BY_NAME: LazyLock<HashMap<&str, Function>> = LazyLock::new(|| {
        let entries = |(names, address): (&'static [&str], *const ())| {
            // SAFETY: it is a function, and C casts it back to its own type before a call.
            let function = unsafe { std::mem::transmute::<*const (), Function>(address) };
            names.iter().map(move |&name| (name, function))
        };
        all().into_iter().flat_map(entries).collect()
    });
}
