//! The connectives, and what every sort has: equality, `distinct` and `ite`.

pub(crate) mod cardinality;
pub(crate) mod encode;
pub(crate) mod rewrite;
pub(crate) mod syntax;
pub(crate) mod value;
