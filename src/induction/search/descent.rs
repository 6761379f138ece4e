//! The measure of an induction, which is chosen after the fact.
//!
//! A proof may use its own claim at any values, as long as one lexicographic order makes all these uses smaller. Its
//! components come from a fixed list: the variables, their fields, the functions of one variable in the claim, and the
//! gaps in comparisons. So structural induction and induction by the recursion of a function are one mechanism.

use super::goal::{GoalRole, Subgoal};
use super::lemma::{Claim, Hypothesis};
use crate::induction::rewriting::{Bindings, GoalRewriter, InductionStep, RuleBase, Workspace};
use crate::term::{Args, INDUCTION_FLOOR, Op, SortId, TermId};

const MAX_COMPONENTS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    /// To this part of the component.
    Falls(TermId),
    Stays,
    Unknown,
}

/// One use of the claim: how each component changes, and the steps that show it.
pub(super) struct Use {
    values: Args,
    changes: Vec<(Change, Vec<InductionStep>)>,
}

#[derive(Default)]
pub(super) struct Descent {
    components: Vec<TermId>,
    uses: Vec<Use>,
}

impl Descent {
    pub fn new(space: &mut Workspace, rules: &RuleBase, claim: &Claim, calls: &[TermId]) -> Self {
        let mut components = claim.vars.to_vec();
        for &call in calls {
            for rule in rules.defining(space, call) {
                let mut bindings = Bindings::new();
                let is_entered = space.matches(rule.left, call, &mut bindings);
                for test in space.parts(&rule.conditions, |space, part| is_entered && space.op(part) == Op::Le) {
                    let (sum, minus_one) = (space.args(test)[0], space.int(-1));
                    let gap = space.replace(sum, &bindings);
                    if space.sort(gap) == SortId::INT {
                        components.extend([gap, space.make(Op::Mul, &[minus_one, gap])]);
                    }
                }
            }
        }
        components.extend(calls.iter().filter(|&&call| matches!(*space.args(call), [arg] if space.is_var(arg))));
        for &var in &claim.vars {
            let (sorts, sort) = (&space.sorts, space.sort(var));
            let fields =
                sorts.ctors(sort).flat_map(|ctor| sorts.fields(ctor)).filter(|&sel| sorts.sel(sel).sort == sort);
            let fields: Vec<_> = fields.collect();
            components.extend(fields.iter().filter(|_| fields.len() > 1).map(|&sel| space.make(Op::Sel(sel), &[var])));
        }
        let mut seen = Vec::new();
        for component in components {
            let sort = space.sort(component);
            if (sort == SortId::INT || space.sorts.is_datatype(sort)) && !seen.contains(&component) {
                seen.push(component);
            }
        }
        seen.truncate(MAX_COMPONENTS.max(claim.vars.len()));
        Self { components: seen, uses: Vec::new() }
    }

    /// Structural induction on one variable.
    pub fn on(var: TermId) -> Self {
        Self { components: vec![var], uses: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.uses.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.uses.truncate(len);
    }

    /// Adds the use at `values` in `goal`, if an order fits it and the earlier ones.
    pub fn admit(
        &mut self,
        space: &mut Workspace,
        rules: &RuleBase,
        vars: &[TermId],
        goal: &Subgoal,
        values: &[TermId],
    ) -> bool {
        let [old, new] =
            [goal.values(), values].map(|it| Bindings::from_iter(vars.iter().copied().zip(it.iter().copied())));
        let change = |&component: &TermId| {
            let mut steps = Vec::new();
            let mut sides = [&old, &new].map(|bindings| space.replace(component, bindings));
            let mut rewriter = GoalRewriter::new(space, rules, &mut steps);
            if sides[0] != sides[1]
                && !(rewriter.space.is_var(component) && rewriter.space.sort(component) != SortId::INT)
            {
                rewriter.assume(goal.formulas(GoalRole::Hypothesis).into_iter());
                sides = sides.map(|side| rewriter.normal(side));
            }
            (compare(&mut rewriter, component, sides), steps)
        };
        self.uses.push(Use { values: values.into(), changes: self.components.iter().map(change).collect() });
        self.order().is_some() || {
            self.uses.pop();
            false
        }
    }

    /// The positions of the components of a measure that falls in every use.
    fn order(&self) -> Option<Vec<usize>> {
        let (mut open, mut order): (Vec<&Use>, _) = (self.uses.iter().collect(), Vec::new());
        while !open.is_empty() {
            let fits = |&at: &usize| {
                let changes = || open.iter().map(move |it| it.changes[at].0);
                changes().all(|it| it != Change::Unknown) && changes().any(|it| it != Change::Stays)
            };
            let next = (0..self.components.len()).find(fits)?;
            open.retain(|it| it.changes[next].0 == Change::Stays);
            order.push(next);
        }
        Some(order)
    }

    /// The measure and the hypotheses. What shows that it falls goes to `steps`.
    pub fn finish(self, steps: &mut Vec<InductionStep>) -> (Args, Vec<Hypothesis>) {
        let (order, mut hypotheses) = (self.order().expect("only uses that fit are admitted"), Vec::new());
        for Use { values, mut changes } in self.uses {
            for (component, &at) in order.iter().enumerate() {
                steps.append(&mut changes[at].1);
                if let Change::Falls(part) = changes[at].0 {
                    hypotheses.push(Hypothesis { values, component, part });
                    break;
                }
            }
        }
        (order.iter().map(|&at| self.components[at]).collect(), hypotheses)
    }
}

fn compare(rewriter: &mut GoalRewriter, component: TermId, [old, new]: [TermId; 2]) -> Change {
    if old == new {
        return Change::Stays;
    }
    if rewriter.space.sort(component) != SortId::INT {
        return path(rewriter.space, component, old, new).map_or(Change::Unknown, Change::Falls);
    }
    let floor = rewriter.space.int(INDUCTION_FLOOR);
    match rewriter.is_at_most(new, old, -1) && rewriter.is_at_most(floor, old, 0) {
        true => Change::Falls(component),
        false if rewriter.is_at_most(new, old, 0) => Change::Stays,
        false => Change::Unknown,
    }
}

/// The selectors that lead from `whole` to `part`, around `root`.
pub(super) fn path(space: &mut Workspace, root: TermId, whole: TermId, part: TermId) -> Option<TermId> {
    if whole == part {
        return Some(root);
    }
    let Op::Ctor(ctor) = space.op(whole) else { return None };
    Args::from_slice(space.args(whole)).into_iter().zip(space.sorts.fields(ctor)).find_map(|(field, sel)| {
        let selected = space.occurs(part, field).then(|| space.make(Op::Sel(sel), &[root]))?;
        path(space, selected, field, part)
    })
}
