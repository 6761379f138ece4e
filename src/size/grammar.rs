//! The values of a sort as a weighted tree grammar, in which each value has exactly one derivation.
//!
//! A state is a sort together with what each measure has become at that position: a list's length, say, goes on
//! into the tail and ignores the head. A state that no measure reaches is *silent*.

use crate::term::{Op, SortId, TermId, Terms, arith_op, quantifier_op, word_op};
use rustc_hash::FxHashMap;

/// The productions of a value, each before those of its fields.
pub(crate) type Derivation = Vec<usize>;

pub(super) struct Nonterminal {
    pub sort: SortId,
    pub is_silent: bool,
    /// None if the state is silent and its values are abundant. Those are never taken apart.
    pub productions: std::ops::Range<usize>,
}

pub(super) struct TreeProduction {
    /// A constructor, `true` or `false`.
    pub op: Op,
    pub children: Vec<usize>,
    /// None in a silent state.
    pub group: Option<usize>,
}

/// Productions that no measure tells apart.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ProductionGroup {
    pub state: usize,
    pub weights: Vec<i32>,
    /// The states that are not silent, sorted.
    pub children: Vec<usize>,
}

/// State 0 is the start.
pub(crate) struct TreeGrammar {
    pub(super) states: Vec<Nonterminal>,
    pub(super) productions: Vec<TreeProduction>,
    pub(super) groups: Vec<ProductionGroup>,
}

impl TreeGrammar {
    pub fn new(terms: &Terms, sort: SortId, measures: &[Op]) -> Self {
        let mut grammar = Self { states: Vec::new(), productions: Vec::new(), groups: Vec::new() };
        let mut keys = vec![(sort, Vec::from_iter(measures.iter().copied().map(Some)))];
        let (mut states, mut groups) = (FxHashMap::from_iter([(keys[0].clone(), 0)]), FxHashMap::default());
        while let Some((sort, measures)) = keys.get(grammar.states.len()).cloned() {
            let (is_silent, first) = (measures.iter().all(Option::is_none), grammar.productions.len());
            if sort == SortId::BOOL {
                let constant = |op| TreeProduction { op, children: Vec::new(), group: None };
                grammar.productions.extend([Op::False, Op::True].map(constant));
            }
            let is_opaque = is_silent && terms.sorts.sort(sort).cardinality.is_abundant();
            for ctor in terms.sorts.ctors(sort).filter(|_| !is_opaque) {
                let cases: Vec<_> = measures.iter().map(|measure| Some(terms.case((*measure)?, ctor))).collect();
                let (mut children, mut heard) = (Vec::new(), Vec::new());
                for (index, field) in terms.sorts.field_sorts(ctor).enumerate() {
                    let below: Vec<_> = cases.iter().map(|case| case.as_ref()?.fields[index]).collect();
                    let is_heard = below.iter().any(Option::is_some);
                    let child = *states.entry((field, below)).or_insert_with_key(|key| {
                        keys.push(key.clone());
                        keys.len() - 1
                    });
                    children.push(child);
                    heard.extend(is_heard.then_some(child));
                }
                heard.sort_unstable();
                let weights = cases.iter().map(|case| case.as_ref().map_or(0, |case| case.weight)).collect();
                let group = (!is_silent).then(|| {
                    let group = ProductionGroup { state: grammar.states.len(), weights, children: heard };
                    *groups.entry(group).or_insert_with_key(|group| {
                        grammar.groups.push(group.clone());
                        grammar.groups.len() - 1
                    })
                });
                grammar.productions.push(TreeProduction { op: Op::Ctor(ctor), children, group });
            }
            grammar.states.push(Nonterminal { sort, is_silent, productions: first..grammar.productions.len() });
        }
        grammar
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    pub(super) fn is_opaque(&self, state: usize) -> bool {
        self.states[state].productions.is_empty()
    }

    /// Whether every state that is not taken apart has abundantly many values.
    pub fn counts_all(&self, terms: &Terms) -> bool {
        self.states
            .iter()
            .all(|state| !state.productions.is_empty() || terms.sorts.sort(state.sort).cardinality.is_abundant())
    }

    /// The fields of `production` that a derivation goes on into.
    pub(super) fn derived(&self, production: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.productions[production].children.iter().copied().filter(|&child| !self.is_opaque(child))
    }

    /// The constructor at the top of a value.
    pub fn head(&self, derivation: &Derivation) -> Op {
        self.productions[derivation[0]].op
    }

    /// Whether abundantly many values share this derivation.
    pub fn is_abundant(&self, derivation: &Derivation) -> bool {
        derivation.iter().flat_map(|&at| &self.productions[at].children).any(|&child| self.is_opaque(child))
    }

    /// A value with this derivation. `special` fills one of its abundant places, and least values the others.
    pub fn build(
        &self,
        terms: &mut Terms,
        derivation: &Derivation,
        special: impl FnOnce(&mut Terms, SortId) -> TermId,
    ) -> TermId {
        let (mut special, mut least, mut built) = (Some(special), FxHashMap::default(), Vec::new());
        let mut args = Vec::new();
        for production in derivation.iter().rev().map(|&at| &self.productions[at]) {
            args.clear();
            for &child in &production.children {
                let sort = self.states[child].sort;
                args.push(match special.take_if(|_| self.is_opaque(child)) {
                    Some(special) => special(terms, sort),
                    None if self.is_opaque(child) => *least.entry(sort).or_insert_with(|| terms.least_value(sort)),
                    None => built.pop().expect("the fields come later in a derivation"),
                });
            }
            built.push(terms.make(production.op, &args));
        }
        built[0]
    }

    /// The derivation of `value`, unless it is longer than `limit`.
    pub fn parse(&self, terms: &Terms, value: TermId, limit: usize) -> Option<Derivation> {
        let (mut derivation, mut open) = (Vec::new(), vec![(0, value)]);
        while let Some((state, value)) = open.pop() {
            let index = match terms.op(value) {
                _ if self.is_opaque(state) => continue,
                _ if derivation.len() == limit => return None,
                Op::Ctor(ctor) => terms.sorts.ctor(ctor).index,
                Op::True => 1,
                Op::False | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite => 0,
                Op::Sel(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length => 0,
                Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => 0,
                arith_op!() | word_op!() | quantifier_op!() => 0,
            };
            let production = self.states[state].productions.start + index;
            derivation.push(production);
            let children = self.productions[production].children.iter().copied();
            open.extend(children.zip(terms.args(value).iter().copied()).rev());
        }
        Some(derivation)
    }

    /// How often `derivation` uses each group.
    pub fn image(&self, derivation: &Derivation) -> Vec<usize> {
        let mut counts = vec![0; self.groups.len()];
        derivation.iter().filter_map(|&at| self.productions[at].group).for_each(|group| counts[group] += 1);
        counts
    }

    /// The measures of the values with this image.
    pub fn measures(&self, image: &[usize]) -> Vec<i128> {
        let total = |at: usize| {
            self.groups.iter().zip(image).map(|(group, &count)| i128::from(group.weights[at]) * count as i128).sum()
        };
        (0..self.groups[0].weights.len()).map(total).collect()
    }

    /// For each group, whether its state occurs in every one of `derivations`.
    pub fn shared_places(&self, derivations: &[Derivation]) -> Vec<bool> {
        let mut holders = vec![0; self.states.len()];
        for derivation in derivations {
            let mut occurs = vec![false; self.states.len()];
            let groups = derivation.iter().filter_map(|&at| self.productions[at].group);
            groups.for_each(|group| occurs[self.groups[group].state] = true);
            holders.iter_mut().zip(occurs).for_each(|(holders, occurs)| *holders += usize::from(occurs));
        }
        self.groups.iter().map(|group| holders[group.state] == derivations.len()).collect()
    }

    /// The states that the groups in `usable` lead to from `from`, those included.
    pub(super) fn reachable(&self, from: impl IntoIterator<Item = usize>, usable: impl Fn(usize) -> bool) -> Vec<bool> {
        let (mut reached, mut open) = (vec![false; self.states.len()], Vec::from_iter(from));
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut reached[state], true) {
                let groups = self.states[state].productions.clone().filter_map(|at| self.productions[at].group);
                open.extend(groups.filter(|&group| usable(group)).flat_map(|group| &self.groups[group].children));
            }
        }
        reached
    }
}
