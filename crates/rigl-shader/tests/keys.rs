//! Every key has a shader that `spirv-val` accepts, and whose WGSL holds only what it needs.

use std::{
    io::Write,
    process::{Command, Stdio},
};

use proptest::{array, option, prelude::*, sample::select, test_runner::RngSeed};
use rigl_hal::Compare;
use rigl_shader::*;

fn check(shader: &Shader) {
    let mut validator = Command::new("spirv-val")
        .args(["--target-env", "vulkan1.3", "-"])
        .stdin(Stdio::piped())
        .spawn()
        .expect("spirv-val, from the package spirv-tools, is installed");
    validator
        .stdin
        .take()
        .unwrap()
        .write_all(bytemuck::cast_slice(&shader.spirv))
        .unwrap();
    let text = shader.wgsl().unwrap();
    assert!(
        validator.wait().unwrap().success(),
        "spirv-val rejects:\n{text}"
    );
    naga::front::wgsl::parse_str(&text).unwrap();
}

fn emulated() -> impl Strategy<Value = Option<EmulatedPrimitive>> {
    let line = any::<[bool; 2]>()
        .prop_map(|[stippled, smooth]| EmulatedPrimitive::Line { stippled, smooth });
    option::weighted(0.2, prop_oneof![Just(EmulatedPrimitive::Point), line])
}

fn transform() -> impl Strategy<Value = Transform> {
    use {BoneSource::*, SkinnedNormals::*};
    let normals = select(vec![
        Rigid,
        Blended,
        Exact { rescale: false },
        Exact { rescale: true },
    ]);
    let skinned = (
        select(vec![Palette, Modelviews, Weighting]),
        1..=4u8,
        any::<[bool; 2]>(),
        normals,
    )
        .prop_map(
            |(bones, units, [projective, paired_loads], normals)| Skinning {
                paired_loads,
                bones,
                units,
                projective,
                normals,
            },
        );
    prop_oneof![1 => Just(Transform::Modelview), 1 => Just(Transform::None), 4 => skinned.prop_map(Transform::Skinned)]
}

prop_compose! {
    fn lighting()(
        lights in array::uniform(option::of(any::<[bool; 2]>())),
        [local_viewer, specular, separate_specular] in any::<[bool; 3]>(),
        color_material in array::uniform(option::of(select(vec![
            MaterialProperty::Emission,
            MaterialProperty::Ambient,
            MaterialProperty::Diffuse,
            MaterialProperty::Specular,
            MaterialProperty::AmbientAndDiffuse,
        ]))),
    ) -> Lighting {
        let lights = lights.map(|light| light.map(|[positional, spot]| Light { positional, spot }));
        Lighting { lights, local_viewer, specular, separate_specular, color_material }
    }
}

prop_compose! {
    fn tex_coord()(
        generate in array::uniform(option::of(select(vec![
            TexGenMode::ObjectLinear,
            TexGenMode::EyeLinear,
            TexGenMode::SphereMap,
            TexGenMode::NormalMap,
            TexGenMode::ReflectionMap,
        ]))),
        transform: bool,
    ) -> TexCoord {
        TexCoord { generate, transform }
    }
}

prop_compose! {
    fn vertex_key()(
        transform in transform(),
        lighting in option::of(lighting()),
        tex_coords in array::uniform(tex_coord()),
        [records_per_vertex, normalize, has_fog_attribute, attenuated, size_per_vertex] in any::<[bool; 5]>(),
        clip_planes in 0..64u8,
        emulated in emulated(),
        view in option::weighted(0.2, select(vec![View::Weights, View::Bones, View::Normals])),
        shape in option::of(select(vec![PointShape::Aliased, PointShape::Sprite, PointShape::Smooth])),
        outputs in prop::collection::vec((0..18usize).prop_map(Varying::from_index), 0..12),
    ) -> VertexKey {
        VertexKey {
            user: None,
            transform,
            records_per_vertex,
            normalize,
            lighting,
            tex_coords,
            fog_coordinate: if has_fog_attribute { FogCoordinate::Attribute } else { FogCoordinate::AbsoluteDepth },
            clip_planes,
            points: shape.map(|shape| Points { attenuated, size_per_vertex, shape }),
            outputs: outputs.into_iter().collect(),
            view,
            emulated,
            ..VertexKey::default()
        }
    }
}

fn combiner() -> impl Strategy<Value = Combiner> {
    use {CombineFunction::*, Operand::*, Source::*};
    let sources = select(vec![
        Texture,
        Unit(0),
        Unit(5),
        Constant,
        PrimaryColor,
        Previous,
    ]);
    let argument = (
        sources,
        select(vec![Color, OneMinusColor, Alpha, OneMinusAlpha]),
    )
        .prop_map(|(source, operand)| Argument { source, operand });
    let functions = vec![
        Replace,
        Modulate,
        Add,
        AddSigned,
        Interpolate,
        Subtract,
        Dot3Rgb,
        Dot3Rgba,
    ];
    (
        select(functions),
        array::uniform(argument),
        select(vec![1, 2, 4]),
    )
        .prop_map(|(function, arguments, scale)| Combiner {
            function,
            arguments,
            scale,
            multiplies_pairs: false,
        })
}

prop_compose! {
    fn texture_unit()(
        target in select(TextureTarget::ALL.to_vec()),
        shadow in option::of(array::uniform(select(vec![Spread::Result, Spread::Zero, Spread::One])).prop_map(|channels| ShadowResult { channels, fail_level: 9 })),
        clamp in array::uniform(select(vec![
            CoordClamp::None,
            CoordClamp::Unit,
            CoordClamp::Signed,
            CoordClamp::Folded,
            CoordClamp::FoldedUnit,
        ])),
        is_unfiltered in any::<bool>(),
        env in option::of((combiner(), combiner())),
    ) -> TextureUnit {
        let env = env.map(|(rgb, alpha)| TextureEnv { rgb, alpha });
        let is_flat = !matches!(target, TextureTarget::D3 | TextureTarget::Cube);
        let filters_in_shader = is_unfiltered && is_flat && shadow.is_none();
        let sampling = Sampling { target, shadow, clamp, rectangle_size: None, filters_in_shader };
        TextureUnit { sampling, env }
    }
}

prop_compose! {
    fn fragment_key()(
        pixels in option::of(select(vec![
            PixelSource::Color,
            PixelSource::Depth,
            PixelSource::StencilBit,
            PixelSource::WeightedSum,
            PixelSource::Power,
            PixelSource::Bitmap,
        ])),
        units in array::uniform(option::of(texture_unit())),
        [flat, two_sided, color_sum, polygon_stipple, hide_edges, smooth_points] in any::<[bool; 6]>(),
        fog in option::of(select(vec![FogMode::Linear, FogMode::Exp, FogMode::Exp2])),
        alpha_test in option::of(select(vec![Compare::Never, Compare::Less, Compare::NotEqual])),
        (sprite_coords, clip_distances) in (any::<u8>(), 0..=6u8),
        (emulated, logic_op) in (emulated(), any::<bool>()),
        targets in 0..16u8,
        range in select(vec![
            FragmentRange::Fixed,
            FragmentRange::ClampedToFixed,
            FragmentRange::Clamped,
            FragmentRange::Unclamped,
        ]),
    ) -> FragmentKey {
        FragmentKey {
            general: false,
            emulated, vendor: None,
            // Only rigl's own draws make sums, and they have no logic operation.
            logic_op: logic_op && pixels != Some(PixelSource::WeightedSum),
            user: None,
            pixels, units, flat, two_sided, color_sum, fog, alpha_test, range,
            polygon_stipple, hide_edges, smooth_points, clip_distances, sprite_coords, targets,
        }
    }
}

const AS_ON_A_GPU: BuildOptions = BuildOptions {
    resources: Resources::OfPart,
    bounds_loops: false,
    demotes: true,
    offsets_depth: true,
};

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_vertex_key_has_a_valid_shader(key in vertex_key()) {
        check(&Shader::vertex(&key).unwrap());
        key.generalized().inspect(|general| check(&Shader::vertex(general).unwrap()));
        check(&Shader::build(ShaderKey::Vertex(&key), AS_ON_A_GPU).unwrap());
    }

    #[test]
    fn every_fragment_key_has_a_valid_shader(key in fragment_key()) {
        check(&Shader::fragment(&key).unwrap());
        key.generalized().inspect(|general| check(&Shader::fragment(general).unwrap()));
        let key = FragmentKey { pixels: None, logic_op: false, ..key };
        check(&Shader::build(ShaderKey::Fragment(&key), AS_ON_A_GPU).unwrap());
    }
}

#[test]
fn a_shader_holds_only_what_its_state_needs() {
    let (bones, normals) = (BoneSource::Palette, SkinnedNormals::Blended);
    let mut key = VertexKey {
        transform: Transform::Skinned(Skinning {
            bones,
            units: 2,
            projective: false,
            paired_loads: false,
            normals,
        }),
        outputs: [Varying::COLOR].into_iter().collect(),
        ..VertexKey::default()
    };
    let unlit = Shader::vertex(&key).unwrap();
    let text = unlit.wgsl().unwrap();
    assert!(text.contains("array<mat3x4<f32>, 256>"), "{text}");
    assert!(
        !text.contains("bone_normals") && !text.contains("Material"),
        "{text}"
    );
    assert!(
        text.contains("let clip_position = apply_projection(eye_position);"),
        "{text}"
    );
    assert!(!unlit.attributes.contains(Attribute::NORMAL));

    key.lighting.insert(Lighting::default()).lights[0] = Some(Light {
        positional: false,
        spot: false,
    });
    let lit = Shader::vertex(&key).unwrap();
    let text = lit.wgsl().unwrap();
    assert!(
        text.contains("bone_normals") && !text.contains("highlight"),
        "{text}"
    );
    assert!(
        lit.attributes.contains(Attribute::NORMAL) && !lit.attributes.contains(Attribute::COLOR)
    );
}
