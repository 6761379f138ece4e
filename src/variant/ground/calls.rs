//! Ground calls on which to test a definition: all the small ones, and some of each case that its left sides tell
//! apart, however deep that lies.
//!
//! The cases are found as a compiler checks a match for missing arms: an argument is replaced by each
//! constructor for as long as some left side asks more of it. Sums have no end of cases, and get small values instead.

use super::values::Values;
use crate::variant::algebra::{Sort, Substitution, Symbol, Term};
use crate::variant::axioms::{Pruning, UnificationProblem, Unifier};
use crate::variant::meter::Metered;
use crate::variant::narrowing::Rewriter;
use std::collections::VecDeque;

/// For the small calls of one declaration, and again for its cases.
const MOST_STEPS: u64 = 1 << 22;
const MOST_SMALL_CALLS: usize = 10_000;
const MOST_CALLS_OF_CASE: usize = 64;
/// The variables of cases are numbered from here, above those of patterns and below those of rules.
const FIRST_VARIABLE: u32 = 1 << 24;

pub(crate) struct GroundCalls<'a> {
    values: Values<'a>,
    /// The size of the largest left side or pattern: values must get past what these spell out.
    reach: usize,
}

impl<'a> GroundCalls<'a> {
    pub fn new(rewriter: &Rewriter<'a>, patterns: impl Iterator<Item = Term>) -> Self {
        const MOST_REACH: usize = 500;
        let (terms, signature) = (rewriter.terms(), rewriter.terms().signature());
        let lefts = signature.symbols().flat_map(|symbol| rewriter.rules().of(symbol)).map(|rule| rule[0]);
        let reach = lefts.chain(patterns).map(|term| terms.weight(term) as usize).max().unwrap_or(0).min(MOST_REACH);
        Self { values: Values::of_constructors(signature), reach }
    }

    /// A call of `symbol` on values that passes `test`. Constructor declarations are tried only for a predicate, which
    /// comes with its negative `patterns`.
    pub fn find(
        &mut self,
        rewriter: &mut Rewriter,
        symbol: Symbol,
        patterns: Option<&[Term]>,
        mut test: impl FnMut(&mut Rewriter, Term) -> Metered<bool>,
    ) -> Metered<Option<Term>> {
        let (meter, declarations) = (rewriter.meter(), rewriter.terms().signature().declarations(symbol));
        let mut lefts: Vec<Term> = rewriter.rules().of(symbol).iter().map(|rule| rule[0]).collect();
        lefts.extend(patterns.unwrap_or_default());
        let mut first_passing = |rewriter: &mut Rewriter, tuples: Vec<Vec<Term>>| {
            for args in tuples {
                let call = rewriter.terms_mut().apply(symbol, &args);
                if test(rewriter, call)? {
                    return Ok(Some(call));
                }
            }
            Ok(None)
        };
        for declaration in declarations.iter().filter(|declaration| patterns.is_some() || !declaration.is_constructor) {
            let sorts = &declaration.arguments[..];
            let small = || {
                let each = 2 * self.reach + if sorts.len() == 1 { 128 } else { 16 };
                let tuples = self.values.small_tuples(rewriter, sorts, each, MOST_SMALL_CALLS)?;
                first_passing(rewriter, tuples)
            };
            if let Some(call) = meter.bounded(MOST_STEPS, small)?.flatten() {
                return Ok(Some(call));
            }
            let by_cases = || {
                let mut cases = VecDeque::from([variables(rewriter, sorts, FIRST_VARIABLE)]);
                while let Some(args) = cases.pop_front() {
                    let call = rewriter.terms_mut().apply(symbol, &args);
                    if rewriter.is_any_reducible(&[call])? {
                        continue;
                    }
                    if let Some(variable) = self.variable_to_split(rewriter, call, &lefts)? {
                        cases.extend(self.split(rewriter, &args, variable)?);
                        continue;
                    }
                    let tuples = self.instances(rewriter, &args)?;
                    if let Some(call) = first_passing(rewriter, tuples)? {
                        return Ok(Some(call));
                    }
                }
                Ok(None)
            };
            if let Some(call) = meter.bounded(MOST_STEPS, by_cases)?.flatten() {
                return Ok(Some(call));
            }
        }
        Ok(None)
    }

    /// A variable of `call`, of a sort without sums, whose constructor matters to one of `lefts`.
    fn variable_to_split(&self, rewriter: &mut Rewriter, call: Term, lefts: &[Term]) -> Metered<Option<Term>> {
        let (meter, terms) = (rewriter.meter(), rewriter.terms_mut());
        let (signature, mut variables) = (terms.signature(), terms.variables(&[call]));
        let fresh = terms.number_after(&variables).max(FIRST_VARIABLE);
        let is_sum = |(symbol, _): (Symbol, _)| signature.axioms(symbol).assoc;
        variables.retain(|&variable| !self.values.generators_of(terms.sort(variable)).any(is_sum));
        for &left in lefts.iter().filter(|_| !variables.is_empty()) {
            let problem = UnificationProblem::new(&variables, fresh).with_equations([(call, left)]);
            let Some(solved) = Unifier::new(vec![problem], Pruning::default()).next(terms, meter)? else { continue };
            for (&variable, &image) in variables.iter().zip(solved.images()) {
                if !terms.is_variable(image) || terms.sort(image) != terms.sort(variable) {
                    return Ok(Some(variable));
                }
            }
        }
        Ok(None)
    }

    /// `args` with each constructor for `variable`.
    fn split(&self, rewriter: &mut Rewriter, args: &[Term], variable: Term) -> Metered<Vec<Vec<Term>>> {
        let (known, mut cases) = (rewriter.terms_mut().variables(args), Vec::new());
        let (fresh, sort) = (rewriter.terms().number_after(&known), rewriter.terms().sort(variable));
        for (symbol, generator) in self.values.generators_of(sort) {
            rewriter.meter().charge(1 + known.len())?;
            let (parts, mut case) = (variables(rewriter, &generator.arguments, fresh), args.to_vec());
            let image = rewriter.terms_mut().apply(symbol, &parts);
            Substitution::new(rewriter.terms_mut(), [(variable, image)]).apply_all(&mut case);
            cases.extend((!cases.contains(&case)).then_some(case));
        }
        Ok(cases)
    }

    /// The values of some small instances of `args`.
    fn instances(&mut self, rewriter: &mut Rewriter, args: &[Term]) -> Metered<Vec<Vec<Term>>> {
        const EACH: usize = 8;
        let variables = rewriter.terms_mut().variables(args);
        let sorts: Vec<Sort> = variables.iter().map(|&variable| rewriter.terms().sort(variable)).collect();
        let tuples = self.values.small_tuples(rewriter, &sorts, EACH, MOST_CALLS_OF_CASE)?;
        let instance = |values: Vec<Term>| {
            let (bindings, mut instance) = (Vec::from_iter(variables.iter().copied().zip(values)), args.to_vec());
            rewriter.evaluate(&bindings, &mut instance).map(|()| instance)
        };
        tuples.into_iter().map(instance).collect()
    }
}

fn variables(rewriter: &mut Rewriter, sorts: &[Sort], first: u32) -> Vec<Term> {
    (first..).zip(sorts).map(|(number, &sort)| rewriter.terms_mut().variable(number, sort)).collect()
}
