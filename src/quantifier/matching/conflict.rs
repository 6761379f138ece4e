//! Whether an instance is false in the assignment already, without a new term (Reynolds, Tinelli and de Moura,
//! "Finding Conflicting Instances of Quantified Formulas in SMT", 2014). This only orders instances.

use super::axioms::Axiom;
use super::index::Index;
use super::view::{MatchClass, View};
use crate::term::{Op, SortId, TermId, Terms};
use smallvec::SmallVec;

/// The most subterms that are looked at, which also bounds the recursion.
const MAX_STEPS: u32 = 100;

struct Evaluator<'a> {
    terms: &'a Terms,
    view: &'a View<'a>,
    index: &'a Index,
    vars: &'a [TermId],
    binding: &'a [TermId],
    steps: u32,
}

/// Whether the instance of `axiom` at `binding` is a witness.
pub(super) fn is_conflicting(terms: &Terms, view: &View, index: &Index, axiom: &Axiom, binding: &[TermId]) -> bool {
    let binder = &axiom.compiled().binder;
    let mut evaluator = Evaluator { terms, view, index, vars: &binder.vars, binding, steps: MAX_STEPS };
    evaluator.truth(binder.body) == Some(terms.op(axiom.quantified) == Op::Exists)
}

impl Evaluator<'_> {
    /// Different classes count as different values, as they do in the model.
    fn truth(&mut self, formula: TermId) -> Option<bool> {
        self.steps = self.steps.checked_sub(1)?;
        let (op, args) = (self.terms.op(formula), self.terms.args(formula));
        if op == Op::Not {
            self.truth(args[0]).map(|value| !value)
        } else if op == Op::And || op == Op::Or {
            let mut all = Some(op == Op::And);
            for &arg in args {
                match self.truth(arg) {
                    Some(value) if value == (op == Op::Or) => return Some(value),
                    value => all = value.and(all),
                }
            }
            all
        } else if op == Op::Eq && self.terms.sort(args[0]) == SortId::BOOL {
            Some(self.truth(args[0])? == self.truth(args[1])?)
        } else if op == Op::Eq {
            let [a, b] = [self.term(args[0])?, self.term(args[1])?];
            Some(self.view.class(a) == self.view.class(b))
        } else if formula <= TermId::TRUE {
            Some(formula == TermId::TRUE)
        } else {
            let atom = self.term(formula)?;
            self.view.constructor(atom).map(|value| value == Op::True)
        }
    }

    /// A term of the search that equals the instance of `term`.
    fn term(&mut self, term: TermId) -> Option<TermId> {
        self.steps = self.steps.checked_sub(1)?;
        if let Some(position) = self.vars.iter().position(|&var| var == term) {
            return Some(self.binding[position]);
        }
        if self.view.has_node(term) {
            return Some(term);
        }
        let args = self.terms.args(term).iter().map(|&arg| self.term(arg).map(|equal| self.view.class(equal)));
        let args: SmallVec<[MatchClass; 4]> = args.collect::<Option<_>>()?;
        self.index.find(self.terms, self.view, self.terms.op(term), &args)
    }
}
