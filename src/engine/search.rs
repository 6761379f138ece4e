//! The assertions as the search holds them: simplified, encoded, and with what has been learnt about them.

use super::portfolio;
use super::techniques::Techniques;
use crate::budget::{Budget, Unknown};
use crate::collection::Collections;
use crate::encode::{Encoder, words};
use crate::lemmas;
use crate::model::{Contents, Model};
use crate::sat::Outcome;
use crate::simplify::{RewriteSwitches, Simplifier};
use crate::term::{TermId, TermMap, Terms};
use rustc_hash::FxHashSet;
use theory::{Lit, Rule};

pub(super) struct Search {
    simplifier: Simplifier,
    switches: Option<RewriteSwitches>,
    encoder: Encoder,
    collections: Collections,
    lemmas: lemmas::LemmaSwitches,
    /// Whether the running check is one that may skip models.
    is_deciding: bool,
    pub threads: usize,
    threads_started: u64,
    /// How many of the engine's assertions are encoded.
    pub taken: usize,
}

impl Search {
    pub fn new(terms: &Terms, techniques: Techniques) -> Self {
        let mut encoder = Encoder::new(techniques.sat());
        encoder.theory.set_techniques(techniques.theory());
        if techniques.instantiation.is_matching {
            encoder.theory.join_arguments();
        }
        encoder.domains = techniques.domains;
        // The encoder takes a designated term as it stands, so its constants must not be solved away.
        let is_open = terms.selectors.designated.values().any(|&term| !terms.is_value(term));
        Self {
            simplifier: Simplifier::default(),
            switches: techniques.simplify().filter(|_| !is_open),
            encoder,
            collections: Collections::new(techniques.instantiation.is_matching),
            lemmas: techniques.lemmas(techniques.rewrite && !is_open),
            is_deciding: false,
            threads: techniques.threads,
            threads_started: 0,
            taken: 0,
        }
    }

    pub fn encoder(&self) -> &Encoder {
        &self.encoder
    }

    pub fn encoder_mut(&mut self) -> &mut Encoder {
        &mut self.encoder
    }

    pub fn depth(&self) -> usize {
        self.encoder.depth()
    }

    pub fn push(&mut self, budget: &Budget) {
        self.simplifier.push();
        self.collections.push();
        self.encoder.push(budget);
    }

    pub fn pop(&mut self) {
        self.simplifier.pop();
        self.collections.pop();
        self.encoder.pop();
    }

    /// Formulas to encode in place of `assertions`. After a failure here or there, the search must be dropped.
    pub fn simplify(
        &mut self,
        terms: &mut Terms,
        assertions: &[TermId],
        budget: &Budget,
    ) -> Result<Vec<TermId>, Unknown> {
        match self.switches {
            Some(switches) => self.simplifier.assertions(terms, assertions, switches, budget),
            None => Ok(assertions.to_vec()),
        }
    }

    /// A term to encode in place of `term`.
    pub fn simplify_term(&mut self, terms: &mut Terms, term: TermId, budget: &Budget) -> Result<TermId, Unknown> {
        self.switches.map_or(Ok(term), |switches| self.simplifier.term(terms, term, switches, budget))
    }

    /// Asserts a formula that holds no solved constant.
    pub fn encode(&mut self, terms: &mut Terms, formula: TermId, budget: &Budget) -> Result<(), Unknown> {
        self.encoder.reset();
        self.encoder.assert(terms, formula, budget)
    }

    /// The literal of a formula that holds no solved constant.
    pub fn literal(&mut self, terms: &mut Terms, formula: TermId, budget: &Budget) -> Result<Lit, Unknown> {
        self.encoder.reset();
        self.encoder.literal(terms, formula, budget)
    }

    pub fn assert(&mut self, terms: &mut Terms, assertions: &[TermId], budget: &Budget) -> Result<(), Unknown> {
        self.encoder.reset();
        let simplified = self.simplify(terms, assertions, budget)?;
        simplified.into_iter().try_for_each(|formula| self.encoder.assert(terms, formula, budget))
    }

    pub fn literals(&mut self, terms: &mut Terms, formulas: &[TermId], budget: &Budget) -> Result<Vec<Lit>, Unknown> {
        self.encoder.reset();
        let literal = |&formula| {
            let formula = self.simplify_term(terms, formula, budget)?;
            self.encoder.literal(terms, formula, budget)
        };
        formulas.iter().map(literal).collect()
    }

    pub fn solve(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Lit],
        max_conflicts: Option<u64>,
        budget: &Budget,
    ) -> Outcome {
        self.encoder.contents = Contents::default();
        if !terms.sorts.has_collections() {
            return self.solve_once(terms, assumptions, max_conflicts, budget);
        }
        self.solve_with_collections(terms, assumptions, max_conflicts, budget).unwrap_or_else(Outcome::Unknown)
    }

    /// Searches until an assignment breaks no axiom of arrays, sets or bags.
    fn solve_with_collections(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Lit],
        max_conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<Outcome, Unknown> {
        let (start, mut uses_hypotheses) = (self.encoder.sat.stats().conflicts, true);
        loop {
            let inclusions = self.collections.inclusions(&self.encoder, self.simplifier.solved().keys(), terms);
            for &inclusion in &inclusions {
                // Each is offered once, so no limit may come between.
                let unlimited = Budget::default();
                let inclusion = self.simplify_term(terms, inclusion, &unlimited)?;
                self.collections.assert(&mut self.encoder, terms, vec![(Rule::Read, inclusion)], &unlimited)?;
            }
            if !inclusions.is_empty() {
                continue;
            }
            self.collections.prepare(&mut self.encoder, terms, budget)?;
            let left = max_conflicts.map(|max| max.saturating_sub(self.encoder.sat.stats().conflicts - start));
            let mut lits = assumptions.to_vec();
            for hypothesis in self.collections.hypotheses().to_vec().into_iter().filter(|_| uses_hypotheses) {
                lits.push(self.literal(terms, hypothesis, budget)?);
            }
            let outcome = self.solve_once(terms, &lits, left, budget);
            if outcome == Outcome::Unsat && self.failed(&lits).last().is_some_and(|&last| last >= assumptions.len()) {
                uses_hypotheses = false;
                continue;
            }
            if outcome != Outcome::Sat || !self.collections.add_violated_lemmas(&mut self.encoder, terms, budget)? {
                return Ok(outcome);
            }
        }
    }

    /// The instances of the axioms of arrays, sets and bags that the search holds, oldest first.
    pub fn collection_lemmas(&self) -> &[TermId] {
        self.collections.lemmas()
    }

    fn solve_once(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Lit],
        max_conflicts: Option<u64>,
        budget: &Budget,
    ) -> Outcome {
        let mut switches = lemmas::LemmaSwitches { symmetry: self.lemmas.symmetry && self.is_deciding, ..self.lemmas };
        // Collections are prepared between searches, so these must encode no new terms during one. Nor are
        // they meant for circuits.
        if terms.sorts.has_collections() || self.encoder.has_words() {
            (switches.symmetry, switches.pigeonhole, switches.lifting) = (false, false, false);
        }
        let solve = |encoder: &mut Encoder, terms: &mut Terms, max_conflicts, budget: &Budget| {
            lemmas::solve(encoder, terms, switches, assumptions, max_conflicts, budget)
        };
        let solve = |encoder: &mut Encoder, terms: &mut Terms, max_conflicts, budget: &Budget| {
            words::solve(encoder, terms, max_conflicts, budget, |encoder, terms, left| {
                solve(encoder, terms, left, budget)
            })
        };
        portfolio::solve(
            self.threads,
            &mut self.threads_started,
            &mut self.encoder,
            terms,
            max_conflicts,
            budget,
            solve,
        )
    }

    /// [`solve`](Self::solve) for a check that no refiner takes part in. It may skip models that mirror others.
    pub fn decide(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Lit],
        max_conflicts: Option<u64>,
        budget: &Budget,
    ) -> Outcome {
        self.is_deciding = true;
        let outcome = self.solve(terms, assumptions, max_conflicts, budget);
        self.is_deciding = false;
        outcome
    }

    /// After `Unsat`: positions in `assumptions` that suffice for it.
    pub fn failed(&self, assumptions: &[Lit]) -> Vec<usize> {
        if assumptions.is_empty() {
            return Vec::new();
        }
        let mut failed: FxHashSet<Lit> = self.encoder.sat.failed_assumptions().iter().copied().collect();
        (0..assumptions.len()).filter(|&position| failed.remove(&assumptions[position])).collect()
    }

    /// Why `Sat` holds only if the model turns out to satisfy the assertions.
    pub fn approximation(&self) -> Option<&'static str> {
        self.encoder.approximation
    }

    pub fn model(&mut self, terms: &mut Terms) -> Model {
        Model::new(terms, &mut self.encoder).with_solved(self.simplifier.solved())
    }

    pub fn solved(&self) -> &TermMap<TermId> {
        self.simplifier.solved()
    }

    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let sat = self.encoder.sat.stats();
        let search = [
            ("conflicts", sat.conflicts),
            ("decisions", sat.decisions),
            ("propagations", sat.propagations),
            ("restarts", sat.restarts),
            ("theory-conflicts", sat.theory_conflicts),
            ("theory-propagations", sat.theory_propagations),
            // No technique counts these, but programs may look them up.
            ("vivified-clauses", 0),
            ("subsumed-clauses", 0),
            ("eliminated-variables", sat.eliminated),
            ("threads-started", self.threads_started),
            ("pivots", self.encoder.theory.arith().pivots()),
            ("integer-branches", self.encoder.theory.arith().branches()),
        ];
        let rules = Rule::ALL
            .iter()
            .map(|&rule| (rule.name(), self.encoder.theory.counts().get(rule) + self.encoder.counts.get(rule)));
        search.into_iter().chain(rules).collect()
    }
}
