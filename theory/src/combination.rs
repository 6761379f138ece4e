//! Datatypes and arithmetic together, combined by model (de Moura and Bjørner, "Model-based Theory Combination").
//!
//! To the datatype theory numbers are an infinite uninterpreted sort. A node of it may be *shared*: it then stands for
//! a linear sum. The theories meet only in equality atoms between shared nodes, each of which is tied to two bounds
//! by lemmas, so every clause belongs to one theory. A number node that is not shared is free in arithmetic, and a
//! class of such nodes can take any value that no other class has.
//!
//! The two models agree if each class has one value, and if joining the classes of equal value neither makes different
//! applications congruent nor breaks a `distinct`. Where they do not agree, a new equality atom makes the search
//! decide. There are finitely many pairs, so this ends, and it needs no convexity.

use crate::arith::{Arith, Sum, Truth, Value};
use crate::datatype::{Datatypes, Meaning};
use crate::egraph::Node;
use crate::ids::IdVec;
use crate::{FinalCheck, Host, Lit, Rule, Theory, Var};
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// How often one final check moves values apart before it asks the search.
const NUDGES: usize = 3;

#[derive(Clone, Copy, Debug)]
struct Scope {
    shared: usize,
    distincts: usize,
    seen_atoms: usize,
}

/// Pairs of shared nodes on which the two models disagree.
#[derive(Default)]
struct Disagreements {
    /// In one class, with different values.
    torn: Vec<(Node, Node)>,
    /// With one value, in classes that cannot simply be joined.
    colliding: Vec<(Node, Node)>,
}

/// Both theories behind one [`Theory`].
#[derive(Clone, Debug, Default)]
pub struct Combination {
    /// Datatypes and uninterpreted functions.
    pub datatypes: Datatypes,
    /// Linear arithmetic.
    pub arith: Arith,
    /// The shared nodes, oldest first.
    shared: Vec<Node>,
    sums: IdVec<Node, Option<Sum>>,
    /// For an equality atom between shared nodes, the two bounds that it amounts to.
    ties: IdVec<Var, Option<[Lit; 2]>>,
    /// The `distinct` atoms over shared nodes.
    distincts: Vec<Var>,
    /// How many of the datatype theory's atoms have been tied if they need to be.
    seen_atoms: usize,
    scopes: Vec<Scope>,
}

impl Combination {
    /// Makes `node` stand for `sum`. The node is of this scope, and no atom mentions it yet.
    pub fn share(&mut self, node: Node, sum: Sum) {
        self.shared.push(node);
        *self.sums.slot(node) = Some(sum);
    }

    /// The sum that `node` stands for, if it is shared.
    #[inline]
    pub fn sum(&self, node: Node) -> Option<&Sum> {
        self.sums.get(node)?.as_ref()
    }

    /// The shared nodes with their values, after a consistent final check.
    pub fn numbers(&self) -> impl Iterator<Item = (Node, RBig)> {
        let delta = self.arith.infinitesimal(self.shared_values().map(|(_, value)| value).collect());
        self.shared_values().map(move |(node, value)| (node, delta.resolve(&value)))
    }

    fn shared_values(&self) -> impl Iterator<Item = (Node, Value)> {
        self.shared.iter().filter_map(|&node| Some((node, self.arith.value(self.sum(node)?))))
    }

    /// Ties the equality atoms that are new. Propagation does this too, but perhaps in a scope that the atoms outlive.
    #[inline]
    pub fn tie_new_atoms(&mut self, host: &mut impl Host) {
        let seen = std::mem::replace(&mut self.seen_atoms, self.datatypes.atoms().len());
        if self.shared.is_empty() {
            return;
        }
        for position in seen..self.seen_atoms {
            let atom = self.datatypes.atoms()[position];
            match self.datatypes.meaning(atom) {
                Some(Meaning::Equal(a, b)) => self.tie(atom, a, b, host),
                Some(Meaning::Distinct(members)) if self.sum(members[0]).is_some() => self.distincts.push(atom),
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

    fn reconcile(&mut self, host: &mut impl Host) -> FinalCheck {
        let mut found = self.disagreements(host);
        for _ in 0..NUDGES {
            if !found.torn.is_empty() || found.colliding.is_empty() || !self.move_apart(&found.colliding, host) {
                break;
            }
            found = self.disagreements(host);
        }
        let pairs = if found.torn.is_empty() { found.colliding } else { found.torn };
        for &(a, b) in &pairs {
            self.datatypes.equality(a, b, host);
        }
        self.tie_new_atoms(host);
        if pairs.is_empty() { FinalCheck::Consistent } else { FinalCheck::Continue }
    }

    /// Simplex leaves many values equal by accident. Returns whether any has moved.
    fn move_apart(&mut self, pairs: &[(Node, Node)], host: &mut impl Host) -> bool {
        let mut taken: FxHashSet<Value> = self.shared_values().map(|(_, value)| value).collect();
        let mut moved = false;
        for pair in pairs.iter().take_while(|_| !host.should_stop()) {
            let (Some(a), Some(b)) = (&self.sums[pair.0], &self.sums[pair.1]) else { continue };
            if self.arith.value(a) == self.arith.value(b)
                && let Some(sum) = [b, a]
                    .into_iter()
                    .find(|sum| self.arith.nudge(sum, 4 * self.shared.len(), |to| !taken.contains(to)))
            {
                taken.insert(self.arith.value(sum));
                moved = true;
            }
        }
        moved
    }

    fn disagreements(&self, host: &impl Host) -> Disagreements {
        let graph = &self.datatypes;
        let mut found = Disagreements::default();
        // For each root, the oldest shared node in its class, and the oldest shared node of that sort and value.
        let mut classes: FxHashMap<Node, (Node, Node)> = FxHashMap::default();
        let (mut leaders, mut crowded) = (FxHashMap::default(), Vec::new());
        for (node, value) in self.shared_values() {
            let leader = *leaders.entry((graph.sort(node), value)).or_insert(node);
            let &mut (first, first_leader) = classes.entry(graph.root(node)).or_insert((node, leader));
            if leader != first_leader {
                found.torn.push((first, node));
            } else if node == first && node != leader {
                crowded.extend([leader, node]);
            }
        }
        if crowded.is_empty() || !found.torn.is_empty() {
            return found;
        }
        crowded.sort_unstable();
        crowded.dedup();
        let joined = |node| graph.root(classes.get(&graph.root(node)).map_or(node, |class| class.1));
        let shared = |node| if self.sum(node).is_some() { node } else { classes[&graph.root(node)].0 };
        let mut applications = FxHashMap::default();
        for parent in crowded.iter().flat_map(|&node| graph.class_parents(node)) {
            let args: SmallVec<[Node; 4]> = graph.args(parent).iter().map(|&arg| joined(arg)).collect();
            let other = *applications.entry((graph.func(parent), args)).or_insert(parent);
            if joined(other) != joined(parent) {
                let args = graph.args(other).iter().zip(graph.args(parent));
                let apart = args.filter(|&(&a, &b)| graph.root(a) != graph.root(b));
                found.colliding.extend(apart.map(|(&a, &b)| (shared(a), shared(b))));
            }
        }
        for &atom in self.distincts.iter().filter(|atom| host.value(atom.lit(true)) == Some(true)) {
            let Some(Meaning::Distinct(members)) = graph.meaning(atom) else { continue };
            let mut latest = FxHashMap::default();
            found.colliding.extend(members.iter().filter_map(|&node| Some((latest.insert(joined(node), node)?, node))));
        }
        found
    }
}

impl Theory for Combination {
    #[inline]
    fn assign(&mut self, lit: Lit) {
        if self.arith.owns(lit.var()) { self.arith.assign(lit) } else { self.datatypes.assign(lit) }
    }

    fn propagate(&mut self, host: &mut impl Host) {
        let mut watched = Watched { host, told: false };
        self.datatypes.propagate(&mut watched);
        // The core comes back once it has taken the news in.
        if !watched.told {
            self.tie_new_atoms(host);
            if !self.arith.is_empty() {
                self.arith.propagate(host);
            }
        }
    }

    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Rule {
        if self.arith.owns(lit.var()) { self.arith.explain(lit, clause) } else { self.datatypes.explain(lit, clause) }
    }

    fn final_check(&mut self, host: &mut impl Host) -> FinalCheck {
        let mut verdict = self.datatypes.final_check(host);
        if verdict == FinalCheck::Consistent && !self.arith.is_empty() {
            verdict = self.arith.final_check(host);
        }
        if verdict == FinalCheck::Consistent && !self.shared.is_empty() { self.reconcile(host) } else { verdict }
    }

    #[inline]
    fn preferred_value(&self, atom: Var) -> Option<bool> {
        if let Some(Some(bounds)) = self.ties.get(atom) {
            let holds = |bound: &Lit| self.arith.preferred_value(bound.var()) == Some(bound.is_positive());
            return Some(bounds.iter().all(holds));
        }
        if self.arith.owns(atom) { self.arith.preferred_value(atom) } else { self.datatypes.preferred_value(atom) }
    }

    fn open_level(&mut self) {
        self.datatypes.open_level();
        self.arith.open_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.datatypes.backtrack(level);
        self.arith.backtrack(level);
    }

    fn push_scope(&mut self) {
        let Self { shared, distincts, seen_atoms, .. } = self;
        self.scopes.push(Scope { shared: shared.len(), distincts: distincts.len(), seen_atoms: *seen_atoms });
        self.datatypes.push_scope();
        self.arith.push_scope();
    }

    fn pop_scope(&mut self) {
        let Scope { shared, distincts, seen_atoms } = self.scopes.pop().expect("a scope is open");
        for &atom in &self.datatypes.atoms()[seen_atoms..] {
            if self.ties.get(atom).is_some() {
                self.ties[atom] = None;
            }
        }
        self.shared.drain(shared..).for_each(|node| self.sums[node] = None);
        self.distincts.truncate(distincts);
        self.seen_atoms = seen_atoms;
        self.datatypes.pop_scope();
        self.arith.pop_scope();
    }
}

/// A host that notes whether it has been told of an implication or a conflict.
struct Watched<'a, H> {
    host: &'a mut H,
    told: bool,
}

impl<H: Host> Host for Watched<'_, H> {
    #[inline]
    fn value(&self, lit: Lit) -> Option<bool> {
        self.host.value(lit)
    }

    fn new_atom(&mut self) -> Var {
        self.host.new_atom()
    }

    #[inline]
    fn imply(&mut self, lit: Lit) {
        self.told = true;
        self.host.imply(lit);
    }

    fn conflict(&mut self, clause: &[Lit], rule: Rule) {
        self.told = true;
        self.host.conflict(clause, rule);
    }

    fn lemma(&mut self, clause: &[Lit], rule: Rule) {
        self.host.lemma(clause, rule);
    }

    #[inline]
    fn should_stop(&mut self) -> bool {
        self.host.should_stop()
    }
}
