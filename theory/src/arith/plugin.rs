//! Arithmetic on the e-graph.
//!
//! To the e-graph numbers are an infinite uninterpreted sort. A node of it may be *shared*: it then stands for a
//! linear sum. The two meet only in equality atoms between shared nodes, each of which is tied to two bounds by
//! lemmas, so every clause belongs to one theory. A number node that is not shared is free in arithmetic, and a
//! class of such nodes can take any value that no other class has.

use super::delta::DeltaRational;
use super::solver::{Arith, Truth};
use super::sum::Sum;
use crate::egraph::{Conflict, EGraph, GraphAtom, Plugin};
use crate::ids::IdVec;
use crate::node::Node;
use crate::trail::TrailContext;
use crate::{FinalCheck, Host, Lit, Rule, Theory, Var};
use rustc_hash::FxHashSet;
use std::convert::Infallible;

#[derive(Clone, Copy, Debug)]
struct Scope {
    shared: usize,
    distincts: usize,
    seen_atoms: usize,
}

/// The arithmetic solver, and the nodes that it shares.
#[derive(Clone, Debug, Default)]
pub(crate) struct ArithPlugin {
    /// Whether arguments of equal value get an equality atom even where the results agree without one.
    pub joins_arguments: bool,
    arith: Arith,
    /// The shared nodes, oldest first.
    shared: Vec<Node>,
    sums: IdVec<Node, Option<Sum>>,
    /// For an equality atom between shared nodes, the two bounds that it amounts to.
    ties: IdVec<Var, Option<[Lit; 2]>>,
    /// The `distinct` atoms over shared nodes.
    distincts: Vec<Var>,
    /// How many of the e-graph's atoms have been tied if they need to be.
    seen_atoms: usize,
    scopes: Vec<Scope>,
}

impl ArithPlugin {
    pub fn arith(&self) -> &Arith {
        &self.arith
    }

    pub fn arith_mut(&mut self) -> &mut Arith {
        &mut self.arith
    }

    pub fn share(&mut self, node: Node, sum: Sum) {
        self.shared.push(node);
        *self.sums.slot(node) = Some(sum);
    }

    pub fn shares_nothing(&self) -> bool {
        self.shared.is_empty()
    }

    #[inline]
    pub fn sum(&self, node: Node) -> Option<&Sum> {
        self.sums.get(node)?.as_ref()
    }

    /// The shared nodes with their current values, oldest first.
    pub fn values(&self) -> impl Iterator<Item = (Node, DeltaRational)> {
        self.shared.iter().filter_map(|&node| Some((node, self.arith.value(self.sum(node)?))))
    }

    /// The `distinct` atoms over shared nodes.
    pub fn distincts(&self) -> &[Var] {
        &self.distincts
    }

    #[inline]
    pub fn tie_new_atoms(&mut self, graph: &EGraph, host: &mut impl Host) {
        let atoms = graph.atoms();
        let seen = std::mem::replace(&mut self.seen_atoms, atoms.vars().len());
        if self.shares_nothing() {
            return;
        }
        for &atom in &atoms.vars()[seen..] {
            match atoms.get(atom) {
                Some(GraphAtom::Equal(a, b)) => self.tie(atom, a, b, host),
                Some(GraphAtom::Distinct(..)) if self.sum(atoms.members(atom)[0]).is_some() => {
                    self.distincts.push(atom)
                }
                _ => {}
            }
        }
    }

    fn tie(&mut self, atom: Var, a: Node, b: Node, host: &mut impl Host) {
        let (Some(a), Some(b)) = (self.sum(a), self.sum(b)) else { return };
        let equal = atom.lit(true);
        match [a.minus(b), b.minus(a)].map(|difference| self.arith.at_most_zero(&difference, false, || host.new_atom()))
        {
            [Truth::Lit(at_most), Truth::Lit(at_least)] => {
                *self.ties.slot(atom) = Some([at_most, at_least]);
                host.lemma(&[!equal, at_most], Rule::Bound);
                host.lemma(&[!equal, at_least], Rule::Bound);
                host.lemma(&[equal, !at_most, !at_least], Rule::Trichotomy);
            }
            [Truth::Constant(true), Truth::Constant(true)] => host.lemma(&[equal], Rule::Trichotomy),
            _ => host.lemma(&[!equal], Rule::Bound),
        }
    }

    /// Simplex leaves many values equal by accident. Tries to part those of `pairs`, and says whether any has moved.
    pub fn move_apart(&mut self, pairs: &[(Node, Node)], host: &mut impl Host) -> bool {
        let mut taken: FxHashSet<DeltaRational> = self.values().map(|(_, value)| value).collect();
        let mut moved = false;
        let shared: Vec<_> = pairs.iter().map(|pair| self.sum(pair.1).map(|sum| self.arith.value(sum))).collect();
        for (pair, shared) in pairs.iter().zip(shared).take_while(|_| !host.should_stop()) {
            let (Some(a), Some(b)) = (&self.sums[pair.0], &self.sums[pair.1]) else { continue };
            // The pairs of a `distinct` form a chain, all of whose members but the first must go.
            let (value, other) = (self.arith.value(b), self.arith.value(a));
            if (value == other || Some(&value) == shared.as_ref())
                && let Some(sum) = [b, a]
                    .into_iter()
                    .take(1 + usize::from(value == other))
                    .find(|sum| self.arith.nudge(sum, 4 * self.shared.len(), |to| !taken.contains(to)))
            {
                taken.insert(self.arith.value(sum));
                moved = true;
            }
        }
        moved
    }
}

impl Plugin for ArithPlugin {
    /// The stack of asserted bounds is all that arithmetic takes back, so a level is one position in it.
    type Entry = Infallible;

    fn undo(&mut self, _: Infallible) {}

    #[inline]
    fn propagate(&mut self, graph: &mut EGraph, cx: &mut impl TrailContext<Infallible>) -> Result<(), Conflict> {
        self.tie_new_atoms(graph, cx);
        if !self.arith.is_empty() && !self.arith.follow_bounds(cx) {
            graph.yield_to_core();
        }
        Ok(())
    }

    fn final_check(&mut self, _: &mut EGraph, cx: &mut impl TrailContext<Infallible>) -> Result<FinalCheck, Conflict> {
        Ok(if self.arith.is_empty() { FinalCheck::Consistent } else { self.arith.final_check(cx) })
    }

    #[inline]
    fn preferred_value(&self, atom: Var) -> Option<bool> {
        let Some(Some(bounds)) = self.ties.get(atom) else { return self.arith.preferred_value(atom) };
        Some(bounds.iter().all(|bound| self.arith.preferred_value(bound.var()) == Some(bound.is_positive())))
    }

    #[inline]
    fn assign_external(&mut self, lit: Lit) {
        self.arith.assign(lit);
    }

    fn explain_external(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Option<Rule> {
        self.arith.owns(lit.var()).then(|| self.arith.explain(lit, clause))
    }

    #[inline]
    fn open_level(&mut self) {
        self.arith.open_level();
    }

    #[inline]
    fn backtrack(&mut self, level: usize) {
        self.arith.backtrack(level);
    }

    fn push_scope(&mut self, _: &EGraph) {
        let Self { shared, distincts, seen_atoms, .. } = self;
        self.scopes.push(Scope { shared: shared.len(), distincts: distincts.len(), seen_atoms: *seen_atoms });
        self.arith.push_scope();
    }

    fn pop_scope(&mut self, graph: &mut EGraph) {
        let Scope { shared, distincts, seen_atoms } = self.scopes.pop().expect("a scope is open");
        for &atom in &graph.atoms().vars()[seen_atoms..] {
            if self.ties.get(atom).is_some() {
                self.ties[atom] = None;
            }
        }
        self.shared.drain(shared..).for_each(|node| self.sums[node] = None);
        self.distincts.truncate(distincts);
        self.seen_atoms = seen_atoms;
        self.arith.pop_scope();
    }
}
