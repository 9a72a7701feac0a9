//! Turns a program into a naga function (ARB_vertex_program, 2.14.5; ARB_fragment_program, 3.11.5).

use naga::{
    BinaryOperator as Binary, Expression, Function, Handle, MathFunction as Math,
    RelationalFunction, Scalar, Statement,
};

use super::{Destination, Executable, Instruction, Opcode, Register, Selector, Source};
use crate::ir::{Builder, Level, Lookup, Offset, Value};
use crate::{Input, Output};

struct Lowerer<'a, 'm> {
    ir: &'a mut Builder<'m>,
    temporaries: Vec<Value>,
    address: Option<Value>,
    is_nv: bool,
}

pub(crate) fn lower(ir: &mut Builder, executable: &Executable) -> Handle<Function> {
    let vec4 = ir.vector_type(Scalar::F32, 4);
    let temporaries = executable
        .temporaries
        .iter()
        .map(|name| ir.local(name, vec4))
        .collect();
    if executable.is_nv {
        for written in executable
            .instructions
            .iter()
            .filter_map(Instruction::written)
        {
            if let Register::Output(output) = written {
                let (pointer, origin) = (
                    ir.global(ir.output(output)),
                    ir.floats(&[0.0, 0.0, 0.0, 1.0]),
                );
                ir.store(pointer, origin);
            }
        }
    }
    if executable.position_invariant {
        let position = ir.load_global(ir.input(Input::FixedPosition));
        let output = ir.global(ir.output(Output::Position));
        ir.store(output, position);
    }
    let mut lowerer = Lowerer {
        ir,
        temporaries,
        address: None,
        is_nv: executable.is_nv,
    };
    executable
        .instructions
        .iter()
        .for_each(|instruction| lowerer.instruction(instruction));
    ir.finish_function("user_program")
}

impl Lowerer<'_, '_> {
    fn instruction(&mut self, instruction: &Instruction) {
        let sources: Vec<_> = instruction
            .sources
            .iter()
            .map(|source| self.source(source))
            .collect();
        let Some(destination) = &instruction.destination else {
            return match instruction.opcode {
                Opcode::Arl => self.load_address(sources[0]),
                _ => self.kill(sources[0]),
            };
        };
        let mut result = match instruction.opcode {
            opcode if opcode.samples() => self.sample(instruction, sources[0]),
            opcode if opcode.takes_scalars() => self.of_scalars(opcode, &sources),
            opcode => self.of_vectors(opcode, &sources),
        };
        if instruction.saturate {
            result = self.ir.math(Math::Saturate, &[result]);
        }
        self.write(destination, result);
    }

    /// A program has no branches, so the address register needs no variable.
    fn load_address(&mut self, source: Value) {
        let x = self.ir.part(source, 0);
        let whole = self.ir.math(Math::Floor, &[x]);
        self.address = Some(self.ir.convert(whole, Scalar::I32));
    }

    fn kill(&mut self, source: Value) {
        let argument = self.is_negative(source);
        let any = self.ir.add(Expression::Relational {
            fun: RelationalFunction::Any,
            argument,
        });
        self.ir.jump_if(any, Statement::Kill);
    }

    fn is_negative(&mut self, vector: Value) -> Value {
        let zero = self.ir.uniformly(0.0, 4);
        self.ir.binary(Binary::Less, vector, zero)
    }

    fn read(&mut self, register: Register) -> Value {
        match register {
            Register::Temporary(index) => self.ir.load(self.temporaries[index]),
            Register::Input(input) => self.ir.load_global(self.ir.input(input)),
            Register::Output(output) => self.ir.load_global(self.ir.output(output)),
            Register::Literal(value) => self.ir.floats(&value),
            Register::Parameter(row) => self.ir.load_uniform(Offset::at(4 * row), 4, Scalar::F32),
            Register::Relative {
                first,
                length,
                offset,
            } => {
                let offset = self.ir.int(offset);
                let index = self
                    .address
                    .map_or(offset, |it| self.ir.binary(Binary::Add, it, offset));
                let index = self.ir.clamp_index(index, length);
                let place = self.ir.advance(Offset::at(4 * first), index, 4);
                self.ir.load_uniform(place, 4, Scalar::F32)
            }
        }
    }

    fn source(&mut self, source: &Source) -> Value {
        let vector = self.read(source.register);
        let lane = |selector| {
            if let &Selector::Lane(lane) = selector {
                Some(lane)
            } else {
                None
            }
        };
        let lanes: Option<Vec<u8>> = source.selectors.iter().map(lane).collect();
        if let Some(lanes) = lanes.filter(|_| source.negated == [source.negated[0]; 4]) {
            let swizzled = if lanes == [0, 1, 2, 3] {
                vector
            } else {
                self.ir.swizzle(vector, &lanes)
            };
            return if source.negated[0] {
                self.ir.negate(swizzled)
            } else {
                swizzled
            };
        }
        let component = |(selector, negated)| {
            let value = match selector {
                Selector::Lane(lane) => self.ir.part(vector, lane.into()),
                Selector::Zero => self.ir.float(0.0),
                Selector::One => self.ir.float(1.0),
            };
            if negated {
                self.ir.negate(value)
            } else {
                value
            }
        };
        let components = source
            .selectors
            .into_iter()
            .zip(source.negated)
            .map(component)
            .collect();
        self.ir.vector(Scalar::F32, components)
    }

    fn write(&mut self, Destination { register, lanes }: &Destination, value: Value) {
        let pointer = match *register {
            Register::Temporary(index) => self.temporaries[index],
            Register::Output(output) => self.ir.global(self.ir.output(output)),
            _ => unreachable!("the parser lets only temporaries and results be written"),
        };
        if *register == Register::Output(Output::FragDepth) {
            // The program gives depth in z.
            if lanes.contains(&2) {
                let depth = self.ir.part(value, 2);
                self.ir.store_lanes(pointer, &[0], depth);
            }
        } else if lanes.len() == 4 {
            self.ir.store(pointer, value);
        } else {
            let masked = self.ir.swizzle(value, lanes);
            self.ir.store_lanes(pointer, lanes, masked);
        }
    }

    fn sample(&mut self, instruction: &Instruction, coordinates: Value) -> Value {
        let level = match instruction.opcode {
            Opcode::Txb => Level::Bias(self.ir.part(coordinates, 3)),
            _ => Level::Automatic,
        };
        let projective = instruction.opcode == Opcode::Txp;
        self.ir.sample(
            instruction.sampler,
            Lookup {
                coordinates,
                size: 4,
                projective,
                level,
            },
        )
    }

    fn of_vectors(&mut self, opcode: Opcode, sources: &[Value]) -> Value {
        let ir = &mut *self.ir;
        let [a, b, c] = [0, 1, 2].map(|index| sources[index % sources.len()]);
        match opcode {
            Opcode::Abs => ir.math(Math::Abs, sources),
            Opcode::Flr => ir.math(Math::Floor, sources),
            Opcode::Frc => ir.math(Math::Fract, sources),
            Opcode::Max => ir.math(Math::Max, sources),
            Opcode::Min => ir.math(Math::Min, sources),
            Opcode::Lrp => ir.math(Math::Mix, &[c, b, a]),
            Opcode::Add => ir.binary(Binary::Add, a, b),
            Opcode::Sub => ir.binary(Binary::Subtract, a, b),
            Opcode::Mul => self.multiply(a, b),
            Opcode::Mad => {
                let product = self.multiply(a, b);
                self.ir.binary(Binary::Add, product, c)
            }
            Opcode::Sge | Opcode::Slt => {
                let holds = ir.binary(
                    if opcode == Opcode::Sge {
                        Binary::GreaterEqual
                    } else {
                        Binary::Less
                    },
                    a,
                    b,
                );
                ir.convert(holds, Scalar::F32)
            }
            Opcode::Cmp => {
                let negative = self.is_negative(a);
                self.ir.select(negative, b, c)
            }
            Opcode::Dp3 | Opcode::Dp4 | Opcode::Dph => self.dot(opcode, a, b),
            Opcode::Xpd => {
                let operands = [a, b].map(|vector| ir.swizzle(vector, &[0, 1, 2]));
                let cross = ir.math(Math::Cross, &operands);
                ir.swizzle(cross, &[0, 1, 2, 2])
            }
            Opcode::Dst => {
                let product = self.multiply(a, b);
                let ir = &mut *self.ir;
                let components = vec![
                    ir.float(1.0),
                    ir.part(product, 1),
                    ir.part(a, 2),
                    ir.part(b, 3),
                ];
                ir.vector(Scalar::F32, components)
            }
            Opcode::Lit => self.light(a),
            _ => a,
        }
    }

    /// In an NV program, makes each factor zero where the other is. That is how an infinity times
    /// zero gives zero, as when a vector of no length is normalised.
    fn factors(&mut self, a: Value, b: Value) -> [Value; 2] {
        if !self.is_nv {
            return [a, b];
        }
        let zero = self.ir.uniformly(0.0, 4);
        [(a, b), (b, a)].map(|(factor, other)| {
            let vanishes = self.ir.binary(Binary::Equal, other, zero);
            self.ir.select(vanishes, zero, factor)
        })
    }

    fn multiply(&mut self, a: Value, b: Value) -> Value {
        let [a, b] = self.factors(a, b);
        self.ir.binary(Binary::Multiply, a, b)
    }

    fn dot(&mut self, opcode: Opcode, a: Value, b: Value) -> Value {
        let operands = self.factors(a, b).map(|it| {
            if opcode == Opcode::Dp4 {
                it
            } else {
                self.ir.swizzle(it, &[0, 1, 2])
            }
        });
        let mut sum = self.ir.math(Math::Dot, &operands);
        if opcode == Opcode::Dph {
            let w = self.ir.part(b, 3);
            sum = self.ir.binary(Binary::Add, sum, w);
        }
        self.ir.splat(sum, 4)
    }

    fn light(&mut self, source: Value) -> Value {
        let [x, y, w] = [0, 1, 3].map(|lane| self.ir.part(source, lane));
        let [zero, one, least, most] = [0.0, 1.0, -128.0, 128.0].map(|it| self.ir.float(it));
        let [diffuse, base] = [x, y].map(|it| self.ir.math(Math::Max, &[it, zero]));
        let exponent = self.ir.math(Math::Clamp, &[w, least, most]);
        let power = self.power(base, exponent);
        let is_lit = self.ir.binary(Binary::Greater, x, zero);
        let specular = self.ir.select(is_lit, power, zero);
        self.ir
            .vector(Scalar::F32, vec![one, diffuse, specular, one])
    }

    /// Here 0 to the power of 0 is 1, which SPIR-V leaves undefined.
    fn power(&mut self, base: Value, exponent: Value) -> Value {
        let [zero, one] = [0.0, 1.0].map(|it| self.ir.float(it));
        let power = self.ir.math(Math::Pow, &[base, exponent]);
        let is_zero = self.ir.binary(Binary::Equal, exponent, zero);
        self.ir.select(is_zero, one, power)
    }

    fn of_scalars(&mut self, opcode: Opcode, sources: &[Value]) -> Value {
        let ir = &mut *self.ir;
        let mut x = ir.part(sources[0], 0);
        if matches!(opcode, Opcode::Rsq | Opcode::Lg2 | Opcode::Log) {
            x = ir.math(Math::Abs, &[x]);
        }
        let one = ir.float(1.0);
        let components = match opcode {
            Opcode::Cos => [ir.math(Math::Cos, &[x]); 4],
            Opcode::Sin => [ir.math(Math::Sin, &[x]); 4],
            Opcode::Ex2 => [ir.math(Math::Exp2, &[x]); 4],
            Opcode::Lg2 => [ir.math(Math::Log2, &[x]); 4],
            Opcode::Rsq => [ir.math(Math::InverseSqrt, &[x]); 4],
            Opcode::Rcp => [ir.binary(Binary::Divide, one, x); 4],
            Opcode::Rcc => {
                // The size stays between 2^-64 and 2^64.
                let [zero, least, most] =
                    [0.0, 5.421_011e-20, 1.844_674_4e19].map(|it| ir.float(it));
                let size = ir.math(Math::Abs, &[x]);
                let size = ir.math(Math::Clamp, &[size, least, most]);
                let positive = ir.binary(Binary::Divide, one, size);
                let (is_negative, negative) =
                    (ir.binary(Binary::Less, x, zero), ir.negate(positive));
                [ir.select(is_negative, negative, positive); 4]
            }
            Opcode::Scs => [ir.math(Math::Cos, &[x]), ir.math(Math::Sin, &[x]), one, one],
            Opcode::Exp => {
                let whole = ir.math(Math::Floor, &[x]);
                [
                    ir.math(Math::Exp2, &[whole]),
                    ir.math(Math::Fract, &[x]),
                    ir.math(Math::Exp2, &[x]),
                    one,
                ]
            }
            Opcode::Log => {
                let logarithm = ir.math(Math::Log2, &[x]);
                let exponent = ir.math(Math::Floor, &[logarithm]);
                let scale = ir.math(Math::Exp2, &[exponent]);
                [
                    exponent,
                    ir.binary(Binary::Divide, x, scale),
                    logarithm,
                    one,
                ]
            }
            _ => {
                let exponent = ir.part(sources[1], 0);
                [self.power(x, exponent); 4]
            }
        };
        self.ir.vector(Scalar::F32, components.into())
    }
}
