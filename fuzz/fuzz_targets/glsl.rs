//! Compiles and links GLSL. A form feed separates the shaders of one program.

#![no_main]

use rigl_lang::{
    StageKind,
    glsl::{Dialect, LinkOptions, compile, link},
};

fn mentions(source: &[u8], text: &str) -> bool {
    source
        .windows(text.len())
        .any(|window| window == text.as_bytes())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let dialect = if mentions(data, "#version 100") {
        Dialect::Es
    } else {
        Dialect::Desktop
    };
    let shaders = data
        .splitn(4, |&byte| byte == b'\x0c')
        .filter_map(|source| {
            let kind = if mentions(source, "gl_Position") {
                StageKind::Vertex
            } else {
                StageKind::Fragment
            };
            compile(kind, dialect, source).ok()
        });
    let shaders: Vec<_> = shaders.collect();
    let options = LinkOptions {
        separable: true,
        ..Default::default()
    };
    if !shaders.is_empty()
        && let Ok(program) = link(&Vec::from_iter(&shaders), options)
    {
        program
            .stages
            .into_iter()
            .flatten()
            .for_each(rigl_fuzz::build);
    }
});
