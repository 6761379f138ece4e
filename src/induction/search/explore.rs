//! Conjectures about the functions of a goal, found by testing small terms (Claessen, Smallbone and Hughes, 2010).
//!
//! Terms are made in order of size, from one term for each list of test results. A term with the results of an earlier
//! one gives an equation. Two that agree in the tests where a simple formula holds give an equation with a condition.

use super::lemma::Claim;
use super::prover::Prover;
use crate::induction::rewriting::{GoalRewriter, negation};
use crate::term::{Args, FuncId, Op, SortId, TermId, held_sorts};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::sync::Arc;

const TESTS: usize = 32;
const VARS: usize = 3;
/// The tests that a condition must pass for agreement in them to mean something.
const MIN_HITS: usize = 5;
const MAX_CONDITIONS: usize = 24;

/// The value of a term in each test, if it was found.
type Results = Arc<[Option<TermId>]>;

#[derive(Default)]
pub(crate) struct Explorer {
    symbols: Vec<(Op, Vec<SortId>)>,
    sorts: Vec<SortId>,
    /// By size, the first term with each list of results.
    terms: Vec<Vec<(TermId, Results)>>,
    classes: FxHashMap<(SortId, Results), TermId>,
    seen: FxHashSet<Claim>,
}

impl Explorer {
    pub fn new(prover: &Prover, functions: &[FuncId]) -> Self {
        let space = &prover.space;
        let mut symbols: Vec<_> = functions.iter().map(|&it| (Op::App(it), space.func(it).domain.to_vec())).collect();
        let sorts =
            functions.iter().flat_map(|&it| space.func(it).domain.iter().copied().chain([space.func(it).range]));
        let sorts = held_sorts(space, &Vec::from_iter(sorts));
        let ctors = sorts.iter().flat_map(|&sort| space.sorts.ctors(sort));
        symbols.extend(ctors.map(|ctor| (Op::Ctor(ctor), space.sorts.field_sorts(ctor).collect())));
        if functions.iter().any(|&func| space.func(func).range == SortId::INT) {
            symbols.extend([Op::Add, Op::Le].map(|op| (op, vec![SortId::INT; 2])));
        }
        Self { symbols, sorts, terms: vec![Vec::new()], ..Self::default() }
    }

    /// The equations whose larger side has the next size, most general first.
    pub fn equations(&mut self, prover: &mut Prover) -> Vec<Claim> {
        let (size, mut found) = (self.terms.len(), Vec::new());
        self.terms.push(Vec::new());
        if size == 1 {
            self.add_leaves(prover);
        }
        let mut symbols = self.symbols.clone();
        symbols.extend(self.sorts.iter().filter(|_| size == 3).map(|&sort| (Op::Eq, vec![sort; 2])));
        for (position, (op, domain)) in symbols.iter().enumerate() {
            let outer = prover.space.limit_to(prover.space.left() / (symbols.len() - position).min(3) as u64);
            self.extend(prover, (*op, domain), &mut Vec::new(), size - 1, &mut found);
            prover.space.lift_limit(outer);
        }
        found.sort_by_cached_key(|it: &Claim| (prover.space.total_size(&it.literals), Reverse(it.vars.len())));
        found
    }

    fn add_leaves(&mut self, prover: &mut Prover) {
        let mut leaves = vec![TermId::FALSE, TermId::TRUE];
        leaves.extend([0, 1].iter().filter(|_| self.sorts.contains(&SortId::INT)).map(|&it| prover.space.int(it)));
        for leaf in leaves {
            self.add(prover, leaf, vec![Some(leaf); TESTS].into());
        }
        for sort in self.sorts.clone().into_iter().filter(|&sort| sort != SortId::BOOL) {
            for slot in 0..VARS {
                let results = (0..TESTS as u32).map(|test| prover.tester.sample(&mut prover.space, sort, slot, test));
                let (results, var) = (results.collect(), prover.space.pool_var(sort, slot));
                self.add(prover, var, results);
            }
        }
    }

    /// The earlier term with these results, if there is one.
    fn add(&mut self, prover: &Prover, term: TermId, results: Results) -> Option<TermId> {
        let first = *self.classes.entry((prover.space.sort(term), results.clone())).or_insert(term);
        if first == term {
            self.terms.last_mut().expect("a size is open").push((term, results));
        }
        (first != term).then_some(first)
    }

    /// Completes `args` in every way with terms whose sizes add up to `room`.
    fn extend(
        &mut self,
        prover: &mut Prover,
        (op, domain): (Op, &[SortId]),
        args: &mut Vec<(TermId, Results)>,
        room: usize,
        found: &mut Vec<Claim>,
    ) {
        let Some(&sort) = domain.get(args.len()) else {
            if room == 0 {
                self.consider(prover, op, args, found);
            }
            return;
        };
        let later = domain.len() - args.len() - 1;
        for size in if later == 0 { room.max(1) } else { 1 }..=room.saturating_sub(later) {
            for position in 0..self.terms[size].len() {
                if prover.space.sort(self.terms[size][position].0) == sort && prover.space.left() > 0 {
                    args.push(self.terms[size][position].clone());
                    self.extend(prover, (op, domain), args, room - size, found);
                    args.pop();
                }
            }
        }
    }

    fn consider(&mut self, prover: &mut Prover, op: Op, args: &[(TermId, Results)], found: &mut Vec<Claim>) {
        let Prover { space, rules, tester, .. } = prover;
        let term = space.make(op, &Args::from_iter(args.iter().map(|arg| arg.0)));
        let normal = GoalRewriter::new(space, rules, &mut Vec::new()).normal(term);
        space.spend(8);
        if normal != term && (space.is_value(normal) || !matches!(op, Op::Add | Op::Le)) {
            return;
        }
        let (mut results, mut misses) = (Vec::with_capacity(TESTS), 0);
        for test in 0..TESTS {
            let values: Option<Args> = args.iter().map(|arg| arg.1[test]).collect();
            let point = values.map(|values| space.make(op, &values));
            results.push(point.and_then(|point| tester.evaluate(space, rules, point, &[])));
            misses += usize::from(results[test].is_none());
            if misses > TESTS / 8 {
                return;
            }
        }
        if let Some(earlier) = self.add(prover, term, results.into()) {
            found.extend(self.conjecture(prover, None, [term, earlier]));
        }
    }

    /// In normal form, unless it is not new.
    fn conjecture(&mut self, prover: &mut Prover, condition: Option<TermId>, [a, b]: [TermId; 2]) -> Option<Claim> {
        let same = prover.space.eq(a, b);
        let denial = prover.space.not(same);
        let denial = GoalRewriter::new(&mut prover.space, &prover.rules, &mut Vec::new()).normal(denial);
        let (claim, _) = Claim::new(&mut prover.space, &Args::from_iter(condition.into_iter().chain([denial])));
        (!prover.space.is_value(denial) && self.seen.insert(claim.clone())).then_some(claim)
    }

    /// The equations between the terms so far that hold under a predicate of variables or its negation, smallest first.
    pub fn implications(&mut self, prover: &mut Prover) -> Vec<Claim> {
        let (terms, mut conditions, mut found) = (self.terms.concat(), Vec::new(), Vec::new());
        for (term, results) in &terms {
            let space = &mut prover.space;
            // One naming of its variables is enough. An equation has the later one first.
            let mut args = Args::from_slice(space.args(*term));
            if space.op(*term) == Op::Eq {
                args.reverse();
            }
            if space.sort(*term) == SortId::BOOL && !args.is_empty() && args == Claim::new(space, &args).0.vars {
                conditions.extend((space.op(*term) != Op::Eq).then_some((*term, results, TermId::TRUE)));
                conditions.push((negation(space, *term), results, TermId::FALSE));
            }
        }
        for (condition, outcomes, wanted) in conditions.into_iter().take(MAX_CONDITIONS) {
            let hits: Vec<usize> = (0..TESTS).filter(|&test| outcomes[test] == Some(wanted)).collect();
            let (mut classes, needed) = (FxHashMap::default(), prover.space.vars(&[condition]));
            for (term, results) in terms.iter().filter(|_| hits.len() >= MIN_HITS) {
                prover.space.spend(4);
                let key: Vec<_> = hits.iter().map(|&test| results[test]).collect();
                let first = *classes.entry((prover.space.sort(*term), key)).or_insert(*term);
                let is_fit = first != *term && prover.space.is_application(*term) && prover.space.left() > 0;
                if is_fit && needed.iter().all(|&var| prover.space.occurs(var, *term)) {
                    found.extend(self.conjecture(prover, Some(condition), [*term, first]));
                }
            }
        }
        found.sort_by_cached_key(|it: &Claim| (prover.space.total_size(&it.literals), Reverse(it.vars.len())));
        found
    }
}
