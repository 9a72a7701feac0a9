//! Builds an entry point in naga IR, as a straight line of calls into the library.

use naga::{
    AddressSpace, ArraySize, BinaryOperator, Binding, BuiltIn, EntryPoint, Expression, Function,
    FunctionArgument, FunctionResult, GlobalVariable, Handle, ImageClass, ImageDimension,
    Interpolation, Literal, Module, Range, ResourceBinding, Sampling, Scalar, ScalarKind,
    ShaderStage, Span, Statement, StructMember, Type, TypeInner, VectorSize, proc::Layouter,
};

use crate::{
    BuildOptions,
    library::{self, LIBRARY},
};

pub(crate) type Value = Handle<Expression>;

pub(crate) const FLOAT: TypeInner = TypeInner::Scalar(Scalar::F32);
pub(crate) const BOOL: TypeInner = TypeInner::Scalar(Scalar::BOOL);
pub(crate) const VEC2: TypeInner = TypeInner::Vector {
    size: VectorSize::Bi,
    scalar: Scalar::F32,
};
pub(crate) const VEC4: TypeInner = TypeInner::Vector {
    size: VectorSize::Quad,
    scalar: Scalar::F32,
};
pub(crate) const UVEC4: TypeInner = TypeInner::Vector {
    size: VectorSize::Quad,
    scalar: Scalar::U32,
};

pub(crate) struct Builder {
    /// A clone of the library, which `finish` trims to what the entry point uses.
    pub module: Module,
    pub options: BuildOptions,
    function: Function,
    outputs: Vec<(StructMember, Value)>,
    /// The row of the part's header, in a shader that reads its part.
    pub header: Option<Value>,
}

pub(crate) fn location(location: usize, interpolation: Option<Interpolation>) -> Binding {
    let sampling = (interpolation == Some(Interpolation::Perspective)).then_some(Sampling::Center);
    let location = location as u32;
    Binding::Location {
        location,
        interpolation,
        sampling,
        blend_src: None,
        per_primitive: false,
    }
}

impl Builder {
    pub fn new(options: BuildOptions) -> Self {
        Self {
            options,
            module: LIBRARY.clone(),
            function: Function::default(),
            outputs: Vec::new(),
            header: None,
        }
    }

    pub fn type_of(&mut self, inner: TypeInner) -> Handle<Type> {
        self.module
            .types
            .insert(Type { name: None, inner }, Span::UNDEFINED)
    }

    pub fn statement(&mut self, statement: Statement) {
        self.function.body.push(statement, Span::UNDEFINED);
    }

    pub fn expression(&mut self, expression: Expression) -> Value {
        let is_emitted = !expression.needs_pre_emit();
        let value = self
            .function
            .expressions
            .append(expression, Span::UNDEFINED);
        if is_emitted {
            self.statement(Statement::Emit(Range::new_from_bounds(value, value)));
        }
        value
    }

    /// Calls a function of the module, and returns its result if it has one.
    pub fn call_function(
        &mut self,
        function: Handle<Function>,
        arguments: &[Value],
    ) -> Option<Value> {
        let result = self.module.functions[function].result.as_ref().map(|_| {
            self.function
                .expressions
                .append(Expression::CallResult(function), Span::UNDEFINED)
        });
        self.statement(Statement::Call {
            function,
            arguments: arguments.to_vec(),
            result,
        });
        result
    }

    /// Has every call of one library function run another, which calls none itself.
    pub fn substitute(&mut self, name: &str, with: &str) {
        let functions = &mut self.module.functions;
        functions[library::function(name)] = functions[library::function(with)].clone();
    }

    /// Calls a library function that returns a value.
    pub fn call(&mut self, name: &str, arguments: &[Value]) -> Value {
        let result = self.call_function(library::function(name), arguments);
        result.unwrap_or_else(|| panic!("`{name}` returns nothing"))
    }

    /// Calls a library function for its effect.
    pub fn run(&mut self, name: &str, arguments: &[Value]) {
        self.call_function(library::function(name), arguments);
    }

    /// Gives a value the name that it has in dumps.
    pub fn name(&mut self, value: Value, name: impl Into<String>) -> Value {
        if !self.function.expressions[value].needs_pre_emit() {
            self.function
                .named_expressions
                .entry(value)
                .or_insert(name.into());
        }
        value
    }

    pub fn index(&mut self, index: usize) -> Value {
        self.expression(Expression::Literal(Literal::U32(index as u32)))
    }

    pub fn float(&mut self, value: f32) -> Value {
        self.expression(Expression::Literal(Literal::F32(value)))
    }

    pub fn boolean(&mut self, value: bool) -> Value {
        self.expression(Expression::Literal(Literal::Bool(value)))
    }

    pub fn component(&mut self, base: Value, index: usize) -> Value {
        self.expression(Expression::AccessIndex {
            base,
            index: index as u32,
        })
    }

    pub fn binary(&mut self, op: BinaryOperator, left: Value, right: Value) -> Value {
        self.expression(Expression::Binary { op, left, right })
    }

    /// `total + term`, where `None` is an empty sum.
    pub fn add(&mut self, total: Option<Value>, term: Value) -> Value {
        total.map_or(term, |total| self.binary(BinaryOperator::Add, total, term))
    }

    pub fn compose(&mut self, inner: TypeInner, components: Vec<Value>) -> Value {
        let ty = self.type_of(inner);
        self.expression(Expression::Compose { ty, components })
    }

    pub fn constant(&mut self, vector: [f32; 4]) -> Value {
        let components = vector.map(|component| self.float(component)).to_vec();
        self.compose(VEC4, components)
    }

    pub fn float_array_type(&mut self, length: std::num::NonZeroU32) -> TypeInner {
        TypeInner::Array {
            base: self.type_of(FLOAT),
            size: ArraySize::Constant(length),
            stride: 4,
        }
    }

    /// Declares a slot's image and its sampler, which compares if the image holds depths.
    pub fn texture(&mut self, slot: u32, dim: ImageDimension, compares: bool) -> [Value; 2] {
        let class = match compares {
            true => ImageClass::Depth { multi: false },
            false => ImageClass::Sampled {
                kind: ScalarKind::Float,
                multi: false,
            },
        };
        let image = TypeInner::Image {
            dim,
            arrayed: false,
            class,
        };
        let sampler = TypeInner::Sampler {
            comparison: compares,
        };
        let entry = self.texture_entry(slot);
        [(0, "texture", image), (1, "sampler", sampler)].map(|(position, name, inner)| {
            let variable = GlobalVariable {
                name: Some(format!("{name}{slot}")),
                space: AddressSpace::Handle,
                binding: Some(ResourceBinding {
                    group: 1,
                    binding: 2 * slot + position,
                }),
                ty: self.type_of(inner),
                init: None,
                memory_decorations: Default::default(),
            };
            // Both passes of a shader of ATI's may sample one unit.
            let global = self
                .module
                .global_variables
                .fetch_or_append(variable, Span::UNDEFINED);
            let base = self.expression(Expression::GlobalVariable(global));
            entry.map_or(base, |index| {
                self.expression(Expression::Access { base, index })
            })
        })
    }

    /// An input of the stage. Asking for a name again gives the same input.
    pub fn input(&mut self, name: &str, inner: TypeInner, binding: Binding) -> Value {
        let ty = self.type_of(inner);
        let arguments = &mut self.function.arguments;
        let position = arguments
            .iter()
            .position(|known| known.name.as_deref() == Some(name));
        let position = position.unwrap_or_else(|| {
            arguments.push(FunctionArgument {
                name: Some(name.into()),
                ty,
                binding: Some(binding),
            });
            arguments.len() - 1
        });
        self.expression(Expression::FunctionArgument(position as u32))
    }

    pub fn built_in(&mut self, name: &str, inner: TypeInner, built_in: BuiltIn) -> Value {
        self.input(name, inner, Binding::BuiltIn(built_in))
    }

    /// Gives the inputs their final locations, once it is known which are used.
    pub fn renumber_inputs(&mut self, renumber: impl Fn(usize) -> usize) {
        for argument in &mut self.function.arguments {
            if let Some(Binding::Location { location, .. }) = &mut argument.binding {
                *location = renumber(*location as usize) as u32;
            }
        }
    }

    pub fn output(&mut self, name: &str, inner: TypeInner, binding: Binding, value: Value) {
        let (name, ty) = (Some(name.into()), self.type_of(inner));
        self.outputs.push((
            StructMember {
                name,
                ty,
                binding: Some(binding),
                offset: 0,
            },
            value,
        ));
    }

    pub fn finish(mut self, stage: ShaderStage) -> Module {
        let value = (!self.outputs.is_empty()).then(|| self.gather_outputs());
        self.statement(Statement::Return { value });
        self.function.name = Some("main".into());
        self.module.entry_points.push(EntryPoint {
            name: "main".into(),
            stage,
            early_depth_test: None,
            workgroup_size: [0; 3],
            workgroup_size_overrides: None,
            function: self.function,
            mesh_info: None,
            task_payload: None,
            incoming_ray_payload: None,
        });
        naga::compact::compact(&mut self.module, naga::compact::KeepUnused::No);
        self.module
    }

    fn gather_outputs(&mut self) -> Value {
        let (mut members, components): (Vec<_>, Vec<_>) = self.outputs.drain(..).unzip();
        let mut layouts = Layouter::default();
        layouts
            .update(self.module.to_ctx())
            .expect("the module's types have layouts");
        let mut end = 0;
        for member in &mut members {
            member.offset = layouts[member.ty].alignment.round_up(end);
            end = member.offset + layouts[member.ty].size;
        }
        let inner = TypeInner::Struct {
            members,
            span: end.next_multiple_of(16),
        };
        let ty = self.module.types.insert(
            Type {
                name: Some("Outputs".into()),
                inner,
            },
            Span::UNDEFINED,
        );
        self.function.result = Some(FunctionResult { ty, binding: None });
        self.expression(Expression::Compose { ty, components })
    }
}
