//! What a theory encodes its terms into.
//!
//! A formula gets a literal, and a term that the e-graph must know gets a node. A theory first names the literals and
//! nodes that a term needs, and is asked for the term's own once those exist. The clauses that it adds hold whatever
//! is asserted.

use super::symbols::GraphSymbols;
use crate::sat::Sat;
use crate::term::{CtorId, Op, TermId, TermMap, Terms};
use smallvec::SmallVec;
use theory::{Combination, Lit, Node, RuleCounts};

/// What is wanted of a term.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wanted {
    Lit(TermId),
    Node(TermId),
}

/// The parts of the encoder, lent to a theory.
pub(crate) struct Encoding<'a> {
    pub sat: &'a mut Sat,
    pub theory: &'a mut Combination,
    pub symbols: &'a mut GraphSymbols,
    pub lits: &'a mut TermMap<Lit>,
    pub nodes: &'a mut TermMap<Node>,
    /// What is still to be encoded, the most urgent last.
    pub goals: &'a mut Vec<Wanted>,
    pub counts: &'a mut RuleCounts,
    /// A theory that encodes a term with less than its meaning says here why a model may be wrong.
    pub approximation: &'a mut Option<&'static str>,
    pub truth: Lit,
    /// Whether a disjunction of testers on one term becomes a single atom.
    pub domains: bool,
}

impl Encoding<'_> {
    pub fn need_lits(&mut self, formulas: &[TermId]) {
        self.goals
            .extend(formulas.iter().filter(|&&term| self.lits.get(term).is_none()).map(|&term| Wanted::Lit(term)));
    }

    pub fn need_nodes(&mut self, terms: &[TermId]) {
        self.goals.extend(terms.iter().filter(|&&term| self.nodes.get(term).is_none()).map(|&term| Wanted::Node(term)));
    }

    pub fn lit(&self, formula: TermId) -> Lit {
        self.lits.get(formula).expect("arguments are encoded first")
    }

    pub fn node(&self, term: TermId) -> Node {
        self.nodes.get(term).expect("arguments are encoded first")
    }

    /// Gives `term` a node that applies its operator to the nodes of its arguments, so congruence holds for it.
    pub fn add_application(&mut self, terms: &Terms, term: TermId) -> Node {
        let func = self.symbols.func(terms, self.theory.signature_mut(), terms.op(term), terms.sort(term));
        let args: SmallVec<[Node; 4]> = terms.args(term).iter().map(|&arg| self.node(arg)).collect();
        let node = self.theory.apply(func, &args);
        self.nodes.insert(term, node);
        node
    }

    /// Gives `term` a node without arguments.
    pub fn add_leaf(&mut self, terms: &Terms, term: TermId) -> Node {
        let sort = self.symbols.sort(terms, self.theory.signature_mut(), terms.sort(term));
        let node = self.theory.leaf(sort);
        self.nodes.insert(term, node);
        node
    }

    /// Gives a value without arguments a node that differs from those of all other values.
    pub fn add_literal(&mut self, terms: &Terms, value: TermId) -> Node {
        let sort = self.symbols.sort(terms, self.theory.signature_mut(), terms.sort(value));
        let node = self.theory.literal(sort);
        self.nodes.insert(value, node);
        node
    }

    pub fn new_lit(&mut self) -> Lit {
        self.sat.new_var().lit(true)
    }

    pub fn is_true(&mut self, node: Node) -> Lit {
        self.theory.tester(node, 1, &mut self.sat.host())
    }

    pub fn tester(&mut self, terms: &Terms, node: Node, ctor: CtorId) -> Lit {
        let info = terms.sorts.ctor(ctor);
        if terms.sorts.ctors(info.sort).len() == 1 {
            return self.truth;
        }
        let vars = self.sat.var_count();
        let lit = self.theory.tester(node, info.index as u32, &mut self.sat.host());
        // Of two constructors, the one with fewer fields is tried first: it makes less work and smaller models.
        if self.sat.var_count() > vars && terms.sorts.ctors(info.sort).len() == 2 {
            let other = terms.sorts.nth_ctor(info.sort, 1 - info.index);
            self.sat.set_phase(lit.with(terms.sorts.fields(ctor).len() < terms.sorts.fields(other).len()));
        }
        lit
    }

    /// The literal for `node = term`.
    pub fn equal(&mut self, terms: &Terms, node: Node, term: TermId) -> Lit {
        if node == self.node(term) {
            self.truth
        } else if let Op::Ctor(ctor) = terms.op(term)
            && terms.args(term).is_empty()
        {
            self.tester(terms, node, ctor)
        } else {
            self.theory.equality(node, self.node(term), &mut self.sat.host())
        }
    }
}
