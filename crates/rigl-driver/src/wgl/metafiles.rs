//! The private exports through which GDI plays GL commands back from a metafile, and a hook for
//! debugging Windows' own library. rigl implements none of them, but a DLL that imports one loads.

use std::sync::Once;

use windows_sys::core::BOOL;

use super::{Error, status};

/// On x86 a function removes its own arguments, so their number matters.
macro_rules! unimplemented_exports {
    ($($name:ident($($word:tt),*);)*) => {$(
        #[unsafe(no_mangle)]
        extern "system" fn $name($($word: usize),*) -> BOOL {
            static TOLD: Once = Once::new();
            status(|| {
                TOLD.call_once(|| log::error!("{} is not implemented", stringify!($name)));
                Err(Error::NotSupported)
            })
        }
    )*};
}

unimplemented_exports! {
    GlmfBeginGlsBlock(_);
    GlmfCloseMetaFile(_);
    GlmfEndGlsBlock(_);
    GlmfEndPlayback(_);
    GlmfInitPlayback(_, _, _);
    GlmfPlayGlsRecord(_, _, _, _);
    glDebugEntry(_, _);
}
