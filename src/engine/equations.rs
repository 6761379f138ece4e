//! Functions that asserted equations define, taken as recursive definitions for one check and its model.
//!
//! The problem with the definitions in place of the equations has a model just when the given one has.

use super::techniques::Techniques;
use crate::budget::Unknown;
use crate::quantifier::{self, Instantiation};
use crate::recursion::{self, Recognised};
use crate::refiner::Request;
use crate::term::{ArrayOp, Definition, FuncId, TermId, Terms};

/// The functions that have such a definition at present.
#[derive(Default)]
pub(super) struct DefinedByEquations {
    defined: Vec<FuncId>,
}

impl DefinedByEquations {
    /// Defines the functions, if they all terminate. Returns the assertions that are left, and techniques for them.
    pub fn define(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        [assertions, assumptions]: [&[TermId]; 2],
        techniques: Techniques,
    ) -> Result<Option<(Vec<TermId>, Techniques)>, Unknown> {
        let (instantiation, mark) = (techniques.instantiation, terms.mark());
        if !assertions.iter().any(|&it| terms.has_quantifier(it)) || instantiation.leaves_to_patterns(terms, assertions)
        {
            return Ok(None);
        }
        // A function that is mapped over an array is called where no term shows it.
        if terms.array_ops().any(|(op, _)| matches!(op, ArrayOp::Map(_))) {
            return Ok(None);
        }
        let result = recursion::recognise(request, terms, assertions).and_then(|recognised| {
            let Some(Recognised { definitions, rest }) = recognised else { return Ok(None) };
            self.replace(terms, definitions);
            Ok(recursion::terminates(request, terms)?.then_some(rest))
        });
        let Ok(Some(rest)) = result else {
            self.retract(terms);
            terms.truncate(mark);
            return result
                .map(|_| None)
                .or_else(|it| if matches!(it, Unknown::Incomplete(_)) { Ok(None) } else { Err(it) });
        };
        let needs_matching = rest.iter().chain(assumptions).any(|&formula| quantifier::needs_matching(terms, formula));
        let instantiation = Instantiation { is_matching: instantiation.is_matching && needs_matching, ..instantiation };
        Ok(Some((rest, Techniques { instantiation, ..techniques })))
    }

    pub fn len(&self) -> usize {
        self.defined.len()
    }

    /// Makes the functions uninterpreted again. Returns the definitions that they had.
    pub fn retract(&mut self, terms: &mut Terms) -> Vec<(FuncId, Definition)> {
        let defined = std::mem::take(&mut self.defined);
        let definitions =
            defined.iter().filter_map(|&func| Some((func, terms.definitions.get(func)?.clone()))).collect();
        if !defined.is_empty() {
            terms.definitions.remove(&defined);
            terms.set_recursive(&defined, false);
        }
        definitions
    }

    /// Puts `definitions` in the place of the present ones, and returns those.
    pub fn replace(&mut self, terms: &mut Terms, definitions: Vec<(FuncId, Definition)>) -> Vec<(FuncId, Definition)> {
        let old = self.retract(terms);
        if !definitions.is_empty() {
            self.defined = definitions.iter().map(|definition| definition.0).collect();
            terms.set_recursive(&self.defined, true);
            definitions.into_iter().for_each(|(func, definition)| terms.define(func, definition));
        }
        old
    }
}
