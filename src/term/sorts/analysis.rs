//! Least values and recursion in a group of new sorts, whose fields are in the group or already analysed.

use super::table::{CtorId, SortId, Sorts};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

pub(super) struct SortGroup<'a> {
    sorts: &'a Sorts,
    members: Range<usize>,
    /// For each member, the constructors in the group that have it as a field or as its elements, once for each such field.
    users: Vec<Vec<CtorId>>,
}

impl<'a> SortGroup<'a> {
    pub fn new(sorts: &'a Sorts, members: Range<usize>) -> Self {
        let mut group = Self { sorts, users: vec![Vec::new(); members.len()], members };
        for ctor in group.ctors() {
            for field in sorts.field_sorts(ctor) {
                if let Some(member) = group.datatype_member(sorts.innermost_element(field)) {
                    group.users[member].push(ctor);
                }
            }
        }
        group
    }

    fn ctors(&self) -> impl Iterator<Item = CtorId> + use<'a> {
        let sorts = self.sorts;
        self.members.clone().flat_map(move |sort| sorts.ctors(SortId::at(sort)))
    }

    fn datatype_member(&self, sort: SortId) -> Option<usize> {
        sort.offset_from(self.members.start).filter(|_| self.sorts.is_datatype(sort))
    }

    fn owner(&self, ctor: CtorId) -> usize {
        self.datatype_member(self.sorts.ctor(ctor).sort).expect("the constructor is in the group")
    }

    /// For each member, the size and constructor of its least value, if it has a finite value at all.
    /// This is Knuth's generalisation of Dijkstra's algorithm.
    pub fn least_values(&self) -> Vec<Option<(u64, CtorId)>> {
        let mut least = vec![None; self.members.len()];
        let size_of = |ctor, least: &[Option<(u64, CtorId)>]| {
            self.sorts.field_sorts(ctor).fold(1u64, |sum, field| {
                let field = self.sorts.innermost_element(field);
                let known = self.datatype_member(field).and_then(|member| least[member]);
                sum.saturating_add(known.map_or(self.sorts.sort(field).least_size, |(size, _)| size))
            })
        };
        let mut waiting: FxHashMap<CtorId, usize> = FxHashMap::default();
        for &ctor in self.users.iter().flatten() {
            *waiting.entry(ctor).or_default() += 1;
        }
        let leaves = self.ctors().filter(|ctor| !waiting.contains_key(ctor));
        let mut ready: BinaryHeap<_> = leaves.map(|ctor| Reverse((size_of(ctor, &least), ctor))).collect();
        let mut open = self.members.len();
        while let Some(Reverse((size, ctor))) = ready.pop().filter(|_| open > 0) {
            let member = self.owner(ctor);
            if least[member].is_some() {
                continue;
            }
            least[member] = Some((size, ctor));
            open -= 1;
            for &user in &self.users[member] {
                let fields = waiting.get_mut(&user).expect("every user waits");
                *fields -= 1;
                if *fields == 0 {
                    ready.push(Reverse((size_of(user, &least), user)));
                }
            }
        }
        least
    }

    /// The datatypes that reach no cycle within the group, each after its fields.
    pub fn non_recursive_order(&self) -> Vec<SortId> {
        let mut waiting = vec![0usize; self.members.len()];
        for &ctor in self.users.iter().flatten() {
            waiting[self.owner(ctor)] += 1;
        }
        let sort_of = |member| SortId::at(self.members.start + member);
        let mut order: Vec<usize> = (0..waiting.len())
            .filter(|&member| waiting[member] == 0 && self.sorts.is_datatype(sort_of(member)))
            .collect();
        let mut next = 0;
        while let Some(&member) = order.get(next) {
            next += 1;
            for &user in &self.users[member] {
                let owner = self.owner(user);
                waiting[owner] -= 1;
                if waiting[owner] == 0 {
                    order.push(owner);
                }
            }
        }
        order.into_iter().map(sort_of).collect()
    }
}
