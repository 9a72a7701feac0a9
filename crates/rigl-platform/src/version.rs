//! The versions of GL that programs can ask for.

use rigl_front::{Api, advice};

/// Whether a context of `api` can stand in for the version that a program asks for. If not, the
/// user is told.
pub fn offers(api: Api, wanted: (i32, i32)) -> bool {
    let is_offered =
        (api.version()).is_some_and(|(major, minor)| wanted <= (major as i32, minor as i32));
    if !is_offered {
        advice::missing_version(api != Api::Gl, wanted);
    }
    is_offered
}

/// The ES API of a version that exists, up to ES 2.0.
pub fn es_api(version: (i32, i32)) -> Option<Api> {
    match version {
        (1, 0 | 1) => Some(Api::Gles1),
        (2, 0) => Some(Api::Gles2),
        (3, 0..=2) => {
            advice::missing_version(true, version);
            None
        }
        _ => None,
    }
}

/// Whether there is such a version of desktop GL, whether or not rigl offers it.
pub fn is_gl_version(version: (i32, i32)) -> bool {
    matches!(version, (1, 0..=5) | (2, 0..=1) | (3, 0..=3) | (4, 0..=6))
}
