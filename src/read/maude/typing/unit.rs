//! What one module declares itself. A module is the union of its own unit and of those that it imports.

use crate::read::maude::mixfix::{OperatorId, Tree};
use crate::read::maude::syntax::{Fault, OperatorSyntax, Position, Token};
use crate::variant::{Declaration, Signature, Sort, Sorts, Symbol};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) struct Parsed {
    pub tree: Tree,
    pub at: Position,
    pub is_variant: bool,
}

#[derive(Default)]
pub(super) struct Unit {
    /// Tells it from every other unit.
    pub number: usize,
    pub sorts: Vec<Token>,
    pub subsorts: Vec<[Token; 2]>,
    pub operators: Vec<OperatorSyntax>,
    pub identities: Vec<(OperatorId, Parsed)>,
    pub equations: Vec<Parsed>,
    pub patterns: Vec<Parsed>,
}

/// A signature, and how it arose from the units.
pub(super) struct Union {
    pub signature: Signature,
    pub symbols: FxHashMap<OperatorId, Symbol>,
    /// For each symbol its first declaration, and where its last stands.
    pub declarations: Vec<OperatorId>,
    pub places: FxHashMap<Symbol, Position>,
}

pub(super) fn find_sort(sorts: &Sorts, name: &Token) -> Result<Sort, Fault> {
    sorts.named(&name.text).ok_or_else(|| name.at.fault(format!("the sort `{}` is not declared", name.text)))
}

fn sorts(units: &[&Unit]) -> Result<Sorts, Fault> {
    /// The order is kept as a matrix.
    const MOST_SORTS: usize = 2000;
    let mut names: Vec<String> = Vec::new();
    for name in units.iter().flat_map(|unit| &unit.sorts) {
        names.extend((!names.contains(&name.text)).then(|| name.text.clone()));
        if names.len() > MOST_SORTS {
            return Err(name.at.unsupported(format!("a module with more than {MOST_SORTS} sorts")));
        }
    }
    let unordered = Sorts::new(names.clone(), &[]).expect("there is no cycle without subsorts");
    let written: Vec<&[Token; 2]> = units.iter().flat_map(|unit| &unit.subsorts).collect();
    let pair = |[lower, upper]: &&[Token; 2]| Ok((find_sort(&unordered, lower)?, find_sort(&unordered, upper)?));
    let subsorts = written.iter().map(pair).collect::<Result<Vec<_>, Fault>>()?;
    Sorts::new(names, &subsorts).map_err(|index| written[index][0].at.fault("this makes the subsorts a cycle"))
}

/// The signature of `own` with `imported`, still without identities. It resolves each `ditto` of `own`.
pub(super) fn unite(imported: &[Arc<Unit>], own: &mut Unit) -> Result<Union, Fault> {
    let sorts = sorts(&imported.iter().map(Arc::as_ref).chain([&*own]).collect::<Vec<_>>())?;
    let kinds = |operator: &OperatorSyntax| -> Result<Vec<Sort>, Fault> {
        operator
            .arguments
            .iter()
            .chain([&operator.result])
            .map(|name| Ok(sorts.kind(find_sort(&sorts, name)?)))
            .collect()
    };
    for index in 0..own.operators.len() {
        let (earlier, [operator, ..]) = own.operators.split_at_mut(index) else { continue };
        if operator.attributes.is_ditto {
            let wanted = kinds(operator)?;
            let mut earlier = imported.iter().flat_map(|unit| &unit.operators).chain(&*earlier);
            let overload =
                earlier.find(|other| other.name == operator.name && kinds(other).is_ok_and(|kinds| kinds == wanted));
            operator.inherit(
                overload.ok_or_else(|| operator.at.fault("`ditto` needs an earlier overload of the operator"))?,
            );
        }
    }
    let (symbols, declarations, places) = Default::default();
    let mut union = Union { signature: Signature::new(sorts), symbols, declarations, places };
    for unit in imported.iter().map(Arc::as_ref).chain([&*own]) {
        for (index, operator) in unit.operators.iter().enumerate() {
            let (sorts, id) = (union.signature.sorts(), OperatorId { module: unit.number, index });
            let declaration = Declaration {
                arguments: operator.arguments.iter().map(|name| find_sort(sorts, name)).collect::<Result<_, _>>()?,
                result: find_sort(sorts, &operator.result)?,
                is_constructor: operator.attributes.is_constructor,
            };
            let symbol = union.signature.declare(&operator.notation(), operator.attributes.axioms, declaration);
            let symbol = symbol.map_err(|message| operator.at.fault(message))?;
            union.symbols.insert(id, symbol);
            if union.places.insert(symbol, operator.at).is_none() {
                union.declarations.push(id);
            }
        }
    }
    Ok(union)
}
