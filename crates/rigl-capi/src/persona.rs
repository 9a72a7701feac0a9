//! Contexts with a persona of their own, or with a memory that is lent for each call.

use std::ffi::c_char;

use rigl::{ContextOptions, Persona, gl};

use crate::{
    RiglContext, RiglDevice, RiglMemory, RiglShareGroup,
    error::{RiglResult, bad_argument, c_text, create, destroy, given, status},
    memory::Callbacks,
};

/// What a context tells its guest, and how lenient it is.
#[derive(Default)]
pub struct RiglPersona(pub(crate) Persona);

/// A persona that is as the device's options say.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_persona_create() -> Option<Box<RiglPersona>> {
    create(|| Ok(RiglPersona::default()))
}

#[unsafe(no_mangle)]
pub extern "C" fn rigl_persona_destroy(persona: Option<Box<RiglPersona>>) {
    destroy(persona);
}

/// Sets one trait:
///
/// - vendor, renderer, version, shading-language-version: the string of glGetString
/// - extensions: the only ones to list, between spaces. One that rigl lacks is never listed.
/// - hide-extension: one more to leave out
/// - strict: 0 or 1
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_persona_set(
    persona: Option<&mut RiglPersona>,
    name: *const c_char,
    value: *const c_char,
) -> RiglResult {
    status(|| {
        // SAFETY: the caller passes strings.
        let (persona, name, value) = unsafe { (given(persona)?, c_text(name)?, c_text(value)?) };
        let (old, name, value) = (
            persona.0.clone(),
            name.to_string_lossy(),
            value.to_string_lossy(),
        );
        persona.0 = match (&*name, &*value) {
            ("vendor", text) => old.string(gl::VENDOR, text),
            ("renderer", text) => old.string(gl::RENDERER, text),
            ("version", text) => old.string(gl::VERSION, text),
            ("shading-language-version", text) => old.string(gl::SHADING_LANGUAGE_VERSION, text),
            ("extensions", names) => old.extensions(names.split_whitespace()),
            ("hide-extension", name) => old.hide_extension(name),
            ("strict", on @ ("0" | "1")) => old.strict(on == "1"),
            _ => return Err(bad_argument(format!("no trait `{name}` takes `{value}`"))),
        };
        Ok(())
    })
}

/// Has glGet give no more than `most` for a limit, such as GL_MAX_TEXTURE_SIZE.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_persona_set_limit(
    persona: Option<&mut RiglPersona>,
    name: u32,
    most: u32,
) -> RiglResult {
    status(|| given(persona).map(|it| it.0 = it.0.clone().limit(name, most)))
}

/// As `rigl_context_create`, with a persona, which is copied and may be NULL.
///
/// If the memory has neither `read` nor `write`, it gives only the size of pointers and the byte
/// order. The context then has no memory but what `rigl_call_with_memory` lends it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_context_create_with_persona(
    device: Option<&RiglDevice>,
    api: u32,
    group: Option<&RiglShareGroup>,
    memory: Option<&RiglMemory>,
    persona: Option<&RiglPersona>,
) -> Option<Box<RiglContext>> {
    create(|| {
        let options = match memory {
            Some(it) if it.read.is_none() && it.write.is_none() => {
                ContextOptions::default().lent_memory(it.pointer_bytes as usize, it.is_big_endian)
            }
            // SAFETY: the caller vouches for its callbacks.
            _ => unsafe { Callbacks::options(memory) }?,
        };
        let persona = persona.map(|it| it.0.clone()).unwrap_or_default();
        RiglContext::new(given(device)?, api, group, options.persona(persona))
    })
}
