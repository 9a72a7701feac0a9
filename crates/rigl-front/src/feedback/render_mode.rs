//! The render mode, the name stack, and the arrays that selection and feedback fill.

use glam::Vec4;

use crate::{
    Address, Context, Output,
    decode::gl_enum,
    draw::Blending,
    error::{GlError, GlResult, require},
    gl,
    limits::MAX_NAME_STACK_DEPTH,
    value::Value,
};

gl_enum!(#[derive(Default)] pub(crate) enum RenderMode "render mode" {
    #[default]
    Render = RENDER,
    Select = SELECT,
    Feedback = FEEDBACK,
});
gl_enum!(#[derive(Default)] pub(crate) enum FeedbackType "feedback type" {
    #[default]
    Xy = GL_2D,
    Xyz = GL_3D,
    XyzColor = GL_3D_COLOR,
    XyzColorTexture = GL_3D_COLOR_TEXTURE,
    XyzwColorTexture = GL_4D_COLOR_TEXTURE,
});

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Destination {
    pub address: Address,
    /// In words.
    pub capacity: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Feedback {
    pub mode: RenderMode,
    /// The skinning of the primitive in hand.
    pub blending: Option<Blending>,
    pub select_buffer: Option<Destination>,
    pub feedback_buffer: Option<Destination>,
    pub kind: FeedbackType,
    /// What the mode has made so far. It is copied to the program when the mode ends.
    pub words: Vec<u32>,
    pub overflowed: bool,
    pub hit_records: i32,
    pub names: Vec<u32>,
    /// The least and greatest depth since the name stack last changed.
    pub hit: Option<[f32; 2]>,
}

impl Feedback {
    #[inline]
    pub fn is_active(&self) -> bool {
        self.mode != RenderMode::Render
    }

    fn destination(&self, mode: RenderMode) -> Option<Destination> {
        Self::destination_among(mode, self.select_buffer, self.feedback_buffer)
    }

    pub fn destination_among(
        mode: RenderMode,
        select: Option<Destination>,
        feedback: Option<Destination>,
    ) -> Option<Destination> {
        match mode {
            RenderMode::Render => Some(Destination::default()),
            RenderMode::Select => select,
            RenderMode::Feedback => feedback,
        }
    }

    fn append(&mut self, words: &[u32]) {
        let room = self.destination(self.mode).unwrap_or_default().capacity - self.words.len();
        self.overflowed |= words.len() > room;
        self.words.extend(words.iter().take(room));
    }

    fn append_floats(&mut self, floats: &[f32]) {
        if self.mode == RenderMode::Feedback {
            self.append(bytemuck::cast_slice(floats));
        }
    }

    pub(super) fn record_header(&mut self, header: &[u32]) {
        header
            .iter()
            .for_each(|&number| self.append_floats(&[number as f32]));
    }

    /// Table 5.2.
    pub(super) fn record_vertex(&mut self, window: Vec4, color: Vec4, tex_coord: Vec4) {
        self.record_hit(window.z);
        let sizes = match self.kind {
            FeedbackType::Xy => [2, 0, 0],
            FeedbackType::Xyz => [3, 0, 0],
            FeedbackType::XyzColor => [3, 4, 0],
            FeedbackType::XyzColorTexture => [3, 4, 4],
            FeedbackType::XyzwColorTexture => [4, 4, 4],
        };
        for (vector, size) in [window, color, tex_coord].into_iter().zip(sizes) {
            self.append_floats(&vector.to_array()[..size]);
        }
    }

    pub(super) fn record_hit(&mut self, depth: f32) {
        if self.mode == RenderMode::Select {
            let [least, greatest] = self.hit.unwrap_or([depth; 2]);
            self.hit = Some([least.min(depth), greatest.max(depth)]);
        }
    }

    fn write_hit_record(&mut self) {
        if let Some(depths) = self.hit.take() {
            let depths =
                depths.map(|depth| (f64::from(depth) * f64::from(u32::MAX)).round() as u32);
            self.append(&[&[self.names.len() as u32], &depths[..], &self.names].concat());
            self.hit_records = self.hit_records.saturating_add(1);
        }
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::RENDER_MODE => self.mode.into(),
            gl::NAME_STACK_DEPTH => self.names.len().into(),
            gl::SELECTION_BUFFER_SIZE => self.select_buffer.unwrap_or_default().capacity.into(),
            gl::FEEDBACK_BUFFER_SIZE => self.feedback_buffer.unwrap_or_default().capacity.into(),
            gl::FEEDBACK_BUFFER_TYPE => self.kind.into(),
            _ => return None,
        })
    }

    pub fn pointer(&self, pname: u32) -> Option<Address> {
        match pname {
            gl::SELECTION_BUFFER_POINTER => Some(self.select_buffer.unwrap_or_default().address),
            gl::FEEDBACK_BUFFER_POINTER => Some(self.feedback_buffer.unwrap_or_default().address),
            _ => None,
        }
    }
}

const IN_USE: GlError = GlError::operation("the array is in use");

impl Context {
    pub(crate) fn select_buffer(&mut self, capacity: usize, address: Address) -> GlResult {
        require(self.feedback.mode != RenderMode::Select, IN_USE)?;
        self.feedback.select_buffer = Some(Destination { address, capacity });
        Ok(())
    }

    pub(crate) fn feedback_buffer(
        &mut self,
        capacity: usize,
        kind: FeedbackType,
        address: Address,
    ) -> GlResult {
        require(self.feedback.mode != RenderMode::Feedback, IN_USE)?;
        (self.feedback.feedback_buffer, self.feedback.kind) =
            (Some(Destination { address, capacity }), kind);
        Ok(())
    }

    pub(crate) fn render_mode(&mut self, mode: RenderMode) -> GlResult<i32> {
        let feedback = &mut self.feedback;
        require(
            feedback.destination(mode).is_some(),
            GlError::operation("the mode has no array"),
        )?;
        let (length, hit) = (feedback.words.len(), feedback.hit);
        let earlier = (feedback.hit_records, feedback.overflowed);
        feedback.write_hit_record();
        let address = feedback
            .destination(feedback.mode)
            .unwrap_or_default()
            .address;
        if let Err(error) = Output::from(address).write_at(&self.memory, 0, &feedback.words) {
            feedback.words.truncate(length);
            (feedback.hit, (feedback.hit_records, feedback.overflowed)) = (hit, earlier);
            return Err(error);
        }
        let count = if feedback.mode == RenderMode::Select {
            feedback.hit_records
        } else {
            feedback.words.len() as i32
        };
        let result = if std::mem::take(&mut feedback.overflowed) {
            -1
        } else {
            count
        };
        (feedback.words, feedback.names) = Default::default();
        (feedback.mode, feedback.hit_records) = (mode, 0);
        Ok(result)
    }

    pub(crate) fn pass_through(&mut self, token: f32) -> GlResult {
        self.feedback
            .append_floats(&[gl::PASS_THROUGH_TOKEN as f32, token]);
        Ok(())
    }

    /// Outside selection the name stack's commands are ignored.
    fn change_names(&mut self, allowed: GlResult, change: impl FnOnce(&mut Vec<u32>)) -> GlResult {
        if self.feedback.mode == RenderMode::Select {
            allowed?;
            self.feedback.write_hit_record();
            change(&mut self.feedback.names);
        }
        Ok(())
    }

    pub(crate) fn init_names(&mut self) -> GlResult {
        self.change_names(Ok(()), Vec::clear)
    }

    pub(crate) fn push_name(&mut self, name: u32) -> GlResult {
        let has_room = self.feedback.names.len() < MAX_NAME_STACK_DEPTH;
        self.change_names(
            require(has_room, GlError::overflow("the name stack is full")),
            |names| names.push(name),
        )
    }

    pub(crate) fn pop_name(&mut self) -> GlResult {
        let allowed = require(
            !self.feedback.names.is_empty(),
            GlError::underflow("the name stack is empty"),
        );
        self.change_names(allowed, |names| names.truncate(names.len() - 1))
    }

    pub(crate) fn load_name(&mut self, name: u32) -> GlResult {
        let allowed = require(
            !self.feedback.names.is_empty(),
            GlError::operation("the name stack is empty"),
        );
        self.change_names(allowed, |names| {
            names.iter_mut().rev().take(1).for_each(|top| *top = name)
        })
    }
}
