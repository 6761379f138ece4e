//! The theory of recursive datatypes with uninterpreted functions, after Barrett, Shikanian and Tinelli, "An
//! abstract decision procedure for a theory of inductive data types". Each rule is in the file of its name.

mod atoms;
mod bridge;
mod closure;
mod collapse;
mod cycle;
mod disequal;
mod explain;
mod instantiate;
mod labels;
mod merge;
mod refine;
mod split;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use atoms::Atom;
pub(crate) use labels::{History, LabelUndo};
pub(crate) use state::State;

use crate::bits::Bits;
use crate::egraph::Node;
use crate::finite::Cardinality;
use crate::signature::{Func, FuncKind, Signature, Sort};
use crate::{FinalCheck, Host, Lit, Rule, RuleCounts, Theory, Var};
use bridge::Bridges;
use closure::{Closure, ClosureMark, Pending};
use cycle::Cycles;
use explain::{Conflict, Explainer, Fact};
use labels::Choice;
use state::StateMark;

/// What an atom says when it is true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The nodes are equal.
    Equal(Node, Node),
    /// The node has one of the constructors at these positions.
    Member(Node, Vec<u32>),
    /// The nodes are pairwise different.
    Distinct(Vec<Node>),
    /// The first node is a proper subterm of the second.
    Below(Node, Node),
}

/// The techniques that only speed the theory up.
#[derive(Clone, Copy, Debug)]
pub struct Techniques {
    /// Cardinality lemmas from cliques of disequalities.
    pub cliques: bool,
    /// Split 2 on the class with the fewest constructors left.
    pub fewest_first: bool,
    /// New atoms for stretches of long explanations.
    pub bridges: bool,
}

/// The datatype theory. Nodes and atoms may be added at any level.
#[derive(Clone, Debug, Default)]
pub struct Datatypes {
    state: State,
    closure: Closure,
    cycles: Cycles,
    explainer: Explainer,
    bridges: Bridges,
    cardinality: Cardinality,
    levels: Vec<ClosureMark>,
    scopes: Vec<(StateMark, ClosureMark, Pending)>,
    clause: Vec<Lit>,
}

impl Datatypes {
    /// Switches techniques on or off. All are on at first.
    pub fn set_techniques(&mut self, techniques: Techniques) {
        self.cardinality.disabled = !techniques.cliques;
        self.closure.splits.by_age = !techniques.fewest_first;
        self.bridges.disabled = !techniques.bridges;
    }

    /// The sorts and symbols.
    pub fn signature(&self) -> &Signature {
        &self.state.signature
    }

    /// The sorts and symbols, to add more.
    pub fn signature_mut(&mut self) -> &mut Signature {
        &mut self.state.signature
    }

    /// How often each rule has been applied.
    pub fn counts(&self) -> &RuleCounts {
        &self.state.counts
    }

    /// A new node about which nothing is known.
    pub fn leaf(&mut self, sort: Sort) -> Node {
        self.state.add_node(None, sort, &[], false)
    }

    /// A node for `func(args)`. Only a constructor may have no arguments.
    pub fn apply(&mut self, func: Func, args: &[Node]) -> Node {
        if args.is_empty() {
            debug_assert!(matches!(self.state.signature.kind(func), FuncKind::Constructor { arity: 0, .. }));
            return self.state.constant(func);
        }
        self.state.add_node(Some(func), self.state.signature.range(func), args, false)
    }

    /// The literal for `a = b`.
    pub fn equality(&mut self, a: Node, b: Node, host: &mut impl Host) -> Lit {
        self.state.equality(a, b, host)
    }

    /// The literal for "`node` has the constructor at position `index`".
    pub fn tester(&mut self, node: Node, index: u32, host: &mut impl Host) -> Lit {
        self.state.tester(node, index, host)
    }

    /// A literal for "`node` has one of the constructors at these positions".
    pub fn domain(&mut self, node: Node, indices: impl IntoIterator<Item = u32>, host: &mut impl Host) -> Lit {
        let mut members = Bits::empty(self.state.width(node));
        indices.into_iter().for_each(|index| members.insert(index));
        let domain = self.state.labels.add_domain(members);
        self.state.atom(Atom::Member(node, Choice::Within(domain)), host)
    }

    /// A literal for "`nodes` are pairwise different". No node may be listed twice.
    pub fn distinct(&mut self, nodes: &[Node], host: &mut impl Host) -> Lit {
        let atom = self.state.atoms.distinct(nodes);
        self.state.atom(atom, host)
    }

    /// What `var` says, if it is one of this theory's atoms.
    pub fn meaning(&self, var: Var) -> Option<Meaning> {
        Some(match self.state.atoms.get(var)? {
            Atom::Equal(a, b) => Meaning::Equal(a, b),
            Atom::Member(node, Choice::Only(index)) => Meaning::Member(node, vec![index]),
            Atom::Member(node, Choice::Within(domain)) => {
                Meaning::Member(node, self.state.labels.domain(domain).iter().collect())
            }
            Atom::Member(..) => unreachable!("an atom names the constructors that it allows"),
            Atom::Distinct(..) => Meaning::Distinct(self.state.atoms.members(var).to_vec()),
            Atom::Below(a, b) => Meaning::Below(a, b),
        })
    }

    /// The number of nodes. They are numbered from zero, each after its arguments.
    pub fn node_count(&self) -> usize {
        self.state.graph.len()
    }

    /// The sort of `node`.
    pub fn sort(&self, node: Node) -> Sort {
        self.state.graph.sort(node)
    }

    /// The function that `node` applies, unless it is a leaf.
    pub fn func(&self, node: Node) -> Option<Func> {
        self.state.graph.func(node)
    }

    /// The arguments of `node`.
    pub fn args(&self, node: Node) -> &[Node] {
        self.state.graph.args(node)
    }

    /// The node that stands for the class of `node`.
    pub fn root(&self, node: Node) -> Node {
        self.state.graph.root(node)
    }

    /// The applications with an argument in the class of `node`.
    pub fn class_parents(&self, node: Node) -> impl Iterator<Item = Node> {
        self.state.graph.class_parents(node)
    }

    /// The variables of the atoms, oldest first.
    #[inline]
    pub fn atoms(&self) -> &[Var] {
        self.state.atoms.vars()
    }

    /// A constructor term in the class of `node`.
    pub fn constructor_term(&self, node: Node) -> Option<Node> {
        self.state.inst(node)
    }

    /// The positions of the constructors left to a class without a constructor term. After a consistent final
    /// check one of them is abundant, and the input applies no selector of any of them to the class.
    pub fn label(&self, node: Node) -> impl Iterator<Item = u32> {
        self.state.labels.iter(self.root(node), self.state.width(node))
    }

    fn saturate(&mut self, host: &mut impl Host) -> Result<(), Conflict> {
        if !self.closure.run(&mut self.state, host)? {
            return Ok(());
        }
        if !self.state.agenda.grown.is_empty() {
            if let Some(cycle) = self.cycles.find(&self.state) {
                let mut clause = Vec::new();
                self.explainer.explain(
                    &self.state,
                    cycle.iter().map(|&node| bridge::step(&self.state, node)),
                    &mut clause,
                );
                self.bridges.cycle(&mut self.state, &mut self.explainer, &cycle, host);
                return Err(Conflict::Clause(clause, Rule::Cycle));
            }
            self.state.agenda.grown.clear();
        }
        self.cardinality
            .check(&self.state, host)
            .map_or(Ok(()), |clause| Err(Conflict::Clause(clause, Rule::Cardinality)))
    }

    fn report(&mut self, conflict: Conflict, host: &mut impl Host) {
        self.clause.clear();
        let rule = match conflict {
            Conflict::Denied(lit, fact) => {
                self.clause.push(lit);
                match fact {
                    Fact::Equal(a, b) => {
                        self.bridges.equality(&mut self.state, &mut self.explainer, (a, b), &mut self.clause, host)
                    }
                    _ => self.explainer.explain(&self.state, [fact], &mut self.clause),
                }
                fact.rule()
            }
            Conflict::Absurd(fact, rule) => {
                self.explainer.explain(&self.state, [fact], &mut self.clause);
                rule
            }
            Conflict::Clause(clause, rule) => {
                self.clause = clause;
                rule
            }
        };
        self.state.counts.bump(rule);
        host.conflict(&self.clause, rule);
    }
}

impl Theory for Datatypes {
    #[inline]
    fn assign(&mut self, lit: Lit) {
        self.closure.assign(lit);
    }

    fn propagate(&mut self, host: &mut impl Host) {
        if let Err(conflict) = self.saturate(host) {
            self.report(conflict, host);
        }
    }

    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Rule {
        let fact = self.state.reason_for(lit);
        self.explainer.explain(&self.state, [fact], clause);
        fact.rule()
    }

    fn final_check(&mut self, host: &mut impl Host) -> FinalCheck {
        self.closure.final_check(&mut self.state, host)
    }

    #[inline]
    fn preferred_value(&self, atom: Var) -> Option<bool> {
        // A false `distinct` has to be expanded.
        matches!(self.state.atoms.get(atom), Some(Atom::Distinct(..))).then_some(true)
    }

    fn open_level(&mut self) {
        self.levels.push(self.closure.mark(&self.state));
    }

    fn backtrack(&mut self, level: usize) {
        self.closure.backtrack(&mut self.state, self.levels[level]);
        self.levels.truncate(level);
        self.cardinality.note_backtrack();
    }

    fn push_scope(&mut self) {
        self.scopes.push((self.state.mark(), self.closure.mark(&self.state), self.closure.pending(&self.state)));
    }

    fn pop_scope(&mut self) {
        let (state, closure, pending) = self.scopes.pop().expect("a scope is open");
        self.closure.backtrack(&mut self.state, closure);
        self.state.truncate(state);
        self.closure.resume(&mut self.state, pending);
        self.bridges.reset();
        self.cardinality.reset();
    }
}
