//! Matching modulo the axioms, by backtracking. The subject's variables count as constants, so they may be the
//! pattern's too. Everything that needs no choice is done before any choice is made.

use super::parts::{MatchGoal, MatchStatus, Pairs, Shares};
use crate::variant::algebra::{Binding, Term, Terms};
use crate::variant::meter::{Meter, Metered};

struct ChoicePoint {
    bound: usize,
    others: Vec<MatchGoal>,
    goal: MatchGoal,
    shares: Shares,
}

/// Enumerates the matches of some pairs of a pattern and a subject. A match may come more than once.
#[derive(Default)]
pub(crate) struct Matcher {
    bindings: Vec<Binding>,
    pairs: Pairs,
    goals: Vec<MatchGoal>,
    choices: Vec<ChoicePoint>,
    has_started: bool,
}

impl Matcher {
    pub fn start(&mut self, pairs: impl IntoIterator<Item = (Term, Term)>) {
        self.bindings.clear();
        self.goals.clear();
        self.choices.clear();
        self.pairs.clear();
        self.pairs.extend(pairs);
        self.has_started = false;
    }

    /// Whether one substitution takes each pattern to its subject.
    pub fn matches(&mut self, terms: &mut Terms, meter: &Meter, patterns: &[Term], subjects: &[Term]) -> Metered<bool> {
        self.start(patterns.iter().copied().zip(subjects.iter().copied()));
        self.advance(terms, meter)
    }

    /// The match just found.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    /// Finds the next match, if there is one.
    pub fn advance(&mut self, terms: &mut Terms, meter: &Meter) -> Metered<bool> {
        let mut is_alive = !std::mem::replace(&mut self.has_started, true) || self.retry(terms);
        while is_alive {
            if self.simplify(terms, meter)? {
                let Some(cheapest) = (0..self.goals.len()).min_by_key(|&index| self.goals[index].cost(terms)) else {
                    return Ok(true);
                };
                if self.goals[cheapest].may_be_shared_out(terms, &self.goals) {
                    let goal = self.goals.swap_remove(cheapest);
                    let (shares, bound) = (goal.shares(terms, &self.goals), self.bindings.len());
                    self.choices.push(ChoicePoint { bound, others: self.goals.clone(), goal, shares });
                }
            }
            is_alive = self.retry(terms);
        }
        Ok(false)
    }

    /// Goes back to the latest choice that has another alternative.
    fn retry(&mut self, terms: &mut Terms) -> bool {
        self.pairs.clear();
        while let Some(choice) = self.choices.last_mut() {
            if let Some(rest) = choice.goal.take(terms, &mut choice.shares, &mut self.pairs) {
                self.bindings.truncate(choice.bound);
                self.goals.clone_from(&choice.others);
                self.goals.extend(rest);
                return true;
            }
            self.choices.pop();
        }
        false
    }

    fn simplify(&mut self, terms: &mut Terms, meter: &Meter) -> Metered<bool> {
        loop {
            while let Some((pattern, subject)) = self.pairs.pop() {
                meter.tick()?;
                if !self.decompose(terms, pattern, subject) {
                    return Ok(false);
                }
            }
            let mut index = self.goals.len();
            while index > 0 && self.pairs.is_empty() {
                index -= 1;
                meter.tick()?;
                match self.goals[index].simplify(terms, &self.bindings, &mut self.pairs) {
                    MatchStatus::Failed => return Ok(false),
                    MatchStatus::Solved => drop(self.goals.swap_remove(index)),
                    MatchStatus::Open => {}
                }
            }
            if self.pairs.is_empty() {
                return Ok(true);
            }
        }
    }

    fn decompose(&mut self, terms: &Terms, pattern: Term, subject: Term) -> bool {
        if terms.is_ground(pattern) {
            return pattern == subject;
        }
        let Some(symbol) = terms.symbol(pattern) else {
            if let Some(&(_, image)) = self.bindings.iter().find(|(variable, _)| *variable == pattern) {
                return image == subject;
            }
            self.bindings.push((pattern, subject));
            return terms.fits(subject, terms.sort(pattern));
        };
        let axioms = terms.signature().axioms(symbol);
        if terms.weight(pattern) > terms.weight(subject) || (!axioms.identity && terms.symbol(subject) != Some(symbol))
        {
            return false;
        }
        if axioms.is_free() {
            self.pairs.extend(terms.args(pattern).iter().copied().zip(terms.args(subject).iter().copied()));
        } else {
            self.goals.push(MatchGoal::new(terms, symbol, pattern, subject));
        }
        true
    }
}
