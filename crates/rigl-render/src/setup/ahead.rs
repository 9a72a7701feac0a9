//! Has a program's shaders compiled when it is linked, so that its first draw does not wait.
//!
//! A shader also depends on some GL state, such as the alpha test. The guess is that the program
//! will draw triangles with the state as it is now, and with ordinary textures. If that is wrong,
//! the first draw compiles its own shaders as it would have anyway.

use rigl_shader::{Sampling, ShadowResult};
use rigl_state::{error::GlResult, program::ActiveStage, state::State};

use super::{Inputs, ProgramStages, Request, TextureKinds};
use crate::{device::Device, image::DrawTarget};

pub fn compile_ahead(
    device: &Device,
    state: &State,
    target: &DrawTarget,
    stages: [Option<ActiveStage>; 2],
) -> GlResult {
    let mut textures = TextureKinds::default();
    for (samplers, active) in textures.samplers.iter_mut().zip(&stages) {
        let types = active.iter().flat_map(|it| &it.stage.interface.samplers);
        samplers.extend(types.map(|sampler| Sampling {
            shadow: sampler.shadow.then_some(ShadowResult::LUMINANCE),
            ..Sampling::plain(sampler.target)
        }));
    }
    let mut programs = ProgramStages::default();
    programs.active = stages;
    let inputs = Inputs {
        state,
        request: &Request::default(),
        target,
        programs: &programs,
    };

    let fragment = device.fragment_shader(&inputs.fragment_key(&textures))?;
    device.compile_ahead(&fragment);
    let key = inputs.vertex_key(
        inputs.unskinned_vertex_key(fragment.varyings),
        None,
        &textures,
    );
    device.compile_ahead(&*device.vertex_shader(&key)?);
    Ok(())
}
