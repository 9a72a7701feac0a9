//! What version 3 adds to textures, samplers, framebuffers and the imaging subset.

use super::super::tree::*;
use crate::{
    gl,
    persist::{Loaded, Node, fields},
};

pub fn upgrade(root: &mut Node) -> Loaded {
    for_each_record(root, &["min_filter", "mag_filter"], &mut |parameters| {
        insert(parameters, "srgb_decode", gl::DECODE_EXT.into())?;
        let swizzle = [gl::RED, gl::GREEN, gl::BLUE, gl::ALPHA].map(Node::from);
        insert(parameters, "swizzle", Node::Array(swizzle.into()))
    })?;
    for_each_record(root, &["parameters", "palette", "levels"], &mut |texture| {
        insert(texture, "immutable_levels", Node::Nil)
    })?;
    for_each_record(root, &["textures", "renderbuffers"], &mut |images| {
        insert(images, "samplers", Node::Array(Vec::new()))
    })?;
    for context in items_mut(member_mut(root, "contexts")?)? {
        upgrade_state(member_mut(context, "state")?)?;
    }
    Ok(())
}

fn repeated(node: Node, count: usize) -> Node {
    Node::Array(vec![node; count])
}

fn imaging() -> Node {
    let statistics = fields([
        ("histograms", repeated(Node::Nil, 2)),
        ("counts", Node::Array(Vec::new())),
        ("minmax_format", gl::RGBA.into()),
        ("minmax_sink", false.into()),
        ("extremes", Node::Nil),
    ]);
    fields([
        ("tables", repeated(repeated(Node::Nil, 3), 2)),
        ("filters", repeated(Node::Nil, 3)),
        ("statistics", statistics),
    ])
}

fn imaging_mode() -> Node {
    let vector = |value: f32| Node::Binary(value.to_le_bytes().repeat(4));
    let unscaled = Node::Array(vec![vector(1.0), vector(0.0)]);
    let filter = fields([
        ("factors", unscaled.clone()),
        ("border_mode", gl::REDUCE.into()),
        ("border_color", vector(0.0)),
    ]);
    fields([
        ("tables", repeated(unscaled.clone(), 3)),
        ("filters", repeated(filter, 3)),
        ("post_convolution", unscaled),
    ])
}

fn upgrade_state(state: &mut Node) -> Loaded {
    insert(
        member_mut(state, "textures")?,
        "samplers",
        Node::Array(Vec::new()),
    )?;
    let clamping = fields([
        ("vertex", gl::TRUE.into()),
        ("fragment", gl::FIXED_ONLY_ARB.into()),
        ("read", gl::FIXED_ONLY_ARB.into()),
    ]);
    for entry in items_mut(member_mut(
        member_mut(state, "attribute_stacks")?,
        "server",
    )?)? {
        insert(entry, "color_clamping", clamping.clone())?;
        let groups = member_mut(entry, "groups")?;
        let is_pushed = !member_mut(groups, "pixel_mode")?.is_nil();
        insert(
            groups,
            "imaging_mode",
            if is_pushed { imaging_mode() } else { Node::Nil },
        )?;
    }
    insert(state, "imaging", imaging())?;
    insert(state, "imaging_mode", imaging_mode())?;
    insert(state, "color_clamping", clamping)
}
