//! SMT-LIB text as expressions. The text runs in a session of its own, and what stands at its end is lifted. So a text
//! that is refused leaves no trace in the solver that wanted it.

use super::commands::dispatch::execute;
use super::commands::interpreter::{Interpreter, Response};
use super::commands::refusals::{Effect, classify, declared_names};
use super::options::Options;
use super::replies::output::Output;
use super::syntax::fault::Res;
use super::syntax::names::{Names, Word};
use super::syntax::reader;
use super::syntax::sexp::Sexp;
use super::syntax::source::Source;
use super::typing::builtin::bind_declaration;
use super::typing::env::Env;
use super::typing::symbols::{FunctionSymbol, SortSymbol};
use crate::api::expr::Bridge;
use crate::api::typed::{AnyFunction, FunctionKind, Script, Solver};
use crate::error::Error;
use crate::term::{Op, SelectorSemantics, SortKind};
use crate::theories::build::Callee;
use bumpalo::Bump;
use rustc_hash::FxHashSet;
use std::io;
use std::path::Path;

impl Script {
    /// Reads SMT-LIB `text`, which messages call `name`. It may use the sorts and functions of `known` without declaring
    /// them. A constant or sort that it declares is the one that a program gets with that name and definition.
    ///
    /// Checks and questions are skipped. Objectives, resets and other selector semantics are refused.
    pub fn parse(name: &str, text: &str, known: &Script) -> Result<Script, Error> {
        let options = Options { name: name.into(), ..Options::default() };
        let (mut replies, mut diagnostics, mut bytes) = (io::sink(), io::sink(), text.as_bytes());
        let mut script = Interpreter::new(&options, None, Output::new(&mut replies, &mut diagnostics));
        let (mut bridge, source) = (Bridge::default(), &mut Source::new(&mut bytes));
        bind_known(&mut script.env, &mut bridge, known, text)?;
        run(&mut script, source).map_err(|fault| Error::Invalid(script.explain(&fault, source)))?;
        lift(&script.env, &mut bridge)
    }
}

/// # SMT-LIB text
impl Solver {
    /// Asserts what `text` does. It may use the sorts and functions that the solver has met. See [`Script::parse`].
    ///
    /// ```
    /// use rdt_cdcl::typed::*;
    ///
    /// let (x, mut solver) = (Int::constant("x"), Solver::new());
    /// solver.assert(x.gt(3))?;
    /// solver.load("(declare-const y Int) (assert (< x y 6))")?;
    /// assert_eq!(solver.check(), Answer::Sat);
    /// assert_eq!(solver.model()?.get((&x, Int::constant("y")))?, (4, 5));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn load(&mut self, text: &str) -> Result<(), Error> {
        self.assert_script(&Script::parse("<text>", text, &self.script())?)
    }

    /// Like [`Solver::load`], with the text of a file.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let name = path.as_ref().display().to_string();
        let text = std::fs::File::open(path).and_then(|mut file| super::syntax::encoding::read_text(&mut file));
        let text = text.map_err(|error| Error::Invalid(format!("{name}: {error}")))?;
        self.assert_script(&Script::parse(&name, &text, &self.script())?)
    }
}

/// The names that `text` declares, each with whether its command declares a sort. Reading ends at a mistake.
fn own_names(text: &str) -> FxHashSet<(String, bool)> {
    let (mut found, mut names, mut arena, mut bytes) =
        (FxHashSet::default(), Names::default(), Bump::new(), text.as_bytes());
    let source = &mut Source::new(&mut bytes);
    while let Ok(Some(command)) = reader::read(source, &mut names, &arena) {
        let word = command.items().first().and_then(Sexp::word);
        let is_sort =
            matches!(word, Some(Word::DeclareSort | Word::DefineSort | Word::DeclareDatatype | Word::DeclareDatatypes));
        let mut declared = declared_names(&command);
        match (word, command.items()) {
            (Some(Word::DefineFunRec), [_, name, ..]) => declared.extend(name.symbol()),
            (Some(Word::DefineFunsRec), [_, heads, ..]) => {
                declared.extend(heads.items().iter().filter_map(|head| head.items().first()?.symbol()));
            }
            _ => {}
        }
        found.extend(declared.into_iter().map(|name| (names.text(name).into(), is_sort)));
        arena.reset();
    }
    found
}

/// Whether it is one that the reader declares for any text that uses it: a special relation, or the `@` of a sort of
/// functions. Such a symbol lifts to the same function from every text, provided that nothing else has taken its name.
fn is_implicit(function: &AnyFunction) -> bool {
    let takes_function = function.domain().first().is_some_and(|sort| sort.name().starts_with("=><"));
    function.name().starts_with("(_ ") || (function.name() == "@" && takes_function)
}

/// Binds the names of `known` that `text` does not declare itself.
fn bind_known(env: &mut Env, bridge: &mut Bridge, known: &Script, text: &str) -> Result<(), Error> {
    if known.sorts.is_empty() && known.functions.is_empty() {
        return Ok(());
    }
    let own = own_names(text);
    for sort in known.sorts.iter().filter(|sort| !own.contains(&(sort.name().into(), true))) {
        let sorts = &mut env.session.terms_mut().sorts;
        let id = bridge.lower_sort(sorts, sort)?;
        if let SortKind::Datatype(decl) | SortKind::Uninterpreted(decl) = sorts.sort(id).kind {
            bind_declaration(env, decl);
        }
    }
    let nameable =
        known.functions.iter().filter(|function| function.kind() != FunctionKind::Bound && !is_implicit(function));
    for function in nameable.filter(|function| !own.contains(&(function.name().into(), false))) {
        let terms = env.session.terms_mut();
        let symbol = match bridge.lower_function(terms, function)? {
            Callee::Symbol(op @ Op::App(_)) if function.domain().is_empty() => {
                FunctionSymbol::Constant(terms.make(op, &[]))
            }
            Callee::Symbol(Op::App(func)) => FunctionSymbol::Function(func),
            _ => continue,
        };
        env.symbols.bind(env.session.terms(), env.names.intern(function.name().as_bytes()), symbol);
    }
    Ok(())
}

fn run(script: &mut Interpreter, source: &mut Source) -> Res<()> {
    let mut arena = Bump::new();
    loop {
        arena.reset();
        let read = reader::read(source, &mut script.env.names, &arena);
        let Some(command) = source.take_failure().map_or(read, Err)? else { return Ok(()) };
        let head = command.items().first().map(|head| head.to_text(&script.env.names)).unwrap_or_default();
        let refusal = || command.unsupported(format_args!("in a text that is loaded, this {head}"));
        let is_declaration = head.starts_with("declare-") || head.starts_with("define-");
        match &*head {
            "exit" => return Ok(()),
            "assert" | "push" | "pop" | "set-logic" | "set-option" | "" => {}
            "minimize" | "maximize" | "assert-soft" => return Err(refusal()),
            _ if is_declaration => {}
            _ if classify(&script.env, &command).0 == Effect::Nothing => continue,
            _ => return Err(refusal()),
        }
        let is_unsupported = matches!(execute(script, &command, source)?, Response::Unsupported);
        let selectors = &script.env.session.terms().selectors;
        let has_other_semantics =
            selectors.semantics != SelectorSemantics::Unspecified || !selectors.designated.is_empty();
        if (is_unsupported && is_declaration) || has_other_semantics {
            return Err(refusal());
        }
    }
}

fn lift(env: &Env, bridge: &mut Bridge) -> Result<Script, Error> {
    let (terms, mut script) = (env.session.terms(), Script::default());
    for name in Vec::from_iter(env.symbols.sort_names()).into_iter().rev() {
        if let Some(&SortSymbol::Sort(sort)) = env.symbols.sort(name) {
            script.sorts.push(bridge.lift_sort(&terms.sorts, sort)?);
        }
    }
    // These come first, so that they keep their names.
    for (_, symbol) in env.symbols.functions() {
        match *symbol {
            FunctionSymbol::Constant(term) => script.functions.push(bridge.lift_symbol(terms, terms.op(term))?),
            FunctionSymbol::Function(func) => script.functions.push(bridge.lift_symbol(terms, Op::App(func))?),
            _ => {}
        }
    }
    for &func in terms.definitions.functions() {
        script.functions.push(bridge.lift_definition(terms, func)?);
    }
    script.assertions = bridge.lift(terms, &Vec::from_iter(env.session.assertions()))?;
    Ok(script)
}
