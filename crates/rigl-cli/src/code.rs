//! A shader as text: its state and layout, and its code in each language.

use std::io::{self, Write};

use clap::ValueEnum;
use naga::{
    back::glsl,
    valid::{Capabilities, ValidationFlags, Validator},
};
use rigl_inspect::manifest::Shader;
use rspirv::binary::Disassemble;

use crate::{error::Error, output};

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Language {
    #[default]
    Wgsl,
    /// GLSL 4.50, translated from the WGSL
    Glsl,
    /// SPIR-V assembly, of what Vulkan got
    #[value(alias = "spvasm")]
    Spirv,
    /// The program's own GLSL or assembly
    Source,
}

/// A shader for scripts.
#[derive(serde::Serialize)]
pub struct WithCode<'a> {
    #[serde(flatten)]
    pub shader: &'a Shader,
    pub code: String,
}

impl Language {
    /// `read` gives the contents of one of the shader's files.
    pub fn code_of(
        self,
        shader: &Shader,
        read: impl Fn(&str) -> Result<Vec<u8>, rigl_inspect::Error>,
    ) -> Result<String, Error> {
        let text = |file: &String| read(file).map(|it| String::from_utf8_lossy(&it).into_owned());
        let code = match self {
            Self::Wgsl => Ok(text(&shader.wgsl)?),
            Self::Glsl => {
                let wgsl = text(&shader.wgsl)?;
                let translated = rigl_lang::with_deep_stack(|| to_glsl(&wgsl));
                translated.unwrap_or_else(|error| Err(error.to_string()))
            }
            Self::Spirv => rspirv::dr::load_bytes(read(&shader.spirv)?)
                .map(|module| module.disassemble() + "\n")
                .map_err(|error| error.to_string()),
            Self::Source if shader.sources.is_empty() => Err("it is fixed function".into()),
            Self::Source => Ok(shader
                .sources
                .iter()
                .map(text)
                .collect::<Result<Vec<_>, _>>()?
                .join("\n")),
        };
        let language = format!("{self:?}").to_lowercase();
        code.map_err(|cause| {
            Error::Shader(format!(
                "cannot show {} as {language}: {cause}",
                shader.name
            ))
        })
    }
}

fn to_glsl(wgsl: &str) -> Result<String, String> {
    let wgsl = with_plain_bone_loads(wgsl).unwrap_or_else(|| wgsl.into());
    let module = naga::front::wgsl::parse_str(&wgsl).map_err(|error| error.to_string())?;
    let flags = ValidationFlags::all() - ValidationFlags::CONTROL_FLOW_UNIFORMITY;
    let info = Validator::new(flags, Capabilities::all()).validate(&module);
    let info = info.map_err(|error| error.to_string())?;
    let entry = module.entry_points.first().ok_or("it has no entry point")?;
    let pipeline = glsl::PipelineOptions {
        shader_stage: entry.stage,
        entry_point: entry.name.clone(),
        multiview: None,
    };
    let options = glsl::Options {
        version: glsl::Version::Desktop(450),
        writer_flags: glsl::WriterFlags::empty(),
        ..Default::default()
    };
    let mut text = String::new();
    glsl::Writer::new(
        &mut text,
        &module,
        &info,
        &options,
        &pipeline,
        Default::default(),
    )
    .and_then(|mut writer| writer.write())
    .map_err(|error| error.to_string())?;
    Ok(text)
}

/// GLSL 4.50 has no 64-bit integers, so the bones that `bone_row` loads as pairs become floats.
fn with_plain_bone_loads(wgsl: &str) -> Option<String> {
    let (before, function) = wgsl.split_once("fn bone_row(")?;
    let (_, after) = function.split_once("\n}\n")?;
    let plain = "fn bone_row(row: u32) -> vec4<f32> { return bone_pairs[row]; }\n";
    Some(
        [
            &before.replace("array<vec2<u64>", "array<vec4<f32>"),
            plain,
            after,
        ]
        .concat(),
    )
}

/// What is known of a shader, as comments that go before its WGSL.
pub fn write_preface(out: &mut dyn Write, shader: &Shader) -> io::Result<()> {
    let Shader {
        name,
        summary,
        compile_ms,
        usage,
        ..
    } = shader;
    output::table(out, "// ", [vec![format!("{name}: {summary}")]])?;
    if let (Some(frame), Some(draw)) = (usage.first_frame, usage.first_draw) {
        let (draws, batches) = (usage.draws, usage.batches);
        writeln!(
            out,
            "// Draws: {draws}. Batches: {batches}. First used in frame {frame}, draw {draw}. \
             Built in {compile_ms:.1} ms."
        )?;
    }
    writeln!(
        out,
        "//\n// State:{}",
        if shader.state.is_empty() {
            " GL's initial one"
        } else {
            ""
        }
    )?;
    output::table(
        out,
        "//   ",
        shader
            .state
            .iter()
            .map(|(name, value)| vec![name.clone(), value.clone()]),
    )?;
    for block in &shader.uniforms {
        writeln!(
            out,
            "//\n// Uniform block at binding {}, of {} bytes:",
            block.binding, block.size
        )?;
        let rows = block.members.iter().map(|it| {
            let (is_array, is_matrix) = (it.count > 1, it.columns > 1);
            let given = |is_given: bool, text| if is_given { text } else { String::new() };
            vec![
                format!("{:5}", it.offset),
                it.name.clone(),
                it.ty.clone() + &given(is_array, format!("[{}]", it.count)),
                given(is_array, format!("stride {}", it.stride)),
                given(
                    is_matrix,
                    format!("column stride {}, padding {}", it.column_stride, it.padding),
                ),
            ]
        });
        output::table(out, "//   ", rows)?;
    }
    writeln!(out)
}
