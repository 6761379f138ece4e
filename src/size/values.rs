//! Values with given measures: a random one from a Parikh image, or all of them where they are few.

use super::{Derivation, TreeGrammar};
use crate::budget::{Budget, Unknown};
use crate::term::Op;
use fastrand::Rng;
use smallvec::SmallVec;

/// The most constructors in a value that is built for its measures.
pub(crate) const MAX_CONSTRUCTORS: usize = 20_000_000;
/// The partial derivations that a census may visit for each value that is wanted, and at least.
const STEPS: (usize, usize) = (2_000, 100_000);
/// Beyond any sum of weights.
const UNBOUNDED: i128 = 1 << 90;

/// Derivations with the same measures.
pub(crate) struct Census {
    pub derivations: Vec<Derivation>,
    /// Whether there are no others.
    pub is_complete: bool,
}

/// A derivation in the making. The lists are linked, so that extending one copies nothing.
struct Partial {
    /// The one that it extends, and the production that it adds.
    last: Option<(usize, usize)>,
    /// The first of the states that it has yet to derive.
    open: Option<usize>,
    /// For each measure, how far it would be exceeded by the least and by the greatest completion.
    excess: SmallVec<[[i128; 2]; 2]>,
}

impl TreeGrammar {
    /// A random derivation with `image`, which is that of some value. There is none if its head cannot be `allowed`.
    pub fn sample(
        &self,
        image: &[usize],
        allowed: impl Fn(Op) -> bool,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<Derivation>, Unknown> {
        let (mut left, mut waiting) = (image.to_vec(), vec![0usize; self.states.len()]);
        let (mut derivation, mut open, mut choices) = (Vec::new(), vec![0], Vec::new());
        waiting[0] = 1;
        while let Some(state) = open.pop() {
            budget.poll()?;
            waiting[state] -= 1;
            choices.clear();
            let is_allowed = |&at: &usize| !derivation.is_empty() || allowed(self.productions[at].op);
            choices.extend(self.states[state].productions.clone().filter(is_allowed));
            let chosen = loop {
                let weight = |at: &usize| self.productions[*at].group.map_or(1, |group| left[group]);
                let total: usize = choices.iter().map(weight).sum();
                if total == 0 {
                    return Ok(None);
                }
                let mut ticket = rng.usize(..total);
                let drawn =
                    choices.iter().position(|at| ticket.checked_sub(weight(at)).map(|rest| ticket = rest).is_none());
                let chosen = choices.swap_remove(drawn.expect("the ticket is below the total"));
                if self.productions[chosen].group.is_none_or(|group| self.strands_nothing(group, &left, &waiting)) {
                    break chosen;
                }
            };
            self.productions[chosen].group.iter().for_each(|&group| left[group] -= 1);
            derivation.push(chosen);
            open.extend(self.derived(chosen).rev().inspect(|&child| waiting[child] += 1));
        }
        Ok(Some(derivation))
    }

    /// Whether, after one use of `group`, the states that are waiting still lead to all that is left to use.
    fn strands_nothing(&self, group: usize, left: &[usize], waiting: &[usize]) -> bool {
        let used = &self.groups[group];
        if used.children.contains(&used.state) {
            return true;
        }
        let is_left = |other: usize| left[other] > usize::from(other == group);
        let from = (0..waiting.len()).filter(|&state| waiting[state] > 0).chain(used.children.iter().copied());
        let reached = self.reachable(from, is_left);
        (0..left.len()).all(|other| !is_left(other) || reached[self.groups[other].state])
    }

    /// For each state, the least and the greatest value of the measure at `position`, or a bound far beyond them.
    fn extremes(&self, position: usize) -> Vec<[i128; 2]> {
        let [least, negated] = [1, -1].map(|sign| {
            let mut best: Vec<Option<i128>> = self.states.iter().map(|state| state.is_silent.then_some(0)).collect();
            // What still improves after one round for each state does so for ever.
            for round in 0.. {
                let before = best.clone();
                for group in &self.groups {
                    let below = group.children.iter().try_fold(0, |sum, &child| Some(sum + best[child]?));
                    let Some(below) = below else { continue };
                    let value = (below + sign * i128::from(group.weights[position])).min(1 << 60);
                    let value = if value < -(1 << 60) { -UNBOUNDED } else { value };
                    if best[group.state].is_none_or(|best| value < best) {
                        best[group.state] = Some(if round > before.len() { -UNBOUNDED } else { value });
                    }
                }
                if best == before {
                    break;
                }
            }
            best
        });
        let bound = |best: Option<i128>| best.unwrap_or(-UNBOUNDED);
        least.into_iter().zip(negated).map(|(least, negated)| [bound(least), -bound(negated)]).collect()
    }

    /// Up to `wanted` derivations with these `measures`, shortest first, as far as a bounded search finds them.
    pub fn census(&self, measures: &[i128], wanted: usize, budget: &Budget) -> Result<Census, Unknown> {
        let extremes: Vec<_> = (0..measures.len()).map(|position| self.extremes(position)).collect();
        let excess = measures.iter().zip(&extremes).map(|(measure, extremes)| extremes[0].map(|end| end - measure));
        let mut partials = vec![Partial { last: None, open: Some(0), excess: excess.collect() }];
        let mut links: Vec<(usize, Option<usize>)> = vec![(0, None)];
        let (mut derivations, mut next) = (Vec::new(), 0);
        while next < partials.len() {
            budget.poll()?;
            if derivations.len() == wanted || partials.len() > (STEPS.0 * wanted).max(STEPS.1) {
                return Ok(Census { derivations, is_complete: false });
            }
            let (this, partial) = (next, &partials[next]);
            next += 1;
            let Some((state, rest)) = partial.open.map(|link| links[link]) else {
                let steps = std::iter::successors(partial.last, |&(earlier, _)| partials[earlier].last);
                let mut derivation: Derivation = steps.map(|(_, production)| production).collect();
                derivation.reverse();
                derivations.push(derivation);
                continue;
            };
            for production in self.states[state].productions.clone() {
                let mut excess = partials[this].excess.clone();
                if let Some(group) = self.productions[production].group.map(|group| &self.groups[group]) {
                    for (position, side) in (0..measures.len()).flat_map(|position| [(position, 0), (position, 1)]) {
                        let below: i128 = group.children.iter().map(|&child| extremes[position][child][side]).sum();
                        let own = i128::from(group.weights[position]);
                        excess[position][side] += own + below - extremes[position][state][side];
                    }
                }
                if excess.iter().all(|&[least, greatest]| least <= 0 && greatest >= 0) {
                    let open = self.derived(production).rev().fold(rest, |rest, child| {
                        links.push((child, rest));
                        Some(links.len() - 1)
                    });
                    partials.push(Partial { last: Some((this, production)), open, excess });
                }
            }
        }
        Ok(Census { derivations, is_complete: true })
    }
}
