//! The operators of terms, by theory.
//!
//! A theory with many operators gives them an enum of their own, under one variant of [`Op`]. The others have a
//! pattern each. So a match that hands every operator to its theory has one arm for each theory, and no wildcard.
//! Code that looks into one theory alone, and to which the terms of all others are leaves, names those by a `non_` pattern.

use super::sorts::{CtorId, SelId};
use super::word::WordOp;
use smallvec::SmallVec;
use theory::id_type;

id_type!(pub(crate) struct TermId);
id_type!(pub(crate) struct FuncId);
id_type!(pub(crate) struct NumberId);
id_type!(pub(crate) struct StringId);
id_type!(pub(crate) struct ArrayId);
id_type!(pub(crate) struct WordId);

pub(crate) type Args = SmallVec<[TermId; 4]>;

impl TermId {
    pub const FALSE: TermId = TermId::at(0);
    pub const TRUE: TermId = TermId::at(1);

    pub fn from_bool(value: bool) -> TermId {
        if value { TermId::TRUE } else { TermId::FALSE }
    }
}

/// The rest of SMT-LIB is written in terms of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    False,
    True,
    Not,
    /// Any number of arguments.
    And,
    /// Any number of arguments.
    Or,
    /// Two arguments of one sort, `Bool` included.
    Eq,
    /// Two or more arguments of one sort.
    Distinct,
    Ite,
    /// A declared constant or function, or a recursive definition.
    App(FuncId),
    Ctor(CtorId),
    Sel(SelId),
    Is(CtorId),
    /// The first argument is a proper subterm of the second, through constructors. Only lemmas use it.
    Below,
    /// A numbered value of an uninterpreted or opaque sort. Different numbers are different values.
    Abstract(u32),
    /// A string literal.
    String(StringId),
    /// A word, whose sort gives its width.
    WordLiteral(WordId),
    Word(WordOp),
    /// A parameter or a bound variable. Each is unique to its definition or quantifier.
    Var(u32),
    /// The arguments are the variables, then any attributes, then the body.
    Forall,
    /// The arguments are the variables, then any attributes, then the body.
    Exists,
    /// Advice on how to instantiate the quantifier that it is an argument of. It has no bearing on the meaning.
    Attribute(Attribute),
    Number(NumberId),
    /// Two or more arguments, all `Int` or all `Real`.
    Add,
    /// Two or more arguments, all `Int` or all `Real`.
    Mul,
    /// Two `Real` arguments.
    Div,
    IntDiv,
    Mod,
    ToReal,
    ToInt,
    /// Two arguments, both `Int` or both `Real`.
    Le,
    /// Two arguments, both `Int` or both `Real`.
    Lt,
    /// The constructors in a value of a datatype.
    Size,
    /// The constructors without a field that is a datatype.
    Length,
    /// An operator of arrays, sets or bags at one sort. `Terms::as_array_op` says which.
    Array(ArrayId),
}

/// The operators of `theories::boolean`: the connectives, and those that every sort has.
macro_rules! boolean_op {
    () => {
        Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite
    };
}

/// The operators of `theories::datatype`.
macro_rules! datatype_op {
    () => {
        Op::Ctor(_) | Op::Sel(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length
    };
}

/// The operators of `theories::arith`.
macro_rules! arith_op {
    () => {
        Op::Number(_) | Op::Add | Op::Mul | Op::Div | Op::IntDiv | Op::Mod | Op::ToReal | Op::ToInt | Op::Le | Op::Lt
    };
}

/// The operators of `theories::word`.
macro_rules! word_op {
    () => {
        Op::WordLiteral(_) | Op::Word(_)
    };
}

/// Variables and their binders.
macro_rules! quantifier_op {
    () => {
        Op::Var(_) | Op::Forall | Op::Exists | Op::Attribute(_)
    };
}

/// Every operator but those of `theories::boolean`.
macro_rules! non_boolean_op {
    () => {
        Op::App(_)
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | $crate::term::datatype_op!()
            | $crate::term::arith_op!()
            | $crate::term::word_op!()
            | $crate::term::quantifier_op!()
    };
}

/// Every operator but those of `theories::datatype`.
macro_rules! non_datatype_op {
    () => {
        Op::App(_)
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | $crate::term::boolean_op!()
            | $crate::term::arith_op!()
            | $crate::term::word_op!()
            | $crate::term::quantifier_op!()
    };
}

/// Every operator but those of `theories::arith`.
macro_rules! non_arith_op {
    () => {
        Op::App(_)
            | Op::Abstract(_)
            | Op::String(_)
            | Op::Array(_)
            | $crate::term::boolean_op!()
            | $crate::term::datatype_op!()
            | $crate::term::word_op!()
            | $crate::term::quantifier_op!()
    };
}

/// For the last arm of a match on shapes of terms: what it does with a term of no such shape is right for any operator.
macro_rules! any_op {
    () => {
        $crate::term::boolean_op!() | $crate::term::non_boolean_op!()
    };
}

pub(crate) use {any_op, arith_op, boolean_op, datatype_op, quantifier_op, word_op};
pub(crate) use {non_arith_op, non_boolean_op, non_datatype_op};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Attribute {
    /// Terms that trigger an instance together. There are none if they could not be read.
    Pattern,
    /// One term that is not to be inferred as a pattern.
    NoPattern,
    /// One literal: how many generations an instance adds.
    Weight,
    /// One constant, whose name is the quantifier's.
    Name,
}

impl Op {
    /// Whether an inferred pattern may hold it.
    pub fn is_matchable(self) -> bool {
        match self {
            Op::App(_) | Op::Ctor(_) | Op::Sel(_) | Op::Array(_) => true,
            word_op!() => false,
            Op::Is(_) | Op::Below | Op::Size | Op::Length | Op::Abstract(_) | Op::String(_) => false,
            boolean_op!() | quantifier_op!() | arith_op!() => false,
        }
    }
}
