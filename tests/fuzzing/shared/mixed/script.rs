//! A random script, and what the planted model says of each of its checks.

use super::super::Choices;
use super::language::{DATATYPES, Definition, Function, Planted, SORTS, Sort, Sort::*, Term, Value};
use super::terms::{TermMaker, built_in, function, operator, selector, tester};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

const POLYMORPHIC: &str = "(define-fun same (par (T) (((a T) (b T)) Bool)) (= a b))
(define-fun-rec count (par (T) (((l (L T))) Int)) (match l ((empty 0) ((on a b) (+ 1 (count b))))))";

/// It has a solution exactly if `(p z)` is not `z`.
const LOOP: &str = "(define-fun-rec loop ((v N)) Bool (ite (= v (s z)) true (not (loop (p v)))))";

pub struct Check {
    /// The same problem with no history: the commands that are in force, and the check.
    pub alone: String,
    pub expected: Option<&'static str>,
}

#[derive(Clone, Default)]
struct Scope {
    functions: Vec<Rc<Function>>,
    declarations: String,
    defaults: BTreeMap<(String, Sort), Term>,
    /// Each is true in every model.
    truths: Vec<Term>,
}

pub struct Script<'a> {
    pub text: String,
    pub checks: Vec<Check>,
    choices: Choices<'a>,
    /// Whether to keep to what other solvers read.
    is_standard: bool,
    /// Whether declarations outlive their scope.
    is_global: bool,
    has_quantifiers: bool,
    scope: Scope,
    outer: Vec<Scope>,
    /// Each with the number of scopes that it lasts in.
    commands: Vec<(usize, String)>,
    planted: Planted,
    names: usize,
}

impl<'a> Script<'a> {
    pub fn new(mut choices: Choices<'a>, is_standard: bool) -> Self {
        let (is_global, has_quantifiers) = (!is_standard && choices.one_in(4), !choices.one_in(3));
        let scope = Scope { functions: built_in(is_standard), ..Scope::default() };
        let (text, checks, outer, commands, planted, names) = Default::default();
        let mut script = Self {
            text,
            checks,
            choices,
            is_standard,
            is_global,
            has_quantifiers,
            scope,
            outer,
            commands,
            planted,
            names,
        };
        if is_global {
            script.declare("(set-option :global-declarations true)".into(), []);
        }
        script.declare(DATATYPES.into(), []);
        if !is_standard && script.choices.one_in(2) {
            let same = function("same", &[Nat; 2], Bool, Definition::Operator("="));
            let counts = [("count", Ints), ("(_ count Bool)", Bools)];
            let counts = counts.map(|(head, sort)| function(head, &[sort], Int, Definition::Length(0)));
            script.declare(POLYMORPHIC.into(), counts.into_iter().chain([same]));
        }
        (0..5).for_each(|_| script.declare_symbol());
        while script.checks.len() < 4 {
            script.command();
        }
        script
    }

    fn add(&mut self, depth: usize, command: String) {
        self.text.extend([&command, "\n"]);
        self.commands.push((depth, command + "\n"));
    }

    fn declare(&mut self, command: String, functions: impl IntoIterator<Item = Rc<Function>>) {
        self.scope.declarations += &command;
        self.scope.functions.extend(functions);
        self.add(if self.is_global { 0 } else { self.outer.len() }, command);
    }

    /// Some are names that a printer or an export makes too.
    fn name(&mut self) -> String {
        self.names += 1;
        format!("{}{}", self.choices.pick(&["f", "g", "x!", "t!"]), self.names)
    }

    fn term(&mut self, sort: Sort, variables: &[Sort], call: Option<(Sort, Term)>, depth: usize) -> Term {
        let (choices, functions, variables) = (&mut self.choices, &self.scope.functions, variables.into());
        TermMaker { choices, functions, variables, call, has_quantifiers: self.has_quantifiers }.term(sort, depth)
    }

    fn holds(&mut self, formula: &Term) -> bool {
        self.planted.defaults = self.scope.defaults.clone();
        self.planted.evaluate(formula, formula, &[], &mut self.choices).holds()
    }

    fn command(&mut self) {
        match self.choices.below(if self.is_standard { 18 } else { 24 }) {
            0 | 1 => self.declare_symbol(),
            2 | 3 => self.define(),
            4..7 => self.define_recursively(),
            7 | 8 => {
                self.text += "(push 1)\n";
                self.outer.push(self.scope.clone());
            }
            9 | 10 => self.pop(),
            11..15 => self.assert(),
            15..18 if !self.scope.truths.is_empty() => self.check(),
            18 | 19 => {
                self.planted.semantics = self.choices.pick(&["unspecified", "designated", "designated", "identity"]);
                self.add(0, format!("(set-option :selector-semantics {})", self.planted.semantics));
            }
            20 | 21 => self.set_default(),
            22 => self.redefine(),
            23 if !self.is_global && !self.scope.declarations.contains(LOOP) && self.choices.one_in(3) => {
                let zero = Term::Value(Value::Base(Nat));
                let same = Term::Apply(
                    operator("=", &[Nat; 2], Bool),
                    vec![Term::Apply(selector(Nat, 0), vec![zero.clone()]), zero],
                );
                self.scope.truths.push(Term::Apply(operator("not", &[Bool], Bool), vec![same]));
                self.declare(LOOP.into(), []);
            }
            _ => {}
        }
    }

    fn pop(&mut self) {
        let Some(outer) = self.outer.pop() else { return };
        let inner = std::mem::replace(&mut self.scope, outer);
        if self.is_global {
            (self.scope.functions, self.scope.declarations) = (inner.functions, inner.declarations);
        }
        self.commands.retain(|&(depth, _)| depth <= self.outer.len());
        self.text += "(pop 1)\n";
    }

    fn declare_symbol(&mut self) {
        let (range, argument) = (self.choices.pick(&SORTS), self.choices.pick(&SORTS));
        let overload = format!("(declare-const x {range})");
        if self.choices.one_in(2) && !self.scope.declarations.contains(&overload) {
            return self.declare(overload, [function(&format!("(as x {range})"), &[], range, Definition::Declared)]);
        }
        let (name, domain) = (self.name(), Vec::from_iter(self.choices.one_in(3).then_some(argument)));
        let command =
            format!("(declare-fun {name} ({}) {range})", String::from_iter(domain.iter().map(Sort::to_string)));
        self.declare(command, [function(&name, &domain, range, Definition::Declared)]);
    }

    fn add_definition(&mut self, word: &str, name: &str, domain: &[Sort], range: Sort, body: Term) {
        let params = String::from_iter(domain.iter().enumerate().map(|(index, sort)| format!("(v{index} {sort})")));
        let command = format!("({word} {name} ({params}) {range} {body})");
        self.declare(command, [function(name, domain, range, Definition::Body(body))]);
    }

    /// Now and then `term` gets a label, which later terms can use.
    fn label(&mut self, term: Term, sort: Sort) -> Term {
        if self.is_global || !self.choices.one_in(3) {
            return term;
        }
        let name = self.name();
        self.scope.functions.push(function(&name, &[], sort, Definition::Body(term.clone())));
        Term::Named(name, term.into())
    }

    fn define(&mut self) {
        let (name, range) = (self.name(), self.choices.pick(&SORTS));
        let domain = Vec::from_iter((0..self.choices.below(3)).map(|_| self.choices.pick(&SORTS)));
        let body = self.term(range, &domain, None, 2);
        let body = if domain.is_empty() && !self.is_standard { self.label(body, range) } else { body };
        self.add_definition("define-fun", &name, &domain, range, body);
    }

    /// The terms that the other operators stand for hold these.
    fn redefine(&mut self) {
        let (name, range) = self.choices.pick(&[("<", Bool), ("<=", Bool), ("+", Int), ("*", Int)]);
        if !self.scope.declarations.contains(&format!("(define-fun {name} ")) {
            self.scope.functions.retain(|function| function.head != name);
            let body = self.term(range, &[Int; 2], None, 1);
            self.add_definition("define-fun", name, &[Int; 2], range, body);
        }
    }

    /// It recurs on the last field of its first argument.
    fn define_recursively(&mut self) {
        let (name, subject) = (self.name(), self.choices.pick(&[Nat, Ints, Bools]));
        let range = self.choices.pick(&[Bool, Bool, Int, Int, Nat, Ints]);
        let mut domain = vec![subject];
        domain.extend(self.choices.one_in(3).then(|| self.choices.pick(&SORTS)));
        let mut args =
            vec![Term::Apply(selector(subject, subject.constructors().2.len() - 1), vec![Term::Variable(0)])];
        args.extend(domain.get(1).map(|&sort| self.term(sort, &domain, None, 1)));
        let (call, number) = (Term::Recur(name.clone(), args), |number| Term::Value(Value::Number(number)));
        let [step, base] = match range == Int && self.choices.one_in(3) {
            // A measure, if there is one argument.
            true => [Term::Apply(operator("-", &[Int; 2], Int), vec![call, number(-1)]), number(0)],
            false => [self.term(range, &domain, Some((range, call)), 2), self.term(range, &domain, None, 2)],
        };
        let body = Term::Ite([Term::Apply(tester(subject), vec![Term::Variable(0)]), step, base].into());
        self.add_definition("define-fun-rec", &name, &domain, range, body);
    }

    fn set_default(&mut self) {
        let sort = self.choices.pick(&[Nat, Nat, Ints, Bools]);
        let (name, range) = self.choices.pick(sort.constructors().2);
        let is_constant = |function: &&Rc<Function>| {
            function.range == range && function.domain.is_empty() && matches!(function.definition, Definition::Declared)
        };
        let value = match self.scope.functions.iter().find(is_constant) {
            Some(constant) if self.choices.one_in(3) => Term::Apply(constant.clone(), Vec::new()),
            _ => Term::Value(Value::random(range, &mut self.choices, 2)),
        };
        self.add(self.outer.len(), format!("(define-selector-default {name} {value})"));
        self.scope.defaults.insert((name.into(), range), value);
    }

    /// A formula that has this value in the planted model.
    fn formula(&mut self, value: bool) -> Term {
        let formula = self.term(Bool, &[], None, 3);
        if self.holds(&formula) == value { formula } else { Term::Apply(operator("not", &[Bool], Bool), vec![formula]) }
    }

    fn assert(&mut self) {
        let formula = self.formula(true);
        let formula = self.label(formula, Bool);
        self.add(self.outer.len(), format!("(assert {formula})"));
        self.scope.truths.push(formula);
    }

    /// A change of semantics can make a standing assertion false in the planted model.
    fn check(&mut self) {
        let value = self.choices.one_in(2);
        let goal = self.formula(value);
        let mut assumptions = BTreeSet::from([goal.to_string()]);
        self.planted.facts.clear();
        let is_model = self.scope.truths.clone().iter().chain([&goal]).all(|truth| self.holds(truth));
        let is_pinned = self.choices.one_in(2) || (!is_model && self.choices.one_in(2));
        assumptions.extend(self.planted.facts.drain(..).filter(|_| is_pinned));
        let check = match self.is_standard || self.choices.one_in(2) {
            true => {
                format!("(push 1)(assert (and true {}))(check-sat)(pop 1)\n", Vec::from_iter(assumptions).join(" "))
            }
            false => format!("(check-sat-assuming ({}))\n", Vec::from_iter(assumptions).join(" ")),
        };
        self.text += &check;
        let alone = String::from_iter(self.commands.iter().map(|(_, command)| &command[..])) + &check;
        self.checks.push(Check { alone, expected: if is_model { Some("sat") } else { is_pinned.then_some("unsat") } });
    }
}
