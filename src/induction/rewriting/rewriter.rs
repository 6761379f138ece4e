//! Normal forms under assumptions, with a record of the rules that were used.
//!
//! When a limit is reached, a term is left as it is.

use super::bounds::{LinearBound, conflict};
use super::builtin::{atom_of, simplify};
use super::rules::{InductionStep, OrientedRule, RuleBase, RuleSource};
use super::workspace::{Bindings, Workspace};
use crate::term::{Args, Op, SortId, TermId, any_op};
use rustc_hash::FxHashMap;

const MAX_NESTING: u32 = 200;
/// How deep the conditions of lemmas are shown by further lemmas with conditions.
const MAX_BACKCHAINING: u32 = 2;
/// The disequalities of integers whose two cases are tried.
const MAX_DISEQUALITIES: usize = 2;

pub(crate) struct GoalRewriter<'a> {
    pub space: &'a mut Workspace,
    pub rules: &'a RuleBase,
    steps: &'a mut Vec<InductionStep>,
    assumed: Args,
    /// What the assumptions rewrite a term to.
    known: FxHashMap<TermId, TermId>,
    /// By the depth of backchaining.
    normal_forms: FxHashMap<(TermId, u32), TermId>,
    nesting: u32,
    backchaining: u32,
}

impl<'a> GoalRewriter<'a> {
    pub fn new(space: &'a mut Workspace, rules: &'a RuleBase, steps: &'a mut Vec<InductionStep>) -> Self {
        let (assumed, known, normal_forms) = Default::default();
        Self { space, rules, steps, assumed, known, normal_forms, nesting: 0, backchaining: 0 }
    }

    /// Takes `literals` to hold, in place of the earlier ones.
    pub fn assume(&mut self, literals: impl Iterator<Item = TermId>) {
        self.assumed = literals.collect();
        self.known.clear();
        self.normal_forms.clear();
        self.space.spend(self.assumed.len() as u64);
        for &literal in &self.assumed {
            let (atom, holds) = atom_of(self.space, literal);
            if let (Op::Eq, &[a, b], true) = (self.space.op(atom), self.space.args(atom), holds)
                && !self.space.is_built(a)
                && !self.space.is_value(a)
                && !self.space.occurs(a, b)
            {
                self.known.entry(a).or_insert(b);
            }
            self.known.insert(atom, TermId::from_bool(holds));
        }
    }

    pub fn normal(&mut self, term: TermId) -> TermId {
        if self.space.is_value(term) {
            return term;
        }
        if let Some(&normal) = self.normal_forms.get(&(term, self.backchaining)) {
            return normal;
        }
        if self.nesting == MAX_NESTING || self.space.left() == 0 {
            // A rule that loops would otherwise be followed down every branch.
            self.space.spend(1000);
            return term;
        }
        self.space.spend(2);
        self.nesting += 1;
        let (rebuilt, is_reducible) = self.with_normal_args(term);
        let normal = if is_reducible && self.space.admits(rebuilt) { self.reduce(rebuilt) } else { rebuilt };
        let normal = if self.space.admits(normal) { normal } else { term };
        self.nesting -= 1;
        self.normal_forms.extend([term, normal].map(|key| ((key, self.backchaining), normal)));
        normal
    }

    /// Also says whether its top is still to be looked at. Operands that do not matter are left alone.
    fn with_normal_args(&mut self, term: TermId) -> (TermId, bool) {
        let (op, mut args) = (self.space.op(term), Args::from_slice(self.space.args(term)));
        for position in 0..args.len() {
            args[position] = self.normal(args[position]);
            match (op, position, args[position]) {
                (Op::Ite, 0, TermId::TRUE) => return (self.normal(args[1]), false),
                (Op::Ite, 0, TermId::FALSE) => return (self.normal(args[2]), false),
                (Op::And, _, TermId::FALSE) | (Op::Or, _, TermId::TRUE) => return (args[position], false),
                (any_op!(), ..) => {}
            }
        }
        (self.space.with_args(term, &args), true)
    }

    fn reduce(&mut self, term: TermId) -> TermId {
        let (rules, simple) = (self.rules, simplify(self.space, self.rules.order(), term));
        let next = (simple != term).then_some(simple).or_else(|| self.known.get(&term).copied());
        let next = next
            .or_else(|| rules.defining(self.space, term).iter().find_map(|rule| self.apply(rule, term, false)))
            .or_else(|| rules.lemmas(self.space.op(term)).iter().find_map(|rule| self.apply(rule, term, true)))
            .or_else(|| self.compare(term));
        next.map_or(term, |next| self.normal(next))
    }

    /// The right side of `rule`, if it applies to `term`.
    fn apply(&mut self, rule: &OrientedRule, term: TermId, is_lemma: bool) -> Option<TermId> {
        let (mut bindings, backchains) = (Bindings::new(), u32::from(is_lemma && !rule.conditions.is_empty()));
        self.space.spend(u64::from(is_lemma));
        if !self.space.matches(rule.left, term, &mut bindings) || self.backchaining + backchains > MAX_BACKCHAINING {
            return None;
        }
        self.backchaining += backchains;
        let holds = self.satisfy(&rule.conditions, &mut bindings);
        self.backchaining -= backchains;
        let result = holds.then(|| self.space.replace(rule.right, &bindings))?;
        if rule.is_ordered {
            let work = self.space.size(term);
            self.space.spend(work.into());
            self.rules.order().is_above(self.space, term, result, true).then_some(())?;
        }
        self.steps.push(match &rule.source {
            RuleSource::Definition => InductionStep::Unfolding(term),
            RuleSource::Lemma(lemma, values) => {
                InductionStep::Instance(*lemma, self.space.replace_all(values, &bindings))
            }
        });
        Some(result)
    }

    /// Whether all `conditions` hold. The assumptions give values to variables that have none yet.
    fn satisfy(&mut self, conditions: &[TermId], bindings: &mut Bindings) -> bool {
        let is_open = |&condition: &TermId| {
            self.space.vars(&[condition]).iter().any(|var| bindings.iter().all(|binding| binding.0 != *var))
        };
        let open: Args = conditions.iter().copied().filter(is_open).collect();
        if open.is_empty() {
            return conditions.iter().all(|&condition| {
                let condition = self.space.replace(condition, bindings);
                self.normal(condition) == TermId::TRUE
            });
        }
        let (known, assumed) = (bindings.len(), self.assumed.clone());
        self.space.spend((open.len() * assumed.len()) as u64);
        open.iter().flat_map(|&pattern| assumed.iter().map(move |&literal| (pattern, literal))).any(
            |(pattern, literal)| {
                bindings.truncate(known);
                self.space.matches(pattern, literal, bindings) && self.satisfy(conditions, bindings)
            },
        )
    }

    /// The value of `atom`, if it compares integers and the assumptions settle it.
    fn compare(&mut self, atom: TermId) -> Option<TermId> {
        let (op @ (Op::Le | Op::Eq), &[a, b]) = (self.space.op(atom), self.space.args(atom)) else { return None };
        if self.space.sort(a) != SortId::INT {
            None
        } else if self.is_at_most(b, a, -1) || (op == Op::Eq && self.is_at_most(a, b, -1)) {
            Some(TermId::FALSE)
        } else {
            (self.is_at_most(a, b, 0) && (op == Op::Le || self.is_at_most(b, a, 0))).then_some(TermId::TRUE)
        }
    }

    /// Whether the assumptions and the lemmas about bounds give `a <= b + slack`.
    pub fn is_at_most(&mut self, a: TermId, b: TermId, slack: i64) -> bool {
        let Some(denial) = LinearBound::at_most(self.space, b, a, -slack - 1) else { return false };
        let mut rows: Vec<LinearBound> =
            self.assumed.iter().flat_map(|&it| LinearBound::of(self.space, it)).chain([denial]).collect();
        let mut atoms: Vec<TermId> = rows.iter().flat_map(LinearBound::atoms).collect();
        atoms.sort_unstable();
        atoms.dedup();
        for (atom, rules) in atoms.into_iter().map(|atom| (atom, self.rules)).collect::<Vec<_>>() {
            for rule in rules.bounds() {
                let bound = self.apply(rule, atom, true);
                rows.extend(bound.into_iter().flat_map(|bound| LinearBound::of(self.space, bound)));
            }
        }
        let apart = self.assumed.iter().filter_map(|&literal| {
            let (atom, holds) = atom_of(self.space, literal);
            let (Op::Eq, &[a, b], false) = (self.space.op(atom), self.space.args(atom), holds) else { return None };
            (self.space.sort(a) == SortId::INT).then_some(())?;
            Some([LinearBound::at_most(self.space, a, b, -1)?, LinearBound::at_most(self.space, b, a, -1)?])
        });
        let (apart, mut work): (Vec<[LinearBound; 2]>, _) = (apart.take(MAX_DISEQUALITIES).collect(), 8);
        let holds = (0..1usize << apart.len()).all(|case| {
            let sides = apart.iter().enumerate().map(|(position, sides)| &sides[case >> position & 1]);
            conflict(rows.iter().chain(sides).cloned().collect(), &mut work)
        });
        self.space.spend(work);
        holds
    }

    /// `literal` as an equation, if it is a bound and the assumptions give the opposite one.
    pub fn tightened(&mut self, literal: TermId) -> TermId {
        let (atom, holds) = atom_of(self.space, literal);
        let (Op::Le, &[sum, zero]) = (self.space.op(atom), self.space.args(atom)) else { return literal };
        if self.space.sort(sum) != SortId::INT
            || !if holds { self.is_at_most(zero, sum, 0) } else { self.is_at_most(sum, zero, 1) }
        {
            return literal;
        }
        let parts = [zero, self.space.int(i64::from(!holds))];
        let edge = self.space.make(Op::Add, &parts);
        let equation = self.space.eq(sum, edge);
        self.normal(equation)
    }
}
