//! The groups of state in a save state.

use glam::{Mat4, Vec4};
use rigl_hal::{Blend, BlendEquation, BlendFactor, LineStipple};
use rigl_shader::{
    Argument, Attribute, CombineFunction, Combiner, Operand, TexGenMode, TextureEnv, TextureTarget,
};

use super::{
    State,
    current::{Current, RasterPosition},
    enables::{Enables, unit_bit},
    fog::Fog,
    fragment_ops::{ColorBuffer, Depth, Rectangle, Stencil, StencilSide},
    hints::{self, Hint, Hints},
    lighting::{Light, Lighting, Material},
    matrix_stack::{Matrices, MatrixStack},
    palette::{Palette, PaletteIndex},
    rasterization::{Line, Multisample, Point, Polygon},
    texture_unit::TextureUnit,
    transform::{Transform, Viewport},
};
use crate::{
    decode::GlEnum,
    gl,
    limits::*,
    params::Params,
    snapshot::{is_unit, is_unit_color, persist_as, record},
    vertex::snapshot::gl_attributes,
};

record! {
    State {
        enables, current, raster_position, matrices, transform, viewport, lighting, materials,
        point, line, polygon, polygon_stipple, multisample,
        active_texture if *active_texture < MAX_TEXTURE_IMAGE_UNITS,
        texture_units, lod_biases, textures, accumulation_clear, pixel, fog, scissor,
        color_buffer, depth, stencil, hints, programs, program_values, evaluators, arrays,
        client_active_texture if *client_active_texture < MAX_TEXTURE_UNITS,
        locked_elements, buffers,
    };
    RasterPosition { valid, window, distance, color, secondary_color, tex_coords };
    Matrices { modelview, projection, texture, color, palette, program };
    MatrixStack { top, below if below.len() < MAX_MATRIX_STACK_DEPTH } except { touched: true };
    Transform {
        matrix_mode, palette_index, clip_planes,
        vertex_units if vertex_units.is_none_or(|it| (1..=MAX_VERTEX_UNITS).contains(&it.into())),
    };
    Viewport { rectangle, depth_range if depth_range.iter().all(is_unit) };
    Rectangle { offset, size if size.iter().all(|&side| side <= i32::MAX as u32) };
    Params { vector, color, integer };

    Lighting { lights, ambient, local_viewer, two_sided, color_control, shade_model, color_material };
    Light {
        ambient, diffuse, specular, position, spot_direction,
        spot_exponent if (0.0..=128.0).contains(spot_exponent),
        spot_cutoff if (0.0..=90.0).contains(spot_cutoff) || *spot_cutoff == 180.0,
        attenuation if attenuation.to_array().iter().all(|&factor| factor >= 0.0),
    };
    Material {
        emission, ambient, diffuse, specular, color_indexes,
        shininess if (0.0..=128.0).contains(shininess),
    };
    Fog { mode, source, color if is_unit_color(color), density if *density >= 0.0, start, end, index };

    Point {
        size if *size > 0.0,
        size_range if size_range.iter().all(|&size| size >= 0.0),
        fade_threshold if *fade_threshold >= 0.0,
        attenuation, sprite_origin, coord_replace,
    };
    Line { width if *width > 0.0, stipple };
    LineStipple { factor if (1..=256).contains(factor), pattern };
    Polygon { culled, front, modes, offset_factor, offset_units };
    Multisample { coverage if is_unit(coverage), invert };

    TextureUnit {
        enables as UnitEnables,
        generation_modes if generation_modes[2] != TexGenMode::SphereMap
            && matches!(generation_modes[3], TexGenMode::ObjectLinear | TexGenMode::EyeLinear),
        object_planes, eye_planes, mode,
        color if is_unit_color(color),
        combine,
        unscaled_dot3 if unscaled_dot3.is_none_or(|raw| match combine.rgb.function {
            CombineFunction::Dot3Rgb => raw == gl::DOT3_RGB_EXT,
            CombineFunction::Dot3Rgba => raw == gl::DOT3_RGBA_EXT,
            _ => false,
        }),
    };
    TextureEnv {
        rgb,
        alpha if !matches!(alpha.function, CombineFunction::Dot3Rgb | CombineFunction::Dot3Rgba)
            && (alpha.arguments.iter())
                .all(|it| matches!(it.operand, Operand::Alpha | Operand::OneMinusAlpha)),
    };
    Combiner { function, arguments, scale if matches!(scale, 1 | 2 | 4) };
    Argument { source, operand };

    ColorBuffer {
        alpha_compare,
        alpha_reference if is_unit(alpha_reference),
        blend,
        blend_color if is_unit_color(blend_color),
        logic_op,
        write_mask if *write_mask <= 0xF,
        clear_color if is_unit_color(clear_color),
        index_mask, clear_index,
    };
    Blend { color, alpha };
    BlendEquation { source, target if *target != BlendFactor::SourceAlphaSaturate, op };
    Depth { compare, write, clear_value if is_unit(clear_value) };
    Stencil { sides, back_is_active, clear_value };
    StencilSide { compare, reference, compare_mask, write_mask, operations };
}

/// A unit's [`TextureUnit::enables`], which are saved as the names that `glEnable` takes.
#[derive(Clone, Copy)]
struct UnitEnables(u16);

pub(crate) struct EachUnitsEnables(pub [u16; MAX_TEXTURE_UNITS]);

fn is_initial(stack: &MatrixStack) -> bool {
    stack.depth() == 1 && bytemuck::bytes_of(&stack.top) == bytemuck::bytes_of(&Mat4::IDENTITY)
}

fn sorted(names: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut names: Vec<_> = names.collect();
    names.sort_unstable();
    names
}

persist_as! {
    Enables as Vec<u32>:
        |it| sorted(it.to_gl()),
        |names| names.into_iter().map(Self::from_gl).collect();
    UnitEnables as Vec<u32>:
        |it| {
            let targets = TextureTarget::ALL.map(GlEnum::to_gl);
            let names = (gl::TEXTURE_GEN_S..=gl::TEXTURE_GEN_Q).chain(targets);
            sorted(names.filter(|&name| unit_bit(name).is_some_and(|bit| it.0 & bit != 0)))
        },
        |names| names.into_iter().try_fold(0, |bits, name| Some(bits | unit_bit(name)?)).map(Self);
    EachUnitsEnables as [UnitEnables; MAX_TEXTURE_UNITS]:
        |it| it.0.map(UnitEnables),
        |units| Some(Self(units.map(|unit| unit.0)));
    Current as Vec<(Attribute, Vec4)>:
        |it| gl_attributes().map(|attribute| (attribute, it[attribute])).collect(),
        |values| {
            let mut current = Self::default();
            values.into_iter().for_each(|(attribute, value)| current[attribute] = value);
            Some(current)
        };
    Hints as Vec<(u32, Hint)>:
        |it| hints::TARGETS.into_iter().zip(it.0).collect(),
        |saved| {
            let hint = |target| saved.iter().find(|it| it.0 == target).map(|it| it.1);
            Some(Self(hints::TARGETS.map(|target| hint(target).unwrap_or_default())))
        };
    PaletteIndex as u8: |it| it.0, |index| Some(Self(index));
    Palette as Vec<(PaletteIndex, MatrixStack)>:
        |it| {
            let all = (0..=u8::MAX).map(|index| (PaletteIndex(index), it.stack(PaletteIndex(index))));
            all.filter(|entry| !is_initial(entry.1)).map(|(i, stack)| (i, stack.clone())).collect()
        },
        |entries| {
            let mut palette = Self::default();
            palette.stacks.iter_mut().for_each(|stack| stack.touched = true);
            for (index, stack) in entries {
                *palette.stack_mut(index) = Some(stack).filter(|it| it.depth() <= MAX_PALETTE_STACK_DEPTH)?;
            }
            Some(palette)
        };
}
