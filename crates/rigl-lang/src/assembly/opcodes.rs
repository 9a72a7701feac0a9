//! The instruction sets (ARB_vertex_program, table X.5; ARB_fragment_program, table X.5).

use crate::StageKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Opcode {
    Abs, Add, Arl, Cmp, Cos, Dp3, Dp4, Dph, Dst, Ex2, Exp, Flr, Frc, Kil, Lg2, Lit, Log, Lrp, Mad,
    Max, Min, Mov, Mul, Pow, Rcc, Rcp, Rsq, Scs, Sge, Sin, Slt, Sub, Swz, Tex, Txb, Txp, Xpd,
}

use Opcode::*;

#[rustfmt::skip]
const COMMON: [(&str, Opcode); 24] = [
    ("ABS", Abs), ("ADD", Add), ("DP3", Dp3), ("DP4", Dp4), ("DPH", Dph), ("DST", Dst),
    ("EX2", Ex2), ("FLR", Flr), ("FRC", Frc), ("LG2", Lg2), ("LIT", Lit), ("MAD", Mad),
    ("MAX", Max), ("MIN", Min), ("MOV", Mov), ("MUL", Mul), ("POW", Pow), ("RCP", Rcp),
    ("RSQ", Rsq), ("SGE", Sge), ("SLT", Slt), ("SUB", Sub), ("SWZ", Swz), ("XPD", Xpd),
];
const VERTEX: [(&str, Opcode); 3] = [("ARL", Arl), ("EXP", Exp), ("LOG", Log)];
#[rustfmt::skip]
const FRAGMENT: [(&str, Opcode); 9] = [
    ("CMP", Cmp), ("COS", Cos), ("KIL", Kil), ("LRP", Lrp), ("SCS", Scs), ("SIN", Sin),
    ("TEX", Tex), ("TXB", Txb), ("TXP", Txp),
];

impl Opcode {
    /// The opcode that a word names, and whether it saturates.
    pub fn named(word: &str, kind: StageKind) -> Option<(Self, bool)> {
        let (own, unsaturated): (&[_], _) = match kind {
            StageKind::Vertex => (&VERTEX, None),
            StageKind::Fragment => (
                &FRAGMENT,
                word.strip_suffix("_SAT").filter(|&it| it != "KIL"),
            ),
        };
        let &(_, opcode) = COMMON
            .iter()
            .chain(own)
            .find(|it| it.0 == unsaturated.unwrap_or(word))?;
        Some((opcode, unsaturated.is_some()))
    }

    pub fn source_count(self) -> usize {
        match self {
            Cmp | Lrp | Mad => 3,
            Add | Dp3 | Dp4 | Dph | Dst | Max | Min | Mul | Pow | Sge | Slt | Sub | Xpd => 2,
            _ => 1,
        }
    }

    pub fn takes_scalars(self) -> bool {
        matches!(
            self,
            Arl | Cos | Ex2 | Exp | Lg2 | Log | Pow | Rcc | Rcp | Rsq | Scs | Sin
        )
    }

    pub fn samples(self) -> bool {
        matches!(self, Tex | Txb | Txp)
    }
}
