//! Enumerates a complete set of unifiers modulo the axioms, depth first. The set need not be minimal.
//!
//! Every step replaces a problem by cases that have the same solutions together. Equations with a ground side go to
//! the matcher, and go first: they are how a term collapses, and each removes variables for good.

use super::general::MostGeneral;
use super::matcher::Matcher;
use super::problem::{UnificationProblem, may_equal_ground};
use super::sums::{Pruning, Sums, linear_system};
use crate::variant::algebra::{Substitution, Symbol, Term, Terms};
use crate::variant::meter::{Event, Meter, Metered};

enum UnificationCases {
    One(UnificationProblem),
    Matches(UnificationProblem, Box<Matcher>),
    Sums(Box<Sums>),
}

pub(crate) struct Unifier<'a> {
    stack: Vec<UnificationCases>,
    /// Those from which the problems started, if pruning needs them.
    variables: Vec<Term>,
    pruning: Pruning<'a>,
    has_split: bool,
    /// Whether the unifiers so far are known to be no instances of each other.
    is_minimal: bool,
}

impl<'a> Unifier<'a> {
    /// The solutions of any of `problems`, which start from the same variables, among them those of `pruning`.
    pub fn new(problems: Vec<UnificationProblem>, pruning: Pruning<'a>) -> Self {
        let guarded = problems.first().filter(|_| !pruning.irreducible.is_empty());
        let variables = guarded.map_or(Vec::new(), |problem| problem.images().to_vec());
        let is_minimal = problems.len() == 1;
        let stack = problems.into_iter().rev().map(UnificationCases::One).collect();
        Self { stack, variables, pruning, has_split: false, is_minimal }
    }

    /// The images under a minimal complete set of unifiers.
    pub fn most_general(mut self, terms: &mut Terms, meter: &Meter) -> Metered<Vec<Vec<Term>>> {
        let (mut unchecked, mut general) = (Vec::new(), MostGeneral::default());
        while let Some(solved) = self.next(terms, meter)? {
            unchecked.push(solved.into_images());
            if !self.is_minimal {
                for mut images in unchecked.drain(..) {
                    general.insert(terms, meter, &mut images)?;
                }
            }
        }
        unchecked.extend(general.into_tuples());
        Ok(unchecked)
    }

    /// The next solved problem.
    pub fn next(&mut self, terms: &mut Terms, meter: &Meter) -> Metered<Option<UnificationProblem>> {
        while let Some(mut problem) = self.next_case(terms, meter)? {
            if !problem.simplify(terms, meter)? {
                continue;
            }
            if !problem.deferred().is_empty() {
                self.split(terms, meter, problem)?;
            } else if let Some(cases) = problem.split_bound(terms) {
                self.push(cases);
            } else {
                meter.count(Event::Unifier);
                return Ok(Some(problem));
            }
        }
        Ok(None)
    }

    fn next_case(&mut self, terms: &mut Terms, meter: &Meter) -> Metered<Option<UnificationProblem>> {
        while let Some(cases) = self.stack.last_mut() {
            meter.tick()?;
            match cases {
                UnificationCases::One(_) => {}
                UnificationCases::Sums(sums) => {
                    if let Some(case) = sums.next(terms, meter)? {
                        return Ok(Some(case));
                    }
                }
                UnificationCases::Matches(base, matcher) => {
                    while matcher.advance(terms, meter)? {
                        let mut case = base.clone();
                        if case.bind(terms, matcher.bindings()) {
                            return Ok(Some(case));
                        }
                    }
                }
            }
            if let Some(UnificationCases::One(case)) = self.stack.pop() {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }

    fn push(&mut self, cases: Vec<UnificationProblem>) {
        self.is_minimal &= cases.is_empty();
        self.stack.extend(cases.into_iter().rev().map(UnificationCases::One));
    }

    fn split(&mut self, terms: &mut Terms, meter: &Meter, mut problem: UnificationProblem) -> Metered<()> {
        let is_first = !std::mem::replace(&mut self.has_split, true);
        let ground = problem.take_deferred(|sides| sides.iter().any(|&side| terms.is_ground(side)));
        if !ground.is_empty() {
            let mut matcher = Box::<Matcher>::default();
            matcher.start(ground.into_iter().map(|[a, b]| if terms.is_ground(a) { (b, a) } else { (a, b) }));
            self.is_minimal = false;
            self.stack.push(UnificationCases::Matches(problem, matcher));
            return Ok(());
        }
        let other = problem.deferred().iter().copied().find(|&sides| sum_symbol(terms, sides).is_none());
        if let Some(sides) = other {
            problem.take_deferred(|deferred| deferred == sides);
            self.push(problem.split(terms, sides));
            return Ok(());
        }
        let symbol = problem.deferred().last().and_then(|&sides| sum_symbol(terms, sides)).expect("only sums are left");
        let equations = problem.take_deferred(|sides| sum_symbol(terms, sides) == Some(symbol));
        let system = linear_system(terms, symbol, &equations);
        // The cases in which a summand does not stay one summand with its top symbol.
        let again = problem.with_equations(equations.iter().map(|&[a, b]| (a, b)));
        for &summand in system.0.iter().filter(|&&term| !terms.is_variable(term) && !terms.is_ground(term)) {
            self.push(again.collapses(terms, summand).into_iter().map(|(case, _)| case).collect());
            let identity = terms.identity(symbol).filter(|&identity| terms.symbol(identity) == terms.symbol(summand));
            if let Some(identity) = identity.filter(|&identity| may_equal_ground(terms, summand, identity)) {
                self.push(vec![again.with_equations([(summand, identity)])]);
            }
        }
        let mut pruning = self.pruning.clone();
        pruning.irreducible.retain(|_| self.pruning.without_repeats.contains(&symbol));
        Substitution::zipped(terms, &self.variables, problem.images()).apply_all(&mut pruning.irreducible);
        let sums = Sums::new(terms, meter, problem, symbol, system, &pruning)?;
        self.is_minimal &= is_first && sums.is_minimal(terms);
        self.stack.push(UnificationCases::Sums(Box::new(sums)));
        Ok(())
    }
}

/// The associative symbol on top of both sides.
fn sum_symbol(terms: &Terms, [left, right]: [Term; 2]) -> Option<Symbol> {
    terms.symbol(left).filter(|&symbol| terms.symbol(right) == Some(symbol) && terms.signature().axioms(symbol).assoc)
}
