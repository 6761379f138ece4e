//! Arrays, sets and bags. The e-graph takes their operators as uninterpreted, and `collection` adds the lemmas.

pub(crate) mod bags;
pub(crate) mod print;
pub(crate) mod rewrite;
pub(crate) mod sets;
pub(crate) mod syntax;
pub(crate) mod value;
