//! Checks a run's answers and writes their certificates, or verifies a certificate in place of the searches.
//!
//! An answer whose check fails, or does not finish, becomes `unknown`. One that no check covers stands, with a warning.

use crate::budget::{Budget, Unknown};
use crate::check::{self, Section, drat};
use crate::engine::{Answer, Session, verify};
use crate::error::Error;
use crate::read::smtlib::options::Options;
use crate::read::smtlib::replies::output::Output;
use crate::term::TermId;
use std::fs::File;
use std::io::{self, Write};

pub(crate) struct Certifier<'a> {
    options: &'a Options,
    /// Set if the problem is plain clauses, whose certificates are DRAT proofs.
    pub plain: Option<drat::DimacsNumbers>,
    /// The checks so far.
    checks: usize,
    file: Option<File>,
    /// The sections that are still to be verified, the next one last. They are read when they are first needed.
    pending: Option<Vec<Section<'a>>>,
    verified: Vec<usize>,
    /// Why the certificate was not verified.
    failure: Option<Error>,
    has_failed: bool,
}

impl<'a> Certifier<'a> {
    pub fn new(options: &'a Options) -> Self {
        let (plain, checks, file, pending, verified, failure, has_failed) = Default::default();
        Self { options, plain, checks, file, pending, verified, failure, has_failed }
    }

    /// Takes the answer to the next check, and gives the one to report.
    pub fn check_answer(
        &mut self,
        session: &mut Session,
        answer: Answer,
        output: &mut Output,
        budget: &Budget,
    ) -> Answer {
        self.checks += 1;
        let mut text = String::new();
        let checked = match answer {
            Answer::Sat if self.options.check_models => verify::check_model(session, budget),
            Answer::Unsat if self.options.check_unsat || self.options.certificate.is_some() => match session.core() {
                Ok(_) => self.certify(session, budget).map(|certificate| text = certificate),
                Err(_) => Err(Error::NotCovered("it marks the end of a Pareto front".into())),
            },
            _ => Ok(()),
        };
        if let (Some(path), Err(error)) = (&self.options.certificate, self.store(&text)) {
            output.diagnose(&format!("{}: error: cannot write the certificate: {error}", path.display()));
            self.has_failed = true;
        }
        let (name, check) = (&self.options.name, self.checks);
        match checked {
            Ok(()) => answer,
            Err(Error::NotCovered(reason)) => {
                output.diagnose(&format!("{name}: warning: the {answer} of check {check} is not checked: {reason}"));
                answer
            }
            Err(Error::Unknown(reason)) => Answer::Unknown(reason),
            Err(error) => {
                output.diagnose(&format!("{name}: error: the solver is at fault in check {check}: {error}"));
                self.has_failed = true;
                Answer::Unknown(Unknown::Incomplete(format!("the answer {answer} failed its check")))
            }
        }
    }

    fn certify(&self, session: &mut Session, budget: &Budget) -> Result<String, Error> {
        let Some(numbers) = &self.plain else { return verify::certify(session, self.checks, budget) };
        let text = verify::drat_proof(session, numbers, budget)?;
        if self.options.check_unsat {
            verify::verify_drat(session, numbers, &text, budget)?;
        }
        Ok(text)
    }

    /// The first check replaces the file, whatever its answer.
    fn store(&mut self, text: &str) -> io::Result<()> {
        if let (Some(path), 1) = (&self.options.certificate, self.checks) {
            let file = self.file.insert(File::create(path)?);
            if self.plain.is_none() {
                writeln!(file, "{}", check::HEADER)?;
            }
        }
        self.file.as_mut().map_or(Ok(()), |file| file.write_all(text.as_bytes()))
    }

    fn pending(&mut self) -> &mut Vec<Section<'a>> {
        self.pending.get_or_insert_with(|| match self.options.verify.as_deref().unwrap_or_default() {
            text if self.plain.is_some() => vec![Section { check: 1, line: 0, text }],
            text => {
                let sections = check::sections(text).map_err(|failure| self.failure = Some(failure.into()));
                sections.into_iter().flatten().rev().collect()
            }
        })
    }

    /// Verifies the certificate's section for the next check, if it has one. `doubt` is about the input as read.
    pub fn verify(&mut self, session: &mut Session, assumptions: &[TermId], doubt: Option<Unknown>) {
        self.checks += 1;
        let (check, budget) = (self.checks, session.budget());
        let section = self.pending().pop_if(|section| section.check == check);
        let Some(section) = section.filter(|_| self.failure.is_none()) else { return };
        let result = match (doubt, &self.plain) {
            (Some(reason), _) => Err(reason.into()),
            (_, Some(numbers)) => verify::verify_drat(session, numbers, section.text, &budget),
            _ => verify::verify(session, assumptions, &section, &budget),
        };
        match result {
            Ok(()) => self.verified.push(check),
            Err(error) => self.failure = Some(error),
        }
    }

    /// Reports on the certificate to verify, if there is one, and says whether anything has failed.
    pub fn finish(&mut self, output: &mut Output) -> bool {
        if self.options.verify.is_none() {
            return self.has_failed;
        }
        if let Some(&Section { check, .. }) = self.pending().last() {
            self.failure.get_or_insert(Error::Rejected(format!("the input has no check {check}")));
        }
        output.restore_channels();
        let Some(failure) = &self.failure else {
            self.verified.iter().for_each(|check| output.reply(&format!("verified: check {check} is unsat\n")));
            return false;
        };
        output.reply(if matches!(failure, Error::Rejected(_)) { "rejected\n" } else { "unknown\n" });
        output.diagnose(&format!("{}: error: the certificate is not verified: {failure}", self.options.name));
        true
    }
}
