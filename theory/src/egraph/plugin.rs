//! What a theory on the e-graph implements.
//!
//! A plug-in *hears* of nodes, merges, disequalities and its own literals. In any method that has the graph it *may*
//! - imply a literal ([`EGraph::imply`]), merge two classes ([`EGraph::merge`]), or return a [`Conflict`];
//! - add nodes ([`EGraph::apply`]), atoms ([`EGraph::equality`], [`EGraph::plugin_atom`]) and lemmas
//!   ([`Host::lemma`](crate::Host::lemma), or [`EGraph::lemma`] for one that rests on current equalities);
//! - record an entry on the trail ([`TrailContext::record`]): a change to [undo](Plugin::undo), or a reason to
//!   [explain](Plugin::explain) if conflict analysis ever asks.
//!
//! Nodes, atoms and lemmas last until their scope is popped, whatever the level at which they were made. That is sound
//! because a lemma is valid by itself, and a node or atom asserts nothing. Hearing of one belongs to a level, though:
//! after a backtrack past that level, every plug-in hears of it again.
//!
//! A node is heard of after its arguments and before it is merged. Until then it may already show among the parents
//! of an older node, or as the other side of an atom. A conflict ends the round, so some plug-ins may not hear of
//! the event that caused it. The core backtracks past that event.
//!
//! Dispatch is static, and a method that is not overridden costs nothing.

use super::classes::MergedClass;
use super::fact::{Conflict, Fact, Premises};
use super::graph::EGraph;
use crate::node::Node;
use crate::trail::TrailContext;
use crate::{FinalCheck, Lit, Rule, Var};
use std::fmt::Debug;

#[allow(unused_variables)]
pub(crate) trait Plugin {
    /// What this plug-in records on the trail. [`Infallible`](std::convert::Infallible) if nothing.
    type Entry: Copy + Debug;

    /// Takes back an entry. Entries come newest first.
    fn undo(&mut self, entry: Self::Entry);

    /// Names the premises of an entry whose position was given as a reason.
    fn explain(&self, graph: &EGraph, entry: Self::Entry, premises: &mut Premises) {
        unreachable!("{entry:?} is not a reason")
    }

    /// Hears of a node, of any theory.
    fn new_node(&mut self, graph: &mut EGraph, node: Node, cx: &mut impl TrailContext<Self::Entry>) {}

    /// Hears of an unassigned atom from [`EGraph::plugin_atom`], which may be another plug-in's.
    fn new_atom(
        &mut self,
        graph: &mut EGraph,
        atom: Var,
        cx: &mut impl TrailContext<Self::Entry>,
    ) -> Result<(), Conflict> {
        Ok(())
    }

    /// Hears that a literal of such an atom is true, in order with the equalities.
    fn new_literal(
        &mut self,
        graph: &mut EGraph,
        lit: Lit,
        cx: &mut impl TrailContext<Self::Entry>,
    ) -> Result<(), Conflict> {
        Ok(())
    }

    /// Hears that the class `light` has joined `heavy`, whose root stays. Congruence has yet to follow.
    fn merged(
        &mut self,
        graph: &mut EGraph,
        light: MergedClass,
        heavy: MergedClass,
        cx: &mut impl TrailContext<Self::Entry>,
    ) -> Result<(), Conflict> {
        Ok(())
    }

    /// Hears that the true literal `lit` makes two nodes differ, also if [`clash`](Self::clash) knew it.
    fn disequal(
        &mut self,
        graph: &mut EGraph,
        nodes: (Node, Node),
        lit: Lit,
        cx: &mut impl TrailContext<Self::Entry>,
    ) -> Result<(), Conflict> {
        Ok(())
    }

    /// Hears that a `distinct` atom is true.
    fn distinct(
        &mut self,
        graph: &mut EGraph,
        atom: Var,
        cx: &mut impl TrailContext<Self::Entry>,
    ) -> Result<(), Conflict> {
        Ok(())
    }

    /// Why the classes of `a` and `b` can never be merged, if this theory sees that at once.
    fn clash(&self, graph: &EGraph, a: Node, b: Node) -> Option<(Fact, Rule)> {
        None
    }

    /// Does one piece of the work that waits for congruence to finish. Returns whether there was any.
    fn step(&mut self, graph: &mut EGraph, cx: &mut impl TrailContext<Self::Entry>) -> bool {
        false
    }

    /// Does the costly work, once no plug-in has a step left. If a plug-in earlier in the list
    /// [yields to the core](EGraph::yields_to_core), this waits for the next round.
    fn propagate(&mut self, graph: &mut EGraph, cx: &mut impl TrailContext<Self::Entry>) -> Result<(), Conflict> {
        Ok(())
    }

    /// Judges a complete assignment that the e-graph and the plug-ins earlier in the list accept, or asks for a
    /// decision.
    fn final_check(
        &mut self,
        graph: &mut EGraph,
        cx: &mut impl TrailContext<Self::Entry>,
    ) -> Result<FinalCheck, Conflict> {
        Ok(FinalCheck::Consistent)
    }

    /// The value that a decision should give to an atom.
    fn preferred_value(&self, atom: Var) -> Option<bool> {
        None
    }

    /// Hears at once that a literal is true whose variable the e-graph does not know. This is for atoms that are not
    /// about nodes, such as bounds: a plug-in takes them from the host, and implies them there.
    fn assign_external(&mut self, lit: Lit) {}

    /// As [`Theory::explain`](crate::Theory::explain), if this plug-in implied the external literal `lit`.
    fn explain_external(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Option<Rule> {
        None
    }

    /// Hears that a decision level opens.
    fn open_level(&mut self) {}

    /// Drops waiting work, once the trail is back at the end of `level`.
    fn backtrack(&mut self, level: usize) {}

    /// Hears that a scope opens. Waiting work belongs to the enclosing scope.
    fn push_scope(&mut self, graph: &EGraph) {}

    /// Forgets the nodes and atoms of the scope, which the graph is about to delete. The trail has been undone.
    fn pop_scope(&mut self, graph: &mut EGraph) {}
}
