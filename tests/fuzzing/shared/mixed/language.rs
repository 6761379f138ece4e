//! The terms of mixed scripts, and an evaluator for them that shares nothing with the solver.

use super::super::Choices;
use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

pub const DATATYPES: &str = "(declare-datatypes ((N 0) (E 0)) (((z) (s (p N))) ((red) (green))))
(declare-datatypes ((L 1)) ((par (T) ((empty) (on (top T) (rest (L T)))))))";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Bool,
    Int,
    Nat,
    Colour,
    Ints,
    Bools,
}

use Sort::*;

pub const SORTS: [Sort; 6] = [Bool, Int, Nat, Colour, Ints, Bools];

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["Bool", "Int", "N", "E", "(L Int)", "(L Bool)"][*self as usize])
    }
}

impl Sort {
    /// The constant constructor, and the other one with its fields.
    pub fn constructors(self) -> (&'static str, &'static str, &'static [(&'static str, Sort)]) {
        match self {
            Bool | Int => ("false", "true", &[]),
            Nat => ("z", "s", &[("p", Nat)]),
            Colour => ("red", "green", &[]),
            Ints => ("(as empty (L Int))", "on", &[("top", Int), ("rest", Ints)]),
            Bools => ("(as empty (L Bool))", "on", &[("top", Bool), ("rest", Bools)]),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Number(i128),
    /// The constant constructor, or `false`.
    Base(Sort),
    Built(Sort, Vec<Value>),
}

impl Value {
    pub fn truth(holds: bool) -> Self {
        if holds { Value::Built(Bool, Vec::new()) } else { Value::Base(Bool) }
    }

    pub fn random(sort: Sort, choices: &mut Choices, depth: usize) -> Self {
        match sort {
            Int => Value::Number(choices.below(6) as i128 - 2),
            _ if depth == 0 || choices.one_in(2) => Value::Base(sort),
            _ => {
                let fields = sort.constructors().2.iter().map(|field| Value::random(field.1, choices, depth - 1));
                Value::Built(sort, fields.collect())
            }
        }
    }

    pub fn holds(&self) -> bool {
        matches!(self, Value::Built(..))
    }

    fn number(&self) -> i128 {
        if let Value::Number(number) = self { *number } else { unreachable!("terms are well-sorted") }
    }

    fn length(&self) -> i128 {
        if let Value::Built(_, fields) = self { 1 + fields.last().map_or(0, Value::length) } else { 0 }
    }
}

pub fn application(head: &str, args: &[impl fmt::Display]) -> String {
    let args = String::from_iter(args.iter().map(|arg| format!(" {arg}")));
    if args.is_empty() { head.into() } else { format!("({head}{args})") }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(number @ ..0) => write!(f, "(- {})", -number),
            Value::Number(number) => write!(f, "{number}"),
            Value::Base(sort) => f.write_str(sort.constructors().0),
            Value::Built(sort, fields) => f.write_str(&application(sort.constructors().1, fields)),
        }
    }
}

#[derive(Clone)]
pub enum Definition {
    Declared,
    /// Its parameters are the first variables.
    Body(Term),
    Operator(&'static str),
    Constructor,
    Selector(usize),
    Tester,
    /// The constructors that are not constant, plus this.
    Length(i128),
}

pub struct Function {
    /// As it is applied, which tells it from every other function with its arguments.
    pub head: String,
    pub domain: Vec<Sort>,
    pub range: Sort,
    pub definition: Definition,
}

#[derive(Clone)]
pub enum Term {
    Value(Value),
    /// Counted from the outermost.
    Variable(usize),
    Apply(Rc<Function>, Vec<Term>),
    /// A call of the function that is being defined.
    Recur(String, Vec<Term>),
    Ite(Box<[Term; 3]>),
    Named(String, Box<Term>),
    /// The variable ranges over `values`.
    Quantifier {
        is_universal: bool,
        variable: usize,
        sort: Sort,
        values: Vec<Value>,
        body: Box<Term>,
    },
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Value(value) => value.fmt(f),
            Term::Variable(index) => write!(f, "v{index}"),
            Term::Apply(function, args) => f.write_str(&application(&function.head, args)),
            Term::Recur(head, args) => f.write_str(&application(head, args)),
            Term::Ite(args) => f.write_str(&application("ite", &args[..])),
            Term::Named(name, term) => write!(f, "(! {term} :named {name})"),
            Term::Quantifier { is_universal, variable, sort, values, body } => {
                let (word, link) = if *is_universal { ("forall", "=>") } else { ("exists", "and") };
                let cases = String::from_iter(values.iter().map(|value| format!(" (= v{variable} {value})")));
                let guard = if matches!(sort, Bool | Colour) { "true".into() } else { format!("(or{cases})") };
                write!(f, "({word} ((v{variable} {sort})) ({link} {guard} {body}))")
            }
        }
    }
}

/// A model that is chosen at random as it is looked at.
#[derive(Default)]
pub struct Planted {
    pub semantics: &'static str,
    /// By the selector's name and its result.
    pub defaults: BTreeMap<(String, Sort), Term>,
    /// By the text of an application to values.
    points: BTreeMap<String, Value>,
    /// The equations for the points that evaluation has looked at. They fix the values that it has given.
    pub facts: Vec<String>,
}

impl Planted {
    fn point(&mut self, function: &Function, args: &[Value], choices: &mut Choices) -> Value {
        let text = application(&function.head, args);
        let key = format!("{text} {}", function.range);
        let value = self.points.entry(key).or_insert_with(|| Value::random(function.range, choices, 3));
        self.facts.push(format!("(= {text} {value})"));
        value.clone()
    }

    /// `own` is the body that [`Term::Recur`] calls.
    pub fn evaluate(&mut self, term: &Term, own: &Term, variables: &[Value], choices: &mut Choices) -> Value {
        let mut all =
            |args: &[Term]| Vec::from_iter(args.iter().map(|arg| self.evaluate(arg, own, variables, choices)));
        match term {
            Term::Value(value) => value.clone(),
            Term::Variable(index) => variables[*index].clone(),
            Term::Named(_, term) => self.evaluate(term, own, variables, choices),
            Term::Apply(function, args) => {
                let args = all(args);
                self.apply(function, args, choices)
            }
            Term::Recur(_, args) => {
                let args = all(args);
                self.evaluate(own, own, &args, choices)
            }
            Term::Ite(args) => {
                let branch = if all(&args[..1])[0].holds() { 1 } else { 2 };
                self.evaluate(&args[branch], own, variables, choices)
            }
            Term::Quantifier { is_universal, values, body, .. } => {
                let mut instances = values.iter().map(|value| [variables, std::slice::from_ref(value)].concat());
                let is_usual =
                    instances.all(|inner| self.evaluate(body, own, &inner, choices).holds() == *is_universal);
                Value::truth(is_usual == *is_universal)
            }
        }
    }

    fn apply(&mut self, function: &Function, args: Vec<Value>, choices: &mut Choices) -> Value {
        match (&function.definition, &args[..]) {
            (Definition::Body(body), _) => self.evaluate(body, body, &args, choices),
            (Definition::Constructor, _) => Value::Built(function.range, args),
            (Definition::Tester, _) => Value::truth(args[0].holds()),
            (Definition::Length(more), _) => Value::Number(args[0].length() + more),
            (Definition::Selector(field), [Value::Built(_, fields)]) => fields[*field].clone(),
            (Definition::Selector(_), _) if self.semantics == "identity" && function.domain == [function.range] => {
                args[0].clone()
            }
            (Definition::Selector(_), _) if self.semantics == "designated" => {
                match self.defaults.get(&(function.head.clone(), function.range)).cloned() {
                    Some(term) => self.evaluate(&term, &term, &[], choices),
                    None if function.range == Int => Value::Number(0),
                    None => Value::Base(function.range),
                }
            }
            (Definition::Operator("div" | "mod"), [_, Value::Number(0)]) => self.point(function, &args, choices),
            (Definition::Operator(name), _) => calculate(name, &args),
            (Definition::Declared | Definition::Selector(_), _) => self.point(function, &args, choices),
        }
    }
}

fn calculate(operator: &str, args: &[Value]) -> Value {
    match (operator, args) {
        ("not", [a]) => Value::truth(!a.holds()),
        ("and", [a, b]) => Value::truth(a.holds() && b.holds()),
        ("or", [a, b]) => Value::truth(a.holds() || b.holds()),
        ("=", [a, b]) => Value::truth(a == b),
        ("distinct", [a, b, c]) => Value::truth(a != b && a != c && b != c),
        ("<", [a, b]) => Value::truth(a.number() < b.number()),
        (">", [a, b]) => Value::truth(a.number() > b.number()),
        (">=", [a, b]) => Value::truth(a.number() >= b.number()),
        ("+", [a, b]) => Value::Number(a.number() + b.number()),
        ("-", [a, b]) => Value::Number(a.number() - b.number()),
        ("div", [a, b]) => Value::Number(a.number().div_euclid(b.number())),
        ("mod", [a, b]) => Value::Number(a.number().rem_euclid(b.number())),
        _ => unreachable!("there is no operator {operator}"),
    }
}
