//! Writes a script's problem as DIMACS plus theory, by Tseitin's encoding of its Boolean structure.

use crate::read::smtlib::Interpreter;
use crate::term::{Op, SortId, TermId, Terms, non_boolean_op, subterms};
use rustc_hash::FxHashMap;
use std::fmt::Write;

fn is_connective(terms: &Terms, formula: TermId) -> bool {
    match terms.op(formula) {
        Op::True | Op::False | Op::Not | Op::And | Op::Or | Op::Ite => true,
        Op::Eq => terms.sort(terms.args(formula)[0]) == SortId::BOOL,
        Op::Distinct | non_boolean_op!() => false,
    }
}

#[derive(Default)]
struct Cnf {
    variables: i64,
    clauses: usize,
    text: String,
}

impl Cnf {
    fn variable(&mut self) -> i64 {
        self.variables += 1;
        self.variables
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = i64>) {
        literals.into_iter().for_each(|literal| _ = write!(self.text, "{literal} "));
        self.text.push_str("0\n");
        self.clauses += 1;
    }

    fn and(&mut self, conjuncts: impl Iterator<Item = i64> + Clone) -> i64 {
        let gate = self.variable();
        conjuncts.clone().for_each(|conjunct| self.clause([-gate, conjunct]));
        self.clause(conjuncts.map(|conjunct| -conjunct).chain([gate]));
        gate
    }

    fn ite(&mut self, condition: i64, then: i64, otherwise: i64) -> i64 {
        let gate = self.variable();
        for (taken, branch) in [(condition, then), (-condition, otherwise)] {
            self.clause([-taken, -gate, branch]);
            self.clause([-taken, gate, -branch]);
        }
        gate
    }

    /// A literal that equals the connective `op` over `args`.
    fn gate(&mut self, op: Op, args: &[i64]) -> i64 {
        match op {
            Op::Not => -args[0],
            Op::And | Op::True => self.and(args.iter().copied()),
            Op::Or | Op::False => -self.and(args.iter().map(|arg| -arg)),
            Op::Eq => self.ite(args[0], args[1], -args[1]),
            Op::Distinct | Op::Ite | non_boolean_op!() => self.ite(args[0], args[1], args[2]),
        }
    }
}

/// The text of the problem, or why there is none.
pub(crate) fn emit(script: &Interpreter) -> Result<String, String> {
    let (terms, roots) = (script.env.session.terms(), script.env.session.assertions().collect::<Vec<_>>());
    let (mut cnf, mut literals, mut atoms) = (Cnf::default(), FxHashMap::default(), Vec::new());
    let connectives = subterms(terms, &roots, |formula| {
        atoms.extend((!is_connective(terms, formula)).then_some(formula));
        is_connective(terms, formula)
    });
    atoms.sort_unstable();
    let export = script.export(&atoms)?;
    let mut lines = Vec::from_iter(export.declarations().iter().map(|command| format!("c @decl {command}")));
    for (&atom, text) in atoms.iter().zip(export.formulas()) {
        literals.insert(atom, cnf.variable());
        lines.push(format!("c @atom {} {text}", cnf.variables));
    }
    for formula in connectives {
        let args: Vec<i64> = terms.args(formula).iter().map(|arg| literals[arg]).collect();
        literals.insert(formula, cnf.gate(terms.op(formula), &args));
    }
    roots.iter().for_each(|root| cnf.clause([literals[root]]));

    lines.extend([format!("p cnf {} {}", cnf.variables, cnf.clauses), cnf.text]);
    Ok(lines.join("\n"))
}
