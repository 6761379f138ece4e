//! Variant satisfiability from Rust: load a module written in Maude, and ask questions in its notation.
//!
//! ```
//! use rdt_cdcl::maude::Module;
//!
//! let naturals = Module::load(
//!     "fmod MAX is
//!        sort Nat .
//!        ops 0 1 : -> Nat [ctor] .
//!        op _+_ : Nat Nat -> Nat [ctor assoc comm id: 0] .
//!        op max : Nat Nat -> Nat [comm] .
//!        vars N M : Nat .
//!        eq max(N, N + M) = N + M [variant] .
//!      endfm",
//! )?;
//! assert_eq!(naturals.reduce("max(1, 1 + 1)")?, "1 + 1");
//! assert_eq!(naturals.counterexample("max(N, M) = N \\/ max(N, M) = M")?, None);
//!
//! let witness = naturals.satisfy("max(N, 1) = 1 /\\ N != 0")?.expect("it is satisfiable");
//! assert_eq!(witness.get("N"), Some("1"));
//! # Ok::<(), rdt_cdcl::Error>(())
//! ```

use super::commands::{Asked, Question, configure};
use super::syntax::{Fault, Item, Lexer, Position, next_item};
use super::typing::{Loaded, Modules};
use crate::api::Interrupter;
use crate::budget::{Budget, Unknown};
use crate::error::Error;
use crate::variant::{Meter, Printer};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A functional module. Its equations must terminate and be confluent.
///
/// A question fails with [`Error::Invalid`], which gives a line and a column, if its text is refused; and with
/// [`Error::Unknown`] if a limit is reached or the module lies outside what the procedure decides.
pub struct Module {
    loaded: Arc<Loaded>,
    time_limit: Option<Duration>,
    memory_limit: Option<usize>,
    interrupt: Arc<AtomicBool>,
}

/// A term for each variable of a question. Fresh variables are written `#1:Sort`, which reads back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Substitution(Vec<(String, String)>);

impl Substitution {
    /// The term for `variable`, spelled as it first was in the question.
    pub fn get(&self, variable: &str) -> Option<&str> {
        self.iter().find(|(name, _)| *name == variable).map(|(_, term)| term)
    }

    /// The variables with their terms, in the order of first occurrence.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, term)| (name.as_str(), term.as_str()))
    }
}

/// A normalized substitution, and the normal form of a term's instance under it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// The normal form.
    pub term: String,
    /// The substitution.
    pub substitution: Substitution,
}

fn invalid(fault: Fault) -> Error {
    Error::Invalid(fault.to_string())
}

impl Module {
    /// The last module of `text`, which may import earlier ones. Of the commands, `text` may hold only
    /// `set include BOOL` and `select`.
    pub fn load(text: &str) -> Result<Self, Error> {
        let (mut lexer, mut modules, meter) =
            (Lexer::of_text(text), Modules::default(), Meter::new(Budget::default(), None));
        while let Some(item) = next_item(&mut lexer) {
            let done = match item {
                Item::Module(text) => modules.define(text, &meter),
                Item::Command(statement) => configure(&mut modules, &statement, &meter)
                    .unwrap_or_else(|| Err(statement.keyword.at.fault("expected a module"))),
                Item::Stray(fault) => Err(fault),
            };
            done.map_err(invalid)?;
        }
        let loaded = modules.for_command(None, Position::START, &meter).map_err(invalid)?;
        Ok(Self { loaded, time_limit: None, memory_limit: None, interrupt: Arc::default() })
    }

    /// Limits the time of each question.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.time_limit = limit;
    }

    /// Ends a question when the resident memory of the whole process passes this many bytes.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.memory_limit = bytes;
    }

    /// A way to end a question from another thread.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter::new(self.interrupt.clone())
    }

    /// The normal form of `term`.
    pub fn reduce(&self, term: &str) -> Result<String, Error> {
        Ok(self.ask(Question::Reduce, term)?.into_iter().map(|member| member.term).collect())
    }

    /// The most general unifiers of `a =? b /\ c =? d`, modulo the axioms.
    pub fn unify(&self, system: &str) -> Result<Vec<Substitution>, Error> {
        self.substitutions(Question::Unify, system)
    }

    /// The most general unifiers of `a =? b /\ c =? d`, modulo the equations and the axioms.
    pub fn variant_unify(&self, system: &str) -> Result<Vec<Substitution>, Error> {
        self.substitutions(Question::VariantUnify, system)
    }

    /// The most general variants of `term`.
    pub fn variants(&self, term: &str) -> Result<Vec<Variant>, Error> {
        self.ask(Question::Variants, term)
    }

    /// Values that make `formula` true, or `None` if it is unsatisfiable in the initial algebra.
    pub fn satisfy(&self, formula: &str) -> Result<Option<Substitution>, Error> {
        Ok(self.substitutions(Question::Satisfiable, formula)?.pop())
    }

    /// Values that make `formula` false, or `None` if it is valid in the initial algebra.
    pub fn counterexample(&self, formula: &str) -> Result<Option<Substitution>, Error> {
        Ok(self.substitutions(Question::Valid, formula)?.pop())
    }

    /// What is wrong with the negative patterns. They are checked for the first formula.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.loaded.module().warnings().map(String::as_str)
    }

    fn substitutions(&self, question: Question, text: &str) -> Result<Vec<Substitution>, Error> {
        Ok(self.ask(question, text)?.into_iter().map(|member| member.substitution).collect())
    }

    /// A member that has no term of its own gets an empty one.
    fn ask(&self, question: Question, text: &str) -> Result<Vec<Variant>, Error> {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let meter = Meter::new(Budget::new(deadline, self.memory_limit, self.interrupt.clone()), None);
        let give_up = || {
            self.interrupt.fetch_and(meter.reason() != Unknown::Interrupted, Ordering::Relaxed);
            Error::Unknown(meter.reason())
        };
        let mut lexer = Lexer::of_text(text);
        let tokens: Vec<_> = std::iter::from_fn(|| lexer.take()).collect();
        lexer.unclosed_comment().map_or(Ok(()), |fault| Err(invalid(fault)))?;
        let asked =
            Asked::new(&self.loaded, question, &tokens, tokens.last().map_or(Position::START, |last| last.at), &meter);
        let mut asked = asked.map_err(|fault| if meter.has_stopped() { give_up() } else { invalid(fault) })?;
        let members = asked.answer().map_err(|_| give_up())?;
        let (given, bound) =
            if question == Question::Reduce { (asked.names(), &[][..]) } else { (&[][..], asked.names()) };
        let (mut printer, mut answers) = (Printer::new(asked.query().terms(), given), Vec::new());
        for member in members {
            printer.restart();
            let mut texts = vec![String::new(); member.len()];
            for (&term, text) in member.iter().zip(&mut texts) {
                printer.write(term, text, |text| meter.charge(text.len())).map_err(|_| give_up())?;
            }
            let term = texts.split_off(bound.len()).concat();
            answers.push(Variant { term, substitution: Substitution(bound.iter().cloned().zip(texts).collect()) });
        }
        Ok(answers)
    }
}

impl fmt::Debug for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Module").finish_non_exhaustive()
    }
}
