//! The C API: opaque handles on the solver's run-time sorts, functions and expressions.
//!
//! # Safety
//!
//! Every function has the one contract at the top of the header, which `header/cbindgen.toml` holds. Pointers to single objects
//! arrive as `Option`s of references and boxes, so only arrays and texts need `unsafe`, in `boundary`.

#![allow(clippy::missing_safety_doc, reason = "the contract is stated once")]
#![allow(clippy::enum_variant_names, reason = "in C, the variants of all enums share one namespace")]

#[cfg(not(panic = "unwind"))]
compile_error!("a panic must not end the host process: build with `panic = \"unwind\"`");

mod boundary;
mod exprs;
mod solving;
mod sorts;
