//! The bounded checks of what the procedure assumes about a module.

use super::algebra::{Symbol, Term};
use super::axioms::{Matcher, UnificationProblem};
use super::ground::{GroundCalls, Literal};
use super::meter::Metered;
use super::narrowing::{Narrowing, Rewriter};
use super::satisfy::{ConjunctionVerdict, Conjunctions, DefinedPredicate, stuck};
use rustc_hash::FxHashSet;

const STEPS_FOR_VARIANTS: u64 = 1 << 24;
/// For one question about a rule or a pattern.
const STEPS_FOR_QUESTION: u64 = 1 << 22;

/// A symbol `f` for which the variants of `f(X1, ..., Xn)` do not end within the bounds.
pub(super) fn symbol_without_finite_variants(rewriter: &mut Rewriter) -> Metered<Option<Symbol>> {
    let signature = rewriter.terms().signature();
    for symbol in signature.symbols().filter(|&symbol| !rewriter.rules().of(symbol).is_empty()).collect::<Vec<_>>() {
        for domain in signature.domains(symbol, signature.result_kind(symbol)) {
            let terms = rewriter.terms_mut();
            let variables: Vec<Term> = (0..).zip(domain).map(|(number, &sort)| terms.variable(number, sort)).collect();
            let call = terms.apply(symbol, &variables);
            if Narrowing::Within(STEPS_FOR_VARIANTS).variants(rewriter, &variables, &[call])?.is_none() {
                return Ok(Some(symbol));
            }
        }
    }
    Ok(None)
}

/// An instance of the left side of a rule that is equal to its right side. An identity makes these easy to write.
pub(super) fn loop_of_one_step(rewriter: &mut Rewriter) -> Metered<Option<Term>> {
    let (rules, meter, terms) = (rewriter.rules(), rewriter.meter(), rewriter.terms_mut());
    for &[left, right] in terms.signature().symbols().flat_map(|symbol| rules.of(symbol)) {
        let mut unifier = rules.unifier(vec![UnificationProblem::new(&[left], 0).with_equations([(left, right)])], &[]);
        if let Some(solved) = meter.bounded(STEPS_FOR_QUESTION, || unifier.next(terms, meter))?.flatten() {
            return Ok(Some(solved.images()[0]));
        }
    }
    Ok(None)
}

/// What the checks on ground calls have found.
#[derive(Clone, Debug, Default)]
pub(super) struct GroundChecks {
    /// The symbols that have a call which does not reduce to constructors, and which.
    pub stuck: Vec<(Symbol, String)>,
    /// The predicates whose negative patterns miss a call, and which.
    pub gaps: Vec<(Symbol, String)>,
    pub overlaps: Vec<String>,
}

impl GroundChecks {
    pub fn run(rewriter: &mut Rewriter, narrowing: Narrowing, predicates: &[DefinedPredicate]) -> Metered<Self> {
        let signature = rewriter.terms().signature();
        let mut calls = GroundCalls::new(rewriter, predicates.iter().flat_map(DefinedPredicate::terms));
        let mut checks = Self::default();
        for symbol in signature.symbols() {
            let is_stuck = |rewriter: &mut Rewriter, call| {
                rewriter.normalize(call).map(|value| !rewriter.terms().is_constructor(value))
            };
            if let Some(call) = calls.find(rewriter, symbol, None, is_stuck)? {
                let value = rewriter.normalize(call)?;
                checks.stuck.push((symbol, stuck(rewriter, value)));
            }
        }
        for predicate in predicates {
            // A question that depends on a stuck call uses no patterns.
            if checks.stuck_under(rewriter, predicates, predicate.terms().collect()).is_some() {
                continue;
            }
            let name = signature.name(predicate.symbol);
            let is_missed = |rewriter: &mut Rewriter, call| Ok(!is_covered(rewriter, narrowing, predicate, call)?);
            let patterns: Vec<Term> = predicate.patterns.iter().map(|pattern| pattern.call).collect();
            if let Some(call) = calls.find(rewriter, predicate.symbol, Some(&patterns), is_missed)? {
                checks.gaps.push((
                    predicate.symbol,
                    format!("the negative patterns of `{name}` miss {}", rewriter.quote(call)),
                ));
            }
            for pattern in &predicate.patterns {
                let holds = Literal { is_equation: true, sides: [pattern.call, predicate.truth] };
                let literals: Vec<Literal> = pattern.disequations().chain([holds]).collect();
                let meter = rewriter.meter();
                let mut solver = Conjunctions::new(rewriter, Some(narrowing), Vec::new());
                if let Some(ConjunctionVerdict::Solved(solution)) =
                    meter.bounded(STEPS_FOR_QUESTION, || solver.solve(&literals))?
                {
                    let mut args = rewriter.terms().args(pattern.call).to_vec();
                    rewriter.evaluate(&solution, &mut args)?;
                    let call = rewriter.terms_mut().apply(predicate.symbol, &args);
                    let (call, truth) = (rewriter.quote(call), rewriter.quote(predicate.truth));
                    checks
                        .overlaps
                        .push(format!("a negative pattern of `{name}` includes {call}, which reduces to {truth}"));
                }
            }
        }
        Ok(checks)
    }

    /// Why some ground instance of `roots` may not reduce to constructors. Only symbols that can occur on the way
    /// matter: those of `roots`, of the values of their variables, and of what rules and patterns put in their place.
    pub fn stuck_under(&self, rewriter: &Rewriter, predicates: &[DefinedPredicate], roots: Vec<Term>) -> Option<&str> {
        self.stuck.first()?;
        let (terms, signature) = (rewriter.terms(), rewriter.terms().signature());
        // A variable counts unless it is a rule's, which stands for a part of what is already there.
        let mut open: Vec<(Term, bool)> = roots.into_iter().map(|root| (root, true)).collect();
        let (mut kinds, mut symbols) = (Vec::new(), Vec::new());
        let (mut seen_terms, mut seen_kinds, mut seen_symbols): (FxHashSet<_>, FxHashSet<_>, FxHashSet<_>) =
            Default::default();
        while !(open.is_empty() && kinds.is_empty() && symbols.is_empty()) {
            if let Some((term, counts)) = open.pop().filter(|&entry| seen_terms.insert(entry)) {
                kinds.extend((counts && terms.is_variable(term)).then(|| terms.kind(term)));
                symbols.extend(terms.symbol(term));
                open.extend(terms.args(term).iter().map(|&arg| (arg, counts)));
            }
            if let Some(kind) = kinds.pop().filter(|&kind| seen_kinds.insert(kind)) {
                for symbol in signature.symbols().filter(|&symbol| signature.result_kind(symbol) == kind) {
                    symbols.push(symbol);
                    kinds.extend(signature.argument_kinds(symbol));
                }
            }
            if let Some(symbol) = symbols.pop().filter(|&symbol| seen_symbols.insert(symbol)) {
                let rights = rewriter.rules().of(symbol).iter().map(|rule| rule[1]);
                open.extend(rights.chain(terms.identity(symbol)).map(|term| (term, false)));
                let patterns =
                    predicates.iter().filter(|predicate| predicate.symbol == symbol).flat_map(DefinedPredicate::terms);
                open.extend(patterns.map(|term| (term, true)));
            }
        }
        self.stuck.iter().find(|(symbol, _)| seen_symbols.contains(symbol)).map(|(_, reason)| reason.as_str())
    }
}

/// Whether the ground `call` is true, or is known to be an instance of a negative pattern that meets its conditions.
fn is_covered(
    rewriter: &mut Rewriter,
    narrowing: Narrowing,
    predicate: &DefinedPredicate,
    call: Term,
) -> Metered<bool> {
    if rewriter.normalize(call)? == predicate.truth {
        return Ok(true);
    }
    let (meter, mut matcher) = (rewriter.meter(), Matcher::default());
    for pattern in &predicate.patterns {
        matcher.start([(pattern.call, call)]);
        while matcher.advance(rewriter.terms_mut(), meter)? {
            let mut conditions = pattern.conditions.clone();
            rewriter.evaluate(matcher.bindings(), conditions.as_flattened_mut())?;
            if conditions.iter().all(|[left, right]| left != right) {
                return Ok(true);
            }
        }
    }
    // The arguments of a pattern may also be equal to those of the call by the equations.
    for instance in predicate.instances(rewriter.terms_mut(), call, 0) {
        if let ConjunctionVerdict::Solved(_) =
            Conjunctions::new(rewriter, Some(narrowing), Vec::new()).solve(&instance.literals)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}
