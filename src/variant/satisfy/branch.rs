//! One case in the search for a solution of a conjunction.
//!
//! A branch stands for the ground substitutions that make its literals true and each of its *normal* terms a value:
//! irreducible, and so built from constructors. Every split keeps each such substitution in one of its cases.

use super::predicate::{DefinedPredicate, PatternInstance};
use crate::variant::algebra::{Args, Binding, Substitution, Term, Terms};
use crate::variant::axioms::UnificationProblem;
use crate::variant::ground::Literal;
use crate::variant::meter::Metered;
use crate::variant::narrowing::Rewriter;

#[derive(Clone)]
struct Goal {
    literal: Literal,
    /// The position in the conjunction of the literal that it came from.
    origin: usize,
    /// The calls in it whose variants have not been taken, innermost last. Without any, an instance of a side that
    /// keeps the normal terms irreducible is irreducible.
    calls: Args,
    /// Whether negative patterns are still to be used for it.
    may_use_patterns: bool,
}

/// How a branch is narrowed down.
#[derive(Default)]
pub(super) struct Case {
    pub bindings: Vec<Binding>,
    /// A further normal term, to which the bindings have been applied.
    pub normal: Option<Term>,
    pub fresh: u32,
}

/// What to split a branch on.
pub(super) enum Split<'p> {
    /// A subterm of a normal term that is no constructor term yet.
    Constructor(Term),
    /// The variants of the next call of a goal.
    Variants(usize, Term),
    /// The unifiers of a goal.
    Unify(usize),
    /// The negative patterns for a goal `call != truth`.
    Patterns(usize, &'p DefinedPredicate, Term),
}

#[derive(Clone)]
pub(super) struct Branch {
    /// The images of the conjunction's variables come first. Every variable of the branch occurs here.
    normal: Vec<Term>,
    goals: Vec<Goal>,
    fresh: u32,
}

impl Branch {
    pub fn new(rewriter: &mut Rewriter, variables: &[Term], literals: &[Literal]) -> Self {
        let goals = literals.iter().enumerate().map(|(origin, &literal)| Goal::new(rewriter, literal, origin, true));
        Self { normal: variables.to_vec(), goals: goals.collect(), fresh: rewriter.terms().number_after(variables) }
    }

    pub fn normal(&self) -> &[Term] {
        &self.normal
    }

    /// Subterms and partial sums of the normal terms that have only `variables`, and that a rule could reduce.
    pub fn normal_parts(&self, rewriter: &mut Rewriter, variables: &[Term]) -> Vec<Term> {
        let (rules, terms, mut parts) = (rewriter.rules(), rewriter.terms_mut(), Vec::new());
        for term in terms.open_subterms(&self.normal) {
            let Some(symbol) = terms.symbol(term).filter(|&symbol| !rules.of(symbol).is_empty()) else { continue };
            let (mut args, count) = (terms.args(term).to_vec(), terms.args(term).len());
            args.retain(|&arg| terms.variables(&[arg]).iter().all(|variable| variables.contains(variable)));
            if args.len() == count || (args.len() > 1 && terms.signature().axioms(symbol).assoc) {
                parts.push(terms.apply(symbol, &args));
            }
        }
        parts.retain(|&part| !terms.is_ground(part));
        parts.sort_unstable();
        parts.dedup();
        parts
    }

    pub fn fresh(&self) -> u32 {
        self.fresh
    }

    pub fn literals(&self) -> Vec<Literal> {
        self.goals.iter().map(|goal| goal.literal).collect()
    }

    pub fn origin(&self, goal: usize) -> usize {
        self.goals[goal].origin
    }

    /// The branch under `case`, unless it is closed. A literal that closes it is marked in `used`.
    pub fn instance(&self, rewriter: &mut Rewriter, case: &Case, used: &mut [bool]) -> Metered<Option<Self>> {
        let mut branch = self.clone();
        branch.fresh = branch.fresh.max(case.fresh);
        rewriter.meter().charge(branch.normal.len() + branch.goals.len())?;
        let mut substitution = Substitution::new(rewriter.terms_mut(), case.bindings.iter().copied());
        substitution.apply_all(&mut branch.normal);
        for goal in &mut branch.goals {
            substitution.apply_all(&mut goal.literal.sides);
            substitution.apply_all(&mut goal.calls);
        }
        branch.normal.extend(case.normal);
        if rewriter.is_any_reducible(&branch.normal)? {
            return Ok(None);
        }
        for goal in &mut branch.goals {
            rewriter.normalize_all(&mut goal.literal.sides)?;
            if goal.literal.value(rewriter) == Some(false) {
                used[goal.origin] = true;
                return Ok(None);
            }
            rewriter.normalize_all(&mut goal.calls)?;
            let terms = rewriter.terms();
            goal.calls
                .retain(|call| !terms.is_ground(*call) && !terms.is_variable(*call) && !branch.normal.contains(call));
        }
        branch.goals.retain(|goal| goal.literal.value(rewriter).is_none());
        Ok(Some(branch))
    }

    /// Equations go first, the cheap ones before the others; then negative patterns; then disequations.
    pub fn next_split<'p>(&self, terms: &Terms, predicates: &[&'p DefinedPredicate]) -> Option<Split<'p>> {
        if let Some(term) = self.normal.iter().find_map(|&term| undecided_constructor(terms, term)) {
            return Some(Split::Constructor(term));
        }
        let cheapest = |is_equation: bool| {
            let is_due =
                |goal: &Goal| goal.literal.is_equation == is_equation && (is_equation || !goal.calls.is_empty());
            let due = self.goals.iter().enumerate().filter(|(_, goal)| is_due(goal));
            let (index, goal) = due.min_by_key(|(_, goal)| goal.cost(terms))?;
            Some(goal.calls.last().map_or(Split::Unify(index), |&call| Split::Variants(index, call)))
        };
        let patterns = |(index, goal): (usize, &Goal)| {
            let [left, right] = goal.literal.sides;
            [(left, right), (right, left)].into_iter().filter(|_| goal.may_use_patterns).find_map(|(call, other)| {
                let predicate = predicates.iter().find(|p| terms.symbol(call) == Some(p.symbol) && other == p.truth)?;
                Some(Split::Patterns(index, predicate, call))
            })
        };
        cheapest(true).or_else(|| self.goals.iter().enumerate().find_map(patterns)).or_else(|| cheapest(false))
    }

    pub fn has_equations(&self) -> bool {
        self.goals.iter().any(|goal| goal.literal.is_equation)
    }

    pub fn drop_call(&mut self, goal: usize) {
        self.goals[goal].calls.pop();
    }

    pub fn remove(&mut self, goal: usize) -> [Term; 2] {
        self.goals.remove(goal).literal.sides
    }

    /// The case in which the call of `goal` is this instance of a pattern. The goal stays: a pattern may be too wide.
    pub fn with_pattern(&self, rewriter: &mut Rewriter, goal: usize, instance: PatternInstance) -> Self {
        let (mut branch, origin) = (self.clone(), self.origin(goal));
        branch.goals[goal].may_use_patterns = false;
        branch.goals.extend(instance.literals.into_iter().map(|literal| Goal::new(rewriter, literal, origin, false)));
        branch.fresh += instance.variables.len() as u32;
        branch.normal.extend(instance.variables);
        branch
    }
}

impl Goal {
    fn new(rewriter: &mut Rewriter, literal: Literal, origin: usize, may_use_patterns: bool) -> Self {
        let mut calls = Args::from_vec(rewriter.terms_mut().open_subterms(&literal.sides));
        let terms = rewriter.terms();
        let is_defined =
            |symbol| terms.signature().declarations(symbol).iter().any(|overload| !overload.is_constructor);
        calls.retain(|&mut term| {
            !rewriter.rules().at(terms, term).is_empty() || terms.symbol(term).is_some_and(is_defined)
        });
        // A term is younger than its arguments.
        calls.sort_unstable_by(|a, b| b.cmp(a));
        Self { literal, origin, calls, may_use_patterns }
    }

    fn cost(&self, terms: &Terms) -> (usize, u32) {
        let [left, right] = self.literal.sides;
        let is_binding = terms.is_variable(left) || terms.is_variable(right);
        let count = (terms.variable_bits(left) | terms.variable_bits(right)).count_ones();
        (self.calls.len(), if is_binding && self.calls.is_empty() { 0 } else { count })
    }
}

/// An innermost subterm that no constructor declaration covers, if [`constructor_cases`] can tell more about it.
fn undecided_constructor(terms: &Terms, mut term: Term) -> Option<Term> {
    if terms.is_constructor(term) {
        return None;
    }
    while let Some(&inner) = terms.args(term).iter().find(|&&arg| !terms.is_constructor(arg)) {
        term = inner;
    }
    let (signature, symbol) = (terms.signature(), terms.symbol(term)?);
    let has_the_sort = signature.constructors(symbol).any(|constructor| terms.fits(term, constructor.result));
    (terms.is_ground(term) || !signature.axioms(symbol).assoc || !has_the_sort).then_some(term)
}

/// The ways for `term` to become a constructor term: it collapses, or a constructor overload comes to cover it.
pub(super) fn constructor_cases(terms: &Terms, start: &UnificationProblem, term: Term) -> Vec<UnificationProblem> {
    let (signature, symbol) = (terms.signature(), terms.symbol(term).expect("variables are constructor terms"));
    let overloads = signature.constructors(symbol).map(|constructor| match signature.axioms(symbol).assoc {
        true => start.with_bounds(&[term], &[constructor.result]),
        false => start.with_bounds(terms.args(term), &constructor.arguments),
    });
    overloads.chain(start.collapses(terms, term).into_iter().map(|(case, _)| case)).collect()
}
