//! Values that are not yet in a model, not even as a subterm.
//!
//! Each abundant constructor has an endless stream of values, and the first one not taken is the answer. A stream
//! varies one thing and fills in least values for the rest: a number or abstract value where one is in reach, since
//! that keeps values small, or else the depth of a recursion, or else the position in a huge finite sort.

use crate::term::{Args, Cardinality, CtorId, Op, SelId, SortId, SortKind, Sorts, TermId, Terms};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use theory::ids::IdVec;

/// What the values of a stream have at the top.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Top {
    Constructor(CtorId),
    /// This sort is no datatype.
    Sort(SortId),
}

/// A place in a value, all of whose other places have fixed values.
#[derive(Clone, Copy)]
enum Hole {
    Field(SelId),
    /// Every element of an array of this sort.
    Element(SortId),
    /// The one index at which an array of this sort has another element.
    Index(SortId),
}

/// `wrap`, outermost first, around each value of the source.
struct Stream {
    wrap: Vec<Hole>,
    source: FreshSource,
}

enum FreshSource {
    /// The numbered values of a sort that is no datatype.
    Atoms(SortId, u64),
    /// A value, and the holes to wrap around it for the next.
    Recursion(TermId, Vec<Hole>),
    /// The numbered values of a finite constructor.
    Positions(CtorId, u64),
}

#[derive(Default)]
pub(super) struct Fresh {
    taken: IdVec<TermId, bool>,
    streams: FxHashMap<Top, Stream>,
    least: FxHashMap<SortId, TermId>,
}

impl Fresh {
    /// Notes that `value` and its subterms are in the model.
    pub fn take(&mut self, terms: &Terms, value: TermId) {
        let mut stack = Args::from_slice(&[value]);
        while let Some(value) = stack.pop() {
            if !std::mem::replace(self.taken.slot(value), true) {
                stack.extend_from_slice(terms.args(value));
            }
        }
    }

    fn is_new(&self, value: TermId) -> bool {
        self.taken.get(value) != Some(&true)
    }

    /// A new value of `sort`. For a datatype, `label` has the positions of the allowed constructors, one of them abundant.
    pub fn value(&mut self, terms: &mut Terms, sort: SortId, label: impl Iterator<Item = u32>) -> TermId {
        if !terms.sorts.is_datatype(sort) {
            return self.next(terms, Top::Sort(sort));
        }
        for index in label {
            let ctor = terms.sorts.nth_ctor(sort, index as usize);
            if terms.sorts.ctor(ctor).cardinality.is_abundant() {
                return self.next(terms, Top::Constructor(ctor));
            }
            let least = self.build(terms, ctor, None);
            if self.is_new(least) {
                return least;
            }
        }
        unreachable!("a free class keeps an abundant constructor")
    }

    fn next(&mut self, terms: &mut Terms, top: Top) -> TermId {
        let mut stream = self.streams.remove(&top).unwrap_or_else(|| plan(terms, top));
        let value = loop {
            let core = match &mut stream.source {
                // A model that needs more values than there are fails its check.
                FreshSource::Atoms(sort, next) if terms.sorts.sort(*sort).cardinality == Cardinality::Finite(*next) => {
                    break terms.least_value(*sort);
                }
                FreshSource::Atoms(sort, next) => terms.nth_value(*sort, std::mem::replace(next, *next + 1)),
                FreshSource::Recursion(next, around) => {
                    let deeper = self.wrap(terms, around, *next);
                    std::mem::replace(next, deeper)
                }
                FreshSource::Positions(ctor, next) => terms.nth_constructed(*ctor, std::mem::replace(next, *next + 1)),
            };
            let value = self.wrap(terms, &stream.wrap, core);
            if self.is_new(value) {
                break value;
            }
        };
        self.streams.insert(top, stream);
        value
    }

    fn least(&mut self, terms: &mut Terms, sort: SortId) -> TermId {
        *self.least.entry(sort).or_insert_with(|| terms.least_value(sort))
    }

    /// `ctor` applied to least values, but for one field.
    fn build(&mut self, terms: &mut Terms, ctor: CtorId, set: Option<(SelId, TermId)>) -> TermId {
        let fields = terms.sorts.fields(ctor);
        let field = |sel| match set {
            Some((field, value)) if field == sel => value,
            _ => self.least(terms, terms.sorts.sel(sel).sort),
        };
        let args: Args = fields.map(field).collect();
        terms.make(Op::Ctor(ctor), &args)
    }

    fn wrap(&mut self, terms: &mut Terms, holes: &[Hole], core: TermId) -> TermId {
        holes.iter().rev().fold(core, |inner, &hole| match hole {
            Hole::Field(sel) => self.build(terms, terms.sorts.sel(sel).ctor, Some((sel, inner))),
            Hole::Element(sort) => terms.collection(sort, inner, Vec::new()),
            Hole::Index(sort) => {
                let [usual, other] = [0, 1].map(|number| terms.nth_value(terms.sorts.parts(sort).1, number));
                terms.collection(sort, usual, vec![(inner, other)])
            }
        })
    }
}

/// The places directly below `top` that can hold infinitely many values, with their sorts. There are none in an
/// infinite sort whose values have numbers.
fn holes(sorts: &Sorts, top: Top) -> Vec<(Hole, SortId)> {
    let fields = |ctor| sorts.fields(ctor).map(|sel| (Hole::Field(sel), sorts.sel(sel).sort));
    let mut holes: Vec<_> = match top {
        Top::Constructor(ctor) => fields(ctor).collect(),
        Top::Sort(sort) if sorts.sort(sort).kind == SortKind::Array => match sorts.parts(sort) {
            (_, element) if sorts.sort(element).cardinality == Cardinality::Infinite => {
                vec![(Hole::Element(sort), element)]
            }
            (index, _) if sorts.sort(sort).cardinality == Cardinality::Infinite => vec![(Hole::Index(sort), index)],
            _ => Vec::new(),
        },
        Top::Sort(sort) => sorts.ctors(sort).flat_map(fields).collect(),
    };
    holes.retain(|&(_, sort)| sorts.sort(sort).cardinality == Cardinality::Infinite);
    holes
}

fn plan(terms: &mut Terms, top: Top) -> Stream {
    let (sorts, first) = (&terms.sorts, holes(&terms.sorts, top));
    match top {
        _ if !first.is_empty() => {}
        Top::Constructor(ctor) => return Stream { wrap: Vec::new(), source: FreshSource::Positions(ctor, 0) },
        Top::Sort(sort) => return Stream { wrap: Vec::new(), source: FreshSource::Atoms(sort, 0) },
    }
    // Breadth first, for the nearest sort whose values have numbers. Each sort is reached by a hole in another.
    let mut reached_by: FxHashMap<SortId, (Hole, Option<SortId>)> = FxHashMap::default();
    let mut queue: VecDeque<_> = first.iter().map(|&(hole, sort)| (sort, (hole, None))).collect();
    while let Some((sort, way)) = queue.pop_front() {
        if reached_by.contains_key(&sort) {
            continue;
        }
        reached_by.insert(sort, way);
        let inner = holes(sorts, Top::Sort(sort));
        if inner.is_empty() {
            let ways = std::iter::successors(Some(way), |(_, outer)| Some(reached_by[&(*outer)?]));
            let mut wrap: Vec<Hole> = ways.map(|(hole, _)| hole).collect();
            wrap.reverse();
            return Stream { wrap, source: FreshSource::Atoms(sort, 0) };
        }
        queue.extend(inner.into_iter().map(|(hole, inner)| (inner, (hole, Some(sort)))));
    }
    // Every sort on the way has a hole, so following them comes back to a sort.
    let (mut wrap, mut depths, mut next) = (Vec::new(), FxHashMap::default(), first[0]);
    loop {
        wrap.push(next.0);
        if let Some(depth) = depths.insert(next.1, wrap.len()) {
            let around = wrap.split_off(depth);
            return Stream { wrap, source: FreshSource::Recursion(terms.least_value(next.1), around) };
        }
        next = holes(sorts, Top::Sort(next.1))[0];
    }
}
