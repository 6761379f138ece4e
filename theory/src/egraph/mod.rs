//! The e-graph: equality with uninterpreted functions, and the loop that drives the theories plugged into it.
//!
//! [`EGraph`] is the state that plug-ins read and add to, [`Plugin`] is what they implement, and [`Closure`] is the
//! merge loop, which makes a [`Theory`](crate::Theory) of both. Nothing here knows what a function symbol means.

mod atoms;
mod bridge;
mod classes;
mod closure;
mod conflict;
mod disequalities;
mod distinct;
mod equality;
mod explain;
mod fact;
mod graph;
mod merge;
mod plugin;
mod proof;

pub(crate) use atoms::GraphAtom;
pub(crate) use classes::{Members, MergedClass};
pub(crate) use closure::Closure;
pub(crate) use equality::decide_equality;
pub(crate) use fact::{Conflict, Fact, Lemma, Premises};
pub(crate) use graph::EGraph;
pub(crate) use plugin::Plugin;
pub(crate) use proof::EdgeReason;
