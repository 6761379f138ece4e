//! One word for each symbol that a certificate about a query may use. It depends on the query alone.
//!
//! Symbols are met from left to right in the query, each before its arguments, and then in the sorts, in the order
//! in which those were met. The second symbol with a name gets `#2` after it, and so on. Then the same is done
//! for what is inside quantified formulas and definitions.

use crate::check::array;
use crate::term::{
    ArrayOp, Op, SortId, SortKind, TermId, Terms, arith_op, boolean_op, datatype_op, quantifier_op, word_op,
};
use crate::theories::op_name;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Op(Op),
    /// An abstract value, a string or a quantified formula, which a certificate does not look into.
    Whole(TermId),
}

const OPERATORS: [(&str, Op); 20] = [
    ("false", Op::False),
    ("true", Op::True),
    ("not", Op::Not),
    ("and", Op::And),
    ("or", Op::Or),
    ("=", Op::Eq),
    ("distinct", Op::Distinct),
    ("ite", Op::Ite),
    ("@below", Op::Below),
    ("+", Op::Add),
    ("*", Op::Mul),
    ("/", Op::Div),
    ("div", Op::IntDiv),
    ("mod", Op::Mod),
    ("to_real", Op::ToReal),
    ("to_int", Op::ToInt),
    ("<=", Op::Le),
    ("<", Op::Lt),
    ("_size", Op::Size),
    ("dt.length", Op::Length),
];

impl Symbol {
    pub fn of(terms: &Terms, term: TermId) -> Self {
        match terms.op(term) {
            Op::Abstract(_) | Op::String(_) | Op::Forall | Op::Exists => Symbol::Whole(term),
            op @ Op::Array(_) => Symbol::Op(op),
            op @ word_op!() => Symbol::Op(op),
            op @ (Op::App(_) | Op::Var(_) | Op::Attribute(_) | boolean_op!() | datatype_op!() | arith_op!()) => {
                Symbol::Op(op)
            }
        }
    }
}

/// Whether `word` can only be a number.
pub(super) fn is_numeric(word: &str) -> bool {
    word.strip_prefix('-').unwrap_or(word).starts_with(|first: char| first.is_ascii_digit())
}

#[derive(Default)]
pub(super) struct CertificateNames {
    words: FxHashMap<Symbol, String>,
    uses: FxHashMap<String, usize>,
}

impl CertificateNames {
    pub fn new(terms: &mut Terms, query: &[TermId]) -> Self {
        let mut names = Self::default();
        OPERATORS.iter().for_each(|&(name, op)| names.add(Symbol::Op(op), name));
        let (mut seen, mut seen_sorts) = Default::default();
        let hidden = names.add_all(terms, query, (&mut seen, &mut seen_sorts), false);
        names.add_all(terms, &hidden, (&mut seen, &mut seen_sorts), true);
        names
    }

    /// Returns the bodies of the quantified formulas and definitions that `roots` have, unless it `looks_inside` them.
    fn add_all(
        &mut self,
        terms: &mut Terms,
        roots: &[TermId],
        (seen, seen_sorts): (&mut FxHashSet<TermId>, &mut FxHashSet<SortId>),
        looks_inside: bool,
    ) -> Vec<TermId> {
        let (mut sorts, mut hidden) = (Vec::<SortId>::new(), Vec::new());
        let mut stack = Vec::from_iter(roots.iter().rev().copied());
        while let Some(term) = stack.pop() {
            if !seen.insert(term) {
                continue;
            }
            sorts.extend(Some(terms.sort(term)).filter(|&sort| seen_sorts.insert(sort)));
            match terms.op(term) {
                op @ Op::App(func) => {
                    let body = terms.definitions.get(func).map(|definition| definition.body);
                    if looks_inside { &mut stack } else { &mut hidden }.extend(body);
                    for op in terms.measures_under(op).unwrap_or_else(|| vec![op]) {
                        self.add(Symbol::Op(op), op_name(terms, op));
                    }
                }
                Op::Sel(sel) => stack.extend(terms.wrong_selector(sel, terms.args(term)[0])),
                op @ Op::Array(_) => {
                    self.add(Symbol::Op(op), op_name(terms, op));
                    match terms.mapped_symbol(term) {
                        Some(mapped @ Op::App(_)) => self.add(Symbol::Op(mapped), op_name(terms, mapped)),
                        Some(Op::Sel(sel)) => {
                            let argument = terms.least_value(terms.sorts.ctor(terms.sorts.sel(sel).ctor).sort);
                            stack.extend(terms.wrong_selector(sel, argument));
                        }
                        Some(Op::Ctor(_) | Op::Is(_)) | None => {}
                        Some(Op::Below | Op::Size | Op::Length | Op::Abstract(_) | Op::String(_) | Op::Array(_)) => {}
                        Some(boolean_op!() | arith_op!() | word_op!() | quantifier_op!()) => {}
                    }
                }
                Op::Attribute(_) => continue,
                // Its variables may be free.
                Op::Forall | Op::Exists if looks_inside => {}
                Op::Abstract(_) | Op::String(_) | Op::Forall | Op::Exists => {
                    hidden.extend(terms.args(term));
                    self.add_whole(terms, term);
                    continue;
                }
                Op::Ctor(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length | Op::Var(_) => {}
                boolean_op!() | arith_op!() | word_op!() => {}
            }
            stack.extend(terms.args(term).iter().rev());
        }
        let mut next = 0;
        while let Some(&sort) = sorts.get(next) {
            next += 1;
            if matches!(terms.sorts.sort(sort).kind, SortKind::Uninterpreted(_)) {
                let first = terms.abstract_value(sort, 0);
                self.add_whole(terms, first);
            }
            let mut operators =
                Vec::from_iter(terms.sorts.sort(sort).holds_collection.then_some((ArrayOp::Rank, sort)));
            if let Some((index, element)) = terms.sorts.as_collection(sort) {
                operators.extend(array::operators(terms, sort));
                sorts.extend([index, element].into_iter().filter(|&part| seen_sorts.insert(part)));
            }
            for (op, sort) in operators {
                let op = terms.array_symbol(op, sort);
                self.add(Symbol::Op(op), op_name(terms, op));
            }
            for ctor in terms.sorts.ctors(sort) {
                self.add(Symbol::Op(Op::Ctor(ctor)), terms.sorts.ctor_name(ctor));
                self.add(Symbol::Op(Op::Is(ctor)), &format!("is-{}", terms.sorts.ctor_name(ctor)));
                terms.sorts.fields(ctor).for_each(|sel| self.add(Symbol::Op(Op::Sel(sel)), terms.sorts.sel_name(sel)));
                sorts.extend(terms.sorts.field_sorts(ctor).filter(|&field| seen_sorts.insert(field)));
            }
        }
        hidden
    }

    fn add_whole(&mut self, terms: &Terms, term: TermId) {
        let name = match (terms.op(term), terms.sorts.sort(terms.sort(term)).kind) {
            (Op::Abstract(number), SortKind::Uninterpreted(decl)) => {
                format!("@{}_{number}", terms.sorts.decl(decl).name)
            }
            (Op::Abstract(_) | Op::String(_), _) => "@literal".into(),
            (quantifier_op!() | Op::App(_) | Op::Array(_), _) => "@quantified".into(),
            (boolean_op!() | datatype_op!() | arith_op!() | word_op!(), _) => "@quantified".into(),
        };
        self.add(Symbol::Whole(term), &name);
    }

    fn add(&mut self, symbol: Symbol, name: &str) {
        self.words.entry(symbol).or_insert_with(|| {
            let mut word = name.replace(|letter: char| !letter.is_ascii_graphic() || "()#".contains(letter), "_");
            if word.is_empty() || is_numeric(&word) {
                word.insert(0, '_');
            }
            let uses = self.uses.entry(word.clone()).or_default();
            *uses += 1;
            if *uses == 1 { word } else { format!("{word}#{uses}") }
        });
    }

    pub fn word(&self, symbol: Symbol) -> Option<&str> {
        self.words.get(&symbol).map(String::as_str)
    }

    pub fn into_symbols(self) -> FxHashMap<String, Symbol> {
        self.words.into_iter().map(|(symbol, word)| (word, symbol)).collect()
    }
}
