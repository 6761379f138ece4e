//! Literals: nodes that stand for fixed, different values, such as strings and words.
//!
//! A class remembers the literal that it holds, so no disequality between literals is ever written down.

use crate::Rule;
use crate::egraph::{Conflict, EGraph, Fact, MergedClass, Plugin};
use crate::ids::IdVec;
use crate::node::Node;
use crate::trail::TrailContext;

#[derive(Clone, Debug, Default)]
pub(crate) struct Literals {
    /// Oldest first.
    nodes: Vec<Node>,
    by_root: IdVec<Node, Option<Node>>,
    scopes: Vec<usize>,
}

impl Literals {
    /// Makes the new leaf `node` differ from every other literal.
    pub fn add(&mut self, node: Node) {
        self.nodes.push(node);
        *self.by_root.slot(node) = Some(node);
    }

    #[inline]
    pub fn at(&self, root: Node) -> Option<Node> {
        *self.by_root.get(root)?
    }

    /// Makes the equalities between `side`, which has just gained a literal, and other literals false.
    fn deny_equalities(
        &self,
        graph: &mut EGraph,
        side: MergedClass,
        cx: &mut impl TrailContext<Node>,
    ) -> Result<(), Conflict> {
        let mut members = side.members;
        while let Some(member) = members.next(graph) {
            let mut atoms = graph.atoms().equalities().cursor(member);
            while let Some((other, atom)) = graph.atoms().equalities().next(&mut atoms) {
                if let Some((fact, rule)) = self.clash(graph, member, other) {
                    graph.imply(!atom, fact, rule, cx)?;
                }
            }
        }
        Ok(())
    }
}

impl Plugin for Literals {
    /// A root that has gained a literal.
    type Entry = Node;

    fn undo(&mut self, root: Node) {
        self.by_root[root] = None;
    }

    #[inline]
    fn merged(
        &mut self,
        graph: &mut EGraph,
        light: MergedClass,
        heavy: MergedClass,
        cx: &mut impl TrailContext<Node>,
    ) -> Result<(), Conflict> {
        match (self.at(light.root), self.at(heavy.root)) {
            (None, None) => Ok(()),
            (Some(a), Some(b)) => Err(Conflict::Absurd(Fact::Equal(a, b), Rule::Clash)),
            (None, Some(_)) => self.deny_equalities(graph, light, cx),
            (literal, None) => {
                *self.by_root.slot(heavy.root) = literal;
                cx.record(heavy.root);
                self.deny_equalities(graph, heavy, cx)
            }
        }
    }

    #[inline]
    fn clash(&self, graph: &EGraph, a: Node, b: Node) -> Option<(Fact, Rule)> {
        if self.nodes.is_empty() {
            return None;
        }
        let (first, second) = (self.at(graph.root(a))?, self.at(graph.root(b))?);
        (first != second).then_some((Fact::BothEqual((a, first), (b, second)), Rule::Clash))
    }

    fn push_scope(&mut self, _: &EGraph) {
        self.scopes.push(self.nodes.len());
    }

    fn pop_scope(&mut self, _: &mut EGraph) {
        let kept = self.scopes.pop().expect("a scope is open");
        self.nodes.drain(kept..).for_each(|node| self.by_root[node] = None);
    }
}
