//! Decides, once for each command, which way its calls go.

use std::sync::Once;

use rigl_front::{EntryPoint, advice, gl};

use super::{Encoded, Encoder, conversions::Conversion};
use crate::command::{self, CLIENT_COMMANDS, Command, Words, desktop_entry_point};

pub struct Route(Way);

enum Way {
    Server(&'static Command),
    Shadow(EntryPoint),
    /// The shadow answers for some names, and the server for the others.
    Either {
        command: &'static Command,
        entry: EntryPoint,
        is_clients: fn(&Encoder, &Words) -> bool,
    },
    Converted(Conversion),
    ByHand(fn(&mut Encoder, &Words) -> Encoded<u64>),
    Missing(&'static str, Once),
}

fn by_hand(name: &str) -> Option<fn(&mut Encoder, &Words) -> Encoded<u64>> {
    Some(match name {
        "glArrayElement" => Encoder::array_element,
        "glDrawArrays" => Encoder::draw_arrays,
        "glDrawElements" => Encoder::draw_elements,
        "glDrawRangeElements" => Encoder::draw_range_elements,
        "glMultiDrawArrays" => Encoder::multi_draw_arrays,
        "glMultiDrawElements" => Encoder::multi_draw_elements,
        "glShaderSource" => Encoder::shader_source,
        "glGetError" => Encoder::get_error,
        "glGetString" => Encoder::get_string,
        "glFeedbackBuffer" => Encoder::feedback_buffer,
        "glSelectBuffer" => Encoder::select_buffer,
        "glRenderMode" => Encoder::render_mode,
        _ => return None,
    })
}

fn shared_with_shadow(name: &str) -> Option<fn(&Encoder, &Words) -> bool> {
    match name {
        "glGetBooleanv" | "glGetIntegerv" | "glGetFloatv" | "glGetDoublev" | "glIsEnabled" => {
            Some(|encoder, words| encoder.is_client_state(words[0] as u32))
        }
        "glEnable" | "glDisable" => Some(|encoder, words| encoder.is_array(words[0] as u32)),
        _ if name.starts_with("glGetVertexAttrib") => {
            Some(|_, words| words[1] as u32 != gl::CURRENT_VERTEX_ATTRIB)
        }
        _ => None,
    }
}

impl Route {
    /// `names` are those of one entry point, its own first.
    pub fn of(names: &[&'static str]) -> Self {
        let name = names[0];
        let entry = names.iter().find_map(|it| desktop_entry_point(it));
        let is_clients = names.iter().any(|it| CLIENT_COMMANDS.contains(it));
        let command = names.iter().find_map(|it| command::named(it));
        Self(match (entry, command) {
            _ if let Some(encode) = by_hand(name) => Way::ByHand(encode),
            _ if let Some(conversion) = Conversion::of(name) => Way::Converted(conversion),
            (Some(entry), _) if is_clients => Way::Shadow(entry),
            (Some(entry), Some(command)) => match shared_with_shadow(name) {
                Some(is_clients) => Way::Either {
                    command,
                    entry,
                    is_clients,
                },
                None => Way::Server(command),
            },
            _ => Way::Missing(name, Once::new()),
        })
    }

    pub fn is_missing(&self) -> bool {
        matches!(self.0, Way::Missing(..))
    }
}

impl Encoder {
    /// Takes a word for each argument, and returns the result's.
    pub fn call(&mut self, route: &Route, arguments: &[u64]) -> u64 {
        let mut words = Words::default();
        words[..arguments.len()].copy_from_slice(arguments);
        let outcome = match route.0 {
            Way::Either {
                entry, is_clients, ..
            } if is_clients(self, &words) => self.call_shadow(entry, &words),
            Way::Shadow(entry) => self.call_shadow(entry, &words),
            Way::Server(command) | Way::Either { command, .. } => self.encode(command, &words),
            Way::Converted(conversion) => self.convert(conversion, &words).map(|()| 0),
            Way::ByHand(encode) => encode(self, &words),
            Way::Missing(name, ref told) => {
                told.call_once(|| advice::missing_protocol(name));
                Err(gl::INVALID_OPERATION)
            }
        };
        outcome.unwrap_or_else(|error| {
            if self.error == gl::NO_ERROR {
                self.error = error;
            }
            0
        })
    }

    pub(super) fn call_shadow(&mut self, entry: EntryPoint, words: &[u64]) -> Encoded<u64> {
        let result = self.shadow.call(entry, words).unwrap_or(0);
        match self.shadow.take_error() {
            gl::NO_ERROR => Ok(result),
            error => Err(error),
        }
    }
}
