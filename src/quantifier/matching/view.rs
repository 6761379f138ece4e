//! The assignment and the e-graph of a search, asked by term.

use crate::encode::Encoder;
use crate::model::Assignment;
use crate::term::{CtorId, Op, TermId, Terms};
use theory::Node;
use theory::ids::Id;

/// Terms that the search has made equal. A term without a node is a class of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct MatchClass(u32);

pub(super) struct View<'a> {
    encoder: &'a mut Encoder,
}

impl<'a> View<'a> {
    pub fn new(encoder: &'a mut Encoder) -> Self {
        Self { encoder }
    }

    #[inline]
    fn root(&self, term: TermId) -> Option<Node> {
        Some(self.encoder.theory.root(self.encoder.nodes().get(term)?))
    }

    #[inline]
    pub fn has_node(&self, term: TermId) -> bool {
        self.encoder.nodes().get(term).is_some()
    }

    #[inline]
    pub fn class(&self, term: TermId) -> MatchClass {
        MatchClass(self.root(term).map_or(!(term.index() as u32), |root| root.index() as u32))
    }

    /// The value of `formula` and the decision level at which it got it, if it has a literal with a value.
    #[inline]
    pub fn truth(&mut self, formula: TermId) -> Option<(bool, u32)> {
        self.encoder.assigned(formula)
    }

    /// The constructor of the class of `term`, if the search has chosen one. `true` and `false` count.
    pub fn constructor(&self, term: TermId) -> Option<Op> {
        let built = self.encoder.theory.constructor_term(self.root(term)?)?;
        Some(self.encoder.op(self.encoder.theory.func(built)?))
    }

    /// Whether the label of `term` has `ctor`, and if so, whether it has no other.
    pub fn allows(&self, terms: &Terms, term: TermId, ctor: CtorId) -> Option<bool> {
        let (root, wanted) = (self.root(term)?, terms.sorts.ctor(ctor).index as u32);
        let label = || self.encoder.theory.label(root);
        label().any(|index| index == wanted).then(|| label().nth(1).is_none())
    }
}
