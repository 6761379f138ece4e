//! The public solver: checks each handle, then hands its id to the session.

use super::datatype::{self, DatatypeDecl, checked_name};
use super::expr::Bridge;
use super::handles::{Datatype, Function, Scopes, Sort, Term};
use super::value::{Interpretation, Number, Value};
use crate::budget::StopCondition;
use crate::check;
use crate::engine::{Answer, Session, queries, verify};
use crate::error::Error;
use crate::optimize::{self, Objectives};
use crate::term::{
    CtorId, Op, SelId, SelectorSemantics, SortId, TermId, arith_op, boolean_op, datatype_op, quantifier_op, word_op,
};
use crate::theories::Printer;
use crate::theories::build::{self, Callee, Operator};
use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Stops a solver from another thread. [`Solver::interrupter`] makes one.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    pub(crate) fn new(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }

    /// Ends the running check with [`Unknown::Interrupted`](crate::Unknown::Interrupted), or the next check
    /// if none is running. The solver stays usable.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// An incremental solver. The [crate's page](crate) has an example.
///
/// Names are for printing only: two declarations with one name are different things. A method that returns
/// an [`Error`] has changed nothing.
#[derive(Default)]
pub struct Solver {
    pub(super) session: Session,
    pub(super) objectives: Objectives,
    /// What the last check has found for each objective.
    pub(super) optima: Vec<optimize::Optimum>,
    pub(super) scopes: Scopes,
    pub(super) bridge: Bridge,
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").finish_non_exhaustive()
    }
}

/// # Declarations
impl Solver {
    /// A solver with no assertions and no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares an uninterpreted sort.
    pub fn declare_sort(&mut self, name: &str) -> Result<Sort, Error> {
        let sorts = &mut self.session.terms_mut().sorts;
        let decl = sorts.declare_uninterpreted(checked_name(name)?, 0);
        Ok(self.scopes.sort(sorts.instance(decl, &[])?))
    }

    /// Declares one datatype. It must have a finite value.
    pub fn declare_datatype(&mut self, decl: &DatatypeDecl) -> Result<Datatype, Error> {
        Ok(self.declare_datatypes(std::slice::from_ref(decl))?[0])
    }

    /// Declares datatypes that may refer to each other. Each must have a finite value.
    pub fn declare_datatypes(&mut self, group: &[DatatypeDecl]) -> Result<Vec<Datatype>, Error> {
        datatype::declare(&mut self.session.terms_mut().sorts, &self.scopes, group)
    }

    /// The sort of `datatype` with `arguments` for its parameters, of which it may have none.
    pub fn instance(&mut self, datatype: Datatype, arguments: &[Sort]) -> Result<Sort, Error> {
        self.scopes.check(datatype.stamp)?;
        let (arguments, sorts) = (self.scopes.sort_ids(arguments)?, &mut self.session.terms_mut().sorts);
        let expected = sorts.decl(datatype.id).arity;
        if arguments.len() != expected {
            return Err(Error::WrongArity { expected, or_more: false, found: arguments.len() });
        }
        Ok(self.scopes.sort(sorts.instance(datatype.id, &arguments)?))
    }

    /// The sort of tuples of `fields`. Its constructor is named `tuple`, or `tuple.unit` if it has no field, and its fields
    /// are named `0`, `1` and so on.
    pub fn tuple_sort(&mut self, fields: &[Sort]) -> Result<Sort, Error> {
        let (fields, sorts) = (self.scopes.sort_ids(fields)?, &mut self.session.terms_mut().sorts);
        let decl = sorts.tuple(fields.len());
        Ok(self.scopes.sort(sorts.instance(decl, &fields)?))
    }

    /// Declares a constant: an unknown to which a model gives a value.
    pub fn declare_const(&mut self, name: &str, sort: Sort) -> Result<Term, Error> {
        let constant = self.declare_function(name, &[], sort)?;
        self.apply(constant, &[])
    }

    /// Declares an uninterpreted function.
    pub fn declare_function(&mut self, name: &str, domain: &[Sort], range: Sort) -> Result<Function, Error> {
        let (domain, range) = (self.scopes.sort_ids(domain)?, self.scopes.sort_id(range)?);
        let func = self.session.terms_mut().declare_input(checked_name(name)?, &domain, range);
        Ok(Function { callee: Callee::Symbol(Op::App(func)), stamp: self.scopes.innermost() })
    }

    /// Declares a function that [`Solver::define`] can give a body, which may call it. Until then it is uninterpreted.
    pub fn declare_recursive(&mut self, name: &str, domain: &[Sort], range: Sort) -> Result<Function, Error> {
        let (domain, range) = (self.scopes.sort_ids(domain)?, self.scopes.sort_id(range)?);
        let func = self.session.terms_mut().declare_recursive(checked_name(name)?, &domain, range);
        Ok(Function { callee: Callee::Symbol(Op::App(func)), stamp: self.scopes.innermost() })
    }

    /// Requires `function`, from [`Solver::declare_recursive`], to equal `body` for all values of `parameters`, which
    /// come from [`Solver::declare_const`]. Like an assertion, this holds until the current scope is popped.
    ///
    /// A check answers [`Answer::Sat`] only if every definition is shown, or
    /// [assumed](Solver::set_assume_terminating), to terminate.
    pub fn define(&mut self, function: Function, parameters: &[Term], body: Term) -> Result<(), Error> {
        self.scopes.check(function.stamp)?;
        let (parameters, body) = (self.scopes.term_ids(parameters)?, self.scopes.term_id(body)?);
        build::define(self.session.terms_mut(), function.callee, &parameters, body)?;
        self.session.forget_answer();
        Ok(())
    }

    /// The constructor `name` of the datatype `sort`.
    pub fn constructor(&self, sort: Sort, name: &str) -> Result<Function, Error> {
        Ok(Function { callee: Callee::Symbol(Op::Ctor(self.find_ctor(sort, name)?)), stamp: sort.stamp })
    }

    /// The predicate that holds for the values of `sort` that the constructor `name` makes.
    pub fn tester(&self, sort: Sort, name: &str) -> Result<Function, Error> {
        Ok(Function { callee: Callee::Symbol(Op::Is(self.find_ctor(sort, name)?)), stamp: sort.stamp })
    }

    /// The function that reads the field `name` of the datatype `sort`.
    pub fn selector(&self, sort: Sort, name: &str) -> Result<Function, Error> {
        Ok(Function { callee: Callee::Symbol(Op::Sel(self.find_field(sort, name)?)), stamp: sort.stamp })
    }

    /// The function that takes a value of `sort` and a new content for its field `name`. It returns a value
    /// without that field unchanged.
    pub fn updater(&self, sort: Sort, name: &str) -> Result<Function, Error> {
        Ok(Function { callee: Callee::Update(self.find_field(sort, name)?), stamp: sort.stamp })
    }

    fn find_ctor(&self, sort: Sort, name: &str) -> Result<CtorId, Error> {
        let sorts = &self.session.terms().sorts;
        let mut ctors = sorts.ctors(self.scopes.sort_id(sort)?);
        ctors.find(|&ctor| sorts.ctor_name(ctor) == name).ok_or_else(|| Error::NoSuchMember(name.into()))
    }

    fn find_field(&self, sort: Sort, name: &str) -> Result<SelId, Error> {
        let sorts = &self.session.terms().sorts;
        let mut fields = sorts.ctors(self.scopes.sort_id(sort)?).flat_map(|ctor| sorts.fields(ctor));
        fields.find(|&sel| sorts.sel_name(sel) == name).ok_or_else(|| Error::NoSuchMember(name.into()))
    }
}

/// # Terms
impl Solver {
    /// Applies an [`Operator`] or a [`Function`]. An `Int` is accepted where a `Real` is wanted.
    pub fn apply(&mut self, function: impl Into<Function>, arguments: &[Term]) -> Result<Term, Error> {
        let (function, arguments) = (function.into(), self.scopes.term_ids(arguments)?);
        self.scopes.check(function.stamp)?;
        Ok(self.scopes.term(build::apply(self.session.terms_mut(), function.callee, &arguments)?))
    }

    /// The formula that `a` equals `b`.
    pub fn equal(&mut self, a: Term, b: Term) -> Result<Term, Error> {
        self.apply(Operator::Eq, &[a, b])
    }

    /// The negation of `formula`.
    pub fn not(&mut self, formula: Term) -> Result<Term, Error> {
        self.apply(Operator::Not, &[formula])
    }

    /// A literal of sort `Int`. A fraction is an error.
    pub fn int(&mut self, value: impl Into<Number>) -> Result<Term, Error> {
        let Number(value) = value.into();
        if !value.denominator().is_one() {
            return Err(Error::Invalid(format!("{value} is not an integer")));
        }
        Ok(self.scopes.term(self.session.terms_mut().number(SortId::INT, value)))
    }

    /// A literal of sort `Real`.
    pub fn real(&mut self, value: impl Into<Number>) -> Term {
        self.scopes.term(self.session.terms_mut().number(SortId::REAL, value.into().0))
    }

    /// The formula that `body` holds for all values of `constants`, which come from [`Solver::declare_const`].
    pub fn forall(&mut self, constants: &[Term], body: Term) -> Result<Term, Error> {
        self.quantify(Op::Forall, constants, &[], body)
    }

    /// Like [`Solver::forall`], with advice on when to instantiate it: where the problem has terms that match all those
    /// of one of `patterns`. A pattern that lacks one of `constants` never matches.
    pub fn forall_with_patterns(
        &mut self,
        constants: &[Term],
        patterns: &[&[Term]],
        body: Term,
    ) -> Result<Term, Error> {
        self.quantify(Op::Forall, constants, patterns, body)
    }

    /// The formula that `body` holds for some values of `constants`, which come from [`Solver::declare_const`].
    pub fn exists(&mut self, constants: &[Term], body: Term) -> Result<Term, Error> {
        self.quantify(Op::Exists, constants, &[], body)
    }

    fn quantify(
        &mut self,
        quantifier: Op,
        constants: &[Term],
        patterns: &[&[Term]],
        body: Term,
    ) -> Result<Term, Error> {
        let patterns = patterns.iter().map(|pattern| self.scopes.term_ids(pattern)).collect::<Result<Vec<_>, _>>()?;
        let (constants, body) = (self.scopes.term_ids(constants)?, self.scopes.term_id(body)?);
        Ok(self.scopes.term(build::quantify(self.session.terms_mut(), quantifier, &constants, &patterns, body)?))
    }

    /// The sort of `term`.
    pub fn sort_of(&self, term: Term) -> Result<Sort, Error> {
        Ok(self.scopes.sort(self.session.terms().sort(self.scopes.term_id(term)?)))
    }

    /// `term` in SMT-LIB syntax. A large term names its shared parts with `let`.
    pub fn to_smtlib(&self, term: Term) -> Result<String, Error> {
        let mut text = String::new();
        Printer::new(self.session.terms(), &|_| false).term(&mut text, self.scopes.term_id(term)?);
        Ok(text)
    }
}

/// # Assertions and checks
impl Solver {
    /// Requires `formula` to hold, until the current scope is popped.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        self.session.assert(self.scopes.term_id(formula)?, false)
    }

    /// Like [`Solver::assert`], but `formula` can be part of an [unsat core](Solver::unsat_core).
    /// Each check pays a little for each tracked assertion.
    pub fn assert_tracked(&mut self, formula: Term) -> Result<(), Error> {
        self.session.assert(self.scopes.term_id(formula)?, true)
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.scopes.push(self.session.terms());
        self.bridge.push();
        self.session.push();
    }

    /// Closes the innermost scope, and frees the assertions, declarations and terms that were made in it.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.session.pop()?;
        self.scopes.pop();
        self.bridge.pop();
        self.objectives.pop_to(self.scopes.depth());
        Ok(())
    }

    /// Decides whether the assertions have a model. With [objectives](Solver::minimize), it finds the best one.
    pub fn check(&mut self) -> Answer {
        self.check_assuming(&[]).expect("only an assumption can be refused")
    }

    /// Decides whether the assertions have a model in which the formulas `assumptions` hold too.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer, Error> {
        let (assumptions, budget) = (self.scopes.term_ids(assumptions)?, self.session.budget());
        let (answer, optima) = optimize::check(&mut self.session, &mut self.objectives, &assumptions, &budget)?;
        self.optima = optima;
        Ok(answer)
    }

    /// Whether `formula` has a truth value in every model of the assertions, when a selector on the wrong
    /// constructor has no value and the connectives are Kleene's. This is a check: after `false`, the model
    /// is a witness.
    pub fn check_defined(&mut self, formula: Term) -> Result<bool, Error> {
        self.optima.clear();
        queries::is_defined(&mut self.session, self.scopes.term_id(formula)?)
    }

    /// A formula without quantifiers that means the same as `formula`, whatever is asserted.
    pub fn eliminate_quantifiers(&mut self, formula: Term) -> Result<Term, Error> {
        Ok(self.scopes.term(self.session.eliminate(self.scopes.term_id(formula)?)?))
    }

    /// Groups `terms` by equality in every model of the assertions, in order of first appearance.
    /// This is a check, and leaves neither a model nor a core.
    pub fn implied_equalities(&mut self, terms: &[Term]) -> Result<Vec<Vec<Term>>, Error> {
        let groups = queries::implied_equalities(&mut self.session, &self.scopes.term_ids(terms)?)?;
        Ok(groups.into_iter().map(|group| group.into_iter().map(|position| terms[position]).collect()).collect())
    }
}

/// # Models and cores
///
/// These last from a check until the next assertion, push, pop or check.
impl Solver {
    /// The value of any `term` in the model. A value is a term of constructors and literals, and two values
    /// are the same exactly when their handles are equal.
    pub fn value(&mut self, term: Term) -> Result<Term, Error> {
        Ok(self.scopes.term(self.session.value(self.scopes.term_id(term)?, &self.session.budget())?))
    }

    /// The top of `value`, which comes from [`Solver::value`] or is built from constructors and literals.
    pub fn view(&self, value: Term) -> Result<Value<'_>, Error> {
        let (id, terms) = (self.scopes.term_id(value)?, self.session.terms());
        match (terms.op(id), terms.as_number(id)) {
            (_, Some(number)) => Ok(Value::Number(Number(number.clone()))),
            (Op::True | Op::False, _) => Ok(Value::Bool(id == TermId::TRUE)),
            _ if let Some(word) = terms.as_word(id) => {
                Ok(Value::BitVec { width: terms.width(id), value: Number(word.clone().into()) })
            }
            (Op::Abstract(number), _) => Ok(Value::Abstract(number)),
            (Op::String(id), _) => {
                let letter = |&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
                Ok(Value::String(terms.string_codes(id).iter().map(letter).collect()))
            }
            (Op::Ctor(ctor), _) if terms.is_value(id) => {
                let (name, index) = (terms.sorts.ctor_name(ctor), terms.sorts.ctor(ctor).index);
                Ok(Value::Constructor { name, index, fields: self.handles(terms.args(id)) })
            }
            (Op::Array(_), _) if terms.is_value(id) => {
                let (otherwise, entries) = terms.entries(id);
                let entries = entries.map(|(index, element)| (self.scopes.term(index), self.scopes.term(element)));
                Ok(Value::Collection { entries: entries.collect(), otherwise: self.scopes.term(otherwise) })
            }
            #[allow(unreachable_patterns)]
            (
                Op::App(_)
                | Op::Array(_)
                | word_op!()
                | boolean_op!()
                | quantifier_op!()
                | datatype_op!()
                | arith_op!(),
                _,
            ) => Err(Error::Invalid("the term is not a value".into())),
        }
    }

    /// What the model makes of a function from [`Solver::declare_function`].
    pub fn interpretation(&mut self, function: Function) -> Result<Interpretation, Error> {
        self.scopes.check(function.stamp)?;
        let Callee::Symbol(op @ Op::App(_)) = function.callee else {
            return Err(Error::Invalid("only a declared function has an interpretation".into()));
        };
        if matches!(op, Op::App(func) if self.session.terms().definitions.get(func).is_some()) {
            return Err(Error::Invalid("a defined function has no interpretation but its body".into()));
        }
        let (domain, range) = build::signature(self.session.terms(), op);
        if domain.is_empty() {
            let constant = self.apply(function, &[])?;
            return Ok(Interpretation { entries: Vec::new(), otherwise: self.value(constant)? });
        }
        let table = self.session.interpretation(op)?;
        let entries = table.iter().map(|(args, result)| (self.handles(args), self.scopes.term(*result))).collect();
        Ok(Interpretation { entries, otherwise: self.scopes.term(self.session.terms_mut().least_value(range)) })
    }

    /// How many values the uninterpreted `sort` has in the model, unless they are infinitely many. Only quantifiers
    /// make it finite.
    pub fn universe_size(&self, sort: Sort) -> Result<Option<usize>, Error> {
        let sort = self.scopes.sort_id(sort)?;
        self.session.require_model()?;
        Ok(self.session.finite_sorts().into_iter().find(|finite| finite.0 == sort).map(|finite| finite.1))
    }

    /// Tracked assertions and assumptions that contradict the other assertions, in the order given.
    pub fn unsat_core(&self) -> Result<Vec<Term>, Error> {
        Ok(self.session.core()?.iter().map(|&position| self.scopes.term(self.session.assumed()[position])).collect())
    }

    /// An [unsat core](Solver::unsat_core) from which no member can be left out. It takes up to one search
    /// for each member.
    pub fn minimal_unsat_core(&mut self) -> Result<Vec<Term>, Error> {
        self.session.minimize_core()?;
        self.unsat_core()
    }

    /// The outermost quantified formulas of the assertions and the core that a refutation opens. This takes a second
    /// search. Where it needs quantifier elimination, all are listed.
    pub fn used_axioms(&mut self) -> Result<Vec<Term>, Error> {
        let axioms = self.session.used_axioms()?;
        Ok(self.handles(&axioms))
    }

    pub(super) fn handles(&self, ids: &[TermId]) -> Vec<Term> {
        ids.iter().map(|&id| self.scopes.term(id)).collect()
    }
}

/// # Checking answers
impl Solver {
    /// After `Sat`: evaluates the assertions and assumptions, as they were given, in the model.
    /// [`Error::Rejected`] means that the solver is at fault.
    pub fn check_model(&mut self) -> Result<(), Error> {
        let budget = self.session.budget();
        verify::check_model(&mut self.session, &budget)
    }

    /// After `Unsat`: the text of a certificate, which has been checked. This takes a second search, under the limits
    /// on time and memory. [`Error::Rejected`] means that the solver is at fault.
    pub fn certificate(&mut self) -> Result<String, Error> {
        let budget = self.session.budget();
        Ok(format!("{}\n{}", check::HEADER, verify::certify(&mut self.session, 1, &budget)?))
    }

    /// Checks, without a search, that a [certificate](Solver::certificate) refutes the assertions together with
    /// `assumptions`.
    pub fn verify_certificate(&mut self, certificate: &str, assumptions: &[Term]) -> Result<(), Error> {
        let (assumptions, budget) = (self.scopes.term_ids(assumptions)?, self.session.budget());
        let sections = check::sections(certificate)?;
        sections.iter().try_for_each(|section| verify::verify(&mut self.session, &assumptions, section, &budget))
    }

    /// Whether the assertions and `assumptions`, which should be literals, have a model, if the reference calculus can
    /// tell. It is the oracle of tests and fuzz targets, and not part of the stable API.
    #[doc(hidden)]
    pub fn check_by_calculus(&mut self, assumptions: &[Term]) -> Result<Option<bool>, Error> {
        verify::ask_calculus(&mut self.session, &self.scopes.term_ids(assumptions)?)
    }
}

/// # Settings
impl Solver {
    /// Limits the wall-clock time of each check.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.session.limits.time = limit;
    }

    /// Ends a check when the resident memory of the whole process passes this many bytes.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.session.limits.memory = bytes;
    }

    /// Ends a check when this solver's own terms and clauses take this many bytes, whatever else the process holds.
    ///
    /// The size is an estimate from the lengths of the big tables, so leave room for twice as much.
    pub fn set_own_memory_limit(&mut self, bytes: Option<usize>) {
        self.session.limits.own_memory = bytes.map(crate::budget::Account::new);
    }

    /// Limits the conflicts of each check. Unlike a time limit, this gives the same answers on every machine.
    pub fn set_conflict_limit(&mut self, conflicts: Option<u64>) {
        self.session.limits.conflicts = conflicts;
    }

    /// Limits the work of each check, in about the units of z3's `:rlimit`. With one thread, this too gives the same
    /// answers on every machine, and it also ends a check that makes no conflicts.
    pub fn set_resource_limit(&mut self, resources: Option<u64>) {
        self.session.limits.resources = resources;
    }

    /// Sets whether a quantifier that has patterns may be instantiated in other ways too, as it may at first. Without
    /// them, a goal that does not follow gets [`Answer::Unknown`] as soon as the patterns give no further instance.
    pub fn set_model_based_instantiation(&mut self, allow: bool) {
        self.session.set_instantiation(|instantiation| instantiation.model_based = allow);
    }

    /// Lets a check that turns out to be hard use this many threads. With more than one, which model or core it finds
    /// can differ from run to run.
    pub fn set_threads(&mut self, threads: NonZeroUsize) {
        self.session.set_threads(threads.get());
    }

    /// Varies the order of the search, and so perhaps its time and the model or core that it finds. The default is 0.
    pub fn set_seed(&mut self, seed: u64) {
        self.session.set_seed(seed);
    }

    /// Takes recursive definitions to terminate, without a check. If one does not, `Sat` may be wrong.
    pub fn set_assume_terminating(&mut self, assume: bool) {
        self.session.assume_terminating(assume);
    }

    /// Lets a check that answers [`Answer::Unknown`] leave a candidate model: the last one that the search tried, if
    /// it got that far. It is read as a model is, but need not satisfy the assertions.
    pub fn set_candidate_models(&mut self, offer: bool) {
        self.session.offers_candidates = offer;
    }

    /// A handle with which another thread can stop a check.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.session.limits.interrupt.clone())
    }

    /// Ends a check with [`Unknown::Interrupted`](crate::Unknown::Interrupted) when `condition` holds. It is asked every
    /// few microseconds, by each thread of the check, and once it holds it must do so until the check has ended.
    pub fn set_stop_condition(&mut self, condition: impl Fn() -> bool + Send + Sync + 'static) {
        self.session.stop_condition = Some(StopCondition(Arc::new(condition)));
    }

    /// Sets what a selector gives on the wrong constructor, for all assertions, earlier ones included.
    pub fn set_selector_semantics(&mut self, semantics: SelectorSemantics) {
        self.session.set_semantics(semantics);
    }

    /// Sets what `selector` gives on the wrong constructor under [`SelectorSemantics::Designated`], until the
    /// current scope is popped. `term` may hold constants, but no selector, quantifier or declared function.
    ///
    /// Instances of a parametric datatype in which the field has the same sort share the term.
    pub fn set_selector_default(&mut self, selector: Function, term: Term) -> Result<(), Error> {
        self.scopes.check(selector.stamp)?;
        let Callee::Symbol(Op::Sel(sel)) = selector.callee else {
            return Err(Error::Invalid("only a selector has a designated term".into()));
        };
        let field = self.session.terms().sorts.sel(sel);
        let (decl, ctor) = self.session.terms().sorts.origin(field.ctor);
        self.session.set_designated((decl, ctor, field.index, field.sort), self.scopes.term_id(term)?)
    }

    /// Named counts of the work done so far. The names may change between versions.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.session.statistics()
    }
}
