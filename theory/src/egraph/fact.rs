//! What the current literals imply, in a form that is cheap to make and can be explained later.

use crate::node::Node;
use crate::trail::Position;
use crate::{Lit, Rule, Var};

/// Something that the current literals imply.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fact {
    Equal(Node, Node),
    BothEqual((Node, Node), (Node, Node)),
    /// The nodes equal the two sides, in order, of this false equality.
    Apart(Node, Node, Var),
    /// A plug-in has put the reason on the trail.
    Recorded(Position),
}

/// A valid clause: if the facts hold, so does one of the literals.
#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub literals: Vec<Lit>,
    pub facts: Vec<Fact>,
    pub rule: Rule,
}

#[derive(Clone, Debug)]
pub(crate) enum Conflict {
    /// By the rule, the fact implies this literal, which is false.
    Denied(Lit, Fact, Rule),
    /// The rule refutes the fact.
    Absurd(Fact, Rule),
    /// The literals of this lemma are all false.
    Violated(Box<Lemma>),
}

impl Conflict {
    /// The conflict of a valid clause that is false.
    pub fn clause(literals: Vec<Lit>, rule: Rule) -> Self {
        Conflict::Violated(Box::new(Lemma { literals, facts: Vec::new(), rule }))
    }
}

/// Collects what a recorded reason rests on. All of it held when the reason was recorded.
pub(crate) struct Premises<'a> {
    clause: &'a mut Vec<Lit>,
    equalities: &'a mut Vec<(Node, Node)>,
}

impl<'a> Premises<'a> {
    pub(super) fn new(clause: &'a mut Vec<Lit>, equalities: &'a mut Vec<(Node, Node)>) -> Self {
        Self { clause, equalities }
    }

    /// `lit` is true.
    #[inline]
    pub fn literal(&mut self, lit: Lit) {
        self.clause.push(!lit);
    }

    /// `a` and `b` are in one class.
    #[inline]
    pub fn equal(&mut self, a: Node, b: Node) {
        self.equalities.push((a, b));
    }
}
