//! The names of the sorts. There are no operators.

use crate::error::Error;
use crate::term::{SortKind, SortPattern};
use crate::theories::syntax::{BuiltinSort, Syntax};
use dashu_int::UBig;

pub(crate) const SYNTAX: Syntax = Syntax {
    sorts: &[
        BuiltinSort { name: "String", indices: 0, arity: 0, pattern: |_, args| of(SortKind::String, args) },
        BuiltinSort { name: "RegLan", indices: 0, arity: 0, pattern: |_, args| of(SortKind::RegLan, args) },
        BuiltinSort { name: "RegEx", indices: 0, arity: 1, pattern: regex },
        BuiltinSort { name: "Seq", indices: 0, arity: 1, pattern: |_, args| of(SortKind::Seq, args) },
    ],
    operators: &[],
};

fn of(kind: SortKind, args: Vec<SortPattern>) -> Result<SortPattern, Error> {
    Ok(SortPattern::Builtin(kind, args))
}

/// z3's name for `RegLan` is `(RegEx String)`.
fn regex(_: &[UBig], args: Vec<SortPattern>) -> Result<SortPattern, Error> {
    if args[0].applies(SortKind::String) { of(SortKind::RegLan, Vec::new()) } else { of(SortKind::RegEx, args) }
}
