//! From terms to clauses and theory atoms.
//!
//! A formula gets a literal, and a term that the theory must reason about gets a node; a `Bool` field or argument
//! gets both. The clauses that define them hold whatever is asserted. Only an assertion's own clauses carry the
//! negated selector literal of their scope, so learnt clauses survive a pop.
//!
//! Measures, recursive functions and quantified formulas are encoded as if they were uninterpreted.

pub(crate) mod definitions;
mod dispatch;
mod formulas;
mod lemma_state;
mod word_state;
pub(crate) mod words;

pub(crate) use lemma_state::{LemmaClock, PathRound, SymmetryGuard};
use lemma_state::{LemmaMark, LemmaState};

use crate::budget::Budget;
use crate::model::{Assignment, Contents};
use crate::sat::{self, Outcome, Sat};
use crate::term::{Op, SortId, TermId, TermMap};
use crate::theories::{Encoding, GraphSymbols, Wanted};
use dashu_int::UBig;
use smallvec::SmallVec;
use theory::{Combination, Func, Lit, Node, RuleCounts, Sort};
use word_state::{Words, WordsMark};

#[derive(Clone, Copy, Debug)]
struct Scope {
    selector: Lit,
    lits: usize,
    nodes: usize,
    symbols: (usize, usize),
    lemmas: LemmaMark,
    words: WordsMark,
    approximation: Option<&'static str>,
}

#[derive(Clone)]
pub(crate) struct Encoder {
    pub sat: Sat,
    pub theory: Combination,
    /// Whether a disjunction of testers on one term becomes a single atom.
    pub domains: bool,
    /// The rules that are applied here, as clauses, and not in the theory.
    pub counts: RuleCounts,
    symbols: GraphSymbols,
    pub lemmas: LemmaState,
    truth: Lit,
    words: Words,
    lits: TermMap<Lit>,
    nodes: TermMap<Node>,
    /// Why a model must be evaluated before it is believed, if some term is encoded with less than its meaning.
    pub approximation: Option<&'static str>,
    /// What the arrays, sets and bags of the last assignment consist of.
    pub contents: Contents,
    scopes: Vec<Scope>,
    goals: Vec<Wanted>,
}

impl Encoder {
    pub fn new(config: sat::Config) -> Self {
        let mut sat = Sat::new(config);
        let truth = sat.new_var().lit(true);
        sat.add_clause(&[truth]);
        let (theory, counts, symbols, lits, nodes, scopes, goals) = Default::default();
        Self {
            sat,
            theory,
            domains: true,
            counts,
            symbols,
            lemmas: LemmaState::default(),
            truth,
            words: Words::default(),
            lits,
            nodes,
            approximation: None,
            contents: Contents::default(),
            scopes,
            goals,
        }
    }

    /// Drops the last search's assignment. Nothing can be encoded while one stands.
    pub fn reset(&mut self) {
        self.sat.reset(&mut self.theory);
    }

    /// The [latest value](Sat::latest_value) of `formula`, if it has a literal.
    #[inline]
    pub fn assigned(&mut self, formula: TermId) -> Option<(bool, u32)> {
        self.lits.get(formula).map(|lit| self.sat.latest_value(lit))
    }

    /// The formulas that have a literal, oldest first.
    pub fn formulas(&self) -> &[TermId] {
        self.lits.keys()
    }

    pub fn has_words(&self) -> bool {
        self.symbols.has_words()
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub fn push(&mut self, budget: &Budget) {
        self.sat.settle(&mut self.theory, budget);
        self.scopes.push(Scope {
            selector: self.sat.push(&mut self.theory),
            lits: self.lits.keys().len(),
            nodes: self.nodes.keys().len(),
            symbols: self.symbols.mark(),
            lemmas: self.lemmas.mark(),
            words: self.words.mark(),
            approximation: self.approximation,
        });
    }

    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.sat.pop(&mut self.theory);
        self.lits.truncate(scope.lits);
        self.nodes.truncate(scope.nodes);
        self.symbols.truncate(scope.symbols);
        self.lemmas.truncate(scope.lemmas, self.sat.var_count());
        self.words.truncate(scope.words);
        self.approximation = scope.approximation;
    }

    /// Searches under the open scopes and `assumptions`.
    pub fn solve(&mut self, assumptions: &[Lit], max_conflicts: Option<u64>, budget: &Budget) -> Outcome {
        let assumed: SmallVec<[Lit; 8]> = self.sat.selectors().iter().chain(assumptions).copied().collect();
        self.sat.solve(&mut self.theory, &assumed, max_conflicts, budget)
    }

    /// Assigns what follows from the open scopes and `assumptions`, until the next reset. False on a conflict.
    pub fn propagate(&mut self, assumptions: &[Lit], budget: &Budget) -> bool {
        let assumed = [self.sat.selectors(), assumptions].concat();
        self.sat.propagate(&mut self.theory, &assumed, budget)
    }

    pub fn encoded(&self, formula: TermId) -> Option<Lit> {
        self.lits.get(formula)
    }

    pub fn node_of(&self, term: TermId) -> Option<Node> {
        self.nodes.get(term)
    }

    /// The terms that have a node, oldest first.
    pub fn term_nodes(&self) -> impl Iterator<Item = (TermId, Node)> {
        self.nodes.keys().iter().filter_map(|&term| Some((term, self.nodes.get(term)?)))
    }

    /// The literal that is always true.
    pub fn truth(&self) -> Lit {
        self.truth
    }

    fn lit(&self, formula: TermId) -> Lit {
        self.lits.get(formula).expect("the formula is encoded")
    }

    fn node(&self, term: TermId) -> Node {
        self.nodes.get(term).expect("the term is encoded")
    }

    fn encoding(&mut self) -> Encoding<'_> {
        let Self { sat, theory, symbols, lits, nodes, goals, counts, approximation, .. } = self;
        let (truth, domains) = (self.truth, self.domains);
        Encoding { sat, theory, symbols, lits, nodes, goals, counts, approximation, truth, domains }
    }
}

impl Assignment for Encoder {
    fn theory(&self) -> &Combination {
        &self.theory
    }

    fn op(&self, func: Func) -> Op {
        self.symbols.op(func)
    }

    fn sort(&self, sort: Sort) -> SortId {
        self.symbols.term_sort(sort)
    }

    fn nodes(&self) -> &TermMap<Node> {
        &self.nodes
    }

    fn contents(&self) -> &Contents {
        &self.contents
    }

    fn words(&self) -> &[(Node, UBig)] {
        &self.words.values
    }

    fn truth_values(&mut self, wanted: impl Fn(TermId) -> bool) -> Vec<(TermId, bool)> {
        let formulas = self.lits.keys().iter().filter(|&&formula| wanted(formula));
        formulas.filter_map(|&formula| Some((formula, self.sat.model_value(self.lits.get(formula)?)))).collect()
    }
}
