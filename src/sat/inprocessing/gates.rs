//! Finds among a variable's clauses some that define it. Elimination then only needs the resolvents between a
//! defining clause and another (Eén and Biere, 2005).

use crate::sat::formula::Formula;
use crate::sat::formula::arena::ClauseRef;
use theory::Lit;

/// The search for an if-then-else is cubic in the ternary clauses, so it looks at no more than this many.
const MAX_TERNARIES: usize = 12;

/// Moves the clauses of a definition to the front of `with` and `without`, which are the clauses of `lit` and of
/// its negation, and returns how many there are in each.
pub(crate) fn find(
    formula: &Formula,
    lit: Lit,
    with: &mut [ClauseRef],
    without: &mut [ClauseRef],
) -> Option<(usize, usize)> {
    conjunction(formula, lit, with, without)
        .or_else(|| conjunction(formula, !lit, without, with).map(|(a, b)| (b, a)))
        .or_else(|| if_then_else(formula, lit, with, without))
}

/// The other literals of a clause that has `N` besides `lit`.
fn rest<const N: usize>(formula: &Formula, clause: ClauseRef, lit: Lit) -> Option<[Lit; N]> {
    let lits = formula.lits(clause);
    let at = (lits.len() == N + 1).then(|| lits.iter().position(|&other| other == lit))??;
    Some(std::array::from_fn(|index| lits[index + usize::from(index >= at)]))
}

/// `lit = a ∧ b ∧ ...`, of which an equivalence is the shortest case.
fn conjunction(
    formula: &Formula,
    lit: Lit,
    with: &mut [ClauseRef],
    without: &mut [ClauseRef],
) -> Option<(usize, usize)> {
    let mut implied: Vec<_> = without.iter().filter_map(|&clause| rest(formula, clause, !lit)).map(|[a]| a).collect();
    implied.sort_unstable();
    let is_input = |other: Lit| implied.binary_search(&!other).is_ok();
    let base = with.iter().position(|&clause| formula.lits(clause).iter().all(|&a| a == lit || is_input(a)))?;
    with.swap(0, base);
    let mut found = 0;
    for at in 0..without.len() {
        if rest(formula, without[at], !lit).is_some_and(|[a]| formula.lits(with[0]).contains(&!a)) {
            without.swap(found, at);
            found += 1;
        }
    }
    Some((1, found))
}

/// The clauses `(lit c a) (lit ¬c b) (¬lit c ¬a) (¬lit ¬c ¬b)`, of which an exclusive or is a case.
fn if_then_else(
    formula: &Formula,
    lit: Lit,
    with: &mut [ClauseRef],
    without: &mut [ClauseRef],
) -> Option<(usize, usize)> {
    let ternaries = |clauses: &[ClauseRef], lit: Lit| -> smallvec::SmallVec<[_; MAX_TERNARIES]> {
        let all = clauses.iter().enumerate().filter_map(|(at, &clause)| Some((at, rest::<2>(formula, clause, lit)?)));
        all.take(MAX_TERNARIES).collect()
    };
    let (positive, negative) = (ternaries(with, lit), ternaries(without, !lit));
    let partner = |c: Lit, a: Lit| negative.iter().find(|(_, pair)| *pair == [c, !a] || *pair == [!a, c]);
    let mut halves = smallvec::SmallVec::<[(Lit, usize, usize); MAX_TERNARIES]>::new();
    for (at, c, a) in positive.iter().flat_map(|&(at, [x, y])| [(at, x, y), (at, y, x)]) {
        let Some(&(partner_at, _)) = partner(c, a) else { continue };
        if let Some(&(_, first, first_partner)) = halves.iter().find(|half| half.0 == !c) {
            for (clauses, i, j) in [(with, first, at), (without, first_partner, partner_at)] {
                clauses.swap(0, i.min(j));
                clauses.swap(1, i.max(j));
            }
            return Some((2, 2));
        }
        halves.push((c, at, partner_at));
    }
    None
}
