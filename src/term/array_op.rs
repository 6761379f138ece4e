//! The operators of collections: arrays, sets and bags.
//!
//! All three are functions from an index sort to an element sort, so they share their operators. A set is an array
//! to `Bool`. A bag has a sort of its own, whose elements are counts: never negative, and zero almost everywhere.

use super::op::FuncId;
use super::sorts::{CtorId, SelId};

/// A term has one of these together with a sort, which is that of the collection unless something else is said.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ArrayOp {
    /// A collection and an index.
    Select,
    /// A collection, an index and an element. Evaluation also gives it further indices and elements, the newest last.
    Store,
    /// The collection that has its argument at every index.
    Const,
    /// Applies a function at each index of its arguments. The sort is that of the result.
    Map(Pointwise),
    /// The element at almost every index, where indices are many.
    Default,
    /// The index at which an array with few indices has its `default`. The sort is that of the index.
    Anchor,
    /// A value: the element at unlisted indices, then each listed index and its element. See `Terms::collection`.
    Value,
    /// cvc5's `set.universe`.
    Universe,
    /// The members of a set, or the sum of the counts of a bag.
    Card,
    /// An index at which two collections differ, if they do. Only lemmas use this and those below.
    Diff,
    /// A value that is none of its arguments, which are fewer than the values. The sort is theirs.
    Outside,
    /// As `Card`, but the search does not look into the argument.
    Count,
    /// A member of the argument, if it has one. The search does not look into the argument.
    Pick,
    /// An integer that is greater for a value than for its parts. The sort is that of the argument, and may be any.
    Rank,
}

/// The operators whose terms the search takes as they stand, and does not look into.
macro_rules! array_leaf_op {
    () => {
        ArrayOp::Anchor
            | ArrayOp::Value
            | ArrayOp::Universe
            | ArrayOp::Diff
            | ArrayOp::Outside
            | ArrayOp::Count
            | ArrayOp::Pick
    };
}

pub(crate) use array_leaf_op;

impl ArrayOp {
    /// Whether the search needs congruence for it. The others are constants to it.
    pub fn is_application(self) -> bool {
        use ArrayOp::*;
        match self {
            Select | Store | Const | Map(_) | Default | Card | Rank => true,
            array_leaf_op!() => false,
        }
    }

    /// Whether no script can write it.
    pub fn is_internal(self) -> bool {
        use ArrayOp::*;
        matches!(self, Anchor | Diff | Outside | Count | Pick | Rank)
    }

    /// Whether the model chooses the value of each term that applies it.
    pub fn is_chosen(self) -> bool {
        self.is_internal() || self == ArrayOp::Universe
    }
}

/// A function on elements. `Terms::pointwise` says what each one is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pointwise {
    Not,
    And,
    Or,
    Xor,
    Implies,
    /// The first and not the second.
    Minus,
    Eq,
    Ite,
    Add,
    Sub,
    Mul,
    Le,
    Lt,
    Ge,
    Gt,
    Max,
    Min,
    /// Subtraction that stops at zero.
    Monus,
    /// The first, or zero if the second is positive.
    Remove,
    /// One if the argument is positive, else zero.
    Support,
    App(FuncId),
    Ctor(CtorId),
    Sel(SelId),
    Is(CtorId),
}

impl Pointwise {
    /// Whether it gives `false` or zero if all its arguments are that.
    pub fn keeps_empty(self) -> bool {
        use Pointwise::*;
        matches!(self, And | Or | Xor | Minus | Add | Sub | Mul | Max | Min | Monus | Remove | Support)
    }
}
