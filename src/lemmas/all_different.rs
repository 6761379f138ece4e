//! All-different by matching (Régin, 1994).
//!
//! Terms that are pairwise different need as many values. A *Hall set* of them has just as many values left as it has
//! members, so each of those values is taken by some member. Clause learning cannot count, and does not find that
//! out. A maximum matching of terms with values shows the Hall sets, and any set that has too few values. Each lemma
//! says that some terms and constants cannot all differ, since their sort has fewer values.

use super::atoms::Atoms;
use super::observer::{Observer, is_enumeration};
use crate::budget::{Budget, Unknown};
use crate::encode::Encoder;
use crate::term::{TermId, Terms};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use theory::{Lit, Rule};

/// The most steps spent on growing cliques.
const CLIQUE_EFFORT: usize = 2_000_000;

/// A set of the values of an enumeration, or of the members of a group.
type IndexSet = u128;

fn bits(set: IndexSet) -> impl Iterator<Item = usize> {
    (0..IndexSet::BITS as usize).filter(move |index| set >> index & 1 == 1)
}

/// Terms that are pairwise different.
struct AllDifferent {
    members: Vec<TermId>,
    /// The `distinct` atom that says so. Otherwise they are a clique of disequalities.
    distinct: Option<Lit>,
}

/// For each term, those that it differs from, each with the true literal that says so.
type DifferingTerms = BTreeMap<TermId, BTreeMap<TermId, Lit>>;

/// Adds the lemmas for the terms that differ under `assumptions`.
pub(super) fn add(
    encoder: &mut Encoder,
    terms: &mut Terms,
    assumptions: &[Lit],
    budget: &Budget,
) -> Result<(), Unknown> {
    encoder.reset();
    let atoms = Atoms::collect(encoder, terms);
    if !encoder.propagate(assumptions, budget) {
        return Ok(());
    }
    let is_open = |&term: &TermId| is_enumeration(terms, terms.sort(term)) && !terms.is_value(term);
    let mut apart = DifferingTerms::new();
    for atom in atoms.equalities.iter().filter(|atom| encoder.sat.is_true(!atom.lit) && atom.terms.iter().all(is_open))
    {
        let [a, b] = atom.terms;
        apart.entry(a).or_default().insert(b, !atom.lit);
        apart.entry(b).or_default().insert(a, !atom.lit);
    }
    let mut groups = cliques(&apart);
    for atom in atoms.distincts.iter().filter(|atom| encoder.sat.is_true(atom.lit)) {
        groups.push(AllDifferent {
            members: atom.terms.iter().copied().filter(is_open).collect(),
            distinct: Some(atom.lit),
        });
    }
    groups.retain(|group| (3..=IndexSet::BITS as usize).contains(&group.members.len()));
    let mut domain = |member| {
        let ctors = terms.sorts.ctors(terms.sort(member));
        let testers =
            ctors.map(|ctor| encoder.lemmas.observations.get(terms.make(crate::term::Op::Is(ctor), &[member])));
        let is_left = |tester: Option<Lit>| tester.is_none_or(|tester| !encoder.sat.is_true(!tester));
        testers.enumerate().map(|(index, tester)| IndexSet::from(is_left(tester)) << index).sum::<IndexSet>()
    };
    let domains: Vec<Vec<IndexSet>> =
        groups.iter().map(|group| group.members.iter().map(|&m| domain(m)).collect()).collect();
    let mut observer = Observer::new(terms, encoder);
    for (group, domains) in groups.iter().zip(domains) {
        budget.check()?;
        for (members, values) in hall_sets(&domains) {
            let chosen: Vec<TermId> = bits(members).map(|position| group.members[position]).collect();
            let mut premises = Vec::from_iter(group.distinct);
            for (position, a) in chosen.iter().enumerate().filter(|_| group.distinct.is_none()) {
                premises.extend(chosen[..position].iter().map(|b| apart[a][b]));
            }
            let ctors = observer.terms.sorts.ctors(observer.terms.sort(chosen[0]));
            let testers: Vec<Vec<Lit>> =
                ctors.map(|ctor| chosen.iter().map(|&m| observer.is(ctor, m)).collect()).collect();
            let outside = testers.iter().enumerate().filter(|(index, _)| values >> index & 1 == 0);
            premises.extend(outside.flat_map(|(_, testers)| testers).map(|&tester| !tester));
            if values.count_ones() < members.count_ones() {
                observer.implies(&premises, &[], Rule::Cardinality);
            } else {
                bits(values).for_each(|index| observer.implies(&premises, &testers[index], Rule::Cardinality));
            }
        }
    }
    Ok(())
}

/// Maximal cliques that cover the disequalities, as far as the effort goes.
fn cliques(apart: &DifferingTerms) -> Vec<AllDifferent> {
    let (mut groups, mut covered, mut effort) = (Vec::new(), FxHashSet::default(), 0);
    for (&a, neighbours) in apart {
        for &b in neighbours.keys().filter(|&&b| a < b) {
            if effort > CLIQUE_EFFORT || covered.contains(&(a, b)) {
                continue;
            }
            let (mut members, mut candidates) = (vec![a], Vec::from_iter(neighbours.keys().copied()));
            let mut next = Some(b);
            while let Some(member) = next {
                members.push(member);
                candidates.retain(|other| apart[&member].contains_key(other));
                effort += neighbours.len() + candidates.len().pow(2);
                let degree =
                    |term: &&TermId| candidates.iter().filter(|other| apart[*term].contains_key(other)).count();
                next = candidates.iter().max_by_key(degree).copied();
            }
            covered.extend(members.iter().flat_map(|&a| members.iter().map(move |&b| (a, b))));
            groups.push(AllDifferent { members, distinct: None });
        }
    }
    groups
}

/// The least Hall set around each member that lies in one with others, or one set with too few values. Each comes with
/// its values.
fn hall_sets(domains: &[IndexSet]) -> BTreeSet<(IndexSet, IndexSet)> {
    let mut owners = [None; IndexSet::BITS as usize];
    for member in 0..domains.len() {
        let mut visited = 0;
        if !augment(member, domains, &mut owners, &mut visited) {
            let members =
                bits(visited).filter_map(|value| owners[value]).fold(1 << member, |all, owner| all | 1 << owner);
            return BTreeSet::from([(members, visited)]);
        }
    }
    let closure = |member: usize| {
        let mut values = domains[member];
        loop {
            let members = bits(values).try_fold(0, |all: IndexSet, value| Some(all | 1 << owners[value]?))?;
            let reached = bits(members).fold(values, |all, member| all | domains[member]);
            if std::mem::replace(&mut values, reached) == reached {
                return (members.count_ones() > 1).then_some((members, values));
            }
        }
    };
    (0..domains.len()).filter_map(closure).collect()
}

/// Finds a value for `member`, moving others aside. It recurses at most once for each value.
fn augment(member: usize, domains: &[IndexSet], owners: &mut [Option<usize>], visited: &mut IndexSet) -> bool {
    while let Some(value) = bits(domains[member] & !*visited).next() {
        *visited |= 1 << value;
        if owners[value].is_none_or(|owner| augment(owner, domains, owners, visited)) {
            owners[value] = Some(member);
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::hall_sets;

    #[test]
    fn finds_the_sets_that_use_up_their_values() {
        let sets = hall_sets(&[0b00011, 0b00011, 0b00111, 0b11100]);
        assert_eq!(Vec::from_iter(sets), [(0b011, 0b011), (0b111, 0b111)]);
    }

    #[test]
    fn finds_a_set_with_too_few_values() {
        assert_eq!(Vec::from_iter(hall_sets(&[0b1100, 0b0011, 0b0001, 0b0010])), [(0b1110, 0b0011)]);
    }
}
