//! Contexts that a value repeats, such as the successor of a Peano number.
//!
//! Where values are few at every size, the large ones consist of such repetitions.

use crate::term::{Args, TermId, Terms};
use std::collections::VecDeque;

/// The most positions that are tried for the hole.
const MAX_POSITIONS: usize = 256;

/// The way down to a hole: each constructor term, with the field that leads on.
pub(crate) struct TermContext(Vec<(TermId, usize)>);

impl TermContext {
    /// The shortest one with which `value` starts twice over.
    pub fn repeated_in(terms: &Terms, value: TermId) -> Option<Self> {
        let mut open = VecDeque::from([(Self(Vec::new()), value)]);
        for _ in 0..MAX_POSITIONS {
            let (context, inner) = open.pop_front()?;
            if inner != value && terms.sort(inner) == terms.sort(value) && context.starts(terms, inner) {
                return Some(context);
            }
            let fields = terms.args(inner).iter().enumerate();
            open.extend(fields.map(|(field, &arg)| (Self([&context.0[..], &[(inner, field)]].concat()), arg)));
        }
        None
    }

    fn starts(&self, terms: &Terms, value: TermId) -> bool {
        let step = |value, &(pattern, onward): &(TermId, usize)| {
            let mut fields = terms.args(value).iter().zip(terms.args(pattern)).enumerate();
            let fits = terms.op(value) == terms.op(pattern) && fields.all(|(field, (a, b))| field == onward || a == b);
            fits.then(|| terms.args(value)[onward])
        };
        self.0.iter().try_fold(value, step).is_some()
    }

    pub fn around(&self, terms: &mut Terms, hole: TermId) -> TermId {
        self.0.iter().rfold(hole, |inner, &(pattern, onward)| {
            let mut args = Args::from_slice(terms.args(pattern));
            args[onward] = inner;
            terms.with_args(pattern, &args)
        })
    }
}
