//! Brings what is bound up to date with the state.
//!
//! [`Setup::update`] runs the steps in the order of their dependencies, and skips each whose inputs
//! have not changed. The steps that upload something say so in their names. Those that derive a
//! key, a uniform block or the pipeline's state are pure functions of [`Inputs`].

mod ahead;
mod bound_state;
mod color_range;
mod drawables;
mod fragment_key;
mod pipeline_state;
mod programs;
mod request;
mod shaders;
mod stale;
mod textures;
mod uniforms;
mod vendor;
mod vertex_key;

use rigl_hal::Version;
use rigl_shader::BoneSource;
use rigl_state::{
    enables::Enables,
    error::GlResult,
    framebuffer::{Role, UNDEFINED},
    matrices::PaletteSet,
    opaque::Opaque,
    state::{Changes, State},
};

pub use self::{ahead::*, drawables::*, pipeline_state::*, programs::*, request::*};
use self::{bound_state::*, shaders::*, stale::*, textures::*, vendor::*};
use crate::{
    image::DrawTarget,
    queries::Counter,
    stream::{Bound, Stream},
    tools::BatchEnd,
};

#[derive(Default)]
pub struct Setup {
    pub drawables: Drawables,
    stale: Stale,
    /// The entries that are to be copied to the bones.
    stale_palette: PaletteSet,
    pub request: Request,
    pub programs: ProgramStages,
    textures: TextureSetup,
    vendor: VendorSetup,
    pub shaders: ShaderSetup,
}

/// All that a draw's keys, uniforms and pipeline state are derived from.
#[derive(Clone, Copy)]
struct Inputs<'a> {
    state: &'a State,
    request: &'a Request,
    target: &'a DrawTarget,
    programs: &'a ProgramStages,
}

impl<'a> Inputs<'a> {
    fn new(
        state: &'a State,
        request: &'a Request,
        programs: &'a ProgramStages,
        bound: &'a Bound,
    ) -> GlResult<Self> {
        let target = bound.target.as_ref().ok_or(UNDEFINED)?;
        Ok(Self {
            state,
            request,
            target,
            programs,
        })
    }

    #[inline]
    fn enabled(&self, capability: Enables) -> bool {
        self.state.enabled(capability)
    }

    fn is_multisampled(&self) -> bool {
        is_multisampled(self.state, self.target)
    }
}

impl Setup {
    /// Notes what has changed, for the next [`Self::update`].
    #[inline]
    pub fn invalidate(&mut self, stream: &mut Stream, changes: Changes) {
        stream.invalidate_records(changes.groups);
        self.stale |= Stale::after(changes.groups);
        self.stale_palette.extend(changes.palette);
    }

    /// After an error the parts stay marked, so the next draw tries again.
    #[inline]
    pub fn update(&mut self, stream: &mut Stream, state: &State, request: Request) -> GlResult {
        if request != self.request {
            self.stale |= Stale::REQUEST;
            self.request = request;
        }
        if self.shaders.is_due_for_review() {
            self.stale |= Stale::GENERAL_SHADERS | Stale::FRAGMENT_KEY | Stale::VERTEX_KEY;
        }
        if !self.programs.reads_state && !self.stale.contains(Stale::PROGRAM_STAGES) {
            self.stale.remove(Stale::BOUND_STATE);
        } else if state.enabled(Enables::COLOR_MATERIAL) {
            // The material follows the current colour, whose changes are not tracked.
            self.stale |= Stale::BOUND_STATE;
        }
        if self
            .request
            .skinning
            .is_none_or(|it| it.bones == BoneSource::Palette)
        {
            self.stale.remove(Stale::MODELVIEWS);
        }
        if !self.stale.is_empty() {
            self.derive(stream, state)?;
            self.stale = Stale::empty();
        }
        Ok(())
    }

    #[inline(never)]
    fn derive(&mut self, stream: &mut Stream, state: &State) -> GlResult {
        if self.stale.contains(Stale::TARGET) || stream.bound().target.is_none() {
            self.bind_target(stream, state)?;
        }
        self.upload_bones(stream, state)?;
        if self.stale.contains(Stale::PROGRAM_STAGES) {
            self.stale |= self.programs.select(state, &self.request)?;
        }
        if self.stale.contains(Stale::TEXTURES) {
            self.upload_textures(stream, state)?;
        }
        if self
            .stale
            .intersects(Stale::FRAGMENT_KEY | Stale::ALPHA_TEST)
        {
            self.bind_fragment_shader(stream, state)?;
        }
        if self.stale.contains(Stale::VERTEX_KEY) {
            self.bind_vertex_shader(stream, state)?;
        }
        if self
            .stale
            .intersects(Stale::SHADERS | Stale::GENERAL_SHADERS)
        {
            self.stale |= self.shaders.follow_general_shaders(stream.bound());
        }
        self.bind_uniforms(stream, state)?;
        // The depth range is among the constants, and belongs to the pipeline's state.
        if let Some(stages) = &self.textures.kinds.vendor
            && self
                .stale
                .intersects(Stale::TEXTURES | Stale::PIPELINE_STATE)
        {
            self.vendor.bind_constants(stream, state, stages)?;
        }
        if self
            .stale
            .intersects(Stale::PROGRAM_VALUES | Stale::BOUND_STATE)
        {
            self.programs.bind_uniforms(
                stream,
                state,
                self.stale.contains(Stale::PROGRAM_VALUES),
            )?;
        }
        if self
            .stale
            .intersects(Stale::PIPELINE_STATE | Stale::SHADERS)
        {
            self.bind_pipeline_state(stream, state)?;
        }
        Ok(())
    }

    #[inline]
    fn inputs<'a>(&'a self, state: &'a State, bound: &'a Bound) -> GlResult<Inputs<'a>> {
        Inputs::new(state, &self.request, &self.programs, bound)
    }

    fn bind_target(&self, stream: &mut Stream, state: &State) -> GlResult {
        let target = self.drawables.buffers(stream, state, Role::Draw)?.target();
        if stream
            .bound()
            .target
            .as_ref()
            .is_none_or(|bound| !bound.is_same(&target))
        {
            stream.rebind(BatchEnd::Target)?.target = Some(target);
        }
        Ok(())
    }

    #[inline]
    fn upload_bones(&mut self, stream: &mut Stream, state: &State) -> GlResult {
        let rescale = state.enabled(Enables::RESCALE_NORMAL);
        let skinning = self.request.skinning;
        let rescales_anew =
            skinning.is_some_and(|it| stream.bound().bones.get(it.bones).rescaled != rescale);
        if !rescales_anew && !self.stale.intersects(Stale::PALETTE | Stale::MODELVIEWS) {
            return Ok(());
        }
        let bones = stream.bones_mut()?;
        std::mem::take(&mut self.stale_palette).for_each(|index| {
            bones
                .palette
                .set(index.0.into(), &state.matrices.palette.stack(index).top);
        });
        if self.stale.contains(Stale::MODELVIEWS) {
            for (unit, stack) in state.matrices.modelview.iter().enumerate() {
                bones.modelviews.set(unit, &stack.top);
            }
        }
        // The key depends on whether the bones are rigid or projective.
        if bones.palette.finish_changes() | bones.modelviews.finish_changes() | rescales_anew {
            self.stale |= Stale::VERTEX_KEY;
        }
        Ok(())
    }

    fn bind_pipeline_state(&self, stream: &mut Stream, state: &State) -> GlResult {
        let counter = match state.queries.active_query() {
            Some(query) => query.counter.get::<Counter>(),
            None if state.enabled(Enables::OCCLUSION_TEST_HP) => {
                let counter = &state.queries.occlusion_test.counter;
                if counter.get().is_none() {
                    _ = counter.set(Opaque::new(Counter::new(stream.device(), 1.0)?));
                }
                counter.get().and_then(Opaque::get)
            }
            None => None,
        };
        let query = counter.map(|counter| &counter.query);
        let bound = stream.bound();
        let derived = self
            .inputs(state, bound)?
            .draw_state(bound, query.map(|query| query.id()));
        let derived = derived.map(|derived| (derived, self.request.topology()));
        if derived != bound.state {
            let bound = stream.rebind(BatchEnd::State)?;
            bound.state = derived;
            bound.state_version = Version::fresh();
            bound.query = query.cloned();
        }
        Ok(())
    }
}
