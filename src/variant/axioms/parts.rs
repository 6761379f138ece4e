//! One application with axioms that is still to be matched, and the ways to give one of its arguments a share.

use crate::variant::algebra::{Args, Binding, Symbol, Term, Terms};
use smallvec::SmallVec;

/// Pairs of a pattern and its subject.
pub(super) type Pairs = SmallVec<[(Term, Term); 16]>;

/// `symbol(patterns)` must equal `symbol(subjects)`. Without associativity, `subjects` is the whole subject.
#[derive(Clone)]
pub(super) struct MatchGoal {
    symbol: Symbol,
    patterns: Args,
    subjects: Args,
}

pub(super) enum MatchStatus {
    Failed,
    Solved,
    Open,
}

/// The alternatives for a goal that are left.
pub(super) enum Shares {
    /// In order, swapped, or with either argument as the identity.
    Binary(usize),
    /// The first pattern takes a prefix of such a length.
    Prefix(std::ops::RangeInclusive<usize>),
    /// `pattern` takes one subject, from this index on, or else none.
    Single { pattern: Term, next: usize },
    /// `pattern` takes each subject up to so many times. The last numbers count down to zero.
    Multiset { pattern: Term, counts: SmallVec<[(Term, u32, u32); 6]>, is_done: bool },
}

fn multiplicity(sorted: &[Term], term: Term) -> usize {
    sorted[sorted.partition_point(|&other| other < term)..].iter().take_while(|&&other| other == term).count()
}

/// Whether no instance of `pattern` has `symbol` on top.
fn is_single(terms: &Terms, symbol: Symbol, pattern: Term) -> bool {
    match terms.symbol(pattern) {
        Some(_) => terms.stable_symbol(pattern).is_some(),
        None => !terms.signature().can_yield(symbol, terms.sort(pattern)),
    }
}

impl MatchGoal {
    pub fn new(terms: &Terms, symbol: Symbol, pattern: Term, subject: Term) -> Self {
        let is_assoc = terms.signature().axioms(symbol).assoc;
        let subjects = if is_assoc { terms.summands(symbol, subject) } else { Args::from_slice(&[subject]) };
        Self { symbol, patterns: Args::from_slice(terms.args(pattern)), subjects }
    }

    /// Takes out what `bindings` settle. A goal that is solved leaves its consequences in `pairs`.
    pub fn simplify(&mut self, terms: &mut Terms, bindings: &[Binding], pairs: &mut Pairs) -> MatchStatus {
        let axioms = terms.signature().axioms(self.symbol);
        if !axioms.assoc {
            return MatchStatus::Open;
        }
        if axioms.comm && !self.cancel(terms, bindings) {
            return MatchStatus::Failed;
        }
        let Some(&first) = self.patterns.first() else {
            return if self.subjects.is_empty() { MatchStatus::Solved } else { MatchStatus::Failed };
        };
        if !axioms.identity && self.patterns.len() > self.subjects.len() {
            return MatchStatus::Failed;
        }
        let times = self.patterns.len();
        if self.subjects.is_empty() {
            let identity = terms.apply(self.symbol, &[]);
            pairs.extend(self.patterns.iter().map(|&pattern| (pattern, identity)));
        } else if times == 1 {
            pairs.push((first, terms.apply(self.symbol, &self.subjects)));
        } else if axioms.comm && first == self.patterns[times - 1] {
            if !self.subjects.chunks(times).all(|run| run.len() == times && run[0] == run[times - 1]) {
                return MatchStatus::Failed;
            }
            let share: Args = self.subjects.iter().step_by(times).copied().collect();
            pairs.push((first, terms.apply(self.symbol, &share)));
        } else {
            return MatchStatus::Open;
        }
        MatchStatus::Solved
    }

    /// Removes ground and bound patterns from both sides.
    fn cancel(&mut self, terms: &Terms, bindings: &[Binding]) -> bool {
        let Self { symbol, patterns, subjects } = self;
        let mut is_contained = true;
        patterns.retain(|&mut pattern| {
            let bound = || bindings.iter().find(|(variable, _)| *variable == pattern).map(|&(_, image)| image);
            let Some(value) = terms.is_ground(pattern).then_some(pattern).or_else(bound) else { return true };
            is_contained = is_contained && subtract(subjects, &terms.summands(*symbol, value));
            false
        });
        is_contained
    }

    /// Lower for goals that are likely to have fewer alternatives.
    pub fn cost(&self, terms: &Terms) -> (bool, usize) {
        let has_single = self.patterns.iter().any(|&pattern| is_single(terms, self.symbol, pattern));
        (!has_single && self.subjects.len() > 1, self.subjects.len())
    }

    /// A quick test on those of `goals` that are sums like this one. A pattern can take a summand only if every sum that
    /// has the pattern has the summand. Each summand needs such a taker in each of its sums; without an identity,
    /// each pattern needs a summand too.
    pub fn may_be_shared_out(&self, terms: &Terms, goals: &[MatchGoal]) -> bool {
        const MOST_TERMS: usize = 256;
        let axioms = terms.signature().axioms(self.symbol);
        let related = || goals.iter().filter(|goal| goal.symbol == self.symbol).take(u64::BITS as usize);
        let size: usize = related().map(|goal| goal.patterns.len() + goal.subjects.len()).sum();
        if !(axioms.assoc && axioms.comm) || related().nth(1).is_none() || size > MOST_TERMS {
            return true;
        }
        // Each distinct term, with a bit for each sum that has it.
        let [mut patterns, mut subjects]: [SmallVec<[(Term, u64); 16]>; 2] = Default::default();
        for (index, goal) in related().enumerate() {
            for (found, own) in [(&mut patterns, &goal.patterns), (&mut subjects, &goal.subjects)] {
                for &term in own {
                    match found.iter_mut().find(|(other, _)| *other == term) {
                        Some((_, sums)) => *sums |= 1 << index,
                        None => found.push((term, 1 << index)),
                    }
                }
            }
        }
        let takes = |pattern: u64, subject: u64| pattern & !subject == 0;
        let takers =
            |subject| patterns.iter().filter(|&&(_, sums)| takes(sums, subject)).fold(0, |all, (_, sums)| all | sums);
        subjects.iter().all(|&(_, sums)| takers(sums) == sums)
            && (axioms.identity || patterns.iter().all(|&(_, own)| subjects.iter().any(|&(_, sums)| takes(own, sums))))
    }

    /// `others` are the remaining goals: a pattern can take only what all of them offer it.
    pub fn shares(&self, terms: &Terms, others: &[MatchGoal]) -> Shares {
        let (symbol, axioms) = (self.symbol, terms.signature().axioms(self.symbol));
        if !axioms.assoc {
            return Shares::Binary(0);
        }
        if !axioms.comm {
            let most = if is_single(terms, symbol, self.patterns[0]) { 1 } else { self.subjects.len() };
            return Shares::Prefix(usize::from(!axioms.identity)..=most);
        }
        let related = || others.iter().filter(|other| other.symbol == symbol).chain([self]);
        let rank = |&pattern: &Term| {
            let uses: usize = related().map(|goal| multiplicity(&goal.patterns, pattern)).sum();
            (is_single(terms, symbol, pattern), !terms.is_variable(pattern), uses)
        };
        let pattern = self.patterns.iter().copied().max_by_key(rank).expect("an open goal has patterns");
        if is_single(terms, symbol, pattern) {
            return Shares::Single { pattern, next: 0 };
        }
        let mut counts: SmallVec<_> = self.subjects.chunk_by(|a, b| a == b).map(|run| (run[0], u32::MAX, 0)).collect();
        for goal in related() {
            let times = multiplicity(&goal.patterns, pattern);
            if times > 0 {
                counts.retain(|(subject, most, count): &mut (Term, u32, u32)| {
                    *most = (*most).min((multiplicity(&goal.subjects, *subject) / times) as u32);
                    *count = *most;
                    *most > 0
                });
            }
        }
        Shares::Multiset { pattern, counts, is_done: false }
    }

    /// Puts the next alternative into `pairs`, and returns what remains of the goal. `None` if there is no other.
    pub fn take(&self, terms: &mut Terms, shares: &mut Shares, pairs: &mut Pairs) -> Option<Option<MatchGoal>> {
        let (symbol, identity) = (self.symbol, terms.identity(self.symbol));
        let (pattern, share): (Term, Args) = match shares {
            Shares::Binary(next) => {
                let split =
                    std::iter::from_fn(|| (*next < 4).then(|| self.split(terms, std::mem::replace(next, *next + 1))));
                pairs.extend(self.patterns.iter().copied().zip({ split }.find_map(|split| split)?));
                return Some(None);
            }
            Shares::Prefix(lengths) => {
                let (prefix, rest) = self.subjects.split_at(lengths.next()?);
                pairs.push((self.patterns[0], terms.apply(symbol, prefix)));
                return Some(Some(MatchGoal { symbol, patterns: self.patterns[1..].into(), subjects: rest.into() }));
            }
            Shares::Single { pattern, next } => loop {
                let Some(&subject) = self.subjects.get(*next) else {
                    if identity.is_none() || std::mem::replace(next, usize::MAX) == usize::MAX {
                        return None;
                    }
                    break (*pattern, Args::new());
                };
                let count = multiplicity(&self.subjects, subject);
                *next += count;
                let is_alike = terms.symbol(*pattern).is_none_or(|top| terms.symbol(subject) == Some(top));
                if is_alike && count >= multiplicity(&self.patterns, *pattern) {
                    break (*pattern, Args::from_slice(&[subject]));
                }
            },
            Shares::Multiset { pattern, counts, is_done } => {
                let share: Args = counts.iter().flat_map(|&(term, _, count)| (0..count).map(move |_| term)).collect();
                if *is_done || (share.is_empty() && identity.is_none()) {
                    return None;
                }
                match counts.iter().position(|&(_, _, count)| count > 0) {
                    Some(digit) => {
                        counts[digit].2 -= 1;
                        counts[..digit].iter_mut().for_each(|(_, most, count)| *count = *most);
                    }
                    None => *is_done = true,
                }
                (*pattern, share)
            }
        };
        let mut rest = self.clone();
        rest.patterns.retain(|other| *other != pattern);
        for _ in rest.patterns.len()..self.patterns.len() {
            subtract(&mut rest.subjects, &share);
        }
        pairs.push((pattern, terms.apply(symbol, &share)));
        Some(Some(rest))
    }

    /// One of the four ways in which the subject can be an application of a symbol that is not associative.
    fn split(&self, terms: &Terms, way: usize) -> Option<[Term; 2]> {
        let (subject, identity) = (self.subjects[0], terms.identity(self.symbol));
        let args = (terms.symbol(subject) == Some(self.symbol)).then(|| terms.args(subject));
        let can_swap = terms.signature().axioms(self.symbol).comm && self.patterns[0] != self.patterns[1];
        match way {
            0 => args.map(|args| [args[0], args[1]]),
            1 => args.filter(|args| can_swap && args[0] != args[1]).map(|args| [args[1], args[0]]),
            2 => identity.map(|identity| [subject, identity]),
            _ => identity.filter(|&identity| identity != subject).map(|identity| [identity, subject]),
        }
    }
}

/// Removes `part` from `whole`, both sorted, and says whether all of it was there.
fn subtract(whole: &mut Args, mut part: &[Term]) -> bool {
    whole.retain(|term| {
        let is_taken = part.first() == Some(term);
        part = &part[usize::from(is_taken)..];
        !is_taken
    });
    part.is_empty()
}
