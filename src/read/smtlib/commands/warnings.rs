//! Warnings about assertions that can depend on a selector applied to the wrong constructor.
//!
//! An assertion is reported when the whole problem has a model in which it is undefined. So a guard counts
//! wherever it stands, and an `unsat` problem has no warnings.

use super::scoped::Scoped;
use crate::engine::queries::is_possible;
use crate::error::Error;
use crate::read::smtlib::syntax::source::Location;
use crate::read::smtlib::typing::env::Env;
use crate::term::{Op, TermId, definedness, subterms};

/// The most constants whose values a warning shows.
const MAX_WITNESSES: usize = 12;

#[derive(Debug)]
struct PartialAssertion {
    location: Location,
    formula: TermId,
    undefined: TermId,
}

/// The assertions that have selectors and have not been reported.
#[derive(Debug, Default)]
pub(crate) struct DefinednessWarnings(Scoped<PartialAssertion>);

impl DefinednessWarnings {
    pub fn add(&mut self, env: &mut Env, formula: TermId, location: Location) -> Result<(), Error> {
        let defined = definedness(env.session.terms_mut(), formula)?;
        if defined != TermId::TRUE {
            self.0.add(
                env.depth(),
                PartialAssertion { location, formula, undefined: env.session.terms_mut().not(defined) },
            );
        }
        Ok(())
    }

    pub fn pop_to(&mut self, depth: usize) {
        self.0.pop_to(depth);
    }

    /// Calls `warn` with the place and a witness of each assertion that can be undefined under `assumptions`.
    pub fn run(
        &mut self,
        env: &mut Env,
        assumptions: &[TermId],
        mut warn: impl FnMut(Location, &str),
    ) -> Result<(), Error> {
        let budget = env.session.budget();
        loop {
            let (cases, terms): (Vec<TermId>, _) =
                (self.0.iter().map(|assertion| assertion.undefined).collect(), env.session.terms_mut());
            let any = terms.make(Op::Or, &cases);
            let question = terms.make(Op::And, &[assumptions, &[any]].concat());
            if cases.is_empty() || !is_possible(&mut env.session, question, &budget)? {
                return Ok(());
            }
            let mut reported = Vec::new();
            for assertion in self.0.iter() {
                let undefined = env.session.value(assertion.undefined, &budget)? == TermId::TRUE;
                if undefined {
                    warn(assertion.location, &witness(env, assertion.formula)?);
                }
                reported.push(undefined);
            }
            let mut reported = reported.into_iter();
            self.0.retain(|_| reported.next() == Some(false));
        }
    }
}

/// The values of the constants in `formula`, as `, for example when x = nil`.
fn witness(env: &mut Env, formula: TermId) -> Result<String, Error> {
    let (terms, budget) = (env.session.terms(), env.session.budget());
    let mut constants = subterms(terms, &[formula], |_| true);
    constants.retain(|&term| matches!(terms.op(term), Op::App(_)) && terms.args(term).is_empty());
    let mut text = String::new();
    for &constant in constants.iter().take(MAX_WITNESSES) {
        let value = env.session.value(constant, &budget)?;
        text.push_str(if text.is_empty() { ", for example when " } else { ", " });
        env.write_term(&mut text, constant);
        text.push_str(" = ");
        env.write_term(&mut text, value);
    }
    Ok(text + if constants.len() > MAX_WITNESSES { ", ..." } else { "" })
}
