//! Checks of a session's last answer, and of certificates against its assertions.

use super::session::Session;
use crate::budget::{Budget, Unknown};
use crate::check::calculus::{self, CalculusVerdict};
use crate::check::{self, Failure, Section, drat};
use crate::error::Error;
use crate::term::{SortId, TermId, Terms};
use crate::theories::{Printer, build};

/// The most characters of a formula in a message.
const MAX_QUOTED: usize = 200;

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Rejected(reason) => Error::Rejected(reason),
            Failure::Uncovered(steps) => Error::NotCovered(format!("certificates do not cover {steps}")),
            Failure::Stopped(reason) => Error::Unknown(reason),
        }
    }
}

/// Evaluates the assertions and assumptions, as they were given, in the model.
pub(crate) fn check_model(session: &mut Session, budget: &Budget) -> Result<(), Error> {
    for formula in query(session, &session.assumed()[session.tracked().len()..]) {
        match session.value(formula, budget) {
            Ok(TermId::TRUE) => {}
            Ok(_) => {
                let mut text = String::new();
                Printer::new(session.terms(), &|_| false).term(&mut text, formula);
                let text: String = text.chars().take(MAX_QUOTED).collect();
                return Err(Error::Rejected(format!("the model falsifies {text}")));
            }
            Err(Error::Unknown(Unknown::Incomplete(reason))) => return Err(Error::NotCovered(reason)),
            Err(error) => return Err(error),
        }
    }
    session.require_model()
}

fn query(session: &Session, assumptions: &[TermId]) -> Vec<TermId> {
    session.assertions().chain(assumptions.iter().copied()).collect()
}

/// The section of a certificate for the last check, which is number `check`. It has been checked.
pub(crate) fn certify(session: &mut Session, check: usize, budget: &Budget) -> Result<String, Error> {
    let query = query(session, &session.assumed()[session.tracked().len()..]);
    session.with_refutation(budget, |terms, refutation| check::certify(terms, &query, refutation, check, budget))
}

/// A DRAT proof for the last check, whose assertions are plain clauses.
pub(crate) fn drat_proof(
    session: &mut Session,
    numbers: &drat::DimacsNumbers,
    budget: &Budget,
) -> Result<String, Error> {
    session.with_refutation(budget, |_, refutation| drat::write(refutation, numbers))
}

/// Runs `examine` on the assertions and `assumptions`, and frees the terms that it makes.
fn with_query<T>(
    session: &mut Session,
    assumptions: &[TermId],
    examine: impl FnOnce(&mut Terms, &[TermId]) -> Result<T, Failure>,
) -> Result<T, Error> {
    for (index, &assumption) in assumptions.iter().enumerate() {
        build::fit(session.terms_mut(), assumption, SortId::BOOL, index)?;
    }
    let (query, mark) = (query(session, assumptions), session.terms().mark());
    let result = examine(session.terms_mut(), &query);
    session.terms_mut().truncate(mark);
    result.map_err(|failure| session.failed(failure))
}

pub(crate) fn verify(
    session: &mut Session,
    assumptions: &[TermId],
    section: &Section,
    budget: &Budget,
) -> Result<(), Error> {
    with_query(session, assumptions, |terms, query| check::verify(terms, query, section, budget))
}

pub(crate) fn verify_drat(
    session: &mut Session,
    numbers: &drat::DimacsNumbers,
    text: &str,
    budget: &Budget,
) -> Result<(), Error> {
    with_query(session, &[], |terms, clauses| drat::verify(terms, clauses, numbers, text, budget))
}

/// Whether the assertions and `assumptions` have a model, if the reference calculus can tell.
pub(crate) fn ask_calculus(session: &mut Session, assumptions: &[TermId]) -> Result<Option<bool>, Error> {
    let budget = session.budget();
    let verdict = with_query(session, assumptions, |terms, query| {
        Ok(calculus::decide(terms, &Vec::from_iter(query.iter().map(|&formula| (formula, true))), &budget)?)
    })?;
    Ok((verdict != CalculusVerdict::Open).then_some(verdict == CalculusVerdict::Sat))
}
