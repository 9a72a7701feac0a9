//! Variables, their parts, and which of them can be written.

use super::{Checked, Checker};
use crate::glsl::tree::{ExprId, Op, Storage, VariableId};
use crate::glsl::types::{Scalar, Shape, Type};
use crate::glsl::{Leniency, Version};
use crate::{Output, StageKind, limits};

impl Checker {
    pub fn variable(&mut self, id: VariableId) -> ExprId {
        let variable = &mut self.unit[id];
        variable.used = true;
        let ty = variable.ty.clone();
        match variable
            .initial_value()
            .filter(|_| variable.is_const)
            .cloned()
        {
            Some(value) => self.constant(ty, value),
            None => self.leaf(ty, Op::Variable(id)),
        }
    }

    pub fn index(&mut self, base: ExprId, index: ExprId) -> Checked {
        let ty = self.ty(base).clone();
        if !matches!(ty, Type::Array(..)) && ty.shape().is_none_or(Shape::is_scalar) {
            return Err(format!("`{ty}` cannot be indexed"));
        }
        let problem = format!("an index must be an `int`, not `{}`", self.ty(index));
        let is_scalar = self.ty(index).shape().is_some_and(Shape::is_scalar);
        let index = is_scalar
            .then(|| self.convert(index, &Type::INT).ok())
            .flatten()
            .ok_or(problem)?;
        let variable = if let Op::Variable(id) = self.unit[base].op {
            Some(id)
        } else {
            None
        };
        let unsized_tex_coord =
            variable.filter(|&id| ty.is_unsized() && self.unit[id].name == "gl_TexCoord");
        if let Some(id) = unsized_tex_coord.filter(|_| self.unit.constant(index).is_none()) {
            let problem = "an array without a size can only be indexed by a constant";
            self.tolerance.allow(Leniency::UnsizedTexCoord, problem)?;
            let whole = Type::array(ty.part(0), limits::TEXTURE_COORDS)?;
            (self.unit[id].ty, self.unit[base].ty) = (whole.clone(), whole);
        }
        let Some(position) = self.unit.constant(index).map(|value| value[0].int()) else {
            return self.add(ty.part(0), Op::Index, vec![base, index]);
        };
        let length = match unsized_tex_coord {
            _ if !ty.is_unsized() => ty.part_count() as u32,
            Some(_) => limits::TEXTURE_COORDS,
            None => limits::TYPE_COMPONENTS / ty.part(0).size(),
        };
        let Some(position) = u32::try_from(position).ok().filter(|&it| it < length) else {
            return Err(format!("the index {position} is outside `{ty}`"));
        };
        if let Some(id) = variable {
            self.unit[id].least_length = self.unit[id].least_length.max(position + 1);
        }
        match ty.shape() {
            Some(shape) if shape.is_vector() => self.swizzle(base, shape, vec![position as u8]),
            _ => self.add(ty.part(0), Op::Part(position as usize), vec![base]),
        }
    }

    pub fn field(&mut self, base: ExprId, name: &str) -> Checked {
        let ty = self.ty(base).clone();
        let missing = || format!("`{ty}` has no field `{name}`");
        match &ty {
            Type::Struct(definition) => {
                self.charge(definition.members.len() as u64 / 16)?;
                let index = definition
                    .members
                    .iter()
                    .position(|member| member.0 == name);
                let index = index.ok_or_else(missing)?;
                self.add(ty.part(index), Op::Part(index), vec![base])
            }
            &Type::Numeric(shape) if !shape.is_matrix() && name.len() <= 4 => {
                let lanes = ["xyzw", "rgba", "stpq"].iter().find_map(|set| {
                    let set = &set[..shape.rows.into()];
                    name.chars()
                        .map(|letter| Some(set.find(letter)? as u8))
                        .collect()
                });
                let lanes: Vec<u8> = lanes.ok_or_else(missing)?;
                if shape.is_vector() {
                    return self.swizzle(base, shape, lanes);
                }
                self.tolerance.allow(Leniency::ScalarSwizzle, missing())?;
                match lanes.len() as u8 {
                    1 => Ok(base),
                    size => {
                        self.construct(Type::Numeric(Shape::vector(shape.scalar, size)), vec![base])
                    }
                }
            }
            _ => Err(missing()),
        }
    }

    fn swizzle(&mut self, mut base: ExprId, shape: Shape, mut lanes: Vec<u8>) -> Checked {
        if let Op::Swizzle(inner) = &self.unit[base].op {
            lanes
                .iter_mut()
                .for_each(|lane| *lane = inner[usize::from(*lane)]);
            base = self.unit[base].operands[0];
        }
        let ty = Type::Numeric(Shape::vector(shape.scalar, lanes.len() as u8));
        self.add(ty, Op::Swizzle(lanes), vec![base])
    }

    /// `array.length()`.
    pub fn length(&mut self, array: ExprId) -> Checked {
        self.need_120("`length()` needs GLSL 1.20")?;
        let &Type::Array(_, length @ 1..) = self.ty(array) else {
            return Err(format!("`{}` has no `length()`", self.ty(array)));
        };
        let length = self.literal(Scalar::Int(length as i32));
        if self.unit[array].has_effects {
            self.sequence(array, length)
        } else {
            Ok(length)
        }
    }

    /// Checks that `target` is an l-value, and notes that its variable is written.
    pub(super) fn write(&mut self, mut target: ExprId) -> Checked<()> {
        let ty = self.ty(target);
        if ty.has_sampler() {
            return Err("a sampler cannot be written".into());
        }
        if self.unit.version == Version::V110 && matches!(ty, Type::Array(..)) {
            self.need_120("writing a whole array needs GLSL 1.20")?;
        }
        loop {
            match &self.unit[target].op {
                Op::Swizzle(lanes) if (1..lanes.len()).any(|n| lanes[..n].contains(&lanes[n])) => {
                    return Err("a swizzle that repeats a component cannot be written".into());
                }
                Op::Part(_) | Op::Index | Op::Swizzle(_) => target = self.unit[target].operands[0],
                &Op::Variable(id) => return self.write_variable(id),
                _ => return Err("the expression is not an l-value".into()),
            }
        }
    }

    fn write_variable(&mut self, id: VariableId) -> Checked<()> {
        let variable = &self.unit[id];
        let writable = match variable.storage {
            Storage::Local | Storage::Global | Storage::Output(_) => !variable.is_const,
            Storage::Varying => self.unit.kind == StageKind::Vertex,
            _ => false,
        };
        if !writable {
            let problem = format!("`{}` is read-only", variable.name);
            self.tolerance.allow(Leniency::ReadOnlyWrite, problem)?;
        }
        let rival = match variable.storage {
            Storage::Output(Output::FragColor) => Some(Storage::Output(Output::FragData(0))),
            Storage::Output(Output::FragData(_)) => Some(Storage::Output(Output::FragColor)),
            _ => None,
        };
        if let Some(rival) = rival.filter(|_| !variable.written)
            && self
                .unit
                .variables
                .iter()
                .any(|other| other.storage == rival && other.written)
        {
            return Err("a shader cannot write both `gl_FragColor` and `gl_FragData`".into());
        }
        self.unit[id].written = true;
        Ok(())
    }
}
