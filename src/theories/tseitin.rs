//! Tseitin's clauses, which make a new variable equal to a connective of literals.
//!
//! Both directions are always added, so a later assertion may use the variable with either sign.

use crate::sat::Sat;
use smallvec::SmallVec;
use theory::Lit;

pub(crate) fn and(sat: &mut Sat, out: Lit, inputs: impl Iterator<Item = Lit>) {
    let mut all: SmallVec<[Lit; 8]> = smallvec::smallvec![out];
    for input in inputs {
        sat.add_clause(&[!out, input]);
        all.push(!input);
    }
    sat.add_clause(&all);
}

pub(crate) fn ite(sat: &mut Sat, out: Lit, condition: Lit, then: Lit, otherwise: Lit) {
    for value in [true, false] {
        let [out, then, otherwise] = [out, then, otherwise].map(|lit| lit.with(value));
        sat.add_clause(&[!out, !condition, then]);
        sat.add_clause(&[!out, condition, otherwise]);
    }
}

pub(crate) fn iff(sat: &mut Sat, out: Lit, a: Lit, b: Lit) {
    ite(sat, out, a, b, !b);
}
