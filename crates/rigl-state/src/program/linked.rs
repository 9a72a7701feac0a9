//! A linked program, and the values of its uniforms (2.15.3).

use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use rigl_lang::{
    Stage, glsl,
    glsl::{Attribute, ScalarType, Shape, Tolerated, Uniform, UniformType},
    limits::{SAMPLERS, UNIFORM_COMPONENTS},
};
use rigl_shader::uniforms::pack_matrix;

use crate::{
    error::{GlError, GlResult, require},
    limits::MAX_TEXTURE_IMAGE_UNITS,
    value::Value,
};

/// The texture unit of each of a stage's samplers.
pub type SamplerUnits = [u8; SAMPLERS as usize];

/// How long an array of uniforms is said to be. Only the elements up to the last that is used
/// are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ArraySizes {
    Used,
    /// Programs count on a location for each element that they declared.
    Declared,
}

pub struct Linked {
    pub stages: [Option<Arc<Stage>>; 2],
    pub attributes: Vec<Attribute>,
    pub uniforms: Vec<Uniform>,
    /// What it was linked from, for save states.
    pub shaders: Vec<glsl::Shader>,
    pub separable: bool,
    pub tolerated: Vec<Tolerated>,
    /// The uniform and the element at each location.
    locations: Vec<(usize, usize)>,
    pub values: Mutex<[StageValues; 2]>,
    /// The vertex stage as it feeds the fragment stage of each other program.
    connections: Mutex<Vec<(Weak<Stage>, Arc<Stage>)>>,
}

#[derive(Default)]
pub struct StageValues {
    /// The stage's uniform block, with zeros where GL state belongs.
    pub words: Vec<u32>,
    pub units: SamplerUnits,
}

/// The form of a `glUniform` command.
#[derive(Clone, Copy, Debug)]
pub struct Upload {
    pub shape: Shape,
    pub count: usize,
    /// Matrices are given by rows.
    pub transpose: bool,
}

/// The elements that an upload changes.
pub struct Destination<'a> {
    uniform: &'a Uniform,
    first: usize,
    pub count: usize,
}

impl Destination<'_> {
    pub fn is_sampler(&self) -> bool {
        matches!(self.uniform.ty, UniformType::Sampler(_))
    }
}

const NO_SUCH_LOCATION: GlError = GlError::operation("the program has no such location");

impl Linked {
    pub fn new(
        program: glsl::Program,
        shaders: Vec<glsl::Shader>,
        separable: bool,
        sizes: ArraySizes,
    ) -> Self {
        let glsl::Program {
            stages,
            attributes,
            mut uniforms,
            tolerated,
        } = program;
        for uniform in &mut uniforms {
            // An array can be declared far larger than any block.
            let is_too_long = uniform.declared_length > Some(UNIFORM_COMPONENTS / 4);
            if sizes == ArraySizes::Used || is_too_long {
                uniform.declared_length = uniform.length;
            }
        }
        let mut values = stages.each_ref().map(|stage| StageValues {
            words: vec![
                0;
                stage
                    .as_ref()
                    .map_or(0, |stage| stage.interface.uniform_words)
            ],
            ..Default::default()
        });
        let mut locations = Vec::new();
        for (index, uniform) in uniforms
            .iter()
            .enumerate()
            .filter(|it| it.1.places != [None; 2])
        {
            locations.extend((0..reported_elements(uniform)).map(|element| (index, element)));
            for (stage, place) in
                placed(uniform, &mut values).filter(|_| !uniform.initial.is_empty())
            {
                stage.words[place..][..uniform.initial.len()].copy_from_slice(&uniform.initial);
            }
        }
        let stages = stages.map(|stage| stage.map(Arc::new));
        Self {
            stages,
            attributes,
            uniforms,
            shaders,
            separable,
            tolerated,
            locations,
            values: Mutex::new(values),
            connections: Mutex::default(),
        }
    }

    /// The same pair gives the same stage again, so that its shaders are built once.
    pub fn connect(&self, vertex: &Stage, fragment: &Arc<Stage>) -> Arc<Stage> {
        let mut connections = self.connections.lock();
        connections.retain(|(reader, _)| reader.strong_count() > 0);
        if let Some((_, known)) = connections
            .iter()
            .find(|it| it.0.as_ptr() == Arc::as_ptr(fragment))
        {
            return Arc::clone(known);
        }
        let connected = Arc::new(glsl::connect(vertex, fragment));
        connections.push((Arc::downgrade(fragment), Arc::clone(&connected)));
        connected
    }

    /// The location of `name` or `name[n]`.
    pub fn location(&self, name: &str) -> Option<usize> {
        let (name, element) = match name
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['))
        {
            Some((array, digits)) => (
                array,
                Some(
                    digits
                        .parse()
                        .ok()
                        .filter(|n: &usize| n.to_string() == digits)?,
                ),
            ),
            None => (name, None),
        };
        let index = self
            .uniforms
            .iter()
            .position(|uniform| uniform.name == name)?;
        let allowed = element.is_none() || self.uniforms[index].length.is_some();
        self.locations
            .binary_search(&(index, element.unwrap_or(0)))
            .ok()
            .filter(|_| allowed)
    }

    #[inline]
    pub fn locate(&self, location: i32) -> GlResult<(&Uniform, usize)> {
        let found = usize::try_from(location)
            .ok()
            .and_then(|location| self.locations.get(location));
        found
            .map(|&(index, element)| (&self.uniforms[index], element))
            .ok_or(NO_SUCH_LOCATION)
    }

    /// Checks an upload's form, and drops the elements past the stored end of an array.
    #[inline]
    pub fn destination(&self, location: i32, upload: Upload) -> GlResult<Destination<'_>> {
        let (uniform, first) = self.locate(location)?;
        let fits = match uniform.ty {
            UniformType::Sampler(_) => upload.shape == Shape::vector(ScalarType::Int, 1),
            UniformType::Numeric(own) if own.scalar == ScalarType::Bool => {
                (own.columns, own.rows) == (upload.shape.columns, upload.shape.rows)
            }
            UniformType::Numeric(own) => own == upload.shape,
        };
        require(
            fits,
            GlError::operation("the command does not suit the uniform's type"),
        )?;
        require(
            upload.count <= 1 || uniform.length.is_some(),
            GlError::operation("the uniform is not an array"),
        )?;
        let first = first.min(elements(uniform));
        Ok(Destination {
            uniform,
            first,
            count: upload.count.min(elements(uniform) - first),
        })
    }

    /// `words` holds exactly the destination's elements.
    #[inline]
    pub fn store(&self, to: &Destination<'_>, upload: Upload, words: &[u32]) -> GlResult {
        let mut values = self.values.lock();
        let UniformType::Numeric(own) = to.uniform.ty else {
            let exist = words
                .iter()
                .all(|&unit| (unit as usize) < MAX_TEXTURE_IMAGE_UNITS);
            require(exist, GlError::value("no such texture unit"))?;
            for (stage, place) in placed(to.uniform, &mut values) {
                stage.units[place + to.first..]
                    .iter_mut()
                    .zip(words)
                    .for_each(|(unit, &word)| *unit = word as u8);
            }
            return Ok(());
        };
        let size = own.components();
        for (stage, place) in placed(to.uniform, &mut values) {
            let stored = &mut stage.words[place + to.first * size..][..words.len()];
            if upload.transpose {
                for (stored, given) in stored.chunks_exact_mut(size).zip(words.chunks_exact(size)) {
                    pack_matrix(given, [own.columns, own.rows], true, stored);
                }
            } else {
                stored.copy_from_slice(words);
            }
            if own.scalar == ScalarType::Bool {
                // Of a float, only the sign bit is set in -0, which is false.
                let significant = if upload.shape.scalar == ScalarType::Float {
                    u32::MAX >> 1
                } else {
                    u32::MAX
                };
                stored
                    .iter_mut()
                    .for_each(|word| *word = (*word & significant != 0).into());
            }
        }
        Ok(())
    }

    pub fn value(&self, location: i32) -> GlResult<Value> {
        let (uniform, element) = self.locate(location)?;
        let mut values = self.values.lock();
        let (stage, place) = placed(uniform, &mut values)
            .next()
            .ok_or(NO_SUCH_LOCATION)?;
        let UniformType::Numeric(shape) = uniform.ty else {
            return Ok(Value::numbers([stage.units[place + element]]));
        };
        let words = match element < elements(uniform) {
            true => {
                stage.words[place + element * shape.components()..][..shape.components()].iter()
            }
            false => [0; 16][..shape.components()].iter(),
        };
        Ok(match shape.scalar {
            ScalarType::Float => Value::numbers(words.map(|&word| f32::from_bits(word))),
            _ => Value::numbers(words.map(|&word| word as i32)),
        })
    }
}

pub fn reported_elements(uniform: &Uniform) -> usize {
    uniform.declared_length.unwrap_or(1) as usize
}

/// Those that are stored.
pub fn elements(uniform: &Uniform) -> usize {
    uniform.length.unwrap_or(1) as usize
}

/// Each stage that has the uniform, with its place there.
#[inline]
fn placed<'a>(
    uniform: &'a Uniform,
    values: &'a mut [StageValues; 2],
) -> impl Iterator<Item = (&'a mut StageValues, usize)> {
    values
        .iter_mut()
        .zip(&uniform.places)
        .filter_map(|(stage, &place)| Some((stage, place?)))
}
