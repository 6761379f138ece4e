//! What follows from the query by the meaning of the connectives and of `ite` alone.
//!
//! The truth table of each connective constrains the formulas around it, and the query's formulas are true. A clause
//! follows if assuming it false propagates to a contradiction. It does not matter how an encoder arrived at it.

use super::bounds::Comparison;
use super::canonical::{self, Canonical};
use super::propagate::UnitPropagator;
use crate::budget::{Budget, Unknown};
use crate::term::{Op, SortId, TermId, Terms, non_boolean_op, subterms};
use rustc_hash::FxHashMap;
use theory::{Lit, Var};

#[derive(Default)]
pub(super) struct Skeleton {
    propagator: UnitPropagator,
    vars: FxHashMap<Canonical, Var>,
    /// Of a bound and its negation, only one is here.
    bounds: FxHashMap<Comparison, Var>,
    lits: FxHashMap<TermId, Lit>,
}

impl Skeleton {
    /// Knows `query` to be true, and the structure of `others` too.
    pub fn new(terms: &mut Terms, query: &[TermId], others: &[TermId], budget: &Budget) -> Result<Self, Unknown> {
        let mut skeleton = Self::default();
        for term in subterms(terms, &[query, others].concat(), |_| true) {
            budget.poll()?;
            skeleton.describe(terms, term);
        }
        for &formula in query.iter().chain(&[TermId::TRUE]) {
            let lit = skeleton.formula(terms, formula);
            skeleton.propagator.add(&[lit]);
        }
        Ok(skeleton)
    }

    /// Whether the formulas cannot have these truth values.
    pub fn refutes(&mut self, terms: &mut Terms, literals: &[(TermId, bool)]) -> bool {
        let clause: Vec<Lit> =
            literals.iter().map(|&(formula, value)| self.formula(terms, formula).with(!value)).collect();
        self.propagator.implies(&clause, drop)
    }

    fn atom(&mut self, (atom, value): (Canonical, bool)) -> Lit {
        self.vars.entry(atom).or_insert_with(|| self.propagator.new_var()).lit(value)
    }

    fn formula(&mut self, terms: &mut Terms, formula: TermId) -> Lit {
        if let Some(&lit) = self.lits.get(&formula) {
            return lit;
        }
        let negated = (terms.op(formula) == Op::Not).then(|| self.lits.get(&terms.args(formula)[0]).copied()).flatten();
        let lit = match negated {
            Some(lit) => !lit,
            None if let Some(lit) = self.comparison(terms, formula) => lit,
            None => self.atom(canonical::literal(terms, formula, true)),
        };
        self.lits.insert(formula, lit);
        lit
    }

    /// Comparisons that come to the same bound share a literal.
    fn comparison(&mut self, terms: &mut Terms, formula: TermId) -> Option<Lit> {
        let (bound, negation) = (Comparison::of(terms, formula, true)?, Comparison::of(terms, formula, false)?);
        Some(match (bound.truth(), self.bounds.get(&negation)) {
            (Some(value), _) => self.atom((Canonical::True, value)),
            (_, Some(var)) => var.lit(false),
            _ => self.bounds.entry(bound).or_insert_with(|| self.propagator.new_var()).lit(true),
        })
    }

    fn describe(&mut self, terms: &mut Terms, term: TermId) {
        let (op, args) = (terms.op(term), terms.args(term).to_vec());
        if terms.sort(term) != SortId::BOOL {
            if op == Op::Ite {
                let condition = self.formula(terms, args[0]);
                for (value, branch) in [(true, args[1]), (false, args[2])] {
                    let taken = self.atom(canonical::equality(terms, term, branch));
                    self.propagator.add(&[!condition.with(value), taken]);
                }
            }
            return;
        }
        let whole = self.formula(terms, term);
        if args.iter().any(|&arg| terms.sort(arg) != SortId::BOOL) {
            return;
        }
        let parts: Vec<Lit> = args.iter().map(|&arg| self.formula(terms, arg)).collect();
        match (op, &parts[..]) {
            (Op::And, _) => self.conjunction(whole, parts),
            (Op::Or, _) => self.conjunction(!whole, parts.iter().map(|&part| !part).collect()),
            (Op::Ite, &[condition, then, otherwise]) => self.choice(whole, condition, then, otherwise),
            (Op::Eq, &[a, b]) => self.choice(whole, a, b, !b),
            (Op::Distinct, &[a, b]) => self.choice(whole, a, !b, b),
            (Op::False | Op::True | Op::Not | Op::Eq | Op::Distinct | Op::Ite | non_boolean_op!(), _) => {}
        }
    }

    fn conjunction(&mut self, whole: Lit, parts: Vec<Lit>) {
        parts.iter().for_each(|&part| self.propagator.add(&[!whole, part]));
        self.propagator.add(&parts.iter().map(|&part| !part).chain([whole]).collect::<Vec<_>>());
    }

    fn choice(&mut self, whole: Lit, condition: Lit, then: Lit, otherwise: Lit) {
        for (unless, branch) in [(!condition, then), (condition, otherwise)] {
            self.propagator.add(&[unless, !whole, branch]);
            self.propagator.add(&[unless, whole, !branch]);
        }
        self.propagator.add(&[!whole, then, otherwise]);
        self.propagator.add(&[whole, !then, !otherwise]);
    }
}
