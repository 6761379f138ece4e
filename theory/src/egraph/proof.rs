//! The proof forest: one tree for each class, with one edge for each union.
//!
//! A later union may turn edges around but never replaces one, so the path between two nodes stays what it was
//! when they became equal. That is why an explanation can wait until conflict analysis asks for it.

use crate::Lit;
use crate::ids::IdVec;
use crate::node::Node;
use crate::trail::Position;

/// Why the two ends of an edge are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeReason {
    /// This literal says so.
    Literal(Lit),
    /// Their arguments are equal.
    Congruence,
    /// These two nodes are equal.
    Equal(Node, Node),
    /// A plug-in has put the reason on the trail.
    Recorded(Position),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ProofForest {
    edges: IdVec<Node, Option<(Node, EdgeReason)>>,
}

impl ProofForest {
    pub fn add(&mut self) {
        self.edges.push(None);
    }

    pub fn remove_last(&mut self) {
        self.edges.pop();
    }

    /// The edge from `node` towards the top of its tree.
    #[inline]
    pub fn edge(&self, node: Node) -> Option<(Node, EdgeReason)> {
        self.edges[node]
    }

    /// Makes `from` the top of its tree, and hangs it below `to`.
    #[inline]
    pub fn link(&mut self, from: Node, to: Node, reason: EdgeReason) {
        let (mut node, mut edge) = (from, (to, reason));
        while let Some((above, reason)) = self.edges[node].replace(edge) {
            (node, edge) = (above, (node, reason));
        }
    }

    /// Removes the edge between `a` and `b`, whichever way it points.
    #[inline]
    pub fn unlink(&mut self, a: Node, b: Node) {
        let lower = if self.edges[a].is_some_and(|(above, _)| above == b) { a } else { b };
        self.edges[lower] = None;
    }

    /// The edges without their direction, which a backtrack need not restore.
    #[cfg(test)]
    pub fn edges(&self) -> Vec<(Node, Node, EdgeReason)> {
        let edge = |node: Node| self.edges[node].map(|(above, reason)| (node.min(above), node.max(above), reason));
        let mut edges: Vec<_> = self.edges.ids().filter_map(edge).collect();
        edges.sort_by_key(|&(a, b, _)| (a, b));
        edges
    }
}
