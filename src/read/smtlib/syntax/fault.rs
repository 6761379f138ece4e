//! Why a command was refused, and where.

use super::names::{Name, Names};
use super::sexp::Sexp;
use crate::budget::Unknown;
use crate::error::Error;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The input is wrong, and its author can retype it.
    Mistake,
    /// The input may be right, but it is beyond this solver.
    Unsupported,
    /// A limit ran out while the command was read.
    Exhausted(Unknown),
}

#[derive(Debug)]
pub(crate) struct Fault {
    /// An offset into the source.
    pub at: usize,
    pub cause: Cause,
    pub message: String,
}

pub(crate) type Res<T> = Result<T, Box<Fault>>;

impl Fault {
    #[cold]
    pub fn new(at: usize, cause: Cause, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { at, cause, message: message.into() })
    }
}

impl Sexp<'_> {
    pub fn mistake(&self, message: impl Into<String>) -> Box<Fault> {
        Fault::new(self.at(), Cause::Mistake, message)
    }

    pub fn unsupported(&self, what: impl std::fmt::Display) -> Box<Fault> {
        Fault::new(self.at(), Cause::Unsupported, format!("{what} is not supported"))
    }

    pub fn exhausted(&self, reason: Unknown) -> Box<Fault> {
        Fault::new(self.at(), Cause::Exhausted(reason.clone()), reason.to_string())
    }

    /// The refusal of a request that was made for this expression.
    pub fn refused(&self, error: Error) -> Box<Fault> {
        let cause = if matches!(error, Error::TooLarge(_)) { Cause::Unsupported } else { Cause::Mistake };
        Fault::new(self.at(), cause, error.to_string())
    }
}

/// A hint to append to a message: the one of `candidates` that `wrong` is most likely a slip for.
pub(crate) fn suggestion(names: &Names, wrong: Name, candidates: impl Iterator<Item = Name>) -> String {
    /// Bounds the work for one message. The bound falls as messages pile up, so that many errors stay cheap.
    const MAX_CANDIDATES: usize = 2000;
    const MIN_CANDIDATES: usize = 50;
    let count = MAX_CANDIDATES.saturating_sub(4 * names.hints.replace(names.hints.get() + 1)).max(MIN_CANDIDATES);
    const MAX_LENGTH: usize = 64;
    let text = names.text(wrong);
    let allowed = (text.len() / 3).min(3);
    let close =
        |other: &&str| text.len() <= MAX_LENGTH && other.len().abs_diff(text.len()) <= allowed && *other != text;
    let distance = |other: &str| if other.eq_ignore_ascii_case(text) { 0 } else { strsim::osa_distance(text, other) };
    let rated = candidates.take(count).map(|name| names.text(name)).filter(close).map(|c| (distance(c), c));
    match rated.min_by_key(|&(distance, _)| distance) {
        Some((distance, best)) if distance <= allowed => format!("; did you mean {best}?"),
        _ => String::new(),
    }
}
