//! Explanations: from a fact to the literals that caused it, and no others.

use super::fact::{Fact, Premises};
use super::graph::EGraph;
use super::proof::EdgeReason;
use crate::Lit;
use crate::ids::IdVec;
use crate::node::Node;
use crate::trail::Position;

#[derive(Clone, Copy, Debug, Default)]
struct Marks {
    /// The last search for a common ancestor that passed the node.
    passed: u64,
    /// The last explanation that took in the edge above the node.
    explained: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Explainer {
    marks: IdVec<Node, Marks>,
    search: u64,
    explanation: u64,
    equalities: Vec<(Node, Node)>,
}

impl Explainer {
    /// Appends the negations of the literals behind `facts` to `clause`. `recorded` gives the premises of a reason
    /// that a plug-in has put on the trail.
    pub fn explain(
        &mut self,
        graph: &EGraph,
        facts: &[Fact],
        clause: &mut Vec<Lit>,
        recorded: impl Fn(Position, &mut Premises),
    ) {
        self.explanation += 1;
        for &fact in facts {
            match fact {
                Fact::Equal(a, b) => self.equalities.push((a, b)),
                Fact::BothEqual(first, second) => self.equalities.extend([first, second]),
                Fact::Apart(a, b, var) => {
                    let (first, second) = graph.atoms().sides(var);
                    clause.push(var.lit(true));
                    self.equalities.extend([(a, first), (b, second)]);
                }
                Fact::Recorded(position) => recorded(position, &mut Premises::new(clause, &mut self.equalities)),
            }
        }
        while let Some((a, b)) = self.equalities.pop() {
            if a != b {
                let top = self.common_ancestor(graph, a, b);
                self.climb(graph, a, top, clause, &recorded);
                self.climb(graph, b, top, clause, &recorded);
            }
        }
    }

    /// Climbs from both nodes in step, so the cost is that of the path between them and not of the tree.
    fn common_ancestor(&mut self, graph: &EGraph, a: Node, b: Node) -> Node {
        self.search += 1;
        let mut climbers = [Some(a), Some(b)];
        loop {
            assert!(climbers != [None, None], "only equal nodes are explained");
            for climber in &mut climbers {
                let Some(node) = *climber else { continue };
                if std::mem::replace(&mut self.marks.slot(node).passed, self.search) == self.search {
                    return node;
                }
                *climber = graph.proof().edge(node).map(|(above, _)| above);
            }
        }
    }

    fn climb(
        &mut self,
        graph: &EGraph,
        mut node: Node,
        top: Node,
        clause: &mut Vec<Lit>,
        recorded: impl Fn(Position, &mut Premises),
    ) {
        while node != top {
            let (above, reason) = graph.proof().edge(node).expect("the ancestor lies above");
            if std::mem::replace(&mut self.marks[node].explained, self.explanation) != self.explanation {
                match reason {
                    EdgeReason::Literal(lit) => clause.push(!lit),
                    EdgeReason::Congruence => {
                        let (ours, theirs) = (graph.args(node), graph.args(above));
                        self.equalities.extend(ours.iter().copied().zip(theirs.iter().copied()));
                    }
                    EdgeReason::Equal(a, b) => self.equalities.push((a, b)),
                    EdgeReason::Recorded(position) => {
                        recorded(position, &mut Premises::new(clause, &mut self.equalities))
                    }
                }
            }
            node = above;
        }
    }

    /// The nodes on the way from `a` to its equal `b`, both included.
    pub fn path(&mut self, graph: &EGraph, a: Node, b: Node) -> Vec<Node> {
        let top = self.common_ancestor(graph, a, b);
        let above = |&node: &Node| graph.proof().edge(node).map(|(above, _)| above);
        let below_top = |start| std::iter::successors(Some(start), above).take_while(|&node| node != top);
        let mut path: Vec<Node> = below_top(a).chain([top]).collect();
        let turn = path.len();
        path.extend(below_top(b));
        path[turn..].reverse();
        path
    }
}
