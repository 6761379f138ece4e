//! What a script's refused commands mean for its later answers.
//!
//! A problem that lacks an assertion can still be `unsat`, but is not known to be `sat`. A problem that was
//! read with another meaning is not known to be either.

use super::option_keys::changes_meaning;
use crate::budget::Unknown;
use crate::engine::Answer;
use crate::read::smtlib::syntax::fault::{Cause, Fault, Res};
use crate::read::smtlib::syntax::names::{Name, Word};
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::read::smtlib::typing::env::Env;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a command would have done to the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Nothing,
    Declares,
    Constrains,
    ChangesMeaning,
}

/// How commands of other solvers start that only ask or advise.
const HARMLESS: &[&str] = &["get-", "check-", "set-", "simplify", "eval", "display", "help", "apply", "labels"];
/// How commands of other solvers start that say which models are wanted.
const CONSTRAINING: &[&str] =
    &["assert", "prove", "rule", "query", "constraint", "block-model", "minimize", "maximize"];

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
        Some(Word::Pop)
            if !matches!(command.items(), [_] | [_, _])
                || command.items().get(1).is_some_and(|count| count.kind() != Kind::Numeral) =>
        {
            Effect::ChangesMeaning
        }
        _ if starts(&["include"]) => Effect::ChangesMeaning,
        Some(Word::Pop | Word::Echo | Word::Exit) => Effect::Nothing,
        _ if starts(&["declare-", "define-"]) => Effect::Declares,
        _ if starts(HARMLESS) => Effect::Nothing,
        _ if starts(CONSTRAINING) => Effect::Constrains,
        _ => return (Effect::Constrains, Cause::Mistake),
    };
    (effect, Cause::Unsupported)
}

/// The names that `command` binds, as far as its shape shows them.
pub(crate) fn declared_names(command: &Sexp) -> Vec<Name> {
    let [head, first, rest @ ..] = command.items() else { return Vec::new() };
    let name_of = |sexp: &Sexp| sexp.items().first().unwrap_or(sexp).symbol();
    // The constructors and the selectors of one datatype.
    let members = |body: &Sexp| -> Vec<Name> {
        let ctors = body.after(Word::Par).and_then(<[_]>::last).unwrap_or(body).items();
        ctors.iter().flat_map(|ctor| ctor.items().iter().skip(1).chain([ctor])).filter_map(name_of).collect()
    };
    match head.word() {
        Some(Word::DeclareDatatype) => first.symbol().into_iter().chain(rest.iter().flat_map(members)).collect(),
        Some(Word::DeclareDatatypes) => first
            .items()
            .iter()
            .filter_map(name_of)
            .chain(rest.iter().flat_map(Sexp::items).flat_map(members))
            .collect(),
        Some(
            Word::DeclareConst
            | Word::DeclareFun
            | Word::DeclareSort
            | Word::DefineConst
            | Word::DefineFun
            | Word::DefineSort,
        ) => first.symbol().into_iter().collect(),
        _ => Vec::new(),
    }
}

#[derive(Debug, Default)]
pub(crate) struct Refusals {
    /// The depth of the oldest missing assertion, and why it is missing.
    missing: Option<(usize, String)>,
    /// The depth of the oldest unsupported declaration. An unknown name may be one that it would have bound.
    undeclared: Option<usize>,
    misread: Option<String>,
    has_horn_clauses: bool,
    /// Names that an unsupported declaration would have bound, and that mean something else without it, each
    /// with the depth of the oldest such declaration.
    withheld: FxHashMap<String, usize>,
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

    /// Notes the names of `command`, if it is a declaration, that later commands must not read in another sense.
    pub fn withhold_names(&mut self, env: &Env, command: &Sexp, depth: usize) {
        let has_other_sense = |&name: &Name| {
            let is_built_in = name.word().is_some() || env.names.text(name).starts_with("is-");
            is_built_in || env.symbols.is_function(name)
        };
        let names = declared_names(command).into_iter().filter(has_other_sense);
        names.for_each(|name| _ = self.withheld.entry(env.names.text(name).into()).or_insert(depth));
    }

    /// Notes that `command` has bound its names.
    pub fn release_names(&mut self, env: &Env, command: &Sexp) {
        if self.withheld.is_empty() {
            return;
        }
        for text in declared_names(command).into_iter().map(|name| env.names.text(name)) {
            // After a pop a deeper binding would be gone, and the refused one missing again.
            if self.withheld.get(text) == Some(&env.depth()) {
                self.withheld.remove(text);
            }
        }
    }

    /// Refuses a command that uses a withheld name.
    pub fn require_declared(&self, env: &Env, command: &Sexp) -> Res<()> {
        if self.withheld.is_empty() {
            return Ok(());
        }
        let declared: FxHashSet<Name> = declared_names(command).into_iter().collect();
        let is_withheld = |name: &Name| self.withheld.contains_key(env.names.text(*name)) && !declared.contains(name);
        let mut stack: Vec<&Sexp> = command.items().iter().skip(1).collect();
        while let Some(node) = stack.pop() {
            if let Some(name) = node.symbol().filter(is_withheld) {
                let message = format!("the declaration of {} was refused", env.names.text(name));
                return Err(Fault::new(node.at(), Cause::Unsupported, message));
            }
            stack.extend(node.items());
        }
        Ok(())
    }

    /// Forgets what was refused deeper than `depth`, or everywhere if there is none.
    pub fn pop_to(&mut self, depth: Option<usize>, global_declarations: bool) {
        self.withheld.retain(|_, &mut made_at| Some(made_at) <= depth || global_declarations);
        self.missing.take_if(|(made_at, _)| Some(*made_at) > depth);
        self.undeclared.take_if(|made_at| Some(*made_at) > depth && !global_declarations);
    }

    /// Returns whether there has been one before.
    pub fn note_horn_clause(&mut self) -> bool {
        std::mem::replace(&mut self.has_horn_clauses, true)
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
