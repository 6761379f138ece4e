//! Random terms over the functions that are in scope.

use super::super::Choices;
use super::language::{Definition, Function, SORTS, Sort, Sort::*, Term, Value};
use std::rc::Rc;

pub fn function(head: &str, domain: &[Sort], range: Sort, definition: Definition) -> Rc<Function> {
    Rc::new(Function { head: head.into(), domain: domain.into(), range, definition })
}

pub fn operator(name: &'static str, domain: &[Sort], range: Sort) -> Rc<Function> {
    function(name, domain, range, Definition::Operator(name))
}

pub fn tester(sort: Sort) -> Rc<Function> {
    // z3 needs the signature of a constructor that has several instances.
    let (_, name, fields) = sort.constructors();
    let domain = String::from_iter(fields.iter().map(|field| format!(" {}", field.1)));
    function(&format!("(_ is ({name} ({domain}) {sort}))"), &[sort], Bool, Definition::Tester)
}

pub fn selector(sort: Sort, field: usize) -> Rc<Function> {
    let (name, range) = sort.constructors().2[field];
    function(name, &[sort], range, Definition::Selector(field))
}

/// What needs no declaration but that of the datatypes.
pub fn built_in(is_standard: bool) -> Vec<Rc<Function>> {
    let mut all = vec![operator("not", &[Bool], Bool), operator("distinct", &[Nat; 3], Bool)];
    all.extend(["and", "or"].map(|name| operator(name, &[Bool; 2], Bool)));
    all.extend(["<", ">", ">="].map(|name| operator(name, &[Int; 2], Bool)));
    all.extend(["+", "-", "div", "mod"].map(|name| operator(name, &[Int; 2], Int)));
    all.extend(SORTS.map(|sort| operator("=", &[sort; 2], Bool)));
    for sort in [Nat, Ints, Bools] {
        let (_, name, fields) = sort.constructors();
        let domain = Vec::from_iter(fields.iter().map(|field| field.1));
        all.extend([function(name, &domain, sort, Definition::Constructor), tester(sort)]);
        all.extend((0..fields.len()).map(|field| selector(sort, field)));
        all.extend((!is_standard && sort != Bools).then(|| function("_size", &[sort], Int, Definition::Length(1))));
    }
    all
}

pub struct TermMaker<'a, 'c> {
    pub choices: &'a mut Choices<'c>,
    pub functions: &'a [Rc<Function>],
    pub variables: Vec<Sort>,
    /// A recursive call that may stand for any term of its sort.
    pub call: Option<(Sort, Term)>,
    pub has_quantifiers: bool,
}

impl TermMaker<'_, '_> {
    pub fn term(&mut self, sort: Sort, depth: usize) -> Term {
        let variables = Vec::from_iter((0..self.variables.len()).filter(|&index| self.variables[index] == sort));
        let is_leaf = depth == 0 || self.choices.one_in(6);
        match self.choices.below(8) {
            0..3 if let Some((_, call)) = self.call.as_ref().filter(|call| call.0 == sort) => return call.clone(),
            0..7 if is_leaf && !variables.is_empty() => return Term::Variable(self.choices.pick(&variables)),
            3 if !is_leaf => return Term::Ite([Bool, sort, sort].map(|sort| self.term(sort, depth - 1)).into()),
            4 | 5 if !is_leaf && sort == Bool && self.has_quantifiers => return self.quantifier(depth),
            _ => {}
        }
        let fits = |function: &&Rc<Function>| function.range == sort && function.domain.is_empty() == is_leaf;
        let mut fitting = Vec::from_iter(self.functions.iter().filter(fits));
        if self.choices.one_in(3) {
            fitting.retain(|function| matches!(function.definition, Definition::Body(_)) || is_leaf);
        }
        if fitting.is_empty() || (is_leaf && self.choices.one_in(4)) {
            return Term::Value(Value::random(sort, self.choices, 2));
        }
        let function = self.choices.pick(&fitting).clone();
        let mut args = Vec::from_iter(function.domain.iter().map(|&sort| self.term(sort, depth - 1)));
        if matches!(function.definition, Definition::Operator("div" | "mod")) {
            args[1] = Term::Value(Value::Number(self.choices.pick(&[0, 0, 2, -3])));
        }
        Term::Apply(function, args)
    }

    fn quantifier(&mut self, depth: usize) -> Term {
        let (sort, variable) = (self.choices.pick(&SORTS), self.variables.len());
        let values = match sort {
            Bool | Colour => vec![Value::Base(sort), Value::Built(sort, Vec::new())],
            _ => Vec::from_iter((0..2).map(|_| Value::random(sort, self.choices, 2))),
        };
        self.variables.push(sort);
        let body = self.term(Bool, depth - usize::from(variable > 0)).into();
        self.variables.pop();
        Term::Quantifier { is_universal: self.choices.one_in(2), variable, sort, values, body }
    }
}
