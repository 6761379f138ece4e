//! Linear arithmetic on integers and reals. A non-linear term is rewritten and evaluated, but not decided.

pub(crate) mod encode;
pub(crate) mod rewrite;
pub(crate) mod syntax;
pub(crate) mod value;
