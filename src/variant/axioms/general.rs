//! A set of tuples of terms in which none is an instance of another, modulo the axioms.

use super::matcher::Matcher;
use crate::variant::algebra::{Substitution, Term, Terms};
use crate::variant::meter::{Meter, Metered};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Two properties that every instance of a tuple inherits. They rule out most pairs without matching.
#[derive(Clone, Copy)]
struct Fingerprint {
    /// The weights of the components, in sixteen lanes of seven bits.
    weights: u128,
    /// A bit for each pair of equal components.
    equal: u128,
}

const LANE_TOPS: u128 = u128::from_le_bytes([0x80; 16]);

impl Fingerprint {
    fn new(terms: &Terms, tuple: &[Term]) -> Self {
        const MOST_COMPARED: usize = 32;
        let (mut lanes, mut equal) = ([0u8; 16], 0);
        for (index, &term) in tuple.iter().enumerate() {
            let lane = &mut lanes[index % 16];
            *lane = u32::from(*lane).saturating_add(terms.weight(term)).min(0x7F) as u8;
            if index < MOST_COMPARED {
                for earlier in (0..index).filter(|&earlier| tuple[earlier] == term) {
                    equal |= 1 << ((index * (index - 1) / 2 + earlier) % 128);
                }
            }
        }
        Self { weights: u128::from_le_bytes(lanes), equal }
    }

    #[inline]
    fn may_cover(self, instance: Self) -> bool {
        self.equal & !instance.equal == 0 && ((instance.weights | LANE_TOPS) - self.weights) & LANE_TOPS == LANE_TOPS
    }
}

#[derive(Default)]
pub(crate) struct MostGeneral {
    /// In the order of insertion; `None` once a later one has covered it.
    tuples: Vec<Option<Rc<[Term]>>>,
    /// The members with variables, and the ground ones, which cover nothing else.
    members: [Vec<(Fingerprint, usize)>; 2],
    offered: FxHashSet<Rc<[Term]>>,
    matcher: Matcher,
    /// The steps after which a comparison counts as failed.
    effort: Option<u64>,
}

impl MostGeneral {
    /// With an `effort`, an instance stays in the set if it takes more steps to recognize. Matching sums is NP-complete.
    pub fn set_effort(&mut self, effort: Option<u64>) {
        self.effort = effort;
    }

    /// Adds `tuple`, with its variables numbered from zero, unless it is an instance of a member.
    pub fn insert(&mut self, terms: &mut Terms, meter: &Meter, tuple: &mut [Term]) -> Metered<bool> {
        let variables = terms.variables(tuple);
        Substitution::renaming(terms, &variables, 0).apply_all(tuple);
        if self.offered.contains(&*tuple) {
            return Ok(false);
        }
        let tuple: Rc<[Term]> = Rc::from(&*tuple);
        self.offered.insert(tuple.clone());
        let Self { tuples, members, matcher, effort, .. } = self;
        let print = Fingerprint::new(terms, &tuple);
        let mut covers = |general: &[Term], instance: &[Term]| -> Metered<bool> {
            let may_match = |(&pattern, &subject): (&Term, &Term)| match terms.stable_symbol(pattern) {
                _ if terms.is_ground(pattern) => pattern == subject,
                top => {
                    top.is_none_or(|top| terms.symbol(subject) == Some(top)) && terms.fits(subject, terms.sort(pattern))
                }
            };
            if !general.iter().zip(instance).all(may_match) {
                return Ok(false);
            }
            let matches = || matcher.matches(terms, meter, general, instance);
            Ok(meter.bounded(effort.unwrap_or(u64::MAX), matches)? == Some(true))
        };
        meter.charge(members[0].len() / 16)?;
        for &(_, index) in members[0].iter().filter(|(member, _)| member.may_cover(print)) {
            if covers(tuples[index].as_ref().expect("a member is kept"), &tuple)? {
                return Ok(false);
            }
        }
        for list in members.iter_mut().filter(|_| !variables.is_empty()) {
            let mut has_covered = false;
            for &(_, index) in list.iter().filter(|(member, _)| print.may_cover(*member)) {
                if covers(&tuple, tuples[index].as_ref().expect("a member is kept"))? {
                    (tuples[index], has_covered) = (None, true);
                }
            }
            if has_covered {
                list.retain(|&(_, index)| tuples[index].is_some());
            }
        }
        members[usize::from(variables.is_empty())].push((print, tuples.len()));
        tuples.push(Some(tuple));
        Ok(true)
    }

    /// How many tuples have been added, the covered ones included.
    pub fn added(&self) -> usize {
        self.tuples.len()
    }

    /// The tuple that was added at `index`, if it is still a member.
    pub fn get(&self, index: usize) -> Option<Rc<[Term]>> {
        self.tuples[index].clone()
    }

    pub fn into_tuples(self) -> Vec<Vec<Term>> {
        self.tuples.iter().flatten().map(|tuple| tuple.to_vec()).collect()
    }
}
