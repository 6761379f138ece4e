//! The undo log. Every change that a literal causes is recorded here, so backtracking costs what was done
//! since and never the size of the problem.

use crate::Var;
use crate::datatype::LabelUndo;
use crate::egraph::{EGraphUndo, Node};

/// One change, with what is needed to take it back.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Undo {
    EGraph(EGraphUndo),
    Label(LabelUndo),
    /// The class of this root got its Inst mark.
    Inst(Node),
    /// The selectors applied to the class of this root were these.
    Selected(Node, u64),
    /// These two roots were recorded as different.
    Apart(Node, Node),
    /// A member of this `distinct` atom was recorded under this root.
    DistinctMember(Var, Node),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trail(Vec<Undo>);

impl Trail {
    #[inline]
    pub fn push(&mut self, undo: Undo) {
        self.0.push(undo);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The newest change, while there are more than `len`.
    #[inline]
    pub fn pop_above(&mut self, len: usize) -> Option<Undo> {
        if self.0.len() > len { self.0.pop() } else { None }
    }
}
