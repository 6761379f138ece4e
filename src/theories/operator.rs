//! The built-in operators that the library names.

use super::syntax::Builtin;
use super::{arith, boolean, datatype};

/// A built-in operator, with the meaning and the number of arguments that SMT-LIB gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `not`
    Not,
    /// `and`, of any number of formulas.
    And,
    /// `or`, of any number of formulas.
    Or,
    /// `xor`
    Xor,
    /// `=>`, which associates to the right.
    Implies,
    /// `=`: all arguments are equal.
    Eq,
    /// `distinct`: no two arguments are equal.
    Distinct,
    /// `ite`: if, then, else.
    Ite,
    /// `+`
    Add,
    /// `-`: subtraction, or the negation of a single argument.
    Sub,
    /// `*`
    Mul,
    /// `/`: division of reals.
    Div,
    /// `div`: Euclidean division of integers.
    IntDiv,
    /// `mod`: the remainder of `div`, which is never negative.
    Mod,
    /// `abs`
    Abs,
    /// `<=`
    Le,
    /// `<`
    Lt,
    /// `>=`
    Ge,
    /// `>`
    Gt,
    /// `to_real`
    ToReal,
    /// `to_int`, which rounds down.
    ToInt,
    /// `is_int`
    IsInt,
    /// `_size`: the number of constructors in a value of a datatype. A field of another sort adds nothing.
    Size,
    /// `dt.length`: the number of those constructors that have no field of a datatype.
    Length,
}

impl Operator {
    pub(crate) fn builtin(self) -> &'static Builtin {
        match self {
            Operator::Not => &boolean::syntax::NOT,
            Operator::And => &boolean::syntax::AND,
            Operator::Or => &boolean::syntax::OR,
            Operator::Xor => &boolean::syntax::XOR,
            Operator::Implies => &boolean::syntax::IMPLIES,
            Operator::Eq => &boolean::syntax::EQ,
            Operator::Distinct => &boolean::syntax::DISTINCT,
            Operator::Ite => &boolean::syntax::ITE,
            Operator::Add => &arith::syntax::ADD,
            Operator::Sub => &arith::syntax::SUB,
            Operator::Mul => &arith::syntax::MUL,
            Operator::Div => &arith::syntax::DIV,
            Operator::IntDiv => &arith::syntax::INT_DIV,
            Operator::Mod => &arith::syntax::MOD,
            Operator::Abs => &arith::syntax::ABS,
            Operator::Le => &arith::syntax::LE,
            Operator::Lt => &arith::syntax::LT,
            Operator::Ge => &arith::syntax::GE,
            Operator::Gt => &arith::syntax::GT,
            Operator::ToReal => &arith::syntax::TO_REAL,
            Operator::ToInt => &arith::syntax::TO_INT,
            Operator::IsInt => &arith::syntax::IS_INT,
            Operator::Size => &datatype::syntax::SIZE,
            Operator::Length => &datatype::syntax::LENGTH,
        }
    }
}
