//! What a script's refused commands mean for its later answers.
//!
//! A problem that lacks an assertion can still be `unsat`, but is not known to be `sat`. A problem that was
//! read with another meaning is not known to be either.

use super::settings::changes_meaning;
use crate::budget::Unknown;
use crate::engine::Answer;
use crate::read::smtlib::syntax::fault::Cause;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::read::smtlib::typing::env::Env;

/// What a command would have done to the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Nothing,
    Declares,
    Constrains,
    ChangesMeaning,
}

/// How commands of other solvers start that only ask or advise.
const HARMLESS: &[&str] =
    &["get-", "check-", "set-", "simplify", "eval", "display", "help", "apply", "labels", "minimize", "maximize"];
/// How commands of other solvers start that add constraints.
const CONSTRAINING: &[&str] = &["assert", "prove", "include", "rule", "constraint", "block-model"];

/// What `command` does, and for a command that this solver lacks, why it is refused.
pub(crate) fn classify(env: &Env, command: &Sexp) -> (Effect, Cause) {
    let Some(head) = command.items().first().and_then(Sexp::symbol) else {
        return (Effect::Constrains, Cause::Mistake);
    };
    let key = command.items().get(1).and_then(|key| key.text_of(Kind::Keyword, &env.names));
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| env.names.text(head).starts_with(prefix));
    let effect = match head.word() {
        Some(Word::DefineFunRec | Word::DefineFunsRec | Word::DefineSelectorDefault) => Effect::ChangesMeaning,
        Some(Word::Reset | Word::ResetAssertions | Word::Push) => Effect::ChangesMeaning,
        Some(Word::SetOption) if key.is_some_and(changes_meaning) => Effect::ChangesMeaning,
        Some(Word::Pop | Word::Echo | Word::Exit) => Effect::Nothing,
        _ if starts(&["declare-", "define-"]) => Effect::Declares,
        _ if starts(HARMLESS) => Effect::Nothing,
        _ if starts(CONSTRAINING) => Effect::Constrains,
        _ => return (Effect::Constrains, Cause::Mistake),
    };
    (effect, Cause::Unsupported)
}

#[derive(Debug, Default)]
pub(crate) struct Refusals {
    /// The depth of the oldest missing assertion, and why it is missing.
    missing: Option<(usize, String)>,
    /// The depth of the oldest unsupported declaration. An unknown name may be one that it would have bound.
    undeclared: Option<usize>,
    misread: Option<String>,
}

impl Refusals {
    /// Notes a refused command. A mistake is forgiven where its author has seen the error and can retype.
    pub fn refuse(&mut self, effect: Effect, cause: &Cause, interactive: bool, depth: usize, reason: &str) {
        let unsupported = *cause != Cause::Mistake;
        if interactive && !unsupported && self.undeclared.is_none() {
            return;
        }
        match effect {
            Effect::Declares if unsupported => _ = self.undeclared.get_or_insert(depth),
            Effect::Nothing | Effect::Declares => {}
            Effect::Constrains => {
                self.missing.get_or_insert_with(|| (depth, format!("part of the problem was refused at {reason}")));
            }
            Effect::ChangesMeaning => {
                self.misread.get_or_insert_with(|| format!("a command that changes meaning was refused at {reason}"));
            }
        }
    }

    /// Forgets what was refused deeper than `depth`, or everywhere if there is none.
    pub fn pop_to(&mut self, depth: Option<usize>, global_declarations: bool) {
        self.missing.take_if(|(made_at, _)| Some(*made_at) > depth);
        self.undeclared.take_if(|made_at| Some(*made_at) > depth && !global_declarations);
    }

    /// Why no answer can be given, if none can.
    pub fn misread(&self) -> Option<Unknown> {
        self.misread.clone().map(Unknown::Incomplete)
    }

    /// Why a model of the assertions may not be a model of the problem.
    pub fn doubt(&self) -> Option<Unknown> {
        self.misread().or_else(|| self.missing.as_ref().map(|(_, reason)| Unknown::Incomplete(reason.clone())))
    }

    /// What can be said of the problem, given `answer` for the assertions that were read.
    pub fn qualify(&self, answer: Answer) -> Answer {
        let doubt = if answer == Answer::Sat { self.doubt() } else { self.misread() };
        doubt.map_or(answer, Answer::Unknown)
    }
}
