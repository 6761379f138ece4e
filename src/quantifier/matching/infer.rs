//! Patterns for a quantifier that has none, after Simplify (Detlefs, Nelson and Saxe, 2005).
//!
//! The smallest applications that hold every variable are patterns by themselves. One that would match a larger term of
//! its own body is avoided, since each instance would trigger the next. Failing that, several terms make one pattern.

use crate::term::{Args, Attribute, Binder, Op, TermId, Terms, subterms};
use rustc_hash::FxHashMap;

/// The most applications that are considered. Comparing them takes quadratic time.
const MAX_CANDIDATES: usize = 64;
const MAX_MULTI_PATTERNS: usize = 4;
const MAX_SIZE: u32 = 200;

#[derive(Clone, Copy)]
struct PatternCandidate {
    term: TermId,
    /// The variables in it, as bits.
    vars: u128,
    size: u32,
    /// Whether it applies a declared function. Terms that only build or take apart values are everywhere.
    is_declared: bool,
}

pub(super) fn infer_patterns(terms: &Terms, binder: &Binder) -> Vec<Args> {
    let all = u128::MAX.checked_shr(u128::BITS.wrapping_sub(binder.vars.len() as u32)).unwrap_or(0);
    let applications = if all == 0 { Vec::new() } else { applications(terms, binder) };
    if !applications.iter().any(|candidate| candidate.is_declared) {
        return Vec::new();
    }
    let banned: Vec<TermId> = binder.attributes(terms, Attribute::NoPattern).flatten().copied().collect();
    let mut candidates = applications.clone();
    candidates.retain(|candidate| !banned.contains(&candidate.term));
    candidates.sort_by_key(|candidate| candidate.size);
    candidates.truncate(MAX_CANDIDATES);
    let loops = |candidate: &PatternCandidate| {
        let mut larger = applications.iter().filter(|other| other.size > candidate.size);
        larger.any(|other| is_instance(terms, other.term, candidate.term))
    };
    let calm: Vec<PatternCandidate> = candidates.iter().copied().filter(|candidate| !loops(candidate)).collect();
    let ways = [single_patterns(terms, &calm, all), single_patterns(terms, &candidates, all)];
    let ways = ways.into_iter().chain([&calm, &candidates].into_iter().map(|some| multi_patterns(some, all)));
    ways.into_iter().find(|patterns| !patterns.is_empty()).unwrap_or_default()
}

/// The applications in the body that are made of the variables, ground terms and other such applications.
fn applications(terms: &Terms, binder: &Binder) -> Vec<PatternCandidate> {
    let var = |(position, &term): (usize, &TermId)| {
        (term, PatternCandidate { term, vars: 1u128 << position, size: 1, is_declared: false })
    };
    let mut known: FxHashMap<TermId, PatternCandidate> = binder.vars.iter().enumerate().map(var).collect();
    let mut found = Vec::new();
    let is_inside = |part| terms.has_var(part) && !matches!(terms.op(part), Op::Attribute(_));
    for term in subterms(terms, &[binder.body], is_inside) {
        let op = terms.op(term);
        if !op.is_matchable() {
            continue;
        }
        let start = PatternCandidate { term, vars: 0, size: 1, is_declared: !matches!(op, Op::Ctor(_) | Op::Sel(_)) };
        let whole = terms.args(term).iter().try_fold(start, |whole, arg| {
            let (vars, size) =
                if terms.has_var(*arg) { known.get(arg).map(|arg| (arg.vars, arg.size))? } else { (0, 1) };
            Some(PatternCandidate { vars: whole.vars | vars, size: whole.size + size, ..whole })
        });
        if let Some(whole) = whole.filter(|whole| whole.size <= MAX_SIZE) {
            known.insert(term, whole);
            found.push(whole);
        }
    }
    found
}

/// Whether `term` is `pattern` with terms for its variables. Both are small.
fn is_instance(terms: &Terms, term: TermId, pattern: TermId) -> bool {
    let (mut open, mut bound) = (vec![(term, pattern)], FxHashMap::default());
    while let Some((term, pattern)) = open.pop() {
        let agrees = if let Op::Var(_) = terms.op(pattern) {
            *bound.entry(pattern).or_insert(term) == term
        } else if !terms.has_var(pattern) {
            term == pattern
        } else {
            open.extend(terms.args(term).iter().copied().zip(terms.args(pattern).iter().copied()));
            terms.op(term) == terms.op(pattern)
        };
        if !agrees {
            return false;
        }
    }
    true
}

/// Those that hold all variables, and no other one that does. A declared function does not yield to a constructor.
fn single_patterns(terms: &Terms, candidates: &[PatternCandidate], all: u128) -> Vec<Args> {
    let whole: Vec<&PatternCandidate> = candidates.iter().filter(|candidate| candidate.vars == all).collect();
    let has_declared = whole.iter().any(|candidate| candidate.is_declared);
    let whole: Vec<TermId> = whole.iter().filter(|it| it.is_declared || !has_declared).map(|it| it.term).collect();
    let is_minimal = |&&term: &&TermId| {
        !subterms(terms, terms.args(term), |part| terms.has_var(part)).iter().any(|part| whole.contains(part))
    };
    whole.iter().filter(is_minimal).map(|&term| Args::from_slice(&[term])).collect()
}

/// From each of the widest candidates, a greedy cover of the variables.
fn multi_patterns(candidates: &[PatternCandidate], all: u128) -> Vec<Args> {
    let gain = |candidate: &PatternCandidate, covered: u128| {
        let new = (candidate.vars & !covered).count_ones();
        (new > 0, candidate.is_declared, new, candidate.vars & covered != 0, std::cmp::Reverse(candidate.size))
    };
    let mut starts = candidates.to_vec();
    starts.sort_by_key(|candidate| std::cmp::Reverse(gain(candidate, 0)));
    let mut patterns = Vec::new();
    for start in starts.iter().take(MAX_MULTI_PATTERNS) {
        let (mut pattern, mut covered) = (Args::from_slice(&[start.term]), start.vars);
        while let Some(next) = candidates.iter().max_by_key(|it| gain(it, covered)).filter(|it| it.vars & !covered != 0)
        {
            pattern.push(next.term);
            covered |= next.vars;
        }
        pattern.sort_unstable();
        if covered == all && !patterns.contains(&pattern) {
            patterns.push(pattern);
        }
    }
    patterns
}
