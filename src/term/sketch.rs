//! The form in which induction keeps a theorem: a formula over the names of its symbols. So it outlives its scope, and
//! fits each instance of a parametric sort.

use super::op::Op;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Head {
    /// Numbered in order of first occurrence.
    Var(usize),
    Int(i64),
    /// A function, constructor or selector.
    Named(Box<str>),
    Builtin(Op),
}

/// Formulas that were shown to be contradictory, in prefix notation, each head with the number of its arguments.
pub(crate) type Sketch = Vec<(Head, usize)>;
