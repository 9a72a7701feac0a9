//! Constructors and function calls (GLSL 1.20, 5.4 and 6.1).

use naga::MathFunction as Math;

use super::{Checked, Checker};
use crate::glsl::builtin_functions::{BuiltinFunction, Overload};
use crate::glsl::tree::{Direction, ExprId, FunctionId, Op};
use crate::glsl::types::{Shape, Type};
use crate::glsl::{Leniency, Version};

/// The only candidate that fits, or `None`. Several make the call ambiguous.
pub fn best_overload<T>(name: &str, mut fitting: impl Iterator<Item = T>) -> Checked<Option<T>> {
    match (fitting.next(), fitting.next()) {
        (first, None) => Ok(first),
        _ => Err(format!("the call to `{name}` is ambiguous")),
    }
}

impl Checker {
    pub fn construct(&mut self, mut ty: Type, mut arguments: Vec<ExprId>) -> Checked {
        if arguments.is_empty() || ty == Type::Void || ty.has_sampler() {
            return Err(format!("`{ty}` cannot be constructed from these arguments"));
        }
        if let Type::Numeric(shape) = ty {
            self.check_components(shape, &arguments)?;
            return self.add(ty, Op::Construct, arguments);
        }
        if ty.is_unsized() {
            ty = Type::array(ty.part(0), arguments.len() as u32)?;
        }
        if arguments.len() != ty.part_count() {
            return Err(format!("`{ty}` takes {} arguments", ty.part_count()));
        }
        for (index, argument) in arguments.iter_mut().enumerate() {
            *argument = self.convert(*argument, &ty.part(index))?;
        }
        self.add(ty, Op::Construct, arguments)
    }

    fn check_components(&mut self, target: Shape, arguments: &[ExprId]) -> Checked<()> {
        let describe = |problem| format!("the `{}` constructor {problem}", Type::Numeric(target));
        let error = |problem| Err(describe(problem));
        let mut supplied = 0;
        for &argument in arguments {
            let Some(shape) = self.ty(argument).shape() else {
                return error("takes only scalars, vectors and matrices");
            };
            if target.is_matrix() && shape.is_matrix() {
                return match (self.unit.version, arguments.len()) {
                    (Version::V110, 1) => {
                        self.need_120(&describe("needs GLSL 1.20 to take a matrix"))
                    }
                    (_, 1) => Ok(()),
                    _ => error("takes a matrix only as its one argument"),
                };
            }
            if supplied >= target.components() {
                self.tolerance.allow(
                    Leniency::ConstructorArguments,
                    describe("has too many arguments"),
                )?;
            }
            supplied += shape.components();
        }
        if supplied == 1 || supplied >= target.components() {
            Ok(())
        } else {
            error("needs more components")
        }
    }

    /// Whether `arguments` suit parameters of these types, exactly or by implicit conversion.
    pub fn fits<'a>(
        &self,
        parameters: impl ExactSizeIterator<Item = (&'a Type, Direction)>,
        arguments: &[ExprId],
        exactly: bool,
    ) -> bool {
        parameters.len() == arguments.len()
            && parameters
                .zip(arguments)
                .all(|((parameter, direction), &argument)| {
                    let argument = self.ty(argument);
                    match direction {
                        Direction::In if !exactly => self.converts(argument, parameter),
                        Direction::Out if !exactly => self.converts(parameter, argument),
                        _ => argument == parameter,
                    }
                })
    }

    pub fn call(&mut self, function: FunctionId, mut arguments: Vec<ExprId>) -> Checked {
        let parameters = self.unit[function].parameters.clone();
        for (argument, parameter) in arguments.iter_mut().zip(parameters) {
            match parameter.direction {
                Direction::In => *argument = self.convert(*argument, &parameter.ty)?,
                Direction::Out | Direction::InOut => self.write(*argument)?,
            }
        }
        self.add(
            self.unit[function].result.clone(),
            Op::Call(function),
            arguments,
        )
    }

    pub fn call_builtin(&mut self, overload: &Overload, mut arguments: Vec<ExprId>) -> Checked {
        for (argument, parameter) in arguments.iter_mut().zip(&overload.parameters) {
            *argument = self.convert(*argument, parameter)?;
        }
        let is_root = matches!(
            overload.function,
            BuiltinFunction::Math(Math::Sqrt | Math::InverseSqrt)
        );
        if is_root && self.absolute_roots {
            let absolute = Op::Builtin(BuiltinFunction::Math(Math::Abs));
            arguments = vec![self.add(overload.result.clone(), absolute, arguments)?];
        }
        self.add(
            overload.result.clone(),
            Op::Builtin(overload.function),
            arguments,
        )
    }
}
