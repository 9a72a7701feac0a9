//! Links shader objects into stages, and stages into a program.

mod executable;
mod ports;
mod reachability;
mod uniforms;
mod varyings;

use std::sync::Arc;

pub(crate) use executable::Executable;
pub(super) use executable::FunctionRef;
pub use ports::Attribute;
pub(super) use ports::Wire;
pub(crate) use ports::Wiring;
pub use uniforms::{Uniform, UniformType};

use super::{Leniency, Shader, Tolerance, Tolerated, Version};
use crate::stage::Code;
use crate::{Interface, Stage, StageKind, limits, with_deep_stack};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("error: {0}")]
pub struct LinkError(String);

type Result<T> = std::result::Result<T, LinkError>;

fn fail<T>(message: impl Into<String>) -> Result<T> {
    Err(LinkError(message.into()))
}

fn tolerate(
    tolerance: &mut Tolerance,
    leniency: Leniency,
    problem: impl Into<String>,
) -> Result<()> {
    tolerance.allow(leniency, problem).map_err(LinkError)
}

#[derive(Clone, Copy, Debug)]
pub struct LinkOptions<'a> {
    /// From `glBindAttribLocation`.
    pub attribute_locations: &'a [(String, u32)],
    /// `PROGRAM_SEPARABLE`: an ES program may then lack a stage.
    pub separable: bool,
    /// How many the device has room for.
    pub varying_components: u32,
    /// How many the device lets a fragment shader have.
    pub fragment_samplers: u32,
    /// Without any [`Leniency`].
    pub strict: bool,
}

impl Default for LinkOptions<'_> {
    fn default() -> Self {
        let varying_components = limits::VARYING_COMPONENTS;
        Self {
            attribute_locations: &[],
            separable: false,
            strict: false,
            varying_components,
            fragment_samplers: limits::SAMPLERS,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// By [`StageKind`].
    pub stages: [Option<Stage>; 2],
    /// The active ones, built-in attributes included.
    pub attributes: Vec<Attribute>,
    /// The active ones, built-in uniforms included.
    pub uniforms: Vec<Uniform>,
    pub tolerated: Vec<Tolerated>,
}

pub fn link(shaders: &[&Shader], options: LinkOptions<'_>) -> Result<Program> {
    with_deep_stack(|| link_stages(shaders, options)).or_else(|error| fail(error.to_string()))?
}

fn link_stages(shaders: &[&Shader], options: LinkOptions<'_>) -> Result<Program> {
    let es = shaders
        .iter()
        .any(|shader| shader.unit.version == Version::Es100);
    let mut program = Program::default();
    let mut tolerance = Tolerance::new(!options.strict);
    let mut executables = [None, None];
    for kind in StageKind::ALL {
        let units = shaders.iter().map(|shader| shader.unit.clone());
        let units: Vec<_> = units.filter(|unit| unit.kind == kind).collect();
        if !units.is_empty() {
            executables[kind as usize] = Some(Executable::new(units, &mut tolerance)?);
        } else if es && !options.separable {
            return fail(format!("the program has no {} shader", kind.name()));
        }
    }
    if let [Some(vertex), Some(fragment)] = &mut executables {
        uniforms::reconcile(vertex, fragment, &mut tolerance)?;
        varyings::check_agreement(vertex, fragment, &mut tolerance)?;
    }
    program.tolerated = tolerance.tolerated;
    uniforms::trim_arrays(&mut executables);
    for (kind, executable) in StageKind::ALL.into_iter().zip(executables) {
        let Some(mut executable) = executable else {
            continue;
        };
        let mut interface = Interface::default();
        let most_samplers = match &program.stages[StageKind::Vertex as usize] {
            _ if kind == StageKind::Vertex => limits::VERTEX_SAMPLERS,
            Some(vertex) => options.fragment_samplers.min(vertex.first_texture_slot()),
            None => options.fragment_samplers,
        };
        uniforms::lay_out(
            &mut executable,
            most_samplers,
            &mut interface,
            &mut program.uniforms,
        )?;
        let mut wiring = Wiring::of_builtins(&executable);
        match kind {
            StageKind::Vertex => {
                let bound = options.attribute_locations;
                program.attributes = ports::assign_attributes(&executable, bound, &mut wiring)?;
            }
            StageKind::Fragment => varyings::assign(
                &executable,
                options.varying_components,
                &mut wiring,
                &mut interface,
            )?,
        }
        wiring.list_ports(&mut interface);
        let code = Code::Glsl(Arc::new(executable), Arc::new(wiring));
        let own = shaders.iter().filter(|shader| shader.kind() == kind);
        let (sources, uniforms) = (
            own.map(|it| Arc::clone(&it.source)).collect(),
            Arc::default(),
        );
        program.stages[kind as usize] = Some(Stage {
            kind,
            interface,
            sources,
            uniforms,
            code,
        });
    }
    let uniforms: Arc<[Uniform]> = program.uniforms.as_slice().into();
    program
        .stages
        .iter_mut()
        .flatten()
        .for_each(|stage| stage.uniforms = Arc::clone(&uniforms));
    if let [Some(vertex), Some(fragment)] = &mut program.stages {
        *vertex = connect(vertex, fragment);
    }
    Ok(program)
}

/// `vertex`, changed to write the varyings that `fragment` reads. The two may come from separate
/// programs; a varying that the vertex stage lacks is then zero.
pub fn connect(vertex: &Stage, fragment: &Stage) -> Stage {
    let mut connected = vertex.clone();
    if let (Code::Glsl(writer, wiring), Code::Glsl(reader, read)) =
        (&mut connected.code, &fragment.code)
    {
        let wiring = Arc::make_mut(wiring);
        varyings::feed(writer, wiring, reader, read);
        wiring.list_ports(&mut connected.interface);
        connected.interface.centroid_slots = fragment.interface.centroid_slots;
    }
    connected
}
