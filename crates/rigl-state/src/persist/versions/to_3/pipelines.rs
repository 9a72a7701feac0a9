//! What version 3 adds to the vendors' vertex and fragment pipelines.

use super::super::tree::*;
use crate::{
    gl::*,
    persist::{Loaded, Node, fields},
};

pub fn upgrade(root: &mut Node) -> Loaded {
    for_each_record(root, &["combine", "unscaled_dot3"], &mut upgrade_unit)?;
    for_each_record(root, &["map_color", "zoom"], &mut |mode| {
        insert(mode, "vectors", floats([[1.0; 6], [0.0; 6]].as_flattened()))
    })?;
    for_each_record(root, &["enabled", "arrays"], &mut |arrays| {
        insert(arrays, "nv_enabled", list([]))
    })?;
    for_each_record(root, &["min_filter", "mag_filter"], &mut |parameters| {
        insert(parameters, "fail_value", Node::F32(0.0))
    })?;
    let objects = member_mut(member_mut(root, "group")?, "objects")?;
    insert(objects, "ati_shaders", list([]))?;
    for context in items_mut(member_mut(root, "contexts")?)? {
        upgrade_state(member_mut(context, "state")?)?;
    }
    Ok(())
}

fn list<const N: usize>(items: [Node; N]) -> Node {
    Node::Array(items.into())
}

fn repeated(item: Node, count: usize) -> Node {
    Node::Array(vec![item; count])
}

fn floats(values: &[f32]) -> Node {
    Node::Binary(values.iter().flat_map(|it| it.to_le_bytes()).collect())
}

fn zero_vectors(count: usize) -> Node {
    repeated(floats(&[0.0; 4]), count)
}

fn upgrade_unit(unit: &mut Node) -> Loaded {
    for (channels, operand) in [("rgb", ONE_MINUS_SRC_COLOR), ("alpha", ONE_MINUS_SRC_ALPHA)] {
        let combiner = member_mut(member_mut(unit, "combine")?, channels)?;
        let fourth = fields([("source", ZERO.into()), ("operand", operand.into())]);
        items_mut(member_mut(combiner, "arguments")?)?.push(fourth);
    }
    let identity = || floats(&[1.0, 0.0, 0.0, 1.0]);
    let bump = [
        ("is_chosen", false.into()),
        ("target", 0.into()),
        ("rotation", identity()),
    ];
    insert(unit, "bump", fields(bump))?;
    let stage = [
        ("operation", NONE.into()),
        ("input", 0.into()),
        ("expands", false.into()),
        ("cull_less", 0.into()),
    ];
    let shader = [
        ("stage", fields(stage)),
        ("offset_matrix", identity()),
        ("offset_scale", Node::F32(1.0)),
        ("offset_bias", Node::F32(0.0)),
        ("eye", floats(&[0.0, 0.0, -1.0])),
    ];
    insert(unit, "shader", fields(shader))
}

fn add_image_units(state: &mut Node) -> Loaded {
    const UNITS: usize = 26;
    for biases in each_copy_of(state, "lod_biases")? {
        if let Node::Binary(bytes) = biases {
            bytes.resize(UNITS * size_of::<f32>(), 0);
        }
    }
    let textures = member_mut(state, "textures")?;
    let defaults = member_mut(textures, "defaults")?.clone();
    items_mut(member_mut(textures, "bindings")?)?.resize(UNITS, defaults);
    Ok(())
}

fn upgrade_state(state: &mut Node) -> Loaded {
    add_image_units(state)?;
    insert(state, "combiners", initial_combiners())?;
    insert(member_mut(state, "program_values")?, "tracking", list([]))?;
    insert(member_mut(state, "evaluators")?, "attribute_maps", list([]))?;
    for entry in items_mut(member_mut(
        member_mut(state, "attribute_stacks")?,
        "server",
    )?)? {
        let groups = member_mut(entry, "groups")?;
        let has_textures = !member_mut(groups, "units")?.is_nil();
        let combiners = if has_textures {
            initial_combiners()
        } else {
            Node::Nil
        };
        insert(groups, "combiners", combiners)?;
    }
    let ati = [
        ("bound", Node::Nil),
        ("default", Node::Nil),
        ("open", Node::Nil),
        ("constants", zero_vectors(8)),
    ];
    insert(member_mut(state, "programs")?, "ati", fields(ati))
}

fn initial_combiners() -> Node {
    let mapped = |register: u32, mapping: u32, usage: u32| {
        fields([
            ("register", register.into()),
            ("mapping", mapping.into()),
            ("usage", usage.into()),
        ])
    };
    let input = |register, usage| mapped(register, UNSIGNED_IDENTITY_NV, usage);
    let portion = |usage| {
        let one = mapped(ZERO, UNSIGNED_INVERT_NV, usage);
        let inputs = [
            input(PRIMARY_COLOR_NV, usage),
            one,
            input(ZERO, usage),
            input(ZERO, usage),
        ];
        let output = [
            (
                "registers",
                list([DISCARD_NV, DISCARD_NV, SPARE0_NV].map(Node::from)),
            ),
            ("scale", NONE.into()),
            ("bias", NONE.into()),
            ("dot_products", repeated(false.into(), 2)),
            ("mux", false.into()),
        ];
        fields([("inputs", list(inputs)), ("output", fields(output))])
    };
    let final_inputs = [
        (FOG, ALPHA),
        (SPARE0_PLUS_SECONDARY_COLOR_NV, RGB),
        (FOG, RGB),
        (ZERO, RGB),
        (ZERO, RGB),
        (ZERO, RGB),
        (SPARE0_NV, ALPHA),
    ];
    fields([
        ("active_stages", 1.into()),
        ("stages", repeated(list([RGB, ALPHA].map(portion)), 8)),
        (
            "final_inputs",
            list(final_inputs.map(|(register, usage)| input(register, usage))),
        ),
        ("clamps_color_sum", true.into()),
        ("colors", zero_vectors(2)),
        ("stage_colors", repeated(zero_vectors(2), 8)),
    ])
}
