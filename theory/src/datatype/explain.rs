//! Explanations: from a fact to the literals that caused it, and no others.

use super::atoms::Atom;
use super::labels::{Choice, History};
use super::state::State;
use crate::egraph::{Node, Reason};
use crate::ids::IdVec;
use crate::{Lit, Rule, Var};

/// Something that the current literals imply, with enough to explain it later.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fact {
    Equal(Node, Node),
    /// The node equals this constructor term.
    Constructed(Node, Node),
    /// The nodes equal the two sides, in order, of this false equality.
    Apart(Node, Node, Var),
    /// Each node equals the constructor term beside it, and the constructors differ.
    Clashing([Node; 2], [Node; 2]),
    /// The history of the node's label leaves only these constructors, or none.
    Labelled(Node, Option<Choice>, History),
}

impl Fact {
    /// The rule by which this fact decides an atom.
    pub fn rule(self) -> Rule {
        match self {
            Fact::Equal(..) | Fact::Apart(..) => Rule::Inconsistent,
            Fact::Clashing(..) => Rule::Clash,
            Fact::Constructed(..) | Fact::Labelled(..) => Rule::Refine,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Conflict {
    /// The fact implies this literal, which is false.
    Denied(Lit, Fact),
    /// The rule refutes the fact.
    Absurd(Fact, Rule),
    /// This valid clause is false.
    Clause(Vec<Lit>, Rule),
}

#[derive(Clone, Copy, Debug, Default)]
struct Marks {
    /// The last search for a common ancestor that passed the node.
    passed: u64,
    /// The last explanation that took in the edge above the node.
    explained: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Explainer {
    marks: IdVec<Node, Marks>,
    search: u64,
    explanation: u64,
    equalities: Vec<(Node, Node)>,
}

impl Explainer {
    /// Appends the negations of the literals behind `facts` to `clause`.
    pub fn explain(&mut self, state: &State, facts: impl IntoIterator<Item = Fact>, clause: &mut Vec<Lit>) {
        self.explanation += 1;
        for fact in facts {
            match fact {
                Fact::Equal(a, b) | Fact::Constructed(a, b) => self.equalities.push((a, b)),
                Fact::Apart(a, b, var) => {
                    let Some(Atom::Equal(first, second)) = state.atoms.get(var) else {
                        unreachable!("not an equality")
                    };
                    clause.push(var.lit(true));
                    self.equalities.extend([(a, first), (b, second)]);
                }
                Fact::Clashing([a, first], [b, second]) => self.equalities.extend([(a, first), (b, second)]),
                Fact::Labelled(node, choice, history) => self.label(state, node, choice, history, clause),
            }
        }
        while let Some((a, b)) = self.equalities.pop() {
            if a != b {
                let top = self.common_ancestor(state, a, b);
                self.climb(state, a, top, clause);
                self.climb(state, b, top, clause);
            }
        }
    }

    fn label(&mut self, state: &State, node: Node, choice: Option<Choice>, history: History, clause: &mut Vec<Lit>) {
        // An empty label is absurd at any member of the class, and the first one named needs no path.
        let mut anchor = choice.map(|_| node);
        state.labels.explain(history, state.width(node), choice, |cause| {
            clause.push(!cause.lit);
            self.equalities.push((*anchor.get_or_insert(cause.node), cause.node));
            self.equalities.extend(cause.through);
        });
    }

    /// Climbs from both nodes in step, so the cost is that of the path between them and not of the tree.
    fn common_ancestor(&mut self, state: &State, a: Node, b: Node) -> Node {
        self.search += 1;
        let mut climbers = [Some(a), Some(b)];
        loop {
            assert!(climbers != [None, None], "only equal nodes are explained");
            for climber in &mut climbers {
                let Some(node) = *climber else { continue };
                if std::mem::replace(&mut self.marks.slot(node).passed, self.search) == self.search {
                    return node;
                }
                *climber = state.graph.proof().edge(node).map(|(above, _)| above);
            }
        }
    }

    fn climb(&mut self, state: &State, mut node: Node, top: Node, clause: &mut Vec<Lit>) {
        while node != top {
            let (above, reason) = state.graph.proof().edge(node).expect("the ancestor lies above");
            if std::mem::replace(&mut self.marks[node].explained, self.explanation) != self.explanation {
                match reason {
                    Reason::Literal(lit) => clause.push(!lit),
                    Reason::Congruence => {
                        let (ours, theirs) = (state.graph.args(node), state.graph.args(above));
                        self.equalities.extend(ours.iter().copied().zip(theirs.iter().copied()));
                    }
                    Reason::Equal(a, b) => self.equalities.push((a, b)),
                    Reason::Instantiate { node, constructor, history } => {
                        self.label(state, node, Some(Choice::Only(constructor)), history, clause);
                    }
                }
            }
            node = above;
        }
    }

    /// The nodes on the way from `a` to its equal `b`, both included.
    pub fn path(&mut self, state: &State, a: Node, b: Node) -> Vec<Node> {
        let top = self.common_ancestor(state, a, b);
        let above = |&node: &Node| state.graph.proof().edge(node).map(|(above, _)| above);
        let below_top = |start| std::iter::successors(Some(start), above).take_while(|&node| node != top);
        let mut path: Vec<Node> = below_top(a).chain([top]).collect();
        let turn = path.len();
        path.extend(below_top(b));
        path[turn..].reverse();
        path
    }
}
