//! The text of a certificate, as `docs/certificates.md` defines it. Stored certificates must stay readable.

pub(crate) mod binary_drat;
pub(crate) mod drat;
mod names;
mod read;
mod words;
mod write;

pub(super) use read::read;
pub(crate) use read::{HEADER, Section, sections};
pub(super) use write::write;
