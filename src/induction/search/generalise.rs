//! Lemmas that would close a goal: what remains of it when all is taken away that the tests do not need.
//!
//! A goal loses formulas, the context that two sides share, and subterms, which become variables at some of their
//! occurrences or all. Each result implies the goal, at the terms that its new variables stand for.

use super::goal::{GoalRole, Subgoal};
use super::tester::{TestVerdict, Tester};
use crate::induction::rewriting::{RuleBase, Workspace, atom_of};
use crate::term::{Args, Op, SortId, TermId};
use std::cmp::Reverse;

/// The occurrences of a term among which groups of up to three are tried.
const MAX_OCCURRENCES: u32 = 14;

pub(super) struct Generaliser<'a> {
    pub space: &'a mut Workspace,
    pub rules: &'a RuleBase,
    pub tester: &'a mut Tester,
}

impl Generaliser<'_> {
    /// Lists of formulas that cannot all hold, if the tests are right. The most promising come first.
    pub fn lemmas(&mut self, goal: &Subgoal) -> Vec<Args> {
        let mut stages: [Vec<Args>; 3] = Default::default();
        for mut literals in self.variants(goal) {
            if !self.survives(&literals) {
                continue;
            }
            // A hypothesis that the goal can do without may be what lets a call become a variable.
            if literals.len() > 1 {
                let mut named = literals.clone();
                self.name_subterms(&mut named, false);
                self.drop_literals(&mut named);
                stages[1].push(named);
            }
            self.drop_literals(&mut literals);
            self.strip_context(&mut literals);
            stages[2].push(literals.clone());
            for (stage, is_apart) in [(1, false), (0, true)] {
                self.name_subterms(&mut literals, is_apart);
                self.drop_literals(&mut literals);
                self.strip_context(&mut literals);
                stages[stage].push(literals.clone());
            }
        }
        stages.iter_mut().for_each(|stage| stage.sort_by_cached_key(|literals| self.space.total_size(literals)));
        stages.concat()
    }

    fn survives(&mut self, literals: &[TermId]) -> bool {
        self.tester.test(self.space, self.rules, literals) == TestVerdict::Survives
    }

    /// Takes `other` for `literals` if it survives.
    fn attempt(&mut self, literals: &mut Args, other: Args) -> bool {
        let survives = self.survives(&other);
        if survives {
            *literals = other;
        }
        survives
    }

    /// The goal, and the goal with a hypothesis used against the order: everywhere, or on one side of the conclusion.
    fn variants(&mut self, goal: &Subgoal) -> Vec<Args> {
        let all = goal.formulas(GoalRole::Hypothesis);
        let (mut variants, mut reversed) = (vec![all.clone()], Vec::new());
        for &(literal, role) in goal.literals() {
            if let (GoalRole::Hypothesis, Op::Eq, &[a, b]) = (role, self.space.op(literal), self.space.args(literal)) {
                reversed.push((b, a));
            }
        }
        let Some((&conclusion, others)) = all.split_last() else { return variants };
        let mut conclusions = vec![self.space.replace(conclusion, &reversed)];
        if let (atom, false) = atom_of(self.space, conclusion)
            && let &[a, b] = self.space.args(atom)
        {
            for sides in [[self.space.replace(a, &reversed), b], [a, self.space.replace(b, &reversed)]] {
                let atom = self.space.with_args(atom, &sides);
                conclusions.push(self.space.not(atom));
            }
        }
        for conclusion in conclusions {
            let variant = Args::from([others, &[conclusion]].concat());
            variants.extend((!variants.contains(&variant)).then_some(variant));
        }
        variants
    }

    fn drop_literals(&mut self, literals: &mut Args) {
        if literals.len() > 2 && self.attempt(literals, Args::from_slice(&literals[literals.len() - 1..])) {
            return;
        }
        let mut position = 0;
        while position < literals.len() && literals.len() > 1 {
            let mut rest = literals.clone();
            rest.remove(position);
            position += usize::from(!self.attempt(literals, rest));
        }
    }

    /// From `f(a, c) = f(b, c)` to `a = b`.
    fn strip_context(&mut self, literals: &mut Args) {
        while let Some((atom, false)) = literals.last().map(|&last| atom_of(self.space, last))
            && let (Op::Eq, &[a, b]) = (self.space.op(atom), self.space.args(atom))
            && self.space.op(a) == self.space.op(b)
            && self.space.args(a).len() == self.space.args(b).len()
        {
            let pairs = self.space.args(a).iter().copied().zip(self.space.args(b).iter().copied());
            let [(a, b)] = pairs.filter(|(a, b)| a != b).collect::<Vec<_>>()[..] else { return };
            if self.space.sort(a) != self.space.sort(b) {
                return;
            }
            let (mut stripped, same) = (literals.clone(), self.space.eq(a, b));
            stripped[literals.len() - 1] = self.space.not(same);
            if !self.attempt(literals, stripped) {
                return;
            }
        }
    }

    /// Puts variables for subterms, largest first: at all their occurrences, or at a few if `is_apart`.
    fn name_subterms(&mut self, literals: &mut Args, is_apart: bool) {
        let is_wanted = |space: &Workspace, part| {
            space.sort(part) != SortId::BOOL && space.as_number(part).is_none() && (is_apart || !space.is_var(part))
        };
        let mut parts = self.space.parts(literals, is_wanted);
        parts.sort_by_cached_key(|&part| Reverse(self.space.size(part)));
        for part in parts {
            while self.space.left() > 0 && self.name_once(literals, part, is_apart) {}
        }
    }

    fn name_once(&mut self, literals: &mut Args, part: TermId, is_apart: bool) -> bool {
        fn count(space: &Workspace, part: TermId, terms: &[TermId]) -> u32 {
            terms.iter().map(|&term| if term == part { 1 } else { count(space, part, space.args(term)) }).sum()
        }
        let total = count(self.space, part, literals);
        let groups: Vec<u64> = match is_apart {
            _ if total == 0 || total > 64 => return false,
            false => vec![u64::MAX],
            true if total > MAX_OCCURRENCES => return false,
            true => {
                let most = if total > 8 { 2 } else { 3 };
                let mut groups: Vec<u64> = (1..(1 << total) - 1).filter(|it: &u64| it.count_ones() <= most).collect();
                groups.sort_by_key(|group| group.count_ones());
                groups
            }
        };
        let var = self.space.name(part);
        groups.into_iter().any(|mut group| {
            let named = literals.iter().map(|&it| replace_some(self.space, it, (part, var), &mut group)).collect();
            self.attempt(literals, named)
        })
    }
}

/// `term` with `var` at those occurrences of `part` whose bits are set in `group`, which loses them.
fn replace_some(space: &mut Workspace, term: TermId, (part, var): (TermId, TermId), group: &mut u64) -> TermId {
    if term == part {
        return if std::mem::replace(group, *group >> 1) & 1 == 1 { var } else { part };
    }
    if term < part { term } else { space.map_args(term, |space, arg| replace_some(space, arg, (part, var), group)) }
}
