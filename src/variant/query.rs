//! One question about a module. Its terms are dropped with it.

use super::algebra::{Term, Terms};
use super::axioms::{Pruning, UnificationProblem, Unifier};
use super::meter::{Meter, Metered};
use super::module::Module;
use super::narrowing::{Narrowing, Rewriter, variant_unifiers};
use super::satisfy::{Conjunctions, QueryFormula, satisfy};

/// Each member of an answer has a term for each variable of the question, in their order.
pub(crate) type AnswerRows = Vec<Vec<Term>>;

pub(crate) struct Query<'a> {
    module: &'a Module,
    rewriter: Rewriter<'a>,
}

impl<'a> Query<'a> {
    pub fn new(module: &'a Module, meter: &'a Meter) -> Self {
        Self { module, rewriter: module.rewriter(meter) }
    }

    pub fn terms(&self) -> &Terms<'a> {
        self.rewriter.terms()
    }

    pub fn terms_mut(&mut self) -> &mut Terms<'a> {
        self.rewriter.terms_mut()
    }

    pub fn reduce(&mut self, term: Term) -> Metered<Term> {
        self.rewriter.normalize(term)
    }

    /// The most general unifiers modulo the axioms.
    pub fn unify(&mut self, variables: &[Term], equations: &[[Term; 2]]) -> Metered<AnswerRows> {
        let meter = self.meter_if_symbolic()?;
        let start = UnificationProblem::new(variables, self.terms().number_after(variables));
        let problem = start.with_equations(equations.iter().map(|&[left, right]| (left, right)));
        Unifier::new(vec![problem], Pruning::default()).most_general(self.terms_mut(), meter)
    }

    /// The most general variants. Each has its term last.
    pub fn variants(&mut self, variables: &[Term], term: Term) -> Metered<AnswerRows> {
        self.narrow(|rewriter, narrowing| narrowing.variants(rewriter, variables, &[term]))
    }

    /// The most general unifiers modulo the equations and the axioms.
    pub fn variant_unify(&mut self, variables: &[Term], equations: &[[Term; 2]]) -> Metered<AnswerRows> {
        self.narrow(|rewriter, narrowing| variant_unifiers(rewriter, narrowing, variables, equations))
    }

    /// Values under which `formula` reduces to true, or `None` if there are none.
    pub fn satisfy(&mut self, variables: &[Term], formula: &QueryFormula) -> Metered<Option<Vec<Term>>> {
        let (module, meter) = (self.module, self.rewriter.meter());
        let obstacle = match module.obstacle(meter)? {
            None => {
                module.ground_checks(meter)?.stuck_under(&self.rewriter, module.predicates(), formula.terms().collect())
            }
            obstacle => obstacle,
        };
        if let Some(reason) = obstacle {
            let witness =
                satisfy(&mut Conjunctions::new(&mut self.rewriter, None, Vec::new()), variables, formula, reason)?;
            return witness.map(Some).ok_or_else(|| meter.give_up(reason));
        }
        let ((narrowing, doubt), gaps) = (module.narrowing(meter)?, &module.ground_checks(meter)?.gaps);
        // Patterns that miss a call are not used at all, so no refutation rests on them.
        let predicates = module.predicates().iter().filter(|p| gaps.iter().all(|&(symbol, _)| symbol != p.symbol));
        let doubt = doubt.or_else(|| gaps.first().map(|(_, gap)| gap.clone())).unwrap_or_else(|| {
            "the constructors are not free, and a bounded search found no witness for disequations that seem consistent".into()
        });
        satisfy(
            &mut Conjunctions::new(&mut self.rewriter, Some(narrowing), predicates.collect()),
            variables,
            formula,
            &doubt,
        )
    }

    fn meter_if_symbolic(&self) -> Metered<&'a Meter> {
        let meter = self.rewriter.meter();
        self.module.obstacle(meter)?.map_or(Ok(meter), |reason| Err(meter.give_up(reason)))
    }

    fn narrow(
        &mut self,
        work: impl FnOnce(&mut Rewriter, Narrowing) -> Metered<Option<AnswerRows>>,
    ) -> Metered<AnswerRows> {
        let meter = self.meter_if_symbolic()?;
        let (narrowing, doubt) = self.module.narrowing(meter)?;
        work(&mut self.rewriter, narrowing)?.ok_or_else(|| meter.give_up(doubt.unwrap_or_default()))
    }
}
