//! Constructors, selectors and testers. The measures are uninterpreted here: `size` decides them.

pub(crate) mod encode;
pub(crate) mod rewrite;
pub(crate) mod shapes;
pub(crate) mod syntax;
pub(crate) mod value;
