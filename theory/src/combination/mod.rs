//! The e-graph with all its plug-ins: the one list of them, what the rest of the solver asks of each, and the terms
//! that they share by model.

mod dispatch;
mod sharing;

use crate::arith::{Arith, ArithPlugin, Sum};
use crate::datatype::Datatypes;
use crate::egraph::{Closure, GraphAtom};
use crate::literal_node::Literals;
use crate::node::Node;
use crate::signature::{Func, Signature, Sort};
use crate::{FinalCheck, Host, Lit, Rule, RuleCounts, Theory, Var};
use dashu_ratio::RBig;
use sharing::Disagreement;

// In the order in which they propagate and are checked.
dispatch::plugins! {
    datatypes: Datatypes,
    literals: Literals,
    numbers: ArithPlugin,
}

/// How often one final check moves numbers apart before it asks the search.
const NUDGES: usize = 3;

/// What an atom over nodes says when it is true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Predicate {
    /// The nodes are equal.
    Equal(Node, Node),
    /// The node has one of the constructors at these positions.
    Member(Node, Vec<u32>),
    /// The nodes are pairwise different.
    Distinct(Vec<Node>),
    /// The first node is a proper subterm of the second.
    Below(Node, Node),
}

/// The techniques that only speed the theories up.
#[derive(Clone, Copy, Debug)]
pub struct Techniques {
    /// Cardinality lemmas from cliques of disequalities.
    pub cliques: bool,
    /// Split 2 on the class with the fewest constructors left.
    pub fewest_first: bool,
    /// New atoms for stretches of long explanations.
    pub bridges: bool,
}

/// All theories behind one [`Theory`]. Symbols, nodes and atoms may be added at any level, and last for their scope.
#[derive(Clone, Debug, Default)]
pub struct Combination(Closure<Plugins>);

/// The e-graph.
impl Combination {
    /// Switches techniques on or off. All are on at first.
    pub fn set_techniques(&mut self, techniques: Techniques) {
        let (graph, plugins) = self.0.parts_mut();
        graph.bridges_mut().enable(techniques.bridges);
        plugins.datatypes.set_techniques(techniques.cliques, techniques.fewest_first);
    }

    /// Has the search also decide the equality of numbers that are arguments of one symbol with one result, if they have
    /// one value. A model does not need that, but E-matching would take them for ever new terms.
    pub fn join_arguments(&mut self) {
        self.0.parts_mut().1.numbers.joins_arguments = true;
    }

    /// The sorts and symbols.
    pub fn signature(&self) -> &Signature {
        self.0.graph().signature()
    }

    /// The sorts and symbols, to add more.
    pub fn signature_mut(&mut self) -> &mut Signature {
        self.0.parts_mut().0.signature_mut()
    }

    /// How often each rule has been applied.
    pub fn counts(&self) -> &RuleCounts {
        self.0.graph().counts()
    }

    /// A new node about which nothing is known.
    pub fn leaf(&mut self, sort: Sort) -> Node {
        self.0.parts_mut().0.leaf(sort)
    }

    /// A new node for a fixed value, which differs from that of every other such node.
    pub fn literal(&mut self, sort: Sort) -> Node {
        let node = self.leaf(sort);
        self.0.parts_mut().1.literals.add(node);
        node
    }

    /// A node for `func(args)`. It is new, unless there are no arguments.
    pub fn apply(&mut self, func: Func, args: &[Node]) -> Node {
        self.0.parts_mut().0.apply(func, args)
    }

    /// The literal for `a = b`.
    pub fn equality(&mut self, a: Node, b: Node, host: &mut impl Host) -> Lit {
        self.0.parts_mut().0.equality(a, b, host)
    }

    /// A literal for "`nodes` are pairwise different". No node may be listed twice.
    pub fn distinct(&mut self, nodes: &[Node], host: &mut impl Host) -> Lit {
        self.0.parts_mut().0.distinct(nodes, host)
    }

    /// The variables of the atoms over nodes, oldest first.
    #[inline]
    pub fn atoms(&self) -> &[Var] {
        self.0.graph().atoms().vars()
    }

    /// What `var` says, if it is an atom over nodes.
    pub fn predicate(&self, var: Var) -> Option<Predicate> {
        let (atoms, Plugins { datatypes, .. }) = (self.0.graph().atoms(), self.0.plugins());
        match atoms.get(var)? {
            GraphAtom::Equal(a, b) => Some(Predicate::Equal(a, b)),
            GraphAtom::Distinct(..) => Some(Predicate::Distinct(atoms.members(var).to_vec())),
            GraphAtom::Plugin => {
                let member = datatypes.as_member(var).map(|(node, indices)| Predicate::Member(node, indices));
                member.or_else(|| datatypes.as_below(var).map(|(part, whole)| Predicate::Below(part, whole)))
            }
        }
    }

    /// The number of nodes. They are numbered from zero, each after its arguments.
    pub fn node_count(&self) -> usize {
        self.0.graph().len()
    }

    /// The sort of `node`.
    pub fn sort(&self, node: Node) -> Sort {
        self.0.graph().sort(node)
    }

    /// The function that `node` applies, unless it is a leaf.
    pub fn func(&self, node: Node) -> Option<Func> {
        self.0.graph().func(node)
    }

    /// The arguments of `node`.
    pub fn args(&self, node: Node) -> &[Node] {
        self.0.graph().args(node)
    }

    /// The node that stands for the class of `node`.
    pub fn root(&self, node: Node) -> Node {
        self.0.graph().root(node)
    }

    /// The applications with an argument in the class of `node`.
    pub fn class_parents(&self, node: Node) -> impl Iterator<Item = Node> {
        self.0.graph().class_parents(node)
    }

    /// Everything that a backtrack must restore, in a comparable form.
    #[cfg(test)]
    pub(crate) fn snapshot(&self) -> String {
        let graph = self.0.graph();
        [graph.snapshot(), graph.disequalities().snapshot(), self.0.plugins().datatypes.snapshot()].join(" ")
    }
}

/// Datatypes.
impl Combination {
    /// The literal for "`node` has the constructor at position `index`".
    pub fn tester(&mut self, node: Node, index: u32, host: &mut impl Host) -> Lit {
        let (graph, plugins) = self.0.parts_mut();
        plugins.datatypes.tester(graph, node, index, host)
    }

    /// A literal for "`node` has one of the constructors at these positions".
    pub fn domain(&mut self, node: Node, indices: impl IntoIterator<Item = u32>, host: &mut impl Host) -> Lit {
        let (graph, plugins) = self.0.parts_mut();
        plugins.datatypes.domain(graph, node, indices, host)
    }

    /// A constructor term in the class of `node`.
    pub fn constructor_term(&self, node: Node) -> Option<Node> {
        self.0.plugins().datatypes.constructor_term(self.0.graph(), node)
    }

    /// The positions of the constructors left to a class without a constructor term. After a consistent final
    /// check one of them is abundant, and the input applies no selector of any of them to the class.
    pub fn label(&self, node: Node) -> impl Iterator<Item = u32> {
        self.0.plugins().datatypes.label(self.0.graph(), node)
    }
}

/// Arithmetic.
impl Combination {
    /// Linear arithmetic.
    pub fn arith(&self) -> &Arith {
        self.0.plugins().numbers.arith()
    }

    /// Linear arithmetic, to add variables and bounds.
    pub fn arith_mut(&mut self) -> &mut Arith {
        self.0.parts_mut().1.numbers.arith_mut()
    }

    /// Makes `node` stand for `sum`. The node is of this scope, and no atom mentions it yet.
    pub fn share(&mut self, node: Node, sum: Sum) {
        self.0.parts_mut().1.numbers.share(node, sum);
    }

    /// The sum that `node` stands for, if it is shared.
    #[inline]
    pub fn sum(&self, node: Node) -> Option<&Sum> {
        self.0.plugins().numbers.sum(node)
    }

    /// The shared nodes with their values, after a consistent final check.
    pub fn numbers(&self) -> impl Iterator<Item = (Node, RBig)> {
        let numbers = &self.0.plugins().numbers;
        let delta = numbers.arith().infinitesimal(numbers.values().map(|(_, value)| value).collect());
        numbers.values().map(move |(node, value)| (node, delta.resolve(&value)))
    }

    /// Ties the equality atoms that are new. Propagation does this too, but perhaps in a scope that the atoms outlive.
    #[inline]
    pub fn tie_new_atoms(&mut self, host: &mut impl Host) {
        let (graph, plugins) = self.0.parts_mut();
        plugins.numbers.tie_new_atoms(graph, host);
    }

    /// Makes an equality atom for each pair of shared numbers on which arithmetic and the e-graph disagree.
    fn reconcile_numbers(&mut self, host: &mut impl Host) -> FinalCheck {
        let (graph, Plugins { numbers, .. }) = self.0.parts_mut();
        let mut nudges = 0..NUDGES;
        let pairs = loop {
            match sharing::compare(
                graph,
                numbers.values(),
                |node| numbers.sum(node).is_some(),
                numbers.distincts(),
                numbers.joins_arguments,
                host,
            ) {
                None => return FinalCheck::Consistent,
                Some(Disagreement::SameValue(pairs)) if nudges.next().is_some() && numbers.move_apart(&pairs, host) => {
                }
                Some(Disagreement::SameValue(pairs) | Disagreement::SameClass(pairs)) => break pairs,
            }
        };
        for (a, b) in pairs {
            graph.equality(a, b, host);
        }
        numbers.tie_new_atoms(graph, host);
        FinalCheck::Continue
    }
}

impl Theory for Combination {
    #[inline]
    fn assign(&mut self, lit: Lit) {
        self.0.assign(lit);
    }

    #[inline]
    fn propagate(&mut self, host: &mut impl Host) {
        self.0.propagate(host);
    }

    #[inline]
    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Rule {
        self.0.explain(lit, clause)
    }

    fn final_check(&mut self, host: &mut impl Host) -> FinalCheck {
        match self.0.final_check(host) {
            FinalCheck::Consistent if !self.0.plugins().numbers.shares_nothing() => self.reconcile_numbers(host),
            verdict => verdict,
        }
    }

    #[inline]
    fn preferred_value(&self, atom: Var) -> Option<bool> {
        self.0.preferred_value(atom)
    }

    fn open_level(&mut self) {
        self.0.open_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.0.backtrack(level);
    }

    fn push_scope(&mut self) {
        self.0.push_scope();
    }

    fn pop_scope(&mut self) {
        self.0.pop_scope();
    }
}
