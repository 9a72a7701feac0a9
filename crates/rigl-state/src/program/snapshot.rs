//! Shaders and programs in a save state. They are saved as source, and compiled again.

use std::sync::Arc;

use glam::Vec4;
use parking_lot::Mutex;
use rigl_lang::{
    assembly::AssemblyError,
    glsl,
    glsl::{CompileOptions, Dialect, LinkOptions, ScalarType, Shape, Uniform, UniformType},
    limits::{PROGRAM_PARAMETERS, UNIFORM_COMPONENTS},
};

use super::{
    ArraySizes, Assembly, AssemblyContents, AssemblyProgram, Bank, Body, InUse, Language, Linked,
    Object, Objects, Pipeline, Program, ProgramParameters, ProgramTarget, ProgramValues, Programs,
    Shader, ShaderObjects, UniformData, Upload, elements,
};
use crate::{
    gl,
    limits::MAX_VERTEX_ATTRIBS,
    names::Names,
    persist::{Loaded, Node, Persist, Reader, SnapshotError, Writer, ensure, fields},
    persist_as, record,
};

fn are_by_target(programs: &[Arc<AssemblyProgram>; 2]) -> bool {
    programs.each_ref().map(|it| it.target) == [ProgramTarget::Vertex, ProgramTarget::Fragment]
}

record! {
    Programs { current, pipelines, bound_pipeline, assembly, ati };
    ProgramValues { environment, tracking };
    Pipeline { stages, active, label, validated, log };
    Assembly { bound if are_by_target(bound), defaults if are_by_target(defaults), error };
    AssemblyError { position, line, column, message };
    Object { body, log, label, deleted } except { users: 0 };
    Shader { kind, source, compiled if compiled.as_ref().is_none_or(|it| it.kind() == *kind) };
    Program {
        attached,
        attribute_locations
            if attribute_locations.iter().all(|it| (it.1 as usize) < MAX_VERTEX_ATTRIBS),
        separable, linked, validated,
    };
    Upload { shape, count if *count <= i32::MAX as usize, transpose };
    Shape { scalar, columns if (1..=4).contains(columns), rows if (1..=4).contains(rows) };
    SavedUniform { name, location, words };
}

persist_as! {
    ProgramParameters as Vec<Vec4>:
        |it| it.0.clone(),
        |values| (values.len() <= PROGRAM_PARAMETERS as usize).then_some(Self(values));
    Bank as bool:
        |it| matches!(it, Self::Local),
        |is_local| Some(if is_local { Self::Local } else { Self::Environment });
    ScalarType as u32:
        |it| match it {
            Self::Float => gl::FLOAT,
            Self::Int => gl::INT,
            Self::Bool => gl::BOOL,
        },
        |name| [(gl::FLOAT, Self::Float), (gl::INT, Self::Int)].iter().find(|it| it.0 == name).map(|it| it.1);
    UniformData as (Upload, Vec<u32>):
        |it| match it {
            &Self::Vector(shape, words) => (Upload { shape, count: 1, transpose: false }, words.into()),
            Self::Array(array) => (**array).clone(),
        },
        |(upload, words)| {
            (words.len() <= UNIFORM_COMPONENTS as usize).then(|| Self::Array(Arc::new((upload, words))))
        };
}

impl Persist for Body {
    fn save(&self, writer: &mut Writer) -> Node {
        match self {
            Self::Shader(shader) => fields([("shader", shader.save(writer))]),
            Self::Program(program) => {
                fields([("shader", Node::Nil), ("program", program.save(writer))])
            }
        }
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        match reader.field(node, "shader")? {
            Some(shader) => Ok(Self::Shader(shader)),
            None => reader.field(node, "program").map(Self::Program),
        }
    }
}

/// Each object's users are counted again, here and in [`InUse`].
impl Persist for Objects {
    fn save(&self, writer: &mut Writer) -> Node {
        self.0.save(writer)
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let mut objects = Self(Names::load(node, reader)?);
        let attached = objects
            .0
            .objects()
            .flat_map(|(_, object)| match &object.body {
                Body::Program(program) => &program.attached[..],
                Body::Shader(_) => &[],
            });
        for shader in Vec::from_iter(attached.copied()) {
            objects.shader(shader)?;
            objects.object(shader)?.users += 1;
        }
        Ok(objects)
    }
}

impl Persist for InUse {
    fn save(&self, writer: &mut Writer) -> Node {
        fields([
            ("name", self.name.save(writer)),
            ("linked", self.linked.save(writer)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let name = reader.field(node, "name")?;
        let linked = reader.field(node, "linked")?;
        let objects: ShaderObjects = reader.provided()?;
        objects.lock().program(name)?;
        objects.lock().object(name)?.users += 1;
        Ok(Self {
            objects,
            name,
            linked,
        })
    }
}

fn not_accepted(error: impl std::fmt::Display) -> SnapshotError {
    SnapshotError::Invalid(format!("its source ({error})"))
}

impl Persist for glsl::Shader {
    fn save(&self, writer: &mut Writer) -> Node {
        fields([
            ("kind", self.kind().save(writer)),
            ("is_es", (self.dialect == Dialect::Es).into()),
            ("source", self.source.save(writer)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        reader.compile_once(node, &["kind", "is_es", "source"], |reader| {
            let dialect = if reader.field(node, "is_es")? {
                Dialect::Es
            } else {
                Dialect::Desktop
            };
            let source: Vec<u8> = reader.field(node, "source")?;
            let (kind, options) = (
                reader.field(node, "kind")?,
                reader.implementation.compile_options(),
            );
            // The device that saved it may have been less strict than this one.
            let lenient = CompileOptions {
                strict: false,
                later_versions: true,
                ..options
            };
            glsl::compile_with(options, kind, dialect, &source)
                .or_else(|_| glsl::compile_with(lenient, kind, dialect, &source))
                .map_err(not_accepted)
        })
    }
}

struct SavedUniform {
    name: String,
    /// That of the first element, which the program may hold. If a later linker should choose
    /// another, restoring has to keep this one.
    location: i32,
    /// By element and column. A sampler's is its unit.
    words: Vec<u32>,
}

impl Linked {
    /// `None` for a built-in uniform.
    fn saved_uniform(&self, uniform: &Uniform) -> Option<SavedUniform> {
        let location = self.location(&uniform.name)? as i32;
        let (stage, place) = (0..2).find_map(|stage| Some((stage, uniform.places[stage]?)))?;
        let values = &self.values.lock()[stage];
        let count = elements(uniform);
        let words = match uniform.ty {
            UniformType::Numeric(shape) => {
                values.words[place..][..count * shape.components()].into()
            }
            UniformType::Sampler(_) => values.units[place..][..count]
                .iter()
                .map(|&it| it.into())
                .collect(),
        };
        Some(SavedUniform {
            name: uniform.name.clone(),
            location,
            words,
        })
    }

    fn load_uniform(&self, saved: &SavedUniform) -> Loaded {
        let location = self.location(&saved.name).map(|location| location as i32);
        ensure(location == Some(saved.location), "a uniform's location")?;
        let (uniform, _) = self.locate(saved.location)?;
        let shape = match uniform.ty {
            UniformType::Numeric(shape) => shape,
            UniformType::Sampler(_) => Shape::vector(ScalarType::Int, 1),
        };
        let upload = Upload {
            shape,
            count: elements(uniform),
            transpose: false,
        };
        let destination = self.destination(saved.location, upload)?;
        ensure(
            saved.words.len() == destination.count * shape.components(),
            "a uniform's words",
        )?;
        Ok(self.store(&destination, upload, &saved.words)?)
    }
}

impl Persist for Linked {
    const IS_OBJECT: bool = true;

    fn save(&self, writer: &mut Writer) -> Node {
        let locations = self
            .attributes
            .iter()
            .filter_map(|it| Some((it.name.clone(), it.location?)));
        let uniforms = self
            .uniforms
            .iter()
            .filter_map(|uniform| self.saved_uniform(uniform));
        fields([
            ("shaders", self.shaders.save(writer)),
            (
                "attribute_locations",
                Vec::from_iter(locations).save(writer),
            ),
            ("separable", self.separable.into()),
            ("uniforms", Vec::from_iter(uniforms).save(writer)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let shaders: Vec<glsl::Shader> = reader.field(node, "shaders")?;
        let locations: Vec<(String, u32)> = reader.field(node, "attribute_locations")?;
        ensure(
            locations.iter().all(|it| !it.0.starts_with("gl_")),
            "attribute_locations",
        )?;
        let separable = reader.field(node, "separable")?;
        // On a device with fewer varyings only the program's draws fail, not the whole state.
        let options = LinkOptions {
            attribute_locations: &locations,
            separable,
            ..Default::default()
        };
        let inputs = ["shaders", "attribute_locations", "separable"];
        let (program, stages) = reader.compile_once(node, &inputs, |_| {
            let program = glsl::link(&Vec::from_iter(&shaders), options).map_err(not_accepted)?;
            let stages = program.stages.clone().map(|it| it.map(Arc::new));
            Ok((program, stages))
        })?;
        let uniforms: Vec<SavedUniform> = reader.field(node, "uniforms")?;
        let with = |sizes| {
            let mut linked = Self::new(program.clone(), shaders.clone(), separable, sizes);
            // The device knows its shaders and pipelines by these.
            linked.stages.clone_from(&stages);
            uniforms
                .iter()
                .try_for_each(|saved| linked.load_uniform(saved))
                .map(|()| linked)
        };
        // The locations that the program holds tell how its arrays were counted.
        match reader.implementation.array_sizes() {
            ArraySizes::Used => with(ArraySizes::Used).or_else(|_| with(ArraySizes::Declared)),
            ArraySizes::Declared => with(ArraySizes::Declared).or_else(|_| with(ArraySizes::Used)),
        }
    }
}

impl Persist for AssemblyProgram {
    const IS_OBJECT: bool = true;

    fn save(&self, writer: &mut Writer) -> Node {
        let contents = self.contents.lock();
        let source = (!contents.source.is_empty()).then(|| Arc::clone(&contents.source));
        fields([
            ("name", self.name.save(writer)),
            ("target", self.target.save(writer)),
            ("source", source.save(writer)),
            ("locals", contents.locals.save(writer)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let name = reader.field(node, "name")?;
        let target = reader.field(node, "target")?;
        let mut contents = AssemblyContents::default();
        contents.locals = reader.field(node, "locals")?;
        if let Some(source) = reader.field::<Option<Arc<[u8]>>>(node, "source")? {
            contents
                .compile(Language::of_source(target, &source), source)
                .map_err(not_accepted)?;
        }
        Ok(Self {
            name,
            target,
            contents: contents.into(),
        })
    }
}

impl Persist for ShaderObjects {
    fn save(&self, writer: &mut Writer) -> Node {
        self.lock().save(writer)
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        let objects = Self(Arc::new(Mutex::load(node, reader)?));
        reader.provide(objects.clone());
        Ok(objects)
    }
}
