//! The theory of recursive datatypes, after Barrett, Shikanian and Tinelli, "An abstract decision procedure for a
//! theory of inductive data types". Each rule is in the file of its name, and `plugin` says when it is applied.
//!
//! Every rule is valid in the theory, and Split 1 and 2 are decisions of the SAT core, so `unsat` is right. Once no
//! rule applies, each class has a constructor term or an abundant constructor that no selector looks into, and no
//! class lies below itself. Fresh values for the free classes then give a model (Lemma 4.6).

mod atoms;
mod cardinality;
mod clash;
mod collapse;
mod cycle;
mod decompose;
mod disequal;
mod empty;
mod instantiate;
mod labels;
mod merge;
mod plugin;
mod refine;
mod split;
mod state;
mod subterm;
mod terms;

pub(crate) use plugin::Datatypes;
