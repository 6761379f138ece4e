//! `set-option` and `get-option`.

use super::option_keys::{FOREIGN_SEMANTICS, belongs_to_z3, only_tunes, standard_key};
use crate::optimize::Priority;
use crate::read::smtlib::options::Options;
use crate::read::smtlib::replies::output::Output;
use crate::read::smtlib::syntax::fault::{Cause, Fault, Res};
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::read::smtlib::typing::env::Env;
use crate::term::SelectorSemantics;
use rustc_hash::FxHashMap;
use std::time::Duration;

const SEMANTICS: [(&str, SelectorSemantics); 3] = [
    ("unspecified", SelectorSemantics::Unspecified),
    ("designated", SelectorSemantics::Designated),
    ("identity", SelectorSemantics::Identity),
];

/// Options that ask for what is always so, or that this solver has no use for, with their first values.
/// They are remembered for `get-option`.
const INERT: &[(&str, &str)] = &[
    (":produce-models", "true"),
    (":produce-assignments", "true"),
    (":produce-unsat-assumptions", "true"),
    (":incremental", "true"),
    (":verbosity", "0"),
];

#[derive(Debug, Default)]
pub(crate) struct Settings {
    pub print_success: bool,
    pub global_declarations: bool,
    /// Whether named assertions are tracked, which costs search time.
    pub unsat_cores: bool,
    pub minimal_cores: bool,
    pub dump_models: bool,
    pub priority: Priority,
    pub models_as_assertions: bool,
    /// Whether the text of every assertion is kept, however long.
    pub keeps_assertions: bool,
    sets_z3_options: bool,
    /// What the script has set, as it wrote it.
    written: FxHashMap<String, String>,
}

impl Settings {
    /// Returns whether the option is supported.
    pub fn set(
        &mut self,
        env: &mut Env,
        output: &mut Output,
        options: &Options,
        key: &Sexp,
        value: &Sexp,
    ) -> Res<bool> {
        let name = key.text_of(Kind::Keyword, &env.names).ok_or_else(|| key.mistake("expected a keyword"))?;
        self.sets_z3_options |= belongs_to_z3(&name.to_ascii_lowercase());
        let name = &*standard_key(name);
        // The old name of z3's option. cvc5's of that name is off at first, and says nothing about patterns.
        let name = if name == ":mbqi" && self.sets_z3_options { ":smt.mbqi" } else { name };
        let flag = || match value.word() {
            Some(word @ (Word::True | Word::False)) => Ok(word == Word::True),
            _ => Err(value.mistake("expected true or false")),
        };
        // Zero means no limit.
        let limit = || -> Res<Option<u64>> {
            let digits = value.text_of(Kind::Numeral, &env.names).ok_or_else(|| value.mistake("expected a numeral"))?;
            Ok(digits.parse().ok().filter(|&number| number > 0))
        };
        match name {
            ":print-success" => {
                self.print_success = flag()?;
                output.replies_only = self.print_success;
            }
            ":produce-unsat-cores" => self.unsat_cores = flag()?,
            ":smt.mbqi" => flag().map(|on| env.session.set_instantiation(|it| it.model_based = on))?,
            ":smt.ematching" => flag().map(|on| env.session.set_instantiation(|it| it.e_matching = on))?,
            ":dump-models" => self.dump_models = flag()?,
            ":produce-assertions" => self.keeps_assertions = flag()?,
            ":opt.priority" => match &*value.to_text(&env.names) {
                "lex" => self.priority = Priority::Lexicographic,
                "box" => self.priority = Priority::Independent,
                "pareto" => self.priority = Priority::Pareto,
                other => return Err(value.unsupported(format_args!("the priority {other}"))),
            },
            ":model-format" => match &*value.to_text(&env.names) {
                format @ ("definitions" | "assertions") => self.models_as_assertions = format == "assertions",
                _ => return Err(value.mistake("expected definitions or assertions")),
            },
            _ if let Some((_, harmless)) = FOREIGN_SEMANTICS.iter().find(|(other, _)| *other == name) => {
                if value.to_text(&env.names) != *harmless {
                    return Err(key.unsupported(format_args!("{name} with another value than {harmless}")));
                }
            }
            ":minimal-unsat-cores" => self.minimal_cores = flag()?,
            ":global-declarations" if env.depth() > 0 && flag()? != self.global_declarations => {
                return Err(key.unsupported("changing :global-declarations inside a scope"));
            }
            ":global-declarations" => self.global_declarations = flag()?,
            ":timeout" => env.session.limits.time = limit()?.map(Duration::from_millis).or(options.check_timeout),
            ":rlimit" => env.session.limits.resources = limit()?,
            ":reproducible-resource-limit" => env.session.limits.conflicts = limit()?.or(options.conflict_limit),
            ":random-seed" => env.session.set_seed(limit()?.unwrap_or(0)),
            ":selector-semantics" => {
                let text = value.to_text(&env.names);
                let Some(&(_, semantics)) = SEMANTICS.iter().find(|(name, _)| *name == text) else {
                    let message = format!("expected unspecified, designated or identity, but found {text}");
                    return Err(Fault::new(value.at(), Cause::Unsupported, message));
                };
                env.session.set_semantics(semantics);
            }
            ":regular-output-channel" | ":diagnostic-output-channel" => {
                let target =
                    value.text_of(Kind::String, &env.names).ok_or_else(|| value.mistake("expected a string"))?;
                output
                    .redirect(name.starts_with(":diagnostic"), &target.replace("\"\"", "\""), options)
                    .map_err(|error| value.mistake(format!("cannot write to {target}: {error}")))?;
            }
            ":produce-proofs" if !flag()? => {}
            _ => match INERT.iter().find(|(inert, _)| *inert == name) {
                Some((_, "true")) => _ = flag()?,
                Some(_) => _ = limit()?,
                None if only_tunes(name) => {}
                None => return Ok(false),
            },
        }
        self.written.insert(name.into(), value.to_text(&env.names));
        Ok(true)
    }

    /// Whether the script was written for z3, and so expects its departures from the standard.
    pub fn expects_z3(&self) -> bool {
        self.sets_z3_options && self.get(":smtlib2-compliant") != Some("true")
    }

    /// The value of the option `key`, if it is supported.
    pub fn get(&self, key: &str) -> Option<&str> {
        let key = &*standard_key(key);
        if let Some(value) = self.written.get(key) {
            return Some(value);
        }
        match key {
            ":print-success" | ":produce-unsat-cores" | ":global-declarations" | ":produce-proofs" => Some("false"),
            ":minimal-unsat-cores" | ":dump-models" => Some("false"),
            ":random-seed" | ":timeout" | ":rlimit" | ":reproducible-resource-limit" => Some("0"),
            ":produce-assertions" => Some("true"),
            ":opt.priority" => Some("lex"),
            ":model-format" => Some("definitions"),
            ":selector-semantics" => Some(SEMANTICS[0].0),
            ":regular-output-channel" => Some("\"stdout\""),
            ":diagnostic-output-channel" => Some("\"stderr\""),
            _ => INERT.iter().find(|(inert, _)| *inert == key).map(|(_, value)| *value),
        }
    }
}
