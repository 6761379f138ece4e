//! Unification modulo the equations.
//!
//! The normal forms of both sides under a normalized solution are an instance of one variant of all sides together,
//! and are equal modulo the axioms. So unifying each variant finds every solution, and may leave out those that make
//! any part of the variant reducible.

use super::rewriter::Rewriter;
use super::variants::Narrowing;
use crate::variant::algebra::{Binding, Substitution, Term};
use crate::variant::axioms::{Matcher, MostGeneral, UnificationProblem};
use crate::variant::meter::Metered;
use std::cmp::Reverse;

/// The images of `variables` under a minimal complete set of unifiers. `None` if narrowing reached its bound.
pub(crate) fn variant_unifiers(
    rewriter: &mut Rewriter,
    narrowing: Narrowing,
    variables: &[Term],
    equations: &[[Term; 2]],
) -> Metered<Option<Vec<Vec<Term>>>> {
    let (rules, meter, count) = (rewriter.rules(), rewriter.meter(), variables.len());
    let Some(variants) = narrowing.variants(rewriter, variables, equations.as_flattened())? else { return Ok(None) };
    let mut found = MostGeneral::default();
    for variant in variants {
        let own = rewriter.terms_mut().variables(&variant);
        let start = UnificationProblem::new(&own, rewriter.terms().number_after(&own));
        let problem = start.with_equations(variant[count..].chunks(2).map(|sides| (sides[0], sides[1])));
        let mut unifier = rules.unifier(vec![problem], &variant);
        while let Some(solved) = unifier.next(rewriter.terms_mut(), meter)? {
            let mut instance = variant.clone();
            Substitution::zipped(rewriter.terms_mut(), &own, solved.images()).apply_all(&mut instance);
            if !rewriter.is_any_reducible(&instance)? {
                found.insert(rewriter.terms_mut(), meter, &mut instance[..count])?;
            }
        }
    }
    minimize(rewriter, narrowing, found.into_tuples())
}

/// A unifier, and its variants once they have been needed.
struct CandidateUnifier {
    images: Vec<Term>,
    variants: Option<Vec<Vec<Term>>>,
}

/// Drops the instances modulo the equations. None of `unifiers` is an instance of another modulo the axioms.
fn minimize(
    rewriter: &mut Rewriter,
    narrowing: Narrowing,
    mut unifiers: Vec<Vec<Term>>,
) -> Metered<Option<Vec<Vec<Term>>>> {
    // Unifiers that leave many variables alone tend to be the general ones, and are the cheapest to compare.
    unifiers.sort_by_cached_key(|images| {
        let terms = rewriter.terms();
        let is_free = |&index: &usize| terms.is_variable(images[index]) && !images[..index].contains(&images[index]);
        let weight: u64 = images.iter().map(|&image| u64::from(terms.weight(image))).sum();
        (Reverse((0..images.len()).filter(is_free).count()), weight)
    });
    let (mut kept, mut rigid) = (Vec::<CandidateUnifier>::new(), Vec::new());
    'unifiers: for images in unifiers {
        for general in &mut kept {
            match general.covers(rewriter, narrowing, &images)? {
                None => return Ok(None),
                Some(true) => continue 'unifiers,
                Some(false) => {}
            }
        }
        // Where no rule can apply above a variable, instances modulo the equations are instances modulo the axioms.
        let positions = rewriter.terms_mut().open_subterms(&images);
        if positions.iter().all(|&position| rewriter.rules().at(rewriter.terms(), position).is_empty()) {
            rigid.push(CandidateUnifier { images, variants: None });
            continue;
        }
        let mut candidate = CandidateUnifier { images, variants: None };
        for list in [&mut kept, &mut rigid] {
            for index in (0..list.len()).rev() {
                match candidate.covers(rewriter, narrowing, &list[index].images)? {
                    None => return Ok(None),
                    Some(true) => drop(list.remove(index)),
                    Some(false) => {}
                }
            }
        }
        kept.push(candidate);
    }
    Ok(Some(kept.into_iter().chain(rigid).map(|candidate| candidate.images).collect()))
}

impl CandidateUnifier {
    /// Whether some instance of these images has the normal form `subjects`. `None` if narrowing reached its bound.
    fn covers(&mut self, rewriter: &mut Rewriter, narrowing: Narrowing, subjects: &[Term]) -> Metered<Option<bool>> {
        if let Some(answer) = self.covers_plainly(rewriter, subjects)? {
            return Ok(Some(answer));
        }
        if self.variants.is_none() {
            let variables = rewriter.terms_mut().variables(&self.images);
            self.variants = narrowing.variants(rewriter, &variables, &self.images)?;
        }
        let Some(variants) = &self.variants else { return Ok(None) };
        let (meter, mut matcher) = (rewriter.meter(), Matcher::default());
        for variant in variants {
            if matcher.matches(rewriter.terms_mut(), meter, &variant[variant.len() - subjects.len()..], subjects)? {
                return Ok(Some(true));
            }
        }
        Ok(Some(false))
    }

    /// The answer, if the variables that stand under free symbols without rules settle it.
    fn covers_plainly(&self, rewriter: &mut Rewriter, subjects: &[Term]) -> Metered<Option<bool>> {
        let (terms, mut bindings, mut rest) = (rewriter.terms(), Vec::<Binding>::new(), Vec::new());
        let mut pairs: Vec<_> = self.images.iter().copied().zip(subjects.iter().copied()).collect();
        while let Some((pattern, subject)) = pairs.pop() {
            rewriter.meter().tick()?;
            let has_rules = !rewriter.rules().at(terms, pattern).is_empty();
            let is_possible = match terms.stable_symbol(pattern).filter(|_| !has_rules) {
                _ if terms.is_ground(pattern) => pattern == subject,
                _ if !terms.fits(subject, terms.sort(pattern)) => false,
                Some(symbol) if terms.symbol(subject) != Some(symbol) => false,
                Some(symbol) if terms.signature().axioms(symbol).is_free() => {
                    pairs.extend(terms.args(pattern).iter().copied().zip(terms.args(subject).iter().copied()));
                    true
                }
                _ if terms.is_variable(pattern) => {
                    bindings.push((pattern, subject));
                    bindings.iter().all(|&(variable, image)| variable != pattern || image == subject)
                }
                _ => {
                    rest.push((pattern, subject));
                    true
                }
            };
            if !is_possible {
                return Ok(Some(false));
            }
        }
        let mut answer = Some(true);
        for (pattern, subject) in rest {
            let is_bound = |variable: &Term| bindings.iter().any(|(bound, _)| bound == variable);
            if !rewriter.terms_mut().variables(&[pattern]).iter().all(is_bound) {
                answer = None;
                continue;
            }
            let mut instance = [pattern];
            rewriter.evaluate(&bindings, &mut instance)?;
            if instance != [subject] {
                return Ok(Some(false));
            }
        }
        Ok(answer)
    }
}
