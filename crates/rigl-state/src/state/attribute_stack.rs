//! The attribute stacks (6.1.15).

use std::sync::Arc;

use glam::Vec4;

use super::{ColorClamping, State};
use crate::{
    buffer::{BufferBindings, BufferTarget},
    current::{Current, RasterPosition},
    enables::Enables,
    error::{GlError, GlResult, require},
    evaluators::Grids,
    fog::Fog,
    fragment_ops::{ColorBuffer, Depth, Stencil, are_blend_exceptions},
    framebuffer::SavedSelection,
    gl,
    hints::Hints,
    imaging::ImagingMode,
    lighting::{Lighting, Material},
    limits::{MAX_ATTRIB_STACK_DEPTH, MAX_TEXTURE_IMAGE_UNITS, MAX_TEXTURE_UNITS},
    pixel::PixelMode,
    pixel_store::PixelStores,
    rasterization::{Line, Multisample, Point, Polygon, Stipple},
    record,
    rectangle::Rectangle,
    texture::SavedTextures,
    texture_unit::{EachUnitsEnables, LodBiases, TextureUnit},
    tracked::Tracked,
    transform::{Transform, Viewport},
    vendor::RegisterCombiners,
    vertex::{Arrays, PrimitiveRestart},
};

/// Declares a copy of parts of the state, each under the mask bit that saves it.
macro_rules! attribute_groups {
    ($name:ident { $($bit:ident => $($slot:ident: $type:ty = $($field:ident).+),+;)* }) => {
        pub struct $name { $($(pub $slot: Option<$type>,)+)* }

        impl $name {
            fn take(state: &State, mask: u32) -> Self {
                Self { $($($slot: (mask & gl::$bit != 0).then(|| state.$($field).+.clone()),)+)* }
            }

            fn restore(self, state: &mut State) {
                $($(if let Some(saved) = self.$slot {
                    state.$($field).+ = saved;
                })+)*
            }
        }
    };
}

attribute_groups!(Groups {
    CURRENT_BIT =>
        current: Current = current,
        raster_position: RasterPosition = raster_position;
    TRANSFORM_BIT => transform: Transform = transform;
    VIEWPORT_BIT => viewport: Tracked<Viewport> = viewport;
    LIGHTING_BIT =>
        lighting: Tracked<Lighting> = lighting,
        materials: Tracked<[Material; 2]> = materials;
    POINT_BIT => point: Tracked<Point> = point;
    LINE_BIT => line: Tracked<Line> = line;
    POLYGON_BIT => polygon: Tracked<Polygon> = polygon;
    POLYGON_STIPPLE_BIT => stipple: Tracked<Stipple> = polygon_stipple;
    MULTISAMPLE_BIT => multisample: Tracked<Multisample> = multisample;
    TEXTURE_BIT =>
        active_texture: usize = active_texture,
        units: Tracked<[TextureUnit; MAX_TEXTURE_UNITS]> = texture_units,
        combiners: Tracked<RegisterCombiners> = combiners,
        lod_biases: Tracked<LodBiases> = lod_biases;
    FOG_BIT => fog: Tracked<Fog> = fog;
    SCISSOR_BIT => scissor: Tracked<Rectangle> = scissor;
    COLOR_BUFFER_BIT => color_buffer: Tracked<ColorBuffer> = color_buffer;
    DEPTH_BUFFER_BIT => depth: Tracked<Depth> = depth;
    STENCIL_BUFFER_BIT => stencil: Tracked<Stencil> = stencil;
    ACCUM_BUFFER_BIT => accumulation_clear: Vec4 = accumulation_clear;
    PIXEL_MODE_BIT =>
        pixel_mode: PixelMode = pixel.mode,
        imaging_mode: ImagingMode = imaging_mode;
    HINT_BIT => hints: Hints = hints;
    EVAL_BIT => grids: Grids = evaluators.grids;
    LIST_BIT => list_base: u32 = list_base;
});

attribute_groups!(ClientGroups {
    CLIENT_PIXEL_STORE_BIT => stores: PixelStores = pixel.stores;
    CLIENT_VERTEX_ARRAY_BIT =>
        arrays: Box<Arrays> = vertex_arrays.arrays,
        restart: PrimitiveRestart = vertex_arrays.restart,
        client_active_texture: usize = vertex_arrays.client_active_texture;
});

pub struct Entry {
    pub mask: u32,
    pub enables: Enables,
    pub blend_exceptions: u8,
    pub color_clamping: ColorClamping,
    pub unit_enables: [u16; MAX_TEXTURE_UNITS],
    pub groups: Groups,
    pub textures: Option<SavedTextures>,
    pub selections: [Option<SavedSelection>; 2],
}

pub struct ClientEntry {
    pub groups: ClientGroups,
    pub mask: u32,
    pub buffers: BufferBindings,
    pub array_object: u32,
}

#[derive(Default)]
pub struct AttributeStacks {
    pub server: Vec<Entry>,
    pub client: Vec<ClientEntry>,
}

const FULL: GlError = GlError::overflow("the attribute stack is full");

const EMPTY: GlError = GlError::underflow("the attribute stack is empty");

impl State {
    pub fn push_attrib(&mut self, mask: u32) -> GlResult {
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
            enables: *self.enables,
            blend_exceptions: self.color_buffer.blend_exceptions,
            color_clamping: self.color_clamping,
            unit_enables: self.texture_units.each_ref().map(|unit| unit.enables),
            groups: Groups::take(self, mask),
            textures: (mask & gl::TEXTURE_BIT != 0).then(|| self.textures.push_attributes()),
            selections: [
                (mask & gl::COLOR_BUFFER_BIT != 0).then(|| self.framebuffers.save_draw_buffers()),
                (mask & gl::PIXEL_MODE_BIT != 0).then(|| self.framebuffers.save_read_buffer()),
            ],
        }
    }

    pub fn pop_attrib(&mut self) -> GlResult {
        let entry = self.attribute_stacks.server.pop().ok_or(EMPTY)?;
        self.restore_attributes(entry);
        Ok(())
    }

    fn restore_attributes(&mut self, entry: Entry) {
        self.track_color_material();
        let saved = Enables::saved_by(entry.mask);
        *self.enables = (*self.enables - saved) | (entry.enables & saved);
        if entry.mask & gl::ENABLE_BIT != 0 {
            self.color_buffer.blend_exceptions = entry.blend_exceptions;
            let units = self.texture_units.iter_mut();
            units
                .zip(entry.unit_enables)
                .for_each(|(unit, enables)| unit.enables = enables);
        }
        self.restore_color_clamping(entry.color_clamping, entry.mask);
        entry.groups.restore(self);
        entry.textures.into_iter().for_each(|saved| {
            self.textures
                .pop_attributes(&self.shared.images.textures, saved)
        });
        entry
            .selections
            .into_iter()
            .flatten()
            .for_each(|saved| self.framebuffers.restore_selection(saved));
    }

    pub fn push_client_attrib(&mut self, mask: u32) -> GlResult {
        require(
            self.attribute_stacks.client.len() < MAX_ATTRIB_STACK_DEPTH,
            FULL,
        )?;
        let buffers = self.buffers.clone();
        self.attribute_stacks.client.push(ClientEntry {
            groups: ClientGroups::take(self, mask),
            mask,
            buffers,
            array_object: self.vertex_arrays.array_objects.bound,
        });
        Ok(())
    }

    pub fn pop_client_attrib(&mut self) -> GlResult {
        let mut entry = self.attribute_stacks.client.pop().ok_or(EMPTY)?;
        if entry.mask & gl::CLIENT_VERTEX_ARRAY_BIT != 0 {
            let arrays = &mut self.vertex_arrays;
            let is_bound = arrays.bind_vertex_array(&mut self.buffers, entry.array_object);
            // The object has been deleted since, and its arrays must not replace another's.
            if is_bound.is_err() {
                let indices = BufferTarget::ElementArray;
                entry.groups.arrays = None;
                entry.buffers[indices] = self.buffers[indices].clone();
            }
        }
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
            self.buffers.restore(
                &self.shared.buffers.lock(),
                target,
                entry.buffers[target].clone(),
            );
        }
        Ok(())
    }
}

record! {
    AttributeStacks {
        server if server.len() <= MAX_ATTRIB_STACK_DEPTH,
        client if client.len() <= MAX_ATTRIB_STACK_DEPTH,
    };
    Entry {
        mask, enables,
        blend_exceptions if are_blend_exceptions(blend_exceptions),
        color_clamping,
        unit_enables as EachUnitsEnables,
        groups, textures, selections,
    };
    ClientEntry { mask, groups, buffers, array_object };
    Groups {
        current, raster_position, transform, viewport, lighting, materials,
        point, line, polygon, stipple, multisample,
        active_texture if active_texture.is_none_or(|unit| unit < MAX_TEXTURE_IMAGE_UNITS),
        units, combiners, lod_biases, fog, scissor, color_buffer, depth, stencil,
        accumulation_clear, pixel_mode, imaging_mode, hints, grids, list_base,
    };
    ClientGroups {
        stores, arrays, restart,
        client_active_texture if client_active_texture.is_none_or(|unit| unit < MAX_TEXTURE_UNITS),
    };
}
