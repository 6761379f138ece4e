//! Contexts that can be repeated without giving a value any more choices, such as the successor of a Peano number.
//!
//! Where values are few at every size, they consist of such repetitions.

use super::Grammar;
use crate::term::{Args, Cardinality, SortId, TermId, Terms};
use std::collections::VecDeque;

/// For each way to start, a shortest context from the start state back to it, around `hole`. The other fields hold
/// least values.
pub(crate) fn contexts(terms: &mut Terms, grammar: &Grammar, hole: TermId) -> Vec<TermId> {
    let states = &grammar.states;
    let offers_choice = |state: usize| match states[state].is_silent {
        true => terms.sorts.sort(states[state].sort).cardinality != Cardinality::Finite(1),
        false => grammar.reachable([state], |_| true)[0],
    };
    let offers_choice: Vec<bool> = (0..states.len()).map(offers_choice).collect();
    // A step is a production, and the field through which it goes on.
    let steps = |state: usize| {
        let steps = states[state].productions.clone().flat_map(|production| {
            (0..grammar.productions[production].children.len()).map(move |field| (production, field))
        });
        steps.filter(|&(production, field)| {
            let mut children = grammar.productions[production].children.iter().enumerate();
            children
                .all(|(other, &child)| if other == field { !states[child].is_silent } else { !offers_choice[child] })
        })
    };
    let mut found = Vec::new();
    for first in steps(0) {
        let (mut paths, mut seen) = (VecDeque::from([vec![first]]), vec![false; states.len()]);
        while let Some(path) = paths.pop_front() {
            let (production, field) = path[path.len() - 1];
            let end = grammar.productions[production].children[field];
            if end == 0 {
                found.push(path.iter().rfold(hole, |inner, &step| wrap(terms, grammar, step, inner)));
                break;
            }
            if !std::mem::replace(&mut seen[end], true) {
                paths.extend(steps(end).map(|step| [&path[..], &[step]].concat()));
            }
        }
    }
    found
}

fn wrap(terms: &mut Terms, grammar: &Grammar, (production, field): (usize, usize), inner: TermId) -> TermId {
    let production = &grammar.productions[production];
    let sorts = production.children.iter().map(|&child| grammar.states[child].sort);
    let fill = |(other, sort): (usize, SortId)| if other == field { inner } else { terms.least_value(sort) };
    let args: Args = sorts.enumerate().map(fill).collect();
    terms.make(production.op, &args)
}
