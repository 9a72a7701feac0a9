//! Which of piglit's tests apply to rigl: those of some groups that llvmpipe passes when it offers
//! no more than rigl does.

use std::{collections::BTreeSet, path::Path, process::Command};

use crate::{
    driver::Driver,
    process::{Error, Run, command},
};

pub const NAMES: [&str; 6] = ["gl1", "framebuffer", "window", "es", "assembly", "glsl"];

/// The list that the tests of a group belong to, if they pass.
pub fn list_of(group: &str, extensions: &BTreeSet<String>) -> Option<&'static str> {
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|it| group.starts_with(it));
    let is_offered = extensions
        .iter()
        .any(|it| it["GL_".len()..].eq_ignore_ascii_case(group));
    Some(match group {
        "glx"
        | "egl 1.4"
        | "egl_ext_client_extensions"
        | "egl_khr_create_context"
        | "egl_khr_get_all_proc_addresses"
        | "egl_khr_surfaceless_context" => "window",
        "!opengl es 2.0" | "glsl-es-1.00" => "es",
        "asmparsertest" => "assembly",
        "hiz" => "framebuffer",
        "!opengl 2.0"
        | "!opengl 2.1"
        | "glsl-1.10"
        | "glsl-1.20"
        | "glslparsertest"
        | "shaders"
        | "scope_limits_in_loop" => "glsl",
        "object namespace pollution" | "security" => "gl1",
        _ if starts_with(&["!opengl 1."]) => "gl1",
        _ if !is_offered => return None,
        _ if starts_with(&["oes_"]) => "es",
        _ if starts_with(&["arb_vertex_program", "arb_fragment_program"]) => "assembly",
        _ if group.contains("framebuffer") || group == "ext_packed_depth_stencil" => "framebuffer",
        _ if group.contains("shader") || group == "arb_draw_buffers" => "glsl",
        _ => "gl1",
    })
}

fn extensions_in(text: &str) -> BTreeSet<String> {
    let names = text.split_whitespace().filter(|it| it.starts_with("GL_"));
    names.map(Into::into).collect()
}

/// What holds Mesa's drivers to the versions and the extensions that rigl has.
#[derive(Hash)]
pub struct Restriction {
    /// rigl's, in all APIs.
    pub extensions: BTreeSet<String>,
    /// What turns Mesa's other extensions off.
    switches: String,
}

impl Restriction {
    pub fn to(rigl: &Path) -> Result<Self, Error> {
        let extensions = extensions_in(&command(rigl).arg("info").read()?);
        let [llvmpipe, zink] = [Driver::Llvmpipe, Driver::Zink].map(|driver| {
            let of_api = |api| {
                let mut info = driver.command(rigl, "wflinfo");
                let output = info.args(["-v", "-p", "x11_egl", "-a", api]).output();
                extensions_in(&String::from_utf8_lossy(
                    &output.map(|it| it.stdout).unwrap_or_default(),
                ))
            };
            BTreeSet::from_iter(["gl", "gles1", "gles2"].into_iter().flat_map(of_api))
        });
        let hidden = llvmpipe.union(&zink).filter(|&it| !extensions.contains(it));
        // Mesa has one switch for related extensions, so hiding one can take another with it.
        let kept = llvmpipe
            .intersection(&zink)
            .filter(|&it| extensions.contains(it));
        let switches = hidden
            .map(|it| format!("-{it} "))
            .chain(kept.map(|it| format!("+{it} ")))
            .collect();
        Ok(Self {
            extensions,
            switches,
        })
    }

    pub fn apply(&self, mut command: Command) -> Command {
        command
            .env("MESA_EXTENSION_OVERRIDE", &self.switches)
            .env("MESA_GL_VERSION_OVERRIDE", "2.1")
            .env("MESA_GLSL_VERSION_OVERRIDE", "120")
            .env("MESA_GLES_VERSION_OVERRIDE", "2.0");
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extension_has_tests_only_if_rigl_offers_it() {
        let offered =
            extensions_in("2 extensions:\n  GL_EXT_framebuffer_blit\n  GL_OES_draw_texture");
        let groups = [
            "ext_framebuffer_blit",
            "oes_draw_texture",
            "!opengl 1.4",
            "arb_sync",
            "!opengl 3.0",
        ];
        assert_eq!(
            groups.map(|group| list_of(group, &offered)),
            [Some("framebuffer"), Some("es"), Some("gl1"), None, None]
        );
    }
}
