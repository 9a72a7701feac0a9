//! Builds naga IR for both front ends.

mod texture;
mod uniforms;

use std::mem;

use naga::{
    AddressSpace, BinaryOperator, Block, Expression, Function, GlobalVariable, Handle, Literal,
    LocalVariable, MathFunction, Module, ResourceBinding, Scalar, Span, Statement,
    SwizzleComponent, Type, TypeInner, UnaryOperator, VectorSize,
};

use crate::{Input, Lowered, Output, ResourceIndices, Sampling, Stage, StageKind};
pub(crate) use texture::{Level, Lookup};
pub(crate) use uniforms::Offset;

pub(crate) type Value = Handle<Expression>;

/// Appends to one function at a time, and declares the stage's resources.
pub(crate) struct Builder<'a> {
    pub module: &'a mut Module,
    pub function: Function,
    block: Block,
    /// Expressions from this index on await an `Emit`.
    unemitted: usize,
    kind: StageKind,
    inputs: Vec<(Input, Handle<GlobalVariable>)>,
    outputs: Vec<(Output, Handle<GlobalVariable>)>,
    textures: Vec<texture::Texture>,
    uniforms: Option<uniforms::Block>,
    indices: Option<ResourceIndices>,
}

pub(crate) fn vector_size(count: usize) -> VectorSize {
    match count {
        2 => VectorSize::Bi,
        3 => VectorSize::Tri,
        _ => VectorSize::Quad,
    }
}

/// `TexCoord(1)` becomes `tex_coord_1`.
fn snake_case(port: impl std::fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{port:?}").trim_end_matches(')').chars() {
        if letter.is_uppercase() || letter == '(' {
            name.push('_');
        }
        name.extend(letter.to_lowercase().filter(|&letter| letter != '('));
    }
    name
}

impl<'a> Builder<'a> {
    pub fn new(module: &'a mut Module, stage: &Stage, options: &[Sampling]) -> Self {
        let mut builder = Self {
            module,
            function: Function::default(),
            block: Block::new(),
            unemitted: 0,
            kind: stage.kind,
            inputs: Vec::new(),
            outputs: Vec::new(),
            textures: Vec::new(),
            uniforms: None,
            indices: None,
        };
        let vec4 = builder.vector_type(Scalar::F32, 4);
        for &input in &stage.interface.inputs {
            let global = builder.private(format!("in{}", snake_case(input)), vec4, None);
            builder.inputs.push((input, global));
        }
        for &output in &stage.interface.outputs {
            let init = matches!(output, Output::TexCoord(_)).then(|| builder.origin(vec4));
            let global = builder.private(format!("out{}", snake_case(output)), vec4, init);
            builder.outputs.push((output, global));
        }
        builder.declare_textures(&stage.interface.samplers, options);
        builder.declare_uniforms(stage);
        builder
    }

    pub fn declare_indices(&mut self) {
        let int = self.vector_type(Scalar::I32, 1);
        self.indices = Some(ResourceIndices {
            first_row: self.private("first_row".into(), int, None),
            textures: (0..self.textures.len())
                .map(|index| self.private(format!("texture_entry_{index}"), int, None))
                .collect(),
        });
    }

    /// (0, 0, 0, 1). Programs write only s and t, and count on the rest of a texture coordinate.
    fn origin(&mut self, vec4: Handle<Type>) -> Value {
        let mut add = |expression| {
            self.module
                .global_expressions
                .append(expression, Span::UNDEFINED)
        };
        let components = [0.0, 0.0, 0.0, 1.0].map(|it| add(Expression::Literal(Literal::F32(it))));
        add(Expression::Compose {
            ty: vec4,
            components: components.into(),
        })
    }

    pub fn into_lowered(self, function: Handle<Function>) -> Lowered {
        Lowered {
            function,
            inputs: self.inputs,
            outputs: self.outputs,
            indices: self.indices,
        }
    }

    pub fn input(&self, input: Input) -> Handle<GlobalVariable> {
        self.inputs
            .iter()
            .find(|port| port.0 == input)
            .expect("the interface lists it")
            .1
    }

    pub fn output(&self, output: Output) -> Handle<GlobalVariable> {
        self.outputs
            .iter()
            .find(|port| port.0 == output)
            .expect("the interface lists it")
            .1
    }

    pub fn ty(&mut self, inner: TypeInner) -> Handle<Type> {
        self.module
            .types
            .insert(Type { name: None, inner }, Span::UNDEFINED)
    }

    /// A scalar type if `count` is 1.
    pub fn vector_type(&mut self, scalar: Scalar, count: usize) -> Handle<Type> {
        self.ty(match count {
            1 => TypeInner::Scalar(scalar),
            _ => TypeInner::Vector {
                size: vector_size(count),
                scalar,
            },
        })
    }

    fn declare(
        &mut self,
        name: String,
        ty: Handle<Type>,
        space: AddressSpace,
        binding: Option<ResourceBinding>,
    ) -> Handle<GlobalVariable> {
        let (name, memory_decorations) = (Some(name), naga::MemoryDecorations::empty());
        let global = GlobalVariable {
            name,
            space,
            binding,
            ty,
            init: None,
            memory_decorations,
        };
        self.module.global_variables.append(global, Span::UNDEFINED)
    }

    pub fn private(
        &mut self,
        name: String,
        ty: Handle<Type>,
        init: Option<Value>,
    ) -> Handle<GlobalVariable> {
        let global = self.declare(name, ty, AddressSpace::Private, None);
        self.module.global_variables[global].init = init;
        global
    }

    /// Adds the function built so far to the module, and starts another.
    pub fn finish_function(&mut self, name: &str) -> Handle<Function> {
        self.emit();
        self.unemitted = 0;
        let mut function = mem::take(&mut self.function);
        function.name = Some(name.to_owned());
        function.body = mem::take(&mut self.block);
        self.module.functions.append(function, Span::UNDEFINED)
    }

    fn emit(&mut self) {
        let expressions = &self.function.expressions;
        if self.unemitted < expressions.len() {
            let range = expressions.range_from(self.unemitted);
            self.block.push(Statement::Emit(range), Span::UNDEFINED);
            self.unemitted = expressions.len();
        }
    }

    pub fn add(&mut self, expression: Expression) -> Value {
        if expression.needs_pre_emit() || matches!(expression, Expression::CallResult(_)) {
            self.emit();
            self.unemitted += 1;
        }
        self.function
            .expressions
            .append(expression, Span::UNDEFINED)
    }

    pub fn push(&mut self, statement: Statement) {
        self.emit();
        self.block.push(statement, Span::UNDEFINED);
    }

    /// Starts a nested block. Pass the result to [`Self::close_block`].
    pub fn open_block(&mut self) -> Block {
        self.emit();
        mem::take(&mut self.block)
    }

    pub fn close_block(&mut self, outer: Block) -> Block {
        self.emit();
        mem::replace(&mut self.block, outer)
    }

    /// Runs a jump such as `Break` if `condition` holds.
    pub fn jump_if(&mut self, condition: Value, jump: Statement) {
        let accept = Block::from_vec(vec![jump]);
        self.push(Statement::If {
            condition,
            accept,
            reject: Block::new(),
        });
    }

    /// A pointer to a new variable.
    pub fn local(&mut self, name: &str, ty: Handle<Type>) -> Value {
        let variable = LocalVariable {
            name: Some(name.to_owned()),
            ty,
            init: None,
        };
        let handle = self
            .function
            .local_variables
            .append(variable, Span::UNDEFINED);
        self.add(Expression::LocalVariable(handle))
    }

    pub fn global(&mut self, global: Handle<GlobalVariable>) -> Value {
        self.add(Expression::GlobalVariable(global))
    }

    pub fn load(&mut self, pointer: Value) -> Value {
        self.add(Expression::Load { pointer })
    }

    pub fn load_global(&mut self, global: Handle<GlobalVariable>) -> Value {
        let pointer = self.global(global);
        self.load(pointer)
    }

    pub fn store(&mut self, pointer: Value, value: Value) {
        self.push(Statement::Store { pointer, value });
    }

    /// Stores the components of `value` to the given components of a vector.
    pub fn store_lanes(&mut self, pointer: Value, lanes: &[u8], value: Value) {
        for (index, &lane) in lanes.iter().enumerate() {
            let target = self.part(pointer, lane.into());
            let component = if lanes.len() == 1 {
                value
            } else {
                self.part(value, index)
            };
            self.store(target, component);
        }
    }

    pub fn float(&mut self, value: f32) -> Value {
        if value.is_finite() {
            return self.add(Expression::Literal(Literal::F32(value)));
        }
        // naga has no literal for an infinity or a NaN.
        let bits = self.int(value.to_bits() as i32);
        self.bitcast(bits, Scalar::F32, 1)
    }

    pub fn int(&mut self, value: i32) -> Value {
        self.add(Expression::Literal(Literal::I32(value)))
    }

    pub fn floats(&mut self, values: &[f32]) -> Value {
        let components = values.iter().map(|&value| self.float(value)).collect();
        self.vector(Scalar::F32, components)
    }

    /// A vector of `count` equal floats.
    pub fn uniformly(&mut self, value: f32, count: usize) -> Value {
        let value = self.float(value);
        self.splat(value, count)
    }

    pub fn splat(&mut self, value: Value, count: usize) -> Value {
        match count {
            1 => value,
            _ => self.add(Expression::Splat {
                size: vector_size(count),
                value,
            }),
        }
    }

    /// A vector of the given scalars, or the only one.
    pub fn vector(&mut self, scalar: Scalar, components: Vec<Value>) -> Value {
        if let [only] = components[..] {
            return only;
        }
        let ty = self.vector_type(scalar, components.len());
        self.add(Expression::Compose { ty, components })
    }

    /// A component, column, element or member of a value, or a pointer to one.
    pub fn part(&mut self, base: Value, index: usize) -> Value {
        self.add(Expression::AccessIndex {
            base,
            index: index as u32,
        })
    }

    pub fn swizzle(&mut self, vector: Value, lanes: &[u8]) -> Value {
        if let [lane] = *lanes {
            return self.part(vector, lane.into());
        }
        let lane = |index| lanes.get(index).map_or(0, |&lane| usize::from(lane));
        let pattern = std::array::from_fn(|index| SwizzleComponent::XYZW[lane(index)]);
        self.add(Expression::Swizzle {
            size: vector_size(lanes.len()),
            vector,
            pattern,
        })
    }

    pub fn convert(&mut self, expr: Value, target: Scalar) -> Value {
        self.add(Expression::As { expr, target })
    }

    fn bitcast(&mut self, expr: Value, scalar: Scalar, count: usize) -> Value {
        let ty = self.vector_type(scalar, count);
        self.add(Expression::Bitcast { expr, ty })
    }

    pub fn negate(&mut self, expr: Value) -> Value {
        self.add(Expression::Unary {
            op: UnaryOperator::Negate,
            expr,
        })
    }

    pub fn not(&mut self, expr: Value) -> Value {
        self.add(Expression::Unary {
            op: UnaryOperator::LogicalNot,
            expr,
        })
    }

    pub fn binary(&mut self, op: BinaryOperator, left: Value, right: Value) -> Value {
        self.add(Expression::Binary { op, left, right })
    }

    pub fn select(&mut self, condition: Value, accept: Value, reject: Value) -> Value {
        self.add(Expression::Select {
            condition,
            accept,
            reject,
        })
    }

    pub fn math(&mut self, fun: MathFunction, arguments: &[Value]) -> Value {
        let [arg1, arg2] = [1, 2].map(|index| arguments.get(index).copied());
        self.add(Expression::Math {
            fun,
            arg: arguments[0],
            arg1,
            arg2,
            arg3: None,
        })
    }

    /// Brings an index into `0..length`, so that no shader reaches outside its array.
    pub fn clamp_index(&mut self, index: Value, length: u32) -> Value {
        let (first, last) = (self.int(0), self.int(length as i32 - 1));
        self.math(MathFunction::Clamp, &[index, first, last])
    }
}
