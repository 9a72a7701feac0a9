//! Debug output, groups and labels (KHR_debug).

use std::{
    collections::VecDeque,
    ffi::{c_char, c_void},
};

use crate::{
    decode::{Decode, GlEnum, decode, size},
    enables::Enables,
    error::{GlError, GlResult, require},
    gl, gl_enum,
    memory::{Address, AddressSpace, Input, Output},
    names::Label,
    record,
    value::Value,
};

/// `GLDEBUGPROC`: source, type, id, severity, length, message and the program's own pointer.
#[cfg(not(all(windows, target_arch = "x86")))]
pub type DebugProc = Option<extern "C" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void)>;
/// `GLDEBUGPROC`, which is `stdcall` here.
#[cfg(all(windows, target_arch = "x86"))]
pub type DebugProc =
    Option<extern "system" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void)>;

pub const MAX_MESSAGE_LENGTH: usize = 4096;

pub const MAX_LOGGED_MESSAGES: usize = 64;

pub const MAX_GROUP_DEPTH: usize = 64;

/// Each names the messages of one id, or of one `glDebugMessageControl` that has no ids.
pub const MAX_RULES: usize = 4096;

const MAX_LABEL_LENGTH: usize = 256;

gl_enum!(pub enum MessageSource "message source" {
    Api = DEBUG_SOURCE_API, WindowSystem = DEBUG_SOURCE_WINDOW_SYSTEM,
    ShaderCompiler = DEBUG_SOURCE_SHADER_COMPILER, ThirdParty = DEBUG_SOURCE_THIRD_PARTY,
    Application = DEBUG_SOURCE_APPLICATION, Other = DEBUG_SOURCE_OTHER,
});

gl_enum!(pub enum MessageKind "message type" {
    Error = DEBUG_TYPE_ERROR, Deprecated = DEBUG_TYPE_DEPRECATED_BEHAVIOR,
    Undefined = DEBUG_TYPE_UNDEFINED_BEHAVIOR, Portability = DEBUG_TYPE_PORTABILITY,
    Performance = DEBUG_TYPE_PERFORMANCE, Other = DEBUG_TYPE_OTHER, Marker = DEBUG_TYPE_MARKER,
    PushGroup = DEBUG_TYPE_PUSH_GROUP, PopGroup = DEBUG_TYPE_POP_GROUP,
});

gl_enum!(pub enum Severity "severity" {
    High = DEBUG_SEVERITY_HIGH, Medium = DEBUG_SEVERITY_MEDIUM, Low = DEBUG_SEVERITY_LOW,
    Notification = DEBUG_SEVERITY_NOTIFICATION,
});

#[derive(Clone, Debug)]
pub struct Message {
    pub source: MessageSource,
    pub kind: MessageKind,
    pub id: u32,
    pub severity: Severity,
    /// With a NUL at its end.
    pub text: Vec<u8>,
}

/// The messages that one `glDebugMessageControl` names. `None` matches all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Filter {
    pub source: Option<MessageSource>,
    pub kind: Option<MessageKind>,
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
pub struct DebugOutput {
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
        let log = VecDeque::new();
        let rules = vec![(low, false)];
        let groups = Vec::new();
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

fn read_limited(
    memory: &AddressSpace,
    text: Input<'_, u8>,
    length: i32,
    limit: usize,
) -> GlResult<Vec<u8>> {
    const TOO_LONG: GlError = GlError::value("the text is too long");
    require(length < limit as i32, TOO_LONG)?;
    Some(memory.read_string(text, length)?)
        .filter(|text| text.len() < limit)
        .ok_or(TOO_LONG)
}

impl Message {
    /// A message from the program.
    pub fn read(
        memory: &AddressSpace,
        source: MessageSource,
        kind: MessageKind,
        id: u32,
        severity: Severity,
        length: i32,
        text: Input<'_, u8>,
    ) -> GlResult<Self> {
        let is_the_programs = matches!(
            source,
            MessageSource::Application | MessageSource::ThirdParty
        );
        require(is_the_programs, MessageSource::UNKNOWN)?;
        let mut text = read_limited(memory, text, length, MAX_MESSAGE_LENGTH)?;
        text.push(0);
        Ok(Self {
            source,
            kind,
            id,
            severity,
            text,
        })
    }

    /// EXT_debug_marker's text may be null, ends with a NUL if its length is 0, and has no limit.
    pub fn read_marker(
        memory: &AddressSpace,
        kind: MessageKind,
        length: i32,
        text: Input<'_, u8>,
    ) -> GlResult<Self> {
        let mut text = match text.is_null() {
            true => Vec::new(),
            false => memory.read_string(text, if length == 0 { -1 } else { length })?,
        };
        text.truncate(MAX_MESSAGE_LENGTH - 1);
        text.push(0);
        Ok(Self {
            source: MessageSource::Application,
            kind,
            id: 0,
            severity: Severity::Notification,
            text,
        })
    }

    /// The message of `glPushDebugGroup`.
    pub fn read_group(
        memory: &AddressSpace,
        source: MessageSource,
        id: u32,
        length: i32,
        text: Input<'_, u8>,
    ) -> GlResult<Self> {
        Self::read(
            memory,
            source,
            MessageKind::PushGroup,
            id,
            Severity::Notification,
            length,
            text,
        )
    }
}

impl DebugOutput {
    /// Gives a message to the callback or to the log, if `DEBUG_OUTPUT` and the rules let it pass.
    pub fn emit(&mut self, enables: Enables, message: Message) {
        let rule = self
            .rules
            .iter()
            .rfind(|(filter, _)| filter.matches(&message));
        if !enables.contains(Enables::DEBUG_OUTPUT) || rule.is_some_and(|rule| !rule.1) {
            return;
        }
        if let Some(callback) = self.callback {
            let Message {
                source,
                kind,
                id,
                severity,
                text,
            } = message;
            let user = std::ptr::with_exposed_provenance(self.user_pointer.0 as usize);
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
        } else if self.log.len() < MAX_LOGGED_MESSAGES {
            self.log.push_back(message);
        }
    }

    pub fn report_error(&mut self, enables: Enables, call: &str, error: GlError) {
        if enables.contains(Enables::DEBUG_OUTPUT) {
            let id = error.code;
            let text = format!("{call}: {error}\0").into_bytes();
            self.emit(
                enables,
                Message {
                    source: MessageSource::Api,
                    kind: MessageKind::Error,
                    id,
                    severity: Severity::High,
                    text,
                },
            );
        }
    }

    pub fn control(&mut self, names: [u32; 3], ids: &[u32], on: bool) -> GlResult {
        let source = any_or(names[0])?;
        let kind = any_or(names[1])?;
        let severity = any_or(names[2])?;
        let names_ids = source.is_some() && kind.is_some() && severity.is_none();
        require(
            ids.is_empty() || names_ids,
            GlError::operation("ids need a source and type alone"),
        )?;
        let has_room = self.rules.len() + ids.len().max(1) <= MAX_RULES;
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
            self.rules.retain(|(earlier, _)| *earlier != filter);
            self.rules.push((filter, on));
        }
        Ok(())
    }

    pub fn set_callback(&mut self, callback: DebugProc, user_pointer: Address) {
        self.callback = callback;
        self.user_pointer = user_pointer;
    }

    pub fn push_group(&mut self, enables: Enables, message: Message) -> GlResult {
        let has_room = self.groups.len() + 1 < MAX_GROUP_DEPTH;
        require(has_room, GlError::overflow("the debug group stack is full"))?;
        self.groups.push((message.clone(), self.rules.clone()));
        self.emit(enables, message);
        Ok(())
    }

    pub fn pop_group(&mut self, enables: Enables) -> GlResult {
        let (message, rules) = self
            .groups
            .pop()
            .ok_or(GlError::underflow("no group is open"))?;
        self.rules = rules;
        self.emit(
            enables,
            Message {
                kind: MessageKind::PopGroup,
                ..message
            },
        );
        Ok(())
    }

    /// The messages of the open groups, from the outermost.
    pub fn open_groups(&self) -> Vec<String> {
        let texts = self.groups.iter().map(|(message, _)| &message.text);
        texts
            .map(|text| String::from_utf8_lossy(&text[..text.len() - 1]).into_owned())
            .collect()
    }

    /// The fields are the sources, types, ids and severities.
    pub fn take_log(
        &mut self,
        memory: &AddressSpace,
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
            .log
            .iter()
            .take(count as usize)
            .take_while(fits)
            .collect();
        for (field, output) in fields.into_iter().enumerate() {
            let of =
                |m: &&Message| [m.source.to_gl(), m.kind.to_gl(), m.id, m.severity.to_gl()][field];
            memory.write_optional(output, &messages.iter().map(of).collect::<Vec<_>>())?;
        }
        memory.write_optional(
            lengths,
            &messages
                .iter()
                .map(|m| m.text.len() as i32)
                .collect::<Vec<_>>(),
        )?;
        memory.write_optional(
            texts,
            &messages
                .iter()
                .flat_map(|m| m.text.clone())
                .collect::<Vec<_>>(),
        )?;
        Ok(self.log.drain(..messages.len()).len() as u32)
    }
}

/// `glObjectLabel`. A null pointer removes the label.
pub fn set_label(
    label: &Label,
    memory: &AddressSpace,
    length: i32,
    text: Input<'_, u8>,
) -> GlResult {
    let text = (!text.is_null()).then(|| read_limited(memory, text, length, MAX_LABEL_LENGTH));
    *label.lock() = text.transpose()?.unwrap_or_default();
    Ok(())
}

/// `glGetObjectLabel`.
pub fn get_label(
    label: &Label,
    memory: &AddressSpace,
    capacity: i32,
    length: Output<'_, i32>,
    text: Output<'_, u8>,
) -> GlResult {
    // With nowhere to put the label, the program asks for its whole length.
    let capacity = if text.is_null() && capacity >= 0 {
        i32::MAX
    } else {
        capacity
    };
    memory.write_string(&label.lock(), capacity, length, text)
}

record! {
    DebugOutput {
        user_pointer,
        log if log.len() <= MAX_LOGGED_MESSAGES,
        rules if rules.len() <= MAX_RULES,
        groups if groups.len() < MAX_GROUP_DEPTH
            && groups.iter().all(|(_, rules)| rules.len() <= MAX_RULES),
    } except { callback: None };
    Message {
        source, kind, id, severity,
        text if text.last() == Some(&0) && text.len() <= MAX_MESSAGE_LENGTH,
    };
    Filter { source, kind, severity, id };
}
