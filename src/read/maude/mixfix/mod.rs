//! Terms and formulas, in the notation that a module's operators define.

mod chart;
mod grammar;

pub(super) use chart::{ParseNode, Tree, parse};
pub(super) use grammar::{Action, Category, Grammar, OperatorId};
