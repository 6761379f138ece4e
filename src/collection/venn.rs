//! The sizes of sets, by Venn regions (Kuncak, Nguyen and Rinard, "Deciding Boolean Algebra with Presburger
//! Arithmetic", 2006).
//!
//! Only the counted sets make regions, and only one of those that stores link. The indices that stores write are counted
//! one by one. At any other index every operation acts alike. So a region that has one member can have as many more as
//! its size asks for: they copy that member in all collections that are linked to the counted ones.

use super::background::Layout;
use super::graph::{Component, StoreGraph, ValueKey};
use super::lemmas::Lemmas;
use super::tally::value;
use crate::budget::{Budget, Unknown};
use crate::model::Part;
use crate::term::{ArrayOp, Op, Pointwise, TermId, Terms, array_leaf_op};
use rustc_hash::{FxHashMap, FxHashSet};
use theory::Rule;

/// The most counted sets that operations may link.
const MAX_SETS: usize = 12;
/// The most members that a model makes up.
const MAX_SPARES: usize = 1 << 20;

struct Diagram {
    sets: Vec<TermId>,
    /// The indices that stores write.
    named: Vec<TermId>,
    /// By the bits of the sets that it lies in: the region without the named indices.
    regions: Vec<TermId>,
}

pub(super) fn count(
    graph: &StoreGraph,
    component: usize,
    layout: &mut Layout,
    lemmas: &mut Lemmas,
    budget: &Budget,
) -> Result<(), Unknown> {
    let counted = &graph.components[component].counted;
    if !counted.first().is_some_and(|&set| lemmas.terms.sorts.is_set(lemmas.terms.sort(set))) {
        return Ok(());
    }
    let mut sets = independent_sets(graph, &graph.components[component], lemmas);
    if sets.is_empty() {
        return Ok(());
    }
    if sets.len() > MAX_SETS {
        layout.doubt = Some("set.card is applied to more than 12 sets that bear on each other");
        sets.truncate(MAX_SETS);
    }
    let stores = graph.components[component]
        .operations
        .iter()
        .filter(|&&term| lemmas.terms.array_op(term) == Some(ArrayOp::Store));
    let mut named: Vec<TermId> = stores.map(|&store| lemmas.terms.args(store)[1]).collect();
    named.sort_unstable();
    named.dedup();
    let diagram = Diagram::new(sets, named, lemmas);
    diagram.add_sums(lemmas, budget)?;
    if lemmas.is_empty() {
        diagram.fill(graph, component, layout, lemmas);
    }
    Ok(())
}

/// One counted set of each family that has no empty set. The sizes of the others follow, store by store.
fn independent_sets(graph: &StoreGraph, component: &Component, lemmas: &mut Lemmas) -> Vec<TermId> {
    let family = |set| graph.classes[graph.class(set)].family;
    let is_empty =
        |terms: &Terms, set| terms.array_op(set) == Some(ArrayOp::Const) && terms.args(set) == [TermId::FALSE];
    let empty_sets = component.operations.iter().filter(|&&set| is_empty(lemmas.terms, set));
    let mut first: FxHashMap<usize, TermId> = empty_sets.map(|&set| (family(set), set)).collect();
    let (mut sets, mut stepped) = (Vec::new(), FxHashSet::default());
    for &set in &component.counted {
        match first.get(&family(set)) {
            Some(&other) if graph.class(other) == graph.class(set) && !is_empty(lemmas.terms, other) => {}
            Some(_) => _ = stepped.insert(family(set)),
            None => {
                first.insert(family(set), set);
                sets.push(set);
            }
        }
    }
    for &set in component.operations.iter().filter(|&&set| stepped.contains(&family(set))) {
        let (zero, one) = (lemmas.int(0), lemmas.int(1));
        let terms = &mut *lemmas.terms;
        let sides = match (terms.array_op(set), terms.args(set)) {
            (Some(ArrayOp::Store), &[base, index, is_member]) => {
                let was_member = terms.select(base, index);
                [(set, was_member), (base, is_member)].map(|(set, counts)| {
                    let summands = [terms.array_on(ArrayOp::Card, &[set]), terms.make(Op::Ite, &[counts, one, zero])];
                    terms.make(Op::Add, &summands)
                })
            }
            _ if is_empty(terms, set) => [terms.array_on(ArrayOp::Card, &[set]), zero],
            (
                None
                | Some(
                    ArrayOp::Store
                    | ArrayOp::Const
                    | ArrayOp::Map(_)
                    | ArrayOp::Select
                    | ArrayOp::Default
                    | ArrayOp::Card
                    | ArrayOp::Rank
                    | array_leaf_op!(),
                ),
                _,
            ) => continue,
        };
        lemmas.add(Rule::CollectionSize, Op::Eq, &sides);
    }
    sets
}

impl Diagram {
    fn new(sets: Vec<TermId>, named: Vec<TermId>, lemmas: &mut Lemmas) -> Self {
        let terms = &mut *lemmas.terms;
        let all = terms.array(ArrayOp::Const, terms.sort(sets[0]), &[TermId::TRUE]);
        let unnamed = terms.store_all(all, named.iter().map(|&index| (index, TermId::FALSE)));
        let sides: Vec<_> =
            sets.iter().map(|&set| [terms.array_on(ArrayOp::Map(Pointwise::Not), &[set]), set]).collect();
        let region = |bits: usize| {
            let sides = sides.iter().enumerate().map(|(position, sides)| sides[bits >> position & 1]);
            terms.array_on(ArrayOp::Map(Pointwise::And), &Vec::from_iter([unnamed].into_iter().chain(sides)))
        };
        Self { regions: (0..1 << sets.len()).map(region).collect(), sets, named }
    }

    fn size(&self, bits: usize, lemmas: &mut Lemmas) -> TermId {
        lemmas.terms.array_on(ArrayOp::Count, &[self.regions[bits]])
    }

    /// Each set consists of its named members and its regions. So does the whole sort, if it is finite.
    fn add_sums(&self, lemmas: &mut Lemmas, budget: &Budget) -> Result<(), Unknown> {
        let one = lemmas.int(1);
        for (position, &set) in self.sets.iter().enumerate() {
            budget.check()?;
            let mut summands = lemmas.tally(&self.named, |lemmas, index| (lemmas.terms.select(set, index), one));
            summands.extend(
                (0..self.regions.len()).filter(|bits| bits >> position & 1 == 1).map(|bits| self.size(bits, lemmas)),
            );
            let sides = [lemmas.terms.array_on(ArrayOp::Card, &[set]), lemmas.sum(&summands)];
            lemmas.add(Rule::CollectionSize, Op::Eq, &sides);
        }
        let sorts = &lemmas.terms.sorts;
        if let Some(all) = sorts.sort(sorts.parts(lemmas.terms.sort(self.sets[0])).0).cardinality.exact() {
            let mut summands = lemmas.tally(&self.named, |_, _| (TermId::TRUE, one));
            summands.extend((0..self.regions.len()).map(|bits| self.size(bits, lemmas)));
            let sides = [lemmas.int(all), lemmas.sum(&summands)];
            lemmas.add(Rule::CollectionSize, Op::Eq, &sides);
        }
        Ok(())
    }

    /// That `index` lies in the region with these bits.
    fn holds(&self, bits: usize, index: TermId, lemmas: &mut Lemmas) -> TermId {
        let mut conditions = Vec::new();
        for (position, &set) in self.sets.iter().enumerate() {
            let is_member = lemmas.terms.select(set, index);
            conditions.push(if bits >> position & 1 == 1 { is_member } else { lemmas.terms.not(is_member) });
        }
        conditions.extend(self.named.iter().map(|&named| lemmas.unequal(named, index)));
        lemmas.terms.make(Op::And, &conditions)
    }

    /// Gives each region as many members as its size says, or a lemma if that cannot be done.
    fn fill(&self, graph: &StoreGraph, component: usize, layout: &mut Layout, lemmas: &mut Lemmas) {
        let named: FxHashSet<ValueKey> = self.named.iter().map(|&index| graph.key(index)).collect();
        let (mut bits_of, mut unread) = (FxHashMap::<ValueKey, usize>::default(), 0);
        for (position, class) in self.sets.iter().map(|&set| graph.class(set)).enumerate() {
            let bit = |key| usize::from(key == ValueKey::Value(TermId::TRUE)) << position;
            unread |= bit(layout.otherwise_key(graph, class, lemmas.terms));
            layout.entries[class]
                .iter()
                .for_each(|entry| *bits_of.entry(entry.key).or_default() |= bit(graph.key_of_node(entry.element)));
        }
        // An index that no store writes reaches every class.
        let mut members = vec![Vec::new(); self.regions.len()];
        for entry in layout.entries[graph.class(self.sets[0])].iter().filter(|entry| !named.contains(&entry.key)) {
            members[bits_of[&entry.key]].extend(entry.place);
        }
        let (list, mut made) = (layout.new_spares(graph, component), 0);
        for (bits, members) in members.iter().enumerate() {
            let size = self.size(bits, lemmas);
            let Some(wanted) = value(graph, lemmas.terms, size) else { continue };
            let wanted = usize::try_from(wanted.numerator()).unwrap_or(usize::MAX);
            if members.len() > wanted {
                let one = lemmas.int(1);
                let summands =
                    lemmas.tally(&members[..=wanted], |lemmas, index| (self.holds(bits, index, lemmas), one));
                let counted = lemmas.sum(&summands);
                lemmas.add(Rule::CollectionSize, Op::Le, &[counted, size]);
            } else if members.len() == wanted || bits == unread {
            } else if members.is_empty() {
                let (zero, member) = (lemmas.int(0), lemmas.terms.array_on(ArrayOp::Pick, &[self.regions[bits]]));
                let cases = [lemmas.terms.make(Op::Le, &[size, zero]), self.holds(bits, member, lemmas)];
                lemmas.add(Rule::CollectionSize, Op::Or, &cases);
            } else if wanted - members.len() > MAX_SPARES - made {
                layout.doubt = Some("a model would need a set of over a million members");
            } else if lemmas.is_empty() {
                let (original, numbers) = (graph.key(members[0]), made..made + wanted - members.len());
                made = numbers.end;
                for &class in &graph.components[component].classes {
                    let Some(entry) = layout.entries[class].iter().find(|entry| entry.key == original) else {
                        continue;
                    };
                    layout.spares[class].extend(
                        numbers.clone().map(|number| (Part::Spare { list, number }, Part::Node(entry.element))),
                    );
                }
            }
        }
    }
}
