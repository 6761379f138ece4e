//! Values for the words of an assignment, or the axioms that it breaks.
//!
//! A word with bits in the search has the value that they spell, and an operation the value that its operands give. Any
//! other word has the value of its class, which is a new one if no member says otherwise. Three things must then hold.
//! A class has one value. Two classes have different values, if another theory or a function can tell them apart. And a
//! conversion has the value that arithmetic gives it. Where one of the first two fails, an equality that is tied to its
//! circuit makes the search decide (de Moura and Bjørner, "Model-based Theory Combination").

use super::is_operation;
use crate::budget::{Budget, Unknown};
use crate::encode::{Encoder, definitions};
use crate::term::{Op, SortId, SortKind, TermId, Terms, WordOp, any_op};
use crate::theories::word::axioms::WordAxiom;
use crate::theories::word::value;
use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};
use theory::Node;

pub(super) struct Findings {
    pub is_right: bool,
    pub axioms: Vec<(WordAxiom, TermId)>,
    /// The words that have a value of their own, or are operands.
    pub values: FxHashMap<TermId, UBig>,
    /// The root of each class with its value.
    pub classes: Vec<(Node, UBig)>,
}

/// What is known of the value of a node.
#[derive(PartialEq, Eq, Hash)]
enum Meaning<'a> {
    Word(&'a UBig),
    /// No other class has it.
    Class(Node),
    Unknown,
}

/// Whether the model keeps all classes of this kind apart. It is safe to say no.
fn has_a_value_per_class(kind: SortKind) -> bool {
    matches!(kind, SortKind::Bool | SortKind::String | SortKind::Uninterpreted(_) | SortKind::Datatype(_))
}

struct WordReview<'a> {
    encoder: &'a mut Encoder,
    terms: &'a mut Terms,
    values: FxHashMap<TermId, UBig>,
    /// By root: a value, and the member that it comes from.
    classes: FxHashMap<Node, (UBig, Node)>,
    taken: FxHashSet<(SortId, UBig)>,
    /// For each sort, the next value to try for a class that is free.
    next: FxHashMap<SortId, u64>,
    /// Members of one class with different values.
    torn: Vec<(Node, Node)>,
}

pub(super) fn review(encoder: &mut Encoder, terms: &mut Terms, budget: &Budget) -> Result<Findings, Unknown> {
    let concerns_words = |&term: &TermId| terms.width(term) > 0 || matches!(terms.op(term), Op::Word(_));
    let all: Vec<TermId> = encoder.nodes.keys().iter().copied().filter(concerns_words).collect();
    let words: Vec<TermId> = all.iter().copied().filter(|&term| terms.width(term) > 0).collect();
    let (values, classes, taken, next, torn) = Default::default();
    let mut review = WordReview { encoder, terms, values, classes, taken, next, torn };
    let numbers = review.numbers(&all);
    review.read_inputs(&words, &numbers);
    let deferred = review.evaluate(&words, budget)?;
    let classes = review.complete();
    let mut equalities = review.broken_equalities(&words);
    let is_torn = !review.torn.is_empty();
    // An equality that the problem has says more than a new one.
    let mut pairs = if equalities.is_empty() { std::mem::take(&mut review.torn) } else { Vec::new() };
    if !is_torn {
        pairs.extend(review.coincidences());
    }
    if !pairs.is_empty() {
        let names = definitions::node_terms(review.encoder, review.terms);
        equalities.extend(pairs.iter().filter_map(|&(a, b)| Some(review.terms.eq(names[a]?, names[b]?))));
    }
    equalities.retain(|&equality| !review.encoder.words.is_stated(WordAxiom::Circuit, equality));
    let mut axioms: Vec<_> = equalities.into_iter().map(|equality| (WordAxiom::Circuit, equality)).collect();
    // These are costly, and may be wrong only because a class is torn.
    if !is_torn || axioms.is_empty() {
        for word in deferred {
            let bits = review.encoder.words.circuits.inputs(review.terms, word).unwrap_or_default();
            axioms.extend(bits.iter().map(|&bit| (WordAxiom::Circuit, bit)));
        }
        axioms.extend(review.broken_conversions(&all, &numbers));
    }
    Ok(Findings { is_right: !is_torn && pairs.is_empty() && axioms.is_empty(), axioms, values: review.values, classes })
}

impl WordReview<'_> {
    fn root(&self, term: TermId) -> Node {
        self.encoder.theory.root(self.encoder.node(term))
    }

    fn holds(&mut self, formula: TermId) -> bool {
        self.encoder.sat.model_value(self.encoder.lit(formula))
    }

    /// The conversions to `Int` among `all`, with the values that arithmetic gives them.
    fn numbers(&self, all: &[TermId]) -> Vec<(TermId, UBig)> {
        let mut conversions = all.iter().filter(|&&term| self.terms.op(term) == Op::Word(WordOp::ToInt)).peekable();
        if conversions.peek().is_none() {
            return Vec::new();
        }
        let values: FxHashMap<Node, _> = self.encoder.theory.numbers().collect();
        let value = |term| values[&self.encoder.node(term)].numerator().clone().into_parts().1;
        conversions.map(|&term| (term, value(term))).collect()
    }

    /// Notes that `word` has `value`.
    fn offer(&mut self, word: TermId, value: UBig) {
        let node = self.encoder.node(word);
        let (known, source) = self.classes.entry(self.root(word)).or_insert_with(|| (value.clone(), node));
        self.torn.extend((*known != value).then_some((*source, node)));
        self.taken.insert((self.terms.sort(word), value.clone()));
        self.values.insert(word, value);
    }

    /// The value of the class of `node`, which is a new one if it has none and its sort has one left.
    fn class_value(&mut self, node: Node, sort: SortId) -> UBig {
        let width = self.terms.sorts.width(sort).expect("it is a word");
        let unused = || loop {
            let next = self.next.entry(sort).or_default();
            let number = UBig::from(std::mem::replace(next, *next + 1));
            let value = value::truncate(number.clone(), width);
            if self.taken.insert((sort, value.clone())) || value != number {
                return (value, node);
            }
        };
        self.classes.entry(self.encoder.theory.root(node)).or_insert_with(unused).0.clone()
    }

    fn value(&mut self, word: TermId) -> UBig {
        if let Some(value) = self.values.get(&word) {
            return value.clone();
        }
        let value = self.class_value(self.encoder.node(word), self.terms.sort(word));
        self.values.insert(word, value.clone());
        value
    }

    /// `default` with those bits of `word` that the search has, if it has any.
    fn spelt(&mut self, word: TermId, mut default: UBig) -> Option<UBig> {
        let (Encoder { words, lits, sat, .. }, mut has_bits) = (&mut *self.encoder, false);
        for (at, &bit) in words.circuits.inputs(self.terms, word)?.iter().enumerate() {
            let Some(lit) = lits.get(bit) else { continue };
            has_bits = true;
            if sat.model_value(lit) { default.set_bit(at) } else { default.clear_bit(at) }
        }
        has_bits.then_some(default)
    }

    /// Takes the values of the words that have no operands: from literals, from bits, or else from arithmetic.
    fn read_inputs(&mut self, words: &[TermId], numbers: &[(TermId, UBig)]) {
        for &word in words {
            let value = match self.terms.as_word(word) {
                Some(value) => Some(value.clone()),
                None if is_operation(self.terms, word) => None,
                None => self.spelt(word, UBig::ZERO),
            };
            value.into_iter().for_each(|value| self.offer(word, value));
        }
        for (conversion, number) in numbers {
            let word = self.terms.args(*conversion)[0];
            let is_input = !is_operation(self.terms, word) && self.terms.op(word) != Op::Ite;
            if is_input && !self.classes.contains_key(&self.root(word)) {
                self.offer(word, number.clone());
            }
        }
    }

    /// Evaluates the operations. Returns the deferred ones whose bits are wrong, which keep those bits.
    fn evaluate(&mut self, words: &[TermId], budget: &Budget) -> Result<Vec<TermId>, Unknown> {
        let mut wrong = Vec::new();
        for &word in words {
            budget.poll()?;
            match (self.terms.op(word), self.terms.args(word)) {
                (Op::Ite, &[condition, then, otherwise]) => {
                    let taken = if self.holds(condition) { then } else { otherwise };
                    let value = self.values.get(&taken).cloned();
                    self.values.extend(value.map(|value| (word, value)));
                }
                (Op::Word(op), &[first, .., last] | &[first @ last]) if is_operation(self.terms, word) => {
                    let [a, b] = [first, last].map(|operand| self.value(operand));
                    let exact = value::apply(op, (&a, self.terms.width(first)), (&b, self.terms.width(last)));
                    let spelt = self.spelt(word, exact.clone()).filter(|spelt| *spelt != exact);
                    wrong.extend(spelt.is_some().then_some(word));
                    self.offer(word, spelt.unwrap_or(exact));
                }
                (any_op!(), _) => {}
            }
        }
        Ok(wrong)
    }

    /// The root of each class of words with its value, also of those that the theories have made.
    fn complete(&mut self) -> Vec<(Node, UBig)> {
        let mut classes = Vec::new();
        for node in (0..self.encoder.theory.node_count()).map(Node::at) {
            let sort = self.encoder.symbols.term_sort(self.encoder.theory.sort(node));
            if self.encoder.theory.root(node) == node && self.terms.sorts.width(sort).is_some() {
                classes.push((node, self.class_value(node, sort)));
            }
        }
        classes
    }

    /// The equalities without a circuit that the values contradict: those of the problem, and those that choose a
    /// branch of an `ite`.
    fn broken_equalities(&mut self, words: &[TermId]) -> Vec<TermId> {
        let mut broken = Vec::new();
        for position in 0..self.encoder.words.loose.len() {
            let formula = self.encoder.words.loose[position];
            let (op, args) = (self.terms.op(formula), self.terms.args(formula).to_vec());
            if self.holds(formula) == (op == Op::Distinct) {
                let mut owners = FxHashMap::default();
                for word in args {
                    let twin = owners.insert(self.value(word), word);
                    broken.extend(twin.map(|twin| self.terms.eq(twin, word)));
                }
            } else if let (Op::Eq, &[a, b]) = (op, &args[..]) {
                broken.extend((self.value(a) != self.value(b)).then_some(formula));
            }
        }
        for &word in words.iter().filter(|_| !self.torn.is_empty()).collect::<Vec<_>>() {
            if let (Op::Ite, &[_, then, otherwise]) = (self.terms.op(word), self.terms.args(word)) {
                for branch in [then, otherwise] {
                    if self.root(branch) == self.root(word) && self.value(branch) != self.value(word) {
                        broken.push(self.terms.eq(word, branch));
                    }
                }
            }
        }
        broken.retain(|&equality| !self.encoder.words.is_stated(WordAxiom::Circuit, equality));
        broken
    }

    /// Members of different classes with one value, where two applications to them may have to be one and are not.
    fn coincidences(&self) -> Vec<(Node, Node)> {
        let (theory, symbols, sorts) = (&self.encoder.theory, &self.encoder.symbols, &self.terms.sorts);
        let word = |node| self.classes.get(&theory.root(node));
        let (mut applications, mut pairs) = (FxHashMap::default(), Vec::new());
        for node in (0..theory.node_count()).map(Node::at) {
            let (Some(func), args) = (theory.func(node), theory.args(node)) else { continue };
            let op = symbols.op(func);
            if matches!(op, Op::Word(_)) || args.iter().all(|&arg| word(arg).is_none()) {
                continue;
            }
            let meaning = |node| {
                let sort = symbols.term_sort(theory.sort(node));
                // The procedure for collections compares the values of indices itself, between classes of arrays.
                let is_left_to_it = matches!(op, Op::Array(_)) && sorts.as_collection(sort).is_some();
                match word(node) {
                    Some((value, _)) => Meaning::Word(value),
                    None if is_left_to_it || has_a_value_per_class(sorts.sort(sort).kind) => {
                        Meaning::Class(theory.root(node))
                    }
                    None => Meaning::Unknown,
                }
            };
            let point: Vec<Meaning> = args.iter().map(|&arg| meaning(arg)).collect();
            let is_exact = !point.contains(&Meaning::Unknown) && meaning(node) != Meaning::Unknown;
            let twin = *applications.entry((func, point)).or_insert(node);
            if !is_exact || meaning(twin) != meaning(node) {
                let sources = theory.args(twin).iter().zip(args).filter_map(|(&a, &b)| Some((word(a)?.1, word(b)?.1)));
                pairs.extend(sources.filter(|(a, b)| a != b));
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    /// For the words whose numbers are wrong: their comparisons as those of numbers, or else the sums of their bits.
    fn broken_conversions(&mut self, all: &[TermId], numbers: &[(TermId, UBig)]) -> Vec<(WordAxiom, TermId)> {
        let mut wrong = Vec::new();
        for (conversion, number) in numbers {
            wrong.extend((self.value(self.terms.args(*conversion)[0]) != *number).then_some(*conversion));
        }
        let roots: FxHashSet<Node> =
            wrong.iter().map(|&conversion| self.root(self.terms.args(conversion)[0])).collect();
        let is_due = |&term: &TermId| {
            matches!(self.terms.op(term), Op::Word(WordOp::Ult | WordOp::Slt))
                && !self.encoder.words.is_stated(WordAxiom::Order, term)
                && self.terms.args(term).iter().any(|&word| roots.contains(&self.root(word)))
        };
        let orders: Vec<_> = all.iter().copied().filter(is_due).map(|term| (WordAxiom::Order, term)).collect();
        if orders.is_empty() {
            wrong.into_iter().map(|conversion| (WordAxiom::Sum, conversion)).collect()
        } else {
            orders
        }
    }
}
