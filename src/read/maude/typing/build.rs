//! Trees to terms and formulas.

use crate::read::maude::mixfix::{Action, OperatorId, ParseNode};
use crate::read::maude::syntax::{Fault, Position};
use crate::variant::{Connective, Part, QueryFormula, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct BuiltQuery {
    /// Those that are no part of the formula, from left to right.
    pub terms: Vec<Term>,
    pub formula: QueryFormula,
    /// Numbered from zero in the order of first occurrence, and how each was first written.
    pub variables: Vec<Term>,
    pub names: Vec<String>,
}

/// An application of an associative symbol stays open while it grows, so that a long sum is built once.
enum Operand {
    Term(Term),
    Open(Symbol, Vec<Term>, Position),
}

/// `symbols` and the sorts of `terms` must include all that `tree` mentions.
pub(crate) fn build(
    terms: &mut Terms,
    symbols: &FxHashMap<OperatorId, Symbol>,
    tree: &[ParseNode],
) -> Result<BuiltQuery, Fault> {
    let signature = terms.signature();
    let sort_named = |name: &str| signature.sorts().named(name).expect("sorts are imported with what mentions them");
    let (mut built, mut known) = (BuiltQuery::default(), FxHashMap::default());
    let (mut operands, mut parts) = (Vec::<Operand>::new(), Vec::<Part>::new());
    for ParseNode { action, at } in tree {
        let mut take = |terms: &mut Terms, count: usize| close_all(terms, operands.split_off(operands.len() - count));
        let mut part = || parts.pop().expect("a connective follows its parts");
        let connective = match action {
            Action::Variable([text, name, sort]) => {
                let variable = *known.entry((name, sort)).or_insert_with(|| {
                    built.variables.push(terms.variable(built.names.len() as u32, sort_named(sort)));
                    built.names.push(text.clone());
                    built.variables[built.names.len() - 1]
                });
                operands.push(Operand::Term(variable));
                continue;
            }
            Action::Apply(operator) if signature.axioms(symbols[operator]).assoc => {
                let (symbol, mut all) = (symbols[operator], Vec::new());
                for operand in operands.split_off(operands.len() - 2) {
                    match operand {
                        Operand::Open(inner, args, _) if inner == symbol && all.is_empty() => all = args,
                        Operand::Open(inner, args, _) if inner == symbol => all.extend(args),
                        other => all.push(close(terms, other)?),
                    }
                }
                operands.push(Operand::Open(symbol, all, *at));
                continue;
            }
            Action::Apply(operator) => {
                let args = take(terms, signature.arity(symbols[operator]))?;
                operands.push(Operand::Term(close(terms, Operand::Open(symbols[operator], args, *at))?));
                continue;
            }
            Action::Qualify(sort) => {
                let term = take(terms, 1)?[0];
                if !terms.fits(term, sort_named(sort)) {
                    return Err(at.fault(format!("this term does not have sort {sort}")));
                }
                operands.push(Operand::Term(term));
                continue;
            }
            Action::Equal | Action::Unequal => {
                let equal = take(terms, 2).map(|sides| Connective::Equal([sides[0], sides[1]]))?;
                if matches!(action, Action::Equal) { equal } else { Connective::Not(built.formula.add(equal)) }
            }
            Action::Not => Connective::Not(part()),
            Action::And | Action::Or => {
                let (right, left) = (part(), part());
                if matches!(action, Action::And) {
                    Connective::And([left, right])
                } else {
                    Connective::Or([left, right])
                }
            }
        };
        parts.push(built.formula.add(connective));
    }
    built.terms = close_all(terms, operands)?;
    Ok(built)
}

fn close_all(terms: &mut Terms, operands: Vec<Operand>) -> Result<Vec<Term>, Fault> {
    operands.into_iter().map(|operand| close(terms, operand)).collect()
}

fn close(terms: &mut Terms, operand: Operand) -> Result<Term, Fault> {
    const MOST_NAMED: usize = 8;
    let (symbol, args, at) = match operand {
        Operand::Term(term) => return Ok(term),
        Operand::Open(symbol, args, at) => (symbol, args, at),
    };
    let (signature, term) = (terms.signature(), terms.apply(symbol, &args));
    if signature.sorts().is_kind(terms.sort(term)) {
        let sorts: Vec<&str> =
            args.iter().take(MOST_NAMED).map(|&arg| signature.sorts().name(terms.sort(arg))).collect();
        return Err(at.fault(format!(
            "this term has no sort: `{}` does not take {}",
            signature.name(symbol),
            sorts.join(" ")
        )));
    }
    Ok(term)
}
