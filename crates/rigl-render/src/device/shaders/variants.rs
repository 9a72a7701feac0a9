//! The variants of a shader that let more draws go to the device as one.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
};

use rigl_hal::{Owned, PartIndexing, ShaderId};
use rigl_shader::{Resources, Shader, ShaderKey, VertexKey};
use rigl_state::error::GlResult;

use super::{CompiledShader, Device, OwnKey};

/// A variant that reads its part saves about a tenth of a microsecond on each, and takes some
/// milliseconds to compile. So it is built once a shader has drawn as many as would have repaid it.
const PARTS_THAT_REPAY: usize = 1 << 15;

#[derive(Default)]
pub(super) struct Variants {
    merging: OnceLock<Arc<CompiledShader>>,
    /// `None` if the shader can have none.
    part_reader: OnceLock<Option<Owned<ShaderId>>>,
    is_part_reader_ready: AtomicBool,
    parts_drawn: AtomicUsize,
}

impl Device {
    /// The variant of a vertex shader whose vertices name their records.
    #[inline]
    pub(crate) fn merging_variant<'a>(
        &self,
        shader: &'a Arc<CompiledShader>,
    ) -> GlResult<&'a Arc<CompiledShader>> {
        let (None, OwnKey::Vertex(key)) = (shader.variants.merging.get(), &shader.key) else {
            return Ok(shader.variants.merging.get().unwrap_or(shader));
        };
        let variant = self.vertex_shader(&VertexKey {
            records_per_vertex: true,
            ..key.clone()
        })?;
        Ok(shader.variants.merging.get_or_init(|| variant))
    }

    /// Counts the parts of a draw. Returns the variants of its shaders that read their part, once
    /// those are compiled. They then serve all draws, since changing the pipeline is dear.
    #[inline]
    pub(crate) fn part_readers(
        &self,
        [vertex, fragment]: [&Arc<CompiledShader>; 2],
        parts: usize,
    ) -> Option<[ShaderId; 2]> {
        if self.limits().part_indexing == PartIndexing::Never {
            return None;
        }
        let (vertex, fragment) = (
            self.part_reader(vertex, parts),
            self.part_reader(fragment, parts),
        );
        Some([vertex?, fragment?])
    }

    #[inline]
    fn part_reader(&self, shader: &CompiledShader, parts: usize) -> Option<ShaderId> {
        let variants = &shader.variants;
        if variants.is_part_reader_ready.load(Relaxed) {
            return variants.part_reader.get()?.as_ref().map(Owned::id);
        }
        // Threads may lose each other's counts, which only delays the build.
        let drawn = variants.parts_drawn.load(Relaxed) + parts.saturating_sub(1);
        variants
            .parts_drawn
            .store(drawn.min(PARTS_THAT_REPAY), Relaxed);
        let is_gradual = self.limits().part_indexing == PartIndexing::Gradual;
        if is_gradual && drawn < PARTS_THAT_REPAY {
            return None;
        }
        let reader = variants
            .part_reader
            .get_or_init(|| self.build_part_reader(shader));
        let id = reader.as_ref().map(Owned::id);
        let is_ready = id.is_none_or(|id| !is_gradual || self.gpu.compile_ahead(id));
        variants.is_part_reader_ready.store(is_ready, Relaxed);
        id.filter(|_| is_ready)
    }

    /// After a failure the ordinary shader goes on serving.
    #[cold]
    fn build_part_reader(&self, shader: &CompiledShader) -> Option<Owned<ShaderId>> {
        let key = match &shader.key {
            // The part takes one more varying.
            OwnKey::Vertex(key) if key.output_vectors() < self.limits().max_varyings as usize => {
                ShaderKey::Vertex(key)
            }
            OwnKey::Fragment(key)
                if key.pixels.is_none()
                    && !key.logic_op
                    && key
                        .user
                        .as_ref()
                        .is_none_or(|it| it.stage.fetched_targets() == 0) =>
            {
                ShaderKey::Fragment(key)
            }
            _ => return None,
        };
        let built = Shader::build(key, self.build_options(Resources::OfPart))
            .inspect_err(|error| log::error!("{error}"))
            .ok()?;
        let id = self.gpu.create_shader(&built.description()).ok()?;
        Some(Owned::new(&self.gpu, id))
    }
}
