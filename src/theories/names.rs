//! The built-in names of all theories. A reader asks here only when no declaration of the script's fits.

use super::syntax::{Builtin, BuiltinSort, Syntax};
use super::{arith, array, boolean, datatype, string, word};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

const THEORIES: &[Syntax] = &[
    boolean::syntax::SYNTAX,
    datatype::syntax::SYNTAX,
    arith::syntax::SYNTAX,
    string::syntax::SYNTAX,
    word::syntax::SYNTAX,
    array::syntax::SYNTAX,
    array::sets::SYNTAX,
    array::bags::SYNTAX,
];

pub(crate) fn builtin_sorts() -> impl Iterator<Item = &'static BuiltinSort> {
    THEORIES.iter().flat_map(|theory| theory.sorts)
}

pub(crate) fn builtin_operator(name: &str) -> Option<&'static Builtin> {
    static BY_NAME: LazyLock<FxHashMap<&str, &Builtin>> = LazyLock::new(|| {
        THEORIES.iter().flat_map(|theory| theory.operators).map(|operator| (operator.name, operator)).collect()
    });
    BY_NAME.get(name).copied()
}
