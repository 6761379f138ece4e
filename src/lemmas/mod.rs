//! Lemmas for a check that turns out to be hard.
//!
//! Clause learning can only speak of the literals that it has. These modules add literals that many branches of the
//! search have in common, and the clauses that tie them to the problem. Each clause is valid, so the theories still
//! have the last word and no answer changes. There are two exceptions: the clauses of `symmetry` hold under a guard,
//! and the finding of `one_hot` is asserted in the innermost scope.
//!
//! | Module | The literals that it adds |
//! |---|---|
//! | `paths` | What lies at each path of selectors in a term: a constructor, a value, a bound on an integer |
//! | `lifting` | Comparisons between the branches of `ite` terms |
//! | `matching` | None: it says which values a set of different terms must use up |
//! | `one_hot` | None: it finds that clauses ask for more true literals than they allow |
//! | `pigeonhole` | Equalities between records and tuples, of which there are too many to differ |
//! | `symmetry` | None: it puts values that the problem cannot tell apart in one order |
//!
//! `schedule` says when each is added.

mod all_different;
mod atoms;
mod lifting;
mod observer;
mod one_hot;
mod paths;
mod pigeonhole;
mod schedule;
mod symmetry;

pub(crate) use schedule::{LemmaSwitches, solve};
