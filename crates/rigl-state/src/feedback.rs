//! The render mode, the name stack, and the arrays that selection (5.2) and feedback (5.3) fill.

use glam::Vec4;

use crate::{
    current::RasterPosition,
    error::{GlError, GlResult, require},
    gl, gl_enum,
    limits::MAX_NAME_STACK_DEPTH,
    memory::{Address, AddressSpace, Output},
    record,
    value::Value,
};

gl_enum!(#[derive(Default)] pub enum RenderMode "render mode" {
    #[default]
    Render = RENDER,
    Select = SELECT,
    Feedback = FEEDBACK,
});

gl_enum!(#[derive(Default)] pub enum FeedbackType "feedback type" {
    #[default]
    Xy = GL_2D,
    Xyz = GL_3D,
    XyzColor = GL_3D_COLOR,
    XyzColorTexture = GL_3D_COLOR_TEXTURE,
    XyzwColorTexture = GL_4D_COLOR_TEXTURE,
});

#[derive(Clone, Copy, Debug, Default)]
pub struct ResultArray {
    pub address: Address,
    /// In words.
    pub capacity: usize,
}

#[derive(Debug, Default)]
pub struct Feedback {
    pub mode: RenderMode,

    pub select_buffer: Option<ResultArray>,
    pub feedback_buffer: Option<ResultArray>,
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

    fn destination(&self, mode: RenderMode) -> Option<ResultArray> {
        Self::destination_among(mode, self.select_buffer, self.feedback_buffer)
    }

    pub fn destination_among(
        mode: RenderMode,
        select: Option<ResultArray>,
        feedback: Option<ResultArray>,
    ) -> Option<ResultArray> {
        match mode {
            RenderMode::Render => Some(ResultArray::default()),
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

    pub fn record_header(&mut self, header: &[u32]) {
        header
            .iter()
            .for_each(|&number| self.append_floats(&[number as f32]));
    }

    /// Table 5.2.
    pub fn record_vertex(&mut self, window: Vec4, color: Vec4, tex_coord: Vec4) {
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

    pub fn record_hit(&mut self, depth: f32) {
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

impl Feedback {
    pub fn set_select_buffer(&mut self, capacity: usize, address: Address) -> GlResult {
        require(self.mode != RenderMode::Select, IN_USE)?;
        self.select_buffer = Some(ResultArray { address, capacity });
        Ok(())
    }

    pub fn set_feedback_buffer(
        &mut self,
        capacity: usize,
        kind: FeedbackType,
        address: Address,
    ) -> GlResult {
        require(self.mode != RenderMode::Feedback, IN_USE)?;
        self.feedback_buffer = Some(ResultArray { address, capacity });
        self.kind = kind;
        Ok(())
    }

    pub fn set_mode(&mut self, memory: &AddressSpace, mode: RenderMode) -> GlResult<i32> {
        require(
            self.destination(mode).is_some(),
            GlError::operation("the mode has no array"),
        )?;
        let length = self.words.len();
        let hit = self.hit;
        let earlier = (self.hit_records, self.overflowed);
        self.write_hit_record();
        let address = self.destination(self.mode).unwrap_or_default().address;
        if let Err(error) = Output::from(address).write_at(memory, 0, &self.words) {
            self.words.truncate(length);
            self.hit = hit;
            (self.hit_records, self.overflowed) = earlier;
            return Err(error);
        }
        let count = if self.mode == RenderMode::Select {
            self.hit_records
        } else {
            self.words.len() as i32
        };
        let result = if std::mem::take(&mut self.overflowed) {
            -1
        } else {
            count
        };
        (self.words, self.names) = Default::default();
        self.mode = mode;
        self.hit_records = 0;
        Ok(result)
    }

    pub fn pass_through(&mut self, token: f32) -> GlResult {
        self.append_floats(&[gl::PASS_THROUGH_TOKEN as f32, token]);
        Ok(())
    }

    /// Outside selection the name stack's commands are ignored.
    fn change_names(&mut self, allowed: GlResult, change: impl FnOnce(&mut Vec<u32>)) -> GlResult {
        if self.mode == RenderMode::Select {
            allowed?;
            self.write_hit_record();
            change(&mut self.names);
        }
        Ok(())
    }

    pub fn init_names(&mut self) -> GlResult {
        self.change_names(Ok(()), Vec::clear)
    }

    pub fn push_name(&mut self, name: u32) -> GlResult {
        let has_room = self.names.len() < MAX_NAME_STACK_DEPTH;
        self.change_names(
            require(has_room, GlError::overflow("the name stack is full")),
            |names| names.push(name),
        )
    }

    pub fn pop_name(&mut self) -> GlResult {
        let allowed = require(
            !self.names.is_empty(),
            GlError::underflow("the name stack is empty"),
        );
        self.change_names(allowed, |names| names.truncate(names.len() - 1))
    }

    pub fn load_name(&mut self, name: u32) -> GlResult {
        let allowed = require(
            !self.names.is_empty(),
            GlError::operation("the name stack is empty"),
        );
        self.change_names(allowed, |names| {
            names.iter_mut().rev().take(1).for_each(|top| *top = name)
        })
    }

    /// Records a bitmap or a pixel rectangle.
    pub fn record_pixels(&mut self, token: u32, raster: &RasterPosition) {
        if self.mode == RenderMode::Feedback && raster.valid {
            self.record_header(&[token]);
            self.record_vertex(raster.window, raster.color, raster.tex_coords[0]);
        }
    }
}

record! {
    ResultArray { address, capacity if *capacity <= i32::MAX as usize };
    Feedback {
        mode, select_buffer, feedback_buffer, kind,
        words if Feedback::destination_among(*mode, *select_buffer, *feedback_buffer)
            .is_some_and(|it| words.len() <= it.capacity),
        overflowed, hit_records,
        names if names.len() <= MAX_NAME_STACK_DEPTH,
        hit,
    };
}
