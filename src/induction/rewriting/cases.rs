//! Definitions as rules: one for each case of the body, with constructors on the left and the other tests as conditions.
//!
//! So a call unfolds only once its case is known, and what it waits for tells the search where to split.

use super::builtin::{atom_of, negation};
use super::rewriter::GoalRewriter;
use super::rules::{LemmaId, OrientedRule, RuleBase, RuleSource};
use super::workspace::{Bindings, Workspace};
use crate::term::{Args, Linear, Op, SortId, TermId, Terms, any_op};

const MAX_CASES: usize = 400;

/// The cases of a defining equation, unless they are too many. One that would unfold for ever is left out.
pub(crate) fn cases(space: &mut Workspace, equation: OrientedRule) -> Option<Vec<OrientedRule>> {
    let (mut open, mut found, none) = (vec![equation], Vec::new(), RuleBase::default());
    while let Some(mut rule) = open.pop() {
        if open.len() + found.len() > MAX_CASES || space.left() == 0 {
            return None;
        }
        let mut unused = Vec::new();
        let mut rewriter = GoalRewriter::new(space, &none, &mut unused);
        rule.conditions =
            rule.conditions.iter().map(|&it| rewriter.normal(it)).filter(|&it| it != TermId::TRUE).collect();
        if rule.conditions.contains(&TermId::FALSE) {
            continue;
        }
        rule.right = rewriter.normal(rule.right);
        let is_unguarded = rule.conditions.is_empty()
            && space.args(rule.left).iter().all(|&arg| space.is_var(arg))
            && !space.parts(&[rule.right], |space, part| space.op(part) == space.op(rule.left)).is_empty();
        let test = space.parts(&[rule.right], |space, part| {
            space.op(part) == Op::Ite
                || tested(space, part).is_some()
                || (is_unguarded && matches!(space.op(part), Op::And | Op::Or))
        });
        let test = test.first().map(|&test| if tested(space, test).is_some() { test } else { space.args(test)[0] });
        let inner =
            space.parts(&[&rule.conditions[..], test.as_slice()].concat(), |space, part| tested(space, part).is_some());
        match (inner.first().and_then(|&inner| tested(space, inner)), test) {
            (Some(var), _) => {
                for ctor in space.sorts.ctors(space.sort(var)).rev() {
                    let built = space.take_apart(var, ctor);
                    open.push(specialised(space, &rule, &[(var, built)]));
                }
            }
            (None, Some(test)) => {
                let (atom, _) = atom_of(space, test);
                for (literal, value) in [(negation(space, atom), TermId::FALSE), (atom, TermId::TRUE)] {
                    let conditions = rule.conditions.iter().copied().chain([literal]).collect();
                    open.push(OrientedRule {
                        right: space.replace(rule.right, &[(atom, value)]),
                        conditions,
                        ..rule.clone()
                    });
                }
            }
            (None, None) => found.extend((!is_unguarded).then_some(rule)),
        }
    }
    Some(found)
}

/// The variable whose constructor `term` asks for.
fn tested(space: &Workspace, term: TermId) -> Option<TermId> {
    match (space.op(term), space.args(term)) {
        (Op::Is(_) | Op::Sel(_), &[arg]) => Some(arg),
        (Op::Eq, &[arg, built]) if space.is_built(built) && space.args(built).is_empty() => Some(arg),
        (any_op!(), _) => None,
    }
    .filter(|&arg| space.is_var(arg))
}

fn specialised(space: &mut Workspace, rule: &OrientedRule, bindings: &[(TermId, TermId)]) -> OrientedRule {
    let source = match &rule.source {
        RuleSource::Definition => RuleSource::Definition,
        RuleSource::Lemma(lemma, values) => RuleSource::Lemma(*lemma, space.replace_all(values, bindings)),
    };
    let [left, right] = [rule.left, rule.right].map(|side| space.replace(side, bindings));
    OrientedRule { left, right, conditions: space.replace_all(&rule.conditions, bindings), source, is_ordered: false }
}

/// The premise that `literals` cannot all hold, as a defining equation, if it has the form of one.
pub(crate) fn equation(
    space: &mut Workspace,
    literals: &[TermId],
    lemma: LemmaId,
    vars: &[TermId],
) -> Option<OrientedRule> {
    let (&last, conditions) = literals.split_last()?;
    let sides = match atom_of(space, last) {
        (atom, false) if let (Op::Eq, &[a, b]) = (space.op(atom), space.args(atom)) => [[a, b], [b, a]],
        (atom, holds) => [[atom, TermId::from_bool(!holds)]; 2],
    };
    let defines = |&[call, _]: &[TermId; 2]| {
        let is_foreign = |space: &Workspace, part| {
            !(space.is_var(part) || space.is_built(part) || space.is_value(part) || shifted(space, part).is_some())
        };
        space.is_application(call)
            && space.callee(call).is_none()
            && space.parts(space.args(call), is_foreign).is_empty()
            && space.vars(&[call]).len() == space.vars(literals).len()
    };
    let candidates: Vec<_> = sides.into_iter().rev().filter(defines).collect();
    let [call, right] = candidates.into_iter().max_by_key(|&[call, _]| space.size(call))?;
    let (mut values, mut conditions) = (Bindings::new(), Args::from_slice(conditions));
    let left = space.map_args(call, |space, arg| pattern(space, arg, &mut values, &mut conditions));
    let rule = OrientedRule {
        left: TermId::TRUE,
        right,
        conditions,
        source: RuleSource::Lemma(lemma, vars.into()),
        is_ordered: false,
    };
    Some(OrientedRule { left, ..specialised(space, &rule, &values) })
}

/// The variable and the number in `term`, if it is their sum.
fn shifted(terms: &Terms, term: TermId) -> Option<Linear> {
    let is_sum = terms.op(term) == Op::Add && terms.sort(term) == SortId::INT;
    let sum = is_sum.then(|| Linear::of(terms, term, None))?;
    matches!(&sum.summands[..], [(var, factor)] if factor.is_one() && matches!(terms.op(*var), Op::Var(_)))
        .then_some(sum)
}

/// `term` as constructors over new variables. What else it says goes to the `values` of its own and to `conditions`.
fn pattern(space: &mut Workspace, term: TermId, values: &mut Bindings, conditions: &mut Args) -> TermId {
    if space.is_built(term) {
        return space.map_args(term, |space, arg| pattern(space, arg, values, conditions));
    }
    let sort = space.sort(term);
    let new = space.fresh_var(sort);
    let solution = match shifted(space, term) {
        Some(sum) => {
            let parts = [new, space.number(sort, -sum.constant)];
            Some((sum.summands[0].0, space.make(Op::Add, &parts)))
        }
        None => space.is_var(term).then_some((term, new)),
    };
    match solution.filter(|solution| values.iter().all(|known| known.0 != solution.0)) {
        Some(solution) => values.push(solution),
        None => conditions.insert(0, space.eq(new, term)),
    }
    new
}
