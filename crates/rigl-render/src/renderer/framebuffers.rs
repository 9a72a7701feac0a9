//! The commands that work on whole framebuffers (4.2.3, 4.2.4, 4.3.3), and renderbuffers' storage.

use std::sync::Arc;

use rigl_hal::{Aspect, Filter};
use rigl_state::{
    api::Api,
    error::{GlError, GlResult, require},
    framebuffer::{Role, Side, UNDEFINED},
    gl,
    memory::Address,
    opaque::Opaque,
    pixel::{Base, ImageInfo},
    scale::Scale,
    state::State,
};

use super::Renderer;
use crate::{
    drawable::{AccumOp, Drawable, in_place},
    framebuffer::allocate_renderbuffer,
    image::{Area, Surface},
    own_draw::{OwnDraw, PixelQuad, Writes},
    texture::find_shared_image,
    transfer::{ClearPlan, FramebufferBlit, Stretch, stretch_area},
};

fn clears_whole_back_buffer(state: &State, window: &Drawable, mask: u32) -> bool {
    let channels = window.config().color_format().channels();
    let [first, ..] = state.framebuffers.window_selection.colors(Role::Draw);
    let size = window.stored_size();
    mask & gl::COLOR_BUFFER_BIT != 0
        && first.side() == Some(Side::Back)
        && state.color_buffer.write_masks[0] & channels == channels
        && state.scissored(size).is_some_and(|rect| rect.size == size)
        && !state.feedback.is_active()
}

impl Renderer {
    /// `glDiscardFramebufferEXT`.
    pub fn discard(&mut self, state: &State, target: u32, attachments: &[u32]) -> GlResult {
        let [color, depth, stencil] = state.framebuffers.discarded(target, attachments)?;
        // An incomplete framebuffer is no error here.
        let Ok(buffers) = self.buffers(state, Role::Draw) else {
            return Ok(());
        };
        // Depth and stencil are one image, so both go or neither does.
        let loses_both =
            (depth || buffers.depth.is_none()) && (stencil || buffers.stencil.is_none());
        let depth_stencil = buffers.depth.as_ref().or(buffers.stencil.as_ref());
        let has_hidden_aspect =
            depth_stencil.is_some_and(|it| it.format.aspects().len() > 1 && !(depth && stencil));
        let surfaces = [
            buffers.colors[0].as_ref().filter(|_| color),
            depth_stencil.filter(|_| loses_both && !has_hidden_aspect),
        ];
        let encoder = self.stream.encoder()?;
        for surface in surfaces.into_iter().flatten() {
            encoder.discard(surface)?;
        }
        Ok(())
    }

    pub fn clear(&mut self, state: &State, mask: u32) -> GlResult {
        let accumulation = if state.api == Api::Gl {
            gl::ACCUM_BUFFER_BIT
        } else {
            0
        };
        let known =
            gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT | accumulation;
        require(mask & !known == 0, GlError::value("no such buffer bit"))?;
        if let Some(window) = self.setup.drawables.window(state, Role::Draw)
            && clears_whole_back_buffer(state, window, mask)
        {
            window.forget_back_buffer()?;
        }
        let target = &self.buffers(state, Role::Draw)?.target();
        let Some(rect) = state
            .scissored(target.size())
            .filter(|_| !state.feedback.is_active())
        else {
            return Ok(());
        };
        if let Some(window) = self
            .accumulating_window(state)
            .filter(|_| mask & gl::ACCUM_BUFFER_BIT != 0)
        {
            window
                .accumulation()?
                .clear(self.stream.encoder()?, rect, state.accumulation_clear)?;
        }
        let plan = ClearPlan::new(state, target, rect, mask);
        if let Some(whole) = &plan.whole {
            self.stream.encoder()?.clear(whole)?;
        }
        if let Some(writes) = plan.masked {
            self.run_own_draw(
                state,
                &OwnDraw {
                    target,
                    scissor: rect,
                    quad: PixelQuad::covering(rect),
                    writes,
                },
            )?;
        }
        Ok(())
    }

    fn accumulating_window(&self, state: &State) -> Option<Arc<Drawable>> {
        self.setup
            .drawables
            .window(state, Role::Draw)
            .filter(|window| window.config().accumulation)
            .cloned()
    }

    pub fn accum(&mut self, state: &State, op: AccumOp, factor: f32) -> GlResult {
        let window = self.accumulating_window(state);
        let window = window.ok_or(GlError::operation("there is no accumulation buffer"))?;
        let reads_it = self
            .setup
            .drawables
            .window(state, Role::Read)
            .is_some_and(|read| Arc::ptr_eq(read, &window));
        require(
            reads_it,
            GlError::operation("the read and draw framebuffers differ"),
        )?;
        let source = self.read_source(state)?;
        let Some(rect) = state
            .scissored(source.size)
            .filter(|_| !state.feedback.is_active())
        else {
            return Ok(());
        };
        let accumulation = window.accumulation()?;
        let (colors, weights) = match op {
            AccumOp::Accumulate => (Some(source.surface(Aspect::Color)?), [factor, 1.0, 0.0]),
            AccumOp::Load => (Some(source.surface(Aspect::Color)?), [factor, 0.0, 0.0]),
            AccumOp::Multiply => (None, [0.0, factor, 0.0]),
            AccumOp::Add => (None, [0.0, 1.0, factor]),
            AccumOp::Return => {
                let writes = accumulation.returned(factor, state.color_buffer.write_masks[0]);
                return self.write_through_scissor(state, in_place(rect), writes);
            }
        };
        accumulation.update(self.stream.encoder()?, rect, colors, weights)
    }

    /// Writes to the draw framebuffer with no fragment operation but the scissor test.
    pub(super) fn write_through_scissor(
        &mut self,
        state: &State,
        quad: PixelQuad,
        writes: Writes<'_>,
    ) -> GlResult {
        let target = &self.buffers(state, Role::Draw)?.target();
        let Some(scissor) = state.scissored(target.size()) else {
            return Ok(());
        };
        self.run_own_draw(
            state,
            &OwnDraw {
                target,
                scissor,
                quad,
                writes,
            },
        )
    }

    /// The corners are x0, y0, x1 and y1.
    pub fn blit_framebuffer(
        &mut self,
        state: &State,
        from: [i32; 4],
        to: [i32; 4],
        mask: u32,
        filter: Filter,
    ) -> GlResult {
        let blit = FramebufferBlit {
            from,
            to,
            mask,
            filter,
        };
        blit.check()?;
        let source = self.buffers(state, Role::Read)?;
        let target = self.buffers(state, Role::Draw)?;
        blit.run(self.stream.encoder()?, state, &source, &target)
    }

    /// APPLE_framebuffer_multisample.
    pub fn resolve_multisample_framebuffer(&mut self, state: &State) -> GlResult {
        let source = self.buffers(state, Role::Read)?;
        let target = self.buffers(state, Role::Draw)?;
        source
            .surface(Aspect::Color)
            .and(target.surface(Aspect::Color))?;
        let fits =
            source.own_samples() > 1 && target.own_samples() == 1 && source.size == target.size;
        require(
            fits,
            GlError::operation("the target is not a single-sampled twin of the source"),
        )?;
        let whole = [0, 0, source.size[0] as i32, source.size[1] as i32];
        self.blit_framebuffer(state, whole, whole, gl::COLOR_BUFFER_BIT, Filter::Nearest)
    }

    /// `glRenderbufferStorageMultisample`.
    pub fn renderbuffer_storage(
        &mut self,
        state: &State,
        target: u32,
        samples: u32,
        internal_format: u32,
        size: [u32; 2],
    ) -> GlResult {
        let renderbuffer = state.framebuffers.bound_renderbuffer(target)?;
        state.check_renderbuffer_format(internal_format)?;
        let info =
            ImageInfo::of_renderbuffer(&state.implementation, samples, internal_format, size)?;
        renderbuffer.set_storage(
            info,
            allocate_renderbuffer(self.device(), info, Scale::LARGEST)?,
        );
        Ok(())
    }

    /// `glEGLImageTargetRenderbufferStorageOES`.
    pub fn share_image_with_renderbuffer(
        &self,
        state: &State,
        target: u32,
        handle: Address,
    ) -> GlResult {
        let surface = find_shared_image(self.device(), handle)?.slice(0);
        let Surface {
            format,
            size,
            samples,
            ..
        } = surface;
        let renderbuffer = state.framebuffers.bound_renderbuffer(target)?;
        let is_drawable = format.compression.is_none() && !matches!(format.base, Base::Index(_));
        require(
            is_drawable,
            GlError::operation("nothing can be drawn to this format"),
        )?;
        renderbuffer.set_storage(
            ImageInfo {
                format,
                size,
                samples,
            },
            Opaque::new(surface),
        );
        renderbuffer.mark_shared();
        Ok(())
    }

    /// Stretches a colour renderbuffer over the drawable's back buffer, as iOS presents one.
    pub fn copy_renderbuffer_to_drawable(&mut self, state: &State, name: u32) -> GlResult {
        let source = state
            .shared
            .images
            .renderbuffer(name)
            .and_then(|it| it.image::<Surface>());
        let source = source.filter(|it| it.format.has(Aspect::Color) && it.samples == 1);
        let source = source.ok_or(GlError::operation("the name has no single-sampled colours"))?;
        let drawable = self.drawable().cloned().ok_or(UNDEFINED)?;
        drawable.follow_scale(self.stream.encoder()?)?;
        let target = drawable.main_color();
        let stretch = Stretch {
            filter: Filter::Linear,
            ..Stretch::none(target.size)
        };
        stretch_area(
            self.stream.encoder()?,
            Area::whole(&source),
            Area::whole(&target),
            stretch,
            Aspect::Color,
        )
    }
}
