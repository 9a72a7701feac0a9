//! What a batch is drawn with.

use std::sync::Arc;

use bytemuck::Zeroable;
use rigl_hal::{
    DrawState, MAX_COLOR_TARGETS, MAX_UNIFORM_BLOCKS, Owned, QueryId, Rect, TextureBinding,
    Topology, UniformBlock, Version,
};
use rigl_shader::{
    Attributes, FragmentKey, SkinnedNormals, Skinning, VertexKey,
    uniforms::{Block, Fragment, Scene},
};

use rigl_state::pixel::InternalFormat;

use super::{BoneSets, parts::BlockBytes};
use crate::{
    device::CompiledShader,
    image::{DrawTarget, Image},
};

/// A key, and the shader that serves it. That may be its family's general shader.
pub struct ShaderStage<Key> {
    pub key: Key,
    pub shader: Arc<CompiledShader>,
}

impl<Key> ShaderStage<Key> {
    /// The key, if a general shader serves it.
    pub fn served_generally(stage: &Option<Self>) -> Option<&Key> {
        stage
            .as_ref()
            .filter(|stage| stage.shader.is_general)
            .map(|stage| &stage.key)
    }
}

/// The textures of a draw, in the order of their slots.
#[derive(Debug, Default)]
pub struct BoundImages {
    pub bindings: Vec<TextureBinding>,
    images: Vec<Image>,
}

impl BoundImages {
    #[inline]
    pub fn push(&mut self, binding: TextureBinding, image: &Image) {
        self.bindings.push(binding);
        self.images.push(Arc::clone(image));
    }

    /// Moves all of `other`'s to the end.
    #[inline]
    pub fn append(&mut self, other: &mut Self) {
        self.bindings.append(&mut other.bindings);
        self.images.append(&mut other.images);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.bindings.clear();
        self.images.clear();
    }
}

/// A uniform block. The back end uploads it again only when its version has changed.
#[derive(Default)]
pub struct Versioned<T> {
    pub value: T,
    version: Version,
}

impl<T> Versioned<T> {
    pub fn new(value: T) -> Self {
        Self {
            value,
            version: Version::fresh(),
        }
    }

    /// Leaves the old value in `value`.
    #[inline]
    pub fn swap(&mut self, value: &mut T) {
        std::mem::swap(&mut self.value, value);
        self.version = Version::fresh();
    }

    fn block<'a>(&self, bytes: &'a [u8]) -> UniformBlock<'a> {
        UniformBlock {
            bytes,
            version: self.version,
        }
    }
}

/// A shader that fetches colours reads copies of the targets, as does one that does the logic op
/// for a device that cannot. They are brought up to date for each draw.
pub struct DestinationCopy {
    pub image: Image,
    pub size: [u32; 2],
    pub format: InternalFormat,
}

/// It keeps alive all that it names.
pub struct Bound {
    pub target: Option<DrawTarget>,
    pub query: Option<Arc<Owned<QueryId>>>,
    pub textures: BoundImages,
    /// One of the textures is drawn to, so each draw has to see what the one before has drawn.
    pub samples_target: bool,
    pub destination_copies: [Option<DestinationCopy>; MAX_COLOR_TARGETS],
    /// A bit for each of those that the shader reads.
    pub copied_targets: u8,
    /// All that the next draw reads of them, if that is less than the scissor rectangle.
    pub copied_area: Option<Rect>,
    pub fragment: Option<ShaderStage<FragmentKey>>,
    /// The shader is the one for a block that holds one record of each kind.
    pub vertex: Option<ShaderStage<VertexKey>>,
    pub scene: Versioned<Scene>,
    pub fragment_uniforms: Versioned<Fragment>,
    /// Of the program's vertex and fragment shader.
    pub program_uniforms: [Versioned<Vec<u32>>; 2],
    pub bones: BoneSets,
    /// `None` if no fragment can result.
    pub state: Option<(DrawState, Topology)>,
    pub state_version: Version,
}

impl Default for Bound {
    fn default() -> Self {
        Self {
            target: None,
            query: None,
            textures: BoundImages::default(),
            samples_target: false,
            destination_copies: Default::default(),
            copied_targets: 0,
            copied_area: None,
            fragment: None,
            vertex: None,
            scene: Versioned::new(Scene::zeroed()),
            fragment_uniforms: Versioned::new(Fragment::zeroed()),
            program_uniforms: Default::default(),
            bones: BoneSets::default(),
            state: None,
            state_version: Version::default(),
        }
    }
}

impl Bound {
    #[inline]
    pub fn vertex_key(&self) -> Option<&VertexKey> {
        self.vertex.as_ref().map(|stage| &stage.key)
    }

    #[inline]
    pub fn fragment_key(&self) -> Option<&FragmentKey> {
        self.fragment.as_ref().map(|stage| &stage.key)
    }

    /// Vertex, then fragment.
    #[inline]
    pub fn shaders(&self) -> [Option<&Arc<CompiledShader>>; 2] {
        [
            self.vertex.as_ref().map(|stage| &stage.shader),
            self.fragment.as_ref().map(|stage| &stage.shader),
        ]
    }

    /// The attributes that the vertex shader reads.
    #[inline]
    pub fn layout(&self) -> Attributes {
        self.vertex
            .as_ref()
            .map(|stage| stage.shader.attributes)
            .unwrap_or_default()
    }

    #[inline]
    pub fn reads_destination(&self) -> bool {
        self.copied_targets != 0
    }

    /// The sizes of the blocks that parts can differ in, given that of the records.
    #[inline]
    pub(super) fn part_block_bytes(&self, records: u32) -> BlockBytes {
        let [vertex, fragment] = &self.program_uniforms;
        let [bones, normals, _] = self.bone_blocks();
        [
            records,
            bones.bytes.len() as u32,
            normals.bytes.len() as u32,
            size_of_val(&vertex.value[..]) as u32,
            size_of_val(&fragment.value[..]) as u32,
        ]
    }

    #[inline]
    pub fn skinning(&self) -> Option<Skinning> {
        self.vertex_key()?.skinning()
    }

    /// The matrices, their inverse transposes and their bottom rows, as far as the shader reads them.
    #[inline]
    pub fn bone_blocks(&self) -> [UniformBlock<'_>; 3] {
        let Some(skinning) = self.skinning() else {
            return Default::default();
        };
        let [rows, mut normals, bottom_rows] = self.bones.get(skinning.bones).blocks();
        if skinning.normals != SkinnedNormals::Blended {
            normals = UniformBlock::default();
        }
        [rows, normals, bottom_rows]
    }

    #[inline]
    pub fn uniform_blocks<'a>(
        &'a self,
        records: UniformBlock<'a>,
    ) -> [UniformBlock<'a>; MAX_UNIFORM_BLOCKS] {
        let [vertex, fragment] = &self.program_uniforms;
        let mut blocks = [UniformBlock::default(); MAX_UNIFORM_BLOCKS];
        blocks[Block::Scene as usize] = self.scene.block(bytemuck::bytes_of(&self.scene.value));
        blocks[Block::Records as usize] = records;
        blocks[Block::UserVertex as usize] = vertex.block(bytemuck::cast_slice(&vertex.value));
        blocks[Block::UserFragment as usize] =
            fragment.block(bytemuck::cast_slice(&fragment.value));
        blocks[Block::Fragment as usize] = self
            .fragment_uniforms
            .block(bytemuck::bytes_of(&self.fragment_uniforms.value));
        let [rows, normals, bottom_rows] = self.bone_blocks();
        blocks[Block::Bones as usize] = rows;
        blocks[Block::BoneNormals as usize] = normals;
        blocks[Block::BoneBottomRows as usize] = bottom_rows;
        blocks
    }
}
