//! Finds the asserted equalities that define a constant.
//!
//! All candidates are chosen first. One depth-first search then drops those that would make a constant stand for
//! a term that holds it, so the cost is linear whatever the order of the assertions.

use super::rewrite::Rewriter;
use crate::term::{Op, TermId, Terms, any_op};
use theory::ids::IdVec;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Colour {
    #[default]
    Unseen,
    Inside,
    Left,
}

#[derive(Clone, Copy, Debug, Default)]
struct Note {
    chosen: Option<TermId>,
    progress: Colour,
}

/// Scratch space that is blank between calls, so that a call costs what its formulas do.
#[derive(Debug, Default)]
pub(super) struct DefinitionFinder {
    notes: IdVec<TermId, Note>,
    touched: Vec<TermId>,
}

impl DefinitionFinder {
    fn note(&self, term: TermId) -> Note {
        self.notes.get(term).copied().unwrap_or_default()
    }

    /// Pairs of a constant and a term that `formulas` make it equal to. No constant is frozen or reaches itself.
    pub fn definitions(
        &mut self,
        terms: &mut Terms,
        rewriter: &Rewriter,
        formulas: &[TermId],
    ) -> Vec<(TermId, TermId)> {
        let mut constants = Vec::new();
        for &formula in formulas {
            if let Some((constant, definition)) = self.candidate(terms, rewriter, formula) {
                self.notes.slot(constant).chosen = Some(definition);
                constants.push(constant);
            }
        }
        for &constant in &constants {
            self.break_cycles(terms, rewriter, constant);
        }
        let found =
            constants.into_iter().filter_map(|constant| Some((constant, self.note(constant).chosen?))).collect();
        for term in self.touched.drain(..) {
            self.notes[term] = Note::default();
        }
        found
    }

    fn candidate(&self, terms: &mut Terms, rewriter: &Rewriter, formula: TermId) -> Option<(TermId, TermId)> {
        let is_free = |&(constant, _): &(TermId, TermId)| {
            terms.is_constant(constant)
                && !rewriter.is_frozen(constant)
                && rewriter.solved.get(constant).is_none()
                && self.note(constant).chosen.is_none()
        };
        match (terms.op(formula), terms.args(formula)) {
            _ if terms.has_quantifier(formula) => None,
            (Op::Eq, &[a, b]) => [(a.max(b), a.min(b)), (a.min(b), a.max(b))].into_iter().find(is_free),
            (Op::Not, &[negated]) => Some((negated, TermId::FALSE)).filter(is_free),
            (Op::Is(ctor), &[term]) if terms.sorts.fields(ctor).len() == 0 && is_free(&(term, term)) => {
                Some((term, terms.make(Op::Ctor(ctor), &[])))
            }
            (any_op!(), _) => Some((formula, TermId::TRUE)).filter(is_free),
        }
    }

    /// Drops candidates until no cycle can be reached from `start`.
    fn break_cycles(&mut self, terms: &Terms, rewriter: &Rewriter, start: TermId) {
        // Terms with the number of their successors visited so far.
        let mut path: smallvec::SmallVec<[(TermId, usize); 8]> = smallvec::SmallVec::new();
        let mut next = start;
        loop {
            match self.note(next).progress {
                Colour::Left => {}
                Colour::Unseen if terms.is_value(next) || rewriter.is_frozen(next) => {}
                Colour::Unseen => {
                    self.notes.slot(next).progress = Colour::Inside;
                    self.touched.push(next);
                    path.push((next, 0));
                }
                // The newest candidate on the path is on the cycle. What lies beyond it is searched again if
                // something else leads there.
                Colour::Inside => {
                    while let Some((term, _)) = path.pop() {
                        let was_chosen = self.notes[term].chosen.take().is_some();
                        self.notes[term].progress = if was_chosen { Colour::Left } else { Colour::Unseen };
                        if was_chosen {
                            break;
                        }
                    }
                }
            }
            next = loop {
                let Some((term, visited)) = path.last_mut() else { return };
                let successor = match terms.args(*term) {
                    [] if *visited == 0 => self.note(*term).chosen.or_else(|| rewriter.solved.get(*term)),
                    args => args.get(*visited).copied(),
                };
                *visited += 1;
                match successor {
                    Some(successor) => break successor,
                    None => self.notes[*term].progress = Colour::Left,
                }
                path.pop();
            };
        }
    }
}
