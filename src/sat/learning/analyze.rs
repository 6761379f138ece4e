//! Conflict analysis: the first unique implication point (Zhang et al., 2001), and removal of the literals that
//! the others imply (Sörensson and Biere, 2009).
//!
//! The theory is asked for a reason only when resolution gets to its literal. All marks are clear between calls.

use crate::sat::formula::Formula;
use crate::sat::formula::arena::{ClauseRef, Flag, MAX_LIFE};
use crate::sat::formula::trail::Reason;
use theory::ids::IdVec;
use theory::{Lit, Theory, Var};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum AnalysisFlag {
    #[default]
    Clear,
    /// In the clause, or resolved away.
    Seen,
    /// Follows from literals of the clause.
    Implied,
    /// Does not follow from literals of the clause.
    Needed,
}

/// How far minimisation follows reasons.
const MAX_DEPTH: usize = 1000;

#[derive(Clone, Default)]
pub(crate) struct Analyzer {
    marks: IdVec<Var, AnalysisFlag>,
    /// The variables that resolution met.
    seen: Vec<Var>,
    /// The variables that minimisation marked.
    probed: Vec<Var>,
    clause: Vec<Lit>,
    /// How many literals of the clause each level has.
    level_counts: Vec<u32>,
    levels: Vec<u32>,
    /// The last glue count that met each level.
    level_stamps: Vec<u64>,
    stamp: u64,
    /// The path of minimisation: a variable, and how many of its antecedents are done.
    path: Vec<(Var, usize)>,
}

impl Analyzer {
    pub fn resize(&mut self, vars: usize) {
        self.marks.truncate(vars);
        while self.marks.len() < vars {
            self.marks.push(AnalysisFlag::Clear);
        }
    }

    /// The learnt clause: first the literal that it asserts, then one from the highest level of the rest.
    pub fn clause(&self) -> &[Lit] {
        &self.clause
    }

    /// The variables that took part in the last conflict.
    pub fn seen_mut(&mut self) -> &mut [Var] {
        &mut self.seen
    }

    /// Learns from a false clause with a literal at the current level, which is above 0. Returns the glue: the
    /// number of levels among the literals that are not asserted.
    pub fn analyze(
        &mut self,
        formula: &mut Formula,
        theory: &mut impl Theory,
        conflict: &[Lit],
        source: Option<ClauseRef>,
    ) -> u32 {
        let level = formula.trail.level() as usize;
        if self.level_counts.len() <= level {
            self.level_counts.resize(level + 1, 0);
            self.level_stamps.resize(level + 1, 0);
        }
        self.seen.clear();
        self.clause.clear();
        self.clause.push(conflict[0]);
        if let Some(clause) = source {
            self.touch(formula, clause);
        }
        let mut open = self.absorb(formula, conflict);
        let mut position = formula.trail.lits().len();
        loop {
            position -= 1;
            let lit = formula.trail.lits()[position];
            if self.marks[lit.var()] == AnalysisFlag::Clear {
                continue;
            }
            open -= 1;
            if open == 0 {
                self.clause[0] = !lit;
                break;
            }
            formula.explain(lit, theory);
            if let Reason::Clause(clause) = *formula.trail.reason(lit.var()) {
                self.touch(formula, clause);
            }
            open += self.absorb(formula, formula.antecedents(lit.var()));
        }
        self.minimise(formula, theory);
        self.clear_marks();
        if let Some(highest) = (1..self.clause.len()).max_by_key(|&at| formula.trail.level_of(self.clause[at].var())) {
            self.clause.swap(1, highest);
        }
        let glue = self.levels.len() as u32;
        for level in self.levels.drain(..) {
            self.level_counts[level as usize] = 0;
        }
        glue
    }

    /// Adds false literals to the resolvent, and counts the new ones at the current level.
    #[inline]
    fn absorb(&mut self, formula: &Formula, lits: &[Lit]) -> usize {
        let mut open = 0;
        for &lit in lits {
            let var = lit.var();
            if self.marks[var] != AnalysisFlag::Clear {
                continue;
            }
            let level = formula.trail.level_of(var);
            if level == 0 {
                continue;
            }
            self.marks[var] = AnalysisFlag::Seen;
            self.seen.push(var);
            if level == formula.trail.level() {
                open += 1;
                continue;
            }
            self.clause.push(lit);
            if self.level_counts[level as usize] == 0 {
                self.levels.push(level);
            }
            self.level_counts[level as usize] += 1;
        }
        open
    }

    /// Notes that a clause was of use, and lowers its glue if it spans fewer levels than before.
    #[inline]
    fn touch(&mut self, formula: &mut Formula, clause: ClauseRef) {
        let arena = &mut formula.clauses.arena;
        if !arena.is(clause, Flag::Redundant) {
            return;
        }
        arena.set_life(clause, MAX_LIFE);
        let old = arena.glue(clause);
        if old <= 2 {
            return;
        }
        self.stamp += 1;
        let mut levels = 0;
        for lit in arena.lits(clause) {
            let stamp = &mut self.level_stamps[formula.trail.level_of(lit.var()) as usize];
            levels += u32::from(std::mem::replace(stamp, self.stamp) != self.stamp);
            if levels > old {
                return;
            }
        }
        arena.set_glue(clause, levels - 1);
    }

    fn minimise(&mut self, formula: &mut Formula, theory: &mut impl Theory) {
        let mut kept = 1;
        for at in 1..self.clause.len() {
            let lit = self.clause[at];
            // A reason nearly always has a literal of the same level, so one alone on its level stays.
            let alone = self.level_counts[formula.trail.level_of(lit.var()) as usize] == 1;
            if alone || !self.is_implied(formula, theory, lit) {
                self.clause[kept] = lit;
                kept += 1;
            }
        }
        self.clause.truncate(kept);
    }

    /// Whether every path back from the false literal `start` ends in the clause.
    fn is_implied(&mut self, formula: &mut Formula, theory: &mut impl Theory, start: Lit) -> bool {
        if *formula.trail.reason(start.var()) == Reason::None {
            return false;
        }
        formula.explain(!start, theory);
        let (mut var, mut done) = (start.var(), 0);
        loop {
            let rest = &formula.antecedents(var)[done..];
            let unsettled = rest.iter().position(|lit| match self.marks[lit.var()] {
                AnalysisFlag::Seen | AnalysisFlag::Implied => false,
                AnalysisFlag::Needed => true,
                AnalysisFlag::Clear => formula.trail.level_of(lit.var()) > 0,
            });
            let Some(at) = unsettled else {
                let Some(parent) = self.path.pop() else { return true };
                self.marks[var] = AnalysisFlag::Implied;
                self.probed.push(var);
                (var, done) = parent;
                continue;
            };
            let next = rest[at];
            self.path.push((var, done + at + 1));
            if self.marks[next.var()] == AnalysisFlag::Needed
                || self.level_counts[formula.trail.level_of(next.var()) as usize] == 0
                || *formula.trail.reason(next.var()) == Reason::None
                || self.path.len() > MAX_DEPTH
            {
                for (var, _) in self.path.drain(..).skip(1) {
                    self.marks[var] = AnalysisFlag::Needed;
                    self.probed.push(var);
                }
                return false;
            }
            formula.explain(!next, theory);
            (var, done) = (next.var(), 0);
        }
    }

    fn clear_marks(&mut self) {
        for &var in self.seen.iter().chain(&self.probed) {
            self.marks[var] = AnalysisFlag::Clear;
        }
        self.probed.clear();
    }

    /// The decisions from which it follows that `lits` are false.
    pub fn decisions_behind(&mut self, formula: &mut Formula, theory: &mut impl Theory, lits: &[Lit]) -> Vec<Lit> {
        let mut decisions = Vec::new();
        let mut pending = lits.to_vec();
        self.seen.clear();
        while let Some(lit) = pending.pop() {
            let var = lit.var();
            if self.marks[var] != AnalysisFlag::Clear || formula.trail.level_of(var) == 0 {
                continue;
            }
            self.marks[var] = AnalysisFlag::Seen;
            self.seen.push(var);
            if *formula.trail.reason(var) == Reason::None {
                decisions.push(!lit);
            } else {
                formula.explain(!lit, theory);
                pending.extend_from_slice(formula.antecedents(var));
            }
        }
        self.clear_marks();
        decisions
    }
}
