//! Cardinality: a finite sort cannot hold more pairwise different terms than it has values.
//!
//! Clause learning cannot count, so it needs exponential time to see that. One clique in the graph of current
//! disequalities is one lemma. The search for it starts only once the problem has caused conflicts, and its
//! allowance doubles with their number, so it stays a bounded share of the work.

use super::state::DatatypeState;
use super::terms;
use crate::clique::CliqueFinder;
use crate::egraph::{EGraph, GraphAtom};
use crate::node::Node;
use crate::signature::Sort;
use crate::{Host, Lit};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Backtracks before the first search.
const FIRST_SEARCH: u64 = 4;
/// The most members of a `distinct` that is spelled out as edges.
const MAX_DISTINCT: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Vertex {
    Term(Node),
    Constant(u32),
}

/// The disequalities of one sort, each with the true literal that says so. Two constants need none.
#[derive(Default)]
struct DisequalityGraph {
    numbers: FxHashMap<Vertex, u32>,
    edges: Vec<(u32, u32, Option<Lit>)>,
    constants: Vec<u32>,
}

impl DisequalityGraph {
    fn add(&mut self, a: Vertex, b: Vertex, lit: Lit) {
        let (a, b) = (self.number(a), self.number(b));
        self.edges.push((a, b, Some(lit)));
    }

    fn number(&mut self, vertex: Vertex) -> u32 {
        let next = self.numbers.len() as u32;
        let number = *self.numbers.entry(vertex).or_insert(next);
        if number == next && matches!(vertex, Vertex::Constant(_)) {
            if self.constants.len() < MAX_DISTINCT {
                self.edges.extend(self.constants.iter().map(|&other| (other, number, None)));
            }
            self.constants.push(number);
        }
        number
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct CliqueSearch {
    disabled: bool,
    backtracks: u64,
    last_search: u64,
    /// The last search found a clique, so the next conflicts may well have one too.
    rewarded: bool,
}

impl CliqueSearch {
    pub fn enable(&mut self, enabled: bool) {
        self.disabled = !enabled;
    }

    pub fn note_backtrack(&mut self) {
        self.backtracks += 1;
    }

    pub fn reset(&mut self) {
        *self = Self { disabled: self.disabled, ..Self::default() };
    }

    /// A false clause that denies a clique too large for its sort, if a search is due and finds one.
    #[inline]
    pub fn check(&mut self, state: &DatatypeState, graph: &EGraph, host: &mut impl Host) -> Option<Vec<Lit>> {
        let due = if self.rewarded { self.last_search + FIRST_SEARCH } else { FIRST_SEARCH.max(2 * self.last_search) };
        if self.backtracks < due || self.disabled {
            return None;
        }
        let effort = self.backtracks - std::mem::replace(&mut self.last_search, self.backtracks);
        let clause = search(state, graph, effort, self.backtracks, host);
        self.rewarded = clause.is_some();
        clause
    }
}

fn search(state: &DatatypeState, graph: &EGraph, effort: u64, seed: u64, host: &mut impl Host) -> Option<Vec<Lit>> {
    for (sort, found) in collect(state, graph, host) {
        let size = graph.signature().sort(sort).values? as usize + 1;
        let Some(core) = CliqueFinder::core(found.numbers.len(), found.edges.iter().map(|&(a, b, _)| (a, b)), size)
        else {
            continue;
        };
        let Some(clique) = core.find_clique(size, effort, seed, || host.should_stop()) else { continue };
        let mut inside = vec![false; found.numbers.len()];
        clique.into_iter().for_each(|vertex| inside[vertex as usize] = true);
        let edges = found.edges.iter().filter(|&&(a, b, _)| inside[a as usize] && inside[b as usize]);
        let mut clause: Vec<Lit> = edges.filter_map(|&(.., lit)| Some(!lit?)).collect();
        clause.dedup();
        return Some(clause);
    }
    None
}

/// The current disequalities of each sort that has fewer values than the problem has terms.
fn collect(state: &DatatypeState, graph: &EGraph, host: &impl Host) -> BTreeMap<Sort, DisequalityGraph> {
    let mut sorts: BTreeMap<Sort, DisequalityGraph> = BTreeMap::new();
    let scarce = |node| {
        let sort = graph.sort(node);
        let room = graph.len() as u64 + u64::from(graph.signature().width(sort));
        graph.signature().sort(sort).values.is_some_and(|values| values < room).then_some(sort)
    };
    let vertex = |node| match state.inst_at(node) {
        Some(inst) if inst == node && terms::shape(graph, node).1 == 0 => Vertex::Constant(terms::shape(graph, node).0),
        _ => Vertex::Term(node),
    };
    for &var in graph.atoms().vars() {
        match (graph.atoms().get(var), host.value(var.lit(true))) {
            (Some(GraphAtom::Equal(a, b)), Some(false)) => {
                let Some(sort) = scarce(a) else { continue };
                sorts.entry(sort).or_default().add(vertex(a), vertex(b), var.lit(false));
            }
            (Some(GraphAtom::Distinct(..)), Some(true)) => {
                let members = graph.atoms().members(var);
                let Some(sort) = scarce(members[0]).filter(|_| members.len() <= MAX_DISTINCT) else { continue };
                let found = sorts.entry(sort).or_default();
                for (position, &a) in members.iter().enumerate() {
                    members[..position].iter().for_each(|&b| found.add(vertex(a), vertex(b), var.lit(true)));
                }
            }
            _ => {}
        }
    }
    for (node, index, lit) in state.labels().exclusions() {
        let sort = graph.sort(node);
        if let Some(found) = sorts.get_mut(&sort)
            && graph.signature().shape(graph.signature().constructor(sort, index)).1 == 0
        {
            found.add(Vertex::Term(node), Vertex::Constant(index), lit);
        }
    }
    sorts
}
