//! Failed literal probing (Freeman, 1995): try a literal, and learn from the conflict if propagation finds one.
//!
//! Probes stand on top of the assumptions, since under a selector nothing fails without them. The theory and the
//! heuristics never see the level of a probe.

use crate::budget::Budget;
use crate::sat::config::Stats;
use crate::sat::formula::arena::ClauseRef;
use crate::sat::formula::clauses::Work;
use crate::sat::formula::trace::TraceStep;
use crate::sat::formula::trail::Reason;
use crate::sat::formula::{Formula, Role};
use crate::sat::learning::analyze::Analyzer;
use theory::ids::{Id, IdVec};
use theory::{Lit, Theory};

/// The ticks that a failed literal adds to the effort of its run.
const REWARD: u64 = 10_000;

#[derive(Clone, Default)]
pub(crate) struct Prober {
    /// The index of the literal to try next. Runs take turns round the literals.
    next: usize,
    /// The last era in which a probe that did not fail implied each literal, which then cannot fail either.
    implied: IdVec<Lit, u64>,
    /// An era ends whenever something is learnt.
    era: u64,
}

impl Prober {
    /// Probes from a fixed point of propagation. Each success earns back some of the `effort`, which is in ticks.
    /// Returns a clause that has become false at the starting level, if any.
    pub fn run(
        &mut self,
        formula: &mut Formula,
        analyzer: &mut Analyzer,
        theory: &mut impl Theory,
        stats: &mut Stats,
        mut effort: u64,
        budget: &Budget,
    ) -> Option<ClauseRef> {
        let (base, lits) = (formula.trail.level(), 2 * formula.var_count());
        let mut work = Work::default();
        let mut fruitless = 0;
        self.era += 1;
        while fruitless < lits && work.ticks < effort && !formula.is_full() && budget.poll().is_ok() {
            fruitless += 1;
            work.ticks += 1;
            self.next = (self.next + 1) % lits;
            let probe = Lit::from_index(self.next);
            if formula.trail.is_assigned(probe.var())
                || formula.roles[probe.var()] == Role::Eliminated
                || self.implied.get(probe) == Some(&self.era)
            {
                continue;
            }
            formula.trail.open_level();
            formula.trail.assign(probe, Reason::None);
            let Some(conflict) = formula.propagate(&mut work) else {
                formula.trail.backtrack(base, |lit| *self.implied.slot(lit) = self.era);
                continue;
            };
            let falsified = formula.lits(conflict).to_vec();
            let glue = analyzer.analyze(formula, theory, &falsified, None);
            formula.trail.backtrack(base, |_| {});
            formula.log(TraceStep::Learnt(analyzer.clause()));
            formula.add_asserting(analyzer.clause(), Some(glue));
            stats.failed_literals += 1;
            effort += REWARD;
            fruitless = 0;
            self.era += 1;
            self.next += lits - 1;
            if let Some(conflict) = formula.propagate(&mut work) {
                return Some(conflict);
            }
        }
        None
    }
}
