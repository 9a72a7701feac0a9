//! What the fuzz targets share.

use std::sync::Arc;

use rigl_lang::{DepthMode, Stage, StageKind};
use rigl_shader::{FragmentKey, Sampling, Shader, UserShader, VertexKey};

/// Builds SPIR-V around a stage, and panics if naga rejects the module.
pub fn build(stage: Stage) {
    let samplers = stage.interface.samplers.iter().map(|sampler| Sampling {
        target: sampler.target,
        shadow: sampler.shadow.then_some(DepthMode::Luminance),
        clamp: [true, false, true],
    });
    let (kind, fog, samplers) = (stage.kind, stage.interface.fog, samplers.collect());
    let user = Some(UserShader { stage: Arc::new(stage), samplers });
    let shader = match kind {
        StageKind::Vertex => {
            Shader::vertex(&VertexKey { user, clip_planes: 1, ..Default::default() })
        }
        StageKind::Fragment => {
            Shader::fragment(&FragmentKey { user, fog, targets: 0b11, ..Default::default() })
        }
    };
    shader.expect("whatever compiles and links has a valid module");
}
