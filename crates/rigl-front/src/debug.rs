//! Debug output, groups and labels (KHR_debug).

use std::{
    collections::VecDeque,
    ffi::{c_char, c_void},
};

use parking_lot::Mutex;

use crate::{
    Address, Context, Input, Output,
    decode::{Decode, GlEnum, decode, gl_enum, size},
    error::{GlError, GlResult, require},
    gl,
    program::objects::ObjectKind,
    state::enables::Enables,
    value::Value,
};

/// `GLDEBUGPROC`: source, type, id, severity, length, message and the program's own pointer.
pub type DebugProc = Option<extern "C" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void)>;

/// An object's label, which is empty if it has none.
pub(crate) type Label = Mutex<Vec<u8>>;

pub(crate) const MAX_MESSAGE_LENGTH: usize = 4096;
pub(crate) const MAX_LOGGED_MESSAGES: usize = 64;
pub(crate) const MAX_GROUP_DEPTH: usize = 64;
/// Each names the messages of one id, or of one `glDebugMessageControl` that has no ids.
pub(crate) const MAX_RULES: usize = 4096;
const MAX_LABEL_LENGTH: usize = 256;

gl_enum!(pub(crate) enum Source "message source" {
    Api = DEBUG_SOURCE_API, WindowSystem = DEBUG_SOURCE_WINDOW_SYSTEM,
    ShaderCompiler = DEBUG_SOURCE_SHADER_COMPILER, ThirdParty = DEBUG_SOURCE_THIRD_PARTY,
    Application = DEBUG_SOURCE_APPLICATION, Other = DEBUG_SOURCE_OTHER,
});
gl_enum!(pub(crate) enum Kind "message type" {
    Error = DEBUG_TYPE_ERROR, Deprecated = DEBUG_TYPE_DEPRECATED_BEHAVIOR,
    Undefined = DEBUG_TYPE_UNDEFINED_BEHAVIOR, Portability = DEBUG_TYPE_PORTABILITY,
    Performance = DEBUG_TYPE_PERFORMANCE, Other = DEBUG_TYPE_OTHER, Marker = DEBUG_TYPE_MARKER,
    PushGroup = DEBUG_TYPE_PUSH_GROUP, PopGroup = DEBUG_TYPE_POP_GROUP,
});
gl_enum!(pub(crate) enum Severity "severity" {
    High = DEBUG_SEVERITY_HIGH, Medium = DEBUG_SEVERITY_MEDIUM, Low = DEBUG_SEVERITY_LOW,
    Notification = DEBUG_SEVERITY_NOTIFICATION,
});

#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub source: Source,
    pub kind: Kind,
    pub id: u32,
    pub severity: Severity,
    /// With a NUL at its end.
    pub text: Vec<u8>,
}

/// The messages that one `glDebugMessageControl` names. `None` matches all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Filter {
    pub source: Option<Source>,
    pub kind: Option<Kind>,
    pub severity: Option<Severity>,
    pub id: Option<u32>,
}

impl Filter {
    fn matches(&self, message: &Message) -> bool {
        self.source.is_none_or(|source| source == message.source)
            && self.kind.is_none_or(|kind| kind == message.kind)
            && self
                .severity
                .is_none_or(|severity| severity == message.severity)
            && self.id.is_none_or(|id| id == message.id)
    }
}

#[derive(Debug)]
pub(crate) struct DebugOutput {
    pub callback: DebugProc,
    pub user_pointer: Address,
    pub log: VecDeque<Message>,
    /// Whether to let the matching messages through. The last match decides.
    pub rules: Vec<(Filter, bool)>,
    /// The message that opened each group, and the rules outside it.
    pub groups: Vec<(Message, Vec<(Filter, bool)>)>,
}

impl Default for DebugOutput {
    fn default() -> Self {
        let low = Filter {
            severity: Some(Severity::Low),
            ..Filter::default()
        };
        let (log, rules, groups) = (VecDeque::new(), vec![(low, false)], Vec::new());
        Self {
            callback: None,
            user_pointer: Address::NULL,
            log,
            rules,
            groups,
        }
    }
}

impl DebugOutput {
    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(Value::from(match pname {
            gl::MAX_DEBUG_MESSAGE_LENGTH => MAX_MESSAGE_LENGTH,
            gl::MAX_DEBUG_LOGGED_MESSAGES => MAX_LOGGED_MESSAGES,
            gl::MAX_DEBUG_GROUP_STACK_DEPTH => MAX_GROUP_DEPTH,
            gl::MAX_LABEL_LENGTH => MAX_LABEL_LENGTH,
            gl::DEBUG_LOGGED_MESSAGES => self.log.len(),
            gl::DEBUG_NEXT_LOGGED_MESSAGE_LENGTH => self.log.front().map_or(0, |m| m.text.len()),
            gl::DEBUG_GROUP_STACK_DEPTH => self.groups.len() + 1,
            _ => return None,
        }))
    }

    pub fn pointer(&self, pname: u32) -> Option<Address> {
        match pname {
            gl::DEBUG_CALLBACK_FUNCTION => {
                Some(Address(self.callback.map_or(0, |f| f as usize as u64)))
            }
            gl::DEBUG_CALLBACK_USER_PARAM => Some(self.user_pointer),
            _ => None,
        }
    }
}

fn any_or<E: Decode<u32>>(raw: u32) -> GlResult<Option<E>> {
    (raw != gl::DONT_CARE).then(|| decode(raw)).transpose()
}

impl Context {
    fn emit(&mut self, message: Message) {
        let debug = &mut self.debug;
        let rule = debug
            .rules
            .iter()
            .rfind(|(filter, _)| filter.matches(&message));
        if !self.state.enables.contains(Enables::DEBUG_OUTPUT) || rule.is_some_and(|rule| !rule.1) {
            return;
        }
        if let Some(callback) = debug.callback {
            let Message {
                source,
                kind,
                id,
                severity,
                text,
            } = message;
            let user = std::ptr::with_exposed_provenance(debug.user_pointer.0 as usize);
            let length = text.len() as i32 - 1;
            callback(
                source.to_gl(),
                kind.to_gl(),
                id,
                severity.to_gl(),
                length,
                text.as_ptr().cast(),
                user,
            );
        } else if debug.log.len() < MAX_LOGGED_MESSAGES {
            debug.log.push_back(message);
        }
    }

    pub(crate) fn report_error(&mut self, call: &str, error: GlError) {
        if self.enabled(Enables::DEBUG_OUTPUT) {
            let (id, text) = (error.code, format!("{call}: {error}\0").into_bytes());
            self.emit(Message {
                source: Source::Api,
                kind: Kind::Error,
                id,
                severity: Severity::High,
                text,
            });
        }
    }

    fn read_limited(&self, text: Input<'_, u8>, length: i32, limit: usize) -> GlResult<Vec<u8>> {
        const TOO_LONG: GlError = GlError::value("the text is too long");
        require(length < limit as i32, TOO_LONG)?;
        Some(self.read_string(text, length)?)
            .filter(|text| text.len() < limit)
            .ok_or(TOO_LONG)
    }

    /// A notification from the program.
    fn notice(
        &self,
        source: Source,
        id: u32,
        length: i32,
        text: Input<'_, u8>,
    ) -> GlResult<Message> {
        require(
            matches!(source, Source::Application | Source::ThirdParty),
            Source::UNKNOWN,
        )?;
        let mut text = self.read_limited(text, length, MAX_MESSAGE_LENGTH)?;
        text.push(0);
        Ok(Message {
            source,
            kind: Kind::PushGroup,
            id,
            severity: Severity::Notification,
            text,
        })
    }

    pub(crate) fn debug_message_callback(
        &mut self,
        callback: DebugProc,
        user: Address,
    ) -> GlResult {
        (self.debug.callback, self.debug.user_pointer) = (callback, user);
        Ok(())
    }

    pub(crate) fn debug_message_control(
        &mut self,
        names: [u32; 3],
        ids: &[u32],
        on: bool,
    ) -> GlResult {
        let (source, kind, severity) = (any_or(names[0])?, any_or(names[1])?, any_or(names[2])?);
        let names_ids = source.is_some() && kind.is_some() && severity.is_none();
        require(
            ids.is_empty() || names_ids,
            GlError::operation("ids need a source and type alone"),
        )?;
        let has_room = self.debug.rules.len() + ids.len().max(1) <= MAX_RULES;
        require(
            has_room,
            GlError::out_of_memory("there are too many rules for messages"),
        )?;
        for id in ids
            .iter()
            .copied()
            .map(Some)
            .chain(ids.is_empty().then_some(None))
        {
            let filter = Filter {
                source,
                kind,
                severity,
                id,
            };
            self.debug.rules.retain(|(earlier, _)| *earlier != filter);
            self.debug.rules.push((filter, on));
        }
        Ok(())
    }

    pub(crate) fn debug_message_insert(
        &mut self,
        source: Source,
        kind: Kind,
        id: u32,
        severity: Severity,
        length: i32,
        text: Input<'_, u8>,
    ) -> GlResult {
        self.emit(Message {
            kind,
            severity,
            ..self.notice(source, id, length, text)?
        });
        Ok(())
    }

    pub(crate) fn push_debug_group(
        &mut self,
        source: Source,
        id: u32,
        length: i32,
        text: Input<'_, u8>,
    ) -> GlResult {
        let message = self.notice(source, id, length, text)?;
        let has_room = self.debug.groups.len() + 1 < MAX_GROUP_DEPTH;
        require(has_room, GlError::overflow("the debug group stack is full"))?;
        self.debug
            .groups
            .push((message.clone(), self.debug.rules.clone()));
        self.emit(message);
        Ok(())
    }

    /// The messages of the open groups, from the outermost.
    pub(crate) fn debug_groups(&self) -> Vec<String> {
        let texts = self.debug.groups.iter().map(|(message, _)| &message.text);
        texts
            .map(|text| String::from_utf8_lossy(&text[..text.len() - 1]).into_owned())
            .collect()
    }

    pub(crate) fn pop_debug_group(&mut self) -> GlResult {
        let (message, rules) = self
            .debug
            .groups
            .pop()
            .ok_or(GlError::underflow("no group is open"))?;
        self.debug.rules = rules;
        self.emit(Message {
            kind: Kind::PopGroup,
            ..message
        });
        Ok(())
    }

    /// The fields are the sources, types, ids and severities.
    pub(crate) fn get_debug_message_log(
        &mut self,
        count: u32,
        capacity: i32,
        fields: [Output<'_, u32>; 4],
        lengths: Output<'_, i32>,
        texts: Output<'_, u8>,
    ) -> GlResult<u32> {
        let mut room = if texts.is_null() {
            usize::MAX
        } else {
            size(capacity)?
        };
        let fits = |message: &&Message| {
            room.checked_sub(message.text.len())
                .map(|r| room = r)
                .is_some()
        };
        let messages: Vec<_> = self
            .debug
            .log
            .iter()
            .take(count as usize)
            .take_while(fits)
            .collect();
        for (field, output) in fields.into_iter().enumerate() {
            let of =
                |m: &&Message| [m.source.to_gl(), m.kind.to_gl(), m.id, m.severity.to_gl()][field];
            self.write_optional(output, &messages.iter().map(of).collect::<Vec<_>>())?;
        }
        self.write_optional(
            lengths,
            &messages
                .iter()
                .map(|m| m.text.len() as i32)
                .collect::<Vec<_>>(),
        )?;
        self.write_optional(
            texts,
            &messages
                .iter()
                .flat_map(|m| m.text.clone())
                .collect::<Vec<_>>(),
        )?;
        Ok(self.debug.log.drain(..messages.len()).len() as u32)
    }

    fn with_label<T>(
        &self,
        namespace: u32,
        name: u32,
        visit: impl FnOnce(&Label) -> T,
    ) -> GlResult<T> {
        let images = &self.shared.images;
        let visited = match namespace {
            gl::BUFFER => self
                .shared
                .buffers
                .lock()
                .get(name)
                .map(|buffer| visit(&buffer.label)),
            gl::QUERY => self
                .queries
                .objects
                .get(name)
                .map(|query| visit(&query.label)),
            gl::DISPLAY_LIST => self
                .shared
                .lists
                .lock()
                .get(name)
                .map(|list| visit(&list.label)),
            gl::TEXTURE => images.textures.lock().get(name).map(|it| visit(&it.label)),
            gl::RENDERBUFFER => images
                .renderbuffers
                .lock()
                .get(name)
                .map(|it| visit(&it.label)),
            gl::FRAMEBUFFER => images
                .framebuffers
                .lock()
                .get(name)
                .map(|it| visit(&it.label)),
            gl::SHADER | gl::PROGRAM => {
                let kind = if namespace == gl::SHADER {
                    ObjectKind::Shader
                } else {
                    ObjectKind::Program
                };
                self.shared
                    .programs
                    .lock()
                    .of_kind(name, Some(kind))
                    .ok()
                    .map(|object| visit(&object.label))
            }
            gl::PROGRAM_PIPELINE => self
                .state
                .programs
                .pipelines
                .get(name)
                .map(|it| visit(&it.label)),
            _ => return Err(GlError::enumerant("no such kind of object")),
        };
        visited.ok_or(GlError::value("no such object"))
    }

    pub(crate) fn object_label(
        &self,
        namespace: u32,
        name: u32,
        length: i32,
        text: Input<'_, u8>,
    ) -> GlResult {
        let text = (!text.is_null()).then(|| self.read_limited(text, length, MAX_LABEL_LENGTH));
        self.with_label(namespace, name, |label| {
            *label.lock() = text.transpose()?.unwrap_or_default();
            Ok(())
        })?
    }

    pub(crate) fn get_object_label(
        &self,
        namespace: u32,
        name: u32,
        capacity: i32,
        length: Output<'_, i32>,
        text: Output<'_, u8>,
    ) -> GlResult {
        let label = self.with_label(namespace, name, |label| label.lock().clone())?;
        // With nowhere to put the label, the program asks for its whole length.
        let capacity = if text.is_null() && capacity >= 0 {
            i32::MAX
        } else {
            capacity
        };
        self.write_string(&label, capacity, length, text)
    }
}
