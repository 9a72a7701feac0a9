//! What a shader depends on beside its key. These follow from the device and its user, not from
//! GL's state.

/// How a shader gets its textures, its records and a program's uniforms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Resources {
    /// They are bound for each draw.
    #[default]
    Bound,
    /// Through the header of its part. This is not for pixel rectangles or a logic op.
    OfPart,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BuildOptions {
    pub resources: Resources,
    /// A program's loops end after [`MAX_ITERATIONS`](crate::MAX_ITERATIONS) in all.
    pub bounds_loops: bool,
    /// A fragment that a program discards goes on as a helper invocation.
    pub demotes: bool,
    /// The vertex shader applies [`Scene::depth_offset`](crate::uniforms::Scene::depth_offset).
    pub offsets_depth: bool,
}
