//! The attribute stacks (6.1.15).

use std::sync::Arc;

use crate::{
    Context,
    buffer::BufferTarget,
    error::{GlError, GlResult, require},
    framebuffer::SavedSelection,
    gl,
    limits::{MAX_ATTRIB_STACK_DEPTH, MAX_TEXTURE_UNITS},
    pixel::{PixelMode, PixelStores},
    state::{
        current, enables::Enables, fog, fragment_ops, hints, lighting, rasterization, texture_unit,
        transform,
    },
    texture::SavedTextures,
    tracked::Tracked,
    vertex::{arrays::Arrays, evaluators::Grids},
};

/// Declares a snapshot of parts of the context, each under the mask bit that saves it.
macro_rules! snapshot {
    ($name:ident { $($bit:ident => $($slot:ident: $type:ty = $($field:ident).+),+;)* }) => {
        pub(crate) struct $name { $($(pub $slot: Option<$type>,)+)* }

        impl $name {
            fn take(cx: &Context, mask: u32) -> Self {
                Self { $($($slot: (mask & gl::$bit != 0).then(|| cx.$($field).+.clone()),)+)* }
            }

            fn restore(self, cx: &mut Context) {
                $($(if let Some(saved) = self.$slot {
                    cx.$($field).+ = saved;
                })+)*
            }
        }
    };
}

snapshot!(Groups {
    CURRENT_BIT =>
        current: current::Current = state.current,
        raster_position: current::RasterPosition = state.raster_position;
    TRANSFORM_BIT => transform: transform::Transform = state.transform;
    VIEWPORT_BIT => viewport: Tracked<transform::Viewport> = state.viewport;
    LIGHTING_BIT =>
        lighting: Tracked<lighting::Lighting> = state.lighting,
        materials: Tracked<[lighting::Material; 2]> = state.materials;
    POINT_BIT => point: Tracked<rasterization::Point> = state.point;
    LINE_BIT => line: Tracked<rasterization::Line> = state.line;
    POLYGON_BIT => polygon: Tracked<rasterization::Polygon> = state.polygon;
    POLYGON_STIPPLE_BIT => stipple: Tracked<rasterization::Stipple> = state.polygon_stipple;
    MULTISAMPLE_BIT => multisample: Tracked<rasterization::Multisample> = state.multisample;
    TEXTURE_BIT =>
        active_texture: usize = state.active_texture,
        units: Tracked<[texture_unit::TextureUnit; MAX_TEXTURE_UNITS]> = state.texture_units,
        lod_biases: Tracked<texture_unit::LodBiases> = state.lod_biases;
    FOG_BIT => fog: Tracked<fog::Fog> = state.fog;
    SCISSOR_BIT => scissor: Tracked<fragment_ops::Rectangle> = state.scissor;
    COLOR_BUFFER_BIT => color_buffer: Tracked<fragment_ops::ColorBuffer> = state.color_buffer;
    DEPTH_BUFFER_BIT => depth: Tracked<fragment_ops::Depth> = state.depth;
    STENCIL_BUFFER_BIT => stencil: Tracked<fragment_ops::Stencil> = state.stencil;
    ACCUM_BUFFER_BIT => accumulation_clear: glam::Vec4 = state.accumulation_clear;
    PIXEL_MODE_BIT => pixel_mode: PixelMode = state.pixel.mode;
    HINT_BIT => hints: hints::Hints = state.hints;
    EVAL_BIT => grids: Grids = state.evaluators.grids;
    LIST_BIT => list_base: u32 = lists.base;
});

snapshot!(ClientGroups {
    CLIENT_PIXEL_STORE_BIT => stores: PixelStores = state.pixel.stores;
    CLIENT_VERTEX_ARRAY_BIT =>
        arrays: Arc<Arrays> = state.arrays,
        client_active_texture: usize = state.client_active_texture;
});

pub(crate) struct Entry {
    pub mask: u32,
    pub enables: Enables,
    pub unit_enables: [u16; MAX_TEXTURE_UNITS],
    pub groups: Groups,
    pub textures: Option<SavedTextures>,
    pub selections: [Option<SavedSelection>; 2],
}

pub(crate) struct ClientEntry {
    pub groups: ClientGroups,
    pub mask: u32,
    pub buffers: crate::buffer::BufferBindings,
}

#[derive(Default)]
pub(crate) struct AttributeStacks {
    pub server: Vec<Entry>,
    pub client: Vec<ClientEntry>,
}

impl AttributeStacks {
    /// The server's, then the client's.
    pub fn depths(&self) -> [usize; 2] {
        [self.server.len(), self.client.len()]
    }
}

const FULL: GlError = GlError::overflow("the attribute stack is full");
const EMPTY: GlError = GlError::underflow("the attribute stack is empty");

impl Context {
    pub(crate) fn push_attrib(&mut self, mask: u32) -> GlResult {
        require(
            self.attribute_stacks.server.len() < MAX_ATTRIB_STACK_DEPTH,
            FULL,
        )?;
        let entry = self.save_attributes(mask);
        self.attribute_stacks.server.push(entry);
        Ok(())
    }

    /// Takes the groups that `mask` names from another context, for `glXCopyContext`.
    pub fn copy_attributes(&mut self, source: &mut Self, mask: u32) {
        let mut entry = source.save_attributes(mask);
        entry
            .textures
            .take_if(|_| !Arc::ptr_eq(&self.shared, &source.shared));
        self.restore_attributes(entry);
    }

    fn save_attributes(&mut self, mask: u32) -> Entry {
        self.track_color_material();
        Entry {
            mask,
            enables: *self.state.enables,
            unit_enables: self.state.texture_units.each_ref().map(|unit| unit.enables),
            groups: Groups::take(self, mask),
            textures: (mask & gl::TEXTURE_BIT != 0).then(|| self.save_textures()),
            selections: [
                (mask & gl::COLOR_BUFFER_BIT != 0).then(|| self.save_draw_buffers()),
                (mask & gl::PIXEL_MODE_BIT != 0).then(|| self.save_read_buffer()),
            ],
        }
    }

    pub(crate) fn pop_attrib(&mut self) -> GlResult {
        let entry = self.attribute_stacks.server.pop().ok_or(EMPTY)?;
        self.restore_attributes(entry);
        Ok(())
    }

    fn restore_attributes(&mut self, entry: Entry) {
        self.track_color_material();
        let saved = Enables::saved_by(entry.mask);
        *self.state.enables = (*self.state.enables - saved) | (entry.enables & saved);
        if entry.mask & gl::ENABLE_BIT != 0 {
            let units = self.state.texture_units.iter_mut();
            units
                .zip(entry.unit_enables)
                .for_each(|(unit, enables)| unit.enables = enables);
        }
        entry.groups.restore(self);
        entry
            .textures
            .into_iter()
            .for_each(|saved| self.restore_textures(saved));
        entry
            .selections
            .into_iter()
            .flatten()
            .for_each(|saved| self.restore_selection(saved));
    }

    pub(crate) fn push_client_attrib(&mut self, mask: u32) -> GlResult {
        require(
            self.attribute_stacks.client.len() < MAX_ATTRIB_STACK_DEPTH,
            FULL,
        )?;
        let buffers = self.state.buffers.clone();
        self.attribute_stacks.client.push(ClientEntry {
            groups: ClientGroups::take(self, mask),
            mask,
            buffers,
        });
        Ok(())
    }

    pub(crate) fn pop_client_attrib(&mut self) -> GlResult {
        let entry = self.attribute_stacks.client.pop().ok_or(EMPTY)?;
        entry.groups.restore(self);
        let groups = [
            (
                gl::CLIENT_VERTEX_ARRAY_BIT,
                [BufferTarget::Array, BufferTarget::ElementArray],
            ),
            (
                gl::CLIENT_PIXEL_STORE_BIT,
                [BufferTarget::PixelPack, BufferTarget::PixelUnpack],
            ),
        ];
        for target in groups
            .into_iter()
            .filter(|(bit, _)| entry.mask & bit != 0)
            .flat_map(|it| it.1)
        {
            self.restore_buffer_binding(target, entry.buffers[target].clone());
        }
        Ok(())
    }
}
