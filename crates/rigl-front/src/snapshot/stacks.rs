//! The attribute stacks, debug output and feedback in a save state.

use super::record;
use crate::{
    attribute_stack::{AttributeStacks, ClientEntry, ClientGroups, Entry, Groups},
    debug::{self, DebugOutput, Filter, Message},
    feedback::render_mode::{Destination, Feedback},
    limits::*,
    state::snapshot::EachUnitsEnables,
};

record! {
    AttributeStacks {
        server if server.len() <= MAX_ATTRIB_STACK_DEPTH,
        client if client.len() <= MAX_ATTRIB_STACK_DEPTH,
    };
    Entry { mask, enables, unit_enables as EachUnitsEnables, groups, textures, selections };
    ClientEntry { mask, groups, buffers };
    Groups {
        current, raster_position, transform, viewport, lighting, materials,
        point, line, polygon, stipple, multisample,
        active_texture if active_texture.is_none_or(|unit| unit < MAX_TEXTURE_IMAGE_UNITS),
        units, lod_biases, fog, scissor, color_buffer, depth, stencil,
        accumulation_clear, pixel_mode, hints, grids, list_base,
    };
    ClientGroups {
        stores, arrays,
        client_active_texture if client_active_texture.is_none_or(|unit| unit < MAX_TEXTURE_UNITS),
    };

    DebugOutput {
        user_pointer,
        log if log.len() <= debug::MAX_LOGGED_MESSAGES,
        rules if rules.len() <= debug::MAX_RULES,
        groups if groups.len() < debug::MAX_GROUP_DEPTH
            && groups.iter().all(|(_, rules)| rules.len() <= debug::MAX_RULES),
    } except { callback: None };
    Message {
        source, kind, id, severity,
        text if text.last() == Some(&0) && text.len() <= debug::MAX_MESSAGE_LENGTH,
    };
    Filter { source, kind, severity, id };

    Destination { address, capacity if *capacity <= i32::MAX as usize };
    Feedback {
        mode, select_buffer, feedback_buffer, kind,
        words if Feedback::destination_among(*mode, *select_buffer, *feedback_buffer)
            .is_some_and(|it| words.len() <= it.capacity),
        overflowed, hit_records,
        names if names.len() <= MAX_NAME_STACK_DEPTH,
        hit,
    } except { blending: None };
}
