//! The e-graph as a plug-in sees it: terms, atoms and classes to read and add to, and the inferences that wait.
//!
//! Symbols, nodes and atoms live until their scope is popped. Everything that follows from literals is on the trail.

use super::atoms::GraphAtoms;
use super::bridge::Bridges;
use super::classes::{ClassUndo, Classes};
use super::disequalities::{Disequalities, DisequalityUndo};
use super::fact::{Conflict, Fact, Lemma};
use super::proof::EdgeReason;
use crate::ids::{Id, IdVec};
use crate::node::Node;
use crate::signature::{Func, Signature, Sort, SortInfo};
use crate::{Host, Lit, Rule, RuleCounts, Var};
use std::ops::Deref;

/// An entry of the trail, where plug-ins record entries of type `P`.
#[derive(Clone, Copy, Debug)]
pub(super) enum TrailEntry<P> {
    Classes(ClassUndo),
    Disequalities(DisequalityUndo),
    Plugin(P),
}

/// What there was when a scope was opened.
#[derive(Clone, Debug)]
pub(super) struct GraphScope {
    signature: (usize, usize),
    nodes: usize,
    atoms: usize,
    merges: Vec<(Node, Node, EdgeReason)>,
}

/// It dereferences to its [`Classes`], for reading nodes, members and parents.
#[derive(Clone, Debug, Default)]
pub(crate) struct EGraph {
    signature: Signature,
    classes: Classes,
    /// The one node of each function without arguments.
    constants: IdVec<Func, Option<Node>>,
    atoms: GraphAtoms,
    disequalities: Disequalities,
    bridges: Bridges,
    merges: Vec<(Node, Node, EdgeReason)>,
    lemmas: Vec<Lemma>,
    /// Why each literal was implied that was.
    implied: IdVec<Var, Option<(Fact, Rule)>>,
    yields: bool,
    counts: RuleCounts,
}

impl Deref for EGraph {
    type Target = Classes;

    #[inline]
    fn deref(&self) -> &Classes {
        &self.classes
    }
}

/// Reading.
impl EGraph {
    #[inline]
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// What the signature says of the sort of `node`.
    #[inline]
    pub fn sort_info(&self, node: Node) -> &SortInfo {
        self.signature.sort(self.sort(node))
    }

    #[inline]
    pub fn atoms(&self) -> &GraphAtoms {
        &self.atoms
    }

    #[inline]
    pub fn disequalities(&self) -> &Disequalities {
        &self.disequalities
    }

    pub fn counts(&self) -> &RuleCounts {
        &self.counts
    }

    /// Whether the core has something to take in. It calls again once it has, so costly work can wait.
    #[inline]
    pub fn yields_to_core(&self) -> bool {
        self.yields
    }
}

/// Adding terms and atoms, at any level.
impl EGraph {
    pub fn signature_mut(&mut self) -> &mut Signature {
        &mut self.signature
    }

    /// A new node about which nothing is known.
    pub fn leaf(&mut self, sort: Sort) -> Node {
        self.classes.add(None, sort, &[])
    }

    /// A node for `func(args)`. It is new, unless there are no arguments: congruence joins it to an older copy.
    #[inline]
    pub fn apply(&mut self, func: Func, args: &[Node]) -> Node {
        let mut add = || self.classes.add(Some(func), self.signature.range(func), args);
        if args.is_empty() { *self.constants.slot(func).get_or_insert_with(add) } else { add() }
    }

    /// The literal for `a = b`.
    pub fn equality(&mut self, a: Node, b: Node, host: &mut impl Host) -> Lit {
        let var = self.atoms.find_equality(a, b).unwrap_or_else(|| {
            let var = host.new_atom();
            self.atoms.add_equality(var, a, b);
            [a, b].into_iter().for_each(|node| self.add_weight(node, 1));
            var
        });
        var.lit(true)
    }

    /// A literal for "`nodes` are pairwise different". No node may be listed twice.
    pub fn distinct(&mut self, nodes: &[Node], host: &mut impl Host) -> Lit {
        let var = host.new_atom();
        self.atoms.add_distinct(var, nodes);
        nodes.iter().for_each(|&node| self.add_weight(node, 1));
        var.lit(true)
    }

    /// A new atom, to which the calling plug-in gives a meaning.
    pub fn plugin_atom(&mut self, host: &mut impl Host) -> Var {
        let var = host.new_atom();
        self.atoms.add_plugin_atom(var);
        var
    }

    /// Accounts for something that a union has to visit at `node`. The lighter class is the one that moves.
    pub fn add_weight(&mut self, node: Node, change: i32) {
        self.classes.add_weight(node, change);
    }

    pub fn bridges_mut(&mut self) -> &mut Bridges {
        &mut self.bridges
    }

    /// Counts a bridge that is about to be made, unless there are too many.
    pub fn admit_bridge(&mut self) -> bool {
        self.bridges.admit(self.atoms.vars().len())
    }
}

/// Inferring.
impl EGraph {
    /// Makes `lit`, a literal of one of the graph's atoms, true because of `fact`.
    #[inline]
    pub fn imply(&mut self, lit: Lit, fact: Fact, rule: Rule, host: &mut impl Host) -> Result<(), Conflict> {
        debug_assert!(self.atoms.get(lit.var()).is_some());
        match host.value(lit) {
            Some(true) => {}
            Some(false) => return Err(Conflict::Denied(lit, fact, rule)),
            None => {
                *self.implied.slot(lit.var()) = Some((fact, rule));
                self.yield_to_core();
                host.imply(lit);
            }
        }
        Ok(())
    }

    /// Queues the union of the classes of `a` and `b`.
    #[inline]
    pub fn merge(&mut self, a: Node, b: Node, reason: EdgeReason, rule: Rule) {
        if self.root(a) != self.root(b) {
            self.count(rule);
            self.merges.push((a, b, reason));
        }
    }

    /// Queues a lemma. Its facts are explained, and the core gets the clause, before the theory returns.
    pub fn lemma(&mut self, lemma: Lemma) {
        self.lemmas.push(lemma);
    }

    /// Counts one application of `rule`. A merge and a conflict count themselves.
    #[inline]
    pub fn count(&mut self, rule: Rule) {
        self.counts.bump(rule);
    }

    /// Notes that the host has been told of an implication or a conflict.
    #[inline]
    pub fn yield_to_core(&mut self) {
        self.yields = true;
    }
}

/// For the merge loop.
impl EGraph {
    #[inline]
    pub(super) fn classes_mut(&mut self) -> &mut Classes {
        &mut self.classes
    }

    #[inline]
    pub(super) fn disequalities_mut(&mut self) -> &mut Disequalities {
        &mut self.disequalities
    }

    #[inline]
    pub(super) fn start_round(&mut self) {
        self.yields = false;
    }

    #[inline]
    pub(super) fn has_merges(&self) -> bool {
        !self.merges.is_empty()
    }

    #[inline]
    pub(super) fn next_merge(&mut self) -> Option<(Node, Node, EdgeReason)> {
        self.merges.pop()
    }

    #[inline]
    pub(super) fn drop_merges(&mut self) {
        self.merges.clear();
    }

    #[inline]
    pub(super) fn take_lemmas(&mut self) -> Option<Vec<Lemma>> {
        (!self.lemmas.is_empty()).then(|| std::mem::take(&mut self.lemmas))
    }

    pub(super) fn reason_for(&self, lit: Lit) -> (Fact, Rule) {
        self.implied[lit.var()].expect("the theory implied this literal")
    }

    pub(super) fn scope(&self) -> GraphScope {
        let (nodes, atoms) = (self.len(), self.atoms.vars().len());
        GraphScope { signature: self.signature.mark(), nodes, atoms, merges: self.merges.clone() }
    }

    /// Deletes the atoms, nodes and symbols made since `scope`. The trail has been undone that far.
    pub(super) fn restore(&mut self, scope: GraphScope) {
        self.atoms.truncate(scope.atoms, |node| self.classes.add_weight(node, -1));
        for node in (scope.nodes..self.len()).rev().map(Node::from_index) {
            if let Some(func) = self.func(node).filter(|_| self.args(node).is_empty()) {
                self.constants[func] = None;
            }
            self.classes.remove_last();
        }
        self.signature.truncate(scope.signature);
        self.merges = scope.merges;
        self.bridges.reset();
    }
}
