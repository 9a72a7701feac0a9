//! Plays a small glTF that the test writes.

use std::fs;

use glam::DVec3;

use crate::{model::Model, renderer::Renderer};

/// More than the palette holds.
const JOINTS: usize = 300;

/// A row of triangles, each on a joint of its own. The last joint rises by 8 in 2 seconds.
fn comb() -> Model {
    let positions: Vec<f32> = (0..JOINTS)
        .flat_map(|i| [(0.0, 0.0), (1.0, 0.0), (0.0, 90.0)].map(|(x, y)| [i as f32 + x, y, 0.0]))
        .flatten()
        .collect();
    let joints: Vec<u16> = (0..3 * JOINTS as u16)
        .flat_map(|vertex| [0, vertex / 3, 0, 0])
        .collect();
    let weights = [0.0f32, 1.0, 0.0, 0.0].repeat(3 * JOINTS);
    let (times, rise) = ([0.0f32, 2.0], [0.0f32, 0.0, 0.0, 0.0, 8.0, 0.0]);
    let arrays: [(&[u8], _, _, _); 5] = [
        (bytemuck::cast_slice(&positions), 5126, "VEC3", 3 * JOINTS),
        (bytemuck::cast_slice(&joints), 5123, "VEC4", 3 * JOINTS),
        (bytemuck::cast_slice(&weights), 5126, "VEC4", 3 * JOINTS),
        (bytemuck::cast_slice(&times), 5126, "SCALAR", 2),
        (bytemuck::cast_slice(&rise), 5126, "VEC3", 2),
    ];
    let (mut bytes, mut views, mut accessors) = (Vec::new(), Vec::new(), Vec::new());
    for (view, (array, component, shape, count)) in arrays.into_iter().enumerate() {
        let bounds = if view == 0 {
            r#", "min": [0, 0, 0], "max": [300, 90, 0]"#
        } else {
            ""
        };
        views.push(format!(
            r#"{{"buffer": 0, "byteOffset": {}, "byteLength": {}}}"#,
            bytes.len(),
            array.len()
        ));
        accessors.push(format!(r#"{{"bufferView": {view}, "componentType": {component}, "type": "{shape}", "count": {count}{bounds}}}"#));
        bytes.extend_from_slice(array);
    }
    let (joints, nodes) = (Vec::from_iter(1..=JOINTS), ", {}".repeat(JOINTS));
    let (length, views, accessors) = (bytes.len(), views.join(","), accessors.join(","));
    let document = format!(
        r#"{{"asset": {{"version": "2.0"}}, "scenes": [{{"nodes": [0]}}],
        "nodes": [{{"mesh": 0, "skin": 0, "children": {joints:?}}}{nodes}], "skins": [{{"joints": {joints:?}}}],
        "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 2}}}}]}}],
        "animations": [{{"samplers": [{{"input": 3, "output": 4}}],
            "channels": [{{"sampler": 0, "target": {{"node": {JOINTS}, "path": "translation"}}}}]}}],
        "buffers": [{{"uri": "comb.bin", "byteLength": {length}}}],
        "bufferViews": [{views}], "accessors": [{accessors}]}}"#
    );
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("comb.bin"), bytes).unwrap();
    fs::write(folder.path().join("comb.gltf"), document).unwrap();
    Model::load(&folder.path().join("comb.gltf")).unwrap()
}

#[test]
fn a_skin_larger_than_the_palette_is_split_and_animated() {
    let model = comb();
    assert_eq!(model.parts.len(), 2);
    let last = &model.parts[1];
    let palette = last.palette(glam::DMat4::IDENTITY, &model.skeleton.pose(2.5));
    assert_eq!(
        last.vertices.last().unwrap().skinned_position(&palette),
        DVec3::new(299.0, 92.0, 0.0)
    );

    let mut renderer = Renderer::offscreen(&model).unwrap();
    let [rest, raised] = [0.0, 1.5].map(|time| renderer.picture(time).unwrap());
    let moved = rest
        .chunks(4)
        .zip(raised.chunks(4))
        .enumerate()
        .filter(|(_, (a, b))| a != b);
    let columns: Vec<_> = moved.map(|(pixel, _)| pixel % 512).collect();
    assert!(
        !columns.is_empty() && columns.iter().all(|&column| column > 400),
        "{columns:?}"
    );
}
