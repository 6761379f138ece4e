//! The check of a lemma about words: it is an axiom, as `theories::word` builds it from its subject.

use super::canonical::{self, Canonical};
use crate::budget::{Budget, Unknown};
use crate::term::{Args, Op, TermId, TermMap, Terms, subterms};
use crate::theories::word::axioms::WordAxiom;
use crate::theories::word::circuit::Circuits;

/// What the lemmas of one proof share.
#[derive(Default)]
pub(super) struct WordAxioms {
    circuits: Circuits,
    sorted: TermMap<TermId>,
}

impl WordAxioms {
    /// Whether the one literal denies an axiom.
    pub fn refutes(
        &mut self,
        terms: &mut Terms,
        literals: &[(TermId, bool)],
        budget: &Budget,
    ) -> Result<bool, Unknown> {
        let &[(formula, value)] = literals else { return Ok(false) };
        let (Canonical::Other(claim), false) = canonical::literal(terms, formula, value) else { return Ok(false) };
        let Some(subject) = WordAxiom::subject(terms, claim) else { return Ok(false) };
        for axiom in WordAxiom::ALL {
            if let Some(known) = axiom.about(&mut self.circuits, terms, subject, budget)?
                && (known == claim || self.sort(terms, known) == self.sort(terms, claim))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `term` with the inputs of each gate in order. They are in the order of their ids, which differs between runs.
    fn sort(&mut self, terms: &mut Terms, term: TermId) -> Option<TermId> {
        for part in subterms(terms, &[term], |part| self.sorted.get(part).is_none()) {
            let mut args: Args = terms.args(part).iter().filter_map(|&arg| self.sorted.get(arg)).collect();
            if matches!(terms.op(part), Op::And | Op::Eq) {
                args.sort_unstable();
            }
            self.sorted.insert(part, terms.with_args(part, &args));
        }
        self.sorted.get(term)
    }
}
