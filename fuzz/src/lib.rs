//! What the fuzz targets share.

#[path = "../../crates/rigl-front/tests/front/forgery.rs"]
pub mod forgery;
#[path = "../../crates/rigl-front/tests/front/guest/mod.rs"]
pub mod guest;
#[path = "../../crates/rigl-front/tests/front/recorder.rs"]
pub mod recorder;

use std::sync::Arc;

use rigl_lang::{CoordClamp, ShadowResult, Stage, StageKind};
use rigl_shader::{FragmentKey, Sampling, Shader, UserShader, VertexKey};

/// Builds SPIR-V around a stage, and panics if naga rejects the module.
pub fn build(stage: Stage) {
    let samplers = stage.interface.samplers.iter().map(|sampler| Sampling {
        target: sampler.target,
        shadow: sampler.shadow.then_some(ShadowResult::LUMINANCE),
        clamp: [CoordClamp::Unit, CoordClamp::Signed, CoordClamp::FoldedUnit],
        rectangle_size: None,
    });
    let (kind, fog, samplers) = (stage.kind, stage.interface.fog, samplers.collect());
    let user = Some(UserShader {
        stage: Arc::new(stage),
        samplers,
    });
    let shader = match kind {
        StageKind::Vertex => Shader::vertex(&VertexKey {
            user,
            clip_planes: 1,
            ..Default::default()
        }),
        StageKind::Fragment => Shader::fragment(&FragmentKey {
            user,
            fog,
            targets: 0b11,
            ..Default::default()
        }),
    };
    shader.expect("whatever compiles and links has a valid module");
}

/// A device that draws nothing. It is kept for a while, so that its shaders are seldom built again.
pub fn with_device<T>(body: impl FnOnce(&Arc<rigl_front::Device>) -> T) -> T {
    const USES: usize = 200;
    static KEPT: parking_lot::Mutex<Option<(Arc<rigl_front::Device>, usize)>> =
        parking_lot::Mutex::new(None);
    let mut kept = KEPT.lock();
    kept.take_if(|(_, uses)| *uses == USES);
    let new =
        || rigl_front::Device::new(Arc::new(recorder::Recorder::default()), Default::default());
    let (device, uses) = kept.get_or_insert_with(|| (new(), 0));
    *uses += 1;
    body(device)
}
