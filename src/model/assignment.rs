//! What a model is read from.

use super::contents::Contents;
use crate::term::{Op, SortId, TermId, TermMap};
use dashu_int::UBig;
use theory::{Combination, Func, Node, Sort};

/// A complete, consistent state of the search, and the terms that it is about.
pub(crate) trait Assignment {
    fn theory(&self) -> &Combination;
    fn op(&self, func: Func) -> Op;
    fn sort(&self, sort: Sort) -> SortId;
    fn nodes(&self) -> &TermMap<Node>;
    fn contents(&self) -> &Contents;
    /// The root of each class of words, with its value.
    fn words(&self) -> &[(Node, UBig)];
    /// The values of the `wanted` formulas among those that have a literal.
    fn truth_values(&mut self, wanted: impl Fn(TermId) -> bool) -> Vec<(TermId, bool)>;
}
