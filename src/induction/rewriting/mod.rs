//! Terms with variables, rules about them, and their normal forms. Nothing here is trusted.

mod bounds;
mod builtin;
mod cases;
mod order;
mod rewriter;
mod rules;
mod workspace;

pub(super) use builtin::{atom_of, clauses, conjuncts, negation, simplify};
pub(super) use cases::{cases, equation};
pub(super) use rewriter::GoalRewriter;
pub(super) use rules::{InductionStep, LemmaId, OrientedRule, RuleBase, RuleSource, functions};
pub(super) use workspace::{Bindings, Workspace};
