//! Tests of claims on small random values, which keep the search from trying to prove what is false.
//!
//! What the definitions leave open gets a value at random too: a claim has to hold whatever it is.

use crate::induction::rewriting::{Bindings, RuleBase, Workspace, simplify};
use crate::term::{
    Args, FuncId, Op, SortId, SortKind, TermId, boolean_op, non_boolean_op, opaque_sort, quantifier_op, word_op,
};
use rustc_hash::FxHashMap;
use theory::ids::Id;

/// The tests of a claim, and of one with conditions, which most values fail.
const TESTS: [u32; 2] = [64, 400];
const MAX_CALLS: u32 = 1000;
const MAX_NESTING: u32 = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TestVerdict {
    Survives,
    Fails,
    /// Few of its tests could be run.
    Untested,
}

#[derive(Default)]
pub(crate) struct Tester {
    /// The functions of which more is asserted than their rules say.
    constrained: Vec<FuncId>,
    results: FxHashMap<TermId, TermId>,
    samples: FxHashMap<(SortId, usize, u32), Option<TermId>>,
    calls_left: u32,
}

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) % bound
    }

    /// A value with about `size` constructors that have fields.
    fn value(&mut self, space: &mut Workspace, sort: SortId, size: u64) -> Option<TermId> {
        space.spend(1);
        match space.sorts.sort(sort).kind {
            SortKind::Bool => Some(TermId::from_bool(self.below(2) == 1)),
            SortKind::Int => Some(space.int(self.below(size + 3) as i64 - 1 - i64::from(size > 3))),
            SortKind::Uninterpreted(_) => Some(space.abstract_value(sort, self.below(4) as u32)),
            SortKind::Datatype(_) => self.built(space, sort, size),
            SortKind::Real | SortKind::BitVec(_) | SortKind::String | SortKind::Array | SortKind::Bag => None,
            opaque_sort!() => None,
        }
    }

    fn built(&mut self, space: &mut Workspace, sort: SortId, size: u64) -> Option<TermId> {
        let sorts = &space.sorts;
        let is_nested = |field| sorts.is_datatype(field) && sorts.sort(field).least_size >= sorts.sort(sort).least_size;
        let fitting: Vec<_> =
            sorts.ctors(sort).filter(|&it| sorts.field_sorts(it).any(is_nested) == (size > 0)).collect();
        let ctor = match fitting.len() as u64 {
            0 if size == 0 => return (sorts.sort(sort).least_size < 50).then(|| space.least_value(sort)),
            0 => sorts.nth_ctor(sort, self.below(sorts.ctors(sort).len() as u64) as usize),
            count => fitting[self.below(count) as usize],
        };
        let (fields, mut room): (Vec<SortId>, _) = (sorts.field_sorts(ctor).collect(), size.saturating_sub(1));
        let mut args = Args::new();
        for (position, &field) in fields.iter().enumerate() {
            let share = match field == sort {
                true if fields[position + 1..].contains(&sort) => self.below(room + 1),
                true => room,
                // Nothing grows on the way down, or sorts that hold each other would have no end.
                false if fitting.is_empty() && size > 0 => self.below(size),
                false => self.below(size.min(3) + 1),
            };
            room -= if field == sort { share } else { 0 };
            self.0 = self.0.wrapping_add(1);
            args.push((space.left() > 0).then(|| self.value(space, field, share))??);
        }
        Some(space.make(Op::Ctor(ctor), &args))
    }
}

impl Tester {
    pub fn constrain(&mut self, functions: Vec<FuncId>) {
        self.constrained.extend(functions);
    }

    /// The value in test number `test` of the variable in place `slot`.
    pub fn sample(&mut self, space: &mut Workspace, sort: SortId, slot: usize, test: u32) -> Option<TermId> {
        *self.samples.entry((sort, slot, test)).or_insert_with(|| {
            let mut random = Random((sort.index() as u64) << 40 | (slot as u64) << 20 | u64::from(test));
            let (size, outer) = (random.below([5, 3, 7, 4][test as usize % 4]), space.limit_to(0));
            space.lift_limit(space.spent() + 200);
            let value = random.value(space, sort, size);
            space.lift_limit(outer);
            value
        })
    }

    /// Whether no test makes all `literals` true.
    pub fn test(&mut self, space: &mut Workspace, rules: &RuleBase, literals: &[TermId]) -> TestVerdict {
        let (vars, mut undecided, mut decided) = (space.vars(literals), 0, 0);
        for test in 0..if vars.is_empty() { 1 } else { TESTS[usize::from(literals.len() > 1)] } {
            let sample = |(slot, &var): (usize, &TermId)| Some((var, self.sample(space, space.sort(var), slot, test)?));
            let values: Option<Bindings> = vars.iter().enumerate().map(sample).collect();
            let mut is_open = values.is_none();
            let passes = values.is_some_and(|values| {
                literals.iter().any(|&literal| {
                    let value = self.evaluate(space, rules, literal, &values);
                    is_open |= value.is_none();
                    value == Some(TermId::FALSE)
                })
            });
            match (passes, is_open) {
                (true, _) => decided += 1,
                (false, true) => undecided += 1,
                (false, false) => return TestVerdict::Fails,
            }
            if undecided > 8 + 2 * decided || space.left() == 0 {
                return TestVerdict::Untested;
            }
        }
        if decided == 0 { TestVerdict::Untested } else { TestVerdict::Survives }
    }

    pub fn evaluate(
        &mut self,
        space: &mut Workspace,
        rules: &RuleBase,
        term: TermId,
        values: &[(TermId, TermId)],
    ) -> Option<TermId> {
        self.calls_left = MAX_CALLS;
        self.value(space, rules, term, values, 0)
    }

    fn value(
        &mut self,
        space: &mut Workspace,
        rules: &RuleBase,
        term: TermId,
        values: &[(TermId, TermId)],
        nesting: u32,
    ) -> Option<TermId> {
        if space.is_value(term) {
            return Some(term);
        }
        if space.is_var(term) || nesting > MAX_NESTING {
            return values.iter().find(|binding| binding.0 == term).map(|binding| binding.1);
        }
        space.spend(1);
        let (op, mut args) = (space.op(term), Args::from_slice(space.args(term)));
        for position in 0..args.len() {
            args[position] = self.value(space, rules, args[position], values, nesting + 1)?;
            match (op, args[position]) {
                (Op::Ite, truth) => {
                    return self.value(
                        space,
                        rules,
                        args[if truth == TermId::TRUE { 1 } else { 2 }],
                        values,
                        nesting + 1,
                    );
                }
                (Op::And, TermId::FALSE) | (Op::Or, TermId::TRUE) => return Some(args[position]),
                (Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct, _) => {}
                (non_boolean_op!(), _) => {}
            }
        }
        match op {
            Op::Eq => return Some(TermId::from_bool(args[0] == args[1])),
            Op::Not => return Some(TermId::from_bool(args[0] == TermId::FALSE)),
            Op::And | Op::Or => return Some(TermId::from_bool(op == Op::And)),
            Op::False | Op::True | Op::Distinct | Op::Ite | non_boolean_op!() => {}
        }
        let point = space.with_args(term, &args);
        if space.is_value(point) {
            return Some(point);
        }
        if let Some(&known) = self.results.get(&point) {
            return Some(known);
        }
        self.calls_left = self.calls_left.checked_sub(1)?;
        let result = self.apply(space, rules, point, nesting + 1)?;
        self.results.insert(point, result);
        Some(result)
    }

    /// The value of `point`, whose arguments are values.
    fn apply(&mut self, space: &mut Workspace, rules: &RuleBase, point: TermId, nesting: u32) -> Option<TermId> {
        space.spend(2);
        'rules: for rule in rules.defining(space, point) {
            let mut values = Bindings::new();
            if space.matches(rule.left, point, &mut values) {
                for &condition in &rule.conditions {
                    if self.value(space, rules, condition, &values, nesting)? != TermId::TRUE {
                        continue 'rules;
                    }
                }
                return self.value(space, rules, rule.right, &values, nesting);
            }
        }
        let simple = simplify(space, rules.order(), point);
        match space.op(point) {
            _ if simple != point => self.value(space, rules, simple, &[], nesting),
            Op::App(func) if self.constrained.contains(&func) => None,
            Op::App(_) | Op::Sel(_) | Op::IntDiv | Op::Mod => {
                self.sample(space, space.sort(point), 0, point.index() as u32 % 64)
            }
            Op::Ctor(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length => None,
            Op::Number(_) | Op::Add | Op::Mul | Op::Div | Op::ToReal | Op::ToInt | Op::Le | Op::Lt => None,
            Op::Abstract(_) | Op::String(_) | Op::Array(_) | boolean_op!() | word_op!() | quantifier_op!() => None,
        }
    }
}
