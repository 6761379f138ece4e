//! Results to text.

pub(crate) mod cores;
pub(crate) mod dot;
pub(crate) mod info;
pub(crate) mod labels;
pub(crate) mod model;
pub(crate) mod optima;
pub(crate) mod output;
pub(crate) mod text;
