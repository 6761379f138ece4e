//! Asserting a formula, and giving one a literal.

use super::{Encoder, dispatch, words};
use crate::budget::{Budget, Unknown};
use crate::term::{Args, Op, SortId, TermId, Terms, non_boolean_op};
use crate::theories::Wanted;
use crate::theories::datatype::shapes::as_domain;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use theory::Lit;

impl Encoder {
    /// Adds clauses that hold exactly when `formula` does, for as long as the innermost scope is open.
    pub fn assert(&mut self, terms: &mut Terms, formula: TermId, budget: &Budget) -> Result<(), Unknown> {
        self.lemmas.assertions.push(formula);
        let mut conjuncts: SmallVec<[(TermId, bool); 8]> = smallvec::smallvec![(formula, true)];
        let mut opened = FxHashSet::default();
        while let Some((formula, value)) = conjuncts.pop() {
            let args = Args::from_slice(terms.args(formula));
            match (terms.op(formula), value) {
                (Op::Not, _) => conjuncts.push((args[0], !value)),
                (Op::And, true) | (Op::Or, false) => {
                    if opened.insert(formula) {
                        conjuncts.extend(args.iter().rev().map(|&arg| (arg, value)));
                    }
                }
                (Op::And, false) | (Op::Or, true) if !self.domains || as_domain(terms, formula).is_none() => {
                    self.assert_clause(terms, args.iter().map(|&arg| (arg, value)), budget)?;
                }
                (Op::Ite, _) => {
                    self.assert_clause(terms, [(args[0], false), (args[1], value)], budget)?;
                    self.assert_clause(terms, [(args[0], true), (args[2], value)], budget)?;
                }
                (Op::Eq, _) if terms.sort(args[0]) == SortId::BOOL => {
                    self.assert_clause(terms, [(args[0], false), (args[1], value)], budget)?;
                    self.assert_clause(terms, [(args[0], true), (args[1], !value)], budget)?;
                }
                (Op::False | Op::True | Op::And | Op::Or | Op::Eq | Op::Distinct | non_boolean_op!(), _) => {
                    self.assert_clause(terms, [(formula, value)], budget)?
                }
            }
        }
        Ok(())
    }

    fn assert_clause(
        &mut self,
        terms: &mut Terms,
        disjuncts: impl IntoIterator<Item = (TermId, bool)>,
        budget: &Budget,
    ) -> Result<(), Unknown> {
        let mut clause: SmallVec<[Lit; 8]> = self.scopes.last().map(|scope| !scope.selector).into_iter().collect();
        for (formula, value) in disjuncts {
            clause.push(self.literal(terms, formula, budget)?.with(value));
        }
        self.sat.add_clause(&clause);
        Ok(())
    }

    /// The literal that equals `formula`. After a failure the encoder is still consistent.
    pub fn literal(&mut self, terms: &mut Terms, formula: TermId, budget: &Budget) -> Result<Lit, Unknown> {
        dispatch::reach(&mut self.encoding(), terms, Wanted::Lit(formula), budget)?;
        self.theory.tie_new_atoms(&mut self.sat.host());
        words::catch_up(self, terms, budget)?;
        Ok(self.lit(formula))
    }
}
