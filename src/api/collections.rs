//! The sorts of arrays, sets and bags, and the terms that need one to be named.

use super::handles::{Sort, Term};
use super::solver::Solver;
use crate::error::Error;
use crate::term::SortKind;
use crate::theories::array::{bags, sets, syntax};
use crate::theories::syntax::{Application, Builtin};

/// # Arrays, sets and bags
///
/// Their other operators are among those of [`Operator`](crate::Operator).
impl Solver {
    /// The sort of the arrays that have an `element` at each `index`.
    pub fn array_sort(&mut self, index: Sort, element: Sort) -> Result<Sort, Error> {
        self.collection_sort(SortKind::Array, &[index, element])
    }

    /// The sort of the sets of `member`, which are the arrays from it to `Bool`.
    pub fn set_sort(&mut self, member: Sort) -> Result<Sort, Error> {
        self.array_sort(member, Sort::BOOL)
    }

    /// The sort of the finite multisets of `member`.
    pub fn bag_sort(&mut self, member: Sort) -> Result<Sort, Error> {
        self.collection_sort(SortKind::Bag, &[member])
    }

    /// The array of `sort` that has `element` at every index.
    pub fn constant_array(&mut self, sort: Sort, element: Term) -> Result<Term, Error> {
        self.apply_as(&syntax::CONST, sort, &[element])
    }

    /// The set or the bag of `sort` that has no member.
    pub fn empty(&mut self, sort: Sort) -> Result<Term, Error> {
        let is_bag = self.session.terms().sorts.is_bag(self.scopes.sort_id(sort)?);
        self.apply_as(if is_bag { &bags::EMPTY } else { &sets::EMPTY }, sort, &[])
    }

    fn collection_sort(&mut self, kind: SortKind, parts: &[Sort]) -> Result<Sort, Error> {
        let parts = self.scopes.sort_ids(parts)?;
        Ok(self.scopes.sort(syntax::instance(self.session.terms_mut(), kind, &parts)?))
    }

    fn apply_as(&mut self, builtin: &Builtin, sort: Sort, arguments: &[Term]) -> Result<Term, Error> {
        let (sort, arguments) = (Some(self.scopes.sort_id(sort)?), self.scopes.term_ids(arguments)?);
        let application = Application { sort, ..Application::of(&arguments) };
        Ok(self.scopes.term(builtin.apply(self.session.terms_mut(), &application)?))
    }
}
