//! Operators. A *symbol* gathers the declarations that share a name and their kinds.
//!
//! Once [`Signature::check`] has passed, every term has a least sort, the same for all terms that are equal modulo
//! associativity and commutativity, and neither instantiating a variable nor dropping an identity raises it.

use super::product::product;
use super::sorts::{Sort, Sorts};
use theory::id_type;
use theory::ids::{Id, IdVec};

id_type! {
    /// An operator with all its subsort overloads.
    pub(crate) struct Symbol
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StructuralAxioms {
    pub assoc: bool,
    pub comm: bool,
    pub identity: bool,
}

impl StructuralAxioms {
    #[inline]
    pub fn is_free(self) -> bool {
        !(self.assoc || self.comm || self.identity)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Declaration {
    pub arguments: Vec<Sort>,
    pub result: Sort,
    pub is_constructor: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum NotationPiece {
    Token(String),
    /// An argument place, with the highest precedence that it takes.
    Place(u32),
}

/// How applications are written.
#[derive(Clone, Debug)]
pub(crate) struct Notation {
    pub name: String,
    /// Without a place, the arguments follow in parentheses.
    pub pieces: Vec<NotationPiece>,
    pub precedence: u32,
}

impl Notation {
    pub fn is_mixfix(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, NotationPiece::Place(_)))
    }
}

#[derive(Clone, Debug)]
struct OperatorInfo {
    notation: Notation,
    axioms: StructuralAxioms,
    /// Closed under swapping the arguments, if the symbol is commutative.
    declarations: Vec<Declaration>,
    /// In postfix order.
    identity: Vec<Symbol>,
    is_in_an_identity: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    sorts: Sorts,
    operators: IdVec<Symbol, OperatorInfo>,
}

impl Signature {
    pub fn new(sorts: Sorts) -> Self {
        Self { sorts, operators: IdVec::default() }
    }

    pub fn declare(
        &mut self,
        notation: &Notation,
        axioms: StructuralAxioms,
        declaration: Declaration,
    ) -> Result<Symbol, String> {
        let kinds = |declaration: &Declaration| -> Vec<Sort> {
            declaration.arguments.iter().chain([&declaration.result]).map(|&sort| self.sorts.kind(sort)).collect()
        };
        let (name, own) = (&notation.name, kinds(&declaration));
        if !axioms.is_free() && (own.len() != 3 || own[0] != own[1]) {
            return Err(format!("the axioms of `{name}` need two arguments of connected sorts"));
        }
        if (axioms.assoc || axioms.identity) && own[0] != own[2] {
            return Err(format!("the axioms of `{name}` need a result whose sort is connected to the arguments'"));
        }
        let is_overload = |other: &OperatorInfo| other.notation.name == *name && kinds(&other.declarations[0]) == own;
        let symbol = self.operators.iter().position(is_overload).map(Symbol::at).unwrap_or_else(|| {
            let (notation, declarations, identity) = (notation.clone(), Vec::new(), Vec::new());
            self.operators.push(OperatorInfo { notation, axioms, declarations, identity, is_in_an_identity: false })
        });
        let operator = &mut self.operators[symbol];
        if operator.axioms != axioms {
            return Err(format!("the overloads of `{name}` do not share their axioms"));
        }
        let mut swapped = declaration.clone();
        if axioms.comm {
            swapped.arguments.reverse();
        }
        for declaration in [declaration, swapped] {
            if !operator.declarations.contains(&declaration) {
                operator.declarations.push(declaration);
            }
        }
        Ok(symbol)
    }

    /// `identity` is a ground term in postfix order.
    pub fn set_identity(&mut self, symbol: Symbol, identity: Vec<Symbol>) -> Result<(), String> {
        let (name, known) = (self.name(symbol), &self.operators[symbol].identity);
        if !known.is_empty() && *known != identity {
            return Err(format!("the overloads of `{name}` do not share their identity"));
        }
        if identity.iter().any(|&part| !self.axioms(part).is_free()) {
            return Err(format!("the identity of `{name}` uses an operator with axioms, which is not supported"));
        }
        identity.iter().for_each(|&part| self.operators[part].is_in_an_identity = true);
        self.operators[symbol].identity = identity;
        Ok(())
    }

    #[inline]
    pub fn sorts(&self) -> &Sorts {
        &self.sorts
    }

    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        self.operators.ids()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.operators[symbol].notation.name
    }

    pub fn notation(&self, symbol: Symbol) -> &Notation {
        &self.operators[symbol].notation
    }

    #[inline]
    pub fn axioms(&self, symbol: Symbol) -> StructuralAxioms {
        self.operators[symbol].axioms
    }

    #[inline]
    pub fn declarations(&self, symbol: Symbol) -> &[Declaration] {
        &self.operators[symbol].declarations
    }

    pub fn arity(&self, symbol: Symbol) -> usize {
        self.declarations(symbol)[0].arguments.len()
    }

    pub fn result_kind(&self, symbol: Symbol) -> Sort {
        self.sorts.kind(self.declarations(symbol)[0].result)
    }

    pub fn argument_kinds(&self, symbol: Symbol) -> impl Iterator<Item = Sort> {
        self.declarations(symbol)[0].arguments.iter().map(|&sort| self.sorts.kind(sort))
    }

    pub fn constructors(&self, symbol: Symbol) -> impl Iterator<Item = &Declaration> {
        self.declarations(symbol).iter().filter(|declaration| declaration.is_constructor)
    }

    pub(super) fn identity(&self, symbol: Symbol) -> &[Symbol] {
        &self.operators[symbol].identity
    }

    pub(super) fn is_in_an_identity(&self, symbol: Symbol) -> bool {
        self.operators[symbol].is_in_an_identity
    }

    /// The least sort of an application, and whether a constructor declaration covers it.
    #[inline]
    pub fn classify(&self, symbol: Symbol, arguments: &[Sort]) -> (Sort, bool) {
        let (mut least, mut is_constructor) = (self.result_kind(symbol), false);
        for declaration in self.declarations(symbol) {
            if self.sorts.all_leq(arguments, &declaration.arguments) {
                is_constructor |= declaration.is_constructor;
                if self.sorts.leq(declaration.result, least) {
                    least = declaration.result;
                }
            }
        }
        (least, is_constructor)
    }

    pub fn binary_sort(&self, symbol: Symbol, left: Sort, right: Sort) -> Sort {
        self.classify(symbol, &[left, right]).0
    }

    /// Whether a term with `symbol` on top can have `sort`.
    #[inline]
    pub fn can_yield(&self, symbol: Symbol, sort: Sort) -> bool {
        self.declarations(symbol).iter().any(|declaration| self.sorts.leq(declaration.result, sort))
    }

    /// The maximal argument sorts for which an application has `sort`.
    pub fn domains(&self, symbol: Symbol, sort: Sort) -> Vec<&[Sort]> {
        let mut maximal: Vec<&[Sort]> = Vec::new();
        for Declaration { arguments, result, .. } in self.declarations(symbol) {
            if self.sorts.leq(*result, sort) && !maximal.iter().any(|upper| self.sorts.all_leq(arguments, upper)) {
                maximal.retain(|lower| !self.sorts.all_leq(lower, arguments));
                maximal.push(arguments);
            }
        }
        maximal
    }

    /// The maximal sorts that an argument of `symbol` can have.
    pub fn argument_sorts(&self, symbol: Symbol) -> Vec<Sort> {
        self.sorts.maximal(self.declarations(symbol).iter().flat_map(|declaration| &declaration.arguments).copied())
    }

    /// Checks that least sorts exist modulo the axioms. `identity` is the sort of the symbol's identity.
    pub fn check(&self, symbol: Symbol, identity: Option<Sort>) -> Result<(), String> {
        let (sorts, name) = (&self.sorts, self.name(symbol));
        let names = |list: &[Sort]| list.iter().map(|&sort| sorts.name(sort)).collect::<Vec<_>>().join(" ");
        if let Some(arguments) = self.without_least_sort(symbol) {
            let place = if arguments.is_empty() { String::new() } else { format!(" on {}", names(&arguments)) };
            return Err(format!("`{name}` has no least sort{place}"));
        }
        let component: Vec<Sort> = sorts.below(self.result_kind(symbol)).collect();
        let of = |left, right| self.binary_sort(symbol, left, right);
        if self.axioms(symbol).assoc {
            for (&a, &b) in component.iter().flat_map(|a| component.iter().map(move |b| (a, b))) {
                if let Some(&c) = component.iter().find(|&&c| of(of(a, b), c) != of(a, of(b, c))) {
                    return Err(format!(
                        "`{name}` has no least sort on {}: it depends on the grouping",
                        names(&[a, b, c])
                    ));
                }
            }
        }
        let raises =
            |sort| identity.is_some_and(|unit| !sorts.leq(sort, of(unit, sort)) || !sorts.leq(sort, of(sort, unit)));
        match component.iter().find(|&&sort| raises(sort)) {
            Some(&sort) => Err(format!("`{name}` has no least sort on {} and its identity", sorts.name(sort))),
            None => Ok(()),
        }
    }

    /// If some arguments have two minimal results, then so do maximal arguments under the two declarations.
    fn without_least_sort(&self, symbol: Symbol) -> Option<Vec<Sort>> {
        const MOST_TUPLES: usize = 1 << 16;
        let (sorts, declarations) = (&self.sorts, self.declarations(symbol));
        let pairs = declarations.iter().enumerate().flat_map(|(i, a)| declarations[..i].iter().map(move |b| (a, b)));
        for (a, b) in pairs.filter(|(a, b)| !sorts.leq(a.result, b.result) && !sorts.leq(b.result, a.result)) {
            let meets: Vec<Vec<Sort>> =
                a.arguments.iter().zip(&b.arguments).map(|(&a, &b)| sorts.meets(a, b)).collect();
            let lacks_least = |arguments: &Vec<Sort>| {
                let least = self.classify(symbol, arguments).0;
                declarations.iter().any(|d| sorts.all_leq(arguments, &d.arguments) && !sorts.leq(least, d.result))
            };
            if let Some(arguments) = product(&meets).take(MOST_TUPLES).find(lacks_least) {
                return Some(arguments);
            }
        }
        None
    }

    /// A sort that no ground term has.
    pub fn empty_sort(&self) -> Option<Sort> {
        let mut is_inhabited = vec![false; self.sorts.all().len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for Declaration { arguments, result, .. } in self.operators.iter().flat_map(|op| &op.declarations) {
                if !is_inhabited[result.index()] && arguments.iter().all(|sort| is_inhabited[sort.index()]) {
                    let above = self.sorts.all().filter(|&sort| self.sorts.leq(*result, sort));
                    above.for_each(|sort| is_inhabited[sort.index()] = true);
                    has_grown = true;
                }
            }
        }
        self.sorts.declared().find(|sort| !is_inhabited[sort.index()])
    }
}
