//! The key and the constants of NVIDIA's and ATI's fragment pipelines.

use std::{array, sync::Arc};

use bytemuck::Zeroable;
use glam::{Vec4, Vec4Swizzles};
use rigl_shader::{
    BaseFormat, Coloring, EnvMode, Lookups, MAX_GENERAL_COMBINERS, ShaderOperation, TexelType,
    TextureShaderStage, TextureTarget, UnitConstants, VendorConstants, VendorStages,
};
use rigl_state::{
    enables::Enables, error::GlResult, limits::MAX_TEXTURE_UNITS, state::State,
    vendor::consistent_stages,
};

use super::{FRAGMENT, TextureKind, TextureKinds};
use crate::stream::Stream;

type EachUnit<T> = [T; MAX_TEXTURE_UNITS];

/// A frame goes through a few kinds of material again and again.
const RECENT_STAGES: usize = 16;

/// What is kept so that a steady frame allocates nothing.
#[derive(Default)]
pub(super) struct VendorSetup {
    recent: Vec<Arc<VendorStages>>,
    spare_block: Vec<u32>,
}

impl VendorSetup {
    #[inline(never)]
    pub fn stages(
        &mut self,
        state: &State,
        textures: &TextureKinds,
    ) -> GlResult<Arc<VendorStages>> {
        let stages = derive_stages(state, textures)?;
        let position = self
            .recent
            .iter()
            .position(|it| **it == stages)
            .unwrap_or_else(|| {
                self.recent.truncate(RECENT_STAGES - 1);
                self.recent.push(Arc::new(stages));
                self.recent.len() - 1
            });
        self.recent[..=position].rotate_right(1);
        Ok(Arc::clone(&self.recent[0]))
    }

    #[inline(never)]
    pub fn bind_constants(
        &mut self,
        stream: &mut Stream,
        state: &State,
        stages: &VendorStages,
    ) -> GlResult {
        let constants = [vendor_constants(state, stages)?];
        let words: &[u32] = bytemuck::cast_slice(&constants);
        if words != stream.bound().program_uniforms[FRAGMENT].value {
            words.clone_into(&mut self.spare_block);
            stream.replace_program_uniforms(FRAGMENT, &mut self.spare_block)?;
        }
        Ok(())
    }
}

/// The texture that each unit looks up.
#[inline(never)]
pub(super) fn sampled_targets(state: &State) -> GlResult<EachUnit<Option<TextureTarget>>> {
    let units = &state.texture_units;
    Ok(if state.enabled(Enables::FRAGMENT_SHADER_ATI) {
        let (shader, _) = state.programs.ati.in_effect()?;
        array::from_fn(|unit| units[unit].target().filter(|_| shader.samples(unit)))
    } else if state.enabled(Enables::TEXTURE_SHADER_NV) {
        let consistent = state.consistent_shader_stages();
        array::from_fn(|unit| {
            units[unit]
                .shader
                .stage
                .operation
                .target()
                .filter(|_| consistent[unit])
        })
    } else {
        units.each_ref().map(|unit| unit.target())
    })
}

fn derive_stages(state: &State, textures: &TextureKinds) -> GlResult<VendorStages> {
    if state.enabled(Enables::FRAGMENT_SHADER_ATI) {
        return Ok(VendorStages::AtiShader(state.programs.ati.in_effect()?.0));
    }
    let mut kinds = [None; MAX_TEXTURE_UNITS];
    for &(unit, kind) in &textures.units {
        kinds[unit] = Some(kind);
    }
    // The base format by which each unit's environment goes, if it has one.
    let mut formats = kinds.map(|kind| environment_format(kind?));
    let has_combiners = state.enabled(Enables::REGISTER_COMBINERS_NV);

    let lookups = if state.enabled(Enables::TEXTURE_SHADER_NV) {
        let stages = texture_shader(state, &kinds);
        for (stage, format) in stages.iter().zip(&mut formats) {
            if stage.operation == ShaderOperation::PassThrough {
                *format = Some(BaseFormat::Rgba);
            }
        }
        Lookups::TextureShader(stages)
    } else {
        let target = |unit: usize| {
            let settings = &state.texture_units[unit];
            (kinds[unit].is_some() && settings.is_bump_map() && !has_combiners)
                .then_some(settings.bump.target)
        };
        Lookups::Conventional {
            bump_targets: array::from_fn(target),
        }
    };
    let coloring = if has_combiners {
        Coloring::Combiners(state.combiners.program())
    } else {
        let has_result = |unit: usize| match lookups {
            Lookups::TextureShader(_) => true,
            Lookups::Conventional { .. } => kinds[unit].is_some(),
        };
        environments(state, formats, has_result)
    };
    Ok(VendorStages::Units {
        lookups,
        texels: kinds.map(|kind| kind.map_or(TexelType::Unsigned, |it| it.texels)),
        coloring,
    })
}

/// The stages, with nothing of those that are not consistent.
fn texture_shader(
    state: &State,
    kinds: &EachUnit<Option<TextureKind>>,
) -> EachUnit<TextureShaderStage> {
    let stages = state.texture_units.each_ref().map(|it| it.shader.stage);
    let consistent = consistent_stages(&stages, &kinds.map(|kind| Some(kind?.texels)));
    array::from_fn(|unit| match stages[unit] {
        stage if consistent[unit] && stage.operation != ShaderOperation::None => {
            TextureShaderStage {
                is_alpha_texture: kinds[unit].is_some_and(|it| it.format == BaseFormat::Alpha),
                ..stage
            }
        }
        _ => TextureShaderStage::default(),
    })
}

fn environments(
    state: &State,
    formats: EachUnit<Option<BaseFormat>>,
    has_result: impl Fn(usize) -> bool,
) -> Coloring {
    let settings = &state.texture_units;
    let environment = |unit: usize| settings[unit].environment(formats[unit]?, &has_result);
    let keeps_sign =
        |&unit: &usize| !matches!(settings[unit].mode, EnvMode::Combine | EnvMode::Combine4);
    let with_formats = (0..MAX_TEXTURE_UNITS).filter(|&unit| formats[unit].is_some());
    Coloring::Environments {
        units: array::from_fn(environment),
        keep_sign: with_formats.filter(keeps_sign).map(|unit| 1 << unit).sum(),
    }
}

/// NV_texture_shader, section 3.8.9.
fn environment_format(kind: TextureKind) -> Option<BaseFormat> {
    match kind.texels {
        TexelType::Unsigned | TexelType::Signed | TexelType::SignedRgb => Some(kind.format),
        TexelType::DsdtMagIntensity => Some(BaseFormat::Intensity),
        TexelType::Dudv => Some(BaseFormat::Rgb),
        TexelType::Hilo | TexelType::SignedHilo | TexelType::Dsdt | TexelType::DsdtMag => None,
    }
}

/// What the stages do not read stays zero, so that changing it costs a draw nothing.
fn vendor_constants(state: &State, stages: &VendorStages) -> GlResult<VendorConstants> {
    let mut constants = VendorConstants::zeroed();
    let VendorStages::Units {
        lookups, coloring, ..
    } = stages
    else {
        let (_, own) = state.programs.ati.in_effect()?;
        constants.colors[..own.len()].copy_from_slice(&own);
        return Ok(constants);
    };
    if let Coloring::Combiners(_) = coloring {
        let combiners = &state.combiners;
        let pairs = constants.colors.as_chunks_mut().0;
        pairs.fill(combiners.colors);
        if state.enabled(Enables::PER_STAGE_CONSTANTS_NV) {
            pairs[..MAX_GENERAL_COMBINERS].copy_from_slice(&combiners.stage_colors);
        }
    }
    let [near, far] = state.viewport.depth_range;
    for (unit, settings) in state.texture_units.iter().enumerate() {
        let shader = &settings.shader;
        match lookups {
            Lookups::Conventional { bump_targets } if bump_targets[unit].is_some() => {
                constants.units[unit].offset_matrix = settings.bump.rotation.xzyw();
            }
            Lookups::TextureShader(stages) if stages[unit].operation.has_input() => {
                constants.units[unit] = UnitConstants {
                    offset_matrix: shader.offset_matrix,
                    scalars: Vec4::new(
                        shader.offset_scale,
                        shader.offset_bias,
                        near.min(far),
                        near.max(far),
                    ),
                    eye: shader.eye.extend(0.0),
                };
            }
            _ => {}
        }
    }
    Ok(constants)
}
