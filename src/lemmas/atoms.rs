//! The theory's atoms, read back as statements about terms.

use crate::encode::Encoder;
use crate::term::{CtorId, Op, TermId, Terms};
use theory::ids::IdVec;
use theory::{Lit, Node, Predicate, Rule};

/// An atom that says that its terms are equal, or that they are pairwise different.
pub(super) struct TermAtom<T> {
    pub lit: Lit,
    /// Among the theory's atoms.
    pub position: usize,
    pub terms: T,
}

#[derive(Default)]
pub(super) struct Atoms {
    pub equalities: Vec<TermAtom<[TermId; 2]>>,
    pub distincts: Vec<TermAtom<Vec<TermId>>>,
    /// The constructors that some atom tests for.
    pub tested: Vec<CtorId>,
}

impl Atoms {
    /// Also makes each equality and tester the observation of its formula, or ties it to the one that there is.
    pub fn collect(encoder: &mut Encoder, terms: &mut Terms) -> Self {
        let mut term_of: IdVec<Node, Option<TermId>> = IdVec::default();
        for (term, node) in encoder.term_nodes() {
            term_of.slot(node).get_or_insert(term);
        }
        let term = |node: Node| term_of.get(node).copied().flatten();
        let mut atoms = Self::default();
        for position in 0..encoder.theory.atoms().len() {
            let lit = encoder.theory.atoms()[position].lit(true);
            let formula = match encoder.theory.predicate(lit.var()) {
                Some(Predicate::Equal(a, b)) if let (Some(a), Some(b)) = (term(a), term(b)) => {
                    atoms.equalities.push(TermAtom { lit, position, terms: [a, b] });
                    terms.eq(a.min(b), a.max(b))
                }
                Some(Predicate::Distinct(members)) => {
                    let members: Option<Vec<_>> = members.into_iter().map(term).collect();
                    atoms.distincts.extend(members.map(|terms| TermAtom { lit, position, terms }));
                    continue;
                }
                Some(Predicate::Member(node, indices))
                    if let Some(subject) = term(node).filter(|&term| terms.sorts.is_datatype(terms.sort(term))) =>
                {
                    let ctors = indices.iter().map(|&index| terms.sorts.nth_ctor(terms.sort(subject), index as usize));
                    atoms.tested.extend(ctors);
                    let ([_], Some(&ctor)) = (&indices[..], atoms.tested.last()) else { continue };
                    terms.make(Op::Is(ctor), &[subject])
                }
                _ => continue,
            };
            match encoder.lemmas.observations.get(formula) {
                None => encoder.lemmas.observations.insert(formula, lit),
                Some(plain)
                    if plain != lit && encoder.lemmas.rounds.last().is_none_or(|last| last.atoms <= position) =>
                {
                    encoder.sat.add_lemma(&[!plain, lit], Rule::SelectorPath);
                    encoder.sat.add_lemma(&[plain, !lit], Rule::SelectorPath);
                }
                Some(_) => {}
            }
        }
        atoms
    }
}
