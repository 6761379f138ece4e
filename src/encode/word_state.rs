//! What the encoder remembers of its axioms about words, by scope.

use crate::term::{TermId, TermMap};
use crate::theories::word::axioms::WordAxiom;
use crate::theories::word::circuit::{Circuits, CircuitsMark};
use dashu_int::UBig;
use theory::Node;

#[derive(Clone, Debug, Default)]
pub(super) struct Words {
    pub circuits: Circuits,
    /// For each kind of axiom, its subjects.
    pub stated: [TermMap<()>; WordAxiom::ALL.len()],
    /// The equalities and `distinct`s of words that were not tied to circuits when they were encoded.
    pub loose: Vec<TermId>,
    /// How many of the encoder's formulas and nodes have been looked at.
    pub seen: (usize, usize),
    /// After `Sat`, the root of each class of words with its value.
    pub values: Vec<(Node, UBig)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WordsMark {
    circuits: CircuitsMark,
    stated: [usize; WordAxiom::ALL.len()],
    loose: usize,
    seen: (usize, usize),
}

impl Words {
    pub fn mark(&self) -> WordsMark {
        let stated = self.stated.each_ref().map(|subjects| subjects.keys().len());
        WordsMark { circuits: self.circuits.mark(), stated, loose: self.loose.len(), seen: self.seen }
    }

    pub fn truncate(&mut self, mark: WordsMark) {
        self.circuits.truncate(mark.circuits);
        self.stated.iter_mut().zip(mark.stated).for_each(|(subjects, len)| subjects.truncate(len));
        self.loose.truncate(mark.loose);
        self.seen = mark.seen;
        self.values.clear();
    }

    pub fn is_stated(&self, axiom: WordAxiom, subject: TermId) -> bool {
        self.stated[axiom as usize].get(subject).is_some()
    }
}
