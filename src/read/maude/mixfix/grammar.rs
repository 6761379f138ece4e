//! The grammar of a module. There is a category of terms for each kind, so no parse mixes unconnected sorts.

use crate::read::maude::syntax::Token;
use crate::variant::{NotationPiece, Signature, Sort, Symbol};
use rustc_hash::FxHashMap;

/// A declaration of an operator. It means the same in every module that imports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct OperatorId {
    pub module: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Category {
    Term(Sort),
    /// The arguments after the first in `f(a, b, c)`, for an associative `f`.
    Arguments(Symbol),
    AnyTerm,
    Equation,
    Pattern,
    Conditions,
    System,
    Formula,
}

/// What a production makes of the terms or formulas under it.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    Apply(OperatorId),
    /// As it is written, its name, and its sort.
    Variable([String; 3]),
    /// `(term).Sort`
    Qualify(String),
    Equal,
    Unequal,
    Not,
    And,
    Or,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ArgumentPlace {
    pub category: Category,
    /// The highest precedence that it takes.
    pub most: u32,
    /// A production that it does not take.
    pub excluded: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Element {
    Word(u32),
    Variable(Sort),
    Hole(ArgumentPlace),
}

pub(super) struct Production {
    pub category: Category,
    pub elements: Vec<Element>,
    pub precedence: u32,
    pub action: Option<Action>,
}

#[derive(Default)]
pub(crate) struct Grammar {
    words: FxHashMap<String, u32>,
    productions: Vec<Production>,
    /// By category and first word, if the production starts with one.
    starting: FxHashMap<(Category, Option<u32>), Vec<usize>>,
    /// The sorts of the declared variables.
    variables: FxHashMap<String, String>,
    kinds: FxHashMap<String, Sort>,
}

fn hole(category: Category, most: u32) -> Element {
    Element::Hole(ArgumentPlace { category, most, excluded: None })
}

fn any(category: Category) -> Element {
    hole(category, u32::MAX)
}

impl Grammar {
    /// `declarations` has one for each symbol, in their order.
    pub fn new(signature: &Signature, declarations: &[OperatorId], variables: FxHashMap<String, String>) -> Self {
        use Category::{AnyTerm, Conditions, Equation, Formula, Pattern, System};
        let (mut grammar, sorts) = (Self { variables, ..Self::default() }, signature.sorts());
        let [open, close, equal, unequal, unify, and, or, not, when] =
            ["(", ")", "=", "!=", "=?", "/\\", "\\/", "~", "if"].map(|word| grammar.word(word));
        for kind in sorts.kinds() {
            let (category, term) = (Category::Term(kind), any(Category::Term(kind)));
            grammar.add(category, vec![Element::Variable(kind)], 0, None);
            grammar.add(category, vec![open, term, close], 0, None);
            grammar.add(AnyTerm, vec![term], 0, None);
            grammar.add(Equation, vec![term, equal, term], 0, None);
            grammar.add(Pattern, vec![term], 0, None);
            grammar.add(Pattern, vec![term, when, any(Conditions)], 0, None);
            for (list, relation) in [(Conditions, unequal), (System, unify)] {
                grammar.add(list, vec![term, relation, term], 0, None);
                grammar.add(list, vec![any(list), and, term, relation, term], 0, None);
            }
            grammar.add(Formula, vec![term, equal, term], 0, Some(Action::Equal));
            grammar.add(Formula, vec![term, unequal, term], 0, Some(Action::Unequal));
        }
        grammar.add(Formula, vec![open, any(Formula), close], 0, None);
        grammar.add(Formula, vec![not, hole(Formula, 1)], 1, Some(Action::Not));
        grammar.add(Formula, vec![hole(Formula, 2), and, hole(Formula, 1)], 2, Some(Action::And));
        grammar.add(Formula, vec![hole(Formula, 3), or, hole(Formula, 2)], 3, Some(Action::Or));
        for sort in sorts.declared() {
            let (name, category) = (sorts.name(sort), Category::Term(sorts.kind(sort)));
            let elements = vec![open, any(category), close, grammar.word(&format!(".{name}"))];
            grammar.add(category, elements, 0, Some(Action::Qualify(name.into())));
            grammar.kinds.insert(name.into(), sorts.kind(sort));
        }
        signature.symbols().zip(declarations).for_each(|(symbol, &id)| grammar.add_symbol(signature, symbol, id));
        grammar
    }

    fn add_symbol(&mut self, signature: &Signature, symbol: Symbol, id: OperatorId) {
        let (notation, category) = (signature.notation(symbol), Category::Term(signature.result_kind(symbol)));
        let arguments: Vec<Category> = signature.argument_kinds(symbol).map(Category::Term).collect();
        let mut places = arguments.iter();
        let mut element = |piece: &NotationPiece| match piece {
            NotationPiece::Token(token) => self.word(token),
            NotationPiece::Place(most) => hole(*places.next().expect("each place has an argument"), *most),
        };
        let mut elements: Vec<Element> = notation.pieces.iter().map(&mut element).collect();
        if notation.is_mixfix() {
            if let [Element::Hole(first), .., Element::Hole(last)] = &mut elements[..] {
                let [can_nest_first, can_nest_last] = nestings(signature, symbol);
                let own = Some(self.productions.len());
                // Of the groupings of an associative operator one is enough; of another, those that can have a sort.
                let is_redundant = signature.axioms(symbol).assoc && first.most == last.most;
                first.excluded = own.filter(|_| !can_nest_first && can_nest_last);
                last.excluded = own.filter(|_| can_nest_first && (is_redundant || !can_nest_last));
            }
            self.add(category, elements, notation.precedence, Some(Action::Apply(id)));
            elements = vec![self.word(&notation.name)];
        }
        let [open, comma, close] = ["(", ",", ")"].map(|word| self.word(word));
        for (index, &argument) in arguments.iter().enumerate() {
            let is_list = index == 1 && signature.axioms(symbol).assoc;
            elements.extend([
                if index == 0 { open } else { comma },
                any(if is_list { Category::Arguments(symbol) } else { argument }),
            ]);
            if is_list {
                let list = Category::Arguments(symbol);
                self.add(list, vec![any(argument)], 0, None);
                self.add(list, vec![any(list), comma, any(argument)], 0, Some(Action::Apply(id)));
            }
        }
        elements.extend((!arguments.is_empty()).then_some(close));
        self.add(category, elements, 0, Some(Action::Apply(id)));
    }

    fn word(&mut self, text: &str) -> Element {
        let next = self.words.len() as u32;
        Element::Word(*self.words.entry(text.into()).or_insert(next))
    }

    fn add(&mut self, category: Category, elements: Vec<Element>, precedence: u32, action: Option<Action>) {
        let first = if let Element::Word(word) = elements[0] { Some(word) } else { None };
        self.starting.entry((category, first)).or_default().push(self.productions.len());
        self.productions.push(Production { category, elements, precedence, action });
    }

    pub(super) fn production(&self, index: usize) -> &Production {
        &self.productions[index]
    }

    /// The productions of `category` that can start where `word` stands.
    pub(super) fn starting(&self, category: Category, word: Option<u32>) -> impl Iterator<Item = usize> {
        let keys = [None].into_iter().chain(word.map(Some));
        keys.filter_map(move |first| self.starting.get(&(category, first))).flatten().copied()
    }

    pub(super) fn word_of(&self, token: &Token) -> Option<u32> {
        self.words.get(&token.text).copied()
    }

    /// The name, the sort and the kind of `token`, if it is a variable.
    pub(super) fn variable<'t>(&'t self, token: &'t Token) -> Option<(&'t str, &'t str, Sort)> {
        let declared = self.variables.get(&token.text).map(|sort| (token.text.as_str(), sort.as_str()));
        let (name, sort) = declared.or_else(|| token.text.rsplit_once(':').filter(|(name, _)| !name.is_empty()))?;
        Some((name, sort, *self.kinds.get(sort)?))
    }
}

/// Whether an application of `symbol` can be its own first argument, and its last.
fn nestings(signature: &Signature, symbol: Symbol) -> [bool; 2] {
    let declarations = signature.declarations(symbol);
    [0, signature.arity(symbol) - 1].map(|place| {
        signature.axioms(symbol).identity
            || declarations.iter().any(|outer| signature.can_yield(symbol, outer.arguments[place]))
    })
}
