//! Folding variant narrowing (Escobar, Sasse and Meseguer 2012).
//!
//! A variant is one tuple: the images of the variables, then the normal forms of the instances of the terms. Let a
//! normalized substitution be an instance of a variant's. If it leaves the variant's terms reducible, the redex lies
//! at a position of theirs that is no variable, so one narrowing step gives a variant that is nearer to the normal
//! form. A variant that covers that one serves as well. Hence the set is complete once every member has been narrowed.

use super::rewriter::Rewriter;
use crate::variant::algebra::{Substitution, Term};
use crate::variant::axioms::{MostGeneral, UnificationProblem};
use crate::variant::meter::{Event, Metered};

/// How far narrowing may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Narrowing {
    /// To the end: every term is known to have finitely many variants.
    Unbounded,
    /// For at most so many steps of work, and to a fixed depth.
    Within(u64),
}

const MOST_LEVELS: usize = 40;

impl Narrowing {
    /// The most general variants of `subjects`, whose variables are among `variables`. These may be followed by
    /// other terms that must stay irreducible. `None` if there is a bound and it was reached.
    pub fn variants(
        self,
        rewriter: &mut Rewriter,
        variables: &[Term],
        subjects: &[Term],
    ) -> Metered<Option<Vec<Vec<Term>>>> {
        self.search(rewriter, variables, subjects, &[])
    }

    /// Like [`variants`](Self::variants), but some may be instances of others. Only the first levels spare hard
    /// comparisons, so the search still ends.
    pub fn covering_variants(
        self,
        rewriter: &mut Rewriter,
        variables: &[Term],
        subjects: &[Term],
    ) -> Metered<Option<Vec<Vec<Term>>>> {
        self.search(rewriter, variables, subjects, &[1 << 11, 1 << 14])
    }

    /// `efforts` bounds each comparison on the first levels.
    fn search(
        self,
        rewriter: &mut Rewriter,
        variables: &[Term],
        subjects: &[Term],
        efforts: &[u64],
    ) -> Metered<Option<Vec<Vec<Term>>>> {
        let (steps, levels) = match self {
            Narrowing::Unbounded => (u64::MAX, usize::MAX),
            Narrowing::Within(steps) => (steps, MOST_LEVELS),
        };
        let meter = rewriter.meter();
        let all_levels = || {
            let mut found = MostGeneral::default();
            add(rewriter, &mut found, &mut [variables, subjects].concat(), variables.len())?;
            let mut level = 0..1;
            for depth in 0..levels {
                found.set_effort(efforts.get(depth).copied());
                for index in level.clone() {
                    if let Some(variant) = found.get(index) {
                        narrow(rewriter, &mut found, &variant, variables.len())?;
                    }
                }
                level = level.end..found.added();
                if level.is_empty() {
                    return Ok(Some(found.into_tuples()));
                }
            }
            Ok(None)
        };
        Ok(meter.bounded(steps, all_levels)?.flatten())
    }
}

fn add(rewriter: &mut Rewriter, found: &mut MostGeneral, variant: &mut [Term], images: usize) -> Metered<()> {
    let meter = rewriter.meter();
    rewriter.normalize_all(&mut variant[images..])?;
    if found.insert(rewriter.terms_mut(), meter, variant)? {
        meter.count(Event::Variant);
    }
    Ok(())
}

/// Adds whatever one step makes of `variant`, whose first `count` terms are its substitution.
fn narrow(rewriter: &mut Rewriter, found: &mut MostGeneral, variant: &[Term], count: usize) -> Metered<()> {
    let (rules, meter, terms) = (rewriter.rules(), rewriter.meter(), rewriter.terms_mut());
    let (images, subjects) = variant.split_at(count);
    let (variables, in_images) = (terms.variables(images), terms.open_subterms(images));
    let start = UnificationProblem::new(&variables, terms.number_after(&variables));
    let mut problems = Vec::new();
    for position in terms.open_subterms(subjects) {
        let rules = rules.at(terms, position);
        // A redex that is also in the substitution would make that reducible.
        if !rules.is_empty() && !in_images.contains(&position) {
            problems.extend(rules.iter().map(|&[left, _]| start.with_equations([(position, left)])));
        }
    }
    let mut unifier = rules.unifier(problems, images);
    let mut next = variant.to_vec();
    while let Some(solved) = unifier.next(rewriter.terms_mut(), meter)? {
        if rewriter.is_any_reducible(solved.images())? {
            continue;
        }
        next.copy_from_slice(variant);
        Substitution::zipped(rewriter.terms_mut(), &variables, solved.images()).apply_all(&mut next);
        if !rewriter.is_any_reducible(&next[..count])? {
            add(rewriter, found, &mut next, count)?;
        }
    }
    Ok(())
}
