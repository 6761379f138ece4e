//! The subsort order. Each connected component gets a *kind* on top, which is the sort of its ill-sorted terms.

use theory::id_type;
use theory::ids::{Id, IdVec};

id_type! {
    /// A declared sort, or a kind.
    pub(crate) struct Sort
}

#[derive(Clone, Debug)]
pub(crate) struct Sorts {
    names: IdVec<Sort, String>,
    kinds: IdVec<Sort, Sort>,
    /// The declared sorts come before the kinds.
    declared: usize,
    /// The reflexive and transitive order, a row for each sort.
    order: Vec<bool>,
}

impl Sorts {
    /// `subsorts` are pairs of the lower and the upper sort. The error is the index of a pair that closes a cycle.
    pub fn new(names: Vec<String>, subsorts: &[(Sort, Sort)]) -> Result<Self, usize> {
        let declared = names.len();
        let mut component: Vec<usize> = (0..declared).collect();
        for (lower, upper) in subsorts {
            let (a, b) = (component[lower.index()], component[upper.index()]);
            component.iter_mut().filter(|c| **c == a.max(b)).for_each(|c| *c = a.min(b));
        }
        let roots: Vec<usize> = (0..declared).filter(|&sort| component[sort] == sort).collect();
        let count = declared + roots.len();
        let order = vec![false; count * count];
        let mut sorts = Self { names: IdVec::default(), kinds: IdVec::default(), declared, order };
        for sort in (0..declared).chain(roots.iter().copied()) {
            let kind = declared + roots.partition_point(|&root| root < component[sort]);
            let name = if sorts.names.len() < declared { names[sort].clone() } else { format!("[{}]", names[sort]) };
            let id = sorts.names.push(name).index();
            sorts.kinds.push(Sort::at(kind));
            sorts.order[id * count + id] = true;
            sorts.order[id * count + kind] = true;
        }
        for (index, &(lower, upper)) in subsorts.iter().enumerate() {
            if sorts.leq(upper, lower) {
                return Err(index);
            }
            let above: Vec<Sort> = sorts.all().filter(|&sort| sorts.leq(upper, sort)).collect();
            for below in sorts.below(lower).collect::<Vec<_>>() {
                above.iter().for_each(|above| sorts.order[below.index() * count + above.index()] = true);
            }
        }
        Ok(sorts)
    }

    pub fn name(&self, sort: Sort) -> &str {
        &self.names[sort]
    }

    pub fn named(&self, name: &str) -> Option<Sort> {
        self.declared().find(|&sort| self.names[sort] == name)
    }

    /// The declared sorts and the kinds.
    pub fn all(&self) -> impl ExactSizeIterator<Item = Sort> + use<> {
        self.names.ids()
    }

    pub fn declared(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.declared).map(Sort::at)
    }

    pub fn kinds(&self) -> impl Iterator<Item = Sort> + use<> {
        self.all().skip(self.declared)
    }

    #[inline]
    pub fn kind(&self, sort: Sort) -> Sort {
        self.kinds[sort]
    }

    pub fn is_kind(&self, sort: Sort) -> bool {
        sort.index() >= self.declared
    }

    #[inline]
    pub fn leq(&self, lower: Sort, upper: Sort) -> bool {
        self.order[lower.index() * self.names.len() + upper.index()]
    }

    pub fn all_leq(&self, lower: &[Sort], upper: &[Sort]) -> bool {
        lower.iter().zip(upper).all(|(&lower, &upper)| self.leq(lower, upper))
    }

    /// The declared sorts at or under `sort`.
    pub fn below(&self, sort: Sort) -> impl Iterator<Item = Sort> {
        self.declared().filter(move |&lower| self.leq(lower, sort))
    }

    pub fn overlap(&self, a: Sort, b: Sort) -> bool {
        self.leq(a, b) || self.leq(b, a) || self.below(a).any(|sort| self.leq(sort, b))
    }

    /// The maximal sorts under both.
    pub fn meets(&self, a: Sort, b: Sort) -> Vec<Sort> {
        self.maximal(self.below(a).filter(|&sort| self.leq(sort, b)))
    }

    pub fn maximal(&self, sorts: impl Iterator<Item = Sort>) -> Vec<Sort> {
        let mut maximal: Vec<Sort> = Vec::new();
        for sort in sorts {
            if !maximal.iter().any(|&upper| self.leq(sort, upper)) {
                maximal.retain(|&lower| !self.leq(lower, sort));
                maximal.push(sort);
            }
        }
        maximal
    }
}
