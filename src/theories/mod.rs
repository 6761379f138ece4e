//! What each theory's terms mean. A theory is a folder with those of these files that it needs:
//!
//! | File | What it holds | The list that calls it |
//! |---|---|---|
//! | `syntax` | Names of sorts and operators, sort rules, printing | `names`, `print` |
//! | `rewrite` | Rules that keep the value of a term | `simplify/rewrite` |
//! | `encode` | Its terms as nodes, atoms and clauses, unless the search takes them as uninterpreted | `encode/dispatch` |
//! | `value` | Its operators on values | `model` |
//!
//! Its operators and sorts are variants of `term::Op` and `term::SortKind`. The lists match on these without a
//! wildcard, so after adding a variant the compiler names each place that needs a decision.

pub(crate) mod arith;
pub(crate) mod array;
pub(crate) mod boolean;
pub(crate) mod datatype;
pub(crate) mod string;
pub(crate) mod word;

pub(crate) mod build;
mod encoding;
mod names;
mod operator;
mod print;
mod step;
mod symbols;
pub(crate) mod syntax;
mod tseitin;

pub(crate) use encoding::{Encoding, Wanted};
pub(crate) use names::{builtin_operator, builtin_sorts};
pub(crate) use print::{Printer, op_name};
pub(crate) use step::Rewritten;
pub(crate) use symbols::GraphSymbols;
