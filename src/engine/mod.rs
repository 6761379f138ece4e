//! The assertion stack, and all that one check takes.

mod certify;
pub(crate) mod enumerate;
mod equations;
mod portfolio;
mod premises;
pub(crate) mod queries;
mod refiner_loop;
mod search;
mod session;
mod split;
mod stack;
mod techniques;
pub(crate) mod verify;

pub use session::Answer;
pub(crate) use session::{Limits, Session};
pub(crate) use stack::SavedModel;
