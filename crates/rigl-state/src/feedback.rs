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
    /// What the mode has made and the program has yet to get. It gets all when the mode ends.
    pub words: Vec<u32>,
    /// How many words before those it has got already.
    delivered: usize,
    pub overflowed: bool,
    pub hit_records: i32,
    pub names: Vec<u32>,
    /// The least and greatest depth since the name stack last changed.
    pub hit: Option<[f32; 2]>,
}

/// How far a mode had got.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    length: usize,
    overflowed: bool,
    hit_records: i32,
    hit: Option<[f32; 2]>,
}

/// So many words are worth delivering before the mode ends.
const DELIVERY_WORDS: usize = 1 << 14;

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

    /// The words that the mode has made.
    fn length(&self) -> usize {
        self.delivered + self.words.len()
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            length: self.length(),
            overflowed: self.overflowed,
            hit_records: self.hit_records,
            hit: self.hit,
        }
    }

    /// Forgets what a command that has failed had recorded.
    pub fn roll_back(&mut self, to: Checkpoint) {
        self.delivered = self.delivered.min(to.length);
        self.words.truncate(to.length - self.delivered);
        self.overflowed = to.overflowed;
        self.hit_records = to.hit_records;
        self.hit = to.hit;
    }

    fn write_words(&self, memory: &AddressSpace) -> GlResult {
        let address = self.destination(self.mode).unwrap_or_default().address;
        Output::from(address).write_at(memory, self.delivered, &self.words)
    }

    /// Gives the program the words so far if they are many, so that they take no memory twice. They
    /// are then missing from a save state. A failure shows again when the mode ends.
    pub fn deliver_early(&mut self, memory: &AddressSpace) {
        if self.words.len() >= DELIVERY_WORDS && self.write_words(memory).is_ok() {
            self.delivered = self.length();
            self.words.clear();
        }
    }

    fn append(&mut self, words: &[u32]) {
        self.words.extend_from_slice(words);
        self.drop_overflow();
    }

    #[inline]
    fn drop_overflow(&mut self) {
        let capacity = self.destination(self.mode).unwrap_or_default().capacity;
        if self.length() > capacity {
            self.words.truncate(capacity - self.delivered);
            self.overflowed = true;
        }
    }

    /// Records a primitive in the way of the mode. Each vertex is its window position, its colour
    /// and its texture coordinates (table 5.2).
    #[inline]
    pub fn record_primitive(&mut self, header: &[u32], vertices: impl Iterator<Item = [Vec4; 3]>) {
        if self.mode != RenderMode::Feedback {
            return vertices.for_each(|[window, ..]| self.record_hit(window.z));
        }
        self.words
            .extend(header.iter().map(|&number| (number as f32).to_bits()));
        let (window_size, size) = match self.kind {
            FeedbackType::Xy => (2, 2),
            FeedbackType::Xyz => (3, 3),
            FeedbackType::XyzColor => (3, 7),
            FeedbackType::XyzColorTexture => (3, 11),
            FeedbackType::XyzwColorTexture => (4, 12),
        };
        for [window, color, tex_coord] in vertices {
            // Whole vectors are quicker to append than their parts.
            let start = self.words.len();
            self.words
                .extend_from_slice(&bytemuck::cast::<_, [u32; 4]>(window));
            self.words.truncate(start + window_size);
            self.words
                .extend_from_slice(&bytemuck::cast::<_, [u32; 8]>([color, tex_coord]));
            self.words.truncate(start + size);
        }
        self.drop_overflow();
    }

    #[inline]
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
            self.words.push(self.names.len() as u32);
            self.words.extend(depths.iter().chain(&self.names));
            self.drop_overflow();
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
        let checkpoint = self.checkpoint();
        self.write_hit_record();
        self.write_words(memory)
            .inspect_err(|_| self.roll_back(checkpoint))?;
        let count = if self.mode == RenderMode::Select {
            self.hit_records
        } else {
            self.length() as i32
        };
        let result = if std::mem::take(&mut self.overflowed) {
            -1
        } else {
            count
        };
        (self.words, self.names) = Default::default();
        self.mode = mode;
        self.hit_records = 0;
        self.delivered = 0;
        Ok(result)
    }

    pub fn pass_through(&mut self, token: f32) -> GlResult {
        if self.mode == RenderMode::Feedback {
            self.append(&[gl::PASS_THROUGH_TOKEN as f32, token].map(f32::to_bits));
        }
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
            let vertex = [raster.window, raster.color, raster.tex_coords[0]];
            self.record_primitive(&[token], [vertex].into_iter());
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
    } except { delivered: 0 };
}
