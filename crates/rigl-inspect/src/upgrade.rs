//! Gives what version 1 stored the fields that later versions have.

use crate::{
    Dump,
    frame::{Buffer, Draw},
    manifest::Manifest,
};

const ONLY_PICTURES: &str = "This capture is of version 1, so the pixel history is estimated from \
    its pictures. They may be shrunk, have no alpha, and do not show what a clear did.";

/// A run had one capture at most.
pub(crate) fn list_captures(manifest: &mut Manifest) {
    let runs = manifest.runs.iter_mut();
    for run in runs.filter(|run| run.captures.is_empty()) {
        if let Some(capture) = &mut run.capture {
            capture.history_gaps = [&[ONLY_PICTURES.into()], &*capture.left_out].concat();
            run.captures.push(capture.clone());
        }
    }
}

/// Only their sizes told buffers apart, and a pixel rectangle did not record even that.
pub(crate) fn name_buffers(dump: &Dump, draws: &mut [Draw]) {
    let recorded_size = |draw: &Draw| Some(draw.change?.buffer_size);
    let mut size = draws.iter().find_map(recorded_size);
    let mut sizes = Vec::new();
    for draw in draws.iter_mut().filter(|draw| draw.buffer.is_none()) {
        let Some(picture) = &draw.picture else {
            continue;
        };
        size = (recorded_size(draw).or(size)).or_else(|| Some(dump.picture(picture).ok()?.size));
        draw.buffer = size.map(|size| {
            if !sizes.contains(&size) {
                sizes.push(size);
            }
            Buffer {
                number: 1 + sizes.iter().take_while(|&&other| other != size).count(),
                framebuffer: None,
                size,
            }
        });
    }
}
